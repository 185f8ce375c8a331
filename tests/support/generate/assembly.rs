//! Aheui assembly: a counted loop around instructions that jump forward, and mostly test what they need.

use super::Dice;

const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "+7",
    "-1",
    "65",
    "55357",
    "56832",
    "16777215",
    "16777216",
    "-9223372036854775808",
    "1000000000000000000",
    "-00340282366920938463463374607431768211456",
];

pub fn program(dice: &mut Dice) -> String {
    let (count, rounds) = (1 + dice.below(24), dice.pick(&[40, 3, 400]));
    let mut text = format!("sel 9\npush {rounds}\nagain: SEL 0 ; a comment: pop\n");
    for at in 0..count {
        let ahead = format!("to{}", at + 1 + dice.below(count - at));
        let (needs, instruction) = match dice.below(12) {
            0..4 => (0, format!("push {}", dice.pick(&NUMBERS))),
            4 => (0, format!("sel {}", dice.pick(&[1, 21, 27, 0]))),
            5 => (1, format!("mov {}", dice.pick(&[1, 21, 27, 0]))),
            6 | 7 => (
                2,
                dice.pick(&["add", "sub", "cmp", "Swap", "add", "mul", "mod", "div"])
                    .into(),
            ),
            8 | 9 => (1, dice.pick(&["popnum", "popchar", "dup", "pop"]).into()),
            10 => (1, format!("brz {ahead}")),
            _ => (
                0,
                dice.pick(&["pushnum", "pushchar", "", &format!("jmp {ahead}")])
                    .into(),
            ),
        };
        text += &format!("to{at}:\n");
        if needs > 0 && !dice.one_in(20) {
            text += &format!("  brpop{needs} {ahead}\n");
        }
        text += &format!("  {instruction}\n");
    }
    let ending = dice.pick(&["", "sel 1", "sel 21\nhalt\npopnum"]);
    text + &format!("to{count}: sel 9\npush 1\nsub\ndup\nbrz end\njmp again\nend:\n{ending}")
}
