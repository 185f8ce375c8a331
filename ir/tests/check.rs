//! The checker on IR text: what it must accept, and the nearest thing that it must refuse.

use std::borrow::Cow;

use esojit_ir::check::Checker;
use esojit_ir::code::{ListKind, Machine};
use esojit_ir::optimiser::keep_in_registers;
use esojit_ir::passes::{Tally, divide_by_constants};
use esojit_ir::ssa::{self, Function};

fn parse(text: &str) -> Function {
    ssa::parse(&format!("b0 @0:\n{}", text.replace("; ", "\n"))).unwrap()
}

fn accepts(machine: &Machine, function: &Function) -> bool {
    Checker::new(machine.clone())
        .prove(Cow::Borrowed(function), 5)
        .is_ok()
}

/// Asserts that `text` passes with `good` for its `#`, and with none of `bad`.
#[track_caller]
fn only(machine: &Machine, text: &str, good: &str, bad: &[&str]) {
    assert!(accepts(machine, &parse(&text.replace('#', good))), "{good}");
    for bad in bad {
        assert!(!accepts(machine, &parse(&text.replace('#', bad))), "{bad}");
    }
}

fn array() -> Machine {
    Machine::Array {
        cells: 100,
        named: Vec::new(),
    }
}

fn lists() -> Machine {
    Machine::Lists(vec![ListKind::Stack, ListKind::Queue])
}

const TAPE: &str = "v0 = load pointer[9]; v1 = load bound[10]";
/// The back, barrier and limit of a stack; then the back, front and limit of a queue.
const LISTS: &str = "v0 = load pointer[18]; v1 = load bound[20]; v2 = load bound[22]; \
                     v3 = load pointer[23]; v4 = load pointer[24]; v5 = load bound[27]";

#[test]
fn slots_must_be_the_program_s_own() {
    let bad = [
        "var[9]",
        "var[10]",
        "var[15]",
        "var[-1]",
        "var[200]",
        "bound[10]",
        "input[0]",
        "tape[0]",
        "cells[100]",
    ];
    only(&array(), "store #, 1; jump @1", "var[7]", &bad);
    only(
        &lists(),
        &format!("{LISTS}; store #; jump @1"),
        "pointer[18], v0",
        &["pointer[19], v0", "pointer[23], v0", "pointer[18], 0"],
    );
}

#[test]
fn an_index_needs_its_guard_first() {
    let text = "v0 = load var[0]; #; store var[1], v1; jump @1";
    let bad = [
        "within v0, 0, 99, bounds; v1 = load cells[v0 + 1]",
        "within v0, -2, 98, bounds; v1 = load cells[v0 + 1]",
        "v1 = load cells[v0 + 1]; within v0, 0, 98, bounds",
    ];
    only(
        &array(),
        text,
        "within v0, -1, 98, bounds; v1 = load cells[v0 + 1]",
        &bad,
    );
    only(
        &Machine::Tape,
        &format!("{TAPE}; gap v0, v1, 2, capacity; store tape[v0 #], 1; jump @1"),
        "+ 2",
        &["+ 3", "- 1"],
    );
    only(
        &Machine::Ring,
        "v0 = load pointer[9]; v1 = turn v0, 1, #; store cells[v1], 1; jump @1",
        "5",
        &["6", "4"],
    );
}

#[test]
fn a_guard_in_one_arm_does_not_serve_the_join() {
    let text = "v0 = load var[0]; branch v0, b1, b2; b1 @1:; within v0, 0, 9, bounds; jump #; \
                b2 @2:; jump b4; b3 @3:; store cells[v0], 1; jump @9; b4 @4:; jump @9";
    assert!(accepts(&array(), &parse(&text.replace('#', "b3"))));
    assert!(!accepts(
        &array(),
        &parse(&text.replace('#', "b3").replace("jump b4", "jump b3"))
    ));
}

#[test]
fn a_carried_pointer_must_stay_within_its_storage() {
    let text = format!(
        "{TAPE}; gap 0, v0, 2, bounds; jump b1(v0); b1(v2) @0:; gap v2, v1, 1, capacity; v3 = add v2, #; store tape[v2 - 2], 1; jump b1(v3)"
    );
    only(&Machine::Tape, &text, "1", &["2", "-1"]);
}

#[test]
fn bulk_work_is_bounded_by_its_room() {
    let text = format!(
        "{LISTS}; gap v1, v0, 3, depth; gap v3, v5, 3, capacity; v6 = sub v0, v1; v7 = sub v5, v3; v8 = lt v6, v7; \
         v9 = select v8, #; v10 = div v9, 3; v11 = mul v10, 3; pour stack0[v0], queue1[v3], v11; jump @1"
    );
    only(&lists(), &text, "v6, v7", &["v7, v6", "v6, v6", "v7, v7"]);
    let mut multiplied = parse(&text.replace('#', "v6, v7"));
    divide_by_constants::run(&mut multiplied);
    assert!(multiplied.to_string().contains("mul-high") && accepts(&lists(), &multiplied));

    let scan = format!(
        "{TAPE}; v2 = sub v1, v0; v3 = add v2, #; v4 = scan tape[v0], 1, ne 0, v3; store var[0], v4; jump @1"
    );
    only(&Machine::Tape, &scan, "1", &["2", "-1"]);
    let turn = format!(
        "{LISTS}; gap v4, v3, #, depth; gap v3, v5, 2, capacity; pour queue1[v4], queue1[v3], 2; jump @1"
    );
    only(&lists(), &turn, "2", &["1"]);
}

/// A loop that never follows its wild pointer. Its load is safe only because the guard never
/// passes.
#[test]
fn a_load_stays_behind_a_guard_that_never_passes() {
    let mut function = parse(
        "jump b1; b1 @0:; guard 0, bounds; v0 = load cells[16000000]; store var[0], v0; jump b1",
    );
    keep_in_registers(&mut function, &mut Tally::default());
    assert!(accepts(&array(), &function), "{function}");

    let hoisted = parse(
        "v0 = load cells[16000000]; jump b1; b1 @0:; guard 0, bounds; store var[0], v0; jump b1",
    );
    assert!(!accepts(&array(), &hoisted));
}

#[test]
fn malformed_functions_are_refused() {
    for text in [
        "store var[0], v0; jump @1",
        "jump b1; b1(v0) @1:; jump @1",
        "jump b7",
        "poll 1; owe var[0], 1; jump @1",
    ] {
        assert!(!accepts(&array(), &parse(text)), "{text}");
    }
}
