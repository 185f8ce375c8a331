//! The library with whichever features it was built with, even none.

#[allow(dead_code, reason = "the suite uses the rest")]
mod support;

use std::io::{empty, sink};
use std::time::Duration;

use esojit::{End, Language, Limit, Options, Program, RunError, Stage, Tier};
use support::differential::assert_agreement;
use support::generate::{self, ahhh::spell};

const ENDLESS: &str = "0 0 & 0 & + 1 + 0 $";

#[test]
fn random_programs_agree_with_the_models() {
    for language in Language::all() {
        let runs = (5000..5030).map(|seed| assert_agreement(language, &generate::choices(seed)));
        assert!(runs.filter(|runs| !runs.is_empty()).count() > 10);
    }
}

#[test]
fn only_the_tiers_that_were_built_compile_anything() {
    let program = Program::compile(Language::Ahhh, spell("+222222222[p-]")).unwrap();
    let mut options = Options::default();
    options.hot_threshold = Some(2);
    options.sync_jit = true;
    let stats = program.run(empty(), sink(), &options).stats;
    assert_eq!(Tier::Cranelift.is_available(), cfg!(feature = "cranelift"));
    assert_eq!(stats.cranelift.regions > 0, Tier::Cranelift.is_available());
    assert_eq!(stats.baseline.regions > 0, Tier::Baseline.is_available());
    assert_eq!(stats.baseline.failures + stats.cranelift.failures, 0);
}

#[test]
fn a_timeout_counts_from_each_run() {
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(30));
    let endless = Program::compile(Language::Hugo, ENDLESS).unwrap();
    for _ in 0..2 {
        let started = std::time::Instant::now();
        assert!(matches!(
            endless.run(empty(), sink(), &options).end,
            End::Limit(Limit::Time)
        ));
        assert!(Some(started.elapsed()) >= options.timeout);
    }
    options.timeout = Some(Duration::MAX);
    let short = Program::compile(Language::Hugo, "0 1 +").unwrap();
    assert!(matches!(
        short.run(empty(), sink(), &options).end,
        End::Exit(0)
    ));
}

#[test]
fn a_run_time_error_has_a_kind_and_keeps_its_code() {
    for (language, source, kind) in [
        (Language::Aheui, "반바나".into(), RunError::DivisionByZero),
        (Language::Ahhh, spell("<"), RunError::LeftOfTape),
        (Language::Ahhh, spell("[pp"), RunError::NoLoopEnd),
        (Language::Ahhh, spell("pp]"), RunError::NoLoopStart),
        (Language::Hugo, "0 1 - &".into(), RunError::BadAddress),
        (Language::AuldLang, "Happy".into(), RunError::EmptyRing),
        (
            Language::AuldLang,
            "And a\nShould auld acquaintance be forgot".into(),
            RunError::NothingToRepeat,
        ),
    ] {
        let outcome =
            Program::compile(language, &source)
                .unwrap()
                .run(empty(), sink(), &Options::default());
        let End::Error(error) = outcome.end else {
            panic!("{source} ends with {:?}", outcome.end)
        };
        assert_eq!((error.run_error(), error.code()), (Some(kind), "run-time"));
    }
    assert_eq!(
        Program::compile(Language::Hugo, "0 +")
            .unwrap_err()
            .run_error(),
        None
    );
}

#[test]
fn a_profile_gives_commands_and_moves_by_line_and_column() {
    let program = Program::compile(Language::Aheui, "반 뿌\n희멍더").unwrap();
    let profile = program.profile(empty(), sink(), sink(), &Options::default());
    assert!(
        profile
            .commands
            .iter()
            .all(|it| it.length == 1 && it.count == 1)
    );
    let positions: Vec<_> = profile.commands.iter().map(|it| it.position).collect();
    assert_eq!(positions, [(1, 1), (1, 3), (2, 1), (2, 2), (2, 3)]);
    assert!(
        profile
            .moves
            .iter()
            .any(|it| (it.from, it.direction, it.cells) == ((1, 1), (1, 0), 2))
    );
}

#[test]
fn a_listing_that_fails_ends_the_dump_and_cancels_nothing_else() {
    let program = Program::compile(Language::Hugo, ENDLESS).unwrap();
    let mut options = Options::default();
    let cancel = options.cancel.insert(esojit::Cancel::new()).clone();
    let has_regions = Tier::Baseline.is_available() || Tier::Cranelift.is_available();
    for stage in [Stage::Bytecode]
        .into_iter()
        .chain(has_regions.then_some(Stage::Asm))
    {
        let outcome = program.dump(stage, empty(), &mut [0_u8; 4][..], sink(), &options);
        assert!(matches!(outcome.end, End::Output(_)) && !cancel.is_cancelled());
    }
}
