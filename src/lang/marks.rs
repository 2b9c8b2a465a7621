//! The functors with which a rule's name logs what an inference weighs and reads.

use crate::term::{Store, Term};

/// A name becomes `LABELLED(Name, Parts)`, where the parts are these, or lists and tuples of parts.
/// A part that is a number says which of some alternatives was taken.
#[derive(Clone, Copy)]
pub(crate) struct Marks {
    /// Of a value.
    pub(crate) weight: Term,
    /// Of a context and a choice.
    pub(crate) choice: Term,
    /// Of the list of what a factor's conditions gave.
    pub(crate) answers: Term,
    /// The same, where they may give none.
    pub(crate) perhaps: Term,
    /// Of a state, a word and a state.
    pub(crate) arc: Term,
    /// Of a final state.
    pub(crate) end: Term,
}

const ARC: &str = "\0arc";
const END: &str = "\0end";

impl Marks {
    /// Whether the functor is that of an arc or of an end.
    pub(crate) fn is_reading(store: &Store, functor: Term) -> bool {
        matches!(store.name(functor), ARC | END)
    }

    pub(crate) fn new(store: &mut Store) -> Self {
        let [weight, choice, answers, perhaps, arc, end] =
            ["\0weight", "\0choice", "\0answers", "\0perhaps", ARC, END].map(|name| store.atom(name));
        Self { weight, choice, answers, perhaps, arc, end }
    }
}
