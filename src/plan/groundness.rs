//! Which arguments are sure to be ground, so that the unifier can be left out.
//!
//! Everything starts as ground and is weakened until nothing changes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::variables::{Variables, covered, of_terms};
use crate::lang::{Aggregate, Builtin, Clause, Goal, GoalKind, Program, RelationId};
use crate::term::{Store, Term, deep};

pub(super) fn all_columns(arity: usize) -> u64 {
    (1 << arity) - 1
}

pub(super) fn ground_columns(store: &Store, terms: &[Term], ground: &Variables) -> u64 {
    terms.iter().enumerate().map(|(column, &term)| u64::from(covered(store, term, ground)) << column).sum()
}

fn add_columns(store: &Store, terms: &[Term], columns: u64, ground: &mut Variables) {
    for (_, term) in terms.iter().enumerate().filter(|(column, _)| columns >> column & 1 == 1) {
        ground.extend(of_terms(store, &[*term]));
    }
}

pub(super) struct Groundness {
    /// The ground columns of each stored relation; `None` for a helper run on demand.
    pub(super) columns: Vec<Option<u64>>,
    /// For a helper and the arguments that are ground at its call, those ground when it succeeds.
    modes: FxHashMap<(RelationId, u64), u64>,
    visited: FxHashSet<(RelationId, u64)>,
    changed: bool,
}

impl Groundness {
    pub(super) fn new(columns: Vec<Option<u64>>) -> Self {
        Self { columns, modes: FxHashMap::default(), visited: FxHashSet::default(), changed: false }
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

    /// Weakens the columns of stored relations to what their clauses guarantee.
    pub(super) fn infer(&mut self, program: &Program, clauses: &[(RelationId, &Clause)]) {
        self.settle(|analysis| {
            for &(relation, clause) in clauses {
                let ground = analysis.body(program, &clause.body, Variables::new());
                let old = analysis.columns[relation];
                analysis.columns[relation] =
                    old.map(|old| old & ground_columns(&program.store, &clause.head, &ground));
                analysis.changed |= old != analysis.columns[relation];
            }
        });
    }

    /// The variables that are ground once the goals have succeeded.
    pub(super) fn after(&mut self, program: &Program, goals: &[Goal], given: &Variables) -> Variables {
        self.settle(|analysis| analysis.body(program, goals, given.clone()))
    }

    fn call(&mut self, program: &Program, relation: RelationId, given: u64) -> u64 {
        if let Some(columns) = self.columns[relation] {
            return columns;
        }
        let (helper, key) = (&program.relations[relation], (relation, given));
        let assumed = *self.modes.entry(key).or_insert(all_columns(helper.arity));
        if !self.visited.insert(key) {
            return assumed;
        }
        let mut found = assumed;
        for clause in &helper.clauses {
            let mut ground = Variables::new();
            add_columns(&program.store, &clause.head, given, &mut ground);
            let ground = deep(|| self.body(program, &clause.body, ground));
            found &= ground_columns(&program.store, &clause.head, &ground);
        }
        self.changed |= found != assumed;
        self.modes.insert(key, found);
        found
    }

    fn body(&mut self, program: &Program, goals: &[Goal], mut ground: Variables) -> Variables {
        let (store, mut equations) = (&program.store, Vec::<&[Term]>::new());
        for goal in goals {
            let given = ground_columns(store, &goal.args, &ground);
            let gained = match &goal.kind {
                GoalKind::Premise(relation) | GoalKind::Call(relation) | GoalKind::Append(relation) => {
                    self.call(program, *relation, given)
                }
                GoalKind::Builtin(Builtin::Unify | Builtin::Identical) => {
                    equations.push(&goal.args);
                    0
                }
                GoalKind::Builtin(builtin) => builtin_columns(*builtin, given),
                GoalKind::Not(_) => 0,
                GoalKind::Or(branches) => {
                    let each =
                        branches.iter().map(|branch| deep(|| self.body(program, branch, ground.clone())));
                    ground = each.reduce(|a, b| &a & &b).unwrap_or_default();
                    0
                }
                GoalKind::Aggregate(Aggregate::Count | Aggregate::Sum, _) => 1,
                GoalKind::Aggregate(Aggregate::First, body) => {
                    ground = deep(|| self.body(program, body, ground));
                    equations.push(&goal.args);
                    0
                }
                GoalKind::Aggregate(_, body) => u64::from(covered(
                    store,
                    goal.args[1],
                    &deep(|| self.body(program, body, ground.clone())),
                )),
            };
            add_columns(store, &goal.args, gained, &mut ground);
            while let Some(solved) =
                equations.iter().position(|sides| ground_columns(store, sides, &ground) != 0)
            {
                ground.extend(of_terms(store, equations.swap_remove(solved)));
            }
        }
        ground
    }
}

fn builtin_columns(builtin: Builtin, given: u64) -> u64 {
    match builtin {
        Builtin::Compare(_) | Builtin::Compute(_) | Builtin::Ground | Builtin::Atom | Builtin::Number => {
            0b111
        }
        Builtin::Sort | Builtin::Copy if given & 1 == 1 => 0b11,
        Builtin::Parts if given & 0b101 != 0 => 0b111,
        Builtin::Freeze | Builtin::Feature | Builtin::Parts => 0b10,
        _ => 0,
    }
}
