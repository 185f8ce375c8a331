//! How each label runs, and the fragments and bytecode behind that.
//!
//! # Invariants
//!
//! - Bytecode runs a label only while its mode is [`Mode::Interpreted`]. In any other mode every
//!   way into it leaves the interpreter, so the engine gets to look.
//! - All bytecode has been proved, for this machine and for the ring's size at its label.
//! - A [`LabelId`] is good until the table is [cleared](CodeTable::clear).
//!
//! # The epoch
//!
//! Fragments rest on [`Assumptions`], and one that is fused takes in other labels' blocks. So a
//! change at one label outdates code at others, and nothing records at which. The epoch steps with
//! each such change, and each label remembers the epoch of its fragments: an older one *may* be
//! outdated.
//!
//! Outdated code is never wrong, since it guards all that it assumes. It only fails those guards.
//! So it is made again only if it does fail, and is stale. The exceptions are the window and which
//! lists are mixed or joined, on which code relies without a guard: when one changes, all code must go.

use std::borrow::Cow;
use std::rc::Rc;

use esojit_ir::check::{Checker, Proved};
use esojit_ir::code::{self, Block, FrontEnd, Label, ListSet, Machine};
use esojit_ir::fragment::{Assumptions, Caution, Experience};
use esojit_ir::layout::Pairs;
use esojit_ir::optimiser::Optimiser;
use esojit_ir::passes::join_stacks;
use esojit_ir::ssa::{Function, Inst, Target};
use rustc_hash::FxHashMap;

use super::bytecode::{Bytecode, LabelId};
use super::compile_queue::RegionId;
use super::cost;
use super::instruments::Instruments;
use super::journal::{Entry, Journal};
use super::pairing::Pairing;
use super::sketch::{Sketches, Warmth};
use crate::options::Options;
use crate::runtime::{Arena, system_can_spare};
use crate::stats::Stats;

/// When the fragments, blocks and bytecode that are kept hold more instructions than this, all are
/// dropped. That bounds the memory for code, however large the program.
const MAX_KEPT: usize = 2 << 20;
/// They are dropped sooner if the system could not spare this many bytes more for each, which is
/// what their tables may take to grow. It is asked whenever they have grown by an eighth and this
/// many.
const SPARE_BYTES_PER_KEPT: usize = 64;
const KEPT_STEP: usize = 1 << 14;

/// How a label runs.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Mode {
    /// It has no fragment: it is cold, and runs as a sketch, or its code has been dropped.
    #[default]
    Untranslated,
    Careful,
    Interpreted,
    /// It is this entry of this region.
    Native(RegionId, u32),
}

/// The table holds as much as it may, and must be cleared.
pub struct Full;

/// A change to the assumptions has made all code wrong, and the table must be cleared.
pub struct Invalidated;

/// Which fragments outlive the clearing of the table.
#[derive(Clone, Copy)]
pub enum Kept {
    Nothing,
    Lowered,
}

#[derive(Default)]
struct Record {
    mode: Mode,
    /// The epoch of its fragments, or 0 if it has had none.
    epoch: u32,
    /// How often its count of visits has run out.
    heats: u8,
    /// Its fragment for regions, while that is up to date.
    specialised: Option<Rc<Function>>,
    /// Its block, once that has been run carefully.
    block: Option<Rc<Block>>,
}

pub struct CodeTable<'a> {
    front_end: &'a dyn FrontEnd,
    gives_up: &'a dyn Fn() -> bool,
    pub optimiser: Optimiser<'a>,
    pub bytecode: Bytecode,
    /// They outlive the rest, since they rest on no assumption.
    pub sketches: Sketches<'a>,
    pub pairing: Pairing,
    pub journal: Journal,
    checker: Checker,
    /// By [`LabelId`]. Those past its end have the default.
    records: Vec<Record>,
    epoch: u32,
    /// The epoch in which experience of integers last changed, or 0.
    learnt_in: u32,
    /// The fuel that has been spent on making code.
    translation_fuel: i64,
    /// What that was when the table was last cleared.
    fuel_at_clearing: i64,
    /// The steps of the blocks in `records`.
    kept_steps: usize,
    /// How much may be kept before the system is next asked.
    kept_allowance: usize,
    trace: bool,
    careful_only: bool,
    must_prove: bool,
    most_proved_blocks: usize,
}

