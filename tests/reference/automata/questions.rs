//! What the command is asked about a schema, and whether its answer is what the strings give one by one.

use std::collections::BTreeMap;
use std::process::Command;

use fastrand::Rng;
use num_bigint::BigUint;
use serde_json::Value;

use super::language::{Language, Words, strings};
use super::lattice::{Lattice, Shape};
use super::schemata::Schema;
use crate::common::Scratch;
use crate::interpreter::{Unweighed, Weighing};

const SAMPLES: usize = 150;
/// Far more than any schema needs whose items are finitely many.
const LIMITS: &str = "--max-steps 3000000 --max-items 30000";

#[derive(Clone)]
pub enum Question {
    Surprisal(Vec<Words>),
    Generate,
    Sample,
    Count(Lattice),
    Best(Lattice),
}

pub enum Verdict {
    Right,
    Refused(String),
    Wrong(Mistake),
}

pub struct Mistake {
    /// Shrinking keeps it the same.
    pub figure: &'static str,
    pub details: String,
}

type Checked = Result<(), Mistake>;

impl From<Unweighed> for Mistake {
    fn from(cause: Unweighed) -> Self {
        Self { figure: "refusal", details: format!("a proof has no weight: {cause:?}") }
    }
}

pub fn questions(schema: &Schema, language: &Language, rng: &mut Rng) -> Vec<Question> {
    let some_sentences = |rng: &mut Rng, most: usize| {
        let mut sentences: Vec<_> = language.0.iter().map(|sentence| sentence.words.clone()).collect();
        rng.shuffle(&mut sentences);
        sentences.truncate(most);
        sentences.extend(rng.choice(strings(schema.words, schema.longest.max(1)).split_off(1)));
        sentences
    };
    let lattice = |rng: &mut Rng, shape| {
        let sentences = some_sentences(rng, 3);
        Lattice::random(rng, shape, schema.words, &sentences.iter().map(Vec::as_slice).collect::<Vec<_>>())
    };
    let shapes = [Shape::Acyclic, Shape::Cyclic, Shape::ThroughTheStart];
    let mut sentences = some_sentences(rng, 4);
    sentences.retain(|words| !words.is_empty());
    let mut questions = vec![Question::Surprisal(sentences), Question::Generate, Question::Sample];
    questions.extend(shapes.map(|shape| Question::Best(lattice(rng, shape))));
    let shape = shapes[rng.usize(..shapes.len())];
    questions.push(Question::Count(lattice(rng, shape)));
    questions
}

impl Question {
    pub fn name(&self) -> String {
        match self {
            Self::Surprisal(_) => "surprisal".into(),
            Self::Generate => "generate".into(),
            Self::Sample => "sample".into(),
            Self::Count(_) => "lattice, counted".into(),
            Self::Best(lattice) => format!("lattice, {:?}", lattice.shape),
        }
    }

    pub fn arguments(&self, schema: &Schema) -> String {
        let own = match self {
            Self::Surprisal(_) => "surprisal --input input --next 9".into(),
            Self::Generate => format!("generate --max-length {}", schema.longest + 1),
            Self::Sample => format!("generate --sample {SAMPLES} --seed 1"),
            Self::Count(_) => "parse --lattice input --trees 0".into(),
            Self::Best(_) => "parse --lattice input --best".into(),
        };
        format!("{own} -s case.rules -g case.facts --format json {LIMITS}")
    }

    pub fn input(&self) -> String {
        match self {
            Self::Surprisal(sentences) => sentences.iter().map(|words| words.join(" ") + "\n").collect(),
            Self::Generate | Self::Sample => String::new(),
            Self::Count(lattice) | Self::Best(lattice) => lattice.to_string(),
        }
    }

    pub fn smaller(&self) -> Vec<Self> {
        match self {
            Self::Surprisal(sentences) if sentences.len() > 1 => {
                sentences.iter().map(|words| Self::Surprisal(vec![words.clone()])).collect()
            }
            Self::Count(lattice) => lattice.smaller().into_iter().map(Self::Count).collect(),
            Self::Best(lattice) => lattice.smaller().into_iter().map(Self::Best).collect(),
            _ => vec![],
        }
    }

    pub fn ask(&self, schema: &Schema, language: &Language) -> Verdict {
        let scratch = Scratch::new();
        scratch.file("case.rules", schema.rules());
        scratch.file("case.facts", schema.case.grammar());
        scratch.file("input", self.input());
        let binary =
            std::env::var_os("CHARTWRIGHT_BINARY").unwrap_or(env!("CARGO_BIN_EXE_chartwright").into());
        let mut command = Command::new(binary);
        let output =
            command.args(self.arguments(schema).split(' ')).current_dir(scratch.path()).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        let printed = String::from_utf8_lossy(&output.stdout);
        match output.status.code() {
            Some(0 | 1) => {}
            Some(2 | 3) => return Verdict::Refused(message + &printed),
            _ => return Verdict::Wrong(Mistake { figure: "survival", details: message }),
        }
        let results: Vec<Value> =
            printed.lines().map(|line| serde_json::from_str(line).expect(line)).collect();
        let checked = match self {
            Self::Surprisal(sentences) => {
                same("number of results", sentences.len(), results.len()).and_then(|()| {
                    sentences
                        .iter()
                        .zip(&results)
                        .try_for_each(|(words, result)| surprisal(schema, language, words, result))
                })
            }
            Self::Generate => listing(language, &results),
            Self::Sample => sample(language, &results),
            Self::Count(lattice) => lattice_count(language, lattice, &results[0]),
            Self::Best(lattice) => lattice_count(language, lattice, &results[0])
                .and_then(|()| lattice_weights(language, lattice, &results[0])),
        };
        checked.map_or_else(Verdict::Wrong, |()| Verdict::Right)
    }
}

