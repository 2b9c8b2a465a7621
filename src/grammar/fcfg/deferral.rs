//! Finds the meanings that can wait until a tree is drawn, because no production tests them.
//!
//! In the chart, each meaning would make a constituent of its own, and parsing would take time in
//! proportion to the number of readings. Deferring one must change no tree and no count.

use rustc_hash::{FxHashMap, FxHashSet};

use super::name_of;
use super::shapes::{Feature, Production, cells, features, features_and_slash, within};
use super::values::is_computed;
use crate::grammar::cfg::productions::word_of;
use crate::graph::reachable;
use crate::term::{Datum, TAG};

/// A feature of the categories that have this name.
pub(super) type Slot<'a> = (&'a str, &'a str);

pub(super) struct Deferral<'a> {
    /// The features that hold computed values, or take values from such a feature.
    meanings: FxHashSet<&'a str>,
    /// Those that the chart must have all the same.
    tested: FxHashSet<Slot<'a>>,
    /// Where a category's name is left open, all categories have the same slots.
    has_open_names: bool,
}

impl<'a> Deferral<'a> {
    /// `rivals` gives the further slots that must be tested, if those so far are.
    pub(super) fn of(
        productions: &[Production<'a>],
        start: &'a Datum,
        rivals: impl Fn(&Self) -> Vec<Slot<'a>>,
    ) -> Self {
        let symbols = || productions.iter().flat_map(|production| production.symbols()).chain([start]);
        let has_open_names = symbols().any(|symbol| word_of(symbol).is_none() && name_of(symbol).is_none());
        let mut meanings = meanings(productions);
        keep_well_shaped(&mut meanings, productions, start);
        let mut deferral = Self { meanings, tested: FxHashSet::default(), has_open_names };
        // The start is a daughter of nothing.
        let nothing = &Datum::Int(0);
        let root = Production { mother: nothing, daughters: std::slice::from_ref(start) };
        let mut needs: FxHashMap<Slot, Vec<Slot>> = FxHashMap::default();
        let mut pending = Vec::new();
        for &production in productions.iter().chain([&root]) {
            deferral.find_tests(production, &mut pending, &mut needs);
        }
        loop {
            while let Some(slot) = pending.pop() {
                if deferral.tested.insert(slot) {
                    pending.extend(needs.remove(&slot).unwrap_or_default());
                }
            }
            pending = rivals(&deferral);
            if pending.is_empty() {
                return deferral;
            }
        }
    }

    pub(super) fn defers(&self, category: &Datum, feature: &str) -> bool {
        self.meanings.contains(feature) && !self.tested.contains(&self.slot(category, feature))
    }

    pub(super) fn slot<'c>(&self, category: &'c Datum, feature: &'c str) -> Slot<'c> {
        (if self.has_open_names { "" } else { name_of(category).unwrap_or_default() }, feature)
    }

    /// Adds the slots that this production tests, and for each slot of its mother those that it needs.
    fn find_tests(
        &self,
        Production { mother, daughters }: Production<'a>,
        tested: &mut Vec<Slot<'a>>,
        needs: &mut FxHashMap<Slot<'a>, Vec<Slot<'a>>>,
    ) {
        let (below, above) = (occurrences(daughters), occurrences(std::slice::from_ref(mother)));
        let mut sources = FxHashMap::default();
        for (daughter, (feature, pattern)) in each_feature(daughters) {
            let slot = self.slot(daughter, feature);
            let is_open = |part: &Datum| match part {
                Datum::Var(cell) | Datum::Record { identity: cell, .. } => below[cell] == 1,
                _ => false,
            };
            if !within(pattern).all(is_open) {
                tested.push(slot);
            }
            sources.extend(cells(pattern).map(|cell| (cell, slot)));
        }
        let sources_of = |value| cells(value).filter_map(|cell| sources.get(&cell).copied());
        let (own, slash) = features_and_slash(mother);
        tested.extend(slash.into_iter().flat_map(sources_of));
        for (feature, value) in own {
            let slot = self.slot(mother, feature);
            needs.entry(slot).or_default().extend(sources_of(value));
            let is_shared =
                |part: &Datum| matches!(part, Datum::Record { identity, .. } if above[identity] > 1);
            if !self.meanings.contains(feature.as_str()) || within(value).any(is_shared) {
                tested.push(slot);
            }
        }
    }
}

pub(super) fn each_feature(categories: &[Datum]) -> impl Iterator<Item = (&Datum, &Feature)> {
    categories.iter().flat_map(|category| features(category).iter().map(move |feature| (category, feature)))
}

fn occurrences(terms: &[Datum]) -> FxHashMap<u32, usize> {
    let mut counts = FxHashMap::default();
    terms.iter().flat_map(cells).for_each(|cell| *counts.entry(cell).or_default() += 1);
    counts
}

fn meanings<'a>(productions: &[Production<'a>]) -> FxHashSet<&'a str> {
    let mut computed = Vec::new();
    let mut feeds = Vec::new();
    for production in productions {
        let below = each_feature(production.daughters);
        let sources: FxHashMap<u32, &str> =
            below.flat_map(|(_, (name, value))| cells(value).map(|cell| (cell, name.as_str()))).collect();
        for (feature, value) in features(production.mother).iter().filter(|(name, _)| name != TAG) {
            computed.extend(within(value).any(is_computed).then_some(feature.as_str()));
            for source in cells(value).filter_map(|cell| sources.get(&cell)) {
                feeds.push((*source, feature.as_str()));
            }
        }
    }
    reachable(computed, feeds).collect()
}

