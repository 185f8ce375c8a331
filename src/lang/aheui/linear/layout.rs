//! Makes linear code: from a grid, or from code whose numbers do not fit bytecode.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use esojit_ir::code::Arithmetic::{ExactAdd, ExactMul, ExactSub};
use esojit_ir::code::{ListId, Position};
use rustc_hash::FxHashMap;

use super::bytecode::MAX_INSTRUCTIONS;
use super::instruction::{Code, Effect, Instruction, Literal};
use crate::lang::aheui::grid::Grid;
use crate::lang::aheui::syllable::{Action, Momentum, PORT, QUEUE, strokes};

/// The instructions so far, of a graph of states.
struct Layout<State> {
    instructions: Vec<Instruction>,
    position: Position,
    /// Each jump, with the state that it leads to.
    jumps: Vec<(usize, State)>,
}

impl<State: Copy + Eq + Hash> Layout<State> {
    fn emit(&mut self, effect: Effect, operand: u32) {
        self.instructions.push(Instruction {
            effect,
            operand,
            position: self.position,
        });
    }

    fn jump(&mut self, effect: Effect, target: State) {
        self.jumps.push((self.instructions.len(), target));
        self.emit(effect, 0);
    }

    /// Lays out all that `entry` reaches, unless that is too much. `step` emits the instructions of a
    /// state, and returns the one that follows.
    fn run(entry: State, mut step: impl FnMut(&mut Self, State) -> Option<State>) -> Option<Code> {
        let mut this = Self {
            instructions: Vec::new(),
            position: Position(0),
            jumps: Vec::new(),
        };
        let mut places = FxHashMap::default();
        let (mut next, mut followed) = (Some(entry), 0);
        loop {
            if this.instructions.len().max(places.len()) > MAX_INSTRUCTIONS {
                return None;
            }
            if let Some(state) = next.take() {
                match places.entry(state) {
                    Entry::Occupied(_) => this.jump(Effect::Jump, state),
                    Entry::Vacant(place) => {
                        place.insert(this.instructions.len() as u32);
                        next = step(&mut this, state);
                    }
                }
            } else if let Some(&(at, target)) = this.jumps.get(followed) {
                let place = places.get(&target);
                next = place.is_none().then_some(target);
                this.instructions[at].operand =
                    place.copied().unwrap_or(this.instructions.len() as u32);
                followed += 1;
            } else {
                return Some(Code {
                    instructions: this.instructions,
                    literals: Vec::new(),
                });
            }
        }
    }

    /// Pushes a number in pieces, onto a stack.
    fn build(&mut self, literal: &Literal) {
        const WIDTH: u32 = 7;
        let apply = |arithmetic| Effect::of(Action::Apply(arithmetic));
        self.emit(Effect::Push, 0);
        for (at, group) in literal.groups(WIDTH as usize).enumerate() {
            if at > 0 {
                self.emit(Effect::Push, 10_u32.pow(WIDTH));
                self.emit(apply(ExactMul), 0);
            }
            self.emit(Effect::Push, group as u32);
            self.emit(
                apply(if literal.is_negative {
                    ExactSub
                } else {
                    ExactAdd
                }),
                0,
            );
        }
    }
}

/// A grid's paths. A state is a cell, and the momentum that its vowel leaves.
pub fn of_grid(grid: &Grid) -> Option<Code> {
    let arrive = |cursor, momentum| {
        let command = grid.command(cursor);
        (
            grid.index(cursor),
            command.map_or(momentum, |it| it.0.steer(momentum)),
        )
    };
    Layout::run(
        arrive(grid.start(), Momentum::DOWN),
        |out, (index, momentum)| {
            let cursor = grid.cursor(index);
            let onward = |momentum| arrive(grid.advance_to_command(cursor, momentum).0, momentum);
            out.position = grid.position(cursor);
            let Some((syllable, _)) = grid.command(cursor) else {
                return Some(onward(momentum));
            };
            let (action, named) = (syllable.action(), syllable.storage());
            if action.needs() > 0 && action != Action::End {
                out.jump(
                    Effect::JumpIfFewer(action.needs()),
                    onward(momentum.reversed()),
                );
            }
            match (action, named) {
                (Action::Nothing, _) => {}
                (Action::Decide, _) => out.jump(Effect::JumpIfZero, onward(momentum.reversed())),
                (Action::Select | Action::Move, _) => {
                    out.emit(Effect::Naming(action), named.0.into());
                }
                (Action::Push | Action::Pop, QUEUE | PORT) => {
                    out.emit(Effect::Plain(action, named), 0);
                }
                (Action::Push, _) => out.emit(Effect::Push, strokes(named) as u32),
                _ => out.emit(Effect::of(action), 0),
            }
            (action != Action::End).then(|| onward(momentum))
        },
    )
}

/// `code` with its literals built from smaller numbers. That takes a stack, so a state is an
/// instruction and the storage that is selected there.
pub fn without_literals(code: &Code) -> Option<Code> {
    Layout::run((0, ListId(0)), |out, (at, selected)| {
        let Some(&instruction) = code.instructions.get(at as usize) else {
            out.emit(Effect::of(Action::End), 0);
            return None;
        };
        let Instruction {
            effect,
            operand,
            position,
        } = instruction;
        out.position = position;
        match (effect, code.literal(instruction)) {
            (Effect::Naming(Action::Select), _) => {
                out.emit(effect, operand);
                return Some((at + 1, ListId(operand as u8)));
            }
            (_, Some(literal)) if selected == QUEUE => {
                out.emit(Effect::Naming(Action::Select), 0);
                out.build(literal);
                out.emit(Effect::Naming(Action::Move), QUEUE.0.into());
                out.emit(Effect::Naming(Action::Select), QUEUE.0.into());
            }
            (_, Some(literal)) => out.build(literal),
            _ if effect.jumps() => out.jump(effect, (operand, selected)),
            _ => out.emit(effect, operand),
        }
        (!effect.is_final()).then_some((at + 1, selected))
    })
}
