//! The commands that are typed or piped in.

use std::num::NonZero;
use std::str::FromStr;

use esojit::{Breakpoint, Comparison, Motion, Place, When, printable};

/// Each command's name, short form, arguments and meaning.
pub const COMMANDS: [[&str; 4]; 14] = [
    ["step", "s", "[N]", "Run N commands, past any breakpoint"],
    ["back", "r", "[N]", "Undo N commands"],
    ["continue", "c", "", "Run to the next breakpoint"],
    [
        "reverse-continue",
        "rc",
        "",
        "Go back to the last breakpoint",
    ],
    [
        "break",
        "b",
        "LINE[:COLUMN] [count N | if TEST]",
        "Stop before a command",
    ],
    ["watch", "w", "PLACE", "Stop when a place changes"],
    ["delete", "d", "[N]", "Take away breakpoint N, or all"],
    ["breakpoints", "", "", "List them"],
    [
        "print",
        "p",
        "[PLACE [COUNT]]",
        "Show the state, or a place's values",
    ],
    [
        "input",
        "i",
        "TEXT",
        "Give a line of input, or a JSON string",
    ],
    ["eof", "", "", "End the input"],
    ["play", "", "[N]", "On the screen: run N commands a second"],
    ["help", "h", "", "Show this"],
    ["quit", "q", "", "Leave"],
];

pub const COMPARISONS: [(&str, Comparison); 7] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::Unequal),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
    ("=", Comparison::Equal),
];

/// The most values that one `print` shows.
const MAX_PRINTED: usize = 1 << 20;
/// A message quotes no more characters of a word.
const MAX_QUOTED: usize = 32;

#[derive(Debug, PartialEq)]
pub enum Command {
    Go(Motion),
    Set(Breakpoint),
    Delete(Option<u32>),
    Breakpoints,
    Print(Option<(Place, Option<usize>)>),
    Input(String),
    Eof,
    Play(Option<u64>),
    Help,
    Quit,
}

/// Why a command was refused.
#[derive(Debug, PartialEq)]
pub struct Mistake {
    /// In characters from 1.
    pub column: usize,
    pub message: String,
}

pub fn help() -> String {
    let row = |[name, short, arguments, meaning]: [&str; 4]| {
        format!(
            "  {short:2} {:39}  {meaning}\n",
            format!("{name} {arguments}")
        )
    };
    format!(
        "Commands:\n{}\n\
         A PLACE is `cell N`, `storage X`, or a register that `print` names.\n\
         A TEST is a PLACE, one of == != < <= > >=, and a number: `break 3:7 if cell 2 > 100`.\n",
        COMMANDS.map(row).concat()
    )
}

/// The words of a line. A comparison is a word even with no space around it.
struct Words<'a> {
    line: &'a str,
    rest: &'a str,
    /// Where the word that was last taken starts.
    start: usize,
}

