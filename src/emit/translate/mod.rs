//! From the command level to a [`Plan`].
//!
//! What concerns lists is in [`lists`], and what concerns integers past a word in [`integers`].

mod integers;
mod lists;
mod reports;

use std::collections::{BTreeMap, BTreeSet};

use esojit_ir::code::{BlockEnd, Fault, Format, Label, ListId, ListKind, Machine, Op, Position};
use esojit_ir::reach::{self, Length, Reach, Reached};

use super::plan::Expr::{self, Call, Const};
use super::plan::{Body, Plan, Statement, tidy};
use crate::lang::{Language, Loaded};
use crate::source::Source;

/// A longer stack stays in memory.
const MAX_VARIABLE_STACK: u16 = 128;

/// A program that would save more variables than this, over all its sites, has only a wide version.
/// The other would take a compiler too long.
const MAX_SAVES: usize = 1 << 19;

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
            texts: Vec::new(),
            places: vec![(1, 1)],
            main: Body::default(),
            wide: None,
        },
        variables: BTreeSet::new(),
        out: Vec::new(),
        operands: Vec::new(),
        lengths: Vec::new(),
        temporaries: 0,
        is_wide: false,
        at: (0, 0),
        sites: BTreeMap::new(),
        saves: 0,
        exits: BTreeMap::new(),
        constants: Vec::new(),
        used: Vec::new(),
    };
    this.used = this.used_lists();
    // A trace shows lists, which only the wide version can do.
    let mut main = (!trace || this.machine.lists().is_empty()).then(|| this.body());
    if this.saves > MAX_SAVES {
        main = None;
        this.sites.clear();
    }
    if main.is_none() || !this.sites.is_empty() {
        this.plan.wide = Some(this.wide_body());
    }
    let mut main = main.unwrap_or_else(integers::only_wide);
    main.entry = main.blocks.len();
    main.blocks
        .push(vec![Statement::Do("start", Vec::new()), Statement::Goto(0)]);
    Plan { main, ..this.plan }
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
    /// Which version is being made.
    is_wide: bool,
    /// The block and the step that it has got to.
    at: (usize, usize),
    /// The number of each step at which the word version may go over to the wide one, and how many
    /// variables they save in all.
    sites: BTreeMap<(usize, usize), usize>,
    saves: usize,
    /// The number of the exit that saves each set of variables.
    exits: BTreeMap<Vec<integers::Saved>, usize>,
    /// For each list, what this block has pushed and not popped, where that is a constant.
    constants: Vec<Vec<Option<i64>>>,
    /// The lists that anything is pushed onto.
    used: Vec<ListId>,
}

fn id(list: ListId) -> Expr {
    Const(list.0.into())
}

impl Planner<'_> {
    fn body(&mut self) -> Body {
        let mut blocks = Vec::new();
        for (index, reached) in self.reach.blocks.iter().enumerate() {
            self.at = (index, 0);
            self.block(reached);
            blocks.push(tidy(std::mem::take(&mut self.out)));
        }
        if self.variables.contains(NEXT) {
            assert!(
                self.exits.is_empty(),
                "no language has both lists and computed jumps"
            );
            let next = self.get(NEXT);
            self.switch(next, &self.loaded.goto_targets());
            blocks.push(std::mem::take(&mut self.out));
        }
        blocks.extend(self.exit_blocks());
        Body {
            variables: std::mem::take(&mut self.variables).into_iter().collect(),
            blocks,
            entry: 0,
        }
    }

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
        self.constants = vec![Vec::new(); self.lengths.len()];
        if !self.is_wide {
            self.reserve(reached);
        }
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
            self.at.1 += 1;
        }
        self.end(reached);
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
            Op::Read(reading) => return self.read(reading),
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
                let length = self.length(need.list);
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
                    Format::Decimal if self.is_wide => "wide_write_decimal",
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
            ((BlockEnd::Halt, _), _) if self.is_wide => {
                Statement::Stop("finish", vec![Call("wide_status", vec![self.pop()])])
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
