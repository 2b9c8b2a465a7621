//! Splits a rule into smaller ones that project variables away early.
//!
//! A part that holds premises keeps their proofs, so counts and traces are those of the rule as written.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::degree::{Extent, degree, sources};
use super::executable::{Role, Variant};
use super::join_search::{CostModel, Work, cheapest};
use super::planner::Planner;
use super::strata::Stage;
use super::variables::{Variables, as_terms, in_order, of_goals, of_terms};
use crate::lang::{Builtin, Clause, Goal, GoalKind, WORD};
use crate::term::Term;

/// The search space grows as 3 to this power.
const MAX_LOOKUPS: usize = 7;

/// What the estimate takes for the sentence length, the values of a grammar symbol, and the rows
/// of a table whose size is not known yet.
const TYPICAL_LENGTH: f64 = 30.0;
const TYPICAL_SYMBOLS: f64 = 30.0;
const TYPICAL_ROWS: usize = 1000;

fn bits(variables: impl IntoIterator<Item = usize>) -> u128 {
    variables.into_iter().fold(0, |bits, variable| bits | 1 << variable)
}

/// A rule's lookups, as the search sees them.
struct Body<'a, 'p> {
    planner: &'a Planner<'p>,
    variant: &'a Variant,
    lookups: Vec<usize>,
    may_move_premises: bool,
    known_work: RefCell<FxHashMap<(u32, u128), Work>>,
    known_kept: RefCell<FxHashMap<u32, Option<u128>>>,
}

impl Body<'_, '_> {
    /// The places of these lookups, and of the tests on positions that they bind wholly.
    fn goals(&self, lookups: u32) -> Vec<usize> {
        let (store, body) = (self.planner.store(), &self.variant.clause.body);
        let chosen: Vec<_> = self
            .lookups
            .iter()
            .enumerate()
            .filter(|(bit, _)| lookups >> bit & 1 == 1)
            .map(|(_, &at)| at)
            .collect();
        let joined: Vec<_> = chosen.iter().map(|&at| body[at].clone()).collect();
        let positions = super::positions::marked_variables(&joined, &self.planner.positions);
        let is_test = |goal: &Goal| {
            matches!(goal.kind, GoalKind::Builtin(Builtin::Compare(_) | Builtin::Differ))
                && of_terms(store, &goal.args).is_subset(&positions)
        };
        (0..body.len()).filter(|at| chosen.contains(at) || is_test(&body[*at])).collect()
    }
}

impl CostModel for Body<'_, '_> {
    fn variables(&self, lookup: usize) -> u128 {
        bits(of_terms(self.planner.store(), &self.variant.clause.body[self.lookups[lookup]].args))
    }

    fn kept(&self, lookups: u32) -> Option<u128> {
        *self.known_kept.borrow_mut().entry(lookups).or_insert_with(|| {
            let goals = self.goals(lookups);
            let kept = self.planner.needed_outside(self.variant, &goals);
            let has_premises = goals.iter().any(|&at| self.variant.clause.body[at].is_premise());
            let is_sound =
                !has_premises || (self.may_move_premises && self.planner.proof_fixes(self.variant, &kept));
            (is_sound && kept.len() <= crate::lang::MAX_ARITY).then(|| bits(kept))
        })
    }

    fn work(&self, lookups: u32, variables: u128) -> Work {
        *self.known_work.borrow_mut().entry((lookups, variables)).or_insert_with(|| {
            let Planner { layouts, positions, .. } = self.planner;
            let (store, goals) = (self.planner.store(), self.goals(lookups));
            let goals = || goals.iter().map(|&at| &self.variant.clause.body[at]);
            let weights = |relation: usize| {
                let is_position = |column: usize| {
                    positions[relation] >> column & 1 == 1 && layouts[relation].size != Some(1)
                };
                Extent::Columns(
                    (0..layouts[relation].arity).map(|column| Some(u32::from(is_position(column)))).collect(),
                )
            };
            let mut left: Variables = (0..128).filter(|variable| variables >> variable & 1 == 1).collect();
            let degree = degree(&left, &Variables::new(), &sources(store, goals(), &weights)).unwrap_or(0);
            left =
                &left - &super::positions::marked_variables(&goals().cloned().collect::<Vec<_>>(), positions);
            let mut estimate = TYPICAL_LENGTH.powi(degree as i32);
            for (goal, layout) in goals().filter_map(|goal| Some((goal, &layouts[goal.relation()?]))) {
                let own = &of_terms(store, &goal.args) & &left;
                if layout.rank.0 == Stage::Grammar || goal.relation() == Some(WORD) {
                    let rows = if goal.relation() == Some(WORD)
                        && of_terms(store, &goal.args)
                            .iter()
                            .any(|v| variables >> v & 1 == 1 && !own.contains(v))
                    {
                        1
                    } else {
                        layout.size.unwrap_or(TYPICAL_ROWS).max(1)
                    };
                    estimate *= TYPICAL_SYMBOLS.powi(own.len() as i32).min(rows as f64);
                    left = &left - &own;
                }
            }
            Work { degree, estimate: estimate * TYPICAL_SYMBOLS.powi(left.len() as i32) }
        })
    }
}

