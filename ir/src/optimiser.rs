//! The order of the passes. Code goes through up to three stages, each of which has earned more
//! time:
//!
//! | Stage | When | For |
//! |---|---|---|
//! | [`Optimiser::fused`] | A label is first reached. | The interpreter. |
//! | [`Optimiser::specialised`] | It is chosen for a region. | [`link`]. |
//! | [`link`], then [`optimise`] | The region is compiled. | Both native tiers. |
//!
//! Besides, everything that is built goes through the simplifications of [`build`](crate::build).

use std::borrow::Borrow;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::build::remove_dead_code;
use crate::code::{FrontEnd, Label, Machine};
use crate::fragment::{Assumptions, Counting, Fragments, Line, MAX_VALUES, Observations, Seating};
use crate::integer::Routine;
use crate::passes::choose_sizes::Method;
use crate::passes::{
    Rewrite, Tally, assume_narrow, choose_sizes, count_steps, divide_by_constants, form_switches,
    hoist_invariants, number_values, pin_slots, promote_slots, schedule_late, seek_zero,
    sink_stores, skip_ahead, skip_zeros, unroll_loops,
};
use crate::region::{self, Region};
use crate::ssa::{BlockId, Function, Inst, verified};

/// A loop that goes round more often than this, on average, is worth unrolling.
const LONG_LOOP: u64 = 8;

/// A fused fragment.
#[derive(Clone)]
pub struct Fused {
    /// As it is where no stacks are joined.
    pub apart: Rc<Function>,
    /// If it is a loop, this does one round.
    pub stepwise: Rc<Function>,
    /// This does many, if [`seek_zero`] or [`skip_ahead`] applies.
    pub skipping: Option<Rc<Function>>,
}

impl Fused {
    /// The one that does more.
    pub fn best(&self) -> &Function {
        self.skipping.as_ref().unwrap_or(&self.stepwise)
    }
}

/// Makes the fragments of one program, and keeps those that are fused.
pub struct Optimiser<'a> {
    fragments: Fragments<'a>,
    fused: FxHashMap<Label, Fused>,
    fused_size: usize,
    /// What its fragments expect of the pairs.
    pub seating: Seating,
}

