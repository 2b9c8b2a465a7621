//! Compiles goals for the unifier: rules over items with variables, helpers, templates and reports.

use super::planner::Planner;
use super::variables::{Variables, as_terms, of_goal, of_goals, of_terms};
use crate::lang::{Aggregate, Builtin, Goal, GoalKind, Place, RelationId};
use crate::term::{Term, deep};

#[derive(Clone, Debug, Default)]
pub(crate) struct Routine {
    pub(crate) steps: Vec<Step>,
    pub(crate) variables: u32,
}

/// `fresh` has a bit for each variable that nothing has mentioned before the step.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Scan(Scan),
    Call { helper: RelationId, args: Box<[Term]> },
    Builtin { builtin: Builtin, args: Box<[Term]>, fresh: u64, place: Place },
    Not(Vec<Step>),
    Or(Vec<Vec<Step>>),
    Aggregate(Aggregation),
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregation {
    pub(crate) kind: Aggregate,
    pub(crate) result: Term,
    pub(crate) template: Term,
    /// A list of the variables that tell one solution from another.
    pub(crate) locals: Term,
    pub(crate) body: Vec<Step>,
    pub(crate) place: Place,
}

/// Matches the rows of a stored relation.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub(crate) relation: RelationId,
    pub(crate) args: Box<[Term]>,
    pub(crate) fresh: u64,
    pub(crate) trie: usize,
    /// What the goal has at each of the trie's paths.
    pub(crate) keys: Vec<Term>,
    /// Which premise of its rule this is.
    pub(crate) premise: Option<usize>,
    pub(crate) is_trigger: bool,
    pub(crate) skip_trigger: bool,
}

/// One step into a compound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Selector {
    pub(crate) functor: Term,
    pub(crate) arity: usize,
    pub(crate) argument: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeyPath {
    pub(crate) column: usize,
    pub(crate) route: Vec<Selector>,
    /// The key is the whole ground term, not only its outermost symbol.
    pub(crate) exact: bool,
}

/// An index that works for rows and queries with variables: one level for each path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TrieSpec {
    pub(crate) relation: RelationId,
    pub(crate) paths: Vec<KeyPath>,
}

const MAX_PATHS: usize = 6;
/// A path gives at most two levels.
pub(crate) const MAX_TRIE_DEPTH: usize = 2 * MAX_PATHS;

fn fresh_bits(seen: &Variables) -> u64 {
    !seen.low_bits()
}

