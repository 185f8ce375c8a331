//! Keeps a debugger's count of commands exact, through passes that do many rounds at once.
//!
//! The count is an ordinary variable that blocks subtract from, so loops close with it as they would
//! without. Each whole fragment then gets one guard, that it leaves no less than zero.
//!
//! ```text
//! v1 = add v0, -7           v1 = add v0, -7
//! store steps, v1      →    within v1, 0, max, steps
//!                           store steps, v1
//! ```

use crate::build::{Builder, Transaction};
use crate::code::{Label, Var};
use crate::layout;
use crate::ssa::{
    Address, BasicBlock, BinOp, BlockId, Function, Inst, Reason, Space, Target, Terminator, Test,
    Value,
};

/// Where the count lies.
pub const STEPS: Address = Address::slot(Space::Var, layout::var(Var::STEPS));

/// No loop with more commands than this is done at once, so that a fragment's sum cannot wrap.
const MAX_AT_ONCE: i64 = 1 << 52;

/// A refund is looked for among the last so many terms of a count.
const MAX_TERMS: u32 = 3;

/// Takes `commands` from the count.
pub fn pay(out: &mut Transaction, commands: Value) {
    if out.builder.function.constant(commands) != Some(0) {
        let before = out.load(STEPS);
        let after = out.builder.binary(BinOp::Sub, before, commands);
        out.store(STEPS, after);
    }
}

/// Gives back so many `commands` if `terminator`, a jump or a branch, goes to `favoured`.
pub fn refund(out: &mut Transaction, terminator: &Terminator, favoured: Label, commands: i64) {
    if commands == 0 {
        return;
    }
    let ways = terminator
        .as_branch()
        .map(|(test, labels)| (test, labels.map(|it| i64::from(it == favoured) * commands)));
    match ways {
        Some((test, amounts)) => {
            let amounts = amounts.map(|it| out.builder.constant(it));
            add_either(out, test, amounts);
        }
        None if terminator.as_jump() == Some(favoured) => {
            let commands = out.builder.constant(-commands);
            pay(out, commands);
        }
        None => {}
    }
}

/// Adds the first amount to the count if `test` is not zero, and else the second. The select does not wait
/// for the count, as one of two sums would.
pub fn add_either(out: &mut Transaction, test: Value, [then, otherwise]: [Value; 2]) {
    let (amount, before) = (
        out.emit(Inst::Select(test, then, otherwise)),
        out.load(STEPS),
    );
    let after = out.builder.binary(BinOp::Add, before, amount);
    out.store(STEPS, after);
}

/// Whether `fragment` does nothing with the count but add to it.
pub fn is_apart(fragment: &Function) -> bool {
    let mut sums = Vec::new();
    fragment.body(BlockId::ENTRY).all(|(value, inst)| {
        let is_sum = |it| sums.contains(&it);
        match inst {
            Inst::Load(STEPS) => sums.push(value),
            Inst::Binary(BinOp::Add, x, y) if is_sum(x) != is_sum(y) => sums.push(value),
            Inst::Binary(BinOp::Sub, x, y) if is_sum(x) && !is_sum(y) => sums.push(value),
            Inst::Store(STEPS, sum) => return is_sum(sum),
            _ => return sums.is_empty() || inst.all_operands(|it| !is_sum(it)),
        }
        true
    })
}

/// The term of the count of `block` that its own test selects from two constants, and those. Nothing else
/// depends on it.
fn refund_of(function: &Function, block: BlockId) -> Option<(Value, [i64; 2])> {
    let Test::NonZero(test) = function[block].terminator.test else {
        return None;
    };
    let mut sum = stored(function, block)?.1;
    let is_own = |inst| {
        matches!(
            inst,
            Inst::Store(STEPS, _)
                | Inst::Within {
                    reason: Reason::Steps,
                    ..
                }
        )
    };
    let users = |value| {
        function
            .body(block)
            .filter(|it| !is_own(it.1) && !it.1.all_operands(|it| it != value))
            .count()
    };
    (users(sum) == 0).then_some(())?;
    for _ in 0..MAX_TERMS {
        let Inst::Binary(BinOp::Add, x, y) = function[sum] else {
            break;
        };
        for term in [x, y] {
            if let Inst::Select(by, a, b) = function[term]
                && by == test
                && users(term) == 1
            {
                return Some((term, [function.constant(a)?, function.constant(b)?]));
            }
        }
        sum = Some(x).filter(|&x| users(x) == 1)?;
    }
    None
}

/// The store of the count, and its value.
fn stored(function: &Function, block: BlockId) -> Option<(Value, Value)> {
    function.body(block).find_map(|(at, inst)| match inst {
        Inst::Store(STEPS, stored) => Some((at, stored)),
        _ => None,
    })
}

