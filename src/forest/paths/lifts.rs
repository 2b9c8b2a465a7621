//! The inferences on a doubled automaton, each with the inference on the single one that it is a copy of.
//!
//! On a loop a proof shows its words, but not their order. So every state gets a far copy, and any arc
//! may cross over to the far side. The same proof, made with one chosen word as the crossing, reads on the
//! near side just the words that come before it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Arc, Read};
use crate::engine::{Flow, Input, Item, Machine};
use crate::forest::packed::GIVEN;
use crate::forest::{Forest, distinct};
use crate::lang::Marks;
use crate::plan::Role;
use crate::term::{Store, Term, deep};

/// A far state is so much greater than its near one. Items are compared with that put out of sight, so
/// it is a number that no grammar is likely to hold.
const FAR: u32 = 199_999_991;

pub(crate) fn is_far(state: u32) -> bool {
    state >= FAR
}

/// A state that no arc enters is passed before any crossing, and has no copy.
pub(crate) fn doubled<'w>(near: &Input<'w>) -> Input<'w> {
    let mut entered: Vec<_> = near.arcs.iter().map(|arc| arc.2).collect();
    entered.sort_unstable();
    entered.dedup();
    let is_entered = |state: &u32| entered.binary_search(state).is_ok();
    let mut both = near.clone();
    both.states.extend(entered.iter().map(|state| state + FAR));
    both.finals.extend(near.finals.iter().filter(|state| is_entered(state)).map(|state| state + FAR));
    for &(from, word, to) in &near.arcs {
        both.arcs.push((from, word, to + FAR));
        both.arcs.extend(is_entered(&from).then_some((from + FAR, word, to + FAR)));
    }
    both
}

impl Arc {
    pub(super) fn crosses(self) -> bool {
        !is_far(self.from) && is_far(self.to)
    }
}

/// An item, with near and far taken for the same.
pub(super) type Kind = u32;

/// One logged inference.
pub(super) struct Lift {
    pub(super) head: u32,
    pub(super) premises: Vec<u32>,
    /// As it tells the inference from others on a sentence.
    pub(super) name: Term,
    pub(super) read: Read,
}

/// An inference on the single automaton.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Class {
    pub(super) head: Kind,
    pub(super) premises: Vec<Kind>,
    pub(super) rule: usize,
    /// With all that it has logged.
    pub(super) name: Term,
}

pub(crate) struct Lifts {
    /// By node. The forest's nodes keep their numbers, and are the ones that a proof can use.
    pub(super) kinds: Vec<Kind>,
    pub(super) useful: usize,
    pub(super) classes: Vec<Class>,
    /// By class.
    pub(super) members: Vec<Vec<Lift>>,
    /// By class: one whose lifts include its own, and that no other's include.
    pub(super) standing_for: Vec<usize>,
    /// By edge of the forest.
    pub(super) class_of_edge: Vec<usize>,
    /// The classes that would be one inference but for their routes and weights, where there are several.
    pub(super) rivals: Vec<Vec<usize>>,
}

/// Puts the near state for each far one.
struct Folder(FxHashMap<Term, Term>);

impl Folder {
    fn fold(&mut self, store: &mut Store, term: Term) -> Term {
        if let Some(&known) = self.0.get(&term) {
            return known;
        }
        let mut args = store.args(term).to_vec();
        if args.is_empty() {
            return term;
        }
        args.iter_mut().for_each(|arg| *arg = deep(|| self.fold(store, *arg)));
        let folded = store.compound(store.functor(term), &args);
        self.0.insert(term, folded);
        folded
    }
}

