//! Where the program's input comes from when it has used up what it was given.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use esojit::Debugger;

use crate::cli::console::Failure;
use crate::cli::{load, units};

/// Each wait for input costs a replay, so a file is read in parts of at least this size, which double.
const FIRST_PART: u64 = 1 << 20;

pub enum Feed {
    /// The user is asked for more.
    Asked,
    /// There is no more than commands have given.
    Given,
    File {
        file: File,
        name: String,
        taken: u64,
        most: u64,
        /// Room for one read.
        part: Vec<u8>,
    },
    Ended,
}

impl Feed {
    /// The debugger keeps all input, so no more than `most` bytes of it are read.
    pub fn open(path: &Path, most: u64) -> Result<Self, Failure> {
        let name = load::display(path);
        match File::open(path) {
            Ok(file) => Ok(Self::File {
                file,
                name,
                taken: 0,
                most,
                part: Vec::new(),
            }),
            Err(error) => Err(Failure::io(format_args!("cannot read {name}"), &error)),
        }
    }

    /// Gives `debugger` more input, or ends it. Returns false if that is for the user to do.
    pub fn supply(&mut self, debugger: &mut Debugger) -> Result<bool, Failure> {
        let bytes: &[u8] = match self {
            Self::Asked => return Ok(false),
            Self::Given | Self::Ended => &[],
            Self::File {
                name, taken, most, ..
            } if *taken > *most => {
                let message = format!(
                    "{name} is longer than {} (--max-memory)",
                    units::size(*most)
                );
                return Err(Failure::new(3, message));
            }
            Self::File {
                file,
                name,
                taken,
                most,
                part,
            } => {
                let wanted = FIRST_PART
                    .max(*taken)
                    .min((*most - *taken).saturating_add(1));
                if part.len() < wanted as usize {
                    *part = vec![0; (wanted as usize).next_power_of_two()];
                }
                // One read, since a pipe may have no more until the program has answered.
                let count = file
                    .read(&mut part[..wanted as usize])
                    .map_err(|error| Failure::io(format_args!("cannot read {name}"), &error))?;
                *taken += count as u64;
                &part[..count]
            }
        };
        if bytes.is_empty() {
            self.end(debugger);
        } else {
            debugger.give_input(bytes);
        }
        Ok(true)
    }

    pub fn end(&mut self, debugger: &mut Debugger) {
        debugger.end_input();
        *self = Self::Ended;
    }

    /// Whether the user may add to the input, or else why not.
    pub fn is_open(&self) -> Result<(), String> {
        match self {
            Self::Asked | Self::Given => Ok(()),
            Self::File { name, .. } => Err(format!("the input comes from {name}")),
            Self::Ended => Err("the input has ended".into()),
        }
    }
}
