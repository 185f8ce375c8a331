//! Hsamsniarb: one register and four commands, first from the program and then from the input.

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, AtLeast, Equal, Less, Mul, Sub};
use esojit_ir::code::Op::{Apply, Const, Dup, Get, Read, Set, Write};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Format, FrontEnd, Label, Machine, Op, Part, Position, Reading,
    Var,
};

use super::definition::{BLOCK_COMMANDS, Definition, Loaded, trace_line};
use crate::source::{Legacy, Source};

pub const DEFINITION: Definition = Definition {
    name: "hsamsniarb",
    title: "Hsamsniarb",
    extensions: &["hsamsniarb", "hsam"],
    legacy: Legacy::Windows1252,
    repair: |_, _| Ok(None),
    resembles: |source| {
        let text = source.script();
        text.contains('w')
            && text
                .bytes()
                .all(|byte| COMMANDS.contains(&byte) || byte.is_ascii_whitespace())
    },
    load: |source, _, _| Ok(Box::new(Hsamsniarb(Arc::clone(source)))),
};

const COMMANDS: [u8; 4] = *b"+-sw";
/// A block covers no more of the text than this, so that making it is quick.
const BLOCK_BYTES: usize = 1 << 16;
const REGISTER: Var = Var(0);
const KEY: Var = Var(1);

/// A label is a byte of the source, or one of these plus an index into [`COMMANDS`].
const READ_KEY: u64 = 1 << 32;
const TEST_KEY: u64 = 2 << 32;
const OBEY_KEY: u64 = 3 << 32;
const FINISH: u64 = 4 << 32;

struct Hsamsniarb(Arc<Source>);

impl Loaded for Hsamsniarb {}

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

    fn block(&self, Label(label): Label, trace: bool) -> Block {
        let text = self.0.text().as_bytes();
        let index = label as u32 as usize;
        let mut out = BlockBuilder::default();
        out.command(Position(text.len() as u32));
        let branch = |mut out: BlockBuilder, test: [Op; 3], then, otherwise| {
            out.emit(test);
            out.end(BlockEnd::Branch(Label(then), Label(otherwise)))
        };
        match label - index as u64 {
            READ_KEY => {
                out.emit([Read(Reading::Key), Set(KEY)]);
                branch(out, [Get(KEY), Const(0), Apply(Less)], FINISH, TEST_KEY)
            }
            TEST_KEY => {
                let next = if index + 1 < COMMANDS.len() {
                    label + 1
                } else {
                    READ_KEY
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
            FINISH => out.succeed(),
            _ => {
                let end = text.len().min(index + BLOCK_BYTES);
                let mut commands = (index..end).filter(|&at| COMMANDS.contains(&text[at]));
                for at in commands.by_ref().take(BLOCK_COMMANDS) {
                    out.command(Position(at as u32));
                    command(&mut out, text[at]);
                    if trace {
                        out.report(state_after(text[at]));
                    }
                }
                let next = commands.next().or((end < text.len()).then_some(end));
                out.end(BlockEnd::Jump(Label(next.map_or(READ_KEY, |at| at as u64))))
            }
        }
    }
}
