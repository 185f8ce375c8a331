//! A loaded program.

use std::borrow::Cow;
use std::fmt;
use std::io::{self, Read, Write};
use std::sync::Arc;

use esojit_ir::code::{Fault, Position};

use crate::lang::{Language, Loaded};
use crate::options::Options;
use crate::outcome::{End, Outcome};
use crate::runtime::{Stop, Streams};
use crate::source::{self, Diagnostic, Problem, Source};
use crate::vm::{self, Instruments};
use crate::watch::Watch;

/// The most warnings that loading keeps.
const MAX_WARNINGS: usize = 1000;

/// A program that has been checked and is ready to run, any number of times and on any threads.
pub struct Program {
    language: Language,
    pub(crate) source: Arc<Source>,
    pub(crate) loaded: Box<dyn Loaded>,
    warnings: Vec<Diagnostic>,
}

impl Program {
    /// The largest source that is accepted.
    pub const MAX_SOURCE_BYTES: usize = source::MAX_SOURCE_BYTES;

    /// Loads a program from its text, or from a file's bytes.
    ///
    /// The bytes may be UTF-8 or UTF-16, with or without a byte-order mark. Others are read as
    /// CP949 for Aheui, and as Windows-1252 for the other languages.
    ///
    /// # Errors
    ///
    /// If it is not text, is over 256 MiB, or breaks a rule that its language checks at load.
    pub fn compile(language: Language, source: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        Self::compile_with(language, source, &Options::default())
    }

    /// The same, under the [`deadline`](Options::deadline), [`timeout`](Options::timeout) and
    /// [`cancel`](Options::cancel) of `options`. A source of many megabytes takes long enough for
    /// that to matter.
    ///
    /// # Errors
    ///
    /// As for [`compile`](Self::compile), and with the code `timeout` or `cancelled` if it was
    /// stopped.
    pub fn compile_with(
        language: Language,
        source: impl AsRef<[u8]>,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        Self::load(language, source.as_ref().into(), options)
    }

    /// The same from bytes that it may keep, which spares a copy of a large source.
    ///
    /// # Errors
    ///
    /// As for [`compile_with`](Self::compile_with).
    pub fn compile_owned(
        language: Language,
        source: Vec<u8>,
        options: &Options,
    ) -> Result<Self, Diagnostic> {
        Self::load(language, source.into(), options)
    }

    fn load(language: Language, source: Cow<[u8]>, options: &Options) -> Result<Self, Diagnostic> {
        let definition = language.definition();
        let watch = Watch::new(options);
        let (mut warnings, mut problems) = (Vec::new(), Vec::new());
        watch.check()?;
        let source = Arc::new(definition.source(source, &mut warnings, &watch)?);
        let loaded = (definition.load)(&source, &mut problems, &watch)
            .map_err(|problem| problem.locate(&source))?;
        warnings.extend(
            problems
                .into_iter()
                .take(MAX_WARNINGS)
                .map(|problem| problem.locate(&source)),
        );
        Ok(Self {
            language,
            source,
            loaded,
            warnings,
        })
    }

    /// Its language.
    pub const fn language(&self) -> Language {
        self.language
    }

    /// Its text, decoded, with `\n` for every line break. Lines and columns refer to this.
    pub fn text(&self) -> &str {
        self.source.text()
    }

    /// Signs that the text was damaged in saving or copying.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Runs it. Both streams are buffered here, so input may be read beyond what the program takes.
    pub fn run(&self, input: impl Read, output: impl Write, options: &Options) -> Outcome {
        self.run_with_log(input, output, io::sink(), options)
    }

    /// The same, with a writer for the trace, for Auld Lang's `Kevlin` and for its prompt.
    pub fn run_with_log(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        mut log: impl Write,
        options: &Options,
    ) -> Outcome {
        let streams = Streams {
            input: &mut input,
            output: &mut output,
            log: &mut log,
        };
        self.run_instrumented(streams, options, &mut Instruments::default())
    }

    pub(crate) fn run_instrumented(
        &self,
        streams: Streams,
        options: &Options,
        instruments: &mut Instruments,
    ) -> Outcome {
        let (stop, stats) = vm::run(&*self.loaded, &self.source, streams, options, instruments);
        Outcome {
            end: self.end(stop),
            stats,
        }
    }

    pub(crate) fn end(&self, stop: Stop) -> End {
        match stop {
            Stop::Exit(status) => End::Exit(status),
            Stop::Fault(fault, position) => self.fault(fault, position, fault.name()),
            Stop::BadAddress(address, position) => {
                let message = format!("{}: {address} is not from 0 to 1048575", Fault::Address);
                self.fault(Fault::Address, position, &message)
            }
            Stop::Limit(limit) => End::Limit(limit),
            Stop::Cancelled => End::Cancelled,
            Stop::Input(error) => End::Input(error),
            Stop::Output(error) => End::Output(error),
            Stop::Trap(_) => unreachable!("only the debugger has probes, and it takes their traps"),
        }
    }

    fn fault(&self, fault: Fault, position: Position, message: &str) -> End {
        let problem = self.spanning(Problem::new(position, "run-time", message));
        End::Error(problem.locate_fault(fault, &self.source))
    }

    /// `problem` about the whole of its command, unless it has an extent already.
    pub(crate) fn spanning(&self, mut problem: Problem) -> Problem {
        if let (Some(position), 0) = (problem.position, problem.length) {
            problem.length = self.loaded.command(self.source.from(position)).len() as u32;
        }
        problem
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program")
            .field("language", &self.language)
            .finish_non_exhaustive()
    }
}
