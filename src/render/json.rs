//! Results as JSON. Scripts are written against these fields: add, but never rename.

use serde::ser::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::forest::Tree;
use crate::parser::{Marginal, Outcome, Reported, Step, Surprisal, Weighing, WhyNot};
use crate::source::Error;
use crate::study::compare::Comparison;
use crate::term::deep;

/// One object on one line.
pub(crate) fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("every key is a string") + "\n"
}

/// A sentence's result.
#[derive(serde::Serialize)]
pub(crate) struct Parsed<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
    system: &'a str,
    sentence: &'a str,
    status: &'static str,
    count: Option<&'a str>,
    trees: Vec<String>,
    /// One object for each tree, if any tree has a caption.
    #[serde(skip_serializing_if = "Option::is_none")]
    captions: Option<Vec<Value>>,
    /// For each dependency tree, its words with their heads.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dependencies: Vec<Value>,
    unknown_words: &'a [String],
    failed_at: Option<usize>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    explanation: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    missed_tree: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Steps<'a>>,
    backtracks: Option<Value>,
    reports: Named<'a>,
    stats: Value,
    words: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    classes: Option<&'a [Option<String>]>,
    limit: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attempt: Option<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chart: Option<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profile: Option<Value>,
    /// The figures that were asked for, if any were.
    #[serde(flatten)]
    weights: serde_json::Map<String, Value>,
    #[serde(flatten)]
    readings: serde_json::Map<String, Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    marginals: Option<Option<Vec<Weighed<'a>>>>,
    /// The count that the sentence's line states.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) expected: Option<&'a str>,
    /// The fault that stopped this sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) why: Option<Steps<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) why_not: Option<Value>,
}

impl<'a> Parsed<'a> {
    pub(crate) fn new(outcome: &'a Outcome) -> Self {
        let backtracks = outcome.backtracks.as_ref().map(|backtracks| {
            backtracks.iter().map(|undone| json!({"word": undone.word, "steps": undone.steps})).collect()
        });
        let profile = outcome.profile.as_ref().map(|rules| {
            let rules = rules.iter().map(|rule| {
                json!({
                    "rule": rule.rule,
                    "attempts": rule.attempts,
                    "inferences": rule.inferences,
                    "new_items": rule.new_items,
                    "steps": rule.steps,
                })
            });
            rules.collect()
        });
        Self {
            id: id(outcome),
            classes: outcome.classes.as_deref(),
            system: &outcome.system,
            sentence: &outcome.sentence,
            status: outcome.status.name(),
            count: outcome.count.as_deref(),
            trees: outcome.trees.iter().map(ToString::to_string).collect(),
            captions: (outcome.trees.iter().any(|tree| tree.captions().next().is_some()))
                .then(|| outcome.trees.iter().map(|tree| tree.captions().collect()).collect()),
            dependencies: outcome.trees.iter().filter_map(dependencies).collect(),
            unknown_words: &outcome.unknown_words,
            failed_at: outcome.failed_at,
            explanation: &outcome.explanation,
            missed_tree: outcome.missed_tree.as_ref().map(ToString::to_string),
            trace: outcome.trace.as_deref().map(Steps),
            backtracks,
            reports: Named(&outcome.reports),
            stats: json!({"items": outcome.items, "inferences": outcome.inferences}),
            words: &outcome.words,
            limit: outcome.limit.as_deref(),
            attempt: (!outcome.attempt.is_empty()).then_some(Steps(&outcome.attempt)),
            chart: outcome.chart.as_deref().map(Steps),
            profile,
            weights: weights(outcome),
            readings: readings(outcome),
            marginals: outcome
                .wants_marginals
                .then(|| Some(outcome.marginals.as_ref()?.iter().map(Weighed::new).collect())),
            expected: None,
            error: None,
            why: None,
            why_not: None,
        }
    }
}

fn id(outcome: &Outcome) -> Option<&Value> {
    outcome.annotated.as_ref()?.id.as_ref()
}

#[derive(serde::Serialize)]
struct Weighed<'a> {
    item: &'a str,
    arguments: Vec<Report<'a>>,
    marginal: f64,
}

impl<'a> Weighed<'a> {
    fn new(own: &'a Marginal) -> Self {
        Self {
            item: &own.item,
            arguments: own.arguments.iter().map(Report).collect(),
            marginal: own.marginal,
        }
    }
}

fn readings(outcome: &Outcome) -> serde_json::Map<String, Value> {
    let readings = outcome.readings.as_ref();
    let classes = readings.map(|readings| {
        readings
            .classes
            .iter()
            .map(|class| json!({"reading": class.reading, "trees": class.trees}))
            .collect::<Value>()
    });
    let fields = [
        ("readings", json!(classes)),
        ("readings_settled", json!(readings.map(|readings| readings.is_settled))),
    ];
    fields
        .into_iter()
        .filter(|_| outcome.wants_readings)
        .map(|(name, value)| (name.to_owned(), value))
        .collect()
}

fn weights(outcome: &Outcome) -> serde_json::Map<String, Value> {
    let mut fields = serde_json::Map::new();
    if outcome.weighing != Weighing::Unweighed {
        fields.insert("log2_probability".into(), json!(outcome.log2_probability));
        fields.insert("tree_log2_probabilities".into(), json!(outcome.tree_log2_probabilities));
    }
    if outcome.weighing == Weighing::Beam {
        fields.insert("fell_out_at".into(), json!(outcome.fell_out_at));
    }
    fields.extend(outcome.surprisal.iter().flat_map(surprisal_figures));
    fields
}

