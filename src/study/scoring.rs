//! How much of a gold tree a parse has.

use rustc_hash::FxHashMap;

use crate::forest::{Dependency, Tree};

pub(crate) const TRACE: &str = "-NONE-";
/// As in evalb's file of parameters after Collins (1997).
const DELETED: [&str; 7] = ["TOP", TRACE, ",", ":", "``", "''", "."];
const ALIKE: (&str, &str) = ("PRT", "ADVP");

/// The brackets, or the words' heads, of some sentences.
#[derive(Clone, Copy, Default)]
pub(crate) struct Matches {
    pub(crate) gold: usize,
    pub(crate) found: usize,
    pub(crate) right: usize,
    /// Those that have the right label too.
    pub(crate) labelled: usize,
}

impl std::ops::AddAssign for Matches {
    fn add_assign(&mut self, other: Self) {
        self.gold += other.gold;
        self.found += other.found;
        self.right += other.right;
        self.labelled += other.labelled;
    }
}

/// The trees must have the same number of words. Punctuation is known by its gold tags.
pub(crate) fn brackets(gold: &Tree, found: Option<&Tree>) -> Matches {
    let mut counts = vec![true; gold.nodes.len()];
    for node in gold.nodes.iter().filter(|node| node.children.len() == 1) {
        counts[node.children[0]] = !DELETED[1..].contains(&node.label.as_str());
    }
    let counts: Vec<_> =
        counts.into_iter().zip(&gold.nodes).filter_map(|(own, node)| node.is_leaf.then_some(own)).collect();
    let mut wanted = FxHashMap::<_, usize>::default();
    spans(gold, &counts).into_iter().for_each(|span| *wanted.entry(span).or_default() += 1);
    let found = found.map(|tree| spans(tree, &counts)).unwrap_or_default();
    let mut matches = Matches { gold: wanted.values().sum(), found: found.len(), ..Matches::default() };
    for span in found {
        if let Some(left @ 1..) = wanted.get_mut(&span) {
            *left -= 1;
            matches.labelled += 1;
        }
    }
    matches
}

/// Each phrase's label and edges, where only the words that count have a length.
fn spans<'t>(tree: &'t Tree, counts: &[bool]) -> Vec<(&'t str, usize, usize)> {
    let mut counts = counts.iter();
    let mut passed = 0;
    let mut edges = vec![];
    for node in &tree.nodes {
        let start = passed;
        passed += usize::from(node.is_leaf && counts.next() == Some(&true));
        edges.push((start, passed));
    }
    let mut spans = vec![];
    for (at, node) in tree.nodes.iter().enumerate().rev() {
        let Some(&last) = node.children.last() else { continue };
        edges[at].1 = edges[last].1;
        let label = node.label.split(['-', '=']).next().filter(|own| !own.is_empty()).unwrap_or(&node.label);
        let is_tag = node.children.len() == 1 && tree.is_word(last);
        if !is_tag && !DELETED.contains(&label) && edges[at].0 < edges[at].1 {
            spans.push((if label == ALIKE.0 { ALIKE.1 } else { label }, edges[at].0, edges[at].1));
        }
    }
    spans
}

/// As in the CoNLL 2018 shared task, every word counts, and a relation's subtype does not.
pub(crate) fn attachments(gold: &[Dependency], found: &[Dependency]) -> Matches {
    let main = |arc: &Dependency| arc.relation.split(':').next().unwrap_or_default().trim().to_owned();
    let right = || gold.iter().zip(found).filter(|(gold, found)| gold.head == found.head);
    let labelled = right().filter(|(gold, found)| main(gold) == main(found)).count();
    Matches { gold: gold.len(), found: found.len(), right: right().count(), labelled }
}
