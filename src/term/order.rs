//! The standard order of terms. It goes by spelling, never by handle, so that it is the same
//! whatever was interned first.

use std::cmp::Ordering;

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

    pub(crate) fn compare(&self, a: Term, b: Term) -> Ordering {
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
        let names = |record| self.features(record).iter().map(|&feature| self.name(feature));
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
            (4, 4) => names(a).cmp(names(b)).then_with(by_arguments),
            (x, y) => x.cmp(&y),
        }
    }
}
