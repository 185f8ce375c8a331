//! The register allocator. When it needs a register it gives up the value whose next use is
//! furthest.

use esojit_ir::layout;
use esojit_ir::ssa::{Address, BlockId, Edge, Flow, Function, Inst, Space, Value};

use super::liveness::{Liveness, ValueSet};
use super::moves::{
    self, Move, Place, R8, R9, R10, R11, R12, R13, RBP, RBX, RCX, RDI, REGISTER_COUNT, RSI, Reg,
};
use super::{Assembler, Selection};

/// In order of preference: those that survive a call go first, to the values that come first.
const ALLOCATABLE: [Reg; 11] = [RBX, RBP, R12, R13, RSI, RDI, RCX, R8, R9, R10, R11];
const SURVIVING_CALLS: usize = 4;
/// A loop with more instructions than this is likely to need every register.
const CROWDED_LOOP: usize = 32;
/// How many registers a loop's header leaves to its temporaries.
const LOOP_TEMPORARIES: usize = 3;

/// Next uses beyond the present block.
const LATER: u32 = u32::MAX - 1;
const NEVER: u32 = u32::MAX;

/// Where the live values are.
#[derive(Clone)]
struct Placement {
    held: [Option<Value>; REGISTER_COUNT],
    /// The values that are in their spill slots, whether or not they are also held.
    saved: ValueSet,
}

impl Placement {
    fn holder(&self, value: Value) -> Option<Reg> {
        self.held
            .iter()
            .position(|&held| held == Some(value))
            .map(|reg| reg as Reg)
    }

    fn hold_only(&mut self, keeps: impl Fn(Value) -> bool) {
        self.held
            .iter_mut()
            .for_each(|held| *held = held.filter(|&value| keeps(value)));
    }

    fn free(&self) -> impl Iterator<Item = Reg> {
        ALLOCATABLE
            .into_iter()
            .filter(|&reg| self.held[usize::from(reg)].is_none())
    }
}

/// A read of `value`. Instructions are at the even times; a read just after one needs no register.
struct Use {
    at: u32,
    value: Value,
    next: u32,
}

pub struct Registers<'a> {
    function: &'a Function,
    state: Placement,
    entries: Vec<Option<Placement>>,
    slots: Vec<Option<u32>>,
    slot_count: u32,
    /// The register of the parameter that each value becomes, once that has one.
    wishes: Vec<Option<Reg>>,
    /// The block's reads that are still to come, last first.
    uses: Vec<Use>,
    next_use: Vec<u32>,
    at: u32,
    /// The registers that the present instruction has asked for.
    locked: u16,
}

impl<'a> Registers<'a> {
    pub fn new(function: &'a Function) -> Self {
        let state = Placement {
            held: [None; REGISTER_COUNT],
            saved: ValueSet::default(),
        };
        let mut entries = vec![None; function.blocks.len()];
        entries[0] = Some(state.clone());
        let values = function.insts.len();
        Self {
            function,
            state,
            entries,
            slots: vec![None; values],
            slot_count: 0,
            wishes: vec![None; values],
            uses: Vec::new(),
            next_use: vec![NEVER; values],
            at: 0,
            locked: 0,
        }
    }

    pub const fn spills_fit(&self) -> bool {
        self.slot_count <= layout::REGISTER_COUNT
    }

    pub fn start_block(&mut self, id: BlockId, selection: &Selection, liveness: &Liveness) {
        let block = &self.function[id];
        self.state = self.entries[id.index()]
            .clone()
            .expect("an earlier block has an edge here");
        for value in liveness.live_in[id.index()]
            .iter()
            .chain(block.params.iter().chain(&block.body).copied())
        {
            self.next_use[value.index()] = if liveness.live_out[id.index()].contains(value) {
                LATER
            } else {
                NEVER
            };
        }
        self.uses.clear();
        let emitted = || {
            block
                .body
                .iter()
                .filter(|&&value| !selection.is_folded(value))
        };
        let mut at = 2 * (emitted().count() as u32 + 1);
        let mut note = |at: u32, operand: Value| {
            selection.inputs(operand, &mut |value| {
                let next = std::mem::replace(&mut self.next_use[value.index()], at);
                self.uses.push(Use { at, value, next });
            });
        };
        // Arguments are read after the test, which may still spill them.
        block
            .terminator
            .edges
            .iter()
            .flat_map(|edge| &edge.args)
            .for_each(|&arg| note(at + 1, arg));
        block
            .terminator
            .test
            .value()
            .into_iter()
            .for_each(|tested| note(at, tested));
        let mut is_owing = false;
        for &value in emitted().rev() {
            at -= 2;
            // What is owed must outlive the last check, which may fail after writing its result.
            if self.function[value].may_exit() && !is_owing {
                is_owing = true;
                let owed = self
                    .function
                    .body(id)
                    .filter_map(|(_, inst)| inst.as_owed_store());
                owed.for_each(|store| store.operands(|operand| note(at + 1, operand)));
            }
            self.function[value].operands(|operand| note(at, operand));
        }
        self.at = 0;
        for edge in &block.terminator.edges {
            let Some(target) = edge.block() else { continue };
            let Some(entry) = &self.entries[target.index()] else {
                continue;
            };
            for (arg, &param) in edge.args.iter().zip(&self.function[target].params) {
                self.wishes[arg.index()] = entry.holder(param);
            }
        }
    }

