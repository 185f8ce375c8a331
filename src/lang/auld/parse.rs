//! Auld Lang's lines, and where each one jumps.

use esojit_ir::code::Position;
use unicode_normalization::UnicodeNormalization;

use crate::source::{Errors, Problem, Source, hints};
use crate::watch::{Interruption, Watch};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Happy,
    And,
    Well,
    Frae,
    Sin,
    For,
    We,
    But,
    Should,
    Kevlin,
}

const KEYWORDS: [(&str, Keyword); 11] = [
    ("Happy", Keyword::Happy),
    ("And", Keyword::And),
    ("We'll", Keyword::Well),
    ("Frae", Keyword::Frae),
    ("Frea", Keyword::Frae),
    ("Sin auld lang syne", Keyword::Sin),
    ("For auld lang syne", Keyword::For),
    ("We", Keyword::We),
    ("But", Keyword::But),
    ("Should auld acquaintance be forgot", Keyword::Should),
    ("Kevlin", Keyword::Kevlin),
];

const TERMINATORS: [char; 5] = ['?', '!', ';', ',', '.'];

impl Keyword {
    /// Its first word.
    pub fn name(self) -> &'static str {
        KEYWORDS
            .iter()
            .find(|row| row.1 == self)
            .and_then(|row| row.0.split(' ').next())
            .unwrap_or_default()
    }
}

pub struct Instruction {
    pub position: Position,
    pub keyword: Keyword,
    /// The length of the argument.
    pub length: u32,
    pub terminator: Option<u8>,
    /// Where a `We` or `But` jumps, or the line after what a `Should` repeats.
    pub target: u32,
}

/// The keyword that `text` starts with, and the argument after it.
fn split_keyword(text: &str) -> Option<(Keyword, &str)> {
    let plain = |c: char| match c {
        ',' => ' ',
        '’' => '\'',
        _ => c.to_ascii_lowercase(),
    };
    let first = text.as_bytes().first()?;
    let mut candidates = KEYWORDS
        .iter()
        .filter(|row| row.0.as_bytes()[0].eq_ignore_ascii_case(first));
    candidates.find_map(|&(spelling, keyword)| {
        // Most are spelt as in the table.
        match text.strip_prefix(spelling) {
            Some("") => return Some((keyword, "")),
            Some(rest) if rest.starts_with(' ') => return Some((keyword, &rest[1..])),
            _ => {}
        }
        let mut rest = text.chars();
        let spelt = spelling
            .chars()
            .all(|wanted| rest.next().map(plain) == Some(plain(wanted)));
        (spelt && rest.next().is_none_or(|gap| plain(gap) == ' '))
            .then_some((keyword, rest.as_str()))
    })
}

pub fn lines(
    source: &Source,
    warnings: &mut Vec<Problem>,
    watch: &Watch,
) -> Result<Vec<Instruction>, Problem> {
    let all = || source.script().split('\n').map(str::trim_start);
    let texts = || {
        all()
            .take_while(|_| watch.tick().is_ok())
            .filter(|text| !text.is_empty())
    };
    let only = texts().next().filter(|_| texts().nth(1).is_none());
    let flattened =
        only.and_then(|text| second_line(&text[..text.floor_char_boundary(MAX_FLATTENED_BYTES)]));
    let (mut lines, mut errors) = (Vec::new(), Errors::default());
    for text in texts() {
        let position = source.position_of(text);
        let rest = text.strip_suffix(TERMINATORS).unwrap_or(text);
        let split = split_keyword(rest).ok_or_else(|| unknown(source, rest, flattened.is_some()));
        let Some((keyword, argument)) = errors.take(split)? else {
            continue;
        };
        let length = match argument.is_ascii() {
            true => argument.len() as u32,
            false => argument
                .nfc()
                .try_fold(0, |length, _| watch.tick().map(|()| length + 1))?,
        };
        lines.push(Instruction {
            position,
            keyword,
            length,
            terminator: text.as_bytes().get(rest.len()).copied(),
            target: 0,
        });
        if let Some(hidden) = text
            .trim_end()
            .strip_suffix(TERMINATORS)
            .filter(|_| text.ends_with(char::is_whitespace))
        {
            let message =
                "white space follows this terminator, so it counts as part of the argument";
            let problem = Problem::new(
                source.position_of(&text[hidden.len()..]),
                "hidden-terminator",
                message,
            );
            warnings.push(problem.help("remove the white space at the end of the line"));
        }
    }
    warnings.extend(flattened.map(|second| {
        Problem::new(
            source.position_of(second),
            "flattened",
            "the whole poem is on one line, so it is one instruction",
        )
        .help(UNFLATTEN)
    }));
    // The lines stop early if they are interrupted.
    watch.check()?;
    errors.finish()?;
    link(&mut lines, watch)?;
    Ok(lines)
}

