//! Gives values locals. They share few, since a host's first compiler pays for every local at every branch.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use esojit_ir::ssa::{Address, Function, Inst, Space, Test, Value};

use super::structure::Structure;

/// A block's place, and then 0 for its start, an instruction's number from 1, or [`END`].
type Moment = (usize, u32);
const END: u32 = u32::MAX;

pub struct Locals {
    /// Counted from the first that holds values.
    of: Vec<Option<u32>>,
    pub count: u32,
}

/// Whether `inst` is made again at each use.
pub const fn is_remade(inst: Inst) -> bool {
    matches!(
        inst,
        Inst::Const(_)
            | Inst::Load(Address {
                space: Space::Bound,
                ..
            })
    )
}

struct Lives<'a> {
    function: &'a Function,
    structure: &'a Structure,
    /// When each value is made, and when it is last needed if it is.
    born: Vec<Moment>,
    last: Vec<Option<Moment>>,
}

impl Lives<'_> {
    fn read(&mut self, value: Value, now: Moment) {
        if !is_remade(self.function[value]) {
            // A loop needs what was made before it in every round.
            let around = self
                .structure
                .loops_apart(now.0, self.born[value.index()].0)
                .last();
            let last = &mut self.last[value.index()];
            *last = (*last).max(Some(around.map_or(now, |it| (it.end - 1, END))));
        }
    }

    /// A comparison is made again where it is tested.
    fn test(&mut self, value: Value, now: Moment) {
        match self.function[value] {
            Inst::Compare(_, a, b) => [a, b].into_iter().for_each(|it| self.read(it, now)),
            _ => self.read(value, now),
        }
    }

    fn instruction(&mut self, inst: Inst, now: Moment) {
        match inst {
            Inst::Guard(test, _) => self.test(test, now),
            Inst::Select(test, a, b) => {
                self.test(test, now);
                [a, b].into_iter().for_each(|it| self.read(it, now));
            }
            Inst::Second(_) => {}
            mut inst => {
                let now = if matches!(inst, Inst::Owe(..)) {
                    (now.0, END)
                } else {
                    now
                };
                inst.operands_mut(|&mut it| self.read(it, now));
            }
        }
    }
}

impl Locals {
    pub fn new(function: &Function, structure: &Structure) -> Self {
        let count = function.insts.len();
        let mut lives = Lives {
            function,
            structure,
            born: vec![(0, 0); count],
            last: vec![None; count],
        };
        let mut values = Vec::new();
        for (place, &block) in structure.order.iter().enumerate() {
            let params = function[block].params.iter().zip(std::iter::repeat(0));
            for (&value, step) in params.chain(function[block].body.iter().zip(1..)) {
                lives.born[value.index()] = (place, step);
                lives.instruction(function[value], (place, step));
                values.push(value);
            }
            let terminator = &function[block].terminator;
            match terminator.test {
                Test::Always => {}
                Test::NonZero(test) => lives.test(test, (place, END)),
                Test::Switch(value, _) => lives.read(value, (place, END)),
            }
            terminator
                .edges
                .iter()
                .flat_map(|it| &it.args)
                .for_each(|&it| lives.read(it, (place, END)));
        }

        let mut this = Self {
            of: vec![None; count],
            count: 0,
        };
        let (mut taken, mut free) = (BinaryHeap::<Reverse<(Moment, u32)>>::new(), Vec::new());
        for value in values {
            let Some(last) = lives.last[value.index()] else {
                continue;
            };
            // An instruction sets its result after it has read all else.
            while let Some(&Reverse((_, local))) = taken
                .peek()
                .filter(|it| it.0.0 <= lives.born[value.index()])
            {
                taken.pop();
                free.push(local);
            }
            let local = free.pop().unwrap_or(this.count);
            this.count = this.count.max(local + 1);
            this.of[value.index()] = Some(local);
            taken.push(Reverse((last, local)));
        }
        this
    }

    /// That of `value`, unless nothing reads it from one.
    pub fn of(&self, value: Value) -> Option<u32> {
        self.of[value.index()].map(|it| super::FIRST_VALUE + it)
    }
}
