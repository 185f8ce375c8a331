//! AHHH. A label holds whether each register is full, so that is never tested at run time.

mod lint;
mod parse;

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, Mul, Sub};
use esojit_ir::code::Op::{
    Apply, Cell, Const, Dup, Forget, Get, Move, Narrow, Read, Set, SetCell, Write,
};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Fault, Format, FrontEnd, Label, Machine, Part, Position,
    Reading, Var,
};

use super::definition::{
    BLOCK_COMMANDS, Definition, Likeness, Loaded, Storage, trace_line, within,
};
use super::scene::{Gauge, Scene};
use crate::source::{Legacy, Problem, Source};
use crate::watch::Watch;
use parse::{Token, Word};

pub const DEFINITION: Definition = Definition {
    name: "ahhh",
    title: "AHHH",
    extensions: &["ahhh"],
    storage: Storage::Text(Legacy::Windows1252),
    repair: |_, _| Ok(None),
    likeness,
    load: |source, _, watch| {
        Ok(Box::new(Ahhh {
            commands: parse::commands(source, watch)?,
            source: Arc::clone(source),
        }))
    },
};

fn likeness(source: &Source) -> Likeness {
    match parse::commands(source, &Watch::default()).map_or(0, |it| it.len()) {
        0 => Likeness::None,
        1 => Likeness::Faint,
        _ => Likeness::Strong,
    }
}

struct Ahhh {
    source: Arc<Source>,
    commands: Vec<Token>,
}

impl Loaded for Ahhh {
    fn command<'a>(&self, text: &'a str) -> &'a str {
        text.get(..4).unwrap_or_default()
    }

    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        within(&self.commands, |it| it.position, line, source)
    }

    fn scene(&self, _: Label, note: u32) -> Scene {
        let full = State::from_label(Label(note.into())).full;
        let register = |index: u8| Gauge::Variable(full[usize::from(index)].then_some(Var(index)));
        Scene::of([
            ("pointer", Gauge::Pointer),
            ("cell", Gauge::Cell),
            ("r1", register(0)),
            ("r2", register(1)),
        ])
    }

    fn lint(&self) -> Vec<Problem> {
        let loops = lint::loops(&self.commands, &self.source);
        loops
            .into_iter()
            .chain(lint::partial_words(&self.source))
            .collect()
    }
}

/// Which part of a command a block starts with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Whole,
    /// `Hhhh` has found its cell not zero.
    Print,
    /// The cell was zero: `Hhhh` reads, or the search of `HHHH` fails.
    Zero,
}

#[derive(Clone, Copy)]
struct State {
    index: usize,
    phase: Phase,
    full: [bool; 2],
}

impl State {
    fn from_label(Label(bits): Label) -> Self {
        let phase = [Phase::Whole, Phase::Print, Phase::Zero][(bits >> 2 & 3) as usize];
        Self {
            index: (bits >> 4) as usize,
            phase,
            full: [bits & 1 != 0, bits & 2 != 0],
        }
    }

    fn note(self) -> u32 {
        self.label(0, Phase::Whole).0 as u32
    }

    fn label(self, index: usize, phase: Phase) -> Label {
        Label(
            (index as u64) << 4
                | (phase as u64) << 2
                | u64::from(self.full[1]) << 1
                | u64::from(self.full[0]),
        )
    }
}

