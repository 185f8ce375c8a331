//! Executable memory on Apple silicon.
//!
//! It is mapped with `MAP_JIT`, and only once, since the hardened runtime allows no second such mapping. A
//! thread can either write it or run it, and switches between the two for itself alone.

use std::ffi::c_void;
use std::io;
use std::ops::Range;
use std::ptr::with_exposed_provenance_mut;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::ModuleResult;

use super::gaps::Gaps;

/// Room for many runs at once. A page takes memory only once it is written.
const BYTES: usize = 1 << 30;
/// Every part is a multiple of a line of the cache.
const GRAIN: usize = 128;

static GAPS: Mutex<Option<Gaps>> = Mutex::new(None);

unsafe extern "C" {
    fn sys_icache_invalidate(start: *mut c_void, length: usize);
}

fn gaps() -> MutexGuard<'static, Option<Gaps>> {
    GAPS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn map() -> io::Result<Gaps> {
    let access = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_JIT;
    // SAFETY: a new mapping at an address of the system's choice disturbs nothing.
    let start = unsafe { libc::mmap(std::ptr::null_mut(), BYTES, access, kind, -1, 0) };
    if start == libc::MAP_FAILED {
        return Err(io::Error::last_os_error());
    }
    let mut gaps = Gaps::default();
    gaps.give(start.expose_provenance()..start.addr() + BYTES);
    Ok(gaps)
}

fn set_writable(is_writable: bool) {
    // SAFETY: it takes a number, and no generated code calls a compiler.
    unsafe { libc::pthread_jit_write_protect_np((!is_writable).into()) }
}

/// That of one module. It is written by the thread that compiles it, which finalises or frees it.
#[derive(Default)]
pub struct Memory(Vec<Range<usize>>);

impl JITMemoryProvider for Memory {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        if !matches!(kind, JITMemoryKind::Executable) || align > GRAIN as u64 {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let mut gaps = gaps();
        let gaps = match &mut *gaps {
            Some(gaps) => gaps,
            vacant => vacant.insert(map()?),
        };
        let part = gaps
            .take(size.max(1).next_multiple_of(GRAIN))
            .ok_or(io::ErrorKind::OutOfMemory)?;
        let start = with_exposed_provenance_mut(part.start);
        self.0.push(part);
        set_writable(true);
        Ok(start)
    }

    unsafe fn free_memory(&mut self) {
        // A compile that has failed has not been finalised.
        set_writable(false);
        if let Some(gaps) = &mut *gaps() {
            self.0.drain(..).for_each(|part| gaps.give(part));
        }
    }

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        set_writable(false);
        for part in &self.0 {
            // SAFETY: the part is mapped.
            unsafe { sys_icache_invalidate(with_exposed_provenance_mut(part.start), part.len()) }
        }
        Ok(())
    }
}
