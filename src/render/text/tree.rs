//! Trees as text: drawn if they fit, else as an outline, else in brackets.

use super::style::{Paint, Style, printable, width};
use crate::forest::Tree;

/// Drawings and outlines grow with size times depth, so deeper trees get brackets.
const DEEPEST: usize = 60;
const GAP: isize = 2;

/// The tree's lines, each ended by a line break.
pub(crate) fn tree(tree: &Tree, style: Style) -> String {
    if tree.nodes.is_empty() {
        return String::new();
    }
    if !tree.dependencies.is_empty() {
        return super::arcs::tree(&tree.dependencies, style);
    }
    let tree = with_marks_in_labels(tree);
    let mut depths = vec![0; tree.nodes.len()];
    for (parent, node) in tree.nodes.iter().enumerate() {
        for &child in &node.children {
            depths[child] = depths[parent] + 1;
        }
    }
    if depths.iter().any(|&depth| depth > DEEPEST) {
        return format!("{tree}\n");
    }
    match centres(&tree, style.columns) {
        Some(centres) => drawing(&tree, &depths, &centres, style),
        None => outline(&tree, style),
    }
}

/// Index goes above left and outdex below right; the two ends of a movement share a number.
fn with_marks_in_labels(tree: &Tree) -> Tree {
    let mut marked = tree.clone();
    for (node, chains) in marked.nodes.iter_mut().zip(chains(tree)) {
        let mut label = if node.label.is_empty() { "ε".to_owned() } else { printable(&node.label).into() };
        if let Some((index, outdex)) = node.annotation {
            label = format!("{}{label}{}", digits(index, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"), digits(outdex, "₀₁₂₃₄₅₆₇₈₉₋"));
        }
        let chains: Vec<String> = chains.iter().map(usize::to_string).collect();
        node.label = if chains.is_empty() { label } else { format!("{label}[{}]", chains.join(",")) };
    }
    marked
}

fn digits(number: i64, alphabet: &str) -> String {
    let position = |c: char| c.to_digit(10).unwrap_or(10) as usize;
    number.to_string().chars().filter_map(|c| alphabet.chars().nth(position(c))).collect()
}

/// For each node, the numbers of the chains of arrows that it lies on.
///
/// An arrow to a node above its source ends at a step of the derivation, not at a place of the
/// mover. If that node moves in turn, it starts a chain of its own.
fn chains(tree: &Tree) -> Vec<Vec<usize>> {
    let count = tree.nodes.len();
    let mut last_below: Vec<usize> = (0..count).collect();
    for (number, node) in tree.nodes.iter().enumerate().rev() {
        last_below[number] = node.children.last().map_or(number, |&child| last_below[child]);
    }
    let (mut linked, mut steps) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for &(from, to) in &tree.arrows {
        if (to..=last_below[to]).contains(&from) {
            steps[from].push(to);
        } else {
            linked[from].push(to);
            linked[to].push(from);
        }
    }
    let (mut seen, mut chains) = (vec![false; count], Vec::new());
    for first in 0..count {
        let (mut chain, mut todo) = (Vec::new(), vec![first]);
        while let Some(node) = todo.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                chain.push(node);
                chain.extend(&steps[node]);
                todo.extend(&linked[node]);
            }
        }
        chain.sort_unstable();
        chain.dedup();
        if chain.len() > 1 && !is_co_indexed(tree, &chain) {
            chains.push(chain);
        }
    }
    chains.sort_unstable();
    let mut numbers = vec![Vec::new(); count];
    for (number, chain) in (1..).zip(chains) {
        chain.into_iter().for_each(|node| numbers[node].push(number));
    }
    numbers
}

/// Whether the labels end in one index already, as `NP_1` and `t_1` do.
fn is_co_indexed(tree: &Tree, chain: &[usize]) -> bool {
    let index = |node: usize| tree.nodes[node].label.rsplit_once(['_', '-'])?.1.parse::<u32>().ok();
    index(chain[0]).is_some() && chain.iter().all(|&node| index(node) == index(chain[0]))
}

/// The first and last column of a label, from its centre.
fn extent(label: &str) -> (isize, isize) {
    let last = width(label).max(1) as isize - 1;
    (-(last / 2), last - last / 2)
}

/// The column of each node, with sisters pushed as close as their outlines allow.
/// `None` if the tree needs more than `columns`.
fn centres(tree: &Tree, columns: usize) -> Option<Vec<isize>> {
    let mut contours: Vec<Vec<(isize, isize)>> = vec![Vec::new(); tree.nodes.len()];
    let mut offsets = vec![0; tree.nodes.len()];
    let mut left_edge = 0;
    for (number, node) in tree.nodes.iter().enumerate().rev() {
        let mut below: Vec<(isize, isize)> = Vec::new();
        for &child in &node.children {
            let contour = std::mem::take(&mut contours[child]);
            let clearances = below.iter().zip(&contour).map(|(placed, new)| placed.1 + 1 + GAP - new.0);
            let offset = clearances.max().unwrap_or(0);
            offsets[child] = offset;
            for (level, (left, right)) in contour.into_iter().enumerate() {
                match below.get_mut(level) {
                    Some(placed) => placed.1 = right + offset,
                    None => below.push((left + offset, right + offset)),
                }
            }
        }
        let middle = node.children.last().map_or(0, |&last| offsets[last] / 2);
        node.children.iter().for_each(|&child| offsets[child] -= middle);
        // The branches count too: a word just above another node's would seem to be its mother.
        let (left, right) = extent(&node.label);
        let reach = node.children.last().map_or(0, |&last| offsets[last]);
        let mut contour = vec![(left.min(-middle), right.max(reach))];
        contour.extend(below.iter().map(|(left, right)| (left - middle, right - middle)));
        left_edge = contour.iter().map(|level| level.0).min()?;
        if contour.iter().any(|level| level.1 - left_edge >= columns as isize) {
            return None;
        }
        contours[number] = contour;
    }
    offsets[0] = -left_edge;
    for (parent, node) in tree.nodes.iter().enumerate() {
        node.children.iter().for_each(|&child| offsets[child] += offsets[parent]);
    }
    Some(offsets)
}

