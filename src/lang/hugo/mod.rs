//! Hugo. A statement is already postfix code, and its label is its block's. Lowering works out
//! which labels it can go to.

mod lint;

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, Equal, Sub};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Format, FrontEnd, Label, Machine, Op, Part, Position, Reading,
};
use rustc_hash::FxHashMap;

use super::definition::{BLOCK_COMMANDS, Definition, Loaded, trace_line};
use crate::source::{Legacy, Problem, Source, printable};
use crate::watch::Watch;

pub const DEFINITION: Definition = Definition {
    name: "hugo",
    title: "Hugo",
    extensions: &["hugo"],
    legacy: Legacy::Windows1252,
    repair: |_, _| Ok(None),
    resembles: |source| {
        let starts = statements(source)
            .any(|line| line.split_whitespace().next() == Some("0") && line.trim_end() != "0");
        starts
            && statements(source).all(|line| check(source, line, &Watch::default(), |_| {}).is_ok())
    },
    load: |source, _, watch| Ok(Box::new(Hugo::load(source, watch)?)),
};

const CELLS: u32 = 1 << 20;

struct Hugo {
    source: Arc<Source>,
    /// Where the statement that counts for each label starts.
    statements: FxHashMap<Label, Position>,
    named: Vec<u32>,
}

impl Loaded for Hugo {
    fn command<'a>(&self, text: &'a str) -> &'a str {
        text.split(char::is_whitespace).next().unwrap_or_default()
    }

    fn lint(&self) -> Vec<Problem> {
        lint::run(self)
    }
}

/// The words of the first line of `text`, as [`str::split_whitespace`] finds them but quicker.
fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.strip_prefix(' ').unwrap_or(text);
        if !text.as_bytes().first()?.is_ascii_graphic() {
            text = text.trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        }
        let mut end = text
            .bytes()
            .position(|byte| !byte.is_ascii_graphic())
            .unwrap_or(text.len());
        if !matches!(text.as_bytes().get(end), Some(b' ' | b'\n')) {
            end = text.find(char::is_whitespace).unwrap_or(text.len());
        }
        let word;
        (word, text) = text.split_at(end);
        (!word.is_empty()).then_some(word)
    })
}

fn is_number(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The lines that are statements, from their labels on.
fn statements(source: &Source) -> impl Iterator<Item = &str> {
    source.script().lines().filter_map(statement)
}

fn statement(line: &str) -> Option<&str> {
    words(line)
        .next()
        .is_some_and(is_number)
        .then(|| line.trim_start())
}

fn op(word: &str) -> Option<Op> {
    Some(match word {
        "+" => Op::Apply(Add),
        "-" => Op::Apply(Sub),
        "=" => Op::Apply(Equal),
        "&" => Op::Load,
        "$" => Op::Store,
        "," => Op::Read(Reading::Byte),
        "." => Op::Write(Format::Byte),
        _ => Op::Const(word.parse().ok().filter(|_| is_number(word))?),
    })
}

/// Checks a statement, and returns its label. `names` is told of each address that it spells out.
fn check(
    source: &Source,
    line: &str,
    watch: &Watch,
    mut names: impl FnMut(i64),
) -> Result<Label, Problem> {
    let mut label = None;
    let mut depth = 0_usize;
    let mut previous = None;
    for word in words(line) {
        watch.tick()?;
        let problem = |code, message: String| Problem::new(source.position_of(word), code, message);
        let shown = || printable(&word.chars().take(24).collect::<String>());
        let op = op(word).ok_or_else(|| match is_number(word) {
            true => problem("number-too-large", "a number must be below 2^63".into()),
            false => problem("unknown-word", format!("unknown word `{}`", shown())).help(
                "a statement holds numbers and `+ - = & $ , .`, with white space between them",
            ),
        })?;
        let (pops, pushes) = op.arity();
        let rest = depth.checked_sub(pops);
        depth = rest
            .ok_or_else(|| problem("too-few-operands", format!("`{word}` has too few operands")))?
            + pushes;
        if let Op::Const(number) = op {
            label.get_or_insert(Label(number as u64));
        }
        if let (Some(Op::Const(address)), Op::Load | Op::Store) = (previous.replace(op), op) {
            names(address);
        }
    }
    label.filter(|_| depth == 1).ok_or_else(|| {
        Problem::new(source.position_of(line), "unbalanced", format!("this statement leaves {depth} values"))
            .help("a statement must leave exactly one value, the next label; its own label is its first operand")
    })
}

impl Hugo {
    fn load(source: &Arc<Source>, watch: &Watch) -> Result<Self, Problem> {
        let mut statements = FxHashMap::default();
        let mut named = Vec::new();
        let mut is_named = Vec::new();
        for line in source.script().lines() {
            watch.tick()?;
            let Some(line) = statement(line) else {
                continue;
            };
            let names = |address: i64| {
                let Some(cell) = u32::try_from(address).ok().filter(|&cell| cell < CELLS) else {
                    return;
                };
                let (word, bit) = (cell as usize / 64, 1_u64 << (cell % 64));
                is_named.resize(is_named.len().max(word + 1), 0);
                named.extend((is_named[word] & bit == 0).then_some(cell));
                is_named[word] |= bit;
            };
            statements.insert(check(source, line, watch, names)?, source.position_of(line));
        }
        named.sort_unstable();
        Ok(Self {
            source: Arc::clone(source),
            statements,
            named,
        })
    }
}

impl FrontEnd for Hugo {
    fn machine(&self) -> Machine {
        Machine::Array {
            cells: CELLS,
            named: self.named.clone(),
        }
    }

    fn entry(&self) -> Label {
        Label(0)
    }

    fn build(
        &self,
        mut out: BlockBuilder,
        label: Label,
        trace: bool,
        gives_up: &dyn Fn() -> bool,
    ) -> Option<Block> {
        let Some(&start) = self.statements.get(&label) else {
            out.command(Position(self.source.text().len() as u32));
            return Some(out.succeed());
        };
        let mut words = words(self.source.from(start)).zip(1_usize..).peekable();
        while let Some((word, count)) = words.next() {
            if count.is_multiple_of(BLOCK_COMMANDS) && gives_up() {
                return None;
            }
            out.command(self.source.position_of(word));
            out.emit(op(word));
            if trace {
                let mut line = trace_line(
                    word,
                    [
                        ("statement", Part::Text(label.0.to_string())),
                        ("stack", Part::Operands),
                    ],
                );
                if words.peek().is_none() {
                    line.extend([Part::Text("  next ".into()), Part::Top]);
                }
                out.report(line);
            }
        }
        Some(out.end(BlockEnd::Goto))
    }

    fn goto_targets(&self) -> Vec<Label> {
        let mut labels: Vec<_> = self.statements.keys().copied().collect();
        labels.sort_unstable();
        labels
    }
}
