//! Bracketed trees, as in the Penn Treebank's `.mrg` files, and the grammar that is read off them.

mod brackets;
mod counts;
mod lexicon;
mod phrases;

use std::path::Path;

use super::conventions::Conventions;
use crate::source::{Error, ReadLimits, Source};
use brackets::{Cleaning, Daughter, Token, Trees, tokens};
use phrases::Annotation;

/// Bracketed trees to read a grammar off. Start from [`Treebank::default`], set the fields, and add trees.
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
    /// Tells categories apart by their mothers' labels, tags too (Johnson 1998).
    pub parent: bool,
    /// Lets a daughter depend on only so many of its sisters (Klein and Manning 2003).
    pub markov: Option<usize>,
    /// Gives the grammar classes for words that it lacks, and the treebank's way to split text into words.
    pub unknown_words: bool,
    trees: Trees,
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
        self.trees.add(
            &Source::new("the tree", ""),
            self.cleaning(),
            tokens.into_iter().map(|token| (0, token)),
        )
    }

    /// A file with a fault adds nothing.
    pub(crate) fn add(&mut self, source: &Source, limits: ReadLimits) -> Result<(), Error> {
        source.read_within(limits, || self.trees.add(source, self.cleaning(), tokens(&source.text)))
    }

    fn cleaning(&self) -> Cleaning {
        Cleaning { drops_traces: self.drop_traces, drops_function_tags: self.drop_function_tags }
    }

    /// Each tree's nodes in pre-order, under one for its outer brackets: the mother, the label, and whether it is a word.
    pub(crate) fn each(&self) -> impl Iterator<Item = Vec<(Option<usize>, &str, bool)>> {
        self.trees.tops.iter().map(|top| {
            let mut nodes = vec![(None, phrases::TOP, false)];
            let mut waiting: Vec<_> = top.iter().rev().map(|daughter| (0, daughter)).collect();
            while let Some((mother, daughter)) = waiting.pop() {
                if let Daughter::Node(node) = daughter {
                    waiting
                        .extend(self.trees.nodes[*node].daughters.iter().rev().map(|own| (nodes.len(), own)));
                }
                nodes.push((Some(mother), self.trees.text(daughter), matches!(daughter, Daughter::Word(_))));
            }
            nodes
        })
    }

    /// A `.pcfg` file, the start category first. With no annotation and no unknown words, it gives each production
    /// its relative frequency.
    pub fn pcfg(&self) -> Result<String, Error> {
        if self.trees.tops.is_empty() {
            return Err(Error::new("there are no trees").help("a tree is written `(S (NP John) (VP left))`"));
        }
        let mut conventions = Conventions::default();
        if self.parent || self.markov.is_some() || self.unknown_words {
            conventions.name_labels(self.trees.nodes.iter().map(|node| node.label.as_str()));
        }
        let annotation = Annotation { parent: self.parent, markov: self.markov, conventions: &conventions };
        let (mut counts, uses) = annotation.count(&self.trees);
        let entries = lexicon::Entries { uses: &uses, splits_tags: self.parent };
        entries.add_to(&mut counts, self.unknown_words)?;
        if self.unknown_words {
            conventions.learn_words(self.trees.words());
        }
        Ok(conventions.header() + &counts.pcfg())
    }
}
