//! Warns where AHHH's searches disagree with plain bracket matching.

use super::parse::{Token, Word};
use crate::source::{Problem, Source};

const PADDING: &str =
    "each search passes over the command beside it: put `hhhH hhHh` between two loop words";

pub fn loops(commands: &[Token], source: &Source) -> Vec<Problem> {
    let mut looks = vec![None; commands.len()];
    let mut open = Vec::new();
    for (at, command) in commands.iter().enumerate() {
        if command.word() == Word::Open {
            open.push(at);
        } else if let Some(start) = open.pop_if(|_| command.word() == Word::Close) {
            (looks[start], looks[at]) = (Some(at), Some(start));
        }
    }
    let place = |at: usize| source.place(commands[at].position);
    let check = |(at, command): (usize, &Token)| {
        let (word, direction, other) = match command.word() {
            Word::Open => ("HHHH", "forward", "hhhh"),
            Word::Close => ("hhhh", "backward", "HHHH"),
            _ => return None,
        };
        let problem = |code, message: String| Problem::new(command.position, code, message);
        let balance = format!("add a matching `{other}`, or remove this word");
        match (command.partner(), looks[at]) {
            (found, Some(apparent)) if found == Some(apparent) => None,
            (None, apparent) => {
                let fails = problem(
                    "search-fails",
                    format!("the {direction} search of this `{word}` must fail"),
                );
                Some(fails.help(if apparent.is_some() {
                    PADDING
                } else {
                    &balance
                }))
            }
            (Some(found), _) if found == at => Some(
                problem(
                    "loop-pairing",
                    "this `HHHH` opens no loop: it is the last command".into(),
                )
                .help(balance),
            ),
            (Some(found), apparent) => {
                let seeming = apparent.map_or("though it looks unpaired".into(), |it| {
                    format!("not the one at {}", place(it))
                });
                let message = format!(
                    "this `{word}` pairs with the `{other}` at {}, {seeming}",
                    place(found)
                );
                Some(problem("loop-pairing", message).help(PADDING))
            }
        }
    };
    commands.iter().enumerate().filter_map(check).collect()
}

/// Runs of `h` and `H` that stand alone, and have a letter too few or too many for whole words.
pub fn partial_words(source: &Source) -> impl Iterator<Item = Problem> {
    let body = source.script().split_once("AHHH").map_or("", |it| it.1);
    let is_partial =
        |word: &&str| matches!(word.len(), 3 | 5) && word.bytes().all(|it| it | b' ' == b'h');
    body.split_whitespace().filter(is_partial).map(|word| {
        let (message, help) = match word.split_at_checked(4) {
            Some((whole, _)) => (
                "has a letter too many, which is ignored",
                format!("`{whole}` or `{}`", &word[1..]),
            ),
            None => (
                "lacks a letter, so it is a comment",
                format!("`{word}h` or `{word}H`"),
            ),
        };
        Problem::about(source, word, "partial-word", format!("this word {message}"))
            .help(format!("did you mean {help}?"))
    })
}
