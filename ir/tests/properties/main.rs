//! Each pass on random IR and random memory, against an evaluator of the IR.
//!
//! `ESOJIT_FUNCTIONS` sets how many functions each test makes. A failure prints its seed, and the
//! function before and after.

mod damage;
mod evaluate;
mod generate;
mod integers;
mod memory;
mod pairs;
mod refinement;
mod sizes;

use std::borrow::Cow;

use esojit_ir::build::{Transaction, remove_dead_code};
use esojit_ir::check::Checker;
use esojit_ir::code::Label;
use esojit_ir::fragment::Observations;
use esojit_ir::optimiser;
use esojit_ir::passes::form_selects::Idle;
use esojit_ir::passes::*;
use esojit_ir::region::Region;
use esojit_ir::ssa::{self, BlockId, Function, Inst, Target, Terminator};
use fastrand::Rng;

use generate::{End, OUTSIDE};
use memory::{Kind, Memory, RING};
use refinement::{Rewritten, property, seeds};

/// Says that every loop runs long.
struct Busy;

impl Observations for Busy {
    fn taken(&self, labels: [Label; 2]) -> [u64; 2] {
        labels.map(|label| if label.0 < OUTSIDE { 1000 } else { 1 })
    }

    fn targets(&self, _: Label) -> &[Label] {
        &[]
    }
}

/// `fragment` in the builder's normal form, which the passes on fragments expect.
fn normalised(fragment: &Function) -> Function {
    let mut out = Transaction::new(0);
    let terminator = out.append(fragment);
    out.finish(fragment.entry().label, terminator)
}

/// A fragment at label 0 that branches to itself.
fn random_loop(random: &mut Rng, kind: Kind) -> Function {
    normalised(&generate::fragment(
        random,
        kind,
        0,
        End::Branch([0, OUTSIDE]),
    ))
}

/// Up to five fragments that lead to one another at will, joined.
fn random_region(random: &mut Rng, kind: Kind) -> Function {
    let count = random.u64(1..6);
    let mut fragment = |label: u64| {
        let [any, onward] = [
            random.u64(..count),
            if label + 1 < count {
                label + 1
            } else {
                OUTSIDE
            },
        ];
        let end = match random.u8(..6) {
            0 => End::Jump(onward),
            1 | 2 => End::Branch([label, onward]),
            _ if any == onward => End::Branch([any, OUTSIDE]),
            _ => End::Branch([any, onward]),
        };
        let plain = normalised(&generate::fragment(random, kind, label, end));
        seek_zero::run(&plain)
            .or_else(|| skip_ahead::run(&plain))
            .filter(|_| random.bool())
            .unwrap_or(plain)
    };
    let fragments: Vec<_> = (0..count).map(&mut fragment).collect();
    let mut region = optimiser::link(&fragments, Label(0), &Busy, &mut Tally::default());
    // Every run starts at label 0.
    let entry = region
        .entries
        .iter()
        .position(|&entry| entry == Label(0))
        .unwrap();
    region.function[BlockId::ENTRY]
        .terminator
        .decide(entry as i64);
    region.function
}

fn promote(function: &mut Function) {
    optimiser::keep_in_registers(function, &mut Tally::default());
}

/// Tests a pass on regions, after the first so many of the passes that come before it, chosen at
/// random.
fn region_property(pass: fn(&mut Function)) {
    let earlier: [fn(&mut Function); 6] = [
        promote,
        number_values::run,
        |it| _ = hoist_invariants::run(it),
        promote,
        divide_by_constants::run,
        promote,
    ];
    property(|random, kind| {
        let mut before = random_region(random, kind);
        earlier[..random.usize(..=earlier.len())]
            .iter()
            .for_each(|pass| pass(&mut before));
        let mut after = before.clone();
        pass(&mut after);
        Some(Rewritten::of(before, after))
    });
}

