//! Proves bounds on the number of values in each column, in the sentence length n.
//!
//! A column is bounded if its values are made from bounded columns without recursion, or are
//! parts of bounded values, or grow only while another column of the row shrinks.

use super::cost::{Cost, Samples, Walk};
use crate::lang::{Clause, Goal, LENGTH, Origin, POSITION, RelationId, WORD};
use crate::plan::check::Stage;
use crate::plan::degree::{Source, degree};
use crate::plan::executable::Plan;
use crate::plan::meaning::Kind;
use crate::plan::variables::{Variables, contains, of_terms};
use crate::term::Store;

pub(super) fn bounds<'p>(plan: &'p Plan, samples: Option<&'p Samples<'p>>) -> Cost<'p> {
    let start = |id: RelationId| {
        let is_fixed = |column| plan.layouts[id].rank.0 == Stage::Grammar && is_ground(plan, id, column);
        (0..plan.layouts[id].arity).map(|column| is_fixed(column).then_some(0)).collect()
    };
    let mut columns: Vec<Vec<_>> = (0..plan.layouts.len()).map(start).collect();
    let mut placed = vec![0; columns.len()];
    let word = Some(takes_any_word(plan).into());
    (columns[WORD], columns[LENGTH], columns[POSITION]) =
        (vec![Some(1), word, Some(1)], vec![Some(0)], vec![Some(1)]);
    (placed[WORD], placed[LENGTH], placed[POSITION]) = (0b101, 1, 1);
    // A sentence is taken to bring only so many facts for each choice of positions.
    for (id, relation, supply) in plan.program.inputs() {
        columns[id] = (0..relation.arity).map(|column| Some(supply.is_position(column).into())).collect();
        placed[id] = supply.positions;
    }
    for &gate in plan.strata.iter().flat_map(|stratum| &stratum.gates) {
        columns[gate].fill(Some(1));
        placed[gate] = plan.layouts[gate].positions;
    }
    let cost = Cost { plan, samples, columns, placed, helpers: Default::default() };
    let mut prover = Prover { store: &plan.program.store, cost };
    while prover.spread_positions() {}
    while prover.establish() {
        prover.cost.helpers.get_mut().clear();
    }
    prover.cost
}

fn is_ground(plan: &Plan, relation: RelationId, column: usize) -> bool {
    plan.outline.meaning.columns(relation).is_some_and(|columns| columns.has(Kind::Ground, column))
}

/// Then a sentence may have n different words, and not only those of the grammar.
fn takes_any_word(plan: &Plan) -> bool {
    let reads_grammar =
        plan.program.relations.iter().any(|relation| matches!(relation.origin, Origin::Grammar { .. }));
    !reads_grammar
        || plan.program.vocabulary.iter().any(|clause| clause.body.is_empty() && clause.head[0].is_var())
}

struct Prover<'p> {
    store: &'p Store,
    cost: Cost<'p>,
}

impl<'p> Prover<'p> {
    /// Each relation's clauses before factoring, and those of the parts that it adds.
    fn clauses(&self) -> impl Iterator<Item = (RelationId, &'p Clause)> + use<'p> {
        let plan = self.cost.plan;
        let parts = plan.variants.iter().filter(|variant| variant.relation >= plan.program.relations.len());
        plan.outline.written.iter().chain(parts).map(|variant| (variant.relation, &variant.clause))
    }

    fn sources(&self, clause: &Clause) -> Vec<Source> {
        self.cost.walk(clause, &clause.body, Walk::default()).sources
    }

    /// True if a column is newly found to depend on positions.
    fn spread_positions(&mut self) -> bool {
        let before = self.cost.placed.clone();
        for (relation, clause) in self.clauses() {
            let placed = self.cost.walk(clause, &clause.body, Walk::default()).placed;
            for (column, &arg) in clause.head.iter().enumerate() {
                self.cost.placed[relation] |=
                    u64::from(!of_terms(self.store, &[arg]).is_disjoint(&placed)) << column;
            }
        }
        self.cost.helpers.get_mut().clear();
        self.cost.placed != before
    }

    /// Bounds the columns that need only those bounded so far, and each other. True if there are any.
    fn establish(&mut self) -> bool {
        let all = (0..self.cost.plan.layouts.len()).flat_map(|relation| {
            (0..self.cost.plan.layouts[relation].arity).map(move |column| (relation, column))
        });
        // Unification can make a term with variables grow unseen, so only ground columns qualify.
        let open = all.filter(|&(relation, column)| {
            is_ground(self.cost.plan, relation, column) && self.cost.columns[relation][column].is_none()
        });
        let mut hopeful: Vec<_> = open.map(|at| (at, 0)).collect();
        loop {
            let raised =
                hopeful.iter().filter_map(|&(at, power)| Some((at, self.column(at, &hopeful)?.max(power))));
            let raised: Vec<_> = raised.collect();
            if raised == hopeful {
                break;
            }
            hopeful = raised;
        }
        hopeful
            .iter()
            .for_each(|&((relation, column), power)| self.cost.columns[relation][column] = Some(power));
        !hopeful.is_empty()
    }

    fn column(
        &self,
        (relation, column): (RelationId, usize),
        hopeful: &[((RelationId, usize), u32)],
    ) -> Option<u32> {
        let clauses = || self.clauses().filter(move |(id, _)| *id == relation).map(|(_, clause)| clause);
        let settled = |clause: &Clause| {
            degree(
                &of_terms(self.store, &clause.head[column..=column]),
                &Variables::new(),
                &self.sources(clause),
            )
        };
        let copied = |clause: &Clause| {
            let holds = |&&((other, at), _): &&((RelationId, usize), u32)| {
                clause.body.iter().any(|goal| {
                    goal.relation() == Some(other) && contains(self.store, goal.args[at], clause.head[column])
                })
            };
            hopeful.iter().filter(holds).map(|&(_, power)| power).min()
        };
        let plain = clauses()
            .try_fold(0, |power, clause| Some(settled(clause).or_else(|| copied(clause))?.max(power)));
        let is_measure = |measure: usize| {
            self.cost.columns[relation][measure] == Some(0)
                && clauses().all(|clause| {
                    settled(clause) == Some(0) || self.is_paid_for(clause, relation, column, measure)
                })
        };
        plain.or_else(|| (0..self.cost.plan.layouts[relation].arity).any(is_measure).then_some(0))
    }

    /// Whether the column is carried over from a row of the same relation, and changes only if
    /// that row's `measure` gets smaller.
    fn is_paid_for(&self, clause: &Clause, relation: RelationId, column: usize, measure: usize) -> bool {
        let pays = |goal: &Goal| {
            let is_unchanged = goal.args[column] == clause.head[column];
            let [wanted, given] =
                [&clause.head, &goal.args].map(|terms| of_terms(self.store, &terms[column..=column]));
            contains(self.store, goal.args[measure], clause.head[measure])
                && (is_unchanged || goal.args[measure] != clause.head[measure])
                && degree(&wanted, &given, &self.sources(clause)) == Some(0)
        };
        clause.body.iter().filter(|goal| goal.relation() == Some(relation)).any(pays)
    }
}
