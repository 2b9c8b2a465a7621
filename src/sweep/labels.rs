//! Numbers the labels, and lists the ways to derive each.
//!
//! The usual evaluator parses one state with a loop on every word. All positions are 0 there, so
//! its rows are the labels and its inferences are the ways.

use hashbrown::HashTable;
use rustc_hash::FxHashMap;

use super::lists::{Label, Lists};
use crate::engine::{Compiled, Evaluator, Inference, Input, Item, Limits, Logged, Machine, search};
use crate::forest::{self, Scale};
use crate::lang::{GOAL, RelationId, Search};
use crate::plan::{Extent, Plan, Role, Spans, VariantId, ids};
use crate::request::Request;
use crate::term::{Store, Term, hash_terms};
use crate::weights::Wide;

ids! {
    /// A set of given labels that must all hold at a position. The first is the empty set.
    Filter,
}

/// Stands for a member that a way does not have.
pub(super) const NONE: Label = Label(u32::MAX);

/// Listing the labels may take this many steps, and so many more for each symbol of the grammar.
const STEPS: (u64, u64) = (200_000, 40);

/// One inference among labels. A lone member is the right one.
#[derive(Clone, Copy)]
pub(super) struct Way {
    pub(super) head: Label,
    pub(super) left: Label,
    pub(super) right: Label,
    /// At the start, in the middle and at the end.
    pub(super) filters: [Filter; 3],
    /// Whether the left and the right member are part of the proof.
    pub(super) proves: [bool; 2],
    pub(super) forgets_start: bool,
    /// Whether the right member is the variant's first premise.
    pub(super) is_turned: bool,
    /// Whether it makes the same inferences as the way before it, under other conditions.
    pub(super) is_alternative: bool,
    pub(super) variant: VariantId,
    pub(super) name: Term,
    /// A place in `weights`.
    pub(super) weight: u32,
}

#[derive(Default)]
pub(super) struct Filters {
    pub(super) all: Vec<Vec<Label>>,
    numbers: FxHashMap<Vec<Label>, Filter>,
}

impl Filters {
    pub(super) fn of(&mut self, mut labels: Vec<Label>) -> Filter {
        if labels.is_empty() && !self.all.is_empty() {
            return Filter(0);
        }
        labels.sort_unstable();
        *self.numbers.entry(labels).or_insert_with_key(|labels| {
            self.all.push(labels.clone());
            Filter::new(self.all.len() - 1)
        })
    }
}

/// The labels of one relation.
#[derive(Default)]
pub(super) struct Family {
    pub(super) first: u32,
    width: usize,
    rows: Vec<Term>,
    /// For a given relation that the swept rules read: its labels, by their rows.
    numbers: Option<HashTable<u32>>,
}

impl Family {
    fn row(&self, number: u32) -> &[Term] {
        &self.rows[number as usize * self.width..][..self.width]
    }

    pub(super) fn is_read(&self) -> bool {
        self.numbers.is_some()
    }

    /// The row's positions must be 0.
    pub(super) fn find(&self, row: &[Term]) -> Option<Label> {
        let number = self.numbers.as_ref()?.find(hash_terms(0, row), |&number| self.row(number) == row)?;
        Some(Label(self.first + number))
    }
}

pub(super) struct Labels {
    pub(super) store: Store,
    pub(super) spans: Spans,
    /// By relation.
    pub(super) families: Vec<Family>,
    /// By label. The last label is given at position 0, and belongs to no relation.
    pub(super) relations: Vec<u32>,
    pub(super) roles: Vec<Role>,
    /// By their heads, with alternatives side by side.
    pub(super) ways: Lists<Way>,
    pub(super) filters: Filters,
    /// `None` unless proofs go by weight. None of them is 0.
    pub(super) weights: Option<Vec<Wide>>,
    pub(super) is_automaton: bool,
}

