//! The ways, sorted by the label whose new rows set them off.
//!
//! A label whose rows are all empty, and whose only way is from one other such label, is implicit: its
//! rows are its source's. Earley's predictions are of this kind, and so cost nothing at each position.

use super::labels::{Filter, Filters, Labels, NONE, Way};
use super::lists::{Label, Lists};
use crate::graph::{Implications, reached};
use crate::lang::WORD;
use crate::plan::{Extent, Role};

/// A way as the sweep needs it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SweptWay {
    pub(super) right: Label,
    pub(super) left: Label,
    pub(super) head: Label,
    pub(super) filters: [Filter; 3],
    pub(super) forgets_start: bool,
    /// Whether its inferences are of items, and so go into the statistics.
    pub(super) counts: bool,
}

/// The label holds wherever `source` and `filter` do.
pub(super) struct Implicit {
    pub(super) label: Label,
    pub(super) source: Label,
    pub(super) filter: Filter,
}

pub(super) struct Triggers {
    /// Whether each label can cover a word.
    pub(super) is_wide: Vec<bool>,
    pub(super) implicit: Vec<Implicit>,
    /// The labels' filters, and then those that implicit labels add.
    pub(super) filters: Vec<Vec<Label>>,
    /// Those with no member.
    pub(super) spontaneous: Vec<SweptWay>,
    /// By their right member: those with no left one, or with one that is never wide.
    pub(super) by_right: Lists<SweptWay>,
    /// By their left member: those where it may be wide. They wait for their right one once it has a row.
    pub(super) by_wide_left: Lists<SweptWay>,
    /// By their left member: those whose right one may be empty, and so be there first.
    pub(super) by_late_left: Lists<SweptWay>,
}

impl Triggers {
    pub(super) fn new(labels: &Labels) -> Self {
        let ways = || labels.ways.entries.iter().filter(|way| Some(way.head) != labels.goal());
        let [is_wide, is_empty] = widths(labels);
        let is_flat_copy = |label: Label| match &labels.ways[label] {
            [way] => !is_wide[label] && way.left == NONE && way.right != NONE && !is_wide[way.right],
            _ => false,
        };
        let is_implicit = |label: Label| is_flat_copy(label) && !is_flat_copy(labels.ways[label][0].right);
        let mut filters = Filters::default();
        labels.filters.all.iter().for_each(|filter| _ = filters.of(filter.clone()));
        let mut both = |a: Filter, b: Filter| match (a.0, b.0) {
            (0, _) | (_, 0) => a.max(b),
            _ => filters.of([&filters.all[a][..], &filters.all[b]].concat()),
        };
        let (mut implicit, mut places) = (vec![], vec![None; labels.count()]);
        for way in ways().filter(|way| is_implicit(way.head)) {
            places[way.head] = Some(implicit.len());
            let filter = way.filters.into_iter().fold(Filter(0), &mut both);
            implicit.push(Implicit { label: way.head, source: way.right, filter });
        }
        let step = |way: &Way| {
            let &Way { head, left, right, filters, forgets_start, .. } = way;
            let mut step = SweptWay {
                right,
                left,
                head,
                filters,
                forgets_start,
                counts: labels.roles[head] == Role::Item,
            };
            for (member, place) in [(&mut step.left, 0), (&mut step.right, 2)] {
                if let Some(Implicit { source, filter, .. }) =
                    places.get(member.index()).copied().flatten().map(|at| &implicit[at])
                {
                    (*member, step.filters[place]) = (*source, both(step.filters[place], *filter));
                }
            }
            step
        };
        let steps: Vec<_> = ways().filter(|way| places[way.head].is_none()).map(step).collect();
        let chosen =
            |is_one: &dyn Fn(&SweptWay) -> bool| steps.iter().copied().filter(is_one).collect::<Vec<_>>();
        let has_wide_left = |step: &SweptWay| step.left != NONE && is_wide[step.left];
        let mut by_right = chosen(&|step| step.right != NONE && !has_wide_left(step));
        by_right.sort_unstable();
        by_right.dedup_by(|a, b| a == b && !a.counts);
        Self {
            spontaneous: chosen(&|step| step.right == NONE),
            by_right: Lists::new(labels.count(), by_right, |step| step.right),
            by_wide_left: Lists::new(labels.count(), chosen(&has_wide_left), |step| step.left),
            by_late_left: Lists::new(
                labels.count(),
                chosen(&|step| step.left != NONE && is_empty[step.right]),
                |step| step.left,
            ),
            is_wide,
            implicit,
            filters: filters.all,
        }
    }
}

/// For each label, whether it can cover a word; and whether it can start where it ends.
fn widths(labels: &Labels) -> [Vec<bool>; 2] {
    let given = || (0..labels.count()).map(Label::new).filter(|&label| labels.is_given(label));
    let members = |way: &Way| {
        let kept = if way.forgets_start { [NONE; 2] } else { [way.left, way.right] };
        kept.into_iter().filter(|&member| member != NONE).map(Label::index)
    };
    let spans = given().filter(|&label| matches!(labels.extent(label), Extent::Span(..)));
    let ways = labels.ways.entries.iter();
    let widened = ways.clone().flat_map(|way| members(way).map(|member| (member, way.head.index())));
    let mut empty = Implications::among(labels.count());
    for label in given().filter(|&label| labels.is_automaton || labels.relation(label) != WORD) {
        empty.add(label.index(), []);
    }
    ways.for_each(|way| empty.add(way.head.index(), members(way)));
    [reached(labels.count(), spans.map(Label::index), widened), empty.solve()]
}
