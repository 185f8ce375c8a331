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

/// The final that names a storage.
pub fn storage_name(storage: ListId) -> char {
    FINALS.chars().nth(storage.0.into()).unwrap_or('?')
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    pub fn to_char(self) -> char {
        char::from_u32('가' as u32 + u32::from(self.0)).unwrap_or(char::REPLACEMENT_CHARACTER)
    }

    pub const fn action(self) -> Action {
        const INITIALS: [char; 19] = [
            'ㄱ', 'ㄲ', 'ㄴ', 'ㄷ', 'ㄸ', 'ㄹ', 'ㅁ', 'ㅂ', 'ㅃ', 'ㅅ', 'ㅆ', 'ㅇ', 'ㅈ', 'ㅉ',
            'ㅊ', 'ㅋ', 'ㅌ', 'ㅍ', 'ㅎ',
        ];
        match INITIALS[self.0 as usize / 588] {
            'ㄷ' => Action::Apply(Arithmetic::ExactAdd),
            'ㄸ' => Action::Apply(Arithmetic::ExactMul),
            'ㅌ' => Action::Apply(Arithmetic::ExactSub),
            'ㄴ' => Action::Apply(Arithmetic::ExactDiv),
            'ㄹ' => Action::Apply(Arithmetic::ExactRem),
            'ㅈ' => Action::Apply(Arithmetic::AtLeast),
            'ㅁ' => Action::Pop,
            'ㅂ' => Action::Push,
            'ㅃ' => Action::Duplicate,
            'ㅍ' => Action::Swap,
            'ㅅ' => Action::Select,
            'ㅆ' => Action::Move,
            'ㅊ' => Action::Decide,
            'ㅎ' => Action::End,
            _ => Action::Nothing,
        }
    }

    /// The momentum after its vowel.
    pub const fn steer(self, Momentum { dx, dy }: Momentum) -> Momentum {
        const VOWELS: [char; 21] = [
            'ㅏ', 'ㅐ', 'ㅑ', 'ㅒ', 'ㅓ', 'ㅔ', 'ㅕ', 'ㅖ', 'ㅗ', 'ㅘ', 'ㅙ', 'ㅚ', 'ㅛ', 'ㅜ',
            'ㅝ', 'ㅞ', 'ㅟ', 'ㅠ', 'ㅡ', 'ㅢ', 'ㅣ',
        ];
        let (dx, dy) = match VOWELS[self.0 as usize / 28 % 21] {
            'ㅏ' => (1, 0),
            'ㅓ' => (-1, 0),
            'ㅗ' => (0, -1),
            'ㅜ' => (0, 1),
            'ㅑ' => (2, 0),
            'ㅕ' => (-2, 0),
            'ㅛ' => (0, -2),
            'ㅠ' => (0, 2),
            'ㅡ' => (dx, -dy),
            'ㅣ' => (-dx, dy),
            'ㅢ' => (-dx, -dy),
            _ => (dx, dy),
        };
        Momentum { dx, dy }
    }

    /// Its final, as the storage that it names.
    pub const fn storage(self) -> ListId {
        ListId((self.0 % 28) as u8)
    }

    /// Its final, as a constant.
    pub const fn strokes(self) -> i64 {
        STROKES[self.0 as usize % 28] as i64
    }
}
