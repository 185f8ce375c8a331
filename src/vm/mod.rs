//! The virtual machine: it runs each label in the best tier that has code for it.

mod background;
pub mod bytecode;
mod careful;
mod instruments;
mod native;
mod recovery;
mod report;
mod selection;
mod tiering;
mod trial;

use std::borrow::Cow;
use std::rc::Rc;

use esojit_ir::check::{Checker, Proved};
use esojit_ir::code::{Block, End, FrontEnd, Label};
use esojit_ir::fragment::{Fragments, Stretch};
use esojit_ir::layout;
use esojit_ir::ssa::Function;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::{Runtime, Stop, Streams, system_can_spare};
use crate::source::Source;
use crate::stats::{Activity, Meter};
use crate::watch::Watch;
use crate::{Options, Stats};
use bytecode::{Bytecode, UnitId, Yield};
use careful::{Careful, Next};
pub use instruments::{Compiled, Event, Instruments, Recording, RegionRecord};
use recovery::Failures;
pub use report::REPORTED_VALUES;
use tiering::{RegionId, Tiering};

/// The work between two polls, in about one unit for each native instruction. A poll makes native
/// code leave its loop, so they are kept to some thousands a second.
const FUEL_SLICE: i64 = 1 << 22;
/// The same for [`Instruments::hurried`], which waits for the compile thread at one poll in so many.
const HURRIED_SLICE: i64 = 200;
const HURRIED_POLLS: u64 = 3;
/// When the fragments, blocks and bytecode that are kept hold more instructions than this, all are
/// dropped. That bounds the memory for code, however large the program.
const MAX_KEPT: usize = 6 << 20;
/// They are dropped sooner if the system could not spare this many bytes more for each, which is what
/// their tables may take to grow. It is asked whenever they have grown by an eighth and this many.
const SPARE_BYTES_PER_KEPT: usize = 64;
const KEPT_STEP: usize = 1 << 14;

/// What translating a block counts for on the watch.
const TICKS_PER_BLOCK: u32 = 32;

/// How a unit runs.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Mode {
    /// It has not yet.
    #[default]
    New,
    Careful,
    Interpreted,
    /// It is this entry of this region.
    Native(RegionId, u32),
}

/// What the engine knows of a unit.
#[derive(Default)]
struct Record {
    mode: Mode,
    /// The engine's epoch when its fragments were made, or 0 if it has not run.
    epoch: u32,
    /// How often its guards have failed.
    failures: u32,
    /// Its fragment for regions, while that is up to date.
    specialised: Option<Rc<Function>>,
    /// Its block, once that has been run carefully.
    block: Option<Rc<Block>>,
}

struct Engine<'a, 'i> {
    front_end: &'a dyn FrontEnd,
    options: &'a Options,
    instruments: &'a mut Instruments<'i>,
    runtime: Runtime<'a>,
    careful: Careful<'a>,
    fragments: Fragments<'a>,
    checker: Checker,
    bytecode: Bytecode,
    records: Vec<Record>,
    tiering: Tiering,
    meter: Meter,
    failures: Failures,
    /// Steps with each change to the fragments' assumptions.
    epoch: u32,
    fuel_slice: i64,
    polls: u64,
    /// All the fuel that has been handed out.
    fuel_given: i64,
    /// Each block that has underflowed, with the `enough` label of the test. Blocks may share a test.
    underflows: FxHashSet<(Label, Label)>,
    /// The steps of the blocks in `records`.
    kept_steps: usize,
    /// How much may be kept before the system is next asked.
    kept_allowance: usize,
    careful_counts: FxHashMap<Stretch, u64>,
}

