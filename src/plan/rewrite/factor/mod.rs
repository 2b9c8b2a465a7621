//! Splits a rule into smaller ones that project variables away early.
//!
//! A part that holds premises keeps their proofs, so counts and traces are those of the rule as written.

mod model;
mod search;

use model::Model;
use rustc_hash::FxHashMap;
use search::{Grouping, cheapest};

use super::budget::Budget;
use crate::lang::{Builtin, Clause, Goal, GoalKind, MAX_ARITY, Origin, Program, RelationId};
use crate::plan::check::{Analysis, Rank, Stage};
use crate::plan::meaning::Kind;
use crate::plan::positions::marked_variables;
use crate::plan::rule_set::{Role, RuleSet, Variant, premises};
use crate::plan::variables::{as_terms, canonical, has_record, of_terms};
use crate::request::checkpoint;
use crate::term::{Bindings, Term, Value};

pub(super) fn factor(analysis: &mut Analysis, mut rules: RuleSet) -> RuleSet {
    let (variants, program) = (std::mem::take(&mut rules.variants), &mut analysis.program);
    let is_alone: Vec<_> = (0..variants.len()).map(|at| !has_rival(program, &variants, at)).collect();
    // A search's choices, and which rows `subsume` keeps, depend on the order of derivation.
    let subsuming = program.relations.iter().zip(&rules.layouts).filter(|(relation, _)| relation.subsume);
    let ordered: Vec<_> = subsuming.map(|(_, layout)| layout.rank).collect();
    let is_allowed = !(rules.inputs.unfactored || analysis.is_transition_system && rules.inputs.chooses);
    let mut factorer =
        Factorer { program, rules, parts: FxHashMap::default(), budget: Budget::for_one_pass() };
    for (mut variant, is_alone) in variants.into_iter().zip(is_alone) {
        factorer.mark_atomic(&mut variant);
        let is_ordered =
            variant.keeps_order || ordered.contains(&factorer.rules.layouts[variant.relation].rank);
        if is_allowed && !is_ordered && factorer.rules.triggers(&variant).is_some() {
            factorer.factor(&mut variant, is_alone);
        }
        factorer.rules.variants.push(variant);
    }
    factorer.rules
}

/// Whether another variant might make one of this one's inferences. The two would have to be
/// compared premise by premise, which a partial join prevents.
fn has_rival(program: &Program, variants: &[Variant], at: usize) -> bool {
    checkpoint();
    let (own, mut bindings) = (&variants[at], Bindings::default());
    let inference = |variant: &Variant| {
        let premises = variant.clause.body.iter().filter(|goal| goal.is_premise());
        let concluded = variant.clause.head.iter().copied().chain([program.store.unlabelled(variant.name)]);
        concluded.chain(premises.flat_map(|goal| goal.args.clone())).collect::<Vec<_>>()
    };
    let is_like = |other: &Variant| other.relation == own.relation && other.premises == own.premises;
    let mut others = variants.iter().enumerate().filter(|(place, other)| *place != at && is_like(other));
    !own.premises.is_empty()
        && others.any(|(_, other)| {
            bindings.clear();
            let frames = [own, other].map(|variant| bindings.frame(variant.clause.names.len() as u32));
            let mut pairs = inference(own).into_iter().zip(inference(other));
            pairs.all(|(a, b)| {
                bindings.unify(&program.store, Value::new(a, frames[0]), Value::new(b, frames[1]))
            })
        })
}

#[derive(PartialEq, Eq, Hash)]
enum Member {
    Premise(RelationId),
    Condition(RelationId),
    /// A comparison, a computation or a disequality, by its symbol.
    Test(&'static str),
}

/// What makes two parts the same.
#[derive(PartialEq, Eq, Hash)]
struct Shape {
    rank: Rank,
    members: Vec<Member>,
    /// Which columns are kept atomic.
    atomic: Vec<bool>,
    /// The members' arguments and then the columns, with their variables numbered in order.
    terms: Vec<Term>,
}

struct Factorer<'a> {
    program: &'a mut Program,
    rules: RuleSet,
    parts: FxHashMap<Shape, RelationId>,
    budget: Budget,
}