fn loop_property(pass: fn(&Function) -> Option<Function>) {
    /// Most loops are of no pass's kind.
    const TRIES: usize = 12;
    property(|random, kind| {
        let mut loops = std::iter::repeat_with(|| random_loop(random, kind)).take(TRIES);
        loops.find_map(|before| pass(&before).map(|after| Rewritten::of(before, after)))
    });
}

#[test]
fn fold_constants_and_merge_checks() {
    property(|random, kind| {
        let before = generate::fragment(random, kind, 0, End::Branch([OUTSIDE, OUTSIDE + 1]));
        Some(Rewritten::of(before.clone(), normalised(&before)))
    });
}

#[test]
fn fusing() {
    property(|random, kind| {
        let parts = [
            (0, End::Jump(1)),
            (1, End::Jump(2)),
            (2, End::Branch([OUTSIDE, OUTSIDE + 1])),
        ]
        .map(|(label, end)| normalised(&generate::fragment(random, kind, label, end)));
        let mut out = Transaction::new(0);
        out.assumes_long_queues = random.bool();
        let terminator = parts.iter().map(|part| out.append(part)).last()?;
        Some(Rewritten {
            before: parts.into(),
            after: out.finish(Label(0), terminator),
        })
    });
}

#[test]
fn close_loops() {
    loop_property(close_loops::run);
}

#[test]
fn seek_zero() {
    loop_property(seek_zero::run);
}

#[test]
fn skip_ahead() {
    loop_property(skip_ahead::run);
}

#[test]
fn assume_narrow() {
    loop_property(|fragment| assume_narrow::run(fragment, &assume_narrow::WIDTHS));
}

#[test]
fn form_selects_of_two_arms() {
    property(|random, kind| {
        let head = normalised(&generate::fragment(random, kind, 0, End::Branch([1, 2])));
        let arms = [1, 2]
            .map(|label| normalised(&generate::fragment(random, kind, label, End::Jump(OUTSIDE))));
        let mut out = Transaction::new(0);
        let (test, labels) = out
            .append(&head)
            .as_branch()
            .filter(|_| form_selects::suits(arms.each_ref()))?;
        form_selects::append_either(
            &mut out,
            test,
            labels.map(|label| &arms[label.0 as usize - 1]),
        );
        let after = out.finish(Label(0), arms[0].entry().terminator.clone());
        Some(Rewritten {
            before: [head].into_iter().chain(arms).collect(),
            after,
        })
    });
}

#[test]
fn form_selects_around_a_closed_loop() {
    property(|random, kind| {
        // Both have the same seed, so they often test the same cell.
        let head = normalised(&generate::fragment(
            &mut random.clone(),
            kind,
            0,
            End::Branch([1, OUTSIDE]),
        ));
        let body = normalised(&generate::fragment(
            random,
            kind,
            1,
            End::Branch([1, OUTSIDE]),
        ));
        let closed = close_loops::run(&body)?;
        let mut out = Transaction::new(0);
        let (test, labels) = out.append(&head).as_branch()?;
        form_selects::append_if(
            &mut out,
            test,
            labels[0] == Label(1),
            &closed,
            Idle::of(&closed).as_ref(),
        );
        let after = out.finish(Label(0), Terminator::jump(Target::Label(Label(OUTSIDE))));
        Some(Rewritten {
            before: vec![head, body],
            after,
        })
    });
}

#[test]
fn form_switches() {
    property(|random, kind| {
        let chain: Vec<_> = (0..6)
            .map(|label| normalised(&generate::link(random, kind, label)))
            .collect();
        let mut out = Transaction::new(0);
        let terminator = out.append(&chain[0]);
        let fetch = |label: Label| chain.get(label.0 as usize).cloned().map(Into::into);
        let switch = form_switches::run(&out, &terminator, fetch)?;
        Some(Rewritten {
            after: out.finish(Label(0), switch),
            before: chain,
        })
    });
}

/// Linking is what unrolls, and what adds polls and ways in.
#[test]
fn unroll_loops() {
    property(|random, kind| {
        let before = random_loop(random, kind);
        let mut tally = Tally::default();
        let after = optimiser::link(&[&before], Label(0), &Busy, &mut tally).function;
        (tally.get(Rewrite::Unroll) > 0).then(|| Rewritten::of(before, after))
    });
}

