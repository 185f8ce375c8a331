use std::collections::BTreeMap;

use super::{Ending, World, script_lines};

/// A statement's words, each with its line and column.
type Statement<'a> = Vec<(&'a str, usize, usize)>;

fn number(word: &str) -> Option<i64> {
    word.bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| word.parse().ok())?
}

fn load(source: &str) -> Option<BTreeMap<i64, Statement<'_>>> {
    let mut statements = BTreeMap::new();
    for (row, line) in script_lines(source) {
        let column = |word: &str| {
            line[..word.as_ptr().addr() - line.as_ptr().addr()]
                .chars()
                .count()
                + 1
        };
        let words: Statement = line
            .split_whitespace()
            .map(|word| (word, row, column(word)))
            .collect();
        if !words
            .first()
            .is_some_and(|first| first.0.bytes().all(|byte| byte.is_ascii_digit()))
        {
            continue;
        }
        let mut depth = 0;
        for &(word, ..) in &words {
            let (needs, change) = match word {
                "+" | "-" | "=" => (2, -1),
                "&" => (1, 0),
                "$" => (2, -2),
                "." => (1, -1),
                "," => (0, 1),
                _ => number(word).map(|_| (0, 1))?,
            };
            depth = (depth >= needs).then_some(depth + change)?;
        }
        statements.insert(number(words[0].0)?, (depth == 1).then_some(words)?);
    }
    Some(statements)
}

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let statements = load(source).ok_or(Ending::Rejected)?;
    let mut memory = BTreeMap::new();
    let mut stack = vec![0_i64];
    while let Some(statement) = stack.pop().and_then(|label| statements.get(&label)) {
        for &(word, line, column) in statement {
            world.step()?;
            let mut pop = || stack.pop().unwrap();
            let checked = |address: i64| {
                (0..1_048_576)
                    .contains(&address)
                    .then_some(address)
                    .ok_or(Ending::Error(line, column))
            };
            let result = match word {
                "+" => pop().wrapping_add(pop()),
                "-" => pop().wrapping_neg().wrapping_add(pop()),
                "=" => (pop() == pop()).into(),
                "&" => memory.get(&checked(pop())?).copied().unwrap_or(0),
                "," => world.byte(),
                "$" => {
                    memory.insert(checked(pop())?, pop());
                    continue;
                }
                "." => {
                    world.output.push(pop() as u8);
                    continue;
                }
                _ => word.parse().unwrap(),
            };
            stack.push(result);
        }
    }
    Ok(0)
}