impl<'a> Words<'a> {
    fn peek(&self) -> &'a str {
        let compares = |c| "=!<>".contains(c);
        let is_comparison = self.rest.starts_with(compares);
        let end = self
            .rest
            .find(|c: char| c.is_whitespace() || compares(c) != is_comparison);
        &self.rest[..end.unwrap_or(self.rest.len())]
    }

    fn take(&mut self) -> &'a str {
        let word = self.peek();
        self.start = self.line.len() - self.rest.len();
        self.rest = self.rest[word.len()..].trim_start();
        word
    }

    fn mistake(&self, message: String) -> Mistake {
        Mistake {
            column: self.line[..self.start].chars().count() + 1,
            message,
        }
    }

    fn expected(&self, what: &str, found: &str) -> Mistake {
        self.mistake(match found {
            "" => format!("expected {what}"),
            _ => format!("expected {what}, not {}", quoted(found)),
        })
    }

    fn number<T: FromStr>(&mut self, what: &str) -> Result<T, Mistake> {
        let word = self.take();
        number(word).ok_or_else(|| self.expected(what, word))
    }

    fn number_if_any<T: FromStr>(&mut self, what: &str) -> Result<Option<T>, Mistake> {
        (!self.rest.is_empty())
            .then(|| self.number(what))
            .transpose()
    }

    fn place(&mut self) -> Result<Place, Mistake> {
        let word = self.take();
        let is_numbered = self.peek().starts_with(|c: char| c.is_ascii_digit());
        let is_named = !self.rest.is_empty() && !self.rest.starts_with(['=', '!', '<', '>']);
        Ok(match word {
            "" => return Err(self.expected("a cell, a storage or a register", word)),
            "cell" if is_numbered => Place::Cell(self.number("the number of a cell")?),
            "storage" if is_named => Place::Storage(self.take().into()),

            _ if word.is_ascii() => Place::Register(word.into()),
            _ => Place::Storage(word.into()),
        })
    }

    fn breakpoint(&mut self) -> Result<Breakpoint, Mistake> {
        let word = self.take();
        let position = match word.split_once(':') {
            Some((line, column)) => number(line).zip(number(column).map(Some)),
            None => number(word).zip(Some(None)),
        };
        let (line, column) = position.ok_or_else(|| self.expected("LINE or LINE:COLUMN", word))?;
        let when = match self.peek() {
            "" => When::Always,
            "if" => {
                self.take();
                let (place, sign) = (self.place()?, self.take());
                let comparison = COMPARISONS.iter().find(|it| it.0 == sign);
                let comparison =
                    comparison.ok_or_else(|| self.expected("one of == != < <= > >=", sign))?;
                When::Holds(place, comparison.1, self.number("a number of 64 bits")?)
            }
            word => {
                if word == "count" {
                    self.take();
                }
                When::Count(
                    self.number::<NonZero<u64>>("a count from 1, or `if`")?
                        .get(),
                )
            }
        };
        Ok(Breakpoint::At { line, column, when })
    }

    fn printed(&mut self) -> Result<(Place, Option<usize>), Mistake> {
        match (
            self.place()?,
            self.number_if_any("how many values")?.map(NonZero::get),
        ) {
            (_, Some(count)) if count > MAX_PRINTED => Err(self.mistake(format!(
                "no more than {MAX_PRINTED} values are printed at once"
            ))),
            printed => Ok(printed),
        }
    }

    fn text(&mut self) -> Result<String, Mistake> {
        self.start = self.line.len() - self.rest.len();
        match std::mem::take(&mut self.rest) {
            text if text.starts_with('"') => {
                serde_json::from_str(text).map_err(|_| self.expected("a JSON string", text))
            }
            text => Ok(format!("{text}\n")),
        }
    }
}

/// Digits may be grouped by `,` or `_`, and `1e9` is a billion.
fn number<T: FromStr>(word: &str) -> Option<T> {
    let (digits, zeros) = word.split_once('e').unwrap_or((word, "0"));
    let digits = Some(digits.replace([',', '_'], ""))
        .filter(|it| it.ends_with(|c: char| c.is_ascii_digit()))?;
    (digits + &"0".repeat(zeros.parse::<u8>().ok()?.into()))
        .parse()
        .ok()
}

fn quoted(word: &str) -> String {
    let cut = word
        .char_indices()
        .nth(MAX_QUOTED)
        .map_or(word.len(), |it| it.0);
    format!(
        "`{}{}`",
        printable(&word[..cut]),
        if cut < word.len() { "…" } else { "" }
    )
}

fn unknown(word: &str) -> String {
    let names = COMMANDS
        .iter()
        .map(|it| it[0])
        .filter(|_| word.len() <= MAX_QUOTED);
    let nearest = names
        .map(|name| {
            (
                strsim::damerau_levenshtein(&word.to_lowercase(), name),
                name,
            )
        })
        .min();
    match nearest.filter(|&(slips, name)| slips <= (name.len() / 3).max(1)) {
        Some((_, name)) => format!(
            "there is no command {}; did you mean `{name}`?",
            quoted(word)
        ),
        None => format!("there is no command {}; `help` lists them", quoted(word)),
    }
}

