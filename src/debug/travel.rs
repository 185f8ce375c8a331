//! Takes a run to a given step, earlier or later.
//!
//! The stepper does the commands near a stop, and the tiers those between. Between two calls the run
//! stands before a command, or is over. A command that fails is undone by going back to a saved state.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use esojit_ir::code::{Label, Machine, Var};
use esojit_ir::fragment::Counting;

use super::history::{History, Moment};
use super::port::{Outlet, Port};
use super::racers::{MakeInstruments, Racers};
use super::stepper::{Standing, Stepper};
use super::stops::{Alert, Hits, Stops};
use crate::options::Options;
use crate::program::Program;
use crate::runtime::{Runtime, Stop};
use crate::system::Instant;
use crate::vm::Halt;
use crate::watch::Watch;

/// The stepper does so many commands sooner than the tiers would start on them.
const NEAR: u64 = 1 << 11;
const HURRIED_NEAR: u64 = 4;
/// The most that the tiers are allowed at a time, so that their count cannot overflow.
const MAX_RACED: u64 = 1 << 61;

/// A stretch of running forward.
pub struct Leg<'a> {
    /// The step where it ends.
    pub limit: u64,
    pub alert: Alert,
    pub deadline: Option<Instant>,
    /// Takes the output that is new. A replay has none.
    pub outlet: Option<Outlet<'a>>,
}

impl Leg<'_> {
    /// One over steps that have been run before.
    pub const fn replay(limit: u64, deadline: Option<Instant>) -> Self {
        Self {
            limit,
            alert: Alert::Off,
            deadline,
            outlet: None,
        }
    }
}

/// How one has ended.
pub enum Arrival {
    /// At its limit, or the program is over.
    Reached,
    Hit(Hits),
    Late,
    /// The next command cannot be run.
    Failed(Stop),
}

pub struct Traveller {
    pub machine: Machine,
    pub runtime: Runtime<'static>,
    pub port: Port,
    pub stepper: Stepper,
    pub stops: Stops,
    pub racers: Racers,
    history: History,
    /// How long it would take to get here from a saved state.
    unsaved: Duration,
    near: u64,
}

/// What a leg keeps track of.
struct Pace {
    /// When it would have started from a saved state.
    origin: Instant,
    counting: Counting,
}

impl Traveller {
    pub fn new(
        program: Arc<Program>,
        options: &Options,
        instruments: MakeInstruments,
        is_hurried: bool,
    ) -> Result<Self, Stop> {
        let Options {
            tier,
            hot_threshold,
            sync_jit,
            max_output,
            max_memory,
            ..
        } = *options;
        let options = Options {
            tier,
            hot_threshold,
            sync_jit,
            max_output,
            max_memory,
            ..Options::default()
        };
        let (machine, port) = (program.loaded.machine(), Port::default());
        let streams = (
            Box::new(port.clone()) as _,
            Box::new(port.clone()) as _,
            Box::new(io::sink()) as _,
        );
        let mut runtime = Runtime::owning(&machine, streams, &options, Watch::default())?;
        let mut stepper = Stepper::new(Arc::clone(&program));
        settle(&mut stepper, &mut runtime)?;
        let start = Moment {
            snapshot: runtime.save(None)?,
            spot: stepper.spot,
            progress: port.get().progress.clone(),
        };
        Ok(Self {
            machine,
            runtime,
            port,
            stepper,
            stops: Stops::default(),
            racers: Racers::new(program, options, instruments),
            history: History::new(start, is_hurried),
            unsaved: Duration::ZERO,
            near: if is_hurried { HURRIED_NEAR } else { NEAR },
        })
    }

    pub const fn steps(&self) -> u64 {
        self.stepper.spot.steps
    }

    /// Runs forward. A breakpoint where it starts does not count.
    pub fn advance(&mut self, leg: &mut Leg) -> Arrival {
        let arrival = self.try_advance(leg).unwrap_or_else(|stop| self.undo(stop));
        // Only output that is within its limit is ever held back.
        let _ = self.runtime.flush();
        self.port.deliver(&mut leg.outlet);
        arrival
    }

    /// Goes to a step that has been reached before.
    pub fn seek(&mut self, steps: u64, deadline: Option<Instant>) -> Arrival {
        if !(self.history.before(steps).spot.steps..=steps).contains(&self.steps()) {
            self.restore(steps);
        }
        let mut leg = Leg::replay(steps, deadline);
        // The next request is most likely for a step or two before this.
        if steps - self.steps() > 4 * self.near {
            leg.limit = steps - self.near / 2;
            match self.advance(&mut leg) {
                Arrival::Reached if self.unsaved > self.history.interval(true) => self.save(),
                Arrival::Reached => {}
                other => return other,
            }
            leg.limit = steps;
        }
        self.advance(&mut leg)
    }

    /// Goes back to before the command that has failed. That is the last that has been counted, or one
    /// that was counted together with it.
    #[cold]
    fn undo(&mut self, mut stop: Stop) -> Arrival {
        loop {
            let limit = self.steps().saturating_sub(1);
            let _ = self.runtime.flush();
            self.restore(limit);
            match self.try_advance(&mut Leg::replay(limit, None)) {
                Err(earlier) => stop = earlier,
                Ok(_) => break,
            }
        }
        // It will be tried again, once there is input.
        if self.unsaved > self.history.interval(true) {
            self.save();
        }
        Arrival::Failed(stop)
    }

