//! Lists a grammar's sentences.
//!
//! The automaton of all strings of one length is parsed once. Its forest is then split, on the words
//! at one position at a time, until each part holds the proofs of one sentence.

use rustc_hash::FxHashMap;

use crate::engine::Input;
use crate::forest::{Count, count};
use crate::grammar::Grammar;
use crate::graph::Components;
use crate::parser::{Options, Parser, Session, System, Task};
use crate::source::Error;
use crate::weights::Hypergraph;

/// A sentence of the grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// Its words, with a space between each two.
    pub sentence: String,
    /// The number of its proofs in decimal, or `infinite`; `None` for a sample that was not counted.
    pub count: Option<String>,
}

/// Lists the sentences that a system accepts with a grammar. Weights play no part.
///
/// ```
/// use chartwright::{Generator, Grammar, Options, System};
///
/// let grammar = Grammar::from_source("toy.cfg", "S -> S S | 'a'")?;
/// let generator = Generator::new(&System::load("cky")?, &grammar, &Options::default())?;
/// let longest = generator.sentences(3)?.last().unwrap()?;
/// assert_eq!((longest.sentence.as_str(), longest.count.as_deref()), ("a a a", Some("2")));
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Debug)]
pub struct Generator {
    parser: Parser,
}

impl Generator {
    /// Fails if the system is not right on an automaton.
    pub fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let mut parser = Parser::labelled(system, grammar, &options.for_automata(), false)?;
        parser.notes.extend(options.unused(Task::Generate, system));
        parser.note_untyped_words();
        Ok(Self { parser })
    }

    /// What a user should know: that an option plays no part, or that a word is left out.
    pub fn notes(&self) -> &[String] {
        self.parser.notes()
    }

    /// The sentences of up to so many words: the shortest first, and then by their words. The limits
    /// hold for each length, and an error is the last item.
    pub fn sentences(&self, max_length: usize) -> Result<Sentences<'_>, Error> {
        Ok(Sentences::new(&self.parser, self.parser.typed_words()?, max_length))
    }
}

/// A sentence's words, and the number of its proofs.
type Counted<'g> = (Vec<&'g str>, Count);

/// What [`Generator::sentences`] gives.
#[derive(Debug)]
pub struct Sentences<'g> {
    session: Session<'g>,
    words: Vec<&'g str>,
    /// Those that are still to be parsed.
    lengths: std::ops::RangeInclusive<usize>,
    length: usize,
    /// For each label, the words that it reads: a position, and a place in `words`.
    placed: Vec<Vec<(usize, usize)>>,
    /// The parts that are left of this length's forest, the next one last.
    parts: Vec<Hypergraph>,
}

impl<'g> Sentences<'g> {
    pub(super) fn new(parser: &'g Parser, words: Vec<&'g str>, max_length: usize) -> Self {
        Self {
            session: parser.session(),
            words,
            lengths: 0..=max_length,
            length: 0,
            placed: vec![],
            parts: vec![],
        }
    }

    fn stop(&mut self) {
        self.lengths.nth(usize::MAX);
        self.parts.clear();
    }

    fn parse_length(&mut self, length: usize) -> Result<(), Error> {
        let end = length as u32;
        let arcs =
            (0..end).flat_map(|from| self.words.iter().map(move |&word| (from, word, from + 1))).collect();
        let mut automaton = Input { states: (0..=end).collect(), arcs, finals: vec![end] };
        let Some(forest) = self.session.forest_of(&automaton)? else {
            // Now and then, a loop at the end shows whether any sentence is longer.
            automaton.arcs.extend(self.words.iter().map(|&word| (end, word, end)));
            if length >= 16
                && length.is_power_of_two()
                && matches!(self.session.forest_of(&automaton), Ok(None))
            {
                self.stop();
            }
            return Ok(());
        };
        let store = &mut self.session.machine.store;
        let places: FxHashMap<_, _> =
            self.words.iter().enumerate().map(|(place, word)| (store.atom(word), place)).collect();
        let placed = forest
            .labels
            .iter()
            .map(|label| label.read.arcs.iter().map(|arc| (arc.from as usize, places[&arc.word])).collect());
        (self.placed, self.parts) = (placed.collect(), vec![forest.graph]);
        Ok(())
    }

    /// Gives the part's sentence if it has just one, and else splits it.
    fn examine(&mut self, part: &Hypergraph) -> Result<Option<Counted<'g>>, Error> {
        let mut read: Vec<_> =
            (0..part.edge_count()).flat_map(|edge| &self.placed[part.label(edge)]).copied().collect();
        read.sort_unstable();
        read.dedup();
        let components = Components::new(part);
        if let Some(rivals) = read.chunk_by(|a, b| a.0 == b.0).find(|words| words.len() > 1) {
            let (position, middle) = rivals[rivals.len() / 2];
            for is_early in [false, true] {
                let keeps = |label: usize| {
                    self.placed[label].iter().all(|&(at, word)| at != position || (word < middle) == is_early)
                };
                self.parts.extend(part.restricted(&components, keeps).map(|half| half.graph));
            }
            return Ok(None);
        }
        let words: Vec<_> = read.iter().map(|&(_, word)| self.words[word]).collect();
        // Another sentence may have met a condition for this one.
        if self.session.doubt().is_some() {
            return self.session.count_alone(&words).map(|count| Some((words, count)));
        }
        self.session.machine.renew_budget();
        let counted = count(&mut self.session.machine, part, &components);
        Ok(Some((words, self.session.settle(counted)?)))
    }

    /// The next sentence that the automaton has a proof of.
    pub(super) fn next_counted(&mut self) -> Result<Option<Counted<'g>>, Error> {
        loop {
            match self.parts.pop() {
                Some(part) => {
                    if let Some(found) = self.examine(&part)? {
                        return Ok(Some(found));
                    }
                }
                None => {
                    let Some(length) = self.lengths.next() else { return Ok(None) };
                    self.length = length;
                    self.parse_length(length)?;
                }
            }
        }
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Generated, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut counted = std::iter::from_fn(|| self.next_counted().transpose());
        Some(match counted.find(|found| !matches!(found, Ok((_, Count::Small(0)))))? {
            Ok((words, count)) => Ok(Generated { sentence: words.join(" "), count: Some(count.to_string()) }),
            Err(error) => {
                self.stop();
                let done =
                    format!("this was at sentences of length {}; all shorter ones are listed", self.length);
                Err(if error.is_limit() { error.help(done) } else { error })
            }
        })
    }
}
