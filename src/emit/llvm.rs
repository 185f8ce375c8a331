//! Prints a plan as LLVM's IR. Variables are stack slots, which LLVM promotes.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::plan::{Body, Expr, Plan, RUN_WIDE, Statement};

const RUNTIME: &str = include_str!("runtime.ll");
/// It defines what the runtime only declares, for the system that esojit runs on.
const SYSTEM: &str = if cfg!(windows) {
    include_str!("system/windows.ll")
} else if cfg!(target_vendor = "apple") {
    include_str!("system/apple.ll")
} else {
    include_str!("system/linux.ll")
};

fn function(plan: &Plan, head: &str, body: &Body) -> String {
    let mut printer = LlvmPrinter {
        plan,
        text: format!("define {head} {{\n"),
        names: 0,
        temporaries: FxHashMap::default(),
    };
    for variable in &body.variables {
        printer.line(&format!("%{variable} = alloca i64"));
        printer.line(&format!("store i64 0, i64* %{variable}"));
    }
    printer.line(&format!("br label %b{}", body.entry));
    for (index, block) in body.blocks.iter().enumerate() {
        let _ = writeln!(printer.text, "b{index}:");
        block
            .iter()
            .for_each(|statement| printer.statement(statement));
    }
    printer.text + "}\n"
}

pub fn print(plan: &Plan) -> String {
    let wide = plan.wide.as_ref().map(|body| {
        function(
            plan,
            &format!("internal void @{RUN_WIDE}() noinline noreturn optnone"),
            body,
        ) + "\n"
    });
    let main = wide.unwrap_or_default() + &function(plan, "i32 @main()", &plan.main);
    let mut text = format!("; Made by esojit from a program in {}.\n\n", plan.language);
    text += &string("name", &plan.name);
    let _ = writeln!(
        text,
        "@program_name = private constant i8* {}",
        pointer("name", &plan.name)
    );
    text.extend(
        plan.texts
            .iter()
            .enumerate()
            .map(|(index, content)| string(&format!("text{index}"), content)),
    );
    let places: Vec<_> = plan
        .places
        .iter()
        .map(|(line, column)| format!("i32 {line}, i32 {column}"))
        .collect();
    let array = format!("[{} x i32]", 2 * places.len());
    let _ = writeln!(
        text,
        "; The lines and columns that errors can name.\n@place_table = private constant {array} [{}]",
        places.join(", ")
    );
    let _ = writeln!(
        text,
        "@places = private constant i32* getelementptr ({array}, {array}* @place_table, i64 0, i64 0)\n"
    );
    text + &needed_definitions(&main) + "\n" + &main
}

/// The types, globals and functions of the runtime that `code` needs, in their order there.
fn needed_definitions(code: &str) -> String {
    let mut definitions = Vec::new();
    let all = [RUNTIME, SYSTEM].concat();
    let mut rest = &all[..];
    while let Some(line) = rest.split_inclusive('\n').next() {
        let length = if line.starts_with("define") {
            rest.find("\n}\n").map_or(rest.len(), |end| end + 3)
        } else {
            line.len()
        };
        let definition;
        (definition, rest) = rest.split_at(length);
        // A type's name comes first; any other is the first global on its line.
        let name = names(line).find(|name| line.starts_with('%') || name.starts_with('@'));
        definitions.extend(name.map(|name| (name, definition)));
    }
    let by_name: FxHashMap<_, _> = definitions.iter().copied().collect();
    let mut needed = FxHashSet::default();
    let mut pending = vec![code];
    while let Some(text) = pending.pop() {
        pending.extend(
            names(text).filter_map(|name| by_name.get(name).filter(|_| needed.insert(name))),
        );
    }
    let spaced = |text: &str| {
        format!(
            "{}{text}",
            if text.starts_with("define") { "\n" } else { "" }
        )
    };
    definitions
        .into_iter()
        .filter(|it| needed.contains(it.0) && std::ptr::eq(by_name[it.0], it.1))
        .map(|it| spaced(it.1))
        .collect()
}

