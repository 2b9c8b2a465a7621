//! Finds the spans of every label, one end position at a time.
//!
//! The starts of a label's rows with one end are the bits of one number, so one step makes many inferences.

use std::collections::VecDeque;

use super::labels::NONE;
use super::lists::Label;
use super::triggers::SweptWay;
use super::{Positions, Sweeper, each};
use crate::engine::{Evaluator, Flow, Input, Machine};
use crate::plan::{Extent, Role};
use crate::term::Term;

/// So many operations on sets of positions cost as much as one step of the usual evaluator.
const OPERATIONS_IN_A_STEP: u64 = 4;

const UNPLACED: u32 = u32::MAX;

/// The rows that have left the agenda.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) states: usize,
    /// By label, where its rows end. That is all there is to know of a label that is never wide.
    pub(super) ends: Vec<Positions>,
    /// By label, where its part of `starts` is, if it is wide and has rows.
    places: Vec<u32>,
    /// By such a label and then by end.
    starts: Vec<Positions>,
}

impl Rows {
    #[inline(always)]
    pub(super) fn starts(&self, label: Label, end: usize) -> Positions {
        match self.places[label] {
            UNPLACED => self.ends[label] & 1 << end,
            place => self.starts[place as usize + end],
        }
    }
}

/// The rows that have been derived at the present end, and have not been used yet.
#[derive(Default)]
struct Agenda {
    queue: VecDeque<Label>,
    /// By label; empty unless it is in the queue.
    starts: Vec<Positions>,
    inferences: u64,
}

/// Most sentences need only half the bits.
#[inline(always)]
fn size(positions: Positions) -> u64 {
    if positions >> 64 == 0 { (positions as u64).count_ones() } else { positions.count_ones() }.into()
}

impl Agenda {
    #[inline(always)]
    fn add(&mut self, rows: &Rows, label: Label, starts: Positions, end: usize) {
        let new = starts & !rows.starts(label, end);
        if new != 0 {
            self.queue.extend((self.starts[label] == 0).then_some(label));
            self.starts[label] |= new;
        }
    }

    /// Makes one inference for each start.
    #[inline(always)]
    fn infer(&mut self, rows: &Rows, step: &SweptWay, starts: Positions, end: usize) {
        if starts != 0 {
            self.inferences += if step.counts { size(starts) } else { 0 };
            self.add(rows, step.head, if step.forgets_start { 1 << end } else { starts }, end);
        }
    }
}

/// One thread's tables, which keep their memory from one input to the next.
pub(crate) struct Sweep<'s> {
    pub(super) sweeper: &'s Sweeper,
    pub(super) rows: Rows,
    /// By filter, where it holds.
    pub(super) filters: Vec<Positions>,
    agenda: Agenda,
    /// By their right member, the steps whose wide left one has rows.
    waiting: Vec<Vec<SweptWay>>,
    operations: u64,
    pub(crate) items: u64,
}

impl<'s> Sweep<'s> {
    pub(crate) fn new(sweeper: &'s Sweeper) -> Self {
        let waiting = vec![vec![]; sweeper.labels.count()];
        Self {
            sweeper,
            rows: Rows::default(),
            filters: vec![],
            agenda: Agenda::default(),
            waiting,
            operations: 0,
            items: 0,
        }
    }

