//! Links the command line so that it starts quickly. It changes nothing for users of the library.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is =
        |key: &str, value: &str| var(format!("CARGO_CFG_TARGET_{key}")).is_ok_and(|it| it == value);
    let is_static = var("CARGO_CFG_TARGET_FEATURE").is_ok_and(|it| it.contains("crt-static"));
    if is("OS", "linux") && is("ENV", "gnu") && !is_static {
        println!("cargo::rustc-cfg=quick_start");
        // At a fixed address the loader has no tables to relocate, which would take longer than a
        // short program's whole run. Libraries, heap, stack and generated code still move.
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
    // The optimiser gets the stack that it has elsewhere.
    if is("OS", "windows") {
        let flag = if is("ENV", "msvc") {
            "/STACK:"
        } else {
            "-Wl,--stack,"
        };
        println!("cargo::rustc-link-arg-bins={flag}{}", 8 << 20);
    }
    println!("cargo::rustc-check-cfg=cfg(quick_start)");
}
