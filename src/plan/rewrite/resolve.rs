//! Replaces a goal of a rule by the bodies of clauses that define it, where that keeps the meaning.

use super::budget::Budget;
use crate::lang::{Aggregate, Clause, Goal, GoalKind, Program};
use crate::plan::meaning::Reading;
use crate::plan::rule_set::{Role, RuleSet, Variant};
use crate::plan::variables::{Variables, map_terms, of_goal, of_goals, of_terms};
use crate::term::{Bindings, Snapshot, Store, Term, Value};

const MOST_GOALS: usize = 60;

pub(super) struct Resolver<'a> {
    pub(super) program: &'a mut Program,
    pub(super) rules: &'a mut RuleSet,
    pub(super) budget: Budget,
}

impl Resolver<'_> {
    /// Replaces goals that have a `definition` until there are none, or there would be more than
    /// `most` variants. The variants come in the order of their solutions.
    pub(super) fn resolve_all(
        &mut self,
        variant: Variant,
        most: usize,
        mut definition: impl FnMut(&mut Self, &Variant, &Goal) -> Option<Vec<Clause>>,
    ) -> Vec<Variant> {
        let (mut todo, mut done) = (vec![variant], vec![]);
        while let Some(next) = todo.pop() {
            let (room, body) = (most.saturating_sub(todo.len() + done.len()).max(1), &next.clause.body);
            let is_item = |&id: &usize| self.rules.layouts[id].role == Role::Item;
            let has_trigger = next.rule.is_some() && matches!(&next.premises[..], [only] if is_item(only));
            let mut reading = None;
            let parts = (0..body.len()).filter(|_| body.len() < MOST_GOALS).find_map(|at| {
                let clauses = definition(self, &next, &body[at])?;
                self.budget.spend(body.len() * (1 + clauses.len())).then_some(())?;
                let reading = reading.get_or_insert_with(|| self.rules.read(self.program, &next));
                replace(&mut self.program.store, &next, reading, at, &clauses, has_trigger)
                    .filter(|parts| parts.len() <= room)
            });
            match parts {
                Some(parts) => todo.extend(parts.into_iter().rev()),
                None => done.push(next),
            }
        }
        done
    }
}

/// `X = X`.
pub(super) fn equality() -> Clause {
    Clause { head: vec![Term::var(0); 2], names: vec![String::new()], ..Clause::default() }
}

/// One variant for each clause that matches. Matching a head binds variables in the whole rule, so
/// it counts as a move to the front: `None` if an earlier goal could tell.
fn replace(
    store: &mut Store,
    variant: &Variant,
    reading: &Reading,
    at: usize,
    clauses: &[Clause],
    has_trigger: bool,
) -> Option<Vec<Variant>> {
    let (body, effects) = (&variant.clause.body, &reading.effects[..at]);
    // Writing a variable out can make it local to an aggregate, where it would tell solutions apart.
    let all = body.iter().chain(clauses.iter().flat_map(|clause| &clause.body)).flat_map(Goal::descendants);
    let counts =
        |(goal, _): (&Goal, _)| matches!(goal.kind, GoalKind::Aggregate(Aggregate::Sum | Aggregate::List, _));
    if !reading.watched().is_disjoint(&of_goal(store, &body[at])) && all.into_iter().any(counts) {
        return None;
    }
    let guarded = effects.iter().rposition(|effect| effect.can_fail).map_or(0, |last| last + 1);
    let mut protected = of_goals(store, &body[..guarded]);
    protected.extend(effects.iter().flat_map(|effect| effect.watched.iter()));
    let (earlier, mut parts) = (&of_goals(store, &body[..at]) | &protected, vec![]);
    for clause in clauses {
        let Some((part, images)) = resolve(store, variant, at, clause) else { continue };
        let is_untouched = |variable: usize| {
            let others = earlier.iter().filter(|&other| other != variable).map(|other| images[other]);
            let others: Variables = of_terms(store, &others.collect::<Vec<_>>());
            images[variable].as_var().is_some_and(|image| !others.contains(image))
        };
        protected.iter().all(is_untouched).then(|| parts.push(part))?;
    }
    // Earlier goals with several solutions would now be gone through once for each clause.
    let is_single =
        |(at, goal): (usize, &Goal)| matches!(goal.kind, GoalKind::Builtin(_)) || at == 0 && has_trigger;
    let reorders = variant.keeps_order && parts.len() > 1 && !body[..at].iter().enumerate().all(is_single);
    let hides_errors = parts.is_empty() && guarded > 0;
    (!reorders && !hides_errors).then_some(parts)
}

/// The variant with the goal at `at` replaced by the clause's body, if the clause's head matches;
/// and what each of its variables has become.
fn resolve(store: &mut Store, variant: &Variant, at: usize, clause: &Clause) -> Option<(Variant, Vec<Term>)> {
    let mut bindings = Bindings::default();
    let frames = [&variant.clause, clause].map(|clause| bindings.frame(clause.names.len() as u32));
    for (&arg, &parameter) in variant.clause.body[at].args.iter().zip(&clause.head) {
        bindings.unify(store, Value::new(arg, frames[0]), Value::new(parameter, frames[1])).then_some(())?;
    }
    let (mut result, mut inserted) = (variant.clone(), clause.body.clone());
    let mut snapshot = Snapshot::new(&mut bindings, store);
    map_terms(&mut inserted, &mut |term| snapshot.term(Value::new(term, frames[1])));
    let mut own = |term| snapshot.term(Value::new(term, frames[0]));
    map_terms(&mut result.clause.body, &mut own);
    result.clause.head.iter_mut().for_each(|arg| *arg = own(*arg));
    result.name = own(result.name);
    // Only now, or the variable that is a record's identity would take the record's place.
    let (mut names, mut images) = (vec![], vec![]);
    for (frame, written) in frames.into_iter().zip([&variant.clause.names, &clause.names]) {
        for (number, name) in written.iter().enumerate() {
            let term = snapshot.term(Value::new(Term::var(number as u32), frame));
            names.resize(snapshot.variables() as usize, String::new());
            if let Some(unnamed) = term.as_var().filter(|&new| matches!(names[new].as_str(), "" | "_")) {
                let mut name = name.clone();
                while name.starts_with(char::is_alphabetic) && names.contains(&name) {
                    name.push('\'');
                }
                names[unnamed] = name;
            }
            images.push(term);
        }
    }
    result.clause.body.splice(at..=at, inserted);
    result.clause.names = names;
    Some((result, images))
}
