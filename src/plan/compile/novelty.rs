//! Finds the rules whose conclusions are sure to be new, so that the chart need not be searched for them.

use crate::lang::Program;
use crate::plan::ids::VariantId;
use crate::plan::rule_set::{RuleSet, Variant};
use crate::plan::variables::{exposed, of_terms};
use crate::request::checkpoint;
use crate::term::{Bindings, Term, Value};

/// For a ground variant: `Some` if it never repeats a conclusion, and another variant can make one of its
/// conclusions only where one of these columns has the given constant.
pub(super) fn novelty(program: &Program, rules: &RuleSet, number: VariantId) -> Option<Vec<(usize, Term)>> {
    checkpoint();
    let (store, variant) = (&program.store, &rules.variants[number]);
    let concluded = of_terms(store, &variant.clause.head);
    let keeps_all = variant.clause.body.iter().all(|goal| exposed(store, goal).is_subset(&concluded));
    if variant.clause.body.is_empty() || !(rules.is_projection(program, variant.relation) || keeps_all) {
        return None;
    }
    let others = rules
        .variants
        .iter()
        .enumerate()
        .filter(|(at, other)| *at != number.index() && other.relation == variant.relation);
    let telltale = |other: &Variant| {
        let differs =
            |&(column, term): &(usize, Term)| term.is_ground() && !variant.clause.head[column].is_ground();
        other.clause.head.iter().copied().enumerate().find(differs)
    };
    others
        .filter(|(_, other)| can_coincide(program, rules, variant, other))
        .map(|(_, other)| telltale(other))
        .collect()
}

/// False only if the heads clash, or making them equal leaves a helper with no clause to try.
fn can_coincide(program: &Program, rules: &RuleSet, a: &Variant, b: &Variant) -> bool {
    let mut bindings = Bindings::default();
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
        Some((goal.relation().filter(|&id| !rules.layouts[id].stored)?, goal, frame))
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
