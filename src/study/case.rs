//! One case of a suite: how it is run, and what is expected of it.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde::Deserialize;
use serde_json::Value;

use super::limits::LimitChoices;
use super::run::{Prepared, SearchName, Sentence};
use crate::forest::Tree;
use crate::grammar::{Annotated, Grammar, Weights, formula};
use crate::lang::read_term;
use crate::laws::{Laws, Valued};
use crate::parser::{Options, Outcome, Parser, Purpose, System};
use crate::source::{Error, ReadLimits, Source};
use crate::term::Datum;

/// An expected tree or reading is sought among so many trees.
const MOST_TREES: usize = 10_000;

/// The fields that need proofs to be weighed, and those that need each word's surprisal. Their numbers
/// are compared to as many decimals as the suite writes.
pub(super) const BEST_FIELDS: [&str; 2] = ["log2_probability", "tree_log2_probabilities"];
pub(super) const SURPRISAL_FIELDS: [&str; 5] =
    ["surprisal", "log2_prefix", "entropy", "entropy_reduction", "impossible_at"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Pin {
    Trees,
    Reports,
    Explanation,
    Trace,
    Chart,
    Surprisal,
}

/// All that decides how a case is parsed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    pub(crate) system: PathBuf,
    /// It is empty if there is none.
    pub(crate) grammar: PathBuf,
    pub(crate) start: Option<String>,
    pub(super) search: Option<SearchName>,
    pub(super) prefer: Vec<String>,
    pub(super) settings: BTreeMap<String, String>,
    pub(super) trees: usize,
    pub(super) exact: bool,
    pub(super) best: bool,
    pub(super) beam: Option<f64>,
    pub(super) sum: bool,
    pub(super) weights: Option<PathBuf>,
    pub(super) surprisal: bool,
    pub(super) readings: bool,
    pub(super) laws: Vec<PathBuf>,
    /// Whether the case expects a tree or a reading, under the laws.
    pub(super) seeks_values: bool,
    pub(super) limits: [LimitChoices; 2],
    /// Whether the case looks at anything that a second pass gives.
    pub(super) second_pass: bool,
    pub(crate) pins: Vec<Pin>,
}

pub(crate) struct Case {
    pub(crate) setup: Setup,
    pub(crate) sentence: String,
    pub(super) is_tagged: bool,
    pub(super) facts: Option<String>,
    pub(crate) line: usize,
    /// Where its snapshot is kept, if it pins anything.
    pub(crate) snapshot: Option<PathBuf>,
    /// Fields of the JSON result, with their expected values.
    pub(super) expected: serde_json::Map<String, Value>,
    /// Values that some tree must have.
    pub(super) sought: Vec<Sought>,
    /// If it is there, the case is a verification and no parse.
    pub(crate) verify: Option<Verify>,
}

pub(super) enum Sought {
    Tree(Tree),
    Reading(String),
}

/// The table `verify` of a case. Its paths are located by the time that it is in one.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Verify {
    pub(crate) against: Option<String>,
    #[serde(default)]
    pub(crate) seed: u64,
    pub(crate) grammars: Option<NonZeroUsize>,
    pub(crate) maker: Option<PathBuf>,
    pub(crate) counts: Option<bool>,
    #[serde(default)]
    pub(crate) normal_form: bool,
    /// The case's own, if it has one: then only that is tried, on the grammar as it is.
    #[serde(skip)]
    pub(crate) sentence: Option<String>,
}

impl Setup {
    pub(crate) fn grammar(&self, reading: ReadLimits) -> Result<Grammar, Error> {
        if self.grammar.as_os_str().is_empty() {
            return Ok(Grammar::none());
        }
        Grammar::load_starting(&self.grammar, reading, self.start.as_deref())
    }

    /// `overrides` take the place of the suite's own limits.
    pub(crate) fn prepare(&self, reading: ReadLimits, overrides: LimitChoices) -> Result<Prepared, Error> {
        let reading =
            self.limits.iter().chain([&overrides]).fold(reading, |reading, own| own.binding(reading));
        let system = System::load_with(&self.system, reading)?;
        let grammar = self.grammar(reading)?;
        Prepared::new(&system, &grammar, &self.options(reading, overrides)?)
    }

    pub(crate) fn options(&self, reading: ReadLimits, overrides: LimitChoices) -> Result<Options, Error> {
        let mut options = Options {
            search: self.search.map(Into::into),
            prefer: self.prefer.clone(),
            settings: self.settings.clone().into_iter().collect(),
            trees: self.trees,
            purpose: match self.pins[..] {
                [] => Purpose::Answer,
                _ => Purpose::Snapshot { explains: self.pins.contains(&Pin::Explanation) },
            },
            trace: self.pins.contains(&Pin::Trace),
            chart: self.pins.contains(&Pin::Chart),
            exact: self.exact,
            second_pass: self.second_pass,
            best: self.best,
            beam: self.beam,
            sum: self.sum,
            weights: self.weights.as_ref().map(|path| Weights::load_with(path, reading)).transpose()?,
            surprisal: self.surprisal,
            readings: self.readings,
            laws: self.laws.iter().map(|path| Laws::load_with(path, reading)).collect::<Result<_, _>>()?,
            keeps_terms: self.seeks_values,
            sample: if self.seeks_values { MOST_TREES } else { 0 },
            ..Options::default()
        };
        self.limits.iter().chain([&overrides]).for_each(|limits| limits.apply(&mut options.limits));
        Ok(options)
    }
}

