//! Suites: sentences with what is expected of them, in TOML.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;

use super::limits::LimitChoices;
use super::run::{Prepared, SearchName};
use super::snapshot;
use crate::grammar::{Grammar, Weights};
use crate::parser::{Options, Purpose, System};
use crate::source::typography::with_straight_quotes;
use crate::source::{Error, ReadLimits, SentenceLine, Source};

const FORMAT: u32 = 1;
const PINNED_TREES: usize = 10;
/// The fields that need proofs to be weighed, and those that need each word's surprisal. Their numbers
/// are compared to as many decimals as the suite writes.
const BEST_FIELDS: [&str; 2] = ["log2_probability", "tree_log2_probabilities"];
const SURPRISAL_FIELDS: [&str; 5] =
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

/// The top of the file, or one `[[case]]`: the two share most of their keys.
#[derive(Clone, Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Section {
    format: Option<Spanned<u32>>,
    sentences: Option<Spanned<Vec<Spanned<String>>>>,
    case: Option<Spanned<Vec<Spanned<Section>>>>,

    system: Option<String>,
    grammar: Option<String>,
    start: Option<String>,
    search: Option<SearchName>,
    prefer: Option<Spanned<toml::Value>>,
    #[serde(default)]
    set: BTreeMap<String, toml::Value>,
    trees: Option<usize>,
    exact: Option<bool>,
    best: Option<bool>,
    beam: Option<f64>,
    sum: Option<bool>,
    weights: Option<String>,
    limits: Option<LimitChoices>,
    pin: Option<Vec<Pin>>,

    name: Option<Spanned<String>>,
    sentence: Option<Spanned<String>>,
    status: Option<Spanned<String>>,
    count: Option<Spanned<toml::Value>>,
    expect: Option<Spanned<toml::Table>>,
}

pub(crate) struct Suite {
    pub(crate) cases: Vec<Case>,
}

/// All that decides how a case is parsed.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Setup {
    system: PathBuf,
    grammar: PathBuf,
    start: Option<String>,
    search: Option<SearchName>,
    prefer: Vec<String>,
    settings: BTreeMap<String, String>,
    trees: usize,
    exact: bool,
    best: bool,
    beam: Option<f64>,
    sum: bool,
    weights: Option<PathBuf>,
    surprisal: bool,
    limits: [LimitChoices; 2],
    /// Whether the case looks at anything that a second pass gives.
    second_pass: bool,
    pub(crate) pins: Vec<Pin>,
}

pub(crate) struct Case {
    pub(crate) setup: Setup,
    pub(crate) sentence: String,
    pub(crate) line: usize,
    /// Where its snapshot is kept, if it pins anything.
    pub(crate) snapshot: Option<PathBuf>,
    /// Fields of the JSON result, with their expected values.
    expected: serde_json::Map<String, Value>,
}

/// Whether a TOML file that was met in a folder is meant as a suite.
pub(crate) fn is_meant_as_suite(path: &Path, limits: ReadLimits) -> bool {
    let table = Source::read(path, limits).ok().and_then(|source| source.text.parse::<toml::Table>().ok());
    table.is_none_or(|table| {
        ["system", "grammar", "sentences", "case"].iter().any(|key| table.contains_key(*key))
    })
}

impl Suite {
    pub(crate) fn read(path: &Path, limits: ReadLimits) -> Result<Self, Error> {
        let mut source = Source::read(path, limits)?;
        if source.text.parse::<toml::Table>().is_err() {
            source = Source::new(source.name, &with_straight_quotes(&source.text));
        }
        let unreadable = |error: toml::de::Error| source.error(error.span().unwrap_or(0..0), error.message());

        // The version comes first, since a later one may have keys that this one lacks.
        #[derive(Deserialize)]
        struct Version {
            format: Option<Spanned<u32>>,
        }
        let version: Version = toml::from_str(&source.text).map_err(unreadable)?;
        if let Some(format) = version.format.filter(|format| *format.get_ref() != FORMAT) {
            let message =
                format!("this suite has format {}, and this Chartwright reads {FORMAT}", format.get_ref());
            return Err(source.error(format.span(), message).help("install a newer Chartwright"));
        }
        let top: Section = toml::from_str(&source.text).map_err(unreadable)?;
        let breaks = source.text.match_indices('\n').map(|(at, _)| at).collect();
        Reader { path, source: &source, top: &top, breaks, names: HashSet::new() }.suite()
    }
}

struct Reader<'a> {
    path: &'a Path,
    source: &'a Source,
    top: &'a Section,
    breaks: Vec<usize>,
    names: HashSet<String>,
}

fn span<T>(value: &Option<Spanned<T>>) -> Option<Range<usize>> {
    value.as_ref().map(Spanned::span)
}

