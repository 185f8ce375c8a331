//! What a language shows of its state between two commands.

use esojit_ir::code::{ListId, Var};

/// Where a value of the state is to be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gauge {
    Number(i64),
    Text(String),
    /// The low 32 bits of a variable, if it holds anything.
    Variable(Option<Var>),
    /// The pointer of the tape or ring.
    Pointer,
    /// The cell under it.
    Cell,
    CellAt(usize),
    /// What a pop of a list would give.
    Top(ListId),
    Length(ListId),
    /// The top of the operand stack.
    Operand,
}

/// The part of the state that is not in a storage.
#[derive(Default)]
pub struct Scene {
    pub registers: Vec<(&'static str, Gauge)>,
    pub selected: Option<ListId>,
    /// On a grid: where the cursor was going when it got there.
    pub direction: Option<(i64, i64)>,
}

impl Scene {
    pub fn of(registers: impl Into<Vec<(&'static str, Gauge)>>) -> Self {
        Self {
            registers: registers.into(),
            ..Self::default()
        }
    }

    pub fn register(&self, name: &str) -> Option<&Gauge> {
        self.registers
            .iter()
            .find(|it| it.0 == name)
            .map(|it| &it.1)
    }
}
