//! Groups all of a sentence's trees by their values.

use rustc_hash::FxHashMap;

use super::trees::{identity, tree};
use super::{Outcome, Parser, Purpose, Reading, Readings, Status};
use crate::engine::{Flow, Machine};
use crate::forest::{Packed, Printer, Proofs, read_tree};
use crate::laws::{Classes, Valued};
use crate::term::Datum;
use crate::weights::Ties;

/// Unasked, the readings of so many proofs are counted.
const FEW_PROOFS: u64 = 200;

/// A value, whether it is a meaning, and the number of distinct trees that have it.
type Found = (Valued, bool, usize);

impl Parser {
    pub(super) fn read_readings(
        &self,
        machine: &mut Machine<'_>,
        forest: &impl Packed,
        outcome: &mut Outcome,
    ) -> Flow {
        if outcome.status != Status::Accepted {
            return Ok(());
        }
        if !self.options.wants_readings() {
            let is_cheap = outcome
                .count
                .as_ref()
                .and_then(|count| count.parse().ok())
                .is_some_and(|count| (2..=FEW_PROOFS).contains(&count));
            let has_meanings = outcome.trees.first().is_some_and(|tree| tree.meaning_text().is_some());
            if self.options.purpose == Purpose::Reader && is_cheap && has_meanings {
                // A remark that nobody asked for must not cost the result.
                let readings =
                    self.readings(machine, forest, &mut vec![]).ok().filter(|readings| readings.is_settled);
                outcome.reading_count = readings.map(|readings| readings.classes.len());
            }
        } else if !self.is_exhaustive() {
            outcome.notes.push("readings need every proof, so there are none with this search".to_owned());
        } else if forest.components().is_cyclic() {
            outcome
                .notes
                .push("there are infinitely many proofs, so the readings cannot be listed".to_owned());
        } else {
            outcome.readings = Some(self.readings(machine, forest, &mut outcome.notes)?);
        }
        Ok(())
    }

    /// The forest has no cycle.
    fn readings(
        &self,
        machine: &mut Machine<'_>,
        forest: &impl Packed,
        notes: &mut Vec<String>,
    ) -> Flow<Readings> {
        let found = values(machine, forest, !self.lawbook.is_empty())?;
        let mut readings = Readings { classes: vec![], is_settled: true };
        if self.lawbook.is_empty() {
            readings
                .classes
                .extend(found.into_iter().map(|(value, _, trees)| Reading { reading: value.text, trees }));
        } else {
            let values: Vec<_> = found.iter().map(|(value, ..)| value).collect();
            let classes =
                self.lawbook.classes(&values, false, &|_| false).map_err(|error| machine.fail_with(error))?;
            let mut members: Vec<_> = classes.numbers().into_iter().zip(0..).collect();
            members.sort_by_cached_key(|&(class, at)| (class, Classes::size(values[at]), &values[at].text));
            let smallest = classes.smallest();
            for class in members.chunk_by(|a, b| a.0 == b.0) {
                let (own, is_meaning, _) = &found[class[0].1];
                let (size, term) = smallest(class[0].1);
                let reading = if size < Classes::size(own) {
                    shown(machine, &term, *is_meaning)?
                } else {
                    own.text.clone()
                };
                readings
                    .classes
                    .push(Reading { reading, trees: class.iter().map(|&(_, at)| found[at].2).sum() });
            }
            readings.is_settled = classes.is_settled;
            let is_idle = !classes.has_matched && values.len() > 1;
            notes.extend(is_idle.then(|| "no law has the form of any part of these values".to_owned()));
        }
        readings.classes.sort_by(|a, b| b.trees.cmp(&a.trees).then_with(|| a.reading.cmp(&b.reading)));
        Ok(readings)
    }
}

/// By their text, so that neither the plan nor the system shows in what the laws' budget reaches.
fn values(machine: &mut Machine<'_>, forest: &impl Packed, keeps_terms: bool) -> Flow<Vec<Found>> {
    let Ok(mut proofs) = Proofs::unweighed(forest, Ties::AsFound) else { return Ok(vec![]) };
    let mut seen = rustc_hash::FxHashSet::default();
    let mut found = FxHashMap::<String, Found>::default();
    while let Some(proof) = proofs.next(machine)? {
        // The ranking remembers each proof.
        machine.hold(200)?;
        let tree = tree(machine, &proof, keeps_terms)?;
        let identity = identity(&tree);
        let bytes = identity.len();
        if seen.insert(identity) {
            let value = tree.value(true);
            machine.hold(bytes + if found.contains_key(&value.text) { 0 } else { tree.bytes() })?;
            found.entry(value.text.clone()).or_insert((value, tree.meaning_text().is_some(), 0)).2 += 1;
        }
    }
    let mut found: Vec<_> = found.into_values().collect();
    found.sort_by(|a, b| a.0.text.cmp(&b.0.text));
    Ok(found)
}

/// A meaning as the system shows it, or a tree in brackets.
pub(crate) fn shown(machine: &mut Machine<'_>, value: &Datum, is_meaning: bool) -> Flow<String> {
    machine.bindings.clear();
    let term = machine.store.intern(value);
    let value = machine.bindings.fresh(&machine.store, term);
    if is_meaning { Printer::text(machine, value) } else { Ok(read_tree(machine, value, false)?.to_string()) }
}
