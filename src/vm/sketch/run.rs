//! Runs strokes. All of it is safe code, so sketches need no proof.

use esojit_ir::code::{Label, Probe, Var};

use super::heads::{HeadId, Heads};
use super::stroke::Stroke;
use crate::runtime::{Arena, Words, on_words};
use crate::vm::cost;

/// Why sketches stopped, at some head.
pub enum Halt {
    /// It is warm or has no sketch, or the fuel has run out.
    Before,
    /// Its sketch has got to this stroke, which refuses.
    Refused(usize),
    /// Its sketch has jumped to this label, which is no head.
    Computed(Label),
}

/// Where a stroke leads.
enum Way {
    On,
    To(HeadId),
    Computed(Label),
}

/// Runs from the head `id`, and on through others that are not `warm`. Returns the last.
#[inline(never)]
pub fn run(
    strokes: &[Stroke],
    heads: &mut Heads,
    (mut id, warm): (HeadId, u32),
    operands: &mut Vec<i64>,
    arena: &mut Arena,
) -> (HeadId, Halt) {
    let mut fuel = *arena.fuel();
    let mut words = arena.words();
    let halt = 'heads: loop {
        let head = &mut heads[id];
        let Some(sketch) = strokes
            .get(head.start as usize..)
            .filter(|_| head.warmth < warm && fuel >= 0)
        else {
            break Halt::Before;
        };
        head.warmth = head.warmth.wrapping_add(head.gain.into());
        fuel -= cost::STROKE * i64::from(head.length);
        let mut rest = sketch.iter();
        id = loop {
            match stroke(rest.next().unwrap_or(&Stroke::Refuse), operands, &mut words) {
                Some(Way::On) => {}
                Some(Way::To(next)) => break next,
                Some(Way::Computed(label)) => match heads.find(label) {
                    Some(next) => break next,
                    None => break 'heads Halt::Computed(label),
                },
                None => break 'heads Halt::Refused(strokes.len() - rest.len() - 1),
            }
        };
    };
    drop(words);
    *arena.fuel() = fuel;
    (id, halt)
}

/// Runs one, unless it refuses.
#[inline(always)]
fn stroke(stroke: &Stroke, operands: &mut Vec<i64>, words: &mut Words) -> Option<Way> {
    // Tests find the commonest three sooner than a jump through a table does. The black box keeps them
    // out of the table.
    match *stroke {
        Stroke::Update { by, keeps, amount } => {
            let change = |cell: i64| (cell * i64::from(keeps)).wrapping_add(amount.into());
            words.update_cell(by.into(), change)?;
        }
        Stroke::Drain { by, offset, factor } => {
            let product = words.on_tape(by.into())?.wrapping_mul(factor.into());
            let other = words.on_tape(i32::from(by) + i32::from(offset))?;
            *other = other.wrapping_add(product);
            words.update_cell(by.into(), |_| 0);
        }
        Stroke::JumpIfCell { by, to } => {
            if words.update_cell(by.into(), |cell| cell)? != 0 {
                return Some(Way::To(to));
            }
        }
        _ => return other_stroke(std::hint::black_box(stroke), operands, words),
    }
    Some(Way::On)
}

