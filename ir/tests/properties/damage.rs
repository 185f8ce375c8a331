//! Small faults in a sound function, for the checker to find.

use esojit_ir::ssa::{Function, Inst};
use fastrand::Rng;

/// Removes or weakens a guard, or nudges an address or a constant.
pub fn damage(random: &mut Rng, function: &mut Function) {
    let nudge = random.choice([1, -1, 2, -9]).unwrap();
    for _ in 0..function.insts.len().min(20) {
        let at = random.usize(..function.insts.len());
        match &mut function.insts[at] {
            inst if inst.is_guard() && random.bool() => {
                function
                    .blocks
                    .iter_mut()
                    .for_each(|block| block.body.retain(|value| value.index() != at));
            }
            Inst::Gap { gap, .. } => *gap -= 1,
            Inst::Within { max: number, .. } | Inst::Const(number) => {
                *number = number.saturating_add(nudge.into());
            }
            Inst::Scan { stride, .. } => *stride += nudge,
            Inst::Compare(cond, ..) => *cond = cond.negated(),
            Inst::Load(address)
            | Inst::Store(address, _)
            | Inst::Owe(address, _)
            | Inst::Pour { to: address, .. }
                if address.index.is_some() =>
            {
                address.offset += nudge;
            }
            _ => continue,
        }
        return;
    }
}
