//! Reads and writes bytecode. It is read as its listing, so line n is instruction n - 1.

use esojit_ir::code::Position;

use super::assembly;
use super::instruction::{Code, Effect, Instruction, OPERAND_END, OPERATIONS};
use crate::lang::aheui::syllable::PORT;
use crate::source::Diagnostic;
use crate::watch::Watch;

const END: [u8; 4] = [0xff; 4];
/// The code that does nothing, and has no name.
const NOTHING: u8 = 11;
/// No jump can go further, or its bytes would be the end mark.
pub const MAX_INSTRUCTIONS: usize = OPERAND_END as usize - 2;

fn damaged(offset: usize, what: impl std::fmt::Display) -> Diagnostic {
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

/// The instructions, with nothing for each that does nothing. A position is an offset in the file.
fn decode(
    bytes: &[u8],
    spelling: Spelling,
    watch: &Watch,
) -> Result<Vec<Option<Instruction>>, Diagnostic> {
    let (mut rest, mut all) = (bytes, Vec::new());
    loop {
        watch.tick()?;
        let offset = bytes.len() - rest.len();
        let mut word = [0; 4];
        for byte in &mut word {
            *byte = spelling(&mut rest).ok_or_else(|| match rest.len() {
                0 => damaged(offset, "the file ends before its end mark"),
                left => damaged(bytes.len() - left, "this character stands for no byte"),
            })?;
        }
        let (operand, code) = (u32::from_le_bytes(word) % OPERAND_END, word[3]);
        let effect = match OPERATIONS.iter().find(|it| it.code == code) {
            _ if word == END => return Ok(all),
            _ if all.len() > MAX_INSTRUCTIONS => {
                return Err(damaged(offset, "there is no end mark"));
            }
            None if code == NOTHING => None,
            None => {
                return Err(damaged(
                    offset,
                    format_args!("no operation has the code {code}"),
                ));
            }
            Some(it) if matches!(it.effect, Effect::Naming(_)) && operand > PORT.0.into() => {
                return Err(damaged(
                    offset,
                    format_args!("there is no storage {operand}"),
                ));
            }
            Some(it) => Some(it.effect),
        };
        all.push(effect.map(|effect| Instruction {
            effect,
            operand,
            position: Position(offset as u32),
        }));
    }
}

/// The listing of a file in either spelling.
pub fn read(bytes: &[u8], watch: &Watch) -> Result<String, Diagnostic> {
    // No file is whole in both. Of two errors, that of the spelling that it seems to have counts.
    let seems_text = std::str::from_utf8(bytes).is_ok() && !bytes.is_ascii();
    let spelt_end = || memchr::memmem::find(bytes, "ÿÿÿÿ".as_bytes()).is_some();
    let all = decode(bytes, raw, watch).or_else(|error| {
        let is_meant = seems_text || spelt_end();
        decode(bytes, as_character, watch).map_err(|other| if is_meant { other } else { error })
    })?;
    let mut targets = vec![false; all.len() + 1];
    for jump in all.iter().flatten().filter(|it| it.effect.jumps()) {
        let (target, count) = (jump.operand, all.len());
        *targets.get_mut(target as usize).ok_or_else(|| {
            let what = format_args!("a jump leads to instruction {target}, and there are {count}");
            damaged(jump.position.0 as usize, what)
        })? = true;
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