impl Factorer<'_> {
    /// A row with a compound where its partner has only atoms can never join, and a look at the
    /// handle's kind spares it the index. That is a move of the partner, so it stops at a goal that can fail.
    fn mark_atomic(&mut self, variant: &mut Variant) {
        let effects = self.rules.read(self.program, variant).effects;
        let safe = variant.clause.body.iter().zip(effects).take_while(|(_, effect)| !effect.can_fail);
        let known = self.rules.meaning.shown_by(&self.program.store, safe.map(|(goal, _)| goal));
        variant.atomic = known.of(Kind::Atomic).clone();
    }

    fn factor(&mut self, variant: &mut Variant, is_alone: bool) {
        // For each goal, the written premises that it stands for, and the written goals.
        let mut written = 0..;
        let mut stands_for: Vec<Vec<usize>> = (variant.clause.body.iter())
            .map(|goal| if goal.is_premise() { written.next().into_iter().collect() } else { vec![] })
            .collect();
        let mut members: Vec<Vec<usize>> = (0..stands_for.len()).map(|at| vec![at]).collect();
        for group in self.cheapest_groups(variant, is_alone) {
            let goals: Vec<_> = (0..members.len())
                .filter(|&at| members[at].iter().all(|member| group.contains(member)))
                .collect();
            let goal = self.part(variant, &goals);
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
        variant.premises = premises(&variant.clause.body);
        let opened: Vec<_> = stands_for.concat();
        if !opened.is_sorted() {
            variant.premise_order =
                (0..opened.len()).filter_map(|premise| opened.iter().position(|&at| at == premise)).collect();
        }
    }

    /// Whether the goal looks up rows that the sentence's own search derives, along with the rule's.
    fn is_searched(&self, goal: &Goal, reader: RelationId) -> bool {
        self.rules.stored_relation(goal).is_some_and(|id| match self.rules.layouts[id].rank.0 {
            Stage::Grammar => false,
            Stage::Chart => true,
            _ => self.rules.is_growing(id, reader),
        })
    }

    /// The sets of goals to make tables of, inner ones first.
    fn cheapest_groups(&mut self, variant: &Variant, may_move_premises: bool) -> Vec<Vec<usize>> {
        let goals = &variant.clause.body;
        let lookups: Vec<_> =
            (0..goals.len()).filter(|&at| self.rules.stored_relation(&goals[at]).is_some()).collect();
        let is_derived = |id: RelationId| {
            self.rules.layouts[id].rank.0 != Stage::Grammar
                && self.program.relations.get(id).is_none_or(|known| known.origin != Origin::Input)
        };
        let derived = lookups.iter().filter(|&&at| goals[at].relation().is_some_and(is_derived)).count();
        let searched = goals.iter().filter(|goal| self.is_searched(goal, variant.relation)).count();
        if lookups.len() < 3 || derived < 2 {
            return vec![];
        }
        let (reading, store) = (self.rules.read(self.program, variant), &self.program.store);
        if self.rules.flows(self.program, variant, &reading).is_none() {
            return vec![];
        }
        let model =
            &mut Model::new(store, &self.rules, (variant, &reading), may_move_premises, &mut self.budget);
        let singles: Vec<_> =
            lookups.iter().map(|&at| Grouping::single(model, at, of_terms(store, &goals[at].args))).collect();
        let whole = Grouping::flat(model, &singles.iter().collect::<Vec<_>>()).work;
        let best = cheapest(model, singles);
        // Tables cost memory, and the estimate is rough: only a clear gain is taken. It cannot see
        // what a helper binds for a later lookup, so it is not trusted where one stands between them.
        let is_reliable = searched > 1 && lookups.last() == Some(&(lookups.len() - 1));
        let gains =
            best.work.degree < whole.degree || (is_reliable && 4.0 * best.work.estimate < whole.estimate);
        best.tables.iter().filter(|_| gains).map(|lookups| model.goals(lookups)).collect()
    }

    /// A row that differs from another only in variables of its own would repeat the other's
    /// joins. The goal becomes a table without them.
    fn project_single_goals(&mut self, variant: &mut Variant, may_move_premises: bool) {
        let is_searched = |factorer: &Self, goal: &Goal, reader| {
            factorer.is_searched(goal, reader)
                && goal.relation().is_some_and(|id| factorer.rules.layouts[id].is_ground)
        };
        let is_join =
            variant.clause.body.iter().filter(|goal| is_searched(self, goal, variant.relation)).count() > 1;
        let may_move_premises = may_move_premises && is_join && self.rules.is_ground(self.program, variant);
        for at in 0..variant.clause.body.len() {
            let (store, goal) = (&self.program.store, &variant.clause.body[at]);
            let is_worthwhile =
                if goal.is_premise() { may_move_premises } else { variant.clause.body.len() > 1 };
            if is_worthwhile
                && is_searched(self, goal, variant.relation)
                && goal.args.iter().all(|&arg| !has_record(store, arg))
                && variant.needed_outside(store, &[at]).len()
                    < of_terms(store, &goal.args).len().min(MAX_ARITY + 1)
            {
                variant.clause.body[at] = self.part(variant, &[at]);
            }
        }
    }

    /// A goal that stands for the join of these, cut down to what the rest needs. Rules share equal joins.
    fn part(&mut self, owner: &Variant, goals: &[usize]) -> Goal {
        let mut body: Vec<_> = goals.iter().map(|&at| owner.clause.body[at].clone()).collect();
        body.sort_by_key(|goal| goal.relation().is_none());
        let (args, place) =
            (as_terms(owner.needed_outside(&self.program.store, goals)), body[0].place.clone());
        debug_assert!(args.len() <= MAX_ARITY);
        let has_premises = body.iter().any(Goal::is_premise);
        let own_rank = self.rules.layouts[owner.relation].rank;
        let rank = match body.iter().filter_map(Goal::relation).map(|id| self.rules.layouts[id].rank).max() {
            Some((stage, level)) if stage < Stage::Chart && !has_premises => own_rank.min((stage, level + 1)),
            _ => own_rank,
        };
        let terms: Vec<_> = body.iter().flat_map(|goal| &goal.args).chain(&args).copied().collect();
        let shape = Shape {
            rank,
            members: body.iter().map(member).collect(),
            atomic: args.iter().map(|arg| arg.as_var().is_some_and(|v| owner.atomic.contains(v))).collect(),
            terms: canonical(&mut self.program.store, &terms),
        };
        let relation = *self.parts.entry(shape).or_insert_with(|| {
            let (store, rules) = (&self.program.store, &mut self.rules);
            let columns = rules.meaning.shown_by(store, &body).columns(store, &args);
            let positions = marked_variables(&body, |id| rules.layouts[id].positions);
            let relation = rules.add_table(
                if has_premises { Role::Partial } else { Role::Table },
                args.len(),
                rank,
                columns,
            );
            let is_position = |arg: &Term| arg.as_var().is_some_and(|variable| positions.contains(variable));
            rules.layouts[relation].positions =
                args.iter().zip(0..).map(|(arg, at)| u64::from(is_position(arg)) << at).sum();
            let clause = Clause {
                head: args.clone(),
                body,
                names: owner.clause.names.clone(),
                place: owner.clause.place.clone(),
            };
            rules.variants.push(Variant {
                owner: owner.owner,
                atomic: owner.atomic.clone(),
                ..Variant::new(owner.rule, relation, Term::NIL, clause)
            });
            relation
        });
        Goal {
            kind: if has_premises { GoalKind::Premise(relation) } else { GoalKind::Call(relation) },
            args,
            place,
        }
    }
}

fn member(goal: &Goal) -> Member {
    match goal.kind {
        GoalKind::Premise(relation) => Member::Premise(relation),
        GoalKind::Call(relation) => Member::Condition(relation),
        GoalKind::Builtin(Builtin::Compare(comparison)) => Member::Test(comparison.symbol()),
        GoalKind::Builtin(Builtin::Compute(operator)) => Member::Test(operator.symbol()),
        _ => {
            debug_assert!(matches!(goal.kind, GoalKind::Builtin(Builtin::Differ)));
            Member::Test("!=")
        }
    }
}
