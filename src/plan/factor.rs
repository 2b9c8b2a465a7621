//! Splits a rule into smaller ones that project variables away early.

use super::planner::{Planner, Role, Variant};
use super::strata::Stage;
use super::variables::{Variables, as_terms, in_order, of_goals, of_terms};
use crate::lang::{Clause, Goal, GoalKind};
use crate::term::Term;

impl Planner<'_> {
    /// A condition on the chart that has variables of its own would fire the rule once for each
    /// of their values. It becomes a table without them.
    pub(super) fn project_conditions(&mut self, variant: &mut Variant) {
        if variant.clause.body.len() < 2 {
            return;
        }
        for at in 0..variant.clause.body.len() {
            let goal = &variant.clause.body[at];
            let GoalKind::Call(relation) = goal.kind else { continue };
            let layout = &self.layouts[relation];
            let kept = self.needed_outside(variant, &[at]);
            let drops_variables = kept.len() < of_terms(self.store(), &goal.args).len();
            if layout.stored && layout.is_ground && layout.rank.0 == Stage::Chart && drops_variables {
                variant.clause.body[at] = self.intermediate(variant, vec![goal.clone()], &kept);
            }
        }
    }

    /// The variables of these goals that the rest of the rule uses, in order of appearance.
    pub(super) fn needed_outside(&self, variant: &Variant, goals: &[usize]) -> Vec<usize> {
        let (store, body) = (self.store(), &variant.clause.body);
        let others = body.iter().enumerate().filter(|(at, _)| !goals.contains(at)).map(|(_, goal)| goal);
        let mut outside: Variables = &of_goals(store, others) | &of_terms(store, &variant.clause.head);
        outside.extend(of_terms(store, &[variant.name]));
        let args: Vec<_> = goals.iter().flat_map(|&at| body[at].args.iter().copied()).collect();
        in_order(store, &args).into_iter().filter(|variable| outside.contains(variable)).collect()
    }

    /// A goal that stands for the join of `body`, cut down to `kept`. Rules share equal joins.
    pub(super) fn intermediate(&mut self, owner: &Variant, body: Vec<Goal>, kept: &[usize]) -> Goal {
        let (args, place) = (as_terms(kept.iter().copied()), body[0].place.clone());
        let has_premises = body.iter().any(Goal::is_premise);
        let rank = self.layouts[owner.relation].rank;
        let terms: Vec<_> = body.iter().flat_map(|goal| &goal.args).chain(&args).copied().collect();
        let shape = (
            rank,
            body.iter().map(|goal| (goal.relation(), goal.is_premise())).collect(),
            self.canonical(&terms),
        );
        let relation = self.intermediates.get(&shape).copied().unwrap_or_else(|| {
            let relation =
                self.add_layout(if has_premises { Role::Partial } else { Role::Table }, kept.len(), rank);
            let clause = Clause {
                head: args.clone(),
                body,
                names: owner.clause.names.clone(),
                place: owner.clause.place.clone(),
            };
            self.variants.push(Variant::new(owner.rule, relation, Term::NIL, clause));
            self.intermediates.insert(shape, relation);
            relation
        });
        Goal {
            kind: if has_premises { GoalKind::Premise(relation) } else { GoalKind::Call(relation) },
            args,
            place,
        }
    }
}
