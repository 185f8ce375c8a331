//! The integration tests, in one binary so that it is linked once.

#[path = "../support/mod.rs"]
mod support;

#[cfg(target_os = "linux")]
mod address_space;
#[cfg(unix)]
mod browser;
mod check;
mod cli;
mod cold;
mod commands;
mod debugger;
mod debugger_commands;
mod debugger_random;
#[cfg(unix)]
mod debugger_screen;
mod differential;
mod faults;
mod files;
mod generated;
mod guests;
mod harness;
mod input;
mod integers;
mod layers;
mod limits;
mod linear;
mod memory;
mod mistakes;
#[cfg(unix)]
mod non_blocking;
mod optimiser;
#[cfg(unix)]
mod overwriting;
#[cfg(unix)]
mod signals;
mod sizes;
mod tapes;
#[cfg(unix)]
mod terminal;
mod tiers;
mod timing;
mod tools;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
