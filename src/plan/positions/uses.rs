//! What rules do with positions besides matching them, and with the input besides reading it.

use rustc_hash::FxHashSet;

use super::network::{Node, Run};
use super::paths::{Path, parts};
use super::{Owner, Positions};
use crate::lang::{Aggregate, Arithmetic, Builtin, Factor, Goal, GoalKind, Place, Program, RelationId, WORD};
use crate::plan::variables::{Variables, of_goals, of_terms, repeats};
use crate::term::{Store, Term, deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misuse {
    Arithmetic,
    /// By their order, or for a difference.
    Comparison,
    /// A number other than 0 stands for a position.
    Numbering,
    /// The input or an item is inside `not` or an aggregate.
    Survey,
    /// A word is looked at, but one of its ends is not used.
    Peek,
    PositionInWeight,
    InputInWeight,
}

pub(crate) struct Use {
    pub(crate) misuse: Misuse,
    /// A rule that runs the goal, if any does.
    pub(crate) rule: Option<usize>,
    pub(crate) place: Place,
}

impl Positions {
    /// In the order of the rules. `weights` is as in the scope.
    pub(crate) fn uses(&self, program: &Program, weights: bool) -> Vec<Use> {
        let rules = self.network.runs.iter().filter(|run| matches!(run.owner, Owner::Rule(_)));
        let called = rules.flat_map(|run| run.owner.clause(program).1.callees());
        let prunes = |id: RelationId| program.relations[id].prunes;
        let is_read = program.called_from(called, |id| !prunes(id));
        let mut uses = vec![];
        for run in &self.network.runs {
            let reads = match run.owner {
                Owner::Rule(_) => true,
                Owner::Clause(helper, _) => is_read[helper] && !prunes(helper),
            };
            let holders = self.holders(program, run.owner);
            let judge = Judge { positions: self, program, store: &program.store, run, holders, reads };
            if let (Owner::Rule(rule), true) = (run.owner, weights) {
                uses.extend(program.rules[rule].factors.iter().filter_map(|factor| judge.of_factor(factor)));
            }
            uses.extend(judge.of_goals(&run.owner.clause(program).1.body));
            let mut numbers = run.numbers.iter();
            let numbered = numbers.find(|(node, term, _)| self.meets_number(&program.store, *node, *term));
            uses.extend(numbered.map(|(node, _, place)| judge.blame(Misuse::Numbering, [*node], place)));
        }
        uses
    }
}

struct Judge<'j> {
    positions: &'j Positions,
    program: &'j Program,
    store: &'j Store,
    run: &'j Run,
    holders: Variables,
    /// False if it runs only for tables that prune.
    reads: bool,
}

