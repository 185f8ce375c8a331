//! Builds and runs what `gen-c` and `gen-llvm` write.

#[cfg(unix)]
use std::os::unix::fs::PermissionsExt;

use esojit::Language;

use crate::differential::setting;
use crate::harness::{Finished, Scratch, command, example, has_tool, run, samples};
use crate::support::generate::{self, ahhh::spell, grid::assemble, grid::with_variables};
use crate::support::model::{self, Ending};
#[cfg(unix)]
use crate::terminal::assert_prompt;

pub const STRICT: &str = "-std=c11 -pedantic -Wall -Wextra -Werror";
const SANITISED: &str = "-std=c11 -pedantic -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all";

/// The ways to build: C with these arguments, and LLVM if clang is there.
pub fn builders(c_arguments: &'static str, test: &str) -> Vec<Vec<&'static str>> {
    if cfg!(windows) {
        // MinGW has no sanitisers.
        return has_tool("gcc", test)
            .then(|| vec!["gen-c", "--args", STRICT])
            .into_iter()
            .collect();
    }
    let llvm =
        has_tool("clang", &format!("the LLVM half of {test}")).then(|| vec!["gen-llvm", "-O", "1"]);
    [vec!["gen-c", "--args", c_arguments]]
        .into_iter()
        .chain(llvm)
        .collect()
}

fn build_and_run(builder: &[&str], name: &str, source: &str, input: &[u8]) -> Finished {
    let scratch = Scratch::new().with(name, source);
    let built = scratch.call(&[builder, &["-o", "built", name]].concat());
    if !built.status.success() {
        return built;
    }
    run(
        command(scratch.path("built")).env("ASAN_OPTIONS", "detect_leaks=0"),
        input,
    )
}

#[test]
fn the_cases_pass() {
    for builder in builders(STRICT, "the cases") {
        for sample in samples() {
            let finished = build_and_run(
                &builder,
                &sample.file,
                &sample.source,
                sample.stdin.as_bytes(),
            );
            let message = if sample.is_error { &*sample.file } else { "" };
            assert_eq!(
                finished.expect(sample.status, message).text(),
                sample.stdout,
                "{}",
                sample.file
            );
        }
    }
}

#[test]
fn random_programs_agree_with_the_models() {
    for builder in builders(SANITISED, "the random programs") {
        for language in Language::all().chain([Language::AheuiAssembly]) {
            let cases = (setting("ESOJIT_SEED", 0)..)
                .map(|seed| generate::case(language, &generate::choices(seed)));
            let modelled = cases.map(|case| {
                (
                    model::run(language, &case.source, &case.input, 200_000),
                    case,
                )
            });
            let finite = modelled.filter(|(expected, _)| {
                !matches!(expected.ending, Ending::Unfinished | Ending::Rejected)
            });
            for (expected, case) in finite.take(setting("ESOJIT_BUILDS", 8) as usize) {
                let name = format!("p.{}", language.name());
                let finished = build_and_run(&builder, &name, &case.source, &case.input);
                let finished = match expected.ending {
                    Ending::Error(line, column) => {
                        finished.expect(1, &format!("{name}:{line}:{column}: error"))
                    }
                    Ending::Status(status) if case.source.contains("Kevlin") => Some(finished)
                        .filter(|it| it.status.code() == Some(status.into()))
                        .unwrap(),
                    Ending::Status(status) => finished.expect(status.into(), ""),
                    _ => unreachable!(),
                };
                let agrees = expected.output == finished.stdout;
                assert!(agrees, "{builder:?} on:\n{}", case.source);
            }
        }
    }
}

#[test]
fn storages_grow() {
    let queue =
        assemble("20000 do dup >21 dup >1 @21 dup @0 1 - dup while @21 print @1 print 0 end");
    let tape = spell("+2222222222222[-[->+<]>]+p");
    for builder in builders(SANITISED, "the test of growth") {
        assert_eq!(
            build_and_run(&builder, "p.aheui", &queue, b"")
                .expect(0, "")
                .text(),
            "200001"
        );
        assert_eq!(
            build_and_run(&builder, "p.ahhh", &tape, b"")
                .expect(0, "")
                .text(),
            "1\n"
        );
    }
}

#[test]
fn each_way_out_of_a_word_keeps_the_state() {
    let minimum = "0 2^62 - 2^62 -";
    // Values wait in variables, in memory and in the queue. The least word looks like a handle.
    let before = format!("5 >1 {minimum} dup >21 >1 6 >21 3 do {minimum} >2 1 - dup while");
    let after = "print @1 print print @21 print print @2 do until:print 0 2^70 - 3 - end";
    let steps = [
        "2^62 dup +",
        "2^62 2 *",
        &format!("{minimum} 1 -"),
        &format!("{minimum} 0 1 - /"),
        "read",
        "read read +",
    ];
    for builder in builders(SANITISED, "the test of overflow") {
        for step in steps {
            let source = assemble(&format!("{before} {step} {after}"));
            let input = b"9223372036854775808 -9223372036854775807";
            let expected = model::run(Language::Aheui, &source, input, 1 << 20);
            assert_eq!(
                build_and_run(&builder, "p.aheui", &source, input)
                    .expect(253, "")
                    .stdout,
                expected.output,
                "{step}"
            );
        }
    }
}

#[test]
fn arithmetic_is_exact() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut number = || {
        let digit = |_| {
            random
                .choice([
                    "000000000",
                    "999999999",
                    "000000001",
                    "500000000",
                    "123456789",
                ])
                .unwrap()
        };
        let digits: String = (0..12).map(digit).collect();
        let power = num_bigint::BigInt::from(1) << random.choice([63, 64, 127]).unwrap();
        let magnitude = if random.bool() {
            format!(
                "{}{}",
                random.u8(1..10),
                &digits[..random.usize(..digits.len())]
            )
        } else {
            format!("{}", power + random.i8(-2..3))
        };
        format!("{}{magnitude} ", if random.bool() { "-" } else { "" })
    };
    let input: String = (0..6000).map(|_| number()).collect();
    let body = ["+", "-", "*", "/", "%", ">=", "* c /", "* 1 - c /"]
        .map(|it| format!("b c {it} print 32 put "))
        .concat();
    let source = assemble(&with_variables(&format!(
        "3000 do read =b read =c {body} 1 - dup while end"
    )));
    let expected = model::run(Language::Aheui, &source, input.as_bytes(), 1 << 26);
    for builder in builders(SANITISED, "the test of arithmetic") {
        assert!(
            build_and_run(&builder, "p.aheui", &source, input.as_bytes())
                .expect(0, "")
                .stdout
                == expected.output
        );
    }
}

