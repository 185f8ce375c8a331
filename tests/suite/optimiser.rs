//! Each loop idiom from source: where it applies, where it nearly does, and at its edges. Every
//! program is also held against the model in every mode.

use esojit::Language::{self, Aheui, Ahhh, AuldLang, Hugo};

use crate::harness::{assert_as_modelled, assert_result, count};
use crate::support::generate::{ahhh::spell, auld::line, grid::assemble};
use crate::support::model::Ending;
use crate::support::modes::Mode;

/// Asserts that `rewrite` is made in the first program, and not in the second.
#[track_caller]
fn only_first(language: Language, rewrite: &str, applies: &str, nearly: &str) {
    let made =
        [applies, nearly].map(|source| count(&assert_as_modelled(language, source), rewrite) > 0);
    assert_eq!(made, [true, false], "{rewrite}");
}

/// Prints every list, so that a wrong element shows.
fn aheui(postfix: &str) -> String {
    assemble(&format!(
        "{postfix} {} @0 end",
        [0, 1, 2, 21]
            .map(|list| format!("@{list} do @9 32 put @{list} until:print"))
            .join(" ")
    ))
}

/// Pushes `n` down to 1 onto `list`.
fn fill(list: u32, n: u32) -> String {
    format!("@0 {n} do dup >{list} 1 - dup while pop")
}

#[test]
fn a_counted_linear_loop_closes() {
    only_first(
        Ahhh,
        "closed_loop",
        &spell("++++++[--->++>0+<<]>p>p"),
        &spell("++++++[-->++>0+<<]>p>p"),
    );
    only_first(
        Ahhh,
        "closed_loop",
        &spell("+++++[->+<]>p"),
        &spell("+++++[->2+<]>p"),
    );
    only_first(
        Hugo,
        "closed_loop",
        "0 1 & 1 + 1 $ 2 & 7 + 2 $ 1 & 50 = +\n1 2 & . 9 +",
        "0 1 & 1 + 1 $ 2 & 1 & + 2 $ 1 & 50 = +\n1 2 & . 9 +",
    );
    let should = |body: &str| line("And", 60, "") + "Should auld acquaintance be forgot\n" + body;
    only_first(
        AuldLang,
        "closed_loop",
        &should("We'll ooo"),
        &should("Sin auld lang syne."),
    );
}

#[test]
fn closed_forms_wrap_as_the_loops_would() {
    // Far too long for the plain mode: 2^32 - 5 rounds, and the n for which 3·n is 5 modulo 2^32.
    for (shorthand, expected) in [
        ("+++++[+>+++<]>p", "-15\n"),
        ("+++++[--->+<]>p", "1431655767\n"),
    ] {
        for mode in [Mode::Interpreter, Mode::Default] {
            assert_eq!(
                mode.observe(Ahhh, &spell(shorthand), b"", 99).0.output,
                expected.as_bytes()
            );
        }
    }
    let down_from_minus_one =
        "0 0 1 - 1 $ 1 +\n1 1 & 1 - 1 $ 2 & 3 + 2 $ 1 & 0 = +\n2 2 & 68 + . 9 +";
    assert_eq!(
        Mode::Interpreter
            .observe(Hugo, down_from_minus_one, b"", 99)
            .0
            .output,
        b"A"
    );
}

#[test]
fn nested_loops_close_after_their_first_round() {
    let product = |inner: &str| {
        spell(&format!(
            "+++++++>++++++<[->[->+>+<<]>>[-<<{inner}>>]<<<]>>p"
        ))
    };
    assert_eq!(
        count(&assert_as_modelled(Ahhh, &product("+")), "closed_loop"),
        3
    );
    assert_eq!(
        count(&assert_as_modelled(Ahhh, &product("++")), "closed_loop"),
        2
    );
}

#[test]
fn a_loop_that_is_not_entered_makes_no_error() {
    assert_result(
        Ahhh,
        &spell(&format!("{}[>[-<<+>>]p<-]", "+".repeat(90))),
        b"",
        "0\n".repeat(90).as_bytes(),
        &Ending::Status(0),
    );
}

