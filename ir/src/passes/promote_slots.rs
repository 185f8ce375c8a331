//! Keeps slots and cells in values from block to block, and round loops, in place of loading them.
//!
//! ```text
//! b0: jump b1                       b0: v0 = load var[0]; jump b1(v0)
//! b1:                               b1(v1):
//!   v1 = load var[0]            →     v2 = add v1, 1
//!   v2 = add v1, 1                    store var[0], v2
//!   store var[0], v2                  jump b1(v2)
//!   jump b1
//! ```
//!
//! Every store stays, so a value only mirrors memory. A store that may
//! overlap a mirrored element ends the mirroring, and an edge that lacks a value loads it again.

use rustc_hash::FxHashSet;

use super::mirrors::{Mirror, Mirrors, find};
use crate::ssa::{Address, Alias, BlockId, Flow, Function, Inst, Space, Value};

/// The most elements mirrored at once; more would only be spilled.
const MAX_MIRRORED: usize = 24;
/// The most elements carried round a loop with no other inside: most of the registers.
const MAX_CARRIED_INNER: usize = 9;
/// The same for any other loop, whose values compete with those of its inner loops.
const MAX_CARRIED_OUTER: usize = 3;

/// Runs the pass, up to [`Mirrors::replace_loads`].
pub fn run(function: &mut Function) -> Mirrors {
    let flow = Flow::new(function);
    let none = vec![Mirror::new(); function.blocks.len()];
    let mut pass = Pass {
        homes: function.homes(),
        same_as: (0..function.insts.len() as u32).map(Value).collect(),
        added: vec![Vec::new(); none.len()],
        at_end: none.clone(),
        flow: &flow,
        function,
    };
    let mut at_start = none;
    for &block in &flow.order {
        let mirror = if flow.heads_cycle(block) {
            pass.enter_loop(block)
        } else {
            pass.merge(block)
        };
        at_start[block.index()].clone_from(&mirror);
        pass.at_end[block.index()] = pass.walk(block, mirror);
    }
    flow.order
        .iter()
        .for_each(|&block| pass.pass_arguments(block));
    let Pass {
        same_as, at_end, ..
    } = pass;
    Mirrors {
        flow,
        at_start,
        at_end,
        same_as,
    }
}

struct Pass<'a> {
    function: &'a mut Function,
    flow: &'a Flow,
    homes: Vec<BlockId>,
    /// What replaces each load.
    same_as: Vec<Value>,
    at_end: Vec<Mirror>,
    /// The elements that each block's new parameters stand for.
    added: Vec<Vec<Address>>,
}

/// Whether `address` can be loaded anywhere.
const fn is_slot(address: Address) -> bool {
    matches!(address.space, Space::Var | Space::Pointer)
}

