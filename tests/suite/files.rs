//! Files as people save them.

use esojit::{Language, Options, Program};
use unicode_normalization::UnicodeNormalization;

use crate::harness::{Scratch, call, esojit, example, run};

fn output(language: Language, bytes: &[u8]) -> String {
    let (program, mut output) = (Program::compile(language, bytes).unwrap(), Vec::new());
    let _ = program.run(std::io::empty(), &mut output, &Options::default());
    String::from_utf8(output).unwrap()
}

fn text(name: &str) -> String {
    std::fs::read_to_string(example(name)).unwrap()
}

#[test]
fn every_encoding_and_line_break_gives_the_clean_result() {
    for name in [
        "hello.ahhh",
        "hello.hugo",
        "hello.aheui",
        "hello.auld",
        "squares.hsam",
    ] {
        let (language, clean) = (Language::from_path(name).unwrap(), text(name));
        let expected = output(language, clean.as_bytes());
        for text in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.trim_end().into(),
            clean.clone(),
        ] {
            for text in [format!("\u{feff}{text}"), text] {
                let utf16 =
                    |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
                for bytes in [
                    text.clone().into_bytes(),
                    utf16(u16::to_le_bytes),
                    utf16(u16::to_be_bytes),
                ] {
                    assert_eq!(
                        output(language, &bytes),
                        expected,
                        "{name}: {:?}",
                        &bytes[..8]
                    );
                }
            }
        }
    }
}

#[test]
fn a_file_is_decoded_even_if_it_is_no_program() {
    let utf16: Vec<_> = "0 x 가".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Language::Hugo.decode(&utf16).unwrap(), "0 x 가");
    let decomposed: String = "밝망희".nfd().collect();
    assert_eq!(
        Language::Aheui.decode(decomposed.as_bytes()).unwrap(),
        "밝망희"
    );
    assert!(
        Language::Hugo
            .decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0")
            .is_err()
    );
}

#[test]
fn text_that_is_not_unicode_is_read_in_the_language_s_code_page() {
    assert_eq!(
        output(
            Language::Aheui,
            &encoding_rs::EUC_KR.encode(&text("hello.aheui")).0
        ),
        "Hello\n"
    );
    assert_eq!(
        output(
            Language::AuldLang,
            b"We\x92ll \xe9\xe9\xe9\nSin auld lang syne"
        ),
        "[3]\n"
    );
    assert_eq!(output(Language::Hugo, b"0\xa065 . 1 +"), "A");
}

#[test]
fn a_guess_that_may_have_changed_a_length_gets_a_warning() {
    let warnings = |language, bytes: &[u8]| -> Vec<_> {
        Program::compile(language, bytes)
            .unwrap()
            .warnings()
            .iter()
            .map(|it| it.position())
            .collect()
    };
    let japanese = encoding_rs::SHIFT_JIS.encode("And o\nAnd 光").0;
    assert_eq!(warnings(Language::AuldLang, &japanese), [Some((2, 5))]);
    assert_eq!(warnings(Language::AuldLang, b"We\x92ll caf\xe9"), []);
    assert_eq!(warnings(Language::Hugo, &japanese), []);
}

#[test]
fn a_broken_encoding_is_named_with_its_position() {
    let error = Program::compile(Language::Hugo, b"\xef\xbb\xbfa note\nab\xff").unwrap_err();
    assert_eq!(error.to_string(), "2:3: the text is not valid UTF-8");
    assert_eq!(
        Program::compile(Language::Aheui, b"\xbe\xc6\xff")
            .unwrap_err()
            .to_string(),
        "1:2: the text is not valid UTF-8 or CP949"
    );
    assert!(
        Program::compile(Language::Hugo, b"\xff\xfe\0\0a\0\0\0")
            .unwrap_err()
            .message()
            .contains("UTF-32")
    );
}

#[test]
fn decomposed_hangul_is_composed_unless_it_is_mixed() {
    let decomposed: String = text("hello.aheui").nfd().collect();
    assert_eq!(output(Language::Aheui, decomposed.as_bytes()), "Hello\n");
    let mixed = format!("받{}망희", "발".nfd());
    assert_eq!(
        call(&["--lang", "aheui", "-c", &mixed])
            .expect(0, "<cmd>:1:2: warning: the file mixes")
            .text(),
        "3"
    );
}

#[test]
fn auld_lang_is_read_as_people_type_it() {
    let poem = "  HAPPY e\u{301}\r\n\r\n\r\nwe’LL e\u{301}e\u{301}\r\n\r\n\tSIN AULD LANG SYNE";
    assert_eq!(output(Language::AuldLang, poem.as_bytes()), "[2]\n");
    let auld = |text| call(&["--lang", "auld", "-c", text]);
    auld("Sin  auld lang syne").expect(1, "spaced wrongly");
    auld("We‘ll go").expect(1, "apostrophe");
    auld("And one, \nAnd two").expect(0, "<cmd>:1:8: warning: white space follows this terminator");
    auld("Should auld acquaintance be forgot, and never brought to mind? For auld lang syne, my dear")
        .expect(0, "on one line");
}

#[test]
fn the_language_comes_from_the_name_and_then_from_the_content() {
    for (name, copy) in [
        ("hello.aheui", "PROG.AHEUI"),
        ("hello.aheui", "prog.aheui.txt"),
        ("hello.aheui", "prog"),
        ("hello.ahhh", "prog.txt"),
        ("hello.hugo", "prog.x"),
        ("hello.auld", "poem"),
    ] {
        assert_eq!(
            Scratch::new()
                .with(copy, text(name))
                .call(&[copy])
                .expect(0, "")
                .text(),
            "Hello\n"
        );
    }
    assert_eq!(run(&mut esojit(&["-"]), "++sw").expect(0, "").text(), "4\n");
    for unclear in ["some notes", "", "0 65 . 1 +\nAHHH HhhH hhHH"] {
        Scratch::new()
            .with("notes", unclear)
            .call(&["notes"])
            .expect(2, "--lang");
    }
}

#[test]
fn what_is_no_program_gets_one_line() {
    let binary: Vec<u8> = (0..=255).cycle().take(999).collect();
    let scratch = Scratch::new()
        .with("a.ahhh", &binary)
        .with("a.aheui", &binary)
        .with("a", &binary)
        .with("zeros.hugo", [0; 64]);
    for (name, cause) in [
        (".", "s a directory"),
        ("missing.hugo", "cannot read missing.hugo: "),
        ("a.ahhh", "binary"),
        ("a.aheui", "binary"),
        ("a", "binary"),
        ("zeros.hugo", "binary"),
    ] {
        assert_eq!(
            scratch
                .call(&[name])
                .expect(1, cause)
                .stderr
                .lines()
                .count(),
            1
        );
    }
}
