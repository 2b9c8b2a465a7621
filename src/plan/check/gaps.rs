//! What is sure about the order of positions: which lies before which.

use rustc_hash::FxHashMap;

use crate::lang::{Arithmetic, Builtin, Comparison, Goal, GoalKind, Program, RelationId, WORD};
use crate::plan::positions::sure_columns;
use crate::term::Term;

/// That `later` is at least `earlier` plus `gap`.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    earlier: Term,
    later: Term,
    gap: i64,
}

pub(super) struct Gaps {
    /// For each stored relation, the columns that never hold anything but a position.
    pub(super) positions: Vec<u64>,
    /// For two such columns, the least that the second exceeds the first by: 0 or 1.
    least: Vec<FxHashMap<(usize, usize), i64>>,
}

pub(super) fn members(columns: u64) -> impl Iterator<Item = usize> + Clone {
    (0..64).filter(move |column| columns >> column & 1 == 1)
}

impl Gaps {
    /// A greatest fixed point. It holds of a sentence, and not of an automaton with loops.
    pub(super) fn new(program: &Program, stored: &[bool]) -> Self {
        let positions = sure_columns(program, stored);
        let mut gaps = Self { positions, least: vec![FxHashMap::default(); stored.len()] };
        for (least, &columns) in gaps.least.iter_mut().zip(&gaps.positions) {
            least.extend(
                members(columns)
                    .flat_map(|a| members(columns).filter(move |&b| a != b).map(move |b| ((a, b), 1))),
            );
        }
        gaps.least[WORD].remove(&(2, 0));
        program.inputs().for_each(|(id, ..)| gaps.least[id].clear());
        while gaps.narrow_gaps(program) {}
        gaps
    }

    fn narrow_gaps(&mut self, program: &Program) -> bool {
        let mut changed = false;
        for (relation, clause) in program.clauses() {
            let known = self.shown_by(&clause.body);
            self.least[relation].retain(|&(a, b), gap| {
                let found = least_gap(&known, clause.head[a], clause.head[b]).unwrap_or(-1).min(*gap);
                changed |= std::mem::replace(gap, found) != found;
                found >= 0
            });
        }
        changed
    }

    pub(super) fn is_ordered(&self, relation: RelationId, earlier: usize, later: usize) -> bool {
        self.least[relation].contains_key(&(earlier, later))
    }

    /// What holds wherever all these goals do.
    pub(super) fn shown_by(&self, goals: &[Goal]) -> Vec<Gap> {
        let mut known = vec![];
        for Goal { kind, args, .. } in goals {
            let mut add = |earlier: usize, later: usize, gap| {
                known.push(Gap { earlier: args[earlier], later: args[later], gap })
            };
            let mut fix = |earlier, later, gap: i64| {
                add(earlier, later, gap);
                add(later, earlier, -gap);
            };
            match (kind, args.get(1).and_then(|step| step.as_small_int())) {
                (GoalKind::Builtin(Builtin::Unify | Builtin::Identical), _) => fix(0, 1, 0),
                (GoalKind::Builtin(Builtin::Compute(Arithmetic::Add | Arithmetic::Evaluate)), Some(step)) => {
                    fix(0, 2, step)
                }
                (GoalKind::Builtin(Builtin::Compute(Arithmetic::Subtract)), Some(step)) => fix(2, 0, step),
                (GoalKind::Builtin(Builtin::Compare(comparison)), _) => match comparison {
                    Comparison::Less => add(0, 1, 1),
                    Comparison::AtMost => add(0, 1, 0),
                    Comparison::Greater => add(1, 0, 1),
                    Comparison::AtLeast => add(1, 0, 0),
                },
                (&(GoalKind::Premise(relation) | GoalKind::Call(relation)), _) => {
                    self.least[relation].iter().for_each(|(&(a, b), &gap)| add(a, b, gap));
                    known.extend(members(self.positions[relation]).map(|at| Gap {
                        earlier: Term::ZERO,
                        later: args[at],
                        gap: 0,
                    }));
                }
                _ => {}
            }
        }
        known
    }
}

/// The most that `later` is known to exceed `earlier` by.
pub(super) fn least_gap(known: &[Gap], earlier: Term, later: Term) -> Option<i64> {
    let mut reached: FxHashMap<Term, i64> = [(earlier, 0)].into_iter().collect();
    for _ in 0..known.len().min(20) {
        for step in known {
            if let Some(&before) = reached.get(&step.earlier) {
                let gap = reached.entry(step.later).or_insert(before + step.gap);
                *gap = (before + step.gap).max(*gap);
            }
        }
    }
    reached.get(&later).copied()
}
