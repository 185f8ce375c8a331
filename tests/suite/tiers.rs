//! The sequence of compiling, entering, leaving and resuming, as statistics show it.

use esojit::internal::{self, Compiled, Instruments, Streams};
use esojit::{End, Language, Program, Stats, Tier};

use crate::harness::{assert_as_modelled, count};
use crate::support::generate::{ahhh::spell, grid::assemble};
use crate::support::modes::Mode;

const HAS_BASELINE: bool = cfg!(target_arch = "x86_64");

/// Prints the numbers from `n` down.
fn countdown(n: usize) -> Program {
    Program::compile(Language::Ahhh, spell(&format!("{}[p-]n", "+".repeat(n)))).unwrap()
}

fn stats(mode: Mode, n: usize) -> Stats {
    let (output, outcome) = mode.run_with(&countdown(n), b"", &mode.options());
    assert_eq!(
        output,
        (1..=n)
            .rev()
            .map(|it| format!("{it}\n"))
            .chain(["\n".into()])
            .collect::<String>()
            .as_bytes()
    );
    outcome.stats
}

#[test]
fn nothing_is_compiled_until_a_loop_is_hot() {
    let cold = stats(Mode::Cranelift(50), 50);
    assert_eq!(
        (
            cold.baseline.regions,
            cold.cranelift.regions,
            cold.baseline.entries
        ),
        (0, 0, 0)
    );
    let hot = stats(Mode::Cranelift(50), 51);
    assert_eq!(hot.baseline.regions + hot.cranelift.regions, 1);
}

#[test]
fn a_hot_loop_is_entered_in_mid_run_and_left_at_its_end() {
    let run = stats(Mode::CraneliftAlone(10), 100);
    assert_eq!(
        (
            run.cranelift.regions,
            run.cranelift.entries,
            count(&run, "edge")
        ),
        (1, 1, 1)
    );
    assert_eq!(
        run.interpreter.entries, 2,
        "until the loop is hot, and after the exit"
    );
}

#[test]
#[cfg_attr(not(target_arch = "x86_64"), ignore = "it counts the baseline's code")]
fn cranelift_takes_over_from_the_baseline_at_the_loop_header() {
    let run = stats(Mode::Cranelift(10), 200);
    assert_eq!(
        [
            run.baseline.regions,
            run.baseline.entries,
            run.cranelift.regions,
            run.cranelift.entries
        ],
        [1; 4]
    );
    assert_eq!((count(&run, "poll"), count(&run, "edge")), (1, 1));
}

#[test]
fn the_highest_tier_is_respected() {
    let mut options = Mode::Baseline(10).options();
    options.tier = Tier::Baseline;
    let baseline = Mode::Baseline(10)
        .run_with(&countdown(3000), b"", &options)
        .1
        .stats;
    let interpreted = stats(Mode::Interpreter, 3000);
    assert_eq!(
        [
            interpreted.baseline.regions,
            interpreted.cranelift.regions,
            baseline.cranelift.regions
        ],
        [0; 3]
    );
    assert_eq!(baseline.baseline.regions, u64::from(HAS_BASELINE));
}

#[test]
fn the_background_thread_s_code_is_taken_up() {
    let program = Program::compile(Language::Hugo, "0 0 & 0 & + 1 + 0 $").unwrap();
    let mut options = Mode::Default.options();
    let cancel = options.cancel.insert(esojit::Cancel::new()).clone();
    let mut stop_at_cranelift = |compiled: &Compiled| {
        if compiled.tier == Tier::Cranelift {
            cancel.cancel();
        }
    };
    let mut instruments = Instruments {
        on_compile: Some(&mut stop_at_cranelift),
        ..Instruments::default()
    };
    let streams = Streams {
        input: &mut std::io::empty(),
        output: &mut std::io::sink(),
        log: &mut std::io::sink(),
    };
    let outcome = internal::run(&program, streams, &options, &mut instruments);
    assert!(matches!(outcome.end, End::Cancelled), "{:?}", outcome.end);
}

