//! Counted productions, and the `.pcfg` of their relative frequencies.

use std::collections::BTreeMap;

use crate::grammar::cfg::treebank_categories::written_category;
use crate::grammar::string_literals;
use crate::source::normalize;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Symbol {
    Category(String),
    Word(String),
}

#[derive(Default)]
pub(super) struct Counts {
    start: String,
    productions: BTreeMap<String, BTreeMap<Vec<Symbol>, f64>>,
}

impl Counts {
    pub(super) fn starting(start: String) -> Self {
        Self { start, ..Self::default() }
    }

    pub(super) fn add(&mut self, category: &str, daughters: Vec<Symbol>, count: f64) {
        *self.productions.entry(category.to_owned()).or_default().entry(daughters).or_default() += count;
    }

    pub(super) fn pcfg(&self) -> String {
        // A bare tag such as `#` or `'` is told from the notation by its context, which such symbols upset.
        let mut symbols = self.productions.values().flat_map(BTreeMap::keys).flatten();
        let is_delicate = symbols.any(|symbol| match (symbol, symbol.written()) {
            (Symbol::Word(word), _) if word.contains(['|', '[']) => true,
            (_, written) => written.starts_with('@'),
        });
        let written = |symbol: &Symbol| match symbol {
            Symbol::Category(name) if is_delicate && !name.chars().all(|c| c.is_ascii_alphanumeric()) => {
                format!("@{}", string_literals::written(name))
            }
            _ => symbol.written(),
        };
        let mut categories: Vec<_> = self.productions.iter().collect();
        categories.sort_by_key(|(category, _)| **category != self.start);
        let mut text = String::new();
        for (category, counts) in categories {
            let category = written(&Symbol::Category(category.clone()));
            let total: f64 = counts.values().sum();
            let mut counts: Vec<_> = counts.iter().collect();
            counts.sort_by(|a, b| b.1.total_cmp(a.1));
            for (daughters, count) in counts {
                let daughters: String = daughters.iter().map(|symbol| written(symbol) + " ").collect();
                text += &format!("{category} -> {daughters}[{}]\n", count / total);
            }
        }
        text
    }
}

impl Symbol {
    fn written(&self) -> String {
        match self {
            Self::Category(name) => written_category(name).into_owned(),
            Self::Word(word) if word.contains(char::is_whitespace) || normalize(word) != *word => {
                format!("@@{}", string_literals::written(word))
            }
            Self::Word(word) if !word.contains('\'') => format!("'{word}'"),
            Self::Word(word) if !word.contains('"') => format!("\"{word}\""),
            Self::Word(word) => string_literals::written(word),
        }
    }
}
