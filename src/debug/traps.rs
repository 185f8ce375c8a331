//! Compiles breakpoints into blocks, so that fast code runs until one may be hit.
//!
//! A trap may fire needlessly, since the stepper then decides. It must never fail to.

use std::cmp::Ordering;
use std::ops::RangeInclusive;

use esojit_ir::code::Arithmetic::{Add, AtLeast, Equal, Less, Mul, Sub};
use esojit_ir::code::Op::{Apply, Const, Dup, Get, Set, Swap};
use esojit_ir::code::{Block, ListId, Machine, Op, Position, Probe, Var};

use super::breakpoint::{Comparison, Target};
use crate::lang::{Gauge, Scene};

/// It is 1 if traps fire, and else 0. So the same code serves for a replay.
pub const ARMED: Var = Var(6);
/// The variables that no language uses.
pub const SPARE: [Var; 4] = [Var(2), Var(3), Var(4), Var(5)];

/// A breakpoint at some commands.
#[derive(Clone, PartialEq, Eq)]
pub struct Site {
    pub span: RangeInclusive<Position>,
    pub condition: Option<(Target, Comparison, i64)>,
    /// Holds which arrival is the first to trap.
    pub countdown: Option<Var>,
    /// Holds what the count of steps was after the last command in the span. While the two are equal,
    /// the span has not been left.
    pub mark: Option<Var>,
}

/// The steps that may change what is watched.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sign {
    Variables,
    Pointer,
    Cell(usize),
    List(ListId),
    AnyCommand,
}

impl Sign {
    pub fn of(target: Target, scene: &Scene) -> Self {
        match (target, target.gauge(scene)) {
            (Target::List(list), _) => Self::List(list),
            (_, Gauge::CellAt(index)) => Self::Cell(index),
            (_, Gauge::Variable(_)) => Self::Variables,
            (_, Gauge::Pointer) => Self::Pointer,
            _ => Self::AnyCommand,
        }
    }

    /// The steps that push whether `op` may be one, unless it cannot.
    fn test(self, op: Op) -> Option<Vec<Op>> {
        let is = |address, index: usize| Some(vec![address, Const(index as i64), Apply(Equal)]);
        match (self, op) {
            (Self::Cell(index), Op::SetCell) => is(Op::Probe(Probe::Pointer), index),
            (Self::Cell(index), Op::Store) => is(Dup, index),
            (Self::List(watched), Op::Pop(list) | Op::Push(list)) => {
                (watched == list).then(|| vec![Const(1)])
            }
            (Self::Cell(_) | Self::Pointer, Op::Reset(_))
            | (Self::Pointer, Op::Move(_) | Op::Turn { .. })
            | (Self::Variables, Set(_) | Op::Forget(_))
            | (Self::AnyCommand, Op::Probe(Probe::Count { .. })) => Some(vec![Const(1)]),
            _ => None,
        }
    }
}

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Traps {
    pub sites: Vec<Site>,
    pub signs: Vec<Sign>,
}

/// A step of a block, with what there is to know before it.
pub struct Context<'a> {
    pub op: Op,
    pub position: Position,
    /// Its index, which a trap before it reports.
    pub step: u32,
    pub operands: usize,
    pub machine: &'a Machine,
    /// How many cells of the tape or ring fast code may read.
    pub cells: usize,
}

impl Traps {
    /// Whether `block` may need any. One of its counts may be of several commands in a row.
    pub fn concern(&self, block: &Block) -> bool {
        if self.sites.is_empty() && self.signs.is_empty() {
            return false;
        }
        let mut next = None;
        block.ops.iter().rev().any(|&(op, position)| {
            let is_at_site = match op {
                Op::Probe(Probe::Count { commands, .. }) => {
                    let after = next.replace(position).filter(|&next| next > position);
                    let last = if commands > 1 {
                        after.unwrap_or(Position(u32::MAX))
                    } else {
                        position
                    };
                    self.sites
                        .iter()
                        .any(|it| *it.span.start() <= last && position <= *it.span.end())
                }
                _ => false,
            };
            is_at_site || self.signs.iter().any(|sign| sign.test(op).is_some())
        })
    }

