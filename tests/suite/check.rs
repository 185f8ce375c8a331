//! `esojit check`.

use serde_json::Value;

use crate::harness::{Scratch, call, example};
use crate::support::generate::ahhh::spell;

/// Each finding as `code line:column`.
fn findings(name: &str, source: &str) -> Vec<String> {
    let finished = Scratch::new()
        .with(name, source)
        .call(&["check", "--json", name])
        .expect(0, "");
    let entries: Vec<Value> = serde_json::from_slice(&finished.stdout).unwrap();
    assert!(
        entries
            .iter()
            .all(|it| it["help"].is_string() && it["file"] == name && it["severity"] == "warning")
    );
    entries
        .iter()
        .map(|it| {
            format!(
                "{} {}:{}",
                it["code"].as_str().unwrap(),
                it["line"],
                it["column"]
            )
        })
        .collect()
}

#[test]
fn ordinary_programs_get_no_warning() {
    for folder in [example(""), example("../benches/programs")] {
        for entry in std::fs::read_dir(folder).unwrap() {
            call(&["check", "--strict", entry.unwrap().path().to_str().unwrap()]).expect(0, "");
        }
    }
}

#[test]
fn ahhh_loop_words() {
    assert_eq!(
        findings("p.ahhh", &spell("[]p")),
        ["search-fails 1:6", "search-fails 1:11"]
    );
    assert_eq!(findings("p.ahhh", &spell("[[-]-]")), ["loop-pairing 1:6"]);
    assert_eq!(findings("p.ahhh", &spell("[-[-]]")), ["loop-pairing 1:31"]);
    assert_eq!(findings("p.ahhh", &spell("+]")), ["search-fails 1:11"]);
}

#[test]
fn hugo_labels() {
    assert_eq!(
        findings("p.hugo", "0 1 +\n0 2 +\n1 1 +\n2 1 +"),
        ["duplicate-label 1:1", "unreachable 3:1"]
    );
    assert_eq!(findings("p.hugo", "1 1 +"), ["no-label-zero 1:1"]);
    assert_eq!(
        findings("p.hugo", "0 9 +\n1: 65 . 1 +\n2nd thoughts\n1O 1 +"),
        ["looks-like-statement 2:1", "looks-like-statement 4:1"]
    );
    assert!(
        findings("p.hugo", "0 , +\n77 1 +").is_empty(),
        "a computed label may be any"
    );
}

#[test]
fn aheui_grids() {
    assert_eq!(findings("p.aheui", "반망\n 희"), ["never-ends 1:1"]);
    assert_eq!(findings("p.aheui", "벼희멍벋"), ["two-step-wrap 1:1"]);
    assert_eq!(findings("p.aheui", "받쌓희"), ["port 1:2"]);
    assert!(
        findings("p.aheui", "받맣희").is_empty(),
        "printing a character is not the port"
    );
    assert!(
        findings("p.aheui", "아우\n어여희").is_empty(),
        "from beside the edge all agree"
    );
}

#[test]
fn auld_lang_terminators() {
    assert_eq!(
        findings("p.auld", "And so,\t\nAnd on \n"),
        ["hidden-terminator 1:7", "trailing-space 2:7"]
    );
}

#[test]
fn every_file_is_checked_and_only_errors_fail() {
    let scratch = Scratch::new()
        .with("bad.hugo", "0 +")
        .with("odd.hugo", "1 1 +");
    scratch
        .call(&["check", "odd.hugo"])
        .expect(0, "odd.hugo:1:1: warning");
    scratch
        .call(&["check", "--strict", "odd.hugo"])
        .expect(1, "help: ");
    let stderr = scratch
        .call(&["check", "bad.hugo", "gone.hugo", "odd.hugo"])
        .expect(1, "bad.hugo:1:3: error")
        .stderr;
    assert!(stderr.contains("cannot read gone.hugo") && stderr.contains("odd.hugo:1:1"));
    let entries: Value = serde_json::from_slice(
        &scratch
            .call(&["check", "--json", "bad.hugo", "gone.hugo"])
            .expect(1, "")
            .stdout,
    )
    .unwrap();
    assert_eq!(
        [&entries[0]["code"], &entries[1]["code"]],
        ["too-few-operands", "unreadable"]
    );
}
