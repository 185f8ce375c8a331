//! Steps through a program, forward and backward, at the speed of the tiers.
//!
//! Each part uses only those above it.
//!
//! | Part | Owns |
//! |---|---|
//! | [`port`] | The recorded input, and which output is new. |
//! | [`stepper`], [`state`] | Running one command, and what there is to see before the next. |
//! | [`breakpoint`], [`traps`], [`counted`] | What a breakpoint means, and blocks that count and test for it. |
//! | [`stops`] | The breakpoints that are set. |
//! | [`racers`], [`history`] | The engines, and the saved states. |
//! | [`travel`], [`search`] | Getting to a step, and finding the last stop before one. |

mod breakpoint;
mod counted;
mod history;
mod port;
mod racers;
mod search;
mod state;
mod stepper;
mod stops;
mod traps;
mod travel;

use std::fmt;
use std::io::{ErrorKind, Write};
use std::sync::Arc;
use std::time::Duration;

use crate::lang::Gauge;
use crate::options::Options;
use crate::outcome::{End, Limit};
use crate::program::Program;
use crate::runtime::Stop;
use crate::source::Diagnostic;
use crate::stats::Stats;
use crate::system::Instant;
use breakpoint::Target;
pub use breakpoint::{Breakpoint, Comparison, Place, When};
use racers::MakeInstruments;
use search::Search;
pub use state::{State, Storage, StorageKind, Value};
use stepper::Standing;
use stops::Alert;
use travel::{Arrival, Leg, Traveller};

/// How long a run goes on before it looks whether its output could be written.
const PART: Duration = Duration::from_millis(100);
const MAX_LOOKED_BACK: usize = 32 << 20;

/// Where to go. A step is one source command, as a trace counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// So many steps forward, past any breakpoint.
    Step(u64),
    /// So many back.
    Back(u64),
    /// Forward to the next breakpoint.
    Continue,
    /// The same, but for no more than so many steps.
    ContinueFor(u64),
    /// Back to the last breakpoint. A watch stops before the command that set it off.
    ReverseContinue,
}

/// Why a debugger has returned.
#[derive(Debug)]
#[non_exhaustive]
pub enum Pause {
    /// It has gone as far as it was asked to.
    Arrived,
    /// Its time is up. The next call goes on.
    Running,
    /// The breakpoint of this number is hit.
    Breakpoint(u32),
    /// There is nothing earlier to go back to.
    Start,
    /// The next command waits for input. The next call goes on, once it has some.
    Input,
    /// The program will never run another command, and never end.
    Endless,
    /// The program has ended, or its next command fails. That command has then changed nothing.
    End(End),
}

/// What is left of a [`Motion`].
enum Aim {
    Forward(u64, Alert),
    /// To this step, which is the start if it was asked to go further.
    Backward(Option<u64>),
    Searching(Search),
}

/// Runs a program under control. Between two calls it stands before a command, or at the end.
///
/// Going forward uses every tier. Going back replays from a saved state, with the same input.
/// It never blocks, and it stays on the thread that made it.
///
/// ```
/// use esojit::{Breakpoint, Debugger, Language, Motion, Options, Pause, Place, Program, Value, When};
///
/// // Counts in cell 9, for ever.
/// let program = Program::compile(Language::Hugo, "0 9 & 1 + 9 $")?;
/// let mut debugger = Debugger::new(program, &Options::default()).unwrap();
/// let mut output = Vec::new();
///
/// let when = When::Count(1_000_000);
/// debugger.add_breakpoint(Breakpoint::At { line: 1, column: Some(13), when })?;
/// assert!(matches!(debugger.go(Motion::Continue, &mut output), Pause::Breakpoint(1)));
/// assert_eq!(debugger.read(&Place::Cell(9), 1)?, [Value::Number(999_999)]);
///
/// debugger.go(Motion::Back(7), &mut output);
/// assert_eq!(debugger.read(&Place::Cell(9), 1)?, [Value::Number(999_998)]);
/// # Ok::<(), esojit::Diagnostic>(())
/// ```
pub struct Debugger {
    traveller: Traveller,
    aim: Aim,
    /// The exit status, if the next command has been seen to fail.
    failure: Option<u8>,
}

/// Setting up, and moving.
impl Debugger {
    /// One that stands before the first command. Of `options` it heeds those on the tiers,
    /// [`max_memory`](Options::max_memory) and [`max_output`](Options::max_output).
    ///
    /// Saved states take up to 128 MiB besides, or three times the program's data if that is more. Data
    /// of over 256 MiB is not saved, so going back is then slow.
    ///
    /// # Errors
    ///
    /// If a limit leaves no room to start.
    pub fn new(program: impl Into<Arc<Program>>, options: &Options) -> Result<Self, Limit> {
        Self::tuned(program.into(), options, Box::new(Default::default), false)
    }