/// A pattern such as `SEM=[CORE=?c]` tests that the value is a structure. That test cannot fail if,
/// wherever the path occurs, it has a structure or a variable that occurs at no other path.
fn keep_well_shaped<'a>(meanings: &mut FxHashSet<&'a str>, productions: &[Production<'a>], start: &'a Datum) {
    let mut paths = Paths::default();
    let patterns = productions.iter().flat_map(|production| production.daughters).chain([start]);
    let places = patterns.flat_map(|pattern| paths.places(pattern)).collect::<Vec<_>>();
    let opened: FxHashSet<usize> = places
        .iter()
        .filter(|place| matches!(place.value, Datum::Record { .. }))
        .map(|place| place.path)
        .collect();
    for production in productions {
        let places: Vec<_> = production.symbols().flat_map(|symbol| paths.places(symbol)).collect();
        let mut everywhere = FxHashMap::<u32, usize>::default();
        production.symbols().flat_map(cells).for_each(|cell| *everywhere.entry(cell).or_default() += 1);
        let mut at_path = FxHashMap::<(&Datum, usize), usize>::default();
        for place in places.iter().filter(|place| matches!(place.value, Datum::Var(_))) {
            *at_path.entry((place.value, place.path)).or_default() += 1;
        }
        for place in places.iter().filter(|place| opened.contains(&place.path)) {
            match place.value {
                Datum::Record { .. } => {}
                Datum::Var(cell) if at_path[&(place.value, place.path)] == everywhere[cell] => {}
                _ => _ = meanings.remove(place.feature),
            }
        }
    }
}

/// Numbers the paths from a category down through its structures.
#[derive(Default)]
struct Paths<'a>(FxHashMap<(usize, &'a str), usize>);

struct Place<'a> {
    /// The first on the path.
    feature: &'a str,
    path: usize,
    value: &'a Datum,
}

impl<'a> Paths<'a> {
    fn places(&mut self, category: &'a Datum) -> Vec<Place<'a>> {
        let (mut places, mut pending) = (Vec::new(), vec![(None, 0, features(category))]);
        while let Some((first, above, features)) = pending.pop() {
            for (name, value) in features {
                let (next, feature) = (self.0.len() + 1, first.unwrap_or(name.as_str()));
                let path = *self.0.entry((above, name)).or_insert(next);
                places.push(Place { feature, path, value });
                if let Datum::Record { features, .. } = value {
                    pending.push((Some(feature), path, features));
                }
            }
        }
        places
    }
}
