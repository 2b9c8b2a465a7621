//! The one analysis of what a goal means where it stands, through every helper that it calls: what
//! it needs, what it binds, whether its answer depends on how far its variables are bound, and
//! whether it can raise an error or go on for ever.
//!
//! Columns and helpers start out with every kind and no effect, and are weakened until nothing changes.

mod builtins;
mod kinds;
mod termination;
#[cfg(test)]
mod tests;

pub(super) use builtins::{bound_by, can_fail};
pub(super) use kinds::{Columns, Kind, Known};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::reads;
use super::variables::{Variables, exposed, of_goal, of_goals, of_terms};
use crate::lang::{Aggregate, Builtin, Clause, Goal, GoalKind, Program, RelationId};
use crate::request::checkpoint;
use crate::term::{Store, Term, deep};

/// What one goal does at its place in the reading order.
#[derive(Clone, Debug)]
pub(super) struct Effect {
    /// The variables that, if they were bound any earlier, could change its answer. They include
    /// all that may share with them, and none that is sure to be ground already.
    pub(super) watched: Variables,
    pub(super) can_fail: bool,
    /// The variables that are ground once it has succeeded.
    pub(super) ground: Variables,
}

impl Effect {
    /// Whether a later goal, which binds these variables and cannot itself fail, may run before this
    /// one. It must neither change the answer nor, by having no solution, hide an error.
    pub(super) fn yields_to(&self, variables: &Variables) -> bool {
        !self.can_fail && self.watched.is_disjoint(variables)
    }
}

pub(super) struct Reading {
    /// One for each goal.
    pub(super) effects: Vec<Effect>,
    pub(super) known: Known,
    /// Whether it calls a helper whose recursion is not sure to end.
    pub(super) may_not_end: bool,
}

impl Reading {
    pub(super) fn watched(&self) -> Variables {
        self.effects.iter().map(|effect| effect.watched.clone()).collect()
    }

    pub(super) fn can_fail(&self) -> bool {
        self.effects.iter().any(|effect| effect.can_fail)
    }
}

/// What a helper does when it is called with arguments of certain kinds.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Summary {
    gives: Columns,
    watched: u64,
    can_fail: bool,
    may_not_end: bool,
}

/// One point of a body.
#[derive(Clone, Default)]
struct State {
    known: Known,
    /// The variables that are not local to a `not` or an aggregate.
    shared: Variables,
    /// Equations that will make one side ground once the other is.
    equations: Vec<[Term; 2]>,
    /// Sets of variables that a goal may have made share.
    links: Vec<Variables>,
}

impl State {
    /// Those of the variables that are not ground, and all that may share with them.
    fn aliases(&self, variables: &Variables) -> Variables {
        let ground = self.known.of(Kind::Ground);
        let mut found = variables - ground;
        while !found.is_empty()
            && let Some(link) = (self.links.iter().map(|link| link - ground))
                .find(|link| !link.is_disjoint(&found) && !link.is_subset(&found))
        {
            found.extend(link);
        }
        found
    }

