//! Gathers the distinct trees of a forest's first proofs.

use rustc_hash::FxHashSet;

use super::{Options, Parser};
use crate::engine::{Flow, Machine};
use crate::forest::{Packed, Printer, Proof, Proofs, Tree, cost, proof_as_tree, read_tree, replay};
use crate::weights::{Cost, Wide};

/// Where many proofs give one tree, the search for another ends after this many in a row.
const REPEATED_TREES: usize = 2000;
/// The proofs that are looked at only to break a tie may have this many steps in all.
const TIED_STEPS: usize = 2000;
/// The same for a snapshot.
const PINNED_TIED_STEPS: usize = 50_000;

/// Trees go by cost, size and spelling, so that systems which find the same trees list them alike.
type Key = (Cost, usize, String);

pub(super) struct Gathered {
    /// The least comes first. Each has log₂ of its proof's weight.
    trees: Vec<(Key, Tree, f64)>,
    seen: FxHashSet<String>,
    /// The proof of the least tree.
    first: Proof,
    wanted: usize,
    /// Trees beyond this many stay in the order found.
    sorted: usize,
    canonical: bool,
    keeps_terms: bool,
    most_tied_steps: usize,
    has_given_up: bool,
}

impl Gathered {
    pub(super) fn new(first: Proof, parser: &Parser) -> Self {
        let Options { trees, sample, best, purpose, keeps_terms, .. } = parser.options;
        let canonical = parser.is_canonical() || best && !purpose.is_snapshot();
        let wanted = trees.max(sample);
        let sorted = if canonical { usize::MAX } else { trees };
        Self {
            trees: vec![],
            seen: FxHashSet::default(),
            first,
            wanted,
            sorted,
            canonical,
            keeps_terms,
            most_tied_steps: if parser.is_canonical() { PINNED_TIED_STEPS } else { TIED_STEPS },
            has_given_up: false,
        }
    }

    /// True if the proofs have no more trees than are wanted.
    pub(super) fn gather(
        &mut self,
        machine: &mut Machine<'_>,
        proofs: &mut Proofs<'_, impl Packed>,
    ) -> Flow<bool> {
        let wanted = self.wanted.max(1);
        let mut last = rank(&self.first);
        let first = tree(machine, &self.first, self.keeps_terms)?;
        self.keep(machine, key(&self.first, &first), first, bits(&self.first))?;
        // Looking for a second proof ranks every node on the way, which one tree does not need.
        if wanted == 1 && !self.canonical {
            return Ok(false);
        }
        let mut repeats = 0;
        let mut tied_steps = 0;
        while proofs.has_more(machine) {
            let has_enough = self.trees.len() >= wanted;
            self.has_given_up = repeats == REPEATED_TREES;
            if has_enough && !self.canonical || self.has_given_up || tied_steps > self.most_tied_steps {
                return Ok(false);
            }
            let Some(proof) = proofs.next(machine)?.filter(|proof| !has_enough || rank(proof) == last) else {
                return Ok(false);
            };
            last = rank(&proof);
            tied_steps += if has_enough { proof.len() } else { 0 };
            repeats = if self.add(machine, proof)? { 0 } else { repeats + 1 };
        }
        Ok(self.trees.len() <= wanted)
    }

    /// A note, if the search gave up before it had the trees that are to be shown.
    pub(super) fn shortfall(&self, shown: usize) -> Option<String> {
        let found = self.trees.len();
        (self.has_given_up && found < shown).then(|| {
            format!(
                "there may be more trees: the search gave up with {found} of {shown}, after {REPEATED_TREES} proofs in a row gave no new one"
            )
        })
    }

    /// Returns whether the proof's tree is new.
    fn add(&mut self, machine: &mut Machine<'_>, proof: Proof) -> Flow<bool> {
        let tree = tree(machine, &proof, self.keeps_terms)?;
        let key = key(&proof, &tree);
        let bits = bits(&proof);
        let is_rival = self.canonical && key == self.trees[0].0 && proof.len() == self.first.len();
        if self.is_least(&key) || is_rival && spelling(machine, &proof)? < spelling(machine, &self.first)? {
            self.first = proof;
        }
        self.keep(machine, key, tree, bits)
    }

    fn keep(&mut self, machine: &mut Machine<'_>, key: Key, tree: Tree, bits: f64) -> Flow<bool> {
        if !self.seen.insert(key.2.clone()) {
            return Ok(false);
        }
        machine.hold(tree.bytes())?;
        let last = self.trees.len();
        let is_least = self.is_least(&key);
        self.trees.push((key, tree, bits));
        if is_least {
            self.trees.swap(0, last);
        }
        Ok(true)
    }

    fn is_least(&self, key: &Key) -> bool {
        self.trees.len() < self.sorted && self.trees.first().is_some_and(|least| *key < least.0)
    }

    /// The first tree's proof, and the trees with their weights.
    pub(super) fn finish(mut self) -> (Proof, (Vec<Tree>, Vec<f64>)) {
        let sorted = self.sorted.min(self.trees.len());
        self.trees[..sorted].sort_by(|a, b| a.0.cmp(&b.0));
        (self.first, self.trees.into_iter().take(self.wanted).map(|(_, tree, bits)| (tree, bits)).unzip())
    }
}

/// What proofs are taken out by.
fn rank(proof: &Proof) -> (Cost, usize) {
    (cost(proof), proof.len())
}

fn bits(proof: &Proof) -> f64 {
    proof.iter().fold(Wide::one(), |product, step| product * step.weight).log2().unwrap_or_default()
}

fn key(proof: &Proof, tree: &Tree) -> Key {
    (cost(proof), tree.nodes.len(), identity(tree))
}

/// Trees are distinct if this is.
pub(super) fn identity(tree: &Tree) -> String {
    let captions = tree.captions().flat_map(|(name, value)| ["\n", name, "\n", value]);
    // Brackets do not tell all trees with crossing arcs apart.
    let arcs = tree.conllu().unwrap_or_default();
    tree.to_string() + &captions.collect::<String>() + &arcs
}

/// The text of each step's item and rule, without the goal's.
fn spelling(machine: &mut Machine<'_>, proof: &Proof) -> Flow<Vec<String>> {
    let mut texts = vec![];
    for step in &proof[..proof.len() - 1] {
        texts.push(Printer::item(machine, step.item)?);
        texts.extend(step.rule.map(|(_, name)| Printer::term(machine, name)).transpose()?);
    }
    Ok(texts)
}

/// The tree of a proof that ends in a goal.
pub(super) fn tree(machine: &mut Machine<'_>, proof: &Proof, keeps_terms: bool) -> Flow<Tree> {
    if machine.plan.program.rules.iter().all(|rule| rule.tree.is_none()) {
        return proof_as_tree(machine, proof, proof.len() - 2);
    }
    let replayed = replay(machine, proof, false, |_, _| Ok(()))?;
    read_tree(machine, replayed[proof.len() - 1].tree, keeps_terms)
}