    /// Moves on to the next instruction. Its inputs stay where they are until it ends.
    pub fn start_inst(&mut self) {
        self.at += 2;
        self.locked = 0;
        while let Some(Use { value, next, .. }) = self.uses.pop_if(|it| it.at == self.at) {
            self.next_use[value.index()] = next;
            self.locked |= self.state.holder(value).map_or(0, |reg| 1 << reg);
        }
    }

    pub fn end_inst(&mut self) {
        while let Some(Use { value, next, .. }) = self.uses.pop_if(|it| it.at == self.at + 1) {
            self.next_use[value.index()] = next;
        }
        self.state
            .hold_only(|value| self.next_use[value.index()] != NEVER);
    }

    fn slot(&mut self, value: Value) -> Place {
        let slot = *self.slots[value.index()].get_or_insert_with(|| {
            self.slot_count += 1;
            self.slot_count - 1
        });
        Place::Mem((layout::REGISTERS + slot) as i32 * 8)
    }

    /// Where `value` is.
    pub fn place(&mut self, value: Value) -> Place {
        match self.function[value] {
            Inst::Const(number) => Place::Const(number),
            Inst::Load(
                address @ Address {
                    space: Space::Bound,
                    ..
                },
            ) => Place::Mem(address.displacement()),
            _ => self
                .state
                .holder(value)
                .map_or_else(|| self.slot(value), Place::Reg),
        }
    }

    /// A register that holds `value`. It must not be written.
    pub fn input(&mut self, ops: &mut Assembler, value: Value) -> Reg {
        match self.place(value) {
            Place::Reg(reg) => reg,
            place => {
                let reg = self.vacate(ops);
                moves::load(ops, reg, place);
                if self.state.saved.contains(value) {
                    self.state.held[usize::from(reg)] = Some(value);
                }
                reg
            }
        }
    }

    /// A register for the result `value`. It holds no input, except perhaps one of `reusable`, and
    /// then only if this is that input's last use.
    pub fn output(&mut self, ops: &mut Assembler, value: Value, reusable: &[Value]) -> Reg {
        let is_spent = |input: &&Value| self.next_use[input.index()] == NEVER;
        let spent = || {
            reusable
                .iter()
                .filter(is_spent)
                .filter_map(|&input| self.state.holder(input))
        };
        let is_free =
            |reg: Reg| self.state.held[usize::from(reg)].is_none() && self.locked >> reg & 1 == 0;
        let wish = self.wishes[value.index()]
            .filter(|&wish| is_free(wish) || spent().any(|reg| reg == wish));
        let reg = wish
            .or_else(|| spent().next())
            .unwrap_or_else(|| self.vacate(ops));
        self.state.held[usize::from(reg)] = Some(value);
        self.locked |= 1 << reg;
        reg
    }

    /// An empty register, locked.
    fn vacate(&mut self, ops: &mut Assembler) -> Reg {
        let unlocked = || {
            ALLOCATABLE
                .into_iter()
                .filter(|reg| self.locked >> reg & 1 == 0)
        };
        let distance = |&reg: &Reg| {
            self.state.held[usize::from(reg)].map(|value| self.next_use[value.index()])
        };
        let reg = (unlocked().find(|reg| distance(reg).is_none()))
            .or_else(|| unlocked().max_by_key(distance))
            .expect("no instruction needs every register");
        self.evict(ops, reg);
        self.locked |= 1 << reg;
        reg
    }

