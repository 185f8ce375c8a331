//! `esojit gen-c` and `esojit gen-llvm`.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use clap::Args;
use esojit::{Dialect, Standalone, printable};

use super::console::{self, Failure};
use super::files::{self, Chooser, Overwrite};
use super::flags::ProgramArgs;
use super::load;
use super::system::resources;

#[derive(Args)]
pub struct CArgs {
    #[command(flatten)]
    common: Common,
    /// The C compiler [default: $CC, then cc; on Windows also gcc or clang]
    #[arg(long, value_name = "CC")]
    compiler: Option<String>,
    /// Its arguments, in place of `-O2 -oNAME`; split into words, and never given to a shell
    #[arg(long, value_name = "ARGS", allow_hyphen_values = true)]
    args: Option<String>,
    /// Make the built program trace each command to standard error
    #[arg(long, visible_alias = "trace")]
    verbose: bool,
}

#[derive(Args)]
pub struct LlvmArgs {
    #[command(flatten)]
    common: Common,
    /// clang's level of optimisation
    #[arg(short = 'O', value_name = "LEVEL", default_value = "2", value_parser = ["0", "1", "2", "3"])]
    level: String,
}

#[derive(Args)]
struct Common {
    #[command(flatten)]
    program: ProgramArgs,
    /// The executable, with its source beside it; with --emit-only, the source, or `-` for standard
    /// output
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// Stop after writing the source
    #[arg(long)]
    emit_only: bool,
    #[command(flatten)]
    overwrite: Overwrite,
}

/// How to build the generated source.
struct Build {
    /// The commands to try, in order, until one exists.
    compilers: Vec<Vec<String>>,
    arguments: Vec<OsString>,
    advice: String,
    /// Whether the user has named the executable.
    is_named: bool,
}

fn words(what: &str, text: &str) -> Result<Vec<String>, Failure> {
    shell_words::split(text)
        .map_err(|error| Failure::usage(format_args!("cannot split {what} into words: {error}")))
}

fn output_flag(path: &Path) -> OsString {
    [OsStr::new("-o"), resources::executable(path).as_os_str()]
        .into_iter()
        .collect()
}

pub fn c(args: &CArgs) -> Result<u8, Failure> {
    let compiler = args
        .compiler
        .clone()
        .or_else(|| std::env::var("CC").ok())
        .filter(|it| !it.trim().is_empty());
    let compilers = match compiler {
        None => resources::COMPILERS
            .iter()
            .map(|&it| vec![it.into()])
            .collect(),
        Some(whole) if Path::new(&whole).is_file() => vec![vec![whole]],
        Some(command) => vec![words("the compiler's command", &command)?],
    };
    let given = args
        .args
        .as_deref()
        .map(|text| words("--args", text))
        .transpose()?;
    let mut arguments: Vec<OsString> = given.as_ref().map_or(vec!["-O2".into()], |given| {
        given.iter().map(Into::into).collect()
    });
    if given.is_none() || args.common.output.is_some() {
        arguments.push(output_flag(&args.common.executable()));
    }
    let advice = format!(
        "install a C compiler ({}), or name one with --compiler",
        resources::HOW_TO_INSTALL[0]
    );
    args.common.run(
        Dialect::C,
        args.verbose,
        &Build {
            is_named: args.common.output.is_some()
                || (given.is_some() && named_product(&arguments).is_some()),
            compilers,
            arguments,
            advice,
        },
    )
}

pub fn llvm(args: &LlvmArgs) -> Result<u8, Failure> {
    let versioned = (14..=30).rev().map(|version| format!("clang-{version}"));
    let compilers = ["clang".into()]
        .into_iter()
        .chain(versioned)
        .map(|name| vec![name])
        .collect();
    let arguments = vec![
        format!("-O{}", args.level).into(),
        "-Wno-override-module".into(),
        output_flag(&args.common.executable()),
    ];
    let advice = format!(
        "install clang 14 or later ({})",
        resources::HOW_TO_INSTALL[1]
    );
    args.common.run(
        Dialect::Llvm,
        false,
        &Build {
            compilers,
            arguments,
            advice,
            is_named: args.common.output.is_some(),
        },
    )
}