impl<'a> CodeTable<'a> {
    pub fn new(
        front_end: &'a dyn FrontEnd,
        gives_up: &'a dyn Fn() -> bool,
        source_bytes: usize,
        options: &Options,
        instruments: &Instruments,
    ) -> Self {
        let mut optimiser = Optimiser::new(front_end, gives_up);
        optimiser.assumptions_mut().counters =
            instruments.recording.is_some().then(FxHashMap::default);
        let careful_only = options.trace || instruments.careful_only;
        // Sketches count no blocks.
        let warmth = match instruments.warmth {
            _ if careful_only || instruments.recording.is_some() => Warmth::new(0),
            Some(warmth) => Warmth::new(warmth),
            None => Warmth::usual(source_bytes, options.hot_threshold),
        };
        Self {
            front_end,
            gives_up,
            checker: Checker::new(optimiser.machine().clone()),
            sketches: Sketches::new(front_end, optimiser.machine(), gives_up, warmth),
            optimiser,
            pairing: Pairing::default(),
            journal: Journal::new(options.log_jit),
            bytecode: Bytecode::default(),
            records: Vec::new(),
            epoch: 1,
            learnt_in: 0,
            translation_fuel: 0,
            fuel_at_clearing: 0,
            kept_steps: 0,
            kept_allowance: KEPT_STEP,
            trace: options.trace,
            careful_only,
            must_prove: instruments.must_prove,
            most_proved_blocks: instruments.most_proved_blocks.unwrap_or(usize::MAX),
        }
    }

    /// Whether the run is out of time, so that translation should stop.
    pub fn gives_up(&self) -> bool {
        (self.gives_up)()
    }

    pub fn id(&mut self, label: Label) -> LabelId {
        self.bytecode.id(label)
    }

    pub fn label(&self, id: LabelId) -> Label {
        self.bytecode.label(id)
    }

    fn record(&mut self, id: LabelId) -> &mut Record {
        if self.records.len() <= id.index() {
            self.records.resize_with(id.index() + 1, Record::default);
        }
        &mut self.records[id.index()]
    }

    #[inline]
    pub fn mode(&self, id: LabelId) -> Mode {
        self.records
            .get(id.index())
            .map_or(Mode::Untranslated, |record| record.mode)
    }

    /// Whether `id` has a fragment, or has had one.
    #[inline]
    pub fn has_fragment(&self, id: LabelId) -> bool {
        self.records
            .get(id.index())
            .is_some_and(|record| match record.mode {
                Mode::Untranslated => record.epoch > 0,
                mode => mode != Mode::Careful,
            })
    }

    /// Whether `id`, which has no code, has earned some. If not, this visit is counted.
    pub fn arrive(&mut self, id: LabelId) -> bool {
        // A sketch would keep to neither the window nor the marks.
        self.has_fragment(id)
            || self.assumptions().is_unfolded
            || self.sketches.arrive(self.label(id))
    }

    /// Counts that the visits of `id` have run out, and returns how often they have.
    pub fn count_heat(&mut self, id: LabelId) -> u8 {
        let record = self.record(id);
        record.heats = record.heats.saturating_add(1);
        record.heats
    }

    /// The mode of `label`, if it has been translated or a region starts there.
    pub fn mode_if_reached(&self, label: Label) -> Option<Mode> {
        let record = self.records.get(self.bytecode.find(label)?.index())?;
        (record.mode != Mode::Untranslated || record.epoch > 0).then_some(record.mode)
    }

    /// Takes `id` from the interpreter.
    pub fn hand_over(&mut self, id: LabelId, mode: Mode) {
        assert!(
            mode != Mode::Interpreted,
            "only translating gives a label bytecode"
        );
        self.record(id).mode = mode;
        self.bytecode.hand_over(id);
    }

    /// Makes sure that there is room for more code.
    pub fn reserve(&mut self) -> Result<(), Full> {
        let kept = self.size();
        if kept <= self.kept_allowance {
            return Ok(());
        }
        let allowance = kept + kept / 8 + KEPT_STEP;
        let fits = kept <= MAX_KEPT && system_can_spare(SPARE_BYTES_PER_KEPT * allowance);
        self.kept_allowance = if fits { allowance } else { KEPT_STEP };
        if fits {
            return Ok(());
        }
        self.sketches.cool();
        Err(Full)
    }

    /// Drops all but the assumptions, the sketches and what is `kept`. No region may be left.
    pub fn clear(&mut self, kept: Kept) {
        match kept {
            Kept::Nothing => self.optimiser.forget_all(),
            Kept::Lowered => self.optimiser.forget_all_fused(),
        }
        self.fuel_at_clearing = self.translation_fuel;
        self.bytecode.stray_jumps = std::mem::take(&mut self.bytecode).stray_jumps;
        self.records = Vec::new();
        self.kept_steps = 0;
    }