/// A line that is filled from left to right.
#[derive(Clone, Default)]
struct Line {
    text: String,
    column: isize,
}

impl Line {
    fn put(&mut self, column: isize, text: &str, paint: Paint, style: Style) {
        self.text.extend((self.column..column).map(|_| ' '));
        self.text += &style.paint(paint, text);
        self.column = column + width(text) as isize;
    }
}

fn drawing(tree: &Tree, depths: &[usize], centres: &[isize], style: Style) -> String {
    let mut lines = vec![Line::default(); 2 * depths.iter().max().unwrap_or(&0) + 1];
    for (number, node) in tree.nodes.iter().enumerate() {
        let (row, centre) = (2 * depths[number], centres[number]);
        lines[row].put(centre + extent(&node.label).0, &node.label, paint(tree, number), style);
        let daughters: Vec<isize> = node.children.iter().map(|&child| centres[child]).collect();
        if let (Some(&first), Some(&last)) = (daughters.first(), daughters.last()) {
            let branch = |column: isize| match (column == centre, daughters.contains(&column)) {
                _ if first == last => '│',
                _ if column == first => '┌',
                _ if column == last => '┐',
                (true, true) => '┼',
                (true, false) => '┴',
                (false, true) => '┬',
                (false, false) => '─',
            };
            lines[row + 1].put(first, &(first..=last).map(branch).collect::<String>(), Paint::Faint, style);
        }
    }
    lines.into_iter().map(|line| line.text + "\n").collect()
}

fn paint(tree: &Tree, node: usize) -> Paint {
    if tree.nodes[node].is_leaf { Paint::Word } else { Paint::Plain }
}

/// One node a line, except that only daughters stay on their mother's.
fn outline(tree: &Tree, style: Style) -> String {
    let mut out = String::new();
    let mut todo = vec![(0, String::new(), "", "")];
    while let Some((mut node, margin, branch, below)) = todo.pop() {
        out += &style.paint(Paint::Faint, &format!("{margin}{branch}"));
        loop {
            out += &style.paint(paint(tree, node), &tree.nodes[node].label);
            let &[only] = tree.children(node) else { break };
            out += &style.paint(Paint::Faint, " ─ ");
            node = only;
        }
        out.push('\n');
        for (from_right, &child) in tree.children(node).iter().rev().enumerate() {
            let (branch, next) = if from_right == 0 { ("└─ ", "   ") } else { ("├─ ", "│  ") };
            todo.push((child, format!("{margin}{below}"), branch, next));
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sample() -> Tree {
        let mut tree = Tree::default();
        let nodes = [(0, "NP"), (1, "太郎"), (0, "VP"), (3, "V"), (4, "saw"), (3, "NP"), (6, "Mary")];
        tree.push(None, "S".into(), false);
        for (parent, label) in nodes {
            tree.push(Some(parent), label.into(), !label.chars().all(|c| c.is_ascii_uppercase()));
        }
        tree
    }

    #[test]
    fn a_tree_that_fits_is_drawn() {
        #[rustfmt::skip]
        let lines = [
            "    S",
            " ┌──┴───┐",
            " NP     VP",
            " │    ┌─┴──┐",
            "太郎  V    NP",
            "      │    │",
            "     saw  Mary",
        ];
        let drawn = tree(&sample(), Style::PLAIN);
        assert_eq!(drawn.lines().collect::<Vec<_>>(), lines, "\n{drawn}");
    }

    #[test]
    fn a_wide_tree_is_an_outline_with_its_marks() {
        let mut marked = sample();
        marked.arrows = vec![(6, 1)];
        marked.nodes[3].annotation = Some((2, 10));
        let expected = "S\n├─ NP[1] ─ 太郎\n└─ ²VP₁₀\n   ├─ V ─ saw\n   └─ NP[1] ─ Mary\n";
        assert_eq!(tree(&marked, Style { colour: false, columns: 10 }), expected);
    }

    #[test]
    fn each_mover_has_one_number_unless_its_labels_have_one() {
        let numbered = |arrows: &[(usize, usize)], labels: &[(usize, &str)]| {
            let mut tree = Tree { arrows: arrows.to_vec(), ..sample() };
            labels.iter().for_each(|&(node, label)| tree.nodes[node].label = label.into());
            with_marks_in_labels(&tree).to_string()
        };
        let remnant = numbered(&[(6, 3), (3, 0)], &[]);
        assert_eq!(remnant, "(S[1] (NP 太郎) (VP[1,2] (V saw) (NP[2] Mary)))");
        let through_a_trace = [(6, 4), (4, 1)];
        assert_eq!(numbered(&through_a_trace, &[]), "(S (NP[1] 太郎) (VP (V[1] saw) (NP[1] Mary)))");
        let indexed = numbered(&through_a_trace, &[(1, "NP_3"), (4, "t_3"), (6, "t_3")]);
        assert_eq!(indexed, "(S (NP_3 太郎) (VP (t_3 saw) (t_3 Mary)))");
    }

    #[test]
    fn a_deep_tree_is_bracketed_in_linear_space() {
        let mut deep = Tree::default();
        (0..10_000).fold(None, |parent, _| Some(deep.push(parent, "S".into(), false)));
        assert_eq!(tree(&deep, Style::PLAIN).len(), 40_000);
    }
}