#[test]
fn a_verbose_program_traces_as_run_does() {
    if builders(STRICT, "the test of traces").is_empty() {
        return;
    }
    for name in [
        "hello.ahhh",
        "cat.hugo",
        "factorial.aheui",
        "alphabet.auld",
        "squares.hsam",
    ] {
        let source = std::fs::read_to_string(example(name)).unwrap();
        let built = build_and_run(
            &["gen-c", "--verbose", "--args", STRICT],
            name,
            &source,
            b"25 w",
        );
        let interpreted = run(
            &mut crate::harness::esojit(&["--verbose", &example(name)]),
            "25 w",
        );
        assert_eq!(
            (built.stderr, built.stdout),
            (interpreted.stderr, interpreted.stdout)
        );
    }
}

#[test]
#[cfg(unix)]
fn names_and_text_stay_text() {
    let name = "-a \"b\\\" %s%n ??= tape $(x) 가.hugo";
    for builder in builders(STRICT, "the test of names") {
        let scratch = Scratch::new().with(name, "*/ #error \\\n0 1 0 1 - $");
        scratch
            .call(&[&builder[..1], &["--", name]].concat())
            .expect(0, "");
        run(
            &mut command(scratch.path(name.trim_end_matches(".hugo"))),
            "",
        )
        .expect(1, &format!("{name}:2:11: error: the address"));
    }
}

