//! Random programs in every mode, against the models.
//!
//! `ESOJIT_PROGRAMS` sets how many there are for each language, and `ESOJIT_SEED` the first seed.
//! With `--nocapture` each test prints what share of them reached each tier and each pass.

use std::collections::BTreeMap;

use esojit::{Language, Tier};

use crate::support::differential::{assert_agreement, shrink};
use crate::support::generate;
use crate::support::modes::Mode;

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect(name))
}

/// Compares programs until enough have been of use, and checks that some reached each of
/// `expected`.
fn hunt(language: Language, expected: &[&str]) {
    let wanted = setting("ESOJIT_PROGRAMS", 250);
    let (mut compared, mut reached) = (0, BTreeMap::<String, u64>::new());
    let mut last = 0;
    for seed in setting("ESOJIT_SEED", 0).. {
        let runs = assert_agreement(language, &generate::choices(seed));
        last = seed;
        let mut names = Vec::new();
        for stats in &runs {
            let tiers = [
                ("baseline", stats.baseline.entries),
                ("cranelift", stats.cranelift.entries),
            ];
            let counts = tiers
                .into_iter()
                .chain(stats.rewrites())
                .map(|(name, count)| (name.to_owned(), count));
            names.extend(
                counts
                    .chain(
                        stats
                            .exits()
                            .map(|(name, count)| (format!("exit {name}"), count)),
                    )
                    .filter(|it| it.1 > 0)
                    .map(|it| it.0),
            );
        }
        let handed_over = runs.iter().zip(Mode::all(0)).any(|(stats, mode)| {
            matches!(mode, Mode::Background(_)) && stats.cranelift.entries > 0
        });
        names.extend(handed_over.then(|| "hand-over".into()));
        names.extend(
            runs.iter()
                .any(|it| it.baseline.outrun + it.cranelift.outrun > 0)
                .then(|| "trial".into()),
        );
        names.sort();
        names.dedup();
        names
            .into_iter()
            .for_each(|name| *reached.entry(name).or_default() += 1);
        compared += u64::from(!runs.is_empty());
        if compared == wanted {
            break;
        }
    }
    let shares: Vec<_> = reached
        .iter()
        .map(|(name, count)| format!("{name} {:.1}%", *count as f64 * 100.0 / compared as f64))
        .collect();
    println!(
        "{language}, {compared} programs up to seed {last}: {}",
        shares.join(", ")
    );
    let background = if language == Language::Hsamsniarb {
        &[][..]
    } else {
        &["hand-over"]
    };
    // Other seeds, or fewer, may miss what is rare.
    let is_usual = ["ESOJIT_SEED", "ESOJIT_PROGRAMS"]
        .iter()
        .all(|name| std::env::var_os(name).is_none());
    for name in expected.iter().chain(background).filter(|&&it| {
        is_usual && (Tier::Baseline.is_available() || !["baseline", "trial"].contains(&it))
    }) {
        assert!(
            reached.contains_key(*name),
            "no {language} program reached `{name}`"
        );
    }
}

#[test]
fn ahhh() {
    hunt(
        Language::Ahhh,
        &[
            "baseline",
            "cranelift",
            "closed_loop",
            "scan",
            "seek",
            "spread",
            "decode",
            "promote",
            "sink",
            "hoist",
            "exit bounds",
        ],
    );
}

#[test]
fn hugo() {
    hunt(
        Language::Hugo,
        &[
            "baseline",
            "cranelift",
            "closed_loop",
            "count",
            "scan",
            "switch",
            "seek",
            "thread",
            "unfold",
            "decode",
            "exit frozen",
            "select",
            "unroll",
            "sink",
        ],
    );
}

#[test]
fn aheui() {
    let more = [
        "mask",
        "pair",
        "call",
        "add_product",
        "decode",
        "exit depth",
        "exit overflow",
        "exit width",
    ];
    hunt(
        Language::Aheui,
        &[
            &[
                "baseline",
                "cranelift",
                "count",
                "scan",
                "pour",
                "select",
                "narrow",
                "skip_zero",
                "join",
                "ring",
                "closed_loop",
                "exit seat",
                "exit wrap",
                "hoist",
            ][..],
            &more,
        ]
        .concat(),
    );
}

#[test]
fn aheui_assembly() {
    hunt(Language::AheuiAssembly, &["baseline", "cranelift", "call"]);
}

#[test]
fn auld_lang() {
    hunt(
        Language::AuldLang,
        &[
            "baseline",
            "cranelift",
            "closed_loop",
            "count",
            "unroll",
            "decode",
        ],
    );
}

#[test]
fn hsamsniarb() {
    hunt(Language::Hsamsniarb, &["baseline", "decode"]);
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let fails = |choices: &[u8]| choices.contains(&7) && choices.contains(&200);
    let mut smallest = shrink((0..=255).collect(), fails);
    smallest.sort_unstable();
    assert_eq!(smallest, [7, 200]);
}
