//! Branches around the terms of a sum that are multiplied by a flag which a loop does not change.
//!
//! ```text
//! b1(v1):                             b1(v1): branch v0, b2, b3(v9)
//!   v2 = mul v1, v1                   b2: v2 = mul v1, v1
//!   v3 = below v2, 400          →         v3 = below v2, 400
//!   v4 = and v3, v0                       v4 = and v3, v0
//!   v5 = add v9, v4                       v5 = add v9, v4; jump b3(v5)
//!   ...                               b3(v6): ...
//! ```
//!
//! That is how a program without branches spells `if`. The flag is the same in every round, so the
//! branch is always predicted. Where there are many flags, one more branch passes over several.
//!
//! Each arm computes its terms afresh from instructions that can neither exit nor touch memory, and
//! wrapping sums may be taken in any order. No exit follows a store, so every part of the block
//! can still resume at its label, once it has made the stores that the whole owed.

use rustc_hash::FxHashMap;

use crate::build::remove_dead_code;
use crate::ssa::{
    BasicBlock, BinOp, BlockId, Edge, Flow, Function, Inst, Target, Terminator, Test, Value,
};

/// A branch must spare this many instructions, on average.
const MIN_SPARED: usize = 3;
/// A term that takes more instructions than this stays as it is.
const MAX_WORK: usize = 64;
/// How far back a value is followed, to see whether it is a flag or has one for a factor.
const DEPTH: u32 = 4;
/// So many flags share one test.
const BUNCH: usize = 6;

/// Runs the pass, and returns how many flags it has branched on.
pub fn run(function: &mut Function) -> usize {
    let flow = Flow::new(function);
    let mut pass = Pass {
        homes: function.homes(),
        uses: function.use_counts(),
        header: BlockId::ENTRY,
        function,
    };
    let mut count = 0;
    for &header in flow
        .order
        .iter()
        .filter(|&&block| flow.heads_natural_loop(block))
    {
        pass.header = header;
        let Some(preheader) = flow.preheader(pass.function, header) else {
            continue;
        };
        let sums = pass.find_sums();
        count += sums.iter().map(|sum| sum.arms.len()).sum::<usize>();
        pass.split(sums, preheader);
    }
    if count > 0 {
        remove_dead_code::run(function);
    }
    count
}

/// The terms that one flag decides.
struct Arm {
    flag: Value,
    terms: Vec<Value>,
    /// All that they take, operands first.
    work: Vec<Value>,
}

struct Sum {
    result: Value,
    /// The terms that have no flag.
    plain: Vec<Value>,
    arms: Vec<Arm>,
}

struct Pass<'a> {
    function: &'a mut Function,
    homes: Vec<BlockId>,
    /// How often each value will be an operand.
    uses: Vec<u32>,
    header: BlockId,
}

