//! Finds the rows that the goal rests on, from the longest spans down.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::labels::{Labels, NONE, Way};
use super::lists::Label;
use super::spans::Sweep;
use super::{Positions, each};
use crate::engine::{Flow, Machine};
use crate::graph::Components;
use crate::weights::Hypergraph;

/// With the room that a fold takes for it.
pub(super) const NODE_BYTES: usize = 48;

pub(super) const UNPLACED: u32 = u32::MAX;

/// A label with more ways than this is crowded: few of them give any one row, and those are noted.
const FEW_WAYS: usize = 4;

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
    /// The rows of crowded labels, each with its part of `live_ways`.
    pub(super) crowded: Vec<(Label, [u8; 2], Range<u32>)>,
    /// The ways that give a row, by their places among the labels' ways. The first of some
    /// alternatives stands for them all.
    pub(super) live_ways: Vec<u32>,
}

impl Labels {
    pub(super) fn is_crowded(&self, label: Label) -> bool {
        self.ways.range(label).len() > FEW_WAYS
    }
}

impl Sweep<'_> {
    /// Whether a way without premises gives a row over this span.
    pub(super) fn gives(&self, way: &Way, [start, end]: [usize; 2]) -> bool {
        match way.forgets_start {
            true => start == end && (0..=end).any(|start| self.middles(way, [start, end], || 0) != 0),
            false => self.middles(way, [start, end], || 0) != 0,
        }
    }

    /// The starts that the way may give with this end, as far as its right member says.
    fn possible_starts(&self, way: &Way, end: usize) -> Positions {
        match if way.right == NONE { 1 << end } else { self.rows.starts(way.right, end) } {
            0 => 0,
            _ if way.forgets_start => 1 << end,
            rights if way.left == NONE => rights,
            rights => Positions::MAX >> rights.leading_zeros(),
        }
    }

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
    /// For the crowded labels that have been met with the present end, their part of `hopeful_ways`.
    hopeful: FxHashMap<Label, Range<usize>>,
    /// A way's possible starts, its place, and that of the first of its alternatives.
    hopeful_ways: Vec<(Positions, u32, u32)>,
    /// The present cell's labels, by their places from 1, with their premises over the same span.
    within: Vec<(u32, Label)>,
}

/// `goals` are the rows that the goal has for premises.
pub(super) fn mark(
    sweep: &Sweep<'_>,
    machine: &mut Machine<'_>,
    goals: impl Iterator<Item = (Label, [usize; 2])>,
) -> Flow<Marked> {
    let (states, count) = (sweep.rows.states, sweep.sweeper.labels.count());
    let cells = (0..states).map(|start| (start..states).map(|_| Cell::default()).collect()).collect();
    let marked = Marked { useful: Lines::new(sweep), cells, crowded: vec![], live_ways: vec![] };
    let mut marker = Marker {
        sweep,
        derived: Lines::new(sweep),
        marked,
        rights: vec![(0, 0); count],
        places: vec![0; count],
        hopeful: FxHashMap::default(),
        hopeful_ways: vec![],
        within: vec![],
    };
    goals.for_each(|(label, [start, end])| marker.add(label, start, 1 << end));
    for (start, end) in (0..states).rev().flat_map(|end| (0..=end).map(move |start| (start, end))) {
        if start == 0 {
            marker.hopeful.clear();
            marker.hopeful_ways.clear();
        }
        let held = marker.bytes();
        let count = marker.close([start, end]);
        machine.bindings.steps += count as u64;
        machine.hold(marker.bytes() - held + count * NODE_BYTES)?;
    }
    Ok(marker.marked)
}

impl Marker<'_, '_> {
    fn bytes(&self) -> usize {
        let lines = self.derived.ends.len() + self.marked.useful.ends.len();
        lines * size_of::<Positions>() + size_of_val(&self.marked.live_ways[..])
    }

    #[inline(always)]
    fn add(&mut self, label: Label, start: usize, ends: Positions) {
        let known = self.marked.useful.of(label, start, |_| {});
        let new = ends & !*known;
        *known |= new;
        each(new).for_each(|end| self.marked.cells[start][end - start].labels.push(label));
    }

    /// Marks the premises of all that is of use over this span, and orders it. Returns how much that is.
    fn close(&mut self, span @ [start, end]: [usize; 2]) -> usize {
        let (labels, mut at) = (&self.sweep.sweeper.labels, 0);
        self.within.clear();
        while let Some(&label) = self.marked.cells[start][end - start].labels.get(at) {
            at += 1;
            if labels.is_crowded(label) {
                self.follow_crowded(label, span, at as u32);
                continue;
            }
            for way in labels.ways[label].iter().filter(|way| way.proves != [false; 2]) {
                self.follow(way, span, at as u32);
            }
        }
        if !self.within.is_empty() {
            self.order(span);
        }
        at
    }

    fn follow_crowded(&mut self, label: Label, span @ [start, end]: [usize; 2], place: u32) {
        let (sweep, ways) = (self.sweep, &self.sweep.sweeper.labels.ways);
        let hopeful = self.hopeful.entry(label).or_insert_with(|| {
            let (from, mut first) = (self.hopeful_ways.len(), 0);
            for (way, number) in ways[label].iter().zip(ways.range(label).start as u32..) {
                first = if way.is_alternative { first } else { number };
                let starts = sweep.possible_starts(way, end);
                self.hopeful_ways.extend((starts != 0).then_some((starts, number, first)));
            }
            from..self.hopeful_ways.len()
        });
        let from = self.marked.live_ways.len();
        for at in hopeful.clone() {
            let (starts, number, first) = self.hopeful_ways[at];
            let way = &ways.entries[number as usize];
            let is_live = starts >> start & 1 == 1
                && if way.proves == [false; 2] {
                    sweep.gives(way, span)
                } else {
                    self.follow(way, span, place)
                };
            if is_live && self.marked.live_ways[from..].last() != Some(&first) {
                self.marked.live_ways.push(first);
            }
        }
        self.marked.crowded.push((
            label,
            [start as u8, end as u8],
            from as u32..self.marked.live_ways.len() as u32,
        ));
    }

    /// Marks the premises that the way has over this span. False if it has none.
    #[inline(always)]
    fn follow(&mut self, way: &Way, [start, end]: [usize; 2], place: u32) -> bool {
        let sweep = self.sweep;
        let middles = sweep.middles(way, [start, end], || {
            *self.derived.of(way.left, start, |ends| {
                for end in each(sweep.rows.ends[way.left]) {
                    each(sweep.rows.starts(way.left, end)).for_each(|start| ends[start] |= 1 << end);
                }
            })
        });
        if way.proves[0] && middles != 0 {
            self.add(way.left, start, middles);
            self.within.extend((middles >> end & 1 == 1).then_some((place, way.left)));
        }
        if way.proves[1] && middles != 0 {
            let (seen_at, seen) = self.rights[way.right];
            let seen = if seen_at == end { seen } else { 0 };
            self.rights[way.right] = (end, seen | middles);
            each(middles & !seen).for_each(|middle| self.add(way.right, middle, 1 << end));
            self.within.extend((middles >> start & 1 == 1).then_some((place, way.right)));
        }
        middles != 0
    }

    /// The labels that have a premise over the same span are put first.
    fn order(&mut self, [start, end]: [usize; 2]) {
        let (cell, within) = (&mut self.marked.cells[start][end - start], &self.within);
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
