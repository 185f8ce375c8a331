//! Memory and files.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use rustix::process::{Resource, getrlimit};

/// The commands to try for a C compiler, what one makes if it is told no name, and how to get one or clang.
pub const COMPILERS: &[&str] = &["cc"];
pub const UNNAMED_PRODUCT: &str = "a.out";
pub const HOW_TO_INSTALL: [&str; 2] = if cfg!(target_os = "macos") {
    ["xcode-select --install"; 2]
} else {
    ["on Debian: apt install gcc", "on Debian: apt install clang"]
};

pub fn is_address_space_limited() -> bool {
    [Resource::As, Resource::Data]
        .into_iter()
        .any(|resource| getrlimit(resource).current.is_some())
}

/// Otherwise each thread that allocates takes 64 MB of it.
pub fn spare_address_space() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes two numbers.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}

/// For a block from the allocator. Faulting in small pages takes longer than all else in loading a large program.
#[cfg(target_os = "linux")]
#[cold]
pub fn prefer_large_pages(block: *mut u8, size: usize) {
    /// The allocator's own mapping may be this much longer. Advice on a part would split it, and it
    /// could then not grow in place.
    const TRAILER: usize = 16;
    let before = block.addr() % rustix::param::page_size();
    // SAFETY: this advice changes no contents, and fails where nothing is mapped.
    unsafe {
        libc::madvise(
            block.wrapping_sub(before).cast(),
            before + size + TRAILER,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
pub const fn prefer_large_pages(_: *mut u8, _: usize) {}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|it| (it.dev(), it.ino()));
    identity(a).is_some_and(|it| identity(b) == Some(it))
}

/// What changes whenever a plain file is written or replaced.
pub fn stamp(path: &Path) -> Option<impl PartialEq + use<>> {
    let it = fs::symlink_metadata(path)
        .ok()
        .filter(fs::Metadata::is_file)?;
    Some((it.ino(), it.ctime(), it.ctime_nsec()))
}

/// Whether something is there that is written to as it is, such as a device or a pipe.
pub fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|it| !it.is_file())
}

/// Has a temporary file get the permissions that any new one would.
pub fn make_ordinary(builder: &mut tempfile::Builder) {
    builder.permissions(Permissions::from_mode(0o666));
}

/// The file that a compiler makes for this name.
pub fn executable(path: &Path) -> PathBuf {
    path.into()
}

/// Where `perf` looks for maps.
pub fn perf_folder() -> PathBuf {
    "/tmp".into()
}
