//! The plan that finds every label and every inference among labels, on a loop over all words.

use super::Spans;
use crate::lang::{GoalKind, RelationId};
use crate::plan::check::{Stage, reads};
use crate::plan::executable::Plan;
use crate::plan::rule_set::{Inputs, Role, RuleSet, premises};
use crate::plan::{compile, order};
use crate::term::Term;

impl Plan {
    /// Its variants are this plan's, but every lookup that depends on the sentence is a premise and
    /// every swept row has its inferences logged. `rows` gives the grammar's tables.
    pub(crate) fn for_labels(&self, spans: &Spans, rows: impl Fn(RelationId) -> Vec<Vec<Term>>) -> Self {
        let is_of_grammar = |relation: RelationId| self.layouts[relation].rank.0 == Stage::Grammar;
        let (mut layouts, mut variants) = (self.layouts.clone(), self.variants.clone());
        for variant in &mut variants {
            if is_of_grammar(variant.relation) {
                variant.clause.body.clear();
            } else if spans.is_swept(variant.relation) {
                layouts[variant.relation].role = Role::Partial;
                for goal in &mut variant.clause.body {
                    let placed = goal.relation().filter(|&id| !is_of_grammar(id));
                    placed.into_iter().for_each(|relation| goal.kind = GoalKind::Premise(relation));
                }
                variant.premises = premises(&variant.clause.body);
            }
        }
        let helpers = self.program.relations.iter().zip(&layouts).filter(|(_, layout)| !layout.stored);
        let clauses = helpers
            .flat_map(|(helper, _)| &helper.clauses)
            .chain(variants.iter().map(|variant| &variant.clause));
        let mut read: Vec<_> = clauses.flat_map(|clause| reads(&clause.body)).map(|(id, ..)| id).collect();
        read.retain(|&id| is_of_grammar(id) && layouts[id].stored);
        read.sort_unstable();
        read.dedup();
        let mut rules = RuleSet {
            layouts,
            variants,
            facts: read.into_iter().map(|id| (id, rows(id))).collect(),
            gates: vec![],
            meaning: self.outline.meaning.clone(),
            inputs: Inputs::default(),
        };
        let mut schedules = order::order(&self.program, &mut rules);
        let derived =
            schedules.iter_mut().zip(&rules.variants).filter(|(_, variant)| is_of_grammar(variant.relation));
        derived.for_each(|(schedule, _)| schedule.joins.clear());
        compile::compile(self.program.clone(), false, vec![], rules, schedules)
    }
}
