//! Lists a grammar's sentences.
//!
//! The automaton of all strings of one length is parsed once. Its forest is then split, on the words
//! at one position at a time, until each part holds the proofs of one sentence.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::engine::Input;
use crate::forest::{Count, count};
use crate::graph::Components;
use crate::parser::{Parser, Workspace};
use crate::source::Error;
use crate::weights::Hypergraph;

/// A sentence's words, and the number of its proofs.
type Counted<'g> = (Vec<&'g str>, Count);

struct Source {
    graph: Hypergraph,
    components: Components,
}

/// The proofs of a source that have one of these words at this position. They are taken out only in their turn.
struct Part {
    source: Arc<Source>,
    position: usize,
    words: Range<usize>,
}

pub(crate) struct Listing<'g> {
    pub(crate) work: Workspace<'g>,
    words: Vec<&'g str>,
    /// Those that are still to be parsed.
    lengths: RangeInclusive<usize>,
    pub(crate) length: usize,
    /// For each label, the words that it reads: a position, and a place in `words`.
    placed: Vec<Vec<(usize, usize)>>,
    /// What is left of this length's forest, the next part last.
    parts: Vec<Part>,
}

impl<'g> Listing<'g> {
    pub(crate) fn new(parser: &'g Parser, words: Vec<&'g str>, max_length: usize) -> Self {
        let work = Workspace::new(parser);
        Self { work, words, lengths: 0..=max_length, length: 0, placed: vec![], parts: vec![] }
    }

    pub(crate) fn stop(&mut self) {
        self.lengths.nth(usize::MAX);
        self.parts.clear();
    }

    /// Goes on to the next length.
    pub(crate) fn skip_length(&mut self) {
        self.parts.clear();
    }

    fn parse_length(&mut self, length: usize) -> Result<(), Error> {
        self.work.make_room(length.saturating_mul(self.words.len()))?;
        let end = length as u32;
        let arcs =
            (0..end).flat_map(|from| self.words.iter().map(move |&word| (from, word, from + 1))).collect();
        let mut automaton = Input::automaton((0..=end).collect(), arcs, vec![end]);
        let Some(forest) = self.work.forest_of(&automaton)? else {
            // Now and then, a loop at the end shows whether any sentence is longer.
            automaton.arcs.extend(self.words.iter().map(|&word| (end, word, end)));
            if length >= 16 && length.is_power_of_two() && matches!(self.work.forest_of(&automaton), Ok(None))
            {
                self.stop();
            }
            return Ok(());
        };
        let store = &mut self.work.machine.store;
        let places: FxHashMap<_, _> =
            self.words.iter().enumerate().map(|(place, word)| (store.atom(word), place)).collect();
        let placed = forest
            .labels
            .iter()
            .map(|label| label.read.arcs.iter().map(|arc| (arc.from as usize, places[&arc.word])).collect());
        self.placed = placed.collect();
        let source = Arc::new(Source { graph: forest.graph, components: forest.components });
        self.parts.push(Part { source, position: usize::MAX, words: 0..usize::MAX });
        Ok(())
    }

    /// Gives the part's sentence if it has just one, and else splits it.
    fn examine(&mut self, part: Part) -> Result<Option<Counted<'g>>, Error> {
        let sources = self.parts.chunk_by(|a, b| Arc::ptr_eq(&a.source, &b.source)).map(|alike| &alike[0]);
        let bytes = sources.chain([&part]).map(|part| part.source.graph.bytes()).sum();
        self.work.machine.renew_budget();
        let afforded = self.work.machine.afford(bytes);
        self.work.settle(afforded)?;
        let keeps = |label: usize| {
            self.placed[label].iter().all(|(at, word)| *at != part.position || part.words.contains(word))
        };
        let Some(own) = part.source.graph.restricted(&part.source.components, keeps) else { return Ok(None) };
        let graph = own.graph;
        let mut read: Vec<_> =
            (0..graph.edge_count()).flat_map(|edge| &self.placed[graph.label(edge)]).copied().collect();
        read.sort_unstable();
        read.dedup();
        if let Some(rivals) = read.chunk_by(|a, b| a.0 == b.0).find(|words| words.len() > 1) {
            let (position, middle) = rivals[rivals.len() / 2];
            // A copy is kept only if it is much smaller than what it comes from.
            let source =
                match position == part.position && 2 * graph.edge_count() > part.source.graph.edge_count() {
                    true => part.source,
                    false => Arc::new(Source { components: Components::new(&graph), graph }),
                };
            for words in [middle..rivals[rivals.len() - 1].1 + 1, rivals[0].1..middle] {
                self.parts.push(Part { source: Arc::clone(&source), position, words });
            }
            return Ok(None);
        }
        let words: Vec<_> = read.iter().map(|&(_, word)| self.words[word]).collect();
        // Another sentence may have met a condition for this one.
        if self.work.doubt().is_some() {
            return self.work.count_alone(&words).map(|count| Some((words, count)));
        }
        let counted = count(&mut self.work.machine, &graph, &Components::new(&graph));
        Ok(Some((words, self.work.settle(counted)?)))
    }

    /// The next sentence that the automaton has a proof of.
    pub(crate) fn next_counted(&mut self) -> Result<Option<Counted<'g>>, Error> {
        loop {
            match self.parts.pop() {
                Some(part) => {
                    if let Some(found) = self.examine(part)? {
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
