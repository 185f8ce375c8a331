//! Aheui programs, assembled from postfix text with loops.

use super::Dice;

/// The syllable with these letters, by their places in Unicode's order.
fn syllable(initial: u32, vowel: u32, last: u32) -> char {
    char::from_u32(0xac00 + 588 * initial + 28 * vowel + last).unwrap()
}

pub fn noise(dice: &mut Dice) -> String {
    let cell = |dice: &mut Dice| {
        let initial =
            dice.pick(&[7, 7, 7, 7, 7, 8, 8, 3, 4, 16, 2, 5, 12, 6, 6, 6, 17, 9, 10, 14, 14, 11, 0, 18]);
        let vowel = dice.pick(&[0, 0, 0, 13, 13, 4, 8, 1, 1, 2, 6, 12, 17, 18, 19, 20]);
        if dice.one_in(12) {
            " ".into()
        } else {
            syllable(initial, vowel, dice.pick(&[0, 1, 7, 21, 21, 27, 10])).to_string()
        }
    };
    dice.some(7, |dice| dice.some(9, cell) + "\n")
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
    let after = |prefix| word.strip_prefix(prefix).and_then(|rest: &str| rest.parse::<u32>().ok());
    match (word.parse::<u64>(), after("@"), after(">"), after("2^")) {
        (Ok(1), ..) => words("3 2 -"),
        (Ok(digit @ ..10), ..) => vec![(7, DIGITS[digit as usize])],
        (Ok(number), ..) => words(&format!("{} 9 * {} +", number / 9, number % 9)),
        (_, Some(storage), ..) => vec![(9, storage)],
        (_, _, Some(storage), _) => vec![(10, storage)],
        (.., Some(1)) => words("2"),
        (.., Some(power)) => words(&format!("2^{} dup *{}", power / 2, " 2 *".repeat(power as usize % 2))),
        _ => NAMED.iter().find(|named| named.0 == word).map(|named| vec![(named.1, named.2)]).expect(word),
    }
}

/// A row of commands, a last one that may reverse, and the blocks for going on and for reversing.
#[derive(Default)]
struct Block {
    commands: Vec<(u32, u32)>,
    test: Option<(u32, u32)>,
    next: [usize; 2],
}

