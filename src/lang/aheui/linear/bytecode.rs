//! Reads and writes bytecode. It is read as its listing, so line n is instruction n - 1.

use esojit_ir::code::Position;

use super::assembly;
use super::instruction::{Code, Effect, Instruction, OPERAND_END, OPERATIONS};
use crate::lang::aheui::syllable::PORT;
use crate::source::{Diagnostic, MAX_ERRORS};
use crate::watch::{Interruption, Watch};

const END: [u8; 4] = [0xff; 4];
/// The code that does nothing, and has no name.
const NOTHING: u8 = 11;
/// No jump can go further, or its bytes would be the end mark.
pub const MAX_INSTRUCTIONS: usize = OPERAND_END as usize - 2;

fn damaged((offset, what): (usize, String)) -> Diagnostic {
    Diagnostic::whole(
        "damaged",
        format!("the bytecode is damaged at offset {offset}: {what}"),
    )
}

/// Takes a byte from the front.
type Spelling = fn(&mut &[u8]) -> Option<u8>;

fn raw(rest: &mut &[u8]) -> Option<u8> {
    rest.split_off_first().copied()
}

fn as_character(rest: &mut &[u8]) -> Option<u8> {
    let (byte, length) = match **rest {
        [byte @ ..0x80, ..] => (byte, 1),
        [lead @ (0xc2 | 0xc3), last @ 0x80..0xc0, ..] => (lead << 6 | last & 0x3f, 2),
        _ => return None,
    };
    *rest = &rest[length..];
    Some(byte)
}

/// What a file holds in one spelling.
#[derive(Default)]
struct Decoded {
    /// With nothing for each that does nothing. A position is an offset in the file.
    all: Vec<Option<Instruction>>,
    /// Each with its offset.
    errors: Vec<(usize, String)>,
    is_ended: bool,
}

fn decode(bytes: &[u8], spelling: Spelling, watch: &Watch) -> Result<Decoded, Interruption> {
    let (mut rest, mut decoded) = (bytes, Decoded::default());
    let Decoded {
        all,
        errors,
        is_ended,
    } = &mut decoded;
    'words: while errors.len() < MAX_ERRORS {
        watch.tick()?;
        let offset = bytes.len() - rest.len();
        let mut word = [0; 4];
        for byte in &mut word {
            let Some(next) = spelling(&mut rest) else {
                errors.push(match rest.len() {
                    0 => (offset, "the file ends before its end mark".into()),
                    left => (
                        bytes.len() - left,
                        "this character stands for no byte".into(),
                    ),
                });
                break 'words;
            };
            *byte = next;
        }
        *is_ended = word == END;
        if *is_ended {
            break;
        }
        if all.len() > MAX_INSTRUCTIONS {
            errors.push((offset, "there is no end mark".into()));
            break;
        }
        let (operand, code) = (u32::from_le_bytes(word) % OPERAND_END, word[3]);
        let effect = OPERATIONS
            .iter()
            .find(|it| it.code == code)
            .map(|it| it.effect);
        match effect {
            None if code != NOTHING => {
                errors.push((offset, format!("no operation has the code {code}")));
            }
            Some(Effect::Naming(_)) if operand > PORT.0.into() => {
                errors.push((offset, format!("there is no storage {operand}")));
            }
            _ => {}
        }
        all.push(effect.map(|effect| Instruction {
            effect,
            operand,
            position: Position(offset as u32),
        }));
    }
    Ok(decoded)
}

/// The listing of a file in either spelling.
pub fn read(bytes: &[u8], watch: &Watch) -> Result<String, Diagnostic> {
    // No file is whole in both. If it is in neither, the spelling that it seems to have counts.
    let mut decoded = decode(bytes, raw, watch)?;
    if !decoded.errors.is_empty() {
        let other = decode(bytes, as_character, watch)?;
        let seems_text = std::str::from_utf8(bytes).is_ok() && !bytes.is_ascii();
        if other.errors.is_empty()
            || seems_text
            || memchr::memmem::find(bytes, "ÿÿÿÿ".as_bytes()).is_some()
        {
            decoded = other;
        }
    }
    let Decoded {
        all,
        mut errors,
        is_ended,
    } = decoded;
    let mut targets = vec![false; all.len() + 1];
    for jump in all
        .iter()
        .flatten()
        .filter(|it| is_ended && it.effect.jumps())
    {
        let (target, count) = (jump.operand, all.len());
        if let Some(is_target) = targets.get_mut(target as usize) {
            *is_target = true;
        } else if errors.len() < MAX_ERRORS {
            let what = format!("a jump leads to instruction {target}, and there are {count}");
            errors.push((jump.position.0 as usize, what));
        }
    }
    errors.sort();
    let mut errors = errors.into_iter().map(damaged);
    if let Some(first) = errors.next() {
        return Err(first.followed_by(errors));
    }
    let mut text = String::new();
    for (at, &is_target) in targets
        .iter()
        .enumerate()
        .filter(|it| it.0 < all.len() || *it.1)
    {
        watch.tick()?;
        text += &assembly::line(
            &Code::default(),
            at,
            is_target,
            all.get(at).copied().flatten(),
        );
        text.push('\n');
    }
    Ok(text)
}

/// The file for `code`, which has no literals.
pub fn write(code: &Code) -> Vec<u8> {
    let word = |it: &Instruction| it.operand | u32::from(it.effect.operation().code) << 24;
    let words = code.instructions.iter().map(word);
    words.flat_map(u32::to_le_bytes).chain(END).collect()
}
