//! Terms as plain trees, before they are interned.

/// The feature that holds a record's tag: `np{num: sg}` is `{'*type*': np, num: sg}`.
pub(crate) const TAG: &str = "*type*";

/// The functor of a tuple.
pub(crate) const TUPLE: &str = "\0tuple";

/// A term as a reader builds it. Variables are numbered within one fact.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Datum {
    Atom(String),
    Int(i64),
    Var(u32),
    Compound(String, Vec<Datum>),
    /// The elements, and the tail if it is not `[]`.
    List(Vec<Datum>, Option<Box<Datum>>),
    /// An open feature structure. Its identity is a variable number that nothing else uses;
    /// a shared structure is written in full, with the same identity, wherever it occurs.
    Record {
        identity: u32,
        features: Vec<(String, Datum)>,
    },
}

impl Datum {
    pub(crate) fn atom(name: impl Into<String>) -> Self {
        Self::Atom(name.into())
    }

    pub(crate) fn compound(name: impl Into<String>, args: impl Into<Vec<Datum>>) -> Self {
        Self::Compound(name.into(), args.into())
    }

    pub(crate) fn is_ground(&self) -> bool {
        super::deep(|| match self {
            Self::Atom(_) | Self::Int(_) => true,
            Self::Var(_) | Self::Record { .. } => false,
            Self::Compound(_, parts) => parts.iter().all(Self::is_ground),
            Self::List(parts, tail) => parts.iter().chain(tail.as_deref()).all(Self::is_ground),
        })
    }

    pub(crate) fn list(elements: impl IntoIterator<Item = Datum>) -> Self {
        Self::List(elements.into_iter().collect(), None)
    }
}
