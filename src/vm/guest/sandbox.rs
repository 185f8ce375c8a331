//! What it takes to run statements ahead, with no effect on the run.

use std::rc::Rc;

use esojit_ir::code::{Block, FrontEnd, Label, Op, Probe};
use rustc_hash::FxHashMap;

use crate::runtime::on_words;

/// One of the program's own blocks, with no probes.
pub struct Statement {
    pub block: Block,
    /// Under a debugger: how many commands it counts, and whether it may trap otherwise.
    pub commands: i32,
    pub has_trap: bool,
}

/// The statements, each made once.
pub struct Statements<'a> {
    front_end: &'a dyn FrontEnd,
    gives_up: &'a dyn Fn() -> bool,
    made: FxHashMap<Label, Rc<Statement>>,
}

impl<'a> Statements<'a> {
    pub fn new(front_end: &'a dyn FrontEnd, gives_up: &'a dyn Fn() -> bool) -> Self {
        Self {
            front_end,
            gives_up,
            made: FxHashMap::default(),
        }
    }

    pub fn has_probes(&self) -> bool {
        self.front_end.without_probes().is_some()
    }

    /// The one at `label`, unless the run is out of time.
    pub fn get(&mut self, label: Label) -> Option<Rc<Statement>> {
        if let Some(statement) = self.made.get(&label) {
            return Some(Rc::clone(statement));
        }
        let block = self.front_end.block_unless(label, false, self.gives_up)?;
        let mut statement = Statement {
            block,
            commands: 0,
            has_trap: false,
        };
        if let Some(plain) = self.front_end.without_probes() {
            let probed = std::mem::replace(
                &mut statement.block,
                plain.block_unless(label, false, self.gives_up)?,
            );
            for (op, _) in probed.ops {
                match op {
                    Op::Probe(Probe::Count { commands, .. }) => statement.commands += commands,
                    Op::Probe(_) => statement.has_trap = true,
                    _ => {}
                }
            }
        }
        Some(Rc::clone(
            self.made.entry(label).or_insert(Rc::new(statement)),
        ))
    }
}

/// The array, under the stores that have been made ahead of the run.
pub struct Sandbox<'a> {
    cells: &'a [i64],
    stored: FxHashMap<u32, i64>,
}

impl<'a> Sandbox<'a> {
    pub fn new(cells: &'a [i64]) -> Self {
        Self {
            cells,
            stored: FxHashMap::default(),
        }
    }

    pub fn load(&self, address: i64) -> Option<i64> {
        let under = self.cells.get(usize::try_from(address).ok()?)?;
        Some(*self.stored.get(&(address as u32)).unwrap_or(under))
    }

    pub fn store(&mut self, address: i64, value: i64) -> Option<()> {
        self.load(address)?;
        self.stored.insert(address as u32, value);
        Some(())
    }

    pub fn written(&self) -> impl Iterator<Item = u32> {
        self.stored.keys().copied()
    }

    /// Whether every computed access of `block` is sure to be allowed, by its address and whether it
    /// is a store. One that is outside the array is, since the block ends there.
    pub fn rehearse(mut self, block: &Block, is_allowed: impl Fn(u32, bool) -> bool) -> bool {
        // What depends on input is unknown.
        let mut stack: Vec<Option<i64>> = Vec::new();
        let mut unknown = Vec::new();
        for (at, &(op, _)) in block.ops.iter().enumerate() {
            let (pops, pushes) = op.arity();
            let rest = stack.len() - pops;
            let results = match (op, &stack[rest..]) {
                (Op::Const(number), _) => [Some(number); 2],
                (Op::Dup, &[top]) => [top; 2],
                (Op::Swap, &[x, y]) => [y, x],
                (Op::Apply(arithmetic), &[Some(x), Some(y)]) => [on_words(arithmetic, x, y); 2],
                (Op::Load | Op::Store, &[.., None]) => return false,
                (Op::Load | Op::Store, operands @ &[.., Some(address)]) => {
                    let Some(held) = self.load(address) else {
                        return true;
                    };
                    if !matches!(block.ops[at - 1].0, Op::Const(_))
                        && !is_allowed(address as u32, op == Op::Store)
                    {
                        return false;
                    }
                    if op == Op::Store {
                        unknown.retain(|&it| it != address);
                        unknown.extend(Some(address).filter(|_| operands[0].is_none()));
                        self.store(address, operands[0].unwrap_or(held));
                    }
                    [Some(held).filter(|_| !unknown.contains(&address)); 2]
                }
                _ => [None; 2],
            };
            stack.truncate(rest);
            stack.extend(&results[..pushes]);
        }
        true
    }
}
