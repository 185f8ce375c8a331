//! When code goes up a tier, and when regions are compiled again.
//!
//! A unit that gets hot starts a small region, which stops where others can be entered. Going from
//! one region to another is cheap but not free. Once exits have cost a fair part of what a compile
//! would, the region that is left next is compiled again with all that it reaches, and replaces the
//! regions among that.

use std::borrow::Cow;
use std::sync::Arc;
use std::time::Instant;

use esojit_ir::code::Label;
use esojit_ir::ssa::{Function, Inst};
use esojit_jit::{Backend, Code, Exits};
use rustc_hash::FxHashSet;

use super::background::{Background, Finished, Job};
use super::bytecode::UnitId;
use super::instruments::{Compiled, Event};
use super::native::{Region, Way};
use super::selection::Scope;
use super::trial::Trial;
use super::{Engine, Instruments, Mode};
use crate::runtime::system_can_spare;
use crate::stats::Activity;
use crate::{Options, Tier};

/// Visits of a unit before its region is compiled. The baseline compile of a fragment costs about
/// as much as this many runs of its bytecode.
const DEFAULT_VISITS: u32 = 1000;
/// Baseline code goes to Cranelift after this much fuel for each of its instructions, which takes
/// about as long as that compile.
const PROMOTION_FUEL_PER_INST: i64 = 1 << 16;
/// How many exits pay for compiling one instruction again. More would cost as much, but waiting for
/// them compiles small regions that the merger then replaces.
const EXITS_PER_INST: u64 = 24;
/// Beyond this many regions, or bytes of their code, all are dropped and the hot ones come back.
const MAX_REGIONS: usize = 4096;
const MAX_CODE_BYTES: usize = 32 << 20;
/// About the most memory that the optimiser with the baseline, and Cranelift, take for an instruction.
/// The allocator cannot be refused gently, so neither starts unless the system has that much.
const OPTIMISER_BYTES_PER_INST: usize = 1 << 10;
const CRANELIFT_BYTES_PER_INST: usize = 1 << 12;
/// A back end that has failed this often, as where executable memory is denied, is not tried again.
const MAX_FAILURES: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionId(pub u32);

pub struct Tiering {
    /// By number; a replaced one leaves a gap.
    regions: Vec<Option<Box<Region>>>,
    /// The number of the first of those.
    first_id: u32,
    threshold: Option<u32>,
    /// How many more times each back end may fail.
    lives: [u8; 2],
    code_bytes: usize,
    /// The instructions in all regions.
    size: usize,
    /// The cost of exits since the last merger.
    strain: u64,
    mergers: u32,
    /// See [`Instruments::keeps_code`].
    kept: Vec<Code>,
    background: Option<Background>,
}

impl Tiering {
    pub fn new(options: &Options, instruments: &Instruments) -> Self {
        let baseline =
            options.tier >= Tier::Baseline && Backend::Baseline.is_available() && !instruments.skip_baseline;
        Self {
            regions: Vec::new(),
            first_id: 0,
            threshold: options.hot_threshold,
            lives: [baseline, options.tier >= Tier::Cranelift].map(|on| if on { MAX_FAILURES } else { 0 }),
            code_bytes: 0,
            size: 0,
            strain: 0,
            mergers: 0,
            kept: Vec::new(),
            background: None,
        }
    }

    const fn has(&self, backend: Backend) -> bool {
        self.lives[backend as usize] > 0
    }

    fn slot(&mut self, id: RegionId) -> Option<&mut Option<Box<Region>>> {
        self.regions.get_mut(id.0.wrapping_sub(self.first_id) as usize)
    }

    /// A region, unless it has been replaced.
    #[inline]
    pub fn region(&mut self, id: RegionId) -> Option<&mut Region> {
        self.slot(id)?.as_deref_mut()
    }

    /// How many visits make a unit hot, if there is a tier to go up to.
    #[inline]
    pub fn visits_until_hot(&self) -> Option<u32> {
        (self.lives != [0; 2]).then(|| self.threshold.unwrap_or(DEFAULT_VISITS))
    }

    /// The fuel that baseline code of `function` spends before it goes up.
    fn fuel_until_promotion(&self, function: &Function) -> Option<i64> {
        let polls = function
            .insts
            .iter()
            .filter_map(|inst| if let Inst::Poll(cost) = *inst { Some(cost) } else { None });
        self.has(Backend::Cranelift).then(|| match self.threshold {
            Some(visits) => i64::from(visits) * polls.min().map_or(Region::ENTRY_COST, i64::from),
            None => PROMOTION_FUEL_PER_INST * (function.size() as i64 + 128),
        })
    }

