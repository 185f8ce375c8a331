//! Writes a block's reports to the log. A line may be as long as the ring, so it goes out in
//! pieces.

use std::fmt::{Display, Write};

use esojit_ir::code::{ListId, Part, Position};
use esojit_ir::integer::Int;

use crate::runtime::{Runtime, Stop};
use crate::source::Source;

/// A shorter line is one write, so that it does not mix with those of other processes.
const PIECE_BYTES: usize = 1 << 16;

pub fn write(
    parts: &[Part],
    position: Position,
    source: &Source,

    runtime: &mut Runtime,
) -> Result<(), Stop> {
    let mut line = LogLine {
        text: String::new(),
        runtime,
    };
    for part in parts {
        let runtime = &mut *line.runtime;
        match *part {
            Part::Text(ref text) => line.add(text)?,
            Part::Here => line.add(source.place(position))?,
            Part::Var(var) => {
                let value = *runtime.arena.variable(var) as i32;
                line.add(value)?;
            }
            Part::Pointer => {
                let pointer = runtime.arena.pointer();
                line.add(pointer)?;
            }
            Part::Cell => {
                let cell = runtime.cell();
                line.add(cell)?;
            }
            Part::Cells(count) => {
                let count = runtime.arena.cells().len().min(count as usize);
                line.row(["[", "]"], count, |runtime, at| {
                    Int::word(runtime.arena.cells()[at])
                })?;
            }
            Part::List(list) => line.list(list)?,
            Part::Operands => {
                let count = runtime.arena.operands.len();
                line.row(["[", "]"], count, |runtime, at| runtime.arena.operands[at])?;
            }
            Part::Top => {
                let top = runtime.arena.operands.last().copied();
                top.map_or(Ok(()), |top| line.number(top))?;
            }
        }
    }
    line.text.push('\n');
    line.send()
}

struct LogLine<'r, 'a> {
    text: String,
    runtime: &'r mut Runtime<'a>,
}

impl LogLine<'_, '_> {
    fn add(&mut self, more: impl Display) -> Result<(), Stop> {
        let _ = write!(self.text, "{more}");
        if self.text.len() >= PIECE_BYTES {
            self.send()
        } else {
            Ok(())
        }
    }

    fn send(&mut self) -> Result<(), Stop> {
        self.runtime.log(&self.text)?;
        self.text.clear();
        self.runtime.poll()
    }

    fn row(
        &mut self,
        [open, close]: [&str; 2],
        count: usize,
        value: impl Fn(&mut Runtime, usize) -> Int,
    ) -> Result<(), Stop> {
        self.text += open;
        for at in 0..count {
            self.text += if at > 0 { " " } else { "" };
            let value = value(self.runtime, at);
            self.number(value)?;
        }
        self.add(close)
    }

    fn number(&mut self, value: Int) -> Result<(), Stop> {
        match value.as_word() {
            Some(word) => self.add(itoa::Buffer::new().format(word)),
            None => {
                let digits = self.runtime.decimal(value)?;
                self.add(digits)
            }
        }
    }

    fn list(&mut self, list: ListId) -> Result<(), Stop> {
        let length = self.runtime.length(list);
        let hidden = length.saturating_sub(Part::LIST_VALUES);
        let (ends, first) = match (hidden, self.runtime.arena.is_stack(list)) {
            (0, _) => (["[", "]"], 0),
            (_, true) => (["[... ", "]"], hidden),
            (_, false) => (["[", " ...]"], 0),
        };
        self.row(ends, length - hidden, |runtime, at| {
            runtime
                .arena
                .value(list, runtime.arena.filled(list).start + first + at)
        })
    }
}
