//! The text forms and the verifiers.

use esojit_ir::code::{self, Machine};
use esojit_ir::ssa;

#[test]
fn every_step_prints_as_it_parses() {
    let text = r#"@0:
  #0 const -1, dup, swap, exact.rem, narrow, set 1, get 1, drop, forget 1
  #4 cell, set-cell, move -2, turn 1 3, reset 3, const 0, load, const 0, store
  #9 need 21 2 @1 @2, pop 21, push 0, read char, unpop 21, read key, write glyph
  #12 report (here "a; b" var 0 pointer cell cells 3 list 21 operands top), jump @1
@1:
  #13 branch @0 @2
@2:
  #14 fail "division by zero"
@3:
  #15 goto
@4:
  #16 halt
"#;
    let blocks = code::parse(text).unwrap();
    assert_eq!(
        blocks
            .iter()
            .map(|(label, block)| format!("{label}:\n{block}"))
            .collect::<String>(),
        text
    );
}

#[test]
fn every_instruction_prints_as_it_parses() {
    let text = "b0 @0:
  v0 = load pointer[9]
  v1 = turn v0, 1, 3
  v2 = seek tape[v0], -9
  v3 = scan queue21[v0 + 1], -2, lt v1, 8
  switch v3, -1: b1(v2), 5: @7, else: computed @0
b1(v4) @1:
  owe var[0], v4
  poll 3
  v5 = checked mul v4, 3
  v6 = not-below v5, 9
  guard v6, cold
  within v5, -4, 4, width
  gap 0, v0, 2, bounds
  v7 = narrow v5
  v8 = select v6, v7, 0
  pour stack0[v0 - 1], stack1[v1], v3
  store output[v0], v8
  branch v8, b1(v5), @2
";
    let function = ssa::parse(text).unwrap();
    assert_eq!(
        (ssa::verify(&function), function.to_string()),
        (Ok(()), text.into())
    );
}

#[test]
fn a_parse_error_has_its_line() {
    assert_eq!(
        ssa::parse("b0 @0:\n\n  v0 = frob 1\n")
            .unwrap_err()
            .to_string(),
        "line 3: unexpected `frob`"
    );
    assert_eq!(
        code::parse("@0:\n  const 1\n").unwrap_err().to_string(),
        "line 1: this block has no end"
    );
}

#[test]
fn the_verifier_of_commands_rejects_each_fault() {
    for (body, problem) in [
        ("add, jump @0", "too few operands"),
        ("const 1, jump @0", "takes 0 operands, not 1"),
        ("turn 1 3, jump @0", "not allowed"),
        ("pop 0, halt", "not allowed"),
    ] {
        let (_, block) = code::parse(&format!("@0: {body}")).unwrap().remove(0);
        assert!(
            code::verify(&block, &Machine::Tape)
                .unwrap_err()
                .contains(problem),
            "{body}"
        );
    }
}

#[test]
fn the_verifier_of_functions_rejects_each_fault() {
    for (body, problem) in [
        (
            "v0 = add v1, 1; v1 = load var[0]; jump @1",
            "does not dominate",
        ),
        (
            "branch 1, b1, b2; b1 @1:; v0 = load var[0]; jump b2; b2 @2:; branch v0, @3, @4",
            "does not dominate",
        ),
        (
            "store var[0], 1; guard 0, cold; jump @1",
            "an exit follows a store",
        ),
        ("jump b1; b1(v0) @1:; jump @2", "arguments do not fit"),
        ("jump b0", "leads to the entry"),
        ("jump b7", "leads nowhere"),
        ("switch 1, 2: @1, 2: @2, else: @3", "repeated"),
        ("v0 = shl 1, 64; jump @1", "malformed"),
        ("store bound[10], 1; jump @1", "malformed"),
    ] {
        let function = ssa::parse(&format!("b0 @0:\n{}", body.replace("; ", "\n"))).unwrap();
        assert!(
            ssa::verify(&function).unwrap_err().contains(problem),
            "{body}"
        );
    }
}
