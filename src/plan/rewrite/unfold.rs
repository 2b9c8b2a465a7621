//! Writes a rule's alternatives, equations and simple helpers out in place, so that what they
//! say about its premises can be indexed.

use super::budget::Budget;
use super::resolve::{Resolver, equality};
use crate::lang::{Builtin, Clause, Goal, GoalKind, RelationId};
use crate::plan::check::{Analysis, Dependencies, reads};
use crate::plan::rule_set::{RuleSet, Variant};

const MOST_VARIANTS: usize = 32;

pub(super) fn unfold(analysis: &mut Analysis, mut rules: RuleSet) -> RuleSet {
    let (written, dependencies) = (std::mem::take(&mut rules.variants), &analysis.dependencies);
    let mut resolver =
        Resolver { program: &mut analysis.program, rules: &mut rules, budget: Budget::for_one_pass() };
    for variant in written {
        for variant in expose_triggers(&mut resolver, dependencies, variant) {
            let parts = write_out(&mut resolver, dependencies, variant);
            resolver.rules.variants.extend(parts);
        }
    }
    rules
}

/// The clauses of a helper that is run on demand and does not recurse.
fn clauses<'r>(
    resolver: &'r Resolver<'_>,
    dependencies: &Dependencies,
    helper: RelationId,
) -> Option<&'r Vec<Clause>> {
    let is_flat = !resolver.rules.layouts[helper].stored && !dependencies.is_recursive(helper);
    is_flat.then(|| &resolver.program.relations[helper].clauses)
}

/// Brings what the rule reads of its own stratum to the top of its body, where it can trigger it.
fn expose_triggers(
    resolver: &mut Resolver<'_>,
    dependencies: &Dependencies,
    variant: Variant,
) -> Vec<Variant> {
    let (mut todo, mut done) = (vec![variant], vec![]);
    while let Some(variant) = todo.pop() {
        let room = MOST_VARIANTS.saturating_sub(todo.len() + done.len());
        let mut parts = resolver.resolve_all(variant, room, |resolver, variant, goal| {
            let helper =
                goal.relation().filter(|&helper| resolver.rules.is_growing(helper, variant.relation))?;
            clauses(resolver, dependencies, helper).cloned()
        });
        let room = room.saturating_sub(parts.len());
        match parts.iter().enumerate().find_map(|(at, part)| Some((at, split(resolver.rules, part, room)?))) {
            Some((at, branches)) => {
                parts.splice(at..=at, branches);
                todo.extend(parts.into_iter().rev());
            }
            None => done.extend(parts),
        }
    }
    done
}

/// One variant for each branch of an `or` that reads the rule's own stratum.
fn split(rules: &RuleSet, variant: &Variant, room: usize) -> Option<Vec<Variant>> {
    let is_growing =
        |branch: &Vec<Goal>| reads(branch).any(|(id, ..)| rules.is_growing(id, variant.relation));
    let (at, branches) = variant.clause.body.iter().enumerate().find_map(|(at, goal)| match &goal.kind {
        GoalKind::Or(branches) if branches.len() <= room && branches.iter().any(is_growing) => {
            Some((at, branches))
        }
        _ => None,
    })?;
    let with = |branch: &Vec<Goal>| {
        let mut variant = variant.clone();
        variant.clause.body.splice(at..=at, branch.iter().cloned());
        variant
    };
    Some(branches.iter().map(with).collect())
}

/// Only rules that come out ground gain by it.
fn write_out(resolver: &mut Resolver<'_>, dependencies: &Dependencies, variant: Variant) -> Vec<Variant> {
    let rules = &*resolver.rules;
    if variant
        .clause
        .body
        .iter()
        .any(|goal| rules.stored_relation(goal).is_some_and(|id| !rules.layouts[id].is_ground))
    {
        return vec![variant];
    }
    let parts = resolver.resolve_all(variant.clone(), MOST_VARIANTS, |resolver, _, goal| match goal.kind {
        GoalKind::Builtin(Builtin::Unify) => Some(vec![equality()]),
        GoalKind::Call(helper) => {
            let is_cheap = |clause: &Clause| clause.body.iter().all(|goal| is_cheap(resolver.rules, goal));
            clauses(resolver, dependencies, helper).filter(|clauses| clauses.iter().all(is_cheap)).cloned()
        }
        _ => None,
    });
    if parts.iter().all(|part| resolver.rules.is_ground(resolver.program, part)) {
        parts
    } else {
        vec![variant]
    }
}

/// A helper that searches a table or takes terms apart is better left as a call, whose answers are remembered.
fn is_cheap(rules: &RuleSet, goal: &Goal) -> bool {
    let has_op = |(goal, _): (&Goal, _)| match goal.kind {
        GoalKind::Builtin(builtin) => {
            matches!(builtin, Builtin::Unify | Builtin::Differ | Builtin::Compare(_) | Builtin::Compute(_))
        }
        GoalKind::Aggregate(..) => false,
        _ => true,
    };
    rules.stored_relation(goal).is_none() && goal.descendants().all(has_op)
}
