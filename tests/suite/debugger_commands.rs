//! `esojit debug` with its commands piped in.

use serde_json::{Value, json};

use crate::harness::{Scratch, call, esojit, example, run, samples};

fn answers(args: &[&str], commands: &str) -> Vec<Value> {
    let finished = run(esojit(&["debug", "--json"]).args(args), commands).expect(0, "");
    finished
        .text()
        .lines()
        .map(|it| serde_json::from_str(it).unwrap())
        .collect()
}

fn column(answers: &[Value], key: &str) -> Value {
    answers.iter().map(|it| it[key].clone()).collect()
}

#[test]
fn each_command_has_one_answer() {
    let commands =
        "break 1:4\n\n# A remark.\ncontinue\nprint 0\nstpe\ndelete\ncontinue\nback 2\nquit\nstep\n";
    let all = answers(&["-c", "박밤다망밝희"], commands);
    assert_eq!(column(&all, "steps"), json!([0, 3, 3, 3, 3, 6, 4, 4]));
    assert_eq!(column(&all, "column"), json!([1, 4, 4, 4, 4, 6, 5, 5]));
    assert_eq!(
        column(&all, "output"),
        json!(["", "", "", "", "", "6", "", ""])
    );
    assert_eq!(
        column(&all, "status"),
        json!([null, null, null, null, null, 7, null, null])
    );
    assert_eq!(all[1]["reason"], "breakpoint");
    assert_eq!(all[1]["state"]["storages"][0]["values"], json!([6]));
    assert_eq!(all[2]["values"], json!([6]));
    assert_eq!(
        all[3]["error"],
        "6:1: there is no command `stpe`; did you mean `step`?"
    );
}

#[test]
fn continue_gives_what_a_run_does() {
    let scratch = Scratch::new();
    for sample in samples() {
        let [program, input] =
            [&sample.file[..], "input"].map(|it| scratch.path(it).display().to_string());
        std::fs::write(&program, &sample.source)
            .and_then(|()| std::fs::write(&input, &sample.stdin))
            .unwrap();
        let finished = run(
            &mut esojit(&["debug", "--json", &program, "--input", &input]),
            "continue",
        );
        if finished.stdout.is_empty() {
            assert!(
                sample.is_error && finished.status.code() == Some(1),
                "{}",
                sample.source
            );
            continue;
        }
        let answer: Value = serde_json::from_slice(&finished.stdout).unwrap();
        assert_eq!(
            [&answer["output"], &answer["status"]],
            [&json!(sample.stdout), &json!(sample.status)],
            "{}",
            sample.source
        );
    }
}

#[test]
fn a_character_that_is_printed_in_parts_comes_whole() {
    let all = answers(
        &["--lang", "hugo", "-c", "0 234 . 176 . 128 . 34 . 234 . 1 +"],
        "step 5\nstep 4\ncontinue",
    );
    assert_eq!(column(&all, "output"), json!(["", "가\"", "\u{fffd}"]));
}

#[test]
fn going_back_into_a_character_prints_it_whole_again() {
    let all = answers(
        &["--lang", "hugo", "-c", "0 234 . 176 . 128 . 1 +"],
        "step 7\nback\nstep",
    );
    assert_eq!(column(&all, "output"), json!(["가", "", "가"]));
}

#[test]
fn a_cursor_that_meets_no_command_is_heading_down() {
    let finished = run(&mut esojit(&["debug", "--json", "-c", " 아"]), "step");
    let answer: Value = serde_json::from_slice(&finished.stdout).unwrap();
    assert_eq!(
        [&answer["reason"], &answer["state"]["direction"]],
        [&json!("endless"), &json!([0, 1])]
    );
}

#[test]
fn input_can_be_given_as_it_is_needed() {
    let commands = "continue\ninput 3\ncontinue\ninput \"4\"\neof\ncontinue\ninput 5";
    let all = answers(&["--wait-for-input", "-c", "방방다망희"], commands);
    assert_eq!(
        column(&all, "reason"),
        json!(["input", null, "input", null, null, "end", null])
    );
    assert_eq!(
        [&all[5]["output"], &all[6]["error"]],
        ["7", "7:1: the input has ended"]
    );
}

#[test]
fn a_long_input_is_read_in_parts() {
    let text = "0123456789".repeat(300_000);
    let scratch = Scratch::new().with("input", &text);
    let input = scratch.path("input").display().to_string();
    assert_eq!(
        answers(&[&example("cat.hugo"), "--input", &input], "continue")[0]["output"],
        text
    );
}

#[test]
fn limits_pause_a_run() {
    let endless = ["--lang", "hugo", "-c", "0 97 ."];
    let all = answers(
        &[&endless[..], &["--max-output", "3"]].concat(),
        "continue\nback",
    );
    assert_eq!([&all[0]["output"], &all[0]["reason"]], ["aaa", "limit"]);
    assert_eq!(column(&all, "steps"), json!([11, 10]));
    let all = answers(
        &[
            "--lang",
            "hugo",
            "-c",
            "0 1 & 1 & + 1 + 1 $",
            "--timeout",
            "50ms",
        ],
        "continue\nstep",
    );
    assert_eq!(column(&all, "reason"), json!(["timeout", "step"]));
}

#[test]
fn plain_answers_stand_apart_from_the_output() {
    let finished = run(
        &mut esojit(&["debug", "-c", "밝망박바나희"]),
        "step 2\ncontinue\nprint\nbreak 9",
    )
    .expect(0, "<cmd>:1:5: error: division by zero");
    assert!(
        finished
            .stderr
            .contains("<commands>:4:1: there is no line 9")
    );
    let lines: Vec<_> = finished.text().lines().collect();
    assert!(
        lines[0] == "7" && lines[1].starts_with("step 2  1:3 박") && lines[4] == "∅ [2 0]",
        "{lines:?}"
    );
}

#[test]
fn standard_input_is_for_the_commands() {
    call(&["debug", "-"]).expect(2, "standard input is for the debugger's commands");
    call(&["debug", "-c", "희", "--input", "/no/such/file"]).expect(1, "cannot read /no/such/file");
}
