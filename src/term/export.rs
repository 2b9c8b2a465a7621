//! Terms as plain trees again, which mean the same in any store.

use super::{Datum, Store, Term, deep};

impl Store {
    /// The inverse of [`intern`](Self::intern).
    pub(crate) fn datum(&self, term: Term) -> Datum {
        deep(|| {
            let args = self.args(term);
            if let Some(variable) = term.as_var() {
                Datum::Var(variable as u32)
            } else if let Some(number) = self.as_int(term) {
                Datum::Int(number)
            } else if term == Term::NIL || self.unpack(term, Term::CONS, 2).is_some() {
                let (mut elements, mut tail) = (vec![], term);
                while let Some(&[first, rest]) = self.unpack(tail, Term::CONS, 2) {
                    elements.push(self.datum(first));
                    tail = rest;
                }
                Datum::List(elements, (tail != Term::NIL).then(|| Box::new(self.datum(tail))))
            } else if term.is_record() {
                let features = self.features(term).iter().zip(args);
                let features =
                    features.map(|(&name, &value)| (self.name(name).to_owned(), self.datum(value)));
                let identity = args.last().and_then(|identity| identity.as_var()).unwrap_or(0) as u32;
                Datum::Record { identity, features: features.collect() }
            } else if term.is_compound() {
                Datum::Compound(
                    self.name(self.functor(term)).to_owned(),
                    args.iter().map(|&arg| self.datum(arg)).collect(),
                )
            } else if term.is_atom() {
                Datum::atom(self.name(term))
            } else {
                Datum::atom("_")
            }
        })
    }
}
