//! Aheui. A label holds the cell, the momentum and the selected storage, so every storage is known
//! statically. Underflow makes nearly every such state reachable on paper, so only a run finds the
//! real ones.

mod cells;
mod grid;
mod lint;
mod skyline;
mod syllable;

use std::sync::Arc;

use esojit_ir::code::Op::{Apply, Const, Drop, Dup, Pop, Push, Read, Swap, Unpop, Write};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Format, FrontEnd, Label, ListId, ListKind, Machine, Need, Op,
    Part, Position, Reading,
};
use unicode_normalization::UnicodeNormalization;

use super::definition::{BLOCK_COMMANDS, Definition, Loaded, trace_line};
use crate::source::{Legacy, Problem, Source};
use crate::watch::{Interruption, Watch};
use grid::{Cursor, Grid};
use syllable::{Action, Momentum, PORT, QUEUE, Syllable};

pub const DEFINITION: Definition = Definition {
    name: "aheui",
    title: "Aheui",
    extensions: &["aheui"],
    legacy: Legacy::Cp949,
    repair: compose,
    resembles: |source| {
        2 * syllables(source.text()).count()
            > source
                .text()
                .chars()
                .filter(|c| c.is_alphanumeric() && !is_jamo(*c))
                .count()
    },
    load: |source, warnings, watch| Ok(Box::new(Aheui::load(source, warnings, watch)?)),
};

/// An extra stack, which holds only the value last pushed onto the port.
const PORT_MEMORY: ListId = ListId(28);

fn syllables(text: &str) -> impl Iterator<Item = Syllable> {
    text.chars().filter_map(Syllable::new)
}

fn has_syllable(text: &str, watch: &Watch) -> Result<bool, Interruption> {
    watch.any_piece(text, |piece| syllables(piece).next().is_some())
}

/// The text with its Hangul composed, if all of that is decomposed.
fn compose(text: &str, watch: &Watch) -> Result<Option<String>, Interruption> {
    if has_syllable(text, watch)? || first_decomposed(text).is_none() {
        return Ok(None);
    }
    text.nfc()
        .map(|c| watch.tick().map(|()| c))
        .collect::<Result<_, _>>()
        .map(Some)
}

const fn is_jamo(c: char) -> bool {
    matches!(c, 'ㄱ'..='ㅣ')
}

/// The first conjoining initial that a conjoining vowel follows.
fn first_decomposed(text: &str) -> Option<&str> {
    // Their UTF-8 starts so, and no syllable's does.
    let starts = memchr::memchr_iter(0xe1, text.as_bytes()).map(|at| &text[at..]);
    starts.into_iter().find(|rest| {
        let mut chars = rest.chars();
        matches!(
            (chars.next(), chars.next()),
            (Some('\u{1100}'..='\u{1112}'), Some('\u{1161}'..='\u{1175}'))
        )
    })
}

struct Aheui {
    grid: Grid,
}

impl Loaded for Aheui {
    fn heading(&self, label: Label) -> Option<(Position, (i64, i64))> {
        let State {
            cursor, momentum, ..
        } = self.state(label).0;
        Some((
            self.grid.position(cursor),
            (momentum.dx.signum().into(), momentum.dy.signum().into()),
        ))
    }

    fn lint(&self) -> Vec<Problem> {
        lint::run(self)
    }
}

/// How far the cursor has got with its cell.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The program begins.
    Start,
    /// The vowel has been applied, and the storage holds enough.
    Enough,
    /// The command has taken a branch, which has settled the momentum. A trace reports it now.
    Decided,
    /// The cell is done.
    Leaving,
}

#[derive(Clone, Copy)]
struct State {
    cursor: Cursor,
    momentum: Momentum,
    storage: ListId,
}

impl Aheui {
    fn load(
        source: &Arc<Source>,
        warnings: &mut Vec<Problem>,
        watch: &Watch,
    ) -> Result<Self, Problem> {
        if !has_syllable(source.text(), watch)? {
            let empty = Problem::new(
                Position(0),
                "no-command",
                "there is no Hangul syllable, and so no command",
            );
            return Err(empty.help("if the text looks garbled, save the original as UTF-8"));
        }
        warnings.extend(first_decomposed(source.text()).map(|rest| {
            let message = "the file mixes composed and decomposed Hangul; each piece of a decomposed syllable is a blank cell";
            Problem::new(source.position_of(rest), "mixed-normalisation", message).help("convert the file to NFC")
        }));
        Ok(Self {
            grid: Grid::new(source, watch)?,
        })
    }

    fn label(&self, state: State, phase: Phase) -> Label {
        let momentum = ((state.momentum.dx + 2) * 8 + state.momentum.dy + 2) as u64;
        Label(
            u64::from(self.grid.index(state.cursor)) << 13
                | momentum << 7
                | u64::from(state.storage.0) << 2
                | phase as u64,
        )
    }

    fn state(&self, Label(bits): Label) -> (State, Phase) {
        let momentum = Momentum {
            dx: (bits >> 10 & 7) as i8 - 2,
            dy: (bits >> 7 & 7) as i8 - 2,
        };
        let state = State {
            cursor: self.grid.cursor((bits >> 13) as u32),
            momentum,
            storage: ListId((bits >> 2 & 31) as u8),
        };
        (
            state,
            [Phase::Start, Phase::Enough, Phase::Decided, Phase::Leaving][(bits & 3) as usize],
        )
    }