impl Labels {
    pub(super) fn new(
        compiled: &Compiled,
        spans: Spans,
        scale: Option<Scale<'_>>,
        given: &Limits,
    ) -> Option<Self> {
        let _request = Request::apart(given.timeout);
        let plan = &compiled.plan;
        let labelling = plan.for_labels(&spans, |id| compiled.rows(id).map(<[Term]>::to_vec).collect());
        let facts = labelling.facts.iter().flat_map(|(_, rows)| rows.iter().flatten());
        let symbols: u64 = facts.map(|&term| u64::from(plan.program.store.size(term))).sum();
        let limits = Limits {
            steps: STEPS.0 + STEPS.1 * symbols,
            term_size: 10_000,
            memory_mb: given.memory_mb,
            timeout: given.timeout,
            ..Limits::default()
        };
        let labelling = Evaluator::compile(labelling, &limits).ok()?;
        let mut machine = Machine::new(&labelling, limits);
        let arcs = plan.program.store.atoms().map(|word| (0, word, 0)).collect();
        let input = Input::automaton(vec![0], arcs, vec![0]);
        search(&mut machine, &mut Evaluator::new(&labelling.plan), &input, Search::All).ok()?;

        let (families, relations) = families(&machine, &spans)?;
        let weigher = scale.map(|scale| forest::Labels::new(&mut machine, scale));
        let mut lister = Lister {
            plan,
            spans: &spans,
            families: &families,
            origin: Label::new(relations.len() - 1),
            filters: Filters::default(),
            weigher,
        };
        lister.filters.of(vec![]);
        let mut ways = Vec::with_capacity(relations.len());
        machine.renew_budget();
        for relation in (0..families.len()).filter(|&id| spans.is_swept(id)) {
            machine.rows(relation).try_for_each(|item| lister.add_ways(&mut machine, item, &mut ways))?;
        }
        let Lister { filters, weigher, .. } = lister;
        let weights: Option<Vec<_>> =
            weigher.map(|weigher| weigher.all.iter().map(|label| label.weight).collect());
        // A cycle that only a weight of 0 leads to would be taken to diverge.
        weights.iter().flatten().all(|weight| !weight.is_zero()).then_some(())?;
        Some(Self {
            store: machine.store,
            roles: relations
                .iter()
                .map(|&id| plan.layouts.get(id as usize).map_or(Role::Table, |layout| layout.role))
                .collect(),
            ways: Lists::new(relations.len(), ways, |way| way.head),
            is_automaton: plan.takes_automata(),
            spans,
            families,
            relations,
            filters,
            weights,
        })
    }

    pub(super) fn count(&self) -> usize {
        self.relations.len()
    }

    /// The label that holds at position 0 alone.
    pub(super) fn origin(&self) -> Label {
        Label::new(self.count() - 1)
    }

    pub(super) fn relation(&self, label: Label) -> RelationId {
        self.relations[label] as usize
    }

    pub(super) fn is_given(&self, label: Label) -> bool {
        label == self.origin() || !self.spans.is_swept(self.relation(label))
    }

    /// The goal's label, if any sentence can be accepted.
    pub(super) fn goal(&self) -> Option<Label> {
        Some(Label(self.families[GOAL].first)).filter(|&label| self.relation(label) == GOAL)
    }

    pub(super) fn extent(&self, label: Label) -> Extent {
        self.spans.extents.get(self.relation(label)).copied().flatten().unwrap_or(Extent::Everywhere)
    }

    /// The row that the label is over a span.
    pub(super) fn row(&self, label: Label, span: [usize; 2]) -> Vec<Term> {
        let family = &self.families[self.relation(label)];
        let mut row = family.row(label.0 - family.first).to_vec();
        for (column, position) in self.extent(label).columns().into_iter().flatten().zip(span) {
            row[column] = Term::position(position);
        }
        row
    }
}

/// Also returns the relation of each label.
fn families(machine: &Machine<'_>, spans: &Spans) -> Option<(Vec<Family>, Vec<u32>)> {
    let (plan, mut families, mut relations) = (machine.plan, vec![], vec![]);
    let swept = plan.variants.iter().filter(|variant| spans.is_swept(variant.relation));
    let read: Vec<_> = swept.flat_map(|variant| &variant.premises).collect();
    for (id, extent) in spans.extents.iter().enumerate() {
        let mut family =
            Family { first: relations.len() as u32, width: plan.layouts[id].arity, ..Family::default() };
        let is_given = !spans.is_swept(id) && read.contains(&&id);
        if let Some(extent) = extent.filter(|_| is_given || spans.is_swept(id)) {
            for row in machine.rows(id).map(|item| machine.row(item)) {
                extent
                    .columns()
                    .into_iter()
                    .flatten()
                    .all(|column| row[column] == Term::ZERO)
                    .then_some(())?;
                family.rows.extend(row);
            }
            relations.resize(relations.len() + machine.row_count(id) as usize, id as u32);
        }
        if is_given {
            let (hash, mut numbers) = (|&number: &u32| hash_terms(0, family.row(number)), HashTable::new());
            numbers.reserve(machine.row_count(id) as usize, hash);
            (0..machine.row_count(id))
                .for_each(|number| _ = numbers.insert_unique(hash(&number), number, hash));
            family.numbers = Some(numbers);
        }
        families.push(family);
    }
    relations.push(u32::MAX);
    Some((families, relations))
}

struct Lister<'l, 's> {
    /// The plan that is swept, whose premises are the true ones.
    plan: &'l Plan,
    spans: &'l Spans,
    families: &'l [Family],
    origin: Label,
    filters: Filters,
    weigher: Option<forest::Labels<'s>>,
}

