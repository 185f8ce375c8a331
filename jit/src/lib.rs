//! The native code generators of esojit.
//!
//! **This crate is internal.** It has no stable API; use the `esojit` crate.
//!
//! Both tiers turn a region of [`esojit_ir::ssa`] into one C function. It takes the
//! [arena](esojit_ir::layout), runs until it must leave, and returns the index of an [`Exit`].
//! Memory is the whole state, so nothing else passes between native code and its caller.

#[cfg(all(target_arch = "x86_64", unix))]
mod baseline;
pub mod bulk;
mod code;
mod cranelift;
mod exit;
mod listing;

use esojit_ir::check::Proved;

pub use code::Code;
pub use exit::{Exit, Exits};

/// A code generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// One pass over the IR, with dynasmrt.
    Baseline,
    /// Cranelift.
    Cranelift,
}

/// Why there is no code: the system refused the memory, or the generator failed.
#[derive(Debug)]
pub struct Error(pub String);

impl Error {
    fn new(cause: impl std::fmt::Display) -> Self {
        Self(cause.to_string())
    }
}

impl Backend {
    /// Whether it makes code for this processor.
    pub const fn is_available(self) -> bool {
        matches!(self, Self::Cranelift) || cfg!(all(target_arch = "x86_64", unix))
    }

    /// Compiles `region`, whose ways out are `exits`. With `listed`, the code keeps its
    /// listings.
    ///
    /// # Errors
    ///
    /// Any failure, a panic in the generator included.
    pub fn compile(self, region: &Proved, exits: &Exits, listed: bool) -> Result<Code, Error> {
        std::panic::catch_unwind(|| match self {
            #[cfg(all(target_arch = "x86_64", unix))]
            Self::Baseline => baseline::compile(region, exits),
            #[cfg(not(all(target_arch = "x86_64", unix)))]
            Self::Baseline => Err(Error::new("there is no baseline tier for this processor")),
            Self::Cranelift => cranelift::compile(region, exits, listed),
        })
        .unwrap_or_else(|_| Err(Error::new("the code generator panicked")))
    }
}
