//! What is said of the mistakes that new users make.

use esojit::{Language, Program};

use crate::harness::{Scratch, call, esojit, example, run};

fn checked(name: &str, source: &str) -> String {
    Scratch::new()
        .with(name, source)
        .call(&["check", name])
        .stderr
}

#[test]
fn a_program_that_would_do_nothing_says_why() {
    let scratch = Scratch::new().with("indented.aheui", "  밝망희").with(
        "listing.txt",
        "push 7 ; 밝밝밝밝밝밝밝밝\npopnum ; 망망망망망",
    );
    scratch
        .call(&["--timeout", "50ms", "indented.aheui"])
        .expect(3, "seems to be indented");
    assert_eq!(
        scratch
            .call(&["listing.txt"])
            .expect(0, "read as Aheui assembly")
            .text(),
        "7"
    );
    scratch
        .call(&["--timeout", "50ms", "--lang", "aheui", "listing.txt"])
        .expect(3, "--lang aheuis");
    call(&["--lang", "hugo", &example("hello.aheui")]).expect(0, "looks like Aheui");
}

#[test]
fn the_likeliest_language_is_taken() {
    for (text, language) in [
        (
            "밝망희\n\nSee the long address of the page that this comes from.",
            Some(Language::Aheui),
        ),
        (
            "칠십이를 찍고 그 다음에 끝나는 프로그램\n0 72 . 1 +",
            Some(Language::Hugo),
        ),
        ("0 72 . 1 +\n1 73 . 1 +\n2 7O . 1 +", Some(Language::Hugo)),
        (
            "Happy new\nAnd more\nAnd more\nSin old lang syne",
            Some(Language::AuldLang),
        ),
        ("Prints four:\n++sw", Some(Language::Hsamsniarb)),
        ("We wrote this note.\nIt is no program.", None),
    ] {
        assert_eq!(Language::detect(text.as_bytes()), language, "{text}");
    }
}

#[test]
fn check_reports_every_error_under_its_whole_word() {
    let said = checked("a.hugo", "0 1+ 6O .\nnote\n1 + 1\n2 -4 . 1 +\n");
    let expected = "\
a.hugo:1:3: error: unknown word `1+`
 1 | 0 1+ 6O .
   |   ^^
   = help: did you mean `1 +`?
a.hugo:1:6: error: unknown word `6O`
 1 | 0 1+ 6O .
   |      ^^
   = help: did you mean `60`?
a.hugo:3:3: error: `+` has too few operands
 3 | 1 + 1
   |   ^
a.hugo:4:3: error: unknown word `-4`
 4 | 2 -4 . 1 +
   |   ^^
   = help: did you mean `0 4 -`?
";
    assert_eq!(said, expected);
    assert_eq!(
        checked("a.auld", "Hapy new\nAnd\nSin old lang syne")
            .matches("did you mean")
            .count(),
        2
    );
    assert_eq!(
        Program::compile(Language::Hugo, "0 x\n".repeat(5000))
            .unwrap_err()
            .further()
            .len(),
        999
    );
}

#[test]
fn slips_and_invisible_characters_are_named() {
    for (name, source, message) in [
        ("a.hugo", "0 6\u{200b}5 . 1 +", "U+200B (zero width space)"),
        ("a.auld", "And\u{a0}x", "U+00A0 (no-break space)"),
        (
            "a.auld",
            "And 한글 \nAnd",
            "its value is 3 and not 2\n 1 | And 한글 \n   |         ^\n",
        ),
        ("a.ahhh", "AHH HhhH", "did you mean `AHHH`?"),
        ("a.ahhh", "AHHH HhH hhHH", "did you mean `HhHh` or `HhHH`?"),
        ("a.ahhh", "AHHH hhhh HhhH", "\n   |      ^^^^\n"),
    ] {
        let said = checked(name, source);
        assert!(said.contains(message), "{said}");
    }
    assert_eq!(checked("a.auld", "Kevlin x \nAnd \nAnd x"), "");
    call(&["bnech", "x"]).expect(2, "did you mean 'bench'?");
    call(&["--lang", "hugo", "-c", "0 0 7 - & +"]).expect(1, ": -7 is not from 0 to 1048575");
}

#[test]
fn help_wraps_at_words() {
    let words = |text: &str| text.split_whitespace().collect::<String>();
    let help = |width: usize| {
        run(esojit(&["--help"]).env("COLUMNS", width.to_string()), "")
            .text()
            .to_owned()
    };
    for width in [40, 61, 80] {
        let text = help(width);
        assert!(
            text.lines().all(|line| line.chars().count() <= width),
            "{text}"
        );
        assert_eq!(words(&text), words(&help(120)));
    }
}
