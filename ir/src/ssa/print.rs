//! Prints the fast level. Values are numbered as they appear, and constants stand in place.
//!
//! ```text
//! b0 @8:
//!   v0 = load pointer[9]
//!   v1 = load tape[v0 + 1]
//!   v2 = add v1, 1
//!   store tape[v0 + 1], v2
//!   branch v2, @8, @24
//! ```

use std::fmt::{self, Write};

use super::{Address, Edge, Function, Inst, Space, Target, Terminator, Test, Value};
use crate::code::Label;

impl fmt::Display for Space {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Var => f.write_str("var"),
            Self::Pointer => f.write_str("pointer"),
            Self::Bound => f.write_str("bound"),
            Self::Tape => f.write_str("tape"),
            Self::Cells => f.write_str("cells"),
            Self::Stack(list) => write!(f, "stack{}", list.0),
            Self::Pair(pair) => write!(f, "pair{}", pair.0),
            Self::Queue(list) => write!(f, "queue{}", list.0),
            Self::StackHighs(_) | Self::QueueHighs(_) => write!(f, "{}.high", self.lows()),
            Self::Output => f.write_str("output"),
            Self::Input => f.write_str("input"),
            Self::Marks => f.write_str("marks"),
        }
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.annotated(&|_| String::new()))
    }
}

impl Function {
    /// The text form, with `note` of each block's label as a comment unless it is empty.
    pub fn annotated(&self, note: &dyn Fn(Label) -> String) -> String {
        let mut names = vec![None; self.insts.len()];
        let defined = self
            .blocks
            .iter()
            .flat_map(|block| block.params.iter().chain(&block.body));
        for (value, number) in defined.filter(|&&value| self[value].has_result()).zip(0..) {
            names[value.index()] = Some(number);
        }
        let printer = Printer {
            function: self,
            names,
        };
        let mut text = String::new();
        for id in self.block_ids() {
            let block = &self[id];
            let header = format!("b{}{} {}:", id.0, printer.list(&block.params), block.label);
            let _ = match note(block.label) {
                note if note.is_empty() => writeln!(text, "{header}"),
                note => writeln!(text, "{header:39} ; {note}"),
            };
            for (value, inst) in self.body(id) {
                let result = if inst.has_result() {
                    printer.value(value) + " = "
                } else {
                    String::new()
                };
                let _ = writeln!(text, "  {result}{}", printer.inst(inst));
            }
            let _ = writeln!(text, "  {}", printer.terminator(&block.terminator));
        }
        text
    }
}

struct Printer<'a> {
    function: &'a Function,
    names: Vec<Option<u32>>,
}

impl Printer<'_> {
    fn value(&self, value: Value) -> String {
        match (self.function.constant(value), self.names[value.index()]) {
            (Some(number), _) => number.to_string(),
            (None, Some(name)) => format!("v{name}"),
            (None, None) => "undefined".into(),
        }
    }

    fn list(&self, values: &[Value]) -> String {
        let names: Vec<_> = values.iter().map(|&value| self.value(value)).collect();
        if names.is_empty() {
            String::new()
        } else {
            format!("({})", names.join(", "))
        }
    }

    fn address(
        &self,
        Address {
            space,
            index,
            offset,
        }: Address,
    ) -> String {
        match (index.map(|index| self.value(index)), offset) {
            (None, _) => format!("{space}[{offset}]"),
            (Some(index), 0) => format!("{space}[{index}]"),
            (Some(index), 1..) => format!("{space}[{index} + {offset}]"),
            (Some(index), _) => format!("{space}[{index} - {}]", offset.unsigned_abs()),
        }
    }

    fn inst(&self, inst: Inst) -> String {
        let v = |value| self.value(value);
        match inst {
            Inst::Const(number) => format!("const {number}"),
            Inst::Param => "param".into(),
            Inst::Binary(op, a, b) => format!("{op} {}, {}", v(a), v(b)),
            Inst::Checked(op, a, b) => format!("checked {op} {}, {}", v(a), v(b)),
            Inst::Compare(cond, a, b) => format!("{cond} {}, {}", v(a), v(b)),
            Inst::Select(test, a, b) => format!("select {}, {}, {}", v(test), v(a), v(b)),
            Inst::Narrow(a) => format!("narrow {}", v(a)),
            Inst::Turn { index, by, size } => format!("turn {}, {by}, {size}", v(index)),
            Inst::Load(address) => format!("load {}", self.address(address)),
            Inst::Store(address, value) => format!("store {}, {}", self.address(address), v(value)),
            Inst::Owe(address, value) => format!("owe {}, {}", self.address(address), v(value)),
            Inst::Guard(value, reason) => format!("guard {}, {reason}", v(value)),
            Inst::Within {
                value,
                min,
                max,
                reason,
            } => {
                format!("within {}, {min}, {max}, {reason}", v(value))
            }
            Inst::Gap {
                low,
                high,
                gap,
                reason,
            } => format!("gap {}, {}, {gap}, {reason}", v(low), v(high)),
            Inst::Scan {
                from,
                stride,
                cond,
                operand,
                limit,
            } => {
                format!(
                    "scan {}, {stride}, {cond} {}, {}",
                    self.address(from),
                    v(operand),
                    v(limit)
                )
            }
            Inst::Seek {
                space,
                from,
                stride,
            } => format!(
                "seek {}, {stride}",
                self.address(Address::at(space, from, 0))
            ),
            Inst::Pour { from, to, count } => {
                format!(
                    "pour {}, {}, {}",
                    self.address(from),
                    self.address(to),
                    v(count)
                )
            }
            Inst::Poll(cost) => format!("poll {cost}"),
            Inst::Divide {
                is_remainder,
                operands,
            } => format!(
                "{} {}",
                if is_remainder { "wide-rem" } else { "wide-div" },
                operands.map(v).join(", ")
            ),
            Inst::Call {
                routine,
                operands,
                may_collect,
            } => format!(
                "{} {routine} {}",
                if may_collect { "first-call" } else { "call" },
                operands.map(v)[..2 * routine.arity()].join(", ")
            ),
            Inst::Second(call) => format!("second {}", v(call)),
            Inst::Join(low, high, size) => format!("join {}, {}, {size}", v(low), v(high)),
            Inst::Exact(routine, habits, a, b) => {
                format!("exact {routine} {habits} {}, {}", v(a), v(b))
            }
            Inst::Low(a) => format!("low {}", v(a)),
            Inst::High(a) => format!("high {}", v(a)),
        }
    }

    fn edge(&self, edge: &Edge) -> String {
        match edge.target {
            Target::Block(block) => format!("b{}{}", block.0, self.list(&edge.args)),
            Target::Label(label) => label.to_string(),
            Target::Computed(site) => format!("computed {site}"),
        }
    }

    fn terminator(&self, Terminator { test, edges }: &Terminator) -> String {
        let edges: Vec<_> = edges.iter().map(|edge| self.edge(edge)).collect();
        match test {
            Test::Always => format!("jump {}", edges.join(", ")),
            Test::NonZero(value) => format!("branch {}, {}", self.value(*value), edges.join(", ")),
            Test::Switch(value, cases) => {
                let names = cases.iter().map(i64::to_string).chain(["else".into()]);
                let arms: Vec<_> = names
                    .zip(edges)
                    .map(|(name, edge)| format!("{name}: {edge}"))
                    .collect();
                format!("switch {}, {}", self.value(*value), arms.join(", "))
            }
        }
    }
}
