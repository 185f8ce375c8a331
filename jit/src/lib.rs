//! The native code generators of esojit.
//!
//! **This crate is internal.** It has no stable API; use the `esojit` crate.
//!
//! All of them turn a region of [`esojit_ir::ssa`] into one C function. It takes the
//! [arena](esojit_ir::layout), runs until it must leave, and returns the index of an [`Exit`].
//! Memory is the whole state, so nothing else passes between native code and its caller.

#![cfg_attr(
    not(all(feature = "baseline", feature = "cranelift")),
    allow(
        dead_code,
        unused_variables,
        reason = "some parts serve only one generator"
    )
)]

#[cfg(all(feature = "baseline", target_arch = "x86_64"))]
mod baseline;
pub mod bulk;
mod code;
#[cfg(feature = "cranelift")]
mod cranelift;
mod error;
mod exit;
mod listing;
#[cfg(all(feature = "web", target_arch = "wasm32"))]
mod wasm;

use esojit_ir::check::Proved;

pub use code::Code;
pub use error::Error;
pub use exit::{Exit, Exits};

/// A code generator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// One pass over the IR: to x86-64 with dynasmrt, or to a WebAssembly module.
    Baseline,
    /// Cranelift.
    Cranelift,
}

impl Backend {
    /// Whether this build has it, and it makes code for this processor.
    pub const fn is_available(self) -> bool {
        match self {
            Self::Baseline => cfg!(any(
                all(feature = "baseline", target_arch = "x86_64"),
                all(feature = "web", target_arch = "wasm32")
            )),
            Self::Cranelift => cfg!(feature = "cranelift"),
        }
    }

    /// Compiles `region`, whose ways out are `exits`. With `listed`, the code keeps its
    /// listings.
    ///
    /// # Errors
    ///
    /// Any failure, a panic in the generator included.
    pub fn compile(self, region: &Proved, exits: &Exits, listed: bool) -> Result<Code, Error> {
        std::panic::catch_unwind(|| match self {
            #[cfg(all(feature = "baseline", target_arch = "x86_64"))]
            Self::Baseline => baseline::compile(region, exits),
            #[cfg(all(feature = "web", target_arch = "wasm32"))]
            Self::Baseline => wasm::compile(region, exits),
            #[cfg(feature = "cranelift")]
            Self::Cranelift => cranelift::compile(region, exits, listed),
            #[allow(unreachable_patterns, reason = "a build may have both")]
            _ => Err(Error::new("this generator is not available")),
        })
        .unwrap_or_else(|_| Err(Error::new("the code generator panicked")))
    }
}
