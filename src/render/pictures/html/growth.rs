//! The trees at each step of a proof, with the nodes that the step added marked.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::forest::Tree;
use crate::parser::{MAX_STEPS_WITH_TREES, Outcome, Step};
use crate::render::pictures::svg::tree;

/// Drawing every step takes room that is quadratic in the proof's length.
const MOST_BYTES: usize = 3 << 20;

#[derive(Default)]
pub(super) struct Growth {
    /// Distinct SVG elements.
    pub(super) drawings: Vec<String>,
    /// Each step's trees, as indexes into the drawings.
    pub(super) shown: Vec<Vec<usize>>,
    pub(super) is_cut: bool,
}

impl Growth {
    /// `steps` are the first of the outcome's, or all of them.
    pub(super) fn new(steps: &[Step], outcome: &Outcome) -> Self {
        let mut trees: Vec<Vec<&Tree>> = steps.iter().map(|step| step.trees.iter().collect()).collect();
        if is_backwards(&trees, &outcome.words) {
            trees.iter_mut().for_each(|trees| trees.reverse());
        }
        let is_cut = steps.len() >= MAX_STEPS_WITH_TREES && trees.iter().all(Vec::is_empty);
        // The goal finishes the tree, and is no step of its own.
        let is_whole = outcome.trace.as_ref().is_some_and(|trace| trace.len() == steps.len());
        let finished = outcome.trees.first().filter(|_| is_whole);
        let (mut growth, mut numbers, mut bytes) =
            (Self { is_cut, ..Self::default() }, FxHashMap::default(), 0);
        for (number, step) in steps.iter().enumerate() {
            growth.is_cut |= bytes > MOST_BYTES;
            let now = match finished {
                Some(tree) if number + 1 == steps.len() => &[tree][..],
                _ if growth.is_cut => &[],
                _ => &trees[number],
            };
            let before: Vec<&Tree> =
                step.premises.iter().flat_map(|&premise| &trees[premise]).copied().collect();
            let shown = now.iter().zip(added(now, &before)).map(|(tree, added)| {
                *numbers.entry(tree::draw(tree, &added).inline()).or_insert_with_key(|drawing| {
                    bytes += drawing.len();
                    growth.drawings.push(drawing.clone());
                    growth.drawings.len() - 1
                })
            });
            let shown = shown.collect();
            growth.shown.push(shown);
        }
        growth
    }
}

/// Whether the steps list their trees from right to left, as a stack with its top first does.
fn is_backwards(steps: &[Vec<&Tree>], words: &[String]) -> bool {
    let is_in_order = |trees: &mut dyn Iterator<Item = &&Tree>| {
        let leaves =
            trees.flat_map(|tree| &tree.nodes).filter(|node| node.is_leaf && words.contains(&node.label));
        let mut rest = words.iter();
        leaves.into_iter().all(|leaf| rest.any(|word| *word == leaf.label))
    };
    let several = || steps.iter().filter(|trees| trees.len() > 1);
    let forwards = several().filter(|trees| is_in_order(&mut trees.iter())).count();
    several().filter(|trees| is_in_order(&mut trees.iter().rev())).count() > forwards
}

/// For each node, whether it is new. Nodes have no identity, so each old node is paired with one that
/// is like it: best with the same subtree, next with the same path from the root, last with the same label.
fn added(trees: &[&Tree], before: &[&Tree]) -> Vec<Vec<bool>> {
    let mut unpaired: Vec<[u64; 3]> = before.iter().flat_map(|tree| likenesses(tree)).collect();
    let now: Vec<_> = trees.iter().map(|tree| likenesses(tree)).collect();
    let mut added: Vec<_> = now.iter().map(|nodes| vec![true; nodes.len()]).collect();
    for respect in 0..3 {
        let mut old = FxHashMap::<u64, Vec<[u64; 3]>>::default();
        unpaired.into_iter().rev().for_each(|node| old.entry(node[respect]).or_default().push(node));
        for (node, is_new) in now.iter().flatten().zip(added.iter_mut().flatten()) {
            *is_new = *is_new && old.get_mut(&node[respect]).and_then(Vec::pop).is_none();
        }
        unpaired = old.into_values().flatten().collect();
        unpaired.sort_unstable();
    }
    added
}

/// Hashes of each node's subtree, path and label.
fn likenesses(tree: &Tree) -> Vec<[u64; 3]> {
    let mut hashes: Vec<_> = tree.nodes.iter().map(|node| [FxBuildHasher.hash_one(&node.label); 3]).collect();
    for mother in (0..hashes.len()).rev() {
        for &daughter in tree.children(mother) {
            hashes[mother][0] = FxBuildHasher.hash_one((hashes[mother][0], hashes[daughter][0]));
        }
    }
    for mother in 0..hashes.len() {
        for (place, &daughter) in tree.children(mother).iter().enumerate() {
            hashes[daughter][1] = FxBuildHasher.hash_one((hashes[mother][1], place, hashes[daughter][1]));
        }
    }
    hashes
}