#[test]
fn scans_and_seeks_find_the_next_zero() {
    let row = |stride: usize, body: &str| {
        let (right, left) = (">".repeat(stride), "<".repeat(stride));
        spell(&format!(
            "{}{}[{body}{right}]+p{left}p",
            format!("+{right}").repeat(70),
            left.repeat(70)
        ))
    };
    only_first(Ahhh, "scan", &row(2, ""), &row(2, "+"));
    only_first(Ahhh, "seek", &row(9, ""), &row(9, "+"));
    only_first(
        Ahhh,
        "seek",
        &row(9, ""),
        &row(9, "<>").replacen("AHHH", &spell(">"), 1),
    );
    // Off the left end, at the very command.
    for stride in [1, 3, 9] {
        assert_as_modelled(
            Ahhh,
            &spell(&format!(
                "{}+[+-{}]",
                format!("+{}", ">".repeat(stride)).repeat(50),
                "<".repeat(stride)
            )),
        );
    }
    // Off the right end, so that the tape grows: each round adds one more mark to the row.
    let (right, left) = (">".repeat(64), "<".repeat(64));
    assert_as_modelled(
        Ahhh,
        &spell(&format!(
            "+22222222[{right}{right}[{right}]+[{left}]{left}-]{right}{right}[p{right}]"
        )),
    );
}

#[test]
fn counting_loops_skip_ahead() {
    let climb = |extra: &str| {
        line("We", 0, "")
            + &line("And", 3, "")
            + extra
            + &line("But", 2000, "")
            + "Sin auld lang syne"
    };
    only_first(
        AuldLang,
        "count",
        &climb(""),
        &climb("Sin auld lang syne\n"),
    );
    let sum = |term: &str, step: u32| {
        assemble(&format!(
            "0 >1 300 do {term} >1 @1 + @0 {step} - dup while @1 print end"
        ))
    };
    only_first(Aheui, "count", &sum("7", 2), &sum("dup", 2));
    only_first(Aheui, "closed_loop", &sum("7", 1), &sum("7", 2));
    for step in [1, 2] {
        assert_as_modelled(Aheui, &sum("2^56", step));
    }
}

#[test]
fn pouring_moves_elements_in_bulk() {
    let pour = |step: &str| {
        aheui(&format!(
            "{} 40 do @1 {step} >2 @0 1 - dup while",
            fill(1, 90)
        ))
    };
    only_first(Aheui, "pour", &pour(""), &pour("2 +"));
    only_first(Aheui, "pour", &pour(">2"), &pour("swap >2"));
    // An underflow is a loop's test only once it has happened, so these pour to and fro.
    let all = |list| {
        aheui(&format!(
            "{} 9 do @{list} do until:>2 @2 do until:>{list} @0 1 - dup while",
            fill(list, 90)
        ))
    };
    // Two stacks may become a pair first, across which a pour only counts.
    for list in [1, 21] {
        let stats = assert_as_modelled(Aheui, &all(list));
        assert!(count(&stats, "pour") + count(&stats, "count") > 0);
    }
}

#[test]
fn the_queue_turns_in_bulk() {
    let turn = |length, turns: &str, step: &str| {
        aheui(&format!(
            "{} {turns} do @21 {step} >21 @0 1 - dup 1 >= while",
            fill(21, length)
        ))
    };
    only_first(
        Aheui,
        "pour",
        &turn(50, "333", ""),
        &turn(50, "333", "dup >1"),
    );
    for (length, turns) in [(1, "100"), (7, "7"), (7, "0"), (7, "0 5 -"), (3000, "9000")] {
        assert_as_modelled(Aheui, &turn(length, turns, ""));
    }
    // 2^40 is 2 modulo 7, and takes no time.
    let expected = Mode::Plain.observe(Aheui, &turn(7, "2", ""), b"", 999).0;
    assert_eq!(
        Mode::Interpreter
            .observe(Aheui, &turn(7, "2^40", ""), b"", 999)
            .0,
        expected
    );
}