impl Pass<'_> {
    fn add_param(&mut self, block: BlockId, address: Address) -> Value {
        let param = self.function.define(Inst::Param);
        self.function[block].params.push(param);
        self.added[block.index()].push(address);
        param
    }

    /// What every predecessor mirrors. One that is only a way into the region can load any slot.
    fn merge(&mut self, block: BlockId) -> Mirror {
        let flow = self.flow;
        let is_empty = |block: BlockId| {
            self.at_end[block.index()]
                .iter()
                .all(|it| it.0.space == Space::Var)
                && !self.function.body(block).any(|(_, inst)| inst.writes())
        };
        let is_way_in =
            |&source: &BlockId| flow.predecessors(source) == [BlockId::ENTRY] && is_empty(source);
        let (ways_in, sources): (Vec<_>, Vec<_>) = flow
            .predecessors(block)
            .iter()
            .copied()
            .partition(is_way_in);
        let Some((first, others)) = sources.split_first() else {
            return Mirror::new();
        };
        let mut mirror = self.at_end[first.index()].clone();
        mirror.retain_mut(|(address, value)| {
            let mut differs = !ways_in.is_empty();
            if differs && !is_slot(*address) {
                return false;
            }
            for other in others {
                let Some(theirs) = find(&self.at_end[other.index()], *address) else {
                    return false;
                };
                differs |= theirs != *value;
            }
            if differs {
                *value = self.add_param(block, *address);
            }
            true
        });
        mirror
    }

    /// The elements that the loop loads most, of those that it can carry.
    fn enter_loop(&mut self, header: BlockId) -> Mirror {
        let cycle = self.flow.cycle(header);
        let first_loads = self.unguarded_loads(header);
        let insts = || {
            cycle
                .iter()
                .flat_map(|&block| self.function.body(block).map(|(_, inst)| inst))
        };
        let mut loaded: Vec<(Address, u32)> = Vec::new();
        for inst in insts().filter(|inst| inst.reads()) {
            let Inst::Load(address @ Address { space, .. }) = inst else {
                continue;
            };
            if space == Space::Input {
                continue;
            }
            match loaded.iter_mut().find(|entry| entry.0 == address) {
                Some(entry) => entry.1 += 1,
                None if self.can_load_before(header, address, &first_loads) => {
                    loaded.push((address, 1));
                }
                None => {}
            }
        }
        for inst in insts().filter(|inst| inst.writes()) {
            loaded.retain(|&(address, _)| self.overlap(inst, address) != Alias::Unknown);
        }
        loaded.sort_by_key(|&(_, loads)| std::cmp::Reverse(loads));
        loaded.truncate(if self.flow.is_innermost(&cycle) {
            MAX_CARRIED_INNER
        } else {
            MAX_CARRIED_OUTER
        });
        loaded
            .into_iter()
            .map(|(address, _)| (address, self.add_param(header, address)))
            .collect()
    }

    /// Whether `address` is the same throughout the loop, and known to be in bounds before it.
    fn can_load_before(&self, header: BlockId, address: Address, first_loads: &[Address]) -> bool {
        if is_slot(address) {
            return true;
        }
        let Some(preheader) = self.flow.preheader(self.function, header) else {
            return false;
        };
        let invariant = address
            .index
            .is_none_or(|index| self.flow.dominates(self.homes[index.index()], preheader));
        invariant
            && self.flow.heads_natural_loop(header)
            && (find(&self.at_end[preheader.index()], address).is_some()
                || first_loads.contains(&address))
    }

    /// What `header` loads before any guard that could be what keeps an invariant address in
    /// bounds.
    ///
    /// A guard need not name an address to protect it: it may bound a term of the index, or never
    /// pass. So only a guard on nothing but values that the loop itself produces is known to be
    /// unrelated.
    fn unguarded_loads(&self, header: BlockId) -> Vec<Address> {
        let function = &*self.function;
        let is_fixed = |value: Value| {
            matches!(
                function[value],
                Inst::Const(_)
                    | Inst::Load(Address {
                        space: Space::Bound,
                        ..
                    })
            )
        };
        let mut varying: FxHashSet<_> = function[header].params.iter().copied().collect();
        let mut loads = Vec::new();
        for (value, inst) in function.body(header) {
            let varies = !inst.all_operands(|operand| !varying.contains(&operand));
            let is_unrelated = varies
                && inst.all_operands(|operand| varying.contains(&operand) || is_fixed(operand));
            match inst {
                _ if inst.is_guard() && !is_unrelated => break,
                Inst::Load(address) => loads.push(address),
                _ => {}
            }
            if varies || inst.reads() {
                varying.insert(value);
            }
        }
        loads
    }

    fn overlap(&self, write: Inst, address: Address) -> Alias {
        match write {
            Inst::Store(written, _) => self.function.alias(written, address),
            Inst::Pour { to, .. } if to.space == address.space => Alias::Unknown,
            Inst::Pour { from, .. }
                if from.space == address.space && from.space.base().is_some() =>
            {
                Alias::Unknown
            }
            _ => Alias::Distinct,
        }
    }

    /// Removes the loads of `block` that `mirror` holds, and keeps it up to date.
    fn walk(&mut self, block: BlockId, mut mirror: Mirror) -> Mirror {
        for (value, inst) in self.function.body(block) {
            if inst.writes() {
                mirror.retain(|&(address, _)| self.overlap(inst, address) == Alias::Distinct);
            }
            match inst {
                // An input byte is read once, and a parameter would lose its range.
                Inst::Load(address) if inst.reads() && address.space != Space::Input => {
                    match find(&mirror, address) {
                        Some(known) => self.same_as[value.index()] = known,
                        None => mirror.push((address, value)),
                    }
                }
                Inst::Store(address, stored) if address.space != Space::Output => {
                    mirror.push((address, self.same_as[stored.index()]));
                }
                _ => {}
            }
        }
        self.function[block]
            .body
            .retain(|value| self.same_as[value.index()] == *value);
        // Computed places are the many, and the oldest of them are the least likely to come again.
        let mut excess = mirror.len().saturating_sub(MAX_MIRRORED);
        mirror.retain(|(address, _)| {
            let keep = excess == 0 || address.index.is_none();
            excess -= usize::from(!keep);
            keep
        });
        mirror
    }

    fn pass_arguments(&mut self, block: BlockId) {
        for edge in 0..self.function[block].terminator.edges.len() {
            let Some(target) = self.function[block].terminator.edges[edge].block() else {
                continue;
            };
            for &address in &self.added[target.index()] {
                let arg = find(&self.at_end[block.index()], address).unwrap_or_else(|| {
                    let load = self.function.define(Inst::Load(address));
                    self.function[block].body.push(load);
                    self.at_end[block.index()].push((address, load));
                    load
                });
                self.function[block].terminator.edges[edge].args.push(arg);
            }
        }
    }
}
