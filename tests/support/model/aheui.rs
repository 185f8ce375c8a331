use std::collections::{BTreeMap, VecDeque};

use num_bigint::BigInt;
use num_integer::Integer;

use super::{Ending, World};

const INITIALS: &str = "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎ";
const VOWELS: &str = "ㅏㅐㅑㅒㅓㅔㅕㅖㅗㅘㅙㅚㅛㅜㅝㅞㅟㅠㅡㅢㅣ";
pub const FINALS: &str = " ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";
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
pub struct Storages {
    pub selected: char,
    all: BTreeMap<char, VecDeque<BigInt>>,
    last_on_port: BigInt,
}

impl Default for Storages {
    fn default() -> Self {
        Self {
            selected: ' ',
            all: BTreeMap::new(),
            last_on_port: BigInt::ZERO,
        }
    }
}

impl Storages {
    fn get(&mut self, name: char) -> &mut VecDeque<BigInt> {
        self.all.entry(name).or_default()
    }

    fn pop(&mut self, name: char) -> BigInt {
        self.get(name).pop_front().unwrap_or_default()
    }

    pub fn push(&mut self, name: char, value: BigInt) -> Result<(), Ending> {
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

    pub fn is_enough_for(&mut self, initial: char) -> bool {
        let needs = match initial {
            'ㄷ' | 'ㄸ' | 'ㅌ' | 'ㄴ' | 'ㄹ' | 'ㅈ' | 'ㅍ' => 2,
            'ㅁ' | 'ㅃ' | 'ㅆ' | 'ㅊ' => 1,
            _ => 0,
        };
        self.get(self.selected).len() >= needs
    }

    /// Returns whether a ㅊ has found zero. A division by zero ends in `error`.
    pub fn act(
        &mut self,
        initial: char,
        last: char,
        world: &mut World,
        error: Ending,
    ) -> Result<bool, Ending> {
        let selected = self.selected;
        match initial {
            'ㄷ' | 'ㄸ' | 'ㅌ' | 'ㄴ' | 'ㄹ' | 'ㅈ' => {
                let (b, a) = (self.pop(selected), self.pop(selected));
                let result = match initial {
                    'ㄷ' => a + b,
                    'ㄸ' => a * b,
                    'ㅌ' => a - b,
                    'ㅈ' => u8::from(a >= b).into(),
                    _ if b == BigInt::ZERO => {
                        return Err(error);
                    }
                    'ㄴ' => a.div_floor(&b),
                    _ => a.mod_floor(&b),
                };
                self.push(selected, result)?;
            }
            'ㅁ' => match (self.pop(selected), last) {
                (value, 'ㅇ') => world.print(value),
                (value, 'ㅎ') => world.print_code(u32::try_from(value).unwrap_or(u32::MAX)),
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
                self.push(selected, value)?;
            }
            'ㅃ' => {
                let copy = if selected == 'ㅎ' {
                    self.last_on_port.clone()
                } else {
                    self.get(selected)[0].clone()
                };
                self.get(selected).push_front(copy);
            }
            'ㅍ' => self.get(selected).swap(0, 1),
            'ㅅ' => self.selected = last,
            'ㅆ' => {
                let value = self.pop(selected);
                self.push(last, value)?;
            }
            'ㅊ' => return Ok(self.pop(selected) == BigInt::ZERO),
            _ => {}
        }
        Ok(false)
    }

    pub fn status(&mut self) -> u8 {
        self.pop(self.selected)
            .mod_floor(&256.into())
            .try_into()
            .unwrap()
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
    let mut storages = Storages::default();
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
            if initial == 'ㅎ' {
                return Ok(storages.status());
            }
            let error = Ending::Error(y as usize + 1, x as usize + 1);
            let reverses =
                !storages.is_enough_for(initial) || storages.act(initial, last, world, error)?;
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
