//! Whether rules only ever match positions. Then whatever they derive from a sentence, they derive
//! with 0 for each position from a loop over all words.

use rustc_hash::FxHashSet;

use super::cost::{Cost, Walk};
use crate::lang::{Builtin, Clause, Goal, GoalKind, RelationId};
use crate::plan::check::{Stage, reads};
use crate::plan::meaning::Kind;
use crate::plan::variables::{Variables, of_goal, of_terms};
use crate::term::{Store, Term, deep};

pub(super) fn only_matches_positions(cost: &Cost<'_>) -> bool {
    let mut checker = Checker { cost, store: &cost.plan.program.store, called: FxHashSet::default() };
    let mut variants = cost
        .plan
        .outline
        .written
        .iter()
        .filter(|variant| cost.plan.layouts[variant.relation].rank.0 != Stage::Grammar);
    variants.all(|variant| {
        let (clause, columns) = (&variant.clause, cost.placed[variant.relation]);
        let placed = cost.walk(clause, &clause.body, Walk::default()).placed;
        checker.names_no_position(&clause.head, columns) && checker.all(&clause.body, &placed)
    })
}

struct Checker<'c> {
    cost: &'c Cost<'c>,
    store: &'c Store,
    /// Each helper that has been looked at, with the arguments that may hold positions.
    called: FxHashSet<(RelationId, u64)>,
}

fn chosen(terms: &[Term], columns: u64) -> impl Iterator<Item = Term> {
    terms.iter().zip(0..).filter(move |(_, column)| columns >> column & 1 == 1).map(|(&term, _)| term)
}

impl Checker<'_> {
    fn is_of_grammar(&self, relation: RelationId) -> bool {
        self.cost.plan.layouts[relation].rank.0 == Stage::Grammar
    }

    fn has_number(&self, term: Term, is_one: fn(i64) -> bool) -> bool {
        let is_inside = || self.store.args(term).iter().any(|&arg| deep(|| self.has_number(arg, is_one)));
        self.store.as_int(term).map_or_else(is_inside, is_one)
    }

    /// None but the start, that is.
    fn names_no_position(&self, terms: &[Term], columns: u64) -> bool {
        chosen(terms, columns).all(|term| !self.has_number(term, |number| number != 0))
    }

    /// Whether a comparison of the two comes out the same whatever the positions in them.
    fn is_decided_by_shape(&self, sides: &[Term]) -> bool {
        sides.iter().any(|&side| of_terms(self.store, &[side]).is_empty() && !self.has_number(side, |_| true))
    }

    fn all(&mut self, goals: &[Goal], placed: &Variables) -> bool {
        deep(|| goals.iter().all(|goal| self.one(goal, placed)))
    }

    fn one(&mut self, goal: &Goal, placed: &Variables) -> bool {
        let (plan, args) = (self.cost.plan, &goal.args[..]);
        let is_placed = |&arg: &Term| !of_terms(self.store, &[arg]).is_disjoint(placed);
        let columns: u64 =
            args.iter().zip(0..).map(|(arg, column)| u64::from(is_placed(arg)) << column).sum();
        let reads_sentence = reads(std::slice::from_ref(goal)).any(|(id, ..)| !self.is_of_grammar(id));
        if !reads_sentence && of_goal(self.store, goal).is_disjoint(placed) {
            return true;
        }
        match (&goal.kind, goal.relation().map(|id| (id, plan.outline.meaning.columns(id)))) {
            (_, Some((id, Some(kinds)))) if self.is_of_grammar(id) => kinds.of(Kind::Number) & columns == 0,
            (_, Some((id, Some(_)))) => self.names_no_position(args, self.cost.placed[id]),
            (_, Some((id, None))) => {
                self.names_no_position(args, u64::MAX)
                    && (!self.called.insert((id, columns))
                        || plan.program.relations[id]
                            .clauses
                            .iter()
                            .all(|clause| self.clause(clause, columns)))
            }
            (GoalKind::Builtin(Builtin::Unify | Builtin::Identical), _) => self.names_no_position(args, 0b11),
            (GoalKind::Builtin(Builtin::Differ), _) => self.is_decided_by_shape(args),
            (GoalKind::Builtin(Builtin::Var | Builtin::Ground | Builtin::Atom | Builtin::Number), _) => true,
            (GoalKind::Or(branches), _) => branches.iter().all(|branch| self.all(branch, placed)),
            (GoalKind::Not(body), _) => matches!(
                &body[..],
                [Goal { kind: GoalKind::Builtin(Builtin::Unify | Builtin::Identical), args, .. }] if self.is_decided_by_shape(args)
            ),
            _ => false,
        }
    }

    fn clause(&mut self, clause: &Clause, columns: u64) -> bool {
        let given = of_terms(self.store, &chosen(&clause.head, columns).collect::<Vec<_>>());
        let placed = self.cost.walk(clause, &clause.body, Walk::placing(given)).placed;
        self.names_no_position(&clause.head, columns) && self.all(&clause.body, &placed)
    }
}