fn same<T: PartialEq + std::fmt::Debug>(figure: &'static str, expected: T, found: T) -> Checked {
    if expected == found {
        Ok(())
    } else {
        Err(Mistake { figure, details: format!("expected {expected:?}, found {found:?}") })
    }
}

/// A figure that is not finite does not exist.
fn close(figure: &'static str, expected: f64, found: &Value) -> Checked {
    let expected = expected.is_finite().then_some(expected);
    match expected.zip(found.as_f64()) {
        Some((expected, found)) if (expected - found).abs() < 1e-6 => Ok(()),
        _ => same(figure, expected, found.as_f64()),
    }
}

fn surprisal(schema: &Schema, language: &Language, words: &[&str], result: &Value) -> Checked {
    let prefix = |start: &[&str]| language.weighing(|sentence| sentence.starts_with(start));
    let whole = |words: &[&str]| language.weighing(|sentence| sentence == words);
    let after = |at: usize| {
        let here = prefix(&words[..at])?;
        close("prefix weight", here.total, &result["log2_prefix"][at])?;
        close("entropy", here.total - here.mean, &result["entropy"][at])?;
        if at > 0 {
            close("surprisal", prefix(&words[..at - 1])?.total - here.total, &result["surprisal"][at - 1])?;
        }
        let listed = result["next"][at].as_array().map_or(&[][..], Vec::as_slice);
        for word in schema.words.iter().copied().map(Some).chain([None]) {
            let next = word.map_or(whole(&words[..at]), |word| prefix(&[&words[..at], &[word]].concat()))?;
            let expected = if next.is_nothing() { 0.0 } else { (next.total - here.total).exp2() };
            let found = listed.iter().find(|entry| entry["word"].as_str() == word);
            close("next word", expected, found.map_or(&0.into(), |entry| &entry["probability"]))?;
        }
        Ok(())
    };
    for at in 0..=words.len() {
        after(at).map_err(|mistake: Mistake| Mistake {
            details: format!("after {:?}: {}", &words[..at], mistake.details),
            ..mistake
        })?;
    }
    close("probability", whole(words)?.total, &result["log2_probability"])
}

/// A string or a number, as it is written.
fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn listing(language: &Language, results: &[Value]) -> Checked {
    let mut expected: Vec<_> =
        language.0.iter().map(|sentence| (sentence.words.join(" "), sentence.count.to_string())).collect();
    let mut found: Vec<_> =
        results.iter().map(|result| (text(&result["sentence"]), text(&result["count"]))).collect();
    expected.sort();
    found.sort();
    same("list of sentences", expected, found)
}

fn sample(language: &Language, results: &[Value]) -> Checked {
    let all = language.weighing(|_| true)?;
    same("number of samples", if all.is_nothing() { 0 } else { SAMPLES }, results.len())?;
    let mut draws = BTreeMap::<String, f64>::new();
    for result in results {
        let drawn = text(&result["sentence"]);
        let sentence = language.sentence(&drawn.split_whitespace().collect::<Vec<_>>());
        let Some(sentence) = sentence.filter(|sentence| sentence.weights.is_ok_and(|own| !own.is_nothing()))
        else {
            return Err(Mistake { figure: "support", details: format!("{drawn:?} is drawn") });
        };
        same("count of a sample", (&drawn, sentence.count.to_string()), (&drawn, text(&result["count"])))?;
        *draws.entry(drawn).or_default() += 1.0;
    }
    for sentence in language.0.iter().filter(|_| !all.is_nothing()) {
        let share = (sentence.weights?.total - all.total).exp2().min(1.0);
        let expected = share * SAMPLES as f64;
        let found = draws.get(&sentence.words.join(" ")).copied().unwrap_or(0.0);
        // Six standard deviations, and a margin for rare sentences, whose numbers are not normal.
        if (found - expected).abs() > 6.0 * (expected * (1.0 - share)).sqrt() + 4.0 {
            let details = format!("{:?} is drawn {found} times, and not about {expected:.0}", sentence.words);
            return Err(Mistake { figure: "frequency", details });
        }
    }
    Ok(())
}

fn lattice_count(language: &Language, lattice: &Lattice, result: &Value) -> Checked {
    let count: BigUint =
        language.0.iter().map(|sentence| &sentence.count * lattice.paths(&sentence.words).len()).sum();
    same("count", count.to_string(), text(&result["count"]))
}

fn lattice_weights(language: &Language, lattice: &Lattice, result: &Value) -> Checked {
    let mut paths = vec![];
    for sentence in &language.0 {
        for path in lattice.paths(&sentence.words) {
            let Weighing { total, best, mean } = sentence.weights?;
            paths.push(Weighing { total: total + path, best: best + path, mean: mean + path });
        }
    }
    let all = Weighing::sum(paths.into_iter());
    close("sum", all.total, &result["log2_probability"])?;
    close("best weight", all.best, &result["tree_log2_probabilities"][0])
}
