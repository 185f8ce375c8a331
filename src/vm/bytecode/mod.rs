//! Bytecode for the fragments that have run, linked to one another, with the counts that tiering uses.

mod compile;
mod interpret;
mod op;

use esojit_ir::check::Proved;
use esojit_ir::code::Label;
use esojit_ir::fragment::Profile;
use esojit_ir::layout::REGISTER_COUNT;
use rustc_hash::FxHashMap;

use interpret::Instruction;
pub use interpret::Yield;
use op::{Op, Pc};

/// The most targets that are remembered for a computed jump.
const MAX_TARGETS: usize = 256;

/// Names a label that has been reached, or that bytecode leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnitId(u32);

impl UnitId {
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

struct Unit {
    label: Label,
    /// Its first instruction, which is [`Op::Leave`] unless the interpreter is to run it.
    start: Pc,
    /// Where its code is, if it has any.
    code: Option<Pc>,
    /// The places that name `start`.
    referrers: Vec<Referrer>,
}

#[derive(Clone, Copy)]
enum Referrer {
    /// An instruction, and which of its ways.
    Op(Pc, u8),
    /// A table, and which of its entries.
    Table(u32, u32),
}

/// The cases of a switch, sorted, and where each goes. The default comes last.
struct Table {
    cases: Vec<i64>,
    targets: Vec<Pc>,
}

/// The code of all units, each of which starts at a label.
#[derive(Default)]
pub struct Bytecode {
    ops: Vec<Instruction>,
    tables: Vec<Table>,
    units: Vec<Unit>,
    ids: FxHashMap<Label, UnitId>,
    /// The unit that the code from each of these places belongs to, in order.
    owners: Vec<(Pc, UnitId)>,
    taken: Vec<[u64; 2]>,
    branches: FxHashMap<[Label; 2], u32>,
    targets: FxHashMap<Label, Vec<Label>>,
}

impl Bytecode {
    /// The unit at `label`, which is new and without code if there was none.
    pub fn unit(&mut self, label: Label) -> UnitId {
        *self.ids.entry(label).or_insert_with(|| {
            let (id, start) = (UnitId(self.units.len() as u32), self.ops.len() as Pc);
            self.units.push(Unit { label, start, code: None, referrers: Vec::new() });
            self.owners.push((start, id));
            self.ops.push(Op::Leave(id).into());
            id
        })
    }

    /// The unit at `label`, if there is one.
    pub fn find(&self, label: Label) -> Option<UnitId> {
        self.ids.get(&label).copied()
    }

    /// Where `unit` starts.
    pub fn label(&self, unit: UnitId) -> Label {
        self.units[unit.index()].label
    }

    /// How many instructions there are.
    pub const fn size(&self) -> usize {
        self.ops.len()
    }

    /// Gives `unit` the code of `fragment`, in place of any that it had. With `visits`, the code
    /// yields when it has been entered that many times and is entered again.
    ///
    /// Returns `false`, and changes nothing, if the fragment has more values than there are registers.
    #[must_use]
    pub fn install(&mut self, unit: UnitId, fragment: &Proved, visits: Option<u32>) -> bool {
        if fragment.insts.len() > REGISTER_COUNT as usize {
            return false;
        }
        let edges = &fragment.entry().terminator.edges;
        let successors: Vec<_> =
            edges.iter().map(|edge| edge.label().map(|label| self.unit(label))).collect();
        let start = self.ops.len() as Pc;
        self.owners.push((start, unit));
        self.ops.extend(visits.map(|visits| Op::Count(unit, visits).into()));
        compile::fragment(self, fragment, &successors);
        self.units[unit.index()].code = Some(start);
        self.redirect(unit, start);
        true
    }

    /// Makes every way into `unit` leave the interpreter.
    pub fn hand_over(&mut self, unit: UnitId) {
        let stub = self.ops.len() as Pc;
        self.owners.push((stub, unit));
        self.ops.push(Op::Leave(unit).into());
        self.redirect(unit, stub);
    }

    /// How many more visits would make `unit` hot, if it counts them.
    pub fn visits_left(&self, unit: UnitId) -> Option<u32> {
        match self.ops[self.units[unit.index()].code? as usize].op {
            Op::Count(_, left) => Some(left),
            _ => None,
        }
    }

    /// Starts the count of `unit`'s visits again.
    pub fn count_again(&mut self, unit: UnitId, visits: u32) {
        if let Some(Op::Count(_, left)) =
            self.units[unit.index()].code.map(|code| &mut self.ops[code as usize].op)
        {
            *left = visits;
        }
    }

    fn redirect(&mut self, unit: UnitId, start: Pc) {
        let unit = &mut self.units[unit.index()];
        unit.start = start;
        for &referrer in &unit.referrers {
            *match referrer {
                Referrer::Table(table, entry) => &mut self.tables[table as usize].targets[entry as usize],
                Referrer::Op(pc, way) => match &mut self.ops[pc as usize].op {
                    Op::Jump(to) => to,
                    Op::BranchEqual(.., ways) | Op::BranchEqual4(.., ways) | Op::BranchLess(.., ways) => {
                        &mut ways.to[usize::from(way)]
                    }
                    op => unreachable!("{op:?} leads nowhere"),
                },
            } = start;
        }
    }

    /// Where `unit` starts, which `referrer` will be told of whenever that changes.
    fn link(&mut self, unit: UnitId, referrer: Referrer) -> Pc {
        self.units[unit.index()].referrers.push(referrer);
        self.units[unit.index()].start
    }

    fn owner(&self, pc: Pc) -> UnitId {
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
        if targets.len() < MAX_TARGETS && !targets.contains(&target) {
            targets.push(target);
        }
    }

    /// Each unit's code as text, with `note` of its label as a comment.
    pub fn listing(&self, note: &dyn Fn(Label) -> String) -> String {
        let mut text = String::new();
        let ends = self.owners.iter().skip(1).map(|owner| owner.0).chain([self.ops.len() as Pc]);
        for (&(start, unit), end) in self.owners.iter().zip(ends) {
            if self.units[unit.index()].start == start {
                text += &format!("{}: ; {}\n", self.label(unit), note(self.label(unit)));
                text.extend(
                    (start..end).map(|pc| format!("  {pc:5}  {}\n", self.spell(self.ops[pc as usize].op))),
                );
            }
        }
        text
    }

    fn spell(&self, op: Op) -> String {
        match op {
            Op::Scan(_, from, operand, limit, stride, _) => {
                format!("Scan({from:?}, {operand}, {limit}, {stride})")
            }
            Op::Pour(from, to, count, _) => format!("Pour({from:?}, {to:?}, {count})"),
            Op::Switch(value, table) => {
                let Table { cases, targets } = &self.tables[table as usize];
                format!("Switch({value}, {cases:?}, to {targets:?})")
            }
            Op::Leave(_) => "Leave ; to the command level".into(),
            Op::BranchEqual(.., ways) | Op::BranchEqual4(.., ways) | Op::BranchLess(.., ways) => {
                format!("{op:?}").replace(&format!("{ways:?}"), &format!("to {:?}", ways.to))
            }
            _ => format!("{op:?}"),
        }
    }
}

impl Profile for Bytecode {
    fn taken(&self, labels: [Label; 2]) -> [u64; 2] {
        self.branches.get(&labels).map_or([0; 2], |&counters| self.taken[counters as usize])
    }

    fn targets(&self, site: Label) -> &[Label] {
        self.targets.get(&site).map_or(&[], Vec::as_slice)
    }
}
