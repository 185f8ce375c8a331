//! The flags of rpaheui, and the conversions that they ask for.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use esojit::{Form, Language};

use super::console::{self, Failure};
use super::files::{self, Chooser, Overwrite, is_stream};
use super::flags::ProgramArgs;
use super::load::Named;

#[derive(Args, Debug, Default, PartialEq)]
#[command(next_help_heading = "As in rpaheui")]
pub struct RpaheuiArgs {
    /// The form of an Aheui program [default: auto]
    #[arg(short = 'S', long, value_name = "FORM", conflicts_with = "lang")]
    source: Option<Source>,
    /// Run an Aheui program, or write it as NAME.aheuis or NAME.aheuic [default: run]
    #[arg(short = 'T', long, value_name = "TARGET")]
    target: Option<Target>,
    /// Where the assembly or bytecode goes, or `-` for standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Ignored
    #[arg(short = 'O', long, value_name = "LEVEL", value_parser = ["0", "1", "2"], overrides_with = "opt")]
    opt: Option<String>,
    /// Ignored
    #[arg(long)]
    no_c: bool,
    /// Ignored
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    warning_limit: Option<i64>,
    /// Ignored
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    trace_limit: Option<i64>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Source {
    Auto,
    Text,
    Asm,
    Bytecode,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
enum Target {
    Run,
    Asm,
    #[value(name = "asm+comment")]
    AsmWithComments,
    Bytecode,
}

impl RpaheuiArgs {
    /// `program`, with what these flags say of its language.
    pub fn program(&self, program: &ProgramArgs) -> ProgramArgs {
        let mut program = program.clone();
        let named = match self.source {
            Some(Source::Text) => Some(Language::Aheui),
            Some(Source::Asm) => Some(Language::AheuiAssembly),
            Some(Source::Bytecode) => Some(Language::AheuiBytecode),
            Some(Source::Auto) | None => None,
        };
        program.language.lang = program.language.lang.or(named);
        program.fallback = (*self != Self::default()).then_some(Language::Aheui);
        program
    }

    /// Says so if a flag that looks as if it mattered does not.
    pub fn note_unused(&self) {
        if self.output.is_some() && self.form().is_none() {
            console::hint("-o is ignored without -T; to keep a program's output, use > FILE");
        }
    }

    /// The form to write in place of running, if there is one.
    pub const fn form(&self) -> Option<Form> {
        match self.target {
            Some(Target::Asm) => Some(Form::Assembly),
            Some(Target::AsmWithComments) => Some(Form::CommentedAssembly),
            Some(Target::Bytecode) => Some(Form::Bytecode),
            Some(Target::Run) | None => None,
        }
    }

    /// Writes a program, which is from `file` if it has one, in that form.
    pub fn convert(
        &self,
        form: Form,
        named: &Named,
        file: Option<&Path>,
        overwrite: &Overwrite,
    ) -> Result<(), Failure> {
        let bytes = named
            .program
            .convert(form)
            .map_err(|error| match error.code() {
                "not-aheui" => Failure::usage(format_args!(
                    "{} is {}, and {error}",
                    named.name,
                    named.program.language()
                )),
                _ => Failure::program(&named.name, &error),
            })?;

        let file = file.filter(|it| !is_stream(it));
        let extension = if form == Form::Bytecode {
            "aheuic"
        } else {
            "aheuis"
        };
        let (path, chooser) = match (&self.output, file) {
            (Some(path), _) if !is_stream(path) => (path.clone(), Chooser::User),
            (None, Some(file)) => (file.with_extension(extension), Chooser::Esojit),
            _ if form == Form::Bytecode && io::stdout().is_terminal() => {
                return Err(Failure::usage(
                    "bytecode is not for a terminal; name a file with -o",
                ));
            }
            _ => return files::write_whole(Path::new("-"), bytes),
        };
        overwrite.allow_conversion(&path, chooser, file)?;
        files::write_whole(&path, bytes)
    }
}