impl Pass<'_> {
    /// Whether `value` is computed in each round, by an instruction that may be repeated anywhere.
    fn is_work(&self, value: Value) -> bool {
        self.homes[value.index()] == self.header
            && matches!(
                self.function[value],
                Inst::Binary(..) | Inst::Compare(..) | Inst::Select(..) | Inst::Narrow(_)
            )
    }

    /// Whether `value` is made of comparisons, and so is likely to be zero at times.
    fn is_flag(&self, value: Value, depth: u32) -> bool {
        match self.function[value] {
            Inst::Compare(..) => true,
            Inst::Binary(BinOp::Sub, one, it)
                if self.function.constant(one) == Some(1) && depth > 0 =>
            {
                self.is_flag(it, depth - 1)
            }
            Inst::Binary(BinOp::And | BinOp::Or | BinOp::Add | BinOp::Mul, a, b) if depth > 0 => {
                [a, b].into_iter().all(|it| self.is_flag(it, depth - 1))
            }
            _ => false,
        }
    }

    /// A flag from before the loop, such that `term` is zero if it is.
    fn flag_of(&self, term: Value, depth: u32) -> Option<Value> {
        match self.function[term] {
            _ if self.homes[term.index()] != self.header => {
                self.is_flag(term, DEPTH).then_some(term)
            }
            Inst::Binary(BinOp::Mul | BinOp::And, a, b) if depth > 0 => [a, b]
                .into_iter()
                .find_map(|factor| self.flag_of(factor, depth - 1)),
            _ => None,
        }
    }

    /// Adds what `value` takes to `work`, unless that comes to more than `most`.
    fn gather(&self, value: Value, work: &mut Vec<Value>, most: usize, depth: usize) -> bool {
        if !self.is_work(value) || work.contains(&value) {
            return true;
        }
        let fits = depth < MAX_WORK
            && self.function[value].all_operands(|it| self.gather(it, work, most, depth + 1));
        work.push(value);
        fits && work.len() <= most
    }

    fn as_sum(&self, result: Value) -> Sum {
        let mut sum = Sum {
            result,
            plain: Vec::new(),
            arms: Vec::new(),
        };
        let mut pending = vec![result];
        while let Some(term) = pending.pop() {
            let is_inner = term == result || (self.is_work(term) && self.uses[term.index()] == 1);
            if is_inner && let Inst::Binary(BinOp::Add, a, b) = self.function[term] {
                pending.extend([b, a]);
                continue;
            }
            let flag = self.flag_of(term, DEPTH);
            let Some(flag) = flag
                .filter(|_| self.is_work(term) && self.gather(term, &mut Vec::new(), MAX_WORK, 0))
            else {
                sum.plain.push(term);
                continue;
            };
            let at = sum
                .arms
                .iter()
                .position(|arm| arm.flag == flag)
                .unwrap_or_else(|| {
                    sum.arms.push(Arm {
                        flag,
                        terms: Vec::new(),
                        work: Vec::new(),
                    });
                    sum.arms.len() - 1
                });
            sum.arms[at].terms.push(term);
            self.gather(term, &mut sum.arms[at].work, usize::MAX, 0);
        }
        // Flags that were computed together tend to be set together.
        sum.arms.sort_by_key(|arm| arm.flag);
        sum
    }

    /// Counts the uses as they would be with branches for `sum`, if that is worth it.
    fn adopt(&mut self, sum: &Sum) -> bool {
        sum.plain
            .iter()
            .for_each(|term| self.uses[term.index()] += 1);
        let (mut spared, mut done) = (vec![sum.result], 0);
        while let Some(&value) = spared.get(done) {
            self.function[value].operands(|operand| {
                self.uses[operand.index()] -= 1;
                if self.uses[operand.index()] == 0 && self.is_work(operand) {
                    spared.push(operand);
                }
            });
            done += 1;
        }
        // If every flag is set, the copies must not come to much more than they replace.
        let copied: usize = sum.arms.iter().map(|arm| arm.work.len()).sum();
        let spare = spared.len().saturating_sub(sum.plain.len());
        let pays = spare >= MIN_SPARED * sum.arms.len() && 2 * copied <= 3 * spare;
        if !pays {
            for &value in &spared {
                self.function[value].operands(|operand| self.uses[operand.index()] += 1);
            }
            sum.plain
                .iter()
                .for_each(|term| self.uses[term.index()] -= 1);
        }
        pays
    }

    /// The sums of the header that are worth branches, the last first.
    fn find_sums(&mut self) -> Vec<Sum> {
        let body = self.function[self.header].body.clone();
        if body.iter().any(|&value| self.function[value].is_bulk()) {
            return Vec::new();
        }
        let mut sums = Vec::new();
        // A part of a sum that has been turned down is not looked at again.
        let mut parts = Vec::new();
        for &value in body.iter().rev() {
            let inst = self.function[value];
            let is_part = parts.contains(&value) && self.uses[value.index()] == 1;
            parts.retain(|&part| part != value);
            if let Inst::Binary(BinOp::Add, a, b) = inst {
                parts.extend([a, b].into_iter().filter(|&it| self.is_work(it)));
            }
            let is_candidate = match inst {
                Inst::Binary(BinOp::Add, ..) => !is_part,
                Inst::Binary(BinOp::Mul | BinOp::And, ..) => true,
                _ => false,
            };
            if is_candidate && self.uses[value.index()] > 0 {
                let sum = self.as_sum(value);
                if !sum.arms.is_empty() && self.adopt(&sum) {
                    sums.push(sum);
                }
            }
        }
        sums
    }

    fn split(&mut self, mut sums: Vec<Sum>, preheader: BlockId) {
        let function = &mut *self.function;
        let last = function[self.header].terminator.clone();
        let body = std::mem::take(&mut function[self.header].body);
        let mut out = Splitter {
            function,
            open: self.header,
            results: Vec::new(),
        };
        let owed: Vec<_> = body
            .iter()
            .map(|&value| out.function[value])
            .filter(|inst| matches!(inst, Inst::Owe(..)))
            .collect();
        let mut owing = out.open;
        for value in body {
            if out.function[value].may_exit() && std::mem::replace(&mut owing, out.open) != out.open
            {
                owed.iter().for_each(|&inst| _ = out.place(out.open, inst));
            }
            match sums.pop_if(|sum| sum.result == value) {
                Some(sum) => out.add_sum(&sum, preheader),
                None => out.function[out.open].body.push(value),
            }
        }
        out.function[out.open].terminator = last;
        out.results
            .iter()
            .for_each(|&result| out.function[result] = Inst::Param);
    }
}

