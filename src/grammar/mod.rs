//! One reader per grammar format, each yielding plain facts.

mod spelling;

use crate::term::Datum;
pub(crate) use spelling::{Reading, Vocabulary};

/// The facts of one relation. A reader lists every relation of its format, even an empty one.
#[derive(Clone, Debug)]
pub(crate) struct Facts {
    pub(crate) relation: String,
    pub(crate) arity: usize,
    pub(crate) rows: Vec<Vec<Datum>>,
}

/// A grammar, as the facts that a system reads.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) name: String,
    pub(crate) facts: Vec<Facts>,
    /// The words, where the format tells them from other symbols.
    pub(crate) vocabulary: Option<Vec<String>>,
}