#[test]
fn seeking_through_a_pair_of_stacks_scans() {
    let seek = |test: &str| {
        aheui(&format!(
            "0 >1 0 >1 {} do @1 >2 >2 dup {test} while",
            fill(1, 91)
        ))
    };
    only_first(Aheui, "scan", &seek(""), &seek("dup *"));
    assert_as_modelled(Aheui, &seek(">0 @0 60 swap >="));
}

#[test]
fn bulk_moves_stop_at_a_big_value_and_at_an_underflow() {
    for list in [1, 21] {
        let filled = format!("{} 2^70 >{list} {}", fill(list, 60), fill(list, 60));
        assert_as_modelled(
            Aheui,
            &aheui(&format!("{filled} 100 do @{list} >2 @0 1 - dup while")),
        );
        assert_as_modelled(
            Aheui,
            &aheui(&format!(
                "{filled} 0 >{list} {} do @{list} dup >2 while",
                fill(list, 9)
            )),
        );
        // The count outlasts the values, and the underflow ends the loop.
        assert_as_modelled(
            Aheui,
            &aheui(&format!(
                "{filled} 500 do @0 1 - dup if else end then @{list} until:>2"
            )),
        );
    }
    assert_as_modelled(
        Aheui,
        &aheui(&format!(
            "{} 2^70 >21 777 do @21 >21 @0 1 - dup while",
            fill(21, 60)
        )),
    );
}

/// An underflow check looks removable when a value is unused, when a push seems to cover it, or
/// when the loop has never failed it.
#[test]
fn no_underflow_check_is_lost() {
    for list in [1, 21, 27] {
        for (body, test) in [
            ("", "pop"),
            ("", "+"),
            ("dup pop pop", "pop"),
            ("pop", "swap"),
            ("2 pop", "pop"),
            ("dup - pop", "pop"),
            ("", ">="),
        ] {
            let program = format!(
                "{} do @0 2 print @{list} {body} until:{test}",
                fill(list, 75)
            );
            assert_as_modelled(Aheui, &assemble(&format!("{program} 5 print end")));
        }
    }
}

#[test]
fn a_short_queue_reads_what_it_has_just_pushed() {
    assert_as_modelled(
        Aheui,
        &aheui("0 >21 1 >21 150 do @21 >1 dup >1 >21 @1 + >21 @0 1 - dup while"),
    );
}

#[test]
fn an_unpredictable_branch_becomes_selects() {
    let steps = |odd: &str| {
        assemble(&format!(
            "27 do dup 2 % if {odd} 3 * 1 + else 2 / then dup 1 - while end"
        ))
    };
    only_first(Aheui, "select", &steps(""), &steps("dup >1"));
}

#[test]
fn a_chain_of_tests_becomes_a_switch() {
    let chain = |second: &str| {
        format!(
            "0 1 & 1 + 1 $ 1 + 1 & 3 = +\n1 9 + {second} & 5 = +\n10 10 + 1 & 70 = +\n20 20 -\n2 65 . 2 -\n11 66 . 11 -\n21 67 . 9 +"
        )
    };
    only_first(Hugo, "switch", &chain("1"), &chain("2"));
}

#[test]
fn small_inputs_need_no_overflow_checks() {
    let squares = |terms: &str| assemble(&format!("90 do dup {terms} print 1 - dup while end"));
    only_first(
        Aheui,
        "narrow",
        &squares("dup 3 - * dup 5 * +"),
        &squares(""),
    );
}

#[test]
fn a_computed_address_may_meet_a_named_cell() {
    // Cell 1 walks down to cell 2, which the loop also names; or it stops just short.
    let walk = |last: u32| {
        format!("0 200 1 $ 1 +\n1 2 & 1 + 2 $ 1 & 1 - 1 $ 7 1 & $ 2 & . 1 & {last} = +")
    };
    let exits = [3, 2].map(|last| count(&assert_as_modelled(Hugo, &walk(last)), "bounds"));
    assert_eq!(exits, [0, 1]);
    // Two computed addresses that are equal in one round only.
    assert_as_modelled(
        Hugo,
        "0 150 2 $ 100 1 $ 1 +\n1 1 & 1 + 1 $ 1 & 1 & $ 9 2 & $ 1 & & . 1 & 200 = +",
    );
}