    /// What comes before a step, and what comes after it. A command begins with the step if it has a `scene`.
    pub fn around(&self, at: &Context, scene: Option<&dyn Fn() -> Scene>) -> [Vec<Op>; 2] {
        let (mut before, mut after) = (Vec::new(), Vec::new());
        let mut trap = |test: Vec<Op>| {
            before.extend(test.into_iter().chain([
                Get(ARMED),
                Apply(Mul),
                Op::Probe(Probe::Trap(at.step)),
            ]));
        };
        self.signs
            .iter()
            .filter_map(|sign| sign.test(at.op))
            .for_each(&mut trap);
        for (site, scene) in self
            .sites
            .iter()
            .filter_map(|it| Some((it, scene.filter(|_| it.span.contains(&at.position))?)))
        {
            // Whether the span is entered, where so many commands have begun since.
            let enters = |begun| match site.mark {
                Some(mark) => vec![
                    Get(Var::STEPS),
                    Const(begun),
                    Apply(Add),
                    Get(mark),
                    Apply(Equal),
                    Const(0),
                    Apply(Equal),
                ],
                None => vec![Const(1)],
            };
            // Without a mark the stepper must see every command of a line, to know when it is entered.
            let may_skip = site.mark.is_some() || site.span.start() == site.span.end();
            let holds = match (site.countdown, site.condition) {
                _ if !may_skip => None,
                (Some(countdown), _) => {
                    after.extend(
                        [Get(countdown)]
                            .into_iter()
                            .chain(enters(1))
                            .chain([Apply(Sub), Set(countdown)]),
                    );
                    Some(vec![Get(countdown), Const(2), Apply(Less)])
                }
                (_, Some((target, comparison, number))) => reading(&target.gauge(&scene()), at)
                    .map(|it| [it, comparing(comparison, number)].concat()),
                _ => None,
            };
            trap([holds.unwrap_or(vec![Const(1)]), enters(0), vec![Apply(Mul)]].concat());
            after.extend(
                site.mark
                    .into_iter()
                    .flat_map(|mark| [Get(Var::STEPS), Set(mark)]),
            );
        }
        [before, after]
    }
}

/// The steps that push what `gauge` shows, if there are any.
fn reading(gauge: &Gauge, at: &Context) -> Option<Vec<Op>> {
    Some(match (gauge, at.machine) {
        (&Gauge::Number(number), _) => vec![Const(number)],
        // What an empty one holds makes at worst a needless trap.
        (Gauge::Variable(var), _) => vec![var.map_or(Const(0), Get), Op::Narrow],
        (Gauge::Pointer, _) => vec![Op::Probe(Probe::Pointer)],
        (Gauge::Cell, Machine::Tape) => vec![Op::Cell, Op::Narrow],
        (Gauge::Cell, _) => vec![Op::Cell],
        (&Gauge::CellAt(index), Machine::Array { .. }) => vec![Const(index as i64), Op::Load],
        (&Gauge::CellAt(index), _) if index < at.cells => {
            let narrow = (*at.machine == Machine::Tape).then_some(Op::Narrow);
            [Op::Probe(Probe::CellAt(index as u32))]
                .into_iter()
                .chain(narrow)
                .collect()
        }
        (&Gauge::Top(list), _) => vec![
            Op::Probe(Probe::Expect(list, at.step)),
            Op::Pop(list),
            Dup,
            Op::Unpop(list),
        ],
        (Gauge::Operand, _) if at.operands > 0 => vec![Dup],
        _ => return None,
    })
}

/// The steps that replace an integer of any size by whether it compares so with `number`.
fn comparing(comparison: Comparison, number: i64) -> Vec<Op> {
    let at_least = [Const(number), Apply(AtLeast)];
    let at_most = [Const(number), Swap, Apply(AtLeast)];
    let mut steps = match comparison {
        Comparison::AtLeast | Comparison::Less => at_least.to_vec(),
        Comparison::AtMost | Comparison::Greater => at_most.to_vec(),
        Comparison::Equal | Comparison::Unequal => {
            [&[Dup][..], &at_least, &[Swap], &at_most, &[Apply(Mul)]].concat()
        }
    };
    if !comparison.allows(Ordering::Equal) {
        steps.extend([Const(0), Apply(Equal)]);
    }
    steps
}
