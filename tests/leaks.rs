//! Many hot programs in one process. It measures the whole process, so it has one to itself.

#![cfg(target_os = "linux")]

use std::time::{Duration, Instant};

use esojit::{Language, Options, Program, Tier};

/// Resident kibibytes, mappings and threads.
fn usage() -> [usize; 3] {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let field = |name: &str| {
        status
            .split_once(name)
            .unwrap()
            .1
            .split_whitespace()
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    [
        field("VmRSS:"),
        std::fs::read_to_string("/proc/self/maps")
            .unwrap()
            .lines()
            .count(),
        field("Threads:"),
    ]
}

/// Runs `count` programs on four threads, then waits for their compile threads to end.
fn run_programs(count: usize) -> [usize; 3] {
    let threads = usage()[2];
    let run_share = || {
        for index in 0..count / 4 {
            let source = format!("0 1 & 1 + 1 $ 1 & . 1 & {} = +", 60 + index % 100);
            let (mut options, mut output) = (Options::default(), Vec::new());
            (options.hot_threshold, options.sync_jit) =
                (Some(5), index % 2 == 0 || !cfg!(target_arch = "x86_64"));
            options.tier = if index % 4 < 2 || !cfg!(target_arch = "x86_64") {
                Tier::Cranelift
            } else {
                Tier::Baseline
            };
            let stats = Program::compile(Language::Hugo, source)
                .unwrap()
                .run(std::io::empty(), &mut output, &options)
                .stats;
            assert!(
                output.len() == 60 + index % 100
                    && stats.baseline.entries + stats.cranelift.entries > 0
            );
        }
    };
    std::thread::scope(|scope| drop([(); 4].map(|()| scope.spawn(run_share))));
    let start = Instant::now();
    while usage()[2] > threads {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "threads were left behind"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
    usage()
}

#[test]
fn ten_thousand_hot_programs_leave_nothing_behind() {
    if std::env::var_os("ESOJIT_EMULATED").is_some() {
        return eprintln!("skipped: the memory would be the emulator's");
    }
    let (before, after) = (run_programs(1000), run_programs(10_000));
    // The allocator and the C library keep a few arenas and stacks for reuse. One page for each
    // program would be 40 MB, and one mapping 10,000.
    assert!(
        after[0] < before[0] + 8192 && after[1] < before[1] + 64 && after[2] == before[2],
        "{before:?} grew to {after:?}"
    );
}
