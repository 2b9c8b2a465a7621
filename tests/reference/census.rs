//! What the generated programs reach.

use std::collections::BTreeMap;

use crate::generator::{Case, Family};
use crate::interpreter::{Meaning, Unweighed};
use crate::judge::{Meanings, Reached, interpret};

/// Each counts where a program has it, and a sentence of that program has a weight.
#[rustfmt::skip]
pub const OF_WEIGHTS: [&str; 11] =
    [" weight ", " score ", " cost ", " choice ", " given (", " if Z0", " Z1 ", " prunes", "exp(", "pow(", "decimal("];
/// Each counts where a program has it, and a sentence of that program has a proof.
pub const OF_FILES: [&str; 6] =
    ["import part", "import \"", "private relations", " except ", "replace rule", "replace goal"];
/// Each counts where the chart shows it.
pub const OF_ITEMS: [&str; 4] = [".5", "/", "sqrt(", "probe"];

/// How often each thing of interest happened.
#[derive(Debug, Default)]
pub struct Census(BTreeMap<String, usize>);

impl Census {
    pub fn count(&mut self, family: Family, case: &Case, meanings: &Meanings, reached: Reached) {
        let settled = || meanings.iter().flatten().map(|(_, meaning)| meaning);
        let sound = || settled().filter(|meaning| meaning.most.fault.is_none());
        let has_proofs = |least: u8| {
            sound().any(|meaning| meaning.most.count.as_ref().is_some_and(|count| *count >= least.into()))
        };
        let total = |meaning: &Meaning| Some(meaning.weights?.ok()?.total).filter(|log2| log2.is_finite());
        let is_weighed = sound().any(|meaning| total(meaning).is_some());
        let is_weighed_goal =
            |statement: &String| statement.starts_with("goal") && statement.contains(" weight ");
        let with_facts = || {
            meanings
                .iter()
                .flatten()
                .filter_map(|(sentence, meaning)| Some((sentence.split_once(" | ")?.0, meaning)))
        };
        let is_changed = |words: &str, meaning: &Meaning| {
            let alone = interpret(&Case { sentences: vec![words.to_owned()], ..case.clone() });
            alone
                .iter()
                .flatten()
                .any(|(_, own)| own.most.items != meaning.most.items || own.most.count != meaning.most.count)
        };
        let facts = [
            ("programs", true),
            ("refused", meanings.is_none()),
            ("too large", meanings.is_some() && settled().next().is_none()),
            ("faulty", settled().any(|meaning| meaning.most.fault.is_some())),
            ("with items", sound().any(|meaning| !meaning.most.items.is_empty())),
            ("accepting", has_proofs(1)),
            (
                "accepting with facts",
                with_facts().any(|(_, meaning)| meaning.most.count != Some(0_u8.into())),
            ),
            ("changed by facts", with_facts().any(|(words, meaning)| is_changed(words, meaning))),
            ("swept", reached.is_swept),
            ("swept and ambiguous", reached.is_swept && has_proofs(2)),
            ("negating themselves", reached.is_loaded && settled().any(|meaning| meaning.negates_itself)),
            ("weighed", is_weighed),
            ("with a weighed goal", is_weighed && case.statements.iter().any(is_weighed_goal)),
            (
                "with weights that clash",
                sound().any(|meaning| matches!(meaning.weights, Some(Err(Unweighed::Clash)))),
            ),
            (
                "with weights beyond a float",
                sound().any(|meaning| total(meaning).is_some_and(|log2| log2.abs() > 1100.0)),
            ),
            ("ambiguous", has_proofs(2)),
            ("cyclic", sound().any(|meaning| meaning.most.count.is_none())),
            (
                "with open items",
                sound().any(|meaning| meaning.most.items.iter().any(|item| item.contains('?'))),
            ),
            (
                "with constraints",
                sound().any(|meaning| meaning.most.items.iter().any(|item| item.contains('≠'))),
            ),
            ("subsuming", sound().any(|meaning| !meaning.subsumptions.is_empty())),
            (
                "backtracking",
                sound()
                    .any(|meaning| meaning.searches.as_ref().is_some_and(|[first, commit]| first != commit)),
            ),
        ];
        let mut names: Vec<_> =
            facts.into_iter().filter(|(_, holds)| *holds).map(|(name, _)| name.to_owned()).collect();
        names.extend(reached.is_swept.then(|| format!("swept {family:?}")));
        names.extend(has_proofs(1).then(|| format!("accepting {family:?}")));
        names
            .extend(sound().flat_map(|meaning| &meaning.exercised).map(|construct| format!("`{construct}`")));
        let text: String = case.files().into_iter().map(|(_, text)| text).collect();
        let chart: String = sound().flat_map(|meaning| meaning.most.items.clone()).collect();
        let marks = [
            (&OF_WEIGHTS[..], &text, is_weighed),
            (&OF_FILES, &text, has_proofs(1)),
            (&OF_ITEMS, &chart, true),
        ];
        for (marks, text, _) in marks.into_iter().filter(|(.., counts)| *counts) {
            names.extend(marks.iter().filter(|mark| text.contains(**mark)).map(|mark| format!("`{mark}`")));
        }
        names.sort();
        names.dedup();
        names.into_iter().for_each(|name| *self.0.entry(name).or_default() += 1);
    }

    pub fn of(&self, name: &str) -> usize {
        self.0.get(name).copied().unwrap_or(0)
    }
}