/// How many lines start with a keyword, and how many others are not blank.
pub fn count_lines(source: &Source) -> (usize, usize) {
    let texts = || {
        source
            .script()
            .lines()
            .map(str::trim_start)
            .filter(|it| !it.is_empty())
    };
    let known = texts()
        .filter_map(|it| split_keyword(it.strip_suffix(TERMINATORS).unwrap_or(it)))
        .count();
    (known, texts().count() - known)
}

/// A warning if white space at the end of a `line` adds to its value. One after a terminator has its own.
pub fn trailing_space(source: &Source, line: &Instruction) -> Option<Problem> {
    let text = source.from(line.position).split('\n').next()?;
    let visible = text.trim_end();
    let (_, argument) = split_keyword(visible).filter(|_| !visible.ends_with(TERMINATORS))?;
    let (seeming, length) = (argument.nfc().count(), line.length as usize);
    let has_value = !matches!(line.keyword, Keyword::Should | Keyword::Kevlin);
    (has_value && visible.len() < text.len() && seeming != length).then(|| {
        let message =
            format!("white space ends this line, so its value is {length} and not {seeming}");
        Problem::about(source, &text[visible.len()..], "trailing-space", message)
            .help("remove it, or put something visible in its place")
    })
}

/// A poem that has lost its line breaks shows it within so many bytes.
const MAX_FLATTENED_BYTES: usize = 1 << 16;
const UNFLATTEN: &str =
    "put each instruction on a line of its own: the line breaks may have been lost in copying";

/// Where a second instruction seems to start, if `text` seems to hold three or more.
fn second_line(text: &str) -> Option<&str> {
    let mut starts = text.match_indices(' ').filter_map(|(at, _)| {
        let rest = &text[at + 1..];
        let is_marked = text[..at].ends_with(TERMINATORS) || rest.starts_with(char::is_uppercase);
        (is_marked && split_keyword(rest).is_some()).then_some(rest)
    });
    starts.next().filter(|_| starts.next().is_some())
}

fn unknown(source: &Source, text: &str, flattened: bool) -> Problem {
    let words: Vec<_> = text
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty())
        .take(6)
        .collect();
    let respaced = words.join(" ");
    let mut is_explained = true;
    let help = if split_keyword(respaced.trim_end_matches(TERMINATORS)).is_some() {
        "the keyword is spaced wrongly: put one plain space between its words and after it, and none after a terminator"
    } else if split_keyword(&respaced.replace(['‘', '`', '´', 'ʼ', '′'], "'")).is_some() {
        "write the apostrophe as ' or ’"
    } else if flattened {
        UNFLATTEN
    } else {
        is_explained = false;
        "a line starts with Happy, And, We'll, Frae, We, But, Kevlin, Sin auld lang syne, For auld lang syne, \
         or Should auld acquaintance be forgot"
    };
    // Each keyword is held against as many words as it has, the longest first.
    let slip = [5, 4, 1]
        .into_iter()
        .filter(|&count| count <= words.len())
        .find_map(|count| {
            let spellings = KEYWORDS
                .iter()
                .map(|it| it.0)
                .filter(|it| it.split(' ').count() == count);
            Some((count, hints::closest(&words[..count].join(" "), spellings)?))
        });
    let end = words
        .get(slip.map_or(0, |it| it.0 - 1))
        .map_or(text.len(), |last| {
            last.as_ptr().addr() - text.as_ptr().addr() + last.len()
        });
    // The character after a keyword must be a plain space.
    let gap = text[end..]
        .chars()
        .next()
        .filter(|&c| hints::is_invisible(c));
    let part = &text[..end + gap.map_or(0, char::len_utf8)];
    let meant = slip.filter(|it| !words[..it.0].join(" ").eq_ignore_ascii_case(it.1));
    Problem::about(
        source,
        part,
        "unknown-line",
        "this line does not start with a keyword",
    )
    .help(help)
    .suggest(meant.filter(|_| !is_explained).map(|it| it.1))
}

fn link(lines: &mut [Instruction], watch: &Watch) -> Result<(), Interruption> {
    let mut previous_we = 0;
    for (line, index) in lines.iter_mut().zip(0..) {
        watch.tick()?;
        match line.keyword {
            Keyword::We => previous_we = index,
            Keyword::But => line.target = previous_we,
            _ => {}
        }
    }
    let (mut after_but, mut after_repeated) = (lines.len() as u32, lines.len() as u32);
    for (index, line) in lines.iter_mut().enumerate().rev() {
        watch.tick()?;
        match line.keyword {
            Keyword::We => line.target = after_but,
            Keyword::But => after_but = index as u32 + 1,
            Keyword::Should => line.target = after_repeated,
            _ => {}
        }
        if line.keyword != Keyword::Should {
            after_repeated = index as u32 + 1;
        }
    }
    Ok(())
}
