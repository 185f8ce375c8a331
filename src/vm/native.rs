//! Runs regions, goes from one to the next, and watches their exits.

use esojit_ir::code::Label;
use esojit_ir::ssa::Reason;
use esojit_jit::{Backend, Code, Exit};

use super::background::Job;
use super::bytecode::{Bytecode, UnitId};
use super::{Engine, Mode, RegionId, RegionRecord};
use crate::Tier;
use crate::runtime::Stop;
use crate::stats::Activity;

/// An exit into another region is a reason to grow after this many times: it costs only a few
/// nanoseconds. Each compile of a region doubles the number.
const HOT_LINK: u64 = 1 << 14;
/// The same for a failing guard whose assumption has since been corrected.
const HOT_GUARD: u64 = 8;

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
    pub root: UnitId,
    /// The labels of its fragments.
    pub labels: Vec<Label>,
    pub ways: Vec<Way>,
    pub job: Job,
    /// Absent while its first compile is under way, or if that failed.
    pub code: Option<(Backend, Code)>,
    /// The fuel that its code may still spend before it goes to Cranelift.
    pub until_promotion: Option<i64>,
    /// The engine's epoch when it was made.
    pub epoch: u32,
    /// How many regions it has replaced.
    pub version: u8,
    pub is_full: bool,
}

impl Region {
    /// The fuel that entering a region costs, so that a cycle of regions polls too.
    pub const ENTRY_COST: i64 = 64;

    pub fn record(&self) -> Option<RegionRecord> {
        let exits = self.ways.iter().filter(|way| way.count > 0).map(|way| (way.exit, way.count)).collect();
        Some(RegionRecord { tier: Tier::of(self.code.as_ref()?.0), labels: self.labels.clone(), exits })
    }
}

impl Engine<'_, '_> {
    /// Runs regions for as long as one leads straight into another.
    pub(super) fn run_native(&mut self, mut id: RegionId) -> Result<UnitId, Stop> {
        loop {
            let (exit, unit, count) = self.enter(id);
            let region = &self.tiering.regions[id.0];
            let is_hot = |threshold: u64| count.is_power_of_two() && count >= threshold << region.version;
            let (is_hot_link, is_hot_guard, epoch) = (is_hot(HOT_LINK), is_hot(HOT_GUARD), region.epoch);
            if region.until_promotion.is_some_and(|left| left <= 0) {
                self.promote(id);
            }
            self.tiering.last_left = Some(id);
            let next = match exit {
                Exit::Edge(_) => unit,
                Exit::Computed(site) => self.follow_computed(site),
                Exit::Poll(_) => {
                    self.tiering.last_left = None;
                    return Ok(unit);
                }
                Exit::Guard(_, reason) => {
                    let next = self.recover(unit, reason)?;
                    let is_routine = matches!(reason, Reason::Capacity | Reason::Output);
                    let is_stale = reason == Reason::Cold || (epoch != self.epoch && !is_routine);
                    // Recovery may have dropped every region.
                    if self.tiering.last_left.take().is_some() && is_hot_guard && is_stale {
                        self.refresh(id);
                    }
                    return Ok(next);
                }
            };
            if is_hot_link {
                self.grow(id, self.bytecode.label(next));
            }
            match (self.record(next).mode, *self.fuel()) {
                (Mode::Native(linked), 0..) => id = linked,
                _ => return Ok(next),
            }
        }
    }

    /// Runs one region, and returns its exit, with that exit's unit and count.
    #[inline]
    fn enter(&mut self, id: RegionId) -> (Exit, UnitId, u64) {
        let before = *self.fuel();
        // Code that is nearly due for promotion gets only the fuel until then.
        let given = self.tiering.regions[id.0].until_promotion.map_or(before, |left| left.min(before));
        *self.fuel() = given;
        let region = &mut self.tiering.regions[id.0];
        let (backend, code) = region.code.as_ref().expect("only a region with code is patched in");
        self.meter.switch(Activity::Running(*backend));
        self.meter.stats.native_mut(*backend).entries += 1;
        // SAFETY: the runtime keeps the arena's invariants, and the program has got to the region's root.
        let way = &mut region.ways[unsafe { code.run(self.runtime.arena.as_mut_ptr()) }];
        way.count += 1;
        let taken = (way.exit, way.unit, way.count);
        let spent = given - *self.fuel() + Region::ENTRY_COST;
        *self.fuel() = before - spent;
        self.tiering.regions[id.0].until_promotion.iter_mut().for_each(|left| *left -= spent);
        taken
    }
}
