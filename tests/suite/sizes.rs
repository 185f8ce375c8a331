//! Very large programs. Work that grew faster than their size would not end within the harness's
//! patience.

use crate::harness::Scratch;

const MILLION: usize = 1_000_000;

fn output(name: &str, source: String) -> String {
    let scratch = Scratch::new().with(name, source);
    assert_eq!(scratch.call(&["check", name]).status.code(), Some(0));
    scratch.call(&[name]).expect(0, "").text().into()
}

#[test]
fn a_million_nested_loops() {
    let (opens, closes) = (
        "HHHH hhhHhhHh\n".repeat(MILLION),
        "HHhh hhhh\n".repeat(MILLION),
    );
    assert_eq!(
        output("deep.ahhh", format!("AHHH HhhH {opens} hhHH {closes}")),
        "1\n"
    );
}

#[test]
fn a_million_statements() {
    let statements: String = (0..MILLION)
        .map(|label| format!("{label} 0 & 1 + 0 $ 1 +\n"))
        .collect();
    assert_eq!(
        output("long.hugo", format!("{statements}{MILLION} 0 & . 1 +")),
        "@"
    );
}

#[test]
fn a_statement_of_a_million_operands() {
    assert_eq!(
        output(
            "wide.hugo",
            format!(
                "0 {} {} . 1 +",
                "0 & 1 + ".repeat(MILLION),
                "+ ".repeat(MILLION - 1)
            )
        ),
        "@"
    );
}

#[test]
fn a_million_lines_of_verse() {
    let repeats = "Should auld acquaintance be forgot\n".repeat(MILLION / 2);
    assert_eq!(
        output(
            "long.auld",
            format!(
                "{}Sin auld lang syne\n{repeats}We'll o",
                "And oo\n".repeat(MILLION / 2)
            )
        ),
        "@\n"
    );
}

#[test]
fn a_million_rows_of_which_one_is_a_million_wide() {
    let (down, across) = ("우\n".repeat(MILLION), "아".repeat(MILLION));
    assert_eq!(
        output(
            "large.aheui",
            format!(
                "붇\n{down}{across}우\n{}{}망희",
                "\n".repeat(MILLION),
                " ".repeat(MILLION)
            )
        ),
        "3"
    );
}

#[test]
#[cfg(unix)]
fn an_endless_source_is_refused() {
    use crate::harness::call;

    call(&["--lang", "hugo", "/dev/zero"]).expect(3, "256 MiB");
    call(&["/dev/zero"]).expect(3, "256 MiB");
}
