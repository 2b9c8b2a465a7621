//! Counts the productions of trees, with their categories annotated.

use super::brackets::{Daughter, Trees};
use super::counts::{Counts, Symbol};
use crate::grammar::conventions::{Conventions, has_letters};

/// The start category, where the trees' roots have no label or differ.
pub(super) const TOP: &str = "TOP";

pub(super) struct Annotation<'a> {
    pub(super) parent: bool,
    pub(super) markov: Option<usize>,
    pub(super) conventions: &'a Conventions,
}

/// A word that is the only daughter of its node.
pub(super) struct Use<'t> {
    pub(super) word: &'t str,
    pub(super) tag: String,
    /// The tag as it is annotated.
    pub(super) category: String,
    /// Whether only marks come before it in its sentence.
    pub(super) is_first: bool,
}

impl Annotation<'_> {
    /// Words under their tags are not counted, but listed.
    pub(super) fn count<'t>(&self, trees: &'t Trees) -> (Counts, Vec<Use<'t>>) {
        let name = |node: usize| self.conventions.name_of(&trees.nodes[node].label);
        let root =
            |top: &Vec<Daughter>| if let [Daughter::Node(node)] = top[..] { Some(name(node)) } else { None };
        let common = root(&trees.tops[0])
            .filter(|&first| !trees.has_bare_roots && trees.tops.iter().all(|top| root(top) == Some(first)));
        let mut top = TOP.to_owned();
        while (0..trees.nodes.len()).any(|node| name(node) == top) {
            top.push('_');
        }
        let start = common.unwrap_or(&top);
        let mut counts = Counts::starting(start.to_owned());
        let mut uses = vec![];
        for tree in &trees.tops {
            let daughters = match tree[..] {
                [Daughter::Node(node)] if common.is_some() => &trees.nodes[node].daughters,
                _ => tree,
            };
            let mut waiting = vec![(start, start.to_owned(), daughters)];
            let mut is_first = true;
            while let Some((label, category, daughters)) = waiting.pop() {
                if let [Daughter::Word(word)] = &daughters[..] {
                    uses.push(Use { word, tag: label.to_owned(), category, is_first });
                    is_first &= !has_letters(word);
                    continue;
                }
                let annotated = |node| {
                    if self.parent { format!("{}^{label}", name(node)) } else { name(node).to_owned() }
                };
                let symbols = daughters.iter().map(|daughter| match daughter {
                    Daughter::Node(node) => (Symbol::Category(annotated(*node)), name(*node)),
                    // No label's name starts with a dash.
                    Daughter::Word(word) => (Symbol::Word(word.clone()), "-word"),
                });
                self.add(&mut counts, &category, symbols.collect());
                waiting.extend(daughters.iter().rev().filter_map(|daughter| match *daughter {
                    Daughter::Node(node) => Some((name(node), annotated(node), &trees.nodes[node].daughters)),
                    Daughter::Word(_) => None,
                }));
            }
        }
        (counts, uses)
    }

    /// A part such as `NP<DT/JJ>` is a phrase's daughters so far, named by the last of them. A parser that goes
    /// bottom-up then finds only the parts that fit the words.
    fn add(&self, counts: &mut Counts, category: &str, daughters: Vec<(Symbol, &str)>) {
        let names: Vec<_> = daughters.iter().map(|(_, name)| *name).collect();
        let mut body = vec![];
        for (seen, (symbol, _)) in (1_usize..).zip(daughters) {
            body.push(symbol);
            if let Some(forgotten) = self.markov.and_then(|order| seen.checked_sub(order)) {
                let part = format!("{category}<{}>", names[forgotten..seen].join("/"));
                counts.add(&part, body, 1.0);
                body = vec![Symbol::Category(part)];
            }
        }
        counts.add(category, body, 1.0);
    }
}