#[test]
fn a_seek_in_the_destination_sees_what_the_loop_has_pushed() {
    for (length, look) in [(1, ""), (3, ""), (60, ""), (2, "dup >2")] {
        let filled = format!("{}{} {}", "0 >1 ".repeat(70), fill(1, 90), fill(21, length));
        let pours = count(
            &assert_as_modelled(
                Aheui,
                &aheui(&format!("{filled} do @1 >21 @21 {look} while")),
            ),
            "pour",
        );
        assert!(pours > 0 || !look.is_empty());
    }
}

#[test]
fn many_stores_and_loads_through_two_pointers_stay_small() {
    for length in [10, 60, 95, 400] {
        let stores: String = (0..length)
            .map(|at| format!("{at} 0 & {at} + $ "))
            .collect();
        let loads: String = (0..length)
            .map(|at| format!("1 & {at} + & 2 & + 2 $ "))
            .collect();
        for statements in [
            format!("1 {stores}1 +\n2 {loads}1 +"),
            format!("1 {stores}{loads}2 +"),
        ] {
            let source = format!(
                "0 100 0 $ 105 1 $ 1 +\n{statements}\n3 2 & . 3 & 1 + 3 $ 2 - 3 & 50 = + 3 & 50 = + 3 & 50 = +"
            );
            assert_as_modelled(Hugo, &source);
        }
    }
}

#[test]
fn terms_are_skipped_if_their_flag_is_the_same_in_every_round() {
    // The flag compares the outer counter, or else the inner one.
    let picture = |tested: u32| {
        let term =
            |at: u32| format!("@2 dup >0 @0 {at} - dup * 50 >= @{tested} dup >0 @0 {at} >= * + ");
        let terms: String = (1..10).map(term).collect();
        aheui(&format!(
            "12 >1 do @0 60 >2 do @0 0 {terms}print @2 1 - dup while pop @1 1 - dup while"
        ))
    };
    only_first(Aheui, "skip_zero", &picture(1), &picture(2));
}

#[test]
fn a_stride_through_an_array_seeks() {
    let walk = |variable: u32, body: &str| {
        format!(
            "0 1 1 & 100 + $ 1 & 6 + 1 $ 1 & 600 = +\n1 94 2 $ 1 +\n\
             2 2 & 6 + 2 $ {body} 2 & & 0 = +\n3 2 & . 7 {variable} $ 4 & 1 + 4 $ 4 & 3 = 4 & 3 = + + 1 +\n4 3 -"
        )
    };
    only_first(Hugo, "seek", &walk(5, ""), &walk(5, "2 & & 3 $"));
    // Through a cell that is a variable, and then off either end of the array.
    assert_as_modelled(Hugo, &walk(700, ""));
    for (first, step) in [(1_048_000, "5 +"), (570, "5 -")] {
        let fill =
            format!("0 {first} 1 $ 116 3 $ 1 +\n1 1 1 & $ 1 & {step} 1 $ 3 & 1 - 3 $ 3 & 1 = +\n");
        let source = format!("{fill}2 1 1 & $ {first} 1 $ 65 . 1 +\n3 1 & {step} 1 $ 1 & & 0 = +");
        assert_as_modelled(Hugo, &source);
    }
}

#[test]
fn an_edge_goes_past_a_test_that_it_decides() {
    let nested = |tested: u32| {
        format!(
            "0 , 9 + 1 $ , 9 + 2 $ 1 +\n1 1 & . 1 & 1 - 1 $ 1 & 0 = +\n\
             2 {tested} & 0 = + 1 +\n3 66 . 9 +\n4 67 . 9 +"
        )
    };
    only_first(Hugo, "thread", &nested(1), &nested(2));
}
