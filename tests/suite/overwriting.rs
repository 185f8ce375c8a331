//! No subcommand replaces a file of value unless it is told to.

use crate::harness::{Scratch, command, has_tool, run};

const PROGRAM: &str = "0 65 . 1 +";
const MINE: &str = "int main(void) { return 7; }\n";

fn read(scratch: &Scratch, name: &str) -> Vec<u8> {
    std::fs::read(scratch.path(name)).unwrap()
}

/// Asserts that `args` leave the file `name` and all else alone, unless they are forced; and that
/// they can be repeated after that.
#[track_caller]
fn assert_protected(args: &[&str], name: &str, content: &str, reason: &str) {
    let scratch = Scratch::new().with("p.hugo", PROGRAM).with(name, content);
    let stderr = scratch
        .call(args)
        .expect(1, &format!("{name} {reason}"))
        .stderr;
    assert!(
        stderr.contains("--force")
            && read(&scratch, name) == content.as_bytes()
            && scratch.names().len() == 2
    );
    assert!(
        scratch
            .call(&[args, &["--force"]].concat())
            .status
            .success()
    );
    assert_ne!(read(&scratch, name), content.as_bytes());
    assert!(
        scratch.call(args).status.success(),
        "{args:?} cannot be repeated"
    );
}

#[test]

fn a_path_that_esojit_chose_is_replaced_only_if_esojit_made_it() {
    const REASON: &str = "exists, and esojit did not make it";
    assert_protected(&["gen-c", "p.hugo"], "p.c", MINE, REASON);
    assert_protected(&["gen-c", "p.hugo"], "p", "#!/bin/sh\n", REASON);
    assert_protected(&["gen-c", "--emit-only", "p.hugo"], "p.c", "", REASON);
    assert_protected(&["gen-c", "-o", "q", "p.hugo"], "q.c", MINE, REASON);
    assert_protected(
        &[
            "gen-c",
            "--args",
            "-O2 -s -Wl,--gc-sections -fdata-sections",
            "p.hugo",
        ],
        "a.out",
        MINE,
        REASON,
    );
    assert_protected(
        &["gen-llvm", "--emit-only", "p.hugo"],
        "p.ll",
        "; mine\n",
        REASON,
    );
    if has_tool("clang", "the test of what gen-llvm replaces") {
        assert_protected(&["gen-llvm", "p.hugo"], "p", MINE, REASON);
    }
}

#[test]

fn a_path_that_the_user_named_is_replaced_unless_it_holds_a_program() {
    const REASON: &str = "holds a program";
    assert_protected(
        &["profile", "--html", "a.aheui", "p.hugo"],
        "a.aheui",
        "",
        REASON,
    );
    assert_protected(
        &["profile", "--html", "poem", "p.hugo"],
        "poem",
        "Happy days\nAnd nights",
        REASON,
    );
    assert_protected(
        &["gen-c", "-o", "other", "p.hugo"],
        "other",
        "0 66 . 1 +\nAHHH HhhH hhHH",
        REASON,
    );
    assert_protected(
        &["gen-c", "--emit-only", "-o", "b.hugo", "p.hugo"],
        "b.hugo",
        PROGRAM,
        REASON,
    );

    let scratch = Scratch::new()
        .with("p.ahhh", "AHHH HhhH hhHH")
        .with("page", MINE)
        .with("mine.c", MINE)
        .with("built", MINE);
    for args in [
        &["profile", "--html", "page"][..],
        &["gen-c", "--emit-only", "-o", "mine.c"],
        &["gen-c", "-o", "built"],
        &["profile", "--html", "/dev/null"],
    ] {
        // The second time the file holds the program's text, which does not make it a program.
        (0..2).for_each(|_| {
            assert!(
                scratch.call(&[args, &["p.ahhh"]].concat()).status.success(),
                "{args:?}"
            );
        });
    }
    assert!(
        ["page", "mine.c", "built"]
            .iter()
            .all(|name| read(&scratch, name) != MINE.as_bytes())
    );
}

#[test]

fn links_and_esojit_itself_are_not_its_products() {
    let scratch = Scratch::new()
        .with("p.hugo", PROGRAM)
        .with("q.hugo", PROGRAM)
        .with("r.hugo", PROGRAM);
    for (target, link) in [
        ("nowhere", "p.c"),
        (env!("CARGO_BIN_EXE_esojit"), "q"),
        ("r.hugo", "page"),
    ] {
        std::os::unix::fs::symlink(target, scratch.path(link)).unwrap();
    }
    scratch.call(&["gen-c", "p.hugo"]).expect(1, "p.c exists");
    scratch
        .call(&["gen-c", "--compiler", "false", "q.hugo"])
        .expect(1, "q exists");
    scratch
        .call(&["profile", "--html", "page", "p.hugo"])
        .expect(1, "page holds a program");
    scratch
        .call(&["profile", "--force", "--html", "p.hugo", "p.hugo"])
        .expect(2, "the program itself");
}

#[test]

fn another_program_s_perf_map_stays() {
    let attempt = |flags: &str| {
        let script = format!(
            "echo $$; echo 1 1 theirs > /tmp/perf-$$.map; exec \"$1\" --perf-map {flags} -c '0 1 +'"
        );
        let finished = run(
            command("sh").args(["-c", &script, "sh", &crate::harness::binary()]),
            "",
        );
        let path = format!("/tmp/perf-{}.map", finished.text().trim());
        let map = std::fs::read_to_string(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        (finished.status.code(), map)
    };
    assert_eq!(attempt(""), (Some(1), "1 1 theirs\n".into()));
    assert_eq!(attempt("--force"), (Some(0), String::new()));
}
