//! Ranked metrics: a later one decides only the contrasts on which all earlier ones tie.

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::source::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Right,
    Tie,
    Wrong,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Right => "right",
            Self::Tie => "tie",
            Self::Wrong => "wrong",
        }
    }
}

/// The most rankings that are listed, and the most sets of ties that are looked at.
const MOST: usize = 200_000;

/// The rankings of up to `rank` distinct metrics that get every contrast right.
pub(crate) struct Survivors {
    pub(crate) rank: usize,
    /// Those in which each metric decides a contrast, shortest first, as rows of the table.
    pub(crate) minimal: Vec<Vec<usize>>,
    /// How many there are with those in which some metric decides nothing.
    pub(crate) count: BigUint,
    /// How many rankings there are, surviving or not.
    pub(crate) candidates: BigUint,
}

/// `table` has a row for each metric, and a column for each contrast.
pub(super) fn survivors(table: &[&[Verdict]], rank: usize) -> Result<Survivors, Error> {
    let rank = rank.min(table.len());
    let mut search = Search { table, rank, counts: FxHashMap::default(), minimal: Vec::new() };
    let all: Vec<usize> = (0..table.first().map_or(0, |row| row.len())).collect();
    let too_many = || {
        let error = Error::new(format!("stopped at more than {MOST} ranked metrics"));
        error.help("lower `--rank`").into_limit()
    };
    let count = search.count(&all, 0).ok_or_else(too_many)?;
    search.list(&all, &mut Vec::new()).ok_or_else(too_many)?;
    search.minimal.sort_by_key(Vec::len);
    let candidates =
        (0..rank).rev().fold(BigUint::ZERO, |longer, used| (longer + 1_u8) * (table.len() - used));
    Ok(Survivors { rank, minimal: search.minimal, count, candidates })
}

struct Search<'a> {
    table: &'a [&'a [Verdict]],
    rank: usize,
    counts: FxHashMap<(Vec<usize>, usize), BigUint>,
    minimal: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// Each metric that gets none of the tied contrasts wrong, with those that it leaves tied.
    fn next(&self, tied: &[usize]) -> Vec<(usize, Vec<usize>)> {
        let rows = self.table.iter().enumerate();
        let safe = rows.filter(|(_, row)| tied.iter().all(|&contrast| row[contrast] != Verdict::Wrong));
        safe.map(|(metric, row)| {
            (metric, tied.iter().copied().filter(|&at| row[at] == Verdict::Tie).collect())
        })
        .collect()
    }

    /// How many survivors begin with a given `used` metrics that leave these contrasts tied. Which
    /// metrics those are does not matter: all of them would leave the same ties again.
    fn count(&mut self, tied: &[usize], used: usize) -> Option<BigUint> {
        let mut count = BigUint::from(u8::from(tied.is_empty()));
        if used == self.rank {
            return Some(count);
        }
        let key = (tied.to_vec(), used);
        if let Some(known) = self.counts.get(&key) {
            return Some(known.clone());
        }
        let idle = |(_, left): &(usize, Vec<usize>)| left.len() == tied.len();
        let (idle, deciding): (Vec<_>, Vec<_>) = self.next(tied).into_iter().partition(idle);
        let mut longer = |left: &[usize]| crate::term::deep(|| self.count(left, used + 1));
        if idle.len() > used {
            count += longer(tied)? * (idle.len() - used);
        }
        for (_, left) in deciding {
            count += longer(&left)?;
        }
        self.counts.insert(key, count.clone());
        (self.counts.len() <= MOST).then_some(count)
    }

    fn list(&mut self, tied: &[usize], ranking: &mut Vec<usize>) -> Option<()> {
        if tied.is_empty() {
            self.minimal.push(ranking.clone());
        } else if self.count(tied, ranking.len())? != BigUint::ZERO {
            for (metric, left) in self.next(tied).into_iter().filter(|(_, left)| left.len() < tied.len()) {
                ranking.push(metric);
                crate::term::deep(|| self.list(&left, ranking))?;
                ranking.pop();
            }
        }
        (self.minimal.len() <= MOST).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pruning_finds_what_trying_every_ranking_finds() {
        let mut random = fastrand::Rng::with_seed(6);
        let (verdicts, mut found) =
            ([Verdict::Right, Verdict::Tie, Verdict::Tie, Verdict::Tie, Verdict::Wrong], 0);
        for rank in (1..=4).cycle().take(200) {
            let rows: Vec<Vec<Verdict>> =
                (0..7).map(|_| (0..3).map(|_| verdicts[random.usize(..5)]).collect()).collect();
            let mut all: Vec<Vec<usize>> = vec![vec![]];
            for at in 0.. {
                let Some(start) = all.get(at).filter(|start| start.len() < rank).cloned() else { break };
                all.extend(
                    (0..7).filter(|next| !start.contains(next)).map(|next| [&start[..], &[next]].concat()),
                );
            }
            let decider =
                |ranking: &[usize], at: usize| ranking.iter().copied().find(|&m| rows[m][at] != Verdict::Tie);
            let survivors = survivors(&rows.iter().map(Vec::as_slice).collect::<Vec<_>>(), rank).unwrap();
            assert_eq!(survivors.candidates, BigUint::from(all.len() - 1));
            all.retain(|ranking| {
                (0..3).all(|at| decider(ranking, at).is_some_and(|m| rows[m][at] == Verdict::Right))
            });
            assert_eq!(survivors.count, BigUint::from(all.len()));
            all.retain(|ranking| ranking.iter().all(|&m| (0..3).any(|at| decider(ranking, at) == Some(m))));
            assert_eq!(survivors.minimal, all);
            found += all.len();
        }
        assert!(found > 100, "{found}");
    }
}
