//! The command line's conventions, its messages and its trace.

use serde_json::Value;

use crate::harness::{Scratch, call, esojit, example, run};

#[test]
fn a_program_comes_from_a_file_the_command_line_or_standard_input() {
    assert_eq!(
        call(&["run", &example("hello.hugo")]).expect(0, "").text(),
        "Hello\n"
    );
    assert_eq!(
        run(&mut esojit(&["-c", "방방다망희"]), "3 4")
            .expect(0, "")
            .text(),
        "7"
    );
    assert_eq!(
        call(&["--lang", "hsamsniarb", "--cmd", "-+w"])
            .expect(0, "")
            .text(),
        "1\n"
    );
    assert_eq!(
        run(&mut esojit(&["--lang", "hugo", "-"]), "0 65 . 1 +")
            .expect(0, "")
            .text(),
        "A"
    );
    assert_eq!(
        run(&mut esojit(&["--lang", "hsamsniarb"]), "++w")
            .expect(0, "")
            .text(),
        "2\n"
    );
}

#[test]
fn bad_usage_is_status_2() {
    let hello = example("hello.hugo");
    for args in [
        &["--no-jit"][..],
        &["--tier", "fast", &hello],
        &["--max-output", "lots", &hello],
        &["--timeout", "0", &hello],
        &[&hello, "-c", "0"],
        &[],
    ] {
        assert_eq!(call(args).status.code(), Some(2), "{args:?}");
    }
    assert!(call(&[&hello, &hello]).stderr.contains("give one FILE"));
}

#[test]
fn rpaheui_s_flags_are_accepted() {
    for level in ["-O0", "-O1", "-O2"] {
        assert_eq!(
            call(&[level, "--no-c", &example("hello.aheui")])
                .expect(0, "")
                .text(),
            "Hello\n"
        );
    }
}

#[test]
fn an_error_has_a_caret_under_its_command() {
    let finished = Scratch::new()
        .with("p.aheui", "우\n받a망반바나희")
        .call(&["p.aheui"])
        .expect(1, "division");
    assert_eq!(
        finished.stderr,
        "p.aheui:2:6: error: division by zero\n 2 | 받a망반바나희\n   |          ^^\n"
    );
    assert_eq!(finished.text(), "3");
}

#[test]
fn a_long_line_is_cut_around_the_caret_and_controls_stay_text() {
    let source = format!("0 {}\u{1b}[31m 2 +", "1 + ".repeat(500));
    let stderr = call(&["--lang", "hugo", "-c", &source])
        .expect(1, "<cmd>:1:2003: error: unknown word")
        .stderr;
    assert!(
        stderr.len() < 400 && stderr.contains('…') && !stderr.contains('\u{1b}'),
        "{stderr}"
    );
}

#[test]
fn statistics_come_as_a_table_or_as_json() {
    let program = example("collatz.aheui");
    let table = call(&["--stats", &program])
        .expect(0, "in native code")
        .stderr;
    assert!(
        ["interpreter", "baseline", "cranelift", "exits: "]
            .iter()
            .all(|word| table.contains(word)),
        "{table}"
    );
    let stats: Value =
        serde_json::from_str(&call(&["--stats=json", "--sync-jit", &program]).stderr).unwrap();
    assert_eq!(
        (&stats["output_bytes"], &stats["exits"]["overflow"]),
        (&9.into(), &0.into())
    );
    assert!(
        stats["tiers"]["cranelift"]["regions"].as_u64() > Some(0)
            && stats["native_share"].as_f64() > Some(0.0)
    );
}

#[test]
#[cfg(unix)]
fn native_code_is_named_for_perf() {
    let child = esojit(&["--perf-map", "--sync-jit", &example("collatz.aheui")])
        .spawn()
        .unwrap();
    let path = format!("/tmp/perf-{}.map", child.id());
    crate::harness::finish(child).expect(0, "");
    let map = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(
        map.lines()
            .any(|line| line.contains(" esojit cranelift region ")),
        "{map}"
    );
}

#[test]
fn the_trace_shows_each_command_with_its_state() {
    for (language, source, trace) in [
        (
            "ahhh",
            "AHHH HhhH HhhH hHhh",
            "1:6 HhhH  pointer 0  cell 1  r1 empty  r2 empty\n1:11 HhhH  pointer 0  cell 2  r1 empty  r2 empty\n1:16 hHhh  pointer 0  cell 2  r1 2  r2 empty\n",
        ),
        (
            "hugo",
            "0 7 +",
            "1:1 0  statement 0  stack [0]\n1:3 7  statement 0  stack [0 7]\n1:5 +  statement 0  stack [7]  next 7\n",
        ),
        (
            "aheui",
            "뷷\n\n샥 다 희",
            "1:1 뷷  momentum down 2  storage ∅ [3]\n3:1 샥  momentum right 2  storage ㄱ []\n3:3 다  momentum left 1  storage ㄱ []\n",
        ),
        (
            "auld",
            "Happy oo,",
            "1:1 Happy (2),  pointer 0  ring [1 0]\n",
        ),
        (
            "hsamsniarb",
            "++s",
            "1:1 +  register 1\n1:2 +  register 2\n1:3 s  register 4\n",
        ),
    ] {
        for flag in ["--trace", "--verbose"] {
            // The Aheui program bounces for ever.
            let mut child = esojit(&[flag, "--lang", language, "-c", source])
                .stdin(std::process::Stdio::null())
                .spawn()
                .unwrap();
            let mut start = vec![0; trace.len()];
            std::io::Read::read_exact(child.stderr.as_mut().unwrap(), &mut start).unwrap();
            child.kill().unwrap();
            child.wait().unwrap();
            assert_eq!(String::from_utf8_lossy(&start), trace);
        }
    }
}

#[test]
fn help_version_completions_and_the_manual_are_there() {
    assert!(call(&["--help"]).expect(0, "").text().contains("Examples:"));
    assert_eq!(
        call(&["--version"]).text(),
        format!("esojit {}\n", env!("CARGO_PKG_VERSION"))
    );
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(
            call(&["completions", shell])
                .expect(0, "")
                .text()
                .contains("hot-threshold")
        );
    }
    let page = call(&["man"]).expect(0, "");
    assert!(
        [
            ".TH esojit 1",
            "ESOJIT GEN-C",
            "max\\-output",
            "EXIT STATUS"
        ]
        .iter()
        .all(|part| page.text().contains(part))
    );
}
