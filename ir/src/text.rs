//! What the text forms of both levels share: names for enums, and a tokeniser.

use std::fmt;
use std::str::FromStr;

/// Declares a fieldless enum together with its name in the text form.
macro_rules! named_enum {
    ($(#[$meta:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $text:literal,)* }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum $name { $($(#[$doc])* $variant,)* }

        impl $name {
            /// Every variant, in order of declaration.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The name in the text form.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $text,)* }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(self.name())
            }
        }

        impl std::str::FromStr for $name {
            type Err = ();

            fn from_str(text: &str) -> Result<Self, ()> {
                Self::ALL.iter().copied().find(|it| it.name() == text).ok_or(())
            }
        }
    };
}
pub(crate) use named_enum;

/// Why a text is not IR.
#[derive(Debug, PartialEq, Eq)]
pub struct ParseError {
    /// The line, from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ParseError {}

/// The words of one line. Commas are white space, `;` starts a comment, and a quoted string is one
/// word.
pub(crate) struct Words<'a> {
    rest: &'a str,
    line: usize,
}

const PUNCTUATION: [char; 6] = ['(', ')', '[', ']', ':', '='];

impl<'a> Words<'a> {
    /// The lines of `text` that have a word.
    pub fn lines(text: &'a str) -> impl Iterator<Item = Self> {
        text.lines()
            .zip(1..)
            .map(|(rest, line)| Self { rest, line })
            .filter(|words| words.peek().is_some())
    }

    fn split(&self) -> Option<(&'a str, &'a str)> {
        let is_gap = |c: char| c.is_whitespace() || c == ',';
        let rest = self.rest.trim_start_matches(is_gap);
        let length = match rest.chars().next()? {
            ';' => return None,
            '"' => rest[1..].find('"').map_or(rest.len(), |at| at + 2),
            c if PUNCTUATION.contains(&c) => 1,
            _ => rest
                .find(|c| is_gap(c) || c == ';' || PUNCTUATION.contains(&c))
                .unwrap_or(rest.len()),
        };
        Some(rest.split_at(length))
    }

    pub fn peek(&self) -> Option<&'a str> {
        self.split().map(|(word, _)| word)
    }

    pub fn word(&mut self) -> Result<&'a str, ParseError> {
        let (word, rest) = self
            .split()
            .ok_or_else(|| self.error("the line ends too soon"))?;
        self.rest = rest;
        Ok(word)
    }

    /// Takes the next word if it is `word`.
    pub fn take(&mut self, word: &str) -> Option<&'a str> {
        self.peek().filter(|&next| next == word)?;
        self.word().ok()
    }

    pub fn expect(&mut self, word: &str) -> Result<(), ParseError> {
        self.take(word)
            .map(drop)
            .ok_or_else(|| self.error(format!("expected `{word}`")))
    }

    pub fn parse<T: FromStr>(&mut self) -> Result<T, ParseError> {
        self.parse_after("")
    }

    /// Parses the next word, which must start with `prefix`.
    pub fn parse_after<T: FromStr>(&mut self, prefix: &str) -> Result<T, ParseError> {
        let word = self.word()?;
        word.strip_prefix(prefix)
            .and_then(|rest| rest.parse().ok())
            .ok_or_else(|| self.unexpected(word))
    }

    pub fn finish(&self) -> Result<(), ParseError> {
        self.peek()
            .map_or(Ok(()), |word| Err(self.unexpected(word)))
    }

    pub fn unexpected(&self, word: &str) -> ParseError {
        self.error(format!("unexpected `{word}`"))
    }

    pub fn error(&self, message: impl Into<String>) -> ParseError {
        ParseError {
            line: self.line,
            message: message.into(),
        }
    }
}