    pub(crate) fn tuned(
        program: Arc<Program>,
        options: &Options,
        instruments: MakeInstruments,
        is_hurried: bool,
    ) -> Result<Self, Limit> {
        match Traveller::new(program, options, instruments, is_hurried) {
            Ok(traveller) => Ok(Self {
                traveller,
                aim: Aim::Forward(0, Alert::Off),
                failure: None,
            }),
            Err(Stop::Limit(limit)) => Err(limit),
            Err(other) => unreachable!("{other:?} takes a command"),
        }
    }

    pub(crate) fn finish(self) -> Vec<Stats> {
        self.traveller.racers.finish()
    }

    /// Makes a whole motion, however long that takes.
    pub fn go(&mut self, motion: Motion, output: impl Write) -> Pause {
        self.aim(motion);
        self.run_for(Duration::MAX, output)
    }

    /// Chooses the motion that [`run_for`](Self::run_for) makes, from here.
    pub fn aim(&mut self, motion: Motion) {
        if !matches!(self.aim, Aim::Forward(..)) {
            self.traveller
                .port
                .change(|it| it.delivered = it.progress.written);
        }
        let steps = self.steps();
        self.aim = match motion {
            Motion::Step(count) => Aim::Forward(steps.saturating_add(count), Alert::Off),
            Motion::Continue => Aim::Forward(u64::MAX, Alert::Counting),
            Motion::ContinueFor(count) => {
                Aim::Forward(steps.saturating_add(count), Alert::Counting)
            }
            Motion::Back(count) => Aim::Backward(steps.checked_sub(count)),
            Motion::ReverseContinue => Aim::Searching(Search::before(steps)),
        };
    }

    /// Goes on with the motion for about so long. A motion forward writes what the program prints, even
    /// if it has been there before. One backward writes nothing.
    pub fn run_for(&mut self, time: Duration, mut output: impl Write) -> Pause {
        let (traveller, deadline) = (&mut self.traveller, Instant::now().checked_add(time));
        let (before, mut written) = (traveller.steps(), Ok(()));
        let (arrival, reached) = match &mut self.aim {
            &mut Aim::Forward(limit, alert) => {
                // It is run in parts, so that a writer that has failed ends it.
                let arrival = loop {
                    let mut outlet = |bytes: &[u8]| {
                        written = std::mem::replace(&mut written, Ok(()))
                            .and_then(|()| output.write_all(bytes));
                    };
                    let part = Instant::now() + PART;
                    let is_last = deadline.is_some_and(|it| it <= part);
                    let deadline = if is_last { deadline } else { Some(part) };
                    match traveller.advance(&mut Leg {
                        limit,
                        alert,
                        deadline,
                        outlet: Some(&mut outlet),
                    }) {
                        Arrival::Late if !is_last && written.is_ok() => {}
                        arrival => break arrival,
                    }
                };
                (arrival, Pause::Arrived)
            }
            Aim::Backward(steps) => (
                traveller.seek(steps.unwrap_or(0), deadline),
                steps.map_or(Pause::Start, |_| Pause::Arrived),
            ),
            Aim::Searching(search) => (
                search.run(traveller, deadline),
                search
                    .found
                    .map_or(Pause::Start, |it| Pause::Breakpoint(it.1)),
            ),
        };
        self.failure = self.failure.filter(|_| before == self.traveller.steps());
        let is_forward = matches!(self.aim, Aim::Forward(..));
        let pause = match (arrival, self.traveller.stepper.spot.standing) {
            (Arrival::Failed(Stop::Input(error)), _) if error.kind() == ErrorKind::WouldBlock => {
                Pause::Input
            }
            (Arrival::Failed(stop), _) => {
                let end = self.program().end(stop);
                self.failure = Some(end.status());
                Pause::End(end)
            }
            (_, Standing::Ended(status)) if is_forward => Pause::End(End::Exit(status)),
            (_, Standing::Endless) if is_forward => Pause::Endless,
            (Arrival::Hit(hits), _) => hits.watch.or(hits.site).map_or(reached, Pause::Breakpoint),
            (Arrival::Late, _) => Pause::Running,
            (Arrival::Reached, _) => reached,
        };
        written
            .and_then(|()| output.flush())
            .map_or_else(|error| Pause::End(End::Output(error)), |()| pause)
    }

