//! Holds every mode against the model on one program, and shrinks a program that they disagree on.

use std::panic::{AssertUnwindSafe, catch_unwind};

use esojit::{Language, Stats};

use super::generate::{self, Case};
use super::model::{self, Ending, Observed};
use super::modes::Mode;

/// What the model says of a case. A program that does not end
/// is held to all but the last byte that it had printed; one that had printed nothing is of no use.
pub fn expectation(case: &Case) -> Option<Observed> {
    let mut expected = model::run(case.language, &case.source, &case.input, case.steps);
    if expected.ending == Ending::Unfinished {
        expected.output.pop()?;
    }
    Some(expected)
}

/// The statistics of each mode, or none if the case is of no use, or how a mode went wrong.
pub fn compare(case: &Case) -> Result<Vec<Stats>, String> {
    let Some(expected) = expectation(case) else {
        return Ok(Vec::new());
    };
    // A limit that is near sends output the careful way, so only an endless program gets one.
    let slack = if expected.ending == Ending::Unfinished {
        0
    } else {
        1 << 20
    };
    let check = |mode: Mode| {
        let run = || {
            mode.observe(
                case.language,
                &case.source,
                &case.input,
                expected.output.len() as u64 + slack,
            )
        };
        let (observed, stats) =
            catch_unwind(AssertUnwindSafe(run)).map_err(|_| format!("{mode:?} panicked"))?;
        if stats.baseline.failures + stats.cranelift.failures > 0 {
            return Err(format!("{mode:?} failed to compile"));
        }
        if observed == expected {
            return Ok(stats);
        }
        let same = observed
            .output
            .iter()
            .zip(&expected.output)
            .take_while(|(a, b)| a == b)
            .count();
        let tail = |it: &Observed| {
            format!(
                "{:?}, {:?}",
                it.output[same..]
                    .iter()
                    .take(40)
                    .map(|&b| char::from(b))
                    .collect::<String>(),
                it.ending
            )
        };
        Err(format!(
            "after {same} bytes {mode:?} gives {}, not {}",
            tail(&observed),
            tail(&expected)
        ))
    };
    Mode::all(case.threshold).into_iter().map(check).collect()
}

/// Compares the case that `choices` make.
///
/// # Panics
///
/// With the smallest failing case that it can find.
pub fn assert_agreement(language: Language, choices: &[u8]) -> Vec<Stats> {
    compare(&generate::case(language, choices)).unwrap_or_else(|_| {
        let fails = |choices: &[u8]| compare(&generate::case(language, choices)).is_err();
        let case = generate::case(language, &shrink(choices.to_vec(), fails));
        panic!(
            "{}\n{language}, with input \"{}\":\n{}",
            compare(&case).err().unwrap_or_default(),
            case.input.escape_ascii(),
            case.source
        )
    })
}

/// Generators make simpler programs of fewer and smaller choices, so this works on the choices.
pub fn shrink(mut choices: Vec<u8>, fails: impl Fn(&[u8]) -> bool) -> Vec<u8> {
    for span in [128, 32, 8, 4, 3, 2, 1, 1] {
        let mut at = 0;
        while at < choices.len() {
            let (before, stretch, after) = (
                &choices[..at],
                span.min(choices.len() - at),
                choices.get(at + span..).unwrap_or_default(),
            );
            let (cut, zeroed) = (
                [before, after].concat(),
                [before, &vec![0; stretch], after].concat(),
            );
            if fails(&cut) {
                choices = cut;
                continue;
            }
            if zeroed != choices && fails(&zeroed) {
                choices = zeroed;
            }
            at += span;
        }
    }
    choices
}
