//! Decides how each operation is done, and whether its whole result is needed at all.

use crate::integer::{Habits, Routine, Size};
use crate::ssa::{BlockId, Function, Inst, Value};

/// How an operation is done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// A remainder by two to this power, of a dividend that may wrap.
    Mask(u32),
    /// A quotient by it.
    Shift(u32),
    /// On unsigned pairs of words.
    Unsigned,
    /// On signed pairs.
    Signed,
    /// Not at all: its one user takes the factors.
    Factors,
    /// By the runtime.
    Call,
}

#[derive(Clone, Copy, Default)]
pub struct Choice {
    /// How its whole result would be made, if it is an operation.
    pub method: Option<Method>,
    /// Whether something needs that.
    pub is_exact: bool,
    /// Whether something takes it by wrapping arithmetic.
    pub is_wrapped: bool,
    /// Whether something could.
    can_wrap: bool,
}

/// One for each value.
pub fn choose(fragment: &Function) -> Vec<Choice> {
    let mut choices = vec![Choice::default(); fragment.insts.len()];
    let mut must_call = vec![false; choices.len()];
    // An unsigned pair that may be big is of use only to an unsigned operation. Any other user
    // takes that choice from it, and so perhaps from its other users.
    loop {
        let mut is_settled = true;
        for (value, inst) in fragment.body(BlockId::ENTRY) {
            if let Inst::Exact(routine, habits, x, y) = inst {
                let habits = if must_call[value.index()] {
                    habits.common(Habits::SIGNED)
                } else {
                    habits
                };
                choices[value.index()] = weigh(fragment, &choices, routine, habits, [x, y]);
            }
        }
        find_needs(fragment, &mut choices);
        for (value, inst) in fragment.body(BlockId::ENTRY) {
            let user = choices[value.index()];
            if user.method == Some(Method::Unsigned) || (user.method.is_some() && !user.is_exact) {
                continue;
            }
            inst.operands(|operand| {
                let Choice {
                    method, is_exact, ..
                } = choices[operand.index()];
                if is_exact
                    && method == Some(Method::Unsigned)
                    && fragment[operand].size() == Size::Big
                {
                    must_call[operand.index()] = true;
                    is_settled = false;
                }
            });
        }
        if is_settled {
            return choices;
        }
    }
}

/// Works back from the stores and the terminator.
fn find_needs(fragment: &Function, choices: &mut [Choice]) {
    let uses = fragment.use_counts();
    fragment
        .entry()
        .terminator
        .operands()
        .for_each(|value| choices[value.index()].is_exact = true);
    for (value, inst) in fragment.body(BlockId::ENTRY).rev() {
        let Inst::Exact(routine, _, x, y) = inst else {
            inst.operands(|operand| choices[operand.index()].is_exact = true);
            continue;
        };
        let choice = choices[value.index()];
        let mut demand = |operand: Value, may_wrap: bool| {
            let theirs = &mut choices[operand.index()];
            if may_wrap && theirs.can_wrap {
                theirs.is_wrapped = true;
            } else {
                theirs.is_exact = true;
            }
        };
        if choice.is_wrapped {
            demand(x, true);
            demand(y, true);
        }
        if !choice.is_exact {
            continue;
        }
        demand(x, matches!(choice.method, Some(Method::Mask(_))));
        demand(y, false);
        let is_lone_product = |operand: &&Value| {
            // A sum that also wraps takes the product as a pair, unless that wraps too.
            (!choice.is_wrapped || choices[operand.index()].can_wrap)
                && uses[operand.index()] == 1
                && choices[operand.index()].method == Some(Method::Call)
                && matches!(fragment[**operand], Inst::Exact(Routine::Mul, habits, ..) if habits.size() > Size::Word)
        };
        let terms: &[Value] = match (routine, choice.method) {
            (Routine::Add, Some(Method::Call)) => &[y, x],
            (Routine::Sub, Some(Method::Call)) => &[y],
            _ => &[],
        };
        if let Some(product) = terms.iter().find(is_lone_product) {
            choices[product.index()].method = Some(Method::Factors);
        }
    }
}

fn weigh(
    fragment: &Function,
    choices: &[Choice],
    routine: Routine,
    habits: Habits,
    [x, y]: [Value; 2],
) -> Choice {
    let is_pair = |value: Value| fragment[value].size() <= Size::Double;
    let may_wrap = |value: Value| is_pair(value) || choices[value.index()].can_wrap;
    let is_unsigned =
        |value: Value| is_pair(value) || choices[value.index()].method == Some(Method::Unsigned);
    let power = fragment
        .wide_constant(y)
        .filter(|&it| it > 0 && it.count_ones() == 1)
        .map(i128::trailing_zeros);
    let method = match (routine, power) {
        (Routine::Rem, Some(bits)) if may_wrap(x) => Method::Mask(bits),
        (Routine::Div, Some(bits)) if is_pair(x) => Method::Shift(bits),
        // A sum gains from being unsigned only if it may not fit otherwise, or if a term already
        // is.
        (Routine::Add, _)
            if habits.has(Habits::SIGNED)
                && [x, y]
                    .iter()
                    .all(|it| choices[it.index()].method != Some(Method::Unsigned)) =>
        {
            Method::Signed
        }
        (Routine::Add | Routine::Mul | Routine::Div | Routine::Rem, _)
            if habits.has(Habits::UNSIGNED) && is_unsigned(x) && is_unsigned(y) =>
        {
            Method::Unsigned
        }
        _ if habits.has(Habits::SIGNED) => Method::Signed,
        _ => Method::Call,
    };
    let is_ring = matches!(routine, Routine::Add | Routine::Sub | Routine::Mul);
    Choice {
        method: Some(method),
        can_wrap: is_ring && habits.size() > Size::Word && may_wrap(x) && may_wrap(y),
        ..Choice::default()
    }
}
