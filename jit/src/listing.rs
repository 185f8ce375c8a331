//! Compiled code as text.

use std::fmt::Write;

use esojit_ir::code::Label;

use crate::code::Code;

impl Code {
    /// Cranelift's IR for it, if Cranelift made it and was asked to list. A block's code starts
    /// where the source location changes; `note` of its label becomes a comment there.
    pub fn clif(&self, labels: &[Label], note: &dyn Fn(Label) -> String) -> Option<String> {
        let mut text = String::new();
        let mut last = None;
        for line in self.clif.as_ref()?.lines() {
            let located = line.strip_prefix('@').and_then(|rest| rest.split_once(' '));
            let Some((location, inst)) = located else {
                let _ = writeln!(text, "{}", line.trim_start());
                continue;
            };
            let label = usize::from_str_radix(location, 16)
                .ok()
                .and_then(|block| labels.get(block));
            if let Some(&label) = label.filter(|_| last.replace(location) != Some(location)) {
                let _ = writeln!(text, "    ; {label} {}", note(label));
            }
            let _ = writeln!(text, "    {}", inst.trim_start());
        }
        Some(text)
    }

    /// Its machine code, with `note` of each block's label as a comment.
    pub fn assembly(&self, note: &dyn Fn(Label) -> String) -> String {
        let mut text = String::new();
        let mut marks = self.marks.iter().peekable();
        for (offset, line) in disassemble(self.instructions()) {
            while let Some(&(_, label)) = marks.next_if(|mark| mark.0 <= offset) {
                let _ = writeln!(text, "; {label} {}", note(label));
            }
            let _ = writeln!(text, "  {offset:5x}  {line}");
        }
        text
    }
}

#[cfg(all(
    target_arch = "x86_64",
    any(feature = "baseline", feature = "cranelift")
))]
fn disassemble(bytes: &[u8]) -> Vec<(usize, String)> {
    use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_hex_prefix("0x");
    options.set_hex_suffix("");
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_space_after_operand_separator(true);
    let line = |inst: iced_x86::Instruction| {
        let mut text = String::new();
        formatter.format(&inst, &mut text);
        (inst.ip() as usize, text)
    };
    Decoder::new(64, bytes, DecoderOptions::NONE)
        .into_iter()
        .map(line)
        .collect()
}

/// There is no disassembler for other processors, so this shows the bytes.
#[cfg(not(all(
    target_arch = "x86_64",
    any(feature = "baseline", feature = "cranelift")
)))]
fn disassemble(bytes: &[u8]) -> Vec<(usize, String)> {
    bytes
        .chunks(4)
        .zip((0..).step_by(4))
        .map(|(word, offset)| (offset, format!("{word:02x?}")))
        .collect()
}