impl Ahhh {
    /// Emits the command of `state` and moves past it, unless it ends the block.
    fn translate(
        &self,
        out: &mut BlockBuilder,
        state: &mut State,
        trace: bool,
    ) -> Option<BlockEnd> {
        let word = self.commands[state.index].word();
        let index = state.index;
        let partner = self.commands[index].partner();
        let phase = std::mem::replace(&mut state.phase, Phase::Whole);
        // Most of a program is runs of one word, and those that cannot fail become one command.
        let most = match word {
            Word::Right | Word::Increment | Word::Decrement if !trace => {
                BLOCK_COMMANDS - index % BLOCK_COMMANDS
            }
            _ => 1,
        };
        let others = self.commands[index + 1..].iter().take(most - 1);
        let others = others.take_while(|next| next.word() == word).count();
        state.index += others;
        let run = others as i32 + 1;
        if phase == Phase::Whole || word == Word::Open {
            out.begin(run, state.note());
        }
        match (word, phase) {
            (Word::Right, _) => out.emit([Move(run)]),
            (Word::Left, _) => out.emit([Move(-1)]),
            (Word::Increment, _) => out.emit([Cell, Const(run.into()), Apply(Add), SetCell]),
            (Word::Decrement, _) => out.emit([Cell, Const(run.into()), Apply(Sub), SetCell]),
            (Word::Clear, _) => out.emit([Const(0), SetCell]),
            (Word::Double, _) => out.emit([Cell, Const(2), Apply(Mul), SetCell]),
            (Word::Square, _) => out.emit([Cell, Dup, Apply(Mul), SetCell]),
            (Word::Exchange(register), _) => {
                let full = &mut state.full[usize::from(register)];
                match std::mem::replace(full, !*full) {
                    true => out.emit([Get(Var(register)), SetCell, Forget(Var(register))]),
                    false => out.emit([Cell, Set(Var(register))]),
                }
            }
            (Word::Accumulate(register), _) => {
                match std::mem::replace(&mut state.full[usize::from(register)], true) {
                    true => out.emit([Get(Var(register)), Cell, Apply(Add), Set(Var(register))]),
                    false => out.emit([Cell, Set(Var(register))]),
                }
            }
            (Word::PrintNumber, _) => out.emit([Cell, Write(Format::Line)]),
            (Word::NewLine, _) => out.emit([Const(b'\n'.into()), Write(Format::Byte)]),
            (Word::ReadNumber, _) => out.emit([Read(Reading::IntegerOfLine), SetCell]),
            (Word::Character, Phase::Print) => out.emit([Cell, Write(Format::Byte)]),
            (Word::Character, Phase::Zero) => out.emit([Read(Reading::ByteOfLine), SetCell]),
            (Word::Character, Phase::Whole) => {
                out.emit([Cell, Narrow]);
                return Some(BlockEnd::Branch(
                    state.label(index, Phase::Print),
                    state.label(index, Phase::Zero),
                ));
            }
            (Word::Open, Phase::Zero) => return Some(BlockEnd::Fail(Fault::NoLoopEnd)),
            (Word::Open, _) => {
                out.emit([Cell, Narrow]);
                let if_zero = partner.map_or(state.label(index, Phase::Zero), |end| {
                    state.label(end + 1, Phase::Whole)
                });
                return Some(BlockEnd::Branch(
                    state.label(index + 1, Phase::Whole),
                    if_zero,
                ));
            }
            (Word::Close, _) => {
                let Some(start) = partner else {
                    return Some(BlockEnd::Fail(Fault::NoLoopStart));
                };
                state.index = start;
                return None;
            }
        }
        state.index += 1;
        None
    }

    fn report(&self, out: &mut BlockBuilder, command: Token, state: State) {
        let register = |index: u8| match state.full[usize::from(index)] {
            true => Part::Var(Var(index)),
            false => Part::Text("empty".into()),
        };
        let parts = [
            ("pointer", Part::Pointer),
            ("cell", Part::Cell),
            ("r1", register(0)),
            ("r2", register(1)),
        ];
        out.report(trace_line(
            self.command(self.source.from(command.position)),
            parts,
        ));
    }
}

impl FrontEnd for Ahhh {
    fn machine(&self) -> Machine {
        Machine::Tape
    }

    fn entry(&self) -> Label {
        Label(0)
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        label: Label,
        trace: bool,
        _: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let mut state = State::from_label(label);

        while let Some(&command) = self.commands.get(state.index) {
            out.command(command.position);
            let end = self.translate(&mut out, &mut state, trace);
            let is_done = match end {
                Some(BlockEnd::Branch(..)) => command.word() == Word::Open,
                _ => end.is_none(),
            };
            if trace && is_done {
                self.report(&mut out, command, state);
            }
            let is_cut =
                state.index.is_multiple_of(BLOCK_COMMANDS) && command.word() != Word::Close;
            if let Some(end) = end
                .or_else(|| is_cut.then(|| BlockEnd::Jump(state.label(state.index, Phase::Whole))))
            {
                return Some(out.end(end));
            }
        }
        out.command(Position(self.source.text().len() as u32));
        out.begin(0, state.note());
        Some(out.succeed())
    }
}
