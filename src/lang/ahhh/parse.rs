//! AHHH's words, and where its two searches end.

use esojit_ir::code::Position;

use crate::source::{Problem, Source, hints};
use crate::watch::Watch;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    Right,
    Left,
    Increment,
    Decrement,
    Clear,
    Double,
    Square,
    Exchange(u8),
    Accumulate(u8),
    PrintNumber,
    NewLine,
    Character,
    ReadNumber,
    Open,
    Close,
}

/// The words of `h` and `H`, in the order of the binary numbers that they spell, and then `hhh!`.
const WORDS: [Word; 17] = [
    Word::Close,
    Word::Right,
    Word::Left,
    Word::PrintNumber,
    Word::Exchange(0),
    Word::Exchange(1),
    Word::Accumulate(0),
    Word::Accumulate(1),
    Word::Character,
    Word::Increment,
    Word::Decrement,
    Word::ReadNumber,
    Word::Clear,
    Word::Double,
    Word::Square,
    Word::Open,
    Word::NewLine,
];
const WORD_BITS: u32 = 5;

#[derive(Clone, Copy)]
pub struct Token {
    pub position: Position,
    /// Its place in [`WORDS`], and above that its partner counted from 1, or 0. A source has at most
    /// 2^26 words.
    bits: u32,
}

impl Token {
    #[inline]
    pub const fn word(self) -> Word {
        WORDS[self.bits as usize % (1 << WORD_BITS)]
    }

    /// For a loop word whose search succeeds: where it stops.
    pub const fn partner(self) -> Option<usize> {
        ((self.bits >> WORD_BITS) as usize).checked_sub(1)
    }

    const fn set_partner(&mut self, partner: usize) {
        self.bits |= (partner as u32 + 1) << WORD_BITS;
    }
}

const START: &str = "AHHH";

/// The place in [`WORDS`] of what `letters` spell.
#[inline]
fn spelt(letters: [u8; 4]) -> Option<u32> {
    const LOWER_CASE: u32 = 0x2020_2020;
    /// Gathers the case bit of each byte at the top.
    const GATHER: u32 = 1 << 2 | 1 << 9 | 1 << 16 | 1 << 23;
    let bits = u32::from_be_bytes(letters);
    match bits | LOWER_CASE == u32::from_be_bytes(*b"hhhh") {
        true => Some((!bits & LOWER_CASE).wrapping_mul(GATHER) >> 28),
        false => (letters == *b"hhh!").then_some(WORDS.len() as u32 - 1),
    }
}

pub fn commands(source: &Source, watch: &Watch) -> Result<Vec<Token>, Problem> {
    let start = memchr::memmem::find(source.script().as_bytes(), START.as_bytes());
    let Some(body) = start.map(|at| &source.script()[at + START.len()..]) else {
        let (code, message) = ("no-start", "there is no `AHHH`");
        let first = source.script().split_whitespace().next();
        return Err(
            match first.filter(|word| hints::closest(word, [START]).is_some()) {
                Some(word) => Problem::about(source, word, code, message).suggest(Some(START)),
                None => Problem::new(Position(0), code, message)
                    .help("a program starts with the word `AHHH`"),
            },
        );
    };
    let mut commands = Vec::with_capacity(body.len() / 5);
    let text = source.text().as_bytes();
    let mut at = source.position_of(body).0 as usize;
    let mut searches = Searches::default();
    for piece in watch.pieces(body) {
        let piece = piece?;
        let end = source.position_of(piece).0 as usize + piece.len();
        while let Some(&letters) = text[at..].first_chunk().filter(|_| at < end) {
            let Some(bits) = spelt(letters) else {
                at += if letters == START.as_bytes() { 4 } else { 1 };
                continue;
            };
            let token = Token {
                position: Position(at as u32),
                bits,
            };
            commands.push(token);
            at += 4;
            if matches!(token.word(), Word::Open | Word::Close) {
                searches.meet(&mut commands);
            }
        }
    }
    // With nothing to pass over, it ends the program: it is its own loop's end.
    let count = commands.len();
    if let Some(last) = commands.last_mut().filter(|last| last.word() == Word::Open) {
        last.set_partner(count - 1);
    }
    Ok(commands)
}

/// Both searches of every loop word, in one pass.
#[derive(Default)]
struct Searches {
    /// A forward search from i sees the commands from i + 2, and stops where their running sum
    /// first falls below its start. So those that have not stopped have rising starts.
    forward: Vec<(usize, i64)>,
    sum: i64,
    /// A backward search from i finds the innermost loop that is still open after command i - 2.
    /// These are the loops that are open so far, and the innermost before the last loop word.
    open: Vec<usize>,
    innermost_before: Option<usize>,
}

impl Searches {
    /// Takes in the last of `commands`, which is a loop word.
    fn meet(&mut self, commands: &mut [Token]) {
        let at = commands.len() - 1;
        let is_open = commands[at].word() == Word::Open;
        let previous = at.checked_sub(1).map(|before| commands[before].word());
        // The search of an `HHHH` just before passes over this word, and so starts after it.
        let passing = self.forward.pop_if(|_| previous == Some(Word::Open));
        self.sum += if is_open {
            1
        } else {
            -1 - i64::from(passing.is_some())
        };
        while let Some((from, start)) = self.forward.pop_if(|search| self.sum < search.1) {
            if self.sum == start - 1 {
                commands[from].set_partner(at);
            }
        }
        self.forward
            .extend(passing.map(|search| (search.0, self.sum)));

        let innermost = self.open.last().copied();
        let found = match previous {
            Some(Word::Open | Word::Close) => self.innermost_before,
            _ => innermost,
        };
        self.innermost_before = innermost;
        if is_open {
            self.forward.push((at, self.sum));
            self.open.push(at);
        } else {
            self.open.pop();
            found
                .into_iter()
                .for_each(|start| commands[at].set_partner(start));
        }
    }
}
