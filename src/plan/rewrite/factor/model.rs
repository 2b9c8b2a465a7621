//! Which lookups of a rule may be joined ahead of the others, and what joining them costs.

use rustc_hash::FxHashMap;

use super::search::{CostModel, Work};
use crate::lang::{Builtin, Goal, GoalKind, MAX_ARITY, WORD};
use crate::plan::check::Stage;
use crate::plan::degree::{Source, degree, word_sources};
use crate::plan::meaning::{Reading, can_fail};
use crate::plan::positions::marked_variables;
use crate::plan::rewrite::budget::Budget;
use crate::plan::rule_set::{RuleSet, Variant};
use crate::plan::variables::{Variables, covered, of_goals, of_terms};
use crate::term::Store;

/// What the estimate takes for the sentence length, the values of a grammar symbol, and the rows
/// of a table whose size is not known yet.
const TYPICAL_LENGTH: f64 = 30.0;
const TYPICAL_SYMBOLS: f64 = 30.0;
const TYPICAL_ROWS: usize = 1000;

/// A ground rule, as the search sees it.
pub(super) struct Model<'a> {
    store: &'a Store,
    rules: &'a RuleSet,
    variant: &'a Variant,
    reading: &'a Reading,
    budget: &'a mut Budget,
    /// The variables that a table with premises may keep; `None` if there can be no such table.
    fixed: Option<Variables>,
    /// The places of the tests that a table could take over, with their variables.
    tests: Vec<(usize, Variables)>,
    known_kept: FxHashMap<Vec<usize>, Option<Variables>>,
    known_work: FxHashMap<(Vec<usize>, Vec<usize>), Work>,
}

impl<'a> Model<'a> {
    pub(super) fn new(
        store: &'a Store,
        rules: &'a RuleSet,
        (variant, reading): (&'a Variant, &'a Reading),
        may_move_premises: bool,
        budget: &'a mut Budget,
    ) -> Self {
        let tests = variant.clause.body.iter().enumerate().filter(|(_, goal)| {
            matches!(
                goal.kind,
                GoalKind::Builtin(Builtin::Compare(_) | Builtin::Compute(_) | Builtin::Differ)
            )
        });
        Self {
            store,
            rules,
            variant,
            reading,
            budget,
            fixed: may_move_premises.then(|| fixed_by_proof(store, variant, rules.inputs.automaton)),
            tests: tests.map(|(at, goal)| (at, of_terms(store, &goal.args))).collect(),
            known_kept: FxHashMap::default(),
            known_work: FxHashMap::default(),
        }
    }

    /// Whether the goal at `at` may move up to `front`.
    fn may_move(&self, at: usize, front: usize) -> bool {
        let variables = of_terms(self.store, &self.variant.clause.body[at].args);
        self.reading.effects[front.min(at)..at].iter().all(|effect| effect.yields_to(&variables))
    }

