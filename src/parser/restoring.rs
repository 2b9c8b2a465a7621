//! Gives a result the treebank's own labels and the typed words.

use super::Outcome;
use crate::forest::Tree;
use crate::grammar::{Conventions, Reading};

impl Outcome {
    pub(super) fn restore(&mut self, conventions: &Conventions, typed: Option<Vec<String>>) {
        if !conventions.changes_trees() {
            return;
        }
        let parsed = self.words.clone();
        self.classes = typed.map(|typed| Reading::restore(&mut self.words, typed));
        for tree in &mut self.trees {
            *tree = with_labels(tree, conventions);
            let leaves = tree.nodes.iter_mut().filter(|node| node.is_leaf).map(|node| &mut node.label);
            respell(leaves.collect(), &parsed, &self.words);
            respell(tree.dependencies.iter_mut().map(|own| &mut own.word).collect(), &parsed, &self.words);
        }
    }
}

/// Leaves that are not just the words, in order, stay as they are.
fn respell(leaves: Vec<&mut String>, parsed: &[String], typed: &[String]) {
    if leaves.iter().map(|leaf| &**leaf).eq(parsed) {
        leaves.into_iter().zip(typed).for_each(|(leaf, word)| leaf.clone_from(word));
    }
}

/// The daughters of a part become those of its mother.
fn with_labels(tree: &Tree, conventions: &Conventions) -> Tree {
    let mut restored = Tree { nodes: vec![], ..tree.clone() };
    let mut mothers = vec![None; tree.nodes.len()];
    let mut places = vec![];
    for (at, node) in tree.nodes.iter().enumerate() {
        let label = if node.is_leaf { Some(&*node.label) } else { conventions.label_of(&node.label) };
        let place = match (label, mothers[at]) {
            (None, Some(mother)) => mother,
            (label, mother) => {
                let label = label.unwrap_or(&node.label).to_owned();
                let place = restored.push(mother, String::new(), false);
                restored.nodes[place].clone_from(node);
                restored.nodes[place].label = label;
                restored.nodes[place].children.clear();
                place
            }
        };
        node.children.iter().for_each(|&daughter| mothers[daughter] = Some(place));
        places.push(place);
    }
    restored.arrows.iter_mut().for_each(|arrow| *arrow = (places[arrow.0], places[arrow.1]));
    restored
}
