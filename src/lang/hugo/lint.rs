//! Warns of Hugo statements that cannot run, and of comments that look like statements.

use esojit_ir::code::{FrontEnd, Label, Position};
use esojit_ir::reach;

use super::{Hugo, check, is_number, op, statements};
use crate::source::Problem;
use crate::watch::Watch;

pub fn run(hugo: &Hugo) -> Vec<Problem> {
    let source = &*hugo.source;
    let mut problems: Vec<_> = source
        .script()
        .lines()
        .filter_map(|line| near_statement(hugo, line.trim_start()))
        .collect();
    let starts = hugo.statements.contains_key(&hugo.entry());
    if !starts {
        let missing = Problem::new(
            Position(0),
            "no-label-zero",
            "no statement has label 0, so the program ends at once",
        );
        problems.push(missing.help("the run starts at label 0"));
    }
    let reached = starts
        .then(|| reach::explore(hugo, false, usize::MAX))
        .flatten();
    for line in statements(source) {
        let (position, Ok(label @ Label(number))) = (
            source.position_of(line),
            check(source, line, &Watch::default(), |_| {}),
        ) else {
            continue;
        };
        let counting = hugo.statements[&label];
        if counting != position {
            let message = format!(
                "label {number} is defined again at {}, and the later one counts",
                source.place(counting)
            );
            problems.push(
                Problem::new(position, "duplicate-label", message)
                    .help("remove this statement, or give it another label"),
            );
        } else if reached
            .as_ref()
            .is_some_and(|reached| !reached.contains(label))
        {
            let never = Problem::new(
                position,
                "unreachable",
                format!("no statement can lead to label {number}"),
            );
            problems.push(
                never.help("remove this statement, or correct the one that should lead here"),
            );
        }
    }
    problems
}

/// A comment whose first word is a label with a slip in it, and whose other words are all Hugo's.
fn near_statement(hugo: &Hugo, line: &str) -> Option<Problem> {
    let mut words = line.split_whitespace();
    let first = words
        .next()
        .filter(|first| !is_number(first) && first.contains(char::is_numeric))?;
    let has_operator = words.clone().any(|word| !is_number(word));
    (first.chars().filter(|c| c.is_alphabetic()).count() <= 1
        && has_operator
        && words.all(|word| op(word).is_some()))
    .then(|| {
        Problem::about(
            &hugo.source,
            first,
            "looks-like-statement",
            "this line looks like a statement, but it is a comment",
        )
        .help("a statement's first word is ASCII digits and nothing else")
    })
}
