//! Writes a rule's alternatives, equations and simple helpers out in place, so that what they
//! say about its premises can be indexed.

use super::analysis::Analysis;
use super::executable::Variant;
use super::strata::reads;
use crate::lang::{Aggregate, Builtin, Clause, Goal, GoalKind, RelationId};
use crate::term::{Bindings, Snapshot, Store, Term, Value};

const MAX_VARIANTS: usize = 32;
const MAX_GOALS: usize = 40;

/// Whether the goal's answer depends on how far its arguments are bound when it runs.
fn is_sensitive(goal: &Goal) -> bool {
    goal.descendants().into_iter().any(|(goal, _)| match goal.kind {
        GoalKind::Builtin(builtin) => {
            !matches!(builtin, Builtin::Unify | Builtin::Differ | Builtin::Compare(_) | Builtin::Compute(_))
        }
        GoalKind::Aggregate(kind, _) => kind == Aggregate::First,
        _ => false,
    })
}

fn map_terms(goals: &mut [Goal], map: &mut impl FnMut(Term) -> Term) {
    for goal in goals {
        goal.args.iter_mut().for_each(|arg| *arg = map(*arg));
        goal.bodies_mut().iter_mut().for_each(|body| map_terms(body, map));
    }
}

/// Repeats `rewrite` on the first goal that it applies to, as long as the result stays small.
fn rewrite_all(
    variant: &Variant,
    mut rewrite: impl FnMut(&Variant, usize) -> Option<Vec<Variant>>,
) -> Vec<Variant> {
    let (mut todo, mut done) = (vec![variant.clone()], vec![]);
    while let Some(next) = todo.pop() {
        let room = MAX_VARIANTS.saturating_sub(todo.len() + done.len()).max(1);
        let goals = if next.clause.body.len() < MAX_GOALS { next.clause.body.len() } else { 0 };
        match (0..goals).find_map(|at| rewrite(&next, at).filter(|parts| parts.len() <= room)) {
            Some(parts) => todo.extend(parts.into_iter().rev()),
            None => done.push(next),
        }
    }
    done
}

/// One variant for each branch of an `or` that reads a relation of the rule's own stratum.
pub(super) fn split_alternatives(variant: &Variant, is_growing: impl Fn(RelationId) -> bool) -> Vec<Variant> {
    rewrite_all(variant, |variant, at| {
        let GoalKind::Or(branches) = &variant.clause.body[at].kind else { return None };
        let with = |branch: &Vec<Goal>| {
            let mut variant = variant.clone();
            variant.clause.body.splice(at..=at, branch.iter().cloned());
            variant
        };
        branches
            .iter()
            .any(|branch| reads(branch).any(|(id, ..)| is_growing(id)))
            .then(|| branches.iter().map(with).collect())
    })
}

pub(super) fn unfold(analysis: &mut Analysis, variant: &Variant) -> Vec<Variant> {
    if variant.clause.body.iter().any(is_sensitive) {
        return vec![variant.clone()];
    }
    rewrite_all(variant, |variant, at| {
        let goal = &variant.clause.body[at];
        let equation;
        let clauses = match goal.kind {
            GoalKind::Builtin(Builtin::Unify) => {
                equation =
                    [Clause { head: vec![Term::var(0); 2], names: vec![String::new()], ..Clause::default() }];
                &equation[..]
            }
            GoalKind::Call(helper) if is_simple(analysis, helper) => {
                &analysis.program.relations[helper].clauses
            }
            _ => return None,
        };
        Some(
            clauses
                .iter()
                .filter_map(|clause| resolve(&mut analysis.program.store, variant, at, clause))
                .collect(),
        )
    })
}

/// A helper that searches a table is better left as a call, whose answers are remembered.
fn is_simple(analysis: &Analysis, helper: RelationId) -> bool {
    let is_plain =
        |goal: &Goal| !is_sensitive(goal) && goal.relation().is_none_or(|called| !analysis.stored[called]);
    !analysis.stored[helper]
        && !analysis.dependencies.depends(helper, helper)
        && analysis.program.relations[helper].clauses.iter().all(|clause| clause.body.iter().all(is_plain))
}

/// The variant with the goal at `at` replaced by the clause's body, if the clause's head matches.
fn resolve(store: &mut Store, variant: &Variant, at: usize, clause: &Clause) -> Option<Variant> {
    let mut bindings = Bindings::default();
    let frames = [&variant.clause, clause].map(|clause| bindings.frame(clause.names.len() as u32));
    for (&arg, &parameter) in variant.clause.body[at].args.iter().zip(&clause.head) {
        bindings.unify(store, Value::new(arg, frames[0]), Value::new(parameter, frames[1])).then_some(())?;
    }
    let (mut result, mut inserted) = (variant.clone(), clause.body.clone());
    let mut snapshot = Snapshot::new(&mut bindings, store);
    let mut names = vec![];
    for (frame, written) in frames.into_iter().zip([&variant.clause.names, &clause.names]) {
        for (number, name) in written.iter().enumerate() {
            let term = snapshot.term(Value::new(Term::var(number as u32), frame));
            names.resize(snapshot.variables() as usize, String::new());
            if let Some(unnamed) = term.as_var().filter(|&new| matches!(names[new].as_str(), "" | "_")) {
                names[unnamed].clone_from(name);
            }
        }
    }
    map_terms(&mut inserted, &mut |term| snapshot.term(Value::new(term, frames[1])));
    let mut own = |term| snapshot.term(Value::new(term, frames[0]));
    map_terms(&mut result.clause.body, &mut own);
    result.clause.head.iter_mut().for_each(|arg| *arg = own(*arg));
    result.name = own(result.name);
    result.clause.body.splice(at..=at, inserted);
    result.clause.names = names;
    Some(result)
}
