//! When code goes up a tier, and when a region is compiled again.

use std::sync::Arc;
use std::time::Instant;

use esojit_ir::code::Label;
use esojit_ir::region;
use esojit_ir::ssa::{Function, Inst};
use esojit_jit::{Backend, Exits};

use super::background::{Background, Finished, Job};
use super::bytecode::UnitId;
use super::instruments::{Compiled, Event};
use super::native::{Region, Way};
use super::selection::Selection;
use super::{Engine, Instruments, Mode};
use crate::stats::Activity;
use crate::{Options, Tier};

/// Visits of a unit before its region is compiled. The baseline compile of a fragment costs about
/// as much as a few hundred runs of its bytecode.
const DEFAULT_VISITS: u32 = 400;
/// Baseline code goes to Cranelift after this much fuel for each of its instructions, which is
/// about what that compile costs.
const PROMOTION_FUEL_PER_INST: i64 = 1 << 17;
/// A region is compiled at most this many times to take in more code, and twice that in all.
const MAX_GROWTHS: u8 = 6;
/// Beyond this many regions, or bytes of their code, all are dropped and the hot ones come back.
const MAX_REGIONS: usize = 4096;
const MAX_CODE_BYTES: usize = 32 << 20;
/// A back end that has failed this often, as where executable memory is denied, is not tried again.
const MAX_FAILURES: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionId(pub usize);

pub struct Tiering {
    pub regions: Vec<Region>,
    /// The region that was left last, if only the interpreter has run since.
    pub last_left: Option<RegionId>,
    threshold: Option<u32>,
    /// How many more times each back end may fail.
    lives: [u8; 2],
    /// Tells a finished compile from one whose region has been replaced.
    next_serial: u64,
    code_bytes: usize,
    background: Option<Background>,
}

impl Tiering {
    pub fn new(options: &Options, instruments: &Instruments) -> Self {
        let baseline =
            options.tier >= Tier::Baseline && Backend::Baseline.is_available() && !instruments.skip_baseline;
        Self {
            regions: Vec::new(),
            last_left: None,
            threshold: options.hot_threshold,
            lives: [baseline, options.tier >= Tier::Cranelift].map(|on| if on { MAX_FAILURES } else { 0 }),
            next_serial: 0,
            code_bytes: 0,
            background: None,
        }
    }

    const fn has(&self, backend: Backend) -> bool {
        self.lives[backend as usize] > 0
    }

    /// How many visits make a unit hot, if there is a tier to go up to.
    #[inline]
    pub fn visits_until_hot(&self) -> Option<u32> {
        (self.lives != [0; 2]).then(|| self.threshold.unwrap_or(DEFAULT_VISITS))
    }

    /// The fuel that baseline code of `function` spends before it goes up.
    fn fuel_until_promotion(&self, function: &Function) -> Option<i64> {
        let first_poll = function
            .insts
            .iter()
            .find_map(|inst| if let Inst::Poll(cost) = *inst { Some(cost) } else { None });
        self.has(Backend::Cranelift).then(|| match self.threshold {
            Some(visits) => i64::from(visits) * i64::from(first_poll.unwrap_or(0)).max(Region::ENTRY_COST),
            None => PROMOTION_FUEL_PER_INST * (function.size() as i64 + 64),
        })
    }
}

impl Engine<'_, '_> {
    /// Deals with a unit whose visits have run out, and returns the unit to go on with.
    pub(super) fn heat(&mut self, unit: UnitId) -> UnitId {
        let Some(visits) = self.tiering.visits_until_hot() else {
            self.bytecode.count_again(unit, u32::MAX);
            return unit;
        };
        let label = self.bytecode.label(unit);
        if self.tiering.regions.len() >= MAX_REGIONS || self.tiering.code_bytes > MAX_CODE_BYTES {
            return self.drop_all_code(label);
        }
        self.meter.switch(Activity::Optimising);
        self.bytecode.count_again(unit, visits.max(1));
        let is_waiting = self.tiering.regions.iter().any(|region| region.root == unit);
        if !is_waiting && !self.tiering.last_left.is_some_and(|region| self.grow(region, label)) {
            let selection = self.select(label);
            self.compile(RegionId(self.tiering.regions.len()), unit, selection);
        }
        unit
    }

    /// Compiles a region again if `label`, which it leaves to, can become part of its loop.
    pub(super) fn grow(&mut self, id: RegionId, label: Label) -> bool {
        let region = &self.tiering.regions[id.0];
        let (root, version) = (region.root, region.version);
        if version >= MAX_GROWTHS || region.is_full || region.labels.contains(&label) {
            return false;
        }
        self.meter.switch(Activity::Optimising);
        let selection = self.select(self.bytecode.label(root));
        let joins = selection.cycle.contains(&label);
        self.tiering.regions[id.0].is_full = selection.is_full;
        if joins {
            self.compile(id, root, selection);
        }
        joins
    }

    /// Compiles a region again, since what it assumed has changed.
    pub(super) fn refresh(&mut self, id: RegionId) {
        let (root, version) = (self.tiering.regions[id.0].root, self.tiering.regions[id.0].version);
        if version < 2 * MAX_GROWTHS {
            self.meter.switch(Activity::Optimising);
            let selection = self.select(self.bytecode.label(root));
            self.compile(id, root, selection);
        }
    }

