//! A literal model of each language: one command at a time, straight from the text. They share no
//! code with the front ends, and use another crate for big integers.

mod aheui;
mod ahhh;
mod assembly;
mod auld;
mod hsamsniarb;
mod hugo;

use esojit::Language;

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Status(u8),
    /// The program does not load.
    Rejected,
    /// An error at this line and column.
    Error(usize, usize),
    /// It was stopped before its end.
    Unfinished,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observed {
    pub output: Vec<u8>,
    pub ending: Ending,
}

/// A model's input, output and remaining steps.
pub struct World<'a> {
    input: &'a [u8],
    output: Vec<u8>,
    steps: u64,
    /// The last output, if that was a high surrogate. It stands there as U+FFFD.
    high: Option<u32>,
}

impl World<'_> {
    fn step(&mut self) -> Result<(), Ending> {
        self.steps = self.steps.checked_sub(1).ok_or(Ending::Unfinished)?;
        Ok(())
    }

    fn byte(&mut self) -> i64 {
        self.input.split_off_first().map_or(-1, |&byte| byte.into())
    }

    /// The next line, with its line feed if it has one.
    fn line(&mut self) -> Vec<u8> {
        let length = self
            .input
            .iter()
            .position(|&byte| byte == b'\n')
            .map_or(self.input.len(), |at| at + 1);
        self.input.split_off(..length).unwrap_or_default().to_vec()
    }

    fn print(&mut self, text: impl std::fmt::Display) {
        self.output.extend(text.to_string().bytes());
        self.high = None;
    }

    fn print_code(&mut self, mut code: u32) {
        if let (Some(high), 0xdc00..0xe000) = (self.high, code) {
            self.output.truncate(self.output.len() - 3);
            code = 0x10000 + (high - 0xd800) * 0x400 + (code - 0xdc00);
        }
        self.print(char::from_u32(code).unwrap_or('\u{fffd}'));
        self.high = Some(code).filter(|it| (0xd800..0xdc00).contains(it));
    }
}

/// The lines of a source, numbered from 1, without one that starts with `#!`.
fn script_lines(source: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..)
        .zip(source.split('\n'))
        .filter(|&(number, line)| number > 1 || !line.starts_with("#!"))
}

/// Runs `source`, whose lines end in `\n`, for at most so many steps.
pub fn run(language: Language, source: &str, input: &[u8], steps: u64) -> Observed {
    let mut world = World {
        input,
        output: Vec::new(),
        steps,
        high: None,
    };
    let result = match language {
        Language::Ahhh => ahhh::run(source, &mut world),
        Language::Hugo => hugo::run(source, &mut world),
        Language::Aheui => aheui::run(source, &mut world),
        Language::AheuiAssembly => assembly::run(source, &mut world),
        Language::AuldLang => auld::run(source, &mut world),
        Language::Hsamsniarb => hsamsniarb::run(source, &mut world),
        _ => panic!("{language} has no model"),
    };
    if result == Err(Ending::Unfinished) && world.high.is_some() {
        world.output.truncate(world.output.len() - 3);
    }
    Observed {
        output: world.output,
        ending: result.map_or_else(|ending| ending, Ending::Status),
    }
}
