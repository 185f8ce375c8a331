//! An engine that lasts: it runs a debugger's program for a while, from wherever that has got to.

use std::io;
use std::rc::Rc;
use std::sync::Arc;

use esojit_ir::code::{FrontEnd, Label, Machine, Probe};
use esojit_ir::fragment::Counting;
use ouroboros::self_referencing;

use super::Engine;
use crate::options::Options;
use crate::runtime::{Runtime, Stop};
use crate::source::Source;
use crate::stats::Stats;
use crate::vm::bytecode::LabelId;
use crate::vm::guest::{Resumption, Unfolding};
use crate::vm::instruments::Instruments;
use crate::watch::Watch;

/// An unfolded program leaves a statement with a trap to the debugger. That weighs so much, and so one that
/// runs often gets the program folded.
const STRAY_JUMPS_PER_TRAP: u64 = 16;
const FUEL_PER_TRAP: i64 = 1 << 14;

/// Where a race has ended.
pub enum Halt {
    /// Before this label, as was asked.
    Rested(Label),
    /// Before this label, whose fragment has more commands than may run.
    Short(Label),
    /// At this probe of the block at this label.
    Trapped(Label, Probe),
}

#[self_referencing]
struct Parts {
    front_end: Rc<dyn FrontEnd>,
    source: Arc<Source>,
    instruments: Instruments<'static>,
    #[borrows(front_end)]
    #[not_covariant]
    unfolding: Unfolding<'this>,
    /// Between two races its runtime is an idle one, which holds its fuel.
    #[borrows(unfolding, source, mut instruments)]
    #[not_covariant]
    engine: Engine<'this, 'static, 'static>,
}

/// All the code that has been made for one front end whose blocks count their commands, and the identity of
/// the arena that it is for.
pub struct Racer(Parts, Option<Rc<()>>);

impl Racer {
    pub fn new(
        front_end: Rc<dyn FrontEnd>,
        source: Arc<Source>,
        counting: Counting,
        options: &Options,
        instruments: Instruments<'static>,
    ) -> Result<Self, Stop> {
        let idle = |_: &Machine| {
            let streams = (
                Box::new(io::empty()) as _,
                Box::new(io::sink()) as _,
                Box::new(io::sink()) as _,
            );
            Runtime::owning(&Machine::Bare, streams, options, Watch::default())
        };
        let mut parts = Parts::try_new(
            front_end,
            source,
            instruments,
            |front_end| Ok(Unfolding::new(&**front_end, &|| false)),
            |unfolding, source, instruments| {
                Engine::new(unfolding, source, idle, options, instruments)
            },
        )?;
        parts.with_engine_mut(|engine| {
            engine.code.optimiser.assumptions_mut().counting = counting;
        });
        Ok(Self(parts, None))
    }

    /// Runs from `label`, where the program in `runtime` has got to. `rests` is asked at each poll, and
    /// after each write. It must be the same runtime every time.
    pub fn race(
        &mut self,
        runtime: &mut Runtime<'static>,
        label: Label,
        rests: &mut dyn FnMut() -> bool,
    ) -> Result<Halt, Stop> {
        let identity = self.1.get_or_insert_with(|| runtime.arena.identity());
        self.0.with_engine_mut(|engine| {
            assert!(runtime.arena.is_known_as(identity));
            engine.exchange(runtime);
            let halt = engine.race(label, rests);
            engine.exchange(runtime);
            halt
        })
    }

    /// What it has done.
    pub fn finish(mut self) -> Stats {
        self.0
            .with_engine_mut(|engine| engine.finish(Stop::Cancelled).1)
    }
}

impl<'s> Engine<'_, '_, 's> {
    /// Swaps runtimes, and keeps its fuel.
    fn exchange(&mut self, other: &mut Runtime<'s>) {
        std::mem::swap(self.runtime.arena.fuel(), other.arena.fuel());
        std::mem::swap(&mut self.runtime, other);
    }

    fn race(&mut self, label: Label, rests: &mut dyn FnMut() -> bool) -> Result<Halt, Stop> {
        let at = match self.unfolding.resume(label, &mut self.runtime.arena) {
            Resumption::At(label) => self.reach(label),
            Resumption::Later => return Ok(Halt::Rested(label)),
            Resumption::Stale => {
                let at = self.code.id(label);
                self.fold(
                    at,
                    "the debugger has gone to where the guest's code differs",
                )
            }
        };
        let mut halt = self.run_to_halt(at, rests);
        let label = match &mut halt {
            Ok(Halt::Rested(label) | Halt::Short(label) | Halt::Trapped(label, _)) => label,
            Err(_) => &mut self.careful_label,
        };
        *label = self.unfolding.pause(*label, &mut self.runtime.arena);
        if self.code.assumptions().is_unfolded
            && matches!(halt, Ok(Halt::Trapped(_, Probe::Trap(_))))
        {
            self.code.bytecode.stray_jumps += STRAY_JUMPS_PER_TRAP;
            *self.runtime.arena.fuel() -= FUEL_PER_TRAP;
        }
        halt
    }

    fn run_to_halt(
        &mut self,
        mut at: LabelId,
        rests: &mut dyn FnMut() -> bool,
    ) -> Result<Halt, Stop> {
        let mut written = self.runtime.written();
        loop {
            at = match self.step(at) {
                Ok(next) => next,
                Err(Stop::Trap(None)) => return Ok(Halt::Short(self.careful_label)),
                Err(Stop::Trap(Some(probe))) => {
                    return Ok(Halt::Trapped(self.careful_label, probe));
                }
                Err(stop) => return Err(stop),
            };
            let has_written = std::mem::replace(&mut written, self.runtime.written()) != written;
            if (has_written || *self.runtime.arena.fuel() < 0) && rests() {
                return Ok(Halt::Rested(self.code.label(at)));
            }
        }
    }
}
