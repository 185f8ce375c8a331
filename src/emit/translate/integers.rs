//! Arithmetic and reading, and the way from the word version of a program to the wide one.
//!
//! A step whose result may not fit a word is a *site*. If it does not fit, the word version saves
//! its operands and its variables, and the wide version starts by doing that step again. So code on
//! words pays nothing for integers that it never meets. Sites with the same live variables share
//! the block that saves them, an *exit*, which keeps the code small enough to compile quickly.

use esojit_ir::code::{Arithmetic, Position, Reading};
use esojit_ir::ssa::BinOp;

use super::Planner;
use crate::emit::plan::Expr::{self, Call, Const};
use crate::emit::plan::{Body, RUN_WIDE, Statement};

/// An expression that would nest deeper than this goes into a temporary.
const MAX_NESTING: usize = 6;
/// Where a checked operation leaves its result.
const RESULT: &str = "result";
/// The operands with which the wide version starts. No site has more.
const RESUMED: [&str; 2] = ["x", "y"];
/// Where the site's number is saved, after the operands. The variables follow it.
const SITE: i64 = RESUMED.len() as i64;

/// A variable to save, after the two letters that tell the runtime's `widen` what it is.
pub(super) type Saved = ([char; 2], String);

fn save(at: i64, value: Expr) -> Statement {
    Statement::Do("save", vec![Const(at), value])
}

/// A word version that only starts the wide one, from its beginning.
pub(super) fn only_wide() -> Body {
    Body {
        blocks: vec![vec![
            save(SITE, Const(-1)),
            Statement::Stop(RUN_WIDE, Vec::new()),
        ]],
        ..Body::default()
    }
}

fn nesting(expr: &Expr) -> usize {
    if let Call(_, arguments) = expr {
        1 + arguments.iter().map(nesting).max().unwrap_or(0)
    } else {
        0
    }
}

/// The result of unbounded arithmetic, if it is a word.
fn fold(arithmetic: Arithmetic, x: i64, y: i64) -> Option<i64> {
    match arithmetic {
        Arithmetic::ExactAdd => x.checked_add(y),
        Arithmetic::ExactSub => x.checked_sub(y),
        Arithmetic::ExactMul => x.checked_mul(y),
        Arithmetic::ExactDiv if y > 0 => BinOp::Div.apply(x, y),
        _ => None,
    }
}

