//! What an inference weighs, and what the goal's proofs weigh together. All weights are logarithms to base 2.

use std::collections::{BTreeMap, BTreeSet};

use super::bindings::Bindings;
use super::chart::{Chart, Inference, Item};
use super::numbers::{Real, log2_of};
use super::program::{Factor, GOAL};
use super::solve::Solver;
use super::term::Term;

const MOST_ROUNDS: usize = 200;
const NOTHING: f64 = f64::NEG_INFINITY;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight {
    log2: Real,
    /// Each with its context.
    choices: Vec<Term>,
}

impl Weight {
    /// `None` unless each factor has exactly one answer, which is a number and not negative.
    pub fn of(factors: &[Factor], solution: &Bindings, solver: &mut Solver<'_>) -> Option<Self> {
        let mut weight = Self::default();
        for factor in factors {
            let answers = solver.all(&factor.conditions, 0, solution.clone());
            if factor.is_optional && answers.is_empty() {
                continue;
            }
            let [Ok(found)] = &answers[..] else { return None };
            weight.log2.0 += log2_of(&found.resolved(&factor.value))?;
            if let Some(choice) = &factor.choice {
                weight.choices.push(Some(found.resolved(choice)).filter(Term::is_ground)?);
            }
        }
        weight.choices.sort();
        Some(weight)
    }

    /// Two different choices never agree. A choice may agree with a plain number.
    fn agrees_with(&self, other: &Self) -> bool {
        let is_plain = self.choices.is_empty() || other.choices.is_empty();
        (is_plain || self.choices == other.choices)
            && (self.log2 == other.log2 || (self.log2.0 - other.log2.0).abs() < 1e-9)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Weighing {
    pub total: f64,
    pub best: f64,
    /// The logarithm of a proof's weight, on average by weight.
    pub mean: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unweighed {
    /// Two ways to make one inference of a proof differ in their weights or choices.
    Clash,
    /// An inference of a proof has no weight, or a negative one.
    Fault,
    /// A sum over cycles does not settle soon.
    Unsettled,
}

/// A weight, and the numbers of the premises that are items.
type Way = (f64, Vec<usize>);

pub fn weighing(chart: &Chart<'_>) -> Result<Weighing, Unweighed> {
    weighing_with(chart, &|_| 0.0)
}

/// Each use of a premise adds its bonus to the logarithm of a proof's weight.
pub fn weighing_with(chart: &Chart<'_>, bonus: &dyn Fn(&Item) -> f64) -> Result<Weighing, Unweighed> {
    let ways = ways_to_the_goal(chart, bonus)?;
    let mut values = vec![Weighing { total: NOTHING, best: NOTHING, mean: 0.0 }; ways.len()];
    for _ in 0..MOST_ROUNDS {
        let next: Vec<_> = ways.iter().map(|own| combined(own, &values)).collect();
        let is_settled = |(new, old): (&Weighing, &Weighing)| {
            new.total <= old.total + 1e-13
                && new.best <= old.best + 1e-13
                && (new.mean - old.mean).abs() < 1e-10
        };
        if next.iter().zip(&values).all(is_settled) && next.iter().all(|value| value.total < f64::INFINITY) {
            return Ok(next[0]);
        }
        values = next;
    }
    Err(Unweighed::Unsettled)
}

/// The weights that the ways to make one inference give it.
type Claims<'c> = BTreeSet<Option<&'c Weight>>;
/// A rule's name, unless there are no premises, and the premises.
type Identity<'c> = (Option<&'c Term>, &'c Vec<Item>);

fn distinct_inferences<'c>(chart: &'c Chart<'_>) -> BTreeMap<&'c Item, BTreeMap<Identity<'c>, Claims<'c>>> {
    let mut inferences = BTreeMap::<_, BTreeMap<_, Claims<'c>>>::new();
    for Inference { conclusion, name, premises, weight } in &chart.inferences {
        let identity = ((!premises.is_empty()).then_some(name), premises);
        inferences.entry(conclusion).or_default().entry(identity).or_default().insert(weight.as_ref());
    }
    inferences
}

fn agreed<'c>(claims: &Claims<'c>) -> Result<&'c Weight, Unweighed> {
    let weights: Vec<_> = claims.iter().copied().collect::<Option<_>>().ok_or(Unweighed::Fault)?;
    let agree = weights.iter().all(|one| weights.iter().all(|other| one.agrees_with(other)));
    agree.then_some(weights[0]).ok_or(Unweighed::Clash)
}

/// The greatest weight of an inference, in a proof or not. `None` if one is faulty or is given in two ways.
pub fn greatest(chart: &Chart<'_>) -> Option<f64> {
    let inferences = distinct_inferences(chart);
    let mut all = inferences.values().flat_map(BTreeMap::values);
    all.try_fold(NOTHING, |greatest, claims| {
        let weight = agreed(claims).ok()?;
        let is_unanimous = claims.iter().flatten().all(|other| other.choices == weight.choices);
        is_unanimous.then(|| greatest.max(weight.log2.0))
    })
}

/// The distinct inferences of each item that some proof uses. The goal is the first.
fn ways_to_the_goal(chart: &Chart<'_>, bonus: &dyn Fn(&Item) -> f64) -> Result<Vec<Vec<Way>>, Unweighed> {
    let inferences = distinct_inferences(chart);
    let Some(&goal) = inferences.keys().find(|item| &*item.relation == GOAL) else { return Ok(vec![vec![]]) };
    let mut used = vec![goal];
    let mut ways = vec![];
    while let Some(&item) = used.get(ways.len()) {
        let mut own = vec![];
        for ((_, premises), weights) in &inferences[item] {
            let weight = agreed(weights)?;
            // Facts and the rows of tables weigh 1, and so are left out.
            let items = premises.iter().filter(|premise| inferences.contains_key(premise));
            own.push((
                weight.log2.0 + premises.iter().map(bonus).sum::<f64>(),
                items.map(|premise| super::term::number(&mut used, premise)).collect(),
            ));
        }
        ways.push(own);
    }
    Ok(ways)
}

fn combined(ways: &[Way], values: &[Weighing]) -> Weighing {
    let product = |(weight, premises): &Way| {
        let times =
            |part: fn(&Weighing) -> f64| weight + premises.iter().map(|&at| part(&values[at])).sum::<f64>();
        Weighing { total: times(|of| of.total), best: times(|of| of.best), mean: times(|of| of.mean) }
    };
    Weighing::sum(ways.iter().map(product))
}

impl Weighing {
    /// Of the proofs of all the parts.
    pub fn sum(parts: impl Iterator<Item = Self>) -> Self {
        let parts: Vec<_> = parts.filter(|part| part.total > NOTHING).collect();
        let greatest = |of: fn(&Self) -> f64| parts.iter().map(of).fold(NOTHING, f64::max);
        let scale = greatest(|part| part.total);
        let total = scale + parts.iter().map(|part| (part.total - scale).exp2()).sum::<f64>().log2();
        let mean = parts.iter().map(|part| (part.total - total).exp2() * part.mean).sum();
        Self { total, best: greatest(|part| part.best), mean }
    }

    pub fn is_nothing(&self) -> bool {
        self.total == NOTHING
    }
}
