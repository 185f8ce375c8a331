//! A JIT-compiling runtime for AHHH, Hugo, Aheui, Auld Lang and Hsamsniarb.
//!
//! [`Program::compile`] loads a source, and [`Program::run`] runs it with a reader, a writer and
//! [`Options`]. The library never exits the process and keeps no global state, so any number of
//! programs may run at once.
//!
//! ```
//! use esojit::{End, Language, Options, Program};
//!
//! // Reads two numbers, and prints their product.
//! let program = Program::compile(Language::Aheui, "방방따망희")?;
//! let mut output = Vec::new();
//! let outcome = program.run(&b"4294967296 4294967296"[..], &mut output, &Options::default());
//!
//! assert!(matches!(outcome.end, End::Exit(0)));
//! assert_eq!(output, b"18446744073709551616");
//! # Ok::<(), esojit::Diagnostic>(())
//! ```
//!
//! A stranger's program needs limits:
//!
//! ```
//! use std::time::Duration;
//! use esojit::{End, Language, Limit, Options, Program};
//!
//! let mut options = Options::default();
//! options.max_output = Some(6);
//! options.max_memory = 64 << 20;
//! options.timeout = Some(Duration::from_secs(10));
//!
//! let endless = Program::compile(Language::Hugo, "0 104 . 97 .")?;
//! let mut output = Vec::new();
//! let outcome = endless.run(std::io::empty(), &mut output, &options);
//!
//! assert!(matches!(outcome.end, End::Limit(Limit::Output)));
//! assert_eq!(output, b"hahaha");
//! # Ok::<(), esojit::Diagnostic>(())
//! ```
//!
//! # Tools
//!
//! Everything that the command line does is here: [`Program::lint`], [`Program::profile`],
//! [`Program::dump`], [`Program::convert`] and [`Program::generate`]. A [`Debugger`] steps through a
//! program, forward and backward.
//!
//! # Features
//!
//! All but `web` are on by default. With none, this is the interpreter alone.
//!
//! | Feature | Adds |
//! |---|---|
//! | `baseline` | [`Tier::Baseline`], with dynasmrt. |
//! | `cranelift` | [`Tier::Cranelift`]. |
//! | `web` | [`Tier::Baseline`] on `wasm32-unknown-unknown`. The repository's `docs/playground.md` says what the host must provide. |
//! | `cli` | The `esojit` command. A library has no use for it. |

mod debug;
mod dump;
mod emit;
mod lang;
mod options;
mod outcome;
mod profile;
mod program;
mod runtime;
mod source;
mod stats;
mod system;
mod tools;
mod vm;
mod watch;

#[doc(hidden)]
pub mod internal;

pub use debug::{
    Breakpoint, Comparison, Debugger, Motion, Pause, Place, State, Storage, StorageKind, Value,
    When,
};
pub use dump::Stage;
pub use emit::{Dialect, Standalone};
pub use lang::{Form, Language};
pub use options::{Cancel, Options, Tier};
pub use outcome::{End, Limit, Outcome};
pub use profile::{CommandProfile, CompileProfile, GridMove, LoopProfile, Profile};
pub use program::Program;
pub use source::{Diagnostic, RunError, printable};
pub use stats::{Stats, TierStats};
pub use tools::NativeCode;
