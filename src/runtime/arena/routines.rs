//! The routines that fast code calls for arithmetic past two words, and to decode input.
//!
//! One that lacks memory, or that would take long while output waits, refuses. Its caller then
//! leaves by a guard, and the runtime finds out from the [`Desk`] what is wanted.

use esojit_ir::code::Reading;
use esojit_ir::integer::{Int, Routine};
use esojit_ir::layout;

use super::Arena;
use crate::runtime::decoding::{END_OF_INPUT, WORD_DIGITS, decode, numeral};
use crate::runtime::integers::{Demand, on_doubles};
use crate::watch::Watch;

/// An operation that goes over more limbs than this takes some milliseconds, so no output is left
/// waiting for it, and it does not start after the deadline.
const SLOW_WORK: usize = 1 << 23;
/// The fuel for a call, besides one for each limb that it goes over.
const CALL_COST: usize = 24;
/// Texts are written out once they have this many bytes.
const MAX_SPELLED_BYTES: usize = 1 << 18;

/// See [`layout::routine`].
pub type RoutineCode = unsafe extern "C" fn(*mut i64, u32) -> i64;

/// Why a routine has refused.
#[derive(Clone, Copy)]
pub enum Refusal {
    /// Output must be written first, or the run is over.
    Flush,
    Memory(Demand),
    /// Too many texts are waiting, perhaps all for the one fragment.
    Texts,
}

/// What the routines and the rest of the runtime leave for one another.
#[derive(Default)]
pub struct Desk {
    pub watch: Watch,
    /// Whether all text has been written. Records may still wait in the arena.
    pub is_flushed: bool,
    /// Whether no input will follow what is in the buffer.
    pub has_input_ended: bool,
    /// Whether a person is typing it.
    pub is_interactive: bool,
    /// How many readings of one byte or character have met the end, or a character past ASCII.
    pub odd_readings: u64,
    pub refusal: Option<Refusal>,
    /// The texts that output records stand for, and their bytes.
    pub spelled: Vec<String>,
    pub spelled_bytes: usize,
}

impl Desk {
    #[inline]
    pub fn note_reading(&mut self, reading: Reading, value: i64) {
        let is_odd = |most: u8| !(0..=most.into()).contains(&value);
        self.odd_readings += u64::from(reading.inline_limit().is_some_and(is_odd));
    }
}

impl Arena {
    pub(super) fn place_routines(&mut self) {
        macro_rules! place {
            ($($name:ident)*) => {$(
                let code: RoutineCode = enter::<{ Routine::$name as usize }>;
                self.set_index(layout::routine(Routine::$name), code as usize);
            )*
                // Makes sure that none is left out.
                let _ = |routine| match routine { $(Routine::$name)|* => () };
            };
        }
        place!(Add Sub Mul Div Rem AtLeast AddProduct SubProduct Spell Read Parse);
    }

    /// Frees the big integers that neither a list nor the careful evaluator holds.
    #[inline(never)]
    pub fn collect(&mut self) {
        let places = self.mark_lists();
        self.operands
            .iter()
            .for_each(|&operand| self.integers.mark(operand));
        self.integers.sweep(places);
    }

    /// Why work that makes `demand` cannot start, if it cannot.
    #[inline(always)]
    pub fn objection(&self, demand: Demand) -> Option<Refusal> {
        if demand.work > SLOW_WORK
            && (!self.desk.is_flushed || self.has_records() || self.desk.watch.check().is_err())
        {
            return Some(Refusal::Flush);
        }
        (self.integers.held() + demand.bytes + demand.scratch > self.integers.ceiling)
            .then_some(Refusal::Memory(demand))
    }

