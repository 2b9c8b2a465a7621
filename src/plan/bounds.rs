//! Proves bounds on the number of inferences, in the sentence length n.
//!
//! A column is bounded if its values are made from bounded columns without recursion, or are
//! parts of bounded values, or grow only while another column of the row shrinks.

use super::degree::{Extent, Source, degree, sources};
use super::executable::{Layout, Variant};
use super::strata::Stage;
use super::variables::{Variables, exposed, of_terms};
use crate::lang::{Clause, Goal, LENGTH, POSITION, RelationId, WORD};
use crate::term::{Store, Term};

pub(super) struct Bounds<'p> {
    store: &'p Store,
    layouts: &'p [Layout],
    variants: &'p [Variant],
    columns: Vec<Vec<Option<u32>>>,
}

fn contains(store: &Store, whole: Term, part: Term) -> bool {
    let mut todo = vec![whole];
    std::iter::from_fn(|| todo.pop().inspect(|&term| todo.extend(store.args(term)))).any(|term| term == part)
}

impl<'p> Bounds<'p> {
    pub(super) fn new(store: &'p Store, layouts: &'p [Layout], variants: &'p [Variant]) -> Self {
        let start = |layout: &Layout| vec![(layout.rank.0 == Stage::Grammar).then_some(0); layout.arity];
        let mut columns: Vec<_> = layouts.iter().map(start).collect();
        (columns[WORD], columns[LENGTH], columns[POSITION]) =
            (vec![Some(1), Some(0), Some(1)], vec![Some(0)], vec![Some(1)]);
        let mut bounds = Self { store, layouts, variants, columns };
        while bounds.establish() {}
        bounds
    }

    /// The power of n that bounds the clause's inferences.
    pub(super) fn of(&self, clause: &Clause) -> Option<u32> {
        let variables = clause.body.iter().flat_map(|goal| exposed(self.store, goal)).collect();
        degree(&variables, &Variables::new(), &self.sources(clause))
    }

    pub(super) fn unbounded(&self, relation: RelationId) -> impl Iterator<Item = usize> {
        self.columns[relation]
            .iter()
            .enumerate()
            .filter(|(_, power)| power.is_none())
            .map(|(column, _)| column)
    }

    fn sources(&self, clause: &Clause) -> Vec<Source> {
        sources(self.store, &clause.body, &|relation| match &self.layouts[relation] {
            layout if layout.stored => Extent::Columns(self.columns[relation].clone()),
            layout if layout.rank.0 == Stage::Grammar => Extent::Function,
            _ => Extent::Unknown,
        })
    }

    /// Bounds the columns that need only those bounded so far, and each other. True if there are any.
    fn establish(&mut self) -> bool {
        let all = (0..self.layouts.len())
            .flat_map(|relation| (0..self.layouts[relation].arity).map(move |column| (relation, column)));
        // Unification can make a term with variables grow unseen, so only ground columns qualify.
        let open = all.filter(|&(relation, column)| {
            self.layouts[relation].ground_columns >> column & 1 == 1
                && self.columns[relation][column].is_none()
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
        hopeful.iter().for_each(|&((relation, column), power)| self.columns[relation][column] = Some(power));
        !hopeful.is_empty()
    }

    fn column(
        &self,
        (relation, column): (RelationId, usize),
        hopeful: &[((RelationId, usize), u32)],
    ) -> Option<u32> {
        let clauses = || {
            self.variants
                .iter()
                .filter(move |variant| variant.relation == relation)
                .map(|variant| &variant.clause)
        };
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
            self.columns[relation][measure] == Some(0)
                && clauses().all(|clause| {
                    settled(clause) == Some(0) || self.is_paid_for(clause, relation, column, measure)
                })
        };
        plain.or_else(|| (0..self.layouts[relation].arity).any(is_measure).then_some(0))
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
