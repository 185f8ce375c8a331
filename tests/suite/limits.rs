//! Runaway programs. How promptly a limit acts is a matter for measurement, not for these tests.

use std::io;
use std::time::{Duration, Instant};

use esojit::{Cancel, End, Language, Limit, Options, Program};

use crate::harness::{Scratch, TIER_FLAGS, call, esojit, example, finish, in_each_tier};
use crate::support::generate::{ahhh::spell, grid::assemble};
use crate::support::modes::Mode;

/// Each prints `A`, then loops for ever without input or output.
fn silent_loops() -> [(&'static str, String); 5] {
    [
        ("ahhh", spell("+222222+c[>+<]")),
        (
            "ahhh",
            spell("+222222+c>+>+>+[[<]>[>]<]").replacen("AHHH", &spell(">"), 1),
        ),
        ("hugo", "0 65 . 1 +\n1 0 & +".into()),
        ("aheui", assemble("65 put 2 >21 do @21 >21 2 >0 @0 while")),
        (
            "auld",
            format!(
                "And {}\nSin auld lang syne\nShould auld acquaintance be forgot\nFrae",
                "o".repeat(65)
            ),
        ),
    ]
}

#[test]
fn output_stops_at_exactly_the_limit() {
    let fib = example("fib_inf.ahhh");
    let terms = std::iter::successors(Some((1_i32, 0_i32)), |&(this, before)| {
        Some((this.wrapping_add(before), this))
    });
    let expected: String = terms
        .take(2_500_000)
        .map(|term| format!("{}\n", term.0))
        .collect();
    for limit in [0, 1, 7, 4096, 1_000_003, 25_000_001] {
        for flags in TIER_FLAGS.into_iter().chain([&[][..]]) {
            let finished = call(&[flags, &["--max-output", &limit.to_string(), &fib]].concat())
                .expect(3, "--max-output");
            assert!(finished.text() == &expected[..limit], "{limit} {flags:?}");
        }
    }
    assert_eq!(
        call(&["--max-output", "6", &example("hello.hugo")])
            .expect(0, "")
            .text(),
        "Hello\n"
    );
    in_each_tier(
        &["--max-output", "2"],
        "hugo",
        "0 65 . 66 . 67 . 1 +\n1",
        |it| {
            assert_eq!(it.expect(3, "--max-output").text(), "AB");
        },
    );
}

#[test]
fn long_output_keeps_its_order_when_a_second_core_formats_it() {
    let program =
        Program::compile(Language::Ahhh, spell("+222222222222222222222[pn-]>-c")).unwrap();
    let expected: Vec<u8> = (1..=1 << 21)
        .rev()
        .flat_map(|it| format!("{it}\n\n").into_bytes())
        .chain([255])
        .collect();
    assert!(
        Mode::Default
            .run_with(&program, b"", &Mode::Default.options())
            .0
            == expected
    );
}

#[test]
fn a_timeout_stops_a_silent_loop() {
    for (language, source) in silent_loops() {
        in_each_tier(&["--timeout", "0.3"], language, &source, |it| {
            assert_eq!(it.expect(3, "--timeout").text(), "A");
        });
    }
}

#[test]
fn a_timeout_stops_a_blocked_read_a_blocked_write_and_a_huge_multiplication() {
    let child = esojit(&["--timeout", "0.3", "-c", "0 65 . , +"])
        .spawn()
        .unwrap();
    assert_eq!(finish(child).expect(3, "--timeout").text(), "A");

    let mut child = esojit(&["--timeout", "0.3", &example("fib_inf.ahhh")])
        .spawn()
        .unwrap();
    let _unread = child.stdout.take();
    finish(child).expect(3, "--timeout");

    let squaring = assemble("65 put 3 do dup * 2 while");
    assert_eq!(
        call(&["--timeout", "1", "--lang", "aheui", "-c", &squaring])
            .expect(3, "--timeout")
            .text(),
        "A"
    );
}

/// Stops a run after ever longer waits, until one has got past its output and into its loop.
fn assert_stopped_in_its_loop(run_for: impl Fn(Duration) -> Vec<u8>) {
    let mut outputs = (0..12).map(|doublings| run_for(Duration::from_millis(10 << doublings)));
    assert_eq!(outputs.find(|it| !it.is_empty()).unwrap(), b"A");
}

#[test]
fn the_library_has_a_deadline_and_cancellation() {
    for (language, source) in silent_loops() {
        let program = Program::compile(Language::from_name(language).unwrap(), source).unwrap();
        for mode in Mode::all(1) {
            assert_stopped_in_its_loop(|wait| {
                let mut options = mode.options();
                options.deadline = Some(Instant::now() + wait);
                let (output, outcome) = mode.run_with(&program, b"", &options);
                assert!(
                    matches!(outcome.end, End::Limit(Limit::Time)),
                    "{mode:?}: {:?}",
                    outcome.end
                );
                output
            });
            assert_stopped_in_its_loop(|wait| {
                let (mut options, cancel) = (mode.options(), Cancel::new());
                options.cancel = Some(cancel.clone());
                let (output, outcome) = std::thread::scope(|scope| {
                    let running = scope.spawn(|| mode.run_with(&program, b"", &options));
                    std::thread::sleep(wait);
                    cancel.cancel();
                    running.join().unwrap()
                });
                assert!(
                    matches!(outcome.end, End::Cancelled),
                    "{mode:?}: {:?}",
                    outcome.end
                );
                output
            });
        }
    }
}

#[test]
fn endless_input_meets_the_limits_too() {
    let (mut options, digits) = (
        Mode::Default.options(),
        Program::compile(Language::Aheui, "방희").unwrap(),
    );
    options.max_memory = 1 << 20;
    assert!(matches!(
        digits.run(io::repeat(b'7'), io::sink(), &options).end,
        End::Limit(Limit::Memory)
    ));
    options.deadline = Some(Instant::now() + Duration::from_millis(20));
    assert!(matches!(
        digits.run(io::repeat(b' '), io::sink(), &options).end,
        End::Limit(Limit::Time)
    ));
}

#[test]
fn the_log_stops_at_exactly_its_limit() {
    let poem = "And o\nKevlin\nShould auld acquaintance be forgot\nFrae";
    let stderr = call(&["--max-log", "100", "--lang", "auld", "-c", poem])
        .expect(3, "100 bytes of log (--max-log)")
        .stderr;
    assert_eq!(stderr.find("esojit: error"), Some(100));
    call(&["--max-log", "0", "--trace", &example("hello.hugo")]).expect(3, "--max-log");
    call(&["--max-log", "0", &example("hello.hugo")]).expect(0, "");
}

/// Large sources, each of which keeps a different loop of loading or of translation busy.
fn large_sources() -> [(Language, String); 7] {
    const COUNT: usize = 1 << 20;
    [
        (Language::Ahhh, spell(&"+[>".repeat(COUNT))),
        (
            Language::Hugo,
            (0..COUNT).map(|label| format!("{label} 1 +\r\n")).collect(),
        ),
        (Language::Hugo, format!("0 {}", "0 & + ".repeat(COUNT))),
        (Language::Aheui, "아".repeat(4 * COUNT)),
        (Language::Aheui, "\u{110b}\u{1161}".repeat(COUNT)),
        (Language::AuldLang, "And é\n".repeat(COUNT)),
        (Language::Hsamsniarb, " ".repeat(32 * COUNT)),
    ]
}

#[test]
fn loading_and_translating_give_up() {
    let mut cancelled = Options::default();
    cancelled.cancel.insert(Cancel::new()).cancel();
    for (language, source) in large_sources() {
        assert_eq!(
            Program::compile_with(language, &source, &cancelled)
                .unwrap_err()
                .code(),
            "cancelled"
        );
        // Far too soon for any of them, but not so soon that it has always passed at the start.
        let mut late = Options::default();
        late.deadline = Some(Instant::now() + Duration::from_micros(300));
        assert_eq!(
            Program::compile_with(language, &source, &late)
                .unwrap_err()
                .code(),
            "timeout"
        );

        let outcome =
            Program::compile(language, &source)
                .unwrap()
                .run(io::empty(), io::sink(), &cancelled);
        assert!(
            matches!(outcome.end, End::Cancelled) && outcome.stats.interpreter.regions < 300,
            "{language}: {outcome:?}"
        );
    }
}

/// If a move cost the rows that it crosses, this would not end within the harness's patience.
#[test]
fn long_gaps_in_a_grid_cost_nothing() {
    const COUNT: usize = 200_000;
    let grid = format!(
        "{}희\n{}{}",
        "우아".repeat(COUNT),
        "\n".repeat(10 * COUNT),
        "아오".repeat(COUNT)
    );
    Scratch::new()
        .with("gaps.aheui", grid)
        .call(&["gaps.aheui"])
        .expect(0, "");
}
