//! Searches the ways to group a body's lookups for the cheapest.

use crate::plan::variables::Variables;

/// The search is exhaustive for this many parts, at a cost of 3 to this power.
const MOST_PARTS: usize = 6;

/// The work of joins: the highest power of n first, then an estimate that counts grammar sizes.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Work {
    pub(super) degree: u32,
    pub(super) estimate: f64,
}

impl Work {
    fn and(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), estimate: self.estimate + other.estimate }
    }
}

/// Lookups are named by their places in the body, in increasing order.
pub(super) trait CostModel {
    /// The variables that a table for these lookups would keep, if they may be made one.
    fn kept(&mut self, lookups: &[usize]) -> Option<Variables>;
    fn work(&mut self, lookups: &[usize], variables: &Variables) -> Work;
    /// Whether a variable or a test connects the two.
    fn are_tied(&self, a: &Variables, b: &Variables) -> bool;
    /// False once the search must end.
    fn has_time(&mut self) -> bool;
}

/// Some lookups, joined in one way.
#[derive(Clone, Default)]
pub(super) struct Grouping {
    pub(super) work: Work,
    /// The sets of lookups to make tables of, inner ones first.
    pub(super) tables: Vec<Vec<usize>>,
    lookups: Vec<usize>,
    /// The variables that joins above this one still see.
    visible: Variables,
}

impl Grouping {
    pub(super) fn single(model: &mut impl CostModel, lookup: usize, variables: Variables) -> Self {
        Self { lookups: vec![lookup], visible: model.kept(&[lookup]).unwrap_or(variables), ..Self::default() }
    }

    /// The parts in one join, which is no table.
    pub(super) fn flat(model: &mut impl CostModel, parts: &[&Self]) -> Self {
        let mut lookups: Vec<_> = parts.iter().flat_map(|part| part.lookups.clone()).collect();
        lookups.sort_unstable();
        let visible = parts.iter().flat_map(|part| part.visible.iter()).collect();
        let work = parts.iter().fold(model.work(&lookups, &visible), |work, part| work.and(part.work));
        Self { work, tables: parts.iter().flat_map(|part| part.tables.clone()).collect(), lookups, visible }
    }

    /// It becomes a table if that drops a variable.
    fn join(model: &mut impl CostModel, a: &Self, b: &Self) -> Self {
        let mut joined = Self::flat(model, &[a, b]);
        if let Some(kept) = model.kept(&joined.lookups).filter(|kept| kept.len() < joined.visible.len()) {
            joined.tables.push(joined.lookups.clone());
            joined.visible = kept;
        }
        joined
    }

    fn is_better_than(&self, other: &Self) -> bool {
        (self.work, self.visible.len()) < (other.work, other.visible.len())
    }
}

/// Joins the cheapest pair until few parts are left, and then tries every grouping of those. If
/// time runs out, what has been found so far stands.
pub(super) fn cheapest(model: &mut impl CostModel, mut parts: Vec<Grouping>) -> Grouping {
    while parts.len() > MOST_PARTS
        && let Some((first, second, joined)) = cheapest_pair(model, &parts)
    {
        parts.remove(second);
        parts[first] = joined;
    }
    let mut best = match parts.len() <= MOST_PARTS && model.has_time() {
        true => exhaustive(model, &parts),
        false => Grouping::flat(model, &parts.iter().collect::<Vec<_>>()),
    };
    best.tables.retain(|table| table.len() < best.lookups.len());
    best
}

/// Of the pairs that tie for the least work, the one with the fewest lookups, so that tables nest shallowly.
fn cheapest_pair(model: &mut impl CostModel, parts: &[Grouping]) -> Option<(usize, usize, Grouping)> {
    let mut best: Option<(usize, usize, Grouping)> = None;
    for (first, second) in (0..parts.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
        if model.are_tied(&parts[first].visible, &parts[second].visible) && model.has_time() {
            let joined = Grouping::join(model, &parts[first], &parts[second]);
            if best.as_ref().is_none_or(|(.., best)| joined.is_better_than(best)) {
                best = Some((first, second, joined));
            }
        }
    }
    best
}

/// Dynamic programming over the subsets of the parts.
fn exhaustive(model: &mut impl CostModel, parts: &[Grouping]) -> Grouping {
    let mut best = vec![Grouping::default()];
    for set in 1..1usize << parts.len() {
        let halves = (1..set).filter(|half| half & set == *half && *half < set ^ half);
        let joins = halves.map(|half| Grouping::join(model, &best[half], &best[set ^ half]));
        let cheapest = joins.reduce(|best, other| if other.is_better_than(&best) { other } else { best });
        best.push(cheapest.unwrap_or_else(|| parts[set.trailing_zeros() as usize].clone()));
    }
    best.pop().unwrap_or_default()
}
