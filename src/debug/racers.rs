//! The engines of a debugger, each made when it is first needed.

use std::rc::Rc;
use std::sync::Arc;

use esojit_ir::fragment::Counting;

use super::counted::Counted;
use super::traps::Traps;
use crate::options::Options;
use crate::program::Program;
use crate::runtime::Stop;
use crate::stats::Stats;
use crate::vm::{Instruments, Racer};

pub type MakeInstruments = Box<dyn Fn() -> Instruments<'static>>;

pub struct Racers {
    program: Arc<Program>,
    options: Options,
    instruments: MakeInstruments,
    counted: Rc<Counted>,
    /// The coarse one and the fine one.
    made: [Option<Racer>; 2],
}

impl Racers {
    pub fn new(program: Arc<Program>, options: Options, instruments: MakeInstruments) -> Self {
        Self {
            counted: Rc::new(Counted::new(Arc::clone(&program), Traps::default())),
            program,
            options,
            instruments,
            made: [None, None],
        }
    }

    pub fn are_new(&self) -> bool {
        self.made.iter().all(Option::is_none)
    }

    /// Drops all code, unless it has these traps.
    pub fn lay(&mut self, traps: Traps) {
        if traps != self.counted.traps {
            self.made = [None, None];
            self.counted = Rc::new(Counted::new(Arc::clone(&self.program), traps));
        }
    }

    pub fn get(&mut self, counting: Counting) -> Result<&mut Racer, Stop> {
        Ok(
            match &mut self.made[usize::from(counting == Counting::Fine)] {
                Some(racer) => racer,
                vacant => {
                    let (front_end, source) =
                        (Rc::clone(&self.counted), Arc::clone(&self.program.source));
                    vacant.insert(Racer::new(
                        front_end,
                        source,
                        counting,
                        &self.options,
                        (self.instruments)(),
                    )?)
                }
            },
        )
    }

    pub fn finish(self) -> Vec<Stats> {
        self.made.into_iter().flatten().map(Racer::finish).collect()
    }
}
