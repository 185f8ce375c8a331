//! Each language in each tier, and the time to load, to compile and to format.

use std::io;

use divan::counter::{BytesCount, ItemsCount};
use divan::{Bencher, black_box};
use esojit::internal::{self, Compiled, Formatter, Instruments, Streams};
use esojit::{Language, Options, Program, Tier};
use esojit_ir::code::Format;
use esojit_ir::layout::{OUTPUT_RECORDS, RECORD_SHIFT, record_tag};
use esojit_jit::{Backend, Exits};

mod programs;

use programs::{PROGRAMS, Workload};

fn main() {
    divan::main();
}

#[divan::bench_group(sample_count = 5, sample_size = 1)]
mod run {
    use super::*;

    fn in_tier(bencher: Bencher, workload: &Workload, tier: Tier) {
        let (program, options) = (workload.load(), workload.options(tier));
        bencher.bench(|| program.run(io::empty(), io::sink(), &options));
    }

    #[divan::bench(args = PROGRAMS)]
    fn interpreter(bencher: Bencher, workload: &Workload) {
        in_tier(bencher, workload, Tier::Interpreter);
    }

    #[divan::bench(args = PROGRAMS)]
    fn baseline(bencher: Bencher, workload: &Workload) {
        in_tier(bencher, workload, Tier::Baseline);
    }

    #[divan::bench(args = PROGRAMS)]
    fn cranelift(bencher: Bencher, workload: &Workload) {
        in_tier(bencher, workload, Tier::Cranelift);
    }

    /// Hsamsniarb has no loop but the one that reads its keys.
    #[divan::bench(args = Tier::all())]
    fn hsamsniarb(bencher: Bencher, tier: Tier) {
        let (program, keys) = (
            Program::compile(Language::Hsamsniarb, "").unwrap(),
            "++sw-s+w".repeat(1 << 14),
        );
        let mut options = Options::default();
        options.tier = tier;
        bencher
            .counter(BytesCount::of_str(&keys))
            .bench(|| program.run(keys.as_bytes(), io::sink(), &options));
    }
}

/// A megabyte of each program, repeated.
#[divan::bench(args = PROGRAMS, sample_count = 20)]
fn load(bencher: Bencher, workload: &Workload) {
    let source = workload.source.repeat((1 << 20) / workload.source.len());
    bencher
        .counter(BytesCount::of_str(&source))
        .bench(|| Program::compile(workload.language(), black_box(&source)).unwrap());
}

/// Every region that the programs make, for the rate in instructions of IR.
#[divan::bench(args = [Backend::Baseline, Backend::Cranelift].into_iter().filter(|it| it.is_available()), sample_count = 20)]
fn compile(bencher: Bencher, backend: Backend) {
    let mut regions = Vec::new();
    for workload in PROGRAMS {
        let mut keep = |it: &Compiled| {
            regions
                .extend((!it.is_promotion).then(|| (it.function.clone(), Exits::of(it.function))));
        };
        let streams = Streams {
            input: &mut io::empty(),
            output: &mut io::sink(),
            log: &mut io::sink(),
        };
        let mut instruments = Instruments {
            on_compile: Some(&mut keep),
            ..Instruments::default()
        };
        let _ = internal::run(
            &workload.load(),
            streams,
            &workload.options(Tier::Cranelift),
            &mut instruments,
        );
    }
    let size: usize = regions.iter().map(|region| region.0.size()).sum();
    bencher.counter(ItemsCount::new(size)).bench(|| {
        regions
            .iter()
            .map(|it| backend.compile(&it.0, &it.1, false).unwrap())
            .collect::<Vec<_>>()
    });
}

#[divan::bench(args = Formatter::available())]
fn format(bencher: Bencher, formatter: Formatter) {
    let mut random = fastrand::Rng::with_seed(1);
    let records: Vec<_> = (0..OUTPUT_RECORDS)
        .map(|_| random.i64(..) << RECORD_SHIFT | record_tag(Format::Line))
        .collect();
    let mut text = Vec::new();
    bencher
        .counter(ItemsCount::new(records.len()))
        .bench_local(|| {
            text.clear();
            formatter.format(black_box(&records), &mut text);
        });
}
