//! A Hangul syllable as an Aheui command.

use esojit_ir::code::{Arithmetic, ListId};

/// The finals that have a meaning of their own.
pub const QUEUE: ListId = ListId(21);
pub const PORT: ListId = ListId(27);

/// The strokes of each final. Those of ㅇ and ㅎ are not used.
const STROKES: [u8; 28] = [
    0, 2, 4, 4, 2, 5, 5, 3, 5, 7, 9, 9, 7, 9, 9, 8, 4, 4, 6, 2, 4, 0, 3, 4, 3, 4, 4, 0,
];
const FINALS: &str = "∅ㄱㄲㄳㄴㄵㄶㄷㄹㄺㄻㄼㄽㄾㄿㅀㅁㅂㅄㅅㅆㅇㅈㅊㅋㅌㅍㅎ";

/// A final, as a constant.
pub const fn strokes(named: ListId) -> i64 {
    STROKES[named.0 as usize] as i64
}

/// The final that names a storage.
pub fn storage_name(storage: ListId) -> char {
    FINALS.chars().nth(storage.0.into()).unwrap_or('?')
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Momentum {
    pub dx: i8,
    pub dy: i8,
}

impl Momentum {
    pub const DOWN: Self = Self { dx: 0, dy: 1 };

    pub const fn reversed(self) -> Self {
        Self {
            dx: -self.dx,
            dy: -self.dy,
        }
    }

    pub const fn is_double(self) -> bool {
        (self.dx + self.dy).abs() == 2
    }

    pub fn describe(self) -> String {
        let direction = match (self.dx, self.dy) {
            (1.., _) => "right",
            (..=-1, _) => "left",
            (_, 1..) => "down",
            _ => "up",
        };
        format!("{direction} {}", (self.dx + self.dy).abs())
    }
}

/// What an initial does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Apply(Arithmetic),
    Pop,
    Push,
    Duplicate,
    Swap,
    Select,
    Move,
    Decide,
    End,
    Nothing,
}

impl Action {
    /// How many values it needs. Ending takes one if there is one.
    pub const fn needs(self) -> u8 {
        match self {
            Self::Apply(_) | Self::Swap => 2,
            Self::Pop | Self::Duplicate | Self::Move | Self::Decide | Self::End => 1,
            Self::Push | Self::Select | Self::Nothing => 0,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Syllable(u16);

impl Syllable {
    pub fn new(c: char) -> Option<Self> {
        matches!(c, '가'..='힣').then(|| Self((c as u32 - '가' as u32) as u16))
    }

    /// The one that valid UTF-8 starts with.
    #[inline]
    pub fn starting(text: &[u8]) -> Option<Self> {
        let &[first @ 0xea..=0xed, second, third, ..] = text else {
            return None;
        };
        let code =
            u16::from(first & 0xf) << 12 | u16::from(second & 0x3f) << 6 | u16::from(third & 0x3f);
        ('가' as u16..='힣' as u16)
            .contains(&code)
            .then(|| Self(code - '가' as u16))
    }

    pub fn to_char(self) -> char {
        char::from_u32('가' as u32 + u32::from(self.0)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub const fn action(self) -> Action {
        const ACTIONS: [Action; 19] = [
            Action::Nothing,                     // ㄱ
            Action::Nothing,                     // ㄲ
            Action::Apply(Arithmetic::ExactDiv), // ㄴ
            Action::Apply(Arithmetic::ExactAdd), // ㄷ
            Action::Apply(Arithmetic::ExactMul), // ㄸ
            Action::Apply(Arithmetic::ExactRem), // ㄹ
            Action::Pop,                         // ㅁ
            Action::Push,                        // ㅂ
            Action::Duplicate,                   // ㅃ
            Action::Select,                      // ㅅ
            Action::Move,                        // ㅆ
            Action::Nothing,                     // ㅇ
            Action::Apply(Arithmetic::AtLeast),  // ㅈ
            Action::Nothing,                     // ㅉ
            Action::Decide,                      // ㅊ
            Action::Nothing,                     // ㅋ
            Action::Apply(Arithmetic::ExactSub), // ㅌ
            Action::Swap,                        // ㅍ
            Action::End,                         // ㅎ
        ];
        ACTIONS[self.0 as usize / 588]
    }

    /// The momentum after its vowel.
    #[inline]
    pub const fn steer(self, Momentum { dx, dy }: Momentum) -> Momentum {
        /// For each vowel: what the two parts are multiplied by, and what is then added. A `match`
        /// would be mispredicted at every turn.
        const EFFECTS: [[i8; 4]; 21] = {
            const VOWELS: [char; 21] = [
                'ㅏ', 'ㅐ', 'ㅑ', 'ㅒ', 'ㅓ', 'ㅔ', 'ㅕ', 'ㅖ', 'ㅗ', 'ㅘ', 'ㅙ', 'ㅚ', 'ㅛ', 'ㅜ',
                'ㅝ', 'ㅞ', 'ㅟ', 'ㅠ', 'ㅡ', 'ㅢ', 'ㅣ',
            ];
            let (mut effects, mut at) = ([[0; 4]; 21], 0);
            while at < VOWELS.len() {
                effects[at] = match VOWELS[at] {
                    'ㅏ' => [0, 0, 1, 0],
                    'ㅓ' => [0, 0, -1, 0],
                    'ㅗ' => [0, 0, 0, -1],
                    'ㅜ' => [0, 0, 0, 1],
                    'ㅑ' => [0, 0, 2, 0],
                    'ㅕ' => [0, 0, -2, 0],
                    'ㅛ' => [0, 0, 0, -2],
                    'ㅠ' => [0, 0, 0, 2],
                    'ㅡ' => [1, -1, 0, 0],
                    'ㅣ' => [-1, 1, 0, 0],
                    'ㅢ' => [-1, -1, 0, 0],
                    _ => [1, 1, 0, 0],
                };
                at += 1;
            }
            effects
        };
        let [x_factor, y_factor, x, y] = EFFECTS[self.0 as usize / 28 % 21];
        Momentum {
            dx: dx * x_factor + x,
            dy: dy * y_factor + y,
        }
    }

    /// Its final, as the storage that it names.
    pub const fn storage(self) -> ListId {
        ListId((self.0 % 28) as u8)
    }
}