    /// Returns the result and its cost.
    #[inline(always)]
    fn serve(&mut self, routine: Routine, may_collect: bool) -> (Int, usize) {
        if may_collect && self.integers.wants_collection() {
            self.collect();
        }
        let slots = &self.words[layout::OPERANDS as usize..][..layout::OPERAND_WORDS];
        let operand = |at: usize| {
            if at < routine.arity() {
                Int {
                    low: slots[2 * at],
                    high: slots[2 * at + 1],
                }
            } else {
                Int::word(0)
            }
        };
        let operands = [operand(0), operand(1), operand(2)];
        if routine == Routine::Read {
            let (value, count) = self.look_ahead(operands[0]).unzip();
            let result = Int {
                low: value.unwrap_or(0),
                high: count.map_or(-1, |count| count as i64),
            };
            return (result, count.unwrap_or(0));
        }
        if routine == Routine::Parse {
            return self.parse(operands[0]);
        }
        if let Some(result) = on_doubles(routine, operands) {
            return (result, 0);
        }
        if let Some(result) = self.integers.apply_short(routine, operands) {
            return (result, 0);
        }
        self.serve_long(routine, operands)
    }

    #[inline(always)]
    fn serve_long(&mut self, routine: Routine, operands: [Int; 3]) -> (Int, usize) {
        let demand = self.integers.demand(routine, operands);
        let is_full = routine == Routine::Spell && self.desk.spelled_bytes > MAX_SPELLED_BYTES;
        if let Some(refusal) = self.objection(demand).or(is_full.then_some(Refusal::Texts)) {
            return self.refuse(refusal);
        }
        let result = if routine == Routine::Spell {
            self.spell(operands[0])
        } else {
            self.integers.apply(routine, operands)
        };
        (result, demand.work)
    }

    const fn refuse(&mut self, refusal: Refusal) -> (Int, usize) {
        self.desk.refusal = Some(refusal);
        let result = Int {
            low: 0,
            high: Int::REFUSED,
        };
        (result, 0)
    }

    /// The result of [`Routine::Parse`], and its cost.
    fn parse(&mut self, Int { low, high }: Int) -> (Int, usize) {
        let span = low as usize..high as usize;
        let demand = Demand::of_conversion(span.len() / WORD_DIGITS + 1);
        if let Some(refusal) = self.objection(demand) {
            return self.refuse(refusal);
        }
        let bytes = self.words.bytes(layout::INPUT).get(span);
        let result = bytes
            .and_then(numeral)
            .map_or(Int::word(END_OF_INPUT), |(digits, is_negative)| {
                self.integers.parse(digits, is_negative)
            });
        (result, demand.work)
    }

    /// What [`Routine::Read`] finds, and how many bytes that is.
    #[inline(always)]
    fn look_ahead(&mut self, Int { low, high }: Int) -> Option<(i64, usize)> {
        let reading = *Reading::ALL.get(high as usize)?;
        if self.desk.is_interactive && matches!(reading, Reading::Key | Reading::LineLength) {
            return None;
        }
        let end = self.index(layout::INPUT_END);
        let bytes = self.words.bytes(layout::INPUT).get(low as usize..end)?;
        let (value, count) = decode(reading, bytes);
        let is_settled = count < bytes.len() || self.desk.has_input_ended;
        self.desk.note_reading(reading, value);
        is_settled.then_some((value, count))
    }

    fn spell(&mut self, value: Int) -> Int {
        let text = self.integers.digits(value);
        let number = self.desk.spelled.len() as i64;
        self.desk.spelled_bytes += text.len() + size_of::<String>();
        self.desk.spelled.push(text);
        Int::word(number << layout::RECORD_SHIFT | layout::SPELLED_TAG)
    }
}

/// # Safety
///
/// `words` is what [`Arena::as_mut_ptr`] gave, and the arena has not been used since but by fast
/// code.
unsafe extern "C" fn enter<const ROUTINE: usize>(words: *mut i64, may_collect: u32) -> i64 {
    // SAFETY: that call left the arena's address in this slot, and fast code holds no reference to
    // it.
    let arena = unsafe {
        &mut *std::ptr::with_exposed_provenance_mut::<Arena>(
            *words.add(layout::ROUTINE_CONTEXT as usize) as usize,
        )
    };
    let (result, work) = arena.serve(Routine::ALL[ROUTINE], may_collect != 0);
    // SAFETY: every arena has its slots.
    unsafe {
        *words.add(layout::RESULT_HIGH as usize) = result.high;
        *words.add(layout::ROUTINE_COST as usize) = CALL_COST.saturating_add(work) as i64;
    }
    result.low
}