/// Adds code to one block after another.
struct Splitter<'a> {
    function: &'a mut Function,
    open: BlockId,
    /// Those that have become parameters. Their instructions stay for as long as an arm may copy them.
    results: Vec<Value>,
}

impl Splitter<'_> {
    fn place(&mut self, block: BlockId, inst: Inst) -> Value {
        let value = self.function.define(inst);
        self.function[block].body.push(value);
        value
    }

    fn fold(
        &mut self,
        block: BlockId,
        op: BinOp,
        values: impl IntoIterator<Item = Value>,
    ) -> Value {
        let total = values
            .into_iter()
            .reduce(|a, b| self.place(block, Inst::Binary(op, a, b)));
        total.unwrap_or_else(|| self.function.define(Inst::Const(0)))
    }

    /// `total` if `flag` is zero, and else what `arm` makes of it.
    fn unless_zero(
        &mut self,
        flag: Value,
        total: Value,
        arm: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        let empty = self.function[self.open].label;
        let empty = BasicBlock::new(empty, Vec::new(), Terminator::jump(Target::Label(empty)));
        let [taken, rest] = [empty.clone(), empty].map(|block| self.function.add_block(block));
        let to_rest = |arg| Edge {
            target: Target::Block(rest),
            args: vec![arg],
        };
        self.function[self.open].terminator = Terminator {
            test: Test::NonZero(flag),
            edges: vec![Edge::to(Target::Block(taken)), to_rest(total)],
        };
        self.open = taken;
        let more = arm(self);
        self.function[self.open].terminator.edges = vec![to_rest(more)];
        self.open = rest;
        let param = self.function.define(Inst::Param);
        self.function[rest].params.push(param);
        param
    }

    fn add_arm(&mut self, total: Value, arm: &Arm) -> Value {
        self.unless_zero(arm.flag, total, |this| {
            let mut copies = FxHashMap::default();
            for &value in &arm.work {
                let inst =
                    this.function[value].map(|operand| *copies.get(&operand).unwrap_or(&operand));
                copies.insert(value, this.place(this.open, inst));
            }
            let terms = arm.terms.iter().map(|term| copies[term]);
            this.fold(this.open, BinOp::Add, terms.chain([total]))
        })
    }

    fn add_sum(&mut self, sum: &Sum, preheader: BlockId) {
        let mut total = self.fold(self.open, BinOp::Add, sum.plain.iter().copied());
        for bunch in sum.arms.chunks(BUNCH) {
            let add_all = |this: &mut Self| {
                bunch
                    .iter()
                    .fold(total, |total, arm| this.add_arm(total, arm))
            };
            total = if sum.arms.len() > BUNCH {
                let any = self.fold(preheader, BinOp::Or, bunch.iter().map(|arm| arm.flag));
                self.unless_zero(any, total, add_all)
            } else {
                add_all(self)
            };
        }
        // The last parameter takes over the result's name, so that its uses stay as they are.
        self.function[self.open].params = vec![sum.result];
        self.results.push(sum.result);
    }
}
