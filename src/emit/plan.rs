//! What the printers print: a program as simple statements over 64-bit variables.

use rustc_hash::FxHashMap;

use crate::lang::Language;

#[derive(Clone, PartialEq, Eq)]
pub enum Expr {
    Const(i64),
    Variable(String),
    /// Where a variable is. It is only ever an argument.
    Address(String),
    /// Assigned once, and used only later in its block.
    Temporary(usize),
    /// An index into [`Plan::texts`]. It is only ever an argument.
    Text(usize),
    /// A function of the runtime.
    Call(&'static str, Vec<Expr>),
}

impl Expr {
    /// Calls `visit` with each temporary that it reads.
    pub fn temporaries(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Temporary(number) => visit(*number),
            Self::Call(_, arguments) => arguments
                .iter()
                .for_each(|argument| argument.temporaries(visit)),
            _ => {}
        }
    }
}

/// Blocks are named by their index.
pub enum Statement {
    /// Starts the code of a source command. It is safe in any comment.
    Note(String),
    Let(usize, Expr),
    Set(String, Expr),
    /// Calls a function that has no result.
    Do(&'static str, Vec<Expr>),
    /// Evaluates a call for its effect.
    Discard(Expr),
    /// Goes to a block if the value is not zero.
    GotoIf(Expr, usize),
    Goto(usize),
    /// Goes to the block of the case that equals the value, if there is one.
    Switch(Expr, Vec<(i64, usize)>),
    /// Calls a function that does not return.
    Stop(&'static str, Vec<Expr>),
    /// If the value is not zero, does these, the last of which is a `Goto`.
    LeaveIf(Expr, Vec<Statement>),
    /// Starts a block within another. No temporary is used across it.
    Label(usize),
}

impl Statement {
    /// Calls `visit` with each temporary that it reads.
    pub fn temporaries(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Self::Note(_) | Self::Goto(_) | Self::Label(_) => {}
            Self::Do(_, arguments) | Self::Stop(_, arguments) => {
                arguments.iter().for_each(|it| it.temporaries(visit));
            }
            Self::Let(_, value)
            | Self::Set(_, value)
            | Self::Discard(value)
            | Self::GotoIf(value, _)
            | Self::Switch(value, _) => value.temporaries(visit),
            Self::LeaveIf(test, statements) => {
                test.temporaries(visit);
                statements.iter().for_each(|it| it.temporaries(visit));
            }
        }
    }

    pub fn targets(&self) -> Vec<usize> {
        match self {
            Self::Goto(block) | Self::GotoIf(_, block) => vec![*block],
            Self::Switch(_, cases) => cases.iter().map(|case| case.1).collect(),
            Self::LeaveIf(_, statements) => statements.iter().flat_map(Self::targets).collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Plan {
    pub language: Language,
    /// What error messages call the program.
    pub name: String,

    pub texts: Vec<String>,
    /// The lines and columns that errors can name, by index. There is at least one.
    pub places: Vec<(usize, usize)>,
    pub main: Body,
    /// The function [`RUN_WIDE`], if the program can meet integers past a word.
    pub wide: Option<Body>,
}

/// It does not return.
pub const RUN_WIDE: &str = "run_wide";

/// The code of a function.
#[derive(Default)]
pub struct Body {
    /// All start at zero.
    pub variables: Vec<String>,
    /// Each ends in a `Goto` or a `Stop`.
    pub blocks: Vec<Vec<Statement>>,
    /// The one that runs first.
    pub entry: usize,
}

/// Drops the temporaries of a block that nothing reads, and those that only the next statement
/// copies.
pub fn tidy(statements: Vec<Statement>) -> Vec<Statement> {
    let mut reads = FxHashMap::<usize, u32>::default();
    let mut kept: Vec<Statement> = Vec::with_capacity(statements.len());
    for statement in statements.into_iter().rev() {
        let statement = match statement {
            Statement::Let(number, value) => match (reads.get(&number), value, kept.last()) {
                (None, call @ Expr::Call(..), _) => Statement::Discard(call),
                (None, ..) => continue,
                (Some(1), value, Some(Statement::Set(variable, Expr::Temporary(copied))))
                    if *copied == number =>
                {
                    let direct = Statement::Set(variable.clone(), value);
                    kept.pop();
                    direct
                }
                (_, value, _) => Statement::Let(number, value),
            },
            statement => statement,
        };
        statement.temporaries(&mut |read| *reads.entry(read).or_default() += 1);
        kept.push(statement);
    }
    kept.reverse();
    kept
}
