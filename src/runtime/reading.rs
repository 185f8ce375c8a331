//! The ways in which programs read their input.

use esojit_ir::code::Reading;
use esojit_ir::integer::Int;

use super::decoding::{END_OF_INPUT, WORD_DIGITS, is_space};
use super::integers::Demand;
use super::{Runtime, Stop};

const CONTROL_C: u8 = 3;
const CONTROL_D: u8 = 4;
const ESCAPE: u8 = 27;

impl Runtime<'_> {
    pub fn read(&mut self, reading: Reading) -> Result<Int, Stop> {
        let value = match reading {
            Reading::Key if self.arena.desk.is_interactive => self.read_key()?,
            Reading::Byte | Reading::Key => self.read_byte()?,
            Reading::ByteOfLine => {
                let byte = self.read_byte()?;
                self.skip_line()?;
                byte
            }
            Reading::Char => self
                .read_char()?
                .map_or(END_OF_INPUT, |c| u32::from(c).into()),
            Reading::Integer => return self.read_integer(),
            Reading::IntegerOfLine => self.read_integer_of_line()?,
            Reading::LineLength => self.read_line_length()?,
        };
        self.arena.desk.note_reading(reading, value);
        Ok(Int::word(value))
    }

    /// How many bytes have been taken, and how many readings have been past their inline limit.
    pub fn readings(&mut self) -> [u64; 2] {
        let taken = self.input_bytes - self.arena.input().len() as u64;
        [taken, self.arena.desk.odd_readings]
    }

    fn read_byte(&mut self) -> Result<i64, Stop> {
        Ok(self.take_if(|_| true)?.map_or(END_OF_INPUT, i64::from))
    }

    fn skip_line(&mut self) -> Result<(), Stop> {
        while self.take_if(|_| true)?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }

    /// The terminal does not echo, so this does, and ends the line for whatever is printed next.
    fn read_key(&mut self) -> Result<i64, Stop> {
        self.write_bytes(b">> ")?;
        let key = self
            .take_if(|_| true)?
            .filter(|key| ![CONTROL_C, CONTROL_D].contains(key));
        // The rest of an escape sequence or a wide character is the same key.
        let rest = match (key, self.arena.input()) {
            (Some(ESCAPE), [b'[' | b'O', rest @ ..]) => rest
                .iter()
                .position(|&byte| byte >= b'@')
                .map_or(0, |at| at + 2),
            (Some(0xc0..), rest) => rest.iter().take_while(|&&byte| byte & 0xc0 == 0x80).count(),
            _ => 0,
        };
        self.arena.consume_input(rest);
        self.write_bytes(key.filter(u8::is_ascii_graphic).as_slice())?;
        self.write_bytes(b"\n")?;
        Ok(key.map_or(END_OF_INPUT, i64::from))
    }

    /// Waits for no byte beyond the character, or beyond the one that makes it invalid.
    fn read_char(&mut self) -> Result<Option<char>, Stop> {
        let mut bytes = [0; 4];
        for length in 1..=bytes.len() {
            let Some(byte) = self.peek(length - 1)? else {
                self.arena.consume_input(length - 1);
                return Ok((length > 1).then_some(char::REPLACEMENT_CHARACTER));
            };
            bytes[length - 1] = byte;
            let (taken, c) =
                match std::str::from_utf8(&bytes[..length]).map_err(|error| error.error_len()) {
                    Ok(text) => (length, text.chars().next()),
                    Err(Some(invalid)) => (invalid, Some(char::REPLACEMENT_CHARACTER)),
                    Err(None) => continue,
                };
            self.arena.consume_input(taken);
            return Ok(c);
        }
        unreachable!("four bytes are a character or invalid")
    }

    /// Takes a sign if there is one, and gives 1 or -1.
    fn read_sign(&mut self) -> Result<i64, Stop> {
        let sign = self.take_if(|byte| matches!(byte, b'+' | b'-'))?;
        Ok(if sign == Some(b'-') { -1 } else { 1 })
    }

    fn read_digit(&mut self) -> Result<Option<u8>, Stop> {
        self.take_if(|byte| byte.is_ascii_digit())
    }

    fn read_integer(&mut self) -> Result<Int, Stop> {
        while self.take_if(is_space)?.is_some() {}
        let sign = self.read_sign()?;
        let mut word = 0_i64;
        let mut count = 0;
        let mut long = String::new();
        while let Some(digit) = self.read_digit()? {
            count += 1;
            if count <= WORD_DIGITS {
                word = word * 10 + i64::from(digit - b'0');
                continue;
            }
            if long.is_empty() {
                long = word.to_string();
            } else if long.len() == long.capacity() {
                self.admit(Demand {
                    bytes: long.len(),
                    scratch: 2 * long.len(),
                    work: 0,
                })?;
            }
            long.push(digit.into());
        }
        if count == 0 {
            return Ok(Int::word(END_OF_INPUT));
        }
        if self.take_if(|byte| matches!(byte, b' ' | b'\t' | b'\n' | b'\r'))? == Some(b'\r') {
            self.take_if(|byte| byte == b'\n')?;
        }
        if long.is_empty() {
            return Ok(Int::word(sign * word));
        }
        self.admit(Demand::of_conversion(long.len() / WORD_DIGITS + 1))?;
        Ok(self.arena.integers.parse(&long, sign < 0))
    }

    fn read_integer_of_line(&mut self) -> Result<i64, Stop> {
        while self
            .take_if(|byte| is_space(byte) && byte != b'\n')?
            .is_some()
        {}
        let sign = self.read_sign()?;
        let mut magnitude = 0_i64;
        while let Some(digit) = self.read_digit()? {
            magnitude = magnitude
                .wrapping_mul(10)
                .wrapping_add((digit - b'0').into());
        }
        self.skip_line()?;
        Ok(magnitude.wrapping_mul(sign))
    }

    fn read_line_length(&mut self) -> Result<i64, Stop> {
        if self.arena.desk.is_interactive {
            self.log("> ")?;
        }
        let mut length = 0;
        let mut after_return = false;
        while let Some(c) = self.read_char()? {
            if c == '\n' {
                return Ok(length - i64::from(after_return));
            }
            length += 1;
            after_return = c == '\r';
        }
        Ok(length)
    }
}
