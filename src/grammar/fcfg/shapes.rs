//! Small questions about the terms of a feature grammar.

use super::SLASH;
use crate::term::Datum;

pub(super) type Feature = (String, Datum);

/// The term and all the terms in it.
pub(super) fn within(datum: &Datum) -> impl Iterator<Item = &Datum> {
    let mut pending = vec![datum];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        match next {
            Datum::Record { features, .. } => pending.extend(features.iter().rev().map(|(_, value)| value)),
            Datum::Compound(_, parts) | Datum::List(parts, _) => pending.extend(parts.iter().rev()),
            Datum::Atom(_) | Datum::Int(_) | Datum::Var(_) => {}
        }
        Some(next)
    })
}

/// Changes the term, and then the terms in it unless `change` says that it is done.
pub(super) fn rewrite(datum: &mut Datum, mut change: impl FnMut(&mut Datum) -> bool) {
    let mut pending = vec![datum];
    while let Some(next) = pending.pop() {
        if change(next) {
            continue;
        }
        match next {
            Datum::Record { features, .. } => pending.extend(features.iter_mut().map(|(_, value)| value)),
            Datum::Compound(_, parts) | Datum::List(parts, _) => pending.extend(parts),
            Datum::Atom(_) | Datum::Int(_) | Datum::Var(_) => {}
        }
    }
}

/// The numbers of a term's variables and records, once for each occurrence.
pub(super) fn cells(datum: &Datum) -> impl Iterator<Item = u32> {
    within(datum).filter_map(|part| match part {
        Datum::Var(number) | Datum::Record { identity: number, .. } => Some(*number),
        _ => None,
    })
}

/// A category's features, with its name among them, and the category after its slash.
pub(super) fn features_and_slash(category: &Datum) -> (&[Feature], Option<&Datum>) {
    match category {
        Datum::Record { features, .. } => (features, None),
        Datum::Compound(name, sides) if name == SLASH => (features_and_slash(&sides[0]).0, sides.last()),
        _ => (&[], None),
    }
}

pub(super) fn features(category: &Datum) -> &[Feature] {
    features_and_slash(category).0
}

pub(super) fn value<'a>(category: &'a Datum, feature: &str) -> Option<&'a Datum> {
    features(category).iter().find(|(name, _)| name == feature).map(|(_, value)| value)
}

/// A row of `feature_production`.
#[derive(Clone, Copy)]
pub(super) struct Production<'a> {
    pub(super) mother: &'a Datum,
    pub(super) daughters: &'a [Datum],
}

impl<'a> Production<'a> {
    pub(super) fn of(row: &'a [Datum]) -> Self {
        let daughters = if let Datum::List(daughters, _) = &row[1] { &daughters[..] } else { &[] };
        Self { mother: &row[0], daughters }
    }

    pub(super) fn symbols(self) -> impl Iterator<Item = &'a Datum> + Clone {
        std::iter::once(self.mother).chain(self.daughters)
    }
}