    /// Gives `id` bytecode that is hot after so many `visits`, or leaves it to the careful
    /// evaluator. Returns the cost in fuel.
    pub fn translate(&mut self, id: LabelId, visits: Option<u32>, stats: &mut Stats) -> i64 {
        let label = self.label(id);
        let fused = if self.careful_only {
            None
        } else {
            self.optimiser.fused(label)
        };
        if let Some(apart) = fused.as_ref().map(|fused| &fused.apart)
            && self.record(id).epoch == 0
        {
            let is_loop = apart
                .entry()
                .terminator
                .edges
                .iter()
                .any(|edge| edge.label() == Some(label));
            for crossing in join_stacks::crossings(apart) {
                self.pairing.note(crossing.lists, crossing.count, is_loop);
            }
        }
        let fragment = fused.as_ref().map(|fused| fused.best());
        if self.record(id).epoch == 0 {
            self.record(id).epoch = self.epoch;
        }
        let proved =
            fragment.and_then(|fragment| self.prove(Cow::Borrowed(fragment), label, stats));
        match proved.map(|proved| self.bytecode.install(id, &proved, visits)) {
            Some(Ok(())) => {
                self.record(id).mode = Mode::Interpreted;
                stats.interpreter.regions += 1;
            }
            _ => self.hand_over(id, Mode::Careful),
        }
        fragment.map_or(0, |fragment| {
            cost::TRANSLATED_VALUE * fragment.insts.len() as i64
        })
    }

