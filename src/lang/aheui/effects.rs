//! What commands do to the storages, on a grid and in the linear forms alike.

use esojit_ir::code::Op::{Apply, Const, Drop, Dup, Pop, Push, Read, Swap, Unpop, Write};
use esojit_ir::code::{BlockBuilder, Format, ListId, ListKind, Machine, Reading};

use super::syllable::{Action, PORT, QUEUE, storage_name, strokes};
use crate::lang::scene::{Gauge, Scene};

/// An extra stack, which holds only the value last pushed onto the port.
const PORT_MEMORY: ListId = ListId(28);

pub fn machine() -> Machine {
    let kind = |id| match ListId(id) {
        QUEUE => ListKind::Queue,
        _ => ListKind::Stack,
    };
    Machine::Lists((0..=PORT_MEMORY.0).map(kind).collect())
}

pub fn list_name(list: ListId) -> Option<char> {
    (list <= PORT).then(|| storage_name(list))
}

pub fn scene(selected: ListId) -> Scene {
    Scene {
        selected: Some(selected),
        ..Scene::of([
            ("storage", Gauge::Text(storage_name(selected).into())),
            ("length", Gauge::Length(selected)),
            ("top", Gauge::Top(selected)),
        ])
    }
}

/// What a program does before its first command.
pub fn start(out: &mut BlockBuilder) {
    out.emit([Const(0), Push(PORT_MEMORY)]);
}

/// Moves the top operand to a storage.
#[inline]
pub fn push(out: &mut BlockBuilder, to: ListId) {
    match to {
        PORT => out.emit([Dup, Push(PORT), Pop(PORT_MEMORY), Drop, Push(PORT_MEMORY)]),
        _ => out.emit([Push(to)]),
    }
}

/// Emits an action whose needs are met, with the final that is `named`. One that decides or ends
/// leaves its operand for the block's end.
#[inline]
pub fn act(out: &mut BlockBuilder, action: Action, named: ListId, selected: &mut ListId) {
    let from = *selected;
    match action {
        Action::Apply(arithmetic) => {
            out.emit([Pop(from), Pop(from), Swap, Apply(arithmetic)]);
            push(out, from);
        }
        Action::Pop if named == QUEUE => out.emit([Pop(from), Write(Format::Decimal)]),
        Action::Pop if named == PORT => out.emit([Pop(from), Write(Format::Char)]),
        Action::Pop => out.emit([Pop(from), Drop]),
        Action::Push => {
            out.emit([match named {
                QUEUE => Read(Reading::Integer),
                PORT => Read(Reading::Char),
                _ => Const(strokes(named)),
            }]);
            push(out, from);
        }
        Action::Duplicate if from == PORT => {
            out.emit([Pop(PORT_MEMORY), Dup, Push(PORT_MEMORY), Push(PORT)]);
        }
        Action::Duplicate => out.emit([Pop(from), Dup, Unpop(from), Unpop(from)]),
        Action::Swap => out.emit([Pop(from), Pop(from), Swap, Unpop(from), Unpop(from)]),
        Action::Select => *selected = named,
        Action::Move => {
            out.emit([Pop(from)]);
            push(out, named);
        }
        Action::Decide | Action::End => out.emit([Pop(from)]),
        Action::Nothing => {}
    }
}
