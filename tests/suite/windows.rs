//! Paths, pipes and compilers on Windows. `tests/console.rs` has the console.

use crate::harness::{Scratch, esojit, example, run};

#[test]
fn bytes_pass_through_pipes_unchanged() {
    let bytes: Vec<u8> = (0..=255)
        .chain(*b"\r\n\n\r\x1a")
        .cycle()
        .take(1 << 20)
        .collect();
    assert!(
        run(&mut esojit(&[&example("cat.hugo")]), &bytes)
            .expect(0, "")
            .stdout
            == bytes
    );
}

#[test]
fn paths_and_arguments_may_have_hangul() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("내 문서")).unwrap();
    let scratch = scratch.with("내 문서/아희.aheui", "밝망우\r\n희어어\r\n");
    let finished = scratch.call(&[r"내 문서\아희.aheui"]);
    assert_eq!(finished.expect(0, "").text(), "7");
    scratch.call(&["-c", "박바나"]).expect(1, "박바나");
    scratch
        .call(&[r"내 문서\없다.aheui"])
        .expect(1, r"cannot read 내 문서\없다.aheui");
    scratch.call(&[
        "profile",
        "--html",
        r"내 문서\열.html",
        r"내 문서\아희.aheui",
    ]);
    assert!(scratch.path("내 문서/열.html").is_file());
}

#[test]
fn a_device_is_written_to_and_the_program_never() {
    let scratch = Scratch::new().with("p.hugo", "0 1 +");
    assert!(
        scratch
            .call(&["profile", "--html", "NUL", "p.hugo"])
            .status
            .success()
    );
    scratch
        .call(&["profile", "--force", "--html", r".\P.HUGO", "p.hugo"])
        .expect(2, "the program itself");
    assert_eq!(scratch.names(), ["p.hugo"]);
}

#[test]
fn the_compiler_is_told_to_make_an_exe() {
    let scratch = Scratch::new()
        .with("p.hugo", "0 1 +")
        .with("fake.bat", "@echo %*\r\n");
    let fake = scratch.path("fake.bat").display().to_string();
    let finished = scratch
        .call(&["gen-c", "--compiler", &fake, "p.hugo"])
        .expect(0, "");
    assert_eq!(
        finished.text().replace('"', "").trim_end(),
        r"-O2 -op.exe .\p.c"
    );
    scratch
        .with("p.exe", "mine")
        .call(&["gen-c", "--compiler", &fake, "p.hugo"])
        .expect(1, "p.exe exists");
}
