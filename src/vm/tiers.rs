//! The native tiers: tells the policy what happens, and carries out what it decides.
//!
//! A label's mode is [`Mode::Native`] only while that region is here and has code.

use std::borrow::Cow;
use std::sync::Arc;

use esojit_ir::code::Label;
use esojit_ir::optimiser;
use esojit_ir::ssa::Inst;
use esojit_jit::{Backend, Code, Exits};
use rustc_hash::FxHashSet;

use super::bytecode::LabelId;
use super::code_table::{CodeTable, Full, Mode};
use super::compile_queue::{CompileQueue, Finished, Job, RegionId, Settings};
use super::guest::statement_of;
use super::instruments::{Compiled, Instruments};
use super::journal::Entry;
use super::monitor::{Activity, Monitor};
use super::policy::{Change, Decision, Event, Extent, Policy};
use super::regions::{CountedExit, NativeRegion, Regions};
use super::trial::Trial;
use super::{cost, selection};
use crate::options::{Options, Tier};
use crate::runtime::{Runtime, system_can_spare};

/// About the most memory that the optimiser with the baseline, and Cranelift, take for an
/// instruction. The allocator cannot be refused gently, so neither starts unless the system has
/// that much.
const OPTIMISER_BYTES_PER_INST: usize = 1 << 10;
const CRANELIFT_BYTES_PER_INST: usize = 1 << 12;

/// A count of visits that takes very long to run out.
const NEVER_HOT: u32 = u32::MAX;

pub struct Tiers {
    policy: Policy,
    regions: Regions,
    queue: CompileQueue,
    /// The fuel between two polls, by which a trial measures its turns.
    fuel_slice: i64,
    /// Code that is no longer run, for [`Instruments::keeps_code`].
    kept: Option<Vec<Code>>,
}

impl Tiers {
    pub fn new(options: &Options, instruments: &Instruments, fuel_slice: i64) -> Self {
        let is_allowed = |backend: Backend| {
            let is_skipped = backend == Backend::Baseline && instruments.skip_baseline;
            backend.is_available() && Tier::of(backend) <= options.tier && !is_skipped
        };
        let settings = Settings {
            is_sync: options.sync_jit,
            listed: instruments.listed,
            denied: instruments.deny_code,
        };
        Self {
            policy: Policy::new(options.hot_threshold, is_allowed),
            regions: Regions::default(),
            queue: CompileQueue::new(settings),
            fuel_slice,
            kept: instruments.keeps_code.then(Vec::new),
        }
    }

    /// How many visits make a label hot, if there is a tier to go up to.
    #[inline]
    pub fn visits_until_hot(&self) -> Option<u32> {
        self.policy.visits_until_hot()
    }

    /// Runs a region from one of its entries.
    ///
    /// # Safety
    ///
    /// The program must have got to that entry's label.
    #[inline]
    pub unsafe fn run(
        &mut self,
        id: RegionId,
        entry: u32,
        runtime: &mut Runtime,
        code: &mut CodeTable,
        monitor: &mut Monitor,
    ) -> CountedExit {
        let region = self
            .regions
            .get(id)
            .expect("nothing leads into a dropped region");
        if let Some((backend, _)) = region.code {
            monitor.switch(Activity::Running(backend));
            monitor.stats.native_mut(backend).entries += 1;
            if region.trial.is_none() {
                region.kept = Some(Tier::of(backend));
            }
        }
        // SAFETY: the code table proved it for this machine, and no edge within a region resizes
        // the ring.
        let exit = unsafe { region.run(entry, &mut runtime.arena) };
        let is_due = region.is_due();
        if let Some(Trial {
            waiting: (loser, slower),
            ..
        }) = region.trial.take_if(|trial| trial.is_over())
        {
            monitor.stats.native_mut(loser).outrun += 1;
            let (number, tier) = (id.0, Tier::of(loser));
            code.journal.note(
                Entry::Drop,
                code.label(region.root),
                format_args!(
                    "region {number}, {tier}: the other tier's code was faster in a trial"
                ),
            );
            self.release(slower);
        }
        if is_due {
            self.tell(Event::Due, id, code, monitor);
        }
        exit
    }

