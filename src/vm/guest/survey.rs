//! Finds out whether a program is an interpreter, by running it ahead for a while on a copy.
//!
//! A *counter* is a variable that keeps coming back to the same values, and that indexes cells which
//! are seldom written and whose contents decide many jumps. The state of an automaton is none: data chooses
//! most of its values, and a load does that better than a jump.

use esojit_ir::code::{BlockEnd, Label, Op};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sandbox::{Sandbox, Statements};

/// How many variables are followed. A set of them has a bit for each.
pub const MAX_VARIABLES: usize = 32;
/// How many statements and steps are run at most.
const STATEMENTS: usize = 6000;
const STEPS: usize = 40 * STATEMENTS;
/// A counter changes at least so often in that time, and comes to each of its values so many times on
/// average.
const MIN_CHANGES: usize = 48;
const MIN_RETURNS: usize = 3;
/// No more than one in so many of its cells is written. It decides a jump for every so many changes.
const WRITTEN_SHARE: usize = 4;
const CHANGES_PER_DECISION: usize = 8;

/// What is needed to specialise an interpreter.
pub struct Plan {
    /// The addresses of the variables that are worth following. The counter is the first.
    pub variables: Vec<u32>,
    /// Those whose value goes with the counter's, such as the depth of an operand stack.
    pub steady: u32,
    /// The cells that were written.
    pub written: FxHashSet<u32>,
}

/// A value, and the variables that it comes from.
#[derive(Clone, Copy, Default)]
struct Traced {
    number: i64,
    /// It was computed from these.
    direct: u32,
    /// It was computed from cells that these pointed to.
    fetched: u32,
}

#[derive(Default)]
struct Variable {
    address: u32,
    /// Where its present value comes from.
    fetched: u32,
    values: FxHashSet<i64>,
    changes: usize,
    /// How many of those took a value that another variable pointed to.
    leaps: usize,
    /// It has been computed from itself.
    steps_on: bool,
    cells: FxHashSet<u32>,
    decisions: usize,
}

struct Survey<'a> {
    memory: Sandbox<'a>,
    is_variable: &'a dyn Fn(u32) -> bool,
    variables: Vec<Variable>,
    /// After each statement with an effect beyond the variables: its label, and their values.
    states: Vec<(Label, Vec<i64>)>,
}

fn members(set: u32) -> impl Iterator<Item = usize> {
    (0..(u32::BITS - set.leading_zeros()) as usize).filter(move |at| set >> at & 1 != 0)
}

/// Looks ahead from `label`.
pub fn run(
    statements: &mut Statements,
    cells: &[i64],
    mut label: Label,
    is_variable: &dyn Fn(u32) -> bool,
) -> Option<Plan> {
    let mut survey = Survey {
        memory: Sandbox::new(cells),
        is_variable,
        variables: Vec::new(),
        states: Vec::new(),
    };
    let mut steps = 0;
    for _ in 0..STATEMENTS {
        let block = &statements.get(label)?.block;
        steps += block.ops.len();
        let ops = block.ops.iter().map(|step| step.0);
        let next =
            (steps <= STEPS && block.end.0 == BlockEnd::Goto).then(|| survey.statement(label, ops));
        let Some(next) = next.flatten() else { break };
        label = next;
    }
    survey.plan()
}

