//! Aheui statements on integers around the ends of one word and of two, and beyond.

use super::Dice;

fn number(dice: &mut Dice) -> String {
    let power = dice.pick(&[64, 63, 64, 127, 128, 126, 62, 65, 32, 100, 200, 1700]);
    let magnitude = format!(
        "2^{power} {}",
        dice.pick(&["", "1 -", "59 -", "1 +", "3 /", ""])
    );
    if dice.one_in(5) {
        format!("0 {magnitude} -")
    } else {
        magnitude
    }
}

fn operand(dice: &mut Dice, variables: &[u32]) -> String {
    match dice.below(6) {
        0 => number(dice),
        1 => dice.pick(&["3", "1", "0 7 -", "1000003", "0"]).into(),
        2 => "@12 dup >0 @0".into(),
        _ => format!("@{} dup >0 @0", dice.pick(variables)),
    }
}

/// It starts and ends with the first storage selected.
pub fn statement(dice: &mut Dice, variables: &[u32], lists: &[u32]) -> String {
    let name = dice.pick(variables);
    let list = dice.pick(lists);
    let own = format!("@{name} dup >0 @0");
    let [x, y] = [(); 2].map(|()| operand(dice, variables));
    let modulus = number(dice);
    // A branch around nothing keeps an integer on the stack from one fragment to the next.
    let pause = dice.pick(&["", "", "", "@12 dup >0 @0 2 % if else then"]);
    let sign = dice.pick(&["+", "+", "-", "swap -"]);
    let value = match dice.below(14) {
        0..4 => format!("{own} {x} * {pause} {y} {sign} {modulus} %"),
        4 => format!("{own} dup * 1 + {modulus} %"),
        5 | 6 => format!("{own} {x} {sign}"),
        7 => format!("{x} {y} * {modulus} / {own} {sign} {} %", number(dice)),
        8 => format!(
            "{modulus} {x} dup * 1 + {} {own} {sign}",
            dice.pick(&["/", "%"])
        ),
        9 => format!(
            "{own} {}",
            dice.pick(&["3 *", "2 /", "0 3 - *", "10 /", "2^40 /", "0 7 - /"])
        ),
        10 => format!("{x} >{list} {y} >{list} @{list} >0 @0 {own} {sign}"),
        11 => {
            return format!(
                "{x} {y} {} if {x} print else then ",
                dice.pick(&[">=", "-"])
            );
        }
        12 => {
            return format!(
                "{x} {y} {} ",
                dice.pick(&["* print", "swap pop put", "+ 2^64 % print"])
            );
        }
        _ => return format!("{x} >{list} "),
    };
    format!("{value} >{name} @{name} swap pop @0 ")
}
