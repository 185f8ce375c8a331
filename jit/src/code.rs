//! Executable memory, and the one place that calls into it.

use esojit_ir::code::Label;

/// A compiled region.
pub struct Code {
    /// Keeps the code mapped. No page of it is ever writable and executable at once.
    pub(crate) _memory: Box<dyn Send>,
    /// Its address. In WebAssembly that is an index into the table of functions.
    pub(crate) start: usize,
    pub(crate) length: usize,
    /// Where the instructions end and tables begin.
    pub(crate) instructions_end: usize,
    /// Where each block's code starts, in order.
    pub(crate) marks: Vec<(usize, Label)>,
    pub(crate) clif: Option<String>,
}

impl Code {
    /// Copies position-independent `bytes` to fresh pages, and makes those executable.
    #[cfg(all(feature = "baseline", target_arch = "x86_64"))]
    pub(crate) fn map(
        bytes: &[u8],
        instructions_end: usize,
        marks: Vec<(usize, Label)>,
    ) -> std::io::Result<Self> {
        let mut pages = memmap2::MmapMut::map_anon(bytes.len())?;
        pages.copy_from_slice(bytes);
        let pages = pages.make_exec()?;
        let start = pages.as_ptr().expose_provenance();
        Ok(Self {
            _memory: Box::new(pages),
            start,
            length: bytes.len(),
            instructions_end,
            marks,
            clif: None,
        })
    }

    /// Readies this thread to run it, which another may have written.
    pub fn adopt(&self) {
        // SAFETY: it only discards the instructions that have been fetched ahead.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            std::arch::asm!("isb", options(nostack, preserves_flags));
        }
    }

    /// The addresses that it occupies.
    pub fn addresses(&self) -> std::ops::Range<usize> {
        self.start..self.start + self.length
    }

    pub(crate) fn instructions(&self) -> &[u8] {
        // SAFETY: `_memory` keeps these bytes mapped, readable and unchanged.
        unsafe {
            std::slice::from_raw_parts(
                std::ptr::with_exposed_provenance(self.start),
                self.instructions_end,
            )
        }
    }

    /// Runs the region until it exits, and returns the exit's index.
    ///
    /// # Safety
    ///
    /// `arena` must be valid for reads and writes, laid out as [`esojit_ir::layout`] says, with
    /// every pointer within its bounds and every bound within the arena. It must hold a state that
    /// the program can have at the region's first label. The region's guards then keep each access
    /// inside the storage that it names.
    #[inline]
    pub unsafe fn run(&self, arena: *mut i64) -> usize {
        let start = std::ptr::with_exposed_provenance::<u8>(self.start);
        // SAFETY: every generator puts a function of this type at `start`, and `_memory` keeps it
        // executable. The caller vouches for the argument.
        unsafe {
            std::mem::transmute::<*const u8, unsafe extern "C" fn(*mut i64) -> u32>(start)(arena)
                as usize
        }
    }
}

/// A ring's pointer that wraps less than once in this many such moves does so by a branch.
pub const RARE_WRAP: i32 = 64;
