//! Rejections that nobody expected, and the flaw of a grammar that may explain them.

use std::collections::{BTreeMap, BTreeSet};

use super::output::note;
use crate::grammar::Grammar;
use crate::parser::{Outcome, Status};

/// So many unknown words are kept for each system.
const MOST_WORDS: usize = 100;

/// By the label of the system.
#[derive(Default)]
pub(super) struct Puzzles(BTreeMap<String, Rejections>);

#[derive(Default)]
struct Rejections {
    /// Whether a sentence was rejected though all its words were known.
    of_known_words: bool,
    unknown_words: BTreeSet<String>,
}

impl Puzzles {
    pub(super) fn add(&mut self, label: &str, outcome: &Outcome) {
        if outcome.status == Status::Rejected {
            self.record(label, outcome.unknown_words.is_empty(), &outcome.unknown_words);
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (label, rejections) in &other.0 {
            self.record(label, rejections.of_known_words, &rejections.unknown_words);
        }
    }

    fn record<'a>(&mut self, label: &str, of_known_words: bool, words: impl IntoIterator<Item = &'a String>) {
        let own = self.0.entry(label.to_owned()).or_default();
        own.of_known_words |= of_known_words;
        own.unknown_words.extend(words.into_iter().take(MOST_WORDS - own.unknown_words.len()).cloned());
    }

    /// Prints each likely cause once, given the grammar of each label.
    pub(super) fn explain<'a>(&self, grammars: impl IntoIterator<Item = (&'a str, &'a Grammar)>) {
        let mut said = BTreeSet::new();
        for (rejections, grammar) in
            grammars.into_iter().filter_map(|(label, grammar)| Some((self.0.get(label)?, grammar)))
        {
            let words: Vec<&str> = rejections.unknown_words.iter().map(String::as_str).collect();
            let general = rejections.of_known_words.then(|| grammar.likely_cause()).flatten();
            for cause in [grammar.cause_of_unknown(&words), general].into_iter().flatten() {
                if said.insert(cause.clone()) {
                    note(format!("note: the grammar may be at fault: {cause}"));
                }
            }
        }
    }
}
