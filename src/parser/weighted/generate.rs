//! Lists a grammar's sentences.
//!
//! The automaton of all strings of one length is parsed once. Its forest is then split, on the words
//! at one position at a time, until each part holds the proofs of one sentence.

use rustc_hash::FxHashMap;

use crate::engine::Input;
use crate::forest::count;
use crate::grammar::Grammar;
use crate::parser::{Options, Parser, Session, System, Task};
use crate::source::Error;
use crate::weights::{Components, Hypergraph};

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
        Ok(Self { parser })
    }

    /// What a user should know: that an option plays no part.
    pub fn notes(&self) -> &[String] {
        self.parser.notes()
    }

    /// The sentences of up to so many words: the shortest first, and then by their words. The limits
    /// hold for each length, and an error is the last item.
    pub fn sentences(&self, max_length: usize) -> Result<Sentences<'_>, Error> {
        let mut words = self.parser.words()?;
        // No sentence can be typed with these.
        words.retain(|word| !word.is_empty() && !word.contains(char::is_whitespace));
        Ok(Sentences {
            session: self.parser.session(),
            words,
            lengths: 0..=max_length,
            length: 0,
            placed: vec![],
            parts: vec![],
        })
    }
}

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

impl Sentences<'_> {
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
    fn examine(&mut self, part: &Hypergraph) -> Result<Option<Generated>, Error> {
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
        self.session.machine.renew_budget();
        let counted = count(&mut self.session.machine, part, &components);
        let words: Vec<_> = read.iter().map(|&(_, word)| self.words[word]).collect();
        Ok(Some(Generated {
            sentence: words.join(" "),
            count: Some(self.session.settle(counted)?.to_string()),
        }))
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Generated, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let found = match self.parts.pop() {
                Some(part) => self.examine(&part),
                None => {
                    self.length = self.lengths.next()?;
                    self.parse_length(self.length).map(|()| None)
                }
            };
            let found = found.map_err(|error| {
                self.stop();
                if error.is_limit() {
                    error.help(format!(
                        "this was at sentences of length {}; all shorter ones are listed",
                        self.length
                    ))
                } else {
                    error
                }
            });
            if let Some(found) = found.transpose() {
                return Some(found);
            }
        }
    }
}
