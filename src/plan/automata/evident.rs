//! Two shapes of schema in which each proof evidently lies along one path, in one way. Any other is
//! checked on its forest, which costs a parse.

use crate::lang::{GOAL, Goal, LENGTH, WORD};
use crate::plan::check::Stage;
use crate::plan::executable::Plan;
use crate::plan::positions::Positions;
use crate::plan::rule_set::{Role, Variant};
use crate::plan::spans::Spans;
use crate::plan::variables::{of_goals, of_terms};
use crate::term::{Bindings, Term};

impl Plan {
    pub(crate) fn evidently_keeps_order(&self, positions: &Positions) -> bool {
        let mut variants =
            self.variants.iter().filter(|variant| self.layouts[variant.relation].role != Role::Table);
        variants.all(|variant| self.goes_forward(positions, variant))
            || self.spans().is_ok_and(|spans| self.rivals_lie_alike(&spans))
    }

    /// Whether the rule takes an item's only position on over at most one word, or starts at 0.
    fn goes_forward(&self, positions: &Positions, variant: &Variant) -> bool {
        let position_of = |relation: usize, args: &[Term]| {
            let columns = (self.layouts[relation].role == Role::Item).then(|| positions.columns(relation))?;
            let is_alone = columns.count_ones() == 1 && !positions.are_nested_in(relation);
            is_alone.then(|| args[columns.trailing_zeros() as usize])
        };
        let varies = |goal: &&Goal| goal.callees().any(|id| self.layouts[id].rank.0 != Stage::Grammar);
        let (lookups, others): (Vec<_>, Vec<_>) = variant.clause.body.iter().partition(varies);
        let mut passed = vec![Term::ZERO];
        let mut has_ended = false;
        for (at, goal) in lookups.into_iter().enumerate() {
            let here = passed[passed.len() - 1];
            match (goal.relation(), &goal.args[..]) {
                (Some(LENGTH), &[end]) if end == here && !has_ended => has_ended = true,
                (Some(WORD), &[from, _, to])
                    if from == here
                        && to.is_var()
                        && passed.len() == 1
                        && !passed.contains(&to)
                        && !has_ended =>
                {
                    passed.push(to)
                }
                (Some(item), args) if at == 0 && goal.is_premise() && position_of(item, args).is_some() => {
                    passed = position_of(item, args).into_iter().collect()
                }
                _ => return false,
            }
        }
        let store = &self.program.store;
        let arrives = match variant.relation {
            GOAL => has_ended,
            item => !has_ended && position_of(item, &variant.clause.head) == passed.last().copied(),
        };
        arrives && of_goals(store, others).is_disjoint(&of_terms(store, &passed))
    }

    /// Whether any two rules that might make one inference put its parts in the same order.
    fn rivals_lie_alike(&self, spans: &Spans) -> bool {
        let store = &self.program.store;
        let shaped = self
            .variants
            .iter()
            .zip(&spans.shapes)
            .filter_map(|(variant, shape)| Some((variant, shape.as_ref()?)));
        let (turned, straight): (Vec<_>, Vec<_>) = shaped.partition(|(_, shape)| shape.is_turned());
        let are_rivals = |a: &Variant, b: &Variant| {
            let mut bindings = Bindings::default();
            let [own, other] = [a, b].map(|variant| bindings.fresh(store, store.unlabelled(variant.name)));
            a.relation == b.relation && a.premises == b.premises && bindings.unifiable(store, own, other)
        };
        !turned.iter().any(|(a, _)| straight.iter().any(|(b, _)| are_rivals(a, b)))
    }
}
