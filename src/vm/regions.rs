//! The regions that have been made, with their machine code.

use std::sync::Arc;

use esojit_jit::{Backend, Code, Exit};

use super::bytecode::LabelId;
use super::compile_queue::{Job, RegionId};
use super::cost;
use super::trial::Trial;
use crate::options::Tier;
use crate::runtime::Arena;
use crate::system::Instant;

/// An exit of a region, and how often it has been taken.
#[derive(Clone, Copy)]
pub struct CountedExit {
    pub exit: Exit,
    /// The label that it names.
    pub at: LabelId,
    pub count: u64,
}

pub struct NativeRegion {
    /// The label that it was selected from.
    pub root: LabelId,
    pub entries: Vec<LabelId>,
    pub exits: Vec<CountedExit>,
    pub job: Arc<Job>,
    /// Absent while its first compile is under way.
    pub code: Option<(Backend, Code)>,
    pub trial: Option<Trial>,
    /// The tier that last ran it, other than on trial.
    pub kept: Option<Tier>,
    /// The fuel that its code may still spend before it goes to Cranelift.
    pub until_promotion: Option<i64>,
    /// How many regions it took the place of.
    pub replaced: usize,
}

impl NativeRegion {
    pub fn is_due(&self) -> bool {
        self.until_promotion.is_some_and(|left| left <= 0)
    }

    /// Runs its code from `entry` until that exits.
    ///
    /// # Safety
    ///
    /// It must have been proved for the machine of `arena` and its mixed lists, and on a ring for
    /// the size that it has now.
    #[inline]
    pub unsafe fn run(&mut self, entry: u32, arena: &mut Arena) -> CountedExit {
        let running = self
            .code
            .as_mut()
            .expect("only a region with code is patched in");
        let before = *arena.fuel();
        // Code that is nearly due for promotion gets only the fuel until then.
        let given = self.until_promotion.map_or(before, |left| left.min(before));
        *arena.fuel() = given;
        arena.set_entry(entry);
        let started = self.trial.is_some().then(Instant::now);
        // SAFETY: the arena keeps the invariants of the layout, and the caller vouches for the
        // proof.
        let taken = &mut self.exits[unsafe { running.1.run(arena.as_mut_ptr().cast()) }];
        taken.count += 1;
        let spent = given - *arena.fuel() + cost::REGION_ENTRY;
        *arena.fuel() = before - spent;
        self.until_promotion = self.until_promotion.map(|left| left - spent);
        if let Some((trial, started)) = self.trial.as_mut().zip(started) {
            trial.account(running, started.elapsed(), spent);
        }
        *taken
    }
}

#[derive(Default)]
pub struct Regions {
    /// By number; one that has been taken out leaves a gap.
    slots: Vec<Option<Box<NativeRegion>>>,
    /// The number of the first of those.
    first_id: u32,
}

impl Regions {
    /// The number of the region that is added next.
    pub const fn next_id(&self) -> RegionId {
        RegionId(self.first_id.wrapping_add(self.slots.len() as u32))
    }

    pub fn add(&mut self, region: NativeRegion) {
        self.slots.push(Some(Box::new(region)));
    }

    #[inline]
    fn slot(&mut self, id: RegionId) -> Option<&mut Option<Box<NativeRegion>>> {
        self.slots
            .get_mut(id.0.wrapping_sub(self.first_id) as usize)
    }

    /// A region, unless it has been taken out.
    #[inline]
    pub fn get(&mut self, id: RegionId) -> Option<&mut NativeRegion> {
        self.slot(id)?.as_deref_mut()
    }

    /// Whether `label` enters a region that has no code yet.
    pub fn is_awaited(&self, label: LabelId) -> bool {
        self.slots
            .iter()
            .flatten()
            .any(|region| region.code.is_none() && region.entries.contains(&label))
    }

    pub fn take(&mut self, id: RegionId) -> Option<NativeRegion> {
        self.slot(id)?.take().map(|region| *region)
    }

    /// Takes out the regions whose roots pass `test`.
    pub fn take_by_root(&mut self, test: impl Fn(LabelId) -> bool) -> Vec<NativeRegion> {
        let taken = self
            .slots
            .iter_mut()
            .filter_map(|slot| slot.take_if(|region| test(region.root)));
        taken.map(|region| *region).collect()
    }

    pub fn take_all(&mut self) -> Vec<NativeRegion> {
        self.first_id = self.next_id().0;
        self.slots
            .drain(..)
            .flatten()
            .map(|region| *region)
            .collect()
    }
}
