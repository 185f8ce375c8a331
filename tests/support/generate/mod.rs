//! Makes programs from a string of choices: mostly structured ones that run long, and some noise.

mod aheui;
pub mod ahhh;
mod assembly;
pub mod auld;
pub mod grid;
pub mod guests;
mod hugo;
mod interpreters;
pub mod tape;
mod tapes;
mod wide;

use esojit::Language;

pub struct Case {
    pub language: Language,
    pub source: String,
    pub input: Vec<u8>,
    pub threshold: u32,
    /// How far the model follows it.
    pub steps: u64,
}

/// Choices, one to a byte. When they run out, each is the first and simplest.
pub struct Dice<'a>(&'a [u8]);

impl Dice<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.0
            .split_off_first()
            .map_or(0, |&byte| usize::from(byte) % count)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// How often a loop goes round: one of `usual`, or now and then thousands of times if the code
    /// around it `repeats` seldom.
    fn rounds(&mut self, usual: &[usize], repeats: usize) -> usize {
        let (short, long) = (self.pick(usual), self.pick(&[1500, 3000, 9000]));
        if self.one_in(10) && repeats <= 3 {
            long / repeats
        } else {
            short.min(1 + 6000 / repeats)
        }
    }

    /// Up to `most` pieces, joined.
    fn some(&mut self, most: usize, mut piece: impl FnMut(&mut Self) -> String) -> String {
        (0..=self.below(most)).map(|_| piece(self)).collect()
    }
}

/// The choices for a seed.
pub fn choices(seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..2048).map(|_| random.u8(..)).collect()
}

pub fn case(language: Language, choices: &[u8]) -> Case {
    let dice = &mut Dice(choices);
    let (threshold, is_noise) = (dice.pick(&[1, 2, 3, 5, 9, 17, 30]), dice.one_in(6));
    let input = input(dice);
    let source = match (language, is_noise) {
        (Language::Ahhh, false) => ahhh::structured(dice),
        (Language::Ahhh, true) => ahhh::noise(dice),
        (Language::Hugo, false) if dice.one_in(5) => interpreters::structured(dice),
        (Language::Hugo, false) => hugo::structured(dice),
        (Language::Hugo, true) => hugo::noise(dice),
        (Language::Aheui, false) if dice.one_in(4) => tapes::structured(dice),
        (Language::Aheui, false) => aheui::structured(dice),
        (Language::Aheui, true) => aheui::noise(dice),
        (Language::AheuiAssembly, _) => assembly::program(dice),
        (Language::AuldLang, false) => auld::structured(dice),
        (Language::AuldLang, true) => auld::noise(dice),
        _ => dice.some(60, |dice| {
            dice.pick(&["+", "+", "+", "-", "s", "w", "w", "\n", "é"])
                .into()
        }),
    };
    // Noise that has not ended soon never does. Aheui's steps include the blanks that it crosses.
    let steps = match (language, is_noise) {
        (Language::Aheui, false) => 1_500_000,
        (Language::Hugo, false) => 900_000,
        (Language::Ahhh, false) => 300_000,
        (Language::AuldLang, false) => 40_000,
        (Language::AuldLang, true) => 2000,
        _ => 20_000,
    };
    Case {
        language,
        source,
        input,
        threshold,
        steps,
    }
}

fn input(dice: &mut Dice) -> Vec<u8> {
    let pieces: [&[u8]; 16] = [
        b"7\n",
        b"-12 ",
        b"+3\r\n",
        b"abc\n",
        b" ",
        b"\n",
        b"+sw",
        b"4294967297\n",
        b"9223372036854775807\t",
        b"-9223372036854775808 ",
        b"-",
        b"\xea\xb0\x80",
        b"\xf0\x9f\x98",
        b"\xff\xed\xa0",
        b"\r",
        b"123456789012345678901234567890 ",
    ];
    let line: Vec<u8> = (0..dice.below(8))
        .flat_map(|_| dice.pick(&pieces))
        .copied()
        .collect();
    line.repeat(dice.pick(&[1, 3, 20]))
}
