//! Modules depend one way, in the order that docs/architecture.md gives.

use std::fs;
use std::path::{Path, PathBuf};

/// For each folder: how its files name its modules, and those modules. Each may use those before
/// it.
const LAYERS: [(&str, &str, &str); 6] = [
    (
        "ir/src",
        "crate::",
        "wide text integer code layout ssa check build passes fragment region optimiser reach",
    ),
    (
        "jit/src",
        "crate::",
        "bulk error exit code listing baseline cranelift wasm",
    ),
    (
        "src",
        "crate::",
        "system options watch source stats outcome lang emit runtime vm profile dump program tools debug internal",
    ),
    (
        "src/vm",
        "super::",
        "cost fuel rate report careful sketch guest bytecode policy pairing compile_queue trial regions instruments monitor journal code_table recovery learning selection tiers engine",
    ),
    (
        "src/debug",
        "super::",
        "port stepper state breakpoint traps counted stops racers history travel search",
    ),
    (
        "src/cli",
        "super::",
        "units system streams supervisor allocator console stats flags load files session rpaheui run bench check debug dump generate manual profile grammar",
    ),
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.with_extension("rs")]
            .into_iter()
            .filter(|it| it.is_file())
            .collect(),
    }
}

/// A file without its comments.
fn code(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    text.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect()
}

/// The names that follow `prefix`, alone or in braces.
fn named<'a>(code: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let first_word = |text: &'a str| {
        text.trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .next()
    };
    let paths = code
        .split(prefix)
        .skip(1)
        .flat_map(|rest| match rest.strip_prefix('{') {
            Some(list) => list.split('}').next().unwrap().split(',').collect(),
            None => vec![rest],
        });
    paths
        .filter_map(first_word)
        .filter(|name| !name.is_empty() && *name != "*")
}

#[test]
fn no_module_uses_a_later_one_or_the_root() {
    for (folder, prefix, order) in LAYERS {
        let modules: Vec<_> = order.split(' ').collect();
        for (rank, module) in modules.iter().enumerate() {
            let path = Path::new(env!("CARGO_MANIFEST_DIR"))
                .join(folder)
                .join(module);
            assert!(!sources(&path).is_empty(), "{module} is gone");
            // In a folder, `super` is that folder.
            let prefix = if path.is_dir() && prefix == "super::" {
                format!("crate::{}::", &folder["src/".len()..])
            } else {
                prefix.into()
            };
            for file in sources(&path) {
                for used in named(&code(&file), &prefix) {
                    assert!(
                        modules[..=rank].contains(&used),
                        "{} uses {used}",
                        file.display()
                    );
                }
            }
        }
    }
}

#[test]
fn the_command_line_uses_only_the_public_library() {
    for file in sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/cli")) {
        let code = code(&file);
        assert!(
            ["internal", "esojit_ir", "esojit_jit"]
                .iter()
                .all(|name| !code.contains(name)),
            "{}",
            file.display()
        );
    }
}