impl Reader<'_> {
    fn suite(mut self) -> Result<Suite, Error> {
        let top = self.top;
        let misplaced =
            [span(&top.name), span(&top.sentence), span(&top.status), span(&top.count), span(&top.expect)];
        if let Some(span) = misplaced.into_iter().flatten().next() {
            let error = self.source.error(span, "this key belongs to one case");
            return Err(
                error.help("put it under `[[case]]`, or list plain sentences as `sentences = [\"…\"]`")
            );
        }
        let mut cases = Vec::new();
        for sentence in top.sentences.iter().flat_map(Spanned::get_ref) {
            cases.push(self.case(&Section::default(), sentence)?);
        }
        for section in top.case.iter().flat_map(Spanned::get_ref) {
            let own = section.get_ref();
            if let Some(span) = span(&own.format).or(span(&own.sentences)).or(span(&own.case)) {
                let error = self.source.error(span, "this key belongs to the whole suite");
                return Err(error.help("move it above the first `[[case]]`"));
            }
            let lacking = || self.source.error(section.span(), "this case has no `sentence`");
            cases.push(self.case(own, own.sentence.as_ref().ok_or_else(lacking)?)?);
        }
        if cases.is_empty() {
            let error = Error::new(format!("{} has no sentences", self.source.name));
            return Err(error.help("add `sentences = [\"…\"]` or a `[[case]]`"));
        }
        Ok(Suite { cases })
    }

    fn case(&mut self, own: &Section, written: &Spanned<String>) -> Result<Case, Error> {
        let setup = self.setup(own, written.span())?;
        let (sentence, expected) = self.expectations(own, written)?;
        let snapshot = if setup.pins.is_empty() {
            None
        } else {
            let name = format!("{}.{}", self.name(own, &sentence)?, snapshot::ENDING);
            Some(snapshot::folder(self.path).join(name))
        };
        let line = self.breaks.partition_point(|&at| at < written.span().start) + 1;
        Ok(Case { setup, sentence, line, snapshot, expected })
    }

    fn setup(&self, own: &Section, place: Range<usize>) -> Result<Setup, Error> {
        let top = self.top;
        let located = |key: &str, value: Option<&String>| match value {
            Some(spec) => Ok(self.locate(spec)),
            None => Err(self
                .source
                .error(place.clone(), format!("no {key} is given for this sentence"))
                .help(format!("add `{key} = \"…\"` at the top of the suite, with a path or a bundled name"))),
        };
        let mut pins = own.pin.as_ref().or(top.pin.as_ref()).cloned().unwrap_or_default();
        pins.sort();
        pins.dedup();
        let expects = |fields: &[&str]| {
            own.expect.iter().any(|expect| fields.iter().any(|field| expect.get_ref().contains_key(*field)))
        };
        Ok(Setup {
            system: located("system", own.system.as_ref().or(top.system.as_ref()))?,
            grammar: located("grammar", own.grammar.as_ref().or(top.grammar.as_ref()))?,
            start: own.start.clone().or_else(|| top.start.clone()),
            search: own.search.or(top.search),
            prefer: own
                .prefer
                .as_ref()
                .or(top.prefer.as_ref())
                .map_or(Ok(Vec::new()), |p| self.preferences(p))?,
            settings: top
                .set
                .iter()
                .chain(&own.set)
                .map(|(name, value)| (name.clone(), text(value)))
                .collect(),
            trees: own.trees.or(top.trees).unwrap_or(PINNED_TREES),
            exact: own.exact.or(top.exact).unwrap_or(true),
            best: own.best.or(top.best).unwrap_or(expects(&BEST_FIELDS)),
            beam: own.beam.or(top.beam),
            sum: own.sum.or(top.sum).unwrap_or(true),
            weights: own.weights.as_ref().or(top.weights.as_ref()).map(|file| self.path.with_file_name(file)),
            surprisal: pins.contains(&Pin::Surprisal) || expects(&SURPRISAL_FIELDS),
            limits: [top.limits.unwrap_or_default(), own.limits.unwrap_or_default()],
            second_pass: own.expect.is_some()
                || pins.iter().any(|pin| matches!(pin, Pin::Reports | Pin::Explanation)),
            pins,
        })
    }

    /// A file beside the suite, or else a bundled name.
    fn locate(&self, spec: &str) -> PathBuf {
        let beside = self.path.parent().unwrap_or(Path::new("")).join(spec);
        let may_be_bundled =
            || beside.extension().is_none() || Grammar::bundled().iter().any(|name| name == spec);
        if !beside.is_file() && may_be_bundled() { spec.into() } else { beside }
    }

    fn preferences(&self, value: &Spanned<toml::Value>) -> Result<Vec<String>, Error> {
        let all = value.get_ref().as_array().map_or(std::slice::from_ref(value.get_ref()), Vec::as_slice);
        let strings: Option<Vec<String>> = all.iter().map(|one| one.as_str().map(str::to_owned)).collect();
        strings.ok_or_else(|| {
            self.source.error(value.span(), "expected a string such as \"a > b\", or a list of them")
        })
    }

    /// The sentence without its mark, and the fields that its result must have.
    fn expectations(
        &self,
        own: &Section,
        written: &Spanned<String>,
    ) -> Result<(String, serde_json::Map<String, Value>), Error> {
        let mut sentence = written.get_ref().trim().to_owned();
        let mut count = own.count.as_ref().map(|count| self.count(count)).transpose()?;
        if count.is_none()
            && let Some(SentenceLine { expected: Some(expected), sentence: rest }) =
                SentenceLine::parse(&sentence)
        {
            (count, sentence) = (Some(expected), rest);
        }
        let by_count = count.as_deref().map(|count| if count == "0" { "rejected" } else { "accepted" });
        let mut status = by_count;
        if let Some(stated) = &own.status {
            let name = stated.get_ref().as_str();
            if !["accepted", "rejected", "limit"].contains(&name) {
                return Err(self
                    .source
                    .error(stated.span(), "expected \"accepted\", \"rejected\" or \"limit\""));
            }
            if by_count.is_some_and(|implied| implied != name) {
                return Err(self.source.error(stated.span(), "this status contradicts the count"));
            }
            status = Some(name);
        }
        if status != Some("accepted")
            && let Some(rest) = sentence.strip_prefix(['*', '∗'])
        {
            sentence = rest.trim_start().to_owned();
            status = status.or(Some("rejected"));
        }
        let mut expected = serde_json::Map::new();
        expected.insert("status".into(), status.unwrap_or("accepted").into());
        if let Some(count) = count.filter(|count| count != "0") {
            expected.insert("count".into(), count.into());
        }
        for (field, value) in own.expect.iter().flat_map(Spanned::get_ref) {
            expected.insert(field.clone(), serde_json::to_value(value).unwrap_or_default());
        }
        Ok((sentence, expected))
    }

    fn count(&self, count: &Spanned<toml::Value>) -> Result<String, Error> {
        let text = text(count.get_ref());
        match text.parse::<num_bigint::BigUint>() {
            Ok(number) => Ok(number.to_string()),
            Err(_) if text == "infinite" => Ok(text),
            Err(_) => Err(self.source.error(count.span(), "expected a number of proofs, or \"infinite\"")),
        }
    }

    /// A snapshot's name. It is in lower case, since some file systems ignore case.
    fn name(&mut self, own: &Section, sentence: &str) -> Result<String, Error> {
        let stem = slug(own.name.as_ref().map_or(sentence, |name| name.get_ref()));
        let mut name = stem.clone();
        let mut number = 1;
        while !self.names.insert(name.clone()) {
            if let Some(given) = &own.name {
                return Err(self
                    .source
                    .error(given.span(), format!("another case is already called `{name}`")));
            }
            number += 1;
            name = format!("{stem}-{number}");
        }
        Ok(name)
    }
}