impl Optimiser<'_> {
    /// The fused fragment at `label`, unless only the careful evaluator can run that block.
    pub fn fused(&mut self, label: Label) -> Option<Fused> {
        if let Some(known) = self.fused.get(&label) {
            return Some(known.clone());
        }
        let lowered = self.fragments.lowered(label)?;
        if self.assumptions().caution(label).plain {
            let apart = sized(&lowered, self.tally()).map_or(lowered, Rc::new);
            let stepwise = self.joined(&apart)?;
            return Some(Fused {
                stepwise: self.guarded(stepwise),
                apart,
                skipping: None,
            });
        }
        // Fusing threads jumps. It calls `close_loops` on each loop that it meets, inner ones
        // first, and `form_selects` on the branch around one.
        let mut line = self.fragments.start_line(label, &lowered);
        if !self.assumptions().caution(label).is_short {
            self.fragments.extend(&mut line);
        }
        let fused = self.finish(line)?;
        self.fused_size += fused.apart.insts.len();
        self.fused.insert(label, fused.clone());
        Some(fused)
    }

    /// Whether the fragment at `label` starts with a loop in closed form.
    pub fn is_closed(&mut self, label: Label) -> bool {
        self.fragments.closed_loop(label, 0).is_some()
    }

    /// The fused fragment for a region, with bets on what the interpreter has `seen`.
    pub fn specialised(&mut self, label: Label, seen: &dyn Observations) -> Option<Rc<Function>> {
        let caution = self.assumptions().caution(label);
        let mut fused = self.fused(label)?;
        // A bet is a guard, a switch, or `form_selects` on two short arms. Fusing goes on behind
        // it.
        if !(caution.plain || caution.is_short)
            && let Some(line) = self.fragments.bet_on(&fused.apart, seen)
        {
            fused = self.finish(line).unwrap_or(fused);
        }
        if let Some(skipping) = fused.skipping.filter(|it| pays_in_native_code(it)) {
            return Some(skipping);
        }
        let narrowed = assume_narrow::run(&fused.stepwise, caution.widths());
        self.fragments
            .tally
            .add(Rewrite::Narrow, narrowed.iter().len());
        Some(narrowed.map_or(fused.stepwise, |narrowed| Rc::new(verified(narrowed))))
    }

    /// The passes on a line that has stopped growing.
    fn finish(&mut self, mut line: Line) -> Option<Fused> {
        self.fragments.thread_branch(&mut line);
        let switch = form_switches::run(&line.out, &line.terminator, |next| {
            let next = self.fragments.past_empty(next);
            self.fragments.lowered(next)
        });
        let tally = &mut self.fragments.tally;
        tally.add(Rewrite::Switch, switch.iter().len());
        let label = line.label();
        let stepwise = verified(line.out.finish(label, switch.unwrap_or(line.terminator)));
        let apart = Rc::new(sized(&stepwise, tally).unwrap_or(stepwise));
        let mut stepwise = self.joined(&apart)?;
        // With its guard already there, a loop skips no more rounds than the count allows.
        let is_fine = self.assumptions().counting == Counting::Fine;
        if is_fine {
            stepwise = self.guarded(stepwise);
        }

        let tally = self.tally();
        let apply = |pass: fn(&Function) -> Option<Function>| {
            if is_fine {
                pass(&stepwise)
            } else {
                count_steps::evenly(&stepwise, pass)
            }
        };
        let mut skipping = apply(seek_zero::run);
        tally.add(Rewrite::Seek, skipping.iter().len());
        // The result is about three times as large.
        if skipping.is_none() && stepwise.insts.len() < MAX_VALUES / 2 {
            skipping = apply(skip_ahead::run).inspect(|faster| count_skipping(faster, tally));
        }
        let guarded = |it| if is_fine { it } else { self.guarded(it) };
        Some(Fused {
            apart,
            stepwise: guarded(stepwise),
            skipping: skipping.map(verified).map(Rc::new).map(guarded),
        })
    }

    /// `fragment` with the guard on its count of commands, if there is one.
    fn guarded(&self, fragment: Rc<Function>) -> Rc<Function> {
        if self.assumptions().counting == Counting::Off {
            return fragment;
        }
        count_steps::guard(&fragment).map_or(fragment, |it| Rc::new(verified(it)))
    }

    /// `fragment` after [`join_stacks`](crate::passes::join_stacks), for each pair that it touches.
    fn joined(&mut self, fragment: &Rc<Function>) -> Option<Rc<Function>> {
        let joined = self.seating.join(fragment, self.assumptions().pairs)?;
        self.tally().add(Rewrite::Join, joined.iter().len());
        Some(joined.map_or_else(|| Rc::clone(fragment), |joined| Rc::new(verified(joined))))
    }
}

/// Joins specialised `fragments`, which `root` reaches. They should come in the order that they
/// first ran, so that outer loops are found before inner ones.
pub fn link(
    fragments: &[impl Borrow<Function>],
    root: Label,
    seen: &dyn Observations,
    tally: &mut Tally,
) -> Region {
    let mut function = region::join(fragments, root);
    (1..=fragments.len() as u32)
        .for_each(|it| _ = count_steps::move_to_edge(&mut function, BlockId(it)));
    region::separate_loops(&mut function);
    for (fragment, block) in fragments.iter().zip((1..).map(BlockId)) {
        if runs_long(fragment.borrow(), seen) {
            let copies = unroll_loops::run(&mut function, block);
            tally.add(Rewrite::Unroll, copies.min(1));
        }
    }
    Region::new(function)
}

/// Runs the passes on a region, unless `gives_up` says so between two of them.
pub fn optimise(region: Region, tally: &mut Tally, gives_up: &dyn Fn() -> bool) -> Option<Region> {
    let checkpoint = |function| (!gives_up()).then(|| verified(function));
    let mut function = region.function;
    pin_slots::run(&mut function);

    // This first round turns pointers into values, so that the second can tell which cells are the
    // same. Without a loop that is not worth its time.
    if function
        .insts
        .iter()
        .any(|inst| matches!(inst, Inst::Poll(_)))
    {
        keep_in_registers(&mut function, tally);
        function = checkpoint(function)?;
        number_values::run(&mut function);
        tally.add(Rewrite::Hoist, hoist_invariants::run(&mut function));
        function = checkpoint(function)?;
    }
    keep_in_registers(&mut function, tally);
    function = checkpoint(function)?;
    divide_by_constants::run(&mut function);
    tally.add(Rewrite::Hoist, hoist_invariants::run(&mut function));
    function = checkpoint(function)?;
    tally.add(Rewrite::SkipZero, skip_zeros::run(&mut function));
    schedule_late::run(&mut function);
    Some(Region {
        function: checkpoint(function)?,
        ..region
    })
}

