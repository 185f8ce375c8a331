//! The limit on memory, and a system that refuses it.

use std::process::Stdio;
use std::time::Duration;

use crate::harness::{Scratch, example, finish, in_each_tier, limited, run};
use crate::support::generate::{ahhh::spell, grid::assemble};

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

#[test]
fn memory_is_limited_over_tape_storages_and_big_integers() {
    let squaring = ("aheui", assemble("65 put 3 do dup * 2 while"));
    let ring = (
        "auld",
        format!(
            "And {}\nSin auld lang syne\nHappy {}",
            "o".repeat(65),
            "o".repeat(40_000)
        ),
    );
    for (language, source) in hogs().into_iter().chain([squaring, ring]) {
        in_each_tier(&["--max-memory", "256K"], language, &source, |it| {
            assert_eq!(it.expect(3, "--max-memory").text(), "A");
        });
    }
}

#[test]
fn room_that_one_storage_has_finished_with_serves_another() {
    // 100,000 words, poured from stack to stack: never more than 1 MB at once.
    let pours: String = (1..6)
        .map(|list| format!("@{list} do until:>{} ", list + 1))
        .collect();
    let source = assemble(&format!(
        "100000 do dup >1 1 - dup while {pours} @6 print 0 end"
    ));
    in_each_tier(&["--max-memory", "1M"], "aheui", &source, |it| {
        assert_eq!(it.expect(0, "").text(), "100000");
    });
}

/// The most kibibytes that esojit is seen to have resident, and its status.
#[cfg(target_os = "linux")]
fn peak(scratch: &Scratch, args: &[&str]) -> (usize, Option<i32>) {
    let mut child = scratch
        .esojit(args)
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut peak = 0;
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let field = status
            .split_once("VmHWM:")
            .filter(|it| it.0.contains("esojit"));
        peak = field
            .and_then(|it| it.1.split_whitespace().next()?.parse().ok())
            .unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    (peak, finish(child).status.code())
}

#[test]
#[cfg(target_os = "linux")]
fn the_peak_stays_within_twice_the_limit() {
    const LIMIT_KIB: usize = 8 << 10;
    let scratch = Scratch::new()
        .with("idle.hugo", "0")
        .with(
            "ring.auld",
            format!("Happy {}\nKevlin\nAnd o\nAnd o", "o".repeat(1_000_000)),
        )
        .with("square.aheui", assemble("3 do dup * 2 while"))
        .with(
            "divide.aheui",
            assemble("3 do dup dup * dup >1 swap / pop @1 >0 @0 2 while"),
        );
    let idle = peak(&scratch, &["--timeout", "0.3", "idle.hugo"]).0;
    for (name, status) in [("ring.auld", 0), ("square.aheui", 3), ("divide.aheui", 3)] {
        let (used, code) = peak(&scratch, &["--timeout", "100", "--max-memory", "8M", name]);
        assert!(
            code == Some(status) && used < idle + 2 * LIMIT_KIB,
            "{name}: {used} KiB against {idle}, {code:?}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_system_s_refusal_is_the_same_clear_error() {
    for limit in ["-v 65536", "-v 262144"] {
        for (language, source) in hogs() {
            let finished = run(
                &mut limited(limit, &["--lang", language, "-c", &source]),
                "",
            );
            assert_eq!(finished.expect(3, "--max-memory").text(), "A");
        }
        assert_eq!(
            run(&mut limited(limit, &[&example("collatz.aheui")]), "")
                .expect(0, "")
                .text(),
            "10753840\n"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn storages_can_use_most_of_the_address_space() {
    // Each holds 176 MB of 256, and the first two have small neighbours that get in the way.
    let count = |body: &str, rounds: u32| {
        assemble(&format!(
            "7 >1 8 >2 {rounds} do {body} 1 - dup while 9 >3 @1 print @2 print @3 print 0 end"
        ))
    };
    let tape = spell(&format!("{}{}[-[->+<]>]p", "+".repeat(21), "2".repeat(21)));
    for (language, source, output) in [
        ("aheui", count("dup >1 dup >4 @4 pop @0", 22_000_000), "189"),
        (
            "aheui",
            count("dup >1 dup >21 dup >2 dup >21", 5_500_000),
            "119",
        ),
        ("ahhh", tape, "0\n"),
    ] {
        let finished = run(
            &mut limited("-v 262144", &["--lang", language, "-c", &source]),
            "",
        );
        assert_eq!(finished.expect(0, "").text(), output);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_large_program_ends_normally_or_with_status_3() {
    let statements: String = (0..200_000)
        .map(|label| format!("{label} 0 & 1 + 0 $ 1 & 0 = +\n"))
        .collect();
    let scratch = Scratch::new()
        .with("long.hugo", statements + "200000 0 & . 1 +")
        .with("wide.aheui", "아".repeat(15_000_000) + "희");
    let attempt = |limit, name: &str| {
        run(
            &mut limited(limit, &[scratch.path(name).to_str().unwrap()]),
            "",
        )
    };
    assert_eq!(attempt("-v 80000", "long.hugo").expect(0, "").text(), "@");
    attempt("-v 65536", "wide.aheui").expect(3, "out of memory");
}
