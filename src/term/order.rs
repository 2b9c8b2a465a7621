//! The standard order of terms. It goes by spelling, never by handle, so that it is the same
//! whatever was interned first.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Store, Term, deep};

impl Store {
    fn rank(&self, term: Term) -> u8 {
        match term {
            _ if term.is_var() => 0,
            _ if self.as_int(term).is_some() || self.unpack(term, Term::DECIMAL, 2).is_some() => 1,
            _ if term.is_atom() => 2,
            _ if term.is_compound() => 3,
            _ => 4,
        }
    }

    /// The order that users see. It does not depend on how variables are numbered or features stored.
    pub(crate) fn order(&self, a: Term, b: Term) -> Ordering {
        if a == b { Ordering::Equal } else { Walk::new(self).finish(&[a], &[b]) }
    }

    /// Column by column, and then by the variables that columns share.
    pub(crate) fn order_rows(&self, a: &[Term], b: &[Term]) -> Ordering {
        let mut columns = a.iter().zip(b).map(|(&x, &y)| self.order(x, y));
        columns.find(|order| order.is_ne()).unwrap_or_else(|| Walk::new(self).finish(a, b))
    }

    /// An order for terms that share one numbering of variables. It is fixed only within one store.
    pub(super) fn compare(&self, a: Term, b: Term) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        let by_arguments = || {
            let (left, right) = (self.args(a), self.args(b));
            match left.iter().zip(right).find(|(x, y)| x != y) {
                Some((&x, &y)) => deep(|| self.compare(x, y)),
                None => left.len().cmp(&right.len()),
            }
        };
        match (self.rank(a), self.rank(b)) {
            (0, 0) => a.0.cmp(&b.0),
            (1, 1) => match (self.as_int(a), self.as_int(b)) {
                (Some(a), Some(b)) => a.cmp(&b),
                (x, y) => {
                    let [a, b] = [a, b].map(|number| self.as_number(number).unwrap_or_default());
                    a.total_cmp(&b).then(y.is_some().cmp(&x.is_some()))
                }
            },
            (2, 2) => self.name(a).cmp(self.name(b)),
            (3, 3) => self.compare(self.functor(a), self.functor(b)).then_with(by_arguments),
            (4, 4) => self.functor(a).0.cmp(&self.functor(b).0).then_with(by_arguments),
            (x, y) => x.cmp(&y),
        }
    }
}

/// Goes through two terms side by side, with a record's features in the order of their spelling.
struct Walk<'s> {
    store: &'s Store,
    /// For each side, the numbers of its variables and of its records, in order of appearance.
    variables: [FxHashMap<Term, usize>; 2],
    records: [FxHashMap<Term, usize>; 2],
    /// The first difference in which records are shared. It only breaks a tie.
    sharing: Ordering,
    /// The pairs of parts that have been found equal.
    equal: FxHashSet<(Term, Term)>,
}

fn by_appearance(numbers: &mut [FxHashMap<Term, usize>; 2], a: Term, b: Term) -> Ordering {
    let [a, b] = [(0, a), (1, b)].map(|(side, term)| {
        let next = numbers[side].len();
        *numbers[side].entry(term).or_insert(next)
    });
    a.cmp(&b)
}

impl<'s> Walk<'s> {
    fn new(store: &'s Store) -> Self {
        let (variables, records, equal) = Default::default();
        Self { store, variables, records, sharing: Ordering::Equal, equal }
    }

    fn finish(mut self, a: &[Term], b: &[Term]) -> Ordering {
        self.all(a, b).then(self.sharing)
    }

    fn all(&mut self, a: &[Term], b: &[Term]) -> Ordering {
        let mut orders = a.iter().zip(b).map(|(&x, &y)| self.one(x, y));
        orders.find(|order| order.is_ne()).unwrap_or(a.len().cmp(&b.len()))
    }

    fn one(&mut self, a: Term, b: Term) -> Ordering {
        let store = self.store;
        if a == b && a.is_ground() {
            return Ordering::Equal;
        }
        let ranks = (store.rank(a), store.rank(b));
        if ranks == (4, 4) {
            self.sharing = self.sharing.then(by_appearance(&mut self.records, a, b));
        }
        match ranks {
            (0, 0) => by_appearance(&mut self.variables, a, b),
            (3, 3) | (4, 4) if !a.is_ground() && !self.equal.insert((a, b)) => Ordering::Equal,
            (3, 3) => {
                store.compare(store.functor(a), store.functor(b)).then_with(|| match store.functor(a) {
                    Term::FROZEN => deep(|| Walk::new(store).finish(store.args(a), store.args(b))),
                    _ => deep(|| self.all(store.args(a), store.args(b))),
                })
            }
            (4, 4) => {
                let [(left_names, left), (right_names, right)] = [a, b].map(|record| {
                    let names = store.features(record).iter().map(|&feature| store.name(feature));
                    let mut arcs: Vec<_> = names.zip(store.args(record).iter().copied()).collect();
                    arcs.sort_unstable_by_key(|(name, _)| *name);
                    arcs.into_iter().unzip::<_, _, Vec<_>, Vec<_>>()
                });
                left_names.cmp(&right_names).then_with(|| deep(|| self.all(&left, &right)))
            }
            _ => store.compare(a, b),
        }
    }
}