impl Sought {
    /// A reading may be written as a formula, or as a term.
    fn forms(&self) -> Vec<Valued> {
        match self {
            Self::Tree(tree) => vec![tree.value(false)],
            Self::Reading(text) => {
                let terms = [formula(text), read_term(&Source::new("the reading", text), &|_| true)]
                    .into_iter()
                    .flatten();
                let terms = terms.chain([Datum::atom(text)]);
                terms.map(|term| Valued { text: text.clone(), term: Some(term) }).collect()
            }
        }
    }
}

impl Case {
    pub(crate) fn sentence(&self, prepared: &Prepared) -> Result<Sentence, Error> {
        let mut sentence = match (self.is_tagged, &self.facts) {
            (true, _) => Annotated::from_tagged(&self.sentence, prepared.reads_categories),
            (false, Some(_)) => Annotated::from_text(&self.sentence),
            (false, None) => return Ok(Sentence::new(&self.sentence)),
        };
        self.facts.iter().try_for_each(|facts| sentence.add_facts(facts))?;
        Ok(Sentence::of(sentence))
    }

    /// Each expected tree or reading that no tree has, under the parser's laws. The trees that were drawn only
    /// for this are then dropped.
    pub(crate) fn unfound(&self, parser: &Parser, outcome: &mut Outcome) -> Result<Vec<String>, Error> {
        let mut unfound = vec![];
        for sought in &self.sought {
            let forms = sought.forms();
            let is_reading = matches!(sought, Sought::Reading(_));
            let values: Vec<_> = outcome.trees.iter().map(|tree| tree.value(is_reading)).collect();
            let is_found = |classes: &[usize]| classes[forms.len()..].contains(&classes[0]);
            let classes =
                parser.lawbook.classes(&forms.iter().chain(&values).collect::<Vec<_>>(), false, &is_found)?;
            let expected =
                format!("expected the {} {}", if is_reading { "reading" } else { "tree" }, forms[0].text);
            unfound.extend(match values.first() {
                _ if is_found(&classes.numbers()) => None,
                None => Some(format!("{expected}, but there is no tree")),
                Some(_) if !classes.is_settled => {
                    Some(format!("{expected}, which was not shown equal to any: the laws' budget ran out"))
                }
                Some(first) if outcome.all_trees => {
                    Some(format!("{expected}, but no tree has it; the first has {}", first.text))
                }
                Some(_) => {
                    Some(format!("{expected}, which is not among the {} that were drawn", values.len()))
                }
            });
        }
        outcome.trees.truncate(self.setup.trees);
        Ok(unfound)
    }

    pub(crate) fn expects(&self, field: &str) -> bool {
        self.expected.contains_key(field)
    }

    /// Each way in which a result, as JSON, is not what was expected.
    pub(crate) fn unmet(&self, result: &Value) -> Vec<String> {
        let mut unmet = Vec::new();
        for (field, expected) in &self.expected {
            mismatches(field, expected, &result[field], &mut unmet);
        }
        unmet
    }
}

fn is_weight(path: &str) -> bool {
    path.split('[')
        .take(1)
        .any(|field| BEST_FIELDS.contains(&field) || SURPRISAL_FIELDS[..4].contains(&field))
}

/// To as many decimals as the wanted number has, and at least two.
fn rounds_to(given: &serde_json::Number, wanted: &serde_json::Number) -> bool {
    let [given, wanted] = [given, wanted].map(|number| number.as_f64().unwrap_or(f64::NAN));
    let decimals = wanted.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len()).max(2);
    (given - wanted).abs() <= 0.5 * 0.1f64.powi(decimals as i32) + 1e-9
}

/// An object needs only the expected fields; a list must have the expected length.
fn mismatches(path: &str, expected: &Value, found: &Value, unmet: &mut Vec<String>) {
    match (expected, found) {
        (Value::Object(fields), Value::Object(_)) => {
            fields
                .iter()
                .for_each(|(name, value)| mismatches(&format!("{path}.{name}"), value, &found[name], unmet));
        }
        (Value::Array(wanted), Value::Array(given)) if wanted.len() == given.len() => {
            for (index, (wanted, given)) in wanted.iter().zip(given).enumerate() {
                mismatches(&format!("{path}[{index}]"), wanted, given, unmet);
            }
        }
        _ if expected == found => {}
        // TOML has no null, so a figure that does not exist is written `nan`, which comes here as null.
        (Value::Number(wanted), Value::Number(given)) if is_weight(path) && rounds_to(given, wanted) => {}
        (Value::Number(wanted), Value::Number(given))
            if wanted.is_f64() != given.is_f64() && wanted.as_f64() == given.as_f64() => {}
        (_, Value::Null) => unmet.push(format!("expected {path} {expected}, but the result has none")),
        _ => unmet.push(format!("expected {path} {expected}, found {found}")),
    }
}
