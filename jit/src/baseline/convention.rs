//! The system's calling convention: System V's, or Microsoft's.
//!
//! Microsoft's has other registers for arguments, gives a callee 32 bytes of the caller's stack, and has it
//! keep `rsi` and `rdi` too. So whatever survives a call under the first does under both.

use super::Assembler;
use super::moves::{RCX, RDX, Reg};

const RSI: Reg = 6;
const RDI: Reg = 7;

pub const ARGUMENTS: [Reg; 4] = if cfg!(windows) {
    [RCX, RDX, 8, 9]
} else {
    [RDI, RSI, RDX, RCX]
};
/// What a region must keep for its caller.
const KEPT: &[Reg] = if cfg!(windows) {
    &[5, 3, 12, 13, 14, 15, RSI, RDI]
} else {
    &[5, 3, 12, 13, 14, 15]
};
/// With those and the return address, this keeps the stack aligned for calls.
const FRAME_BYTES: i8 = if cfg!(windows) { 40 } else { 8 };

pub fn enter(ops: &mut Assembler) {
    KEPT.iter().for_each(|&reg| asm!(ops; push Rq(reg)));
    asm!(ops; sub rsp, BYTE FRAME_BYTES ; mov arena, Rq(ARGUMENTS[0]));
}

pub fn leave(ops: &mut Assembler) {
    asm!(ops; add rsp, BYTE FRAME_BYTES);
    KEPT.iter().rev().for_each(|&reg| asm!(ops; pop Rq(reg)));
    asm!(ops; ret);
}

/// Calls a [scan](crate::bulk::Scan), with its first element in `rax`, its operand in `rdx` and its limit in `rcx`.
pub fn scan(ops: &mut Assembler, routine: usize, stride: i32) {
    if cfg!(windows) {
        asm!(ops; mov r9, rcx ; mov r8, rdx);
    }
    asm!(ops; mov Rq(ARGUMENTS[0]), rax ; mov Rq(ARGUMENTS[1]), stride ; mov rax, QWORD routine as i64 ; call rax);
}

/// Calls a [pour](crate::bulk::Pour), with its source in `rax`, its destination in `rdx` and its count in `rcx`.
pub fn pour(ops: &mut Assembler, routine: usize) {
    if cfg!(windows) {
        asm!(ops; mov r8, rcx ; mov rcx, rax);
    } else {
        asm!(ops; mov rdi, rax ; mov rsi, rdx ; mov rdx, rcx);
    }
    asm!(ops; mov rax, QWORD routine as i64 ; call rax);
}
