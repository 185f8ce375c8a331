//! From the command level to a [`Plan`].
//!
//! A stack whose length is known everywhere becomes plain variables, which the C compiler keeps in
//! registers. Other lists lie in memory, and keep only the length tests that can fail.

mod reports;

use std::collections::BTreeSet;

use esojit_ir::code::{
    Arithmetic, BlockEnd, Fault, Format, Label, ListId, ListKind, Machine, Op, Position, Reading,
};
use esojit_ir::reach::{self, Length, Reach, Reached};

use super::plan::Expr::{self, Call, Const};
use super::plan::{Plan, Statement, tidy};
use crate::lang::{Language, Loaded};
use crate::source::Source;

/// A longer stack stays in memory.
const MAX_VARIABLE_STACK: u16 = 128;
/// An expression that would nest deeper than this goes into a temporary.
const MAX_NESTING: usize = 6;

const POINTER: &str = "pointer";
/// The operand of a jump that may go anywhere.
const NEXT: &str = "next";

pub fn program(
    language: Language,
    loaded: &dyn Loaded,
    source: &Source,
    reach: &Reach,
    name: &str,
    trace: bool,
) -> Plan {
    let machine = loaded.machine();
    let is_fixed = |(list, &kind): (usize, &ListKind)| {
        let is_known = |it: &Reached| {
            it.lengths[list]
                .exact()
                .is_some_and(|length| length < MAX_VARIABLE_STACK)
        };
        kind == ListKind::Stack && !trace && reach.blocks.iter().all(is_known)
    };
    let mut this = Planner {
        source,
        loaded,
        reach,
        in_variables: machine.lists().iter().enumerate().map(is_fixed).collect(),
        machine,
        plan: Plan {
            language,
            name: name.into(),
            variables: Vec::new(),
            texts: Vec::new(),
            places: vec![(1, 1)],
            blocks: Vec::new(),
        },
        variables: BTreeSet::new(),
        out: Vec::new(),
        operands: Vec::new(),
        lengths: Vec::new(),
        temporaries: 0,
    };
    for reached in &reach.blocks {
        this.block(reached);
        this.plan.blocks.push(tidy(std::mem::take(&mut this.out)));
    }
    if this.variables.contains(NEXT) {
        let next = this.get(NEXT);
        this.switch(next, &loaded.goto_targets());
        this.plan.blocks.push(this.out);
    }
    Plan {
        variables: this.variables.into_iter().collect(),
        ..this.plan
    }
}

struct Planner<'a> {
    source: &'a Source,
    loaded: &'a dyn Loaded,
    reach: &'a Reach,
    machine: Machine,
    in_variables: Vec<bool>,
    plan: Plan,
    variables: BTreeSet<String>,
    out: Vec<Statement>,
    /// Expressions without effects, which hold until the next write.
    operands: Vec<Expr>,
    lengths: Vec<Length>,
    temporaries: usize,
}

fn nesting(expr: &Expr) -> usize {
    if let Call(_, arguments) = expr {
        1 + arguments.iter().map(nesting).max().unwrap_or(0)
    } else {
        0
    }
}

fn id(list: ListId) -> Expr {
    Const(list.0.into())
}

