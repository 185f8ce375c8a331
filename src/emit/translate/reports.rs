//! Reports, as calls that write to the log.

use esojit_ir::code::{Op, Part, Position};

use super::{POINTER, Planner, id};
use crate::emit::plan::Expr::{self, Const};
use crate::emit::plan::Statement;

impl Planner<'_> {
    pub(super) fn report(&mut self, parts: &[Part], position: Position) {
        self.hold_operands();
        let shown = self.operands.clone();
        let mut text = String::new();
        for part in parts {
            match part {
                Part::Text(more) => text += more,
                Part::Here => text += &self.source.place(position),
                Part::Operands => {
                    text.push('[');
                    for (at, operand) in shown.iter().enumerate() {
                        text += if at > 0 { " " } else { "" };
                        self.log(&mut text, "log_number", vec![operand.clone()]);
                    }
                    text.push(']');
                }
                Part::Cells(count) => self.log(&mut text, "log_ring", vec![Const((*count).into())]),
                Part::List(list) => {
                    let arguments = vec![
                        id(*list),
                        Const(self.is_queue(*list).into()),
                        Const(Part::LIST_VALUES as i64),
                    ];
                    self.log(&mut text, "log_list", arguments);
                }
                _ => {
                    let steps: &[Op] = match *part {
                        Part::Var(var) => &[Op::Get(var), Op::Narrow],
                        Part::Cell => &[Op::Cell],
                        _ => &[],
                    };
                    steps.iter().for_each(|&op| self.step(op, position));
                    let value = match part {
                        Part::Pointer => self.get(POINTER),
                        Part::Top => shown.last().cloned().unwrap_or(Const(0)),
                        _ => self.pop(),
                    };
                    self.log(&mut text, "log_number", vec![value]);
                }
            }
        }
        let rest = self.text(text + "\n");
        self.out.push(Statement::Do("log_text", vec![rest]));
    }

    /// Logs the text so far, and then calls `function`.
    fn log(&mut self, text: &mut String, function: &'static str, arguments: Vec<Expr>) {
        let before = self.text(std::mem::take(text));
        self.out.extend([
            Statement::Do("log_text", vec![before]),
            Statement::Do(function, arguments),
        ]);
    }
}
