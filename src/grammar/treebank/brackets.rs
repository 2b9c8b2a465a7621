//! Reads bracketed trees.

use crate::request::checkpoint;
use crate::source::{Error, Source};

const TRACE: &str = "-NONE-";

#[derive(Clone, Debug, Default)]
pub(super) struct Trees {
    /// A node comes after its daughters.
    pub(super) nodes: Vec<Node>,
    /// What stands at the top of each tree, inside its outer brackets if those have no label.
    pub(super) tops: Vec<Vec<Daughter>>,
    pub(super) has_bare_roots: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) label: String,
    pub(super) daughters: Vec<Daughter>,
}

#[derive(Clone, Debug)]
pub(super) enum Daughter {
    Node(usize),
    Word(String),
}

#[derive(Clone, Copy)]
pub(super) struct Cleaning {
    pub(super) drops_traces: bool,
    pub(super) drops_function_tags: bool,
}

/// A bracket that has not been closed yet.
struct Open<'s> {
    start: usize,
    label: Option<&'s str>,
    daughters: Vec<Daughter>,
    /// Whether it has any, dropped ones included.
    is_filled: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Token<'s> {
    Open,
    Close,
    Text(&'s str),
}

/// Each with its place in the text.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].find(|c: char| !c.is_whitespace())?;
        let length = text[start..].find(|c: char| c.is_whitespace() || matches!(c, '(' | ')'));
        end = length.map_or(text.len(), |length| start + length.max(1));
        let token = match &text[start..end] {
            "(" => Token::Open,
            ")" => Token::Close,
            text => Token::Text(text),
        };
        Some((start, token))
    })
}

impl Trees {
    pub(super) fn add<'s>(
        &mut self,
        source: &Source,
        cleaning: Cleaning,
        tokens: impl Iterator<Item = (usize, Token<'s>)>,
    ) -> Result<(), Error> {
        let (mut open, mut nodes, mut tops) = (Vec::<Open>::new(), vec![], vec![]);
        let (mut has_bare_roots, mut comment_end) = (false, 0);
        for (at, token) in tokens {
            checkpoint();
            let error = |at: usize, cause: &str| {
                source.error(at..at + 1, cause).help("a tree is written `(S (NP John) (VP left))`")
            };
            let is_in_trace =
                cleaning.drops_traces && open.last().is_some_and(|node| node.label == Some(TRACE));
            match (token, open.last_mut()) {
                _ if at < comment_end => {}
                (Token::Open, _) => {
                    open.push(Open { start: at, label: None, daughters: vec![], is_filled: false })
                }
                (Token::Close, None) => return Err(error(at, "this bracket closes nothing")),
                (Token::Close, Some(_)) => {
                    let Some(Open { start, label, daughters, is_filled }) = open.pop() else { continue };
                    let is_dropped = daughters.is_empty() && (is_filled || label.is_none());
                    let category = label.filter(|_| !is_dropped).map(|label| cleaning.category(label));
                    let symbol = category.as_ref().map(|_| Daughter::Node(self.nodes.len() + nodes.len()));
                    match open.last_mut() {
                        Some(_) if label.is_none() => {
                            return Err(error(
                                start,
                                "this node has no label; if it starts a tree, the one before lacks a `)`",
                            ));
                        }
                        Some(mother) => {
                            mother.daughters.extend(symbol);
                            mother.is_filled = true;
                        }
                        None if label.is_none() && !is_dropped => {
                            tops.push(daughters.clone());
                            has_bare_roots = true;
                        }
                        None => tops.extend(symbol.map(|root| vec![root])),
                    }
                    nodes.extend(category.map(|label| Node { label, daughters }));
                }
                // The Penn Treebank's notices start with `*x*`.
                (Token::Text(token), None) if token.starts_with(['#', '%', '*', ';']) => {
                    comment_end = source.text[at..].find('\n').map_or(usize::MAX, |length| at + length);
                }
                (_, None) => return Err(error(at, "this stands outside any tree")),
                (Token::Text(token), Some(node)) if node.label.is_none() && !node.is_filled => {
                    node.label = Some(token)
                }
                (Token::Text(token), Some(node)) => {
                    node.daughters.extend((!is_in_trace).then(|| Daughter::Word(token.to_owned())));
                    node.is_filled = true;
                }
            }
        }
        if let Some(node) = open.first() {
            return Err(source
                .error(node.start..node.start + 1, "this bracket is never closed")
                .help("add the missing `)`"));
        }
        self.nodes.extend(nodes);
        self.tops.extend(tops);
        self.has_bare_roots |= has_bare_roots;
        Ok(())
    }

    /// Its label, or the word.
    pub(super) fn text<'t>(&'t self, daughter: &'t Daughter) -> &'t str {
        match daughter {
            Daughter::Node(node) => &self.nodes[*node].label,
            Daughter::Word(word) => word,
        }
    }

    pub(super) fn words(&self) -> impl Iterator<Item = &str> {
        let daughters = self.nodes.iter().flat_map(|node| &node.daughters);
        daughters.filter(|own| matches!(own, Daughter::Word(_))).map(|word| self.text(word))
    }
}

impl Cleaning {
    /// A label that starts with a dash, as `-LRB-` does, has no tags.
    fn category(self, label: &str) -> String {
        let mut parts = label.split(['-', '=']);
        let Some(head) = parts.next().filter(|head| !head.is_empty()) else { return label.to_owned() };
        if self.drops_function_tags {
            return head.to_owned();
        }
        let mut kept = label;
        while let Some((before, index)) = kept.rsplit_once(['-', '=']).filter(|_| self.drops_traces)
            && index.parse::<u32>().is_ok()
        {
            kept = before;
        }
        kept.to_owned()
    }
}
