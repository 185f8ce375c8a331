//! The bytes are the generators' choices, and every tier must agree with the model.

#![no_main]

#[allow(dead_code, reason = "each target uses a part")]
#[path = "../../tests/support/mod.rs"]
mod support;

use esojit::Language;
use support::{differential, generate};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, choices)) = bytes.split_first() else {
        return;
    };
    let case = generate::case(
        Language::all()
            .nth(usize::from(choice) % Language::all().count())
            .unwrap(),
        choices,
    );
    if let Err(disagreement) = differential::compare(&case) {
        panic!("{disagreement}\n{}", case.source);
    }
});
