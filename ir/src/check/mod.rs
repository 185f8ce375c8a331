//! Proves that a function touches only the memory that is its own.
//!
//! The checker runs on the final IR, in every build, and shares no reasoning with the passes: it
//! has its own intervals and its own prover. It takes for granted what the runtime keeps:
//!
//! - every pointer slot holds an index within the limits of its storage, and
//! - every storage lies within the arena, and the tape's margins are zero.
//!
//! It demands that each load, store, scan, seek and pour stays within its storage, and that each
//! pointer that is stored is within its limits again, so the first assumption holds for the next
//! code.
//!
//! One walk down the dominator tree is enough. A parameter that receives a pointer is assumed to be
//! within its limits, and every edge to its block has to prove that.

mod facts;
mod interval;
mod prover;
mod shapes;
mod storage;
mod sum;

use std::borrow::Cow;
use std::fmt;

use crate::code::{ListSet, Machine};
use crate::integer::Routine;
use crate::ssa::{Address, BlockId, Edge, Flow, Function, Inst, Space, Test, Value, Visit};
use facts::{Facts, Tables};
use storage::{Memory, Storage};
use sum::{Offset, Sum};

/// A function that has passed the checker. Only such a function becomes bytecode or machine code.
#[derive(Clone, Debug)]
pub struct Proved<'a>(Cow<'a, Function>);

impl std::ops::Deref for Proved<'_> {
    type Target = Function;

    fn deref(&self) -> &Function {
        &self.0
    }
}

/// What the checker could not prove, and then the function, as text.
#[derive(Clone, Debug)]
pub struct Unproved(String);

impl fmt::Display for Unproved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Checks the functions of one machine.
pub struct Checker {
    machine: Machine,
    /// The lists that have high words. What is proved may run only while these do.
    pub mixed: ListSet,
    /// Kept from one function to the next, since fragments come by the thousand.
    tables: Tables,
}

impl Checker {
    /// A checker for functions that run on `machine`.
    pub fn new(machine: Machine) -> Self {
        Self {
            machine,
            mixed: ListSet::default(),
            tables: Tables::default(),
        }
    }

    /// Checks `function`. On a ring, it may then run only while that has `ring_size` cells.
    ///
    /// # Errors
    ///
    /// Names the first thing that it cannot prove.
    pub fn prove<'a>(
        &mut self,
        function: Cow<'a, Function>,
        ring_size: u32,
    ) -> Result<Proved<'a>, Unproved> {
        let memory = Memory {
            machine: &self.machine,
            mixed: self.mixed,
            ring_size,
        };
        match (Walk {
            function: &function,
            memory,
            facts: Facts::new(&function, &mut self.tables),
        })
        .run()
        {
            Ok(()) => Ok(Proved(function)),
            Err(Doubt {
                block,
                inst,
                problem,
            }) => {
                let inst = inst.map_or(String::new(), |inst| format!(", at {inst:?}"));
                Err(Unproved(format!(
                    "b{}: {problem}{inst}\n{function}",
                    block.0
                )))
            }
        }
    }
}

/// Where a proof failed. Without an instruction, it is about the block's parameters or edges.
struct Doubt {
    block: BlockId,
    inst: Option<Inst>,
    problem: &'static str,
}

type Verdict = Result<(), &'static str>;

const fn require(holds: bool, problem: &'static str) -> Verdict {
    if holds { Ok(()) } else { Err(problem) }
}

const OUT_OF_BOUNDS: &str = "the access may be out of bounds";
const MALFORMED: &str = "the function is malformed";

struct Walk<'a> {
    function: &'a Function,
    memory: Memory<'a>,
    facts: Facts<'a>,
}