#[test]
fn promote_slots_and_sink_stores() {
    region_property(promote);
}

#[test]
fn number_values() {
    region_property(number_values::run);
}

#[test]
fn divide_by_constants() {
    region_property(divide_by_constants::run);
}

#[test]
fn hoist_invariants() {
    region_property(|function| _ = hoist_invariants::run(function));
}

#[test]
fn skip_zeros() {
    property(|random, kind| {
        let fragment = normalised(&generate::flagged_sums(random, kind));
        let mut before =
            optimiser::link(&[fragment], Label(0), &Busy, &mut Tally::default()).function;
        promote(&mut before);
        hoist_invariants::run(&mut before);
        let mut after = before.clone();
        skip_zeros::run(&mut after);
        Some(Rewritten::of(before, after))
    });
}

#[test]
fn fold_wraps() {
    property(|random, kind| {
        let before = generate::wrap(random);
        let mut out = Transaction::new(0);
        out.wraps = Some(0);
        let terminator = out.append(&before);
        (kind == Kind::Lists && out.wraps > Some(0))
            .then(|| Rewritten::of(before, out.finish(Label(0), terminator)))
    });
}

#[test]
fn pin_slots() {
    property(|random, kind| {
        let mut before = random_region(random, kind);
        let slot = ssa::Address::slot(ssa::Space::Var, 0);
        for block in before.block_ids().filter(|_| kind != Kind::Tape) {
            let polls = before
                .body(block)
                .filter(|it| matches!(it.1, Inst::Poll(_)))
                .count();
            if !before[block].body.is_empty() && random.u8(..4) > 0 {
                let (value, pin) = (
                    before.define(Inst::Load(slot)),
                    i64::from(random.u8(..8) == 0),
                );
                let guard = before.define(Inst::Within {
                    value,
                    min: pin,
                    max: pin,
                    reason: ssa::Reason::Seat,
                });
                before[block].body.splice(polls..polls, [value, guard]);
            }
        }
        let mut after = before.clone();
        pin_slots::run(&mut after);
        Some(Rewritten::of(before, after))
    });
}

#[test]
fn remove_dead_code() {
    region_property(|function| {
        // Without one of its stores to a variable that is never compared, more is dead.
        let is_scratch = |inst: Inst| matches!(inst, Inst::Store(at, _) | Inst::Owe(at, _) if at == memory::SCRATCH);
        for block in &mut function.blocks {
            block
                .body
                .retain(|value| !is_scratch(function.insts[value.index()]));
        }
        remove_dead_code::run(function);
    });
}

#[test]
fn schedule_late() {
    region_property(schedule_late::run);
}

/// Damages correct functions. Whatever the checker still accepts must stay within its memory.
#[test]
fn the_checker_accepts_nothing_that_strays() {
    let (mut accepted, mut refused) = (0, 0);
    for seed in seeds() {
        let mut random = Rng::with_seed(seed);
        let kind = Kind::random(&mut random);
        let linked = Region {
            function: random_region(&mut random, kind),
            entries: Vec::new(),
        };
        let mut function = optimiser::optimise(linked, &mut Tally::default(), &|| false)
            .unwrap()
            .function;
        damage::damage(&mut random, &mut function);
        if ssa::verify(&function).is_err()
            || Checker::new(kind.machine())
                .prove(Cow::Borrowed(&function), RING)
                .is_err()
        {
            refused += 1;
            continue;
        }
        accepted += 1;
        for _ in 0..8 {
            let run = evaluate::run(
                &function,
                &mut Memory::random(&mut random, kind),
                200,
                &mut |_, _| {},
            );
            assert!(
                !matches!(run, evaluate::Stop::Strayed(_)),
                "seed {seed}: {run:?} in\n{function}"
            );
        }
    }
    assert!(
        accepted > 100 && refused > 100,
        "{accepted} accepted, {refused} refused"
    );
}
