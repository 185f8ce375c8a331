//! AHHH's words, and where its two searches end.

use std::num::NonZeroU32;

use esojit_ir::code::Position;

use crate::source::{Problem, Source};
use crate::watch::{Interruption, Watch};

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

#[derive(Clone, Copy)]
pub struct Token {
    pub word: Word,
    pub position: Position,
    /// For a loop word whose search succeeds: where it stops, counted from 1.
    pub partner: Option<NonZeroU32>,
}

const START: &str = "AHHH";

const fn word(letters: &[u8; 4]) -> Option<Word> {
    Some(match letters {
        b"hhhH" => Word::Right,
        b"hhHh" => Word::Left,
        b"HhhH" => Word::Increment,
        b"HhHh" => Word::Decrement,
        b"HHhh" => Word::Clear,
        b"HHhH" => Word::Double,
        b"HHHh" => Word::Square,
        b"hHhh" => Word::Exchange(0),
        b"hHhH" => Word::Exchange(1),
        b"hHHh" => Word::Accumulate(0),
        b"hHHH" => Word::Accumulate(1),
        b"hhHH" => Word::PrintNumber,
        b"hhh!" => Word::NewLine,
        b"Hhhh" => Word::Character,
        b"HhHH" => Word::ReadNumber,
        b"HHHH" => Word::Open,
        b"hhhh" => Word::Close,
        _ => return None,
    })
}

pub fn commands(source: &Source, watch: &Watch) -> Result<Vec<Token>, Problem> {
    let start = memchr::memmem::find(source.script().as_bytes(), START.as_bytes());
    let Some(body) = start.map(|at| &source.script()[at + START.len()..]) else {
        return Err(Problem::new(Position(0), "no-start", "there is no `AHHH`")
            .help("a program starts with the word `AHHH`"));
    };
    let mut commands = Vec::with_capacity(body.len() / 5);
    let text = source.text().as_bytes();
    let mut at = source.position_of(body).0 as usize;
    while let Some(letters) = text[at..].first_chunk() {
        watch.tick()?;
        let word = word(letters);
        commands.extend(word.map(|word| Token {
            word,
            position: Position(at as u32),
            partner: None,
        }));
        at += if word.is_some() || letters == START.as_bytes() {
            4
        } else {
            1
        };
    }
    search_forward(&mut commands, watch)?;
    search_backward(&mut commands, watch)?;
    Ok(commands)
}

/// A search from i sees the commands from i + 2, and stops where their running sum first falls
/// below its start. So the searches still open have rising starts, and one pass with a stack ends
/// them all.
fn search_forward(commands: &mut [Token], watch: &Watch) -> Result<(), Interruption> {
    let mut open: Vec<(usize, i64)> = Vec::new();
    let mut sum = 0;
    for at in 0..commands.len() {
        watch.tick()?;
        let follows_open = at > 0 && commands[at - 1].word == Word::Open;
        sum += match commands[at].word {
            Word::Open => 1,
            Word::Close => -1 - i64::from(follows_open),
            _ => 0,
        };
        while let Some((from, start)) = open.pop_if(|search| sum < search.1) {
            commands[from].partner = NonZeroU32::new(at as u32 + 1).filter(|_| sum == start - 1);
        }
        if follows_open {
            open.push((at - 1, sum));
        }
    }
    // With nothing to pass over, it ends the program: it is its own loop's end.
    let count = commands.len() as u32;
    if let Some(last) = commands.last_mut().filter(|last| last.word == Word::Open) {
        last.partner = NonZeroU32::new(count);
    }
    Ok(())
}

/// A search from i finds the innermost loop that is still open after command i - 2.
fn search_backward(commands: &mut [Token], watch: &Watch) -> Result<(), Interruption> {
    let mut open = Vec::new();
    for at in 2..commands.len() {
        watch.tick()?;
        match commands[at - 2].word {
            Word::Open => open.push(at as u32 - 1),
            Word::Close => drop(open.pop()),
            _ => {}
        }
        if commands[at].word == Word::Close {
            commands[at].partner = open.last().copied().and_then(NonZeroU32::new);
        }
    }
    Ok(())
}
