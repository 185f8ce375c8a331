//! What the vector formatters of [`Format::Line`](esojit_ir::code::Format::Line) records share.
//!
//! Each number becomes a 16-byte *slot* with its ten digits in bytes 6 to 15, by multiplications that split several
//! numbers at once. Then the leading zeros are dropped. Each formatter takes as many whole vectors of such records as
//! it is given at the start, and returns how many records that was.

/// The longest line, and the most that a store reaches beyond the text.
pub const LINE_BYTES: usize = 12;
pub const OVERREACH: usize = 64;

/// What turns a slot into text: a line feed in byte 4, a minus sign in byte 5, then zeros.
pub const CHARACTERS: [u8; 16] = *b"\0\0\0\0\n-0000000000";

/// By a slot's count of leading zeros and its sign: the bytes of its line, in order.
pub static SHUFFLES: [[[u8; 16]; 2]; 10] = {
    let mut table = [[[0; 16]; 2]; 10];
    let mut entry = 0;
    while entry < 10 * 2 * 16 {
        let zeros = entry / 32;
        let sign = entry / 16 % 2;
        let at = entry % 16;
        table[zeros][sign][at] = match 6 + zeros + at - sign {
            _ if at < sign => 5,
            digit @ ..16 => digit as u8,
            _ => 4,
        };
        entry += 1;
    }
    table
};