    /// Makes region `id`, which is new or replaces one, and patches its root to enter it.
    fn compile(&mut self, id: RegionId, root: UnitId, selection: Selection) {
        if selection.fragments.is_empty() {
            return;
        }
        let function = region::build(&selection.fragments, &mut self.fragments.tally);
        let labels: Vec<_> = selection.fragments.iter().map(|fragment| fragment.entry().label).collect();
        self.count_copies(&labels, 1);
        let exits = Exits::of(&function);
        let ways = exits.list().iter().map(|&exit| Way::new(exit, &mut self.bytecode)).collect();
        self.tiering.next_serial += 1;
        *self.fuel() -= 4096 * function.size() as i64;
        let region = Region {
            root,
            labels,
            ways,
            code: None,
            until_promotion: self.tiering.fuel_until_promotion(&function),
            job: Job {
                serial: self.tiering.next_serial,
                input: Arc::new((function, exits)),
                listed: self.instruments.listed,
            },
            epoch: self.epoch,
            version: self.tiering.regions.get(id.0).map_or(0, |old| old.version + 1),
            is_full: selection.is_full,
        };
        let job = region.job.clone();
        if let Some(old) = self.tiering.regions.get_mut(id.0) {
            let old = std::mem::replace(old, region);
            self.count_copies(&old.labels, -1);
            self.retire(&old);
            self.record(root).mode = Mode::New;
        } else {
            self.tiering.regions.push(region);
        }
        if self.tiering.has(Backend::Baseline) {
            self.meter.switch(Activity::Compiling);
            self.install(job.run(Backend::Baseline, self.instruments.deny_code));
        }
        if self.tiering.regions[id.0].code.is_none() {
            self.promote(id);
        }
    }

    fn count_copies(&mut self, labels: &[Label], by: i8) {
        for &label in labels {
            let unit = self.unit(label);
            let copies = &mut self.record(unit).copies;
            *copies = copies.saturating_add_signed(by);
        }
    }

    /// Has Cranelift compile a region.
    pub(super) fn promote(&mut self, id: RegionId) {
        let region = &mut self.tiering.regions[id.0];
        region.until_promotion = None;
        let (job, denied) = (region.job.clone(), self.instruments.deny_code);
        if !self.tiering.has(Backend::Cranelift) {
            return;
        }
        self.meter.switch(Activity::Compiling);
        if !self.options.sync_jit && self.tiering.background.is_none() {
            self.tiering.background = Background::start(denied);
        }
        match &self.tiering.background {
            Some(background) => background.submit(job),
            None => self.install(job.run(Backend::Cranelift, denied)),
        }
    }

    /// Takes over what the background thread has finished.
    pub(super) fn install_finished(&mut self) {
        while let Some(finished) = self.tiering.background.as_ref().and_then(Background::take_finished) {
            self.install(finished);
        }
    }

    fn install(&mut self, Finished { serial, backend, started, time, code }: Finished) {
        let stats = self.meter.stats.native_mut(backend);
        stats.compile_time += time;
        let Ok(code) = code else {
            stats.failures += 1;
            self.tiering.lives[backend as usize] = self.tiering.lives[backend as usize].saturating_sub(1);
            return;
        };
        stats.regions += 1;
        stats.code_bytes += code.addresses().len() as u64;
        let Some(index) = self.tiering.regions.iter().position(|region| region.job.serial == serial) else {
            return;
        };
        let region = &mut self.tiering.regions[index];
        let (root, function) = (region.root, &region.job.input.0);
        let (label, tier) = (self.bytecode.label(root), Tier::of(backend));
        if let Some(observer) = &mut self.instruments.on_compile {
            observer(&Compiled {
                region: index,
                version: region.version,
                root: label,
                tier,
                is_promotion: region.code.is_some(),
                function,
                code: &code,
            });
        }
        if let Some(recording) = &mut self.instruments.recording {
            let (start, installed) =
                (self.meter.since_start(started), self.meter.since_start(Instant::now()));
            recording.events.push(Event { start, time, installed, tier, root: label, size: function.size() });
        }
        self.tiering.code_bytes += code.addresses().len();
        self.tiering.code_bytes -=
            region.code.replace((backend, code)).map_or(0, |old| old.1.addresses().len());
        self.record(root).mode = Mode::Native(RegionId(index));
        self.bytecode.hand_over(root);
    }

    /// Accounts for a region that is being dropped.
    fn retire(&mut self, region: &Region) {
        self.tiering.code_bytes -= region.code.as_ref().map_or(0, |code| code.1.addresses().len());
        region.ways.iter().for_each(|way| self.meter.count_exits(way.exit, way.count));
        if let Some(recording) = &mut self.instruments.recording {
            recording.regions.extend(region.record());
        }
    }

    /// Drops every region. Nothing may then lead into one.
    pub(super) fn retire_regions(&mut self) {
        self.tiering.last_left = None;
        std::mem::take(&mut self.tiering.regions).iter().for_each(|region| self.retire(region));
    }
}
