//! The intermediate representation and optimiser of esojit.
//!
//! **This crate is internal.** It has no stable API; use the `esojit` crate.
//!
//! The IR has two levels, and neither knows a source language:
//!
//! - [`code`] is what a front end emits. It runs command by command, with source positions,
//!   unbounded integers and every error. It defines what a program means.
//! - [`ssa`] is what runs fast. It computes on machine words in the [`layout`]'s arena, behind
//!   guards. When a guard fails, the careful evaluator redoes that block.
//!
//! Each module uses only those above it:
//!
//! | Module | Job |
//! |---|---|
//! | [`wide`] | Products and quotients of two words. |
//! | [`text`], [`integer`], [`code`], [`layout`], [`ssa`] | The two levels, and their text forms. |
//! | [`check`] | Proves a function safe to run. It uses nothing that follows. |
//! | [`build`] | Builds SSA, and simplifies each instruction. |
//! | [`passes`] | The optimisations. |
//! | [`fragment`] | Lowers blocks, and fuses them into long straight lines. |
//! | [`region`] | Joins hot fragments into a graph. |
//! | [`optimiser`] | Runs all of those, in order. |
//! | [`reach`] | Finds the blocks that can run. |

#![forbid(unsafe_code)]

pub mod build;
pub mod check;

pub mod code;
pub mod fragment;
pub mod integer;
pub mod layout;
pub mod optimiser;
pub mod passes;
pub mod reach;
pub mod region;
pub mod ssa;
pub mod text;
pub mod wide;
