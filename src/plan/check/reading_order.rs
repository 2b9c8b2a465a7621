//! Puts a body in its reading order, which defines what it means: as written, except that a goal
//! which needs a variable waits for the later condition that binds it.

use crate::lang::{Aggregate, Arithmetic, Builtin, Goal, GoalKind, Program};
use crate::plan::meaning::bound_by;
use crate::plan::variables::{Variables, covered, exposed, of_goal, of_terms};
use crate::source::Error;
use crate::term::{Term, deep};

pub(super) struct Scheduler<'a> {
    pub(super) program: &'a Program,
    pub(super) names: &'a [String],
}

/// What is bound at one point of a body.
#[derive(Clone, Default)]
struct Progress {
    known: Variables,
    /// Equations that will bind one side once the other is known.
    equations: Vec<[Term; 2]>,
}

/// `Result is Variable` waits, but is an equation if nothing binds the variable.
fn is_evaluation(goal: &Goal) -> bool {
    matches!(goal.kind, GoalKind::Builtin(Builtin::Compute(Arithmetic::Evaluate)))
}

impl Scheduler<'_> {
    /// `given` is bound at the start; `head` is needed at the end.
    pub(super) fn schedule(
        &self,
        body: &[Goal],
        given: &Variables,
        head: &[Term],
    ) -> Result<Vec<Goal>, Error> {
        let mut progress = Progress { known: given.clone(), equations: vec![] };
        let bindable = given | &body.iter().flat_map(|goal| exposed(&self.program.store, goal)).collect();
        let needed = &of_terms(&self.program.store, head) - &bindable;
        for goal in body {
            if let Some(variable) = (&of_goal(&self.program.store, goal) & &needed).iter().next() {
                let message = format!(
                    "`{}` is in the conclusion, but only a `not` or an aggregate has it",
                    self.names[variable]
                );
                return Err(self
                    .program
                    .error(&goal.place, message)
                    .help("bind it in a premise or another condition too"));
            }
        }
        self.body(body, given, &mut progress)
    }

    fn body(&self, body: &[Goal], outer: &Variables, progress: &mut Progress) -> Result<Vec<Goal>, Error> {
        let mut shared = outer.clone();
        shared.extend(body.iter().flat_map(|goal| exposed(&self.program.store, goal)));
        let (mut waiting, mut ordered): (Vec<_>, _) = (body.iter().collect(), vec![]);
        while !waiting.is_empty() {
            let ready = waiting.iter().position(|goal| self.is_ready(goal, &shared, &progress.known));
            let forced = || {
                waiting.iter().position(|goal| {
                    is_evaluation(goal) || self.missing_number(goal, &progress.known).is_none()
                })
            };
            let Some(next) = ready.or_else(forced) else {
                return Err(self.unbound(waiting[0], &progress.known));
            };
            ordered.push(deep(|| self.place(waiting.remove(next), &shared, progress))?);
        }
        Ok(ordered)
    }

    fn missing_number(&self, goal: &Goal, known: &Variables) -> Option<usize> {
        let GoalKind::Builtin(Builtin::Compute(_) | Builtin::Compare(_)) = goal.kind else { return None };
        (&of_terms(&self.program.store, &goal.args[..2]) - known).iter().next()
    }

    fn unbound(&self, goal: &Goal, known: &Variables) -> Error {
        let name = self.missing_number(goal, known).map_or("", |variable| &self.names[variable]);
        let subject = if name.is_empty() { "a value".to_owned() } else { format!("`{name}`") };
        let error = self.program.error(
            &goal.place,
            format!("arithmetic on an unbound variable: nothing gives {subject} a number"),
        );
        error.help("bind it in a premise or a condition; for a pair, write (A, B)")
    }

    fn is_ready(&self, goal: &Goal, shared: &Variables, known: &Variables) -> bool {
        let store = &self.program.store;
        match &goal.kind {
            GoalKind::Append(_) => covered(store, goal.args[0], known) || covered(store, goal.args[2], known),
            GoalKind::Aggregate(Aggregate::First, _) | GoalKind::Or(_) => {
                self.place(goal, shared, &mut Progress { known: known.clone(), equations: vec![] }).is_ok()
                    && goal.bodies().iter().all(|body| self.negations_are_ready(body, shared, known))
            }
            GoalKind::Not(body) | GoalKind::Aggregate(_, body) => {
                let inner = body.iter().flat_map(|inner| of_goal(store, inner));
                let mut inner = inner.chain(of_terms(store, goal.args.get(1..).unwrap_or_default()));
                inner.all(|variable| known.contains(variable) || !shared.contains(variable))
            }
            _ => self.missing_number(goal, known).is_none(),
        }
    }

    /// Whether the negations of a branch need only what is known, or what the branch binds.
    fn negations_are_ready(&self, branch: &[Goal], shared: &Variables, known: &Variables) -> bool {
        let known = known | &branch.iter().flat_map(|goal| exposed(&self.program.store, goal)).collect();
        branch
            .iter()
            .filter(|goal| matches!(goal.kind, GoalKind::Not(_)))
            .all(|goal| self.is_ready(goal, shared, &known))
    }

    fn place(&self, goal: &Goal, shared: &Variables, progress: &mut Progress) -> Result<Goal, Error> {
        let (store, mut goal) = (&self.program.store, goal.clone());
        for body in goal.bodies_mut() {
            *body = self.body(body, shared, &mut progress.clone())?;
        }
        match goal.kind {
            GoalKind::Builtin(Builtin::Unify) => progress.equations.push([goal.args[0], goal.args[1]]),
            _ if is_evaluation(&goal) => progress.equations.push([goal.args[0], goal.args[2]]),
            _ => progress.known.extend(bound_by(store, &goal)),
        }
        while let Some(solved) = progress
            .equations
            .iter()
            .position(|sides| sides.iter().any(|&side| covered(store, side, &progress.known)))
        {
            let sides = progress.equations.swap_remove(solved);
            progress.known.extend(of_terms(store, &sides));
        }
        Ok(goal)
    }
}
