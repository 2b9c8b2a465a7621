//! What is written under a tree, and the reports that would only repeat it.

use super::text::style::printable;
use crate::forest::Tree;
use crate::parser::{Outcome, Reported};

/// Each caption as `name: value`.
pub(super) fn lines(tree: &Tree) -> impl Iterator<Item = String> {
    tree.captions().map(|(name, value)| format!("{}: {}", printable(name), printable(value)))
}

/// The reports that the first tree does not have as captions.
pub(super) fn other_reports(outcome: &Outcome) -> impl Iterator<Item = &(String, Reported)> {
    let captions = || outcome.trees.iter().take(1).flat_map(Tree::captions);
    outcome.reports.iter().filter(move |(name, _)| captions().all(|(caption, _)| caption != name))
}
