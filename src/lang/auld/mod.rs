//! Auld Lang. A label holds the ring's size, so every move is by a constant below it.

mod parse;

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, Less, Mul, Sub};
use esojit_ir::code::Op::{Apply, Cell, Const, Dup, Read, Reset, SetCell, Turn, Write};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Fault, Format, FrontEnd, Label, Machine, Part, Position, Reading,
};

use super::definition::{
    BLOCK_COMMANDS, Definition, Likeness, Loaded, Storage, trace_line, within,
};
use super::scene::{Gauge, Scene};
use crate::source::{Legacy, Problem, Source};
use parse::{Instruction, Keyword};

pub const DEFINITION: Definition = Definition {
    name: "auld",
    title: "Auld Lang",
    extensions: &["auld"],
    storage: Storage::Text(Legacy::CountedWindows1252),
    repair: |_, _| Ok(None),
    likeness,
    load: |source, warnings, watch| {
        Ok(Box::new(Auld {
            lines: parse::lines(source, warnings, watch)?,
            source: Arc::clone(source),
        }))
    },
};

fn likeness(source: &Source) -> Likeness {
    match parse::count_lines(source) {
        (2.., 0) => Likeness::Strong,
        (known @ 2.., others) => Likeness::Faint.only_if(known >= 2 * others),
        _ => Likeness::None,
    }
}

struct Auld {
    source: Arc<Source>,
    lines: Vec<Instruction>,
}

impl Loaded for Auld {
    fn command<'a>(&self, text: &'a str) -> &'a str {
        text.lines().next().unwrap_or_default()
    }

    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        within(&self.lines, |it| it.position, line, source)
    }

    fn has_statements(&self) -> bool {
        true
    }

    fn scene(&self, _: Label, _: u32) -> Scene {
        Scene::of([("pointer", Gauge::Pointer), ("cell", Gauge::Cell)])
    }

    fn lint(&self) -> Vec<Problem> {
        self.lines
            .iter()
            .filter_map(|line| parse::trailing_space(&self.source, line))
            .collect()
    }
}

/// How a line is reached.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// In its turn, or by a jump.
    Plain,
    /// From the `Should` on the line before.
    Repeated,
    /// It is a `Should` that has found its cell zero.
    Finished,
}

#[derive(Clone, Copy)]
struct State {
    index: usize,
    phase: Phase,
    size: u32,
    kevlin: bool,
}

impl State {
    fn from_label(Label(bits): Label) -> Self {
        let phase = [Phase::Plain, Phase::Repeated, Phase::Finished][(bits >> 1 & 3) as usize];
        Self {
            index: (bits as u32 >> 3) as usize,
            phase,
            size: (bits >> 32) as u32 + 1,
            kevlin: bits & 1 != 0,
        }
    }

    fn label(self) -> Label {
        Label(
            u64::from(self.size - 1) << 32
                | (self.index as u64) << 3
                | (self.phase as u64) << 1
                | u64::from(self.kevlin),
        )
    }

    const fn at(self, index: usize, phase: Phase) -> Self {
        Self {
            index,
            phase,
            ..self
        }
    }

    fn turn(self, out: &mut BlockBuilder, by: i64) {
        out.emit([Turn {
            by: by.rem_euclid(self.size.into()) as u32,
            size: self.size,
        }]);
    }
}

impl Auld {
    fn follows_should(&self, index: usize) -> bool {
        index > 0 && self.lines[index - 1].keyword == Keyword::Should
    }

    /// Emits a line without its terminator. `We` and `But` leave their condition on the stack.
    fn instruction(out: &mut BlockBuilder, line: &Instruction, state: &mut State) {
        let n = i64::from(line.length);
        match line.keyword {
            Keyword::Happy => {
                state.size = line.length;
                out.emit([Reset(line.length)]);
            }
            Keyword::And => out.emit([Cell, Const(n), Apply(Add), SetCell]),
            Keyword::Well => out.emit([Cell, Const(n), Apply(Sub), SetCell]),
            Keyword::Frae => state.turn(out, n),
            Keyword::Sin | Keyword::For => {
                let sign = [
                    Dup,
                    Const(0),
                    Apply(Less),
                    Const(-2),
                    Apply(Mul),
                    Const(1),
                    Apply(Add),
                ];
                out.emit(
                    [Cell]
                        .into_iter()
                        .chain(sign)
                        .chain([Apply(Mul), Write(Format::Glyph)]),
                );
                state.turn(out, if line.keyword == Keyword::Sin { n } else { -n });
            }
            Keyword::We | Keyword::But => out.emit([Cell, Const(n), Apply(Less)]),
            Keyword::Kevlin => state.kevlin = true,
            Keyword::Should => {}
        }
    }

