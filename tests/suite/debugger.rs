//! The library's debugger: its stops, and the optimisations that must keep its count exact.

use std::io::sink;
use std::sync::Arc;

use esojit::Language::{Aheui, Ahhh, Hugo};
use esojit::{
    Breakpoint, Comparison, Debugger, End, Language, Motion, Options, Pause, Place, Program,
    RunError, Stats, Value, When, internal,
};

use crate::harness::count;
use crate::support::generate::grid::assemble;
use crate::support::generate::guests::{CALL_MACHINE, STACK_MACHINE, binomials, partitions};
use crate::support::modes::Mode;

const BRAINFUCK: &str = include_str!("../../benches/programs/brainfuck.hugo");

fn debugger(language: Language, source: &str) -> Debugger {
    Debugger::new(
        Program::compile(language, source).unwrap(),
        &Options::default(),
    )
    .unwrap()
}

const fn at(line: usize, column: usize, when: When) -> Breakpoint {
    Breakpoint::At {
        line,
        column: Some(column),
        when,
    }
}

fn number(debugger: &mut Debugger, place: &Place) -> Value {
    debugger.read(place, 1).unwrap().remove(0)
}

#[test]
fn an_error_leaves_the_state_whole_and_can_be_stepped_back_from() {
    let mut debugger = debugger(Aheui, "밝망박바나희");
    let mut output = Vec::new();
    for _ in 0..2 {
        let Pause::End(End::Error(error)) = debugger.go(Motion::Continue, &mut output) else {
            panic!()
        };
        assert_eq!(
            (error.run_error(), error.position()),
            (Some(RunError::DivisionByZero), Some((1, 5)))
        );
        assert_eq!(
            (debugger.steps(), debugger.status(), &output[..]),
            (4, Some(1), &b"7"[..])
        );
        assert_eq!(
            debugger.read(&Place::Storage("0".into()), 9).unwrap(),
            [0, 2].map(Value::Number)
        );
    }
    debugger.go(Motion::Back(1), sink());
    assert_eq!(
        (debugger.state().position, debugger.status()),
        ((1, 4), None)
    );
}

#[test]
fn input_is_asked_for_once_and_replayed() {
    let mut debugger = debugger(Aheui, "방방다망희");
    let mut output = Vec::new();
    for (text, steps) in [("1", 0), ("2 ", 0), ("30\n", 1)] {
        assert!(matches!(
            debugger.go(Motion::Continue, &mut output),
            Pause::Input
        ));
        assert_eq!(debugger.steps(), steps);
        debugger.give_input(text.as_bytes());
    }
    for motion in [Motion::Continue, Motion::Back(9), Motion::Continue] {
        debugger.go(motion, &mut output);
    }
    assert_eq!((&output[..], debugger.status()), (&b"4242"[..], Some(0)));
}

#[test]
fn a_watch_on_a_storage_stops_at_pushes_and_pops() {
    let mut debugger = debugger(Aheui, "박박싹박삭아마희");
    debugger
        .add_breakpoint(Breakpoint::Watch(Place::Storage("ㄱ".into())))
        .unwrap();
    for (motion, steps) in [
        (Motion::Continue, 3),
        (Motion::Continue, 7),
        (Motion::ReverseContinue, 6),
        (Motion::ReverseContinue, 2),
    ] {
        assert!(matches!(debugger.go(motion, sink()), Pause::Breakpoint(1)));
        assert_eq!(debugger.steps(), steps);
    }
    assert!(matches!(
        debugger.go(Motion::ReverseContinue, sink()),
        Pause::Start
    ));
}

#[test]
fn what_is_not_there_is_refused() {
    let mut debugger = debugger(Hugo, "Prose.\n0 1 +");
    for (breakpoint, code) in [
        (at(1, 1, When::Always), "no-command"),
        (at(2, 9, When::Always), "no-command"),
        (at(3, 1, When::Always), "no-command"),
        (Breakpoint::Watch(Place::Cell(1 << 20)), "no-such-place"),
        (
            Breakpoint::Watch(Place::Storage("0".into())),
            "no-such-place",
        ),
        (
            at(
                2,
                1,
                When::Holds(Place::Register("r1".into()), Comparison::Less, 0),
            ),
            "no-such-place",
        ),
    ] {
        assert_eq!(
            debugger.add_breakpoint(breakpoint).unwrap_err().code(),
            code
        );
    }
    assert_eq!(debugger.breakpoints().count(), 0);
}

#[test]
fn billions_of_steps_are_counted_exactly_both_ways() {
    // Seven commands a round.
    let mut debugger = debugger(Hugo, "0 9 & 1 + 9 $");
    debugger.go(Motion::Step(7_000_000_003), sink());
    assert_eq!(
        number(&mut debugger, &Place::Cell(9)),
        Value::Number(1_000_000_000)
    );
    debugger.go(Motion::Back(3_500_000_004), sink());
    assert_eq!(
        number(&mut debugger, &Place::Cell(9)),
        Value::Number(499_999_999)
    );
    assert_eq!(debugger.state().position, (1, 13));
}

