//! Splits each production of a grammar that computes values into what the chart needs, and what
//! is done once the daughters are found.

use rustc_hash::{FxHashMap, FxHashSet};

use super::SLASH;
use super::deferral::Deferral;
use super::shapes::{Feature, Production, cells, features, features_and_slash, rewrite, within};
use super::values::is_computed;
use crate::term::Datum;

/// Whether this is a computed value with a variable in it. NLTK compares computed values without
/// binding anything, so in a right side such a value matches no other.
pub(super) fn is_unmatched(value: &Datum) -> bool {
    is_computed(value) && within(value).any(|part| matches!(part, Datum::Var(_)))
}

pub(super) fn without_unmatched(start: &Datum) -> Datum {
    blanked(start, &mut unused_number(Production { mother: start, daughters: &[] }), is_unmatched)
}

/// The category with a new variable for each computed value that is `unwanted`.
fn blanked(category: &Datum, next: &mut u32, unwanted: fn(&Datum) -> bool) -> Datum {
    let mut blanked = category.clone();
    rewrite(&mut blanked, |part| {
        let is_unwanted = unwanted(part);
        if is_unwanted {
            *part = Datum::Var(fresh(next));
        }
        is_unwanted || is_computed(part)
    });
    blanked
}

pub(super) struct Stages<'s, 'a> {
    deferral: &'s Deferral<'a>,
    /// Whether a deferred meaning may share a variable with a feature in the chart. Then a mother
    /// may bind something in a daughter's meaning by any of its features.
    is_linked: bool,
}

impl<'s, 'a> Stages<'s, 'a> {
    pub(super) fn new(deferral: &'s Deferral<'a>, productions: &[Production]) -> Self {
        let mut stages = Self { deferral, is_linked: false };
        stages.is_linked = productions.iter().any(|production| {
            let in_chart: Vec<Datum> = production.symbols().map(|symbol| stages.in_chart(symbol)).collect();
            let known: FxHashSet<u32> = in_chart.iter().flat_map(cells).collect();
            stages
                .deferred(production.mother)
                .any(|(_, value)| cells(value).any(|cell| known.contains(&cell)))
        });
        stages
    }

    /// `[Mother, Daughters ++ [then(Label, Meaning, Patterns)]]`. `Mother` only guides prediction,
    /// which comes before any value is computed.
    pub(super) fn row(&self, production: Production) -> Vec<Datum> {
        let mut next = unused_number(production);
        let label = self.in_chart(production.mother);
        let mother = with_new_records(blanked(&label, &mut next, is_computed), &mut next);
        let mut body: Vec<Datum> =
            production.daughters.iter().map(|daughter| self.in_chart(daughter)).collect();
        for daughter in &mut body {
            rewrite(daughter, |part| {
                if is_unmatched(part) {
                    *part = Datum::compound("value_unmatched", [part.clone()]);
                    return true;
                }
                is_computed(part)
            });
        }
        let (meaning, patterns) = self.meaning_and_patterns(production, &mut next);
        body.push(Datum::compound("then", [label, meaning, Datum::list(patterns)]));
        vec![mother, Datum::list(body)]
    }

    /// The mother's deferred features and the patterns for the daughters, numbered so that two
    /// productions with one recipe give equal terms.
    pub(super) fn recipe(&self, production: Production) -> (Datum, Vec<Datum>) {
        let (mut meaning, mut patterns) =
            self.meaning_and_patterns(production, &mut unused_number(production));
        let mut numbers = FxHashMap::default();
        for term in patterns.iter_mut().chain([&mut meaning]) {
            rewrite(term, |part| {
                if let Datum::Var(cell) | Datum::Record { identity: cell, .. } = part {
                    let next = numbers.len() as u32;
                    *cell = *numbers.entry(*cell).or_insert(next);
                }
                false
            });
        }
        (meaning, patterns)
    }

    /// A pattern takes from a daughter what the meaning needs. If that is nothing, there are none.
    fn meaning_and_patterns(&self, production: Production, next: &mut u32) -> (Datum, Vec<Datum>) {
        let meaning = like(production.mother, self.deferred(production.mother).cloned().collect(), next);
        let needed: FxHashSet<u32> = cells(&meaning).collect();
        let is_needed = |(_, value): &&Feature| cells(value).any(|cell| needed.contains(&cell));
        let mut pattern = |daughter: &Datum| {
            let taken: Vec<Feature> = self.deferred(daughter).filter(is_needed).cloned().collect();
            match self.is_linked {
                _ if taken.is_empty() => Datum::Var(fresh(next)),
                true => with_new_records(blanked(daughter, next, is_computed), next),
                false => like(daughter, taken, next),
            }
        };
        let mut patterns: Vec<Datum> = production.daughters.iter().map(&mut pattern).collect();
        if patterns.iter().all(|pattern| matches!(pattern, Datum::Var(_))) {
            patterns.clear();
        }
        (meaning, patterns)
    }

    fn deferred<'c>(&self, category: &'c Datum) -> impl Iterator<Item = &'c Feature> {
        features(category).iter().filter(move |(name, _)| self.deferral.defers(category, name))
    }

    /// The symbol without its deferred features.
    fn in_chart(&self, symbol: &Datum) -> Datum {
        let mut kept = symbol.clone();
        let own = match &mut kept {
            Datum::Compound(_, sides) => &mut sides[0],
            record => record,
        };
        if let Datum::Record { features, .. } = own {
            features.retain(|(name, _)| !self.deferral.defers(symbol, name));
        }
        kept
    }
}

fn unused_number(production: Production) -> u32 {
    production.symbols().flat_map(cells).max().map_or(0, |last| last + 1)
}

fn fresh(next: &mut u32) -> u32 {
    *next += 1;
    *next - 1
}

/// A category with only these features, which unifies with the other.
fn like(category: &Datum, features: Vec<Feature>, next: &mut u32) -> Datum {
    let record = Datum::Record { identity: fresh(next), features };
    match features_and_slash(category).1 {
        Some(_) => Datum::compound(SLASH, [record, Datum::Var(fresh(next))]),
        None => record,
    }
}

/// A copy that shares the term's variables, and none of its records.
fn with_new_records(mut term: Datum, next: &mut u32) -> Datum {
    let mut renamed = FxHashMap::default();
    rewrite(&mut term, |part| {
        if let Datum::Record { identity, .. } = part {
            *identity = *renamed.entry(*identity).or_insert_with(|| fresh(next));
        }
        false
    });
    term
}
