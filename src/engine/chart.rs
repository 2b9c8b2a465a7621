//! The rows of every relation, their indexes, and the inferences that derived the items.

use super::machine::Machine;
use super::rows::{Index, NONE, Rows};
use crate::lang::{GOAL, RelationId};
use crate::plan::{Plan, Role, Stage};
use crate::term::Term;

/// A row of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub(crate) relation: RelationId,
    pub(crate) row: u32,
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) rows: Rows,
    /// Rows below this number have left the agenda, and only they take part in joins. So an
    /// inference is made once, when the last of its rows leaves.
    pub(super) visible: u32,
    /// Where the latest inference of each row is in the log.
    pub(super) latest: Vec<u32>,
}

impl Table {
    /// The latest rows are new and have no premises, so one entry serves them all.
    pub(super) fn log_axioms(&mut self, log: &mut Vec<Term>, variant: usize) {
        self.latest.resize(self.rows.len() as usize, log.len() as u32);
        log.extend([NONE, variant as u32].map(Term::from_bits));
    }

    /// Logs an inference for each of these rows. Returns the entries, for the caller to fill in
    /// `evidence` places after the first two of each.
    pub(super) fn log<'l>(
        &mut self,
        log: &'l mut Vec<Term>,
        variant: usize,
        rows: &[u32],
        evidence: usize,
    ) -> &'l mut [Term] {
        let (start, stride) = (log.len(), 2 + evidence);
        log.resize(start + stride * rows.len(), Term::from_bits(variant as u32));
        self.latest.resize(self.rows.len() as usize, NONE);
        for (at, (entry, &row)) in log[start..].chunks_exact_mut(stride).zip(rows).enumerate() {
            entry[0] = Term::from_bits(std::mem::replace(
                &mut self.latest[row as usize],
                (start + at * stride) as u32,
            ));
        }
        &mut log[start..]
    }
}

#[derive(Debug, Default)]
pub(super) struct Chart {
    pub(super) tables: Vec<Table>,
    pub(super) keys: Vec<Rows>,
    pub(super) indexes: Vec<Index>,
    /// Each inference: a link to the item's previous one, the variant, the name if it varies,
    /// and the premises' row numbers.
    pub(super) log: Vec<Term>,
}

impl Chart {
    pub(super) fn new(plan: &Plan) -> Self {
        let rows = plan.layouts.iter().map(|layout| Rows::new(layout.arity + usize::from(!layout.is_ground)));
        Self {
            tables: rows.map(|rows| Table { rows, ..Table::default() }).collect(),
            keys: plan.key_lengths.iter().map(|&length| Rows::new(length)).collect(),
            indexes: (0..plan.index_count).map(|_| Index::default()).collect(),
            log: vec![],
        }
    }

    pub(super) fn clear(&mut self) {
        for table in &mut self.tables {
            table.rows.clear();
            table.latest.clear();
            table.visible = 0;
        }
        self.keys.iter_mut().for_each(Rows::clear);
        self.indexes.iter_mut().for_each(Index::clear);
        self.log.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        let tables = self.tables.iter().map(|table| table.rows.bytes() + 4 * table.latest.capacity());
        let searches = self.keys.iter().map(Rows::bytes).chain(self.indexes.iter().map(Index::bytes));
        tables.chain(searches).sum::<usize>() + 4 * self.log.capacity()
    }
}

/// One way to derive an item.
#[derive(Clone, Copy)]
pub(crate) struct Inference<'m> {
    pub(crate) variant: usize,
    pub(crate) name: Term,
    relations: &'m [RelationId],
    rows: &'m [Term],
}

impl Inference<'_> {
    pub(crate) fn premises(&self) -> impl ExactSizeIterator<Item = Item> {
        self.relations.iter().zip(self.rows).map(|(&relation, row)| Item { relation, row: row.bits() })
    }
}

