//! Any bytes load or give a diagnostic that can be shown, and text reads the same in every
//! encoding.

#![no_main]

use esojit::{Language, Program};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text_of =
        |language, bytes: &[u8]| Program::compile(language, bytes).map(|it| it.text().to_owned());
    for language in [Language::Aheui, Language::Hsamsniarb]
        .into_iter()
        .chain(Language::detect(bytes))
    {
        if let Err(error) = text_of(language, bytes) {
            assert!(
                !format!("{error}{}", error.details())
                    .contains(|c: char| c.is_control() && c != '\n')
            );
        }
    }
    // After a mark, a NUL would make it look like UTF-32.
    let marked = format!(
        "\u{feff}{}",
        String::from_utf8_lossy(bytes).trim_start_matches('\0')
    );
    let expected = text_of(Language::Hsamsniarb, marked.as_bytes());
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        assert_eq!(
            text_of(
                Language::Hsamsniarb,
                &marked.encode_utf16().flat_map(order).collect::<Vec<_>>()
            ),
            expected
        );
    }
});