/// A line that is blank or starts with `#` has no command.
pub fn parse(line: &str) -> Result<Option<Command>, Mistake> {
    let mut words = Words {
        line,
        rest: line.trim_start(),
        start: 0,
    };
    if words.rest.is_empty() || words.rest.starts_with('#') {
        return Ok(None);
    }
    let word = words.take();
    let name = COMMANDS
        .iter()
        .find(|it| it[1] == word)
        .map_or(word, |it| it[0]);
    let command = match name {
        "step" => Command::Go(Motion::Step(
            words.number_if_any("a number of steps")?.unwrap_or(1),
        )),
        "back" => Command::Go(Motion::Back(
            words.number_if_any("a number of steps")?.unwrap_or(1),
        )),
        "continue" => Command::Go(Motion::Continue),
        "reverse-continue" => Command::Go(Motion::ReverseContinue),
        "break" => Command::Set(words.breakpoint()?),
        "watch" => Command::Set(Breakpoint::Watch(words.place()?)),
        "delete" => Command::Delete(words.number_if_any("the number of a breakpoint")?),
        "breakpoints" => Command::Breakpoints,
        "print" if words.rest.is_empty() => Command::Print(None),
        "print" => Command::Print(Some(words.printed()?)),
        "input" => Command::Input(words.text()?),
        "eof" => Command::Eof,
        "play" => Command::Play(words.number_if_any("steps a second")?),
        "help" | "?" => Command::Help,
        "quit" | "exit" => Command::Quit,
        _ => return Err(words.mistake(unknown(word))),
    };
    match words.take() {
        "" => Ok(Some(command)),
        more => Err(words.expected("the end of the command", more)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_breakpoint_has_a_count_or_a_condition() {
        let holds = |place, comparison, number| When::Holds(place, comparison, number);
        for (text, column, when) in [
            ("b 3", None, When::Always),
            (" break 3:4  1,000", Some(4), When::Count(1000)),
            ("break 3 count 2e9", None, When::Count(2_000_000_000)),
            (
                "break 3 if cell>=-2",
                None,
                holds(Place::Register("cell".into()), Comparison::AtLeast, -2),
            ),
            (
                "break 3 if cell 7 != 0",
                None,
                holds(Place::Cell(7), Comparison::Unequal, 0),
            ),
            (
                "break 3 if ㄱ < 5",
                None,
                holds(Place::Storage("ㄱ".into()), Comparison::Less, 5),
            ),
        ] {
            assert_eq!(
                parse(text),
                Ok(Some(Command::Set(Breakpoint::At {
                    line: 3,
                    column,
                    when
                }))),
                "{text}"
            );
        }
    }

    #[test]
    fn a_mistake_has_its_column() {
        for (text, column, message) in [
            ("stpe", 1, "did you mean `step`"),
            ("step -1", 6, "a number of steps, not `-1`"),
            ("step 1e20", 6, "a number of steps"),
            ("step e3", 6, "a number of steps"),
            ("break", 6, "expected LINE"),
            ("break 1 0", 9, "a count from 1"),
            ("break 1 if ㄱ => 2", 14, "not `=>`"),
            ("continue 2", 10, "the end of the command"),
            ("input \"a", 7, "a JSON string"),
        ] {
            let mistake = parse(text).unwrap_err();
            assert!(
                mistake.column == column && mistake.message.contains(message),
                "{text}: {mistake:?}"
            );
        }
    }

    #[test]
    fn input_is_a_line_unless_it_is_quoted() {
        for (text, input) in [
            ("input 1 = 2 ", "1 = 2 \n"),
            ("input", "\n"),
            (r#"input "a\n\u0000""#, "a\n\0"),
        ] {
            assert_eq!(parse(text), Ok(Some(Command::Input(input.into()))));
        }
    }
}
