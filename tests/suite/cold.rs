//! Code that runs once or a few times: sketches, and when they give way to fragments.

use esojit::Language::{self, Aheui, Ahhh, AuldLang, Hugo};
use esojit::{Program, Stats};

use crate::harness::{assert_as_modelled, count};
use crate::support::generate::{ahhh::spell, grid::assemble};
use crate::support::model::Ending;
use crate::support::modes::Mode;

fn stats(mode: Mode, language: Language, source: &str) -> Stats {
    let (observed, stats) = mode.observe(language, source, b"", 1 << 30);
    assert_eq!(observed.ending, Ending::Status(0));
    stats
}

/// How many loops the sketches of an AHHH program do at once, which must also be right.
fn spreads(shorthand: &str) -> u64 {
    let source = spell(shorthand);
    assert_as_modelled(Ahhh, &source);
    count(
        &Mode::Sketched.observe(Ahhh, &source, b"", 1 << 20).1,
        "spread",
    )
}

#[test]
fn a_loop_that_steps_its_cell_by_one_is_spread() {
    for body in ["->+++<", "+>>--<<<++>", "->0+++>+<<", ">+++>0-<<0", "-"] {
        let step = if body.starts_with('+') { "-" } else { "+" };
        for rounds in [0, 1, 7] {
            let program = format!(">>+<{}[{body}]<p>p>p>p", step.repeat(rounds));
            assert!(spreads(&program) > 0, "{program}");
        }
    }
    for nearly in ["-->+<", "->0+>", "->2+<", "-p"] {
        assert_eq!(spreads(&format!("++++++[{nearly}]p>p")), 0, "{nearly}");
    }
}

#[test]
fn a_spread_loop_leaves_the_tape_only_if_it_runs() {
    for program in ["[-<+>]+p", "+[-<+>]p", ">+[-<<>>]p", ">+[-<+<+>>]p"] {
        assert!(spreads(program) > 0, "{program}");
    }
}

#[test]
fn a_stroke_that_refuses_hands_on_its_operands() {
    assert_as_modelled(Hugo, "0 65 . 66 7 1048576 & + + . 1 +");
    assert_as_modelled(Hugo, "0 9000000000000000065 , + 1 + . 1 +");
    assert_as_modelled(
        Aheui,
        &assemble("3 2^62 2 * 5 + >27 @27 dup + print @0 print 7 0 / end"),
    );
    assert_as_modelled(
        Aheui,
        &assemble("@21 2 3 4 - dup * swap - print do until:print end"),
    );
}

#[test]
fn long_programs_get_fragments_only_where_they_loop() {
    let hugo = |rounds: u32| {
        let line = |label| format!("{label} 1 & {label} + 1 $ 1 +\n");
        (0..20_000).map(line).collect::<String>() + &format!("20000 2 & 1 + 2 $ 2 & {rounds} = +")
    };
    let ahhh = |rounds| {
        spell(&format!(
            "{}{}[>2+<-]",
            "+>+<[->2<]".repeat(9000),
            "+".repeat(rounds)
        ))
    };
    let auld = |rounds| {
        format!(
            "{}We\nAnd o\nBut {}",
            "And oo\nWe'll oo\n".repeat(20_000),
            "o".repeat(rounds)
        )
    };
    let aheui = |rounds| {
        assemble(&format!(
            "0 {}pop {rounds} do 1 - dup while end",
            "5 + ".repeat(50_000)
        ))
    };
    for (language, cold, hot) in [
        (Hugo, hugo(50), hugo(50_000)),
        (Ahhh, ahhh(50), ahhh(50_000)),
        (AuldLang, auld(50), auld(50_000)),
        (Aheui, aheui(50), aheui(50_000)),
    ] {
        let [cold, hot] =
            [cold, hot].map(|source| stats(Mode::Default, language, &source).interpreter.regions);
        assert!(
            cold == 0 && (1..5).contains(&hot),
            "{language}: {cold}, {hot}"
        );
    }
}

#[test]
fn sketches_that_outgrow_their_budget_are_drawn_again() {
    // Over six million strokes in each of two rounds.
    let lines: String = (0..1000)
        .map(|label| format!("{label} {}1 +\n", "1 & 2 & + 1 $ ".repeat(2200)))
        .collect();
    let source = format!("{lines}1000 2 & 1 + 2 $ 2 & 2 = + 1 +\n1001 1001 -\n1002 1 & . 1 +");
    let program = Program::compile(Hugo, source).unwrap();
    let (output, _) = Mode::Sketched.run_with(&program, b"", &Mode::Sketched.options());
    assert_eq!(output, [(1000 * 2200 % 256) as u8]);
}
