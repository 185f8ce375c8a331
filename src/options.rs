//! How to run a program.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use esojit_jit::Backend;

/// A way to execute code, from the quickest to start to the most optimising.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Tier {
    /// The bytecode interpreter.
    Interpreter,
    /// Machine code made in one pass. It needs x86-64 and the feature `baseline`, and is passed over without
    /// them. In WebAssembly, with the feature `web`, it is a module for the host to compile.
    Baseline,
    /// Machine code made by Cranelift. It needs the feature `cranelift`.
    Cranelift,
}

impl Tier {
    /// Every tier, the lowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        [Self::Interpreter, Self::Baseline, Self::Cranelift].into_iter()
    }

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Interpreter => "interpreter",
            Self::Baseline => "baseline",
            Self::Cranelift => "cranelift",
        }
    }

    /// Whether this build has it, for this processor.
    pub const fn is_available(self) -> bool {
        match self {
            Self::Interpreter => true,
            Self::Baseline => Backend::Baseline.is_available(),
            Self::Cranelift => Backend::Cranelift.is_available(),
        }
    }

    pub(crate) const fn of(backend: Backend) -> Self {
        match backend {
            Backend::Baseline => Self::Baseline,
            Backend::Cranelift => Self::Cranelift,
        }
    }
}

impl fmt::Display for Tier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Stops runs from another thread. Clones share one flag.
///
/// A run notices within a few milliseconds, in any tier, and so does
/// [`Program::compile_with`](crate::Program::compile_with). It cannot notice during one operation
/// on a huge integer, or while its reader or writer blocks; it does look each time that one of
/// those returns [`ErrorKind::Interrupted`](std::io::ErrorKind::Interrupted).
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    flag: Arc<AtomicBool>,
    parent: Option<Box<Self>>,
}

impl Cancel {
    /// A flag that is not set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the flag, for good.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether it is set.
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed) || self.parent.as_deref().is_some_and(Self::is_cancelled)
    }

    /// A flag that is set when this is, and that can be set without setting this.
    pub(crate) fn child(&self) -> Self {
        Self {
            parent: Some(Box::new(self.clone())),
            ..Self::default()
        }
    }
}

/// How to run a program. Start from [`Options::default`], and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The highest tier allowed. The default is [`Tier::Cranelift`].
    pub tier: Tier,
    /// Visits of a loop's header before each step up. By default each step is taken when it is
    /// likely to pay.
    pub hot_threshold: Option<u32>,
    /// Compiles on the running thread, so that tier changes repeat exactly.
    pub sync_jit: bool,
    /// Writes each command and the state after it to the log. Nothing is then optimised.
    pub trace: bool,
    /// Writes a line to the log for each compile, each drop of code and each assumption that is given up.
    /// The text is for people, and may change in any release.
    pub log_jit: bool,
    /// Prompts for input as a person at a terminal would need.
    pub interactive: bool,
    /// Measures the time in each tier, at some tens of nanoseconds for each change of tier.
    pub measure_time: bool,
    /// The most bytes of output. A program that writes more is stopped after exactly this many.
    pub max_output: Option<u64>,
    /// The same for the log, which takes the trace and what `Kevlin` writes.
    pub max_log: Option<u64>,
    /// The most bytes of tape, ring, storages and big integers. The default is 2 GiB.
    pub max_memory: u64,
    /// When to stop. It acts as promptly as [`Cancel`].
    pub deadline: Option<Instant>,
    /// The same as a length of time, which counts from the start of each call. The earlier of the
    /// two holds.
    pub timeout: Option<Duration>,
    /// A way to stop the run from another thread.
    pub cancel: Option<Cancel>,
    /// Frees nothing at the end of the run. That is quicker, for a process that is about to exit.
    pub leak: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tier: Tier::Cranelift,
            hot_threshold: None,
            sync_jit: false,
            trace: false,
            log_jit: false,
            interactive: false,
            measure_time: false,
            max_output: None,
            max_log: None,
            max_memory: 2 << 30,
            deadline: None,
            timeout: None,
            cancel: None,
            leak: false,
        }
    }
}
