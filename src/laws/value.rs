//! What laws see of a tree: its meaning, or else the tree itself as a term.

use super::symbols::ALIAS;
use crate::forest::Tree;
use crate::term::{Datum, deep};

/// The e-graph's own walks recurse, so a larger tree is known only by its text.
const MOST_NODES: usize = 1000;

/// Values with one text are equal, whatever their terms.
#[derive(Clone, Debug)]
pub(crate) struct Valued {
    pub(crate) text: String,
    /// `None` if it is too large.
    pub(crate) term: Option<Datum>,
}

impl Tree {
    /// The tree must have been read with its terms.
    pub(crate) fn value(&self, by_meaning: bool) -> Valued {
        match self.meaning_text().filter(|_| by_meaning) {
            Some(text) => Valued { text: text.to_owned(), term: self.meaning.clone() },
            None => Valued {
                text: self.to_string(),
                term: (self.nodes.len() <= MOST_NODES).then(|| self.term(0)),
            },
        }
    }

    fn term(&self, number: usize) -> Datum {
        let node = &self.nodes[number];
        let label = match &node.term {
            Some((term, true)) => Datum::compound(ALIAS, [Datum::atom(&node.label), term.clone()]),
            Some((term, false)) => term.clone(),
            None => Datum::atom(&node.label),
        };
        if node.is_leaf {
            return label;
        }
        let daughters = node.children.iter().map(|&daughter| deep(|| self.term(daughter)));
        Datum::compound("node", [label, Datum::list(daughters)])
    }
}
