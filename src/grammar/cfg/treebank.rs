//! Bracketed trees, as in the Penn Treebank's `.mrg` files, and the grammar that is read off them.

use std::collections::BTreeMap;
use std::path::Path;

use super::treebank_categories::written_category;
use crate::grammar::string_literals;
use crate::request::checkpoint;
use crate::source::{Error, ReadLimits, Source, normalize};

/// The start category, where the trees' roots have no label or differ.
const TOP: &str = "TOP";
const TRACE: &str = "-NONE-";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Symbol {
    Category(String),
    Word(String),
}

type Counts = BTreeMap<Vec<Symbol>, u64>;

/// Counts the productions of bracketed trees. Start from [`Treebank::default`], set the fields, and add trees.
///
/// ```
/// let mut treebank = chartwright::Treebank::default();
/// treebank.add_source("toy.mrg", "(S (N dogs) (V bark)) (S (N cats) (V bark))")?;
/// assert!(treebank.pcfg()?.contains("N -> 'cats' [0.5]"));
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Treebank {
    /// Leaves out `-NONE-`, whatever is then empty, and the indexes in `NP-1` and `NP=2`.
    pub drop_traces: bool,
    /// Reads `NP-SBJ-1` as `NP`.
    pub drop_function_tags: bool,
    productions: BTreeMap<String, Counts>,
    /// What stands at the top of each tree, inside its outer brackets if those have no label.
    roots: Counts,
    has_bare_roots: bool,
}

/// A bracket that has not been closed yet.
struct Open<'s> {
    start: usize,
    label: Option<&'s str>,
    daughters: Vec<Symbol>,
    /// Whether it has any, dropped ones included.
    is_filled: bool,
}

#[derive(Clone, Copy)]
enum Token<'s> {
    Open,
    Close,
    Text(&'s str),
}

