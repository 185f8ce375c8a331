//! The ways out of native code.

use esojit_ir::code::Label;
use esojit_ir::ssa::{Function, Inst, Reason, Target};
use rustc_hash::FxHashMap;

/// Why native code returned. The arena is always a correct state for what comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Exit {
    /// An edge left the region for this label.
    Edge(Label),
    /// The computed jump of this label's block left it.
    Computed(Label),
    /// A guard failed; the block at this label has not run.
    Guard(Label, Reason),
    /// The fuel ran out just before this label.
    Poll(Label),
}

impl Exit {
    /// The label that it names.
    pub const fn label(self) -> Label {
        let (Self::Edge(label) | Self::Computed(label) | Self::Guard(label, _) | Self::Poll(label)) =
            self;
        label
    }

    /// The name of its kind, for statistics.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Edge(_) => "edge",
            Self::Computed(_) => "computed",
            Self::Guard(_, reason) => reason.name(),
            Self::Poll(_) => "poll",
        }
    }

    /// Every such name, but for those that only a debugger sees.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let any = Label(0);
        let guards = Reason::ALL
            .iter()
            .filter(|it| !matches!(it, Reason::Steps | Reason::Trap))
            .map(move |&reason| Self::Guard(any, reason));
        [Self::Edge(any), Self::Computed(any), Self::Poll(any)]
            .into_iter()
            .chain(guards)
            .map(Self::name)
    }

    /// The exit that `inst` may take in the block at `label`.
    pub(crate) fn of_inst(inst: Inst, label: Label) -> Option<Self> {
        match inst {
            Inst::Poll(_) => Some(Self::Poll(label)),
            _ => inst.reason().map(|reason| Self::Guard(label, reason)),
        }
    }

    /// The exit of an edge to `target`, if that is outside.
    pub(crate) const fn of_target(target: Target) -> Option<Self> {
        match target {
            Target::Block(_) => None,
            Target::Label(label) => Some(Self::Edge(label)),
            Target::Computed(site) => Some(Self::Computed(site)),
        }
    }
}

/// A region's exits, numbered alike for both tiers.
#[derive(Debug, Default)]
pub struct Exits {
    list: Vec<Exit>,
    indices: FxHashMap<Exit, usize>,
}

impl Exits {
    /// The exits of `region`.
    pub fn of(region: &Function) -> Self {
        let mut exits = Self::default();
        for id in region.block_ids() {
            let inner = region
                .body(id)
                .filter_map(|(_, inst)| Exit::of_inst(inst, region[id].label));
            let edges = region[id]
                .terminator
                .edges
                .iter()
                .filter_map(|edge| Exit::of_target(edge.target));
            for exit in inner.chain(edges) {
                exits.indices.entry(exit).or_insert_with(|| {
                    exits.list.push(exit);
                    exits.list.len() - 1
                });
            }
        }
        exits
    }

    /// All of them, by index.
    pub fn list(&self) -> &[Exit] {
        &self.list
    }

    pub(crate) fn index(&self, exit: Exit) -> usize {
        self.indices[&exit]
    }
}
