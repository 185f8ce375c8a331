//! Does a loop at once, if each round only adds or stores constants, and steps the tested one by one.
//!
//! ```text
//! while t[p] { t[p] -= 1; t[p + 2] += 3 }     becomes     t[p + 2] += 3 * t[p]; t[p] = 0
//! ```
//!
//! Cells wrap, so this is exact for a cell of either sign, zero too. It is the commonest case of
//! [`close_loops`](esojit_ir::passes::close_loops), at a hundredth of the cost of finding it there.

use super::stroke::Stroke;

/// A round that touches more cells is not followed.
const MAX_CELLS: usize = 32;

/// What a round of a loop on the tape does, as far as it has been followed.
#[derive(Default)]
pub struct Round {
    offset: i16,
    leftmost: i16,
    rightmost: i16,
    effects: Vec<Effect>,
    /// Under a debugger, how many commands it has.
    commands: i32,
}

/// What a round does to one cell.
#[derive(Clone, Copy)]
struct Effect {
    offset: i16,
    /// It clears the cell before it adds.
    clears: bool,
    amount: i32,
}

impl Round {
    pub fn restart(&mut self) {
        (self.offset, self.leftmost, self.rightmost, self.commands) = (0, 0, 0, 0);
        self.effects.clear();
    }

    /// Follows one more stroke, if it does no more than move, add and store.
    pub fn follow(&mut self, stroke: Stroke) -> Option<()> {
        let (by, clears, amount) = match stroke {
            Stroke::Move(by) => (by.try_into().ok()?, false, 0),
            Stroke::Update { by, keeps, amount } => (by, !keeps, amount),
            Stroke::Count(commands) => {
                return self
                    .commands
                    .checked_add(commands)
                    .map(|all| self.commands = all);
            }
            _ => return None,
        };
        let offset = self.offset.checked_add(by)?;
        self.offset = offset;
        self.leftmost = self.leftmost.min(offset);
        self.rightmost = self.rightmost.max(offset);
        let new = Effect {
            offset,
            clears,
            amount,
        };
        match self.effects.iter_mut().find(|it| it.offset == offset) {
            Some(effect) if clears => *effect = new,
            Some(effect) => effect.amount = effect.amount.wrapping_add(amount),
            None => self.effects.push(new),
        }
        (self.effects.len() <= MAX_CELLS).then_some(())
    }

    /// Adds the strokes for the whole loop, after a move `by` so much, if it is of the kind. None
    /// refuses once another has changed something.
    pub fn close(&self, by: i16, strokes: &mut Vec<Stroke>) -> Option<()> {
        let counter = self
            .effects
            .iter()
            .find(|it| it.offset == 0 && self.offset == 0)?;
        // A counter that is cleared ends the loop after one round.
        let is_once = match (counter.clears, counter.amount) {
            (true, 0) => true,
            (false, 1 | -1) => false,
            _ => return None,
        };
        let (left, right) = (self.leftmost.unsigned_abs(), self.rightmost.unsigned_abs());
        if self.commands != 0 {
            let reach = |far: i32| u16::try_from(far.max(0)).ok();
            let (left, right) = (
                reach(i32::from(left) - i32::from(by))?,
                reach(i32::from(right) + i32::from(by))?,
            );
            strokes.extend((self.leftmost != self.rightmost).then_some(Stroke::Reach {
                by: 0,
                left,
                right,
            }));
            let commands = if counter.amount < 0 {
                -self.commands
            } else {
                self.commands
            };
            strokes.push(Stroke::CountRounds {
                by,
                commands,
                is_once,
            });
        }
        let others = self
            .effects
            .iter()
            .filter(|it| it.offset != 0 && (it.clears || it.amount != 0));
        let mut others = others.map(
            |&Effect {
                 offset,
                 clears,
                 amount,
             }| match (clears, is_once) {
                (true, _) => Stroke::PutIf {
                    offset,
                    value: amount,
                },
                (_, true) => Stroke::IncreaseIf { offset, amount },
                _ => Stroke::Spread {
                    offset,
                    factor: amount.wrapping_mul(-counter.amount),
                },
            },
        );
        let clear = |by| Stroke::Update {
            by,
            keeps: false,
            amount: 0,
        };
        match (others.next(), others.next()) {
            _ if (left, right) == (0, 0) => strokes.push(clear(by)),
            (Some(Stroke::Spread { offset, factor }), None)
                if [offset.min(0), offset.max(0)] == [self.leftmost, self.rightmost]
                    && let Ok(factor) = factor.try_into() =>
            {
                strokes.push(Stroke::Drain { by, offset, factor });
            }
            (first, second) => {
                strokes.push(Stroke::Reach { by, left, right });
                strokes.extend(first.into_iter().chain(second).chain(others));
                strokes.push(clear(0));
            }
        }
        Some(())
    }
}
