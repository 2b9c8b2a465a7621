//! Where a tree's nodes go. Every subtree has a band to itself, so the words stand in their order
//! and the space under each is free for arrows.

use super::drawing::Font;
use crate::forest::Tree;
use crate::render::pictures::markup::{shortened, visible};
use crate::render::text::style::wrap;

const BETWEEN_SISTERS: i32 = 14;
const LABEL_COLUMNS: usize = 36;
const LONGEST_LABEL: usize = 400;

#[derive(Default)]
pub(crate) struct Placed {
    /// The label, broken into lines.
    pub(crate) label: String,
    /// The label's middle.
    pub(super) x: i32,
    pub(super) top: i32,
    pub(super) bottom: i32,
    /// Half the label's width, with its index and outdex.
    pub(super) reach: i32,
    /// How far the subtree extends to the left and right of `x`.
    pub(super) band: (i32, i32),
    pub(super) depth: usize,
    /// The first node after the subtree.
    pub(super) end: usize,
}

pub(crate) struct Layout {
    pub(crate) nodes: Vec<Placed>,
    /// The nodes at each depth, from left to right.
    pub(crate) levels: Vec<Vec<usize>>,
    pub(crate) width: i32,
    pub(super) height: i32,
}

impl Layout {
    pub(crate) fn new(tree: &Tree) -> Self {
        let mut layout = Self { nodes: measure(tree), levels: vec![], width: 0, height: 0 };
        layout.spread(tree);
        layout.stack(tree);
        layout
    }

    /// Sets each node's `x`: first from its mother's, then from the left edge.
    fn spread(&mut self, tree: &Tree) {
        let nodes = &mut self.nodes;
        for mother in (0..nodes.len()).rev() {
            let daughters = tree.children(mother);
            let (Some(&first), Some(&last)) = (daughters.first(), daughters.last()) else { continue };
            let mut right = -BETWEEN_SISTERS;
            for &daughter in daughters {
                nodes[daughter].x = right + BETWEEN_SISTERS + nodes[daughter].band.0;
                right = nodes[daughter].x + nodes[daughter].band.1;
            }
            let middle = (nodes[first].x + nodes[last].x) / 2;
            daughters.iter().for_each(|&daughter| nodes[daughter].x -= middle);
            let reach = nodes[mother].reach;
            nodes[mother].band = (reach.max(middle), reach.max(right - middle));
            nodes[mother].end = nodes[last].end;
        }
        if let Some(root) = nodes.first_mut() {
            (root.x, self.width) = (root.band.0, root.band.0 + root.band.1);
        }
        for mother in 0..nodes.len() {
            for &daughter in tree.children(mother) {
                nodes[daughter].x += nodes[mother].x;
                nodes[daughter].depth = nodes[mother].depth + 1;
            }
            if nodes[mother].depth == self.levels.len() {
                self.levels.push(vec![]);
            }
            self.levels[nodes[mother].depth].push(mother);
        }
    }

    /// Levels lie further apart where branches are wide.
    fn stack(&mut self, tree: &Tree) {
        let mut top = 0;
        for level in &self.levels {
            let mut widest = 0;
            for &number in level {
                let first = tree.children(number).first().map(|&first| self.nodes[first].x);
                let node = &mut self.nodes[number];
                (node.top, node.bottom) = (top, top + Font::PLAIN.height(&node.label));
                widest = widest.max(first.map_or(0, |first| node.x - first));
                self.height = self.height.max(node.bottom);
            }
            top = self.height + (widest / 5).clamp(16, 40);
        }
    }

    pub(crate) fn dominates(&self, above: usize, below: usize) -> bool {
        (above..self.nodes[above].end).contains(&below)
    }

    /// The node that reaches furthest down, in the subtrees of these two and all between them.
    pub(super) fn lowest(&self, one: usize, other: usize) -> usize {
        let between = one.min(other)..self.nodes[one].end.max(self.nodes[other].end);
        between.max_by_key(|&node| self.nodes[node].bottom).unwrap_or(one)
    }
}

fn measure(tree: &Tree) -> Vec<Placed> {
    let placed = tree.nodes.iter().enumerate().map(|(number, node)| {
        let label = wrap(&shortened(visible(&node.label), LONGEST_LABEL), LABEL_COLUMNS);
        let digits = |figure: i64| Font::SMALL.width(&figure.to_string()) + 2;
        let beside = node.annotation.map_or(0, |(index, outdex)| digits(index).max(digits(outdex)));
        let reach = (Font::PLAIN.width(&label) + 1) / 2 + beside;
        Placed { label, reach, band: (reach, reach), end: number + 1, ..Placed::default() }
    });
    placed.collect()
}
