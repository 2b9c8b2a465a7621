//! Finds the rules whose conclusions are sure to be new, so that the chart need not be searched for them.

use super::executable::{Role, Variant};
use super::planner::Planner;
use super::variables::{exposed, of_terms};
use crate::term::{Bindings, Term, Value};

impl Planner<'_> {
    /// `Some` if the variant never repeats a conclusion, and another variant can make one of its
    /// conclusions only where one of these columns has the given constant.
    pub(super) fn novelty(&self, number: usize) -> Option<Vec<(usize, Term)>> {
        let (store, variant) = (self.store(), &self.variants[number]);
        let concluded = of_terms(store, &variant.clause.head);
        let is_projection = variant.relation >= self.analysis.program.relations.len()
            && self.layouts[variant.relation].role == Role::Table;
        let keeps_all = variant.clause.body.iter().all(|goal| exposed(store, goal).is_subset(&concluded));
        if !variant.is_ground || variant.clause.body.is_empty() || !(is_projection || keeps_all) {
            return None;
        }
        let others = self
            .variants
            .iter()
            .enumerate()
            .filter(|(at, other)| *at != number && other.relation == variant.relation);
        let telltale = |other: &Variant| {
            let differs = |&(column, term): &(usize, Term)| {
                term.is_ground() && !variant.clause.head[column].is_ground()
            };
            other.clause.head.iter().copied().enumerate().find(differs)
        };
        others
            .filter(|(_, other)| self.can_coincide(variant, other))
            .map(|(_, other)| telltale(other))
            .collect()
    }

    /// False only if the heads clash, or making them equal leaves a helper with no clause to try.
    fn can_coincide(&self, a: &Variant, b: &Variant) -> bool {
        let (program, mut bindings) = (&self.analysis.program, Bindings::default());
        let frames = [a, b].map(|variant| bindings.frame(variant.clause.names.len() as u32));
        let unify_all = |bindings: &mut Bindings, left: &[Term], own: u32, right: &[Term], other: u32| {
            left.iter()
                .zip(right)
                .all(|(&x, &y)| bindings.unify(&program.store, Value::new(x, own), Value::new(y, other)))
        };
        if !unify_all(&mut bindings, &a.clause.head, frames[0], &b.clause.head, frames[1]) {
            return false;
        }
        let goals = [a, b]
            .into_iter()
            .zip(frames)
            .flat_map(|(variant, frame)| variant.clause.body.iter().map(move |goal| (goal, frame)));
        let mut calls = goals.filter_map(|(goal, frame)| {
            Some((goal.relation().filter(|&id| !self.layouts[id].stored)?, goal, frame))
        });
        calls.all(|(helper, goal, frame)| {
            program.relations[helper].clauses.iter().any(|clause| {
                let (mark, own) = (bindings.mark(), bindings.frame(clause.names.len() as u32));
                let matches = unify_all(&mut bindings, &goal.args, frame, &clause.head, own);
                bindings.undo(mark);
                matches
            })
        })
    }
}
