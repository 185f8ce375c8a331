//! The text form of the command level. A line holds the steps of one source command.
//!
//! ```text
//! @0:
//!   #5 cell, const 1, add, set-cell
//!   #10 cell, narrow, branch @8 @24
//! ```

use std::fmt::{self, Write};

use super::{Block, BlockBuilder, BlockEnd, Label, ListId, Need, Op, Part, Position, Probe, Var};
use crate::text::{ParseError, Words};

impl Block {
    /// The text form, with `note` of each command's position as a comment unless it is empty.
    pub fn annotated(&self, note: &dyn Fn(Position) -> String) -> String {
        let steps = self
            .ops
            .iter()
            .map(|&(op, position)| (self.spell(op), position));
        let steps: Vec<_> = steps
            .chain([(self.end.0.to_string(), self.end.1)])
            .collect();
        let mut text = String::new();
        for command in steps.chunk_by(|a, b| a.1 == b.1) {
            let words: Vec<_> = command.iter().map(|(word, _)| word.as_str()).collect();
            let line = format!("  #{} {}", command[0].1.0, words.join(", "));
            let _ = match note(command[0].1) {
                note if note.is_empty() => writeln!(text, "{line}"),
                note => writeln!(text, "{line:59} ; {note}"),
            };
        }
        text
    }

    fn spell(&self, op: Op) -> String {
        match op {
            Op::Const(value) => format!("const {value}"),
            Op::Dup => "dup".into(),
            Op::Swap => "swap".into(),
            Op::Drop => "drop".into(),
            Op::Apply(arithmetic) => arithmetic.to_string(),
            Op::Narrow => "narrow".into(),
            Op::Get(var) => format!("get {}", var.0),
            Op::Set(var) => format!("set {}", var.0),
            Op::Forget(var) => format!("forget {}", var.0),
            Op::Cell => "cell".into(),
            Op::SetCell => "set-cell".into(),
            Op::Move(by) => format!("move {by}"),
            Op::Turn { by, size } => format!("turn {by} {size}"),
            Op::Reset(size) => format!("reset {size}"),
            Op::Load => "load".into(),
            Op::Store => "store".into(),
            Op::Need(Need {
                list,
                count,
                enough,
                short,
            }) => {
                format!("need {} {count} {enough} {short}", list.0)
            }
            Op::Pop(list) => format!("pop {}", list.0),
            Op::Push(list) => format!("push {}", list.0),
            Op::Unpop(list) => format!("unpop {}", list.0),
            Op::Read(reading) => format!("read {reading}"),
            Op::Write(format) => format!("write {format}"),
            Op::Probe(Probe::Count { commands, note }) => format!("count {commands} {note}"),
            Op::Probe(Probe::Trap(note)) => format!("trap {note}"),
            Op::Probe(Probe::Refund(commands)) => format!("refund {commands}"),
            Op::Probe(Probe::Expect(list, note)) => format!("expect {} {note}", list.0),
            Op::Probe(Probe::Pointer) => "pointer".into(),
            Op::Probe(Probe::CellAt(index)) => format!("cell_at {index}"),
            Op::Report(index) => {
                let parts: Vec<_> = self.reports[index as usize]
                    .iter()
                    .map(Part::to_string)
                    .collect();
                format!("report ({})", parts.join(" "))
            }
        }
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.annotated(&|_| String::new()))
    }
}

impl fmt::Display for BlockEnd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Jump(next) => write!(f, "jump {next}"),
            Self::Branch(nonzero, zero) => write!(f, "branch {nonzero} {zero}"),
            Self::Goto => f.write_str("goto"),
            Self::Halt => f.write_str("halt"),
            Self::Fail(fault) => write!(f, "fail \"{fault}\""),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => write!(f, "\"{text}\""),
            Self::Here => f.write_str("here"),
            Self::Var(var) => write!(f, "var {}", var.0),
            Self::Pointer => f.write_str("pointer"),
            Self::Cell => f.write_str("cell"),
            Self::Cells(count) => write!(f, "cells {count}"),
            Self::List(list) => write!(f, "list {}", list.0),
            Self::Operands => f.write_str("operands"),
            Self::Top => f.write_str("top"),
        }
    }
}

