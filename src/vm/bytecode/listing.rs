//! Bytecode as text.

use std::fmt::Write;

use esojit_ir::code::{Label, ListId};
use esojit_ir::layout::{self, ListSlots};

use super::op::{At, ByteOp, Fork, Pc, Register};
use super::{Bytecode, Table};

/// A register of the interpreter's own, or the slot that is used in its place.
fn name(register: Register) -> String {
    match register {
        layout::ZERO => "0".into(),
        layout::GOTO => "goto".into(),
        layout::POINTER => "pointer".into(),
        layout::TAPE_LAST => "tape.last".into(),
        layout::OUTPUT_END => "output.end".into(),
        layout::OUTPUT_LIMIT => "output.limit".into(),
        layout::INPUT_NEXT => "input.next".into(),
        layout::INPUT_END => "input.end".into(),
        ..layout::VARS => format!("var{register}"),
        layout::REGISTERS..layout::OUTPUT => format!("r{}", register - layout::REGISTERS),
        layout::HEAP.. => format!("cell{}", register - layout::HEAP),
        _ => of_list(register).unwrap_or_else(|| format!("slot{register}")),
    }
}

fn of_list(register: Register) -> Option<String> {
    (0..layout::LISTS as u8).find_map(|list| {
        let ListSlots {
            back,
            front,
            barrier,
            limit,
            origin,
            ..
        } = layout::list(ListId(list));
        let slots = [
            (back, "back"),
            (front, "front"),
            (barrier, "barrier"),
            (limit, "limit"),
            (origin, "origin"),
        ];
        let (_, part) = slots.into_iter().find(|it| it.0 == register)?;
        Some(format!("list{list}.{part}"))
    })
}

fn plus(text: String, number: i64) -> String {
    match number {
        0 => text,
        1.. => format!("{text} + {number}"),
        _ => format!("{text} - {}", number.unsigned_abs()),
    }
}

/// An element of `width` bytes, in the nearest of the arena's parts.
fn element(At(index, displacement): At, width: u8) -> String {
    let parts = [
        ("output", layout::OUTPUT),
        ("input", layout::INPUT),
        ("marks", layout::MARKS),
        ("heap", layout::HEAP),
    ];
    let parts = parts.map(|(part, word)| (part, i64::from(displacement) - 8 * i64::from(word)));
    let (part, bytes) = parts
        .into_iter()
        .min_by_key(|it| it.1.abs())
        .unwrap_or_default();
    format!("{part}[{}]", plus(name(index), bytes / i64::from(width)))
}

/// The same where a slot says where its space is.
fn high(At(index, displacement): At, base: Register) -> String {
    format!(
        "{}[{}]",
        name(base),
        plus(name(index), (displacement / 8).into())
    )
}

fn range(min: i64, span: u64) -> String {
    format!("{min}..={}", min.wrapping_add_unsigned(span))
}

impl Bytecode {
    /// Each label's code as text, with `note` of its label as a comment.
    pub fn listing(&self, note: &dyn Fn(Label) -> String) -> String {
        let mut text = String::new();
        let ends = self
            .owners
            .iter()
            .skip(1)
            .map(|owner| owner.0)
            .chain([self.ops.len() as Pc]);
        for (&(start, id), end) in self.owners.iter().zip(ends) {
            if self.labels[id.index()].start != start {
                continue;
            }
            let _ = writeln!(text, "{}: ; {}", self.label(id), note(self.label(id)));
            for pc in start..end {
                let (mnemonic, operands) = self.spell(self.ops[pc as usize].op);
                let line = format!("  {pc:5}  {mnemonic:12} {}", operands.join(", "));
                let _ = writeln!(text, "{}", line.trim_end());
            }
        }
        text
    }

    /// A place in the code, or the label that has none yet.
    fn target(&self, pc: Pc) -> String {
        match self.ops.get(pc as usize).map(|it| it.op) {
            Some(ByteOp::Leave(id)) => self.label(id).to_string(),
            _ => pc.to_string(),
        }
    }

