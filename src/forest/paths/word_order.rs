//! The order of one proof's words, from its copies.

use std::ops::Range;

use super::lifts::{Lift, Lifts, is_far};
use crate::term::Term;

/// One inference of a proof. It comes after the one that it is a premise of.
pub(crate) struct Drawn {
    /// In the forest.
    pub(crate) edge: usize,
    pub(crate) parent: Option<usize>,
    pub(crate) premises: Range<usize>,
}

/// The nodes that a step can stand for, each with the number of words that it reads before the crossing.
type Copies = Vec<(u32, usize)>;

impl Lifts {
    fn lifts_of(&self, step: &Drawn) -> &[Lift] {
        &self.members[self.standing_for[self.class_of_edge[step.edge]]]
    }

    /// The ways to make the step with this of its arcs, or with none, as the crossing.
    fn copies<'c>(
        &self,
        step: &Drawn,
        crossing: Option<usize>,
        below: impl Fn(usize) -> &'c Copies,
    ) -> Copies {
        let copy = |lift: &Lift| {
            lift.crosses_at(crossing).then_some(())?;
            let premises = lift.premises.iter().zip(step.premises.clone());
            let before =
                premises.map(|(&node, premise)| Some(below(premise).iter().find(|copy| copy.0 == node)?.1));
            let own = lift.read.arcs.iter().filter(|arc| !is_far(arc.to)).count();
            Some((lift.head, before.sum::<Option<usize>>()? + own))
        };
        self.lifts_of(step).iter().filter_map(copy).collect()
    }

    /// The words of a proof, in order; `None` if they have none. A word takes time by its depth, so
    /// before each it asks whether it `goes_on`.
    pub(crate) fn words(&self, steps: &[Drawn], mut goes_on: impl FnMut() -> bool) -> Option<Vec<Term>> {
        let mut uncrossed = vec![Copies::new(); steps.len()];
        for (at, step) in steps.iter().enumerate().rev() {
            uncrossed[at] = self.copies(step, None, |premise| &uncrossed[premise]);
        }
        let mut words = vec![];
        for (reader, step) in steps.iter().enumerate() {
            for (crossing, arc) in self.lifts_of(step)[0].read.arcs.iter().enumerate() {
                goes_on().then_some(())?;
                let mut at = reader;
                let mut copies = self.copies(step, Some(crossing), |premise| &uncrossed[premise]);
                while let Some(parent) = steps[at].parent {
                    copies = self.copies(&steps[parent], None, |premise| {
                        if premise == at { &copies } else { &uncrossed[premise] }
                    });
                    at = parent;
                }
                words.push((copies.first()?.1, arc.word));
            }
        }
        words.sort_by_key(|word| word.0);
        words.into_iter().enumerate().map(|(at, (before, word))| (before == at).then_some(word)).collect()
    }
}
