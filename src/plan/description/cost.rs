//! The work of running goals in a given order, as a power of the sentence length n.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::lang::{Aggregate, Builtin, Clause, Goal, GoalKind, RelationId};
use crate::plan::check::{Stage, reads};
use crate::plan::degree::{Source, degree, word_sources};
use crate::plan::executable::Plan;
use crate::plan::variables::{Variables, contains, covered, exposed, of_goal, of_terms};
use crate::term::{Store, Term, deep};

/// `None` where no bound is known.
pub(super) type Power = Option<u32>;

/// Every row that the rules can derive from any sentence, with 0 written for each position.
pub(crate) struct Samples<'s> {
    /// It extends the plan's.
    pub(crate) store: &'s Store,
    pub(crate) rows: Vec<Vec<&'s [Term]>>,
}

pub(super) struct Cost<'p> {
    pub(super) plan: &'p Plan,
    pub(super) samples: Option<&'p Samples<'p>>,
    /// For each column, the power that bounds the number of its values.
    pub(super) columns: Vec<Vec<Power>>,
    /// The columns whose values may depend on positions, and so be as large as n.
    pub(super) placed: Vec<u64>,
    /// The work of a helper, and whether that has been asked for since it was noted.
    pub(super) helpers: RefCell<FxHashMap<Mode, (Power, bool)>>,
}

/// A helper, the arguments that are given, and those that are placed.
type Mode = (RelationId, u64, u64);

/// The solutions of the goals so far.
#[derive(Default)]
pub(super) struct Walk {
    pub(super) sources: Vec<Source>,
    pub(super) placed: Variables,
    given: Variables,
    /// The variables that tell solutions apart.
    seen: Variables,
    /// The most work that any goal has taken.
    peak: Power,
}

/// Stands for the ways in which a goal can succeed, whatever it binds. No clause has so many variables.
fn ways(goal: usize, clause: &Clause) -> usize {
    clause.names.len() + goal
}

