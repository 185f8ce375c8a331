//! Joins the surrogates in formatted text. The formatters, which keep no state, spell each as UTF-8 would.

const REPLACEMENT: &[u8] = "\u{fffd}".as_bytes();
/// The first byte of a surrogate, and of some Hangul.
const LEAD: u8 = 0xed;

/// The three bytes for `code`, if it is a surrogate.
#[inline]
pub fn spell(code: i64) -> Option<[u8; 3]> {
    let trailing = |bits: i64| 0x80 | (bits & 0x3f) as u8;
    (0xd800..0xe000)
        .contains(&code)
        .then(|| [LEAD, trailing(code >> 6), trailing(code)])
}

/// The surrogate that `text` starts with.
fn surrogate(text: &[u8]) -> Option<u16> {
    let &[LEAD, second @ 0xa0..=0xbf, third, ..] = text else {
        return None;
    };
    Some(0xd000 | u16::from(second & 0x3f) << 6 | u16::from(third & 0x3f))
}

#[derive(Clone, Default)]
pub struct Surrogates {
    /// A high one that was the last output, and has not been written.
    held: Option<u16>,
}

impl Surrogates {
    /// The most bytes that what is held adds to the next output.
    pub const fn owed(&self) -> usize {
        if self.held.is_some() {
            REPLACEMENT.len()
        } else {
            0
        }
    }

    /// Writes what is held, which has turned out to be alone.
    pub fn release(&mut self, text: &mut Vec<u8>) {
        text.extend(self.held.take().iter().flat_map(|_| REPLACEMENT));
    }

    /// Makes `text` proper UTF-8 from `start` on.
    #[inline]
    pub fn mend(&mut self, text: &mut Vec<u8>, start: usize) {
        let new = &text[start..];
        if self.held.is_some()
            || memchr::memchr_iter(LEAD, new).any(|at| surrogate(&new[at..]).is_some())
        {
            let new = text.split_off(start);
            self.append(&new, text);
        }
    }

    #[cold]
    fn append(&mut self, mut rest: &[u8], text: &mut Vec<u8>) {
        while let Some(&byte) = rest.first() {
            let unit = surrogate(rest);
            rest = &rest[if unit.is_some() { 3 } else { 1 }..];
            let pair = self
                .held
                .zip(unit)
                .and_then(|it| char::decode_utf16([it.0, it.1]).next()?.ok());
            if let Some(c) = pair {
                self.held = None;
                text.extend(c.encode_utf8(&mut [0; 4]).bytes());
                continue;
            }
            self.release(text);
            match unit {
                Some(..0xdc00) => self.held = unit,
                Some(_) => text.extend(REPLACEMENT),
                None => text.push(byte),
            }
        }
    }
}
