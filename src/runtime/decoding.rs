//! Readings as fast code gets them: from bytes that are already in the buffer, with no effect.
//!
//! They must agree with those of `reading.rs`, which can wait for more.

use esojit_ir::code::Reading;

pub const END_OF_INPUT: i64 = -1;

pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// What `reading` gives if the input is `bytes` and no more, and how many it takes, unless that is no
/// word. It looks at most one byte beyond those.
#[inline]
pub fn decode(reading: Reading, bytes: &[u8]) -> Option<(i64, usize)> {
    let mut rest = bytes;
    let value = match reading {
        Reading::Byte | Reading::Key => byte(&mut rest),
        Reading::ByteOfLine => {
            let first = byte(&mut rest);
            line(&mut rest);
            first
        }
        Reading::Char => character(&mut rest),
        Reading::Integer => integer(&mut rest)?,
        Reading::IntegerOfLine => integer_of(line(&mut rest)),
        Reading::LineLength => length_of(line(&mut rest)),
    };
    Some((value, bytes.len() - rest.len()))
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

fn sign(rest: &mut &[u8]) -> i64 {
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
    if let Some(ascii) = take_if(rest, |byte| byte.is_ascii()) {
        return ascii.into();
    }
    let Some(first) = rest.first() else {
        return END_OF_INPUT;
    };
    let claimed = (first.leading_ones() as usize).min(rest.len());
    let chunk = rest[..claimed].utf8_chunks().next();
    let (c, length) = match chunk.as_ref().and_then(|it| it.valid().chars().next()) {
        Some(c) => (c, c.len_utf8()),
        None => (
            char::REPLACEMENT_CHARACTER,
            chunk.map_or(1, |it| it.invalid().len()),
        ),
    };
    *rest = &rest[length..];
    u32::from(c).into()
}

fn integer(rest: &mut &[u8]) -> Option<i64> {
    while take_if(rest, is_space).is_some() {}
    let sign = sign(rest);
    let Some(mut magnitude) = digit(rest) else {
        return Some(END_OF_INPUT);
    };
    while let Some(digit) = digit(rest) {
        magnitude = magnitude.checked_mul(10)?.checked_add(digit)?;
    }
    if take_if(rest, |byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r')) == Some(b'\r') {
        take_if(rest, |byte| byte == b'\n');
    }
    Some(sign * magnitude)
}

fn integer_of(mut line: &[u8]) -> i64 {
    while take_if(&mut line, is_space).is_some() {}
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
