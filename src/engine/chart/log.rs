//! The inferences that derived the items.

use super::index::NONE;
use crate::engine::batch::{Cell, RowId};
use crate::lang::RelationId;
use crate::plan::{Plan, VariantId, ids};
use crate::term::Term;

ids! {
    /// An inference's place in the log. A later inference has a greater one.
    Logged,
}

/// A row of a relation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub(crate) relation: RelationId,
    pub(crate) row: RowId,
}

/// One way to derive an item.
#[derive(Clone, Copy)]
pub(crate) struct Inference<'m> {
    pub(crate) variant: VariantId,
    pub(crate) name: Term,
    relations: &'m [RelationId],
    rows: &'m [Cell],
}

impl<'m> Inference<'m> {
    /// The evidence is the name if it varies, and then the premises' row numbers.
    pub(in crate::engine) fn new(plan: &'m Plan, variant: VariantId, evidence: &'m [Cell]) -> Self {
        let (name, relations) = (plan.variants[variant].name, &plan.variants[variant].premises);
        let (name, rows) =
            if name.is_ground() { (name, evidence) } else { (evidence[0].term(), &evidence[1..]) };
        Self { variant, name, relations, rows }
    }

    pub(crate) fn premises(&self) -> impl ExactSizeIterator<Item = Item> {
        self.relations.iter().zip(self.rows).map(|(&relation, row)| Item { relation, row: row.row() })
    }
}

/// An entry starts with a link to its item's previous one, and its variant.
pub(in crate::engine) const HEADER: usize = 2;

/// Every row of an item or a partial join has at least one entry.
#[derive(Debug, Default)]
pub(in crate::engine) struct Log {
    entries: Vec<Cell>,
    /// By relation and row, the latest entry.
    latest: Vec<Vec<u32>>,
}

impl Log {
    pub(super) fn new(relations: usize) -> Self {
        Self { entries: vec![], latest: vec![vec![]; relations] }
    }

    /// The rows up to `count` that have no entry yet have no premises, so one entry serves them all.
    pub(in crate::engine) fn add_axioms(&mut self, relation: RelationId, count: u32, variant: VariantId) {
        self.latest[relation].resize(count as usize, self.entries.len() as u32);
        self.entries.extend([NONE, variant.0].map(Cell));
    }

    /// Adds an inference for each of these rows, of a relation that now has `count`. Returns the
    /// entries, for the caller to fill in `evidence` places after the header of each.
    pub(in crate::engine) fn add(
        &mut self,
        (relation, count): (RelationId, u32),
        variant: VariantId,
        rows: &[RowId],
        evidence: usize,
    ) -> &mut [Cell] {
        let (start, stride, latest) = (self.entries.len(), HEADER + evidence, &mut self.latest[relation]);
        self.entries.resize(start + stride * rows.len(), Cell(variant.0));
        latest.resize(count as usize, NONE);
        for (at, (entry, &row)) in self.entries[start..].chunks_exact_mut(stride).zip(rows).enumerate() {
            entry[0] = Cell(std::mem::replace(&mut latest[row], (start + at * stride) as u32));
        }
        &mut self.entries[start..]
    }

    /// The latest comes first.
    pub(in crate::engine) fn of(&self, item: Item) -> impl Iterator<Item = Logged> {
        let latest = self.latest[item.relation].get(item.row.index()).copied().map(Logged);
        std::iter::successors(latest, |&at| {
            Some(Logged(self.entries[at].0)).filter(|previous| previous.0 != NONE)
        })
    }

    pub(in crate::engine) fn read<'m>(&'m self, plan: &'m Plan, at: Logged) -> Inference<'m> {
        let entry = &self.entries[at.index()..];
        Inference::new(plan, VariantId(entry[1].0), &entry[HEADER..])
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.latest.iter_mut().for_each(Vec::clear);
    }

    /// Whether places are about to run out.
    pub(in crate::engine) fn is_full(&self) -> bool {
        self.entries.len() > 1 << 31
    }

    pub(super) fn bytes(&self) -> usize {
        4 * (self.entries.capacity() + self.latest.iter().map(Vec::capacity).sum::<usize>())
    }
}
