//! Parses the text form of the fast level.

use rustc_hash::FxHashMap;

use super::{
    Address, BasicBlock, BlockId, Edge, Function, Inst, Space, Target, Terminator, Test, Value,
};
use crate::code::{Label, ListId};
use crate::integer::Routine;
use crate::layout::OPERAND_WORDS;
use crate::text::{ParseError, Words};

/// Parses a function whose blocks are numbered in order. It does not verify the result.
///
/// # Errors
///
/// Names the first line that is not understood.
pub fn parse(text: &str) -> Result<Function, ParseError> {
    let mut parser = Parser::default();
    let mut lines = Words::lines(text);
    while let Some(mut header) = lines.next() {
        header.expect(&format!("b{}", parser.function.blocks.len()))?;
        let params = parser.list(&mut header)?;
        let label = Label(header.parse_after("@")?);
        header.expect(":")?;
        header.finish()?;
        let mut body = Vec::new();
        let terminator = loop {
            let mut words = lines
                .next()
                .ok_or_else(|| header.error("this block has no terminator"))?;
            let terminator = parser.terminator(&mut words)?;
            if terminator.is_none() {
                body.push(parser.statement(&mut words)?);
            }
            words.finish()?;
            if let Some(terminator) = terminator {
                break terminator;
            }
        };
        parser.function.add_block(BasicBlock {
            label,
            params,
            body,
            terminator,
        });
    }
    Ok(parser.function)
}

#[derive(Default)]
struct Parser<'a> {
    function: Function,
    values: FxHashMap<&'a str, Value>,
}

impl<'a> Parser<'a> {
    /// A name may be used before its definition, so it starts as a parameter.
    fn value(&mut self, words: &mut Words<'a>) -> Result<Value, ParseError> {
        let word = words.word()?;
        let inst = match word.parse() {
            Ok(number) => Inst::Const(number),
            Err(_) if word.starts_with('v') => Inst::Param,
            Err(_) => return Err(words.unexpected(word)),
        };
        Ok(*self
            .values
            .entry(word)
            .or_insert_with(|| self.function.define(inst)))
    }

    fn list(&mut self, words: &mut Words<'a>) -> Result<Vec<Value>, ParseError> {
        let mut values = Vec::new();
        if words.take("(").is_some() {
            while words.take(")").is_none() {
                values.push(self.value(words)?);
            }
        }
        Ok(values)
    }

    fn address(&mut self, words: &mut Words<'a>) -> Result<Address, ParseError> {
        let whole = words.word()?;
        let word = whole.trim_end_matches(".high");
        let list = |prefix| {
            word.strip_prefix(prefix)
                .and_then(|id: &str| id.parse().ok())
                .map(ListId)
        };
        let plain = [
            Space::Var,
            Space::Pointer,
            Space::Bound,
            Space::Tape,
            Space::Cells,
            Space::Output,
            Space::Input,
            Space::Marks,
        ];
        let space = (plain.into_iter().find(|space| space.to_string() == word))
            .or_else(|| list("stack").map(Space::Stack))
            .or_else(|| list("queue").map(Space::Queue))
            .or_else(|| list("pair").map(|it| Space::Pair(crate::layout::PairId(it.0))))
            .ok_or_else(|| words.unexpected(word))?;
        let space = if word == whole { space } else { space.highs() };
        words.expect("[")?;
        let computed = words.peek().is_some_and(|word| word.starts_with('v'));
        let index = computed.then(|| self.value(words)).transpose()?;
        let offset = match index {
            Some(_) if words.take("-").is_some() => words.parse::<i32>()?.wrapping_neg(),
            Some(_) if words.take("+").is_none() => 0,
            _ => words.parse()?,
        };
        words.expect("]")?;
        Ok(Address {
            space,
            index,
            offset,
        })
    }

    fn statement(&mut self, words: &mut Words<'a>) -> Result<Value, ParseError> {
        if !words.peek().is_some_and(|word| word.starts_with('v')) {
            let inst = self.inst(words)?;
            return Ok(self.function.define(inst));
        }
        let result = self.value(words)?;
        words.expect("=")?;
        self.function[result] = self.inst(words)?;
        Ok(result)
    }