    /// Deals with a label whose visits have run out.
    pub fn heat(
        &mut self,
        hot: LabelId,
        runtime: &mut Runtime,
        code: &mut CodeTable,
        monitor: &mut Monitor,
    ) -> Result<(), Full> {
        code.bytecode.count_again(
            hot,
            self.visits_until_hot()
                .map_or(NEVER_HOT, |visits| visits.max(1)),
        );
        let is_awaited = self.regions.is_awaited(hot);
        // Where there is no baseline, the first code must not wait for a poll.
        if is_awaited {
            self.install_finished(false, code, monitor);
        }
        match self.policy.decide(Event::Hot {
            is_awaited,
            times: code.count_heat(hot),
        }) {
            Decision::DropAll => return Err(Full),
            Decision::Select(extent) => self.make_region(hot, extent, runtime, code, monitor),
            Decision::Nothing => {}
            other => unreachable!("{other:?} needs a region"),
        }
        Ok(())
    }

    /// Deals with an exit from the region that was entered at `entry`.
    #[inline]
    pub fn left(
        &mut self,
        entry: LabelId,
        how: Event,
        runtime: &mut Runtime,
        code: &mut CodeTable,
        monitor: &mut Monitor,
    ) {
        match self.policy.decide(how) {
            Decision::Select(extent) => self.make_region(entry, extent, runtime, code, monitor),
            Decision::Nothing => {}
            other => unreachable!("{other:?} is no answer to an exit"),
        }
    }

    /// Takes over what the other thread has finished.
    pub fn install_finished(&mut self, wait: bool, code: &mut CodeTable, monitor: &mut Monitor) {
        while let Some(finished) = self.queue.take_finished(wait) {
            self.install(finished, code, monitor);
        }
    }

    /// Drops every region. The code table must then be cleared, or never used again.
    pub fn drop_all(&mut self, monitor: &mut Monitor) {
        self.regions
            .take_all()
            .into_iter()
            .for_each(|region| self.retire(region, monitor));
        self.policy.note(Change::AllDropped);
    }

    fn make_region(
        &mut self,
        root: LabelId,
        extent: Extent,
        runtime: &mut Runtime,
        code: &mut CodeTable,
        monitor: &mut Monitor,
    ) {
        monitor.switch(Activity::Optimising);
        let root_label = code.label(root);
        let fragments = selection::select(
            code,
            root_label,
            extent,
            self.visits_until_hot().unwrap_or(0),
        );
        let labels: FxHashSet<Label> = fragments
            .iter()
            .map(|fragment| fragment.entry().label)
            .collect();
        let size: usize = fragments.iter().map(|fragment| fragment.size()).sum();
        // Giving up can have cost it the root.
        if !labels.contains(&root_label) || !system_can_spare(size * OPTIMISER_BYTES_PER_INST) {
            return;
        }

        let tally = code.optimiser.tally();
        let linked = optimiser::link(&fragments, root_label, &code.bytecode, tally);
        let gives_up = || runtime.watch.check().is_err();
        let Some(region) = optimiser::optimise(linked, tally, &gives_up) else {
            return;
        };
        let Some(function) =
            code.prove(Cow::Owned(region.function), root_label, &mut monitor.stats)
        else {
            // Its fragments have passed, so they go on in the tier that has them.
            return code.bytecode.count_again(root, NEVER_HOT);
        };
        let size = function.size();
        code.charge(cost::COMPILED_INST * size as i64, &mut runtime.arena);

        let replaced = if extent == Extent::All {
            self.replace(&labels, code, monitor)
        } else {
            0
        };
        let id = self.regions.next_id();
        let exits = Exits::of(&function);
        let rounds = function.insts.iter().filter_map(|inst| match *inst {
            Inst::Poll(cost) => Some(cost),
            _ => None,
        });
        self.regions.add(NativeRegion {
            root,
            entries: region.entries.iter().map(|&label| code.id(label)).collect(),
            exits: exits
                .list()
                .iter()
                .map(|&exit| CountedExit {
                    exit,
                    at: code.id(exit.label()),
                    count: 0,
                })
                .collect(),
            code: None,
            trial: None,
            kept: None,
            until_promotion: self.policy.fuel_until_promotion(size, rounds.min()),
            job: Arc::new(Job {
                region: id,
                function,
                exits,
            }),
            replaced,
        });
        self.tell(Event::RegionMade { size }, id, code, monitor);
    }

    /// Drops the regions whose roots are among `labels`, and returns how many.
    fn replace(
        &mut self,
        labels: &FxHashSet<Label>,
        code: &mut CodeTable,
        monitor: &mut Monitor,
    ) -> usize {
        let replaced = self
            .regions
            .take_by_root(|root| labels.contains(&code.label(root)));
        let count = replaced.len();
        for region in replaced {
            let (number, merger) = (region.job.region.0, self.regions.next_id().0);
            code.journal.note(
                Entry::Drop,
                code.label(region.root),
                format_args!("region {number}: merged into region {merger}"),
            );
            for &entry in &region.entries {
                if matches!(code.mode(entry), Mode::Native(id, _) if id == region.job.region) {
                    code.hand_over(entry, Mode::Untranslated);
                }
            }
            self.retire(region, monitor);
        }
        count
    }

