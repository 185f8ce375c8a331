//! Any text is rejected or runs as its model does, and every block that it can reach verifies.

#![no_main]

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../../tests/support/mod.rs"]
mod support;

use esojit::{Language, Program, internal};
use esojit_ir::{code, reach};
use support::model::{self, Ending};
use support::modes::Mode;

/// The high bytes stand for whole words, which a fuzzer would be slow to spell.
fn word(language: Language, byte: u8) -> String {
    let pick = |words: &[&str]| words[usize::from(byte) % words.len()].to_owned();
    match (language, byte) {
        (_, b'\n' | b'\t' | b' '..=b'~') => char::from(byte).into(),
        (Language::Ahhh, _) => (0..4)
            .map(|bit| if byte >> bit & 1 == 0 { 'h' } else { 'H' })
            .collect(),
        (Language::Hugo, _) => pick(&[
            "0 ", "1 ", "2 ", "+ ", "- ", "= ", "& ", "$ ", ", ", ". ", "\n", "\u{a0}",
        ]),
        (Language::Aheui, _) => char::from_u32(0xac00 + u32::from(byte) * 8191 % 11_172)
            .into_iter()
            .collect(),
        _ => pick(&[
            "\nHappy",
            "\nAnd",
            "\nWe’ll",
            "\nFrae",
            "\nWe",
            "\nBut",
            "\nKevlin",
            "\nSin auld lang syne",
            "\nFor auld lang syne",
            "\nShould auld acquaintance be forgot",
            " o",
            "é",
        ]),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let language = Language::all()
        .nth(usize::from(choice) % Language::all().count())
        .unwrap();
    let start = if language == Language::Ahhh {
        "AHHH"
    } else {
        ""
    };
    let source: String = [start.into()]
        .into_iter()
        .chain(bytes.iter().map(|&byte| word(language, byte)))
        .collect();
    let expected = model::run(language, &source, bytes, 3000);
    if expected.ending != Ending::Unfinished {
        assert_eq!(
            Mode::Interpreter
                .observe(language, &source, bytes, 1 << 24)
                .0,
            expected,
            "{source}"
        );
    }
    let Ok(program) = Program::compile(language, &source) else {
        return;
    };
    let _ = program.lint();
    let front_end = internal::front_end(&program);
    for reached in reach::explore(front_end, true, 2000)
        .into_iter()
        .flat_map(|it| it.blocks)
    {
        assert_eq!(code::verify(&reached.block, &front_end.machine()), Ok(()));
    }
});
