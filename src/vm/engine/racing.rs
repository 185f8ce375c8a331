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
use crate::vm::guest::Unfolding;
use crate::vm::instruments::Instruments;
use crate::watch::Watch;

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

/// All the code that has been made for one front end whose blocks count their commands.
pub struct Racer(Parts);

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
            engine.surveys = None;
        });
        Ok(Self(parts))
    }

    /// Runs from `label`, where the program in `runtime` has got to. `rests` is asked at each poll, and
    /// after each write.
    pub fn race(
        &mut self,
        runtime: &mut Runtime<'static>,
        label: Label,
        rests: &mut dyn FnMut() -> bool,
    ) -> Result<Halt, Stop> {
        self.0.with_engine_mut(|engine| {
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
        let (mut at, mut written) = (self.reach(label), self.runtime.written());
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