/// Runs `pass` on a loop that may count its last round otherwise, as if it did not, and mends the result.
pub fn evenly(body: &Function, pass: impl Fn(&Function) -> Option<Function>) -> Option<Function> {
    let uneven = || {
        let (_, labels) = body.entry().terminator.as_branch()?;
        let back = labels.iter().position(|&it| it == body.entry().label)?;
        let (term, refunds) = refund_of(body, BlockId::ENTRY)?;
        Some((term, refunds[back], refunds[1 - back], labels[1 - back]))
    };
    let Some((term, usual, last, exit)) = uneven() else {
        return pass(body);
    };
    let mut out = Transaction::new(body.insts.len());
    let values = out.evaluate_with(body, |out, value, inst| {
        if value == term {
            out.builder.constant(usual)
        } else {
            out.emit(inst)
        }
    });
    let terminator = out.apply(body, &values);
    let mut faster = pass(&out.finish(body.entry().label, terminator))?;

    let terminator = faster.entry().terminator.clone();
    let [none, some] = [0, last - usual].map(|it| faster.define(Inst::Const(it)));
    let amount = match terminator.as_branch() {
        Some((test, labels)) => {
            let [then, otherwise] = labels.map(|it| if it == exit { some } else { none });
            before_writes(&mut faster, Inst::Select(test, then, otherwise))
        }
        None => some,
    };
    let (store, stored) = stored(&faster, BlockId::ENTRY)?;
    let sum = before_writes(&mut faster, Inst::Binary(BinOp::Add, stored, amount));
    faster.insts[store.index()] = Inst::Store(STEPS, sum);
    Some(faster)
}

/// Where `block` of a region counts by a select on its own test, has one edge make up the difference. That
/// is the way out of a loop, or else the cheaper way.
pub fn move_to_edge(function: &mut Function, block: BlockId) -> Option<()> {
    let (term, refunds) = refund_of(function, block)?;
    let is_guard = |it: &(Value, Inst)| it.1.reason() == Some(Reason::Steps);
    let (guard, stored) = (
        function.body(block).find(is_guard)?.0,
        stored(function, block)?.1,
    );
    let edges = &function[block].terminator.edges;
    let usual = edges
        .iter()
        .position(|it| it.block() == Some(block))
        .unwrap_or((refunds[1] < refunds[0]).into());
    let (edge, extra) = (
        edges[1 - usual].clone(),
        refunds[1 - usual] - refunds[usual],
    );

    function[block].body.retain(|&it| it != term);
    function.insts[term.index()] = Inst::Const(refunds[usual]);
    function.insts[guard.index()] = Inst::Within {
        value: stored,
        min: (-extra).max(0),
        max: i64::MAX,
        reason: Reason::Steps,
    };
    let extra = function.define(Inst::Const(extra));
    let before = function.define(Inst::Load(STEPS));
    let sum = function.define(Inst::Binary(BinOp::Add, before, extra));
    let body = vec![before, sum, function.define(Inst::Store(STEPS, sum))];
    let mending = function.add_block(BasicBlock::new(
        function[block].label,
        body,
        Terminator::jump(edge.target),
    ));
    function[block].terminator.edges[1 - usual].target = Target::Block(mending);
    Some(())
}

fn before_writes(fragment: &mut Function, inst: Inst) -> Value {
    let body = &fragment.entry().body;
    let at = body
        .iter()
        .take_while(|&&it| !fragment[it].writes())
        .count();
    let value = fragment.define(inst);
    fragment.blocks[0].body.insert(at, value);
    value
}

/// What so many `rounds` add to the count, if each adds `amount`.
pub fn total(b: &mut Builder, rounds: Value, amount: Value) -> Value {
    let total = b.emit(Inst::Checked(BinOp::Mul, rounds, amount));
    b.require(total, -MAX_AT_ONCE, 0);
    total
}

/// How many commands `fragment` takes from the count, if that is a constant.
pub fn toll(fragment: &Function) -> Option<i64> {
    let Some((_, stored)) = stored(fragment, BlockId::ENTRY) else {
        return Some(0);
    };
    let (base, offset) = fragment.split_offset(stored);
    (fragment[base] == Inst::Load(STEPS)).then_some(-offset)
}

/// `fragment` with the guard, if it counts.
pub fn guard(fragment: &Function) -> Option<Function> {
    let (_, value) = stored(fragment, BlockId::ENTRY)?;
    let mut guarded = fragment.clone();
    before_writes(
        &mut guarded,
        Inst::Within {
            value,
            min: 0,
            max: i64::MAX,
            reason: Reason::Steps,
        },
    );
    Some(guarded)
}
