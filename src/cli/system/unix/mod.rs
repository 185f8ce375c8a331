//! Linux, macOS and the like.

pub mod events;
pub mod resources;
pub mod streams;
pub mod terminal;