/// Parses blocks, each after a line `@label:`. Positions may be left out.
///
/// # Errors
///
/// Names the first line that is not understood.
pub fn parse(text: &str) -> Result<Vec<(Label, Block)>, ParseError> {
    let mut blocks = Vec::new();
    let mut open: Option<(Label, BlockBuilder)> = None;
    let mut unfinished = None;
    for mut words in Words::lines(text) {
        while let Some(word) = words.peek() {
            let Some((label, mut builder)) = open.take() else {
                open = Some((label(&mut words)?, BlockBuilder::default()));
                words.expect(":")?;
                unfinished = Some(words.error("this block has no end"));
                continue;
            };
            if word.starts_with('#') {
                builder.command(Position(words.parse_after("#")?));
            } else if let Some(end) = step(&mut words, &mut builder)? {
                blocks.push((label, builder.end(end)));
                unfinished = None;
                continue;
            }
            open = Some((label, builder));
        }
    }
    unfinished.map_or(Ok(blocks), Err)
}

fn label(words: &mut Words) -> Result<Label, ParseError> {
    words.parse_after("@").map(Label)
}

/// Adds one step to `builder`, or returns the end.
fn step(words: &mut Words, builder: &mut BlockBuilder) -> Result<Option<BlockEnd>, ParseError> {
    let op = match words.word()? {
        "jump" => return Ok(Some(BlockEnd::Jump(label(words)?))),
        "branch" => return Ok(Some(BlockEnd::Branch(label(words)?, label(words)?))),
        "goto" => return Ok(Some(BlockEnd::Goto)),
        "halt" => return Ok(Some(BlockEnd::Halt)),
        "fail" => {
            let word = words.word()?;
            return Ok(Some(BlockEnd::Fail(
                word.trim_matches('"')
                    .parse()
                    .map_err(|()| words.unexpected(word))?,
            )));
        }
        "report" => {
            builder.report(parts(words)?);
            return Ok(None);
        }
        "const" => Op::Const(words.parse()?),
        "dup" => Op::Dup,
        "swap" => Op::Swap,
        "drop" => Op::Drop,
        "narrow" => Op::Narrow,
        "get" => Op::Get(Var(words.parse()?)),
        "set" => Op::Set(Var(words.parse()?)),
        "forget" => Op::Forget(Var(words.parse()?)),
        "cell" => Op::Cell,
        "set-cell" => Op::SetCell,
        "move" => Op::Move(words.parse()?),
        "turn" => Op::Turn {
            by: words.parse()?,
            size: words.parse()?,
        },
        "reset" => Op::Reset(words.parse()?),
        "load" => Op::Load,
        "store" => Op::Store,
        "need" => Op::Need(Need {
            list: ListId(words.parse()?),
            count: words.parse()?,
            enough: label(words)?,
            short: label(words)?,
        }),
        "pop" => Op::Pop(ListId(words.parse()?)),
        "push" => Op::Push(ListId(words.parse()?)),
        "unpop" => Op::Unpop(ListId(words.parse()?)),
        "read" => Op::Read(words.parse()?),
        "write" => Op::Write(words.parse()?),
        "count" => Op::Probe(Probe::Count {
            commands: words.parse()?,
            note: words.parse()?,
        }),
        "trap" => Op::Probe(Probe::Trap(words.parse()?)),
        "refund" => Op::Probe(Probe::Refund(words.parse()?)),
        "expect" => Op::Probe(Probe::Expect(ListId(words.parse()?), words.parse()?)),
        "pointer" => Op::Probe(Probe::Pointer),
        "cell_at" => Op::Probe(Probe::CellAt(words.parse()?)),
        word => Op::Apply(word.parse().map_err(|()| words.unexpected(word))?),
    };
    builder.emit([op]);
    Ok(None)
}

fn parts(words: &mut Words) -> Result<Vec<Part>, ParseError> {
    words.expect("(")?;
    let mut parts = Vec::new();
    while words.take(")").is_none() {
        parts.push(match words.word()? {
            "here" => Part::Here,
            "var" => Part::Var(Var(words.parse()?)),
            "pointer" => Part::Pointer,
            "cell" => Part::Cell,
            "cells" => Part::Cells(words.parse()?),
            "list" => Part::List(ListId(words.parse()?)),
            "operands" => Part::Operands,
            "top" => Part::Top,
            word if word.starts_with('"') => Part::Text(word.trim_matches('"').into()),
            word => return Err(words.unexpected(word)),
        });
    }
    Ok(parts)
}
