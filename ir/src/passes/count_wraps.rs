//! Sums a debugger's count over the rounds of a loop in which a cell takes other commands when it wraps.
//!
//! ```text
//! count += select x = 255, -9, -5; x = (x + 1) & 255     →     count += -5 · n + -4 · ((x + n) >> 8)
//! ```

use super::count_steps::{self, STEPS};
use super::induction::{Induction, Update};
use crate::build::{Builder, Renaming};
use crate::ssa::{BinOp, Inst, Range, Value};

/// No sum is followed through more additions.
const MAX_TERMS: usize = 64;

/// What the rounds in which one cell wraps add besides.
struct Wrapping {
    load: Value,
    step: i64,
    mask: i64,
    extra: i64,
}

/// What a round adds to the count.
pub struct Amounts {
    pub load: Value,
    usual: i64,
    cells: Vec<Wrapping>,
}

impl Amounts {
    /// Those of the count that the loop stores as `sum`, if it is of the kind.
    pub fn of(induction: &Induction, sum: Value) -> Option<Self> {
        let (body, mut terms) = (induction.body, vec![sum]);
        let (mut load, mut usual, mut cells) = (None, 0, Vec::new());
        for _ in 0..MAX_TERMS {
            let Some(term) = terms.pop() else {
                return Some(Self {
                    load: load?,
                    usual,
                    cells,
                });
            };
            match body[term] {
                Inst::Load(STEPS) if load.is_none() => load = Some(term),
                Inst::Const(number) => usual += number,
                Inst::Binary(BinOp::Add, x, y) => terms.extend([x, y]),
                Inst::Select(test, then, otherwise) => {
                    let (mut cell, is_true) = wrapping(induction, test)?;
                    let [if_not, if_so] = if is_true {
                        [otherwise, then]
                    } else {
                        [then, otherwise]
                    }
                    .map(|it| body.constant(it));
                    cell.extra = if_so? - if_not?;
                    usual += if_not?;
                    cells.push(cell);
                }
                _ => break,
            }
        }
        None
    }

    /// What so many `rounds` add, where the first has these values.
    pub fn total(&self, b: &mut Builder, rounds: Value, first: &Renaming) -> Value {
        let usual = b.constant(self.usual);
        let mut total = count_steps::total(b, rounds, usual);
        for cell in &self.cells {
            let step = b.constant(cell.step);
            let way = b.emit(Inst::Checked(BinOp::Mul, rounds, step));
            let end = b.emit(Inst::Checked(BinOp::Add, first[cell.load], way));
            let wraps = b.binary_by(BinOp::Sar, end, cell.mask.count_ones().into());
            let more = b.binary_by(BinOp::Mul, wraps, cell.extra);
            total = b.binary(BinOp::Add, total, more);
        }
        total
    }
}

/// The cell whose wrapping `test` tells, and whether it is true when that wraps.
fn wrapping(induction: &Induction, test: Value) -> Option<(Wrapping, bool)> {
    let body = induction.body;
    let (cond, left, right) = induction.comparison(test, true);
    let bound = right.map_or(Some(0), |it| body.constant(it))?;
    let (load, offset) = match body[left] {
        Inst::Checked(BinOp::Add, base, by) => (base, body.constant(by)?),
        _ => body.split_offset(left),
    };
    body.stores().find_map(|(address, stored)| {
        let (Update::Wraps(_, mask), Inst::Binary(BinOp::And, sum, _)) = (induction.update(address, stored), body[stored]) else {
            return None;
        };
        let (base, step) = body.split_offset(sum);
        let is_in_ring = |inst| matches!(inst, Inst::Within { value, min: 0.., max, .. } if value == load && max <= mask);
        (base == load && (1..=mask).contains(&step) && body.insts.iter().any(|&it| is_in_ring(it))).then_some(())?;
        let side = |min: i64, max: i64| {
            Range::decide(cond, Range::new(min.checked_add(offset)?, max.checked_add(offset)?), Range::new(bound, bound))
        };
        let is_true = side(mask - step + 1, mask)?;
        (side(0, mask - step)? != is_true).then_some((Wrapping { load, step, mask, extra: 0 }, is_true))
    })
}
