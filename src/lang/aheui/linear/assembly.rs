//! Reads and writes assembly.

use std::fmt::Write;

use esojit_ir::code::Position;
use rustc_hash::FxHashMap;

use super::instruction::{Code, Effect, Instruction, Literal, OPERATIONS, Operation};
use crate::lang::aheui::syllable::PORT;
use crate::source::{Errors, Problem, Source, hints};
use crate::watch::Watch;

/// By this the command line knows the files that it may replace. Bytecode has it after the end mark.
pub const SIGNATURE: &str = "; Made by esojit from Aheui.\n";
/// With more labels than this, none is suggested for one that is unknown.
const MAX_COMPARED: usize = 2000;

/// A line's label, and the words after it.
fn split(line: &str) -> (Option<&str>, std::str::SplitWhitespace<'_>) {
    let text = line.split(';').next().unwrap_or_default().trim_start();
    let labelled = text.split_once(':').map(|it| (it.0.trim_end(), it.1));
    match labelled.filter(|it| !it.0.is_empty() && !it.0.contains(char::is_whitespace)) {
        Some((label, rest)) => (Some(label), rest.split_whitespace()),
        None => (None, text.split_whitespace()),
    }
}

fn operation(word: &str) -> Option<&'static Operation> {
    OPERATIONS
        .iter()
        .find(|it| it.name.eq_ignore_ascii_case(word))
}

/// Whether it has several instructions, and little else.
pub fn resembles(source: &Source) -> bool {
    let (mut known, mut others) = (0, 0);
    for mut words in source.script().lines().map(|line| split(line).1) {
        match words.next() {
            Some(word) if operation(word).is_some() && words.nth(1).is_none() => known += 1,
            Some(_) => others += 1,
            None => {}
        }
    }
    let least = if source.text().starts_with(SIGNATURE) {
        1
    } else {
        2
    };
    known >= least && known >= 2 * others
}

struct Reader<'a> {
    source: &'a Source,
    code: Code,
    /// Each label's instruction. The key is where it is defined.
    labels: FxHashMap<&'a str, u32>,
    /// Each jump, and the label that it names.
    jumps: Vec<(usize, &'a str)>,
}

pub fn read(source: &Source, watch: &Watch) -> Result<Code, Problem> {
    let mut reader = Reader {
        source,
        code: Code::default(),
        labels: FxHashMap::default(),
        jumps: Vec::new(),
    };
    let mut errors = Errors::default();
    for line in source.script().lines() {
        watch.tick()?;
        let (label, words) = split(line);
        if let Some(label) = label {
            errors.take(reader.define(label))?;
        }
        errors.take(reader.instruction(words))?;
    }
    for &(at, name) in &reader.jumps {
        watch.tick()?;
        if let Some(target) = errors.take(reader.target(name))? {
            reader.code.instructions[at].operand = target;
        }
    }
    errors.finish().map(|()| reader.code)
}

impl<'a> Reader<'a> {
    fn define(&mut self, label: &'a str) -> Result<(), Problem> {
        if let Some((first, _)) = self.labels.get_key_value(label) {
            let place = self.source.place(self.source.position_of(first));
            let message = format!("the label {} is already at {place}", hints::quoted(label));
            return Err(Problem::about(
                self.source,
                label,
                "duplicate-label",
                message,
            ));
        }
        self.labels
            .insert(label, self.code.instructions.len() as u32);
        Ok(())
    }

    fn target(&self, name: &str) -> Result<u32, Problem> {
        self.labels.get(name).copied().ok_or_else(|| {
            let mut known: Vec<_> = self.labels.keys().copied().take(MAX_COMPARED).collect();
            known.sort_unstable();
            let message = format!("there is no label {}", hints::quoted(name));
            Problem::about(self.source, name, "unknown-label", message)
                .suggest(hints::closest(name, known))
        })
    }

    fn instruction(&mut self, mut words: impl Iterator<Item = &'a str>) -> Result<(), Problem> {
        let Some(word) = words.next() else {
            return Ok(());
        };
        let source = self.source;
        let &Operation { name, effect, .. } = operation(word).ok_or_else(|| {
            let message = format!("unknown operation {}", hints::quoted(word));
            Problem::about(source, word, "unknown-word", message)
                .help("a line is `label: operation operand ; comment`, and any part may be missing")
                .suggest(hints::closest(word, OPERATIONS.iter().map(|it| it.name)))
        })?;
        let wanted = match effect {
            Effect::Plain(..) => None,
            Effect::Naming(_) => Some("a storage from 0 to 27"),
            Effect::Push => Some("an integer"),
            _ => Some("a label"),
        };
        let operand = wanted.map_or(Ok(0), |wanted| {
            let given = words.next();
            given
                .and_then(|it| self.operand(effect, it))
                .ok_or_else(|| {
                    let message = format!("`{name}` takes {wanted}");
                    Problem::about(source, given.unwrap_or(word), "bad-operand", message)
                })
        })?;
        self.code.instructions.push(Instruction {
            effect,
            operand,
            position: source.position_of(word),
        });
        words.next().map_or(Ok(()), |extra| {
            let count = if wanted.is_some() {
                "one operand"
            } else {
                "no operand"
            };
            Err(Problem::about(
                source,
                extra,
                "bad-operand",
                format!("`{name}` takes {count}"),
            )
            .help("a comment starts with `;`"))
        })
    }

    fn operand(&mut self, effect: Effect, word: &'a str) -> Option<u32> {
        match effect {
            Effect::Naming(_) => word.parse().ok().filter(|&it| it <= PORT.0.into()),
            Effect::Push => Some(self.code.add_number(Literal::parse(word)?)),
            _ => {
                self.jumps.push((self.code.instructions.len(), word));
                Some(0)
            }
        }
    }
}

/// One line: its label if it `is_target`, and the instruction if there is one.
pub fn line(code: &Code, at: usize, is_target: bool, instruction: Option<Instruction>) -> String {
    let label = if is_target {
        format!("L{at}:")
    } else {
        String::new()
    };
    let Some(
        instruction @ Instruction {
            effect, operand, ..
        },
    ) = instruction
    else {
        return label;
    };
    let start = format!("{label:7} {}", effect.operation().name);
    match (effect, code.literal(instruction)) {
        (Effect::Plain(..), _) => start,
        (_, Some(literal)) => format!("{start} {literal}"),
        _ if effect.jumps() => format!("{start} L{operand}"),
        _ => format!("{start} {operand}"),
    }
}

/// A line for each instruction, with the `comment` on its position if there is one.
pub fn write(code: &Code, comment: Option<&dyn Fn(Position) -> String>) -> String {
    let mut text = String::new();
    for (at, is_target) in code.targets().into_iter().enumerate() {
        let instruction = code.instructions.get(at).copied();
        let line = line(code, at, is_target, instruction);
        let _ = match comment.zip(instruction) {
            Some((comment, it)) => writeln!(text, "{line:23} ; {}", comment(it.position)),
            None if line.is_empty() => Ok(()),
            None => writeln!(text, "{line}"),
        };
    }
    text
}
