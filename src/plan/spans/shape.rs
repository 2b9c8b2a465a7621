//! What one rule does with positions.

use super::{Extent, Spans};
use crate::lang::{GOAL, Goal, LENGTH, Marks, WORD};
use crate::plan::check::{Stage, reads};
use crate::plan::executable::Plan;
use crate::plan::ids::VariantId;
use crate::plan::rule_set::{Role, Variant};
use crate::plan::variables::{Variables, of_goal, of_terms};
use crate::term::{Store, Term, deep};

/// A rule joins at most two rows side by side, from a start over a middle to an end. Lookups go by
/// their numbers among those that depend on the sentence.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    /// From left to right, each with whether it is part of the proof.
    pub(crate) members: Vec<(usize, bool)>,
    /// The given rows that must hold at the start, in the middle and at the end.
    pub(crate) filters: [Vec<usize>; 3],
    pub(crate) starts_at_zero: bool,
    /// Whether the conclusion lies only at the end, wherever the start is.
    pub(crate) forgets_start: bool,
}

/// A lookup that depends on the sentence.
struct Placed<'p> {
    goal: &'p Goal,
    number: usize,
    relation: usize,
    extent: Extent,
    /// Its start and its end.
    ends: Option<[Term; 2]>,
}

type Reason = &'static str;

fn require(holds: bool, reason: Reason) -> Result<(), Reason> {
    if holds { Ok(()) } else { Err(reason) }
}

const TOO_MANY: Reason =
    "has a relation with variables, with more than two positions, or with positions inside a term";
const NOT_ADJACENT: Reason = "does not conclude the span of at most two adjacent rows";

const NOT_A_PATH: Reason = "may not read one path of an automaton";

/// Whether the obstacle may go if starts and ends change places.
pub(super) fn may_be_turned_away(reason: Reason) -> bool {
    matches!(reason, NOT_ADJACENT | NOT_A_PATH)
}

impl Shape {
    /// Whether both members are part of the proof, and the right one is written first.
    pub(crate) fn is_turned(&self) -> bool {
        matches!(self.members[..], [(first, true), (second, true)] if first > second)
    }

    pub(super) fn new(plan: &Plan, spans: &Spans, number: VariantId) -> Result<Self, Reason> {
        let (variant, is_automaton) = (&plan.variants[number], plan.outline.inputs.automaton);
        let lookups = lookups(plan, spans, variant)?;
        require(plan.outline.schedules[number].flows.is_some(), "needs the unifier")?;
        let extent = spans.extents[variant.relation].ok_or(TOO_MANY)?;
        let head = extent.columns().map(|columns| columns.map(|column| variant.clause.head[column]));
        check_labels(plan, variant, &lookups, extent)?;

        // On an automaton, the arcs that a proof reads tell it from another.
        let is_part =
            |lookup: &Placed<'_>| lookup.goal.is_premise() || is_automaton && lookup.relation == WORD;
        let (mut members, filters): (Vec<_>, Vec<_>) = lookups.iter().partition(|lookup| {
            is_part(lookup) || spans.is_swept(lookup.relation) || matches!(lookup.extent, Extent::Span(..))
        });
        let ends = |member: &Placed<'_>| {
            let is_proper =
                |[start, end]: &[Term; 2]| (start == end) == matches!(member.extent, Extent::Point(_));
            member.ends.filter(is_proper).ok_or(NOT_ADJACENT)
        };
        if let [left, right] = members[..]
            && ends(left)?[1] != ends(right)?[0]
        {
            members.reverse();
        }
        let [start, middle, end] = match (&members[..], head) {
            ([], Some([start, _])) => [start; 3],
            ([only], _) => [ends(only)?[0], ends(only)?[0], ends(only)?[1]],
            ([left, right], _) if ends(left)?[1] == ends(right)?[0] => {
                [ends(left)?[0], ends(right)?[0], ends(right)?[1]]
            }
            _ => return Err(NOT_ADJACENT),
        };
        let is_free = |position: Term| position == start || position.is_var();
        require(is_free(middle) && is_free(end) && (start != end || start == middle), NOT_ADJACENT)?;
        let mut shape = Self {
            members: members.iter().map(|member| (member.number, is_part(member))).collect(),
            starts_at_zero: !start.is_var(),
            forgets_start: head != Some([start, end]),
            ..Self::default()
        };
        for filter in filters {
            let at = |position: &Term| filter.ends.is_none_or(|[own, _]| own == *position);
            shape.filters[[start, middle, end].iter().rposition(at).ok_or(NOT_ADJACENT)?].push(filter.number);
        }
        let has_parts = members.iter().any(|member| is_part(member));
        let is_point = head == Some([end; 2]) && !has_parts;
        require(
            !shape.forgets_start || is_point || variant.relation == GOAL && members.len() == 1,
            NOT_ADJACENT,
        )?;
        if is_automaton {
            let (is_goal, role) = (variant.relation == GOAL, plan.layouts[variant.relation].role);
            let last: Vec<_> =
                lookups.iter().filter(|lookup| lookup.relation == LENGTH).map(|lookup| lookup.ends).collect();
            let is_read = |member: &&Placed<'_>| match member.relation {
                WORD => role != Role::Table,
                id if is_part(member) => plan.layouts[id].role != Role::Table,
                _ => role == Role::Table || shape.forgets_start || matches!(member.extent, Extent::Point(_)),
            };
            let ends_well =
                if is_goal { shape.starts_at_zero && last == [Some([end; 2])] } else { last.is_empty() };
            // On a loop, two words could lie in either order.
            let has_order = members.iter().filter(|member| member.relation == WORD).count() < 2;
            require(ends_well && has_order && members.iter().all(is_read), NOT_A_PATH)?;
        }
        Ok(shape)
    }
}

