//! Puts inferences in order of preference.

use std::collections::VecDeque;

use super::limits::Flow;
use super::machine::Machine;
use super::search::Candidate;
use crate::lang::{GOAL, Preference};
use crate::term::{Term, Value};

/// A candidate's key under each preference that applies to it.
type Standing = Vec<Option<Term>>;

impl Machine<'_> {
    /// The goal goes first, then the rules as written; whatever is preferred to the next one jumps ahead of it.
    pub(super) fn rank(&mut self, mut candidates: Vec<Candidate>) -> Flow<Vec<Candidate>> {
        let variants = &self.plan.variants;
        candidates.sort_by_key(|candidate| {
            (variants[candidate.variant].relation != GOAL, variants[candidate.variant].rule)
        });
        if candidates.len() < 2 || self.plan.program.preferences.is_empty() {
            return Ok(candidates);
        }
        let mut classes: Vec<(Standing, VecDeque<(usize, Candidate)>)> = vec![];
        for (place, candidate) in candidates.into_iter().enumerate() {
            let preferences = 0..self.plan.program.preferences.len();
            let standing =
                preferences.map(|preference| self.key(preference, &candidate)).collect::<Flow<Standing>>()?;
            match classes.iter_mut().find(|(known, _)| *known == standing) {
                Some((_, members)) => members.push_back((place, candidate)),
                None => classes.push((standing, [(place, candidate)].into())),
            }
        }
        let mut ranked = vec![];
        while !classes.is_empty() {
            classes.sort_by_key(|(_, members)| members.front().map(|(place, _)| *place));
            let mut best = 0;
            // Preferences that go round in a circle must not do so for ever.
            for _ in 1..classes.len() {
                self.tick()?;
                let Some(better) = classes.iter().position(|(other, _)| self.beats(other, &classes[best].0))
                else {
                    break;
                };
                best = better;
            }
            ranked.extend(classes[best].1.pop_front().map(|(_, candidate)| candidate));
            classes.retain(|(_, members)| !members.is_empty());
        }
        Ok(ranked)
    }

    /// The first preference that tells the two apart decides.
    fn beats(&self, a: &Standing, b: &Standing) -> bool {
        let mut verdicts =
            a.iter().zip(b).zip(&self.plan.program.preferences).filter_map(|((a, b), (_, preference))| {
                let order = Some(self.store.compare((*a)?, (*b)?)).filter(|order| order.is_ne())?;
                Some(order.is_gt() == (*preference == Preference::Key { greatest: true }))
            });
        verdicts.next().unwrap_or(false)
    }

    fn key(&mut self, preference: usize, candidate: &Candidate) -> Flow<Option<Term>> {
        let (clause, kind) = &self.plan.program.preferences[preference];
        let routine = &self.plan.queries.preferences[preference];
        let (relation, row, inference) = self.read_candidate(candidate);
        let (row, name, start) = (row.to_vec(), inference.name, self.bindings.mark());
        let subjects = [self.bindings.fresh(&self.store, name), self.instantiate(relation, &row)];
        let (mark, mut key) = (self.bindings.mark(), None);
        let chosen =
            if *kind == Preference::Chain { self.outermost_mention(name, &clause.head) } else { None };
        let patterns = if *kind == Preference::Chain { &clause.head[..] } else { &clause.head[..1] };
        'search: for (place, &pattern) in patterns.iter().enumerate() {
            for subject in subjects {
                self.bindings.undo(mark);
                let frame = self.bindings.frame(routine.variables);
                let applies =
                    chosen == Some(place) || self.matches(Value::new(pattern, frame), subject, mark);
                if applies && self.solve_once(&routine.steps, frame)? {
                    let is_chain = *kind == Preference::Chain;
                    key = Some(if is_chain {
                        self.store.int(place as i64)
                    } else {
                        self.snapshot(Value::new(clause.head[1], frame))
                    });
                    break 'search;
                }
            }
        }
        self.bindings.undo(start);
        Ok(key)
    }

    /// Which of the atoms comes first in the name, reading from the outside in.
    fn outermost_mention(&self, name: Term, atoms: &[Term]) -> Option<usize> {
        let mut todo = VecDeque::from([name]);
        while let Some(term) = todo.pop_front() {
            let symbol = if term.is_compound() { self.store.functor(term) } else { term };
            if let Some(place) = atoms.iter().position(|&atom| atom == symbol && atom.is_ground()) {
                return Some(place);
            }
            todo.extend(self.store.args(term));
        }
        None
    }
}