impl Judge<'_> {
    fn node(&self, variable: usize) -> Node {
        self.positions.network.variables(self.run.owner).start + variable as Node
    }

    fn blame(&self, misuse: Misuse, nodes: impl IntoIterator<Item = Node>, place: &Place) -> Use {
        let caller = nodes.into_iter().find_map(|node| self.positions.rule_behind(node));
        Use { misuse, rule: caller.or(self.run.rule), place: place.clone() }
    }

    fn holds(&self, terms: &[Term]) -> bool {
        !of_terms(self.store, terms).is_disjoint(&self.holders)
    }

    fn varies(&self, goals: &[Goal]) -> bool {
        goals.iter().flat_map(Goal::callees).any(|id| self.positions.network.varies[id])
    }

    /// A weight is found apart from the path that its inference reads.
    fn of_factor(&self, factor: &Factor) -> Option<Use> {
        let weighed: Vec<_> = factor.context.into_iter().chain([factor.value]).collect();
        let misuse = if self.varies(&factor.body) {
            Misuse::InputInWeight
        } else if let Some(found) = self.of_goals(&factor.body).next() {
            return Some(found);
        } else if self.holds(&weighed) {
            Misuse::PositionInWeight
        } else {
            self.equates(&factor.body).then_some(Misuse::Comparison)?
        };
        Some(self.blame(misuse, [], &factor.place))
    }

    fn of_goals<'g>(&'g self, goals: &'g [Goal]) -> impl Iterator<Item = Use> + 'g {
        goals.iter().flat_map(Goal::descendants).filter_map(|(goal, _)| {
            let misuse = self.misuse(goal)?;
            let variables = of_goals(self.store, [goal]);
            Some(self.blame(misuse, variables.iter().map(|variable| self.node(variable)), &goal.place))
        })
    }

    fn misuse(&self, goal: &Goal) -> Option<Misuse> {
        use Aggregate::*;
        let args = &goal.args[..];
        let names = &self.run.owner.clause(self.program).1.names;
        let is_unused = |arg: Term| arg.as_var().is_some_and(|variable| names[variable].starts_with('_'));
        let (misuse, is_made) = match &goal.kind {
            GoalKind::Not(body) | GoalKind::Aggregate(_, body) if self.varies(body) => (Misuse::Survey, true),
            GoalKind::Not(body) | GoalKind::Aggregate(First, body) => {
                (Misuse::Comparison, self.equates(body))
            }
            GoalKind::Aggregate(Count | Sum, _) if self.holds(&args[..1]) => (Misuse::Arithmetic, true),
            GoalKind::Aggregate(kind, body) => {
                // Solutions that differ only in positions become one where those coincide.
                let local = &of_goals(self.store, body) - &self.outside(body);
                let merges = matches!(kind, List | Sum) && !local.is_disjoint(&self.holders);
                (Misuse::Comparison, merges || self.holds(&args[1..]) || self.equates(body))
            }
            // On a position alone, `is` computes nothing.
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Evaluate)) => {
                let is_nested = |variable: usize| {
                    self.positions.is_nested_at(self.node(variable))
                        || self.positions.flow.paths.leave_some_out()
                };
                (Misuse::Arithmetic, self.holds(args) && args[0].as_var().is_none_or(is_nested))
            }
            GoalKind::Builtin(Builtin::Compute(_)) => (Misuse::Arithmetic, self.holds(args)),
            GoalKind::Builtin(Builtin::Compare(_) | Builtin::Before | Builtin::Sort) => {
                (Misuse::Comparison, self.holds(args))
            }
            GoalKind::Builtin(Builtin::Differ) => {
                (Misuse::Comparison, self.meets(args[0], args[1]) || self.meets(args[1], args[0]))
            }
            GoalKind::Call(WORD) | GoalKind::Premise(WORD) => {
                (Misuse::Peek, self.reads && (is_unused(args[0]) || is_unused(args[2])))
            }
            _ => return None,
        };
        is_made.then_some(misuse)
    }

    /// Whether a position in one term may be set against a number in the other, and not only against
    /// another shape or a `_`.
    fn meets(&self, own: Term, other: Term) -> bool {
        let flow = &self.positions.flow;
        let may_be_number = |part: Term| part.as_var().is_some() || self.store.as_int(part).is_some();
        match own.as_var() {
            _ if !self.holds(&[own]) => false,
            Some(variable) => {
                let mut paths = flow.paths_at(self.node(variable));
                paths.any(|path: Path| flow.paths.finds(self.store, other, path, &may_be_number))
            }
            None if other.as_var().is_some() => true,
            None => parts(self.store, own).any(|(descent, part)| {
                let mut others = parts(self.store, other).filter(|(other, _)| *other == descent);
                others.any(|(_, other)| deep(|| self.meets(part, other)))
            }),
        }
    }

    /// The variables that the clause has outside these goals of its own.
    fn outside(&self, inner: &[Goal]) -> Variables {
        let clause = self.run.owner.clause(self.program).1;
        let is_inside =
            |goal: &Goal| inner.iter().flat_map(Goal::descendants).any(|(own, _)| std::ptr::eq(own, goal));
        let others = clause.body.iter().flat_map(Goal::descendants).filter(|(goal, _)| !is_inside(goal));
        let terms: Vec<_> =
            others.flat_map(|(goal, _)| goal.args.clone()).chain(clause.head.clone()).collect();
        of_terms(self.store, &terms)
    }

    /// Whether these goals may fail because two positions differ. Under a negation, that compares them.
    fn equates(&self, goals: &[Goal]) -> bool {
        let mut finder =
            Equations { positions: self.positions, program: self.program, seen: FxHashSet::default() };
        finder.in_goals(goals, &self.holders, &mut (&self.outside(goals) & &self.holders))
    }
}

/// Follows the positions that some goals are given, to see whether one is ever matched with another, or with 0.
struct Equations<'e> {
    positions: &'e Positions,
    program: &'e Program,
    /// Each helper that has been looked at, with the arguments that it was given positions in.
    seen: FxHashSet<(RelationId, u64)>,
}

impl Equations<'_> {
    fn has_zero(&self, term: Term) -> bool {
        term == Term::ZERO || parts(&self.program.store, term).any(|(_, part)| deep(|| self.has_zero(part)))
    }

    /// `given` are the `holders` that have their positions already.
    fn in_goals(&mut self, goals: &[Goal], holders: &Variables, given: &mut Variables) -> bool {
        goals.iter().any(|goal| deep(|| self.in_goal(goal, holders, given)))
    }

    fn in_goal(&mut self, goal: &Goal, holders: &Variables, given: &mut Variables) -> bool {
        let store = &self.program.store;
        let before = given.clone();
        for body in goal.bodies() {
            let mut inside = before.clone();
            if self.in_goals(body, holders, &mut inside) {
                return true;
            }
            given.extend(inside);
        }
        let is_given = |&arg: &Term| !of_terms(store, &[arg]).is_disjoint(given);
        let columns: u64 = goal.args.iter().zip(0..).map(|(arg, at)| u64::from(is_given(arg)) << at).sum();
        if columns == 0 || matches!(goal.kind, GoalKind::Builtin(Builtin::Differ)) {
            return false;
        }
        let is_matched = repeats(store, &goal.args, &(holders - given))
            || match goal.relation() {
                Some(helper) => self.positions.network.passes_on[helper] || self.in_helper(helper, columns),
                None => columns.count_ones() > 1 || goal.args.iter().any(|&arg| self.has_zero(arg)),
            };
        given.extend(&of_terms(store, &goal.args) & holders);
        is_matched
    }

    fn in_helper(&mut self, helper: RelationId, columns: u64) -> bool {
        let program = self.program;
        self.seen.insert((helper, columns))
            && program.relations[helper].clauses.iter().enumerate().any(|(at, clause)| {
                let holders = self.positions.holders(program, Owner::Clause(helper, at));
                let args = clause.head.iter().zip(0..).filter(|(_, column)| columns >> column & 1 == 1);
                let args: Vec<_> = args.map(|(&arg, _)| arg).collect();
                repeats(&program.store, &args, &holders)
                    || args.iter().any(|&arg| self.has_zero(arg))
                    || self.in_goals(
                        &clause.body,
                        &holders,
                        &mut (&of_terms(&program.store, &args) & &holders),
                    )
            })
    }
}
