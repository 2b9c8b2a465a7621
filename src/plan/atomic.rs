//! Which columns hold only atoms and numbers, given the grammar's facts.
//!
//! A row with a compound where its partner has only atoms can never join, and a look at the
//! handle's kind spares it the index.

use super::executable::Variant;
use super::groundness::all_columns;
use super::planner::Planner;
use super::variables::Variables;
use crate::lang::{Goal, Origin};

impl Planner<'_> {
    /// The variables that are a whole argument of one of these lookups, in an atomic column.
    pub(super) fn atomic_variables(&self, goals: &[Goal]) -> Variables {
        let lookups = goals
            .iter()
            .filter_map(|goal| Some((self.layouts[self.stored_relation(goal)?].atomic_columns, goal)));
        let atomic = lookups.flat_map(|(columns, goal)| {
            goal.args.iter().enumerate().filter(move |(column, _)| columns >> column & 1 == 1)
        });
        atomic.filter_map(|(_, arg)| arg.as_var()).collect()
    }

    fn atomic_head(&self, variant: &Variant, atomic: &Variables) -> u64 {
        let is_atomic = |term: &crate::term::Term| {
            term.is_atomic() || term.as_var().is_some_and(|variable| atomic.contains(variable))
        };
        variant
            .clause
            .head
            .iter()
            .enumerate()
            .map(|(column, term)| u64::from(is_atomic(term)) << column)
            .sum()
    }

    /// A greatest fixed point.
    pub(super) fn infer_atomic_columns(&mut self) {
        for (id, relation) in self.analysis.program.relations.iter().enumerate() {
            self.layouts[id].atomic_columns = self.layouts[id].ground_columns
                & match relation.origin {
                    Origin::Grammar { .. } | Origin::Parameter => {
                        self.inputs.facts.get(&id).map_or(0, |facts| facts.atomic_columns)
                    }
                    _ => all_columns(relation.arity),
                };
        }
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in 0..self.variants.len() {
                let variant = &self.variants[at];
                let (relation, columns) = (
                    variant.relation,
                    self.atomic_head(variant, &self.atomic_variables(&variant.clause.body)),
                );
                changed |= self.layouts[relation].atomic_columns & !columns != 0;
                self.layouts[relation].atomic_columns &= columns;
            }
        }
    }
}
