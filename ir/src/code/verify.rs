//! Checks that a block keeps the rules of the command level.

use super::{Block, BlockEnd, Machine, Op, Probe, Var};

/// Checks the operand stack's balance, and that each step suits `machine`.
///
/// # Errors
///
/// Names the first step that breaks a rule.
pub fn verify(block: &Block, machine: &Machine) -> Result<(), String> {
    let mut depth = 0_usize;
    for (index, &(op, _)) in block.ops.iter().enumerate() {
        let (pops, pushes) = op.arity();
        depth = depth
            .checked_sub(pops)
            .ok_or_else(|| format!("step {index}: too few operands"))?
            + pushes;
        let fits = match op {
            Op::Get(var) | Op::Set(var) | Op::Forget(var) => var.0 < Var::COUNT,
            Op::Cell | Op::SetCell | Op::Probe(Probe::Pointer | Probe::CellAt(_)) => {
                matches!(machine, Machine::Tape | Machine::Ring)
            }
            Op::Move(_) => *machine == Machine::Tape,
            Op::Turn { by, size } => *machine == Machine::Ring && by < size,
            Op::Reset(size) => *machine == Machine::Ring && size > 0,
            Op::Load | Op::Store => matches!(machine, Machine::Array { .. }),
            Op::Need(need) => depth == 0 && usize::from(need.list.0) < machine.lists().len(),
            Op::Pop(list)
            | Op::Push(list)
            | Op::Unpop(list)
            | Op::Probe(Probe::Expect(list, _)) => usize::from(list.0) < machine.lists().len(),
            Op::Report(report) => (report as usize) < block.reports.len(),
            _ => true,
        };
        if !fits {
            return Err(format!("step {index}: {op:?} is not allowed here"));
        }
    }
    let expected = match block.end.0 {
        BlockEnd::Jump(_) | BlockEnd::Fail(_) => 0,
        BlockEnd::Branch(..) | BlockEnd::Goto | BlockEnd::Halt => 1,
    };
    if depth == expected {
        Ok(())
    } else {
        Err(format!("the end takes {expected} operands, not {depth}"))
    }
}