    /// Adds the cost of exits that another compile could avoid, and returns whether that is now due.
    /// It may take in all regions. The wait grows with each, in case they do not help.
    #[inline]
    pub fn add_strain(&mut self, exits: u64) -> bool {
        self.strain += exits;
        let usual = EXITS_PER_INST * (self.size.min(Scope::All.max_size()) as u64 + 64);
        let patience = self.threshold.map_or(usual, |visits| usual.min(8 * u64::from(visits) + 1));
        self.strain > patience << (self.mergers / 4).min(32)
    }
}

impl Engine<'_, '_> {
    /// Deals with a unit whose visits have run out, and returns the unit to go on with.
    pub(super) fn heat(&mut self, unit: UnitId) -> UnitId {
        self.bytecode
            .count_again(unit, self.tiering.visits_until_hot().map_or(u32::MAX, |visits| visits.max(1)));
        if self.tiering.regions.len() >= MAX_REGIONS || self.tiering.code_bytes > MAX_CODE_BYTES {
            return self.drop_all_code(self.bytecode.label(unit));
        }
        let is_awaited = |region: &Region| region.code.is_none() && region.entries.contains(&unit);
        if self.tiering.visits_until_hot().is_some()
            && !self.tiering.regions.iter().flatten().any(|it| is_awaited(it))
        {
            self.compile(unit, Scope::Unserved);
        }
        unit
    }

    /// Compiles all that `root` reaches, in place of the regions that hold it now.
    pub(super) fn merge(&mut self, root: UnitId) {
        (self.tiering.strain, self.tiering.mergers) = (0, self.tiering.mergers + 1);
        if self.tiering.visits_until_hot().is_some() {
            self.compile(root, Scope::All);
        }
    }

    fn compile(&mut self, root: UnitId, scope: Scope) {
        self.meter.switch(Activity::Optimising);
        let root_label = self.bytecode.label(root);
        let fragments = self.select(root_label, scope);
        let size: usize = fragments.iter().map(|fragment| fragment.size()).sum();
        // Giving up can have cost it the root.
        let has_root = fragments.iter().any(|fragment| fragment.entry().label == root_label);
        if !has_root || !system_can_spare(size * OPTIMISER_BYTES_PER_INST) {
            return;
        }
        let tally = &mut self.fragments.tally;
        let linked = esojit_ir::region::Region::link(&fragments, root_label, &self.bytecode, tally);
        let Some(linked) = linked.optimised(tally, &|| self.runtime.watch.check().is_err()) else { return };
        let Some(function) = self.prove(Cow::Owned(linked.function), root_label) else {
            // Its fragments have passed, so they go on in the tier that has them.
            return self.bytecode.count_again(root, u32::MAX);
        };
        let exits = Exits::of(&function);
        let entries: Vec<_> = linked.entries.iter().map(|&label| self.unit(label)).collect();
        let labels: Vec<_> = fragments.iter().map(|fragment| fragment.entry().label).collect();
        let replaced = if scope == Scope::All { self.replace_regions(&labels) } else { 0 };
        *self.fuel() -= 4096 * function.size() as i64;
        self.tiering.size += function.size();
        let id = RegionId(self.tiering.first_id + self.tiering.regions.len() as u32);
        let region = Region {
            root,
            entries,
            ways: exits.list().iter().map(|&exit| Way::new(exit, &mut self.bytecode)).collect(),
            code: None,
            trial: None,
            reached: None,
            until_promotion: self.tiering.fuel_until_promotion(&function),
            job: Job { region: id, input: Arc::new((function, exits)), listed: self.instruments.listed },
            replaced,
        };
        let job = region.job.clone();
        self.tiering.regions.push(Some(Box::new(region)));
        if self.tiering.has(Backend::Baseline) {
            self.meter.switch(Activity::Compiling);
            self.install(job.run(Backend::Baseline, self.instruments.deny_code));
        }
        if self.tiering.region(id).is_some_and(|region| region.code.is_none()) {
            self.promote(id);
        }
    }

    /// Retires the regions whose roots are among `labels`, and returns how many.
    fn replace_regions(&mut self, labels: &[Label]) -> usize {
        let labels: FxHashSet<_> = labels.iter().collect();
        let is_covered = |region: &mut Box<Region>| labels.contains(&self.bytecode.label(region.root));
        let replaced: Vec<_> =
            self.tiering.regions.iter_mut().filter_map(|slot| slot.take_if(is_covered)).collect();
        let count = replaced.len();
        for region in replaced {
            for &entry in &region.entries {
                if matches!(self.record(entry).mode, Mode::Native(id, _) if id == region.job.region) {
                    self.record(entry).mode = Mode::New;
                }
            }
            self.retire(*region);
        }
        count
    }

