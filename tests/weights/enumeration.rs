//! Random weighted grammars, and what follows from them without a chart.

use std::collections::{BTreeMap, HashMap};

/// Categories are 0 to 2, and the words are 3 and 4.
const SYMBOLS: [&str; 5] = ["S", "A", "B", "a", "b"];

pub struct Random(BTreeMap<(usize, Vec<usize>), f64>);

impl Random {
    /// It may have empty rules and cycles. Each category's weights sum to 0.8, so sums converge quickly.
    pub fn new(rng: &mut fastrand::Rng) -> Self {
        let mut production = |category| {
            (category, (0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)]).map(|_| rng.usize(..5)).collect())
        };
        let productions = [0, 0, 0, 1, 1, 2].map(&mut production).into_iter().chain([
            (0, vec![1, 2]),
            (1, vec![3]),
            (2, vec![4]),
        ]);
        let mut weights: BTreeMap<_, _> =
            productions.map(|production| (production, 0.2 + rng.f64())).collect();
        let sums = [0, 1, 2].map(|category| {
            weights.iter().filter(|(rule, _)| rule.0 == category).map(|(_, weight)| weight).sum::<f64>()
        });
        weights.iter_mut().for_each(|(rule, weight)| *weight *= 0.8 / sums[rule.0]);
        Self(weights)
    }

    pub fn text(&self) -> String {
        let symbol = |&symbol: &usize| {
            if symbol < 3 { format!("{} ", SYMBOLS[symbol]) } else { format!("'{}' ", SYMBOLS[symbol]) }
        };
        let line = |((category, body), weight): (&(usize, Vec<usize>), &f64)| {
            format!("{} -> {}[{weight}]\n", SYMBOLS[*category], body.iter().map(symbol).collect::<String>())
        };
        self.0.iter().map(line).collect()
    }

    /// The weights of the sentence's leftmost derivations that reach `least`, the greatest first.
    pub fn derivations(&self, sentence: &str, least: f64) -> Vec<f64> {
        let words = symbols(sentence);
        let (mut found, mut todo) = (vec![], vec![(vec![0], 0, 1.0)]);
        while let Some((mut stack, read, weight)) = todo.pop() {
            match stack.pop() {
                None if read == words.len() => found.push(weight),
                Some(word @ 3..) if words.get(read) == Some(&word) => todo.push((stack, read + 1, weight)),
                Some(category @ ..3) => {
                    let rules =
                        self.0.iter().filter(|(rule, own)| rule.0 == category && weight * **own >= least);
                    todo.extend(rules.map(|(rule, own)| {
                        (stack.iter().chain(rule.1.iter().rev()).copied().collect(), read, weight * own)
                    }));
                }
                _ => {}
            }
        }
        found.sort_by(|a, b| b.total_cmp(a));
        found
    }

    /// The sum over the trees up to some height, each weighed or counted as 1.
    fn by_height(&self, sentence: &str, height: usize, is_weighed: bool) -> f64 {
        type Sums = HashMap<(usize, usize, usize), f64>;
        fn ways(body: &[usize], from: usize, to: usize, sums: &Sums) -> f64 {
            let [first, rest @ ..] = body else { return f64::from(from == to) };
            (from..=to)
                .filter_map(|middle| Some(sums.get(&(*first, from, middle))? * ways(rest, middle, to, sums)))
                .sum::<f64>()
                .min(1e100)
        }
        let words = symbols(sentence);
        let leaves: Sums = words.iter().enumerate().map(|(at, &word)| ((word, at, at + 1), 1.0)).collect();
        let mut sums = leaves.clone();
        for _ in 0..height {
            let mut taller = leaves.clone();
            for ((category, body), &weight) in &self.0 {
                for (from, to) in (0..=words.len()).flat_map(|to| (0..=to).map(move |from| (from, to))) {
                    let sum = ways(body, from, to, &sums) * if is_weighed { weight } else { 1.0 };
                    if sum > 0.0 {
                        *taller.entry((*category, from, to)).or_default() += sum;
                    }
                }
            }
            if std::mem::replace(&mut sums, taller) == sums {
                break;
            }
        }
        sums.get(&(0, 0, words.len())).copied().unwrap_or(0.0)
    }

    pub fn total(&self, sentence: &str) -> f64 {
        self.by_height(sentence, 150, true)
    }

    /// A count that still grows past the height of any tree without a repeated constituent is infinite.
    pub fn count(&self, sentence: &str) -> String {
        let height = 3 * (symbols(sentence).len() + 1) + 1;
        let [low, high] = [height, 3 * height].map(|height| self.by_height(sentence, height, false));
        if low == high && high < 1e15 { (low as u64).to_string() } else { "infinite".to_owned() }
    }
}

fn symbols(sentence: &str) -> Vec<usize> {
    sentence
        .split_whitespace()
        .map(|word| SYMBOLS.iter().position(|symbol| *symbol == word).unwrap())
        .collect()
}

/// Every string of `a` and `b` up to a length: the shortest first, and then in alphabetical order.
pub fn strings(longest: usize) -> Vec<String> {
    let of_length = |length: usize| {
        (0..1 << length).map(move |bits: usize| {
            (0..length).rev().map(|at| SYMBOLS[3 + (bits >> at & 1)]).collect::<Vec<_>>().join(" ")
        })
    };
    (0..=longest).flat_map(of_length).collect()
}
