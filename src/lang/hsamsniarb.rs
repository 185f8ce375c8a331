//! Hsamsniarb: one register and four commands, first from the program and then from the input.

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, AtLeast, Equal, Less, Mul, Sub};
use esojit_ir::code::Op::{Apply, Const, Dup, Get, Read, Set, Write};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Format, FrontEnd, Label, Machine, Op, Part, Position, Reading,
    Var,
};

use super::definition::{
    BLOCK_COMMANDS, Definition, Likeness, Loaded, Storage, characters, trace_line,
};
use super::scene::{Gauge, Scene};
use crate::source::{Legacy, Source};

pub const DEFINITION: Definition = Definition {
    name: "hsamsniarb",
    title: "Hsamsniarb",
    extensions: &["hsamsniarb", "hsam"],
    storage: Storage::Text(Legacy::Windows1252),
    repair: |_, _| Ok(None),
    likeness,
    load: |source, _, _| Ok(Box::new(Hsamsniarb(Arc::clone(source)))),
};

fn likeness(source: &Source) -> Likeness {
    let is_pure = |text: &str| {
        text.contains('w')
            && text
                .bytes()
                .all(|byte| COMMANDS.contains(&byte) || byte.is_ascii_whitespace())
    };
    // Among comments, a word that is a whole program.
    let mut words = source.script().split_whitespace();
    let has_program = words.any(|word| word.len() >= 4 && word.contains('+') && is_pure(word));
    Likeness::Strong
        .only_if(is_pure(source.script()))
        .max(Likeness::Faint.only_if(has_program))
}

const COMMANDS: [u8; 4] = *b"+-sw";
/// A block covers no more of the text than this, so that making it is quick.
const BLOCK_BYTES: usize = 1 << 16;
const REGISTER: Var = Var(0);
const KEY: Var = Var(1);

/// A label is a byte of the source with the register's value there, since the program itself reads
/// nothing. Or it is one of the constants after this, plus an index into [`COMMANDS`].
const REGISTER_SHIFT: u32 = 40;
const READ_KEY: u64 = 1 << 32;
const TEST_KEY: u64 = 2 << 32;
const OBEY_KEY: u64 = 3 << 32;
const FINISH: u64 = 4 << 32;

struct Hsamsniarb(Arc<Source>);

impl Loaded for Hsamsniarb {
    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        characters(line, source, |c| {
            u8::try_from(c).is_ok_and(|it| COMMANDS.contains(&it))
        })
    }

    fn scene(&self, _: Label, _: u32) -> Scene {
        Scene::of([("register", Gauge::Variable(Some(REGISTER)))])
    }
}

fn command(out: &mut BlockBuilder, command: u8) {
    let operation = match command {
        b'+' => [Const(1), Apply(Add)],
        b'-' => [Const(1), Apply(Sub)],
        b's' => [Dup, Apply(Mul)],
        _ => return out.emit([Get(REGISTER), Write(Format::Line)]),
    };
    let zero_unless = |bound, test| [Dup, Const(bound), Apply(test), Apply(Mul)];
    out.emit(
        [Get(REGISTER)]
            .into_iter()
            .chain(operation)
            .chain(zero_unless(0, AtLeast))
            .chain(zero_unless(256, Less)),
    );
    out.emit([Set(REGISTER)]);
}

/// The same on a register that is known.
fn applied(command: u8, register: u8) -> u8 {
    let result = match command {
        b'+' => register.checked_add(1),
        b'-' => register.checked_sub(1),
        b's' => register.checked_mul(register),
        _ => Some(register),
    };
    result.unwrap_or(0)
}

fn state_after(command: u8) -> Vec<Part> {
    trace_line(
        &char::from(command).to_string(),
        [("register", Part::Var(REGISTER))],
    )
}

impl FrontEnd for Hsamsniarb {
    fn machine(&self) -> Machine {
        Machine::Bare
    }

    fn entry(&self) -> Label {
        Label(self.0.position_of(self.0.script()).0.into())
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        Label(label): Label,
        trace: bool,
        _: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let text = self.0.text().as_bytes();
        let index = label as u32 as usize;
        out.command(Position(text.len() as u32));
        let branch = |mut out: BlockBuilder, test: [Op; 3], then, otherwise| {
            out.emit(test);
            out.end(BlockEnd::Branch(Label(then), Label(otherwise)))
        };
        Some(match label - index as u64 {
            // Its index is 1 after a key that was no command.
            READ_KEY => {
                if index == 0 {
                    out.begin(1, 0);
                }
                out.emit([Read(Reading::Key), Set(KEY)]);
                branch(out, [Get(KEY), Const(0), Apply(Less)], FINISH, TEST_KEY)
            }
            TEST_KEY => {
                let next = if index + 1 < COMMANDS.len() {
                    label + 1
                } else {
                    READ_KEY + 1
                };
                branch(
                    out,
                    [Get(KEY), Const(COMMANDS[index].into()), Apply(Equal)],
                    OBEY_KEY + index as u64,
                    next,
                )
            }
            OBEY_KEY => {
                command(&mut out, COMMANDS[index]);
                if trace {
                    out.report(
                        [Part::Text("input".into())]
                            .into_iter()
                            .chain(state_after(COMMANDS[index]).drain(1..))
                            .collect(),
                    );
                }
                out.end(BlockEnd::Jump(Label(READ_KEY)))
            }
            FINISH => {
                out.begin(-1, 0);
                out.succeed()
            }
            _ => {
                let end = text.len().min(index + BLOCK_BYTES);
                let mut commands = (index..end).filter(|&at| COMMANDS.contains(&text[at]));
                let mut register = (label >> REGISTER_SHIFT) as u8;
                for at in commands.by_ref().take(BLOCK_COMMANDS) {
                    out.command(Position(at as u32));
                    out.begin(1, 0);
                    register = applied(text[at], register);
                    if text[at] == b'w' {
                        out.emit([Const(register.into()), Write(Format::Line)]);
                    }
                    if trace {
                        out.emit([Const(register.into()), Set(REGISTER)]);
                        out.report(state_after(text[at]));
                    }
                }
                out.emit([Const(register.into()), Set(REGISTER)]);
                let next = commands.next().or((end < text.len()).then_some(end));
                let next = next.map_or(READ_KEY, |at| {
                    u64::from(register) << REGISTER_SHIFT | at as u64
                });
                out.end(BlockEnd::Jump(Label(next)))
            }
        })
    }
}
