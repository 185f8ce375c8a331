//! The machine that programs run on: its storages, integers, input, output and limits.

mod arena;
mod budget;
mod cells;
pub mod format;
mod input;
mod int;
mod lists;
mod output;
mod reading;
mod watch;

use std::io::{self, Read, Write};

use esojit_ir::code::{Fault, Machine, Position};

use crate::{Limit, Options};
pub use arena::Arena;
use budget::Budget;
pub use int::Int;
use lists::List;
use output::Output;
use watch::Watch;

/// Why a run ends.
#[derive(Debug)]
pub enum Stop {
    Exit(u8),
    Fault(Fault, Position),
    Limit(Limit),
    Cancelled,
    Input(io::Error),
    Output(io::Error),
}

/// The three streams of a run.
pub struct Streams<'a> {
    /// What the program reads.
    pub input: &'a mut dyn Read,
    /// What it writes to.
    pub output: &'a mut dyn Write,
    /// Takes traces and prompts.
    pub log: &'a mut dyn Write,
}

/// All the state of a run but where it is in the program.
///
/// Between any two of its methods the arena keeps the invariants of [`esojit_ir::layout`], which is
/// what makes it safe to run bytecode and native code on.
pub struct Runtime<'a> {
    pub arena: Arena,
    budget: Budget,
    lists: Vec<List>,
    /// How many words of the heap the ring or the array takes.
    cell_count: usize,
    is_tape: bool,
    input: &'a mut dyn Read,
    input_ended: bool,
    output: Output<'a>,
    log: &'a mut dyn Write,
    interactive: bool,
    watch: Watch<'a>,
}

impl<'a> Runtime<'a> {
    pub fn new(machine: &Machine, streams: Streams<'a>, options: &'a Options) -> Result<Self, Stop> {
        let Streams { input, output, log } = streams;
        let cell_count = match machine {
            Machine::Array { cells, .. } => *cells as usize,
            Machine::Ring => 1,
            _ => 0,
        };
        let mut this = Self {
            arena: Arena::new(cell_count)?,
            budget: Budget::new(options.max_memory),
            lists: Vec::new(),
            cell_count,
            is_tape: *machine == Machine::Tape,
            input,
            input_ended: false,
            output: Output::new(output, options.max_output),
            log,
            interactive: options.interactive,
            watch: Watch::new(options),
        };
        machine.lists().iter().for_each(|&kind| this.add_list(kind));
        this.drain_output()?;
        Ok(this)
    }

    /// Gives storages that are nearly full more room, if the limits allow. Returns whether any got some.
    pub fn make_room(&mut self) -> bool {
        if self.is_tape { self.make_room_on_tape() } else { self.make_room_in_lists() }
    }

    /// Stops the run if it is cancelled or out of time, and passes on output that has waited long.
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.watch.check()?;
        if self.watch.is_flush_due() { self.flush() } else { Ok(()) }
    }

    /// Writes a line to the log, after the output so far. A log that fails does not fail the run.
    pub fn log(&mut self, text: &str) -> Result<(), Stop> {
        self.flush()?;
        let _ = self.log.write_all(text.as_bytes());
        Ok(())
    }
}
