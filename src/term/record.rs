//! Open feature structures.
//!
//! A record has a cell for its identity. Unifying two records forwards both cells to a record
//! that has the features of both, so that whatever shared either one sees the result.

use std::cmp::Ordering;

use super::bindings::Merged;
use super::handle::Kind;
use super::{Bindings, Store, Term, Value};

/// A record's features and values, wherever they are kept.
#[derive(Clone, Copy)]
enum Arcs<'a> {
    Stored(&'a [Term], &'a [Term], u32),
    Merged(usize, usize),
}

impl Arcs<'_> {
    #[inline]
    fn len(self) -> usize {
        match self {
            Self::Stored(features, ..) => features.len(),
            Self::Merged(_, len) => len,
        }
    }

    #[inline]
    fn get(self, merged: &[(Term, Value)], arc: usize) -> (Term, Value) {
        match self {
            Self::Stored(features, values, frame) => (features[arc], Value::new(values[arc], frame)),
            Self::Merged(start, _) => merged[start + arc],
        }
    }
}

impl Bindings {
    #[inline]
    fn arcs_of<'a>(&self, store: &'a Store, record: Value) -> Arcs<'a> {
        if record.term.is(Kind::Merged) {
            let Merged { start, len, .. } = self.merged[record.frame as usize];
            Arcs::Merged(start, len)
        } else {
            Arcs::Stored(store.features(record.term), store.args(record.term), record.frame)
        }
    }

    #[inline]
    pub(crate) fn arc_count(&self, store: &Store, record: Value) -> usize {
        self.arcs_of(store, record).len()
    }

    #[inline]
    pub(crate) fn arc(&self, store: &Store, record: Value, arc: usize) -> (Term, Value) {
        self.arcs_of(store, record).get(&self.arcs, arc)
    }

    /// The features and values of a walked record, by the spelling of the features.
    pub(crate) fn sorted_arcs(&self, store: &Store, record: Value) -> Vec<(Term, Value)> {
        let mut arcs: Vec<_> =
            (0..self.arc_count(store, record)).map(|arc| self.arc(store, record, arc)).collect();
        arcs.sort_by_key(|&(feature, _)| store.name(feature));
        arcs
    }

    /// The walked tag of a walked record. The tag's feature has the lowest handle, so it is first.
    #[inline]
    pub(crate) fn tag(&self, store: &Store, record: Value) -> Option<Value> {
        let arcs = self.arcs_of(store, record);
        let (feature, value) = (arcs.len() > 0).then(|| arcs.get(&self.arcs, 0))?;
        (feature == Term::TAG).then(|| self.walk(store, value))
    }

    /// A new record with one feature.
    pub(crate) fn record(&mut self, feature: Term, value: Value) -> Value {
        self.arcs.push((feature, value));
        self.merge_from(self.arcs.len() - 1)
    }

    fn merge_from(&mut self, start: usize) -> Value {
        let identity = self.frame(1);
        self.merged.push(Merged { identity, start, len: self.arcs.len() - start });
        Value::new(Term::new(Kind::Merged, 0), self.merged.len() as u32 - 1)
    }

    pub(super) fn unify_records(&mut self, store: &Store, a: Value, b: Value) -> bool {
        let (cell_a, cell_b) = (self.cell_of(store, a), self.cell_of(store, b));
        if cell_a == cell_b {
            return true;
        }
        let (left, right) = (self.arcs_of(store, a), self.arcs_of(store, b));
        let Some(common) = self.pair_common_features(left, right) else { return false };
        let (a_adds, b_adds) = (left.len() > common, right.len() > common);
        if a_adds && b_adds {
            let union = self.union(left, right);
            self.bind(cell_a, union);
            self.bind(cell_b, union);
        } else if b_adds || (!a_adds && cell_a > cell_b) {
            self.bind(cell_a, b);
        } else {
            self.bind(cell_b, a);
        }
        true
    }

    /// Counts the shared features and queues their values, failing at once on two different atoms.
    fn pair_common_features(&mut self, left: Arcs<'_>, right: Arcs<'_>) -> Option<usize> {
        let (mut i, mut j, mut common) = (0, 0, 0);
        while i < left.len() && j < right.len() {
            let ((f, x), (g, y)) = (left.get(&self.arcs, i), right.get(&self.arcs, j));
            if f == g {
                common += 1;
                if !(x.term.is_ground() && y.term.is_ground()) {
                    self.pairs.push((x, y));
                } else if x.term != y.term {
                    return None;
                }
            }
            i += usize::from(f.0 <= g.0);
            j += usize::from(g.0 <= f.0);
        }
        Some(common)
    }

    fn union(&mut self, left: Arcs<'_>, right: Arcs<'_>) -> Value {
        let (start, mut i, mut j) = (self.arcs.len(), 0, 0);
        while i < left.len() || j < right.len() {
            let order = match (i < left.len(), j < right.len()) {
                (true, true) => left.get(&self.arcs, i).0.0.cmp(&right.get(&self.arcs, j).0.0),
                (true, false) => Ordering::Less,
                _ => Ordering::Greater,
            };
            let arc = if order.is_le() { left.get(&self.arcs, i) } else { right.get(&self.arcs, j) };
            self.arcs.push(arc);
            i += usize::from(order.is_le());
            j += usize::from(order.is_ge());
        }
        self.merge_from(start)
    }
}
