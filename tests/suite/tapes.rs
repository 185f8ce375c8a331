//! Two stacks as one tape: where they are joined, where they nearly are, and what parts them.

use esojit::Language::Aheui;
use esojit::{Program, Stats};

use crate::harness::{assert_as_modelled, count};
use crate::support::generate::grid::assemble;
use crate::support::generate::tape::{Growth, LEFT, RIGHT, Spelling, THIRD, Wrap};
use crate::support::modes::Mode;

const PLAIN: Spelling = Spelling {
    holder: LEFT,
    growth: Growth::Never(40),
    wrap: Wrap::ByRemainder,
    has_tags: false,
};

/// Adds to cells on both sides, directly and by a loop.
const ROUND: &str = ">>>>>+++[-<<++<<->>>>]>+[.<<<<<<+>>>>>>-]<<<<<<[.-]";

/// Runs `brainfuck` sixty times, with the postfix text `between` after each, and prints all stacks.
fn run(spelling: Spelling, brainfuck: &str, between: &str) -> Stats {
    let (start, body, holder) = (
        spelling.start(),
        spelling.translate(brainfuck),
        spelling.holder,
    );
    let dump = [LEFT, RIGHT, 6]
        .map(|list| format!("@{list} do @9 32 put @{list} until:print "))
        .concat();
    let text = format!("{start}60 >9 do @{holder} {body}{between} @9 1 - dup while {dump}@0 end");
    assert_as_modelled(Aheui, &assemble(&text))
}

#[test]
fn a_tape_is_joined_and_its_loops_close_in_every_spelling() {
    for holder in [LEFT, RIGHT, THIRD] {
        for (growth, wrap) in [
            (Growth::Never(40), Wrap::Never),
            (Growth::AtMarker, Wrap::ByRemainder),
            (Growth::ByUnderflow, Wrap::ByBranch),
            (Growth::Never(40), Wrap::ByProduct),
        ] {
            let spelling = Spelling {
                holder,
                growth,
                wrap,
                has_tags: holder == LEFT && wrap == Wrap::ByProduct,
            };
            let stats = run(spelling, ROUND, "");
            assert!(
                count(&stats, "join") > 0 && count(&stats, "closed_loop") > 0,
                "{spelling:?}"
            );
            assert_eq!(
                count(&stats, "ring") > 0,
                matches!(wrap, Wrap::ByBranch | Wrap::ByProduct),
                "{spelling:?}"
            );
        }
    }
}

#[test]
fn values_that_only_go_one_way_are_no_tape() {
    let spelling = Spelling {
        growth: Growth::Never(400),
        ..PLAIN
    };
    assert_eq!(count(&run(spelling, ">>>>>+.", ""), "join"), 0);
}

#[test]
fn a_comparison_that_misses_the_ring_is_no_wrap() {
    for nearly in [
        "1 + dup 255 >= 256 * -",
        "1 + dup 256 >= 255 * -",
        "2 + dup 256 - if else pop 0 then",
    ] {
        assert_eq!(count(&run(PLAIN, ROUND, nearly), "ring"), 0, "{nearly}");
    }
    // Outside the ring the comparison takes one lap off, where a mask would take all.
    let outside = "@9 dup 60 - if else 700 >6 then @6 1 + dup 256 >= 256 * -";
    assert!(count(&run(PLAIN, ROUND, outside), "ring") > 0);
}

#[test]
fn a_pair_may_be_used_as_anything_else() {
    let deep = format!(
        "{}@9 dup 2 % if else 7 >6 then @{RIGHT} pop 1",
        "3 ".repeat(40)
    );
    for between in [
        "1 2 3",
        "@5 9 8",
        "@9 dup 20 - if else @4 2^70 then",
        "@9 dup 20 - if else @5 2^70 print then",
        "@9 dup 9 % if else @5 do until:>6 @6 do until:>5 then",
        "@5 do until:>4 @4 do until:>5 @5 >4",
        &deep,
    ] {
        assert!(count(&run(PLAIN, ROUND, between), "join") > 0, "{between}");
    }
}

#[test]
fn a_pour_across_a_pair_moves_nothing() {
    // Value by value this is 2 · 10^12 moves.
    let source = assemble(
        "1000000 do dup >1 1 - dup while pop 1000000 do @1 do until:>2 @2 do until:>1 @0 1 - dup while @1 print print 0 end",
    );
    for mode in [Mode::Interpreter, Mode::Default] {
        assert_eq!(mode.observe(Aheui, &source, b"", 9).0.output, b"12");
    }
}

#[test]
fn a_tape_that_grows_keeps_to_the_limit_on_memory() {
    let spelling = Spelling {
        growth: Growth::ByUnderflow,
        ..PLAIN
    };
    let body = spelling.translate(">>>>>>>+[-<<<<<+>>>>>]<[-]<<<<.");
    let source = assemble(&format!("{}do {body}1 while", spelling.start()));
    let mut options = Mode::Default.options();
    options.max_memory = 1 << 20;
    let (output, outcome) =
        Mode::Default.run_with(&Program::compile(Aheui, source).unwrap(), b"", &options);
    assert!(
        matches!(outcome.end, esojit::End::Limit(esojit::Limit::Memory)),
        "{:?}",
        outcome.end
    );
    assert!(output.len() > 40_000 && output.iter().all(|&byte| byte == 1));
}
