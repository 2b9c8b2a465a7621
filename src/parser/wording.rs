//! A sentence as it was given, and the words that are parsed for it.

use super::Parser;
use crate::grammar::{Annotated, Reading};
use crate::source::normalize;

#[derive(Clone, Copy)]
pub(crate) struct Wording<'s> {
    pub(crate) text: &'s str,
    /// If there are any, these are the words, and the text only names them.
    pub(crate) tokens: Option<&'s [String]>,
    /// What it came with. Its words are then the tokens.
    pub(crate) annotated: Option<&'s Annotated>,
    /// Whether the text's words must be spelled as the grammar has them.
    pub(crate) exact: bool,
}

impl<'s> Wording<'s> {
    pub(crate) fn of_tokens(tokens: &'s [String]) -> Self {
        Self { text: "", tokens: Some(tokens), annotated: None, exact: true }
    }

    pub(crate) fn of(sentence: &'s Annotated) -> Self {
        Self { text: &sentence.text, tokens: Some(&sentence.words), annotated: Some(sentence), exact: true }
    }

    pub(crate) fn typed(text: &'s str, exact: bool) -> Self {
        Self { text, tokens: None, annotated: None, exact }
    }
}

impl Parser {
    pub(crate) fn read(&self, Wording { text, tokens, annotated, exact }: Wording<'_>) -> Reading {
        // A grammar that says how to split text may do so, unless facts go by the words' numbers.
        let is_text = annotated.is_some_and(|own| own.is_text && own.facts.is_empty());
        let tokens = tokens.filter(|_| !(is_text && self.conventions.has_classes));
        let as_they_are = |words| Reading { words, ..Reading::default() };
        match (&self.vocabulary, tokens) {
            (Some(vocabulary), Some(tokens)) => vocabulary.read_tokens(tokens, |_| false),
            (Some(vocabulary), None) => vocabulary.read(text, exact),
            (None, Some(tokens)) => as_they_are(tokens.to_vec()),
            (None, None) => as_they_are(normalize(text).split_whitespace().map(str::to_owned).collect()),
        }
    }

    /// `None` past the limit on words, since splitting a huge text would itself take too much memory.
    pub(crate) fn read_within_limit(&self, wording: Wording<'_>) -> Option<Reading> {
        let length = wording.tokens.map_or_else(|| wording.text.split_whitespace().count(), <[_]>::len);
        (length as u64 <= self.options.limits.words).then(|| self.read(wording))
    }
}
