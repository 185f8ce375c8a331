//! Runaway programs. How promptly a limit acts is a matter for measurement, not for these tests.

use std::io;
use std::time::{Duration, Instant};

use esojit::{Cancel, End, Language, Limit, Program};

use crate::harness::{Finished, TIER_FLAGS, call, command, esojit, example, finish, run};
use crate::support::generate::{ahhh::spell, grid::assemble};
use crate::support::modes::Mode;

/// Each prints `A`, then loops for ever without input or output.
fn silent_loops() -> [(&'static str, String); 5] {
    [
        ("ahhh", spell("+222222+c[>+<]")),
        ("ahhh", spell("+222222+c>+>+>+[[<]>[>]<]").replacen("AHHH", &spell(">"), 1)),
        ("hugo", "0 65 . 1 +\n1 0 & +".into()),
        ("aheui", assemble("65 put 2 >21 do @21 >21 2 >0 @0 while")),
        (
            "auld",
            format!("And {}\nSin auld lang syne\nShould auld acquaintance be forgot\nFrae", "o".repeat(65)),
        ),
    ]
}

/// Each prints `A`, then takes more and more memory.
fn hogs() -> [(&'static str, String); 5] {
    [
        ("ahhh", spell("+222222+c[>+]")),
        ("aheui", assemble("65 put do 2 2 while")),
        ("aheui", assemble("65 put @21 2 do dup dup dup >21 while")),
        ("aheui", assemble("65 put 2^4000 do dup dup while")),
        ("aheui", assemble("65 put 2^64 do dup 2 >1 3 >21 2 while")),
    ]
}

fn in_each_tier(flags: &[&str], language: &str, source: &str, check: impl Fn(Finished)) {
    for tier in TIER_FLAGS {
        check(call(&[tier, flags, &["--lang", language, "-c", source]].concat()));
    }
}

#[test]
fn output_stops_at_exactly_the_limit() {
    let fib = example("fib_inf.ahhh");
    let terms = std::iter::successors(Some((1_i32, 0_i32)), |&(this, before)| {
        Some((this.wrapping_add(before), this))
    });
    let expected: String = terms.take(2_500_000).map(|term| format!("{}\n", term.0)).collect();
    for limit in [0, 1, 7, 4096, 1_000_003, 25_000_001] {
        for flags in TIER_FLAGS.into_iter().chain([&[][..]]) {
            let finished = call(&[flags, &["--max-output", &limit.to_string(), &fib]].concat())
                .expect(3, "--max-output");
            assert!(finished.text() == &expected[..limit], "{limit} {flags:?}");
        }
    }
    assert_eq!(call(&["--max-output", "6", &example("hello.hugo")]).expect(0, "").text(), "Hello\n");
    in_each_tier(&["--max-output", "2"], "hugo", "0 65 . 66 . 67 . 1 +\n1", |it| {
        assert_eq!(it.expect(3, "--max-output").text(), "AB");
    });
}

#[test]
fn long_output_keeps_its_order_when_a_second_core_formats_it() {
    let program = Program::compile(Language::Ahhh, spell("+222222222222222222222[pn-]>-c")).unwrap();
    let expected: Vec<u8> =
        (1..=1 << 21).rev().flat_map(|it| format!("{it}\n\n").into_bytes()).chain([255]).collect();
    assert!(Mode::Default.run_with(&program, b"", &Mode::Default.options()).0 == expected);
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
    let child = esojit(&["--timeout", "0.3", "-c", "0 65 . , +"]).spawn().unwrap();
    assert_eq!(finish(child).expect(3, "--timeout").text(), "A");

    let mut child = esojit(&["--timeout", "0.3", &example("fib_inf.ahhh")]).spawn().unwrap();
    let _unread = child.stdout.take();
    finish(child).expect(3, "--timeout");

    let squaring = assemble("65 put 3 do dup * 2 while");
    assert_eq!(
        call(&["--timeout", "1", "--lang", "aheui", "-c", &squaring]).expect(3, "--timeout").text(),
        "A"
    );
}

#[test]
fn the_library_has_a_deadline_and_cancellation() {
    for (language, source) in silent_loops() {
        let program = Program::compile(Language::from_name(language).unwrap(), source).unwrap();
        for mode in Mode::all(1) {
            let mut options = mode.options();
            options.deadline = Some(Instant::now() + Duration::from_millis(20));
            let (output, outcome) = mode.run_with(&program, b"", &options);
            assert!(
                matches!(outcome.end, End::Limit(Limit::Time)) && output == b"A",
                "{mode:?}: {:?}",
                outcome.end
            );

            let cancel = Cancel::new();
            (options.deadline, options.cancel) = (None, Some(cancel.clone()));
            std::thread::scope(|scope| {
                let running = scope.spawn(|| mode.run_with(&program, b"", &options));
                std::thread::sleep(Duration::from_millis(10));
                cancel.cancel();
                let (output, outcome) = running.join().unwrap();
                assert!(
                    matches!(outcome.end, End::Cancelled) && output == b"A",
                    "{mode:?}: {:?}",
                    outcome.end
                );
            });
        }
    }
}

#[test]
fn endless_input_meets_the_limits_too() {
    let (mut options, digits) = (Mode::Default.options(), Program::compile(Language::Aheui, "방희").unwrap());
    options.max_memory = 1 << 20;
    assert!(matches!(digits.run(io::repeat(b'7'), io::sink(), &options).end, End::Limit(Limit::Memory)));
    options.deadline = Some(Instant::now() + Duration::from_millis(20));
    assert!(matches!(digits.run(io::repeat(b' '), io::sink(), &options).end, End::Limit(Limit::Time)));
}

#[test]
fn memory_is_limited_over_tape_storages_and_big_integers() {
    let squaring = ("aheui", assemble("65 put 3 do dup * 2 while"));
    let ring = ("auld", format!("And {}\nSin auld lang syne\nHappy {}", "o".repeat(65), "o".repeat(40_000)));
    for (language, source) in hogs().into_iter().chain([squaring, ring]) {
        in_each_tier(&["--max-memory", "256K"], language, &source, |it| {
            assert_eq!(it.expect(3, "--max-memory").text(), "A");
        });
    }
}

#[test]
fn room_that_one_storage_has_finished_with_serves_another() {
    // 100,000 words, poured from stack to stack: never more than 1 MB at once.
    let pours: String = (1..6).map(|list| format!("@{list} do until:>{} ", list + 1)).collect();
    let source = assemble(&format!("100000 do dup >1 1 - dup while {pours} @6 print 0 end"));
    in_each_tier(&["--max-memory", "1M"], "aheui", &source, |it| {
        assert_eq!(it.expect(0, "").text(), "100000");
    });
}

#[test]
#[cfg(target_os = "linux")]
fn the_system_s_refusal_is_the_same_clear_error() {
    let limited = |args: &[&str]| {
        run(
            command("sh")
                .args(["-c", "ulimit -v 400000; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_esojit")])
                .args(args),
            "",
        )
    };
    for (language, source) in hogs() {
        assert_eq!(limited(&["--lang", language, "-c", &source]).expect(3, "--max-memory").text(), "A");
    }
    assert_eq!(limited(&[&example("collatz.aheui")]).expect(0, "").text(), "10753840\n");
}
