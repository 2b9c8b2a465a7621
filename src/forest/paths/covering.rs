//! Checks that every proof on an automaton has just one copy for each of its words as the crossing.
//!
//! Then each word parts the others into those before it and those after it, in one way, and the proof is
//! that of one sentence. Proofs with the same copies behave alike further up, so only finitely many
//! need be told apart.

use rustc_hash::FxHashSet;

use super::lifts::{Kind, Lift, Lifts, is_far};

/// What a rule does that an automaton cannot show.
#[derive(Clone, Copy)]
pub(super) enum Flaw {
    /// It needs two positions to be one, with a word between them.
    Knot,
    /// It makes several inferences of a sentence, which are one here.
    Blur,
}

/// The nodes that are copies of some proof.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Shadow {
    /// With no crossing in it.
    uncrossed: Vec<u32>,
    /// With one of its words as the crossing, if one has been chosen.
    crossed: Option<Vec<u32>>,
}

struct Covering<'l> {
    lifts: &'l Lifts,
    /// By kind, those that have been taken.
    shadows: Vec<Vec<Shadow>>,
    seen: FxHashSet<(Kind, Shadow)>,
    todo: Vec<(Kind, Shadow)>,
}

impl Lifts {
    /// Whether each node has a crossing in it, or else the class at fault. `tick` says whether to go on.
    pub(super) fn cover(&self, mut tick: impl FnMut() -> bool) -> Result<Vec<bool>, (usize, Flaw)> {
        let mut readers = vec![vec![]; self.kinds.len()];
        let shadows = vec![vec![]; self.kinds.len()];
        let mut covering = Covering { lifts: self, shadows, seen: FxHashSet::default(), todo: vec![] };
        for class in (0..self.classes.len()).filter(|&class| self.standing_for[class] == class) {
            let premises = &self.classes[class].premises;
            (0..premises.len()).for_each(|at| readers[premises[at] as usize].push((class, at)));
            if premises.is_empty() {
                covering.conclude(class, &[])?;
            }
        }
        while let Some((kind, shadow)) = covering.todo.pop() {
            covering.shadows[kind as usize].push(shadow.clone());
            for &(class, at) in readers[kind as usize].iter().take_while(|_| tick()) {
                for parts in covering.combinations(class, at, &shadow) {
                    covering.conclude(class, &parts)?;
                }
            }
        }
        let mut is_crossed = vec![false; self.kinds.len()];
        let crossed = covering.seen.iter().flat_map(|(_, shadow)| shadow.crossed.iter().flatten());
        crossed.for_each(|&node| is_crossed[node as usize] = true);
        Ok(is_crossed)
    }
}

impl Covering<'_> {
    /// A shadow for each premise, with the new one at `at`, and at most one crossing among them.
    fn combinations(&self, class: usize, at: usize, new: &Shadow) -> Vec<Vec<Shadow>> {
        let mut all: Vec<Vec<Shadow>> = vec![vec![]];
        for (place, &kind) in self.lifts.classes[class].premises.iter().enumerate() {
            let own = if place == at { std::slice::from_ref(new) } else { &self.shadows[kind as usize] };
            let longer = all
                .iter()
                .flat_map(|parts| own.iter().map(move |next| [parts, std::slice::from_ref(next)].concat()));
            all = longer
                .filter(|parts| parts.iter().filter(|part| part.crossed.is_some()).count() < 2)
                .collect();
        }
        all
    }

    fn conclude(&mut self, class: usize, parts: &[Shadow]) -> Result<(), (usize, Flaw)> {
        let uncrossed = self.copies(class, None, parts.iter().map(|part| &part.uncrossed))?;
        let mut crossings = vec![];
        if parts.iter().any(|part| part.crossed.is_some()) {
            let below = parts.iter().map(|part| part.crossed.as_ref().unwrap_or(&part.uncrossed));
            crossings.push(Some(self.copies(class, None, below)?));
        } else {
            crossings.push(None);
            for arc in 0..self.lifts.members[class][0].read.arcs.len() {
                crossings.push(Some(self.copies(
                    class,
                    Some(arc),
                    parts.iter().map(|part| &part.uncrossed),
                )?));
            }
        }
        for crossed in crossings {
            if crossed.as_ref().is_some_and(Vec::is_empty) {
                return Err((class, Flaw::Knot));
            }
            let found = (self.lifts.classes[class].head, Shadow { uncrossed: uncrossed.clone(), crossed });
            self.todo.extend(self.seen.insert(found.clone()).then_some(found));
        }
        Ok(())
    }

    /// The conclusions of the class's lifts from these nodes.
    fn copies<'n>(
        &self,
        class: usize,
        crossing: Option<usize>,
        below: impl Iterator<Item = &'n Vec<u32>> + Clone,
    ) -> Result<Vec<u32>, (usize, Flaw)> {
        let fits = |lift: &&Lift| {
            // The end comes after every word.
            lift.read.ends.iter().all(|&end| end == 0 || is_far(end))
                && lift.crosses_at(crossing)
                && lift
                    .premises
                    .iter()
                    .zip(below.clone())
                    .all(|(premise, nodes)| nodes.binary_search(premise).is_ok())
        };
        let mut lifts: Vec<_> = self.lifts.members[class].iter().filter(fits).collect();
        // The lifts are in the order of their heads. The log may have one inference twice.
        lifts.dedup_by(|a, b| {
            (a.head, &a.premises, a.name, &a.read) == (b.head, &b.premises, b.name, &b.read)
        });
        if lifts.windows(2).any(|pair| pair[0].head == pair[1].head && self.lifts.is_useful(pair[0].head)) {
            return Err((class, Flaw::Blur));
        }
        let mut heads: Vec<_> = lifts.iter().map(|lift| lift.head).collect();
        heads.dedup();
        Ok(heads)
    }
}
