//! Chooses the order in which a rule's goals run, once for each goal that can trigger it.
//!
//! A join starts from the reading order. Only lookups and tests that cannot fail move, only towards
//! the front, and only past goals that yield to them.

use std::cmp::Reverse;

use super::meaning::{Effect, Kind};
use super::positions::marked_variables;
use super::rule_set::{Flow, Role, RuleSet, Variant};
use super::variables::{Variables, covered, of_goal, of_terms};
use crate::lang::{Arithmetic, Builtin, Goal, GoalKind, Program, WORD};
use crate::request::checkpoint;
use crate::term::Store;

/// What sets a join going.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Start {
    /// Once, since it reads nothing of its stratum.
    Seed,
    /// Again and again until nothing is new, since it reads its stratum through a helper.
    Repeated,
    /// Each new row of this goal's relation.
    Trigger(usize),
}

/// Goals are named by their places in the body.
#[derive(Clone, Debug)]
pub(super) enum Move {
    Run(usize),
    /// Takes only these variables from the triggering row, whose goal must run in its own place.
    Glimpse(usize, Variables),
    /// Runs arithmetic that cannot fail ahead of its place, to find the argument `unknown` from the
    /// others. A value that is no number is no solution, since the reading order never gets here with one.
    Solve {
        goal: usize,
        unknown: usize,
    },
}

impl Move {
    pub(super) fn goal(&self) -> usize {
        let (Self::Run(goal) | Self::Glimpse(goal, _) | Self::Solve { goal, .. }) = *self;
        goal
    }
}

#[derive(Clone, Debug)]
pub(super) struct Join {
    pub(super) start: Start,
    pub(super) moves: Vec<Move>,
    /// If not, it is there to raise the errors of goals that come before every trigger.
    pub(super) concludes: bool,
}

#[derive(Clone)]
pub(super) struct Schedule {
    /// `None` if the rule needs the unifier.
    pub(super) flows: Option<Vec<Flow>>,
    pub(super) joins: Vec<Join>,
}

/// One schedule for each variant.
pub(super) fn order(program: &Program, rules: &mut RuleSet) -> Vec<Schedule> {
    let variants = std::mem::take(&mut rules.variants);
    let schedules = variants.iter().map(|variant| schedule(program, rules, variant)).collect();
    rules.variants = variants;
    schedules
}

fn schedule(program: &Program, rules: &mut RuleSet, variant: &Variant) -> Schedule {
    checkpoint();
    let (reading, triggers) = (rules.read(program, variant), rules.triggers(variant));
    let flows = triggers.as_ref().and_then(|_| rules.flows(program, variant, &reading));
    let orderer =
        Orderer { store: &program.store, rules, variant, effects: &reading.effects, flows: flows.as_deref() };
    let all = variant.clause.body.len();
    let joins = match triggers.as_deref() {
        None => vec![orderer.join(Start::Repeated, all)],
        Some([]) => vec![orderer.join(Start::Seed, all)],
        Some(triggers) => {
            // A later goal that can fail is reached by the joins of the triggers before it.
            let unreached = reading.effects[..triggers[0]].iter().rposition(|effect| effect.can_fail);
            let check = unreached.map(|last| orderer.join(Start::Seed, last + 1));
            check
                .into_iter()
                .chain(triggers.iter().map(|&at| orderer.join(Start::Trigger(at), all)))
                .collect()
        }
    };
    Schedule { flows, joins }
}

struct Orderer<'a> {
    store: &'a Store,
    rules: &'a RuleSet,
    variant: &'a Variant,
    effects: &'a [Effect],
    flows: Option<&'a [Flow]>,
}

/// A join under way.
struct Progress {
    /// The goals that have not run, in reading order.
    left: Vec<usize>,
    /// The variables that a goal has mentioned, and those of them that are sure to be ground.
    seen: Variables,
    ground: Variables,
}

