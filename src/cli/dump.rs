//! `esojit dump`.

use std::borrow::Cow;
use std::io;

use clap::{Args, ValueEnum};
use esojit::internal::{self, Bytecode, Compiled, Instruments, printable};
use esojit::{Cancel, End, Program};
use esojit_ir::check::Checker;
use esojit_ir::code::{Label, Machine, Position};
use esojit_ir::fragment::Fragments;
use esojit_ir::reach::{self, Reach};

use super::args::{LimitArgs, ProgramArgs, TierArgs};
use super::console::{self, Failure};
use super::session::Session;

/// The most blocks that are listed without running the program.
const MAX_BLOCKS: usize = 1 << 21;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    program: ProgramArgs,
    /// What to show
    #[arg(long, default_value = "ir")]
    stage: Stage,
    #[command(flatten)]
    tiers: TierArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Stage {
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

pub fn main(args: &Arguments) -> Result<u8, Failure> {
    let mut session = Session::open(&args.program, &args.tiers, &args.limits)?;
    if matches!(args.stage, Stage::Ir | Stage::Bytecode) {
        let program = &session.named.program;
        let too_many = || Failure::new(3, "the program has too many blocks to list");
        let reach = reach::explore(internal::front_end(program), false, MAX_BLOCKS).ok_or_else(too_many)?;
        console::print(&if args.stage == Stage::Ir {
            commands(program, &reach)
        } else {
            bytecode(program, &reach)
        })?;
        return Ok(session.close(0));
    }
    // Otherwise a short run would end before Cranelift had anything to show.
    session.options.sync_jit = true;
    let (mut shown, mut failure) = (0, None);
    let mut show = |compiled: &Compiled| {
        let Some(text) = region(&session.named.program, args.stage, compiled) else { return };
        shown += 1;
        if let Err(error) = console::try_print(&text) {
            session.options.cancel.iter().for_each(Cancel::cancel);
            failure = Some(error);
        }
    };
    let mut instruments = Instruments {
        listed: true,
        skip_baseline: args.stage == Stage::Clif,
        on_compile: Some(&mut show),
        ..Instruments::default()
    };
    let outcome = session.run(Some(&mut io::sink()), &mut instruments);

    if let Some(error) = failure {
        return console::excuse_closed_pipe(&error).map(|()| 0);
    }
    if shown == 0 {
        console::note("esojit: nothing was compiled; a lower --hot-threshold makes loops hot sooner\n");
    }
    let status = if matches!(outcome.end, End::Exit(_)) { 0 } else { session.report(&outcome.end) };
    Ok(session.close(status))
}

fn commands(program: &Program, reach: &Reach) -> String {
    let source = internal::source(program);
    let note = |position: Position| {
        let word: String = internal::command(program, source.from(position)).chars().take(24).collect();
        format!("{} {}", source.place(position), printable(&word)).trim_end().to_owned()
    };
    let block = |label: Label| internal::front_end(program).block(label, false).annotated(&note);
    reach.blocks.iter().map(|it| format!("{}:\n{}", it.label, block(it.label))).collect()
}

/// The bytecode as a run would first make it, from the entry on.
fn bytecode(program: &Program, reach: &Reach) -> String {
    let front_end = internal::front_end(program);
    let (mut fragments, mut bytecode) = (Fragments::new(front_end), Bytecode::default());
    let mut checker = Checker::new(front_end.machine());
    if let Machine::Array { cells, named } = &fragments.machine {
        fragments.assumptions.window.widen(cells - 1, named, *cells);
    }
    let mut pending: Vec<_> = front_end.goto_targets().into_iter().rev().chain([front_end.entry()]).collect();
    let mut seen = std::collections::HashSet::new();
    while let Some(label) = pending.pop() {
        if !reach.contains(label) || !seen.insert(label) {
            continue;
        }
        let unit = bytecode.unit(label);
        let fused = fragments.fused(label);
        let proved = fused
            .as_ref()
            .and_then(|fused| checker.prove(Cow::Borrowed(fused.best()), front_end.ring_size(label)).ok());
        let installed =
            proved.and_then(|fragment| bytecode.install(unit, &fragment, None).then_some(fragment));
        if let Some(fragment) = installed {
            pending.extend(fragment.entry().terminator.edges.iter().rev().filter_map(|edge| edge.label()));
        } else {
            pending.extend(front_end.block(label, false).successors());
        }
    }
    bytecode.listing(&|label| internal::place(program, label))
}

fn region(program: &Program, stage: Stage, compiled: &Compiled) -> Option<String> {
    let note = |label| internal::place(program, label);
    let labels: Vec<_> = compiled.function.blocks.iter().map(|block| block.label).collect();
    let body = match stage {
        Stage::Clif => compiled.code.clif(&labels, &note)?,
        Stage::Asm => compiled.code.assembly(&note),
        // Both tiers get the same IR.
        _ if compiled.is_promotion => return None,
        _ => compiled.function.annotated(&note),
    };
    let Compiled { region, replaced, tier, root, .. } = compiled;
    let merger = if *replaced > 0 { format!(", in place of {replaced}") } else { String::new() };
    Some(format!("; region {region}{merger}, {tier}, from {}\n{body}\n", note(*root)))
}
