//! The trees at each step of a proof, with the nodes that the step added marked.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::forest::Tree;
use crate::parser::Step;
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
    pub(super) fn new(steps: &[Step]) -> Self {
        let (mut growth, mut numbers, mut bytes) = (Self::default(), FxHashMap::default(), 0);
        for step in steps {
            growth.is_cut |= bytes > MOST_BYTES;
            let trees = if growth.is_cut { &[][..] } else { &step.trees };
            let before: Vec<&Tree> = step.premises.iter().flat_map(|&premise| &steps[premise].trees).collect();
            let shown = trees.iter().zip(added(trees, &before)).map(|(tree, added)| {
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

/// For each node, whether it is new. Nodes have no identity, so each old node is paired with one that
/// is like it: best with the same subtree, next with the same path from the root, last with the same label.
fn added(trees: &[Tree], before: &[&Tree]) -> Vec<Vec<bool>> {
    let mut unpaired: Vec<[u64; 3]> = before.iter().flat_map(|tree| likenesses(tree)).collect();
    let now: Vec<_> = trees.iter().map(likenesses).collect();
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
