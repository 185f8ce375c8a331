//! Makes the file of a linear form.

use std::borrow::Cow;

use super::assembly::{self, SIGNATURE};
use super::instruction::Code;
use super::{bytecode, layout};
use crate::lang::definition::{Form, Loaded};
use crate::source::{Diagnostic, Source, printable};

/// The file for `code`, which is absent if `loaded` has too many paths.
pub fn file(
    code: Option<Cow<Code>>,
    form: Form,
    loaded: &dyn Loaded,
    source: &Source,
) -> Result<Vec<u8>, Diagnostic> {
    let code = code.and_then(|code| match form {
        Form::Bytecode if !code.literals.is_empty() => {
            layout::without_literals(&code).map(Cow::Owned)
        }
        _ => Some(code),
    });
    let code = code
        .filter(|it| it.instructions.len() <= bytecode::MAX_INSTRUCTIONS)
        .ok_or_else(|| {
            Diagnostic::whole(
                "too-large",
                "the program would have more than 2^24 instructions",
            )
        })?;
    let cell = |position| {
        let command = printable(loaded.command(source.from(position)));
        format!("{} {command}", source.place(position))
            .trim_end()
            .to_owned()
    };
    Ok(match form {
        Form::Bytecode => [&bytecode::write(&code), SIGNATURE.as_bytes()].concat(),
        Form::Assembly => (SIGNATURE.to_owned() + &assembly::write(&code, None)).into(),
        Form::CommentedAssembly => {
            (SIGNATURE.to_owned() + &assembly::write(&code, Some(&cell))).into()
        }
    })
}
