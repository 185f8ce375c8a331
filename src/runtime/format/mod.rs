//! Turns output records into text.

#[cfg(target_arch = "x86_64")]
mod avx;
#[cfg(target_arch = "aarch64")]
mod neon;
mod offload;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod slots;

use esojit_ir::code::Format;
use esojit_ir::layout::{RECORD_SHIFT, record_tag};

use super::surrogates;
pub use offload::Offload;

/// The most text that one record gives.
pub const MAX_RECORD_BYTES: usize = 20;

const TAG_MASK: i64 = (1 << RECORD_SHIFT) - 1;

/// A way to format, which this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Formatter(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Formatter {
    /// All that this processor has, the slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [
            Some(Kind::Scalar),
            #[cfg(target_arch = "x86_64")]
            avx::has_avx2().then_some(Kind::Avx2),
            #[cfg(target_arch = "x86_64")]
            avx::has_avx512().then_some(Kind::Avx512),
            #[cfg(target_arch = "aarch64")]
            neon::is_available().then_some(Kind::Neon),
        ]
        .into_iter()
        .flatten()
        .map(Self)
    }

    /// The fastest that this processor has.
    pub fn best() -> Self {
        Self::available().last().unwrap_or(Self(Kind::Scalar))
    }

    /// Appends the text of `records`.
    pub fn format(self, mut records: &[i64], text: &mut Vec<u8>) {
        /// The scalar code takes this many records at a time before the vector code tries again.
        const GROUP: usize = 32;
        while !records.is_empty() {
            let done = match self.0 {
                Kind::Scalar => 0,
                #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
                _ if records[0] & TAG_MASK != record_tag(Format::Line) => 0,
                // SAFETY: a `Formatter` is made only of a kind that the processor has.
                #[cfg(target_arch = "x86_64")]
                Kind::Avx2 => unsafe { avx::lines_avx2(records, text) },
                // SAFETY: likewise.
                #[cfg(target_arch = "x86_64")]
                Kind::Avx512 => unsafe { avx::lines_avx512(records, text) },
                // SAFETY: likewise.
                #[cfg(target_arch = "aarch64")]
                Kind::Neon => unsafe { neon::lines(records, text) },
            };
            let group;
            (group, records) = records[done..].split_at(GROUP.min(records.len() - done));
            // No short circuit, so that both loops become vector code.
            let all = |mask: i64, format| {
                group
                    .iter()
                    .fold(0, |odd, record| odd | (record & mask ^ record_tag(format)))
                    == 0
            };
            if all(TAG_MASK, Format::Byte) || all(!(0x7f << RECORD_SHIFT), Format::Char) {
                text.extend(group.iter().map(|record| (record >> RECORD_SHIFT) as u8));
            } else if !append_short(group, text) {
                group.iter().for_each(|record| {
                    one(
                        Format::ALL[(record & TAG_MASK) as usize],
                        record >> RECORD_SHIFT,
                        text,
                    );
                });
            }
        }
    }
}

/// For each small record: its text if that is one byte, and else 0.
const SHORT: [u8; 0x80 << RECORD_SHIFT] = {
    let (mut bytes, mut value) = ([0; _], 0);
    while value < 0x80 {
        let first = value << RECORD_SHIFT;
        bytes[first + record_tag(Format::Char) as usize] = value as u8;
        if value < 10 {
            bytes[first + record_tag(Format::Decimal) as usize] = b'0' + value as u8;
        }
        value += 1;
    }
    bytes
};

/// Appends the text of `group` if it is all characters and digits, without a branch for each.
#[inline]
fn append_short(group: &[i64], text: &mut Vec<u8>) -> bool {
    if group.iter().fold(0, |bits, &record| bits | record as u64) >= SHORT.len() as u64 {
        return false;
    }
    let start = text.len();
    text.extend(
        group
            .iter()
            .map(|&record| SHORT[record as usize % SHORT.len()]),
    );
    let fits = text[start..]
        .iter()
        .fold(true, |fits, &byte| fits & (byte != 0));
    text.truncate(if fits { text.len() } else { start });
    fits
}

/// Appends the text of one value.
#[inline]
pub fn one(format: Format, value: i64, text: &mut Vec<u8>) {
    let mut decimal =
        |number: i64| text.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
    match format {
        Format::Line => {
            decimal((value as i32).into());
            text.push(b'\n');
        }
        Format::Decimal if (0..10).contains(&value) => text.push(b'0' + value as u8),
        Format::Decimal => decimal(value),
        Format::Char if let Some(bytes) = surrogates::spell(value) => text.extend(bytes),
        Format::Char if !(0..0x80).contains(&value) => {
            let c = u32::try_from(value)
                .ok()
                .and_then(char::from_u32)
                .unwrap_or(char::REPLACEMENT_CHARACTER);
            text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Format::Byte | Format::Char => text.push(value as u8),
        Format::Glyph => match value as u8 & 0x7f {
            code @ (0 | 9 | 10 | 15 | 32..) => text.push(code),
            code => {
                text.extend(
                    [b"[", itoa::Buffer::new().format(code).as_bytes(), b"]"]
                        .into_iter()
                        .flatten(),
                );
            }
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_formatter_writes_lines_as_the_standard_library_does() {
        let mut random = fastrand::Rng::with_seed(7);
        let edges = (0..10)
            .map(|power| 10_i64.pow(power))
            .chain([1 << 31, 1 << 32])
            .flat_map(|it| [it - 1, it, it + 1]);
        let mut values: Vec<_> = edges.flat_map(|it| [it, -it]).collect();
        values.extend((0..200_000).map(|_| random.i64(..) >> random.u32(..64)));
        let mut records = Vec::new();
        let mut expected = b"before".to_vec();
        for value in values {
            records.push(value << RECORD_SHIFT | record_tag(Format::Line));
            expected.extend(format!("{}\n", value as i32).bytes());
            if random.u8(..50) == 0 {
                records.push(65 << RECORD_SHIFT | record_tag(Format::Byte));
                expected.push(b'A');
            }
        }
        for formatter in Formatter::available() {
            let mut text = b"before".to_vec();
            let mut rest = &records[..];
            while let Some(batch) = rest
                .split_off(..random.usize(..100).min(rest.len()))
                .filter(|_| text.len() < expected.len())
            {
                formatter.format(batch, &mut text);
            }
            assert!(text == expected, "{formatter:?}");
        }
    }
}
