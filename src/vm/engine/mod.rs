//! The loop that passes control from tier to tier.
//!
//! Between two steps the arena is the whole state of the program, and a label says where it is. The
//! engine keeps no rules of its own: it asks the code table how that label runs, and tells the
//! other parts what came of it.

mod racing;
mod recovering;
mod unfolding;
mod watching;

use esojit_ir::code::{BlockEnd, FrontEnd, Label, Machine, Need};
use esojit_ir::fragment::{Counting, Stretch, Window};
use esojit_ir::layout::PairId;
use esojit_ir::passes::Rewrite;
use esojit_jit::Exit;

use super::bytecode::{LabelId, Yield};
use super::careful::{Careful, Next};
use super::code_table::{CodeTable, Full, Invalidated, Kept, Mode};
use super::compile_queue::RegionId;
use super::cost;
use super::fuel::FuelPump;
use super::guest::{Schedule, Unfolding};
use super::instruments::Instruments;
use super::journal::Entry;
use super::learning::Learning;
use super::monitor::{Activity, Monitor};
use super::pairing::Change;
use super::policy::Event;
use super::recovery::Recovery;
use super::sketch::Pause;
use super::tiers::Tiers;
use crate::options::Options;
use crate::runtime::{Runtime, Stop, Streams};
use crate::source::Source;
use crate::stats::Stats;
use crate::watch::Watch;
pub use racing::{Halt, Racer};
use unfolding::TRESPASS;

const TABLE_IS_FULL: &str = "bytecode has reached its budget";

struct Engine<'a, 'i, 's> {
    runtime: Runtime<'s>,
    source: &'a Source,
    careful: Careful<'a>,
    code: CodeTable<'a>,
    tiers: Tiers,
    recovery: Recovery,
    learning: Learning,
    unfolding: &'a Unfolding<'a>,
    /// Absent if the program is never unfolded.
    surveys: Option<Schedule>,
    /// The window as it was before the present unfolding.
    plain_window: Window,
    fuel: FuelPump,
    monitor: Monitor<'a, 'i>,
    /// Where the careful evaluator last started. If a probe traps, it is in that block.
    careful_label: Label,
}

/// What came of running one block carefully.
struct Ran {
    next: LabelId,
    has_branched: bool,
    /// The block and its test, if a list was too short.
    underflow: Option<(Label, Need)>,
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
    let gives_up = || watch.check().is_err();
    let unfolding = Unfolding::new(front_end, &gives_up);
    // Taken apart, so that the streams are borrowed for no longer than the rest.
    let Streams { input, output, log } = streams;
    let streams = Streams { input, output, log };
    let make = |machine: &Machine| Runtime::new(machine, streams, options, watch.clone());
    let mut engine = match Engine::new(&unfolding, source, make, options, instruments) {
        Ok(engine) => engine,
        Err(stop) => return (stop, Stats::default()),
    };
    let mut at = engine.code.id(front_end.entry());
    let stop = loop {
        match engine.step(at) {
            Ok(next) => at = next,
            Err(stop) => break stop,
        }
    };
    let ending = engine.finish(stop);
    if options.leak {
        std::mem::forget(engine);
    }
    ending
}

/// Each method that takes the label that the program is `at` returns the one that it gets to.
impl<'a, 'i, 's> Engine<'a, 'i, 's> {
    fn new(
        unfolding: &'a Unfolding<'a>,
        source: &'a Source,
        make_runtime: impl FnOnce(&Machine) -> Result<Runtime<'s>, Stop>,
        options: &Options,
        instruments: &'a mut Instruments<'i>,
    ) -> Result<Self, Stop> {
        let (front_end, gives_up) = unfolding.program();
        let is_array = matches!(front_end.machine(), Machine::Array { .. });
        // A trace and a profile are of the plain statements.
        let may_unfold = is_array
            && !(options.trace || instruments.careful_only || instruments.recording.is_some());
        let code = CodeTable::new(
            if may_unfold { unfolding } else { front_end },
            gives_up,
            source.text().len(),
            options,
            instruments,
        );
        let mut runtime = make_runtime(code.optimiser.machine())?;
        let fuel = FuelPump::new(
            instruments.hurried || (may_unfold && instruments.surveys_early),
            instruments.timing.is_some(),
            &mut runtime.arena,
        );
        Ok(Self {
            runtime,
            source,
            careful: Careful::new(source),
            code,
            tiers: Tiers::new(options, instruments, fuel.slice()),
            recovery: Recovery::new(),
            learning: Learning::new(instruments.hurried),
            unfolding,
            surveys: may_unfold.then(|| Schedule::new(instruments.surveys_early)),
            plain_window: Window::default(),
            fuel,
            monitor: Monitor::new(instruments, options.measure_time),
            careful_label: front_end.entry(),
        })
    }

