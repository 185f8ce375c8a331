//! Guesses at what was meant, and names for what cannot be seen.

use unicode_width::UnicodeWidthChar;

use super::printable;

/// The most characters of a word that a message shows.
const SHOWN_CHARS: usize = 24;

const NAMES: [(char, &str); 22] = [
    ('\0', "null"),
    ('\t', "tab"),
    ('\r', "carriage return"),
    ('\u{1a}', "substitute"),
    ('\u{1b}', "escape"),
    ('\u{7f}', "delete"),
    ('\u{a0}', "no-break space"),
    ('\u{ad}', "soft hyphen"),
    ('\u{2002}', "en space"),
    ('\u{2003}', "em space"),
    ('\u{2009}', "thin space"),
    ('\u{200b}', "zero width space"),
    ('\u{200c}', "zero width non-joiner"),
    ('\u{200d}', "zero width joiner"),
    ('\u{200e}', "left-to-right mark"),
    ('\u{200f}', "right-to-left mark"),
    ('\u{202e}', "right-to-left override"),
    ('\u{202f}', "narrow no-break space"),
    ('\u{2060}', "word joiner"),
    ('\u{3000}', "ideographic space"),
    ('\u{3164}', "Hangul filler"),
    ('\u{feff}', "byte-order mark"),
];

/// Whether `c` shows as nothing, or as a space that it is not.
pub fn is_invisible(c: char) -> bool {
    let is_mark = unicode_normalization::char::is_combining_mark(c);
    c != ' '
        && (c.is_whitespace()
            || NAMES.iter().any(|it| it.0 == c)
            || (c.width().unwrap_or(0) == 0 && !is_mark && !c.is_alphabetic()))
}

/// `c`, or U+FFFD if it would take no room.
pub fn visible(c: char) -> char {
    if is_invisible(c) && !c.is_whitespace() {
        char::REPLACEMENT_CHARACTER
    } else {
        c
    }
}

/// Such as `U+00A0 (no-break space)`.
pub fn name_of(c: char) -> String {
    let name = NAMES.iter().find(|it| it.0 == c);
    let name = name.map_or(String::new(), |it| format!(" ({})", it.1));
    format!("U+{:04X}{name}", u32::from(c))
}

/// The start of `word` in backquotes, for a message.
pub fn quoted(word: &str) -> String {
    let shown: String = word.chars().take(SHOWN_CHARS).map(visible).collect();
    let cut = word.chars().nth(SHOWN_CHARS).map_or("", |_| "…");
    format!("`{}{cut}`", printable(&shown))
}

/// The candidate that `word` is a slip for, in any case: one slip in three letters at most.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// No keyword is longer.
    const MAX_BYTES: usize = 64;
    let word = Some(word)
        .filter(|it| it.len() <= MAX_BYTES)?
        .to_lowercase();
    let rated = candidates
        .into_iter()
        .filter(|it| it.len() <= MAX_BYTES)
        .map(|it| {
            let slips = strsim::damerau_levenshtein(&word, &it.to_lowercase());
            (slips, it)
        });
    rated
        .filter(|&(slips, it)| slips <= (it.len() / 3).max(1) && slips < it.len().max(word.len()))
        .min_by_key(|it| it.0)
        .map(|it| it.1)
}