/// Each with its place in the text.
fn tokens(text: &str) -> impl Iterator<Item = (usize, Token<'_>)> {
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

impl Treebank {
    /// Adds the trees of a file.
    pub fn add_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.add(&Source::read(path.as_ref(), ReadLimits::default())?, ReadLimits::default())
    }

    /// Adds trees from text. `name` stands for its file name in messages.
    pub fn add_source(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.add(&Source::new(name, text), ReadLimits::default())
    }

    /// Adds trees whose labels and words may have spaces and brackets. The nodes come in pre-order, each
    /// with its label and the number of its daughters, which is `None` for a word.
    pub fn add_nodes<'n>(
        &mut self,
        nodes: impl IntoIterator<Item = (&'n str, Option<usize>)>,
    ) -> Result<(), Error> {
        let (mut tokens, mut awaited) = (vec![], Vec::<usize>::new());
        for (label, daughters) in nodes {
            match awaited.last_mut() {
                Some(left) => *left -= 1,
                None if daughters.is_none() => return Err(Error::new("a word stands outside any tree")),
                None => {}
            }
            tokens.extend(daughters.map(|_| Token::Open));
            let is_bare_root = label.is_empty() && awaited.is_empty();
            tokens.extend((!is_bare_root).then_some(Token::Text(label)));
            awaited.extend(daughters);
            while awaited.pop_if(|left| *left == 0).is_some() {
                tokens.push(Token::Close);
            }
        }
        self.count(&Source::new("the tree", ""), tokens.into_iter().map(|token| (0, token)))
    }

    /// A file with a fault adds nothing.
    pub(crate) fn add(&mut self, source: &Source, limits: ReadLimits) -> Result<(), Error> {
        source.read_within(limits, || self.count(source, tokens(&source.text)))
    }

    fn count<'s>(
        &mut self,
        source: &Source,
        tokens: impl Iterator<Item = (usize, Token<'s>)>,
    ) -> Result<(), Error> {
        let (mut open, mut productions, mut roots) = (Vec::<Open>::new(), vec![], vec![]);
        let (mut has_bare_roots, mut comment_end) = (false, 0);
        for (at, token) in tokens {
            checkpoint();
            let error = |at: usize, cause: &str| {
                source.error(at..at + 1, cause).help("a tree is written `(S (NP John) (VP left))`")
            };
            let is_in_trace = self.drop_traces && open.last().is_some_and(|node| node.label == Some(TRACE));
            match (token, open.last_mut()) {
                _ if at < comment_end => {}
                (Token::Open, _) => {
                    open.push(Open { start: at, label: None, daughters: vec![], is_filled: false })
                }
                (Token::Close, None) => return Err(error(at, "this bracket closes nothing")),
                (Token::Close, Some(_)) => {
                    let Some(Open { start, label, daughters, is_filled }) = open.pop() else { continue };
                    let is_dropped = daughters.is_empty() && (is_filled || label.is_none());
                    let category = label.filter(|_| !is_dropped).map(|label| self.category(label));
                    let symbol = category.clone().map(Symbol::Category);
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
                            roots.push(daughters.clone());
                            has_bare_roots = true;
                        }
                        None => roots.extend(symbol.map(|root| vec![root])),
                    }
                    productions.extend(category.map(|category| (category, daughters)));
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
                    node.daughters.extend((!is_in_trace).then(|| Symbol::Word(token.to_owned())));
                    node.is_filled = true;
                }
            }
        }
        if let Some(node) = open.first() {
            return Err(source
                .error(node.start..node.start + 1, "this bracket is never closed")
                .help("add the missing `)`"));
        }
        for (category, daughters) in productions {
            *self.productions.entry(category).or_default().entry(daughters).or_default() += 1;
        }
        roots.into_iter().for_each(|root| *self.roots.entry(root).or_default() += 1);
        self.has_bare_roots |= has_bare_roots;
        Ok(())
    }

    /// A label that starts with a dash, as `-LRB-` does, has no tags.
    fn category(&self, label: &str) -> String {
        let mut parts = label.split(['-', '=']);
        let Some(head) = parts.next().filter(|head| !head.is_empty()) else { return label.to_owned() };
        if self.drop_function_tags {
            return head.to_owned();
        }
        let mut kept = label;
        while let Some((before, index)) = kept.rsplit_once(['-', '=']).filter(|_| self.drop_traces)
            && index.parse::<u32>().is_ok()
        {
            kept = before;
        }
        kept.to_owned()
    }

    /// A `.pcfg` file that gives each production its relative frequency, the start category first.
    pub fn pcfg(&self) -> Result<String, Error> {
        let mut top = TOP.to_owned();
        while self.productions.contains_key(&top) {
            top.push('_');
        }
        let (start, own) = match self.roots.keys().map(Vec::as_slice).collect::<Vec<_>>()[..] {
            [] => {
                return Err(
                    Error::new("there are no trees").help("a tree is written `(S (NP John) (VP left))`")
                );
            }
            [[Symbol::Category(root)]] if !self.has_bare_roots => (root, &self.productions[root]),
            _ => (&top, &self.roots),
        };
        // A bare tag such as `#` or `'` is told from the notation by its context, which such symbols upset.
        let mut symbols = self.productions.values().chain([&self.roots]).flat_map(BTreeMap::keys).flatten();
        let is_delicate = symbols.any(|symbol| match (symbol, symbol.written()) {
            (Symbol::Word(word), _) if word.contains(['|', '[']) => true,
            (_, written) => written.starts_with('@'),
        });
        let written = |symbol: &Symbol| match symbol {
            Symbol::Category(name) if is_delicate && !name.chars().all(|c| c.is_ascii_alphanumeric()) => {
                format!("@{}", string_literals::written(name))
            }
            _ => symbol.written(),
        };
        let mut text = String::new();
        for (category, counts) in [(start, own)]
            .into_iter()
            .chain(self.productions.iter().filter(|(category, _)| *category != start))
        {
            let (total, mut counts) = (counts.values().sum::<u64>(), counts.iter().collect::<Vec<_>>());
            counts.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
            for (daughters, &count) in counts {
                let daughters: String = daughters.iter().map(|symbol| written(symbol) + " ").collect();
                text += &format!(
                    "{} -> {daughters}[{}]\n",
                    written(&Symbol::Category(category.clone())),
                    count as f64 / total as f64
                );
            }
        }
        Ok(text)
    }
}

impl Symbol {
    fn written(&self) -> String {
        match self {
            Self::Category(name) => written_category(name).into_owned(),
            Self::Word(word) if word.contains(char::is_whitespace) || normalize(word) != *word => {
                format!("@@{}", string_literals::written(word))
            }
            Self::Word(word) if !word.contains('\'') => format!("'{word}'"),
            Self::Word(word) if !word.contains('"') => format!("\"{word}\""),
            Self::Word(word) => string_literals::written(word),
        }
    }
}
