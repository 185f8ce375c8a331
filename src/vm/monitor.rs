//! Keeps the statistics of a run, and tells the [`Instruments`] what happens. It changes nothing.

use std::cell::Cell;
use std::time::Duration;

use esojit_ir::code::Label;
use esojit_ir::fragment::{Assumptions, Observations, Stretch};
use esojit_ir::passes::{Rewrite, Tally};
use esojit_jit::{Backend, Exit};

use super::compile_queue::Finished;
use super::guest::statement_of;
use super::instruments::{CompileRecord, Compiled, Instruments, RegionRecord};
use super::regions::NativeRegion;
use crate::runtime::Arena;
use crate::stats::Stats;
use crate::system::Instant;

/// What the running thread is doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Activity {
    Translating,
    Interpreting,
    Optimising,
    /// A job times itself, since it may run on either thread.
    Compiling,
    Running(Backend),
    Writing,
}

pub struct Monitor<'a, 'i> {
    pub stats: Stats,
    instruments: &'a mut Instruments<'i>,
    start: Instant,
    /// What is going on and since when, if time is measured.
    current: Option<(Activity, Instant)>,
    /// The time that the samples so far have accounted for.
    sampled: Duration,
}

impl<'a, 'i> Monitor<'a, 'i> {
    pub fn new(instruments: &'a mut Instruments<'i>, measures_time: bool) -> Self {
        let start = Instant::now();
        let stats = Stats {
            exits: Exit::names().map(|name| (name, 0)).collect(),
            ..Stats::default()
        };
        Self {
            stats,
            instruments,
            start,
            current: measures_time.then_some((Activity::Translating, start)),
            sampled: Duration::ZERO,
        }
    }

    pub const fn is_recording(&self) -> bool {
        self.instruments.recording.is_some()
    }

    #[inline]
    pub fn switch(&mut self, activity: Activity) {
        let Some((previous, since)) = self.current.filter(|current| current.0 != activity) else {
            return;
        };
        let now = Instant::now();
        self.current = Some((activity, now));
        let total = match previous {
            Activity::Translating => &mut self.stats.interpreter.compile_time,
            Activity::Interpreting => &mut self.stats.interpreter.run_time,
            Activity::Optimising => &mut self.stats.optimise_time,
            Activity::Compiling => return,
            Activity::Running(backend) => &mut self.stats.native_mut(backend).run_time,
            Activity::Writing => &mut self.stats.output_time,
        };
        *total += now - since;
    }

    pub const fn is_timing(&self) -> bool {
        self.instruments.timing.is_some()
    }

    /// Puts the time that the program has run since the last sample down to `label`.
    pub fn sample(&mut self, label: Label) {
        self.switch(Activity::Compiling);
        let stats = &self.stats;
        let all = stats.interpreter.run_time
            + stats.baseline.run_time
            + stats.cranelift.run_time
            + stats.output_time;
        let all = all.saturating_sub(self.instruments.waited.map_or(Duration::ZERO, Cell::get));
        if let Some(timing) = &mut self.instruments.timing {
            *timing.samples.entry(label).or_default() += all.saturating_sub(self.sampled);
            self.sampled = self.sampled.max(all);
        }
    }

    pub fn ran_carefully(&mut self, stretch: Stretch) {
        if let Some(recording) = &mut self.instruments.recording {
            *recording.counts.entry(stretch).or_default() += 1;
        }
    }

    pub fn compile_finished(&mut self, finished: &Finished) {
        let stats = self.stats.native_mut(finished.backend);
        stats.compile_time += finished.time;
        match &finished.code {
            Ok(code) => {
                stats.regions += 1;
                stats.code_bytes += code.addresses().len() as u64;
            }
            Err(_) => stats.failures += 1,
        }
    }

    /// The code of `finished` is taking over.
    pub fn installing(&mut self, compiled: &Compiled, finished: &Finished) {
        if let Some(observer) = &mut self.instruments.on_compile {
            observer(compiled);
        }
        if let Some(timing) = &mut self.instruments.timing {
            timing.compiles.push(CompileRecord {
                region: compiled.region,
                start: finished.started - self.start,
                time: finished.time,
                installed: self.start.elapsed(),
                tier: compiled.tier,
                root: compiled.root,
                size: compiled.function.size(),
            });
        }
    }

    /// Keeps the counts of a region that is being dropped.
    pub fn retiring(&mut self, region: &NativeRegion) {
        let taken = || {
            region
                .exits
                .iter()
                .filter(|it| it.count > 0)
                .map(|it| (it.exit, it.count))
        };
        for (exit, count) in taken() {
            let totals = self
                .stats
                .exits
                .iter_mut()
                .filter(|total| total.0 == exit.name());
            totals.for_each(|total| total.1 += count);
        }
        let Some((timing, tier)) = self.instruments.timing.as_mut().zip(region.kept) else {
            return;
        };
        let blocks = region.job.function.blocks.iter();
        timing.regions.push(RegionRecord {
            region: region.job.region.0,
            tier,
            labels: blocks.map(|block| statement_of(block.label)).collect(),
            exits: taken().collect(),
        });
    }

    /// Adds to the recording what fast code has counted in the arena, and what the interpreter has
    /// `seen`.
    pub fn complete_recording(
        &mut self,
        assumptions: &Assumptions,
        seen: &dyn Observations,
        arena: &Arena,
    ) {
        let Some(recording) = &mut self.instruments.recording else {
            return;
        };
        for (&stretch, &word) in assumptions.counters.iter().flatten() {
            let count = recording.counts.entry(stretch).or_default();
            *count = count.saturating_add(arena.counter(word));
        }
        recording.counts.retain(|_, count| *count > 0);
        let targets = recording
            .counts
            .keys()
            .map(|stretch| (stretch.label, seen.targets(stretch.label).to_vec()));
        recording.targets = targets.filter(|it| !it.1.is_empty()).collect();
    }

    pub fn finish(&mut self, tally: &Tally) -> Stats {
        self.switch(Activity::Compiling);
        self.stats.rewrites = Rewrite::ALL
            .iter()
            .map(|&rewrite| (rewrite.name(), tally.get(rewrite)))
            .collect();
        self.stats.total_time = self.start.elapsed();
        std::mem::take(&mut self.stats)
    }
}
