//! Writes the files that subcommands make, and keeps them from replacing anything of value.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use esojit::Language;
use memchr::memmem;
use tempfile::NamedTempFile;

use super::console::{self, Failure};
use super::load;
use super::streams::OutputStream;
use super::system::resources;

#[derive(Args, Debug, Default, PartialEq)]
pub struct Overwrite {
    /// Replace a file that esojit did not make, or one that holds a program
    #[arg(long)]
    pub force: bool,
}

/// Who picked a path.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chooser {
    User,
    Esojit,
}

/// Whether `path` stands for a standard stream.
pub fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

impl Overwrite {
    /// The same as [`allow`](Self::allow) for a report that is written after a run, which may be long.
    /// So this also finds out whether it can be written.
    pub fn allow_report(
        &self,
        path: &Path,
        program: Option<&Path>,
        flag: &str,
    ) -> Result<(), Failure> {
        if is_stream(path) {
            return Ok(());
        }
        self.allow(path, Chooser::User, program, flag)?;
        let probe = match path {
            _ if path.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            _ if resources::is_special(path) => Ok(()),
            _ => beside(path).map(drop),
        };
        probe.map_err(|error| cannot_write(path, &error))
    }

    /// The same for Aheui in a linear form, which may replace one that esojit made.
    pub fn allow_conversion(
        &self,
        path: &Path,
        chooser: Chooser,
        program: Option<&Path>,
    ) -> Result<(), Failure> {
        let force = self.force || content(path).is_some_and(|it| is_conversion(&it));
        Self { force }.allow(path, chooser, program, "-o")
    }

    /// Refuses to write to `path` if something would be lost. The `program` that is being worked on
    /// is never replaced. `flag` chooses another path.
    pub fn allow(
        &self,
        path: &Path,
        chooser: Chooser,
        program: Option<&Path>,
        flag: &str,
    ) -> Result<(), Failure> {
        let name = load::display(path);
        if program.is_some_and(|program| resources::is_same_file(program, path)) {
            return Err(Failure::usage(format_args!(
                "{name} is the program itself; choose another name with {flag}"
            )));
        }
        let Some(reason) = objection(path, chooser).filter(|_| !self.force) else {
            return Ok(());
        };
        Err(Failure::new(
            1,
            format_args!(
                "{name} {reason}; choose another name with {flag}, or replace it with --force"
            ),
        ))
    }
}

/// Why what is at `path` should stay, if it should.
fn objection(path: &Path, chooser: Chooser) -> Option<&'static str> {
    fs::symlink_metadata(path).ok()?;
    let content = content(path);
    match (chooser, content.as_deref()) {
        (_, Some(content)) if is_conversion(content) => Some("holds a program"),
        (_, Some(content)) if is_esojit_s(content) => None,
        (Chooser::Esojit, _) => Some("exists, and esojit did not make it"),
        (Chooser::User, _) => {
            let has_name = path.is_file()
                && fs::canonicalize(path)
                    .iter()
                    .map(|it| &**it)
                    .chain([path])
                    .any(|it| Language::from_path(it).is_some());
            let has_text = || {
                content.is_some_and(|content| {
                    Language::all_with_forms().any(|it| it.resembles(&content))
                })
            };
            (has_name || has_text()).then_some("holds a program")
        }
    }
}

/// What a plain file holds. A pipe or a device is not read.
fn content(path: &Path) -> Option<Vec<u8>> {
    let length = fs::metadata(path).ok().filter(fs::Metadata::is_file)?.len();
    load::read_source(File::open(path).ok()?, length).ok()
}

/// Whether `content` is assembly or bytecode that esojit made.
fn is_conversion(content: &[u8]) -> bool {
    const SIGNATURE: &[u8] = b"; Made by esojit from Aheui.\n";
    // LLVM IR starts in the same way.
    let is_assembly = content.starts_with(SIGNATURE) && Language::AheuiAssembly.resembles(content);
    is_assembly
        || content
            .strip_suffix(SIGNATURE)
            .is_some_and(|it| it.ends_with(&[0xff; 4]))
}

/// Whether `content` is a source, an executable or a page that esojit made.
fn is_esojit_s(content: &[u8]) -> bool {
    // Put together here, so that esojit's own executable does not pass for one of them.
    let holds = |parts: [&str; 2]| {
        memmem::find(content, std::hint::black_box(parts).concat().as_bytes()).is_some()
    };
    let is_source = [&b"// Made by esojit from "[..], b"; Made by esojit from "]
        .iter()
        .any(|start| content.starts_with(start));
    let is_page =
        content.starts_with(b"<!doctype html>\n") && holds([": esojit profile", "</title>"]);
    // The executables of esojit 0.1.0 have no signature, but always these two messages.
    let is_executable = holds(["\0Built by ", "esojit\0"])
        || (holds(["%s: error: ", "cannot %s: %s\n\0"]) && holds(["write the ", "output\0"]));
    is_source || is_page || is_executable
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("cannot write {}", load::display(path)), error)
}

/// Where `path` leads, and a new file in that directory.
fn beside(path: &Path) -> io::Result<(PathBuf, NamedTempFile)> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| Path::new(".").join(path));
    let mut builder = tempfile::Builder::new();
    resources::make_ordinary(&mut builder);
    let file = builder
        .tempfile_in(path.parent().unwrap_or(&path))
        // Its own message has the name that was tried.
        .map_err(|error| error.kind())?;
    Ok((path, file))
}

/// Writes all of `text` or nothing: a file appears only once it is complete.
pub fn write_whole(path: &Path, text: impl AsRef<[u8]>) -> Result<(), Failure> {
    let text = text.as_ref();
    if is_stream(path) {
        let written = OutputStream::standard().write_all(text);
        return written.or_else(|error| console::excuse_closed_pipe(&error));
    }
    let write = || -> io::Result<()> {
        // A device or a pipe is written to, and a link is followed: neither may be replaced.
        if resources::is_special(path) {
            return File::options().write(true).open(path)?.write_all(text);
        }
        let (path, mut file) = beside(path)?;
        file.write_all(text)?;
        file.persist(&path).map(drop).map_err(|failed| failed.error)
    };
    write().map_err(|error| cannot_write(path, &error))
}

/// The file in which `perf` looks for the names of this process's code.
pub fn create_perf_map(force: bool) -> Result<File, Failure> {
    let path = &resources::perf_folder().join(format!("perf-{}.map", std::process::id()));
    let name = load::display(path);
    let is_ours = |map: Vec<u8>| {
        String::from_utf8_lossy(&map)
            .lines()
            .all(|line| line.contains(" esojit "))
    };
    if path.symlink_metadata().is_ok() && !force && !content(path).is_some_and(is_ours) {
        return Err(Failure::new(
            1,
            format_args!("{name} exists, and esojit did not make it; replace it with --force"),
        ));
    }
    // Anyone may plant a link in /tmp, so an old file is replaced and never followed.
    let _ = std::fs::remove_file(path);
    File::create_new(path).map_err(|error| Failure::io(format_args!("cannot write {name}"), &error))
}
