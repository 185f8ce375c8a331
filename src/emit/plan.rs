//! What the printers print: a program as simple statements over 64-bit variables.

use rustc_hash::FxHashMap;

use crate::lang::Language;

#[derive(Clone, PartialEq, Eq)]
pub enum Expr {
    Const(i64),
    Variable(String),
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
}

impl Statement {
    pub fn expressions(&self) -> &[Expr] {
        match self {
            Self::Note(_) | Self::Goto(_) => &[],
            Self::Do(_, arguments) | Self::Stop(_, arguments) => arguments,
            Self::Let(_, value)
            | Self::Set(_, value)
            | Self::Discard(value)
            | Self::GotoIf(value, _)
            | Self::Switch(value, _) => std::slice::from_ref(value),
        }
    }

    pub fn targets(&self) -> Vec<usize> {
        match self {
            Self::Goto(block) | Self::GotoIf(_, block) => vec![*block],
            Self::Switch(_, cases) => cases.iter().map(|case| case.1).collect(),
            _ => Vec::new(),
        }
    }
}

pub struct Plan {
    pub language: Language,
    /// What error messages call the program.
    pub name: String,
    /// All start at zero.
    pub variables: Vec<String>,
    pub texts: Vec<String>,
    /// The lines and columns that errors can name, by index. There is at least one.
    pub places: Vec<(usize, usize)>,
    /// Each ends in a `Goto` or a `Stop`. The first is the entry.
    pub blocks: Vec<Vec<Statement>>,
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
        statement
            .expressions()
            .iter()
            .for_each(|expr| expr.temporaries(&mut |read| *reads.entry(read).or_default() += 1));
        kept.push(statement);
    }
    kept.reverse();
    kept
}
