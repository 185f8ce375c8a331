//! What fragments take for granted, and how a run corrects it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::code::{Label, ListSet, Machine};
use crate::integer::Habits;
use crate::layout;
use crate::passes::assume_narrow::WIDTHS;
use crate::ssa::Reason;

/// After this many changes the window opens fully, since each change discards all compiled code.
const MAX_WINDOW_CHANGES: u32 = 6;

/// The array cells that computed addresses may reach.
///
/// A computed address is checked against the window instead of the whole array, at no extra cost.
/// So a constant address outside it meets no computed one, and its cell is as good as a variable.
#[derive(Clone, Debug, Default)]
pub struct Window {
    /// The cells, at first none.
    pub cells: std::ops::Range<u32>,
    changes: u32,
}

impl Window {
    /// Whether it has changed so often that it should now grow in large steps.
    pub const fn is_restless(&self) -> bool {
        self.changes >= MAX_WINDOW_CHANGES / 2
    }

    /// Takes in `address`, and all around it up to the nearest of the sorted `named` ones.
    pub fn widen(&mut self, address: u32, named: &[u32], size: u32) {
        let start = named[..named.partition_point(|&it| it < address)]
            .last()
            .map_or(0, |below| below + 1);
        let end = named
            .get(named.partition_point(|&it| it <= address))
            .copied()
            .unwrap_or(size);
        self.cells = match self.changes {
            0 => start..end,
            1..MAX_WINDOW_CHANGES => self.cells.start.min(start)..self.cells.end.max(end),
            _ => 0..size,
        };
        self.changes += 1;
    }
}

/// How far the fragment at one label has backed off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Caution {
    /// How often its inputs were wider than assumed.
    too_wide: u8,
    /// It takes in no loop that may not be entered, and expects no tape to keep its length.
    pub is_wary: bool,
    /// It takes in nothing after its first block, or after the closed loop that it starts with.
    pub is_short: bool,
    /// It is a single block, with no guard that the block does not need.
    pub plain: bool,
}

impl Caution {
    /// The widths that it may still assume.
    pub fn widths(self) -> &'static [u32] {
        match self.too_wide {
            0 => &WIDTHS,
            1 => &WIDTHS[..1],
            _ => &[],
        }
    }

    /// The next step back after guards keep failing for `reason`. A closed loop is given up last, since what
    /// fails may only come after it.
    #[must_use]
    pub fn after(self, reason: Reason, is_closed: bool) -> Self {
        match reason {
            Reason::Width => Self {
                too_wide: (self.too_wide + 1).min(2),
                // The guard on a closed loop's counter may have been merged into this one.
                is_wary: self.is_wary || self.too_wide > 0,
                ..self
            },
            Reason::Seat | Reason::Wrap => self,
            Reason::Depth | Reason::Bounds | Reason::Frozen | Reason::Trap if !self.is_wary => {
                Self {
                    is_wary: true,
                    ..self
                }
            }
            // No closed form reads or writes.
            _ if matches!(reason, Reason::Input | Reason::Output)
                || (is_closed && !self.is_short) =>
            {
                Self {
                    is_short: true,
                    ..self
                }
            }
            _ => Self {
                plain: true,
                ..self
            },
        }
    }
}

/// A block, or its start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Stretch {
    /// The block.
    pub label: Label,
    /// The `enough` label of the length test where it stops short, if it does.
    pub until: Option<Label>,
}

/// What the careful evaluator has seen of one step that gives an unbounded integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Experience {
    /// Its place in its block.
    pub step: u32,
    /// What has always held.
    pub habits: Habits,
    /// The exponent, if it has always divided by the same power of two.
    pub power: Option<u8>,
}

impl Experience {
    /// What holds of both.
    #[must_use]
    pub fn common(self, other: Self) -> Self {
        Self {
            habits: self.habits.common(other.habits),
            power: self.power.filter(|_| self.power == other.power),
            ..self
        }
    }
}

/// Whether blocks [count their commands](crate::passes::count_steps), and how near to a given one fast
/// code can then get.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Counting {
    /// They do not.
    #[default]
    Off,
    /// It stops before a loop that it would do at once, if that has too many.
    Coarse,
    /// It stops within such a loop, and so does fewer at once.
    Fine,
}

/// Everything that lowering and fusing depend on besides the program.
#[derive(Debug, Default)]
pub struct Assumptions {
    /// See [`Window`].
    pub window: Window,
    /// A cell outside the window may be out of date, or taken for constant. So nothing but a constant
    /// step may name it.
    pub is_unfolded: bool,
    /// Cells within the window are [marked](layout::MARKS) too, so a computed store must look.
    pub has_marks: bool,
    /// The length tests that have failed, by their `enough` label. These are branches; others are
    /// guards.
    pub failed_needs: FxHashSet<Label>,
    /// The labels that have backed off.
    pub cautions: FxHashMap<Label, Caution>,
    /// For the blocks that have met integers past a word, in order of step. All other steps give
    /// words.
    pub experience: FxHashMap<Label, Vec<Experience>>,
    /// The lists that have [high words](layout::highs).
    pub mixed: ListSet,
    /// The stacks that share a buffer.
    pub pairs: layout::Pairs,
    /// A value that seemed to [wrap](crate::build::fold_wraps) has often been outside its ring.
    pub has_left_a_ring: bool,
    /// Readings are often past their [inline limit](crate::code::Reading::inline_limit), so all call the routine.
    pub has_odd_input: bool,
    /// See [`Counting`].
    pub counting: Counting,
    /// In a profiled run, the arena word that counts the runs of each stretch.
    pub counters: Option<FxHashMap<Stretch, u32>>,
}

impl Assumptions {
    /// Those that take nothing for granted in the block at `label`.
    pub(crate) fn none(label: Label, machine: &Machine) -> Self {
        let mut none = Self::default();
        none.cautions.insert(
            label,
            Caution {
                plain: true,
                ..Caution::default()
            },
        );
        if let Machine::Array { cells, .. } = machine {
            none.window.cells = 0..*cells;
        }
        none
    }

    /// How far `label` has backed off.
    pub fn caution(&self, label: Label) -> Caution {
        self.cautions.get(&label).copied().unwrap_or_default()
    }

    /// The counter for `stretch`, unless they have run out.
    pub(super) fn counter(&mut self, stretch: Stretch) -> Option<u32> {
        let counters = self.counters.as_mut()?;
        let next = counters.len() as u32;
        (next < layout::COUNTER_COUNT)
            .then(|| *counters.entry(stretch).or_insert(layout::COUNTERS + next))
    }
}
