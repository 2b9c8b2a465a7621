//! Finds out whether a plan's rules only join adjacent spans.
//!
//! Then a row is a label and at most two positions, what happens to labels does not depend on
//! positions, and a conclusion ends no earlier than the rows that it comes from.

mod label_plan;
mod shape;

pub(crate) use shape::Shape;

use super::check::{Stage, queries};
use super::executable::Plan;
use super::ids::VariantId;
use super::rule_set::Role;
use crate::lang::{GOAL, Goal, Origin, RelationId};

/// The search for the columns' roles tries both orders for this many relations.
const MOST_TURNED: usize = 6;

/// Where a relation's rows lie, by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Everywhere,
    Point(usize),
    Span(usize, usize),
}

impl Extent {
    /// The columns of the start and the end.
    pub(crate) fn columns(self) -> Option<[usize; 2]> {
        match self {
            Self::Everywhere => None,
            Self::Point(column) => Some([column; 2]),
            Self::Span(start, end) => Some([start, end]),
        }
    }
}

pub(crate) struct Spans {
    /// The strata before this one are derived as usual, and their rows given to the sweep.
    pub(crate) first_stratum: usize,
    /// For each relation that depends on the sentence, if it has at most two positions.
    pub(crate) extents: Vec<Option<Extent>>,
    /// For each variant that is swept.
    pub(crate) shapes: Vec<Option<Shape>>,
    is_swept: Vec<bool>,
}

impl Spans {
    pub(crate) fn is_swept(&self, relation: RelationId) -> bool {
        self.is_swept[relation]
    }
}

/// Why the rules cannot be swept.
pub(crate) struct Obstacle {
    pub(super) variant: Option<VariantId>,
    pub(super) reason: &'static str,
}

impl Plan {
    /// Sweeps as many strata as it can, and at least those with items.
    pub(crate) fn spans(&self) -> Result<Spans, Obstacle> {
        let first = |stage| self.strata.partition_point(|stratum| stratum.rank.0 < stage);
        // The input has the first stratum of its stage to itself.
        let mut found = Err(Obstacle { variant: None, reason: "there is no item" });
        for first_stratum in first(Stage::Sentence) + 1..=first(Stage::Chart) {
            found = found.or_else(|_| self.spans_from(first_stratum));
        }
        found
    }

    fn spans_from(&self, first_stratum: usize) -> Result<Spans, Obstacle> {
        let lowest = self.strata.get(first_stratum).map(|stratum| stratum.rank);
        let is_swept = |id: RelationId| {
            let layout = &self.layouts[id];
            layout.stored
                && layout.rank.0 != Stage::Proof
                && lowest.is_some_and(|lowest| layout.rank >= lowest)
        };
        let relations = 0..self.layouts.len();
        let is_span =
            |id: &RelationId| self.layouts[*id].stored && self.layouts[*id].positions.count_ones() == 2;
        let is_input = |id: &RelationId| {
            self.program.relations.get(*id).is_some_and(|known| known.origin == Origin::Input)
        };
        let is_derived =
            |id: &RelationId| !is_input(id) && self.variants.iter().any(|variant| variant.relation == *id);
        let turnable: Vec<_> =
            relations.clone().filter(is_span).filter(is_derived).take(MOST_TURNED).collect();
        let attempt = |turned: usize| {
            let is_turned =
                |id| turnable.iter().zip(0..).any(|(&other, bit)| other == id && turned >> bit & 1 == 1);
            let extents = relations.clone().map(|id| self.extent(id, is_turned(id))).collect();
            let mut spans = Spans {
                first_stratum,
                extents,
                shapes: vec![],
                is_swept: relations.clone().map(is_swept).collect(),
            };
            let shape = |variant: VariantId| {
                let shape =
                    is_swept(self.variants[variant].relation).then(|| Shape::new(self, &spans, variant));
                shape.transpose().map_err(|reason| Obstacle { variant: Some(variant), reason })
            };
            spans.shapes =
                (0..self.variants.len()).map(VariantId::new).map(shape).collect::<Result<_, _>>()?;
            Ok(spans)
        };
        // The reading that holds for the most rules is likeliest to be the author's.
        let further = |found: Result<Spans, Obstacle>, turned| {
            found.or_else(|best| {
                if !shape::may_be_turned_away(best.reason) {
                    return Err(best);
                }
                attempt(turned)
                    .map_err(|other: Obstacle| if other.variant > best.variant { other } else { best })
            })
        };
        let spans = (1..1 << turnable.len()).fold(attempt(0), further)?;
        self.check_readers(&spans).map(|()| spans)
    }

    fn extent(&self, relation: RelationId, is_turned: bool) -> Option<Extent> {
        let layout = &self.layouts[relation];
        let (low, high) = (
            layout.positions.trailing_zeros() as usize,
            layout.positions.checked_ilog2().unwrap_or(0) as usize,
        );
        match layout.positions.count_ones() {
            _ if !layout.stored
                || !layout.is_ground
                || matches!(layout.rank.0, Stage::Grammar | Stage::Proof) =>
            {
                None
            }
            0 => Some(Extent::Everywhere),
            1 => Some(Extent::Point(low)),
            2 if is_turned => Some(Extent::Span(high, low)),
            2 => Some(Extent::Span(low, high)),
            _ => None,
        }
    }

    /// A sweep leaves no chart, so nothing else may look at one.
    fn check_readers(&self, spans: &Spans) -> Result<(), Obstacle> {
        let refuse = |reason| Err(Obstacle { variant: None, reason });
        let replayed = self
            .program
            .rules
            .iter()
            .zip(&self.queries.replays)
            .filter(|(_, replay)| !replay.skips_conditions);
        let conditions = replayed.flat_map(|(rule, _)| &rule.clause.body).filter(|goal| !goal.is_premise());
        let asked = queries(&self.program).flatten().chain(conditions).flat_map(Goal::callees);
        let is_read = self.program.called_from(asked, |id| !self.layouts[id].stored);
        if (0..is_read.len()).any(|id| is_read[id] && spans.is_swept(id)) {
            return refuse("a report, a message or a template reads the chart");
        }
        let gets_past = |id: RelationId| {
            let (reach, ends) = (self.layouts[id].reach, spans.extents[id].and_then(Extent::columns));
            reach == 0
                || ends.is_some_and(|[start, end]| reach & !(1 << start) == 1 << end || reach == 1 << end)
        };
        let mut items =
            (0..self.layouts.len()).filter(|&id| id != GOAL && self.layouts[id].role == Role::Item);
        if items.all(gets_past) { Ok(()) } else { refuse("an item does not name its end with `at`") }
    }
}