impl Survey<'_> {
    fn variable(&mut self, address: Traced) -> Option<usize> {
        let address = u32::try_from(address.number)
            .ok()
            .filter(|&it| address.direct | address.fetched == 0 && (self.is_variable)(it))?;
        self.variables
            .iter()
            .position(|it| it.address == address)
            .or_else(|| {
                let at = self.variables.len();
                (at < MAX_VARIABLES).then(|| {
                    self.variables.push(Variable {
                        address,
                        ..Variable::default()
                    });
                })?;
                Some(at)
            })
    }

    /// Runs one, unless it reads input or fails.
    fn statement(&mut self, label: Label, ops: impl Iterator<Item = Op>) -> Option<Label> {
        let (mut stack, mut has_effect) = (Vec::<Traced>::new(), false);
        for op in ops {
            let result = match op {
                Op::Const(number) => Traced {
                    number,
                    ..Traced::default()
                },
                Op::Apply(arithmetic) => {
                    let (y, x) = (stack.pop()?, stack.pop()?);
                    let number = crate::runtime::on_words(arithmetic, x.number, y.number)?;
                    Traced {
                        number,
                        direct: x.direct | y.direct,
                        fetched: x.fetched | y.fetched,
                    }
                }
                Op::Load => self.load(stack.pop()?)?,
                Op::Store => {
                    let (address, value) = (stack.pop()?, stack.pop()?);
                    has_effect |= self.variable(address).is_none();
                    self.store(address, value)?;
                    continue;
                }
                Op::Write(_) => {
                    has_effect = true;
                    stack.pop();
                    continue;
                }
                _ => return None,
            };
            stack.push(result);
        }
        let next = stack.pop()?;
        members(next.fetched).for_each(|at| self.variables[at].decisions += 1);
        if has_effect {
            let values = self
                .variables
                .iter()
                .filter_map(|it| self.memory.load(it.address.into()));
            self.states.push((label, values.collect()));
        }
        Some(Label(next.number as u64))
    }

    fn load(&mut self, address: Traced) -> Option<Traced> {
        let number = self.memory.load(address.number)?;
        if let Some(at) = self.variable(address) {
            return Some(Traced {
                number,
                direct: 1 << at,
                fetched: self.variables[at].fetched,
            });
        }
        members(address.direct)
            .for_each(|at| _ = self.variables[at].cells.insert(address.number as u32));
        Some(Traced {
            number,
            direct: 0,
            fetched: address.direct | address.fetched,
        })
    }

    fn store(&mut self, address: Traced, value: Traced) -> Option<()> {
        let before = self.memory.load(address.number)?;
        if let Some(at) = self.variable(address) {
            let variable = &mut self.variables[at];
            let steps_on = value.direct >> at & 1 != 0;
            // What a variable has come from in the end says little of it once it has stepped on.
            variable.fetched = if steps_on { 0 } else { value.fetched };
            variable.steps_on |= steps_on;
            variable.changes += usize::from(value.number != before);
            variable.leaps +=
                usize::from(value.number != before && value.fetched & !(1 << at) != 0);
            variable.values.insert(value.number);
        }
        self.memory.store(address.number, value.number)
    }

    fn plan(self) -> Option<Plan> {
        let written: FxHashSet<u32> = self.memory.written().collect();
        let is_counter = |it: &Variable| {
            it.changes >= MIN_CHANGES.max(MIN_RETURNS * it.values.len())
                && it.decisions * CHANGES_PER_DECISION >= it.changes
                && 2 * it.leaps <= it.changes
                && it.cells.len() > 2
                && it.cells.intersection(&written).count() * WRITTEN_SHARE <= it.cells.len()
        };
        let counters = (0..self.variables.len()).filter(|&at| is_counter(&self.variables[at]));
        let counter = counters
            .max_by_key(|&at| (self.variables[at].steps_on, self.variables[at].decisions))?;

        let mut firsts = FxHashMap::default();
        let mut unsteady = vec![false; self.variables.len()];
        for (label, values) in self.states.iter().filter(|state| state.1.len() > counter) {
            let first = *firsts.entry((*label, values[counter])).or_insert(values);
            first
                .iter()
                .zip(values)
                .zip(&mut unsteady)
                .for_each(|((a, b), differs)| *differs |= a != b);
        }
        let order = || {
            [counter]
                .into_iter()
                .chain((0..self.variables.len()).filter(|&at| at != counter))
        };
        Some(Plan {
            variables: order().map(|at| self.variables[at].address).collect(),
            steady: order()
                .zip(0..)
                .map(|(at, place)| u32::from(!unsteady[at]) << place)
                .sum(),
            written,
        })
    }
}