impl Planner<'_> {
    /// `is_alone` says that no other variant can make the same inferences, so that they need
    /// not be compared premise by premise.
    pub(super) fn factor(&mut self, variant: &mut Variant, is_alone: bool) {
        // For each goal, the written premises that it stands for.
        let mut written = 0..;
        let mut stands_for: Vec<Vec<usize>> = variant
            .clause
            .body
            .iter()
            .map(|goal| if goal.is_premise() { written.next().into_iter().collect() } else { vec![] })
            .collect();
        let mut members: Vec<Vec<usize>> = (0..stands_for.len()).map(|at| vec![at]).collect();
        for group in self.cheapest_groups(variant, is_alone) {
            let goals: Vec<_> = (0..members.len())
                .filter(|&at| members[at].iter().all(|member| group.contains(member)))
                .collect();
            let goal = self.intermediate(variant, &goals);
            let merged = [&stands_for, &members]
                .map(|lists| goals.iter().flat_map(|&at| lists[at].clone()).collect::<Vec<_>>());
            for &at in goals[1..].iter().rev() {
                variant.clause.body.remove(at);
                stands_for.remove(at);
                members.remove(at);
            }
            variant.clause.body[goals[0]] = goal;
            [stands_for[goals[0]], members[goals[0]]] = merged;
        }
        self.project_single_goals(variant, is_alone);
        let opened: Vec<_> = stands_for.concat();
        if !opened.is_sorted() {
            variant.premise_order =
                (0..opened.len()).filter_map(|premise| opened.iter().position(|&at| at == premise)).collect();
        }
    }

    /// The sets of goals to make tables of, inner ones first.
    fn cheapest_groups(&mut self, variant: &Variant, may_move_premises: bool) -> Vec<Vec<usize>> {
        let goals = &variant.clause.body;
        let lookups: Vec<_> =
            (0..goals.len()).filter(|&at| self.stored_relation(&goals[at]).is_some()).collect();
        let on_chart = lookups
            .iter()
            .filter(|&&at| goals[at].relation().is_some_and(|id| self.layouts[id].rank.0 == Stage::Chart));
        let is_searchable = (3..=MAX_LOOKUPS).contains(&lookups.len())
            && variant.clause.names.len() <= 128
            && on_chart.count() > 1;
        if !is_searchable || self.ground_flows(variant).is_none() {
            return vec![];
        }
        let body = Body {
            planner: self,
            variant,
            lookups,
            may_move_premises,
            known_work: RefCell::default(),
            known_kept: RefCell::default(),
        };
        let count = body.lookups.len();
        let seen = (0..count)
            .fold(0, |seen, lookup| seen | body.kept(1 << lookup).unwrap_or_else(|| body.variables(lookup)));
        let (whole, (factored, groups)) = (body.work((1 << count) - 1, seen), cheapest(&body, count));
        // Tables cost memory, and the estimate is rough: only a clear gain is taken. It cannot see
        // what a helper binds for a later lookup, so it is not trusted where one stands between them.
        let is_reliable = body.lookups.last() == Some(&(count - 1));
        let gains =
            factored.degree < whole.degree || (is_reliable && 4.0 * factored.estimate < whole.estimate);
        groups.into_iter().filter(|_| gains).map(|group| body.goals(group)).collect()
    }

    /// A chart row that differs from another only in variables of its own would repeat the
    /// other's joins. The goal becomes a table without them.
    fn project_single_goals(&mut self, variant: &mut Variant, may_move_premises: bool) {
        let is_on_chart = |planner: &Self, goal: &Goal| {
            planner
                .stored_relation(goal)
                .is_some_and(|id| planner.layouts[id].is_ground && planner.layouts[id].rank.0 == Stage::Chart)
        };
        let is_join = variant.clause.body.iter().filter(|goal| is_on_chart(self, goal)).count() > 1;
        let may_move_premises = may_move_premises && is_join && self.ground_flows(variant).is_some();
        for at in 0..variant.clause.body.len() {
            let goal = &variant.clause.body[at];
            let drops_variables =
                self.needed_outside(variant, &[at]).len() < of_terms(self.store(), &goal.args).len();
            let is_worthwhile =
                if goal.is_premise() { may_move_premises } else { variant.clause.body.len() > 1 };
            let is_plain = goal.args.iter().all(|&arg| !super::joins::has_record(self.store(), arg));
            if is_on_chart(self, goal) && drops_variables && is_worthwhile && is_plain {
                variant.clause.body[at] = self.intermediate(variant, &[at]);
            }
        }
    }

    /// Whether an inference's conclusion, name and premises fix these variables. If they do not,
    /// a table with those columns would count one proof several times.
    fn proof_fixes(&self, variant: &Variant, variables: &[usize]) -> bool {
        let (store, clause) = (self.store(), &variant.clause);
        let mut fixed = &of_goals(store, clause.body.iter().filter(|goal| goal.is_premise()))
            | &of_terms(store, &clause.head);
        fixed.extend(of_terms(store, &[variant.name]));
        for word in clause.body.iter().filter(|goal| goal.relation() == Some(WORD)) {
            if [0, 2].iter().any(|&end| super::variables::covered(store, word.args[end], &fixed)) {
                fixed.extend(of_terms(store, &word.args));
            }
        }
        variables.iter().all(|variable| fixed.contains(*variable))
    }

    /// The variables of these goals that the rest of the rule uses, in order of appearance.
    pub(super) fn needed_outside(&self, variant: &Variant, goals: &[usize]) -> Vec<usize> {
        let (store, body) = (self.store(), &variant.clause.body);
        let others = body.iter().enumerate().filter(|(at, _)| !goals.contains(at)).map(|(_, goal)| goal);
        let mut outside: Variables = &of_goals(store, others) | &of_terms(store, &variant.clause.head);
        outside.extend(of_terms(store, &[variant.name]));
        let args: Vec<_> = goals.iter().flat_map(|&at| body[at].args.iter().copied()).collect();
        in_order(store, &args).into_iter().filter(|variable| outside.contains(*variable)).collect()
    }

    /// A goal that stands for the join of these, cut down to what the rest needs. Rules share equal joins.
    fn intermediate(&mut self, owner: &Variant, goals: &[usize]) -> Goal {
        let body: Vec<_> = goals.iter().map(|&at| owner.clause.body[at].clone()).collect();
        let (args, place) = (as_terms(self.needed_outside(owner, goals)), body[0].place.clone());
        let has_premises = body.iter().any(Goal::is_premise);
        let own_rank = self.layouts[owner.relation].rank;
        let rank =
            match body.iter().filter_map(Goal::relation).map(|relation| self.layouts[relation].rank).max() {
                Some((stage, level)) if stage < Stage::Chart && !has_premises => (stage, level + 1),
                _ => own_rank,
            };
        let terms: Vec<_> = body.iter().flat_map(|goal| &goal.args).chain(&args).copied().collect();
        let atomic: Vec<_> = args
            .iter()
            .map(|arg| arg.as_var().is_some_and(|variable| owner.atomic.contains(variable)))
            .collect();
        let kinds = body.iter().map(|goal| format!("{:?}", goal.kind)).collect();
        let shape = (rank, kinds, atomic, self.canonical(&terms));
        let relation = self.intermediates.get(&shape).copied().unwrap_or_else(|| {
            let relation =
                self.add_layout(if has_premises { Role::Partial } else { Role::Table }, args.len(), rank);
            let clause = Clause {
                head: args.clone(),
                body,
                names: owner.clause.names.clone(),
                place: owner.clause.place.clone(),
            };
            let part = Variant {
                atomic: owner.atomic.clone(),
                ..Variant::new(owner.rule, relation, Term::NIL, clause)
            };
            self.variants.push(part);
            self.intermediates.insert(shape, relation);
            relation
        });
        Goal {
            kind: if has_premises { GoalKind::Premise(relation) } else { GoalKind::Call(relation) },
            args,
            place,
        }
    }
}