    /// Runs a label, and whatever follows it in the same tier.
    fn step(&mut self, mut at: LabelId) -> Result<LabelId, Stop> {
        if !self.code.journal.is_empty() {
            self.write_journal()?;
        }
        if *self.runtime.arena.fuel() < 0 && !self.sample(at) {
            at = self.poll(at)?;
        }
        // Anything that the runtime does may have mixed a list, unmixed one, or parted a pair.
        if let Err(Invalidated) = self.code.set_mixed(self.runtime.arena.mixed()) {
            at = self.drop_all_code(
                at,
                "a storage has changed how it keeps integers past a word",
            );
        }
        if let Err(Invalidated) = self.code.set_pairs(self.runtime.arena.pairs()) {
            at = self.drop_code(
                at,
                Kept::Lowered,
                "two stacks have been joined as a tape, or parted",
            );
        }
        if self.code.assumptions().is_unfolded {
            at = self.mark_frozen(at);
        }
        match self.code.mode(at) {
            Mode::Untranslated if self.code.arrive(at) => self.translate(at),
            Mode::Untranslated => self.run_sketches(at),
            Mode::Careful if !self.is_allowed(at) => Ok(self.fold(at, TRESPASS)),
            Mode::Careful => Ok(self.run_carefully(at)?.next),
            Mode::Interpreted => self.interpret(at),
            Mode::Native(region, entry) => self.run_native(at, region, entry),
        }
    }

    #[cold]
    fn poll(&mut self, at: LabelId) -> Result<LabelId, Stop> {
        self.fuel.refill(&mut self.runtime.arena);
        self.tiers.install_finished(
            self.fuel.waits_for_compiles(),
            &mut self.code,
            &mut self.monitor,
        );
        self.runtime.poll()?;
        self.review_pairs();
        let spent = self.fuel.spent(&mut self.runtime.arena);
        if let Some(changed) = self.review_unfolding(at) {
            return Ok(changed);
        }
        if let Err(Invalidated) = self.recovery.review(&mut self.code, spent) {
            return Ok(self.drop_code(at, Kept::Lowered, "code that backed off gets another try"));
        }
        if !self.learning.is_expired(spent, self.code.size()) {
            return Ok(at);
        }
        self.learning.forget();
        self.code.forget_experience();
        self.runtime.unmix_lists();

        Ok(self.drop_all_code(at, "integers may fit words again"))
    }

    /// Joins or parts two stacks, if it is time to. The next step then drops all code.
    fn review_pairs(&mut self) -> Option<()> {
        // Such code shares the arena with other code, which would have to be made again.
        if self.code.assumptions().counting == Counting::Fine {
            return None;
        }
        let Runtime {
            arena, pair_costs, ..
        } = &mut self.runtime;
        let (costs, spent) = (std::mem::take(pair_costs), self.fuel.spent(arena));
        match self
            .code
            .pairing
            .decide(arena.pairs(), costs, spent, self.code.worth())?
        {
            Change::Join(lists) => _ = self.runtime.join(lists)?,
            Change::Part(pair) => arena.part(pair),
        }
        Some(())
    }

    fn translate(&mut self, mut at: LabelId) -> Result<LabelId, Stop> {
        if let Err(Full) = self.code.reserve() {
            at = self.drop_all_code(at, TABLE_IS_FULL);
        }
        self.monitor.switch(Activity::Translating);
        self.code.optimiser.seating.seen =
            std::array::from_fn(|pair| self.runtime.arena.gap(PairId(pair as u8)));
        let spent = self
            .code
            .translate(at, self.tiers.visits_until_hot(), &mut self.monitor.stats);
        self.code.charge(spent, &mut self.runtime.arena);
        if self.code.gives_up() {
            self.runtime.poll()?;
        }
        Ok(at)
    }

    /// The number of `label`, which takes room if it is new.
    fn reach(&mut self, label: Label) -> LabelId {
        let id = self.code.id(label);
        match self.code.reserve() {
            Ok(()) => id,
            Err(Full) => self.drop_all_code(id, TABLE_IS_FULL),
        }
    }

    /// Starts afresh. Every label gets a new number.
    fn drop_all_code(&mut self, at: LabelId, why: &str) -> LabelId {
        self.drop_code(at, Kept::Nothing, why)
    }

    fn drop_code(&mut self, at: LabelId, kept: Kept, why: &str) -> LabelId {
        let label = self.code.label(at);
        self.code
            .journal
            .note(Entry::Drop, label, format_args!("all code: {why}"));
        self.tiers.drop_all(&mut self.monitor);
        self.code.clear(kept);
        self.recovery.forget_labels();
        self.code.id(label)
    }

    /// Runs code that is cold, up to some that is not.
    fn run_sketches(&mut self, at: LabelId) -> Result<LabelId, Stop> {
        self.monitor.switch(Activity::Interpreting);
        let mut label = self.code.label(at);
        loop {
            let (block, step);
            (self.careful_label, block, step) =
                match self.code.sketches.run(label, &mut self.runtime.arena) {
                    Pause::At(next) => return Ok(self.reach(next)),
                    Pause::Within(label, block, step) => (label, block, step),
                };
            label = match self.careful.run(&block, step, false, &mut self.runtime)? {
                Next::Label(next) => next,
                Next::Branch(labels, side) => labels[side],
                Next::Short(need) => need.short,
            };
        }
    }

