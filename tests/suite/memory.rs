//! The limit on memory.

use crate::harness::in_each_tier;
use crate::support::generate::{ahhh::spell, grid::assemble};

/// Each prints `A`, then takes more and more memory.
pub fn hogs() -> [(&'static str, String); 5] {
    [
        ("ahhh", spell("+222222+c[>+]")),
        ("aheui", assemble("65 put do 2 2 while")),
        ("aheui", assemble("65 put @21 2 do dup dup dup >21 while")),
        ("aheui", assemble("65 put 2^4000 do dup dup while")),
        ("aheui", assemble("65 put 2^64 do dup 2 >1 3 >21 2 while")),
    ]
}

#[test]
fn memory_is_limited_over_tape_storages_and_big_integers() {
    let squaring = ("aheui", assemble("65 put 3 do dup * 2 while"));
    let ring = (
        "auld",
        format!(
            "And {}\nSin auld lang syne\nHappy {}",
            "o".repeat(65),
            "o".repeat(30_000)
        ),
    );
    for (language, source) in hogs().into_iter().chain([squaring, ring]) {
        in_each_tier(&["--max-memory", "200K"], language, &source, |it| {
            assert_eq!(it.expect(3, "--max-memory").text(), "A");
        });
    }
}

#[test]
fn room_that_one_storage_has_finished_with_serves_another() {
    // 100,000 words, poured from stack to stack: never more than 1 MB at once.
    let pours: String = (1..6)
        .map(|list| format!("@{list} do until:>{} ", list + 1))
        .collect();
    let source = assemble(&format!(
        "100000 do dup >1 1 - dup while {pours} @6 print 0 end"
    ));
    in_each_tier(&["--max-memory", "1M"], "aheui", &source, |it| {
        assert_eq!(it.expect(0, "").text(), "100000");
    });
}
