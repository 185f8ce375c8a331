//! Arithmetic for the careful evaluator, and the limits on big integers for all tiers.

use esojit_ir::code::Arithmetic;
use esojit_ir::integer::{Int, Routine};

use super::arena::Refusal;
use super::integers::{Demand, on_doubles, on_words};
use super::{Remedy, Runtime, Stop};

impl Runtime<'_> {
    /// `x` and `y` combined. They are still on the operand stack, and `y` is no zero divisor.
    #[inline]
    pub fn apply(&mut self, arithmetic: Arithmetic, x: Int, y: Int) -> Result<Int, Stop> {
        if let (Some(x), Some(y)) = (x.as_word(), y.as_word())
            && let Some(result) = on_words(arithmetic, x, y)
        {
            return Ok(Int::word(result));
        }
        self.apply_past_words(
            arithmetic
                .routine()
                .expect("only lists hold more than words"),
            [x, y, Int::word(0)],
        )
    }

    #[inline(never)]
    fn apply_past_words(&mut self, routine: Routine, operands: [Int; 3]) -> Result<Int, Stop> {
        if let Some(result) = on_doubles(routine, operands) {
            return Ok(result);
        }
        if self.arena.integers.wants_collection() {
            self.arena.collect();
        }
        self.admit(self.arena.integers.demand(routine, operands))?;
        Ok(self.arena.integers.apply(routine, operands))
    }

    /// `value` in decimal, if the limits allow. A list or the operand stack must hold it.
    pub fn decimal(&mut self, value: Int) -> Result<String, Stop> {
        if value.high == Int::BIG {
            self.admit(self.arena.integers.demand(Routine::Spell, [value; 3]))?;
        }
        Ok(self.arena.integers.digits(value))
    }

    /// The low 64 bits of `value`, which the operand stack holds.
    pub fn low_word(&mut self, value: Int) -> Result<i64, Stop> {
        if value.high == Int::BIG {
            self.admit(self.arena.integers.demand(Routine::Add, [value; 3]))?;
        }
        Ok(self.arena.integers.low_word(value))
    }

    /// Does what must come before work that makes `demand`, and spends its fuel. Lists may move.
    pub(super) fn admit(&mut self, demand: Demand) -> Result<(), Stop> {
        *self.arena.fuel() -= demand.work as i64;
        if let Some(Refusal::Flush) = self.arena.objection(demand) {
            self.flush()?;
            self.watch.check()?;
        }
        match self.arena.objection(Demand { work: 0, ..demand }) {
            Some(_) => self.raise_ceiling(demand),
            None => Ok(()),
        }
    }

    /// Deals with a routine's refusal, if there has been one.
    pub fn answer_refusal(&mut self) -> Result<Remedy, Stop> {
        match self.arena.desk.refusal.take() {
            Some(Refusal::Flush) => {
                self.flush()?;
                self.watch.check()?;
                return Ok(Remedy::Found);
            }
            // A whole fragment may need more than its steps do, so only the careful evaluator meets
            // the limit.
            Some(Refusal::Memory(demand)) => drop(self.raise_ceiling(demand)),
            Some(Refusal::Texts) => self.flush()?,
            None => {}
        }
        Ok(Remedy::NotFound)
    }

    #[cold]
    fn raise_ceiling(&mut self, demand: Demand) -> Result<(), Stop> {
        let used = self.arena.integers.held();
        self.free_integers();
        // Its operands are about to be replaced, so they count only as temporaries do.
        let operands = self
            .arena
            .operands
            .iter()
            .map(|&it| 8 * self.arena.integers.length(it));
        let in_hand = operands.max().unwrap_or(0);
        if demand.bytes.saturating_sub(in_hand) > self.spare() {
            self.reclaim(None);
        }
        let held = self.arena.integers.held();
        self.arena.integers.ceiling = held
            + self
                .budget
                .grant(demand, held + self.arena.high_bytes(), in_hand, used)?;
        Ok(())
    }

    pub(super) fn free_integers(&mut self) {
        self.arena.collect();
        self.arena.integers.shrink();
    }

    /// How many more bytes the limit allows.
    pub(super) fn spare(&self) -> usize {
        self.budget
            .spare()
            .saturating_sub(self.arena.integers.held() + self.arena.high_bytes())
    }

    /// Something else has taken memory that the heap's ceiling may have counted on.
    pub(super) const fn forget_probe(&mut self) {
        self.arena.integers.ceiling = 0;
    }
}
