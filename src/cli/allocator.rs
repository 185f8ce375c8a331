//! The system's allocator, with large pages for large blocks, and a clean end when it refuses, as
//! under `ulimit -v`.
//!
//! The library asks before it takes much, and ends a run cleanly if it is refused. This covers the
//! rest, where Rust would abort: loading, reports, and any guess that was too low.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicPtr, Ordering::SeqCst};

use super::supervisor;
use super::system::resources;

/// Enough for a run to notice, write its output and say why it ends.
const RESERVE: Layout = Layout::new::<[u8; 2 << 20]>();
/// One of this size holds a whole large page, wherever it lies.
const LARGE_BLOCK: usize = 4 << 20;
const MESSAGE: &str =
    "esojit: error: out of memory: the system refused more, short of the limit (--max-memory)\n";

static RESERVED: AtomicPtr<u8> = AtomicPtr::new(std::ptr::null_mut());
static WAS_REFUSED: AtomicBool = AtomicBool::new(false);

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Sets some address space aside, if that is limited.
pub fn prepare() {
    if !resources::is_address_space_limited() {
        return;
    }
    supervisor::cancel();
    // SAFETY: the layout is not empty.
    RESERVED.store(unsafe { System.alloc(RESERVE) }, SeqCst);
    resources::spare_address_space();
}

/// Whether the run was cancelled for want of memory.
pub fn was_refused() -> bool {
    WAS_REFUSED.load(SeqCst)
}

#[inline]
fn insist(size: usize, attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let mut block = attempt();
    if block.is_null() {
        block = use_reserve(&attempt);
    }
    if size >= LARGE_BLOCK {
        resources::prefer_large_pages(block, size);
    }
    block
}

/// Cancels the run, and lets it end on the reserve. If that does not do, the process ends here.
#[cold]
fn use_reserve(attempt: &dyn Fn() -> *mut u8) -> *mut u8 {
    let reserved = RESERVED.swap(std::ptr::null_mut(), SeqCst);
    if !reserved.is_null() {
        // SAFETY: `prepare` got it with this layout, and the swap has made it ours alone.
        unsafe { System.dealloc(reserved, RESERVE) };
        WAS_REFUSED.store(true, SeqCst);
        supervisor::cancel().cancel();
    }
    let block = attempt();
    if block.is_null() {
        supervisor::leave(MESSAGE)
    } else {
        block
    }
}

struct Allocator;

// SAFETY: every call goes to the system's allocator as it is. One that fails changes nothing, so it
// may be repeated.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        insist(layout.size(), || unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: likewise.
        insist(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: likewise.
        insist(size, || unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: likewise.
        unsafe { System.dealloc(block, layout) }
    }
}
