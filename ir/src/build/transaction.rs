//! Runs code symbolically, holding its stores back, so that a fragment checks first and stores
//! last.

use super::{Builder, fold_wraps, remove_dead_code};
use crate::code::Label;
use crate::layout;
use crate::ssa::{
    Address, Alias, BasicBlock, BinOp, BlockId, Cond, Function, Inst, Range, Reason, Space,
    Terminator, Value,
};

/// The values that a fragment's own have become in a transaction.
pub struct Renaming(Vec<Value>);

impl Renaming {
    /// An address of the fragment, in the transaction.
    pub fn address(&self, address: Address) -> Address {
        address.map(|index| self[index])
    }
}

impl std::ops::Index<Value> for Renaming {
    type Output = Value;

    fn index(&self, value: Value) -> &Value {
        &self.0[value.index()]
    }
}

/// A fragment under construction.
#[derive(Clone)]
pub struct Transaction {
    /// Builds everything but loads and stores.
    pub builder: Builder,
    /// Whether to guard that a queue's pops never reach its own pushes, or to select if they do.
    pub assumes_long_queues: bool,
    /// How often [`fold_wraps`] has applied, if it may.
    pub wraps: Option<usize>,
    /// What memory held at the start.
    loads: Vec<(Address, Value)>,
    /// What it will be given at the end, in order.
    stores: Vec<(Address, Value)>,
    bulk_writes: Vec<Inst>,
}

impl Transaction {
    /// An empty transaction with room for so many values.
    pub fn new(values: usize) -> Self {
        Self {
            builder: Builder::with_capacity(values),
            assumes_long_queues: true,
            wraps: None,
            loads: Vec::with_capacity(16),
            stores: Vec::with_capacity(16),
            bulk_writes: Vec::new(),
        }
    }

    /// Runs one instruction.
    pub fn emit(&mut self, inst: Inst) -> Value {
        match inst {
            Inst::Load(address) => self.load(address),
            Inst::Store(address, value) => {
                self.store(address, value);
                value
            }
            Inst::Pour { .. } => {
                self.before_stores(inst);
                Value(0)
            }
            _ => {
                let value = self.builder.emit(inst);
                let Some(wraps) = self.wraps.as_mut().filter(|_| inst.has_result()) else {
                    return value;
                };
                fold_wraps::fold(&mut self.builder, value)
                    .inspect(|_| *wraps += 1)
                    .unwrap_or(value)
            }
        }
    }

    /// What `address` holds after the stores so far.
    pub fn load(&mut self, address: Address) -> Value {
        let address = self.builder.address(address);
        let exact = self.stores.iter().rposition(|store| store.0 == address);
        let mut value = match exact {
            Some(at) => self.stores[at].1,
            None if self.is_vacant_high(address) => self.builder.constant(0),
            None => self.loaded(address).unwrap_or_else(|| {
                let load = self.builder.emit(Inst::Load(address));
                // Fusing may put the last block's unbounded arithmetic in its place.
                if matches!(
                    address.space,
                    Space::Stack(_) | Space::Queue(_) | Space::Pair(_)
                ) {
                    self.builder.doubt(load);
                }
                self.loads.push((address, load));
                load
            }),
        };
        for at in exact.map_or(0, |at| at + 1)..self.stores.len() {
            let (other, stored) = self.stores[at];
            if self.builder.function.alias(address, other) != Alias::Unknown {
                continue;
            }
            if self.separate(address, other) == Alias::Unknown {
                let (here, there) = (self.element(address), self.element(other));
                let same = self.builder.emit(Inst::Compare(Cond::Eq, here, there));
                value = self.builder.emit(Inst::Select(same, stored, value));
            }
        }
        value
    }

    /// What `address` held at the start, if that has been loaded.
    pub fn loaded(&self, address: Address) -> Option<Value> {
        self.loads
            .iter()
            .find(|load| load.0 == address)
            .map(|load| load.1)
    }

    /// Whether `address` is a high word where its list had no value at the start, so that it was
    /// zero.
    #[inline]
    fn is_vacant_high(&self, address: Address) -> bool {
        let (Space::StackHighs(list) | Space::QueueHighs(list)) = address.space else {
            return false;
        };
        let slots = layout::list(list);
        let end = if address.offset >= 0 {
            slots.back
        } else {
            slots.front
        };
        address.index.is_some() && address.index == self.loaded(Address::slot(Space::Pointer, end))
    }

    /// Whether `address` held `value` at the start.
    fn held(&self, address: Address, value: Value) -> bool {
        let loaded = self.loaded(address);
        let is_zero = |value| self.builder.range(value) == Range::new(0, 0);
        loaded == Some(value)
            || (address.space.base().is_some()
                && is_zero(value)
                && loaded.map_or(self.is_vacant_high(address), is_zero))
    }

    /// Guards, if it may, that a load at a queue's front lies before a store at its back.
    fn separate(&mut self, load: Address, store: Address) -> Alias {
        let (Space::Queue(_), Some(low), Some(high)) = (load.space.lows(), load.index, store.index)
        else {
            return Alias::Unknown;
        };
        let gap = load.offset - store.offset + 1;
        if self.assumes_long_queues {
            self.builder.emit(Inst::Gap {
                low,
                high,
                gap,
                reason: Reason::Depth,
            });
        }
        match self.builder.known_gap(low, high) {
            Some(known) if known >= gap => Alias::Distinct,
            _ => Alias::Unknown,
        }
    }

