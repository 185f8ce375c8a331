//! Hugo. A statement is already postfix code, and its label is its block's. Lowering works out
//! which labels it can go to.

mod lint;

use std::sync::Arc;

use esojit_ir::code::Arithmetic::{Add, Equal, Sub};
use esojit_ir::code::{
    Block, BlockBuilder, BlockEnd, Format, FrontEnd, Label, Machine, Op, Part, Position, Reading,
};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::definition::{BLOCK_COMMANDS, Definition, Likeness, Loaded, Storage, trace_line};
use super::scene::{Gauge, Scene};
use crate::source::{Errors, Legacy, Problem, Source, hints};
use crate::watch::Watch;

pub const DEFINITION: Definition = Definition {
    name: "hugo",
    title: "Hugo",
    extensions: &["hugo"],
    storage: Storage::Text(Legacy::Windows1252),
    repair: |_, _| Ok(None),
    likeness,
    load: |source, _, watch| Ok(Box::new(Hugo::load(source, watch)?)),
};

fn likeness(source: &Source) -> Likeness {
    let starts =
        statements(source).any(|line| words(line).next() == Some("0") && line.trim_end() != "0");
    let is_right = |line| check(source, line, &Watch::default(), |_| {}).is_ok();
    let right = statements(source).filter(|line| is_right(line)).count();
    match statements(source).count() - right {
        0 => Likeness::Strong,
        wrong => Likeness::Faint.only_if(right >= 2 * wrong),
    }
    .only_if(starts)
}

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

    fn commands_on(&self, line: &str, source: &Source) -> Vec<Position> {
        let words = statement(line).into_iter().flat_map(words);
        words.map(|word| source.position_of(word)).collect()
    }

    fn has_statements(&self) -> bool {
        true
    }

    fn scene(&self, label: Label, _: u32) -> Scene {
        Scene::of([
            ("statement", Gauge::Number(label.0 as i64)),
            ("top", Gauge::Operand),
        ])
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

fn unknown(source: &Source, word: &str) -> Problem {
    if is_number(word) {
        return Problem::about(
            source,
            word,
            "number-too-large",
            "a number must be below 2^63",
        );
    }
    let message = format!("unknown word {}", hints::quoted(word));
    Problem::about(source, word, "unknown-word", message)
        .help("a statement holds numbers and `+ - = & $ , .`, with white space between them")
        .suggest(meant(word).as_deref())
}

/// `word` with the usual slips undone: letters for digits, look-alike signs, and missing spaces.
fn meant(word: &str) -> Option<String> {
    /// A longer word is no slip.
    const MAX_BYTES: usize = 40;
    let mend = |c| match c {
        'o' | 'O' => '0',
        'l' | 'I' => '1',
        '−' | '–' | '—' => '-',
        _ => c,
    };
    let word = Some(word).filter(|it| it.len() <= MAX_BYTES)?;
    let plain: String = word
        .nfkc()
        .filter(|&c| !hints::is_invisible(c))
        .map(mend)
        .collect();
    let plain = match plain
        .strip_prefix('-')
        .filter(|it| !it.is_empty() && is_number(it))
    {
        Some(magnitude) => return Some(format!("0 {magnitude} -")),
        None => plain.replace("==", "="),
    };
    let pieces = plain
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    let pieces = pieces.map(|it| str::from_utf8(it).ok().filter(|it| op(it).is_some()));
    let is_likely = !plain.is_empty() && !word.chars().all(char::is_alphabetic);
    Some(pieces.collect::<Option<Vec<_>>>()?.join(" ")).filter(|_| is_likely)
}

/// Checks a statement, and returns its label. `names` is told of each address that it spells out.
fn check(
    source: &Source,
    line: &str,
    watch: &Watch,
    mut names: impl FnMut(i64),
) -> Result<Label, Problem> {
    let mut label = None;
    let (mut depth, mut errors) = (Some(0_usize), Errors::default());
    let mut previous = None;
    for word in words(line) {
        watch.tick()?;
        let Some(op) = op(word) else {
            // What the word would have done to the depth is not known.
            depth = None;
            errors.take::<()>(Err(unknown(source, word)))?;
            continue;
        };
        let (pops, pushes) = op.arity();
        if depth.is_some_and(|depth| depth < pops) {
            let message = format!("`{word}` has too few operands");
            errors.take::<()>(Err(Problem::about(
                source,
                word,
                "too-few-operands",
                message,
            )))?;
        }
        depth = depth.and_then(|depth| Some(depth.checked_sub(pops)? + pushes));
        if let Op::Const(number) = op {
            label.get_or_insert(Label(number as u64));
        }
        if let (Some(Op::Const(address)), Op::Load | Op::Store) = (previous.replace(op), op) {
            names(address);
        }
    }
    errors.finish()?;
    let depth = depth.unwrap_or_default();
    label.filter(|_| depth == 1).ok_or_else(|| {
        Problem::about(source, line.trim_end(), "unbalanced", format!("this statement leaves {depth} values"))
            .help("a statement must leave exactly one value, the next label; its own label is its first operand")
    })
}

impl Hugo {
    fn load(source: &Arc<Source>, watch: &Watch) -> Result<Self, Problem> {
        let mut statements = FxHashMap::default();
        let mut named = Vec::new();
        let (mut is_named, mut errors) = (Vec::new(), Errors::default());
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
            let label = errors.take(check(source, line, watch, names))?;
            statements.extend(label.map(|label| (label, source.position_of(line))));
        }
        errors.finish()?;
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
            out.begin(0, 0);
            return Some(out.succeed());
        };
        let mut words = words(self.source.from(start)).zip(1_usize..).peekable();
        while let Some((word, count)) = words.next() {
            if count.is_multiple_of(BLOCK_COMMANDS) && gives_up() {
                return None;
            }
            out.command(self.source.position_of(word));
            out.begin(1, 0);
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
