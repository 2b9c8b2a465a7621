//! A rule file as it is written.

use super::lexer::Span;
use super::{Aggregate, Arithmetic, Builtin, Search};

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Atom(String),
    Int(i64),
    Decimal(f64),
    Var(String),
    Compound(String, Vec<Expr>),
    List(Vec<Expr>, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    Record(Vec<(String, Expr)>),
    /// `None` is `++`.
    Computed(Option<Arithmetic>, Box<[Expr; 2]>),
}

/// A relation's name with arguments.
#[derive(Clone, Debug)]
pub(super) struct Literal {
    pub(super) span: Span,
    pub(super) name: String,
    pub(super) args: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(super) struct Condition {
    pub(super) span: Span,
    pub(super) test: Test,
}

#[derive(Clone, Debug)]
pub(super) enum Test {
    Holds(Literal),
    Infix(Builtin, Expr, Expr),
    /// An equation whose right side must be a number.
    Is(Expr, Expr),
    Not(Vec<Condition>),
    Or(Vec<Vec<Condition>>),
    Aggregate {
        result: Expr,
        kind: Aggregate,
        template: Expr,
        body: Vec<Condition>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) span: Span,
    pub(super) text: String,
}

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub(super) is_item: bool,
    pub(super) head: Literal,
    pub(super) shown: Option<Text>,
    pub(super) at: Option<Expr>,
    pub(super) restrict: Vec<(Expr, Expr)>,
    pub(super) subsume: bool,
    pub(super) prunes: bool,
}

#[derive(Clone, Debug)]
pub(super) struct RuleSyntax {
    pub(super) replaces: bool,
    pub(super) name: Expr,
    pub(super) premises: Vec<Literal>,
    pub(super) conditions: Vec<Condition>,
    /// A goal has none.
    pub(super) conclusion: Option<Literal>,
    pub(super) tree: Option<(Expr, Vec<Condition>)>,
    pub(super) factors: Vec<FactorSyntax>,
}

/// `weight VALUE`, or `choice VALUE given CONTEXT`.
#[derive(Clone, Debug)]
pub(super) struct FactorSyntax {
    pub(super) span: Span,
    pub(super) value: Expr,
    pub(super) context: Option<Expr>,
    pub(super) conditions: Vec<Condition>,
    pub(super) is_optional: bool,
}

#[derive(Clone, Debug)]
pub(super) struct InputSyntax {
    pub(super) head: Literal,
    pub(super) positions: Vec<Expr>,
    pub(super) category: Option<Expr>,
    /// Each argument, with its value.
    pub(super) defaults: Vec<(Expr, Expr)>,
}

#[derive(Clone, Debug)]
pub(super) enum Ranking {
    Chain(Vec<Expr>),
    Key { greatest: bool, key: Expr, pattern: Expr },
}

#[derive(Clone, Debug)]
pub(super) enum Statement {
    System(String, String),
    Import(Text),
    /// Each relation, and whether it is optional.
    Reads(Vec<(Literal, bool)>),
    Input(InputSyntax),
    Parameter(Text, Vec<Expr>),
    Search(Search),
    Declare(Declaration),
    Rule(RuleSyntax),
    Clause(Literal, Vec<Condition>),
    Show(Expr, Text, Vec<Condition>),
    Prefer(Ranking, Vec<Condition>),
    Report(Expr, Expr, Vec<Condition>),
    Vocabulary(Expr, Vec<Condition>),
    Refuse(Text, Vec<Condition>),
    Limit(Text, Vec<Condition>),
    Remark(RemarkSyntax, Vec<Condition>),
    /// A file, and the parameter whose values are tried.
    ExplainUsing(Text, Option<Text>),
    Shape(ShapeSyntax),
    Law(Text, [Expr; 2], Vec<Condition>),
    /// The names that other files share all the same.
    Private(Vec<Text>),
}

#[derive(Clone, Debug)]
pub(super) enum RemarkSyntax {
    Attempt(Literal),
    Explain { message: Text, step: Option<Expr> },
    Fault { refuses: bool, message: Text, fact: Literal, suggestion: Option<(Expr, Expr)> },
}

/// One statement. Without a name, its one alternative is the shape of a fact.
#[derive(Clone, Debug)]
pub(super) struct ShapeSyntax {
    pub(super) name: Option<String>,
    pub(super) alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub(super) pattern: Expr,
    pub(super) written: String,
    /// Whether the pattern is a fact, which shows where the shape's values are declared.
    pub(super) declares: bool,
}
