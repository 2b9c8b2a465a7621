//! Which variables occur where.

mod set;

pub(super) use set::Variables;

use crate::lang::{Aggregate, Goal, GoalKind};
use crate::term::{Bindings, Store, Term, Value, deep};

/// Each variable once, in order of appearance.
pub(super) fn in_order(store: &Store, terms: &[Term]) -> Vec<usize> {
    let (mut found, mut seen) = (vec![], Variables::new());
    terms.iter().for_each(|&term| store.collect_variables(term, &mut found));
    found.retain(|&variable| seen.insert(variable));
    found
}

pub(crate) fn of_terms(store: &Store, terms: &[Term]) -> Variables {
    let mut found = Variables::new();
    terms.iter().for_each(|&term| store.collect_variables(term, &mut found));
    found
}

pub(super) fn covered(store: &Store, term: Term, known: &Variables) -> bool {
    match term.as_var() {
        Some(variable) => known.contains(variable),
        None => term.is_ground() || of_terms(store, &[term]).is_subset(known),
    }
}

/// All the variables of a goal, at any depth.
pub(super) fn of_goal(store: &Store, goal: &Goal) -> Variables {
    let inner = goal.bodies().iter().flatten();
    inner.fold(of_terms(store, &goal.args), |found, inner| &found | &deep(|| of_goal(store, inner)))
}

pub(crate) fn of_goals<'a>(store: &Store, goals: impl IntoIterator<Item = &'a Goal>) -> Variables {
    goals.into_iter().map(|goal| of_goal(store, goal)).collect()
}

/// The variables that a goal can bind: not those inside a negation or a collecting aggregate.
pub(super) fn exposed(store: &Store, goal: &Goal) -> Variables {
    match &goal.kind {
        GoalKind::Not(_) => Variables::new(),
        GoalKind::Aggregate(kind, _) if *kind != Aggregate::First => of_terms(store, &goal.args[..1]),
        _ => {
            let inner = goal.bodies().iter().flatten();
            inner.fold(of_terms(store, &goal.args), |found, inner| &found | &exposed(store, inner))
        }
    }
}

pub(super) fn as_terms(variables: impl IntoIterator<Item = usize>) -> Vec<Term> {
    variables.into_iter().map(|variable| Term::var(variable as u32)).collect()
}

/// Whether matching the term takes the unifier: it has a record, or the `_` of a disequality.
pub(super) fn has_record(store: &Store, term: Term) -> bool {
    !term.is_ground()
        && (term.is_record()
            || term == Term::ANY
            || deep(|| store.args(term).iter().any(|&arg| has_record(store, arg))))
}

/// The terms with their variables numbered in order of appearance.
pub(super) fn canonical(store: &mut Store, terms: &[Term]) -> Vec<Term> {
    let mut bindings = Bindings::default();
    let frame = bindings.frame(store.variables(terms));
    bindings.snapshot_all(store, terms.iter().map(|&term| Value::new(term, frame)))
}

/// Whether `part` is `whole` or lies inside it.
pub(super) fn contains(store: &Store, whole: Term, part: Term) -> bool {
    let mut todo = vec![whole];
    std::iter::from_fn(|| todo.pop().inspect(|&term| todo.extend(store.args(term)))).any(|term| term == part)
}

/// Whether one of these variables occurs twice in the terms.
pub(super) fn repeats(store: &Store, terms: &[Term], among: &Variables) -> bool {
    let mut all = vec![];
    terms.iter().for_each(|&term| store.collect_variables(term, &mut all));
    let mut seen = Variables::new();
    all.into_iter().any(|variable| among.contains(variable) && !seen.insert(variable))
}

pub(super) fn map_terms(goals: &mut [Goal], map: &mut impl FnMut(Term) -> Term) {
    for goal in goals {
        goal.args.iter_mut().for_each(|arg| *arg = map(*arg));
        goal.bodies_mut().iter_mut().for_each(|body| map_terms(body, map));
    }
}