/// Runs a program to its end.
pub fn run(
    front_end: &dyn FrontEnd,
    source: &Source,
    streams: Streams,
    options: &Options,
    instruments: &mut Instruments,
) -> (Stop, Stats) {
    let watch = Watch::new(options);
    let gives_up = || watch.tick_by(TICKS_PER_BLOCK).is_err();
    let mut fragments = Fragments::new(front_end);
    fragments.gives_up = &gives_up;
    fragments.assumptions.counters = instruments.recording.is_some().then(FxHashMap::default);
    // Taken apart, so that the streams are borrowed for no longer than the options.
    let Streams { input, output, log } = streams;
    let streams = Streams { input, output, log };
    let runtime = match Runtime::new(&fragments.machine, streams, options) {
        Ok(runtime) => runtime,
        Err(stop) => return (stop, Stats::default()),
    };
    let fuel_slice = if instruments.hurried { HURRIED_SLICE } else { FUEL_SLICE };
    let mut engine = Engine {
        front_end,
        options,
        tiering: Tiering::new(options, instruments),
        instruments,
        runtime,
        careful: Careful::new(source),
        checker: Checker::new(fragments.machine.clone()),
        fragments,
        bytecode: Bytecode::default(),
        records: Vec::new(),
        meter: Meter::new(options.measure_time),
        failures: Failures::default(),
        epoch: 1,
        fuel_slice,
        polls: 0,
        fuel_given: fuel_slice,
        underflows: FxHashSet::default(),
        kept_steps: 0,
        kept_allowance: KEPT_STEP,
        careful_counts: FxHashMap::default(),
    };
    *engine.fuel() = fuel_slice;
    let mut unit = engine.unit(front_end.entry());
    let stop = loop {
        match engine.step(unit) {
            Ok(next) => unit = next,
            Err(stop) => break stop,
        }
    };
    engine.finish(stop)
}

impl Engine<'_, '_> {
    fn unit(&mut self, label: Label) -> UnitId {
        self.bytecode.unit(label)
    }

    fn record(&mut self, unit: UnitId) -> &mut Record {
        if self.records.len() <= unit.index() {
            self.records.resize_with(unit.index() + 1, Record::default);
        }
        &mut self.records[unit.index()]
    }

    fn fuel(&mut self) -> &mut i64 {
        &mut self.runtime.arena[layout::FUEL as usize]
    }

