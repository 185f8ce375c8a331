//! IR text before and after each pass, with cases that must not change.

use esojit_ir::build::{Transaction, remove_dead_code};
use esojit_ir::code::Label;
use esojit_ir::optimiser;
use esojit_ir::passes::*;
use esojit_ir::ssa::{self, BlockId, Function};
use insta::assert_snapshot;

fn parse(text: &str) -> Function {
    let function = ssa::parse(text).unwrap();
    ssa::verify(&function).unwrap();
    function
}

/// The text after `pass`, which must also verify and parse back to itself.
fn after<T>(pass: impl FnOnce(&mut Function) -> T, text: &str) -> String {
    let mut function = parse(text);
    pass(&mut function);
    ssa::verify(&function).unwrap();
    assert_eq!(
        parse(&function.to_string()).to_string(),
        function.to_string()
    );
    function.to_string()
}

#[track_caller]
fn unchanged<T>(pass: impl FnOnce(&mut Function) -> T, text: &str) {
    assert_eq!(after(pass, text), parse(text).to_string());
}

/// A pass on fragments, as one that leaves alone what it does not apply to.
fn on_fragment(pass: impl FnOnce(&Function) -> Option<Function>) -> impl FnOnce(&mut Function) {
    |function| *function = pass(function).unwrap_or_else(|| function.clone())
}

fn promote(function: &mut Function) {
    optimiser::keep_in_registers(function, &mut Tally::default());
}

/// A block that loads `v0` and `v1`, does `body`, and stores `v9`.
fn computing(body: &str) -> String {
    format!(
        "b0 @0:\n v0 = load var[0]\n v1 = load var[1]\n {}\n store var[2], v9\n store var[3], v1\n jump @1",
        body.replace("; ", "\n")
    )
}

/// What is left of such a body, in one line.
fn simplified(body: &str) -> String {
    let text = after(number_values::run, &computing(body));
    let is_frame = |line: &&str| {
        ["b0", "load var", "store var[3]", "jump"]
            .iter()
            .any(|it| line.contains(it))
    };
    text.lines()
        .filter(|line| !is_frame(line))
        .map(str::trim)
        .collect::<Vec<_>>()
        .join("; ")
}

#[test]
fn constants_fold() {
    assert_snapshot!(simplified("v2 = add v0, 3; v9 = sub v2, 2"), @"v2 = add v0, 1; store var[2], v2");
    assert_snapshot!(simplified("v2 = div -7, 2; v3 = rem 7, -2; v9 = mul v2, v3"), @"store var[2], 4");
    assert_snapshot!(simplified("v2 = div v0, 8; v9 = rem v2, 4"), @"v2 = sar v0, 3; v3 = and v2, 3; store var[2], v3");
    assert_snapshot!(simplified("v2 = checked sub v0, 5; v9 = ne v2, 0"), @"v2 = ne v0, 5; store var[2], v2");
    assert_snapshot!(simplified("v2 = ge v0, 3; v3 = ge 9, v0; v9 = mul v2, v3"), @"v2 = add v0, -3; v3 = below v2, 7; store var[2], v3");
    assert_snapshot!(simplified("v2 = turn v0, 3, 5; v9 = turn v2, 2, 5"), @"store var[2], v0");
}

#[test]
fn an_offset_moves_outward_unless_it_would_then_wait_for_a_product() {
    let sum = |term| {
        simplified(&format!(
            "v2 = {term} v0, v0; v3 = add v1, 5; v9 = add v2, v3"
        ))
    };
    assert_eq!(
        sum("add"),
        "v2 = add v0, v0; v3 = add v1, v2; v4 = add v3, 5; store var[2], v4"
    );
    assert_eq!(
        sum("mul"),
        "v2 = mul v0, v0; v3 = add v1, 5; v4 = add v2, v3; store var[2], v4"
    );
}

#[test]
fn ranges_remove_overflow_checks() {
    assert_snapshot!(simplified("v2 = rem v0, 10; v3 = checked mul v2, v2; v9 = checked add v3, 1"), @"v2 = rem v0, 10; v3 = mul v2, v2; v4 = add v3, 1; store var[2], v4");
    unchanged(
        number_values::run,
        &computing("v2 = rem v0, 10; v9 = checked add v2, 9223372036854775799"),
    );
    assert!(simplified("v9 = checked mul 4611686018427387904, 2").contains("checked mul"));
}

