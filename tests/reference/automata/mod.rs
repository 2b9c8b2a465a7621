//! On an automaton a schema means what it gives on each path, parsed as a sentence, or else it is refused.
//!
//! The interpreter parses every string that could be in a schema's finite language. `surprisal`, `generate`,
//! a sample and lattices must agree with it. With a single seed, the schema and its refusals are printed.

mod language;
mod lattice;
mod questions;
mod schemata;

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use fastrand::Rng;

use crate::shrink;
use language::Language;
use questions::{Mistake, Question, Verdict, questions};
use schemata::{Schema, generate};

const USUAL_SEEDS: Range<u64> = 0..200;
/// Shrinking takes some seconds.
const MOST_SHRUNK: usize = 3;

struct Disagreement {
    schema: Schema,
    question: Question,
    mistake: Mistake,
}

impl Disagreement {
    fn shrunk(self) -> Self {
        let smaller = |Self { schema, question, .. }: &Self| {
            let cases = shrink::smaller(&schema.case).into_iter();
            let schemata = cases.map(|case| (Schema { case, ..schema.clone() }, question.clone()));
            schemata
                .chain(question.smaller().into_iter().map(|question| (schema.clone(), question)))
                .collect()
        };
        let again = |found: &Self, (schema, question): (Schema, Question)| {
            let is_wrong = |language: Language| match question.ask(&schema, &language) {
                Verdict::Wrong(mistake) if mistake.figure == found.mistake.figure => Some(mistake),
                _ => None,
            };
            let mistake = is_wrong(Language::of(&schema, schema.longest)?)?;
            // A rule that has lost a condition may accept longer sentences.
            let longer = Language::of(&schema, schema.longest + 2)?;
            let is_bounded = longer.0.iter().all(|sentence| sentence.words.len() <= schema.longest);
            is_bounded.then_some(Self { schema, question, mistake })
        };
        shrink::smallest(self, smaller, again)
    }
}

impl fmt::Display for Disagreement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { schema, question, mistake } = self;
        writeln!(f, "the {} differs: {}", mistake.figure, mistake.details)?;
        writeln!(f, "chartwright {}", question.arguments(schema))?;
        write!(
            f,
            "-- case.rules\n{}-- case.facts\n{}-- input\n{}",
            schema.rules(),
            schema.case.grammar(),
            question.input()
        )
    }
}

/// How many schemata were answered rightly, refused, and answered wrongly.
#[derive(Clone, Copy, Default)]
struct Tally {
    right: usize,
    refused: usize,
    wrong: usize,
}

#[derive(Default)]
struct Census(BTreeMap<String, Tally>);

impl Census {
    fn count<'v>(&mut self, name: &str, verdicts: impl IntoIterator<Item = &'v Verdict> + Clone) {
        let tally = self.0.entry(name.to_owned()).or_default();
        if verdicts.clone().into_iter().any(|verdict| matches!(verdict, Verdict::Wrong(_))) {
            tally.wrong += 1;
        } else if verdicts.into_iter().any(|verdict| matches!(verdict, Verdict::Refused(_))) {
            tally.refused += 1;
        } else {
            tally.right += 1;
        }
    }

    /// A refusal is blamed on a schema's risks if it has any, and on none of its features if it is due.
    fn count_schema(&mut self, schema: &Schema, language: &Language, verdicts: &[Verdict]) {
        self.count("all schemata", verdicts);
        if language.weighing(|_| true).is_ok_and(|all| all.is_nothing()) {
            return self.count("?no sentence has a weight", verdicts);
        }
        if language.weighing(|_| true).is_err() {
            return self.count("?weights that clash", verdicts);
        }
        if language.0.iter().any(|sentence| sentence.count > 1_u8.into()) && !schema.is_risky() {
            self.count("ambiguous", verdicts);
        }
        for feature in schema.features.iter().filter(|feature| feature.starts_with('?') == schema.is_risky())
        {
            self.count(feature, verdicts);
        }
    }
}

impl fmt::Display for Census {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "right refused wrong")?;
        self.0.iter().try_for_each(|(name, Tally { right, refused, wrong })| {
            writeln!(f, "{right:5} {refused:7} {wrong:5}  {name}")
        })
    }
}

#[test]
fn an_automaton_gives_what_its_paths_give() {
    let seeds = crate::seeds(USUAL_SEEDS);
    let is_alone = seeds.clone().count() == 1;
    let mut census = Census::default();
    let mut refusals = vec![];
    let mut failures = vec![];
    for seed in seeds.clone() {
        let schema = generate(seed);
        if is_alone {
            println!("-- case.rules\n{}-- case.facts\n{}", schema.rules(), schema.case.grammar());
        }
        let Some(language) = Language::of(&schema, schema.longest) else {
            census.count("?left open by the interpreter", []);
            continue;
        };
        let questions = questions(&schema, &language, &mut Rng::with_seed(seed));
        let verdicts: Vec<_> = questions.iter().map(|question| question.ask(&schema, &language)).collect();
        census.count_schema(&schema, &language, &verdicts);
        let mut mistakes = vec![];
        for (question, verdict) in questions.into_iter().zip(verdicts) {
            census.count(&format!("asked: {}", question.name()), [&verdict]);
            match verdict {
                Verdict::Right => {}
                Verdict::Refused(message) if is_alone => {
                    println!("{} is refused: {message}", question.name())
                }
                Verdict::Refused(_) => refusals.push(seed),
                Verdict::Wrong(mistake) => {
                    mistakes.push(Disagreement { schema: schema.clone(), question, mistake })
                }
            }
        }
        let wrong: Vec<_> = mistakes.iter().map(|found| found.question.name()).collect();
        if let Some(found) = mistakes.into_iter().next() {
            println!("== seed {seed} is wrong in {wrong:?}, and has {:?}", schema.features);
            if failures.len() < MOST_SHRUNK {
                println!("{}", found.shrunk());
            }
            failures.push(seed);
        }
    }
    refusals.dedup();
    println!("{census}refused: {refusals:?}");
    assert!(failures.is_empty(), "{} disagreements, at the seeds {failures:?}", failures.len());
    if seeds == USUAL_SEEDS {
        assert_most_are_answered(&census);
    }
}

/// An engine that refused everything would never be wrong.
fn assert_most_are_answered(census: &Census) {
    for (name, tally) in census.0.iter().filter(|(name, _)| !name.starts_with('?')) {
        assert!(tally.right > tally.refused, "too many are refused: {name}");
    }
    let answered = census.0["all schemata"].right;
    assert!(2 * answered > USUAL_SEEDS.count(), "only {answered} schemata are answered");
}
