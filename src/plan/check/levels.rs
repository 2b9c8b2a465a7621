//! Strata within a recursion, by position.
//!
//! Where no rule leads back to an earlier position or a shorter span, rows can be finished in that
//! order. Reading strictly earlier rows is then no recursion, and the rest must be stratified as usual.

use datafrog::{Iteration, Relation};

use super::gaps::{Gap, Gaps, least_gap, members};
use crate::lang::{Clause, Goal, GoalKind, Program, RelationId};
use crate::request::checkpoint;

/// No search for measures tries more than this many.
const MOST_TRIES: usize = 20_000;

/// The columns that say when a row is finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::plan) enum Measure {
    End(usize),
    /// Its length, from the first column to the second.
    Span(usize, usize),
}

#[derive(Clone, Copy, Debug)]
pub(in crate::plan) struct Level {
    pub(in crate::plan) measure: Measure,
    /// The stratum among rows of one measure.
    pub(in crate::plan) step: usize,
}

/// A clause's use of a relation of its own recursion. Relations go by their places among the members.
struct Use<'p> {
    from: usize,
    to: usize,
    clause: &'p Clause,
    goal: &'p Goal,
    is_negative: bool,
    known: Vec<Gap>,
}

impl Use<'_> {
    /// `None` unless the goal's row comes no later than the conclusion; then whether it comes before.
    fn is_earlier(&self, measures: &[Measure]) -> Option<bool> {
        let (head, args) = (&self.clause.head, &self.goal.args);
        let gap = |earlier, later| least_gap(&self.known, earlier, later).filter(|&gap| gap >= 0);
        match (measures[self.from], measures[self.to]) {
            (Measure::End(own), Measure::End(other)) => Some(gap(args[other], head[own])? > 0),
            (Measure::Span(start, end), Measure::Span(first, last)) => {
                Some(gap(head[start], args[first])? + gap(args[last], head[end])? > 0)
            }
            _ => None,
        }
    }
}

/// A level for each member of the recursion, if its negations can be stratified so.
pub(super) fn levels(
    program: &Program,
    gaps: &Gaps,
    stored: &[bool],
    recursion: &[RelationId],
) -> Option<Vec<Level>> {
    let mut uses = vec![];
    for (relation, clause) in program.clauses() {
        let Some(from) = recursion.iter().position(|&member| member == relation) else { continue };
        let mut todo = vec![(&clause.body, vec![], false)];
        while let Some((body, outer, is_negative)) = todo.pop() {
            let known = [outer, gaps.shown_by(body)].concat();
            for goal in body {
                let to = recursion.iter().position(|&member| Some(member) == goal.relation());
                uses.extend(to.map(|to| Use { from, to, clause, goal, is_negative, known: known.clone() }));
                let encloses = is_negative || !matches!(goal.kind, GoalKind::Or(_));
                todo.extend(goal.bodies().iter().map(|inner| (inner, known.clone(), encloses)));
            }
        }
    }
    let options = |&id: &RelationId| {
        let columns =
            members(if stored[id] { gaps.positions[id] } else { (1 << program.relations[id].arity) - 1 });
        let pairs = columns.clone().flat_map(|start| columns.clone().map(move |end| (start, end)));
        let spans =
            pairs.filter(|&(start, end)| start == end || !stored[id] || gaps.is_ordered(id, start, end));
        columns.clone().map(Measure::End).chain(spans.map(|(start, end)| Measure::Span(start, end))).collect()
    };
    let mut search = Search { uses, options: recursion.iter().map(options).collect(), tries: MOST_TRIES };
    search.extend(&mut vec![])
}

struct Search<'p> {
    uses: Vec<Use<'p>>,
    options: Vec<Vec<Measure>>,
    tries: usize,
}

impl Search<'_> {
    /// Tries each measure for the next member.
    fn extend(&mut self, chosen: &mut Vec<Measure>) -> Option<Vec<Level>> {
        let next = chosen.len();
        if next == self.options.len() {
            return self.stratify(chosen);
        }
        (0..self.options[next].len()).find_map(|option| {
            self.tries = self.tries.checked_sub(1)?;
            chosen.truncate(next);
            chosen.push(self.options[next][option]);
            let mut settled = self.uses.iter().filter(|used| used.from.max(used.to) == next);
            settled.all(|used| used.is_earlier(chosen).is_some()).then(|| self.extend(chosen))?
        })
    }

    fn stratify(&self, measures: &[Measure]) -> Option<Vec<Level>> {
        let alike = self.uses.iter().filter(|used| used.is_earlier(measures) == Some(false));
        let read_by: Relation<_> =
            alike.map(|used| (used.to, (used.from, usize::from(used.is_negative)))).collect();
        // Only a cycle through a negation climbs so high.
        let too_high = measures.len();
        let mut iteration = Iteration::new();
        let at_least = iteration.variable::<(usize, usize)>("at_least");
        at_least.extend((0..measures.len()).map(|member| (member, 0)));
        while iteration.changed() {
            checkpoint();
            // at_least(Reader, Step + Rise) if at_least(Member, Step), read_by(Member, Reader, Rise).
            at_least.from_join(&at_least, &read_by, |_, step, &(reader, rise)| {
                (reader, too_high.min(step + rise))
            });
        }
        let mut levels: Vec<_> = measures.iter().map(|&measure| Level { measure, step: 0 }).collect();
        at_least.complete().iter().for_each(|&(member, step)| levels[member].step = step);
        levels.iter().all(|level| level.step < too_high).then_some(levels)
    }
}
