//! Aheui assembly, as far as it is well formed.

use num_bigint::BigInt;

use super::aheui::{FINALS, Storages};
use super::{Ending, World};

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let lines: Vec<_> = source
        .lines()
        .map(|line| line.split(';').next().unwrap())
        .collect();
    let (mut storages, mut next) = (Storages::default(), 0);
    while let Some(line) = lines.get(next) {
        world.step()?;
        next += 1;
        let text = line.split_once(':').map_or(*line, |it| it.1).trim_start();
        let error = Ending::Error(next, line.len() - text.len() + 1);
        let mut words = text.split_whitespace();
        let (name, operand) = (
            words.next().unwrap_or("").to_lowercase(),
            words.next().unwrap_or(""),
        );
        let storage = || FINALS.chars().nth(operand.parse().unwrap()).unwrap();
        let [initial, last] = match &*name {
            "div" => ['ㄴ', ' '],
            "add" => ['ㄷ', ' '],
            "mul" => ['ㄸ', ' '],
            "mod" => ['ㄹ', ' '],
            "cmp" => ['ㅈ', ' '],
            "sub" => ['ㅌ', ' '],
            "pop" => ['ㅁ', ' '],
            "popnum" => ['ㅁ', 'ㅇ'],
            "popchar" => ['ㅁ', 'ㅎ'],
            "pushnum" => ['ㅂ', 'ㅇ'],
            "pushchar" => ['ㅂ', 'ㅎ'],
            "dup" => ['ㅃ', ' '],
            "swap" => ['ㅍ', ' '],
            "sel" => ['ㅅ', storage()],
            "mov" => ['ㅆ', storage()],
            "brz" => ['ㅊ', ' '],
            "halt" => break,
            _ => ['ㅇ', ' '],
        };
        if !storages.is_enough_for(initial) {
            return Err(error);
        }
        let found_zero = storages.act(initial, last, world, error)?;
        if name == "push" {
            storages.push(storages.selected, operand.parse::<BigInt>().unwrap())?;
        }
        let jumps = match &*name {
            "brpop1" => !storages.is_enough_for('ㅁ'),
            "brpop2" => !storages.is_enough_for('ㄷ'),
            _ => found_zero || name == "jmp",
        };
        if jumps {
            next = lines
                .iter()
                .position(|it| it.starts_with(&format!("{operand}:")))
                .unwrap();
        }
    }
    Ok(storages.status())
}
