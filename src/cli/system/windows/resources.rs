//! Memory and files.

use std::fs;
use std::path::{Path, PathBuf};

/// The commands to try for a C compiler, what one makes if it is told no name, and how to get one or clang.
pub const COMPILERS: &[&str] = &["cc", "gcc", "clang"];
pub const UNNAMED_PRODUCT: &str = "a.exe";
pub const HOW_TO_INSTALL: [&str; 2] = ["such as MinGW-w64's gcc", "such as LLVM-MinGW's"];

pub const fn is_address_space_limited() -> bool {
    false
}

pub const fn spare_address_space() {}

pub const fn prefer_large_pages(_: *mut u8, _: usize) {}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// What changes whenever a plain file is written or replaced.
pub fn stamp(path: &Path) -> Option<impl PartialEq + use<>> {
    let it = fs::symlink_metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)?;
    Some((it.len(), it.modified().ok()))
}

/// Whether something is there that is written to as it is, such as `NUL` or a pipe.
pub fn is_special(path: &Path) -> bool {
    let is_device = std::path::absolute(path)
        .is_ok_and(|it| it.as_os_str().as_encoded_bytes().starts_with(br"\\.\"));
    is_device || path.is_dir()
}

pub const fn make_ordinary(_: &mut tempfile::Builder) {}

/// The file that a compiler makes for this name.
pub fn executable(path: &Path) -> PathBuf {
    match path.extension() {
        Some(_) => path.into(),
        None => path.with_extension("exe"),
    }
}

pub fn perf_folder() -> PathBuf {
    std::env::temp_dir()
}
