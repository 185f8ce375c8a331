//! What a program's state looks like from outside.

use std::fmt;

use esojit_ir::code::{ListId, ListKind, Machine, Op};
use esojit_ir::integer::Int;

use super::stepper::Stepper;
use crate::lang::Gauge;
use crate::runtime::Runtime;

/// A state has no more values of one storage than this.
const SHOWN: usize = 48;
/// Those of a tape start at a multiple of this, so that they seldom shift.
const PAGE: usize = 16;
/// A state does not spell out an integer of more bits.
const MAX_SPELT_BITS: u64 = 1 << 12;

/// One value of a program's state.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value {
    /// That of an empty register, or of the top of an empty storage.
    Empty,
    /// An integer of 64 bits.
    Number(i64),
    /// A larger one, in decimal.
    Big(String),
    /// One that is too long to be spelt out at every step. [`Debugger::read`](crate::Debugger::read) gives its
    /// digits.
    Huge {
        /// The length of its magnitude.
        bits: u64,
        /// Its sign.
        is_negative: bool,
    },
    /// A name, such as that of a direction.
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => f.pad("empty"),
            Self::Number(number) => number.fmt(f),
            Self::Big(text) | Self::Text(text) => f.pad(text),
            Self::Huge { bits, is_negative } => f.pad(&format!(
                "{}({bits} bits)",
                if *is_negative { "-" } else { "" }
            )),
        }
    }
}

/// How a storage is reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StorageKind {
    /// By a pointer or by address.
    Cells,
    /// At its top, which has the highest index.
    Stack,
    /// At both ends. The front has index 0.
    Queue,
}

impl StorageKind {
    /// `cells`, `stack` or `queue`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Cells => "cells",
            Self::Stack => "stack",
            Self::Queue => "queue",
        }
    }
}

/// The part of a storage that matters most at present.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Storage {
    /// `tape`, `ring`, `cells`, `stack`, or the final that names it in Aheui.
    pub name: String,
    /// Its kind.
    pub kind: StorageKind,
    /// How many values it has, unless there is no end to them.
    pub length: Option<usize>,
    /// The index of the cell under the pointer, or of the one that the next command addresses.
    pub cursor: Option<usize>,
    /// Up to 48 values with their indices, in order: those around the pointer, those that the program's
    /// text names, or those that pops would take first.
    pub values: Vec<(usize, Value)>,
}

/// A program between two commands. It depends only on the program, its input and the step.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct State {
    /// How many commands have run.
    pub steps: u64,
    /// The line and column of the next, in characters from 1, or of where the program has ended.
    pub position: (usize, usize),
    /// How many characters that command has.
    pub length: usize,
    /// On a grid: how far right and down the cursor was moving when it got there.
    pub direction: Option<(i64, i64)>,
    /// What is not in a storage, each with its name.
    pub registers: Vec<(&'static str, Value)>,
    /// Of Aheui's, the selected one and those that are not empty.
    pub storages: Vec<Storage>,
}

/// The integer that `gauge` shows, if it shows one.
pub fn integer(gauge: &Gauge, runtime: &mut Runtime) -> Option<Int> {
    let arena = &mut runtime.arena;
    Some(Int::word(match *gauge {
        Gauge::Number(number) => number,
        Gauge::Text(_) => return None,
        Gauge::Variable(var) => (*arena.variable(var?) as i32).into(),
        Gauge::Pointer => arena.pointer() as i64,
        Gauge::Cell => runtime.cell(),
        Gauge::CellAt(index) => runtime.cell_at(index)?,
        Gauge::Top(list) => return runtime.peek_list(list, 0),
        Gauge::Length(list) => runtime.length(list) as i64,
        Gauge::Operand => return arena.operands.last().copied(),
    }))
}

/// With `is_whole`, it is spelt out however long it is.
pub fn spell(integer: Option<Int>, is_whole: bool, runtime: &mut Runtime) -> Value {
    let integers = &mut runtime.arena.integers;
    match integer.map(|it| (it, it.as_word())) {
        None => Value::Empty,
        Some((_, Some(word))) => Value::Number(word),
        Some((big, None)) => match integers.measure(big) {
            (bits, is_negative) if bits > MAX_SPELT_BITS && !is_whole => {
                Value::Huge { bits, is_negative }
            }
            _ => Value::Big(integers.digits(big)),
        },
    }
}