    /// Adds to the program's input, unless that has been [ended](Self::end_input). All of it is kept.
    pub fn give_input(&mut self, bytes: &[u8]) {
        self.traveller.port.change(|it| {
            if !it.has_input_ended {
                it.input.extend_from_slice(bytes);
            }
        });
    }

    /// Says that there will be no more.
    pub fn end_input(&mut self) {
        self.traveller.port.change(|it| it.has_input_ended = true);
    }

    /// Sets a breakpoint, and returns its number. The first has number 1.
    ///
    /// # Errors
    ///
    /// With the code `no-command` if there is none at its position, or `no-such-place`.
    pub fn add_breakpoint(&mut self, breakpoint: Breakpoint) -> Result<u32, Diagnostic> {
        let Traveller {
            stops,
            stepper,
            machine,
            ..
        } = &mut self.traveller;
        stops.add(breakpoint, stepper, machine)
    }

    /// Takes one away, if there is one of that number.
    pub fn remove_breakpoint(&mut self, number: u32) -> Option<Breakpoint> {
        self.traveller.stops.remove(number)
    }
}

/// Looking.
impl Debugger {
    /// The program.
    pub fn program(&self) -> &Program {
        &self.traveller.stepper.program
    }

    /// The breakpoints, with their numbers. A column is now that where its command starts.
    pub fn breakpoints(&self) -> impl Iterator<Item = (u32, &Breakpoint)> {
        self.traveller.stops.all()
    }

    /// How many commands have run.
    pub const fn steps(&self) -> u64 {
        self.traveller.steps()
    }

    /// The exit status, if the program has ended or its next command has failed.
    pub const fn status(&self) -> Option<u8> {
        match self.traveller.stepper.spot.standing {
            Standing::Ended(status) => Some(status),
            _ => self.failure,
        }
    }

    /// The position, the registers and the storages.
    pub fn state(&mut self) -> State {
        let Traveller {
            stepper,
            machine,
            runtime,
            ..
        } = &mut self.traveller;
        state::state(stepper, machine, runtime)
    }

    /// The states before the last `count` commands, the earliest first. It replays them, and comes back.
    /// There are none while the program has over 32 MiB of data, which would make that slow.
    pub fn look_back(&mut self, count: usize) -> Vec<State> {
        if self.traveller.runtime.arena.image_bytes() > MAX_LOOKED_BACK {
            return Vec::new();
        }
        let (now, standing) = (self.steps(), self.traveller.stepper.spot.standing);
        let mut states = Vec::new();
        let mut arrival = self.traveller.seek(now.saturating_sub(count as u64), None);
        while matches!(arrival, Arrival::Reached) && self.steps() < now {
            states.push(self.state());
            arrival = self
                .traveller
                .advance(&mut Leg::replay(self.steps() + 1, None));
        }
        // To meet the end of the input is no step.
        if standing != Standing::Going {
            self.traveller
                .advance(&mut Leg::replay(now.saturating_add(1), None));
        }
        states
    }

    /// Up to `count` values, each in full: a register's, those of the cells from this one on, or those that
    /// pops of a storage would give.
    ///
    /// # Errors
    ///
    /// With the code `no-such-place`.
    pub fn read(&mut self, place: &Place, count: usize) -> Result<Vec<Value>, Diagnostic> {
        let Traveller {
            stepper,
            machine,
            runtime,
            ..
        } = &mut self.traveller;
        let scene = stepper.scene();
        let target = Target::of(place, &stepper.program, machine, &scene)?;
        let value = |index: usize| match target {
            Target::Register(_) => {
                (index == 0).then(|| state::value(&target.gauge(&scene), true, runtime))
            }
            Target::Cell(first) => {
                state::integer(&Gauge::CellAt(first.checked_add(index)?), runtime)
                    .map(|it| Value::Number(it.low))
            }
            Target::List(list) => runtime
                .peek_list(list, index)
                .map(|it| state::spell(Some(it), true, runtime)),
        };
        Ok((0..count).map_while(value).collect())
    }

    /// How many bytes the program has printed up to here, and the last 8 KiB of those.
    pub fn output(&self) -> (u64, Vec<u8>) {
        let progress = &self.traveller.port.get().progress;
        (progress.written, progress.recent.clone())
    }

    /// How many bytes of input the program has taken up to here, and up to `most` of those that follow.
    pub fn input(&mut self, most: usize) -> (usize, Vec<u8>) {
        let streams = self.traveller.port.get();
        let taken = streams.progress.taken - self.traveller.runtime.arena.input().len();
        (
            taken,
            streams.input[taken..].iter().copied().take(most).collect(),
        )
    }
}

impl fmt::Debug for Debugger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Debugger")
            .field("program", self.program())
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
