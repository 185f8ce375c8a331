//! Where each character of a text starts, in little more than a byte each.

use esojit_ir::code::Position;

use crate::watch::{Interruption, Watch};

/// So many characters take no more than 128 bytes.
const GROUP: usize = 32;
/// The bits of a mark.
const LOW: u8 = 0x7f;
const MAY_BE_HANGUL: u8 = 0x80;

/// For each byte: its bit of a mark, and 1 if it starts a character.
const KINDS: [[u8; 2]; 256] = {
    let (mut kinds, mut byte) = ([[0; 2]; 256], 0);
    while byte < kinds.len() {
        kinds[byte] = match byte {
            0x80..0xc0 => [0, 0],
            0xea..=0xed => [MAY_BE_HANGUL, 1],
            _ => [0, 1],
        };
        byte += 1;
    }
    kinds
};

/// The characters of a text, by number. A line break is one too, and so is the end.
pub struct Cells {
    /// For each: the low bits of its position, and whether its first byte is one of Hangul's.
    marks: Vec<u8>,
    /// For the first of each group: its position, and its row.
    groups: Vec<(u32, u32)>,
    /// The first of each row, and then the number of all.
    rows: Vec<u32>,
}

impl Cells {
    pub fn new(text: &str, watch: &Watch) -> Result<Self, Interruption> {
        let mut marks = vec![0; text.chars().count() + 1];
        let mut rows = vec![0];
        let (mut count, mut position) = (0, 0_u8);
        for piece in watch.pieces(text) {
            // Without a branch, which text of mixed widths and short rows would keep mispredicting.
            let piece = piece?.as_bytes();
            let mut height = rows.len();
            rows.resize(height + memchr::memchr_iter(b'\n', piece).count() + 1, 0);
            let (marks, starts) = (&mut marks[..], &mut rows[..]);
            for &byte in piece {
                let [flag, is_start] = KINDS[usize::from(byte)];
                marks[count] = position & LOW | flag;
                position = position.wrapping_add(1);
                count += usize::from(is_start);
                starts[height] = count as u32;
                height += usize::from(byte == b'\n');
            }
            rows.truncate(height);
        }
        marks[count] = position & LOW;
        rows.push(count as u32 + 1);

        let (mut start, mut row) = (0_u32, 0);
        let mut groups = vec![(start, 0)];
        for first in (GROUP..marks.len()).step_by(GROUP) {
            watch.tick()?;
            start += u32::from(marks[first].wrapping_sub(start as u8).wrapping_sub(1) & LOW) + 1;
            while rows[row + 1] as usize <= first {
                row += 1;
            }
            groups.push((start, row as u32));
        }
        Ok(Self {
            marks,
            groups,
            rows,
        })
    }

    pub const fn height(&self) -> usize {
        self.rows.len() - 1
    }

    /// How many characters a row has, without its line break.
    #[inline]
    pub fn width(&self, y: usize) -> usize {
        (self.rows[y + 1] - self.rows[y] - 1) as usize
    }

    /// The number of the character in this column and row.
    #[inline]
    pub fn index(&self, x: usize, y: usize) -> u32 {
        self.rows[y] + x as u32
    }

    /// The column and row of a character.
    #[inline]
    pub fn place(&self, index: u32) -> (usize, usize) {
        let mut y = self.groups[index as usize / GROUP].1 as usize;
        while self.rows[y + 1] <= index {
            y += 1;
        }
        ((index - self.rows[y]) as usize, y)
    }

    #[inline]
    pub fn position(&self, index: u32) -> Position {
        let start = self.groups[index as usize / GROUP].0;
        Position(start + u32::from(self.marks[index as usize].wrapping_sub(start as u8) & LOW))
    }

    /// Whether a character is from U+A000 to U+D7FF. This spares a look at the text.
    #[inline]
    pub fn may_be_hangul(&self, index: u32) -> bool {
        self.marks[index as usize] & MAY_BE_HANGUL != 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_of_every_length_are_found() {
        let mut random = fastrand::Rng::with_seed(1);
        for alphabet in ["😀", "a", "\n", "aé가😀\n"] {
            let letters: Vec<_> = alphabet.chars().collect();
            let text: String = (0..40_000)
                .map(|_| letters[random.usize(..letters.len())])
                .collect();
            let cells = Cells::new(&text, &Watch::default()).unwrap();
            assert_eq!(cells.height(), text.split('\n').count());
            let (mut x, mut y) = (0, 0);
            for ((at, letter), index) in text.char_indices().zip(0..) {
                assert_eq!(cells.position(index), Position(at as u32));
                assert_eq!(cells.may_be_hangul(index), letter == '가');
                assert_eq!((cells.place(index), cells.index(x, y)), ((x, y), index));
                (x, y) = if letter == '\n' {
                    (0, y + 1)
                } else {
                    (x + 1, y)
                };
            }
            assert_eq!(cells.width(y), x);
        }
    }
}
