//! Prints a plan as C.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::plan::{Body, Expr, Plan, RUN_WIDE, Statement};

const RUNTIME: &str = concat!(
    include_str!("system/system.c"),
    "//: \n",
    include_str!("runtime.c"),
    "//: \n",
    include_str!("integers.c")
);

const PRELUDE: &str = include_str!("system/headers.h");

fn function(plan: &Plan, head: &str, body: &Body) -> String {
    let mut text = format!("{head} {{\n");
    for variable in &body.variables {
        let _ = writeln!(text, "    int64_t {variable} = 0;\n    (void){variable};");
    }
    let falls_through = |index: usize, statement: &Statement| matches!(statement, Statement::Goto(next) if *next == index + 1);
    let statements = |index: usize| {
        body.blocks[index]
            .iter()
            .filter(move |it| !falls_through(index, it))
    };
    let mut targets: FxHashSet<_> = (0..body.blocks.len())
        .flat_map(statements)
        .flat_map(Statement::targets)
        .collect();
    if body.entry > 0 {
        targets.insert(body.entry);
        let _ = writeln!(text, "    goto b{};", body.entry);
    }
    for index in 0..body.blocks.len() {
        let _ = if targets.contains(&index) {
            writeln!(text, "b{index}: {{")
        } else {
            writeln!(text, "{{")
        };
        text.extend(statements(index).map(|it| format!("    {}\n", statement(plan, it))));
        text += "}\n";
    }
    text + "}\n"
}

pub fn print(plan: &Plan) -> String {
    let wide = plan.wide.as_ref().map(|body| {
        function(
            plan,
            &format!("UNOPTIMISED _Noreturn void {RUN_WIDE}(void)"),
            body,
        ) + "\n"
    });
    let main = wide.unwrap_or_default() + &function(plan, "int main(void)", &plan.main);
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
        Expr::Address(name) => format!("&{name}"),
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
        Statement::LeaveIf(test, statements) => {
            let inner: Vec<_> = statements
                .iter()
                .map(|it| self::statement(plan, it))
                .collect();
            format!("if ({}) {{ {} }}", value(test), inner.join(" "))
        }
        Statement::Label(block) => format!("b{block}:;"),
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
