//! Aheui programs that use two stacks as a tape, and now and then as something else.

use super::Dice;
use super::grid::assemble;
use super::tape::{Growth, LEFT, RIGHT, Spelling, THIRD, Wrap};

pub fn structured(dice: &mut Dice) -> String {
    let holder = dice.pick(&[LEFT, RIGHT, THIRD]);
    let spelling = Spelling {
        holder,
        growth: dice.pick(&[
            Growth::Never(90),
            Growth::Never(90),
            Growth::AtMarker,
            Growth::ByUnderflow,
        ]),
        wrap: dice.pick(&[
            Wrap::ByRemainder,
            Wrap::Never,
            Wrap::ByBranch,
            Wrap::ByProduct,
        ]),
        has_tags: holder == LEFT && dice.one_in(3),
    };
    let seeds = spelling.translate(&dice.some(5, |dice| "+".repeat(dice.below(5)) + ">"));
    let rounds = dice.some(2, |dice| {
        let body = dice.some(4, |dice| statement(dice, spelling));
        format!(
            "{} >9 do @{holder} {body}@9 1 - dup while pop @{holder} ",
            dice.pick(&[12, 40, 70])
        )
    });
    let dump =
        [LEFT, RIGHT, THIRD, 6].map(|list| format!("@{list} do @9 32 put @{list} until:print "));
    assemble(&format!(
        "{}{seeds}{rounds}{}@0 end",
        spelling.start(),
        dump.concat()
    ))
}

fn statement(dice: &mut Dice, spelling: Spelling) -> String {
    let holder = spelling.holder;
    let (from, to) = dice.pick(&[(LEFT, RIGHT), (RIGHT, LEFT)]);
    let distance = dice.pick(&[1, 2, 3, 5]);
    let (there, back) = (">".repeat(distance), "<".repeat(distance));
    let add = dice.pick(&["+", "+++", "-", "--"]);
    let count = dice.pick(&[3, 1, 9, 40]);
    let postfix = match dice.below(16) {
        0..3 => return spelling.translate(&format!("{there}{add}{back}")),
        3 | 4 => return spelling.translate(&format!("{there}+++[-{there}{add}{back}]{back}")),
        5 => return spelling.translate(&format!("{there}[{there}{add}.{back}[-]]++{back}")),
        6 => return spelling.translate(&format!("{there}+[{there}]{back}")),
        7 => return spelling.translate(dice.pick(&[">", ">+>", ">>+<"])),
        // There and back by counted loops, which stop early at an end.
        8 | 9 => format!(
            "@8 0 {count} do @{from} if:>{to} @8 swap 1 + swap else then @8 1 - dup while pop \
             dup if do @{to} >{from} @8 1 - dup while else then pop "
        ),
        10 => format!(
            "@{from} 99 do >{to} @8 0 pop @{from} until:dup pop @{to} do >{from} dup 99 - while "
        ),
        // Values that lie on the tape's top across a branch.
        11 => format!(
            "@{from} {}@9 dup 3 % if @{from} 5 + else then @{from} {}",
            "7 ".repeat(count),
            "print ".repeat(count)
        ),
        12 => format!(
            "@{from} 2^64 {}",
            dice.pick(&["print ", "1 + 256 % print "])
        ),
        13 => format!("@{from} {count} "),
        14 => format!(
            "@8 0 @{from} do @8 1 + @{from} until:>6 @8 1 - dup if do @6 >{from} @8 1 - dup while else then pop "
        ),
        _ => format!(
            "@{holder} 7 + dup 256 >= if 256 - else then @9 dup 9 % if else @{holder} 300 + then "
        ),
    };
    format!("{postfix}@{holder} ")
}
