//! The paths that a forest's proofs read of an automaton.

use rustc_hash::FxHashMap;

use super::Read;
use crate::engine::{Flow, Halt, Machine};
use crate::forest::{Forest, Proof};
use crate::term::{Term, hash_terms};
use crate::weights::ROOT;

impl Forest {
    /// The words that a proof reads, in order, each with the state that it leads to; none if it passes a state twice, which leaves the order open.
    pub(crate) fn path(&self, machine: &Machine<'_>, proof: &Proof) -> Vec<(String, usize)> {
        let arcs: Vec<_> = proof.iter().flat_map(|step| &self.labels[step.label].read.arcs).collect();
        let mut leaving: FxHashMap<_, _> = arcs.iter().map(|arc| (arc.from, arc)).collect();
        let path = std::iter::successors(leaving.remove(&0), |arc| leaving.remove(&arc.to));
        let words: Vec<_> =
            path.map(|arc| (machine.store.name(arc.word).to_owned(), arc.to as usize)).collect();
        if words.len() == arcs.len() { words } else { vec![] }
    }

    /// The most words that a proof reads; `None` if the proofs are infinitely many.
    pub(crate) fn longest_path(&self) -> Option<usize> {
        (!self.components.is_cyclic()).then_some(())?;
        let mut longest = vec![0; self.items.len()];
        for &node in self.components.order() {
            let of_edge = |edge: usize| {
                let own = self.labels[self.graph.label(edge)].read.arcs.len();
                self.graph
                    .premises(edge)
                    .iter()
                    .fold(own, |sum, &premise| sum.saturating_add(longest[premise as usize]))
            };
            longest[node as usize] = self.graph.edges(node).map(of_edge).max()?;
        }
        Some(longest[ROOT as usize])
    }

    /// Checks that each proof reads one path, from the start to a final state.
    ///
    /// Each state gets an arbitrary height, and the end of the input gets 0. Along a path the rises add
    /// up to the same whichever way it goes, so all proofs of an item must rise alike.
    pub(crate) fn check_paths(&self, machine: &mut Machine<'_>) -> Flow {
        let height = |state: u32| hash_terms(1, &[Term::from_bits(state)]);
        let rise = |Read { arcs, ends }: &Read| {
            let steps = arcs.iter().map(|arc| height(arc.to).wrapping_sub(height(arc.from)));
            steps.chain(ends.iter().map(|&end| height(end).wrapping_neg())).fold(0, u64::wrapping_add)
        };
        let by_label: Vec<_> = self.labels.iter().map(|label| rise(&label.read)).collect();
        let mut rises = vec![None::<u64>; self.items.len()];
        let mut uneven = None;
        for block in self.components.blocks() {
            // The last pass over a cycle finds every rise known, and so checks every inference.
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for &node in block.nodes {
                    for edge in self.graph.edges(node) {
                        let mut parts =
                            self.graph.premises(edge).iter().map(|&premise| rises[premise as usize]);
                        let sum = parts.try_fold(by_label[self.graph.label(edge)], |sum, part| {
                            Some(sum.wrapping_add(part?))
                        });
                        match (rises[node as usize], sum) {
                            (None, Some(_)) => (rises[node as usize], has_grown) = (sum, block.is_cyclic()),
                            (Some(known), Some(sum)) if known != sum => uneven = uneven.or(Some(node)),
                            _ => {}
                        }
                    }
                }
            }
        }
        if uneven.is_none() && rises[ROOT as usize] == Some(height(0).wrapping_neg()) {
            return Ok(());
        }
        Err(self.misreading(machine, uneven.unwrap_or(ROOT)))
    }

    /// It names the rules that read, and those that give the node whose proofs differ.
    fn misreading(&self, machine: &mut Machine<'_>, node: u32) -> Halt {
        let reads = |&edge: &usize| self.labels[self.graph.label(edge)].reading != 0;
        let mut suspects: Vec<_> = (0..self.graph.edge_count())
            .filter(reads)
            .chain(self.graph.edges(node))
            .map(|edge| self.rule_of(machine, edge))
            .collect();
        suspects.sort_unstable();
        suspects.dedup();
        let program = &machine.plan.program;
        let names: Vec<_> =
            suspects.iter().map(|&rule| format!("`{}`", program.rules[rule].figure.name)).collect();
        let rule = &program.rules[suspects[0]];
        let cause = format!(
            "`{}` cannot take an automaton as its input: some proof does not read each word of one path, and its end, just once (see {})",
            program.name,
            names.join(", ")
        );
        let remedy =
            "every `word` and `length` that a rule reaches counts as read, except in a `table … prunes`";
        machine.fail(&rule.clause.place, cause, remedy)
    }
}
