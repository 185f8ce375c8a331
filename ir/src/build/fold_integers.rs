//! Folds what takes unbounded integers apart and puts them together, and their constants.
//!
//! ```text
//! v1 = low v0; v2 = high v0; v3 = join v1, v2, big     →   v3 = v0
//! v1 = join v0, 0, double                              →   v1 = v0
//! v1 = exact mul double 2^40, 2^40                     →   v1 = join 0, 2^16, double
//! ```
//!
//! So an integer that one block pushes and the next pops is one value once the two are fused.

use super::Builder;
use crate::integer::{Int, Routine, Size};
use crate::ssa::{Inst, Value};

/// A simpler value that equals `inst`, if there is one.
pub fn fold(b: &mut Builder, inst: Inst) -> Option<Value> {
    match inst {
        Inst::Low(whole) | Inst::High(whole) => {
            let is_low = inst == Inst::Low(whole);
            match b.function[whole] {
                Inst::Join(low, high, _) => Some(if is_low { low } else { high }),
                other if other.size() == Size::Word => {
                    Some(if is_low { whole } else { b.constant(0) })
                }
                _ => None,
            }
        }
        Inst::Join(low, high, _) => match (b.function[low], b.function[high]) {
            (_, Inst::Const(0)) => Some(low),
            (Inst::Low(whole), Inst::High(same)) if whole == same => Some(whole),
            _ => None,
        },
        Inst::Exact(routine, habits, x, y) => {
            let result = apply(
                routine,
                b.function.wide_constant(x)?,
                b.function.wide_constant(y)?,
            )?;
            let result = Int::double(result).filter(|it| it.size() <= habits.size())?;
            Some(b.integer(result))
        }
        _ => None,
    }
}

fn apply(routine: Routine, x: i128, y: i128) -> Option<i128> {
    match routine {
        Routine::Add => x.checked_add(y),
        Routine::Sub => x.checked_sub(y),
        Routine::Mul => x.checked_mul(y),
        Routine::Div if y > 0 => Some(x.div_euclid(y)),
        Routine::Rem if y > 0 => Some(x.rem_euclid(y)),
        Routine::AtLeast => Some((x >= y).into()),
        _ => None,
    }
}
