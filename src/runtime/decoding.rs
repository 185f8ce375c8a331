//! Readings as fast code gets them: from bytes that are already in the buffer, with no effect.
//!
//! They must agree with those of `reading.rs`, which can wait for more.

use esojit_ir::code::Reading;

pub const END_OF_INPUT: i64 = -1;

/// A word holds any number of this many digits.
pub const WORD_DIGITS: usize = 18;

pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// What `reading` gives if the input is `bytes` and no more, and how many it takes. It looks at most one
/// byte beyond those. An integer whose size is past a word gives the least word.
#[inline]
pub fn decode(reading: Reading, bytes: &[u8]) -> (i64, usize) {
    let mut rest = bytes;
    let value = match reading {
        Reading::Byte | Reading::Key => byte(&mut rest),
        Reading::ByteOfLine => {
            let first = byte(&mut rest);
            line(&mut rest);
            first
        }
        Reading::Char => character(&mut rest),
        Reading::Integer => integer(&mut rest),
        Reading::IntegerOfLine => integer_of(line(&mut rest)),
        Reading::LineLength => length_of(line(&mut rest)),
    };
    (value, bytes.len() - rest.len())
}

#[inline]
fn take_if(rest: &mut &[u8], test: impl FnOnce(u8) -> bool) -> Option<u8> {
    let (&first, others) = rest.split_first().filter(|it| test(*it.0))?;
    *rest = others;
    Some(first)
}

fn byte(rest: &mut &[u8]) -> i64 {
    take_if(rest, |_| true).map_or(END_OF_INPUT, i64::from)
}

/// Takes white space, and a sign if one follows. Gives 1 or -1.
fn sign(rest: &mut &[u8]) -> i64 {
    while take_if(rest, is_space).is_some() {}
    match take_if(rest, |byte| matches!(byte, b'+' | b'-')) {
        Some(b'-') => -1,
        _ => 1,
    }
}

fn digit(rest: &mut &[u8]) -> Option<i64> {
    take_if(rest, |byte| byte.is_ascii_digit()).map(|byte| (byte - b'0').into())
}

/// Takes a line, with its line feed if it has one.
fn line<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let end = memchr::memchr(b'\n', rest).map_or(rest.len(), |at| at + 1);
    let line;
    (line, *rest) = rest.split_at(end);
    line
}

fn character(rest: &mut &[u8]) -> i64 {
    let Some(&first) = rest.first() else {
        return END_OF_INPUT;
    };
    let (c, length) = match first.leading_ones() as usize {
        0 => (first.into(), 1),
        length => well_formed(rest, length).map_or_else(|| ill_formed(rest), |c| (c, length)),
    };
    *rest = &rest[length..];
    u32::from(c).into()
}

/// The character of the first `length` bytes, if they are one that is past ASCII.
fn well_formed(bytes: &[u8], length: usize) -> Option<char> {
    let (first, others) = bytes.get(..length).filter(|_| length > 1)?.split_first()?;
    let code = others
        .iter()
        .try_fold(u32::from(*first) & 0x7f >> length, |code, &byte| {
            (byte & 0xc0 == 0x80).then_some(code << 6 | u32::from(byte & 0x3f))
        })?;
    char::from_u32(code).filter(|c| c.len_utf8() == length)
}

#[cold]
fn ill_formed(bytes: &[u8]) -> (char, usize) {
    let chunk = bytes[..bytes.len().min(4)].utf8_chunks().next();
    (
        char::REPLACEMENT_CHARACTER,
        chunk.map_or(1, |it| it.invalid().len()),
    )
}

fn integer(rest: &mut &[u8]) -> i64 {
    let sign = sign(rest);
    let Some(first) = digit(rest) else {
        return END_OF_INPUT;
    };
    let magnitude = std::iter::from_fn(|| digit(rest))
        .try_fold(first, |sum, digit| sum.checked_mul(10)?.checked_add(digit));
    if magnitude.is_none() {
        while digit(rest).is_some() {}
    }
    if take_if(rest, |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')) == Some(b'\r') {
        take_if(rest, |byte| byte == b'\n');
    }
    magnitude.map_or(i64::MIN, |magnitude| sign * magnitude)
}

/// The digits of the integer that `bytes` begin with, and whether it is negative.
pub fn numeral(mut bytes: &[u8]) -> Option<(&str, bool)> {
    let is_negative = sign(&mut bytes) < 0;
    let count = bytes
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let digits = std::str::from_utf8(&bytes[..count]).ok()?;
    (count > 0).then_some((digits, is_negative))
}

fn integer_of(mut line: &[u8]) -> i64 {
    let sign = sign(&mut line);
    std::iter::from_fn(|| digit(&mut line))
        .fold(0_i64, |sum, digit| sum.wrapping_mul(10).wrapping_add(digit))
        .wrapping_mul(sign)
}

fn length_of(line: &[u8]) -> i64 {
    let ([text @ .., b'\r', b'\n'] | [text @ .., b'\n'] | text) = line;
    if text.is_ascii() {
        return text.len() as i64;
    }
    let counts = text
        .utf8_chunks()
        .map(|it| it.valid().chars().count() + usize::from(!it.invalid().is_empty()));
    counts.sum::<usize>() as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_are_those_of_the_standard_library() {
        let edges = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xff];
        for (first, at) in (0..=u8::MAX).flat_map(|first| (0..1000).map(move |at| (first, at))) {
            let all = [first, edges[at % 10], edges[at / 10 % 10], edges[at / 100]];
            for bytes in (1..=all.len()).map(|length| &all[..length]) {
                let chunk = bytes.utf8_chunks().next().unwrap();
                let expected = chunk.valid().chars().next().map_or_else(
                    || (0xfffd, chunk.invalid().len()),
                    |c| (u32::from(c).into(), c.len_utf8()),
                );
                assert_eq!(decode(Reading::Char, bytes), expected, "{bytes:x?}");
            }
        }
    }
}
