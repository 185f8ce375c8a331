//! Lays out Aheui programs that are written as postfix text with loops.

/// The syllable with these letters, by their places in Unicode's order.
pub fn syllable(initial: u32, vowel: u32, last: u32) -> char {
    char::from_u32(0xac00 + 588 * initial + 28 * vowel + last).unwrap()
}

/// The initial and final of each command for one word of postfix text.
///
/// A number pushes itself, `2^N` a power of two, `@N` selects storage N and `>N` moves to it.
fn commands(word: &str) -> Vec<(u32, u32)> {
    const DIGITS: [u32; 10] = [0, 0, 1, 7, 16, 8, 18, 9, 15, 10];
    const NAMED: [(&str, u32, u32); 14] = [
        ("+", 3, 0),
        ("*", 4, 0),
        ("-", 16, 0),
        ("/", 2, 0),
        ("%", 5, 0),
        (">=", 12, 0),
        ("pop", 6, 0),
        ("print", 6, 21),
        ("put", 6, 27),
        ("read", 7, 21),
        ("get", 7, 27),
        ("dup", 8, 0),
        ("swap", 17, 0),
        ("end", 18, 0),
    ];
    let words = |text: &str| text.split(' ').flat_map(commands).collect();
    let after = |prefix| {
        word.strip_prefix(prefix)
            .and_then(|rest: &str| rest.parse::<u32>().ok())
    };
    match (word.parse::<u64>(), after("@"), after(">"), after("2^")) {
        (Ok(1), ..) => words("3 2 -"),
        (Ok(digit @ ..10), ..) => vec![(7, DIGITS[digit as usize])],
        (Ok(number), ..) => words(&format!("{} 9 * {} +", number / 9, number % 9)),
        (_, Some(storage), ..) => vec![(9, storage)],
        (_, _, Some(storage), _) => vec![(10, storage)],
        (.., Some(1)) => words("2"),
        (.., Some(power)) => words(&format!(
            "2^{} dup *{}",
            power / 2,
            " 2 *".repeat(power as usize % 2)
        )),
        _ => NAMED
            .iter()
            .find(|named| named.0 == word)
            .map(|named| vec![(named.1, named.2)])
            .expect(word),
    }
}

/// A row of commands, a last one that may reverse, and the blocks for going on and for reversing.
#[derive(Default)]
struct Block {
    commands: Vec<(u32, u32)>,
    test: Option<(u32, u32)>,
    next: [usize; 2],
}

/// Spells out the variables of postfix `text`: `a` pushes one, and `=a` pops into it. The letters
/// up to `m` are the first stacks, and start at 0.
pub fn with_variables(text: &str) -> String {
    let stack = |name: &str| {
        "abcdefghijklm"
            .find(name)
            .filter(|_| name.len() == 1)
            .map(|at| at + 1)
    };
    let spell = |word: &str| match (stack(word), word.strip_prefix('=').and_then(stack)) {
        (Some(stack), _) => format!("@{stack} dup >0 @0 "),
        (_, Some(stack)) => format!(">{stack} @{stack} swap pop @0 "),
        _ => format!("{word} "),
    };
    let words = || text.split_whitespace();
    let used: std::collections::BTreeSet<_> = words()
        .filter_map(|word| stack(word.trim_start_matches('=')))
        .collect();
    used.iter()
        .map(|stack| format!("0 >{stack} "))
        .chain(words().map(spell))
        .collect()
}

/// Lays out postfix `text`, which also has `do … while`, `if … else … then` and `do … until:WORD`.
/// The first two pop their condition; the last goes round for as long as WORD does not underflow.
/// Likewise `if:WORD` takes its first arm unless WORD underflows.
///
/// Each block has three rows and a column of its own, down which every jump to it travels.
pub fn assemble(text: &str) -> String {
    let (mut blocks, mut open) = (vec![Block::default()], Vec::new());
    for word in text.split_whitespace() {
        let (last, new) = (blocks.len() - 1, blocks.len());
        match word {
            "do" | "if" => open.push(if word == "do" { new } else { last }),
            "else" => blocks[std::mem::replace(open.last_mut().unwrap(), last)].next[1] = new,
            "then" | "while" => {}
            _ if word.starts_with("if:") => open.push(last),
            _ if word.starts_with("until:") => {}
            _ => {
                blocks[last].commands.extend(commands(word));
                continue;
            }
        }
        blocks[last].next = [new; 2];
        blocks[last].test = word
            .split_once(':')
            .map(|(_, word)| commands(word)[0])
            .or(matches!(word, "if" | "while").then_some((14, 0)));
        if word == "then" {
            blocks[open.pop().unwrap()].next[0] = new;
        } else if !word.starts_with("if") && blocks[last].test.is_some() {
            blocks[last].next[0] = open.pop().unwrap();
        }
        blocks.push(Block::default());
    }
    let lanes = blocks.len();
    let row = |lane: usize, mark: char| {
        (0..lanes)
            .map(|it| if it == lane { mark } else { ' ' })
            .collect::<String>()
    };
    let rows = |(index, block): (usize, &Block)| {
        let code: String = block
            .commands
            .iter()
            .map(|&(initial, last)| syllable(initial, 0, last))
            .collect();
        let (gap, test) = (
            " ".repeat(block.commands.len()),
            block
                .test
                .map_or('어', |(initial, last)| syllable(initial, 4, last)),
        );
        format!(
            "{}{code}우\n{}{gap}{test}우\n{}{gap} 어\n",
            row(index, '아'),
            row(block.next[0], '우'),
            row(block.next[1], '우')
        )
    };
    blocks.iter().enumerate().map(rows).collect()
}