/// The two passes that share an analysis of memory.
pub fn keep_in_registers(function: &mut Function, tally: &mut Tally) {
    let mirrors = promote_slots::run(function);
    tally.add(Rewrite::Promote, mirrors.carried());
    tally.add(Rewrite::Sink, sink_stores::run(function, &mirrors));
    mirrors.replace_loads(function);
    remove_dead_code::run(function);
}

/// `fragment` after [`choose_sizes`], if it has unbounded integers.
fn sized(fragment: &Function, tally: &mut Tally) -> Option<Function> {
    let (sized, methods) = choose_sizes::run(fragment)?;
    for method in methods {
        let rewrite = match method {
            Method::Mask(_) | Method::Shift(_) => Rewrite::Mask,
            Method::Unsigned | Method::Signed => Rewrite::Pair,
            Method::Factors => Rewrite::AddProduct,
            Method::Call => Rewrite::Call,
        };
        tally.add(rewrite, 1);
    }
    let decodes = has(&sized, |inst| {
        matches!(
            inst,
            Inst::Call {
                routine: Routine::Read,
                ..
            }
        )
    });
    tally.add(Rewrite::Decode, decodes.into());
    Some(verified(sized))
}

fn has(fragment: &Function, wanted: impl Fn(Inst) -> bool) -> bool {
    fragment.body(BlockId::ENTRY).any(|(_, inst)| wanted(inst))
}

fn count_skipping(skipping: &Function, tally: &mut Tally) {
    let scans = has(skipping, |inst| matches!(inst, Inst::Scan { .. }));
    let pours = has(skipping, |inst| matches!(inst, Inst::Pour { .. }));
    tally.add(Rewrite::Scan, scans.into());
    tally.add(Rewrite::Pour, pours.into());
    tally.add(Rewrite::Count, (!scans && !pours).into());
}

/// A scan without a vector form is no quicker than the loop in native code.
fn pays_in_native_code(skipping: &Function) -> bool {
    let is_scalar = |stride: i32| stride.unsigned_abs() > seek_zero::MAX_VECTOR_STRIDE;
    has(skipping, |inst| matches!(inst, Inst::Pour { .. }))
        || !has(
            skipping,
            |inst| matches!(inst, Inst::Scan { stride, .. } if is_scalar(stride)),
        )
}

fn runs_long(fragment: &Function, seen: &dyn Observations) -> bool {
    fragment
        .entry()
        .terminator
        .as_branch()
        .is_some_and(|(_, labels)| {
            let taken = seen.taken(labels);
            let back = usize::from(labels[1] == fragment.entry().label);
            taken[back] > LONG_LOOP * taken[1 - back]
        })
}

/// What is kept from one stage to the next.
impl<'a> Optimiser<'a> {
    /// An optimiser for the program in `front_end`.
    ///
    /// Once `gives_up` is true, no more blocks are lowered, so that work in hand ends quickly. It
    /// must then stay true.
    pub fn new(front_end: &'a dyn FrontEnd, gives_up: &'a dyn Fn() -> bool) -> Self {
        Self {
            fragments: Fragments::new(front_end, gives_up),
            fused: FxHashMap::default(),
            fused_size: 0,
            seating: Seating::default(),
        }
    }

    /// The program's machine.
    pub const fn machine(&self) -> &Machine {
        &self.fragments.machine
    }

    /// What fragments take for granted.
    pub const fn assumptions(&self) -> &Assumptions {
        &self.fragments.assumptions
    }

    /// The same, to change. What depends on the change must then be [forgotten](Self::forget).
    pub const fn assumptions_mut(&mut self) -> &mut Assumptions {
        &mut self.fragments.assumptions
    }

    /// The rewrites made so far.
    pub const fn tally(&mut self) -> &mut Tally {
        &mut self.fragments.tally
    }

    /// About how many instructions have been kept.
    pub fn size(&self) -> usize {
        self.fragments.size() + self.fused_size
    }

    /// Drops the fragments at `label`, so that they are made again.
    pub fn forget(&mut self, label: Label) {
        self.fragments.forget(label);
        self.forget_fused(label);
    }

    /// Drops the fused one, which may have taken in a block that has changed since.
    pub fn forget_fused(&mut self, label: Label) {
        self.fused.remove(&label);
    }

    /// Drops every fragment.
    pub fn forget_all(&mut self) {
        self.fragments.forget_all();
        self.forget_all_fused();
    }

    /// Drops all that depend on which stacks are joined.
    pub fn forget_all_fused(&mut self) {
        self.seating = Seating::default();
        self.fragments.forget_loops();
        self.fused = FxHashMap::default();
        self.fused_size = 0;
    }
}
