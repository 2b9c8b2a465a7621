//! The automata that stand for sets of sentences.

use crate::engine::Input;
use crate::grammar::Lattice;
use crate::parser::Parser;
use crate::source::{Error, clipped};

/// A sentence, and all that begin as it does.
///
/// State k lies after k words. One more state, the sink, has a loop on any word, and word k has a
/// second arc that leads there. A proof that ends in the sink takes just one of those arcs, so the
/// arc's share of the total is the weight of that prefix.
pub(crate) struct Prefixes<'w> {
    pub(crate) words: &'w [String],
    /// Whether any word at all leads to the sink, and every state is final.
    pub(crate) branches: bool,
}

impl<'w> Prefixes<'w> {
    /// Every sentence. The start has no loop, so that a rule may still ask for position 0.
    pub(crate) fn of_nothing() -> Self {
        Self { words: &[], branches: true }
    }

    pub(crate) fn sink(&self) -> u32 {
        self.words.len() as u32 + 1
    }

    pub(crate) fn arc_count(&self, vocabulary: usize) -> usize {
        let fans = if self.branches { self.words.len() + 2 } else { 1 };
        fans.saturating_mul(vocabulary).saturating_add(2 * self.words.len())
    }

    pub(crate) fn automaton(&self, vocabulary: &[&'w str]) -> Input<'w> {
        let sink = self.sink();
        let words = (0..).zip(self.words.iter().map(String::as_str));
        let mut arcs: Vec<_> = words.clone().map(|(from, word)| (from, word, from + 1)).collect();
        if !self.branches {
            arcs.extend(words.map(|(from, word)| (from, word, sink)));
        }
        for from in if self.branches { 0 } else { sink }..=sink {
            arcs.extend(vocabulary.iter().map(|&word| (from, word, sink)));
        }
        let finals = (if self.branches { 0 } else { sink - 1 }..=sink).collect();
        Input::automaton((0..=sink).collect(), arcs, finals)
    }
}

impl Lattice {
    pub(in crate::parser) fn automaton(&self) -> Input<'_> {
        let arcs = self.arcs.keys().map(|(from, word, to)| (*from, word.as_str(), *to)).collect();
        Input::automaton((0..self.states).collect(), arcs, self.finals.keys().copied().collect())
    }
}

fn can_be_typed(word: &str) -> bool {
    !word.is_empty() && !word.contains(char::is_whitespace)
}

impl Parser {
    /// For generation, which leaves out what cannot be typed.
    pub(crate) fn note_untyped_words(&mut self) {
        let untyped = self.words().unwrap_or_default().into_iter().find(|word| !can_be_typed(word));
        let note = |word| {
            format!(
                "a word such as “{}” cannot be typed as one, so sentences that have it are left out",
                clipped(word)
            )
        };
        self.note(untyped.map(note));
    }

    pub(crate) fn typed_words(&self) -> Result<Vec<&str>, Error> {
        Ok(self.words()?.into_iter().filter(|word| can_be_typed(word)).collect())
    }

    /// The grammar's words, sorted.
    pub(crate) fn words(&self) -> Result<Vec<&str>, Error> {
        self.vocabulary
            .as_ref()
            .map(|vocabulary| vocabulary.sorted().iter().map(String::as_str).collect())
            .ok_or_else(|| {
                let error = Error::new(format!(
                    "`{}` takes any word, so its sentences cannot be listed",
                    self.compiled.plan.program.name
                ));
                error.help("say which words there are, with `vocabulary W if …`")
            })
    }
}
