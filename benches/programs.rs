//! The programs that the benchmarks run.

use std::fmt;

use esojit::{Language, Options, Program, Tier};

pub struct Workload {
    pub name: &'static str,
    pub source: &'static str,
}

macro_rules! workload {
    ($folder:literal, $name:literal) => {
        Workload {
            name: $name,
            source: include_str!(concat!($folder, "/", $name)),
        }
    };
}

pub const PROGRAMS: &[Workload] = &[
    workload!("../examples", "fib_inf.ahhh"),
    workload!("programs", "ripple.ahhh"),
    workload!("programs", "squares.ahhh"),
    workload!("programs", "primes.hugo"),
    workload!("programs", "collatz.aheui"),
    workload!("programs", "shuffle.aheui"),
    workload!("programs", "laps.auld"),
];

impl Workload {
    pub fn language(&self) -> Language {
        Language::from_path(self.name).expect("its name has an extension")
    }

    pub fn load(&self) -> Program {
        Program::compile(self.language(), self.source).expect("it is a correct program")
    }

    /// Only fib_inf comes near the output limit.
    pub fn options(&self, tier: Tier) -> Options {
        let mut options = Options::default();
        (options.tier, options.max_output) = (tier, Some(256 << 20));
        options
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}
