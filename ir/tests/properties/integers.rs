//! A model of unbounded integers and their routines.

use esojit_ir::integer::{Int, Routine, Sample};
use num_bigint::BigInt;
use num_integer::Integer;

#[derive(Clone, Debug, Default)]
pub struct Integers {
    bigs: Vec<BigInt>,
    pub last_high: i64,
}

pub fn apply(routine: Routine, x: &BigInt, y: &BigInt, z: &BigInt) -> BigInt {
    match routine {
        Routine::Add => x + y,
        Routine::Sub => x - y,
        Routine::Mul => x * y,
        Routine::Div => x.div_floor(y),
        Routine::Rem => x.mod_floor(y),
        Routine::AtLeast => u8::from(x >= y).into(),
        Routine::AddProduct => z + x * y,
        Routine::SubProduct => z - x * y,
        Routine::Spell | Routine::Read | Routine::Parse => {
            unreachable!("nothing here prints or decodes")
        }
    }
}

pub fn sample(number: &BigInt) -> Sample {
    Sample {
        double: i128::try_from(number)
            .ok()
            .filter(|&it| Int::double(it).is_some()),
        unsigned: number.try_into().ok(),
    }
}

impl Integers {
    pub fn put(&mut self, number: BigInt) -> Int {
        sample(&number)
            .double
            .and_then(Int::double)
            .unwrap_or_else(|| {
                self.bigs.push(number);
                Int {
                    low: self.bigs.len() as i64 - 1,
                    high: Int::BIG,
                }
            })
    }

    pub fn get(&self, value: Int) -> BigInt {
        value
            .as_double()
            .map_or_else(|| self.bigs[value.low as usize].clone(), BigInt::from)
    }

    pub fn call(&mut self, routine: Routine, words: [i64; 6]) -> i64 {
        let [x, y, z] = [0, 2, 4].map(|at| {
            self.get(Int {
                low: words[at],
                high: words[at + 1],
            })
        });
        let result = self.put(apply(routine, &x, &y, &z));
        self.last_high = result.high;
        result.low
    }
}