impl Planner<'_> {
    pub(super) fn wide_body(&mut self) -> Body {
        self.is_wide = true;
        let mut body = self.body();
        let resume = |(&name, at): (&&str, i64)| {
            Statement::Set(name.into(), Call("resumed", vec![Const(at)]))
        };
        let mut entry: Vec<_> = RESUMED.iter().zip(0..).map(resume).collect();
        let cases = self
            .sites
            .values()
            .map(|&site| (site as i64, self.label_of(site)))
            .collect();
        entry.extend([
            Statement::Switch(Call("resumed", vec![Const(SITE)]), cases),
            Statement::Goto(0),
        ]);
        body.variables.extend(RESUMED.map(String::from));
        body.variables.sort();
        body.variables.dedup();
        body.entry = body.blocks.len();
        body.blocks.push(entry);
        body
    }

    /// It comes after those of the blocks, and of the entry.
    fn label_of(&self, site: usize) -> usize {
        self.reach.blocks.len() + 2 + site
    }

    /// In the word version: goes over to the wide one if `overflows`, with `operands` for this
    /// step.
    fn leave_if(&mut self, overflows: Expr, operands: &[Expr]) {
        let live = self.live_variables();
        self.saves += live.len();
        let count = self.exits.len();
        let exit = *self.exits.entry(live).or_insert(count);
        let site = self.sites.len();
        self.sites.insert(self.at, site);
        let mut leave: Vec<_> = (0..)
            .zip(operands)
            .map(|(at, operand)| save(at, operand.clone()))
            .collect();
        leave.extend([
            save(SITE, Const(site as i64)),
            Statement::Goto(self.reach.blocks.len() + exit),
        ]);
        self.out.push(Statement::LeaveIf(overflows, leave));
    }

    fn live_variables(&self) -> Vec<Saved> {
        let mut live = Vec::new();
        for &list in &self.used {
            let role = |letter| [letter, char::from(b'A' + list.0)];
            if self.in_variables[usize::from(list.0)] {
                let places = 0..self.lengths[usize::from(list.0)].min;
                live.extend(places.map(|place| (role('v'), Self::slot(list, place))));
            } else {
                live.extend(
                    self.is_queue(list)
                        .then(|| (role('f'), format!("front{}", list.0))),
                );
                live.push((role('b'), format!("back{}", list.0)));
            }
        }
        live
    }

    /// They follow the program's own blocks.
    pub(super) fn exit_blocks(&mut self) -> Vec<Vec<Statement>> {
        let mut blocks: Vec<_> = self.exits.values().map(|_| Vec::new()).collect();
        for (live, exit) in std::mem::take(&mut self.exits) {
            let roles = self.text(live.iter().flat_map(|it| it.0).collect());
            let saves = (SITE + 1..)
                .zip(&live)
                .map(|(at, it)| save(at, self.get(&it.1)));
            let last = [
                Statement::Do("widen", vec![roles]),
                Statement::Stop(RUN_WIDE, Vec::new()),
            ];
            blocks[exit] = saves.chain(last).collect();
        }
        blocks
    }

    /// In the wide version: lets it start at this step, if that is a site.
    fn allow_resuming(&mut self) {
        let Some(&site) = self.sites.get(&self.at) else {
            return;
        };
        let operands = std::mem::take(&mut self.operands);
        assert!(
            operands.len() <= RESUMED.len(),
            "only a step's own operands are saved"
        );
        let names = &RESUMED[..operands.len()];
        names
            .iter()
            .zip(operands)
            .for_each(|(name, operand)| self.set(name, operand));
        self.out.push(Statement::Label(self.label_of(site)));
        self.operands = names.iter().map(|name| self.get(name)).collect();
    }

    pub(super) fn apply(&mut self, arithmetic: Arithmetic, position: Position) {
        if self.is_wide {
            return self.apply_wide(arithmetic, position);
        }
        let y = self.pop();
        let x = self.pop();
        if let (&Const(x), &Const(y)) = (&x, &y)
            && let Some(result) = fold(arithmetic, x, y)
        {
            return self.operands.push(Const(result));
        }
        let function = match arithmetic {
            Arithmetic::Add => "add",
            Arithmetic::Sub => "sub",
            Arithmetic::Mul => "mul",
            Arithmetic::Equal => "equal",
            Arithmetic::Less => "less",
            Arithmetic::AtLeast => "at_least",
            Arithmetic::ExactAdd => return self.apply_checked("add_overflows", x, y),
            Arithmetic::ExactSub => return self.apply_checked("sub_overflows", x, y),
            Arithmetic::ExactMul => return self.apply_checked("mul_overflows", x, y),
            Arithmetic::ExactDiv => return self.divide("exact_div", x, y, position),
            Arithmetic::ExactRem => {
                let place = self.place(position);
                return self.push_held(Call("exact_rem", vec![x, y, place]));
            }
        };
        let result = Call(function, vec![x, y]);
        if nesting(&result) > MAX_NESTING {
            self.push_held(result);
        } else {
            self.operands.push(result);
        }
    }

    fn apply_checked(&mut self, function: &'static str, x: Expr, y: Expr) {
        let operands = [self.hold(x), self.hold(y)];
        let arguments = operands
            .iter()
            .cloned()
            .chain([Expr::Address(RESULT.into())])
            .collect();
        self.leave_if(Call(function, arguments), &operands);
        let result = self.get(RESULT);
        self.push_held(result);
    }

    fn divide(&mut self, function: &'static str, x: Expr, y: Expr, position: Position) {
        let mut operands = vec![self.hold(x), self.hold(y)];
        if !matches!(operands[1], Const(0..)) {
            self.leave_if(Call("div_overflows", operands.clone()), &operands);
        }
        operands.push(self.place(position));
        self.push_held(Call(function, operands));
    }

    fn apply_wide(&mut self, arithmetic: Arithmetic, position: Position) {
        self.allow_resuming();
        let y = self.pop();
        let mut arguments = vec![self.pop(), y];
        let function = match arithmetic {
            Arithmetic::ExactAdd => "wide_add",
            Arithmetic::ExactSub => "wide_sub",
            Arithmetic::ExactMul => "wide_mul",
            Arithmetic::ExactDiv => "wide_div",
            Arithmetic::ExactRem => "wide_rem",
            Arithmetic::AtLeast => "wide_at_least",
            _ => unreachable!("{arithmetic} is not for lists"),
        };
        if matches!(arithmetic, Arithmetic::ExactDiv | Arithmetic::ExactRem) {
            arguments.push(self.place(position));
        }
        self.push_held(Call(function, arguments));
    }

    pub(super) fn read(&mut self, reading: Reading) {
        let function = match reading {
            Reading::Byte => "read_byte",
            Reading::ByteOfLine => "read_byte_of_line",
            Reading::Key => "read_key",
            Reading::Char => "read_char",
            Reading::Integer if self.is_wide => {
                self.allow_resuming();
                "wide_read_integer"
            }
            Reading::Integer => "read_integer",
            Reading::IntegerOfLine => "read_integer_of_line",
            Reading::LineLength => "read_line_length",
        };
        self.push_held(Call(function, Vec::new()));
        // The runtime keeps the digits, for the wide version to take.
        if reading == Reading::Integer && !self.is_wide {
            self.leave_if(Call("integer_is_wide", Vec::new()), &[]);
        }
    }
}
