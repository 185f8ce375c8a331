//! Bytecode for the fragments that have run, linked to one another, with the counts that tiering
//! uses.

mod compile;
mod interpret;
mod listing;
mod op;

use esojit_ir::check::Proved;
use esojit_ir::code::Label;
use esojit_ir::fragment::Observations;
use esojit_ir::layout::REGISTER_COUNT;
use rustc_hash::FxHashMap;

use interpret::Threaded;
pub use interpret::Yield;
use op::{ByteOp, Pc};

/// The most targets that are remembered for a computed jump.
const MAX_TARGETS: usize = 256;

/// The number of a label that has been reached, or that code leads to. They are dense, and in that
/// order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LabelId(u32);

impl LabelId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// A fragment that cannot become bytecode.
#[derive(Debug)]
pub struct TooLarge;

/// How a label is entered.
struct LabelCode {
    label: Label,
    /// Its first instruction, which is [`ByteOp::Leave`] unless the interpreter is to run it.
    start: Pc,
    /// Where its code is, if it has any.
    code: Option<Pc>,
    /// The places that name `start`.
    referrers: Vec<Referrer>,
}

#[derive(Clone, Copy)]
enum Referrer {
    /// An instruction, and which of its two targets.
    Op(Pc, u8),
    /// A table, and which of its entries.
    Table(u32, u32),
}

/// The cases of a switch, sorted, and where each goes. The default comes last.
struct Table {
    cases: Vec<i64>,
    targets: Vec<Pc>,
}

/// The code of all labels.
#[derive(Default)]
pub struct Bytecode {
    ops: Vec<Threaded>,
    tables: Vec<Table>,
    labels: Vec<LabelCode>,
    ids: FxHashMap<Label, LabelId>,
    /// The label that the code from each of these places belongs to, in order.
    owners: Vec<(Pc, LabelId)>,
    taken: Vec<[u64; 2]>,
    branches: FxHashMap<[Label; 2], u32>,
    targets: FxHashMap<Label, Vec<Label>>,
    /// How many computed jumps have gone to a target that there was no room to remember.
    pub stray_jumps: u64,
}

impl Bytecode {
    /// The number of `label`, which is new and without code if it had none.
    pub fn id(&mut self, label: Label) -> LabelId {
        *self.ids.entry(label).or_insert_with(|| {
            let id = LabelId(self.labels.len() as u32);
            let start = self.ops.len() as Pc;
            self.labels.push(LabelCode {
                label,
                start,
                code: None,
                referrers: Vec::new(),
            });
            self.owners.push((start, id));
            self.ops.push(ByteOp::Leave(id).into());
            id
        })
    }

    /// The number of `label`, if it has one.
    pub fn find(&self, label: Label) -> Option<LabelId> {
        self.ids.get(&label).copied()
    }

    /// The label with this number.
    pub fn label(&self, id: LabelId) -> Label {
        self.labels[id.index()].label
    }

    /// How many instructions there are.
    pub const fn size(&self) -> usize {
        self.ops.len()
    }

    /// Gives `id` the code of `fragment`, in place of any that it had. With `visits`, the code
    /// yields when it has been entered that many times and is entered again.
    ///
    /// # Errors
    ///
    /// If the fragment has more values than there are registers. Nothing is then changed.
    pub fn install(
        &mut self,
        id: LabelId,
        fragment: &Proved,
        visits: Option<u32>,
    ) -> Result<(), TooLarge> {
        if fragment.insts.len() > REGISTER_COUNT as usize {
            return Err(TooLarge);
        }
        let edges = &fragment.entry().terminator.edges;
        let successors: Vec<_> = edges
            .iter()
            .map(|edge| edge.label().map(|label| self.id(label)))
            .collect();
        let start = self.ops.len() as Pc;
        self.owners.push((start, id));
        self.ops
            .extend(visits.map(|visits| ByteOp::Count(id, visits).into()));
        compile::fragment(self, fragment, &successors);
        self.labels[id.index()].code = Some(start);
        self.redirect(id, start);
        Ok(())
    }

    /// Makes every way into `id` leave the interpreter.
    pub fn hand_over(&mut self, id: LabelId) {
        let stub = self.ops.len() as Pc;
        self.owners.push((stub, id));
        self.ops.push(ByteOp::Leave(id).into());
        self.redirect(id, stub);
    }

    /// How many more visits would make `id` hot, if it counts them.
    pub fn visits_left(&self, id: LabelId) -> Option<u32> {
        match self.ops[self.labels[id.index()].code? as usize].op {
            ByteOp::Count(_, left) => Some(left),
            _ => None,
        }
    }

    /// Starts the count of `id`'s visits again.
    pub fn count_again(&mut self, id: LabelId, visits: u32) {
        if let Some(ByteOp::Count(_, left)) = self.labels[id.index()]
            .code
            .map(|code| &mut self.ops[code as usize].op)
        {
            *left = visits;
        }
    }

    fn redirect(&mut self, id: LabelId, start: Pc) {
        let code = &mut self.labels[id.index()];
        code.start = start;
        for &referrer in &code.referrers {
            *match referrer {
                Referrer::Table(table, entry) => {
                    &mut self.tables[table as usize].targets[entry as usize]
                }
                Referrer::Op(pc, way) => match &mut self.ops[pc as usize].op {
                    ByteOp::Jump(to) => to,
                    ByteOp::BranchEqual(.., fork)
                    | ByteOp::BranchEqual4(.., fork)
                    | ByteOp::BranchLess(.., fork) => &mut fork.to[usize::from(way)],
                    op => unreachable!("{op:?} leads nowhere"),
                },
            } = start;
        }
    }

    /// Where `id` starts, which `referrer` will be told of whenever that changes.
    fn link(&mut self, id: LabelId, referrer: Referrer) -> Pc {
        self.labels[id.index()].referrers.push(referrer);
        self.labels[id.index()].start
    }

    fn owner(&self, pc: Pc) -> LabelId {
        self.owners[self.owners.partition_point(|owner| owner.0 <= pc) - 1].1
    }

    fn counters(&mut self, labels: [Label; 2]) -> u32 {
        *self.branches.entry(labels).or_insert_with(|| {
            self.taken.push([0; 2]);
            self.taken.len() as u32 - 1
        })
    }

    /// Counts a branch that was taken outside the interpreter.
    pub fn count_branch(&mut self, labels: [Label; 2], side: usize) {
        let counters = self.counters(labels);
        self.taken[counters as usize][side] += 1;
    }

    /// Records where the computed jump of the block at `site` went.
    pub fn note_target(&mut self, site: Label, target: Label) {
        let targets = self.targets.entry(site).or_default();
        match targets.contains(&target) {
            true => {}
            false if targets.len() < MAX_TARGETS => targets.push(target),
            false => self.stray_jumps += 1,
        }
    }
}

impl Observations for Bytecode {
    fn taken(&self, labels: [Label; 2]) -> [u64; 2] {
        self.branches
            .get(&labels)
            .map_or([0; 2], |&counters| self.taken[counters as usize])
    }

    fn targets(&self, site: Label) -> &[Label] {
        self.targets.get(&site).map_or(&[], Vec::as_slice)
    }
}