impl Machine<'_> {
    pub(super) fn is_shared(&self, relation: RelationId) -> bool {
        self.plan.layouts[relation].rank.0 == Stage::Grammar && self.shared.is_some()
    }

    pub(super) fn table(&self, relation: RelationId) -> &Table {
        &self.shared.filter(|_| self.is_shared(relation)).map_or(&self.chart, |shared| &shared.chart).tables
            [relation]
    }

    /// The arguments, and then the constraints if the relation can have any.
    pub(crate) fn row(&self, item: Item) -> &[Term] {
        self.table(item.relation).rows.get(item.row)
    }

    pub(crate) fn row_count(&self, relation: RelationId) -> u32 {
        self.table(relation).rows.len()
    }

    /// The row whose premises are the goal items, if there are any.
    pub(crate) fn goal(&self) -> Option<Item> {
        (self.row_count(GOAL) > 0).then_some(Item { relation: GOAL, row: 0 })
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        let relations =
            (0..self.plan.layouts.len()).filter(|&id| id != GOAL && self.plan.layouts[id].role == Role::Item);
        relations.flat_map(|relation| (0..self.row_count(relation)).map(move |row| Item { relation, row }))
    }

    /// How many words the item has got past, if it says.
    pub(crate) fn reach(&self, item: Item) -> Option<usize> {
        self.reach_of(item.relation, self.row(item))
    }

    /// The most words that any item has got past.
    pub(crate) fn furthest(&self) -> usize {
        let items =
            self.plan.layouts.iter().zip(&self.chart.tables).filter(|(layout, _)| layout.role == Role::Item);
        let columns = items.flat_map(|(layout, table)| {
            (0..layout.arity)
                .filter(|column| layout.reach >> column & 1 == 1)
                .map(|column| table.rows.column(column))
        });
        columns
            .filter_map(|terms| terms.filter_map(Term::as_small_int).max())
            .max()
            .map_or(0, |furthest| furthest.max(0) as usize)
    }

    pub(crate) fn reach_of(&self, relation: RelationId, row: &[Term]) -> Option<usize> {
        let columns = self.plan.layouts[relation].reach;
        let positions = row.iter().enumerate().filter(|(column, _)| columns >> column & 1 == 1);
        positions.filter_map(|(_, term)| usize::try_from(term.as_small_int()?).ok()).max()
    }

    /// The places in the log of the item's inferences, the latest first.
    pub(crate) fn inferences(&self, item: Item) -> impl Iterator<Item = u32> {
        let latest = self.chart.tables[item.relation].latest.get(item.row as usize).copied();
        std::iter::successors(latest, |&at| {
            Some(self.chart.log[at as usize].bits()).filter(|&previous| previous != NONE)
        })
    }

    pub(crate) fn inference(&self, at: u32) -> Inference<'_> {
        self.read_inference(
            self.chart.log[at as usize + 1].bits() as usize,
            &self.chart.log[at as usize + 2..],
        )
    }

    pub(super) fn read_inference<'m>(&'m self, variant: usize, evidence: &'m [Term]) -> Inference<'m> {
        let (name, relations) = (self.plan.variants[variant].name, &self.plan.variants[variant].premises);
        let (name, rows) = if name.is_ground() { (name, evidence) } else { (evidence[0], &evidence[1..]) };
        Inference { variant, name, relations, rows }
    }

    /// Adds a row that no rule derives. Its variables must be numbered from 0.
    pub(crate) fn give(&mut self, relation: RelationId, arguments: &[Term]) {
        let rows = &mut self.chart.tables[relation].rows;
        if self.plan.layouts[relation].is_ground {
            rows.insert(arguments);
        } else {
            rows.insert(&[arguments, &[Term::NIL]].concat());
        }
    }

    /// Lets queries see every row, whether or not it left the agenda.
    pub(crate) fn reveal(&mut self) {
        self.chart.tables.iter_mut().for_each(|table| table.visible = table.rows.len());
    }
}
