//! The memory that the process takes, and a system that refuses it.

use std::process::Stdio;
use std::time::Duration;

use crate::harness::{Scratch, example, finish, run};
use crate::memory::hogs;
use crate::support::generate::{ahhh::spell, grid::assemble};
use crate::unix::{is_emulated, limited};

/// The most kibibytes that esojit is seen to have resident, and its status.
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
fn the_peak_stays_within_twice_the_limit() {
    if is_emulated("a test of the address space") {
        return;
    }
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
fn the_system_s_refusal_is_the_same_clear_error() {
    if is_emulated("a test of the address space") {
        return;
    }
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
fn storages_can_use_most_of_the_address_space() {
    if is_emulated("a test of the address space") {
        return;
    }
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
fn a_large_program_ends_normally_or_with_status_3() {
    if is_emulated("a test of the address space") {
        return;
    }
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
