//! `esojit bench`, `profile` and `dump`.

use serde_json::Value;

use crate::harness::{Scratch, call, esojit, example, run};
use crate::support::generate::ahhh::spell;

#[test]
fn bench_gives_every_tier_the_same_input() {
    let finished = run(
        &mut esojit(&["bench", "--json", "--runs", "2", &example("cat.hugo")]),
        "twelve bytes",
    )
    .expect(0, "");
    let report: Value = serde_json::from_slice(&finished.stdout).unwrap();
    assert_eq!(
        (
            &report["output_bytes"],
            &report["status"],
            &report["tiers"][0]["speed_up"]
        ),
        (&12.into(), &0.into(), &1.0.into())
    );
    assert_eq!(
        report["tiers"][2]["all_run_seconds"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn bench_takes_the_output_limit_as_a_normal_end() {
    let finished = call(&["bench", &example("fib_inf.ahhh"), "--max-output", "1M"]).expect(0, "");
    assert!(
        [
            "1.0 MiB of output",
            "interpreter",
            "baseline",
            "cranelift",
            "█"
        ]
        .iter()
        .all(|part| finished.text().contains(part))
    );
    call(&["bench", "-c", "반바나"]).expect(1, "division by zero");
    call(&["bench", "--timeout", "0.1", "-c", "0 0 +"]).expect(3, "--timeout");
}

#[test]
fn profile_counts_each_command_and_each_loop() {
    let source = spell(&format!(
        "{}\n[>{}\n[p-]\n<-]",
        "+".repeat(50),
        "+".repeat(100)
    ));
    let finished = call(&[
        "profile",
        "--json",
        "--sync-jit",
        "--hot-threshold",
        "9",
        "-c",
        &source,
    ]);
    let report: Value = serde_json::from_str(&finished.stderr).unwrap();
    assert_eq!(finished.text().lines().count(), 5000);
    let loops = report["loops"].as_array().unwrap();
    let [outer, inner] =
        [2, 3].map(|line| loops.iter().find(|it| it["start"]["line"] == line).unwrap());
    assert_eq!(loops.len(), 2);
    assert_eq!([&outer["rounds"], &inner["rounds"]], [50, 5000]);
    assert_eq!(
        (&inner["tier"], &report["commands_run"]),
        (&"cranelift".into(), &(50 + 1 + 50 * 106 + 5000 * 4).into())
    );
    assert!(inner["exits"]["edge"].as_u64() > Some(0));
    assert!(
        report["commands"]
            .as_array()
            .unwrap()
            .contains(&serde_json::json!({ "line": 3, "column": 6, "count": 5000 }))
    );
}

#[test]
fn profile_aligns_a_grid_of_wide_and_narrow_cells() {
    let stderr = call(&[
        "profile",
        "-c",
        "밞x우\n우어어\n빠받받나타빠우\n오　　　　　처희",
    ])
    .stderr;
    assert!(stderr.contains("│ 밞x 우\n"), "{stderr}");
    assert!(stderr.contains("rounds") && !stderr.contains('\x1b'));
}

#[test]
fn profile_reports_after_a_limit() {
    let stderr = call(&["profile", "--max-output", "1K", &example("fib_inf.ahhh")])
        .expect(3, "stopped by --max-output")
        .stderr;
    assert!(
        stderr.contains("6:1-12:1") && stderr.contains("print it"),
        "{stderr}"
    );
}

#[test]
fn the_page_is_never_written_over_the_program() {
    let scratch = Scratch::new().with("p.hugo", "0 1 +");
    scratch
        .call(&["profile", "--html", "./p.hugo", "p.hugo"])
        .expect(2, "the program itself");
}

#[test]
fn dumped_ir_parses_back_to_itself() {
    for name in [
        "fib_inf.ahhh",
        "primes.hugo",
        "collatz.aheui",
        "alphabet.auld",
        "squares.hsam",
    ] {
        let dump = call(&["dump", "--stage", "ir", &example(name)]).expect(0, "");
        let blocks = esojit_ir::code::parse(dump.text()).unwrap();
        let bare: String = dump
            .text()
            .lines()
            .map(|line| line.split(" ; ").next().unwrap().trim_end().to_owned() + "\n")
            .collect();
        assert_eq!(
            blocks
                .iter()
                .map(|(label, block)| format!("{label}:\n{block}"))
                .collect::<String>(),
            bare
        );
    }
}

#[test]
fn every_stage_names_source_positions_and_drops_the_output() {
    for (stage, sign) in [
        ("ir", "write line"),
        ("bytecode", "load.32      r3, heap[pointer]"),
        ("optimized", "poll"),
        ("clif", "brif"),
        ("asm", "region 0"),
    ] {
        let dump = call(&[
            "dump",
            "--stage",
            stage,
            "--max-output",
            "1M",
            &example("fib_inf.ahhh"),
        ]);
        assert!(
            dump.text().contains(sign)
                && dump.text().contains("7:3")
                && !dump.text().contains("\n2584\n"),
            "{stage}: {}",
            dump.text()
        );
        if stage == "optimized" {
            esojit_ir::ssa::verify(&esojit_ir::ssa::parse(dump.text()).unwrap()).unwrap();
        }
    }
    call(&["dump", "--stage", "asm", &example("hello.hugo")]).expect(0, "nothing was compiled");
}