#[inline(always)]
fn other_stroke(stroke: &Stroke, operands: &mut Vec<i64>, words: &mut Words) -> Option<Way> {
    match *stroke {
        Stroke::Const(number) => operands.push(number.into()),
        Stroke::Append(bits) => {
            let top = operands.last_mut()?;
            *top = *top << 32 | i64::from(bits);
        }
        Stroke::Dup => operands.push(*operands.last()?),
        Stroke::Swap => operands.last_chunk_mut::<2>()?.reverse(),
        Stroke::Drop => _ = operands.pop(),
        Stroke::Apply(arithmetic) => {
            let [x, y] = operands.last_chunk_mut()?;
            *x = on_words(arithmetic, *x, *y)?;
            operands.pop();
        }
        Stroke::ApplyWith(arithmetic, number) => {
            let top = operands.last_mut()?;
            *top = on_words(arithmetic, *top, number.into())?;
        }
        Stroke::Narrow => {
            let top = operands.last_mut()?;
            *top = (*top as i32).into();
        }
        Stroke::Get(var) => operands.push(*words.variable(var)),
        Stroke::Set(var) => *words.variable(var) = operands.pop()?,
        Stroke::Read(most) => operands.push(words.read(most)?.into()),
        Stroke::Write(format) => {
            words.write(format, *operands.last()?)?;
            operands.pop();
        }
        Stroke::Count(commands) => count(words, commands.into())?,
        Stroke::CountRounds {
            by,
            commands,
            is_once,
        } => {
            let rounds = words.on_tape(by.into())?.wrapping_mul(-commands.signum()) as u32;
            count(
                words,
                i64::from(if is_once { rounds.min(1) } else { rounds }) * i64::from(commands.abs()),
            )?;
        }
        Stroke::Refund(commands) => {
            *words.variable(Var::STEPS) += Probe::refunded(commands, *operands.last()? != 0);
        }

        Stroke::Cell => operands.push(words.update_cell(0, |cell| cell)?),
        Stroke::SetCell => {
            let value = operands.pop()?;
            words.update_cell(0, |_| value);
        }
        Stroke::Move(by) => _ = words.update_cell(by, |cell| cell)?,
        Stroke::Turn(by) => words.turn(by),
        Stroke::Reach { by, left, right } => {
            words.on_tape(i32::from(by) - i32::from(left))?;
            words.on_tape(i32::from(by) + i32::from(right))?;
            words.update_cell(by.into(), |cell| cell);
        }
        Stroke::Spread { offset, factor } => {
            let product = words.on_tape(0)?.wrapping_mul(factor);
            let other = words.on_tape(offset.into())?;
            *other = other.wrapping_add(product);
        }
        Stroke::IncreaseIf { offset, amount } => {
            let amount = if *words.on_tape(0)? == 0 { 0 } else { amount };
            let other = words.on_tape(offset.into())?;
            *other = other.wrapping_add(amount);
        }
        Stroke::PutIf { offset, value } => {
            let is_idle = *words.on_tape(0)? == 0;
            let other = words.on_tape(offset.into())?;
            *other = if is_idle { *other } else { value };
        }
        Stroke::Load => {
            let top = operands.last_mut()?;
            *top = *words.addressed(*top)?;
        }
        Stroke::Store => {
            let &[value, address] = operands.last_chunk()?;
            *words.addressed(address)? = value;
            operands.truncate(operands.len() - 2);
        }
        Stroke::LoadAt(address) => operands.push(*words.addressed(address.into())?),
        Stroke::StoreAt(address) => {
            let cell = words.addressed(address.into())?;
            *cell = operands.pop()?;
        }

        Stroke::ApplyAt(arithmetic, address) => {
            let top = operands.last_mut()?;
            *top = on_words(arithmetic, *top, *words.addressed(address.into())?)?;
        }

        Stroke::Need(list, count) => (words.length(list) >= count.into()).then_some(())?,
        Stroke::Pop(list) => operands.push(words.pop(list)?),
        Stroke::Push(list) => {
            words.push(list, *operands.last()?)?;
            operands.pop();
        }
        Stroke::Unpop(list) => {
            words.unpop(list, *operands.last()?)?;
            operands.pop();
        }
        Stroke::PushConst(list, number) => words.push(list, number.into())?,
        Stroke::Combine(list, arithmetic) => {
            let result = on_words(arithmetic, *words.peek(list, 1)?, *words.peek(list, 0)?)?;
            words.has_room(list).then_some(())?;
            words.pop(list);
            words.pop(list);
            words.push(list, result);
        }
        Stroke::CombineWith(list, arithmetic, number) => {
            let top = words.peek(list, 0)?;
            *top = on_words(arithmetic, *top, number.into())?;
        }
        Stroke::Transfer(from, to) => {
            words.has_room(to).then_some(())?;
            let value = words.pop(from)?;
            words.push(to, value);
        }
        Stroke::Duplicate(list) => {
            let value = *words.peek(list, 0)?;
            words.unpop(list, value)?;
        }
        Stroke::Exchange(list) => {
            let first = *words.peek(list, 0)?;
            let second = std::mem::replace(words.peek(list, 1)?, first);
            *words.peek(list, 0)? = second;
        }

        Stroke::Jump(to) => return Some(Way::To(to)),
        Stroke::JumpIf(to) => {
            if operands.pop()? != 0 {
                return Some(Way::To(to));
            }
        }
        Stroke::Goto => return Some(Way::Computed(Label(operands.pop()? as u64))),
        Stroke::Refuse
        | Stroke::Update { .. }
        | Stroke::Drain { .. }
        | Stroke::JumpIfCell { .. } => return None,
    }
    Some(Way::On)
}

fn count(words: &mut Words, commands: i64) -> Option<()> {
    let steps = words.variable(Var::STEPS);
    *steps = Some(*steps - commands).filter(|&left| left >= 0)?;
    Some(())
}