impl Common {
    fn executable(&self) -> PathBuf {
        let file = self.program.file.as_deref().filter(|&file| file != "-");
        let without_txt = file.map(|file| match file.extension() {
            Some(extension) if extension.eq_ignore_ascii_case("txt") => file.with_extension(""),
            _ => file.to_owned(),
        });
        let name = without_txt
            .as_deref()
            .and_then(Path::file_stem)
            .unwrap_or("program".as_ref());
        self.output.clone().unwrap_or_else(|| name.into())
    }

    fn run(&self, dialect: Dialect, trace: bool, build: &Build) -> Result<u8, Failure> {
        let named = load::load(&self.program)?;
        let mut standalone = Standalone::new(dialect);
        standalone.name.clone_from(&named.name);
        standalone.trace = trace;
        let text = named
            .program
            .generate(&standalone)
            .map_err(|error| Failure::program(&named.name, &error))?;
        let source = match &self.output {
            Some(path) if self.emit_only && path == Path::new("-") => {
                return console::print(&text).map(|()| 0);
            }
            Some(path) if self.emit_only => path.clone(),
            _ => self
                .executable()
                .with_added_extension(if dialect == Dialect::C { "c" } else { "ll" }),
        };
        let allow = |path: &Path, is_named: bool| {
            let chooser = if is_named {
                Chooser::User
            } else {
                Chooser::Esojit
            };
            self.overwrite
                .allow(path, chooser, self.program.file.as_deref(), "-o")
        };
        let product =
            named_product(&build.arguments).unwrap_or_else(|| resources::UNNAMED_PRODUCT.into());
        let product = resources::executable(&product);
        if !self.emit_only {
            allow(&product, build.is_named)?;
        }
        allow(&source, self.emit_only && self.output.is_some())?;
        files::write_whole(&source, &text)?;
        if self.emit_only {
            Ok(0)
        } else {
            build.run(&source, &product)
        }
    }
}

/// The file that a compiler's `arguments` tell it to write.
fn named_product(arguments: &[OsString]) -> Option<PathBuf> {
    let following = arguments.iter().skip(1).map(Some).chain([None]);
    let named = arguments
        .iter()
        .zip(following)
        .filter_map(|(argument, next)| match argument.as_encoded_bytes() {
            b"-o" => next.map(PathBuf::from),
            [b'-', b'o', path @ ..] => {
                {
                    // SAFETY: it is split just after some UTF-8.
                    let path = unsafe { OsStr::from_encoded_bytes_unchecked(path) };
                    Some(path.into())
                }
            }
            _ => None,
        });
    named.last()
}

impl Build {
    fn run(&self, source: &Path, product: &Path) -> Result<u8, Failure> {
        let stamp = || resources::stamp(product);
        let before = stamp();
        // With a directory in front, no name can pass for an option.
        let start = |compiler: &Vec<String>| {
            let (name, flags) = compiler.split_first().ok_or(ErrorKind::NotFound)?;
            Command::new(name)
                .args(flags)
                .args(&self.arguments)
                .arg(Path::new(".").join(source))
                .status()
        };
        // POSIX lets `posix_spawn` tell of a missing program by this status, as a shell does.
        let is_missing = |result: &io::Result<ExitStatus>| match result {
            Ok(status) => status.code() == Some(127),
            Err(error) => error.kind() == ErrorKind::NotFound,
        };
        let name = printable(&self.compilers[0].join(" "));
        let kept = load::display(source);
        let mut results = self.compilers.iter().map(start);
        let result = results.find(|result| !is_missing(result));
        if matches!(&result, Some(Ok(status)) if status.success()) {
            return Ok(0);
        }
        if stamp() != before {
            let _ = fs::remove_file(product);
        }
        match result {
            Some(Ok(status)) => Err(Failure::new(
                1,
                format_args!("`{name}` failed ({status}); the source is kept in {kept}"),
            )),
            Some(Err(error)) => Err(Failure::io(
                format_args!("the source is kept in {kept}, but `{name}` cannot run"),
                &error,
            )),
            None => Err(Failure::new(
                1,
                format_args!(
                    "`{name}` was not found: {}. The source is kept in {kept}",
                    self.advice
                ),
            )),
        }
    }
}