    fn save(&mut self, ops: &mut Assembler, reg: Reg) {
        let unsaved =
            self.state.held[usize::from(reg)].filter(|&value| !self.state.saved.contains(value));
        if let Some(value) = unsaved.filter(|value| self.next_use[value.index()] != NEVER) {
            moves::emit(
                ops,
                vec![Move {
                    to: self.slot(value),
                    from: Place::Reg(reg),
                }],
            );
            self.state.saved.insert(value);
        }
    }

    fn evict(&mut self, ops: &mut Assembler, reg: Reg) {
        self.save(ops, reg);
        self.state.held[usize::from(reg)] = None;
    }

    /// Saves what a call would destroy. The registers keep their contents until it is made.
    pub fn before_call(&mut self, ops: &mut Assembler) {
        ALLOCATABLE[SURVIVING_CALLS..]
            .iter()
            .for_each(|&reg| self.evict(ops, reg));
        self.locked = 0;
    }

    /// The moves that put the values of `edge` where its target expects them.
    pub fn moves_along(
        &mut self,
        edge: &Edge,
        target: BlockId,
        flow: &Flow,
        liveness: &Liveness,
    ) -> Vec<Move> {
        let entry = self.entries[target.index()]
            .take()
            .unwrap_or_else(|| self.plan_entry(edge, target, flow, liveness));
        let params = &self.function[target].params;
        let source = |value: Value| {
            params
                .iter()
                .position(|&param| param == value)
                .map_or(value, |at| edge.args[at])
        };
        let mut moves = Vec::new();
        for (held, reg) in entry.held.into_iter().zip(0..) {
            moves.extend(held.map(|value| Move {
                to: Place::Reg(reg),
                from: self.place(source(value)),
            }));
        }
        for value in entry.saved.iter() {
            if source(value) != value || !self.state.saved.contains(value) {
                moves.push(Move {
                    to: self.slot(value),
                    from: self.place(source(value)),
                });
            }
        }
        self.entries[target.index()] = Some(entry);
        moves.retain(|it| it.to != it.from);
        moves
    }

    /// Whether `target` finds a value in `place`, once an edge has led to it.
    pub fn is_expected(&self, target: BlockId, place: Place) -> bool {
        let entry = self.entries[target.index()].as_ref();
        !matches!((place, entry), (Place::Reg(reg), Some(entry)) if entry.held[usize::from(reg)].is_none())
    }

    /// Decides where `target` finds its values: where they are now, as far as that suits it.
    fn plan_entry(
        &self,
        edge: &Edge,
        target: BlockId,
        flow: &Flow,
        liveness: &Liveness,
    ) -> Placement {
        let live = &liveness.live_in[target.index()];
        let mut entry = self.state.clone();
        entry.saved.keep_only(live);
        entry.hold_only(|value| live.contains(value));
        let params = &self.function[target].params;
        let mut wanted = Vec::new();
        if flow.heads_cycle(target) {
            let cycle = flow.cycle(target);
            let mut read = ValueSet::default();
            let is_read = |&value: &Value| {
                cycle
                    .iter()
                    .any(|block| liveness.reads[block.index()].contains(value))
            };
            live.iter()
                .filter(is_read)
                .for_each(|value| read.insert(value));
            // What the loop would spill is spilled before it, once.
            let insts = || cycle.iter().flat_map(|&block| self.function.body(block));
            let calls = insts().any(|(_, inst)| inst.calls());
            if calls
                || insts().nth(CROWDED_LOOP).is_some()
                || live.iter().len() + params.len() + LOOP_TEMPORARIES > ALLOCATABLE.len()
            {
                entry.saved.add_all(live);
                let room = if calls {
                    0
                } else {
                    ALLOCATABLE
                        .len()
                        .saturating_sub(params.len() + LOOP_TEMPORARIES)
                };
                wanted.extend(read.iter().take(room));
                entry.hold_only(|value| wanted.contains(&value));
            } else {
                wanted.extend(read.iter());
            }
        }
        for (&param, &arg) in params.iter().zip(&edge.args) {
            match self
                .state
                .holder(arg)
                .filter(|&reg| entry.held[usize::from(reg)].is_none())
            {
                Some(reg) => entry.held[usize::from(reg)] = Some(param),
                None => wanted.insert(0, param),
            }
        }
        for value in wanted {
            let free = entry.free().next();
            match free {
                _ if entry.holder(value).is_some() => {}
                Some(reg) => entry.held[usize::from(reg)] = Some(value),
                None => entry.saved.insert(value),
            }
        }
        entry
    }
}