    fn spell(&self, op: ByteOp) -> (String, Vec<String>) {
        use ByteOp::*;
        macro_rules! line {
            ($mnemonic:expr $(, $operand:expr)*) => {
                ($mnemonic.to_string(), vec![$($operand.to_string()),*])
            };
        }
        let r = name;
        let ways = |Fork { to: [yes, no], .. }| {
            format!("to {} else {}", self.target(yes), self.target(no))
        };
        let scaled = |a, factor: i32, more: i64| match factor {
            _ if factor == 0 || a == layout::ZERO => more.to_string(),
            1 => plus(r(a), more),
            _ => plus(format!("{} * {factor}", r(a)), more),
        };
        match op {
            Const(to, k) => line!("move", r(to), k),
            Copy(to, a) => line!("move", r(to), r(a)),
            Add(to, a, b) => line!("add", r(to), r(a), r(b)),
            AddK(to, a, k) => line!("add", r(to), r(a), k),
            Sub(to, a, b) => line!("sub", r(to), r(a), r(b)),
            Mul(to, a, b) => line!("mul", r(to), r(a), r(b)),
            MulK(to, a, k) => line!("mul", r(to), r(a), k),
            And(to, a, b) => line!("and", r(to), r(a), r(b)),
            AndK(to, a, k) => line!("and", r(to), r(a), k),
            SarK(to, a, k) => line!("sar", r(to), r(a), k),
            Binary(op, to, a, b) => line!(op, r(to), r(a), r(b)),
            CheckedAdd(to, a, b) => line!("add.checked", r(to), r(a), r(b)),
            CheckedAddK(to, a, k) => line!("add.checked", r(to), r(a), k),
            CheckedSub(to, a, b) => line!("sub.checked", r(to), r(a), r(b)),
            CheckedMul(to, a, b) => line!("mul.checked", r(to), r(a), r(b)),
            CheckedMulK(to, a, k) => line!("mul.checked", r(to), r(a), k),
            Compare(cond, to, a, b) => line!(cond, r(to), r(a), r(b)),
            InRange(to, a, min, span) => line!("in", r(to), r(a), range(min, span)),
            Select(to, test, a, b) => line!("select", r(to), r(test), r(a), r(b)),
            Narrow(to, a) => line!("narrow", r(to), r(a)),
            Turn(to, a, by, size) => line!("turn", r(to), r(a), by, size),
            Divide(true, to, a, b, c) => line!("rem.pair", r(to), r(a), r(b), r(c)),
            Divide(false, to, a, b, c) => line!("div.pair", r(to), r(a), r(b), r(c)),
            Call(to, routine, _) => line!("call", r(to), routine),
            LoadHigh(to, at, base) => line!("load.high", r(to), high(at, base)),
            StoreHigh(at, a, base) => line!("store.high", high(at, base), r(a)),
            Load1(to, at) => line!("load.8", r(to), element(at, 1)),
            Load4(to, at) => line!("load.32", r(to), element(at, 4)),
            Load8(to, at) => line!("load.64", r(to), element(at, 8)),
            Store4(at, a) => line!("store.32", element(at, 4), r(a)),
            Store8(at, a) => line!("store.64", element(at, 8), r(a)),
            StoreK4(at, k) => line!("store.32", element(at, 4), k),
            StoreScaled8(at, a, factor, k) => {
                line!("store.64", element(at, 8), scaled(a, factor, k))
            }
            Increase4(at, a, factor, k) => {
                line!("increase.32", element(at, 4), scaled(a, factor, k.into()))
            }
            Increase8(at, a, factor, k) => {
                line!("increase.64", element(at, 8), scaled(a, factor, k))
            }
            Within(reason, a, min, span) => line!("within", r(a), range(min, span), reason),
            Gap(reason, low, high, gap) => line!("gap", r(low), r(high), gap, reason),
            Scan(width, from, a, limit, stride, _) => {
                line!("scan", r(limit), element(from, width), stride, r(a))
            }
            ScanHighs(_, base, from, a, limit, stride) => {
                line!("scan.high", r(limit), high(from, base), stride, r(a))
            }
            Seek4(to, from, stride) => line!("seek.32", r(to), element(from, 4), stride),
            Seek8(to, from, stride) => line!("seek.64", r(to), element(from, 8), stride),
            Pour(from, to, count, _) => line!("pour", element(to, 8), element(from, 8), r(count)),
            PourHighs([source, target], _, from, to, count) => {
                let (from, to) = (
                    high(from, layout::highs(source)),
                    high(to, layout::highs(target)),
                );
                line!("pour.high", to, from, r(count))
            }
            Pause => line!("pause"),
            Jump(pc) => line!("jump", self.target(pc)),
            BranchEqual(a, k, fork) => line!("if.eq", r(a), k, ways(fork)),
            BranchEqual4(a, k, fork) => line!("if.eq.32", r(a), k, ways(fork)),
            BranchLess(a, k, fork) => line!("if.lt", r(a), k, ways(fork)),
            Switch(a, table) => {
                let Table { cases, targets } = &self.tables[table as usize];
                let cases = cases
                    .iter()
                    .map(|case| format!("{case} to"))
                    .chain(["else".into()]);
                let arms = cases
                    .zip(targets)
                    .map(|(case, &pc)| format!("{case} {}", self.target(pc)));
                ("switch".into(), [r(a)].into_iter().chain(arms).collect())
            }
            Count(id, visits) => line!("count", self.label(id), visits),
            Leave(id) => line!("leave", self.label(id)),
            Computed(_) => line!("jump", r(layout::GOTO)),
        }
    }
}
