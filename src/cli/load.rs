//! Finds a program's text and its language, and loads it.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use esojit::{Diagnostic, Language, Options, Program, printable};

use super::console::{self, Failure};
use super::flags::ProgramArgs;
use super::streams::InputStream;

/// A program, and what messages call it.
pub struct Named {
    pub name: String,
    pub program: Program,
}

/// A program's bytes, not yet loaded.
pub struct Text {
    pub name: String,
    bytes: Vec<u8>,
    /// By a flag or by its extension.
    language: Option<Language>,
    /// By its extension.
    usual: Option<Language>,
    fallback: Option<Language>,
}

/// How much of a text is looked at to see whether it is in the language that it is said to be.
const SAMPLE_BYTES: usize = 1 << 14;

/// `path` for a message.
pub fn display(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// Reads one byte more than a source may have, so that an endless file is refused too.
pub fn read_source(from: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let most = Program::MAX_SOURCE_BYTES as u64 + 1;
    bytes.try_reserve_exact(expected.min(most) as usize)?;
    from.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Text {
    pub fn read(path: &Path, language: Option<Language>) -> Result<Self, Failure> {
        let (name, bytes) = if path == Path::new("-") {
            ("<stdin>".into(), read_source(InputStream, 0))
        } else {
            (
                display(path),
                File::open(path).and_then(|file| read_source(&file, file.metadata()?.len())),
            )
        };
        let bytes = bytes.map_err(|error| {
            // Windows says that access is denied.
            let is_unclear = error.kind() == ErrorKind::PermissionDenied && path.is_dir();
            Failure::io(
                format_args!("cannot read {name}"),
                &if is_unclear {
                    ErrorKind::IsADirectory.into()
                } else {
                    error
                },
            )
        })?;
        Ok(Self {
            name,
            bytes,
            language: language.or_else(|| Language::from_path(path)),
            usual: Language::from_path(path),
            fallback: None,
        })
    }

    /// What to say if it seems to be in another language than it is said to be.
    pub fn doubt(&self) -> Option<String> {
        let said = self.language.filter(|&it| it != Language::AheuiBytecode)?;
        let sample = match self.bytes.get(..SAMPLE_BYTES) {
            Some(start) => &start[..memchr::memrchr(b'\n', start)?],
            None => &self.bytes,
        };
        // Assembly may have Hangul enough in its comments to look like a grid.
        let is_plausible =
            said.resembles(sample) && !(said == Language::Aheui && sample.contains(&b';'));
        let seeming = if is_plausible {
            None
        } else {
            Language::detect(sample)
        };
        let seeming =
            seeming.filter(|&it| it != said && (it.resembles(sample) || Some(it) == self.usual))?;
        Some(format!(
            "{} is read as {said}, but it looks like {seeming}; if so, use --lang {}",
            self.name,
            seeming.name()
        ))
    }

    /// Loads the bytes, which it gives up. The inner error is the program's own.
    pub fn compile(&mut self) -> Result<Result<Program, Diagnostic>, Failure> {
        if let Some(language) = self
            .language
            .or_else(|| Language::detect(&self.bytes))
            .or(self.fallback)
        {
            let bytes = std::mem::take(&mut self.bytes);
            return Ok(Program::compile_owned(language, bytes, &Options::default()));
        }
        // Any text at all is Hsamsniarb, so this fails only on what is no text.
        if let Err(no_text) = Program::compile(Language::Hsamsniarb, &self.bytes) {
            return Ok(Err(no_text));
        }
        let names: Vec<_> = Language::all_with_forms().map(Language::name).collect();
        Err(Failure::usage(format_args!(
            "cannot tell the language of {}; name it with --lang {}",
            self.name,
            names.join("|")
        )))
    }
}

/// Loads the program, and shows its warnings.
pub fn load(args: &ProgramArgs) -> Result<Named, Failure> {
    let language = args.language.lang;
    let given = |name: &str, text: &str| Text {
        name: name.into(),
        bytes: text.into(),
        language,
        usual: None,
        fallback: None,
    };
    let mut text = match (&args.file, &args.cmd) {
        (Some(path), _) => Text::read(path, language)?,
        (_, Some(text)) => given("<cmd>", text),
        _ if language == Some(Language::Hsamsniarb) => given("<input>", ""),
        _ => {
            return Err(Failure::usage(
                "no program: give a FILE, `-` for standard input, or -c TEXT",
            ));
        }
    };
    text.fallback = args.fallback;
    text.doubt().iter().for_each(|doubt| console::hint(doubt));
    let program = text
        .compile()?
        .map_err(|error| Failure::program(&text.name, &error))?;
    if text.language.is_none() && program.language() == Language::AheuiAssembly {
        console::hint(&format!(
            "{} is read as Aheui assembly; the extension .aheuis would say so",
            text.name
        ));
    }
    console::warn(&text.name, program.warnings());
    Ok(Named {
        name: text.name,
        program,
    })
}
