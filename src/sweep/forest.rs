//! The proofs of a swept input. Its nodes are stored, and its edges are found when they are asked for.

use std::ops::Range;

use super::lists::Label;
use super::marking::{Lines, Marked, UNPLACED, mark};
use super::spans::Sweep;
use super::{MOST_STATES, each, for_each};
use crate::engine::{Flow, Item, Machine};
use crate::forest::{Arc, Packed, Read};
use crate::graph::Components;
use crate::lang::{GOAL, WORD};
use crate::plan::{Role, VariantId};
use crate::term::Term;
use crate::weights::{Edge, Graph, ROOT, Wide};

#[derive(Clone, Copy)]
struct Node {
    label: Label,
    span: [u8; 2],
}

/// One inference of the goal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    /// A place among the labels' ways.
    way: usize,
    span: [usize; 2],
}

/// An edge's number is its way's times `MOST_STATES`, plus its middle; the root's go by `endings`.
/// On an automaton, the words and the endings have labels of their own, after those of the ways.
pub(crate) struct SweptForest<'f> {
    sweep: &'f Sweep<'f>,
    endings: Vec<Ending>,
    useful: Lines,
    /// Beside each of `useful`'s sets: a row's node is this plus its end. So a gap between two ends
    /// is a node too, which is in no component.
    bases: Vec<u32>,
    nodes: Vec<Node>,
    /// The nodes from 1 to this are the words.
    last_word: u32,
    /// For the nodes that follow the words, whose labels are crowded: their part of `live_ways`.
    crowded: Vec<Range<u32>>,
    live_ways: Vec<u32>,
    is_step: Vec<bool>,
    components: Components,
    weights: Option<Vec<Wide>>,
    first_own_label: usize,
}

impl<'f> SweptForest<'f> {
    /// `None` if the goal has no proof.
    pub(crate) fn new(sweep: &'f Sweep<'f>, machine: &mut Machine<'_>) -> Flow<Option<Self>> {
        let (labels, endings) = (&sweep.sweeper.labels, endings(sweep));
        let Some(goal) = labels.goal().filter(|_| !endings.is_empty()) else { return Ok(None) };
        let goals = endings.iter().map(|ending| (labels.ways.entries[ending.way].right, ending.span));
        let Marked { useful, cells, crowded, live_ways } = mark(sweep, machine, goals)?;
        let mut forest = Self {
            sweep,
            endings,
            bases: vec![0; useful.ends.len()],
            useful,
            nodes: vec![Node { label: goal, span: [0; 2] }],
            last_word: 0,
            crowded: vec![],
            live_ways,
            is_step: vec![true],
            components: Components::default(),
            weights: labels.weights.clone(),
            first_own_label: labels.weights.as_ref().map_or(0, Vec::len),
        };
        let placed =
            (0..labels.count()).map(Label::new).filter(|&label| forest.useful.places[label] != UNPLACED);
        let (words, others): (Vec<_>, Vec<_>) = placed.partition(|&label| labels.relation(label) == WORD);
        forest.number(&words);
        forest.last_word = forest.nodes.len() as u32 - 1;
        let (with_many_ways, others): (Vec<_>, Vec<_>) =
            others.into_iter().partition(|&label| labels.is_crowded(label));
        forest.number(&with_many_ways);
        forest.crowded.resize(forest.nodes.len() - 1 - forest.last_word as usize, 0..0);
        for (label, [start, end], ways) in crowded {
            let place = forest.node(label, start.into(), end.into()) - 1 - forest.last_word;
            forest.crowded[place as usize] = ways;
        }
        forest.number(&others);
        for (start, cells) in cells.into_iter().enumerate().rev() {
            for (cell, end) in cells.into_iter().zip(start..) {
                let nodes: Vec<_> = cell.labels.iter().map(|&label| forest.node(label, start, end)).collect();
                forest.components.append(&cell.order, &nodes);
            }
        }
        forest.components.append(&Components::default(), &[ROOT]);
        if let Some(weights) = forest.weights.as_mut().filter(|_| labels.is_automaton) {
            weights.extend((0..forest.last_word).map(|_| Wide::one()));
            (forest.endings.iter())
                .for_each(|ending| weights.push(weights[labels.ways.entries[ending.way].weight as usize]));
        }
        Ok(Some(forest))
    }

