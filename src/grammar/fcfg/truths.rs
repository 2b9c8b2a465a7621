//! In Python `True == 1` and `False == 0`, so NLTK unifies `+F` with `F=1`. Wherever such a number
//! can meet a truth value, it becomes that value.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::logic::LOGIC;
use crate::graph::reachable;
use crate::term::Datum;

/// What a file's features have had as values. The elements of lists count as the feature `""`.
#[derive(Default)]
pub(super) struct Truths {
    boolean: FxHashSet<String>,
    zero_or_one: FxHashSet<String>,
    /// For each feature, those that it shares a variable with.
    linked: FxHashMap<String, FxHashSet<String>>,
}

pub(super) fn truth(holds: bool) -> Datum {
    Datum::atom(if holds { "+" } else { "-" })
}

impl Truths {
    pub(super) fn value(&mut self, feature: &str, holds: bool) -> Datum {
        note(&mut self.boolean, feature);
        truth(holds)
    }

    pub(super) fn number(&mut self, feature: &str, number: i64) -> Datum {
        if matches!(number, 0 | 1) {
            note(&mut self.zero_or_one, feature);
        }
        Datum::Int(number)
    }

    pub(super) fn link(&mut self, one: &str, other: &str) {
        if one != other {
            note(self.linked.entry(one.to_owned()).or_default(), other);
            note(self.linked.entry(other.to_owned()).or_default(), one);
        }
    }

    pub(super) fn equate<'a>(&self, terms: impl Iterator<Item = &'a mut Datum>) {
        let boolean = self.with_linked(&self.boolean);
        if !self.zero_or_one.iter().any(|feature| boolean.contains(feature.as_str())) {
            return;
        }
        let mut pending: Vec<_> = terms.map(|term| ("", term)).collect();
        while let Some((feature, datum)) = pending.pop() {
            if let Datum::Int(number @ (0 | 1)) = *datum
                && boolean.contains(feature)
            {
                *datum = truth(number == 1);
            }
            match datum {
                Datum::Record { features, .. } => {
                    pending.extend(features.iter_mut().map(|(name, value)| (name.as_str(), value)));
                }
                Datum::Compound(name, _) if name == LOGIC => {}
                Datum::Compound(_, parts) | Datum::List(parts, _) => {
                    pending.extend(parts.iter_mut().map(|part| ("", part)));
                }
                _ => {}
            }
        }
    }

    /// These features and all that variables can carry their values to.
    fn with_linked<'a>(&'a self, features: &'a FxHashSet<String>) -> FxHashSet<&'a str> {
        let linked = self.linked.iter();
        let links =
            linked.flat_map(|(one, others)| others.iter().map(|other| (one.as_str(), other.as_str())));
        reachable(features.iter().map(String::as_str), links).collect()
    }
}

fn note(features: &mut FxHashSet<String>, feature: &str) {
    if !features.contains(feature) {
        features.insert(feature.to_owned());
    }
}