    /// Runs one block.
    fn run_carefully(&mut self, at: LabelId) -> Result<Ran, Stop> {
        self.monitor.switch(Activity::Interpreting);
        let label = self.code.label(at);
        self.careful_label = label;
        let Some(block) = self.code.block(at) else {
            return self.runtime.poll().map(|()| Ran {
                next: at,
                has_branched: false,
                underflow: None,
            });
        };
        let is_watched = self.code.assumptions().experience.contains_key(&label);
        let next = self.careful.run(&block, 0, is_watched, &mut self.runtime);
        if !self.careful.experience.is_empty() && self.code.mode(at) != Mode::Careful {
            let spent = self.fuel.spent(&mut self.runtime.arena);
            self.learning
                .observe(&mut self.code, label, &self.careful.experience, spent);
            if self.learning.is_keen() {
                self.runtime.mix_lists();
            }
        }
        let until = if let Ok(Next::Short(need)) = next {
            Some(need.enough)
        } else {
            None
        };
        self.monitor.ran_carefully(Stretch { label, until });
        let mut underflow = None;
        let next = match next? {
            Next::Label(next) => {
                if block.end.0 == BlockEnd::Goto {
                    self.code.bytecode.note_target(label, next);
                }
                next
            }
            Next::Branch(labels, side) => {
                self.code.bytecode.count_branch(labels, side);
                labels[side]
            }
            Next::Short(need) => {
                underflow = Some((label, need));
                need.short
            }
        };
        Ok(Ran {
            next: self.code.id(next),
            has_branched: !matches!(block.end.0, BlockEnd::Jump(_)),
            underflow,
        })
    }

    fn interpret(&mut self, at: LabelId) -> Result<LabelId, Stop> {
        self.monitor.switch(Activity::Interpreting);
        self.monitor.stats.interpreter.entries += 1;
        // SAFETY: the code table proves all bytecode for this machine, and the program has got to
        // `at`.
        match unsafe { self.code.bytecode.interpret(&mut self.runtime.arena, at) } {
            Yield::At(next) => Ok(next),
            Yield::Hot(hot) if self.review_pairs().is_some() => Ok(hot),
            Yield::Hot(hot) => {
                match self
                    .tiers
                    .heat(hot, &mut self.runtime, &mut self.code, &mut self.monitor)
                {
                    Ok(()) => Ok(hot),
                    Err(Full) => Ok(self.drop_all_code(hot, "machine code has reached its budget")),
                }
            }
            Yield::Guard(failed, reason) => self.recover(failed, reason),
            Yield::Computed(site) => Ok(self.follow_computed(site)),
        }
    }

    #[inline]
    fn run_native(&mut self, at: LabelId, region: RegionId, entry: u32) -> Result<LabelId, Stop> {
        // SAFETY: this is the mode of `at`, where the program has got to.
        let taken = unsafe {
            self.tiers.run(
                region,
                entry,
                &mut self.runtime,
                &mut self.code,
                &mut self.monitor,
            )
        };
        let (next, how) = match taken.exit {
            Exit::Poll(_) => return Ok(taken.at),
            Exit::Edge(_) => (taken.at, Event::LeftByEdge),
            Exit::Computed(site) => (self.follow_computed(site), Event::LeftByEdge),
            Exit::Guard(_, reason) => {
                let next = self.recover(taken.at, reason)?;
                // Recovery may have dropped all code. Or it drops a fragment that a compile would
                // now make differently.
                if self.code.mode(at) != Mode::Native(region, entry)
                    || self.code.is_specialised(taken.at)
                {
                    return Ok(next);
                }
                (next, Event::LeftByStaleGuard)
            }
        };
        // No region takes in a block that is cold, or that only the careful evaluator runs.
        if matches!(how, Event::LeftByStaleGuard) || self.code.has_fragment(next) {
            self.tiers.left(
                at,
                how,
                &mut self.runtime,
                &mut self.code,
                &mut self.monitor,
            );
        }
        Ok(next)
    }

    fn follow_computed(&mut self, site: Label) -> LabelId {
        let target = self.runtime.arena.computed_target();
        *self.runtime.arena.fuel() -= cost::COMPUTED_JUMP;
        if self.tiers.visits_until_hot().is_some() || self.monitor.is_recording() {
            self.code.bytecode.note_target(site, target);
        }
        self.code.id(target)
    }

    /// Flushes the output. A failure to do so takes the place of any other end but its own kind.
    fn finish(&mut self, stop: Stop) -> (Stop, Stats) {
        self.monitor.switch(Activity::Writing);
        let stop = match stop {
            Stop::Output(_) => stop,
            _ => self.runtime.close_output().err().unwrap_or(stop),
        };
        if !self.code.journal.is_empty() {
            // The run has ended for a reason of its own already.
            let _ = self.write_journal();
        }
        self.tiers.drop_all(&mut self.monitor);
        self.monitor.complete_recording(
            self.code.assumptions(),
            &self.code.bytecode,
            &self.runtime.arena,
        );
        self.code
            .optimiser
            .tally()
            .add(Rewrite::Spread, self.code.sketches.spreads);
        self.monitor.stats.output_bytes = self.runtime.written();
        (stop, self.monitor.finish(self.code.optimiser.tally()))
    }
}
