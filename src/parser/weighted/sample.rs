//! Draws sentences by weight.
//!
//! A proof is drawn from the forest of all sentences, in which the words are read on one
//! loop. That gives its words, but not their order. So the automaton has a second loop, and any word
//! may lead from the first loop to the second. The same proof, made with one chosen word as that
//! crossing, reads on the first loop just the words that come before it.

use rustc_hash::FxHashMap;

use super::Generated;
use crate::engine::{Input, Item, Machine};
use crate::forest::{Forest, Read, metered};
use crate::parser::{Parser, Session};
use crate::source::Error;
use crate::term::{Store, Term, deep};
use crate::weights::{Graph, Part, ROOT, chances};

/// The state with the second loop. Items are compared with this number put out of sight, so it is one
/// that no grammar is likely to hold.
const FAR: u32 = 199_999_991;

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

/// What [`LanguageModel::samples`](super::LanguageModel::samples) gives.
pub struct Samples<'m> {
    session: Session<'m>,
    sampling: Sampling,
    random: fastrand::Rng,
    forest: Forest,
    /// The proofs that stay on the first loop, and the chance of each of their edges.
    near: Part,
    chances: Vec<f64>,
    /// For each edge of the forest: the number of its class, whose edges differ only in their loops.
    classes: Vec<u32>,
    members: Vec<Vec<u32>>,
    spellings: FxHashMap<Term, String>,
    counts: FxHashMap<String, Option<String>>,
}

/// One inference of a proof. It comes after the one that it is a premise of.
struct Step {
    edge: usize,
    parent: Option<usize>,
    premises: std::ops::Range<usize>,
}

/// The nodes that a step can stand for, each with the number of words that it reads before the crossing.
type Ways = Vec<(u32, usize)>;

impl<'m> Samples<'m> {
    /// A loop on the start itself keeps the forest small. It is wrong for a rule that means the first
    /// position by 0, which shows in the total; then the loop comes after the first word.
    pub(super) fn new(parser: &'m Parser, total: Option<f64>, sampling: &Sampling) -> Result<Self, Error> {
        let total = total.ok_or_else(nothing)?;
        match Self::with_loop_at(0, parser, sampling) {
            Ok((samples, own)) if (own - total).abs() < 1e-6 => Ok(samples),
            Err(error) if error.is_limit() => Err(error),
            _ => Self::with_loop_at(1, parser, sampling).map(|(samples, _)| samples),
        }
    }

    /// Gives log₂ of the total too.
    fn with_loop_at(near: u32, parser: &'m Parser, sampling: &Sampling) -> Result<(Self, f64), Error> {
        let (mut session, words) = (parser.grammar_session(), parser.words()?);
        let steps = (0..=near).flat_map(|from| [(from, near), (from, FAR)]).chain([(FAR, FAR)]);
        let arcs = steps.flat_map(|(from, to)| words.iter().map(move |&word| (from, word, to))).collect();
        let states: Vec<_> = (0..=near).chain([FAR]).collect();
        let automaton = Input { finals: states.clone(), states, arcs };
        let forest = session.forest_of(&automaton)?.ok_or_else(nothing)?;
        let (weights, (classes, members)) =
            (forest.label_weights(), classify(&mut session.machine, &forest, near));
        let is_near =
            |Read { arcs, ends }: &Read| arcs.iter().all(|arc| arc.to != FAR) && !ends.contains(&FAR);
        let keeps = |label: usize| is_near(&forest.labels[label].read) && !weights[label].is_zero();
        let near = forest.graph.restricted(&forest.components, keeps).ok_or_else(nothing)?;
        let chances = metered(&mut session.machine, |meter| chances(&near.graph, &weights, meter));
        let (total, chances) =
            session.settle(chances)?.map_err(|_| Error::new("the sum of the weights diverges"))?;
        let spellings =
            words.iter().map(|&word| (session.machine.store.atom(word), word.to_owned())).collect();
        let (random, sampling) = (fastrand::Rng::with_seed(sampling.seed), sampling.clone());
        let (session, counts) = (parser.session(), FxHashMap::default());
        let samples =
            Self { session, sampling, random, forest, near, chances, classes, members, spellings, counts };
        Ok((samples, total.log2().unwrap_or(f64::NEG_INFINITY)))
    }

    fn read(&self, edge: usize) -> &Read {
        &self.forest.labels[self.forest.graph.label(edge)].read
    }

    /// `None` if the proof grows too long. Each step is charged to `allowance`.
    fn draw(&mut self, allowance: &mut usize) -> Option<Vec<Step>> {
        let (mut nodes, mut steps, mut length) = (vec![(ROOT, None)], vec![], 0);
        while let Some(&(node, parent)) = nodes.get(steps.len()) {
            let (edges, mut left) = (self.near.graph.edges(node), self.random.f64());
            let is_drawn = |&edge: &usize| {
                left -= self.chances[edge];
                left < 0.0
            };
            let drawn = edges.clone().find(is_drawn).unwrap_or(edges.end - 1);
            let (edge, first) = (self.near.origins[drawn] as usize, nodes.len());
            nodes.extend(self.near.graph.premises(drawn).iter().map(|&premise| (premise, Some(steps.len()))));
            steps.push(Step { edge, parent, premises: first..nodes.len() });
            (length, *allowance) = (length + self.read(edge).arcs.len(), allowance.checked_sub(1)?);
            if length > self.sampling.max_length {
                return None;
            }
        }
        Some(steps)
    }