    /// Tells the policy of an event about a region, and does as it says.
    fn tell(&mut self, event: Event, id: RegionId, code: &mut CodeTable, monitor: &mut Monitor) {
        let decision = self.policy.decide(event);
        let Some(region) = self.regions.get(id) else {
            return;
        };
        if matches!(event, Event::Due) || decision == Decision::Compile(Backend::Cranelift) {
            region.until_promotion = None;
        }
        match decision {
            Decision::Compile(Backend::Cranelift)
                if !system_can_spare(region.job.function.size() * CRANELIFT_BYTES_PER_INST) =>
            {
                let failed = Event::CompileFailed {
                    backend: Backend::Cranelift,
                    has_code: region.code.is_some(),
                };
                self.tell(failed, id, code, monitor);
            }
            Decision::Compile(backend) => {
                monitor.switch(Activity::Compiling);
                if let Some(finished) = self.queue.submit(&region.job, backend) {
                    self.install(finished, code, monitor);
                }
            }
            Decision::DropRegion => {
                self.regions
                    .take(id)
                    .into_iter()
                    .for_each(|region| self.retire(region, monitor));
            }
            Decision::Nothing => {}
            other => unreachable!("{other:?} needs a label"),
        }
    }

    /// Patches the region's entries to lead into its new code.
    fn install(&mut self, finished: Finished, code: &mut CodeTable, monitor: &mut Monitor) {
        let Finished {
            region: id,
            backend,
            ..
        } = finished;
        monitor.compile_finished(&finished);
        let region = self.regions.get(id);
        let has_code = region.as_ref().is_some_and(|region| region.code.is_some());
        if let (Some(region), Ok(made)) = (&region, &finished.code) {
            let compiled = Compiled {
                region: id.0,
                replaced: region.replaced,
                root: statement_of(code.label(region.root)),
                tier: Tier::of(backend),
                is_promotion: has_code,
                function: &region.job.function,
                code: made,
            };
            monitor.installing(&compiled, &finished);
        }
        if let Some(region) = &region {
            log_compile(region, &finished, code);
        }
        let Ok(made) = finished.code else {
            return self.tell(
                Event::CompileFailed { backend, has_code },
                id,
                code,
                monitor,
            );
        };
        made.adopt();
        self.policy.note(Change::Compiled {
            bytes: made.addresses().len(),
        });
        let Some(region) = region else {
            return self.release(made);
        };
        match region.code.replace((backend, made)) {
            // Timing would make tier changes differ from run to run.
            Some((_, old)) if self.queue.is_sync() => self.release(old),
            Some(old) => region.trial = Some(Trial::against(old, self.fuel_slice)),
            None => {
                for (&entry, index) in region.entries.iter().zip(0..) {
                    code.hand_over(entry, Mode::Native(id, index));
                }
            }
        }
    }

    fn release(&mut self, code: Code) {
        self.policy.note(Change::CodeFreed {
            bytes: code.addresses().len(),
        });
        if let Some(kept) = &mut self.kept {
            kept.push(code);
        }
    }

    fn retire(&mut self, region: NativeRegion, monitor: &mut Monitor) {
        self.policy.note(Change::RegionDropped {
            size: region.job.function.size(),
        });
        monitor.retiring(&region);
        let waiting = region.trial.map(|trial| trial.waiting);
        region
            .code
            .into_iter()
            .chain(waiting)
            .for_each(|(_, code)| self.release(code));
    }
}

/// Comes before the code of `finished` takes over.
fn log_compile(region: &NativeRegion, finished: &Finished, code: &mut CodeTable) {
    let (root, number, tier) = (
        code.label(region.root),
        finished.region.0,
        Tier::of(finished.backend),
    );
    let why = match region.replaced {
        _ if region.code.is_some() => "it has run long",
        0 => "it is hot",
        _ => "the regions that it merges were left often",
    };
    let (size, millis) = (
        region.job.function.size(),
        1e3 * finished.time.as_secs_f64(),
    );
    match &finished.code {
        Ok(made) => {
            let bytes = made.addresses().len();
            code.journal.note(Entry::Compile, root, format_args!("region {number}, {tier}: {why}; {size} instructions to {bytes} bytes in {millis:.2} ms"));
        }
        Err(error) => code.journal.note(
            Entry::BackOff,
            root,
            format_args!("region {number}, {tier}: the compile failed: {}", error.0),
        ),
    }
}