pub fn value(gauge: &Gauge, is_whole: bool, runtime: &mut Runtime) -> Value {
    match gauge {
        Gauge::Text(text) => Value::Text(text.clone()),
        _ => spell(integer(gauge, runtime), is_whole, runtime),
    }
}

fn cells(
    name: &str,
    indices: impl Iterator<Item = usize>,
    cursor: Option<usize>,
    runtime: &mut Runtime,
) -> Storage {
    Storage {
        name: name.into(),
        kind: StorageKind::Cells,
        length: (!runtime.arena.is_tape()).then_some(runtime.arena.cell_count()),
        cursor,
        values: indices
            .take(SHOWN)
            .map(|index| (index, value(&Gauge::CellAt(index), false, runtime)))
            .collect(),
    }
}

fn list(name: char, id: ListId, kind: ListKind, runtime: &mut Runtime) -> Storage {
    let length = runtime.length(id);
    let shown = length.min(SHOWN);
    let (kind, indices) = match kind {
        ListKind::Stack => (StorageKind::Stack, length - shown..length),
        ListKind::Queue => (StorageKind::Queue, 0..shown),
    };
    let value = |index| {
        let depth = if kind == StorageKind::Stack {
            length - 1 - index
        } else {
            index
        };
        (index, spell(runtime.peek_list(id, depth), false, runtime))
    };
    Storage {
        name: name.into(),
        kind,
        length: Some(length),
        cursor: None,
        values: indices.map(value).collect(),
    }
}

pub fn state(stepper: &Stepper, machine: &Machine, runtime: &mut Runtime) -> State {
    let (program, scene) = (&stepper.program, stepper.scene());
    let pointer = runtime.arena.pointer();
    let first = (pointer / PAGE).saturating_sub(1) * PAGE;
    let storages = match machine {
        Machine::Bare => Vec::new(),
        Machine::Tape => vec![cells("tape", first.., Some(pointer), runtime)],
        Machine::Ring => {
            let size = runtime.arena.cell_count();
            vec![cells(
                "ring",
                first.min(size.saturating_sub(SHOWN))..size,
                Some(pointer),
                runtime,
            )]
        }
        Machine::Array {
            named,
            cells: count,
        } => {
            let operands = &runtime.arena.operands;
            let address = operands.last().and_then(|it| usize::try_from(it.low).ok());
            let is_addressed = |&it: &usize| {
                it < *count as usize && matches!(stepper.next_op(), Some(Op::Load | Op::Store))
            };
            let values = operands.iter().map(|it| Value::Number(it.low)).enumerate();
            let stack = Storage {
                name: "stack".into(),
                kind: StorageKind::Stack,
                length: Some(operands.len()),
                cursor: None,
                values: values.skip(operands.len().saturating_sub(SHOWN)).collect(),
            };
            vec![
                stack,
                cells(
                    "cells",
                    named.iter().map(|&it| it as usize),
                    address.filter(is_addressed),
                    runtime,
                ),
            ]
        }
        Machine::Lists(kinds) => {
            let shown = |(id, &kind): (ListId, &ListKind)| {
                let name = program.loaded.list_name(id)?;
                (scene.selected == Some(id) || runtime.length(id) > 0)
                    .then(|| list(name, id, kind, runtime))
            };
            (0..).map(ListId).zip(kinds).filter_map(shown).collect()
        }
    };
    let position = stepper.spot.position;
    State {
        steps: stepper.spot.steps,
        position: program.source.locate(position),
        length: program
            .loaded
            .command(program.source.from(position))
            .chars()
            .count(),
        direction: scene.direction,
        registers: scene
            .registers
            .iter()
            .map(|(name, gauge)| (*name, value(gauge, false, runtime)))
            .collect(),
        storages,
    }
}