/// The names in `code`, each with its sigil.
fn names(code: &str) -> impl Iterator<Item = &str> {
    let words = code.split(|c: char| !c.is_ascii_alphanumeric() && !"@%._".contains(c));
    words.filter(|word| word.starts_with(['@', '%']))
}

fn string(name: &str, content: &str) -> String {
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\{byte:02X}"),
    };
    format!(
        "@{name} = private constant [{} x i8] c\"{}\\00\"\n",
        content.len() + 1,
        content.bytes().map(escape).collect::<String>()
    )
}

fn pointer(name: &str, content: &str) -> String {
    format!(
        "getelementptr ([{0} x i8], [{0} x i8]* @{name}, i64 0, i64 0)",
        content.len() + 1
    )
}

struct LlvmPrinter<'a> {
    plan: &'a Plan,
    text: String,
    names: usize,
    temporaries: FxHashMap<usize, String>,
}

impl LlvmPrinter<'_> {
    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "  {line}");
    }

    fn fresh(&mut self, prefix: char) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    /// Adds an instruction, and returns its result's name.
    fn compute(&mut self, instruction: &str) -> String {
        let name = format!("%{}", self.fresh('v'));
        self.line(&format!("{name} = {instruction}"));
        name
    }

    fn call(&mut self, function: &str, arguments: &[Expr]) -> String {
        format!(
            "@{function}({})",
            arguments
                .iter()
                .map(|it| self.value(it))
                .collect::<Vec<_>>()
                .join(", ")
        )
    }

    /// With its type.
    fn value(&mut self, expr: &Expr) -> String {
        let name = match expr {
            Expr::Const(number) => number.to_string(),
            Expr::Address(name) => return format!("i64* %{name}"),
            Expr::Variable(name) => self.compute(&format!("load i64, i64* %{name}")),
            Expr::Temporary(number) => return self.temporaries[number].clone(),
            Expr::Text(index) => {
                return format!(
                    "i8* {}",
                    pointer(&format!("text{index}"), &self.plan.texts[*index])
                );
            }
            Expr::Call(function, arguments) => {
                let call = self.call(function, arguments);
                self.compute(&format!("call i64 {call}"))
            }
        };
        format!("i64 {name}")
    }

    fn statement(&mut self, statement: &Statement) {
        let line = match statement {
            Statement::Note(note) => format!("; {note}"),
            Statement::Let(number, expr) => {
                let value = self.value(expr);
                self.temporaries.insert(*number, value);
                return;
            }
            Statement::Discard(expr) => return drop(self.value(expr)),
            Statement::Set(name, expr) => format!("store {}, i64* %{name}", self.value(expr)),
            Statement::Do(function, arguments) => {
                format!("call void {}", self.call(function, arguments))
            }
            Statement::Stop(function, arguments) => {
                format!(
                    "call void {}\n  unreachable",
                    self.call(function, arguments)
                )
            }
            Statement::Label(block) => format!("br label %b{block}\nb{block}:"),
            Statement::LeaveIf(test, statements) => {
                let value = self.value(test);
                let holds = self.compute(&format!("icmp ne {value}, 0"));
                let (aside, onward) = (self.fresh('c'), self.fresh('c'));
                self.line(&format!(
                    "br i1 {holds}, label %{aside}, label %{onward}\n{aside}:"
                ));
                statements.iter().for_each(|it| self.statement(it));
                let _ = writeln!(self.text, "{onward}:");
                return;
            }
            Statement::Goto(block) => format!("br label %b{block}"),
            Statement::GotoIf(test, block) => {
                let value = self.value(test);
                let onward = self.fresh('c');
                format!(
                    "br i1 {}, label %b{block}, label %{onward}\n{onward}:",
                    self.compute(&format!("icmp ne {value}, 0"))
                )
            }
            Statement::Switch(tested, cases) => {
                let value = self.value(tested);
                let onward = self.fresh('c');
                let cases: String = cases
                    .iter()
                    .map(|(case, block)| format!("    i64 {case}, label %b{block}\n"))
                    .collect();
                format!("switch {value}, label %{onward} [\n{cases}  ]\n{onward}:")
            }
        };
        self.line(&line);
    }
}
