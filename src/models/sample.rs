//! Draws sentences by weight.
//!
//! A proof is drawn from the forest of all sentences, in which the words are read on one loop. That gives
//! its words, and its [`Lifts`] give their order.

use rustc_hash::FxHashMap;

use super::Generated;
use crate::engine::{Flow, Input};
use crate::forest::{Drawn, Forest, Lifts, Read, doubled, is_far, metered};
use crate::parser::{Parser, Session, Workspace};
use crate::request::Request;
use crate::source::Error;
use crate::term::Term;
use crate::weights::{Part, ROOT, chances};

/// So many inferences may be drawn, and thrown away as too long, for one sentence.
const MOST_WASTED_STEPS: usize = 5_000_000;
const MOST_REMEMBERED_COUNTS: usize = 100_000;

/// How sentences are drawn. Start from [`Sampling::default`] and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampling {
    /// One seed gives the same sentences each time.
    pub seed: u64,
    /// A longer sentence is thrown away, and another is drawn.
    pub max_length: usize,
    /// Whether to parse each sentence, for its count.
    pub counts: bool,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { seed: 0, max_length: 200, counts: true }
    }
}

/// What [`LanguageModel::samples`](crate::LanguageModel::samples) gives.
pub struct Samples<'m> {
    session: Session<'m>,
    sampling: Sampling,
    random: fastrand::Rng,
    forest: Forest,
    /// The proofs that stay on the first loop, and the chance of each of their edges.
    near: Part,
    chances: Vec<f64>,
    lifts: Lifts,
    spellings: FxHashMap<Term, String>,
    counts: FxHashMap<String, Option<String>>,
}

impl<'m> Samples<'m> {
    /// A loop on the start itself keeps the forest small. It is wrong for a rule that means the first
    /// position by 0, which shows in the total; then the loop comes after the first word.
    pub(super) fn new(parser: &'m Parser, total: Option<f64>, sampling: &Sampling) -> Result<Self, Error> {
        let _request = Request::apart(parser.options.limits.timeout);
        let total = total.ok_or_else(nothing)?;
        match Self::with_loop_at(0, parser, sampling) {
            Ok((samples, own)) if (own - total).abs() < 1e-9 => Ok(samples),
            Err(error) if error.is_limit() => Err(error),
            _ => Self::with_loop_at(1, parser, sampling).map(|(samples, _)| samples),
        }
    }

    /// Gives log₂ of the total too.
    fn with_loop_at(near: u32, parser: &'m Parser, sampling: &Sampling) -> Result<(Self, f64), Error> {
        let mut work = Workspace::for_grammar(parser);
        let words = parser.typed_words()?;
        let arcs = (0..=near).flat_map(|from| words.iter().map(move |&word| (from, word, near))).collect();
        let states: Vec<_> = (0..=near).collect();
        let automaton = doubled(&Input::automaton(states.clone(), arcs, states));
        let forest = work.forest_of(&automaton)?.ok_or_else(nothing)?;
        let weights = forest.label_weights();
        let lifts = Lifts::new(&mut work.machine, &automaton, &forest, false);
        let lifts = work.settle(lifts)?;
        let is_near = |Read { arcs, ends }: &Read| {
            !arcs.iter().map(|arc| &arc.to).chain(ends).any(|&state| is_far(state))
        };
        let keeps = |label: usize| is_near(&forest.labels[label].read) && !weights[label].is_zero();
        let near = forest.graph.restricted(&forest.components, keeps).ok_or_else(nothing)?;
        let chances = metered(&mut work.machine, |meter| chances(&near.graph, &weights, meter));
        let (total, chances) =
            work.settle(chances)?.map_err(|_| Error::new("the sum of the weights diverges"))?;
        let spellings = words.iter().map(|&word| (work.machine.store.atom(word), word.to_owned())).collect();
        let random = fastrand::Rng::with_seed(sampling.seed);
        let sampling = sampling.clone();
        let session = parser.session();
        let counts = FxHashMap::default();
        let samples = Self { session, sampling, random, forest, near, chances, lifts, spellings, counts };
        Ok((samples, total.log2().unwrap_or(f64::NEG_INFINITY)))
    }

    fn read(&self, edge: usize) -> &Read {
        &self.forest.labels[self.forest.graph.label(edge)].read
    }

    /// `None` if the proof grows too long. Each step is charged to `allowance`.
    fn draw(&mut self, allowance: &mut usize) -> Flow<Option<Vec<Drawn>>> {
        let mut nodes = vec![(ROOT, None)];
        let mut steps = vec![];
        let mut length = 0;
        while let Some(&(node, parent)) = nodes.get(steps.len()) {
            let edges = self.near.graph.edges(node);
            let mut left = self.random.f64();
            let is_drawn = |&edge: &usize| {
                left -= self.chances[edge];
                left < 0.0
            };
            let drawn = edges.clone().find(is_drawn).unwrap_or(edges.end - 1);
            let edge = self.near.origins[drawn] as usize;
            let first = nodes.len();
            nodes.extend(self.near.graph.premises(drawn).iter().map(|&premise| (premise, Some(steps.len()))));
            steps.push(Drawn { edge, parent, premises: first..nodes.len() });
            length += self.read(edge).arcs.len();
            let machine = &mut self.session.work.machine;
            machine.tick()?;
            if steps.len() == steps.capacity() {
                machine.afford(2 * (size_of_val(&steps[..]) + size_of_val(&nodes[..])))?;
            }
            *allowance = allowance.saturating_sub(1);
            if *allowance == 0 || length > self.sampling.max_length {
                return Ok(None);
            }
        }
        Ok(Some(steps))
    }

    fn sample(&mut self) -> Result<Generated, Error> {
        let _request = self.session.work.request();
        self.session.work.machine.renew_budget();
        let mut allowance = MOST_WASTED_STEPS;
        let steps = loop {
            let drawn = self.draw(&mut allowance);
            match self.session.work.settle(drawn)? {
                Some(steps) => break steps,
                None if allowance > 0 => {}
                None => {
                    let cause = format!(
                        "no sentence of at most {} words was drawn, in many tries",
                        self.sampling.max_length
                    );
                    return Err(Error::new(cause).help("raise --max-length").into_limit());
                }
            }
        };
        let work = &mut self.session.work;
        let mut checked = Ok(());
        let words = self.lifts.words(&steps, || {
            checked = work.machine.check_budget();
            checked.is_ok()
        });
        work.settle(checked)?;
        let words = words.ok_or_else(|| {
            let error = Error::new("a proof was drawn that leaves the order of its words open");
            error.help("give different names to the ways in which a rule can order its premises")
        })?;
        let sentence = words.iter().map(|word| self.spellings[word].as_str()).collect::<Vec<_>>().join(" ");
        if self.counts.len() == MOST_REMEMBERED_COUNTS {
            self.counts.clear();
        }
        if self.sampling.counts && !self.counts.contains_key(&sentence) {
            self.counts.insert(sentence.clone(), self.session.parse(&sentence, true)?.count);
        }
        Ok(Generated { count: self.counts.get(&sentence).cloned().flatten(), sentence })
    }
}

impl Iterator for Samples<'_> {
    type Item = Result<Generated, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.sample())
    }
}

impl std::fmt::Debug for Samples<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Samples").field("sampling", &self.sampling).finish_non_exhaustive()
    }
}

fn nothing() -> Error {
    Error::new("no sentence has a weight above 0, so none can be drawn")
}