/// The fields that a parse's result gains where surprisal is asked for.
fn surprisal_figures(result: &Surprisal) -> serde_json::Map<String, Value> {
    let asked = |values: &[Option<f64>]| if result.entropy.is_empty() { Value::Null } else { json!(values) };
    let next = result.next.iter().map(|next| {
        next.iter().map(|next| json!({"word": next.word, "probability": next.probability})).collect::<Value>()
    });
    let fields = [
        ("log2_probability", json!(result.log2_probability)),
        ("log2_prefix", json!(result.log2_prefix)),
        ("surprisal", json!(result.surprisal)),
        ("entropy", asked(&result.entropy)),
        ("entropy_reduction", asked(&result.entropy_reduction)),
        ("impossible_at", json!(result.impossible_at)),
    ];
    let next = (!result.next.is_empty()).then(|| ("next", next.collect()));
    fields.into_iter().chain(next).map(|(name, value)| (name.to_owned(), value)).collect()
}

/// `error` is the fault that stopped the sentence.
pub(crate) fn surprisal(result: &Surprisal, error: Option<String>) -> String {
    let mut object = json!({"system": result.system, "sentence": result.sentence, "words": result.words, "status": result.status.name()});
    let rest = [("unknown_words", json!(result.unknown_words)), ("limit", json!(result.limit))];
    let rest = rest
        .into_iter()
        .chain(error.map(|error| ("error", json!(error))))
        .chain(result.classes.as_ref().map(|classes| ("classes", json!(classes))))
        .chain(result.id.clone().map(|id| ("id", id)))
        .map(|(name, value)| (name.to_owned(), value));
    surprisal_figures(result).into_iter().chain(rest).for_each(|(name, value)| object[name] = value);
    line(&object)
}

fn dependencies(tree: &Tree) -> Option<Value> {
    let words = tree.dependencies().iter();
    let words = words.map(|word| json!({"word": word.word, "head": word.head, "relation": word.relation}));
    (!tree.dependencies().is_empty()).then(|| words.collect())
}

/// Several systems' results on one sentence.
#[derive(serde::Serialize)]
pub(crate) struct Compared<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
    sentence: &'a str,
    results: Vec<Parsed<'a>>,
    agree: Option<bool>,
    systems: Vec<&'a str>,
    differences: Vec<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    equalities: Vec<Value>,
}

impl<'a> Compared<'a> {
    pub(crate) fn new(comparison: &'a Comparison, expected: Option<&'a str>) -> Self {
        let results = comparison.results.iter().map(|result| Parsed {
            expected,
            error: result.error.as_ref().map(Error::summary),
            ..Parsed::new(&result.outcome)
        });
        let differences = comparison.differences().map(|difference| {
            let mut fields = json!({
                "tree": difference.tree.to_string(),
                "found_by": comparison.results[difference.found_by].label,
                "lacking": comparison.results[difference.lacking].label,
            });
            if let Some(meaning) = &difference.meaning {
                fields["reading"] = json!(meaning);
            }
            fields
        });
        let equalities = comparison.chains.iter().map(|chain| {
            let steps: Value =
                chain.steps.iter().map(|(law, value)| json!({"law": law, "value": value})).collect();
            let systems = chain.systems.map(|index| &comparison.results[index].label);
            json!({"systems": systems, "from": chain.from, "to": chain.to, "steps": steps})
        });
        Self {
            id: comparison.results.first().and_then(|result| id(&result.outcome)),
            sentence: &comparison.sentence,
            results: results.collect(),
            agree: comparison.agree(),
            systems: comparison.results.iter().map(|result| result.label.as_str()).collect(),
            differences: differences.collect(),
            equalities: equalities.collect(),
        }
    }
}

pub(crate) fn why_not(why_not: &WhyNot) -> Value {
    let rules = why_not.rules.iter().map(|(rule, reason)| json!({"rule": rule, "reason": reason}));
    json!({"derived": why_not.derived, "rules": rules.collect::<Vec<_>>()})
}

/// Steps, whose premises are numbered from 1 as in the text tables.
pub(crate) struct Steps<'a>(pub(crate) &'a [Step]);

impl Serialize for Steps<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|step| {
            let premises: Vec<usize> = step.premises.iter().map(|premise| premise + 1).collect();
            let mut fields = json!({"rule": step.rule, "item": step.item, "premises": premises});
            if !step.remarks.is_empty() {
                fields["remarks"] = json!(step.remarks);
            }
            fields
        }))
    }
}

struct Named<'a>(&'a [(String, Reported)]);

impl Serialize for Named<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, Report(value))))
    }
}

struct Report<'a>(&'a Reported);

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        deep(|| match self.0 {
            Reported::Int(number) => serializer.serialize_i64(*number),
            Reported::Ratio(above, below) => serializer.serialize_f64(*above as f64 / *below as f64),
            Reported::Decimal(numeral) => numeral.parse::<f64>().ok().serialize(serializer),
            Reported::Text(text) => serializer.serialize_str(text),
            Reported::List(values) => serializer.collect_seq(values.iter().map(Report)),
            Reported::Record { features, .. } => Named(features).serialize(serializer),
        })
    }
}
