//! Checks that a function is well formed.

use super::{BinOp, BlockId, Flow, Function, Inst, Space, Test, Value};

/// Checks that edges fit their blocks, that definitions dominate uses, and that no block can exit
/// half done.
///
/// # Errors
///
/// Names the first block that breaks a rule.
pub fn verify(function: &Function) -> Result<(), String> {
    if function
        .blocks
        .first()
        .is_none_or(|entry| !entry.params.is_empty())
    {
        return Err("there must be an entry block, without parameters".into());
    }
    let at = |block: BlockId| move |problem: &str| format!("b{}: {problem}", block.0);
    for block in function.block_ids() {
        edges(function, block).map_err(at(block))?;
    }
    let flow = Flow::new(function);
    let mut homes = vec![None; function.insts.len()];
    for &block in &flow.order {
        body(function, &flow, block, &mut homes).map_err(at(block))?;
    }
    Ok(())
}

/// `function`, which a debug build checks.
pub(crate) fn verified(function: Function) -> Function {
    debug_assert_eq!(verify(&function), Ok(()), "{function}");
    function
}

fn require(holds: bool, problem: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(problem) }
}

fn edges(function: &Function, block: BlockId) -> Result<(), &'static str> {
    let terminator = &function[block].terminator;
    let expected = match &terminator.test {
        Test::Always => 1,
        Test::NonZero(_) => 2,
        Test::Switch(_, cases) => {
            require(
                cases
                    .iter()
                    .enumerate()
                    .all(|(at, case)| !cases[..at].contains(case)),
                "a case is repeated",
            )?;
            cases.len() + 1
        }
    };
    require(
        terminator.edges.len() == expected,
        "the edges do not fit the test",
    )?;
    for edge in &terminator.edges {
        require(
            edge.block() != Some(BlockId::ENTRY),
            "an edge leads to the entry",
        )?;
        let params = match edge.block() {
            Some(target) => function
                .blocks
                .get(target.index())
                .ok_or("an edge leads nowhere")?
                .params
                .len(),
            None => 0,
        };
        require(
            edge.args.len() == params,
            "the arguments do not fit the parameters",
        )?;
    }
    Ok(())
}

fn body(
    function: &Function,
    flow: &Flow,
    block: BlockId,
    homes: &mut [Option<BlockId>],
) -> Result<(), &'static str> {
    let usable = |homes: &[Option<BlockId>], value: Value| {
        function.constant(value).is_some()
            || function[value].has_result()
                && homes[value.index()].is_some_and(|home| flow.dominates(home, block))
    };
    for &param in &function[block].params {
        require(
            function[param] == Inst::Param,
            "a parameter is an instruction too",
        )?;
        require(
            homes[param.index()].replace(block).is_none(),
            "a value is defined twice",
        )?;
    }
    let mut stored = false;
    let mut owes = false;
    let mut last_call = None;
    for (value, inst) in function.body(block) {
        require(
            inst.all_operands(|operand| usable(homes, operand)),
            "a definition does not dominate its use",
        )?;
        require(
            homes[value.index()].replace(block).is_none(),
            "a value is defined twice",
        )?;
        require(!(inst.may_exit() && stored), "an exit follows a store")?;
        stored |= inst.writes();
        match inst {
            Inst::Owe(..) => owes = true,
            Inst::Call { may_collect, .. } => {
                let is_up_to_date = !stored && !owes && last_call.is_none();
                require(
                    is_up_to_date || !may_collect,
                    "a call may free what is in use",
                )?;
                last_call = Some(value);
            }
            Inst::Second(call) => require(
                last_call == Some(call),
                "another call has taken the place of this result",
            )?,
            _ => {}
        }
        require(is_valid(function, inst), "an instruction is malformed")?;
    }
    let operands_usable = function[block]
        .terminator
        .operands()
        .all(|operand| usable(homes, operand));
    require(operands_usable, "a definition does not dominate its use")
}

fn is_valid(function: &Function, inst: Inst) -> bool {
    match inst {
        Inst::Const(_) | Inst::Param => false,
        Inst::Binary(BinOp::Shl | BinOp::Sar | BinOp::Shr, _, by) => {
            matches!(function.constant(by), Some(0..64))
        }
        Inst::Checked(op, ..) => matches!(op, BinOp::Add | BinOp::Sub | BinOp::Mul),
        Inst::Turn { by, size, .. } => by < size && size <= 1 << 30,
        Inst::Store(address, _) => {
            !matches!(address.space, Space::Bound | Space::Input | Space::Marks)
        }
        Inst::Seek { space, stride, .. } => (1..=space.margin()).contains(&stride.unsigned_abs()),
        Inst::Within { min, max, .. } => min <= max,
        _ => true,
    }
}
