//! The total weight of the goal's proofs, and that of the best.

use std::collections::BTreeMap;

use super::chart::{Chart, Inference};
use super::program::GOAL;

const MOST_ROUNDS: usize = 200;

/// `None` if a sum over cycles does not settle soon.
pub fn total_and_best(chart: &Chart<'_>) -> Option<[f64; 2]> {
    let mut ways = BTreeMap::<_, BTreeMap<_, f64>>::new();
    for Inference { conclusion, name, premises, weight } in &chart.inferences {
        let identity = ((!premises.is_empty()).then_some(name), premises);
        ways.entry(conclusion).or_default().insert(identity, weight.0 as f64 / weight.1 as f64);
    }
    let items: Vec<_> = ways.keys().copied().collect();
    let Some(goal) = items.iter().position(|item| &*item.relation == GOAL) else { return Some([0.0; 2]) };
    // Facts and the rows of tables weigh 1, and so are left out.
    let numbered = |premises: &Vec<_>| {
        premises.iter().filter_map(|premise| items.binary_search(&premise).ok()).collect()
    };
    let ways: Vec<Vec<(f64, Vec<usize>)>> = ways
        .values()
        .map(|own| own.iter().map(|((_, premises), weight)| (*weight, numbered(premises))).collect())
        .collect();
    let settled = |combine: fn(f64, f64) -> f64| {
        let mut values = vec![0.0; items.len()];
        for _ in 0..MOST_ROUNDS {
            let product = |(weight, premises): &(f64, Vec<usize>)| {
                premises.iter().fold(*weight, |all, &at| all * values[at])
            };
            let next: Vec<f64> = ways.iter().map(|own| own.iter().map(product).fold(0.0, combine)).collect();
            if next.iter().zip(&values).all(|(new, old)| new.is_finite() && new - old <= new * 1e-13) {
                return Some(next[goal]);
            }
            values = next;
        }
        None
    };
    Some([settled(|a, b| a + b)?, settled(f64::max)?])
}