    fn inst(&mut self, w: &mut Words<'a>) -> Result<Inst, ParseError> {
        Ok(match w.word()? {
            "checked" => Inst::Checked(w.parse()?, self.value(w)?, self.value(w)?),
            "select" => Inst::Select(self.value(w)?, self.value(w)?, self.value(w)?),
            "narrow" => Inst::Narrow(self.value(w)?),
            "turn" => Inst::Turn {
                index: self.value(w)?,
                by: w.parse()?,
                size: w.parse()?,
            },
            "load" => Inst::Load(self.address(w)?),
            "store" => Inst::Store(self.address(w)?, self.value(w)?),
            "owe" => Inst::Owe(self.address(w)?, self.value(w)?),
            "guard" => Inst::Guard(self.value(w)?, w.parse()?),
            "within" => Inst::Within {
                value: self.value(w)?,
                min: w.parse()?,
                max: w.parse()?,
                reason: w.parse()?,
            },
            "gap" => Inst::Gap {
                low: self.value(w)?,
                high: self.value(w)?,
                gap: w.parse()?,
                reason: w.parse()?,
            },
            "scan" => Inst::Scan {
                from: self.address(w)?,
                stride: w.parse()?,
                cond: w.parse()?,
                operand: self.value(w)?,
                limit: self.value(w)?,
            },
            "seek" => {
                let Address { space, index, .. } = self.address(w)?;
                Inst::Seek {
                    space,
                    from: index.ok_or_else(|| w.error("a seek starts at a value"))?,
                    stride: w.parse()?,
                }
            }
            "pour" => Inst::Pour {
                from: self.address(w)?,
                to: self.address(w)?,
                count: self.value(w)?,
            },
            "poll" => Inst::Poll(w.parse()?),
            word @ ("wide-div" | "wide-rem") => Inst::Divide {
                is_remainder: word == "wide-rem",
                operands: [self.value(w)?, self.value(w)?, self.value(w)?],
            },
            word @ ("call" | "first-call") => {
                let routine: Routine = w.parse()?;
                let mut operands = [self.function.define(Inst::Const(0)); OPERAND_WORDS];
                for operand in &mut operands[..2 * routine.arity()] {
                    *operand = self.value(w)?;
                }
                Inst::Call {
                    routine,
                    operands,
                    may_collect: word == "first-call",
                }
            }
            "second" => Inst::Second(self.value(w)?),
            "join" => Inst::Join(self.value(w)?, self.value(w)?, w.parse()?),
            "exact" => Inst::Exact(w.parse()?, w.parse()?, self.value(w)?, self.value(w)?),
            "low" => Inst::Low(self.value(w)?),
            "high" => Inst::High(self.value(w)?),
            word => match (word.parse(), word.parse()) {
                (Ok(op), _) => Inst::Binary(op, self.value(w)?, self.value(w)?),
                (_, Ok(cond)) => Inst::Compare(cond, self.value(w)?, self.value(w)?),
                _ => return Err(w.unexpected(word)),
            },
        })
    }

    fn edge(&mut self, words: &mut Words<'a>) -> Result<Edge, ParseError> {
        let target = if words.take("computed").is_some() {
            Target::Computed(Label(words.parse_after("@")?))
        } else if words.peek().is_some_and(|word| word.starts_with('@')) {
            Target::Label(Label(words.parse_after("@")?))
        } else {
            Target::Block(BlockId(words.parse_after("b")?))
        };
        Ok(Edge {
            target,
            args: self.list(words)?,
        })
    }

    fn terminator(&mut self, words: &mut Words<'a>) -> Result<Option<Terminator>, ParseError> {
        let mut edges = Vec::new();
        let test = if words.take("jump").is_some() {
            Test::Always
        } else if words.take("branch").is_some() {
            let value = self.value(words)?;
            edges.push(self.edge(words)?);
            Test::NonZero(value)
        } else if words.take("switch").is_some() {
            let value = self.value(words)?;
            let mut cases = Vec::new();
            while words.take("else").is_none() {
                cases.push(words.parse()?);
                words.expect(":")?;
                edges.push(self.edge(words)?);
            }
            words.expect(":")?;
            Test::Switch(value, cases)
        } else {
            return Ok(None);
        };
        edges.push(self.edge(words)?);
        Ok(Some(Terminator { test, edges }))
    }
}
