//! Fragments: functions of one block, which check first and store last.
//!
//! A *lowered* fragment is one block, as SSA. They are made on demand, and joined into the longer
//! ones that the [`optimiser`](crate::optimiser) hands out.

mod assumptions;
mod fuse;
mod loops;
mod lower;
mod seating;
mod shapes;
mod specialise;
mod thread_branches;
mod tolls;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::{self, FrontEnd, Label, Machine};
use crate::passes::Tally;
use crate::ssa::Function;
pub use assumptions::{Assumptions, Caution, Counting, Experience, Stretch, Window};
pub use fuse::MAX_FUSED_BLOCKS;
pub(crate) use fuse::{Line, MAX_VALUES};
pub(crate) use lower::lower;
pub use seating::Seating;
use shapes::{Lowered, Shape, Shapes};
pub use specialise::Observations;

/// The fragments of one program.
pub(crate) struct Fragments<'a> {
    front_end: &'a dyn FrontEnd,
    gives_up: &'a dyn Fn() -> bool,
    /// The program's machine.
    pub machine: Machine,
    /// What they take for granted. After a change, [`forget`](Self::forget) what depends on it.
    pub assumptions: Assumptions,
    /// The rewrites made so far.
    pub tally: Tally,
    lowered: FxHashMap<Label, Lowered>,
    shapes: Shapes,
    tolls: tolls::Tolls,
    loops: loops::Loops,
    size: usize,
}

impl<'a> Fragments<'a> {
    /// None yet, of the program in `front_end`.
    pub fn new(front_end: &'a dyn FrontEnd, gives_up: &'a dyn Fn() -> bool) -> Self {
        Self {
            front_end,
            gives_up,
            machine: front_end.machine(),
            assumptions: Assumptions::default(),
            tally: Tally::default(),
            lowered: FxHashMap::default(),
            shapes: Shapes::default(),
            tolls: tolls::Tolls::default(),
            loops: loops::Loops::default(),
            size: 0,
        }
    }

    /// The lowered fragment at `label`, unless only the careful evaluator can run that block.
    pub fn lowered(&mut self, label: Label) -> Option<Rc<Function>> {
        let (function, copied) = self.unlabelled(label).labelled(label);
        self.size += copied;
        function
    }

    fn unlabelled(&mut self, label: Label) -> &mut Lowered {
        self.lowered.entry(label).or_insert_with(|| {
            let block = (!(self.gives_up)())
                .then(|| self.front_end.block_unless(label, false, self.gives_up));
            let Some(mut block) = block.flatten() else {
                return Lowered::default();
            };
            if self.assumptions.counting != Counting::Off
                && matches!(self.machine, Machine::Lists(_))
            {
                self.tolls.collect(&mut block, self.front_end);
            }
            debug_assert_eq!(code::verify(&block, &self.machine), Ok(()), "{block}");
            let (lowered, size) =
                self.shapes
                    .lower(label, block, &self.machine, &mut self.assumptions);
            self.size += 1 + size;
            lowered
        })
    }

    /// The first label from `label` on whose block does more than jump. Grids and label chains have
    /// many that only do that.
    pub fn past_empty(&mut self, label: Label) -> Label {
        /// Bounds the search, since empty blocks may form a cycle.
        const MAX_EMPTY: usize = 32;
        let next = |&label: &Label| {
            let lowered = self.unlabelled(label);
            lowered
                .as_jump()
                .filter(|_| lowered.function.as_ref().is_some_and(|it| it.size() == 0))
        };
        std::iter::successors(Some(label), next)
            .take(MAX_EMPTY)
            .last()
            .unwrap_or(label)
    }

    /// Drops the fragments at `label`, so that they are made again.
    pub fn forget(&mut self, label: Label) {
        self.lowered.remove(&label);
        self.loops.forget(label);
    }

    /// Drops every fragment.
    pub fn forget_all(&mut self) {
        self.lowered = FxHashMap::default();
        self.shapes = Shapes::default();
        self.tolls = tolls::Tolls::default();
        self.loops = loops::Loops::default();
        self.size = 0;
    }

    /// Drops the closed loops.
    pub fn forget_loops(&mut self) {
        self.loops = loops::Loops::default();
    }

    /// About how many instructions have been kept.
    pub fn size(&self) -> usize {
        self.size
    }
}
