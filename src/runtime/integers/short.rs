//! The commonest routines on integers of a few limbs, at one fixed width.
//!
//! There the cost is in finding out lengths and sizes, so this looks at none. It takes no new
//! memory, and leaves whatever does not suit it to the general routines.

use esojit_ir::integer::{Int, Routine};
use esojit_ir::wide::mul_add;

use super::heap::{Heap, SHORT_LIMBS};

type Limbs = [u64; SHORT_LIMBS];

impl Heap {
    #[inline(always)]
    pub fn apply_short(&mut self, routine: Routine, [x, y, z]: [Int; 3]) -> Option<Int> {
        let (is_negative, limbs) = match routine {
            Routine::Add | Routine::Sub => {
                let (is_negative, term) = self.short(y)?;
                sum(
                    self.short(x)?,
                    (is_negative != (routine == Routine::Sub), term),
                )?
            }
            Routine::Mul => self.short_product(x, y)?,
            Routine::AddProduct | Routine::SubProduct => {
                let (is_negative, product) = self.short_product(x, y)?;
                sum(
                    (is_negative != (routine == Routine::SubProduct), product),
                    self.short(z)?,
                )?
            }
            Routine::Div | Routine::Rem => {
                let divisor = y.as_word().filter(|&it| it > 1 && it & (it - 1) == 0)?;
                let (false, limbs) = self.short(x)? else {
                    return None;
                };
                if routine == Routine::Rem {
                    return Some(Int::word(limbs[0] as i64 & (divisor - 1)));
                }
                (false, shift_right(limbs, divisor.trailing_zeros()))
            }
            Routine::AtLeast | Routine::Spell | Routine::Read | Routine::Parse => return None,
        };
        self.make_short(is_negative, limbs)
    }

    #[inline(always)]
    fn short_product(&self, x: Int, y: Int) -> Option<(bool, Limbs)> {
        let (long, factor) = if y.high == 0 {
            (x, y.low)
        } else {
            (y, x.as_word()?)
        };
        let (is_negative, mut limbs) = self.short(long)?;
        let mut carry = 0;
        for limb in &mut limbs {
            (*limb, carry) = mul_add(*limb, factor.unsigned_abs(), 0, carry);
        }
        (carry == 0).then_some((is_negative != (factor < 0), limbs))
    }
}

/// Unless it outgrows the width, or has not the sign of the first.
#[inline(always)]
fn sum((is_negative, mut limbs): (bool, Limbs), other: (bool, Limbs)) -> Option<(bool, Limbs)> {
    let mut carry = false;
    if is_negative == other.0 {
        (0..SHORT_LIMBS)
            .for_each(|at| (limbs[at], carry) = limbs[at].carrying_add(other.1[at], carry));
    } else {
        (0..SHORT_LIMBS)
            .for_each(|at| (limbs[at], carry) = limbs[at].borrowing_sub(other.1[at], carry));
    }
    (!carry).then_some((is_negative, limbs))
}

/// By 1 to 63 bits.
#[inline(always)]
fn shift_right(limbs: Limbs, bits: u32) -> Limbs {
    std::array::from_fn(|at| {
        limbs[at] >> bits | limbs.get(at + 1).map_or(0, |above| above << (64 - bits))
    })
}