    fn solve_equations(&mut self, store: &Store) {
        while let Some(solved) = (self.equations.iter())
            .position(|sides| sides.iter().any(|&side| self.known.has(store, Kind::Ground, side)))
        {
            let sides = self.equations.swap_remove(solved);
            let columns = self.known.columns(store, &sides);
            (0..2).for_each(|side| self.known.learn(store, &sides, columns.spread(side, 0b11)));
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Meaning {
    /// The kinds of each stored relation's columns; `None` for a helper run on demand.
    columns: Vec<Option<Columns>>,
    summaries: FxHashMap<RelationId, FxHashMap<Columns, Summary>>,
    /// The summaries that have been checked since the last change.
    visited: FxHashSet<(RelationId, Columns)>,
    /// Those that are being checked, each with whether what was assumed of it has been used.
    open: FxHashMap<(RelationId, Columns), bool>,
    /// The helpers of those.
    callers: FxHashSet<RelationId>,
    /// Whether the clause that is being read has called a helper that may not end.
    may_not_end: bool,
    changed: bool,
}

impl Meaning {
    pub(super) fn new(columns: Vec<Option<Columns>>) -> Self {
        Self { columns, ..Self::default() }
    }

    pub(super) fn columns(&self, relation: RelationId) -> Option<Columns> {
        self.columns[relation]
    }

    pub(super) fn is_stored(&self, relation: RelationId) -> bool {
        self.columns[relation].is_some()
    }

    pub(super) fn add_table(&mut self, columns: Columns) {
        self.columns.push(Some(columns));
    }

    /// `callers` must hold every helper that has been read so far and calls this one.
    pub(super) fn run_on_demand(&mut self, helper: RelationId, callers: &[RelationId]) {
        self.columns[helper] = None;
        for caller in callers {
            for (given, _) in self.summaries.remove(caller).unwrap_or_default() {
                self.visited.remove(&(*caller, given));
            }
        }
    }

    /// Weakens the columns of stored relations to what their clauses guarantee.
    pub(super) fn infer<'c>(
        &mut self,
        program: &Program,
        clauses: impl Iterator<Item = (RelationId, &'c Clause)> + Clone,
    ) {
        self.settle(|meaning| {
            for (relation, clause) in clauses.clone() {
                let known = meaning.clause(program, &clause.head, &clause.body, Columns::default()).known;
                let old = meaning.columns[relation];
                meaning.columns[relation] =
                    old.map(|old| old.meet(known.columns(&program.store, &clause.head)));
                meaning.changed |= old != meaning.columns[relation];
            }
        });
    }

    /// Reads a body that is run with nothing given, and whose `outer` terms are used after it.
    pub(super) fn read(&mut self, program: &Program, outer: &[Term], body: &[Goal]) -> Reading {
        self.settle(|meaning| meaning.clause(program, outer, body, Columns::default()))
    }

    /// What these goals alone show, as far as they are lookups.
    pub(super) fn shown_by<'g>(&self, store: &Store, goals: impl IntoIterator<Item = &'g Goal>) -> Known {
        let mut known = Known::default();
        for goal in goals {
            let columns = goal.relation().and_then(|relation| self.columns[relation]);
            columns.into_iter().for_each(|columns| known.learn(store, &goal.args, columns));
        }
        known
    }

    fn settle<T>(&mut self, mut ask: impl FnMut(&mut Self) -> T) -> T {
        loop {
            self.changed = false;
            let answer = ask(self);
            if !self.changed {
                return answer;
            }
            self.visited.clear();
        }
    }

    fn clause(&mut self, program: &Program, head: &[Term], body: &[Goal], given: Columns) -> Reading {
        checkpoint();
        let mut state = State { shared: of_terms(&program.store, head), ..State::default() };
        if given != Columns::default() {
            state.known.learn(&program.store, head, given);
        }
        let of_caller = std::mem::take(&mut self.may_not_end);
        let effects = self.body(program, body, &mut state);
        Reading {
            effects,
            known: state.known,
            may_not_end: std::mem::replace(&mut self.may_not_end, of_caller),
        }
    }

    fn summary(&mut self, program: &Program, helper: RelationId, given: Columns) -> Summary {
        let clauses = &program.relations[helper].clauses;
        let best = Summary {
            gives: Columns::all(program.relations[helper].arity).without(Kind::Atomic),
            watched: 0,
            can_fail: false,
            may_not_end: false,
        };
        let assumed = *self.summaries.entry(helper).or_default().entry(given).or_insert(best);
        if !self.visited.insert((helper, given)) {
            self.open.entry((helper, given)).and_modify(|is_used| *is_used = true);
            return assumed;
        }
        self.open.insert((helper, given), false);
        let (store, mut found) = (&program.store, assumed);
        let is_outermost = self.callers.insert(helper);
        let mut called = clauses.iter().flat_map(|clause| reads(&clause.body));
        found.may_not_end = found.may_not_end
            || called.any(|(id, ..)| id != helper && self.callers.contains(&id))
            || !termination::descends(program, helper, given);
        for clause in clauses {
            let reading = deep(|| self.clause(program, &clause.head, &clause.body, given));
            let watched = reading.watched();
            found.gives = found.gives.meet(reading.known.columns(store, &clause.head));
            found.can_fail |= reading.can_fail();
            found.may_not_end |= reading.may_not_end;
            for column in (0..clause.head.len()).filter(|_| !watched.is_empty()) {
                found.watched |=
                    u64::from(!of_terms(store, &[clause.head[column]]).is_disjoint(&watched)) << column;
            }
        }
        if is_outermost {
            self.callers.remove(&helper);
        }
        self.summaries.entry(helper).or_default().insert(given, found);
        // Only a recursion can have used the assumption.
        self.changed |= self.open.remove(&(helper, given)) == Some(true) && found != assumed;
        found
    }

    fn body(&mut self, program: &Program, goals: &[Goal], state: &mut State) -> Vec<Effect> {
        let store = &program.store;
        if goals.iter().any(|goal| !goal.bodies().is_empty()) {
            state.shared.extend(goals.iter().flat_map(|goal| exposed(store, goal)));
        }
        let effect = |goal: &Goal| {
            let (watched, can_fail) = self.goal(program, goal, state);
            state.solve_equations(store);
            let ground = state.known.of(Kind::Ground).clone();
            let open = &exposed(store, goal) - &ground;
            state.links.extend((open.len() > 1).then_some(open));
            Effect { watched, can_fail, ground }
        };
        goals.iter().map(effect).collect()
    }

    /// Whether any of the goals can fail.
    fn inner(&mut self, program: &Program, goals: &[Goal], state: &mut State) -> bool {
        deep(|| self.body(program, goals, state)).iter().any(|effect| effect.can_fail)
    }

    /// Takes in what the goal shows. Returns what it watches, and whether it can fail.
    fn goal(&mut self, program: &Program, goal: &Goal, state: &mut State) -> (Variables, bool) {
        let (store, args) = (&program.store, &goal.args[..]);
        let (gives, watched, can_fail) = match &goal.kind {
            &(GoalKind::Premise(relation) | GoalKind::Call(relation) | GoalKind::Append(relation)) => {
                match self.columns[relation] {
                    Some(columns) => (columns, Variables::new(), false),
                    None => {
                        let given = state.known.columns(store, args).without(Kind::Atomic);
                        let summary = self.summary(program, relation, given);
                        self.may_not_end |= summary.may_not_end;
                        (
                            summary.gives,
                            watched_arguments(store, args, summary.watched, state),
                            summary.can_fail,
                        )
                    }
                }
            }
            &GoalKind::Builtin(builtin) => {
                if matches!(builtin, Builtin::Unify | Builtin::Identical) {
                    state.equations.push([args[0], args[1]]);
                }
                let given = state.known.columns(store, args);
                let is_settled = builtin == Builtin::Parts && given.has(Kind::Ground, 0);
                let watched = if is_settled { &[] } else { builtins::watched(builtin, args) };
                (
                    builtins::gives(builtin, args, given),
                    state.aliases(&of_terms(store, watched)),
                    can_fail(store, builtin, args, &state.known),
                )
            }
            GoalKind::Or(branches) => return self.alternatives(program, branches, state),
            GoalKind::Aggregate(Aggregate::First, body) => {
                let watched = state.aliases(&of_goals(store, body));
                let can_fail = self.inner(program, body, state);
                state.equations.push([args[0], args[1]]);
                return (watched, can_fail);
            }
            GoalKind::Not(body) => {
                let watched = state.aliases(&(&of_goal(store, goal) & &state.shared));
                return (watched, self.inner(program, body, &mut state.clone()));
            }
            GoalKind::Aggregate(kind, body) => {
                let used = &of_goals(store, body) | &of_terms(store, &args[1..]);
                let mut inside = state.clone();
                let can_fail = self.inner(program, body, &mut inside);
                let (gives, can_overflow) = collected(*kind, inside.known.columns(store, args));
                (gives, state.aliases(&(&used & &state.shared)), can_fail || can_overflow)
            }
        };
        state.known.learn(store, args, gives);
        (watched, can_fail)
    }

    fn alternatives(
        &mut self,
        program: &Program,
        branches: &[Vec<Goal>],
        state: &mut State,
    ) -> (Variables, bool) {
        let (mut watched, mut can_fail, mut known) = (Variables::new(), false, None);
        for branch in branches {
            let mut inside = state.clone();
            for effect in deep(|| self.body(program, branch, &mut inside)) {
                watched.extend(effect.watched);
                can_fail |= effect.can_fail;
            }
            known = Some(known.map_or_else(|| inside.known.clone(), |known| inside.known.meet(&known)));
        }
        state.known = known.unwrap_or_default();
        (watched, can_fail)
    }
}

/// If a watched argument shares with another, the helper may tie it to any of them.
fn watched_arguments(store: &Store, args: &[Term], columns: u64, state: &State) -> Variables {
    if columns == 0 {
        return Variables::new();
    }
    let of = |is_watched: bool| {
        let chosen = args.iter().zip(0..).filter(|(_, column)| (columns >> column & 1 == 1) == is_watched);
        state.aliases(&chosen.flat_map(|(&arg, _)| of_terms(store, &[arg])).collect())
    };
    let (watched, others) = (of(true), of(false));
    if watched.is_disjoint(&others) { watched } else { &watched | &others }
}

/// The kinds of an aggregate's result, from those of its arguments inside it; and whether it can fail.
fn collected(kind: Aggregate, inside: Columns) -> (Columns, bool) {
    let nothing = Columns::default();
    match kind {
        Aggregate::Count => (nothing.with(&builtins::INTEGER, 1), false),
        Aggregate::Sum => (nothing.with(&builtins::NUMBER, 1), !inside.has(Kind::Small, 1)),
        Aggregate::Min | Aggregate::Max => (inside.spread(1, 1), false),
        _ => (nothing.with(&[Kind::Ground], u64::from(inside.has(Kind::Ground, 1))), false),
    }
}
