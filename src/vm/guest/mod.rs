//! Compiles through an interpreter that is written in the guest language.
//!
//! [`Unfolding`] stands between the front end and the tiers. Once a [`survey`] has found a program
//! counter, every label is a [version](versions) of a statement for one value of it, and its block is
//! the [`residual`] of the interpreter there. The guest's loops are then ordinary loops, and no tier
//! knows any better.
//!
//! # Invariants
//!
//! While the interpreter is unfolded:
//!
//! - no computed address reaches one of the plan's variables, since the window holds none of them;
//! - no store reaches a frozen cell: either the window holds none, or stores test the marks, which
//!   are made before any code that relies on them runs;
//! - the careful evaluator runs a block only if a rehearsal shows that it keeps to both.
//!
//! Where that cannot be, the variables are stored and the run goes on with the plain statements.

mod memory;
mod pausing;
mod residual;
mod sandbox;
mod schedule;
mod survey;
mod versions;

use std::cell::{Cell, RefCell};
use std::ops::Range;

use esojit_ir::code::{Block, BlockBuilder, FrontEnd, Label, Machine, Position};
use esojit_ir::layout::MARK_COUNT;
use rustc_hash::FxHashSet;

use crate::runtime::Arena;
use memory::Memory;
pub use pausing::Resumption;
use residual::Specialiser;
use sandbox::{Sandbox, Statements};
pub use schedule::{Reading, Schedule};
pub use versions::statement_of;
use versions::{BEYOND, Kind, Known, Versions};

/// An interpreter that is being specialised.
struct Unfolded<'a> {
    statements: Statements<'a>,
    versions: Versions,
    memory: Memory,
    variables: Vec<u32>,
    /// Those that go with the counter.
    steady: u32,
    /// The arena's array.
    cells: *const [i64],
    pause: pausing::Pause,
}

impl Unfolded<'_> {
    /// Leaves the arena as the plain statements would have it at `label`, and returns its statement.
    fn settle(&self, label: Label, arena: &mut Arena) -> Label {
        self.set_marks(0, arena);
        if !self.versions.has(label) {
            return label;
        }
        let (statement, known) = self.versions.state(label);
        known.iter().for_each(|(variable, value)| {
            arena.cells()[self.variables[usize::from(variable)] as usize] = value;
        });
        Label(statement.into())
    }

    fn set_marks(&self, mark: u8, arena: &mut Arena) {
        let marks = arena.marks();
        self.memory
            .frozen
            .iter()
            .for_each(|&cell| marks[cell as usize] = mark);
    }
}

/// What earlier unfoldings have shown.
#[derive(Default)]
struct Lessons {
    volatile: FxHashSet<u32>,
    /// Variables that computed addresses come near.
    exposed: FxHashSet<u32>,
    /// How many versions there have been.
    versions: u32,
}

pub struct Unfolding<'a> {
    front_end: &'a dyn FrontEnd,
    gives_up: &'a dyn Fn() -> bool,
    unfolded: RefCell<Option<Unfolded<'a>>>,
    lessons: RefCell<Lessons>,
    /// The steps that have been gone through since that was last asked.
    work: Cell<usize>,
}

impl<'a> Unfolding<'a> {
    pub fn new(front_end: &'a dyn FrontEnd, gives_up: &'a dyn Fn() -> bool) -> Self {
        Self {
            front_end,
            gives_up,
            unfolded: RefCell::new(None),
            lessons: RefCell::default(),
            work: Cell::new(0),
        }
    }

    /// What it was made of.
    pub const fn program(&self) -> (&'a dyn FrontEnd, &'a dyn Fn() -> bool) {
        (self.front_end, self.gives_up)
    }

    /// How many versions there are, if it is unfolded.
    pub fn versions(&self) -> Option<usize> {
        self.unfolded
            .borrow()
            .as_ref()
            .map(|it| it.versions.count())
    }

    /// The statement that `label` stands for.
    pub fn statement(&self, label: Label) -> Label {
        let unfolded = self.unfolded.borrow();
        let present = unfolded.as_ref().filter(|it| it.versions.has(label));
        present.map_or(statement_of(label), |it| {
            Label(it.versions.state(label).0.into())
        })
    }

    pub fn position(&self, label: Label) -> Position {
        self.front_end
            .block(self.statement(label), false)
            .position()
    }