impl Lister<'_, '_> {
    fn label(&self, item: Item) -> Label {
        Label(self.families[item.relation].first + item.row.0)
    }

    /// `None` if two ways may make one inference, and differ in its weight, its tree or where its premises lie.
    fn add_ways(&mut self, machine: &mut Machine<'_>, item: Item, ways: &mut Vec<Way>) -> Option<()> {
        let start = ways.len();
        for logged in machine.inferences(item) {
            ways.push(self.way(self.label(item), &machine.inference(logged))?);
        }
        let own = &mut ways[start..];
        if let Some(weigher) = &mut self.weigher {
            own.iter_mut()
                .try_for_each(|way| {
                    weigher.of(machine, way.name, way.variant).map(|labels| way.weight = labels.start)
                })
                .ok()?;
        }
        if own.iter().any(|way| way.weight != own[0].weight) {
            // A partial join keeps a weight in a column of its own, so two weights give it two labels.
            let mut weights = FxHashMap::default();
            for (way, logged) in own.iter().zip(machine.inferences(item)) {
                let premises = self.opened(machine, logged);
                let key = (way.variant, machine.store.unlabelled(way.name), premises);
                let is_axiom = key.2.is_empty();
                (is_axiom || *weights.entry(key).or_insert(way.weight) == way.weight).then_some(())?;
            }
        }
        if own.len() > 1 {
            own.reverse();
            own.sort_by_cached_key(|way| (self.identity(&machine.store, way), way.variant));
        }
        for at in 1..own.len() {
            let [before, way] = [own[at - 1], own[at]];
            own[at].is_alternative =
                self.identity(&machine.store, &before) == self.identity(&machine.store, &way);
            let weigh_alike =
                self.weigher.as_ref().is_none_or(|weigher| weigher.agree(before.weight, way.weight));
            let drawer = |way: Way| {
                self.plan.variants[way.variant]
                    .rule
                    .filter(|&rule| self.plan.program.rules[rule].tree.is_some())
            };
            let is_alike = || {
                (before.proves, before.is_turned, drawer(before)) == (way.proves, way.is_turned, drawer(way))
                    && weigh_alike
            };
            (!own[at].is_alternative || is_alike()).then_some(())?;
        }
        Some(())
    }

    /// An inference's premises, with the earliest of those that a partial join stands for.
    fn opened(&self, machine: &Machine<'_>, logged: Logged) -> Vec<Item> {
        let proving = &self.plan.variants[machine.inference(logged).variant].premises;
        let open = |premise: Item| match (
            self.plan.layouts[premise.relation].role,
            machine.inferences(premise).last(),
        ) {
            (Role::Partial, Some(first)) => self.opened(machine, first),
            _ => vec![premise],
        };
        machine
            .inference(logged)
            .premises()
            .filter(|premise| proving.contains(&premise.relation))
            .flat_map(open)
            .collect()
    }

    /// The name without what it weighs, which for an axiom does not matter, and the premises as written.
    fn identity(&self, store: &Store, way: &Way) -> (u32, Vec<Label>) {
        let name = store.unpack(way.name, Term::LABELLED, 2).map_or(way.name, |parts| parts[0]);
        let is_axiom = self.plan.variants[way.variant].premises.is_empty();
        let members = [way.left, way.right].into_iter().zip(way.proves);
        let mut premises: Vec<_> = members.filter_map(|(label, proves)| proves.then_some(label)).collect();
        if way.is_turned {
            premises.reverse();
        }
        (if is_axiom { Term::NIL } else { name }.bits(), premises)
    }

    fn way(&mut self, head: Label, inference: &Inference<'_>) -> Option<Way> {
        let shape = self.spans.shapes[inference.variant].as_ref()?;
        let lookup = |lister: &Self, number: usize| {
            inference.premises().nth(number).map_or(NONE, |item| lister.label(item))
        };
        let member = |from_right: usize| {
            let member = shape.members.iter().rev().nth(from_right);
            member.map_or((NONE, false), |&(number, proves)| (lookup(self, number), proves))
        };
        let [left, right] = [member(1), member(0)];
        let filters = [0, 1, 2].map(|place| {
            let origin = (place == 0 && shape.starts_at_zero).then_some(self.origin);
            let labels =
                shape.filters[place].iter().map(|&number| lookup(self, number)).chain(origin).collect();
            self.filters.of(labels)
        });
        Some(Way {
            head,
            left: left.0,
            right: right.0,
            filters,
            proves: [left.1, right.1],
            forgets_start: shape.forgets_start,
            is_turned: shape.is_turned(),
            is_alternative: false,
            variant: inference.variant,
            name: inference.name,
            weight: 0,
        })
    }
}