    /// Rows with one start lie together, since a fold goes start by start.
    fn number(&mut self, chosen: &[Label]) {
        let labels = &self.sweep.sweeper.labels;
        for (start, &label) in
            (0..self.sweep.rows.states).flat_map(|start| chosen.iter().map(move |label| (start, label)))
        {
            let place = self.useful.places[label] as usize + start;
            if let ends @ 1.. = self.useful.ends[place] {
                self.bases[place] = (self.nodes.len() as u32).wrapping_sub(ends.trailing_zeros());
                self.nodes.extend(
                    (ends.trailing_zeros()..=ends.ilog2())
                        .map(|end| Node { label, span: [start as u8, end as u8] }),
                );
                self.is_step.resize(self.nodes.len(), labels.roles[label] != Role::Partial);
            }
        }
    }

    #[inline(always)]
    fn node(&self, label: Label, start: usize, end: usize) -> u32 {
        debug_assert!(self.useful.get(label, start) >> end & 1 == 1);
        self.bases[self.useful.places[label] as usize + start].wrapping_add(end as u32)
    }

    /// Visits the edges of the way at this place and of its alternatives. Returns the place after them.
    #[inline(always)]
    fn visit_way(&self, place: usize, span: [usize; 2], visit: &mut impl FnMut(Edge<'_>)) -> usize {
        let (all, [start, end]) = (&self.sweep.sweeper.labels.ways, span);
        let (way, first) = (&all.entries[place], place * MOST_STATES);
        let after =
            place + 1 + all.entries[place + 1..].iter().take_while(|later| later.is_alternative).count();
        let (ways, label) = (&all.entries[place..after], way.weight as usize);
        if way.proves == [false; 2] {
            // A row is there for a reason, so its only way needs no test.
            if let Some(at) =
                ways.iter().position(|way| all[way.head].len() == 1 || self.sweep.gives(way, span))
            {
                visit(Edge { number: first + at * MOST_STATES, label, premises: &[] });
            }
            return after;
        }
        let mut middles = 0;
        for way in ways {
            middles |= self.sweep.middles(way, span, || self.useful.get(way.left, start));
        }
        if middles != 0 && way.proves == [true; 2] {
            let lefts = self.bases[self.useful.places[way.left] as usize + start];
            let rights = &self.bases[self.useful.places[way.right] as usize..][..=end];
            for_each(
                middles,
                #[inline(always)]
                |middle| {
                    let pair = [lefts.wrapping_add(middle as u32), rights[middle].wrapping_add(end as u32)];
                    let premises = &if way.is_turned { [pair[1], pair[0]] } else { pair };
                    visit(Edge { number: first + middle, label, premises });
                },
            );
        } else {
            for middle in each(middles) {
                let premise = match way.proves[0] {
                    true => self.node(way.left, start, middle),
                    false => self.node(way.right, middle, end),
                };
                visit(Edge { number: first + middle, label, premises: &[premise] });
            }
        }
        after
    }

    /// By label, what an edge reads of an automaton.
    pub(crate) fn reads(&self) -> Vec<Read> {
        let word = |&Node { label, span: [from, to] }: &Node| {
            let word = self.sweep.sweeper.labels.row(label, [0; 2])[1];
            Read { arcs: vec![Arc { from: from.into(), word, to: to.into() }], ends: vec![] }
        };
        let words = self.nodes[1..=self.last_word as usize].iter().map(word);
        let ends = self.endings.iter().map(|ending| Read { arcs: vec![], ends: vec![ending.span[1] as u32] });
        std::iter::repeat_n(Read::default(), self.first_own_label).chain(words).chain(ends).collect()
    }

    #[cold]
    fn root_edges(&self, visit: &mut dyn FnMut(Edge<'_>)) {
        let labels = &self.sweep.sweeper.labels;
        for (number, &Ending { way, span: [start, end] }) in self.endings.iter().enumerate() {
            let (way, own) =
                (&labels.ways.entries[way], self.first_own_label + self.last_word as usize + number);
            let label = if labels.is_automaton { own } else { way.weight as usize };
            visit(Edge { number, label, premises: &[self.node(way.right, start, end)] });
        }
    }
}

impl Sweep<'_> {
    pub(crate) fn is_accepted(&self) -> bool {
        !endings(self).is_empty()
    }
}

/// The goal's distinct inferences.
fn endings(sweep: &Sweep<'_>) -> Vec<Ending> {
    let (labels, mut endings, mut first) = (&sweep.sweeper.labels, vec![], 0);
    for number in labels.goal().into_iter().flat_map(|goal| labels.ways.range(goal)) {
        let way = &labels.ways.entries[number];
        first = if way.is_alternative { first } else { number };
        let spans = each(sweep.rows.ends[way.right])
            .flat_map(|end| each(sweep.rows.starts(way.right, end)).map(move |start| [start, end]));
        endings.extend(
            spans.filter(|&span| sweep.middles(way, span, || 0) != 0).map(|span| Ending { way: first, span }),
        );
    }
    endings.sort_unstable();
    endings.dedup();
    endings
}

impl Graph for SweptForest<'_> {
    fn node_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    fn visit_edges(&self, node: u32, mut visit: impl FnMut(Edge<'_>)) {
        if node == ROOT {
            return self.root_edges(&mut visit);
        }
        let (labels, Node { label, span }) = (&self.sweep.sweeper.labels, self.nodes[node as usize]);
        let (all, span) = (labels.ways.range(label), span.map(usize::from));
        if all.is_empty() {
            let is_arc = labels.is_automaton && node <= self.last_word;
            let label = if is_arc { self.first_own_label + node as usize - 1 } else { 0 };
            return visit(Edge { number: 0, label, premises: &[] });
        }
        let live = self.crowded.get((node - 1 - self.last_word) as usize);
        let mut live = live.map(|part| self.live_ways[part.start as usize..part.end as usize].iter());
        let mut next = all.start;
        while let Some(place) = match &mut live {
            Some(live) => live.next().map(|&place| place as usize),
            None => (next < all.end).then_some(next),
        } {
            next = self.visit_way(place, span, &mut visit);
        }
    }
}

impl Packed for SweptForest<'_> {
    type Graph = Self;

    fn graph(&self) -> &Self {
        self
    }

    fn components(&self) -> &Components {
        &self.components
    }

    fn is_step(&self) -> &[bool] {
        &self.is_step
    }

    fn weights(&self) -> Option<Vec<Wide>> {
        self.weights.clone()
    }

    /// The row is put on the machine now, for a proof to be shown.
    fn item(&self, machine: &mut Machine<'_>, node: u32) -> Item {
        let (labels, Node { label, span }) = (&self.sweep.sweeper.labels, self.nodes[node as usize]);
        debug_assert_eq!(node == ROOT, labels.relation(label) == GOAL);
        machine.give(labels.relation(label), &labels.row(label, span.map(usize::from)))
    }

    fn inference(&self, _: &Machine<'_>, node: u32, edge: usize) -> Option<(VariantId, Term)> {
        let (labels, label) = (&self.sweep.sweeper.labels, self.nodes[node as usize].label);
        (labels.roles[label] != Role::Table).then(|| {
            let way =
                &labels.ways.entries[if node == ROOT { self.endings[edge].way } else { edge / MOST_STATES }];
            (way.variant, way.name)
        })
    }
}
