//! Writes the files that subcommands make.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use super::console::Failure;
use super::load;

/// Refuses a `path` that is the `program` under any name. `flag` chooses another.
pub fn protect(program: Option<&Path>, path: &Path, flag: &str) -> Result<(), Failure> {
    let identity = |path: &Path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    match program.and_then(identity) {
        Some(program) if identity(path) == Some(program) => Err(Failure::usage(format_args!(
            "{} is the program itself; choose another name with {flag}",
            load::display(path)
        ))),
        _ => Ok(()),
    }
}

/// Writes all of `text` or nothing: a file appears only once it is complete.
pub fn write_whole(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || -> io::Result<()> {
        // A device or a pipe is written to, and a link is followed: neither may be replaced.
        if fs::metadata(path).is_ok_and(|it| !it.is_file()) {
            return fs::write(path, text);
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| Path::new(".").join(path));
        let mut builder = tempfile::Builder::new();
        let mut file =
            builder.permissions(Permissions::from_mode(0o666)).tempfile_in(path.parent().unwrap_or(&path))?;
        file.write_all(text.as_bytes())?;
        file.persist(&path).map(drop).map_err(|failed| failed.error)
    };
    write().map_err(|error| Failure::io(format_args!("cannot write {}", load::display(path)), &error))
}