    /// The ways to make the step with this of its arcs, or with none, as the crossing.
    fn ways<'w>(&self, step: &Step, crossing: Option<usize>, below: impl Fn(usize) -> &'w Ways) -> Ways {
        let graph = &self.forest.graph;
        let way = |&edge: &u32| {
            let arcs = &self.read(edge as usize).arcs;
            arcs.iter()
                .enumerate()
                .all(|(at, arc)| (arc.from != FAR && arc.to == FAR) == (crossing == Some(at)))
                .then_some(())?;
            let premises = graph.premises(edge as usize).iter().zip(step.premises.clone());
            let before =
                premises.map(|(&node, premise)| Some(below(premise).iter().find(|way| way.0 == node)?.1));
            Some((
                graph.head(edge as usize),
                before.sum::<Option<usize>>()? + arcs.iter().filter(|arc| arc.to != FAR).count(),
            ))
        };
        self.members[self.classes[step.edge] as usize].iter().filter_map(way).collect()
    }

    fn sentence(&self, steps: &[Step]) -> Option<String> {
        let mut uncrossed = vec![Ways::new(); steps.len()];
        for (at, step) in steps.iter().enumerate().rev() {
            uncrossed[at] = self.ways(step, None, |premise| &uncrossed[premise]);
        }
        let mut words = vec![];
        for (reader, step) in steps.iter().enumerate() {
            for (crossing, arc) in self.read(step.edge).arcs.iter().enumerate() {
                let (mut at, mut ways) =
                    (reader, self.ways(step, Some(crossing), |premise| &uncrossed[premise]));
                while let Some(parent) = steps[at].parent {
                    ways = self.ways(&steps[parent], None, |premise| {
                        if premise == at { &ways } else { &uncrossed[premise] }
                    });
                    at = parent;
                }
                words.push((ways.first()?.1, self.spellings[&arc.word].as_str()));
            }
        }
        words.sort_unstable();
        let is_ordered = words.iter().enumerate().all(|(at, word)| word.0 == at);
        is_ordered.then(|| words.iter().map(|word| word.1).collect::<Vec<_>>().join(" "))
    }

    fn sample(&mut self) -> Result<Generated, Error> {
        let mut allowance = MOST_WASTED_STEPS;
        let steps = loop {
            match self.draw(&mut allowance) {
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
        let sentence = self.sentence(&steps).ok_or_else(|| {
            let error = Error::new("a proof was drawn that leaves the order of its words open");
            error.help("give different names to the ways in which a rule can order its premises")
        })?;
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

/// The term with the replacements that are `known` made throughout.
fn folded(store: &mut Store, known: &mut FxHashMap<Term, Term>, term: Term) -> Term {
    known.get(&term).copied().unwrap_or_else(|| {
        if store.args(term).is_empty() {
            return term;
        }
        let mut args = store.args(term).to_vec();
        args.iter_mut().for_each(|arg| *arg = deep(|| folded(store, known, *arg)));
        let result = store.compound(store.functor(term), &args);
        known.insert(term, result);
        result
    })
}

/// The class of each edge, and the edges of each class.
fn classify(machine: &mut Machine<'_>, forest: &Forest, near: u32) -> (Vec<u32>, Vec<Vec<u32>>) {
    let (graph, mut known, mut rows) = (&forest.graph, FxHashMap::default(), FxHashMap::default());
    known.insert(machine.store.int(FAR.into()), machine.store.int(near.into()));
    let class_of_node = |&item: &Item| {
        let mut row = machine.row(item).to_vec();
        row.iter_mut().for_each(|term| *term = folded(&mut machine.store, &mut known, *term));
        let next = rows.len() as u32;
        *rows.entry((item.relation, row)).or_insert(next)
    };
    let nodes: Vec<_> = forest.items.iter().map(class_of_node).collect();
    let (mut classes, mut members, mut numbers) = (vec![], Vec::<Vec<u32>>::new(), FxHashMap::default());
    for node in 0..graph.node_count() as u32 {
        for edge in graph.edges(node) {
            let premises: Vec<_> =
                graph.premises(edge).iter().map(|&premise| nodes[premise as usize]).collect();
            let name = forest.name_of(machine, edge);
            let name = folded(&mut machine.store, &mut known, name);
            let words: Vec<_> =
                forest.labels[graph.label(edge)].read.arcs.iter().map(|arc| arc.word).collect();
            let class =
                *numbers.entry((nodes[node as usize], name, premises, words)).or_insert(members.len());
            members.resize(members.len().max(class + 1), vec![]);
            members[class].push(edge as u32);
            classes.push(class as u32);
        }
    }
    (classes, members)
}
