//! Fragments: functions of one block, which check first and store last.
//!
//! A *basic* fragment is one block of the command level, lowered. A *fused* one goes on through
//! jumps and closed loops for as long as it can. A *specialised* one also bets on a profile. All are
//! made on demand.

mod assumptions;
mod fuse;
mod loops;
mod lower;
mod shapes;
mod specialise;
mod transaction;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::code::{self, FrontEnd, Label, Machine};
use crate::passes::Tally;
use crate::ssa::{self, Function};
pub use assumptions::{Assumptions, Caution, Stretch, Window};
pub use fuse::Fused;
pub(crate) use lower::lower;
use shapes::{Shape, Shapes};
pub use specialise::Profile;
pub use transaction::{Renaming, Transaction};

/// The fragments of one program.
pub struct Fragments<'a> {
    front_end: &'a dyn FrontEnd,
    /// Once this is true, every block that has not been lowered counts as one for the command level, so
    /// that work in hand ends quickly. It must then stay true.
    pub gives_up: &'a dyn Fn() -> bool,
    /// The program's machine.
    pub machine: Machine,
    /// What they take for granted. After a change, [`forget`](Self::forget) what depends on it.
    pub assumptions: Assumptions,
    /// The rewrites made so far.
    pub tally: Tally,
    basics: FxHashMap<Label, (Option<Rc<Function>>, Option<Shape>)>,
    shapes: Shapes,
    fused: FxHashMap<Label, Fused>,
    loops: loops::Loops,
    size: usize,
}

impl<'a> Fragments<'a> {
    /// None yet, of the program in `front_end`.
    pub fn new(front_end: &'a dyn FrontEnd) -> Self {
        Self {
            front_end,
            gives_up: &|| false,
            machine: front_end.machine(),
            assumptions: Assumptions::default(),
            tally: Tally::default(),
            basics: FxHashMap::default(),
            shapes: Shapes::default(),
            fused: FxHashMap::default(),
            loops: loops::Loops::default(),
            size: 0,
        }
    }

    /// The basic fragment at `label`, unless that block needs the command level.
    pub fn basic(&mut self, label: Label) -> Option<Rc<Function>> {
        let lowered = self.basics.entry(label).or_insert_with(|| {
            let block =
                (!(self.gives_up)()).then(|| self.front_end.block_unless(label, false, self.gives_up));
            let Some(block) = block.flatten() else { return (None, None) };
            debug_assert_eq!(code::verify(&block, &self.machine), Ok(()), "{block}");
            let (function, shape) = self.shapes.lower(label, block, &self.machine, &mut self.assumptions);
            self.size += 1 + function.as_ref().map_or(0, |function| function.insts.len());
            (function.map(verified).map(Rc::new), shape)
        });
        lowered.0.clone()
    }

    /// The first label from `label` on whose block does more than jump. Grids and label chains have
    /// many that only do that.
    fn past_empty(&mut self, label: Label) -> Label {
        /// Bounds the search, since empty blocks may form a cycle.
        const MAX_EMPTY: usize = 32;
        let next = |&label: &Label| {
            self.basic(label).filter(|basic| basic.size() == 0)?.entry().terminator.as_jump()
        };
        std::iter::successors(Some(label), next).take(MAX_EMPTY).last().unwrap_or(label)
    }

    /// Drops the fragments at `label`, so that they are made again.
    pub fn forget(&mut self, label: Label) {
        self.basics.remove(&label);
        self.loops.forget(label);
        self.forget_fused(label);
    }

    /// Drops the fused one, which may have taken in a block that has changed since.
    pub fn forget_fused(&mut self, label: Label) {
        self.fused.remove(&label);
    }

    /// Drops every fragment.
    pub fn forget_all(&mut self) {
        (self.basics, self.shapes, self.fused, self.loops, self.size) = Default::default();
    }

    /// About how many instructions have been kept.
    pub fn size(&self) -> usize {
        self.size
    }
}

/// `function`, which a debug build checks.
pub(crate) fn verified(function: Function) -> Function {
    debug_assert_eq!(ssa::verify(&function), Ok(()), "{function}");
    function
}