impl Orderer<'_> {
    fn goal(&self, at: usize) -> &Goal {
        &self.variant.clause.body[at]
    }

    fn is_lookup(&self, at: usize) -> bool {
        self.rules.stored_relation(self.goal(at)).is_some()
    }

    /// Orders the first `goals` of the body.
    fn join(&self, start: Start, goals: usize) -> Join {
        let mut progress =
            Progress { left: (0..goals).collect(), seen: Variables::new(), ground: Variables::new() };
        let mut next = match start {
            Start::Trigger(at) => Some(self.trigger(at)),
            _ => self.next(&progress),
        };
        let mut moves = vec![];
        while let Some(chosen) = next {
            self.advance(&mut progress, &chosen);
            moves.push(chosen);
            next = self.next(&progress);
        }
        Join { start, moves, concludes: goals == self.effects.len() }
    }

    /// A ground rule's goals see only their own inputs, so none minds what else is bound.
    fn watched(&self, effect: &Effect) -> Variables {
        if self.flows.is_some() { Variables::new() } else { effect.watched.clone() }
    }

    fn trigger(&self, at: usize) -> Move {
        let watched: Variables = self.effects[..at].iter().flat_map(|effect| self.watched(effect)).collect();
        let own = of_terms(self.store, &self.goal(at).args);
        if own.is_disjoint(&watched) { Move::Run(at) } else { Move::Glimpse(at, &own - &watched) }
    }

    fn advance(&self, progress: &mut Progress, chosen: &Move) {
        let at = chosen.goal();
        let own = of_goal(self.store, self.goal(at));
        let shown = || self.rules.meaning.shown_by(self.store, [self.goal(at)]).of(Kind::Ground).clone();
        let (seen, ground) = match (chosen, self.flows) {
            (Move::Glimpse(_, taken), _) => (taken.clone(), taken & &shown()),
            (Move::Solve { .. }, _) => (own.clone(), own),
            _ if self.is_lookup(at) => (own, shown()),
            (_, Some(flows)) => (flows[at].outputs.clone(), flows[at].outputs.clone()),
            (_, None) => (own, self.effects[at].ground.clone()),
        };
        progress.seen.extend(seen);
        progress.ground.extend(ground);
        progress.left.retain(|&other| other != at || matches!(chosen, Move::Glimpse(..)));
    }

    /// The goals that may run now, in reading order.
    fn movable<'p>(&'p self, progress: &'p Progress) -> impl Iterator<Item = usize> + 'p {
        let barrier = progress.left.iter().position(|&at| self.effects[at].can_fail);
        let mut watched = Variables::new();
        progress.left[..barrier.unwrap_or(progress.left.len())].iter().copied().filter(move |&at| {
            let is_free = watched.is_empty() || watched.is_disjoint(&of_goal(self.store, self.goal(at)));
            watched.extend(self.watched(&self.effects[at]));
            is_free
        })
    }

    fn next(&self, progress: &Progress) -> Option<Move> {
        let first = *progress.left.first()?;
        if !self.is_lookup(first) {
            return Some(Move::Run(first));
        }
        let early = self.movable(progress).find_map(|at| self.early_test(at, &progress.ground));
        let lookups = self.movable(progress).filter(|&at| self.is_lookup(at));
        let lookup = || match (self.variant.keeps_order, self.flows) {
            // One that binds nothing leaves the order of solutions as it is.
            (true, _) => {
                lookups.into_iter().find(|&at| of_goal(self.store, self.goal(at)).is_subset(&progress.ground))
            }
            (false, Some(_)) => lookups.min_by_key(|&at| self.cost(at, progress)),
            // Of the lookups that come next, one that is tied to what is known avoids a cross product.
            (false, None) => (progress.left.iter().copied())
                .take_while(|&at| self.is_lookup(at))
                .find(|&at| !of_goal(self.store, self.goal(at)).is_disjoint(&progress.seen)),
        };
        Some(early.unwrap_or_else(|| Move::Run(lookup().unwrap_or(first))))
    }

    /// A test whose arguments are known goes at once, and so does arithmetic, whose result may be a key.
    fn early_test(&self, at: usize, ground: &Variables) -> Option<Move> {
        let goal = self.goal(at);
        let is_known = |arg: usize| covered(self.store, goal.args[arg], ground);
        let solve = |unknown| Some(Move::Solve { goal: at, unknown });
        match goal.kind {
            GoalKind::Builtin(Builtin::Differ) => {
                self.flows?[at].inputs.is_subset(ground).then_some(Move::Run(at))
            }
            GoalKind::Builtin(Builtin::Compare(_)) if is_known(0) && is_known(1) => self.flows.and(solve(2)),
            GoalKind::Builtin(Builtin::Compute(_)) if is_known(0) && is_known(1) => {
                solve(2).filter(|_| goal.args[2].is_var() || goal.args[2].is_ground())
            }
            GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract)) if is_known(2) => {
                solve((0..2).find(|&operand| is_known(1 - operand))?)
            }
            _ => None,
        }
    }

    /// Tests go first, then lookups with one answer, then those that are tied to what is known.
    /// Of those, one that brings in no new position has fewer rows, and a table fewer than an item.
    fn cost(&self, at: usize, progress: &Progress) -> impl Ord {
        let (goal, bound) = (self.goal(at), &progress.ground);
        let own = of_terms(self.store, &goal.args);
        let free = (&own - bound).len();
        let is_one_word = goal.relation() == Some(WORD)
            && [0, 2].iter().any(|&end| covered(self.store, goal.args[end], bound));
        let is_single = goal.relation().is_some_and(|relation| self.rules.layouts[relation].size == Some(1));
        let class =
            [free == 0, is_one_word || is_single, free < own.len(), true].iter().position(|&holds| holds);
        let is_behind_test = progress.left.iter().any(|&earlier| earlier < at && !self.is_lookup(earlier));
        let positions = marked_variables([goal], |relation| self.rules.layouts[relation].positions);
        let is_item = goal.relation().is_some_and(|relation| self.rules.layouts[relation].role == Role::Item);
        (class, is_behind_test, Reverse(own.len() - free), !positions.is_subset(bound), is_item, at)
    }
}
