//! Numbers that decide among tied proofs. They come from spelling alone, so no evaluator or plan shows in them.

use rustc_hash::FxHashMap;

use super::Packed;
use crate::engine::Machine;
use crate::term::{Store, Term, deep};
use crate::weights::Graph;

#[derive(Default)]
pub(super) struct Lots {
    of_terms: FxHashMap<Term, u64>,
    of_nodes: FxHashMap<u32, u64>,
}

/// The finaliser of SplitMix64. A library's hash could change with its version, or with the machine.
fn mixed(hash: u64, part: u64) -> u64 {
    let hash = (hash.rotate_left(5) ^ part).wrapping_add(0x9e37_79b9_7f4a_7c15);
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let hash = (hash ^ hash >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    hash ^ hash >> 31
}

fn of_text(text: &str) -> u64 {
    text.bytes().map(u64::from).fold(0, mixed)
}

impl Lots {
    /// A partial join is the planner's own, so it adds nothing.
    pub(super) fn of(
        &mut self,
        machine: &mut Machine<'_>,
        forest: &impl Packed,
        node: u32,
        edge: usize,
    ) -> u32 {
        if !forest.is_step()[node as usize] {
            return 0;
        }
        let item = self.of_nodes.get(&node).copied().unwrap_or_else(|| {
            let item = forest.item(machine, node);
            let relation = of_text(&machine.plan.program.relations[item.relation].name);
            machine
                .row(item)
                .iter()
                .fold(relation, |hash, &term| mixed(hash, self.of_term(&machine.store, term)))
        });
        self.of_nodes.insert(node, item);
        let store = &machine.store;
        let name = forest.inference(machine, node, edge).map_or(Term::NIL, |(_, name)| name);
        let label = store.logged_in(name);
        // An axiom has the name of whichever rule gave it first.
        let is_axiom = forest.graph().edge(node, edge).1.is_empty();
        mixed(item, self.of_term(store, if is_axiom { label } else { name })) as u32
    }

    fn of_term(&mut self, store: &Store, term: Term) -> u64 {
        if let Some(&known) = self.of_terms.get(&term) {
            return known;
        }
        let own = match store.as_int(term) {
            Some(number) => number as u64,
            None if term.is_atom() => of_text(store.name(term)),
            None if term.is_compound() => of_text(store.name(store.functor(term))),
            None => term.as_var().map_or(0, |variable| !variable as u64),
        };
        let args = if store.as_int(term).is_some() { &[] } else { store.args(term) };
        let hash =
            args.iter().fold(mixed(0, own), |hash, &arg| mixed(hash, deep(|| self.of_term(store, arg))));
        self.of_terms.insert(term, hash);
        hash
    }
}