    fn element(&mut self, address: Address) -> Value {
        let index = address.index.unwrap_or_else(|| self.builder.constant(0));
        self.builder
            .binary_by(BinOp::Add, index, address.offset.into())
    }

    /// Stores at the end of the fragment.
    pub fn store(&mut self, address: Address, value: Value) {
        let address = self.builder.address(address);
        self.stores.retain(|store| store.0 != address);
        self.stores.push((address, value));
    }

    /// Takes back the store to `address`.
    pub fn forget(&mut self, address: Address) {
        let address = self.builder.address(address);
        self.stores.retain(|store| store.0 != address);
    }

    /// Makes a bulk write before the stores. No load may depend on it.
    pub fn before_stores(&mut self, write: Inst) {
        self.bulk_writes.push(write);
    }

    /// How many stores are held back.
    pub fn store_count(&self) -> usize {
        self.stores.len()
    }

    /// How many pairs of a load of `fragment` and a store held here may be one element. Running
    /// `fragment` makes a select for each.
    pub fn doubtful_pairs(&self, fragment: &Function) -> usize {
        let is_doubtful = |address: Address| address.space == Space::Cells;
        let stores = self
            .stores
            .iter()
            .filter(|store| is_doubtful(store.0))
            .count();
        let loads = fragment
            .insts
            .iter()
            .filter(|inst| matches!(**inst, Inst::Load(address) if is_doubtful(address)));
        if stores == 0 {
            0
        } else {
            stores * loads.count()
        }
    }

    /// Runs all of `fragment` but its stores.
    pub fn evaluate(&mut self, fragment: &Function) -> Renaming {
        self.evaluate_with(fragment, |this, _, inst| this.emit(inst))
    }

    /// The same by `emit`, which is given each old value and its instruction with new operands.
    pub fn evaluate_with(
        &mut self,
        fragment: &Function,
        mut emit: impl FnMut(&mut Self, Value, Inst) -> Value,
    ) -> Renaming {
        let renew = |inst: &Inst| {
            if let Inst::Const(number) = *inst {
                self.builder.constant(number)
            } else {
                Value(0)
            }
        };
        let mut values = Renaming(fragment.insts.iter().map(renew).collect());
        for (value, inst) in fragment
            .body(BlockId::ENTRY)
            .filter(|(_, inst)| !matches!(inst, Inst::Store(..)))
        {
            values.0[value.index()] = emit(self, value, inst.map(|operand| values[operand]));
        }
        values
    }

    /// Runs the stores of a fragment that has been evaluated, and returns its terminator.
    pub fn apply(&mut self, fragment: &Function, values: &Renaming) -> Terminator {
        fragment
            .stores()
            .for_each(|(address, value)| self.store(values.address(address), values[value]));
        self.terminator(fragment, values)
    }

    /// The terminator of a fragment that has been evaluated.
    pub fn terminator(&mut self, fragment: &Function, values: &Renaming) -> Terminator {
        let mut terminator = fragment.entry().terminator.clone();
        terminator.replace_uses(|value| self.builder.pinned(values[value]));
        if let Some(number) = terminator
            .test
            .value()
            .and_then(|value| self.builder.function.constant(value))
        {
            terminator.decide(number);
        }
        terminator
    }

    /// Runs all of `fragment`, and returns its terminator.
    pub fn append(&mut self, fragment: &Function) -> Terminator {
        let values = self.evaluate(fragment);
        self.apply(fragment, &values)
    }

    /// Makes the stores that matter, and ends the fragment.
    pub fn finish(mut self, label: Label, terminator: Terminator) -> Function {
        let mut needed: Vec<(Address, Value)> = Vec::with_capacity(self.stores.len());
        for at in 0..self.stores.len() {
            let (address, value) = self.stores[at];
            let undisturbed = |store: &(Address, Value)| {
                self.builder.function.alias(store.0, address) == Alias::Distinct
            };
            let changes_nothing = self.held(address, value) && needed.iter().all(undisturbed);
            if !changes_nothing && !self.is_popped(address) {
                needed.push((address, value));
            }
        }
        // Pointers go last, so that the other stores can still use their old values where they lie.
        needed.sort_by_key(|store| store.0.space == Space::Pointer);
        for inst in self
            .bulk_writes
            .into_iter()
            .chain(needed.into_iter().map(|(at, value)| Inst::Store(at, value)))
        {
            self.builder.emit(inst);
        }
        let body = self.builder.take_body();
        let mut function = self.builder.function;
        function.add_block(BasicBlock::new(label, body, terminator));
        remove_dead_code::run(&mut function);
        function
    }

    /// Whether `address` ends up outside its list.
    fn is_popped(&self, address: Address) -> bool {
        let (slot, is_stack) = match address.space {
            Space::Stack(list) => (layout::list(list).back, true),
            Space::Queue(list) => (layout::list(list).front, false),
            _ => return false,
        };
        let pointer = Address::slot(Space::Pointer, slot);
        let stored = self
            .stores
            .iter()
            .find(|store| store.0 == pointer)
            .map(|store| store.1);
        let Some(end) = stored.or_else(|| self.loaded(pointer)) else {
            return false;
        };
        let end = self.builder.address(Address::at(address.space, end, 0));
        end.index == address.index && (address.offset >= end.offset) == is_stack
    }
}
