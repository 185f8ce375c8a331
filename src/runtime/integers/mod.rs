//! Integers of any size.
//!
//! An [`Int`](esojit_ir::integer::Int) is two words, and a big one is a handle into the [`Heap`].
//! Big integers never change, so a copy is the handle alone, and they are freed by collection.
//!
//! The short and the linear work, which is what loops do, is done here in buffers that are used
//! again. Long products, long quotients and changes of base are dashu's.

mod arithmetic;
mod foreign;
mod heap;
mod kernels;
mod natural;
mod short;
mod signed;
#[cfg(test)]
mod tests;

pub use arithmetic::{Demand, on_doubles, on_words};
pub use heap::Heap;
