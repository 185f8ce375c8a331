//! Prints a plan as C.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::plan::{Expr, Plan, Statement};

const RUNTIME: &str = include_str!("runtime.c");

const PRELUDE: &str = "\
#define _POSIX_C_SOURCE 200809L

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>
";

pub fn print(plan: &Plan) -> String {
    let mut main = String::from("int main(void) {\n");
    for variable in &plan.variables {
        let _ = writeln!(main, "    int64_t {variable} = 0;\n    (void){variable};");
    }
    main += "    start();\n";
    let falls_through = |index: usize, statement: &Statement| matches!(statement, Statement::Goto(next) if *next == index + 1);
    let statements = |index: usize| {
        plan.blocks[index]
            .iter()
            .filter(move |it| !falls_through(index, it))
    };
    let mut is_target = vec![false; plan.blocks.len()];
    (0..plan.blocks.len())
        .flat_map(statements)
        .flat_map(Statement::targets)
        .for_each(|block| is_target[block] = true);
    for (index, is_target) in is_target.into_iter().enumerate() {
        let _ = if is_target {
            writeln!(main, "b{index}: {{")
        } else {
            writeln!(main, "{{")
        };
        main.extend(statements(index).map(|it| format!("    {}\n", statement(plan, it))));
        main += "}\n";
    }
    main += "}\n";

    let runtime = needed_sections(&main);
    let mut text = format!(
        "// Made by esojit from a program in {}.\n\n{PRELUDE}\n",
        plan.language
    );
    let _ = writeln!(
        text,
        "static const char program_name[] = {};\n",
        literal(&plan.name)
    );
    if runtime.contains("places[") {
        text += "// The lines and columns that errors can name.\nstatic const int places[] = {\n";
        for row in plan.places.chunks(8) {
            let _ = writeln!(
                text,
                "   {}",
                row.iter()
                    .map(|(line, column)| format!(" {line}, {column},"))
                    .collect::<String>()
            );
        }
        text += "};\n\n";
    }
    text + &runtime + "\n" + &main
}

/// Escapes all that could end the string, start an escape or form a trigraph.
fn literal(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'\n' => "\\n".into(),
        b' '..=b'~' if !b"\"\\?".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

fn number(number: i64) -> String {
    match number {
        i64::MIN => "INT64_MIN".into(),
        _ => number.to_string(),
    }
}

fn call(plan: &Plan, function: &str, arguments: &[Expr]) -> String {
    format!(
        "{function}({})",
        arguments
            .iter()
            .map(|it| expression(plan, it))
            .collect::<Vec<_>>()
            .join(", ")
    )
}

fn expression(plan: &Plan, expr: &Expr) -> String {
    match expr {
        Expr::Const(value) => number(*value),
        Expr::Variable(name) => name.clone(),
        Expr::Temporary(number) => format!("t{number}"),
        Expr::Text(index) => literal(&plan.texts[*index]),
        Expr::Call(function, arguments) => call(plan, function, arguments),
    }
}

fn statement(plan: &Plan, statement: &Statement) -> String {
    let value = |expr| expression(plan, expr);
    match statement {
        Statement::Note(note) => format!("// {note}"),
        Statement::Let(number, expr) => format!("const int64_t t{number} = {};", value(expr)),
        Statement::Set(name, Expr::Variable(same)) if name == same => format!("// {name} stays."),
        Statement::Set(name, expr) => format!("{name} = {};", value(expr)),
        Statement::Do(function, arguments) | Statement::Stop(function, arguments) => {
            call(plan, function, arguments) + ";"
        }
        Statement::Discard(expr) => format!("(void){};", value(expr)),
        Statement::GotoIf(test, block) => format!("if ({}) goto b{block};", value(test)),
        Statement::Goto(block) => format!("goto b{block};"),
        Statement::Switch(tested, cases) => {
            let cases: String = cases
                .iter()
                .map(|&(case, block)| format!("    case {}: goto b{block};\n", number(case)))
                .collect();
            format!(
                "switch ((int64_t){}) {{\n{cases}    default: break;\n    }}",
                value(tested)
            )
        }
    }
}

/// The sections of the runtime that `code` needs, in order. A section starts at a line with a
/// marker and the names that it defines, and uses only earlier ones.
fn needed_sections(code: &str) -> String {
    let mut used: FxHashSet<_> = words(code).collect();
    let sections: Vec<_> = RUNTIME
        .split("//: ")
        .skip(1)
        .filter_map(|section| section.split_once('\n'))
        .collect();
    let mut needed = Vec::new();
    for (names, text) in sections.into_iter().rev() {
        if names.split_whitespace().any(|name| used.contains(name)) {
            used.extend(words(text));
            needed.push(text);
        }
    }
    needed.into_iter().rev().collect()
}

/// The words of `code` outside comments and strings. No string holds a quotation mark.
fn words(code: &str) -> impl Iterator<Item = &str> {
    let lines = code
        .lines()
        .filter(|line| !line.trim_start().starts_with("//"));
    let outside_strings = lines.flat_map(|line| line.split('"').step_by(2));
    outside_strings.flat_map(|code| code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_'))
}
