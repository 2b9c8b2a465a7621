//! Finds the rows that the goal rests on, from the longest spans down.

use super::labels::{Label, NONE, Way};
use super::spans::Sweep;
use super::{Positions, each};
use crate::engine::{Flow, Machine};
use crate::weights::{Components, Hypergraph};

pub(super) const UNPLACED: u32 = u32::MAX;

/// A set of positions for each start of some labels.
pub(super) struct Lines {
    states: usize,
    /// By label, where its sets are.
    pub(super) places: Vec<u32>,
    pub(super) ends: Vec<Positions>,
}

impl Lines {
    fn new(sweep: &Sweep<'_>) -> Self {
        Self { states: sweep.rows.states, places: vec![UNPLACED; sweep.sweeper.labels.count()], ends: vec![] }
    }

    /// The first time, `fill` is given the label's empty sets.
    #[inline(always)]
    fn of(&mut self, label: Label, start: usize, fill: impl FnOnce(&mut [Positions])) -> &mut Positions {
        if self.places[label] == UNPLACED {
            self.places[label] = self.ends.len() as u32;
            self.ends.resize(self.ends.len() + self.states, 0);
            fill(&mut self.ends[self.places[label] as usize..]);
        }
        &mut self.ends[self.places[label] as usize + start]
    }

    #[inline(always)]
    pub(super) fn get(&self, label: Label, start: usize) -> Positions {
        self.ends.get(self.places[label] as usize + start).copied().unwrap_or(0)
    }
}

/// The labels that are of use over one span.
#[derive(Default)]
pub(super) struct Cell {
    pub(super) labels: Vec<Label>,
    /// The order of those that have a premise over the same span, by their places in `labels` from
    /// 1. Node 0 stands for none of them.
    pub(super) order: Components,
}

pub(super) struct Marked {
    /// The ends of the rows that are of use.
    pub(super) useful: Lines,
    /// By start and then by length.
    pub(super) cells: Vec<Vec<Cell>>,
}

impl Sweep<'_> {
    /// Where the way's members can meet to make this span. `left_ends` gives the ends of the left
    /// member's rows from `start`.
    #[inline(always)]
    pub(super) fn middles(
        &self,
        way: &Way,
        [start, end]: [usize; 2],
        left_ends: impl FnOnce() -> Positions,
    ) -> Positions {
        if way.filters[0].0 | way.filters[2].0 != 0
            && self.filters[way.filters[0]] >> start & self.filters[way.filters[2]] >> end & 1 == 0
        {
            return 0;
        }
        let rights = self.filters[way.filters[1]]
            & if way.right == NONE { 1 << end } else { self.rows.starts(way.right, end) };
        match way.left {
            NONE => rights & 1 << start,
            _ if rights == 0 => 0,
            _ if way.proves[0] => rights & left_ends(),
            left => each(rights)
                .filter(|&middle| self.rows.starts(left, middle) >> start & 1 == 1)
                .fold(0, |all, middle| all | 1 << middle),
        }
    }
}

struct Marker<'m, 's> {
    sweep: &'m Sweep<'s>,
    /// The rows by their starts, for the labels that have been asked about.
    derived: Lines,
    marked: Marked,
    /// By label, the starts of the marked rows that end at `end`, as far as they are right members.
    rights: Vec<(usize, Positions)>,
    /// By label, its place in the present cell from 1, if it has a premise there.
    places: Vec<u32>,
}

/// `goals` are the rows that the goal has for premises.
pub(super) fn mark(
    sweep: &Sweep<'_>,
    machine: &mut Machine<'_>,
    goals: impl Iterator<Item = (Label, [usize; 2])>,
) -> Flow<Marked> {
    let (states, count) = (sweep.rows.states, sweep.sweeper.labels.count());
    let cells = (0..states).map(|start| (start..states).map(|_| Cell::default()).collect()).collect();
    let marked = Marked { useful: Lines::new(sweep), cells };
    let mut marker = Marker {
        sweep,
        derived: Lines::new(sweep),
        marked,
        rights: vec![(0, 0); count],
        places: vec![0; count],
    };
    goals.for_each(|(label, [start, end])| marker.add(label, start, 1 << end));
    for (start, end) in (0..states).rev().flat_map(|end| (0..=end).map(move |start| (start, end))) {
        let held = marker.derived.ends.len() + marker.marked.useful.ends.len();
        let count = marker.close([start, end]);
        machine.bindings.steps += count as u64;
        let lines = marker.derived.ends.len() + marker.marked.useful.ends.len() - held;
        machine.hold(lines * size_of::<Positions>() + count * super::forest::NODE_BYTES)?;
    }
    Ok(marker.marked)
}

impl Marker<'_, '_> {
    #[inline(always)]
    fn add(&mut self, label: Label, start: usize, ends: Positions) {
        let known = self.marked.useful.of(label, start, |_| {});
        let new = ends & !*known;
        *known |= new;
        each(new).for_each(|end| self.marked.cells[start][end - start].labels.push(label));
    }

    /// Marks the premises of all that is of use over this span, and orders it. Returns how much that is.
    fn close(&mut self, [start, end]: [usize; 2]) -> usize {
        let (sweep, mut within, mut at) = (self.sweep, vec![], 0);
        while let Some(&label) = self.marked.cells[start][end - start].labels.get(at) {
            at += 1;
            for way in sweep.sweeper.labels.ways[label].iter().filter(|way| way.proves != [false; 2]) {
                let middles = sweep.middles(way, [start, end], || {
                    *self.derived.of(way.left, start, |ends| {
                        for end in each(sweep.rows.ends[way.left]) {
                            each(sweep.rows.starts(way.left, end)).for_each(|start| ends[start] |= 1 << end);
                        }
                    })
                });
                if way.proves[0] && middles != 0 {
                    self.add(way.left, start, middles);
                    within.extend((middles >> end & 1 == 1).then_some((at as u32, way.left)));
                }
                if way.proves[1] && middles != 0 {
                    let (seen_at, seen) = self.rights[way.right];
                    let seen = if seen_at == end { seen } else { 0 };
                    self.rights[way.right] = (end, seen | middles);
                    each(middles & !seen).for_each(|middle| self.add(way.right, middle, 1 << end));
                    within.extend((middles >> start & 1 == 1).then_some((at as u32, way.right)));
                }
            }
        }
        if !within.is_empty() {
            self.order([start, end], &within);
        }
        at
    }

    /// `within` has each label's premises over the same span, by its place from 1. The labels
    /// that have some are put first.
    fn order(&mut self, [start, end]: [usize; 2], within: &[(u32, Label)]) {
        let cell = &mut self.marked.cells[start][end - start];
        let groups = || within.chunk_by(|a, b| a.0 == b.0);
        for (place, group) in groups().enumerate() {
            cell.labels.swap(place, group[0].0 as usize - 1);
            self.places[cell.labels[place]] = place as u32 + 1;
        }
        let (mut graph, count) = (Hypergraph::default(), groups().count());
        graph.push_edge(None, 1..=count as u32);
        graph.end_node();
        for group in groups() {
            graph.push_edge(
                None,
                group.iter().map(|&(_, premise)| self.places[premise]).filter(|&place| place > 0),
            );
            graph.end_node();
        }
        cell.order = Components::new(&graph);
        cell.labels[..count].iter().for_each(|&label| self.places[label] = 0);
    }
}
