//! The intermediate representation and optimiser of esojit.
//!
//! **This crate is internal.** It has no stable API; use the `esojit` crate.
//!
//! The IR has two levels, and neither knows a source language:
//!
//! - [`code`] is what a front end emits. It runs command by command, with source positions,
//!   unbounded integers and every error. It defines what a program means.
//! - [`ssa`] is what runs fast. It computes on machine words in the [`layout`]'s arena, behind
//!   guards. When a guard fails, the command level redoes that block.
//!
//! [`fragment`] lowers the first to the second and fuses blocks into long straight lines, which the
//! interpreter runs. [`region`] joins hot fragments into a graph for the native tiers, and
//! [`passes`] holds the optimisations of both. [`check`] proves the result safe to run.

#![forbid(unsafe_code)]

pub mod check;

pub mod code;
pub mod fragment;
pub mod layout;
pub mod passes;
pub mod reach;
pub mod region;
pub mod ssa;
pub mod text;
