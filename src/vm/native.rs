//! Runs regions, goes from one to the next, and watches their exits.

use std::time::Instant;

use esojit_ir::layout::{ENTRY, FUEL};
use esojit_ir::ssa::{Inst, Space};
use esojit_jit::{Backend, Code, Exit};

use super::background::Job;
use super::bytecode::{Bytecode, UnitId};
use super::trial::Trial;
use super::{Engine, Mode, RegionId, RegionRecord};
use crate::Tier;
use crate::runtime::Stop;
use crate::stats::Activity;

/// What a failed guard costs, in exits into another region.
const GUARD_STRAIN: u64 = 16;

/// One way out of a region.
pub struct Way {
    pub exit: Exit,
    /// The unit at the exit's label.
    unit: UnitId,
    pub count: u64,
}

impl Way {
    pub fn new(exit: Exit, bytecode: &mut Bytecode) -> Self {
        Self { exit, unit: bytecode.unit(exit.label()), count: 0 }
    }
}

pub struct Region {
    /// The unit that it was selected from.
    pub root: UnitId,
    pub entries: Vec<UnitId>,
    pub ways: Vec<Way>,
    pub job: Job,
    /// Absent while its first compile is under way, or if that failed.
    pub code: Option<(Backend, Code)>,
    pub trial: Option<Trial>,
    /// The highest tier that has run it, whichever won the trial.
    pub reached: Option<Tier>,
    /// The fuel that its code may still spend before it goes to Cranelift.
    pub until_promotion: Option<i64>,
    /// How many regions it took the place of.
    pub replaced: usize,
}

impl Region {
    /// The fuel that entering a region costs, so that a cycle of regions polls too.
    pub const ENTRY_COST: i64 = 64;

    pub fn record(&self) -> Option<RegionRecord> {
        let exits = self.ways.iter().filter(|way| way.count > 0).map(|way| (way.exit, way.count)).collect();
        let counters = self.job.input.0.insts.iter().filter_map(|inst| match *inst {
            Inst::Store(address, _) | Inst::Owe(address, _) if address.space == Space::Var => {
                Some(address.offset as u32)
            }
            _ => None,
        });
        let counters = counters.collect();
        Some(RegionRecord { tier: self.reached?, labels: Vec::new(), counters, exits })
    }
}

impl Engine<'_, '_> {
    /// Runs the region that `unit` enters, and returns the unit after that.
    #[inline]
    pub(super) fn run_native(&mut self, unit: UnitId, id: RegionId, entry: u32) -> Result<UnitId, Stop> {
        let (exit, at, is_due) = self.enter(id, entry);
        if is_due {
            self.promote(id);
        }
        let (next, strain) = match exit {
            Exit::Poll(_) => return Ok(at),
            Exit::Edge(_) => (at, 1),
            Exit::Computed(site) => (self.follow_computed(site), 1),
            Exit::Guard(_, reason) => {
                let next = self.recover(at, reason)?;
                // Recovery drops a fragment that a compile would now make differently.
                if self.tiering.region(id).is_none() || self.record(at).specialised.is_some() {
                    return Ok(next);
                }
                (next, GUARD_STRAIN)
            }
        };
        // No region can take in a block that needs the command level.
        if (strain == GUARD_STRAIN || self.record(next).mode != Mode::Careful)
            && self.tiering.add_strain(strain)
        {
            self.merge(unit);
        }
        Ok(next)
    }

    /// Returns the exit that was taken, its unit, and whether the region is due for promotion.
    #[inline]
    fn enter(&mut self, id: RegionId, entry: u32) -> (Exit, UnitId, bool) {
        let region = self.tiering.region(id).expect("nothing leads into a retired region");
        let running = region.code.as_mut().expect("only a region with code is patched in");
        let (backend, code) = &*running;
        self.meter.switch(Activity::Running(*backend));
        self.meter.stats.native_mut(*backend).entries += 1;
        let arena = &mut *self.runtime.arena;
        let before = arena[FUEL as usize];
        // Code that is nearly due for promotion gets only the fuel until then.
        let given = region.until_promotion.map_or(before, |left| left.min(before));
        (arena[FUEL as usize], arena[ENTRY as usize]) = (given, entry.into());
        let started = region.trial.is_some().then(Instant::now);
        // SAFETY: the runtime keeps the arena's invariants, and the program has got to this entry.
        let way = &mut region.ways[unsafe { code.run(arena.as_mut_ptr()) }];
        way.count += 1;
        let spent = given - arena[FUEL as usize] + Region::ENTRY_COST;
        arena[FUEL as usize] = before - spent;
        region.until_promotion = region.until_promotion.map(|left| left - spent);
        let taken = (way.exit, way.unit, region.until_promotion.is_some_and(|left| left <= 0));
        if let Some(started) = started
            && let Some(over) = region.trial.take_if(|trial| trial.account(running, started.elapsed(), spent))
        {
            self.meter.stats.native_mut(over.waiting.0).outrun += 1;
            self.release(over.waiting.1);
        }
        taken
    }
}