    fn reversed(&self, state: State) -> Label {
        self.label(
            State {
                momentum: state.momentum.reversed(),
                ..state
            },
            Phase::Decided,
        )
    }

    /// Emits an initial whose needs are met, and returns the block's end if it makes one.
    fn initial(
        &self,
        out: &mut BlockBuilder,
        syllable: Syllable,
        state: &mut State,
    ) -> Option<BlockEnd> {
        let from = state.storage;
        let named = syllable.storage();
        let push = |out: &mut BlockBuilder, to: ListId| match to {
            PORT => out.emit([Dup, Push(PORT), Pop(PORT_MEMORY), Drop, Push(PORT_MEMORY)]),
            _ => out.emit([Push(to)]),
        };
        match syllable.action() {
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
                    _ => Const(syllable.strokes()),
                }]);
                push(out, from);
            }
            Action::Duplicate if from == PORT => {
                out.emit([Pop(PORT_MEMORY), Dup, Push(PORT_MEMORY), Push(PORT)]);
            }
            Action::Duplicate => out.emit([Pop(from), Dup, Unpop(from), Unpop(from)]),
            Action::Swap => out.emit([Pop(from), Pop(from), Swap, Unpop(from), Unpop(from)]),
            Action::Select => state.storage = named,
            Action::Move => {
                out.emit([Pop(from)]);
                push(out, named);
            }
            Action::Decide => {
                out.emit([Pop(from)]);
                return Some(BlockEnd::Branch(
                    self.label(*state, Phase::Decided),
                    self.reversed(*state),
                ));
            }
            Action::End => {
                out.emit([Pop(from)]);
                return Some(BlockEnd::Halt);
            }
            Action::Nothing => {}
        }
        None
    }

    fn report(out: &mut BlockBuilder, syllable: Syllable, state: State) {
        let storage = format!("storage {}", syllable::storage_name(state.storage));
        let parts = [
            ("momentum", Part::Text(state.momentum.describe())),
            (&*storage, Part::List(state.storage)),
        ];
        out.report(trace_line(&syllable.to_char().to_string(), parts));
    }

    /// Runs the cell under the cursor, from `phase` on.
    fn cell(
        &self,
        out: &mut BlockBuilder,
        state: &mut State,
        phase: Phase,
        trace: bool,
    ) -> Option<BlockEnd> {
        let (syllable, position) = self.grid.command(state.cursor)?;
        let action = syllable.action();
        let arriving = phase != Phase::Enough;
        out.command(position);
        if arriving {
            state.momentum = syllable.steer(state.momentum);
        }
        if arriving && action.needs() > 0 {
            let short = if action == Action::End {
                self.label(*state, Phase::Decided)
            } else {
                self.reversed(*state)
            };
            let enough = self.label(*state, Phase::Enough);
            out.emit([Op::Need(Need {
                list: state.storage,
                count: action.needs(),
                enough,
                short,
            })]);
        }
        let end = self.initial(out, syllable, state);
        if trace && action != Action::Decide {
            Self::report(out, syllable, *state);
        }
        end
    }
}

impl FrontEnd for Aheui {
    fn machine(&self) -> Machine {
        let kind = |id| {
            if ListId(id) == QUEUE {
                ListKind::Queue
            } else {
                ListKind::Stack
            }
        };
        Machine::Lists((0..=PORT_MEMORY.0).map(kind).collect())
    }

    fn entry(&self) -> Label {
        self.label(
            State {
                cursor: self.grid.start(),
                momentum: Momentum::DOWN,
                storage: ListId(0),
            },
            Phase::Start,
        )
    }

    fn may_branch_to(&self, Label(bits): Label) -> bool {
        bits & 3 != Phase::Leaving as u64
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        label: Label,
        trace: bool,
        _: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let (mut state, mut phase) = self.state(label);
        out.command(self.grid.position(state.cursor));
        match (phase, self.grid.command(state.cursor)) {
            (Phase::Start, _) => out.emit([Const(0), Push(PORT_MEMORY)]),
            (Phase::Decided, Some((syllable, _))) => {
                if trace {
                    Self::report(&mut out, syllable, state);
                }
                if syllable.action() == Action::End {
                    return Some(out.succeed());
                }
                phase = Phase::Leaving;
            }
            _ => {}
        }
        let tile = |cursor: Cursor| (cursor.x / BLOCK_COMMANDS, cursor.y / BLOCK_COMMANDS);
        loop {
            let before = state;
            let mut wrapped = false;
            if phase == Phase::Leaving {
                (state.cursor, wrapped) =
                    self.grid.advance_to_command(state.cursor, state.momentum);
            }
            if let Some(end) = self.cell(&mut out, &mut state, phase, trace) {
                return Some(out.end(end));
            }
            // Paths join where one turns or wraps. Cutting there, and at fixed lines, gives each
            // path the same labels and every cycle at least one.
            if state.momentum != before.momentum
                || wrapped
                || tile(state.cursor) != tile(before.cursor)
            {
                return Some(out.end(BlockEnd::Jump(self.label(state, Phase::Leaving))));
            }
            phase = Phase::Leaving;
        }
    }
}
