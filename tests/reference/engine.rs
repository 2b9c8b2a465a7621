//! Runs the engine on a case: through the library, or through another build's command.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::process::Command;

use chartwright::{Annotated, Error, Grammar, Options, Outcome, Parser, Search, Session, Status, System};
use serde_json::Value;

use crate::common::Scratch;
use crate::generator::Case;

/// Far more than any case needs that the interpreter can finish.
const STEPS: u64 = 20_000_000;
const ITEMS: u64 = 100_000;

const TREES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evaluator {
    /// The usual one, which is asked for its chart and a proof.
    Chart,
    /// The usual one, asked for what a sweep can give.
    Usual,
    /// The sweep, where it applies.
    Sweep,
}

#[derive(Clone, Copy, Debug)]
pub struct Setting {
    pub search: Search,
    pub is_factored: bool,
    pub threads: usize,
    pub is_weighed: bool,
    pub evaluator: Evaluator,
}

#[derive(Clone, Debug, Default)]
pub struct Parsed {
    pub is_swept: bool,
    /// `failed_at`, the statistics, and the trees if they are few.
    pub figures: String,
    pub is_accepted: bool,
    pub count: Option<String>,
    /// Log₂ of the total weight, and of the best proof's.
    pub weights: [Option<f64>; 2],
    /// In the order of derivation.
    pub chart: Vec<String>,
    /// The steps of one proof: the rule, the conclusion and the premises.
    pub trace: Vec<(String, String, Vec<String>)>,
}

#[derive(Clone, Debug)]
pub enum Observed {
    Parsed(Parsed),
    Error(String),
    Limit(String),
    Crash,
}

pub enum Engine {
    Library,
    Command(PathBuf),
}

impl Engine {
    /// One result for each sentence, or the message with which the rule file is refused.
    pub fn run(&self, case: &Case, setting: Setting) -> Result<Vec<Observed>, String> {
        match self {
            Self::Library => catch_unwind(AssertUnwindSafe(|| in_process(case, setting)))
                .unwrap_or_else(|_| Ok(vec![Observed::Crash; case.sentences.len()])),
            Self::Command(binary) => by_command(binary, case, setting),
        }
    }
}

pub fn loaded(case: &Case) -> Result<(System, Grammar), String> {
    let system = match case.libraries.is_empty() {
        true => System::from_source("case.rules", &case.rules()),
        false => System::load(with_rule_files(case).path().join("case.rules").to_str().unwrap()),
    };
    let system = system.map_err(|error| error.to_string())?;
    Ok((system, Grammar::from_source("case.facts", &grammar(case)).map_err(|error| error.to_string())?))
}

fn with_rule_files(case: &Case) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in case.files() {
        scratch.file(&format!("{name}.rules"), text);
    }
    scratch
}

/// A grammar must have some fact.
fn grammar(case: &Case) -> String {
    if case.facts.is_empty() { "unread.".into() } else { case.grammar() }
}

fn in_process(case: &Case, setting: Setting) -> Result<Vec<Observed>, String> {
    let (system, grammar) = loaded(case)?;
    let options = Options::default().with_factoring(setting.is_factored);
    let mut options =
        if setting.evaluator == Evaluator::Sweep { options.with_sweeping() } else { options.with_chart() };
    let is_traced = setting.evaluator == Evaluator::Chart;
    let trees = if is_traced { setting.is_weighed.into() } else { TREES };
    (options.search, options.trace, options.trees) = (Some(setting.search), is_traced, trees);
    options.best = setting.is_weighed;
    (options.limits.steps, options.limits.items) = (STEPS, ITEMS);
    let parser = match Parser::new(&system, &grammar, &options) {
        Ok(parser) => parser,
        Err(error) => return Ok(vec![Observed::Error(error.to_string()); case.sentences.len()]),
    };
    let parse_all = |sentences: &[String]| {
        let mut session = parser.session();
        let results = sentences.iter().map(|sentence| parsed(&mut session, sentence));
        results
            .map(|result| result.map_or_else(|error| Observed::Error(error.to_string()), observed))
            .collect::<Vec<_>>()
    };
    if setting.threads == 1 {
        return Ok(parse_all(&case.sentences));
    }
    Ok(std::thread::scope(|scope| {
        let shares = case.sentences.chunks(case.sentences.len().div_ceil(setting.threads));
        let threads: Vec<_> = shares.map(|share| scope.spawn(|| parse_all(share))).collect();
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    }))
}