fn lookups<'p>(plan: &Plan, spans: &Spans, variant: &'p Variant) -> Result<Vec<Placed<'p>>, Reason> {
    let mut lookups = vec![];
    for goal in &variant.clause.body {
        let varies =
            reads(std::slice::from_ref(goal)).any(|(id, ..)| plan.layouts[id].rank.0 != Stage::Grammar);
        match goal.relation().filter(|&id| plan.layouts[id].stored) {
            Some(relation) if varies => {
                let extent = spans.extents[relation].ok_or(TOO_MANY)?;
                let ends = extent.columns().map(|columns| columns.map(|column| goal.args[column]));
                lookups.push(Placed { goal, number: lookups.len(), relation, extent, ends });
            }
            _ => {
                require(!varies, "reads the sentence through a helper, an `or`, a `not` or an aggregate")?;
                require(!goal.is_premise(), "has a fact of the grammar for a premise")?;
            }
        }
    }
    Ok(lookups)
}

/// Positions must be variables or 0, and occur nowhere else.
fn check_labels(
    plan: &Plan,
    variant: &Variant,
    lookups: &[Placed<'_>],
    extent: Extent,
) -> Result<(), Reason> {
    let (store, body) = (&plan.program.store, &variant.clause.body);
    let rows = lookups
        .iter()
        .map(|lookup| (&lookup.goal.args, lookup.extent))
        .chain([(&variant.clause.head, extent)]);
    let (mut positions, mut labels) = (vec![], Variables::new());
    for (args, extent) in rows {
        for (column, &arg) in args.iter().enumerate() {
            match extent.columns().is_some_and(|columns| columns.contains(&column)) {
                true => positions.push(arg),
                false => labels.extend(of_terms(store, &[arg])),
            }
        }
    }
    require(
        positions.iter().all(|&term| term.is_var() || term == Term::ZERO),
        "names a position other than 0",
    )?;
    let positions = of_terms(store, &positions);
    require(labels.is_disjoint(&positions), TOO_MANY)?;
    let is_placed = |goal: &Goal| lookups.iter().any(|lookup| std::ptr::eq(lookup.goal, goal));
    let mut others = body.iter().filter(|goal| !is_placed(goal));
    require(
        others.all(|goal| of_goal(store, goal).is_disjoint(&positions)),
        "tests a position, or computes one",
    )?;
    require(named(store, variant.name).is_disjoint(&positions), "has a position in its name or its weight")?;
    // The usual evaluator takes just one row of such a lookup, and would count fewer inferences.
    let repeats = |at: usize| {
        let own = &of_goal(store, &body[at]) - &positions;
        let is_loose = !own.is_subset(&variant.needed_outside(store, &[at]).into_iter().collect());
        is_placed(&body[at]) && !body[at].is_premise() && body[at].relation() != Some(WORD) && is_loose
    };
    let counts =
        plan.layouts[variant.relation].role == Role::Item && variant.relation != GOAL && body.len() > 1;
    require(
        !counts || !(0..body.len()).any(repeats),
        "has a condition with a variable that nothing else uses",
    )
}

/// The variables of a rule's name, but for those that only say which arcs it reads.
fn named(store: &Store, name: Term) -> Variables {
    match name {
        _ if !name.is_compound() || name.is_ground() => of_terms(store, &[name]),
        _ if Marks::is_reading(store, store.functor(name)) => Variables::new(),
        _ => store.args(name).iter().flat_map(|&arg| deep(|| named(store, arg))).collect(),
    }
}
