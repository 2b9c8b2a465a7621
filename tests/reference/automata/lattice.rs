//! Random lattices, and the paths in them that spell a sentence.

use std::fmt;

use fastrand::Rng;

use crate::generator::{chance, pick};

const EMPTY: &str = "<eps>";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Paths merge and split.
    Acyclic,
    /// No path comes back to the start.
    Cyclic,
    ThroughTheStart,
}

#[derive(Clone, Debug)]
struct Arc {
    from: usize,
    to: usize,
    word: &'static str,
    cost: f64,
}

#[derive(Clone, Debug)]
pub struct Lattice {
    pub shape: Shape,
    /// The first one leaves state 0, which is the start.
    arcs: Vec<Arc>,
    finals: Vec<(usize, f64)>,
}

impl Lattice {
    /// It has a path for each of the sentences, and others by chance.
    pub fn random(
        rng: &mut Rng,
        shape: Shape,
        words: &[&'static str],
        sentences: &[&[&'static str]],
    ) -> Self {
        let longest = sentences.iter().map(|sentence| sentence.len()).max().unwrap_or(0);
        let states = match shape {
            Shape::Acyclic => longest + rng.usize(2..4),
            Shape::Cyclic => rng.usize(2..5),
            Shape::ThroughTheStart => rng.usize(1..4),
        };
        let after = |rng: &mut Rng, from: usize, to_come: usize| match shape {
            Shape::Acyclic => rng.usize(from + 1..(states - to_come).min(from + 3)),
            Shape::Cyclic => rng.usize(1..states),
            Shape::ThroughTheStart => rng.usize(..states),
        };
        let mut lattice = Self { shape, arcs: vec![], finals: vec![] };
        let (to, word) = (after(rng, 0, 0), pick(rng, words));
        lattice.add(rng, 0, to, word);
        for sentence in sentences {
            let mut state = 0;
            for (at, word) in sentence.iter().enumerate() {
                let next = after(rng, state, sentence.len() - at - 1);
                lattice.add(rng, state, next, word);
                state = next;
            }
            lattice.end_at(rng, state);
        }
        for _ in 0..rng.usize(1..=states + 1) {
            let from = rng.usize(..states - usize::from(shape == Shape::Acyclic));
            let to = after(rng, from, 0);
            let word = if from < to && chance(rng, 15) { EMPTY } else { pick(rng, words) };
            lattice.add(rng, from, to, word);
        }
        lattice.end_at(rng, states - 1);
        lattice
    }

    fn add(&mut self, rng: &mut Rng, from: usize, to: usize, word: &'static str) {
        let is_new = !self.arcs.iter().any(|arc| (arc.from, arc.to, arc.word) == (from, to, word));
        if is_new || chance(rng, 10) {
            self.arcs.push(Arc { from, to, word, cost: pick(rng, &[0.0, 0.0, 0.5, 0.5, 1.25, 2.0, -0.25]) });
        }
    }

    fn end_at(&mut self, rng: &mut Rng, state: usize) {
        if self.finals.iter().all(|(known, _)| *known != state) {
            self.finals.push((state, pick(rng, &[0.0, 0.0, 0.75])));
        }
    }

    /// The weight of each path that spells the words, as a logarithm to base 2.
    pub fn paths(&self, words: &[&str]) -> Vec<f64> {
        self.costs_from(0, words).into_iter().map(|cost| -cost * std::f64::consts::LOG2_E).collect()
    }

    fn costs_from(&self, state: usize, words: &[&str]) -> Vec<f64> {
        let ends = self.finals.iter().filter(|(end, _)| *end == state && words.is_empty());
        let mut costs: Vec<_> = ends.map(|(_, cost)| *cost).collect();
        for arc in self.arcs.iter().filter(|arc| arc.from == state) {
            let rest = if arc.word == EMPTY { Some(words) } else { words.strip_prefix(&[arc.word]) };
            costs.extend(
                rest.iter().flat_map(|rest| self.costs_from(arc.to, rest)).map(|cost| cost + arc.cost),
            );
        }
        costs
    }

    /// Each with one line fewer.
    pub fn smaller(&self) -> Vec<Self> {
        let without = |line: usize| {
            let mut lattice = self.clone();
            match line.checked_sub(self.arcs.len()) {
                Some(at) => _ = lattice.finals.remove(at),
                None => _ = lattice.arcs.remove(line),
            }
            lattice.arcs.sort_by_key(|arc| arc.from);
            lattice.arcs.first().is_some_and(|arc| arc.from == 0).then_some(lattice)
        };
        (0..self.arcs.len() + self.finals.len()).filter_map(without).collect()
    }
}

impl fmt::Display for Lattice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Arc { from, to, word, cost } in &self.arcs {
            writeln!(f, "{from} {to} {word} {cost}")?;
        }
        self.finals.iter().try_for_each(|(state, cost)| writeln!(f, "{state} {cost}"))
    }
}