fn text(value: &toml::Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn slug(text: &str) -> String {
    const LONGEST: usize = 80;
    let lower = text.to_lowercase();
    let parts: Vec<&str> =
        lower.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let joined = parts.join("-");
    let cut: String = joined.char_indices().take_while(|(at, _)| *at < LONGEST).map(|(_, c)| c).collect();
    match cut.trim_end_matches('-') {
        "" => "sentence".to_owned(),
        // Windows keeps these names for devices.
        name @ ("aux" | "con" | "nul" | "prn") => format!("{name}-1"),
        name => name.to_owned(),
    }
}

impl Setup {
    pub(crate) fn grammar(&self, reading: ReadLimits) -> Result<Grammar, Error> {
        Grammar::load_starting(&self.grammar, reading, self.start.as_deref())
    }

    /// `overrides` take the place of the suite's own limits.
    pub(crate) fn prepare(&self, reading: ReadLimits, overrides: LimitChoices) -> Result<Prepared, Error> {
        let reading =
            self.limits.iter().chain([&overrides]).fold(reading, |reading, own| own.binding(reading));
        let system = System::load_with(&self.system, reading)?;
        let grammar = self.grammar(reading)?;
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
            ..Options::default()
        };
        self.limits.iter().chain([&overrides]).for_each(|limits| limits.apply(&mut options.limits));
        Prepared::new(&system, &grammar, &options)
    }
}

impl Case {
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
