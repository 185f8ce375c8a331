//! Messages for people. Styles reach only a terminal, and never under `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use anstream::adapter::strip_str;
use anstyle::{AnsiColor, Style};
use esojit::Diagnostic;

use super::streams::OutputStream;
use super::system::{Stream, terminal};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
const ERROR: Style = AnsiColor::Red.on_default().bold();
const NOTE: Style = AnsiColor::Cyan.on_default().bold();
const WARNING: Style = AnsiColor::Yellow.on_default().bold();

/// The exit status for bad usage.
pub const USAGE_STATUS: u8 = 2;
/// The most warnings that are shown before a run.
const MAX_SHOWN: usize = 10;

/// Why a subcommand gave up.
pub struct Failure {
    pub status: u8,
    /// Its gist, in one plain line.
    pub message: String,
    /// All of it, with styles.
    pub text: String,
}

impl Failure {
    pub fn new(status: u8, message: impl Display) -> Self {
        Self {
            status,
            message: message.to_string(),
            text: format!("{BOLD}esojit:{BOLD:#} {ERROR}error:{ERROR:#} {message}\n"),
        }
    }

    pub fn usage(message: impl Display) -> Self {
        Self::new(USAGE_STATUS, message)
    }

    /// An error in doing `what`, such as "cannot read x".
    pub fn io(what: impl Display, error: &io::Error) -> Self {
        let cause = error.to_string();
        Self::new(
            1,
            format_args!(
                "{what}: {}",
                cause.split(" (os error").next().unwrap_or(&cause)
            ),
        )
    }

    /// An error in the program called `name`.
    pub fn program(name: &str, diagnostic: &Diagnostic) -> Self {
        let more = match diagnostic.further().len() {
            0 => String::new(),
            count => format!("{name}: and {count} more; `esojit check` lists them\n"),
        };
        Self {
            status: if diagnostic.code() == "too-large" {
                3
            } else {
                1
            },
            message: diagnostic.to_string(),
            text: render(name, diagnostic, true) + &more,
        }
    }

    /// Shows it, and returns the exit status.
    pub fn report(self) -> u8 {
        note(&self.text);
        self.status
    }
}

pub fn render(name: &str, diagnostic: &Diagnostic, is_error: bool) -> String {
    let place = diagnostic
        .position()
        .map_or(String::new(), |(line, column)| format!(":{line}:{column}"));
    let (style, level) = if is_error {
        (ERROR, "error")
    } else {
        (WARNING, "warning")
    };
    format!(
        "{BOLD}{name}{place}:{BOLD:#} {style}{level}:{style:#} {}\n{}",
        diagnostic.message(),
        diagnostic.details()
    )
}

pub fn warn(name: &str, warnings: &[Diagnostic]) {
    warnings
        .iter()
        .take(MAX_SHOWN)
        .for_each(|warning| note(&render(name, warning, false)));
    if warnings.len() > MAX_SHOWN {
        note(&format!(
            "{name}: more warnings follow; `esojit check` lists them\n"
        ));
    }
}

/// A line that says what may be going on.
pub fn hint_line(message: &str) -> String {
    format!("{BOLD}esojit:{BOLD:#} {NOTE}note:{NOTE:#} {message}\n")
}

pub fn hint(message: &str) {
    note(&hint_line(message));
}

/// The width of a terminal. Anything else has no limit.
pub fn columns(stream: Stream) -> usize {
    terminal::columns(stream)
        .filter(|&it| it > 0)
        .unwrap_or(usize::MAX)
}

/// Whether styles reach standard error.
pub fn has_colour() -> bool {
    anstream::AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
}

/// `text` as standard error should get it.
pub fn styled_for_error(text: &str) -> String {
    if has_colour() {
        text.to_owned()
    } else {
        strip_str(text).to_string()
    }
}

/// Writes to standard error. There is nowhere to say so if that fails.
pub fn note(text: &str) {
    let _ = OutputStream::error().write_all(styled_for_error(text).as_bytes());
}

/// Writes to standard output.
fn try_print(text: &str) -> io::Result<()> {
    match anstream::AutoStream::choice(&io::stdout()) {
        anstream::ColorChoice::Never => {
            OutputStream::standard().write_all(strip_str(text).to_string().as_bytes())
        }
        _ => OutputStream::standard().write_all(text.as_bytes()),
    }
}

/// The same, where a reader that has gone is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    try_print(text).or_else(|error| excuse_closed_pipe(&error))
}

/// Makes a failure of an error in writing the output, unless the reader has merely gone.
pub fn excuse_closed_pipe(error: &io::Error) -> Result<(), Failure> {
    if error.kind() == ErrorKind::BrokenPipe {
        Ok(())
    } else {
        Err(Failure::io("cannot write the output", error))
    }
}