/// A sentence with facts is written `words | facts`.
pub fn parsed(session: &mut Session<'_>, sentence: &str) -> Result<Outcome, Error> {
    let Some((words, facts)) = sentence.split_once(" | ") else { return session.parse(sentence, true) };
    let mut sentence = Annotated::from_text(words);
    sentence.add_facts(facts)?;
    session.parse_annotated(&sentence)
}

fn observed(outcome: Outcome) -> Observed {
    let steps = outcome.trace.as_deref().unwrap_or_default();
    let premises = |numbers: &[usize]| numbers.iter().map(|&number| steps[number].item.clone()).collect();
    let trace =
        steps.iter().map(|step| (step.rule.clone(), step.item.clone(), premises(&step.premises))).collect();
    let chart = outcome.chart_steps().iter().map(|step| step.item.clone()).collect();
    let weights = [outcome.log2_probability, outcome.tree_log2_probabilities.first().copied()];
    let is_few = outcome
        .count
        .as_ref()
        .and_then(|count| count.parse().ok())
        .is_some_and(|count: usize| count <= TREES);
    let mut trees: Vec<_> = outcome.trees.iter().filter(|_| is_few).map(ToString::to_string).collect();
    trees.sort();
    let Outcome { failed_at, items, inferences, .. } = outcome;
    let figures = format!("failed at {failed_at:?}, {items} items, {inferences} inferences, {trees:?}");
    let parsed = Parsed {
        is_swept: outcome.is_swept(),
        figures,
        weights,
        is_accepted: outcome.status == Status::Accepted,
        count: outcome.count,
        chart,
        trace,
    };
    outcome.limit.map_or(Observed::Parsed(parsed), Observed::Limit)
}

fn by_command(binary: &PathBuf, case: &Case, setting: Setting) -> Result<Vec<Observed>, String> {
    let scratch = with_rule_files(case);
    scratch.file("case.facts", grammar(case));
    let has_facts = case.sentences.iter().any(|sentence| sentence.contains(" | "));
    let line = |sentence: &String| {
        let (words, facts) = sentence.split_once(" | ").unwrap_or((sentence, ""));
        if has_facts {
            serde_json::json!({"sentence": words, "facts": facts}).to_string()
        } else {
            sentence.clone()
        }
    };
    scratch.file("case.txt", case.sentences.iter().map(line).collect::<Vec<_>>().join("\n"));
    let run = |line: &str| {
        Command::new(binary).args(line.split_whitespace()).current_dir(scratch.path()).output().unwrap()
    };
    let output = run(&format!(
        "parse -s case.rules -g case.facts -i case.txt --exact --chart --trace --format json \
         --max-steps {STEPS} --max-items {ITEMS} --search {} --threads {} {} {}",
        format!("{:?}", setting.search).to_lowercase(),
        setting.threads,
        if setting.is_factored { "" } else { "--no-factoring" },
        if setting.is_weighed { "--best" } else { "--trees 0" }
    ));
    let (lines, message) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr).into_owned());
    let for_all = match output.status.code() {
        Some(2) if lines.is_empty() && !run("check case.rules").status.success() => return Err(message),
        Some(2) if lines.is_empty() => Observed::Error(message),
        Some(3) if lines.is_empty() => Observed::Limit(message),
        Some(0..=3) => {
            return Ok(lines.lines().map(|line| from_json(&serde_json::from_str(line).unwrap())).collect());
        }
        _ => Observed::Crash,
    };
    Ok(vec![for_all; case.sentences.len()])
}

fn from_json(result: &Value) -> Observed {
    let text = |value: &Value| value.as_str().map(str::to_owned);
    let (list, item) = (
        |value: &Value| value.as_array().cloned().unwrap_or_default(),
        |step: &Value| text(&step["item"]).unwrap(),
    );
    let step = |step: &Value| {
        let premise = |number: &Value| item(&result["trace"][number.as_u64().unwrap() as usize - 1]);
        (text(&step["rule"]).unwrap(), item(step), list(&step["premises"]).iter().map(premise).collect())
    };
    let failure = text(&result["error"]).map(Observed::Error).or(text(&result["limit"]).map(Observed::Limit));
    failure.unwrap_or_else(|| {
        Observed::Parsed(Parsed {
            is_accepted: result["status"] == "accepted",
            count: text(&result["count"]),
            weights: [&result["log2_probability"], &result["tree_log2_probabilities"][0]].map(Value::as_f64),
            chart: list(&result["chart"]).iter().map(item).collect(),
            trace: list(&result["trace"]).iter().map(step).collect(),
            ..Parsed::default()
        })
    })
}
