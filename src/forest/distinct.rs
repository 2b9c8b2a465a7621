//! Finds the inferences of one item that are logged twice.

use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

use super::Labels;
use super::premises::opened_premises;
use crate::engine::{Flow, Inference, Item, Logged, Machine};
use crate::plan::Role;
use crate::term::Term;

/// What tells an inference from another with the same premises: its name, and what it reads.
type Identity = (Term, u32);

/// An inference's place in the log, and its label.
pub(super) type Way = (Logged, u32);

#[derive(Default)]
pub(super) struct Distinct {
    seen: HashTable<(u64, Identity, Way)>,
    /// Labelled inferences that rest on partial joins, by the first premises that those stand for.
    opened: FxHashMap<(Identity, Vec<Item>), Way>,
}

/// However it was reached, an item without premises has one proof.
pub(super) fn name(machine: &Machine<'_>, inference: &Inference<'_>) -> Term {
    if inference.premises().len() == 0 { Term::NIL } else { machine.store.unlabelled(inference.name) }
}

impl Distinct {
    pub(super) fn clear(&mut self) {
        self.seen.clear();
        self.opened.clear();
    }

    /// Notes the inference, unless it was noted before. It is an error if it weighed otherwise then.
    #[inline]
    pub(super) fn is_new(
        &mut self,
        machine: &mut Machine<'_>,
        labels: Option<&Labels<'_>>,
        item: Item,
        way: Way,
    ) -> Flow<bool> {
        let inference = machine.inference(way.0);
        let identity =
            (name(machine, &inference), labels.map_or(0, |labels| labels.all[way.1 as usize].reading));
        let mut hasher = FxHasher::default();
        identity.hash(&mut hasher);
        inference.premises().for_each(|premise| premise.row.hash(&mut hasher));
        let hash = hasher.finish();
        let are_apart = |logged| labels.is_some_and(|labels| labels.keep_apart(machine, [logged, way.0]));
        let is_same = |&(other_hash, other, (logged, _)): &(u64, Identity, Way)| {
            other_hash == hash
                && other == identity
                && machine.inference(logged).premises().eq(inference.premises())
                && !are_apart(logged)
        };
        let earlier = self.seen.find(hash, is_same).map(|&(.., earlier)| earlier);
        if earlier.is_none() {
            self.seen.insert_unique(hash, (hash, identity, way), |&(hash, ..)| hash);
        }
        if let Some(labels) = labels {
            // A partial join keeps a weight in a column of its own, so two weights give it two rows.
            let is_factored = way.1 != 0
                && inference
                    .premises()
                    .any(|premise| machine.plan.layouts[premise.relation].role == Role::Partial);
            let twin = is_factored
                .then(|| self.opened.insert((identity, opened_premises(machine, way.0)), way))
                .flatten()
                .filter(|twin| !are_apart(twin.0));
            earlier
                .or(twin)
                .into_iter()
                .try_for_each(|earlier| labels.check_agreement(machine, item, [earlier, way]))?;
        }
        Ok(earlier.is_none())
    }
}
