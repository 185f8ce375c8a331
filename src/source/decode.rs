//! From a file's bytes to text.

use std::borrow::Cow;

use encoding_rs::{CoderResult, EUC_KR, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use esojit_ir::code::Position;

use super::{Diagnostic, Problem, Source};
use crate::watch::{Interruption, Watch};

/// The largest source that is accepted.
pub const MAX_SOURCE_BYTES: usize = 256 << 20;

/// How much of a file the guesses look at.
const SAMPLE: usize = 1 << 16;
/// How much is decoded between two looks at the watch. It holds a sample of any characters.
const PIECE_BYTES: usize = 4 * SAMPLE;

/// What a file that is neither UTF-8 nor UTF-16 is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Legacy {
    Cp949,
    Windows1252,
    /// The same, for a language that counts characters, where a wrong guess changes the result.
    CountedWindows1252,
}

/// Decodes by the byte-order mark, or else as UTF-16 if it looks so, as UTF-8 if it is, or as
/// `legacy`.
pub fn decode(
    bytes: Cow<[u8]>,
    legacy: Legacy,
    warnings: &mut Vec<Diagnostic>,
    watch: &Watch,
) -> Result<Source, Diagnostic> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Diagnostic::whole(
            "encoding",
            "the file is in UTF-32; save it as UTF-8",
        ));
    }
    let Decoded {
        encoding,
        text,
        has_errors,
    } = match Encoding::for_bom(&bytes) {
        Some((encoding, mark)) => transcode(encoding, &bytes[mark..], watch)?,
        None => match into_plain_text(bytes, watch)? {
            Ok(text) => Decoded {
                encoding: UTF_8,
                text,
                has_errors: false,
            },
            Err(bytes) => guess(&bytes, legacy, watch)?,
        },
    };
    if is_binary(&text, has_errors || encoding == WINDOWS_1252) {
        return Err(Diagnostic::whole(
            "binary",
            "this is a binary file, not a program's text",
        ));
    }
    let source = Source::new(text, watch)?;
    if has_errors {
        let at = Position(source.text().find('\u{fffd}').unwrap_or(0) as u32);
        let expected = if encoding == EUC_KR {
            "UTF-8 or CP949"
        } else {
            encoding.name()
        };
        let problem = Problem::new(at, "encoding", format!("the text is not valid {expected}"));
        return Err(problem.help("save the file as UTF-8").locate(&source));
    }
    if encoding == WINDOWS_1252 && legacy == Legacy::CountedWindows1252 {
        warnings.extend(doubt(&source, watch)?);
    }
    Ok(source)
}

/// Two bytes in a row beyond ASCII are rare in Windows-1252, and one character in most other
/// encodings.
fn doubt(source: &Source, watch: &Watch) -> Result<Option<Diagnostic>, Interruption> {
    for ((at, first), second) in source
        .text()
        .char_indices()
        .zip(source.text().chars().skip(1))
    {
        watch.tick()?;
        if !first.is_ascii() && !second.is_ascii() {
            let message =
                "the file is not UTF-8, so each byte counts as one character of Windows-1252";
            let problem = Problem::new(Position(at as u32), "doubtful-encoding", message);
            return Ok(Some(problem.help("save the file as UTF-8").locate(source)));
        }
    }
    Ok(None)
}

struct Decoded {
    encoding: &'static Encoding,
    /// If it has errors, it may stop soon after the first.
    text: String,
    has_errors: bool,
}

/// The common case, without a copy of bytes that are owned: UTF-8 that cannot be UTF-16.
fn into_plain_text<'a>(
    bytes: Cow<'a, [u8]>,
    watch: &Watch,
) -> Result<Result<String, Cow<'a, [u8]>>, Interruption> {
    if bytes[..bytes.len().min(SAMPLE)].contains(&0) {
        return Ok(Err(bytes));
    }
    let mut copy = Vec::with_capacity(if let Cow::Borrowed(all) = bytes {
        all.len()
    } else {
        0
    });
    let mut rest = &bytes[..];
    while !rest.is_empty() {
        watch.check()?;
        let valid;
        (valid, rest) = rest.split_at(Encoding::utf8_valid_up_to(
            &rest[..rest.len().min(PIECE_BYTES)],
        ));
        match bytes {
            _ if valid.is_empty() => return Ok(Err(bytes)),
            Cow::Borrowed(_) => copy.extend(valid),
            Cow::Owned(_) => {}
        }
    }
    let owned = if let Cow::Owned(all) = bytes {
        all
    } else {
        copy
    };
    // SAFETY: it is pieces of valid UTF-8, end to end.
    Ok(Ok(unsafe { String::from_utf8_unchecked(owned) }))
}

fn transcode(
    encoding: &'static Encoding,
    bytes: &[u8],
    watch: &Watch,
) -> Result<Decoded, Interruption> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut decoded = Decoded {
        encoding,
        text: String::with_capacity(bytes.len()),
        has_errors: false,
    };
    // The decoder touches all the room that it is given, so that is kept small.
    let mut piece = String::with_capacity(bytes.len().clamp(16, PIECE_BYTES));
    let mut rest = bytes;
    loop {
        piece.clear();
        let (result, taken, has_errors) = decoder.decode_to_string(rest, &mut piece, true);
        decoded.text += &piece;
        decoded.has_errors |= has_errors;
        rest = &rest[taken..];
        if result == CoderResult::InputEmpty
            || (decoded.has_errors && decoded.text.len() >= PIECE_BYTES)
        {
            return Ok(decoded);
        }
        watch.check()?;
    }
}

fn guess(bytes: &[u8], legacy: Legacy, watch: &Watch) -> Result<Decoded, Interruption> {
    let mut decoded = transcode(UTF_8, bytes, watch)?;
    if decoded.has_errors {
        decoded = transcode(
            if legacy == Legacy::Cp949 {
                EUC_KR
            } else {
                WINDOWS_1252
            },
            bytes,
            watch,
        )?;
    }
    // Hangul in CP949 reads as other Hangul in UTF-16, so UTF-16 needs a sign that nothing else
    // fits.
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    let fits = !sample.contains(&0) && !decoded.has_errors;
    if fits || !bytes.len().is_multiple_of(2) {
        return Ok(decoded);
    }
    let likeness = |unit: fn([u8; 2]) -> u16| {
        let units = sample.as_chunks().0.iter().map(|&pair| unit(pair));
        units.filter(|unit| matches!(unit, 9..=13 | 0x20..0x7f | 0x1100..0x1200 | 0x3000..0x3190 | 0xac00..=0xd7a3)).count()
    };
    let (little, big) = (likeness(u16::from_le_bytes), likeness(u16::from_be_bytes));
    match little.max(big) * 3 > sample.len() {
        true => transcode(
            if little >= big { UTF_16LE } else { UTF_16BE },
            bytes,
            watch,
        ),
        false => Ok(decoded),
    }
}

/// Valid Unicode may hold a stray control character; text whose encoding is in doubt may hold no
/// NUL.
fn is_binary(text: &str, in_doubt: bool) -> bool {
    let sample = || text.chars().take(SAMPLE);
    let controls = sample()
        .filter(|&c| c.is_control() && !c.is_whitespace())
        .count();
    (controls > 2 && controls * 16 > sample().count()) || (in_doubt && sample().any(|c| c == '\0'))
}
