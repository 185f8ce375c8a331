//! `esojit check`.

use std::path::{Path, PathBuf};

use clap::Args;
use esojit::Diagnostic;
use serde_json::{Value, json};

use super::console::{self, Failure};
use super::flags::LanguageArg;
use super::load::{self, Text};

#[derive(Args)]
pub struct CheckArgs {
    /// The programs' files, or `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageArg,
    /// Write one JSON array to standard output, for editors
    #[arg(long)]
    json: bool,
    /// End with status 1 if there is a warning too
    #[arg(long)]
    strict: bool,
}

/// A file's name, with its warnings or the errors that stop it from loading.
fn examine(
    path: &Path,
    args: &CheckArgs,
) -> Result<(String, Result<Vec<Diagnostic>, Diagnostic>), Failure> {
    let mut text = Text::read(path, args.language.lang)?;
    if !args.json {
        text.doubt().iter().for_each(|doubt| console::hint(doubt));
    }
    let findings = text.compile()?.map(|program| program.lint());
    Ok((text.name, findings))
}

fn entry(
    file: &str,
    is_error: bool,
    code: &str,
    message: &str,
    diagnostic: Option<&Diagnostic>,
) -> Value {
    let position = diagnostic.and_then(Diagnostic::position);
    json!({
        "file": file,
        "line": position.map(|it| it.0),
        "column": position.map(|it| it.1),
        "severity": if is_error { "error" } else { "warning" },
        "code": code,
        "message": message,
        "help": diagnostic.and_then(Diagnostic::help),
    })
}

pub fn main(args: &CheckArgs) -> Result<u8, Failure> {
    let mut status = 0;
    let mut entries = Vec::new();
    for path in &args.files {
        let (name, findings) = match examine(path, args) {
            Ok(examined) => examined,
            Err(failure) => {
                entries.push(entry(
                    &load::display(path),
                    true,
                    "unreadable",
                    &failure.message,
                    None,
                ));
                status = status.max(if args.json {
                    failure.status
                } else {
                    failure.report()
                });
                continue;
            }
        };
        let is_error = findings.is_err();
        for diagnostic in findings
            .unwrap_or_else(|error| [std::slice::from_ref(&error), error.further()].concat())
        {
            status = status.max((is_error || args.strict).into());
            if args.json {
                entries.push(entry(
                    &name,
                    is_error,
                    diagnostic.code(),
                    diagnostic.message(),
                    Some(&diagnostic),
                ));
            } else {
                console::note(&console::render(&name, &diagnostic, is_error));
            }
        }
    }
    if args.json {
        console::print(&format!("{}\n", Value::from(entries)))?;
    }
    Ok(status)
}