impl Lifts {
    /// The forest is that of the chart for `automaton`, which is [`doubled`]. With `is_whole`, it also takes in
    /// the copies that no proof uses.
    pub(crate) fn new(
        machine: &mut Machine<'_>,
        automaton: &Input<'_>,
        forest: &Forest,
        is_whole: bool,
    ) -> Flow<Self> {
        let mut items = forest.items.clone();
        let mut nodes: FxHashMap<Item, u32> = items.iter().copied().zip(0..).collect();
        for relation in (0..machine.plan.layouts.len())
            .filter(|&id| is_whole && machine.plan.layouts[id].role != Role::Table)
        {
            items.extend(machine.rows(relation).filter(|item| !nodes.contains_key(item)));
        }
        nodes.extend(items.iter().copied().zip(0..).skip(forest.items.len()));
        let far = automaton.states.iter().filter(|&&state| is_far(state));
        let mut folder = Folder(
            far.map(|&state| (Term::position(state as usize), Term::position((state - FAR) as usize)))
                .collect(),
        );
        let mut rows = FxHashMap::default();
        let mut kind_of = |&item: &Item| {
            let mut row = machine.row(item).to_vec();
            row.iter_mut().for_each(|term| *term = folder.fold(&mut machine.store, *term));
            let next = rows.len() as Kind;
            *rows.entry((item.relation, row)).or_insert(next)
        };
        let mut lifts = Self {
            kinds: items.iter().map(&mut kind_of).collect(),
            useful: forest.items.len(),
            classes: vec![],
            members: vec![],
            standing_for: vec![],
            class_of_edge: vec![],
            rivals: vec![],
        };
        let marks = Marks::new(&mut machine.store);
        let mut numbers = FxHashMap::default();
        for (head, &item) in (0..).zip(&items) {
            let is_given = machine.plan.layouts[item.relation].role == Role::Table;
            let mut classes = FxHashMap::default();
            for logged in if is_given { vec![GIVEN] } else { machine.inferences(item).collect() } {
                let inference = (!is_given).then(|| machine.inference(logged));
                let premises = inference.iter().flat_map(|inference| inference.premises());
                let Some(premises) =
                    premises.map(|premise| nodes.get(&premise).copied()).collect::<Option<Vec<_>>>()
                else {
                    continue;
                };
                let logged_name = inference.map_or(Term::NIL, |inference| inference.name);
                let name = inference.map_or(Term::NIL, |inference| distinct::name(machine, &inference));
                let class = Class {
                    head: lifts.kinds[head as usize],
                    premises: premises.iter().map(|&premise| lifts.kinds[premise as usize]).collect(),
                    rule: inference
                        .and_then(|inference| machine.plan.variants[inference.variant].rule)
                        .unwrap_or(0),
                    name: folder.fold(&mut machine.store, logged_name),
                };
                // The forest's nodes come first, and have a copy of every class that matters.
                if !lifts.is_useful(head) && !numbers.contains_key(&class) {
                    continue;
                }
                let number = *numbers.entry(class).or_insert_with_key(|class| {
                    lifts.classes.push(class.clone());
                    lifts.members.push(vec![]);
                    lifts.classes.len() - 1
                });
                lifts.members[number].push(Lift {
                    head,
                    premises,
                    name,
                    read: Read::of(&machine.store, marks, logged_name),
                });
                classes.insert(logged, number);
                machine.hold(2 * size_of::<Lift>())?;
            }
            if lifts.is_useful(head) {
                lifts
                    .class_of_edge
                    .extend(forest.graph.edges(head).map(|edge| classes[&forest.logged[edge]]));
            }
        }
        lifts.find_rivals(&mut machine.store, marks, &mut folder);
        Ok(lifts)
    }

    pub(super) fn is_useful(&self, node: u32) -> bool {
        (node as usize) < self.useful
    }

    /// The inferences that a class has on the doubled automaton, whatever their routes.
    pub(super) fn inferences(&self, class: usize) -> FxHashSet<(u32, Term, &[u32], Read)> {
        let useful = self.members[class].iter().filter(|lift| self.is_useful(lift.head));
        useful.map(|lift| (lift.head, lift.name, &lift.premises[..], lift.read.sorted())).collect()
    }

    fn find_rivals(&mut self, store: &mut Store, marks: Marks, folder: &mut Folder) {
        let mut groups = FxHashMap::<_, Vec<usize>>::default();
        for (number, class) in self.classes.iter().enumerate() {
            let name = folder.fold(store, self.members[number][0].name);
            let read = Read::of(store, marks, class.name).sorted();
            groups.entry((class.head, &class.premises, name, read)).or_default().push(number);
        }
        self.rivals = groups.into_values().filter(|group| group.len() > 1).collect();
        self.rivals.sort_unstable();
        let mut standing_for: Vec<_> = (0..self.classes.len()).collect();
        for group in &self.rivals {
            let mut sets: Vec<_> = group.iter().map(|&class| (class, self.inferences(class))).collect();
            sets.sort_by_key(|(_, own)| std::cmp::Reverse(own.len()));
            for (class, own) in &sets {
                standing_for[*class] =
                    sets.iter().find(|(_, wider)| own.is_subset(wider)).map_or(*class, |wider| wider.0);
            }
        }
        self.standing_for = standing_for;
    }
}

impl Lift {
    /// Whether this of its own arcs is the crossing, and no other is.
    pub(super) fn crosses_at(&self, crossing: Option<usize>) -> bool {
        self.read.arcs.iter().enumerate().all(|(at, arc)| arc.crosses() == (crossing == Some(at)))
    }
}
