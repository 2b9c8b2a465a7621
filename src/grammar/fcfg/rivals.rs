//! Productions that only their meanings tell apart, which the chart must therefore have.

use rustc_hash::{FxHashMap, FxHashSet};

use super::deferral::{Deferral, Slot, each_feature};
use super::shapes::{Production, features, features_and_slash, value};
use super::stages::Stages;
use crate::grammar::cfg::productions::word_of;
use crate::grammar::logic::LOGIC;
use crate::term::Datum;

/// So many productions of one shape are taken to have rivals among them, without a look at each pair.
const COMPARED: usize = 300;

/// Two productions are rivals if they may join the same daughters by different recipes that
/// give one meaning, as two scopes do for proper names. That is one tree, which only the
/// meanings themselves can show.
pub(super) fn slots_of_rivals<'a>(deferral: &Deferral<'a>, productions: &[Production<'a>]) -> Vec<Slot<'a>> {
    let stages = Stages::new(deferral, productions);
    let mut by_shape: FxHashMap<Vec<_>, Vec<Production>> = FxHashMap::default();
    for &production in productions {
        let shape = production.symbols().map(|symbol| (word_of(symbol), deferral.slot(symbol, "").0));
        by_shape.entry(shape.collect()).or_default().push(production);
    }
    let fixed = fixed_slots(deferral, productions);
    let mut slots = Vec::new();
    for alike in by_shape.values().filter(|alike| alike.len() > 1) {
        let recipes: Vec<_> = alike.iter().map(|&production| stages.recipe(production)).collect();
        let are_rivals = |one: usize, other: usize| {
            let is_worked_out = recipes[one].1.is_empty() && recipes[other].1.is_empty();
            let mut daughters = alike[one].daughters.iter().zip(alike[other].daughters);
            !is_worked_out
                && recipes[one] != recipes[other]
                && !differ(alike[one].mother, alike[other].mother, |_| true)
                && !daughters.any(|(a, b)| differ(a, b, |feature| fixed.contains(&deferral.slot(a, feature))))
        };
        let is_crowded = alike.len() > COMPARED && recipes.iter().any(|recipe| !recipe.1.is_empty());
        let pairs = alike.len().min(COMPARED);
        if is_crowded || (0..pairs).any(|one| (0..one).any(|other| are_rivals(one, other))) {
            let own =
                alike.iter().flat_map(|production| each_feature(std::slice::from_ref(production.mother)));
            let deferred = own.filter(|(mother, (feature, _))| deferral.defers(mother, feature));
            slots.extend(deferred.map(|(mother, (feature, _))| deferral.slot(mother, feature)));
        }
    }
    slots
}

/// The slots that every production of their category fills with a name or a number.
fn fixed_slots<'a>(deferral: &Deferral<'a>, productions: &[Production<'a>]) -> FxHashSet<Slot<'a>> {
    let (mut totals, mut filled) = (FxHashMap::<_, usize>::default(), FxHashMap::<_, usize>::default());
    for &Production { mother, .. } in productions {
        *totals.entry(deferral.slot(mother, "").0).or_default() += 1;
        for (feature, _) in features(mother).iter().filter(|(_, value)| is_atomic(value)) {
            *filled.entry(deferral.slot(mother, feature)).or_default() += 1;
        }
    }
    filled.into_iter().filter(|(slot, count)| totals[slot.0] == *count).map(|(slot, _)| slot).collect()
}

fn is_atomic(value: &Datum) -> bool {
    matches!(value, Datum::Atom(_) | Datum::Int(_))
}

/// Whether one of the features that `count` is sure to differ between two categories.
fn differ<'a>(one: &'a Datum, other: &'a Datum, count: impl Fn(&'a str) -> bool) -> bool {
    let slashes = [one, other].map(|category| features_and_slash(category).1.is_some());
    let mut shared = features(one).iter().filter_map(|(name, own)| Some((name, own, value(other, name)?)));
    slashes[0] != slashes[1] || shared.any(|(name, a, b)| count(name) && never_equal(a, b))
}

fn never_equal(mut one: &Datum, mut other: &Datum) -> bool {
    if is_atomic(one) && is_atomic(other) {
        return one != other;
    }
    // Reduction changes nothing above the outermost constant or connective of a meaning.
    while let (Datum::Compound(name, own), Datum::Compound(same, others)) = (one, other)
        && name == same
        && (name == LOGIC || name == "bind" && own[0] == others[0])
    {
        (one, other) = (&own[own.len() - 1], &others[others.len() - 1]);
    }
    outermost(one).zip(outermost(other)).is_some_and(|(one, other)| one != other)
}

/// The constant, connective or quantifier at the head of a term, if reduction will leave it there.
fn outermost(mut term: &Datum) -> Option<&str> {
    let mut is_applied = false;
    loop {
        match term {
            Datum::Atom(name) => return Some(name),
            Datum::Compound(name, parts) => match (name.as_str(), &parts[..]) {
                ("apply", [function, _]) => (term, is_applied) = (function, true),
                ("bind", [Datum::Atom(binder), ..]) if is_applied && binder == "lambda" => return None,
                ("bind" | "connect", [Datum::Atom(sign), ..]) => return Some(sign),
                ("negate", _) => return Some("-"),
                _ => return None,
            },
            _ => return None,
        }
    }
}