#[test]
fn a_condition_on_a_cell_of_the_tape_is_tested_in_fast_code() {
    // Counts in cell 1, and goes back to cell 0.
    let program = Program::compile(Ahhh, "AHHH HhhH HHHH\nhhhH HhhH hhHh hhhh").unwrap();
    let mut debugger = in_mode(&Arc::new(program), "", Mode::CraneliftAlone(1));
    debugger
        .add_breakpoint(at(
            2,
            1,
            When::Holds(Place::Cell(1), Comparison::Equal, 100_000),
        ))
        .unwrap();
    assert!(matches!(
        debugger.go(Motion::ContinueFor(1 << 24), sink()),
        Pause::Breakpoint(1)
    ));
    assert_eq!(
        number(&mut debugger, &Place::Cell(1)),
        Value::Number(100_000)
    );
    let entries = internal::debugger_stats(debugger)[0].cranelift.entries;
    assert!((1..10_000).contains(&entries), "{entries}");
}

fn in_mode(program: &Arc<Program>, input: &str, mode: Mode) -> Debugger {
    let mut debugger =
        internal::hurried_debugger(Arc::clone(program), &mode.options(), move || {
            mode.instruments()
        })
        .unwrap();
    debugger.give_input(input.as_bytes());
    debugger.end_input();
    debugger
}

/// Holds fast code's states against the careful evaluator's, forward and then backward, and returns what it
/// has done on the way forward.
fn counted(
    language: Language,
    source: &str,
    input: &str,
    breakpoint: Option<&Breakpoint>,
) -> Stats {
    let program = Arc::new(Program::compile(language, source).unwrap());
    let [mut slow, mut fast, mut whole] = [Mode::Plain, Mode::Cranelift(3), Mode::Cranelift(3)]
        .map(|mode| {
            let mut debugger = in_mode(&program, input, mode);
            breakpoint.map(|it| debugger.add_breakpoint(it.clone()).unwrap());
            debugger
        });
    let (mut states, mut stride) = (vec![slow.state()], 1000);
    while slow.status().is_none() {
        for debugger in [&mut slow, &mut fast] {
            debugger.go(Motion::ContinueFor(stride), sink());
        }
        states.push(slow.state());
        assert_eq!((fast.state(), fast.output()), (slow.state(), slow.output()));
        stride = (stride + stride / 3).min(1 << 40);
    }
    for state in states.iter().rev() {
        fast.go(Motion::Back(fast.steps() - state.steps), sink());
        assert_eq!(fast.state(), *state);
    }
    for debugger in [&mut fast, &mut whole] {
        while matches!(debugger.go(Motion::Continue, sink()), Pause::Breakpoint(_)) {}
        assert_eq!(debugger.state(), slow.state());
    }
    internal::debugger_stats(whole).remove(0)
}

#[test]
fn a_loop_closes_though_a_cell_takes_longer_when_it_wraps() {
    let with = |test: &str| {
        let round = format!("@4 3 + {test} @0 1 - dup");
        let program =
            format!("@4 0 @1 200 do @0 250 do {round} while pop @1 1 - dup while @4 put end");
        count(
            &counted(Aheui, &assemble(&program), "", None),
            "closed_loop",
        )
    };
    assert!(with("dup 256 >= if 256 - else then") > 0);
    // The longer way is not taken just when it wraps.
    assert_eq!(with("dup 100 >= if 0 + 0 + else then 256 %"), 0);
}

#[test]
fn short_arms_become_selects_whatever_lies_between_them() {
    let stats = counted(
        Aheui,
        &assemble(
            "@1 400 do dup >0 @0 do dup 2 % if 3 * 1 + else 2 / then dup 1 - while pop @1 1 - dup while end",
        ),
        "",
        None,
    );
    assert!(count(&stats, "select") > 0);
}

#[test]
fn interpreters_are_unfolded() {
    let nested = "++++++++[>++++++++[>++++++++[>++++++[>+>++<<-]<-]>>>.<<<<-]<-]";
    for (interpreter, guest) in [
        (STACK_MACHINE, partitions(60)),
        (CALL_MACHINE, binomials(10)),
        (BRAINFUCK, nested.into()),
    ] {
        assert_eq!(
            count(&counted(Hugo, interpreter, &guest, None), "unfold"),
            1,
            "{guest}"
        );
    }
}

#[test]
fn a_breakpoint_in_an_unfolded_interpreter_is_hit() {
    let line_of = |command: &str| {
        let is_statement = |line: &str| line.starts_with(|c: char| c.is_ascii_digit());
        1 + BRAINFUCK
            .lines()
            .position(|it| is_statement(it) && it.contains(command))
            .unwrap()
    };
    let guest = "++++++++[>++++++++[>++++++++[>++++++[>+>++<<-]<-]>>>.<<<<-]<-]";
    let rare = at(line_of(" . "), 1, When::Count(6));
    assert!(count(&counted(Hugo, BRAINFUCK, guest, Some(&rare)), "unfold") > 0);
    // Every statement that stores has a trap for this.
    counted(
        Hugo,
        BRAINFUCK,
        guest,
        Some(&Breakpoint::Watch(Place::Cell(300_003))),
    );
}
