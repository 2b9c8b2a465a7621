//! The searches, operators and built-in conditions that a rule file can name.

/// How the space of inferences is explored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Search {
    /// Close the chart.
    All,
    /// Go depth-first in order of preference, and stop at the first proof.
    First,
    /// Take the preferred inference and never undo it.
    Commit,
}

/// Defines a fieldless enum with a spelling for each variant.
macro_rules! spelled {
    ($name:ident, $method:ident, $($variant:ident = $spelling:literal),+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $name { $($variant),+ }
        spelled!(impl $name, $method, $($variant = $spelling),+);
    };
    (impl $name:ident, $method:ident, $($variant:ident = $spelling:literal),+) => {
        impl $name {
            pub(crate) const ALL: [Self; [$($spelling),+].len()] = [$(Self::$variant),+];

            pub(crate) fn $method(self) -> &'static str {
                match self { $(Self::$variant => $spelling),+ }
            }
        }
    };
}

spelled!(impl Search, name, All = "all", First = "first", Commit = "commit");
// `Evaluate` is `Result is Variable`, with 0 for its second operand. It computes a formula, and is `=` on any other term.
// `Exact` computes an expression in a weight, also with 0 for its second operand. It may give a ratio.
spelled!(
    Arithmetic,
    symbol,
    Add = "+",
    Subtract = "-",
    Multiply = "*",
    Divide = "div",
    Remainder = "mod",
    Evaluate = "is",
    Exact = "is exactly"
);
spelled!(Comparison, symbol, Less = "<", AtMost = "<=", Greater = ">", AtLeast = ">=");
spelled!(
    Aggregate,
    name,
    Count = "count",
    Sum = "sum",
    Min = "min",
    Max = "max",
    Set = "set",
    List = "list",
    First = "first"
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Unify,
    Differ,
    Identical,
    Compare(Comparison),
    /// Two operands and the result.
    Compute(Arithmetic),
    Before,
    Sort,
    Var,
    Ground,
    Atom,
    Number,
    Record,
    Unifiable,
    Subsumes,
    Copy,
    Freeze,
    Thaw,
    Feature,
    Features,
    Parts,
    Characters,
}

/// The built-ins that are called by name, with their arities.
pub(crate) const BUILTINS: [(&str, usize, Builtin); 16] = [
    ("before", 2, Builtin::Before),
    ("sort", 2, Builtin::Sort),
    ("var", 1, Builtin::Var),
    ("ground", 1, Builtin::Ground),
    ("atom", 1, Builtin::Atom),
    ("number", 1, Builtin::Number),
    ("record", 1, Builtin::Record),
    ("unifiable", 2, Builtin::Unifiable),
    ("subsumes", 2, Builtin::Subsumes),
    ("copy", 2, Builtin::Copy),
    ("freeze", 2, Builtin::Freeze),
    ("thaw", 2, Builtin::Thaw),
    ("feature", 3, Builtin::Feature),
    ("features", 2, Builtin::Features),
    ("parts", 3, Builtin::Parts),
    ("characters", 2, Builtin::Characters),
];
