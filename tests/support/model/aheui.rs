use std::collections::{BTreeMap, VecDeque};

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Ending, World};

const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const VOWELS: &str = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ";
const FINALS: &str = " ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";
const CONSTANTS: [&str; 10] = [
    " ",
    "",
    "ㄱㄴㅅ",
    "ㄷㅈㅋ",
    "ㅁㅂㅊㅌㅍㄲㄳㅆ",
    "ㄹㄵㄶ",
    "ㅄ",
    "ㄺㄽ",
    "ㅀ",
    "ㄻㄼㄾㄿ",
];

/// The model gives up on values of more bits than this.
const MAX_BITS: u64 = 10_000;

fn letters(c: char) -> Option<[char; 3]> {
    let n = (c as usize).checked_sub(0xac00).filter(|&n| n < 11_172)?;
    Some([
        INITIALS.chars().nth(n / 588)?,
        VOWELS.chars().nth(n / 28 % 21)?,
        FINALS.chars().nth(n % 28)?,
    ])
}

/// Every storage is popped at its front.
#[derive(Default)]
struct Storages {
    all: BTreeMap<char, VecDeque<BigInt>>,
    last_on_port: BigInt,
}

impl Storages {
    fn get(&mut self, name: char) -> &mut VecDeque<BigInt> {
        self.all.entry(name).or_default()
    }

    fn pop(&mut self, name: char) -> BigInt {
        self.get(name).pop_front().unwrap_or_default()
    }

    fn push(&mut self, name: char, value: BigInt) -> Result<(), Ending> {
        if value.bits() > MAX_BITS {
            return Err(Ending::Unfinished);
        }
        if name == 'ㅎ' {
            self.last_on_port = value.clone();
        }
        if name == 'ㅇ' {
            self.get(name).push_back(value);
        } else {
            self.get(name).push_front(value);
        }
        Ok(())
    }
}

fn read_number(world: &mut World) -> BigInt {
    let mut take = |wanted: &[u8]| {
        world
            .input
            .first()
            .filter(|byte| wanted.contains(byte))
            .and_then(|_| world.input.split_off_first())
    };
    while take(b" \t\n\r\x0b\x0c").is_some() {}
    let sign = if take(b"+-") == Some(&b'-') { -1 } else { 1 };
    let digits: Vec<u8> = std::iter::from_fn(|| take(b"0123456789").copied()).collect();
    let Some(magnitude) = BigInt::parse_bytes(&digits, 10) else {
        return (-1).into();
    };
    if take(b" \t\n\r") == Some(&b'\r') {
        take(b"\n");
    }
    magnitude * sign
}

fn read_char(world: &mut World) -> BigInt {
    let Some(chunk) = world.input.utf8_chunks().next() else {
        return (-1).into();
    };
    let (c, length) = chunk
        .valid()
        .chars()
        .next()
        .map_or(('\u{fffd}', chunk.invalid().len()), |c| (c, c.len_utf8()));
    world.input = &world.input[length..];
    u32::from(c).into()
}

pub fn run(source: &str, world: &mut World) -> Result<u8, Ending> {
    let grid: Vec<Vec<_>> = source
        .split('\n')
        .map(|row| row.chars().map(letters).collect())
        .collect();
    grid.iter()
        .flatten()
        .flatten()
        .next()
        .ok_or(Ending::Rejected)?;
    let ends = |x: usize| {
        let has_cell = |row: &Vec<_>| row.len() > x;
        grid.iter()
            .position(has_cell)
            .zip(grid.iter().rposition(has_cell))
    };
    let columns: Vec<_> = (0..).map_while(ends).collect();
    let (mut x, mut y, mut dx, mut dy) = (0_i64, 0_i64, 0_i64, 1_i64);
    let (mut storages, mut selected) = (Storages::default(), ' ');
    loop {
        world.step()?;
        if let Some(&Some([initial, vowel, last])) = grid[y as usize].get(x as usize) {
            let size = if matches!(vowel, 'ㅑ' | 'ㅕ' | 'ㅛ' | 'ㅠ') {
                2
            } else {
                1
            };
            (dx, dy) = match vowel {
                'ㅏ' | 'ㅑ' => (size, 0),
                'ㅓ' | 'ㅕ' => (-size, 0),
                'ㅗ' | 'ㅛ' => (0, -size),
                'ㅜ' | 'ㅠ' => (0, size),
                'ㅡ' => (dx, -dy),
                'ㅣ' => (-dx, dy),
                'ㅢ' => (-dx, -dy),
                _ => (dx, dy),
            };
            let needs = match initial {
                'ㄷ' | 'ㄸ' | 'ㅌ' | 'ㄴ' | 'ㄹ' | 'ㅈ' | 'ㅍ' => 2,
                'ㅁ' | 'ㅃ' | 'ㅆ' | 'ㅊ' => 1,
                _ => 0,
            };
            let mut reverses = storages.get(selected).len() < needs;
            match initial {
                _ if reverses => {}
                'ㄷ' | 'ㄸ' | 'ㅌ' | 'ㄴ' | 'ㄹ' | 'ㅈ' => {
                    let (b, a) = (storages.pop(selected), storages.pop(selected));
                    let result = match initial {
                        'ㄷ' => a + b,
                        'ㄸ' => a * b,
                        'ㅌ' => a - b,
                        'ㅈ' => u8::from(a >= b).into(),
                        _ if b == BigInt::ZERO => {
                            return Err(Ending::Error(y as usize + 1, x as usize + 1));
                        }
                        'ㄴ' => a.div_floor(&b),
                        _ => a.mod_floor(&b),
                    };
                    storages.push(selected, result)?;
                }
                'ㅁ' => match (storages.pop(selected), last) {
                    (value, 'ㅇ') => world.print(value),
                    (value, 'ㅎ') => {
                        world.print(
                            u32::try_from(value)
                                .ok()
                                .and_then(char::from_u32)
                                .unwrap_or('\u{fffd}'),
                        );
                    }
                    _ => {}
                },
                'ㅂ' => {
                    let value = match last {
                        'ㅇ' => read_number(world),
                        'ㅎ' => read_char(world),
                        _ => CONSTANTS
                            .iter()
                            .position(|finals| finals.contains(last))
                            .unwrap()
                            .into(),
                    };
                    storages.push(selected, value)?;
                }
                'ㅃ' => {
                    let copy = if selected == 'ㅎ' {
                        storages.last_on_port.clone()
                    } else {
                        storages.get(selected)[0].clone()
                    };
                    storages.get(selected).push_front(copy);
                }
                'ㅍ' => storages.get(selected).swap(0, 1),
                'ㅅ' => selected = last,
                'ㅆ' => {
                    let value = storages.pop(selected);
                    storages.push(last, value)?;
                }
                'ㅊ' => reverses = storages.pop(selected) == BigInt::ZERO,
                'ㅎ' => {
                    return Ok(storages
                        .pop(selected)
                        .mod_floor(&256.into())
                        .try_into()
                        .unwrap());
                }
                _ => {}
            }
            if reverses {
                (dx, dy) = (-dx, -dy);
            }
        }
        let wrap = |to: i64, first: usize, last: usize| {
            if to < first as i64 {
                last as i64
            } else if to > last as i64 {
                first as i64
            } else {
                to
            }
        };
        if dx != 0 {
            x = wrap(x + dx, 0, grid[y as usize].len() - 1);
        } else {
            let (first, last) = columns[x as usize];
            // Above the first row that has a cell, which is only at the start, it has not yet moved
            // past it.
            y = if y < first as i64 {
                y + 1
            } else {
                wrap(y + dy, first, last)
            };
        }
    }
}