#[test]
#[cfg(unix)]
fn a_built_hsamsniarb_program_has_the_prompt() {
    for builder in builders(STRICT, "the test of the prompt") {
        let scratch = Scratch::new().with("p.hsam", "");
        scratch
            .call(&[&builder[..], &["-o", "p", "p.hsam"]].concat())
            .expect(0, "");
        assert_prompt(|| command(scratch.path("p")));
    }
}

#[test]
#[cfg(unix)]
fn the_files_have_the_program_s_name_and_never_replace_it() {
    let scratch = Scratch::new()
        .with("p.hugo.txt", "0 1 +")
        .with("bare", "0 1 +")
        .with("q.c", "0 1 +");
    scratch.call(&["gen-c", "p.hugo.txt"]).expect(0, "");
    scratch
        .call(&["gen-llvm", "--emit-only", "p.hugo.txt"])
        .expect(0, "");
    scratch
        .call(&["gen-c", "--emit-only", "-o", "other.c", "p.hugo.txt"])
        .expect(0, "");
    for args in [
        &["bare"][..],
        &["q.c"],
        &["-o", "./p.hugo.txt", "p.hugo.txt"],
        &["--args", "-o bare", "bare"],
    ] {
        scratch
            .call(&[&["gen-c"], args].concat())
            .expect(2, "the program itself");
    }
    scratch
        .call(&["gen-c", "-o", "nowhere/p", "p.hugo.txt"])
        .expect(1, "cannot write nowhere/p.c");
    assert_eq!(
        scratch.names(),
        ["bare", "other.c", "p", "p.c", "p.hugo.txt", "p.ll", "q.c"]
    );
    assert!(
        scratch
            .call(&["gen-c", "--emit-only", "-o", "-", &example("hello.hugo")])
            .text()
            .contains("// 3:1 0\n")
    );
}

#[test]
#[cfg(unix)]
fn the_compiler_gets_words_and_no_shell() {
    let scratch = Scratch::new()
        .with("p.hugo", "0 1 +")
        .with("fake", "printf '[%s]' \"$@\"");
    let fake = "sh ./fake";
    assert_eq!(
        run(scratch.esojit(&["gen-c", "p.hugo"]).env("CC", fake), "")
            .expect(0, "")
            .text(),
        "[-O2][-op][./p.c]"
    );
    let given = scratch.call(&[
        "gen-c",
        "p.hugo",
        "--compiler",
        fake,
        "--args",
        "-O1 '-Da b' ; $(touch x)",
    ]);
    assert_eq!(
        given.expect(0, "").text(),
        "[-O1][-Da b][;][$(touch][x)][./p.c]"
    );
}

#[test]
#[cfg(unix)]
fn a_missing_or_failing_compiler_leaves_the_source_alone() {
    let scratch = Scratch::new()
        .with("p.hugo", "0 1 +")
        .with("broken", "echo half > p; exit $1");
    for compiler in ["no-such-cc", "env no-such-cc"] {
        scratch
            .call(&["gen-c", "p.hugo", "--compiler", compiler])
            .expect(1, "install a C compiler");
    }
    run(
        scratch
            .esojit(&["gen-llvm", "p.hugo"])
            .env("PATH", "/nowhere"),
        "",
    )
    .expect(1, "install clang 14");
    for compiler in ["sh ./broken 1", "sh ./broken 127"] {
        scratch
            .call(&["gen-c", "p.hugo", "--compiler", compiler])
            .expect(1, "source is kept in p.c");
        assert_eq!(scratch.names(), ["broken", "p.c", "p.hugo", "p.ll"]);
    }
    assert_eq!(
        scratch.path("p.c").metadata().unwrap().permissions().mode(),
        scratch
            .path("p.hugo")
            .metadata()
            .unwrap()
            .permissions()
            .mode()
    );
}