impl Walk<'_> {
    fn run(&mut self) -> Result<(), Doubt> {
        self.check_edges().map_err(|problem| Doubt {
            block: BlockId::ENTRY,
            inst: None,
            problem,
        })?;
        if self.function.blocks.len() == 1 {
            return self.body(BlockId::ENTRY);
        }
        let flow = Flow::new(self.function);
        let children = flow.dominator_tree();
        let mut has_edge = vec![false; children.len()];
        let mut visits = vec![Visit::Enter(BlockId::ENTRY)];
        while let Some(visit) = visits.pop() {
            match visit {
                Visit::Leave(scope) => self.facts.leave(scope),
                Visit::Enter(block) => {
                    visits.push(Visit::Leave(self.facts.enter()));
                    visits.extend(children[block.index()].iter().copied().map(Visit::Enter));
                    let at = |problem| Doubt {
                        block,
                        inst: None,
                        problem,
                    };
                    self.arrive(&flow, block).map_err(at)?;
                    self.body(block)?;
                    for edge in &self.function[block].terminator.edges {
                        self.pass_arguments(edge, &mut has_edge).map_err(at)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// What the walk, and the code generators, rely on of the graph.
    fn check_edges(&self) -> Verdict {
        let blocks = &self.function.blocks;
        require(
            blocks.first().is_some_and(|entry| entry.params.is_empty()),
            MALFORMED,
        )?;
        for terminator in blocks.iter().map(|block| &block.terminator) {
            let ways = match &terminator.test {
                Test::Always => 1,
                Test::NonZero(_) => 2,
                Test::Switch(_, cases) => cases.len() + 1,
            };
            let fits = |edge: &Edge| match edge.block() {
                Some(BlockId::ENTRY) => false,
                Some(target) => blocks
                    .get(target.index())
                    .is_some_and(|it| it.params.len() == edge.args.len()),
                None => true,
            };
            require(
                terminator.edges.len() == ways && terminator.edges.iter().all(fits),
                MALFORMED,
            )?;
        }
        Ok(())
    }

    /// Learns what holds at the start of `block`.
    fn arrive(&mut self, flow: &Flow, block: BlockId) -> Verdict {
        let function = self.function;
        if let &[source] = flow.predecessors(block) {
            let terminator = &function[source].terminator;
            let side = terminator
                .edges
                .iter()
                .position(|edge| edge.block() == Some(block));
            match (&terminator.test, side) {
                (&Test::NonZero(test), Some(side)) => self.facts.assume(test, side == 0),
                (Test::Switch(value, cases), Some(side)) if side < cases.len() => {
                    self.facts.confine(*value, cases[side], cases[side]);
                }
                _ => {}
            }
        }
        for (place, &param) in function[block].params.iter().enumerate() {
            require(
                function[param] == Inst::Param && !self.facts.is_defined(param),
                MALFORMED,
            )?;
            self.facts.define(param);
            if let Some(storage) = self.storage_of(param) {
                self.learn_pointer(param, storage);
                self.learn_direction(flow, block, place);
            }
        }
        Ok(())
    }

    /// A pointer that every way round a loop only raises, or only lowers, stays on that side of
    /// where it started.
    fn learn_direction(&mut self, flow: &Flow, header: BlockId, place: usize) {
        let function = self.function;
        let param = function[header].params[place];
        let mut start = None;
        let mut rises = true;
        let mut falls = true;
        let edges = flow
            .predecessors(header)
            .iter()
            .flat_map(|&source| &function[source].terminator.edges);
        for edge in edges.filter(|edge| edge.block() == Some(header)) {
            let arg = edge.args[place];
            // Both ends of the step are pointers, as the edge will prove, so a small step does not
            // wrap.
            match function.split_offset(arg) {
                (base, step) if base == param && i32::try_from(step).is_ok() => {
                    rises &= step >= 0;
                    falls &= step <= 0;
                }
                _ if *start.get_or_insert(arg) == arg => {}
                _ => return,
            }
        }
        let Some(start) = start.filter(|&start| self.facts.is_defined(start)) else {
            return;
        };
        let (start, param) = (self.facts.offset(start), self.facts.offset(param));
        if rises {
            self.facts.learn(start, param);
        }
        if falls {
            self.facts.learn(param, start);
        }
    }

    /// The first edge to a block says which of its parameters are pointers. Every edge proves that
    /// they are.
    fn pass_arguments(&mut self, edge: &Edge, has_edge: &mut [bool]) -> Verdict {
        let Some(target) = edge.block() else {
            return Ok(());
        };
        let is_first = !has_edge[target.index()];
        has_edge[target.index()] = true;
        for (&param, &arg) in self.function[target].params.iter().zip(&edge.args) {
            if is_first {
                self.facts.set_space(param, self.facts.space(arg));
            }
            if let Some(storage) = self.storage_of(param) {
                self.pointer(arg, storage)?;
            }
        }
        Ok(())
    }

    fn storage_of(&self, pointer: Value) -> Option<Storage> {
        self.memory.storage(self.facts.space(pointer)?)
    }

    fn body(&mut self, block: BlockId) -> Result<(), Doubt> {
        let mut may_have_left = false;
        for (value, inst) in self.function.body(block) {
            let at = |problem| Doubt {
                block,
                inst: Some(inst),
                problem,
            };
            let is_in_order = inst.all_operands(|operand| self.facts.is_defined(operand))
                && !(may_have_left && matches!(inst, Inst::Owe(..)));
            require(is_in_order && !self.facts.is_defined(value), MALFORMED).map_err(at)?;
            self.facts.define(value);
            may_have_left |= inst.may_exit();
            self.instruction(value, inst).map_err(at)?;
        }
        let is_in_order = self.function[block]
            .terminator
            .operands()
            .all(|it| self.facts.is_defined(it));
        require(is_in_order, MALFORMED).map_err(|problem| Doubt {
            block,
            inst: None,
            problem,
        })
    }

    fn instruction(&mut self, value: Value, inst: Inst) -> Verdict {
        match inst {
            Inst::Const(_) | Inst::Param => return Err(MALFORMED),
            Inst::Join(..) | Inst::Exact(..) | Inst::Low(_) | Inst::High(_) => {
                return Err(MALFORMED);
            }
            Inst::Call { routine, .. } => require(
                routine == Routine::Read || matches!(self.memory.machine, Machine::Lists(_)),
                "only a machine with lists has unbounded integers",
            )?,
            Inst::Guard(test, _) => self.facts.assume(test, true),
            Inst::Within {
                value, min, max, ..
            } => {
                require(min <= max, MALFORMED)?;
                self.facts.confine(value, min, max);
            }
            Inst::Gap { low, high, gap, .. } => self.facts.learn_gap(low, high, gap),
            Inst::Load(address) => self.load(value, address)?,
            Inst::Store(address, stored) | Inst::Owe(address, stored) => {
                self.store(address, stored)?;
            }
            Inst::Scan {
                from,
                stride,
                limit,
                ..
            } => self.scan(from, stride, limit)?,
            Inst::Seek {
                space,
                from,
                stride,
            } => self.seek(value, space, from, stride)?,
            Inst::Pour { from, to, count } => self.pour(from, to, count)?,
            _ => {}
        }
        Ok(())
    }

    fn load(&mut self, value: Value, address: Address) -> Verdict {
        match address.space {
            Space::Var => require(
                self.memory.is_variable(address) || storage::is_entry(address),
                OUT_OF_BOUNDS,
            ),
            Space::Bound => require(storage::is_bound(address), OUT_OF_BOUNDS),
            Space::Pointer => {
                let (space, storage) = self.memory.pointed_into(address).ok_or(OUT_OF_BOUNDS)?;
                self.facts.set_space(value, Some(space));
                self.learn_pointer(value, storage);
                Ok(())
            }
            _ => self.element(address).map(drop),
        }
    }

    fn store(&mut self, address: Address, stored: Value) -> Verdict {
        match address.space {
            Space::Var => require(self.memory.is_variable(address), OUT_OF_BOUNDS),
            Space::Bound | Space::Input | Space::Marks => Err("only the runtime may write there"),
            Space::Pointer => self.pointer(
                stored,
                self.memory.pointed_into(address).ok_or(OUT_OF_BOUNDS)?.1,
            ),
            _ => self.element(address).map(drop),
        }
    }

    fn learn_pointer(&mut self, value: Value, storage: Storage) {
        self.facts
            .learn_between(storage.start, value, storage.last_pointer);
    }

    /// Proves that `value` may be a pointer into `storage`, and keeps that for later proofs.
    fn pointer(&mut self, value: Value, storage: Storage) -> Verdict {
        let index = self.facts.offset(value);
        let holds = self.facts.at_most(storage.start, index)
            && self.facts.at_most(index, storage.last_pointer);
        require(holds, "the pointer may leave its storage")?;
        if !self.facts.is_plain(index) {
            self.learn_pointer(value, storage);
        }
        Ok(())
    }

    #[inline(always)]
    fn locate(&self, address: Address) -> Result<(Storage, Offset), &'static str> {
        let index = address
            .index
            .map_or(Offset::constant(0), |index| self.facts.offset(index));
        Ok((
            self.memory.storage(address.space).ok_or(OUT_OF_BOUNDS)?,
            index.plus(address.offset.into()),
        ))
    }

    /// Proves that `address` is an element of its storage.
    #[inline(always)]
    fn element(&self, address: Address) -> Result<(Storage, Offset), &'static str> {
        let (storage, index) = self.locate(address)?;
        let holds = self.facts.at_most(storage.start, index)
            && self.facts.at_most(index.plus(1), storage.end);
        require(holds, OUT_OF_BOUNDS).map(|()| (storage, index))
    }

    /// Whether `low + factor · count ≤ high`.
    fn leaves_room(&self, low: Offset, factor: i64, count: Offset, high: Offset) -> bool {
        let room = Sum::difference(low, high).and_then(|sum| sum.plus(-factor, count));
        self.facts.at_most(Offset::constant(0), count.plus(1))
            && room.is_some_and(|room| self.facts.is_not_negative(room))
    }

    fn scan(&self, from: Address, stride: i32, limit: Value) -> Verdict {
        let (storage, first) = self.element(from)?;
        let limit = self.facts.offset(limit);
        let distance = i64::from(stride).abs();
        let fits = match stride > 0 {
            true => self.leaves_room(first.plus(1), distance, limit.plus(-1), storage.end),
            false => self.leaves_room(storage.start, distance, limit.plus(-1), first),
        };
        require(fits && from.space.width() > 1, OUT_OF_BOUNDS)
    }

    /// A seek that starts on a tape or in an array stops in its margin at the latest.
    fn seek(&mut self, found: Value, space: Space, from: Value, stride: i32) -> Verdict {
        let has_margin = (1..=space.margin()).contains(&stride.unsigned_abs());
        require(
            has_margin && !matches!(self.memory.machine, Machine::Ring),
            OUT_OF_BOUNDS,
        )?;
        let ahead = if space == Space::Tape { 0 } else { stride };
        let (_, start) = self.element(Address::at(space, from, ahead))?;
        let next = start.plus((stride - ahead).into());
        let found = self.facts.offset(found);
        let (low, high) = if stride > 0 {
            (next, found)
        } else {
            (found, next)
        };
        self.facts.learn(low, high);
        Ok(())
    }

    fn pour(&self, from: Address, to: Address, count: Value) -> Verdict {
        let ((source, first), (target, place)) = (self.locate(from)?, self.locate(to)?);
        let count = self.facts.offset(count);
        let holds = |low, high| self.leaves_room(low, 1, count, high);
        let source_fits = match from.space.lows() {
            Space::Stack(_) => holds(source.start, first) && self.facts.at_most(first, source.end),
            Space::Queue(_) => self.facts.at_most(source.start, first) && holds(first, source.end),
            _ => false,
        };
        let target_fits = matches!(to.space.lows(), Space::Stack(_) | Space::Queue(_))
            && self.facts.at_most(target.start, place)
            && holds(place, target.end);
        let are_alike = from.space.base().is_some() == to.space.base().is_some();
        require(
            are_alike
                && source_fits
                && target_fits
                && self.facts.at_most(Offset::constant(0), count),
            OUT_OF_BOUNDS,
        )?;
        let are_apart = from.space != to.space
            || (matches!(from.space.lows(), Space::Queue(_)) && holds(first, place));
        require(are_apart, "the source and the destination may overlap")
    }
}