impl Planner<'_> {
    fn get(&mut self, variable: &str) -> Expr {
        self.variables.insert(variable.into());
        Expr::Variable(variable.into())
    }

    fn pop(&mut self) -> Expr {
        self.operands.pop().expect("blocks are verified")
    }

    /// Evaluates `expr` now, and returns a way to name its value.
    fn hold(&mut self, expr: Expr) -> Expr {
        if matches!(expr, Const(_) | Expr::Temporary(_)) {
            return expr;
        }
        self.temporaries += 1;
        self.out.push(Statement::Let(self.temporaries, expr));
        Expr::Temporary(self.temporaries)
    }

    fn push_held(&mut self, expr: Expr) {
        let held = self.hold(expr);
        self.operands.push(held);
    }

    fn hold_operands(&mut self) {
        std::mem::take(&mut self.operands)
            .into_iter()
            .for_each(|operand| self.push_held(operand));
    }

    /// Adds a statement that may change what the operands read.
    fn write(&mut self, statement: Statement) {
        self.hold_operands();
        self.out.push(statement);
    }

    fn set(&mut self, variable: &str, value: Expr) {
        self.variables.insert(variable.into());
        self.write(Statement::Set(variable.into(), value));
    }

    fn advance(&mut self, variable: &str, by: i64) {
        let moved = Call("add", vec![self.get(variable), Const(by)]);
        self.set(variable, moved);
    }

    fn place(&mut self, position: Position) -> Expr {
        self.plan.places.push(self.source.locate(position));
        Const(self.plan.places.len() as i64 - 1)
    }

    fn text(&mut self, text: String) -> Expr {
        self.plan.texts.push(text);
        Expr::Text(self.plan.texts.len() - 1)
    }

    fn index(&self, label: Label) -> usize {
        self.reach
            .index(label)
            .expect("the search followed every way that is left")
    }

    fn note(&mut self, position: Position) {
        let is_safe = |c: &char| c.is_alphanumeric() || "+-=&$,.!' ".contains(*c);
        let word: String = self
            .loaded
            .command(self.source.from(position))
            .chars()
            .take_while(is_safe)
            .take(24)
            .collect();
        self.out.push(Statement::Note(
            format!("{} {word}", self.source.place(position))
                .trim_end()
                .into(),
        ));
    }

    fn block(&mut self, reached: &Reached) {
        self.lengths.clone_from(&reached.lengths);
        self.reserve(reached);
        let mut noted = None;
        for steps in reached
            .block
            .ops
            .chunk_by(|a, b| a.0 == Op::Move(-1) && b.0 == a.0)
        {
            let (op, position) = steps[0];
            // A Hugo statement reads best whole.
            if noted
                .replace(position)
                .is_none_or(|last| last != position && self.operands.is_empty())
            {
                self.note(position);
            }
            match op {
                Op::Move(..0) => {
                    let places: Vec<_> = steps.iter().map(|step| self.place(step.1)).collect();
                    let arguments = [self.get(POINTER), Const(steps.len() as i64)]
                        .into_iter()
                        .chain(places.into_iter().take(1));
                    self.set(POINTER, Call("move_left", arguments.collect()));
                }
                Op::Report(report) => {
                    self.report(&reached.block.reports[report as usize], position);
                }
                _ => self.step(op, position),
            }
            reach::step(op, &mut self.lengths);
        }
        self.end(reached);
    }

    /// Makes room for all that the block pushes.
    fn reserve(&mut self, reached: &Reached) {
        let mut heights = vec![(0, 0); self.lengths.len()];
        for &(op, _) in &reached.block.ops {
            if let Op::Push(list) | Op::Unpop(list) | Op::Pop(list) = op {
                let (height, peak) = &mut heights[usize::from(list.0)];
                *height += if op == Op::Pop(list) { -1 } else { 1 };
                *peak = (*peak).max(*height);
            }
        }
        for (list, (_, peak)) in (0..).map(ListId).zip(heights) {
            if peak > 0 && !self.in_variables[usize::from(list.0)] {
                let (front, back) = self.ends(list);
                self.out.push(Statement::Do(
                    "reserve",
                    vec![id(list), front, back, Const(peak)],
                ));
            }
        }
    }

    fn is_queue(&self, list: ListId) -> bool {
        self.machine.lists()[usize::from(list.0)] == ListKind::Queue
    }

    fn ends(&mut self, list: ListId) -> (Expr, Expr) {
        let front = if self.is_queue(list) {
            self.get(&format!("front{}", list.0))
        } else {
            Const(0)
        };
        (front, self.get(&format!("back{}", list.0)))
    }

    fn step(&mut self, op: Op, position: Position) {
        let is_tape = self.machine == Machine::Tape;
        let result = match op {
            Op::Const(number) => Const(number),
            Op::Dup => {
                let top = self.pop();
                self.push_held(top);
                self.operands[self.operands.len() - 1].clone()
            }
            Op::Swap => self.operands.remove(self.operands.len() - 2),
            Op::Apply(arithmetic) => return self.apply(arithmetic, position),
            Op::Narrow => Call("narrow", vec![self.pop()]),
            Op::Get(var) => self.get(&format!("register{}", var.0 + 1)),
            Op::Cell => Call(
                if is_tape { "tape_cell" } else { "ring_cell" },
                vec![self.get(POINTER)],
            ),
            Op::Load => Call("array_cell", vec![self.address(position)]),
            Op::Read(reading) => return self.read(reading, position),
            Op::Pop(list) | Op::Push(list) | Op::Unpop(list) => return self.use_list(op, list),
            _ => return self.effect(op, position),
        };
        self.operands.push(result);
    }

    fn effect(&mut self, op: Op, position: Position) {
        let is_tape = self.machine == Machine::Tape;
        match op {
            Op::Drop => drop(self.pop()),
            Op::Set(var) => {
                let value = self.pop();
                self.set(&format!("register{}", var.0 + 1), value);
            }
            Op::SetCell => {
                let arguments = vec![self.get(POINTER), self.pop()];
                self.write(Statement::Do(
                    if is_tape {
                        "set_tape_cell"
                    } else {
                        "set_ring_cell"
                    },
                    arguments,
                ));
            }
            Op::Store => {
                let arguments = vec![self.address(position), self.pop()];
                self.write(Statement::Do("set_array_cell", arguments));
            }
            Op::Move(by) => self.move_pointer("move_right", [by.into()]),
            Op::Turn { by, size } if by > 0 => self.move_pointer("turn", [by.into(), size.into()]),
            Op::Reset(size) => {
                self.write(Statement::Do("reset_ring", vec![Const(size.into())]));
                self.set(POINTER, Const(0));
            }
            Op::Need(need) if self.lengths[usize::from(need.list.0)].min < need.count.into() => {
                let (front, back) = self.ends(need.list);
                let length = if self.is_queue(need.list) {
                    Call("sub", vec![back, front])
                } else {
                    back
                };
                self.out.push(Statement::GotoIf(
                    Call("less", vec![length, Const(need.count.into())]),
                    self.index(need.short),
                ));
            }
            Op::Write(format) => {
                let function = match format {
                    Format::Line => "write_line",
                    Format::Byte => "write_byte",
                    Format::Char => "write_char",
                    Format::Decimal => "write_decimal",
                    Format::Glyph => "write_glyph",
                };
                let value = self.pop();
                self.out.push(Statement::Do(function, vec![value]));
            }
            _ => {}
        }
    }

    fn move_pointer<const N: usize>(&mut self, function: &'static str, numbers: [i64; N]) {
        let arguments = [self.get(POINTER)]
            .into_iter()
            .chain(numbers.map(Const))
            .collect();
        self.set(POINTER, Call(function, arguments));
    }

    fn apply(&mut self, arithmetic: Arithmetic, position: Position) {
        let (function, may_fail) = match arithmetic {
            Arithmetic::Add => ("add", false),
            Arithmetic::Sub => ("sub", false),
            Arithmetic::Mul => ("mul", false),
            Arithmetic::Equal => ("equal", false),
            Arithmetic::Less => ("less", false),
            Arithmetic::AtLeast => ("at_least", false),
            Arithmetic::ExactAdd => ("exact_add", true),
            Arithmetic::ExactSub => ("exact_sub", true),
            Arithmetic::ExactMul => ("exact_mul", true),
            Arithmetic::ExactDiv => ("exact_div", true),
            Arithmetic::ExactRem => ("exact_rem", true),
        };
        let (y, x) = (self.pop(), self.pop());
        let result = Call(
            function,
            [x, y]
                .into_iter()
                .chain(may_fail.then(|| self.place(position)))
                .collect(),
        );
        if may_fail || nesting(&result) > MAX_NESTING {
            self.push_held(result);
        } else {
            self.operands.push(result);
        }
    }

    /// Pops an address of the array, and checks it.
    fn address(&mut self, position: Position) -> Expr {
        match (self.pop(), &self.machine) {
            (Const(address), &Machine::Array { cells, .. })
                if (0..cells.into()).contains(&address) =>
            {
                Const(address)
            }
            (address, _) => {
                let checked = Call("checked_address", vec![address, self.place(position)]);
                self.hold(checked)
            }
        }
    }

    fn read(&mut self, reading: Reading, position: Position) {
        let call = match reading {
            Reading::Byte => Call("read_byte", Vec::new()),
            Reading::ByteOfLine => Call("read_byte_of_line", Vec::new()),
            Reading::Key => Call("read_key", Vec::new()),
            Reading::Char => Call("read_char", Vec::new()),
            Reading::Integer => Call("read_integer", vec![self.place(position)]),
            Reading::IntegerOfLine => Call("read_integer_of_line", Vec::new()),
            Reading::LineLength => Call("read_line_length", Vec::new()),
        };
        self.push_held(call);
    }

    fn use_list(&mut self, op: Op, list: ListId) {
        let is_pop = op == Op::Pop(list);
        if self.in_variables[usize::from(list.0)] {
            let slot = format!(
                "stack{}_{}",
                list.0,
                self.lengths[usize::from(list.0)].min - u16::from(is_pop)
            );
            let value = if is_pop { self.get(&slot) } else { self.pop() };
            return if is_pop {
                self.operands.push(value);
            } else {
                self.set(&slot, value);
            };
        }
        // An end that moves down moves before the access, and one that moves up moves after it.
        let at_front = self.is_queue(list) && op != Op::Push(list);
        let end = format!("{}{}", if at_front { "front" } else { "back" }, list.0);
        let goes_down = is_pop != at_front;
        if goes_down {
            self.advance(&end, -1);
        }
        let index = match self.get(&end) {
            index if self.is_queue(list) => Call("wrapped", vec![id(list), index]),
            index => index,
        };
        if is_pop {
            self.operands.push(Call("element", vec![id(list), index]));
        } else {
            let value = self.pop();
            self.write(Statement::Do("set_element", vec![id(list), index, value]));
        }
        if !goes_down {
            self.advance(&end, 1);
        }
    }

    /// Any label without a block ends the program.
    fn switch(&mut self, value: Expr, labels: &[Label]) {
        let labels: BTreeSet<_> = labels.iter().collect();
        let cases = labels
            .into_iter()
            .filter_map(|&label| Some((label.0 as i64, self.reach.index(label)?)))
            .collect();
        self.out.extend([
            Statement::Switch(value, cases),
            Statement::Stop("finish", vec![Const(0)]),
        ]);
    }

    fn end(&mut self, reached: &Reached) {
        let last = match (reached.block.end, &reached.targets) {
            ((BlockEnd::Jump(next), _), _) => Statement::Goto(self.index(next)),
            ((BlockEnd::Branch(nonzero, zero), _), _) => {
                let test = self.pop();
                self.out.push(Statement::GotoIf(test, self.index(nonzero)));
                Statement::Goto(self.index(zero))
            }
            ((BlockEnd::Goto, _), Some(targets)) => {
                let value = self.pop();
                return self.switch(value, targets);
            }
            ((BlockEnd::Goto, _), None) => {
                let value = self.pop();
                self.set(NEXT, value);
                Statement::Goto(self.reach.blocks.len())
            }
            ((BlockEnd::Halt, _), _) => Statement::Stop("finish", vec![self.pop()]),
            ((BlockEnd::Fail(fault), position), _) => self.fail(fault, position),
        };
        self.out.push(last);
    }

    fn fail(&mut self, fault: Fault, position: Position) -> Statement {
        Statement::Stop(
            "fail",
            vec![self.place(position), self.text(fault.to_string())],
        )
    }
}
