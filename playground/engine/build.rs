//! Lets the host add the modules of hot regions to the table of functions.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|it| it == "wasm32") {
        // The stack is as large as a native main thread's, and lies below all else.
        for flag in [
            "--export-table",
            "--growable-table",
            "--stack-first",
            "-zstack-size=8388608",
        ] {
            println!("cargo::rustc-link-arg={flag}");
        }
    }
}