    /// Derives the given tables on the machine, and all else here. False if one of their rows is
    /// none that the labels were made for.
    pub(crate) fn run<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        evaluator: &mut Evaluator<'a>,
        input: &Input<'_>,
    ) -> Flow<bool> {
        let Sweeper { labels, triggers } = self.sweeper;
        debug_assert!(
            input.states.len() <= super::MOST_STATES
                && input.states.iter().copied().eq(0..input.states.len() as u32)
        );
        evaluator.derive_before(machine, input, labels.spans.first_stratum)?;
        self.clear(input.states.len());
        let Some(given) = self.take_given(machine) else { return Ok(false) };
        for (end, given) in given.into_iter().enumerate() {
            let held = self.rows.starts.len();
            given.into_iter().for_each(|(label, start)| self.agenda.add(&self.rows, label, 1 << start, end));
            for step in &triggers.spontaneous {
                let holds = step.filters.iter().fold(1 << end, |holds, &filter| holds & self.filters[filter]);
                self.agenda.infer(&self.rows, step, holds, end);
            }
            while let Some(label) = self.agenda.queue.pop_front() {
                self.take(label, end);
            }
            machine.bindings.steps += std::mem::take(&mut self.operations) / OPERATIONS_IN_A_STEP;
            machine.hold(size_of_val(&self.rows.starts[held..]))?;
        }
        for implicit in &triggers.implicit {
            let positions = self.rows.ends[implicit.source] & self.filters[implicit.filter];
            self.rows.ends[implicit.label] = positions;
            let count = if labels.roles[implicit.label] == Role::Item { size(positions) } else { 0 };
            (self.items, self.agenda.inferences) = (self.items + count, self.agenda.inferences + count);
        }
        Ok(true)
    }

    pub(crate) fn inferences(&self) -> u64 {
        self.agenda.inferences
    }

    /// The most words that any item has got past.
    pub(crate) fn furthest(&self, machine: &Machine<'_>) -> usize {
        let labels = &self.sweeper.labels;
        let says = |label: &Label| {
            labels.roles[*label] == Role::Item && machine.plan.layouts[labels.relation(*label)].reach != 0
        };
        let ends = (0..labels.count())
            .map(Label::new)
            .filter(says)
            .fold(0, |ends, label| ends | self.rows.ends[label]);
        ends.checked_ilog2().unwrap_or(0) as usize
    }

    fn clear(&mut self, states: usize) {
        let (Rows { ends, places, starts, .. }, count) = (&mut self.rows, self.sweeper.labels.count());
        ends.clear();
        ends.resize(count, 0);
        places.clear();
        places.resize(count, UNPLACED);
        starts.clear();
        debug_assert!(self.agenda.queue.is_empty());
        self.agenda.starts.resize(count, 0);
        self.waiting.iter_mut().for_each(Vec::clear);
        (self.rows.states, self.items, self.agenda.inferences) = (states, 0, 0);
    }

    /// Works out the filters. Returns, for each end, the given labels with their starts.
    fn take_given(&mut self, machine: &Machine<'_>) -> Option<Vec<Vec<(Label, usize)>>> {
        let (Sweeper { labels, triggers }, mut given) = (self.sweeper, vec![vec![]; self.rows.states]);
        // The agenda is empty, and lends its room.
        let (holds, mut row, mut touched) = (&mut self.agenda.starts, vec![], vec![(labels.origin(), 1)]);
        for (id, family) in labels.families.iter().enumerate().filter(|(_, family)| family.is_read()) {
            let extent = labels.spans.extents[id]?;
            for item in machine.rows(id) {
                machine.row(item).clone_into(&mut row);
                let position = |column: usize| {
                    usize::try_from(row[column].as_small_int()?).ok().filter(|&at| at < given.len())
                };
                let [start, end] = extent.columns().map_or([Some(0); 2], |columns| columns.map(position));
                let (start, end) = start.zip(end).filter(|(start, end)| start <= end)?;
                extent.columns().into_iter().flatten().for_each(|column| row[column] = Term::ZERO);
                let label = family.find(&row)?;
                touched.push((label, if extent == Extent::Everywhere { !0 } else { 1 << end }));
                given[end].push((label, start));
            }
        }
        touched.iter().for_each(|&(label, positions)| holds[label] |= positions);
        self.filters.clear();
        self.filters.extend(
            triggers.filters.iter().map(|filter| filter.iter().fold(!0, |all, &label| all & holds[label])),
        );
        touched.iter().for_each(|&(label, _)| holds[label] = 0);
        Some(given)
    }

    /// Joins the label's new rows with all that have left the agenda, themselves included. So each
    /// inference is made once, when the last of its members leaves.
    #[inline(always)]
    fn take(&mut self, label: Label, end: usize) {
        let Self { sweeper: Sweeper { labels, triggers }, rows, filters, agenda, waiting, .. } = self;
        // A row may have derived itself again while it was leaving.
        let (new, here) = (std::mem::take(&mut agenda.starts[label]) & !rows.starts(label, end), 1 << end);
        if new == 0 {
            return;
        }
        for step in &triggers.by_late_left[label] {
            if rows.starts(step.right, end) & filters[step.filters[1]] & filters[step.filters[2]] & here != 0
            {
                agenda.infer(rows, step, new & filters[step.filters[0]], end);
            }
        }

        if triggers.is_wide[label] {
            if rows.places[label] == UNPLACED {
                rows.places[label] = rows.starts.len() as u32;
                rows.starts.resize(rows.starts.len() + rows.states, 0);
                triggers.by_wide_left[label].iter().for_each(|step| waiting[step.right].push(*step));
            }
            rows.starts[rows.places[label] as usize + end] |= new;
        }
        debug_assert!(triggers.is_wide[label] || new == here);
        rows.ends[label] |= here;
        self.items += if labels.roles[label] == Role::Item { size(new) } else { 0 };

        let (lone, joined) = (&triggers.by_right[label], &waiting[label]);
        let mut operations = 1 + lone.len() + joined.len();
        for step in lone.iter().filter(|step| filters[step.filters[2]] & here != 0) {
            let left = if step.left == NONE { !0 } else { rows.ends[step.left] };
            agenda.infer(rows, step, new & left & filters[step.filters[0]] & filters[step.filters[1]], end);
        }
        for step in joined.iter().filter(|step| filters[step.filters[2]] & here != 0) {
            let (lefts, allowed) =
                (&rows.starts[rows.places[step.left] as usize..], filters[step.filters[0]]);
            let (mut starts, mut inferences) = (0, 0);
            for middle in each(new & rows.ends[step.left] & filters[step.filters[1]]) {
                starts |= lefts[middle] & allowed;
                inferences += size(lefts[middle] & allowed);
                operations += 1;
            }
            if starts != 0 {
                agenda.inferences += if step.counts { inferences } else { 0 };
                agenda.add(rows, step.head, if step.forgets_start { here } else { starts }, end);
            }
        }
        self.operations += operations as u64;
    }
}
