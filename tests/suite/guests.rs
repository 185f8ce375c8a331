//! Interpreters that are written in Hugo: where they are unfolded, where not, and what folds them again.

use esojit::Language::Hugo;
use esojit::Stats;

use crate::harness::{assert_result, count};
use crate::support::generate::guests::{
    CALL_MACHINE, STACK_MACHINE, binomials, for_call_machine, for_stack_machine, partitions,
};
use crate::support::model::{self, Ending};
use crate::support::modes::Mode;

const BRAINFUCK: &str = include_str!("../../benches/programs/brainfuck.hugo");

/// Holds every mode against the model, and returns the statistics of the interpreter tier.
fn run(interpreter: &str, guest: &str) -> Stats {
    let expected = model::run(Hugo, interpreter, guest.as_bytes(), 300_000_000);
    assert_eq!(expected.ending, Ending::Status(0));
    assert!(!expected.output.is_empty());
    assert_result(
        Hugo,
        interpreter,
        guest.as_bytes(),
        &expected.output,
        &expected.ending,
    );
    Mode::Interpreter
        .observe(Hugo, interpreter, guest.as_bytes(), u64::MAX)
        .1
}

/// The stack machine, with its program in reach of its stores: cell 2000 of its memory is its first word.
fn open_machine() -> String {
    STACK_MACHINE
        .replace("1000 0 $", "12000 0 $")
        .replace(" 1000 + ", " 12000 + ")
}

#[test]
fn three_kinds_of_interpreter_are_unfolded_once() {
    let nested = "++++++++[>++++++++[>++++++++[>++++++[>+>++<<-]<-]>>>.<<<<-]<-]";
    for (interpreter, guest) in [
        (STACK_MACHINE, partitions(90)),
        (CALL_MACHINE, binomials(11)),
        (BRAINFUCK, nested.into()),
    ] {
        assert_eq!(count(&run(interpreter, &guest), "unfold"), 1, "{guest}");
    }
}

#[test]
fn the_loops_of_a_guest_close() {
    let guest = "++++++++[>++++++++[>++++++++[>+++++++++++++++++++[>+>++<<-]<-]>>>.<<<<-]<-]";
    assert!(count(&run(BRAINFUCK, guest), "closed_loop") > 0);
}

#[test]
fn a_walk_over_a_table_is_no_interpreter() {
    let fill = "0 1 & 1 & 100 + $ 1 & 1 + 1 $ 1 & 40 = +\n1 0 1 $ 1 +\n";
    let next = "3 1 & 1 + 1 $ 1 & 40 = 1 & 40 = + + 1 -\n4 0 1 $ 3 & 1 + 3 $ 2 & . 3 & 900 = + 1 +\n5 3 -\n";
    let source = format!("{fill}2 1 & 100 + & 2 & + 2 $ 1 +\n{next}");
    assert_eq!(count(&run(&source, ""), "unfold"), 0);
}

#[test]
fn a_guest_that_keeps_rewriting_an_operand_does_not_thrash() {
    // The operand of the `push` at word 4 is cell 2005.
    let guest = for_stack_machine(
        "push 5000 set 0
         again: push 0 put  get 0 set 2005  get 0 push 1 sub dup set 0 unless_zero again  halt",
    );
    assert_eq!(count(&run(&open_machine(), &guest), "unfold"), 1);
}

#[test]
fn a_late_change_to_the_code_is_seen() {
    // After 3,000 rounds the `add` at word 8 becomes a `sub`, by a known address or a computed one.
    for patch in ["push 5 set 2008", "push 5 get 0 push 992 sub store"] {
        let guest = for_stack_machine(&format!(
            "push 6000 set 0
             again: get 1 push 3 add dup set 1 put
                    get 0 push 3000 sub unless_zero rest  {patch}
             rest:  get 0 push 1 sub dup set 0 unless_zero again  halt"
        ));
        assert_eq!(count(&run(&open_machine(), &guest), "unfold"), 2, "{patch}");
    }
}

#[test]
fn data_may_lie_among_the_code() {
    // Words 2 to 5 are an array, which the loop goes round by a pointer in cell 1.
    let guest = for_stack_machine(
        "jump start 0 0 0 0
         start: push 5000 set 0
         lap:   push 2002 set 1
         again: get 1 load get 0 add dup put get 1 store
                get 1 push 1 add dup set 1 push 2006 sub unless_zero again
                get 0 push 1 sub dup set 0 unless_zero lap  halt",
    );
    assert_eq!(count(&run(&open_machine(), &guest), "unfold"), 1);
}

#[test]
fn a_guest_may_write_the_counter_itself() {
    // Late in the run, register 895,000 is the counter, and setting it skips the last `put`.
    let guest = for_call_machine(
        "       set 0 4000 0  set 1 1 0
         again: put 0 0 0  sub 0 0 1  if_equal end 0 2  if_equal again 0 0
         end:   set 895000 stop 0  put 1 0 0
         stop:  halt 0 0 0",
    );
    assert!(count(&run(CALL_MACHINE, &guest), "unfold") >= 1);
}

#[test]
fn an_automaton_is_no_interpreter() {
    // State 0 is a row of the table at 100, and the input at 500 picks the next.
    let table: String = (0..32)
        .map(|at| format!("{} 4 & {} + $ ", 100 + 4 * (at * 5 % 8), 100 + at))
        .collect();
    let input: String = (0..2500)
        .map(|at| format!("{} 4 & {} + $ ", at * at % 7 % 3, 500 + at))
        .collect();
    let source = format!(
        "0 {table}{input}100 0 $ 1 +\n\
         1 0 & 2 & 500 + & + & 0 $ 2 & 1 + 2 $ 1 + 0 & 3 + & 0 = +\n\
         2 1 - 2 & 2500 = 2 & 2500 = + 2 & 2500 = + +\n\
         4 0 & . 0 2 $ 3 & 1 + 3 $ 3 - 3 & 8 = 3 & 8 = + +"
    );
    assert_eq!(count(&run(&source, ""), "unfold"), 0);
}