/// Lays out postfix `text`, which also has `do … while`, `if … else … then` and `do … until:WORD`.
/// The first two pop their condition; the last goes round for as long as WORD does not underflow.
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
            _ if word.starts_with("until:") => {}
            _ => {
                blocks[last].commands.extend(commands(word));
                continue;
            }
        }
        blocks[last].next = [new; 2];
        blocks[last].test =
            word.strip_prefix("until:")
                .map(|word| commands(word)[0])
                .or(matches!(word, "if" | "while").then_some((14, 0)));
        if word == "then" {
            blocks[open.pop().unwrap()].next[0] = new;
        } else if word != "if" && blocks[last].test.is_some() {
            blocks[last].next[0] = open.pop().unwrap();
        }
        blocks.push(Block::default());
    }
    let lanes = blocks.len();
    let row = |lane: usize, mark: char| {
        (0..lanes).map(|it| if it == lane { mark } else { ' ' }).collect::<String>()
    };
    let rows = |(index, block): (usize, &Block)| {
        let code: String = block.commands.iter().map(|&(initial, last)| syllable(initial, 0, last)).collect();
        let (gap, test) = (
            " ".repeat(block.commands.len()),
            block.test.map_or('어', |(initial, last)| syllable(initial, 4, last)),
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

const VARIABLES: [u32; 3] = [1, 2, 3];
/// Two stacks, the queue and the port.
const LISTS: [u32; 6] = [4, 5, 21, 4, 21, 27];

pub fn structured(dice: &mut Dice) -> String {
    let variables: String = VARIABLES.map(|name| format!("{} >{name} ", number(dice))).concat();
    let lists: String = [4, 5, 21].map(|list| fill(dice, list)).concat();
    let body = dice.some(2, |dice| counted(dice, 2));
    let dump: String =
        [1, 2, 3, 4, 5, 21, 27].map(|list| format!("@{list} do @0 32 put @{list} until:print ")).concat();
    assemble(&format!("{variables}{lists}{body}{dump}@0 end"))
}

fn number(dice: &mut Dice) -> String {
    let magnitude = match dice.below(5) {
        // A little below a boundary, so that a counter crosses it late in a loop.
        0 => format!(
            "2^{} {} -",
            dice.pick(&[63, 62, 31, 19, 29, 57, 60, 61, 64]),
            dice.pick(&[40, 1, 0, 9, 100])
        ),
        _ => dice.pick(&[1, 2, 3, 0, 7, 10, 256, 1000]).to_string(),
    };
    if dice.one_in(5) { format!("0 {magnitude} -") } else { magnitude }
}

fn fill(dice: &mut Dice, list: u32) -> String {
    dice.some(3, |dice| match dice.below(5) {
        0 => format!("0 >{list} "),
        1 => format!("{} >{list} ", number(dice)),
        _ => format!(
            "{} do dup >{list} {}1 - dup while pop ",
            dice.pick(&[3, 1, 18, 45]),
            dice.pick(&["", "", "0 >4 "])
        ),
    })
}

fn expression(dice: &mut Dice, depth: u32) -> String {
    match dice.below(if depth == 0 { 3 } else { 9 }) {
        0 => number(dice),
        1 | 2 => format!("@{} dup >0 @0", dice.pick(&[1, 2, 3, 1, 2, 12])),
        3 => format!(
            "{} {} {}",
            expression(dice, depth - 1),
            dice.pick(&["2", "10", "256", "7", "0 3 -", "0 1 -", "2^40 1 +"]),
            dice.pick(&["%", "/"])
        ),
        4 => format!(
            "{} dup {}",
            expression(dice, depth - 1),
            dice.pick(&["*", "+", "3 >= swap 50 swap >= *"])
        ),
        _ => {
            let [x, y] = [(); 2].map(|()| expression(dice, depth - 1));
            format!("{x} {y} {}", dice.pick(&["+", "+", "-", "-", "*", ">=", ">=", "%", "/"]))
        }
    }
}

/// A loop whose counter is on storage 10 plus its depth.
fn counted(dice: &mut Dice, depth: u32) -> String {
    let (counter, step, rounds) = (10 + depth, dice.pick(&[1, 1, 2]), dice.pick(&[12, 1, 45, 70]));
    let test = dice.pick(&["dup", "dup", "dup 1 >=", "dup 0 swap >= 1 swap -"]);
    let body = dice.some(3, |dice| statement(dice, depth));
    format!("@0 {} >{counter} do @0 {body}@{counter} {step} - {test} while pop @0 ", step * rounds)
}

fn assignment(dice: &mut Dice) -> String {
    let name = dice.pick(&VARIABLES);
    match dice.below(4) {
        0 | 1 => format!("{} >{name} @{name} {} @0 ", expression(dice, 0), dice.pick(&["+", "+", "-"])),
        _ => format!(
            "{} {}>{name} @{name} swap pop @0 ",
            expression(dice, 2),
            dice.pick(&["", "1000003 % ", "2^64 % "])
        ),
    }
}

/// Code that starts and ends with the first storage selected.
fn statement(dice: &mut Dice, depth: u32) -> String {
    let (from, to) = (dice.pick(&LISTS), dice.pick(&LISTS));
    let moves = format!(">{to} ").repeat(dice.pick(&[1, 1, 2, 3, 6]));
    match dice.below(if depth == 0 { 6 } else { 16 }) {
        0..3 => assignment(dice),
        3 => format!(
            "{} {} ",
            expression(dice, 1),
            dice.pick(&["print", "put", "pop read print", "get + print"])
        ),
        4 => format!("{} >{to} ", expression(dice, 1)),
        5 => format!(
            "7 >{from} 8 >{from} @{from} {} @0 ",
            dice.pick(&["+", "swap >0 @0 print", "dup pop pop", "- dup print", "swap dup >0 @0 print"])
        ),
        6 | 7 => counted(dice, depth - 1),
        8 => format!(
            "@12 dup >0 @0 {} if {}else {}then ",
            dice.pick(&["2 %", "3 %", "5 >="]),
            assignment(dice),
            assignment(dice)
        ),
        9 => format!(
            "@12 dup >0 @0 dup 1 - if dup 2 - if dup 3 - if dup 5 - if {}else 4 print then else 3 print then else then else 1 print then pop ",
            assignment(dice)
        ),
        10 if from != to => format!("@{from} do until:>{to} @0 {}", fill(dice, from)),
        10 => format!("@{from} do until:pop @0 {}", fill(dice, from)),
        // Seeking: a zero is planted, so that it mostly ends.
        11 | 12 => {
            let test = dice.pick(&["dup", "dup >0 @0 3 >=", "dup >0 @0 @12 dup >0 @0 swap >= 1 swap -"]);
            format!(
                "{}do @{from} {moves}{test} while @0 ",
                format!("0 >{from} ").repeat(7) + &fill(dice, from)
            )
        }
        13 => format!("0 >21 do @21 dup {}>21 while @0 ", dice.pick(&["", "@1 2 + @21 "])),
        _ => {
            let (count, test) = (
                dice.pick(&["5", "1", "30", "200", "0", "0 2 -"]),
                dice.pick(&["dup 1 >=", "dup 1 >=", "dup 3 >="]),
            );
            format!("{}{count} do @{from} {moves}@0 1 - {test} while pop ", fill(dice, from))
        }
    }
}