/// The comparison is true of every word, but not of the sum that overflows.
#[test]
fn no_fold_loses_an_overflow_that_would_change_the_result() {
    unchanged(
        number_values::run,
        &computing("v2 = checked add v0, 1; v3 = sar v2, 62; v9 = lt v3, 2"),
    );
    unchanged(
        number_values::run,
        &computing("v2 = checked add v0, 1; v9 = eq v2, -9223372036854775808"),
    );
    // And this sum may wrap, so its comparison is not one of `v0`.
    unchanged(
        number_values::run,
        &computing("v2 = add v0, 1; v9 = lt v2, 5"),
    );
}

#[test]
fn checks_merge_within_a_block() {
    assert_snapshot!(simplified("within v0, 0, 99, bounds; v9 = add v0, 9; within v9, 0, 99, bounds; within v0, -5, 95, bounds"), @"within v0, 0, 90, bounds; v2 = add v0, 9; store var[2], v2");
    let pops = "b0 @0:\n v0 = load bound[20]\n v1 = load pointer[18]\n gap v0, v1, 1, depth\n v2 = add v1, -1\n gap v0, v2, 2, depth\n v3 = add v1, 1\n gap v0, v3, 1, depth\n jump @1";
    assert_snapshot!(after(number_values::run, pops), @"
    b0 @0:
      v0 = load bound[20]
      v1 = load pointer[18]
      gap v0, v1, 3, depth
      jump @1
    ");
}

#[test]
fn a_later_block_s_underflow_check_is_neither_dropped_nor_moved() {
    unchanged(
        number_values::run,
        "b0 @0:
           v0 = load bound[20]
           v1 = load pointer[18]
           v2 = load var[0]
           gap v0, v1, 1, depth
           branch v2, b1, b2
         b1 @1:
           gap v0, v1, 3, depth
           jump b2
         b2 @2:
           gap v0, v1, 2, depth
           jump @3",
    );
}

#[test]
fn values_are_shared_and_known_branches_are_threaded() {
    let text = "
        b0 @0:
          v0 = load var[0]
          v1 = mul v0, v0
          v2 = lt v0, 10
          store var[1], v1
          branch v2, b1, @9
        b1 @1:
          v3 = mul v0, v0
          v4 = lt v0, LIMIT
          store var[2], v3
          branch v4, @2, @3";
    assert_snapshot!(after(number_values::run, &text.replace("LIMIT", "20")), @"
    b0 @0:
      v0 = load var[0]
      v1 = mul v0, v0
      v2 = lt v0, 10
      store var[1], v1
      branch v2, b1, @9
    b1 @1:
      store var[2], v1
      jump @2
    ");
    assert!(after(number_values::run, &text.replace("LIMIT", "5")).ends_with("@2, @3\n"));
}

#[test]
fn dead_code_goes_and_guards_stay() {
    let text = "
        b0 @0:
          v0 = load var[0]
          jump b1(v0, v0, 1)
        b1(v1, v2, v3) @0:
          v4 = add v1, v2
          v5 = mul v3, v3
          guard v4, divisor
          jump b1(v4, v2, v5)
        b2 @7:
          jump @8";
    assert_snapshot!(after(remove_dead_code::run, text), @"
    b0 @0:
      v0 = load var[0]
      jump b1(v0)
    b1(v1) @0:
      v2 = add v1, v0
      guard v2, divisor
      jump b1(v2)
    ");
}

#[test]
fn an_overflow_check_stays_while_a_fold_may_rest_on_it() {
    let carried = "
        b0 @0:
          v0 = load var[0]
          v1 = checked mul v0, v0
          jump b1(v1)
        b1(v2) @1:
          jump @2";
    assert!(after(remove_dead_code::run, carried).contains("checked mul"));
    let guarded = "
        b0 @0:
          v0 = load var[0]
          v1 = checked mul v0, v0
          v2 = sar v1, 62
          within v2, -5, 5, overflow
          v3 = ge v2, -5
          store var[1], v3
          jump @2";
    let folded = after(number_values::run, guarded);
    assert!(
        folded.contains("within") && folded.contains("store var[1], 1"),
        "{folded}"
    );
    let wrapping = after(number_values::run, &guarded.replace("checked ", ""));
    assert!(
        !wrapping.contains("within") && wrapping.contains("store var[1], 1"),
        "{wrapping}"
    );
}

#[test]
fn division_by_a_constant_multiplies() {
    assert_snapshot!(after(divide_by_constants::run, &computing("v9 = div v0, 10")), @"
    b0 @0:
      v0 = load var[0]
      v1 = load var[1]
      v2 = sar v0, 63
      v3 = xor v0, v2
      v4 = mul-high v3, -3689348814741910323
      v5 = shr v4, 3
      v6 = xor v2, v5
      store var[2], v6
      store var[3], v1
      jump @1
    ");
    unchanged(divide_by_constants::run, &computing("v9 = div v0, -10"));
}

/// A loop that adds one to `cell`, and does `more` too.
fn counting(cell: &str, more: &str) -> String {
    format!(
        "b0 @0:\n v0 = load pointer[9]\n v7 = load var[7]\n jump b1\nb1 @0:\n poll 4\n v1 = load {cell}\n v2 = add v1, 1\n {}\n store {cell}, v2\n branch v2, b1, @9",
        more.replace("; ", "\n")
    )
}

#[test]
fn slots_are_promoted_and_their_stores_sunk() {
    assert_snapshot!(after(promote, &counting("cells[v0 + 2]", "store cells[v0 + 3], v7")), @"
    b0 @0:
      v0 = load pointer[9]
      v1 = load var[7]
      v2 = load cells[v0 + 2]
      jump b1(v2)
    b1(v3) @0:
      owe cells[v0 + 2], v3
      poll 4
      v4 = add v3, 1
      store cells[v0 + 3], v1
      branch v4, b1(v4), b2
    b2 @0:
      store cells[v0 + 2], v4
      jump @9
    ");
}

#[test]
fn a_store_that_may_overlap_stops_promotion_and_a_load_stops_sinking() {
    unchanged(promote, &counting("cells[v0 + 2]", "store cells[v7], 0"));
    let read = after(
        promote,
        &counting("cells[v0 + 2]", "v3 = load cells[v2]; store var[0], v3"),
    );
    assert!(
        !read.contains("owe cells") && read.contains("store cells[v0 + 2]"),
        "{read}"
    );
}

/// With this many other elements mirrored the cell is loaded again on the way back, so it must be
/// stored.
#[test]
fn a_cell_that_is_reloaded_keeps_its_store() {
    let crowd: String = (10..40)
        .map(|slot| format!("store var[{slot}], v2; "))
        .collect();
    let text = after(promote, &counting("cells[v0 + 2]", &crowd));
    assert!(
        text.matches("load cells").count() == 2 && !text.contains("owe cells"),
        "{text}"
    );
}

#[test]
fn a_guarded_cell_is_not_loaded_before_its_guard() {
    let text = counting("cells[v0]", "")
        .replace("poll 4", "poll 4\n v8 = load var[1]\n gap v0, v8, 1, depth");
    let text = after(promote, &text);
    assert!(
        text.find("load cells").unwrap() > text.find("gap").unwrap(),
        "{text}"
    );
}

fn walking(step: i32) -> String {
    format!(
        "b0 @0:\n v0 = load pointer[9]\n v1 = load var[0]\n jump b1(v0)
         b1(v2) @0:\n gap 0, v2, 2, bounds\n v3 = mul v1, v1\n v4 = add v2, {step}\n store tape[v2], v3\n jump b1(v4)"
    )
}

#[test]
fn invariants_and_widening_gaps_are_hoisted() {
    assert_snapshot!(after(hoist_invariants::run, &walking(1)), @"
    b0 @0:
      v0 = load pointer[9]
      v1 = load var[0]
      gap 0, v0, 2, bounds
      v2 = mul v1, v1
      jump b1(v0)
    b1(v3) @0:
      v4 = add v3, 1
      store tape[v3], v2
      jump b1(v4)
    ");
    assert!(after(hoist_invariants::run, &walking(-1)).contains("@0:\n  gap 0, v3, 2, bounds"));
    // The block before runs under another label, so a guard there would resume in the wrong place.
    unchanged(hoist_invariants::run, &walking(1).replace("b0 @0", "b0 @5"));
}

#[test]
fn a_small_loop_is_unrolled() {
    let unroll = |function: &mut Function| unroll_loops::run(function, BlockId(1));
    assert_eq!(
        after(unroll, &counting("var[0]", ""))
            .matches("store")
            .count(),
        4
    );
    unchanged(unroll, &counting("var[0]", "").replace("b1, @9", "@8, @9"));
    unchanged(
        unroll,
        &counting("var[0]", &"store var[1], v2; ".repeat(60)),
    );
}

#[test]
fn loads_move_down_to_their_stores_but_not_past_one_that_overlaps() {
    let text = "b0 @0:\n v0 = load var[0]\n v1 = load var[1]\n store var[2], v0\n store var[3], v1\n jump @1";
    assert_snapshot!(after(schedule_late::run, text), @"
    b0 @0:
      v0 = load var[0]
      store var[2], v0
      v1 = load var[1]
      store var[3], v1
      jump @1
    ");
    unchanged(schedule_late::run, &text.replace("var[2]", "var[1]"));
}

fn linear(step: i32, term: &str) -> String {
    format!(
        "b0 @0:\n v0 = load var[0]\n v1 = load var[1]\n v2 = add v0, {step}\n v3 = add v1, {term}\n v4 = ne v2, 0
         store var[1], v3\n store var[2], 7\n store var[0], v2\n branch v4, @0, @1"
    )
}

#[test]
fn a_linear_loop_closes() {
    assert_snapshot!(after(on_fragment(close_loops::run), &linear(-1, "3")), @"
    b0 @0:
      v0 = load var[0]
      v1 = load var[1]
      v2 = mul v0, 3
      v3 = add v1, v2
      store var[1], v3
      store var[2], 7
      store var[0], 0
      jump @1
    ");
    for nearly in [
        linear(-2, "3"),
        linear(-1, "v0"),
        linear(-3, "3").replace("v3 = add", "v3 = checked add"),
    ] {
        unchanged(on_fragment(close_loops::run), &nearly);
    }
}

fn striding(stride: i32, gap: i32) -> String {
    format!(
        "b0 @0:\n v0 = load pointer[9]\n v1 = load bound[10]\n gap v0, v1, {gap}, capacity\n v2 = add v0, {stride}
         v3 = load tape[v0 + {stride}]\n v4 = narrow v3\n v5 = ne v4, 0\n store pointer[9], v2\n branch v5, @0, @1"
    )
}

#[test]
fn a_stride_to_zero_becomes_a_seek() {
    assert_snapshot!(after(on_fragment(seek_zero::run), &striding(9, 9)), @"
    b0 @0:
      v0 = load pointer[9]
      v1 = load bound[10]
      within v1, 0, 16777216, bounds
      v2 = seek tape[v0], 9
      gap v2, v1, 0, capacity
      store pointer[9], v2
      jump @1
    ");
    for nearly in [
        striding(9, 10),
        striding(300, 300),
        striding(9, 9).replace("v4, 0", "v4, 1"),
    ] {
        unchanged(on_fragment(seek_zero::run), &nearly);
    }
}

const POURING: &str = "
    b0 @0:
      v0 = load pointer[18]
      v1 = load bound[20]
      gap v1, v0, 2, depth
      v2 = load stack0[v0 - 1]
      v3 = load stack0[v0 - 2]
      v4 = load pointer[23]
      v5 = load bound[27]
      gap v4, v5, 1, capacity
      v6 = add v0, -1
      v7 = add v4, 1
      store stack1[v4], v2
      store pointer[18], v6
      store pointer[23], v7
      branch v3, @0, @1";

#[test]
fn a_pour_up_to_a_zero_skips_ahead() {
    assert_snapshot!(after(on_fragment(skip_ahead::run), POURING), @"
    b0 @0:
      v0 = load pointer[18]
      v1 = load bound[20]
      gap v1, v0, 2, depth
      v2 = load pointer[23]
      v3 = load bound[27]
      gap v2, v3, 1, capacity
      v4 = sub v0, v1
      v5 = add v4, -2
      v6 = sub v3, v2
      v7 = add v6, -1
      v8 = lt v5, v7
      v9 = select v8, v5, v7
      v10 = lt v9, 65536
      v11 = select v10, v9, 65536
      v12 = scan stack0[v0 - 2], -1, ne 0, v11
      v13 = sub v0, v12
      v14 = add v2, v12
      v15 = load stack0[v13 - 2]
      v16 = add v13, -1
      v17 = add v14, 1
      v18 = add v12, 1
      pour stack0[v0], stack1[v2], v18
      store pointer[18], v16
      store pointer[23], v17
      branch v15, @0, @1
    ");
    unchanged(
        on_fragment(skip_ahead::run),
        &POURING.replace("[v4], v2", "[v4], v3"),
    );
    unchanged(
        on_fragment(skip_ahead::run),
        &POURING.replace("v4, 1\n", "v4, 2\n"),
    );
}

#[test]
fn narrow_inputs_replace_overflow_checks() {
    let narrow = || on_fragment(|fragment| assume_narrow::run(fragment, &assume_narrow::WIDTHS));
    assert_snapshot!(after(narrow(), &computing("v2 = checked mul v0, v0; v9 = checked add v2, v0")), @"
    b0 @0:
      v0 = load var[0]
      within v0, -536870912, 536870911, width
      v1 = load var[1]
      v2 = mul v0, v0
      v3 = add v0, v2
      store var[2], v3
      store var[3], v1
      jump @1
    ");
    unchanged(narrow(), &computing("v9 = checked mul v0, v1"));
}

#[test]
fn arms_become_selects_unless_they_move_a_pointer_or_divide() {
    let arm = |body: &str| {
        parse(&format!(
            "b0 @1:\n v0 = load var[0]\n{}\n jump @3",
            body.replace("; ", "\n")
        ))
    };
    let (halve, triple) = (
        arm("v1 = sar v0, 1; store var[0], v1"),
        arm("v1 = mul v0, 3; store var[0], v1; store var[1], 1"),
    );
    let both = |head: &mut Function| {
        let mut out = Transaction::new(0);
        let (test, _) = out.append(head).as_branch().unwrap();
        form_selects::append_either(&mut out, test, [&halve, &triple]);
        *head = out.finish(Label(0), halve.entry().terminator.clone());
    };
    assert!(form_selects::suits([&halve, &triple]));
    assert_snapshot!(after(both, "b0 @0:\n v0 = load var[2]\n branch v0, @1, @2"), @"
    b0 @0:
      v0 = load var[2]
      v1 = load var[0]
      v2 = sar v1, 1
      v3 = mul v1, 3
      v4 = select v0, v2, v3
      v5 = load var[1]
      v6 = select v0, v5, 1
      store var[0], v4
      store var[1], v6
      jump @3
    ");
    for other in [
        "v1 = load pointer[18]; v2 = add v1, 1; store pointer[18], v2",
        "v1 = div 7, v0; store var[0], v1",
    ] {
        assert!(!form_selects::suits([&halve, &arm(other)]));
    }
}

#[test]
fn a_chain_of_tests_becomes_a_switch_unless_a_link_does_more() {
    let link = |at: u64, more: &str| {
        format!(
            "b0 @{at}:\n v0 = load var[0]\n v1 = eq v0, 4{at}\n{more}\n branch v1, @1{at}, @{}",
            at + 1
        )
    };
    let switch = |more: &'static str| {
        move |first: &mut Function| {
            let mut out = Transaction::new(0);
            let terminator = out.append(first);
            let formed = form_switches::run(&out, &terminator, |Label(at)| {
                (at < 3).then(|| parse(&link(at, more)).into())
            });
            *first = out.finish(Label(0), formed.unwrap_or(terminator));
        }
    };
    assert_snapshot!(after(switch(""), &link(0, "")), @"
    b0 @0:
      v0 = load var[0]
      switch v0, 40: @10, 41: @11, 42: @12, else: @3
    ");
    unchanged(switch("store var[1], 1"), &link(0, ""));
    unchanged(switch("within v0, 0, 99, bounds"), &link(0, ""));
}

#[test]
fn a_loop_that_moves_a_pointer_by_many_rounds_is_not_unrolled() {
    let moving_by = |step: &str| {
        format!(
            "b0 @0:\n jump b1\nb1 @0:\n v0 = load pointer[9]\n v1 = load var[0]\n v2 = add v0, {step}\n store pointer[9], v2\n branch v1, b1, @1"
        )
    };
    let copies = |step| unroll_loops::run(&mut parse(&moving_by(step)), BlockId(1));
    assert_eq!([copies("1"), copies("v1")], [3, 0]);
}

#[test]
fn a_pour_of_high_words_changes_its_source_too() {
    let loads_after = |suffix: &str| {
        let text = format!(
            "b0 @0:\n v0 = load pointer[18]\n v1 = load stack0{suffix}[v0 - 1]\n pour stack0{suffix}[v0], stack1{suffix}[v0], 1\n store var[0], v1\n jump b1\nb1 @1:\n v2 = load stack0{suffix}[v0 - 1]\n store var[1], v2\n jump @2"
        );
        after(promote, &text).matches("load stack0").count()
    };
    assert_eq!([loads_after(""), loads_after(".high")], [1, 2]);
}