    /// Unfolds the program if it is an interpreter, and returns the version of `label`, where it is.
    /// Cells are variables if they are `named`, and not in the `window`.
    ///
    /// # Safety
    ///
    /// Until it is [folded](Self::fold) or dropped, no block may be made unless `arena` is alive,
    /// has only been used as an array, and is not borrowed mutably.
    pub unsafe fn unfold(
        &self,
        label: Label,
        arena: &mut Arena,
        named: &[u32],
        window: &Range<u32>,
    ) -> Option<Label> {
        let mut lessons = self.lessons.borrow_mut();
        let mut statements = Statements::new(self.front_end, self.gives_up);
        let is_variable = |cell| {
            named.binary_search(&cell).is_ok()
                && !window.contains(&cell)
                && !lessons.exposed.contains(&cell)
        };
        let plan = survey::run(&mut statements, arena.cells(), label, &is_variable)?;
        let fits = |label: &Label| label.0 < BEYOND.into();
        if !(fits(&label)
            && self.front_end.goto_targets().last().is_none_or(fits)
            && arena.cell_count() <= MARK_COUNT as usize)
        {
            return None;
        }
        let known = Known::of(plan.steady, |it| {
            arena.cells()[plan.variables[usize::from(it)] as usize]
        });
        let mut versions = Versions::starting_at(lessons.versions);
        let version = versions.label(Kind::Settled(label.0 as u32), known);
        let mut memory = Memory {
            volatile: std::mem::take(&mut lessons.volatile),
            ..Memory::default()
        };
        memory.volatile.extend(plan.written);
        *self.unfolded.borrow_mut() = Some(Unfolded {
            statements,
            versions,
            memory,
            variables: plan.variables,
            steady: plan.steady,
            cells: arena.array(),
            pause: pausing::Pause::default(),
        });
        Some(version)
    }

    /// Goes back to the plain statements from the version `label`, and returns its statement. That may
    /// be a statement already. All code must be dropped.
    pub fn fold(&self, label: Label, arena: &mut Arena) -> Label {
        let Some(unfolded) = self.unfolded.take() else {
            return label;
        };
        let statement = unfolded.settle(label, arena);
        let Unfolded {
            versions, memory, ..
        } = unfolded;
        let mut lessons = self.lessons.borrow_mut();
        lessons.versions += versions.count() as u32;
        lessons.volatile.extend(memory.volatile);
        statement
    }

    /// Marks the cells that new blocks rely on. Returns how many steps making them has taken, and
    /// whether one of those cells is in `window`.
    #[inline]
    pub fn mark(&self, arena: &mut Arena, window: &Range<u32>) -> (usize, bool) {
        let (work, mut is_within) = (self.work.take(), false);
        if work > 0
            && let Some(unfolded) = &mut *self.unfolded.borrow_mut()
        {
            for cell in unfolded.memory.unmarked.drain(..) {
                arena.marks()[cell as usize] = 1;
                is_within |= window.contains(&cell);
            }
        }
        (work, is_within)
    }

    /// Whether code relies on a cell in `window`.
    pub fn has_frozen(&self, window: &Range<u32>) -> bool {
        let unfolded = self.unfolded.borrow();
        let mut frozen = unfolded.iter().flat_map(|it| &it.memory.frozen);
        frozen.any(|cell| window.contains(cell))
    }

    /// Whether the careful evaluator may run `block`, which is at `label`.
    pub fn allows(&self, label: Label, block: &Block, cells: &[i64]) -> bool {
        let Some(Unfolded {
            versions,
            memory,
            variables,
            ..
        }) = &*self.unfolded.borrow()
        else {
            return true;
        };
        let is_allowed = |cell, is_store| {
            let mut lessons = self.lessons.borrow_mut();
            if variables.contains(&cell) {
                lessons.exposed.insert(cell);
            } else if is_store && memory.frozen.contains(&cell) {
                lessons.volatile.insert(cell);
            } else {
                return true;
            }
            false
        };
        !versions.is_lost(label) && Sandbox::new(cells).rehearse(block, is_allowed)
    }

    /// Whether the variables are still apart from `window`.
    pub fn allows_window(&self, window: &Range<u32>) -> bool {
        let unfolded = self.unfolded.borrow();
        let exposed: Vec<_> = unfolded
            .iter()
            .flat_map(|it| &it.variables)
            .filter(|cell| window.contains(cell))
            .collect();
        self.lessons
            .borrow_mut()
            .exposed
            .extend(exposed.iter().copied());
        exposed.is_empty()
    }

    /// The cells that are best kept out of the window: the guest's code, and those that it names.
    pub fn named_by_guest(&self, cells: &[i64]) -> Vec<u32> {
        let Some(Unfolded { memory, .. }) = &*self.unfolded.borrow() else {
            return Vec::new();
        };
        let known = memory.frozen.iter().chain(&memory.named).copied();
        known.chain(memory.ends_of_code(cells)).collect()
    }
}

impl FrontEnd for Unfolding<'_> {
    fn machine(&self) -> Machine {
        self.front_end.machine()
    }

    fn entry(&self) -> Label {
        self.front_end.entry()
    }

    fn build(
        &self,
        out: BlockBuilder,
        label: Label,
        trace: bool,
        gives_up: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let Some(Unfolded {
            statements,
            versions,
            memory,
            variables,
            cells,
            ..
        }) = &mut *self.unfolded.borrow_mut()
        else {
            return self.front_end.build(out, label, trace, gives_up);
        };
        // SAFETY: the caller of `unfold` vouches for the arena.
        let cells = unsafe { &**cells };
        let mut work = self.work.get() + 1;
        let block = Specialiser {
            statements,
            versions,
            memory,
            variables,
            cells,
            work: &mut work,
        }
        .block(label, out);
        self.work.set(work);
        block
    }
}
