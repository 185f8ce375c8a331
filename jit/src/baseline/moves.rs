//! Where a value can be, and moves between such places.

use super::Assembler;

/// A register's number.
pub type Reg = u8;

pub const RAX: Reg = 0;
pub const RCX: Reg = 1;
pub const RDX: Reg = 2;
pub const RBX: Reg = 3;
pub const RBP: Reg = 5;
pub const RSI: Reg = 6;
pub const RDI: Reg = 7;
pub const R8: Reg = 8;
pub const R9: Reg = 9;
pub const R10: Reg = 10;
pub const R11: Reg = 11;
pub const R12: Reg = 12;
pub const R13: Reg = 13;
pub const R14: Reg = 14;
/// How many registers there are.
pub const REGISTER_COUNT: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Reg(Reg),
    /// The word at this byte of the arena.
    Mem(i32),
    Const(i64),
}

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Place,
    pub from: Place,
}

/// Leaves the flags alone.
pub fn load(ops: &mut Assembler, to: Reg, from: Place) {
    match from {
        Place::Reg(from) if from == to => {}
        Place::Reg(from) => asm!(ops; mov Rq(to), Rq(from)),
        Place::Mem(at) => asm!(ops; mov Rq(to), [arena + at]),
        Place::Const(number) if u32::try_from(number).is_ok() => {
            asm!(ops; mov Rd(to), number as i32);
        }
        Place::Const(number) => match i32::try_from(number) {
            Ok(small) => asm!(ops; mov Rq(to), small),
            Err(_) => asm!(ops; mov Rq(to), QWORD number),
        },
    }
}

/// Makes all `moves` as if at once. No two have the same destination.
pub fn emit(ops: &mut Assembler, mut moves: Vec<Move>) {
    while let Some(&first) = moves.first() {
        let Some(ready) = moves
            .iter()
            .position(|it| moves.iter().all(|other| other.from != it.to))
        else {
            // Only cycles are left. One is opened here, and done before `rax` is needed again.
            load(ops, RAX, first.from);
            moves[0].from = Place::Reg(RAX);
            continue;
        };
        match moves.swap_remove(ready) {
            Move {
                to: Place::Reg(to),
                from,
            } => load(ops, to, from),
            Move {
                to: Place::Mem(at),
                from: Place::Reg(from),
            } => asm!(ops; mov [arena + at], Rq(from)),
            Move {
                to: Place::Mem(at),
                from,
            } => {
                load(ops, RDX, from);
                asm!(ops; mov [arena + at], rdx);
            }
            Move {
                to: Place::Const(_),
                ..
            } => unreachable!("nothing moves into a constant"),
        }
    }
}