    /// Has Cranelift compile a region.
    pub(super) fn promote(&mut self, id: RegionId) {
        let Some(region) = self.tiering.region(id) else { return };
        region.until_promotion = None;
        let (job, denied) = (region.job.clone(), self.instruments.deny_code);
        if !self.tiering.has(Backend::Cranelift)
            || !system_can_spare(job.input.0.size() * CRANELIFT_BYTES_PER_INST)
        {
            return;
        }
        self.meter.switch(Activity::Compiling);
        if !self.options.sync_jit && self.tiering.background.is_none() {
            self.tiering.background = Background::start(denied);
        }
        match &mut self.tiering.background {
            Some(background) => background.submit(&job),
            None => self.install(job.run(Backend::Cranelift, denied)),
        }
    }

    /// Takes over what the background thread has finished.
    pub(super) fn install_finished(&mut self, wait: bool) {
        while let Some(finished) = self.tiering.background.as_mut().and_then(|it| it.take_finished(wait)) {
            self.install(finished);
        }
    }

    /// Patches the region's entries to lead into its new code.
    fn install(&mut self, Finished { region: id, backend, started, time, code }: Finished) {
        let stats = self.meter.stats.native_mut(backend);
        stats.compile_time += time;
        let Ok(code) = code else {
            stats.failures += 1;
            self.tiering.lives[backend as usize] = self.tiering.lives[backend as usize].saturating_sub(1);
            // Without code, its units are free to try again while a back end is left.
            let is_stranded =
                |region: &mut Box<Region>| region.code.is_none() && backend == Backend::Cranelift;
            if let Some(region) = self.tiering.slot(id).and_then(|slot| slot.take_if(is_stranded)) {
                self.retire(*region);
            }
            return;
        };
        let bytes = code.addresses().len();
        (stats.regions, stats.code_bytes) = (stats.regions + 1, stats.code_bytes + bytes as u64);
        self.tiering.code_bytes += bytes;
        let Some(region) = self.tiering.region(id) else { return self.release(code) };
        let (root, tier, function) =
            (self.bytecode.label(region.root), Tier::of(backend), &region.job.input.0);
        if let Some(observer) = &mut self.instruments.on_compile {
            let (replaced, is_promotion) = (region.replaced, region.code.is_some());
            observer(&Compiled { region: id.0, replaced, root, tier, is_promotion, function, code: &code });
        }
        if let Some(recording) = &mut self.instruments.recording {
            let (start, installed) =
                (self.meter.since_start(started), self.meter.since_start(Instant::now()));
            recording.events.push(Event { start, time, installed, tier, root, size: function.size() });
        }
        region.reached = Some(tier);
        match region.code.replace((backend, code)) {
            // Timing would make tier changes differ from run to run.
            Some((_, old)) if self.options.sync_jit => self.release(old),
            Some(old) => region.trial = Some(Trial::against(old, self.fuel_slice)),
            None => {
                for (entry, index) in region.entries.clone().into_iter().zip(0..) {
                    self.record(entry).mode = Mode::Native(id, index);
                    self.bytecode.hand_over(entry);
                }
            }
        }
    }

    pub(super) fn release(&mut self, code: Code) {
        self.tiering.code_bytes -= code.addresses().len();
        self.tiering.kept.extend(self.instruments.keeps_code.then_some(code));
    }

    /// Drops a region, and keeps its counts.
    fn retire(&mut self, region: Region) {
        self.tiering.size -= region.job.input.0.size();
        region.ways.iter().for_each(|way| self.meter.count_exits(way.exit, way.count));
        if let Some(recording) = &mut self.instruments.recording {
            recording.regions.extend(region.record());
        }
        region
            .code
            .into_iter()
            .chain(region.trial.map(|trial| trial.waiting))
            .for_each(|code| self.release(code.1));
    }

    /// Drops every region. Nothing may then lead into one.
    pub(super) fn retire_regions(&mut self) {
        self.tiering.first_id = self.tiering.first_id.wrapping_add(self.tiering.regions.len() as u32);
        std::mem::take(&mut self.tiering.regions)
            .into_iter()
            .flatten()
            .for_each(|region| self.retire(*region));
    }
}