    fn terminator(out: &mut BlockBuilder, line: &Instruction, state: State) {
        match line.terminator {
            Some(b'!') => state.turn(out, 1),
            Some(b';') => state.turn(out, -1),
            Some(b',') => out.emit([Cell, Const(1), Apply(Add), SetCell]),
            Some(b'.') => out.emit([Cell, Const(1), Apply(Sub), SetCell]),
            Some(_) => {
                out.emit([Cell, Read(Reading::LineLength), Apply(Sub), SetCell]);
                state.turn(out, 1);
            }
            None => {}
        }
    }

    fn report(out: &mut BlockBuilder, line: &Instruction, state: State) {
        let terminator = line
            .terminator
            .map(char::from)
            .map(String::from)
            .unwrap_or_default();
        let command = format!("{} ({}){terminator}", line.keyword.name(), line.length);
        out.report(trace_line(
            &command,
            [
                ("pointer", Part::Pointer),
                ("ring", Part::Cells(state.size)),
            ],
        ));
    }

    /// Where a line goes on when it does not jump.
    fn after(&self, line: &Instruction, state: State) -> State {
        let index = state.index;
        let repeats = if line.keyword == Keyword::Should {
            self.follows_should(index)
        } else {
            state.phase == Phase::Repeated
        };
        match line.keyword {
            _ if repeats => state.at(index - 1, Phase::Plain),
            Keyword::Should => state.at(line.target as usize, Phase::Plain),
            _ => state.at(index + 1, Phase::Plain),
        }
    }
}

impl FrontEnd for Auld {
    fn machine(&self) -> Machine {
        Machine::Ring
    }

    fn entry(&self) -> Label {
        Label(0)
    }

    fn ring_size(&self, label: Label) -> u32 {
        State::from_label(label).size
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        label: Label,
        trace: bool,
        _: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let mut state = State::from_label(label);
        while let Some(line) = self.lines.get(state.index) {
            out.command(line.position);
            if line.keyword == Keyword::Should && state.phase != Phase::Finished {
                out.emit([Cell]);
                let is_should = |next: &Instruction| next.keyword == Keyword::Should;
                let phase = if self.lines.get(state.index + 1).is_some_and(is_should) {
                    Phase::Plain
                } else {
                    Phase::Repeated
                };
                return Some(out.end(BlockEnd::Branch(
                    state.at(state.index + 1, phase).label(),
                    state.at(state.index, Phase::Finished).label(),
                )));
            }
            out.begin(1, 0);
            if line.keyword == Keyword::Happy && line.length == 0 {
                return Some(out.end(BlockEnd::Fail(Fault::EmptyRing)));
            }
            Self::instruction(&mut out, line, &mut state);
            Self::terminator(&mut out, line, state);
            if trace || state.kevlin {
                Self::report(&mut out, line, state);
            }
            let next = self.after(line, state);
            if matches!(line.keyword, Keyword::We | Keyword::But) {
                return Some(out.end(BlockEnd::Branch(
                    state.at(line.target as usize, Phase::Plain).label(),
                    next.label(),
                )));
            }
            // Cut where paths join, and around `Happy`, which only the careful evaluator runs.
            let stands_apart =
                |line: &Instruction| matches!(line.keyword, Keyword::We | Keyword::Happy);
            if next.index.is_multiple_of(BLOCK_COMMANDS)
                || stands_apart(line)
                || self.lines.get(next.index).is_none_or(stands_apart)
            {
                return Some(out.end(BlockEnd::Jump(next.label())));
            }
            state = next;
        }
        if let (Phase::Repeated, Some(should)) = (state.phase, self.lines.last()) {
            out.command(should.position);
            out.begin(1, 0);
            return Some(out.end(BlockEnd::Fail(Fault::NothingToRepeat)));
        }
        out.command(Position(self.source.text().len() as u32));
        out.begin(0, 0);
        out.emit([Const(b'\n'.into()), Write(Format::Byte)]);
        Some(out.succeed())
    }
}
