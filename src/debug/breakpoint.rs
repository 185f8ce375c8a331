//! Breakpoints as they are asked for, and what they mean in one program.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use esojit_ir::code::{ListId, Machine, Position};

use crate::lang::{Gauge, Scene};
use crate::program::Program;
use crate::source::{Diagnostic, hints};

/// A part of a program's state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place {
    /// One of [`State::registers`](crate::State::registers).
    Register(String),
    /// A cell of the tape, the ring or Hugo's memory.
    Cell(usize),
    /// One of Aheui's, by its final or by its number. Its value is what a pop would give.
    Storage(String),
}

/// How a value relates to a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

impl Comparison {
    pub(super) const fn allows(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }
}

/// Which arrivals at a breakpoint stop the run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum When {
    /// All.
    Always,
    /// This one, counted as the run goes forward from now on, and all after that.
    Count(u64),
    /// Those where the place holds a number that compares so with this.
    Holds(Place, Comparison, i64),
}

/// A reason to stop.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Breakpoint {
    /// A command is about to run.
    At {
        /// Its line, from 1.
        line: usize,
        /// A column of it, or else it is the next command on the line. With none, it is whichever command
        /// the line is entered by.
        column: Option<usize>,
        /// Which arrivals count.
        when: When,
    },
    /// A command has changed a cell or a register, or has pushed to or popped from a storage.
    Watch(Place),
}

/// A [`Place`] that exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Register(&'static str),
    Cell(usize),
    List(ListId),
}

fn no_such_place(message: String) -> Diagnostic {
    Diagnostic::whole("no-such-place", message)
}

impl Target {
    pub fn of(
        place: &Place,
        program: &Program,
        machine: &Machine,
        scene: &Scene,
    ) -> Result<Self, Diagnostic> {
        let language = program.language();
        match (place, machine) {
            (Place::Register(name), _) => {
                let names: Vec<_> = scene.registers.iter().map(|it| it.0).collect();
                let others: &[_] = match machine {
                    Machine::Bare => &[],
                    Machine::Lists(_) => &["storage X"],
                    _ => &["cell N"],
                };
                let known = names.iter().find(|it| *it == name);
                known.map(|it| Self::Register(it)).ok_or_else(|| {
                    no_such_place(format!(
                        "{language} has no {}; it has {}",
                        hints::quoted(name),
                        [&names[..], others].concat().join(", ")
                    ))
                })
            }
            (&Place::Cell(index), &Machine::Array { cells, .. }) if index >= cells as usize => {
                Err(no_such_place(format!("the last cell is {}", cells - 1)))
            }
            (Place::Cell(_), Machine::Bare | Machine::Lists(_)) => {
                Err(no_such_place(format!("{language} has no cells")))
            }
            (&Place::Cell(index), _) => Ok(Self::Cell(index)),
            (Place::Storage(name), Machine::Lists(lists)) => {
                let is_named = |id: &ListId| {
                    program
                        .loaded
                        .list_name(*id)
                        .is_some_and(|it| name.parse() == Ok(it) || name.parse() == Ok(id.0))
                };
                (0..lists.len() as u8).map(ListId).find(is_named).map(Self::List).ok_or_else(|| {
                    no_such_place(format!("there is no storage {}; give a final such as ㄱ, or a number from 0 to 27", hints::quoted(name)))
                })
            }
            (Place::Storage(_), _) => Err(no_such_place(format!("{language} has no storages"))),
        }
    }

    pub fn gauge(self, scene: &Scene) -> Gauge {
        match self {
            Self::Register(name) => scene
                .register(name)
                .expect("the names are always the same")
                .clone(),
            Self::Cell(index) => Gauge::CellAt(index),
            Self::List(list) => Gauge::Top(list),
        }
    }
}

/// The first and the last command that a breakpoint is at. If they differ, it is at the whole of a line.
pub fn span(
    program: &Program,
    line: usize,
    column: Option<usize>,
) -> Result<RangeInclusive<Position>, Diagnostic> {
    let (source, loaded) = (&program.source, &program.loaded);
    let nothing = |message: String| Diagnostic::whole("no-command", message);
    let text = line
        .checked_sub(1)
        .and_then(|index| source.text().lines().nth(index));
    let text = text.ok_or_else(|| nothing(format!("there is no line {line}")))?;
    let commands = loaded.commands_on(text, source);
    let (&first, &last) = commands
        .first()
        .zip(commands.last())
        .ok_or_else(|| nothing(format!("line {line} has no command")))?;
    let Some(column) = column else {
        return Ok(first..=if loaded.has_statements() { first } else { last });
    };
    let offset = column
        .checked_sub(1)
        .and_then(|index| text.char_indices().nth(index));
    let found = offset.and_then(|(offset, _)| {
        let asked = source.position_of(text).0 as usize + offset;
        commands
            .into_iter()
            .find(|&it| it.0 as usize + loaded.command(source.from(it)).len() > asked)
    });
    found.map(|it| it..=it).ok_or_else(|| {
        nothing(format!(
            "line {line} has no command from column {column} on"
        ))
    })
}
