//! The instructions of the linear forms.

use std::fmt;

use esojit_ir::code::Arithmetic::{AtLeast, ExactAdd, ExactDiv, ExactMul, ExactRem, ExactSub};
use esojit_ir::code::{ListId, Position};

use crate::lang::aheui::syllable::{Action, PORT, QUEUE};

/// What an operation does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// That of a syllable with this initial and final.
    Plain(Action, ListId),
    /// The same, where the operand is the final.
    Naming(Action),
    Push,
    JumpIfZero,
    /// Jumps if the selected storage holds fewer values than this.
    JumpIfFewer(u8),
    Jump,
}

pub struct Operation {
    pub name: &'static str,
    /// Its byte in bytecode.
    pub code: u8,
    pub effect: Effect,
}

const fn operation(name: &'static str, code: u8, effect: Effect) -> Operation {
    Operation { name, code, effect }
}

const fn plain(action: Action) -> Effect {
    Effect::Plain(action, ListId(0))
}

pub static OPERATIONS: [Operation; 21] = [
    operation("div", 2, plain(Action::Apply(ExactDiv))),
    operation("add", 3, plain(Action::Apply(ExactAdd))),
    operation("mul", 4, plain(Action::Apply(ExactMul))),
    operation("mod", 5, plain(Action::Apply(ExactRem))),
    operation("pop", 6, plain(Action::Pop)),
    operation("push", 7, Effect::Push),
    operation("dup", 8, plain(Action::Duplicate)),
    operation("sel", 9, Effect::Naming(Action::Select)),
    operation("mov", 10, Effect::Naming(Action::Move)),
    operation("cmp", 12, plain(Action::Apply(AtLeast))),
    operation("brz", 14, Effect::JumpIfZero),
    operation("sub", 16, plain(Action::Apply(ExactSub))),
    operation("swap", 17, plain(Action::Swap)),
    operation("halt", 18, plain(Action::End)),
    operation("popnum", 19, Effect::Plain(Action::Pop, QUEUE)),
    operation("popchar", 20, Effect::Plain(Action::Pop, PORT)),
    operation("pushnum", 21, Effect::Plain(Action::Push, QUEUE)),
    operation("pushchar", 22, Effect::Plain(Action::Push, PORT)),
    operation("brpop2", 253, Effect::JumpIfFewer(2)),
    operation("brpop1", 254, Effect::JumpIfFewer(1)),
    operation("jmp", 255, Effect::Jump),
];

impl Effect {
    pub const fn jumps(self) -> bool {
        matches!(self, Self::JumpIfZero | Self::JumpIfFewer(_) | Self::Jump)
    }

    /// Whether the next instruction never follows.
    pub const fn is_final(self) -> bool {
        matches!(self, Self::Jump | Self::Plain(Action::End, _))
    }

    pub fn operation(self) -> &'static Operation {
        let found = OPERATIONS.iter().find(|it| it.effect == self);
        found.expect("only the table's effects are made")
    }

    /// That of an `action` whose final makes no difference.
    pub const fn of(action: Action) -> Self {
        plain(action)
    }
}

/// An integer of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    pub is_negative: bool,
    /// In decimal, with no leading zero.
    pub digits: Box<str>,
}

impl Literal {
    pub fn parse(word: &str) -> Option<Self> {
        let digits = word.strip_prefix(['+', '-']).unwrap_or(word);
        (!digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit())).then(|| Self {
            is_negative: word.starts_with('-'),
            digits: digits.trim_start_matches('0').into(),
        })
    }

    /// Its magnitude in base 10^`width`, the highest digit first.
    pub fn groups(&self, width: usize) -> impl Iterator<Item = i64> {
        let value = |group: &[u8]| {
            group
                .iter()
                .fold(0, |sum, it| 10 * sum + i64::from(it - b'0'))
        };
        let zero = self.digits.is_empty().then_some(0);
        self.digits
            .as_bytes()
            .rchunks(width)
            .rev()
            .map(value)
            .chain(zero)
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.is_negative, &*self.digits) {
            (_, "") => f.write_str("0"),
            (true, digits) => write!(f, "-{digits}"),
            (false, digits) => f.write_str(digits),
        }
    }
}

/// The operands that bytecode has room for lie below this.
pub const OPERAND_END: u32 = 1 << 24;

#[derive(Clone, Copy)]
pub struct Instruction {
    pub effect: Effect,
    /// A storage, the index of a target, or a number. From [`OPERAND_END`] on, a number is an index
    /// into [`Code::literals`].
    pub operand: u32,
    /// Where it comes from in the source.
    pub position: Position,
}

/// A program. Past its last instruction is a `halt`, which jumps may lead to.
#[derive(Clone, Default)]
pub struct Code {
    pub instructions: Vec<Instruction>,
    pub literals: Vec<Literal>,
}

impl Code {
    /// The operand of a `push`.
    pub fn add_number(&mut self, literal: Literal) -> u32 {
        let small = literal.to_string().parse().ok();
        small.filter(|&it| it < OPERAND_END).unwrap_or_else(|| {
            self.literals.push(literal);
            OPERAND_END + self.literals.len() as u32 - 1
        })
    }

    /// What an instruction pushes, if that is not its operand.
    pub fn literal(&self, instruction: Instruction) -> Option<&Literal> {
        let index = instruction.operand.checked_sub(OPERAND_END);
        Some(&self.literals[index.filter(|_| instruction.effect == Effect::Push)? as usize])
    }

    /// For each instruction and for the end, whether a jump leads there.
    pub fn targets(&self) -> Vec<bool> {
        let mut targets = vec![false; self.instructions.len() + 1];
        for jump in self.instructions.iter().filter(|it| it.effect.jumps()) {
            targets[jump.operand as usize] = true;
        }
        targets
    }
}
