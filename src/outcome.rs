//! How a run ended.

use std::io;

use crate::source::Diagnostic;
use crate::stats::Stats;

/// A limit that stopped a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::max_output`](crate::Options::max_output).
    Output,
    /// [`Options::max_memory`](crate::Options::max_memory).
    Memory,
    /// The system refused memory before that limit was reached.
    SystemMemory,
    /// [`Options::deadline`](crate::Options::deadline) or
    /// [`Options::timeout`](crate::Options::timeout).
    Time,
    /// [`Options::max_log`](crate::Options::max_log).
    Log,
}

/// Why a run ended. Unless writing failed or was itself interrupted, all output so far has been
/// written and flushed.
#[derive(Debug)]
#[non_exhaustive]
pub enum End {
    /// The program ended, with this status. Only Aheui has any but 0.
    Exit(u8),
    /// The program made an error.
    Error(Diagnostic),
    /// It reached a limit.
    Limit(Limit),
    /// It was [cancelled](crate::Cancel).
    Cancelled,
    /// The reader failed.
    Input(io::Error),
    /// The writer failed.
    Output(io::Error),
}

impl End {
    /// The exit status for it: the program's own, 1 for an error, or 3 for a run that was stopped.
    #[must_use]
    pub const fn status(&self) -> u8 {
        match self {
            Self::Exit(status) => *status,
            Self::Error(_) | Self::Input(_) | Self::Output(_) => 1,
            Self::Limit(_) | Self::Cancelled => 3,
        }
    }
}

/// The result of a run.
#[derive(Debug)]
#[non_exhaustive]
#[must_use = "it says whether the program failed"]
pub struct Outcome {
    /// Why it ended.
    pub end: End,
    /// What it did.
    pub stats: Stats,
}