impl Cost<'_> {
    fn store(&self) -> &Store {
        &self.plan.program.store
    }

    /// The work of the clause's goals in this order.
    pub(super) fn of<'g>(&self, clause: &Clause, order: impl IntoIterator<Item = &'g Goal>) -> Power {
        self.walk(clause, order, Walk::default()).peak
    }

    /// The number of the clause's solutions.
    pub(super) fn solutions(&self, clause: &Clause) -> Power {
        let walk = self.walk(clause, &clause.body, Walk::default());
        degree(&walk.seen, &Variables::new(), &walk.sources)
    }

    pub(super) fn walk<'g>(
        &self,
        clause: &Clause,
        order: impl IntoIterator<Item = &'g Goal>,
        mut walk: Walk,
    ) -> Walk {
        walk.peak = Some(0);
        for (at, goal) in order.into_iter().enumerate() {
            let before = degree(&walk.seen, &walk.given, &walk.sources);
            let inner = deep(|| self.add(clause, at, goal, &mut walk));
            let after = degree(&walk.seen, &walk.given, &walk.sources);
            walk.peak = (|| Some(walk.peak?.max(before? + inner?).max(after?)))();
        }
        walk
    }

    /// Returns the work that the goal does inside, for each solution of those before it.
    fn add(&self, clause: &Clause, at: usize, goal: &Goal, walk: &mut Walk) -> Power {
        let (store, known) = (self.store(), &walk.seen | &walk.given);
        let (own, inputs) = (exposed(store, goal), &of_goal(store, goal) & &known);
        walk.seen.extend(own.iter());
        if let Some(relation) = goal.relation().filter(|&relation| self.plan.layouts[relation].stored) {
            self.add_lookup(relation, goal, walk);
            return Some(0);
        }
        let reads_sentence =
            reads(std::slice::from_ref(goal)).any(|(id, ..)| self.plan.layouts[id].rank.0 != Stage::Grammar);
        let inside = |body: &Vec<Goal>| {
            let start = Walk { given: known.clone(), placed: walk.placed.clone(), ..Walk::default() };
            self.walk(clause, body, start).peak
        };
        let inner = match goal.relation() {
            Some(helper) => {
                let bits = |holds: &dyn Fn(Term) -> bool| {
                    goal.args.iter().zip(0..).map(|(&arg, at)| u64::from(holds(arg)) << at).sum()
                };
                let placed = bits(&|arg| !of_terms(store, &[arg]).is_disjoint(&walk.placed));
                self.helper(helper, bits(&|arg| covered(store, arg, &known)), placed)
            }
            None => goal.bodies().iter().try_fold(0, |most, body| Some(inside(body)?.max(most))),
        };
        if reads_sentence || !inputs.is_disjoint(&walk.placed) {
            walk.placed.extend(&own - &known);
        }
        match goal.kind {
            GoalKind::Builtin(Builtin::Unify | Builtin::Compute(_)) => {
                walk.sources.extend(Source::of_builtin(store, goal))
            }
            // A list of n things is one value, but no small one.
            GoalKind::Aggregate(Aggregate::Set | Aggregate::List, _) if inner != Some(0) => {}
            GoalKind::Builtin(Builtin::Differ) | GoalKind::Not(_) => {}
            GoalKind::Builtin(_) | GoalKind::Aggregate(..) => {
                walk.sources.push(Source::function(inputs, own))
            }
            _ => {
                walk.seen.insert(ways(at, clause));
                let gives = own.iter().chain([ways(at, clause)]).collect();
                walk.sources.extend(inner.map(|weight| Source { needs: inputs, gives, weight }));
            }
        }
        inner
    }

    fn add_lookup(&self, relation: RelationId, goal: &Goal, walk: &mut Walk) {
        for (column, &arg) in goal.args.iter().enumerate() {
            let variables = of_terms(self.store(), &[arg]);
            if self.placed[relation] >> column & 1 == 1 {
                walk.placed.extend(variables.iter());
            }
            walk.sources.extend(self.columns[relation][column].map(|weight| Source::free(variables, weight)));
        }
        walk.sources.extend(word_sources(self.store(), goal).filter(|_| !self.plan.outline.inputs.automaton));
        if let Some(samples) = self.samples.filter(|_| self.plan.layouts[relation].is_ground) {
            let mut weights: FxHashMap<_, _> =
                of_terms(self.store(), &goal.args).iter().map(|v| (v, 0)).collect();
            samples.rows[relation].iter().for_each(|row| weigh(samples.store, &goal.args, row, &mut weights));
            let mut weights: Vec<_> = weights.into_iter().collect();
            weights.sort_unstable();
            walk.sources.extend(
                weights.into_iter().map(|(v, weight)| Source::free([v].into_iter().collect(), weight)),
            );
        }
    }

    fn helper(&self, helper: RelationId, given: u64, placed: u64) -> Power {
        let (store, key) = (self.store(), (helper, given, placed));
        if let Some((known, is_used)) = self.helpers.borrow_mut().get_mut(&key) {
            *is_used = true;
            return *known;
        }
        let is_pure = self.plan.layouts[helper].rank.0 == Stage::Grammar;
        if is_pure && (placed == 0 || !self.counts(helper)) {
            return Some(0);
        }
        // A recursion is taken to cost nothing, which holds if it descends a given term and each level costs nothing.
        let clauses = &self.plan.program.relations[helper].clauses;
        let calls = || {
            clauses
                .iter()
                .flat_map(|c| c.body.iter().flat_map(Goal::descendants).map(move |(goal, _)| (c, goal)))
        };
        let recursive: Vec<_> = calls().filter(|(_, goal)| goal.relation() == Some(helper)).collect();
        let descends = (0..64).filter(|column| given >> column & 1 == 1).any(|column| {
            recursive.iter().all(|(clause, goal)| {
                goal.args[column] != clause.head[column]
                    && contains(store, clause.head[column], goal.args[column])
            })
        });
        self.helpers.borrow_mut().insert(key, ((descends && !recursive.is_empty()).then_some(0), false));
        let work = clauses.iter().try_fold(0, |most, clause| {
            let marked = |columns: u64| {
                let terms = clause.head.iter().zip(0..).filter(|(_, column)| columns >> column & 1 == 1);
                terms.flat_map(|(&term, _)| of_terms(store, &[term])).collect()
            };
            let start = Walk { given: marked(given), placed: marked(placed), ..Walk::default() };
            Some(self.walk(clause, &clause.body, start).peak?.max(most))
        });
        let is_assumed = self.helpers.borrow()[&key].1;
        let work = work.filter(|&work| work == 0 || !is_assumed);
        self.helpers.borrow_mut().insert(key, (work, false));
        work
    }

    /// Whether a helper that reads only the grammar can count, and so run as long as a number says.
    fn counts(&self, helper: RelationId) -> bool {
        let program = &self.plan.program;
        let is_on_demand = |id: RelationId| !self.plan.layouts[id].stored;
        let is_called = program.called_from([helper], is_on_demand);
        let called = (0..is_called.len()).filter(|&id| is_called[id] && is_on_demand(id));
        let goals = called.flat_map(|id| &program.relations[id].clauses).flat_map(|clause| &clause.body);
        goals
            .flat_map(Goal::descendants)
            .any(|(goal, _)| matches!(goal.kind, GoalKind::Builtin(Builtin::Compute(_))))
    }
}

/// Raises each variable's weight to the number of positions in the part of the row that it matches.
fn weigh(store: &Store, patterns: &[Term], row: &[Term], weights: &mut FxHashMap<usize, u32>) {
    for (&pattern, &term) in patterns.iter().zip(row) {
        if let Some(weight) = pattern.as_var().and_then(|variable| weights.get_mut(&variable)) {
            *weight = positions_in(store, term).max(*weight);
        } else if pattern.is_compound()
            && let Some(parts) = store.unpack(term, store.functor(pattern), store.args(pattern).len())
        {
            deep(|| weigh(store, store.args(pattern), parts, weights));
        }
    }
}

fn positions_in(store: &Store, term: Term) -> u32 {
    let inside = || store.args(term).iter().map(|&arg| deep(|| positions_in(store, arg))).sum();
    if term.as_small_int() == Some(0) { 1 } else { inside() }
}
