//! What `bench`, `profile` and `--log-jit` say of a run.

use std::fs;
use std::io::{self, Read, Write, empty, sink};
use std::time::Duration;

use esojit::{Language, Options, Program, Tier};

use crate::harness::{Scratch, call, esojit, example};
use crate::support::generate::grid::assemble;

#[test]
fn bench_gives_the_spread_and_exports_it() {
    let scratch = Scratch::new();
    let hello = example("hello.aheui");
    let flags = ["--export-csv", "a.csv", "--export-markdown", "a.md"];
    let table = scratch
        .call(&[&["bench", &hello], &flags[..]].concat())
        .expect(0, "");
    assert!(table.text().contains("mean ± σ") && table.text().contains("min … max"));
    assert_eq!(table.text().matches("compiled nothing").count(), 2);
    let csv = fs::read_to_string(scratch.path("a.csv")).unwrap();
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(
        rows[0],
        [
            "tier", "mean", "stddev", "min", "max", "compile", "speed_up"
        ]
    );
    let [mean, least, most] = [1, 3, 4].map(|at| rows[1][at].parse::<f64>().unwrap());
    assert!(least <= mean && mean <= most);
    assert_eq!(
        [rows[1][6], rows[2][6], rows[3][6]],
        ["1.000000000", "", ""]
    );
    let markdown = fs::read_to_string(scratch.path("a.md")).unwrap();
    assert_eq!(
        markdown
            .lines()
            .filter(|line| line.matches('|').count() == 7)
            .count(),
        5
    );
    call(&["bench", &hello, "--export-csv", &hello]).expect(2, "the program itself");
}

#[test]
fn bench_says_how_to_bound_an_endless_program() {
    let timed = |source| {
        call(&[
            "bench",
            "--timeout",
            "100ms",
            "--lang",
            "hugo",
            "-c",
            source,
        ])
    };
    timed("0 65 .").expect(3, "--max-output");
    timed("0").expect(3, "printed nothing");
    let mut child = esojit(&["bench", "--lang", "hugo", "-c", "0"])
        .spawn()
        .unwrap();
    let mut said = [0; 85];
    child.stderr.take().unwrap().read_exact(&mut said).unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(String::from_utf8_lossy(&said).contains("--max-output"));
}

#[test]
fn profile_puts_time_down_to_the_loop_that_took_it() {
    const PAUSE: Duration = Duration::from_millis(10);

    /// Counts the writes, and is slow to take each.
    struct Slow(u32);

    impl Write for Slow {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            std::thread::sleep(PAUSE);
            self.0 += 1;
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    // The first loop runs most of the commands, and the second waits for its output.
    let source = assemble("9000000 do 1 - dup while pop 600000 do dup print 1 - dup while end");
    let (program, mut output) = (Program::compile(Language::Aheui, source).unwrap(), Slow(0));
    let mut profile = program.profile(empty(), &mut output, sink(), &Options::default());
    profile.loops.sort_by_key(|it| it.span);
    let [busy, slow] = &profile.loops[..] else {
        panic!("{:?}", profile.loops)
    };
    assert!(profile.is_exact && 4 * slow.own_work < busy.own_work);
    // No sample follows the last writes.
    assert!(
        output.0 > 10 && slow.time >= PAUSE * (output.0 - 3),
        "{} {slow:?}",
        output.0
    );
    assert!(busy.time + slow.time <= profile.outcome.stats.total_time);
}

#[test]
fn both_runs_of_a_profile_get_the_input() {
    let program = Program::compile(Language::Hugo, fs::read(example("cat.hugo")).unwrap()).unwrap();
    let (input, mut output) = ("a line\n".repeat(50_000), Vec::new());
    let profile = program.profile(input.as_bytes(), &mut output, sink(), &Options::default());
    assert_eq!(output, input.as_bytes());
    assert!(
        profile.is_exact
            && profile
                .commands
                .iter()
                .any(|it| it.count == input.len() as u64)
    );
}

#[test]
fn profile_names_no_tier_whose_code_was_dropped() {
    let program =
        Program::compile(Language::Aheui, fs::read(example("collatz.aheui")).unwrap()).unwrap();
    let mut options = Options::default();
    for is_sync in [true, false] {
        options.sync_jit = is_sync;
        let profile = program.profile(empty(), sink(), sink(), &options);
        let is_kept = |tier| {
            profile
                .compiles
                .iter()
                .any(|it| it.tier == tier && it.is_kept)
        };
        let inner = profile.loops.iter().max_by_key(|it| it.rounds).unwrap();
        assert!(inner.tier == Tier::Interpreter || is_kept(inner.tier));
        assert!(!is_sync || inner.tier == Tier::Cranelift);
    }
}

#[test]
fn the_log_has_a_line_for_each_compile_drop_and_back_off() {
    // It outgrows a word, and so its lists change.
    let source = assemble("1 >1 9000 do @1 dup 64 / + 1 + @0 1 - dup while end");
    let said = call(&["--log-jit", "--sync-jit", "--stats=json", "-c", &source]).stderr;
    let (log, stats) = said.trim_end().rsplit_once('\n').unwrap();
    let stats: serde_json::Value = serde_json::from_str(stats).unwrap();
    let count = |kind: &str| {
        log.lines()
            .filter(|line| line.split_whitespace().nth(3) == Some(kind))
            .count()
    };
    let regions =
        ["baseline", "cranelift"].map(|tier| stats["tiers"][tier]["regions"].as_u64().unwrap());
    assert_eq!(count("compile") as u64, regions[0] + regions[1], "{said}");
    assert!(count("drop") > 0 && count("back-off") > 0, "{log}");
    assert!(log.lines().all(|line| {
        line.split_whitespace()
            .nth(4)
            .unwrap()
            .split(':')
            .all(|it| it.parse::<u32>().is_ok())
    }));
}

#[test]
fn profile_has_counts_however_the_run_ends() {
    let mut options = Options::default();
    options.max_memory = 1 << 16;
    for source in ["do 1 1 while", "do 1 print 1 while"] {
        let program = Program::compile(Language::Aheui, assemble(source)).unwrap();
        for _ in 0..20 {
            let profile = program.profile(empty(), &mut [0; 10][..], sink(), &options);
            assert!(profile.loops[0].rounds > 1000, "{source}");
        }
    }
}

#[test]
fn an_export_is_checked_before_the_runs() {
    let scratch = Scratch::new();
    let endless =
        |flags: &[&str]| scratch.call(&[&["bench", "--lang", "hugo", "-c", "0"], flags].concat());
    endless(&["--export-csv", "no/a.csv"]).expect(1, "cannot write no/a.csv");
    endless(&["--export-csv", "."]).expect(1, "cannot write .");
    endless(&["--export-csv", "a", "--export-markdown", "a"]).expect(2, "the same file");
    let piped = scratch.call(&["bench", "--export-csv", "-", &example("hello.hugo")]);
    assert!(piped.text().contains("\ntier,mean,") && scratch.names().is_empty());
}