    /// Runs `unit` and whatever follows it in the same tier, and returns the unit after that.
    fn step(&mut self, unit: UnitId) -> Result<UnitId, Stop> {
        if *self.fuel() < 0 {
            self.poll()?;
        }
        match self.record(unit).mode {
            Mode::New => {
                let unit = self.translate(unit);
                if (self.fragments.gives_up)() {
                    self.runtime.poll()?;
                }
                Ok(unit)
            }
            Mode::Careful => self.run_carefully(unit),
            Mode::Interpreted => self.interpret(unit),
            Mode::Native(region, entry) => self.run_native(unit, region, entry),
        }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Stop> {
        // Some slices must be long enough for the longest block.
        let slice = self.fuel_slice << if self.instruments.hurried { self.polls % 8 } else { 0 };
        self.fuel_given += slice - std::mem::replace(self.fuel(), slice);
        self.polls += 1;

        self.install_finished(self.instruments.hurried && self.polls.is_multiple_of(HURRIED_POLLS));
        self.runtime.poll()
    }

    /// Makes the bytecode of `unit`, or of its like after all code has been dropped.
    fn translate(&mut self, mut unit: UnitId) -> UnitId {
        let label = self.bytecode.label(unit);
        let kept = self.fragments.size() + self.bytecode.size() + self.kept_steps + self.records.len();
        if kept > self.kept_allowance {
            let allowance = kept + kept / 8 + KEPT_STEP;
            if kept <= MAX_KEPT && system_can_spare(SPARE_BYTES_PER_KEPT * allowance) {
                self.kept_allowance = allowance;
            } else {
                self.kept_allowance = KEPT_STEP;
                unit = self.drop_all_code(label);
            }
        }
        self.meter.switch(Activity::Translating);
        let is_plain = self.options.trace || self.instruments.careful_only;
        let fragment = if is_plain { None } else { self.fragments.fused(label) };
        let (epoch, record) = (self.epoch, self.record(unit));
        if record.epoch == 0 {
            record.epoch = epoch;
        }
        // Translating is far slower than running, and a long program does little else.
        *self.fuel() -= fragment.as_ref().map_or(0, |fragment| 256 * fragment.best().insts.len() as i64);
        let proved = fragment.as_ref().and_then(|fragment| self.prove(Cow::Borrowed(fragment.best()), label));
        let is_installed = proved
            .is_some_and(|proved| self.bytecode.install(unit, &proved, self.tiering.visits_until_hot()));
        if is_installed {
            self.record(unit).mode = Mode::Interpreted;
            self.meter.stats.interpreter.regions += 1;
        } else {
            self.bytecode.hand_over(unit);
            self.record(unit).mode = Mode::Careful;
        }
        unit
    }

    /// `function`, which starts at `label`, if the checker finds it safe. If not, that is counted.
    fn prove<'f>(&mut self, function: Cow<'f, Function>, label: Label) -> Option<Proved<'f>> {
        let verdict = self.checker.prove(function, self.front_end.ring_size(label));
        if let Err(unproved) = &verdict {
            assert!(!self.instruments.must_prove, "{unproved}");
        }
        let most_blocks = self.instruments.most_proved_blocks.unwrap_or(usize::MAX);
        let proved = verdict.ok().filter(|proved| proved.blocks.len() <= most_blocks);
        self.meter.stats.unproved += u64::from(proved.is_none());
        proved
    }

    /// Starts afresh, and returns the new unit for `label`.
    fn drop_all_code(&mut self, label: Label) -> UnitId {
        self.retire_regions();
        self.fragments.forget_all();
        (self.bytecode, self.records, self.kept_steps) = Default::default();
        self.unit(label)
    }

    fn interpret(&mut self, unit: UnitId) -> Result<UnitId, Stop> {
        self.meter.switch(Activity::Interpreting);
        self.meter.stats.interpreter.entries += 1;
        // SAFETY: the runtime keeps the arena's invariants, and `unit` is where the program has got to.
        match unsafe { self.bytecode.interpret(&mut self.runtime.arena, unit) } {
            Yield::Unit(next) => Ok(next),
            Yield::Hot(hot) => Ok(self.heat(hot)),
            Yield::Guard(failed, reason) => self.recover(failed, reason),
            Yield::Computed(site) => Ok(self.follow_computed(site)),
        }
    }

    fn follow_computed(&mut self, site: Label) -> UnitId {
        let target = Label(self.runtime.arena[layout::GOTO as usize] as u64);
        *self.fuel() -= 64;
        if self.tiering.visits_until_hot().is_some() || self.instruments.recording.is_some() {
            self.bytecode.note_target(site, target);
        }
        self.unit(target)
    }

    /// Runs the one block at `unit`'s label.
    fn run_carefully(&mut self, unit: UnitId) -> Result<UnitId, Stop> {
        self.meter.switch(Activity::Interpreting);
        let label = self.bytecode.label(unit);
        let block = match self.record(unit).block.clone() {
            Some(block) => block,
            None => {
                let Some(block) =
                    self.front_end.block_unless(label, self.options.trace, self.fragments.gives_up)
                else {
                    return self.runtime.poll().map(|()| unit);
                };
                let block = Rc::new(block);
                debug_assert_eq!(esojit_ir::code::verify(&block, &self.fragments.machine), Ok(()), "{block}");
                self.kept_steps += 1 + block.ops.len();
                self.record(unit).block.insert(block).clone()
            }
        };
        let next = self.careful.run(&block, &mut self.runtime);
        if self.instruments.recording.is_some() {
            let until = if let Ok(Next::Short(need)) = next { Some(need.enough) } else { None };
            *self.careful_counts.entry(Stretch { label, until }).or_default() += 1;
        }
        let next = match next? {
            Next::Label(next) => {
                if block.end.0 == End::Goto {
                    self.bytecode.note_target(label, next);
                }
                next
            }
            Next::Branch(labels, side) => {
                self.bytecode.count_branch(labels, side);
                labels[side]
            }
            Next::Short(need) => {
                self.learn_underflow(label, need);
                need.short
            }
        };
        Ok(self.unit(next))
    }

    /// Flushes the output. A failure to do so takes the place of any other end but its own kind.
    fn finish(mut self, stop: Stop) -> (Stop, Stats) {
        self.meter.switch(Activity::Writing);
        let stop = match stop {
            Stop::Output(_) => stop,
            _ => self.runtime.flush().err().unwrap_or(stop),
        };
        self.retire_regions();
        self.complete_recording();
        self.meter.stats.output_bytes = self.runtime.written();
        let stats = self.meter.finish(&self.fragments.tally);
        if self.instruments.leaks {
            std::mem::forget(self);
        }
        (stop, stats)
    }
}