    fn positions<'g>(&self, goals: impl IntoIterator<Item = &'g Goal>) -> Variables {
        marked_variables(goals, |relation| self.rules.layouts[relation].positions)
    }

    /// The places of these lookups, and of the tests on positions that they bind wholly and make safe.
    pub(super) fn goals(&self, lookups: &[usize]) -> Vec<usize> {
        let body = &self.variant.clause.body;
        let joined = || lookups.iter().map(|&at| &body[at]);
        let (positions, known) =
            (self.positions(joined()), self.rules.meaning.shown_by(self.store, joined()));
        let is_taken = |&&(at, ref variables): &&(usize, Variables)| {
            let is_safe = |builtin| !can_fail(self.store, builtin, &body[at].args, &known);
            at > lookups[0]
                && variables.is_subset(&positions)
                && matches!(body[at].kind, GoalKind::Builtin(builtin) if is_safe(builtin))
                && !self.reading.effects[at].can_fail
                && self.may_move(at, lookups[0])
        };
        let mut goals = lookups.to_vec();
        goals.extend(self.tests.iter().filter(is_taken).map(|(at, _)| at));
        goals.sort_unstable();
        goals
    }

    fn sources(&self, goals: &[&Goal]) -> Vec<Source> {
        let mut sources = vec![];
        for goal in goals {
            let Some(layout) = goal.relation().map(|relation| &self.rules.layouts[relation]) else {
                sources.extend(Source::of_builtin(self.store, goal));
                continue;
            };
            for (column, &arg) in goal.args.iter().enumerate() {
                let is_position = layout.positions >> column & 1 == 1 && layout.size != Some(1);
                sources.push(Source::free(of_terms(self.store, &[arg]), is_position.into()));
            }
            sources.extend(word_sources(self.store, goal).filter(|_| !self.rules.inputs.automaton));
        }
        sources
    }

    fn estimate(&self, lookups: &[usize], variables: &Variables) -> Work {
        let goals: Vec<_> = self.goals(lookups).into_iter().map(|at| &self.variant.clause.body[at]).collect();
        let degree = degree(variables, &Variables::new(), &self.sources(&goals)).unwrap_or(0);
        let mut left = variables - &self.positions(goals.iter().copied());
        let mut estimate = TYPICAL_LENGTH.powi(degree as i32);
        for (goal, layout) in
            goals.iter().filter_map(|goal| Some((goal, &self.rules.layouts[goal.relation()?])))
        {
            let (all, is_word) = (of_terms(self.store, &goal.args), goal.relation() == Some(WORD));
            let own = &all & &left;
            if layout.rank.0 == Stage::Grammar || is_word {
                let is_placed = is_word && !(&(&all & variables) - &own).is_empty();
                let rows = if is_placed { 1 } else { layout.size.unwrap_or(TYPICAL_ROWS).max(1) };
                estimate *= TYPICAL_SYMBOLS.powi(own.len() as i32).min(rows as f64);
                left = &left - &own;
            }
        }
        Work { degree, estimate: estimate * TYPICAL_SYMBOLS.powi(left.len() as i32) }
    }
}

impl CostModel for Model<'_> {
    fn kept(&mut self, lookups: &[usize]) -> Option<Variables> {
        if let Some(known) = self.known_kept.get(lookups) {
            return known.clone();
        }
        self.budget.spend(self.variant.clause.body.len());
        let kept: Variables =
            self.variant.needed_outside(self.store, &self.goals(lookups)).into_iter().collect();
        let has_premises = lookups.iter().any(|&at| self.variant.clause.body[at].is_premise());
        let is_sound = (!has_premises || self.fixed.as_ref().is_some_and(|fixed| kept.is_subset(fixed)))
            && lookups.iter().all(|&at| self.may_move(at, lookups[0]));
        let kept = (is_sound && kept.len() <= MAX_ARITY).then_some(kept);
        self.known_kept.insert(lookups.to_vec(), kept.clone());
        kept
    }

    fn work(&mut self, lookups: &[usize], variables: &Variables) -> Work {
        let key = (lookups.to_vec(), variables.iter().collect());
        self.known_work.get(&key).copied().unwrap_or_else(|| {
            self.budget.spend(lookups.len() * variables.len());
            let work = self.estimate(lookups, variables);
            self.known_work.insert(key, work);
            work
        })
    }

    fn are_tied(&self, a: &Variables, b: &Variables) -> bool {
        !a.is_disjoint(b)
            || self.tests.iter().any(|(_, tested)| !tested.is_disjoint(a) && !tested.is_disjoint(b))
    }

    fn has_time(&mut self) -> bool {
        self.budget.spend(1)
    }
}

/// The variables that an inference's conclusion, name and premises fix. A table with premises and
/// any other column would count one proof several times.
fn fixed_by_proof(store: &Store, variant: &Variant, is_automaton: bool) -> Variables {
    let body = &variant.clause.body;
    let mut fixed = &of_goals(store, body.iter().filter(|goal| goal.is_premise()))
        | &of_terms(store, &variant.concluded());
    for word in body.iter().filter(|goal| goal.relation() == Some(WORD) && !is_automaton) {
        if [0, 2].iter().any(|&end| covered(store, word.args[end], &fixed)) {
            fixed.extend(of_terms(store, &word.args));
        }
    }
    fixed
}