#[test]
fn each_kind_of_guard_exits_with_the_exact_state() {
    let aheui = |postfix: &str| (Language::Aheui, assemble(postfix));
    for (reason, (language, source)) in [
        (
            "overflow",
            aheui("2^63 100 - >1 200 do @1 1 + dup 999 % print @0 1 - dup while end"),
        ),
        (
            "depth",
            aheui("90 do dup >1 1 - dup while @1 do 32 put until:print end"),
        ),
        (
            "capacity",
            aheui("5000 do dup >1 1 - dup while @1 print end"),
        ),
        ("divisor", aheui("90 do dup 900 swap / print 1 - 2 while")),
        (
            "width",
            aheui("2^29 60 - >1 90 do @1 1 + dup dup * dup 3 * + print @0 1 - dup while end"),
        ),
        ("output", (Language::Ahhh, spell("+2222222222222[p-]"))),
        (
            "bounds",
            (Language::Ahhh, spell(&format!("{}+[<+p]", ">".repeat(90)))),
        ),
    ] {
        assert!(
            count(&assert_as_modelled(language, &source), reason) > 0,
            "no `{reason}` exit"
        );
    }
}

#[test]
fn a_region_grows_along_a_hot_exit() {
    // The branch goes one way until long after the loop is compiled, and then the other.
    let source = assemble("9000 do dup 8000 >= if 2 print else 3 print then 1 - dup while end");
    let run = assert_as_modelled(Language::Aheui, &source);
    assert!(run.baseline.regions + run.cranelift.regions >= 2);
    assert!(
        count(&run, "edge") + count(&run, "cold") < 1000,
        "{:?}",
        run.exits().collect::<Vec<_>>()
    );
}

#[test]
fn a_big_value_does_not_slow_the_loop_above_it() {
    let run = assert_as_modelled(
        Language::Aheui,
        &assemble("2^70 2^70 >21 5000 do dup print 1 - dup while pop print end"),
    );
    assert_eq!((count(&run, "depth"), count(&run, "overflow")), (0, 0));
    assert!(run.baseline.entries + run.cranelift.entries > 0);
}

#[test]
fn failed_compiles_leave_the_run_in_the_interpreter() {
    let (mut output, program) = (Vec::new(), countdown(500));
    let streams = Streams {
        input: &mut std::io::empty(),
        output: &mut output,
        log: &mut std::io::sink(),
    };
    let mut instruments = Instruments {
        deny_code: true,
        ..Instruments::default()
    };
    let run = internal::run(
        &program,
        streams,
        &Mode::Cranelift(2).options(),
        &mut instruments,
    )
    .stats;
    assert_eq!(
        output,
        Mode::Plain
            .run_with(&program, b"", &Mode::Plain.options())
            .0
    );
    assert_eq!(
        (
            run.cranelift.failures,
            run.baseline.entries + run.cranelift.entries
        ),
        (3, 0)
    );
}

#[test]
fn a_profile_counts_alike_in_every_tier() {
    let program = Program::compile(
        Language::Ahhh,
        spell(&format!("{}[>+++++[>++<-]>p<<-]", "+".repeat(60))),
    )
    .unwrap();
    let counts = |mode: Mode| {
        let mut instruments = Instruments {
            recording: Some(Default::default()),
            ..mode.instruments()
        };
        let streams = Streams {
            input: &mut std::io::empty(),
            output: &mut std::io::sink(),
            log: &mut std::io::sink(),
        };
        let _ = internal::run(&program, streams, &mode.options(), &mut instruments);
        instruments.recording.unwrap().counts
    };
    let expected = counts(Mode::Plain);
    assert!(expected.values().any(|&count| count == 300));
    Mode::all(3)
        .into_iter()
        .for_each(|mode| assert_eq!(counts(mode), expected, "{mode:?}"));
}

#[test]
fn code_that_the_checker_refuses_is_counted_and_not_run() {
    let program = countdown(500);
    let expected = Mode::Plain
        .run_with(&program, b"", &Mode::Plain.options())
        .0;
    // Every function has a block, and every region more than one.
    for (most_blocks, bytecode_runs) in [(0, false), (1, true)] {
        let mut output = Vec::new();
        let streams = Streams {
            input: &mut std::io::empty(),
            output: &mut output,
            log: &mut std::io::sink(),
        };
        let mut instruments = Instruments {
            most_proved_blocks: Some(most_blocks),
            ..Instruments::default()
        };
        let run = internal::run(
            &program,
            streams,
            &Mode::Cranelift(2).options(),
            &mut instruments,
        )
        .stats;
        assert_eq!(output, expected);
        assert!((1..9).contains(&run.unproved), "{}", run.unproved);
        assert_eq!(
            (
                run.interpreter.regions > 0,
                run.baseline.regions + run.cranelift.regions
            ),
            (bytecode_runs, 0)
        );
    }
}