impl Planner<'_> {
    pub(super) fn routine(&mut self, body: &[Goal], variables: usize, given: &Variables) -> Routine {
        Routine { steps: self.steps(body, &mut given.clone()), variables: variables as u32 }
    }

    /// A rule's body, with its trigger first. Also returns the order of the goals.
    pub(super) fn rule_routine(
        &mut self,
        body: &[Goal],
        variables: usize,
        trigger: Option<usize>,
    ) -> (Routine, Vec<usize>) {
        let (mut seen, mut steps, mut order) = (Variables::new(), vec![], vec![]);
        let mut left: Vec<_> =
            trigger.into_iter().chain((0..body.len()).filter(|&at| Some(at) != trigger)).collect();
        while !left.is_empty() {
            // Of the lookups that come next, one that is tied to what is known avoids a cross product.
            let mut lookups = left.iter().take_while(|&&at| self.stored_relation(&body[at]).is_some());
            let tied = lookups.position(|&at| !of_terms(self.store(), &body[at].args).is_disjoint(&seen));
            let at = left.remove(tied.unwrap_or(0));
            let mut step = self.step(&body[at], &mut seen);
            if let Step::Scan(scan) = &mut step {
                scan.premise =
                    body[at].is_premise().then(|| body[..at].iter().filter(|goal| goal.is_premise()).count());
                scan.is_trigger = Some(at) == trigger;
                scan.skip_trigger =
                    trigger.is_some_and(|t| at < t && body[t].relation() == Some(scan.relation));
            }
            steps.push(step);
            order.push(at);
        }
        (Routine { steps, variables: variables as u32 }, order)
    }

    fn steps(&mut self, body: &[Goal], seen: &mut Variables) -> Vec<Step> {
        deep(|| body.iter().map(|goal| self.step(goal, seen)).collect())
    }

    fn step(&mut self, goal: &Goal, seen: &mut Variables) -> Step {
        let (args, fresh, place) = (Box::from(&goal.args[..]), fresh_bits(seen), goal.place.clone());
        let step = match &goal.kind {
            &(GoalKind::Premise(relation) | GoalKind::Call(relation) | GoalKind::Append(relation)) => {
                if self.layouts[relation].stored {
                    let (trie, keys) = self.trie(relation, &args, seen);
                    Step::Scan(Scan {
                        relation,
                        args,
                        fresh,
                        trie,
                        keys,
                        premise: None,
                        is_trigger: false,
                        skip_trigger: false,
                    })
                } else {
                    Step::Call { helper: relation, args }
                }
            }
            GoalKind::Builtin(Builtin::Unify) => {
                // The side with new variables is the pattern. One that both sides have is not fresh.
                let [left, right] = [0, 1].map(|side| of_terms(self.store(), &args[side..=side]));
                let (args, subject) = if left.is_subset(seen) {
                    ([args[1], args[0]], left)
                } else {
                    ([args[0], args[1]], right)
                };
                Step::Builtin {
                    builtin: Builtin::Unify,
                    args: args.into(),
                    fresh: fresh & fresh_bits(&subject),
                    place,
                }
            }
            GoalKind::Builtin(builtin) => Step::Builtin { builtin: *builtin, args, fresh, place },
            GoalKind::Not(body) => return Step::Not(self.steps(body, &mut seen.clone())),
            GoalKind::Or(branches) => {
                Step::Or(branches.iter().map(|branch| self.steps(branch, &mut seen.clone())).collect())
            }
            GoalKind::Aggregate(kind, body) => {
                let locals = as_terms(&of_goals(self.store(), body) - seen);
                let locals = self.analysis.program.store.list(&locals, Term::NIL);
                let body = self.steps(body, &mut seen.clone());
                let step = Step::Aggregate(Aggregation {
                    kind: *kind,
                    result: args[0],
                    template: args[1],
                    locals,
                    body,
                    place,
                });
                if *kind != Aggregate::First {
                    seen.extend(of_terms(self.store(), &args[..1]));
                    return step;
                }
                step
            }
        };
        seen.extend(of_goal(self.store(), goal));
        step
    }

    /// Keys on every constant, record and known variable of the pattern, ground columns first.
    pub(super) fn trie(
        &mut self,
        relation: RelationId,
        args: &[Term],
        seen: &Variables,
    ) -> (usize, Vec<Term>) {
        let store = self.store();
        let is_ground = |column: usize| self.layouts[relation].ground_columns >> column & 1 == 1;
        let mut todo: Vec<_> =
            args.iter().enumerate().rev().map(|(column, &term)| (column, vec![], term)).collect();
        let mut keyed = vec![];
        while let Some((column, route, term)) = todo.pop().filter(|_| keyed.len() < MAX_PATHS) {
            if term.is_compound() && !term.is_ground() {
                let (functor, parts) = (store.functor(term), store.args(term));
                let step =
                    |argument| [&route[..], &[Selector { functor, arity: parts.len(), argument }]].concat();
                todo.extend(
                    parts.iter().enumerate().rev().map(|(argument, &part)| (column, step(argument), part)),
                );
            } else if term.as_var().is_none_or(|variable| seen.contains(variable)) {
                keyed.push((KeyPath { column, route, exact: false }, term));
            }
        }
        keyed.sort_by_key(|(path, _)| !is_ground(path.column));
        let may_be_compound = |(path, term): &&(KeyPath, Term)| {
            let is_position = self.positions[relation] >> path.column & 1 == 1;
            is_ground(path.column) && !is_position && (term.is_var() || term.is_compound())
        };
        let exact = keyed
            .iter()
            .filter(may_be_compound)
            .map(|(path, term)| (KeyPath { exact: true, ..path.clone() }, *term));
        keyed.extend(exact.collect::<Vec<_>>());
        let (paths, keys) = keyed.into_iter().unzip();
        let spec = TrieSpec { relation, paths };
        let trie = self.tries.iter().position(|known| *known == spec).unwrap_or_else(|| {
            self.tries.push(spec);
            self.tries.len() - 1
        });
        (trie, keys)
    }
}
