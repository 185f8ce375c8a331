//! The integration tests, in one binary so that it is linked once.

#[path = "../support/mod.rs"]
mod support;

mod browser;
mod check;
mod cli;
mod cold;
mod commands;
mod debugger;
mod debugger_commands;
mod debugger_random;
mod debugger_screen;
mod differential;
mod faults;
mod files;
mod generated;
mod guests;
mod harness;
mod integers;
mod layers;
mod limits;
mod linear;
mod memory;
mod mistakes;
mod non_blocking;
mod optimiser;
mod overwriting;
mod signals;
mod sizes;
mod tapes;
mod terminal;
mod tiers;
mod timing;
mod tools;
