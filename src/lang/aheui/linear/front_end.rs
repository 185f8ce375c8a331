//! Linear code as blocks. A label holds the instruction and the selected storage.

use std::borrow::Cow;
use std::sync::Arc;

use esojit_ir::code::Arithmetic::{ExactAdd, ExactMul};
use esojit_ir::code::Op::{Apply, Const};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Fault, FrontEnd, Label, ListId, Machine, Need, Op, Part,
    Position,
};

use super::instruction::{Code, Effect, Instruction};
use super::write;
use crate::lang::aheui::effects;
use crate::lang::aheui::syllable::{Action, storage_name};
use crate::lang::definition::{BLOCK_COMMANDS, Form, Loaded, trace_line, within};
use crate::lang::scene::Scene;
use crate::source::{Diagnostic, Source};

pub struct Linear {
    source: Arc<Source>,
    code: Code,
    is_target: Vec<bool>,
}

/// How far an instruction has got.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// The program begins.
    Start,
    Arriving,
    /// The storage holds enough for it.
    Enough,
    /// It does not.
    Short,
}

#[derive(Clone, Copy)]
struct State {
    at: u32,
    selected: ListId,
}

impl State {
    fn label(self, phase: Phase) -> Label {
        Label(u64::from(self.at) << 7 | u64::from(self.selected.0) << 2 | phase as u64)
    }

    fn from_label(Label(bits): Label) -> (Self, Phase) {
        let state = Self {
            at: (bits >> 7) as u32,
            selected: ListId((bits >> 2 & 31) as u8),
        };
        let phases = [Phase::Start, Phase::Arriving, Phase::Enough, Phase::Short];
        (state, phases[(bits & 3) as usize])
    }

    fn going_to(self, at: u32) -> Label {
        Self { at, ..self }.label(Phase::Arriving)
    }

    fn need(self, count: u8, enough: Label, short: Label) -> Op {
        Op::Need(Need {
            list: self.selected,
            count,
            enough,
            short,
        })
    }
}

impl Linear {
    pub fn new(source: &Arc<Source>, code: Code) -> Self {
        Self {
            source: Arc::clone(source),
            is_target: code.targets(),
            code,
        }
    }

    fn instruction(&self, at: u32) -> Instruction {
        let end = Instruction {
            effect: Effect::of(Action::End),
            operand: 0,
            position: Position(self.source.text().len() as u32),
        };
        self.code
            .instructions
            .get(at as usize)
            .copied()
            .unwrap_or(end)
    }

    fn report(&self, out: &mut BlockBuilder, state: State) {
        if let Some(instruction) = self.code.instructions.get(state.at as usize) {
            let storage = format!("storage {}", storage_name(state.selected));
            let name = instruction.effect.operation().name;
            out.report(trace_line(name, [(&*storage, Part::List(state.selected))]));
        }
    }

    fn push_number(&self, out: &mut BlockBuilder, instruction: Instruction) {
        const WIDTH: u32 = 18;
        let Some(literal) = self.code.literal(instruction) else {
            return out.emit([Const(instruction.operand.into())]);
        };
        let sign = if literal.is_negative { -1 } else { 1 };
        let mut groups = literal.groups(WIDTH as usize).map(|it| Const(sign * it));
        out.emit(groups.next());
        for group in groups {
            out.emit([
                Const(10_i64.pow(WIDTH)),
                Apply(ExactMul),
                group,
                Apply(ExactAdd),
            ]);
        }
    }

    /// Emits an instruction from `phase` on, and returns the block's end if it makes one.
    fn step(
        &self,
        out: &mut BlockBuilder,
        state: &mut State,
        phase: Phase,
        trace: bool,
    ) -> Option<BlockEnd> {
        let instruction @ Instruction {
            effect, operand, ..
        } = self.instruction(state.at);
        out.command(instruction.position);
        if phase == Phase::Arriving && (state.at as usize) < self.code.instructions.len() {
            out.begin(1, state.selected.0.into());
        }
        let (next, target) = (state.going_to(state.at + 1), state.going_to(operand));
        let (action, named) = match effect {
            Effect::Plain(action, named) => (action, named),
            Effect::Naming(action) => (action, ListId(operand as u8)),
            Effect::JumpIfZero => (Action::Decide, ListId(0)),
            _ => (Action::Nothing, ListId(0)),
        };
        match (phase, action) {
            (Phase::Short, Action::End) => out.emit([Const(0)]),
            (Phase::Short, _) => return Some(BlockEnd::Fail(Fault::TooFewValues)),
            _ if effect == Effect::Push => {
                self.push_number(out, instruction);
                effects::push(out, state.selected);
            }
            _ => {
                if phase != Phase::Enough && action.needs() > 0 {
                    let [enough, short] = [Phase::Enough, Phase::Short].map(|it| state.label(it));
                    out.emit([state.need(action.needs(), enough, short)]);
                }
                effects::act(out, action, named, &mut state.selected);
                // To run off the end is no command, so it leaves the state as the last one did.
                if trace && state.at as usize == self.code.instructions.len() {
                    out.emit([Op::Dup, Op::Unpop(state.selected)]);
                }
            }
        }
        if trace {
            self.report(out, *state);
        }
        match effect {
            Effect::Plain(Action::End, _) => {
                out.begin(0, state.selected.0.into());
                return Some(BlockEnd::Halt);
            }
            Effect::JumpIfZero => return Some(BlockEnd::Branch(next, target)),
            Effect::Jump => return Some(BlockEnd::Jump(target)),
            Effect::JumpIfFewer(count) => out.emit([state.need(count, next, target)]),
            _ => {}
        }
        None
    }
}

impl Loaded for Linear {
    fn command<'a>(&self, text: &'a str) -> &'a str {
        text.split([';', '\n'])
            .next()
            .unwrap_or_default()
            .trim_end()
    }

    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        within(&self.code.instructions, |it| it.position, line, source)
    }

    fn has_statements(&self) -> bool {
        true
    }

    fn scene(&self, _: Label, note: u32) -> Scene {
        effects::scene(ListId(note as u8))
    }

    fn list_name(&self, list: ListId) -> Option<char> {
        effects::list_name(list)
    }

    fn convert(&self, form: Form, source: &Source) -> Result<Vec<u8>, Diagnostic> {
        write::file(Some(Cow::Borrowed(&self.code)), form, self, source)
    }
}

impl FrontEnd for Linear {
    fn machine(&self) -> Machine {
        effects::machine()
    }

    fn entry(&self) -> Label {
        Label(Phase::Start as u64)
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        label: Label,
        trace: bool,
        _: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let (mut state, mut phase) = State::from_label(label);
        if phase == Phase::Start {
            out.command(self.instruction(0).position);
            effects::start(&mut out);
            return Some(out.end(BlockEnd::Jump(state.going_to(0))));
        }
        loop {
            if let Some(end) = self.step(&mut out, &mut state, phase, trace) {
                return Some(out.end(end));
            }
            (state.at, phase) = (state.at + 1, Phase::Arriving);
            let at = state.at as usize;
            if self.is_target[at] || at.is_multiple_of(BLOCK_COMMANDS) {
                return Some(out.end(BlockEnd::Jump(state.label(phase))));
            }
        }
    }
}