    fn save(&mut self) {
        let (spot, bytes, start) = (
            self.stepper.spot,
            self.runtime.arena.image_bytes(),
            Instant::now(),
        );
        self.unsaved = Duration::ZERO;
        if spot.standing != Standing::Going || !self.history.admits(spot.steps, bytes) {
            return;
        }
        if let Ok(snapshot) = self
            .runtime
            .save(Some(&self.history.before(spot.steps).snapshot))
        {
            let mut progress = self.port.get().progress.clone();
            progress.taken -= self.runtime.arena.input().len();
            self.history.add(
                Moment {
                    snapshot,
                    spot,
                    progress,
                },
                bytes,
                start.elapsed(),
            );
        }
    }

    /// Goes back to the last saved state that is no later than `steps`.
    fn restore(&mut self, steps: u64) {
        let moment = self.history.before(steps);
        self.runtime.restore(&moment.snapshot);
        self.stepper.restore(moment.spot);
        self.port
            .change(|it| it.progress.clone_from(&moment.progress));
        self.unsaved = Duration::ZERO;
    }

    /// If this fails, the state is that of no step.
    fn try_advance(&mut self, leg: &mut Leg) -> Result<Arrival, Stop> {
        // A replay does as well with the code of earlier breakpoints.
        if leg.alert != Alert::Off || self.racers.are_new() {
            self.racers.lay(self.stops.traps());
        }
        if leg.alert != Alert::Off {
            self.stops
                .check(Alert::Looking, &mut self.stepper, &mut self.runtime);
        }
        let now = Instant::now();
        let mut pace = Pace {
            origin: now.checked_sub(self.unsaved).unwrap_or(now),
            counting: Counting::Coarse,
        };
        while self.stepper.spot.standing == Standing::Going && self.steps() < leg.limit {
            self.stepper.begin();
            self.finish_command(leg, &mut pace)?;
            self.port.deliver(&mut leg.outlet);
            let now = Instant::now();
            self.unsaved = now - pace.origin;
            if self.unsaved > self.history.interval(false) {
                self.save();
                pace.origin = Instant::now();
            }
            if leg.alert != Alert::Off {
                let hits = self
                    .stops
                    .check(leg.alert, &mut self.stepper, &mut self.runtime);
                if hits.site.or(hits.watch).is_some() {
                    return Ok(Arrival::Hit(hits));
                }
            }
            if self.steps() < leg.limit && leg.deadline.is_some_and(|it| now >= it) {
                return Ok(Arrival::Late);
            }
        }
        Ok(Arrival::Reached)
    }

    /// Finishes the command that has begun. If its block ends first, the tiers may run many more.
    fn finish_command(&mut self, leg: &mut Leg, pace: &mut Pace) -> Result<(), Stop> {
        let Some(label) = self.stepper.run(&mut self.runtime)? else {
            return Ok(());
        };
        let is_stirred = |this: &mut Self| {
            leg.alert != Alert::Off && this.stops.is_stirred(&this.stepper, &mut this.runtime)
        };
        if leg.limit - self.steps() > self.near && !is_stirred(self) {
            self.race(label, leg, pace)?;
        } else {
            self.stepper.jump(label, 0);
        }
        settle(&mut self.stepper, &mut self.runtime)
    }

    /// Lets the tiers run from `label`, and puts the stepper where they stop.
    fn race(&mut self, label: Label, leg: &mut Leg, pace: &mut Pace) -> Result<(), Stop> {
        let allowed = (leg.limit - self.steps()).min(MAX_RACED) as i64;
        let racer = self.racers.get(pace.counting)?;
        let (arena, steps) = (&mut self.runtime.arena, &mut self.stepper.spot.steps);
        *arena.variable(Var::STEPS) = allowed;
        self.stops.arm(leg.alert, *steps, arena);
        let due = pace.origin + self.history.interval(false);
        let until = leg.deadline.map_or(due, |it| it.min(due));
        let halt = racer.race(&mut self.runtime, label, &mut || {
            self.port.deliver(&mut leg.outlet);
            Instant::now() >= until
        });
        let arena = &mut self.runtime.arena;
        *steps += (allowed - *arena.variable(Var::STEPS)) as u64;
        self.stops.disarm(leg.alert, *steps, arena);
        match halt? {
            Halt::Rested(label) => self.stepper.jump(label, 0),
            Halt::Short(label) => {
                pace.counting = Counting::Fine;
                self.stepper.jump(label, 0);
            }
            Halt::Trapped(label, probe) => self.stepper.jump_to_trap(label, probe),
        }
        Ok(())
    }
}

/// Runs up to the next command. What lies between two changes nothing but by reading, so a label that
/// comes twice comes for ever. Brent's method finds that.
fn settle(stepper: &mut Stepper, runtime: &mut Runtime) -> Result<(), Stop> {
    let (mut mark, mut blocks) = (None, 0_u64);
    while let Some(label) = stepper.run(runtime)? {
        stepper.jump(label, 0);
        if std::mem::take(&mut stepper.has_read) {
            (mark, blocks) = (None, 0);
        }
        if mark == Some(label) {
            stepper.give_up();
            break;
        }
        blocks += 1;
        if blocks.is_power_of_two() {
            mark = Some(label);
        }
    }
    Ok(())
}
