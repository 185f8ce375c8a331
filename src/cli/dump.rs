//! `esojit dump`.

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use esojit::{End, Stage};

use super::console::{self, Failure};
use super::flags::{LimitArgs, ProgramArgs, TierArgs};
use super::session::{self, Session};
use super::streams::{InputStream, OutputStream};

#[derive(Args)]
pub struct DumpArgs {
    #[command(flatten)]
    program: ProgramArgs,
    /// What to show
    #[arg(long, default_value = "ir")]
    stage: StageArg,
    #[command(flatten)]
    tiers: TierArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum StageArg {
    /// The front end's IR, for every block that can be reached
    Ir,
    /// The interpreter's code
    Bytecode,
    /// Run the program, and show each region's optimised IR
    #[value(alias = "optimised")]
    Optimized,
    /// Run the program, and show each region in Cranelift's IR
    Clif,
    /// Run the program, and show each region's machine code
    Asm,
}

/// Standard output, and whether anything has gone to it.
struct Listing {
    output: OutputStream,
    is_empty: bool,
}

impl Write for Listing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_empty = false;
        self.output.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

pub fn main(args: &DumpArgs) -> Result<u8, Failure> {
    let stage = match args.stage {
        StageArg::Ir => Stage::Ir,
        StageArg::Bytecode => Stage::Bytecode,
        StageArg::Optimized => Stage::Optimized,
        StageArg::Clif => Stage::Clif,
        StageArg::Asm => Stage::Asm,
    };
    let runs = !matches!(stage, Stage::Ir | Stage::Bytecode);
    let mut session = Session::open(&args.program, &args.tiers, &args.limits)?;
    if runs {
        session.prepare(false);
    }
    let mut listing = Listing {
        output: OutputStream::standard(),
        is_empty: true,
    };
    let outcome = session::stop_clock(session.named.program.dump(
        stage,
        InputStream,
        &mut listing,
        OutputStream::error(),
        &session.options,
    ));
    if runs && listing.is_empty {
        console::note(
            "esojit: nothing was compiled; a lower --hot-threshold makes loops hot sooner\n",
        );
    }
    let status = if matches!(outcome.end, End::Exit(_)) {
        0
    } else {
        session.report(&outcome.end)
    };
    Ok(session.close(status))
}
