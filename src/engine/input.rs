//! What is parsed: an automaton, of which a sentence is the simplest case.

#[derive(Clone, Debug, Default)]
pub(crate) struct Input<'w> {
    /// The rows of `position`. They must fit in a handle, and 0 is the start.
    pub(crate) states: Vec<u32>,
    /// The rows of `word`.
    pub(crate) arcs: Vec<(u32, &'w str, u32)>,
    /// The rows of `length`.
    pub(crate) finals: Vec<u32>,
}

impl<'w> Input<'w> {
    pub(crate) fn sentence(words: &'w [impl AsRef<str>]) -> Self {
        let length = words.len() as u32;
        let arcs = words.iter().zip(0..).map(|(word, from)| (from, word.as_ref(), from + 1)).collect();
        Self { states: (0..=length).collect(), arcs, finals: vec![length] }
    }

    /// The number of words, if this is a sentence.
    pub(super) fn length(&self) -> usize {
        self.states.len().saturating_sub(1)
    }
}
