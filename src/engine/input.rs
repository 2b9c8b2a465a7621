//! What is parsed: an automaton, of which a sentence is the simplest case.

use std::sync::Arc;

use crate::lang::RelationId;
use crate::term::Datum;

#[derive(Clone, Debug, Default)]
pub(crate) struct Input<'w> {
    /// The rows of `position`. They must fit in a handle, and 0 is the start.
    pub(crate) states: Vec<u32>,
    /// The rows of `word`.
    pub(crate) arcs: Vec<(u32, &'w str, u32)>,
    /// The rows of `length`.
    pub(crate) finals: Vec<u32>,
    /// Only a sentence has any.
    pub(crate) facts: Arc<[GivenRow]>,
}

/// A row of an `input` relation.
#[derive(Debug)]
pub(crate) struct GivenRow {
    pub(crate) relation: RelationId,
    pub(crate) row: Vec<Datum>,
    /// The place of its fact among the sentence's of that name.
    pub(crate) number: usize,
}

impl<'w> Input<'w> {
    pub(crate) fn sentence(words: &'w [impl AsRef<str>]) -> Self {
        let length = words.len() as u32;
        let arcs = words.iter().zip(0..).map(|(word, from)| (from, word.as_ref(), from + 1)).collect();
        Self::automaton((0..=length).collect(), arcs, vec![length])
    }

    pub(crate) fn automaton(states: Vec<u32>, arcs: Vec<(u32, &'w str, u32)>, finals: Vec<u32>) -> Self {
        Self { states, arcs, finals, facts: Arc::default() }
    }

    /// The number of words, if this is a sentence.
    pub(super) fn length(&self) -> usize {
        self.states.len().saturating_sub(1)
    }
}
