//! Aheui. A label holds the cell, the momentum and the selected storage, so every storage is known
//! statically. Underflow makes nearly every such state reachable on paper, so only a run finds the
//! real ones.

mod cells;
mod effects;
mod grid;
mod linear;
mod lint;
mod skyline;
mod syllable;

use std::sync::Arc;

use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, FrontEnd, Label, ListId, Machine, Need, Op, Part, Position,
};
use unicode_normalization::UnicodeNormalization;

use super::definition::{
    BLOCK_COMMANDS, Definition, Form, Likeness, Loaded, Storage, characters, trace_line,
};
use super::scene::{Gauge, Scene};
use crate::source::{Diagnostic, Legacy, Problem, Source};
use crate::watch::{Interruption, Watch};
use grid::{Cursor, Grid};
pub use linear::{ASSEMBLY, BYTECODE};
use syllable::{Action, Momentum, PORT, Syllable};

pub const DEFINITION: Definition = Definition {
    name: "aheui",
    title: "Aheui",
    extensions: &["aheui"],
    storage: Storage::Text(Legacy::Cp949),
    repair: compose,
    likeness,
    load: |source, warnings, watch| Ok(Box::new(Aheui::load(source, warnings, watch)?)),
};

fn likeness(source: &Source) -> Likeness {
    let text = source.text();
    let letters = text
        .chars()
        .filter(|&c| c.is_alphanumeric() && !is_jamo(c))
        .count();
    let commands = syllables(text).count();
    let is_at_start = Syllable::starting(source.script().as_bytes()).is_some();
    let may_be = is_at_start || (10 * commands > letters && first_column_has_command(text));
    Likeness::Fair
        .only_if(2 * commands > letters)
        .max(Likeness::Faint.only_if(may_be))
}

fn first_column_has_command(text: &str) -> bool {
    text.lines()
        .any(|row| Syllable::starting(row.as_bytes()).is_some())
}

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
    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        characters(line, source, |c| Syllable::new(c).is_some())
    }

    fn scene(&self, _: Label, note: u32) -> Scene {
        let (momentum, storage) = State::of_note(note);
        let mut scene = effects::scene(storage);
        scene
            .registers
            .insert(0, ("momentum", Gauge::Text(momentum.describe())));
        scene.direction = Some((momentum.dx.into(), momentum.dy.into()));
        scene
    }

    fn list_name(&self, list: ListId) -> Option<char> {
        effects::list_name(list)
    }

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

    fn convert(&self, form: Form, source: &Source) -> Result<Vec<u8>, Diagnostic> {
        linear::convert(&self.grid, form, self, source)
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

impl State {
    /// All but the cursor, in eleven bits. They are 0 at the start.
    const fn note(self) -> u32 {
        (((self.momentum.dx & 7) << 3 | (self.momentum.dy - 1) & 7) as u32) << 5
            | self.storage.0 as u32
    }

    const fn of_note(bits: u32) -> (Momentum, ListId) {
        let momentum = Momentum {
            dx: (bits >> 3) as i8 >> 5,
            dy: (bits as i8 >> 5) + 1,
        };
        (momentum, ListId((bits & 31) as u8))
    }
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
        if !first_column_has_command(source.text()) {
            let first = source
                .text()
                .find(|c| Syllable::new(c).is_some())
                .unwrap_or(0);
            let message = "the first column has no command, so the cursor goes down it for ever and never gets here";
            let problem = Problem::new(Position(first as u32), "indented", message);
            warnings.push(problem.help(if linear::resembles_assembly(source) {
                "this seems to be assembly: name it .aheuis"
            } else {
                "the grid seems to be indented: move it to the left edge"
            }));
        }
        Ok(Self {
            grid: Grid::new(source, watch)?,
        })
    }

    fn label(&self, state: State, phase: Phase) -> Label {
        Label(
            u64::from(self.grid.index(state.cursor)) << 13
                | u64::from(state.note()) << 2
                | phase as u64,
        )
    }

    fn state(&self, Label(bits): Label) -> (State, Phase) {
        let (momentum, storage) = State::of_note(bits as u32 >> 2);
        let state = State {
            cursor: self.grid.cursor((bits >> 13) as u32),
            momentum,
            storage,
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
        let action = syllable.action();
        effects::act(out, action, syllable.storage(), &mut state.storage);
        match action {
            Action::Decide => Some(BlockEnd::Branch(
                self.label(*state, Phase::Decided),
                self.reversed(*state),
            )),
            Action::End => {
                out.begin(0, state.note());
                Some(BlockEnd::Halt)
            }
            _ => None,
        }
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
            out.begin(1, state.note());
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
        effects::machine()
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
            (Phase::Start, _) => effects::start(&mut out),
            (Phase::Decided, Some((syllable, _))) => {
                if trace {
                    Self::report(&mut out, syllable, state);
                }
                if syllable.action() == Action::End {
                    out.begin(0, state.note());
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