    /// `function`, which starts at `label`, if the checker finds it safe. If not, that is counted.
    pub fn prove<'f>(
        &mut self,
        function: Cow<'f, Function>,
        label: Label,
        stats: &mut Stats,
    ) -> Option<Proved<'f>> {
        let verdict = self
            .checker
            .prove(function, self.front_end.ring_size(label));
        if let Err(unproved) = &verdict {
            assert!(!self.must_prove, "{unproved}");
        }
        let proved = verdict
            .ok()
            .filter(|proved| proved.blocks.len() <= self.most_proved_blocks);
        if proved.is_none() {
            stats.unproved += 1;
            self.journal.note(
                Entry::BackOff,
                label,
                format_args!("the checker could not prove this code, so a lower tier runs it"),
            );
        }
        proved
    }

    /// The block at `id`, unless the run is out of time.
    pub fn block(&mut self, id: LabelId) -> Option<Rc<Block>> {
        if let Some(block) = &self.record(id).block {
            return Some(Rc::clone(block));
        }
        let block = self
            .front_end
            .block_unless(self.label(id), self.trace, self.gives_up)?;
        debug_assert_eq!(
            code::verify(&block, self.optimiser.machine()),
            Ok(()),
            "{block}"
        );
        self.kept_steps += 1 + block.ops.len();
        Some(Rc::clone(self.record(id).block.insert(Rc::new(block))))
    }

    /// The fragment at `label` for a region, unless only the careful evaluator can run that block.
    pub fn specialised(&mut self, label: Label) -> Option<Rc<Function>> {
        let id = self.id(label);
        if self.predates_learning(id) {
            self.refresh(id);
        }
        // A computed jump may have found new targets.
        let is_settled = |fragment: &Rc<Function>| {
            !fragment
                .entry()
                .terminator
                .edges
                .iter()
                .any(|edge| matches!(edge.target, Target::Computed(_)))
        };
        let known = self.record(id).specialised.take().filter(is_settled);
        let fragment = known.or_else(|| self.optimiser.specialised(label, &self.bytecode))?;
        Some(Rc::clone(self.record(id).specialised.insert(fragment)))
    }

    /// Whether the fragment at `id` leads only to itself, so that nothing but a guard ends it.
    pub fn is_endless(&mut self, id: LabelId) -> bool {
        let label = self.label(id);
        let next = |optimiser: &mut Optimiser, label| {
            optimiser
                .fused(label)?
                .stepwise
                .entry()
                .terminator
                .as_jump()
        };
        // It may enter a loop that it is no part of.
        next(&mut self.optimiser, label)
            .is_some_and(|first| first == label || next(&mut self.optimiser, first) == Some(first))
    }

    /// Whether the fragment at `id` checks only where a long search ends.
    pub fn seeks(&mut self, id: LabelId) -> bool {
        let fused = self.optimiser.fused(self.label(id));
        fused.is_some_and(|it| {
            it.best()
                .insts
                .iter()
                .any(|inst| matches!(inst, Inst::Seek { .. }))
        })
    }

    /// Whether a region would get the same fragment for `id` as it last did.
    pub fn is_specialised(&self, id: LabelId) -> bool {
        self.records
            .get(id.index())
            .is_some_and(|record| record.specialised.is_some())
    }

    /// Has the next region bet afresh at `id`.
    pub fn forget_bets(&mut self, id: LabelId) {
        self.record(id).specialised = None;
    }

    pub const fn assumptions(&self) -> &Assumptions {
        self.optimiser.assumptions()
    }

    /// Changes what the block at `label` assumes, and starts a new epoch.
    pub fn change_assumptions(&mut self, label: Label, change: impl FnOnce(&mut Assumptions)) {
        change(self.optimiser.assumptions_mut());
        self.optimiser.forget(label);
        self.epoch += 1;
    }

    /// Takes `experience` for all that is known of the integers at `label`.
    pub fn learn(&mut self, label: Label, experience: Vec<Experience>) {
        self.change_assumptions(label, |assumptions| {
            _ = assumptions.experience.insert(label, experience);
        });
        self.learnt_in = self.epoch;
        self.journal.note(
            Entry::BackOff,
            label,
            format_args!("integers here have outgrown the size that was assumed"),
        );
    }

    /// Whether `id` has run, and its fragments may lack some experience.
    pub fn predates_learning(&self, id: LabelId) -> bool {
        self.records
            .get(id.index())
            .is_some_and(|record| (1..self.learnt_in).contains(&record.epoch))
    }

    /// Whether the code that runs `id` may be about to be replaced by some that has more
    /// experience.
    pub fn may_improve(&self, id: LabelId) -> bool {
        let awaits_merger = self.mode(id) != Mode::Interpreted && !self.is_specialised(id);
        self.predates_learning(id) || (self.learnt_in > 0 && awaits_merger)
    }

    /// Has code rely on these lists being mixed, and on no others.
    #[inline]
    pub fn set_mixed(&mut self, mixed: ListSet) -> Result<(), Invalidated> {
        if self.checker.mixed == mixed {
            return Ok(());
        }
        self.checker.mixed = mixed;
        let assumptions = self.optimiser.assumptions_mut();
        assumptions.mixed = mixed;
        // Most likely it was the barriers that they backed off from.
        assumptions.cautions.clear();
        Err(Invalidated)
    }

    /// Has code rely on these stacks being joined, and on no others.
    #[inline]
    pub fn set_pairs(&mut self, pairs: Pairs) -> Result<(), Invalidated> {
        if self.assumptions().pairs == pairs {
            return Ok(());
        }
        self.optimiser.assumptions_mut().pairs = pairs;
        Err(Invalidated)
    }

    /// Goes back to expecting words everywhere. The table must then be cleared.
    pub fn forget_experience(&mut self) {
        self.optimiser.assumptions_mut().experience.clear();
        self.learnt_in = 0;
    }

    pub const fn translation_fuel(&self) -> i64 {
        self.translation_fuel
    }

    /// About what it would cost to make all that it holds again.
    pub const fn worth(&self) -> i64 {
        self.translation_fuel - self.fuel_at_clearing
    }

    /// Spends fuel on making code.
    pub fn charge(&mut self, fuel: i64, arena: &mut Arena) {
        self.translation_fuel += fuel;
        *arena.fuel() -= fuel;
    }

    /// About how many instructions it holds.
    pub fn size(&self) -> usize {
        self.optimiser.size() + self.bytecode.size() + self.kept_steps + self.records.len()
    }

    pub fn caution(&self, id: LabelId) -> Caution {
        self.assumptions().caution(self.label(id))
    }

    /// Whether the fragments at `id` are from an earlier epoch.
    pub fn is_stale(&self, id: LabelId) -> bool {
        self.records
            .get(id.index())
            .is_none_or(|record| record.epoch != self.epoch)
    }

    /// Has the fragments at `id` made again, in this epoch. A region keeps its code until it is
    /// replaced.
    pub fn refresh(&mut self, id: LabelId) {
        self.forget_bets(id);
        self.record(id).epoch = self.epoch;
        if self.mode(id) == Mode::Interpreted {
            self.hand_over(id, Mode::Untranslated);
        }
        self.optimiser.forget_fused(self.label(id));
    }

    /// Makes sure that the window holds these cells of the array. At first it keeps clear of `more` named
    /// ones than the program's own.
    pub fn open_window(
        &mut self,
        addresses: &[u32],
        mut more: impl FnMut() -> Vec<u32>,
    ) -> Result<(), Invalidated> {
        let before = self.assumptions().window.cells.clone();
        let Machine::Array { cells, named } = self.optimiser.machine() else {
            return Ok(());
        };
        let mut window = self.assumptions().window.clone();
        for &address in addresses {
            if !window.cells.contains(&address) {
                let mut fences = if window.is_restless() {
                    Vec::new()
                } else {
                    more()
                };
                fences.extend(named);
                fences.sort_unstable();
                window.widen(address, &fences, *cells);
            }
        }
        let is_same = window.cells == before;
        self.optimiser.assumptions_mut().window = window;
        if is_same { Ok(()) } else { Err(Invalidated) }
    }
}
