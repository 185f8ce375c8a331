//! The machine that programs run on: its storages, integers, input, output and limits.

mod arena;
mod budget;
mod cells;
mod decoding;
pub mod format;
mod input;
mod integers;
mod lists;
mod log;
mod numbers;
mod output;
mod pairs;
mod reading;
mod rooms;
mod snapshot;
mod surrogates;

use std::io::{self, Read, Write};
use std::time::Duration;

use esojit_ir::code::{Fault, Machine, Position, Probe};
use esojit_ir::layout::PAIRS;

use crate::options::Options;
use crate::outcome::Limit;
use crate::system::Instant;
use crate::watch::{Interruption, Watch};
pub use arena::{Arena, RoutineCode, Words};
use budget::Budget;
pub use budget::system_can_spare;
pub use integers::on_words;
use log::Log;
use output::Output;
pub use snapshot::Snapshot;

/// Output waits at most about this long: prompt to a person, and too seldom to cost anything.
const FLUSH_INTERVAL: Duration = Duration::from_millis(25);

/// Why a run ends.
#[derive(Debug)]
pub enum Stop {
    Exit(u8),
    Fault(Fault, Position),
    /// [`Fault::Address`], with the address.
    BadAddress(i64, Position),
    Limit(Limit),
    Cancelled,
    Input(io::Error),
    Output(io::Error),
    /// This probe has trapped. With none, a fragment would have run more commands than it may.
    Trap(Option<Probe>),
}

impl From<Interruption> for Stop {
    fn from(interruption: Interruption) -> Self {
        match interruption {
            Interruption::Deadline => Self::Limit(Limit::Time),
            Interruption::Cancelled => Self::Cancelled,
        }
    }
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

/// Whether the runtime has removed the cause of a failed guard, so that the code can try again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Found,
    NotFound,
}

/// All the state of a run but where it is in the program.
pub struct Runtime<'a> {
    pub arena: Arena,
    budget: Budget,
    /// Where each list's part of the heap ends. Its limit may stop short of that, to keep within
    /// the budget.
    reserved_ends: Vec<usize>,
    /// The fuel that each pair has cost by being joined, since that was last taken.
    pub pair_costs: [i64; PAIRS],
    input: Box<dyn Read + 'a>,
    /// How many bytes it has given.
    input_bytes: u64,
    output: Output<'a>,
    log: Log<'a>,
    pub watch: Watch,
    last_flush: Instant,
}

impl<'a> Runtime<'a> {
    pub fn new(
        machine: &Machine,
        streams: Streams<'a>,
        options: &Options,
        watch: Watch,
    ) -> Result<Self, Stop> {
        let Streams { input, output, log } = streams;
        Self::owning(
            machine,
            (Box::new(input), Box::new(output), Box::new(log)),
            options,
            watch,
        )
    }

    /// The same with streams of its own.
    pub fn owning(
        machine: &Machine,
        (input, output, log): (Box<dyn Read + 'a>, Box<dyn Write + 'a>, Box<dyn Write + 'a>),
        options: &Options,
        watch: Watch,
    ) -> Result<Self, Stop> {
        let mut this = Self {
            arena: Arena::new(machine)?,
            budget: Budget::new(options.max_memory),
            reserved_ends: vec![0; machine.lists().len()],
            pair_costs: [0; PAIRS],
            input,
            input_bytes: 0,
            output: Output::new(output, options.max_output, !machine.lists().is_empty()),
            log: Log::new(log, options.max_log),
            watch,
            last_flush: Instant::now(),
        };

        this.arena.expect_data(this.budget.spare());
        this.arena.desk.watch = this.watch.clone();
        this.arena.desk.is_interactive = options.interactive;
        this.drain_output()?;
        Ok(this)
    }

    /// Gives storages that are nearly full more room, if the limits allow.
    pub fn make_room(&mut self) -> Remedy {
        if self.arena.is_tape() {
            self.make_room_on_tape()
        } else {
            self.make_room_in_lists()
        }
    }

    /// Stops the run if it is cancelled or out of time, and passes on output that has waited long.
    pub fn poll(&mut self) -> Result<(), Stop> {
        self.watch.check()?;
        if self.last_flush.elapsed() < FLUSH_INTERVAL {
            return Ok(());
        }
        self.last_flush = Instant::now();
        self.flush()
    }

    /// Writes to the log, after the output so far.
    pub fn log(&mut self, text: &str) -> Result<(), Stop> {
        self.flush()?;
        self.log.write(text.as_bytes(), &self.watch)
    }
}
