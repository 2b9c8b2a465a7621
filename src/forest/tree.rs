//! Trees as users see them. They are flat, so that no depth overflows the stack.

use std::fmt::{self, Write};

use crate::term::Datum;

/// The caption that is a tree's meaning.
pub(super) const SEMANTICS: &str = "semantics";

/// A syntax tree. It displays in the brackets that `nltk.Tree.fromstring` reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    /// In pre-order: the root comes first.
    pub(crate) nodes: Vec<TreeNode>,
    /// Movement, from one node to another.
    pub(crate) arrows: Vec<(usize, usize)>,
    /// Names with their values, to be written under the tree.
    pub(crate) captions: Vec<(String, String)>,
    /// The words, if this is a dependency tree. It is then drawn from these.
    pub(crate) dependencies: Vec<Dependency>,
    /// On request: the term of its `semantics`, unless that is huge.
    pub(crate) meaning: Option<Datum>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TreeNode {
    pub(crate) label: String,
    pub(crate) children: Vec<usize>,
    /// A word, as opposed to a category that happens to have no daughters.
    pub(crate) is_leaf: bool,
    /// The atoms among its marks. They are not shown.
    pub(crate) marks: Vec<String>,
    /// Index and outdex.
    pub(crate) annotation: Option<(i64, i64)>,
    /// On request, where the label is no atom: its term, and whether its text stands for it too.
    pub(crate) term: Option<(Datum, bool)>,
}

impl Tree {
    /// Adds a node as the last daughter of `parent`, and returns its number.
    pub(crate) fn push(&mut self, parent: Option<usize>, label: String, is_leaf: bool) -> usize {
        let node = self.nodes.len();
        self.nodes.push(TreeNode { label, is_leaf, ..TreeNode::default() });
        if let Some(parent) = parent {
            self.nodes[parent].children.push(node);
        }
        node
    }

    /// About how much memory it takes, with its text.
    pub(crate) fn bytes(&self) -> usize {
        let texts =
            self.nodes.iter().map(|node| &node.label).chain(self.captions.iter().map(|(_, value)| value));
        texts.map(|text| 200 + 4 * text.len()).sum()
    }

    /// The label of a node. Nodes are numbered in pre-order, and the root is 0.
    pub fn label(&self, node: usize) -> Option<&str> {
        self.nodes.get(node).map(|node| node.label.as_str())
    }

    /// Whether a node is a word, as opposed to a category, which may have no daughters too.
    pub fn is_word(&self, node: usize) -> bool {
        self.nodes.get(node).is_some_and(|node| node.is_leaf)
    }

    /// What the system says of this tree as a whole, such as its `semantics`: names and their values.
    pub fn captions(&self) -> impl Iterator<Item = (&str, &str)> {
        self.captions.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub(crate) fn meaning_text(&self) -> Option<&str> {
        self.captions().find(|(name, _)| *name == SEMANTICS).map(|(_, text)| text)
    }

    /// The inverse of its display, for one whole tree.
    pub(crate) fn of_brackets(text: &str) -> Option<Self> {
        let spaced = text.replace('(', " ( ").replace(')', " ) ");
        let mut tokens = spaced.split_whitespace();
        let label = |token: &str| token.replace("-LRB-", "(").replace("-RRB-", ")");
        let mut tree = Self::default();
        let mut open = vec![];
        while let Some(token) = tokens.next() {
            let mother = open.last().copied();
            match token {
                "(" if mother.is_some() || tree.nodes.is_empty() => {
                    let own = tokens.next().filter(|own| !matches!(*own, "(" | ")"))?;
                    open.push(tree.push(mother, label(own), false));
                }
                ")" => _ = open.pop()?,
                word => _ = tree.push(Some(mother?), label(word), true),
            }
        }
        (open.is_empty() && !tree.nodes.is_empty()).then_some(tree)
    }

    /// The daughters of a node, from left to right.
    pub fn children(&self, node: usize) -> &[usize] {
        self.nodes.get(node).map_or(&[], |node| &node.children)
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut todo = if self.nodes.is_empty() { vec![] } else { vec![Some(0)] };
        let mut is_after_backslash = false;
        while let Some(next) = todo.pop() {
            let Some(number) = next else {
                // NLTK takes `\)` for a part of the token.
                f.write_str(if std::mem::take(&mut is_after_backslash) { " )" } else { ")" })?;
                continue;
            };
            let node = &self.nodes[number];
            if number != 0 {
                f.write_char(' ')?;
            }
            if !node.is_leaf || number == 0 {
                f.write_char('(')?;
                todo.push(None);
                todo.extend(node.children.iter().rev().copied().map(Some));
            }
            write_token(&node.label, f)?;
            is_after_backslash = node.label.ends_with('\\');
        }
        Ok(())
    }
}

/// Brackets and spaces would end a token, so they are spelled as the Penn Treebank spells them.
fn write_token(label: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if label.is_empty() {
        return f.write_char('ε');
    }
    label.chars().try_for_each(|c| match c {
        '(' => f.write_str("-LRB-"),
        ')' => f.write_str("-RRB-"),
        // Python counts the four separators of ASCII as white space.
        c if c.is_whitespace() || matches!(c, '\x1C'..='\x1F') => f.write_char('_'),
        c => f.write_char(c),
    })
}

/// A word of a dependency tree, with the arc that leads to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Dependency {
    /// The word.
    pub word: String,
    /// The number of its head, from 1, or 0 if it has none.
    pub head: usize,
    /// The arc's label. It is empty if no arc leads to the word.
    pub relation: String,
}
