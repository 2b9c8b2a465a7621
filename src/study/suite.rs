//! Suites: sentences with what is expected of them, in TOML.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;
use toml::Spanned;

use super::case::{BEST_FIELDS, Case, Pin, SURPRISAL_FIELDS, Setup, Sought, Verify};
use super::limits::LimitChoices;
use super::run::SearchName;
use super::snapshot;
use super::spec::Spec;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::lang::read_facts;
use crate::source::typography::with_straight_quotes;
use crate::source::{Error, ReadLimits, SentenceLine, Source};

const FORMAT: u32 = 1;
const PINNED_TREES: usize = 10;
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
    tagged: Option<bool>,
    best: Option<bool>,
    beam: Option<f64>,
    sum: Option<bool>,
    weights: Option<String>,
    limits: Option<LimitChoices>,
    pin: Option<Vec<Pin>>,
    readings: Option<bool>,
    laws: Option<Spanned<toml::Value>>,

    name: Option<Spanned<String>>,
    sentence: Option<Spanned<String>>,
    facts: Option<Spanned<String>>,
    status: Option<Spanned<String>>,
    count: Option<Spanned<toml::Value>>,
    expect: Option<Spanned<toml::Table>>,
    tree: Option<Spanned<toml::Value>>,
    reading: Option<Spanned<toml::Value>>,
    verify: Option<Spanned<Verify>>,
}

pub(crate) struct Suite {
    pub(crate) cases: Vec<Case>,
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
        Self::of_source(path, Source::read(path, limits)?)
    }

    pub(super) fn of_source(path: &Path, mut source: Source) -> Result<Self, Error> {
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
        let misplaced = [
            span(&top.name),
            span(&top.sentence),
            span(&top.facts),
            span(&top.status),
            span(&top.count),
            span(&top.expect),
            span(&top.tree),
            span(&top.reading),
            span(&top.verify),
        ];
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
            if let Some(verify) = &own.verify {
                cases.push(self.verification(own, verify)?);
                continue;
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
        let setup = self.setup(own, self.top, written.span())?;
        let (sentence, expected) = self.expectations(own, written)?;
        let snapshot = if setup.pins.is_empty() {
            None
        } else {
            let name = format!("{}.{}", self.name(own, &sentence)?, snapshot::ENDING);
            Some(snapshot::folder(self.path).join(name))
        };
        let mut sought: Vec<_> =
            self.strings(own.reading.as_ref(), "bark(john)")?.into_iter().map(Sought::Reading).collect();
        for text in self.strings(own.tree.as_ref(), "(S (NP John) left)")? {
            let unreadable = || {
                self.source
                    .error(span(&own.tree).unwrap_or_default(), "this is not one tree in brackets")
                    .help("write it as `(S (NP John) left)`")
            };
            sought.push(Sought::Tree(Tree::of_brackets(&text).ok_or_else(unreadable)?));
        }
        let facts = own.facts.as_ref().map(|facts| {
            let source = Source::new("the facts", facts.get_ref());
            let placed = |error: Error| {
                self.source.error(facts.span(), format!("at `{}`: {}", error.marked(), error.summary()))
            };
            read_facts(&source, ReadLimits::default()).map(|_| facts.get_ref().clone()).map_err(placed)
        });
        Ok(Case {
            is_tagged: own.tagged.or(self.top.tagged).unwrap_or(false),
            facts: facts.transpose()?,
            setup,
            sentence,
            line: self.line(written.span()),
            snapshot,
            expected,
            sought,
            verify: None,
        })
    }

    fn line(&self, place: Range<usize>) -> usize {
        self.breaks.partition_point(|&at| at < place.start) + 1
    }

    /// It takes no grammar from the suite. With a system of its own it takes nothing, since the keys are for another.
    fn verification(&self, own: &Section, written: &Spanned<Verify>) -> Result<Case, Error> {
        let idle = [
            span(&own.status),
            span(&own.facts),
            span(&own.count),
            span(&own.expect),
            span(&own.tree),
            span(&own.reading),
        ];
        if let Some(place) = idle.into_iter().flatten().next().or(own.pin.as_ref().map(|_| written.span())) {
            return Err(self
                .source
                .error(place, "a case with `verify` expects and pins nothing else")
                .help("make that a case of its own"));
        }
        if own.sentence.is_some() && own.grammar.is_none() {
            return Err(self
                .source
                .error(written.span(), "this case has a sentence, but no grammar of its own")
                .help("add `grammar = \"…\"`"));
        }
        let top =
            if own.system.is_some() { Section::default() } else { Section { pin: None, ..self.top.clone() } };
        let setup = self.setup(own, &Section { grammar: Some(String::new()), ..top }, written.span())?;
        let mut verify = written.get_ref().clone();
        let title = format!("verify against {}", verify.against.as_deref().unwrap_or("itself"));
        if let Some(against) = &mut verify.against {
            let system = Spec::on_any_grammar(against)
                .map_err(|error| self.source.error(written.span(), error.summary()))?
                .system;
            against.replace_range(
                ..system.as_os_str().len(),
                &self.locate(&system.to_string_lossy()).to_string_lossy(),
            );
        }
        verify.maker = verify.maker.map(|maker| self.locate(&maker.to_string_lossy()));
        verify.sentence = own.sentence.as_ref().map(|sentence| sentence.get_ref().clone());
        let sentence = match verify.sentence.as_deref() {
            None => title,
            Some("") => format!("{title}: ε"),
            Some(sentence) => format!("{title}: {sentence}"),
        };
        let line = self.line(written.span());
        Ok(Case {
            setup,
            sentence,
            line,
            snapshot: None,
            is_tagged: false,
            facts: None,
            expected: serde_json::Map::new(),
            sought: vec![],
            verify: Some(verify),
        })
    }

    fn setup(&self, own: &Section, top: &Section, place: Range<usize>) -> Result<Setup, Error> {
        let located = |key: &str, value: Option<&String>| match value {
            Some(spec) if spec.is_empty() => Ok(PathBuf::new()),
            Some(spec) => Ok(self.locate(spec)),
            None => Err(self
                .source
                .error(place.clone(), format!("no {key} is given for this sentence"))
                .help(format!("add `{key} = \"…\"` at the top of the suite, with a path or a bundled name"))),
        };
        let none = String::new();
        let mut pins = own.pin.as_ref().or(top.pin.as_ref()).cloned().unwrap_or_default();
        pins.sort();
        pins.dedup();
        let expects = |fields: &[&str]| {
            own.expect.iter().any(|expect| fields.iter().any(|field| expect.get_ref().contains_key(*field)))
        };
        Ok(Setup {
            system: located("system", own.system.as_ref().or(top.system.as_ref()))?,
            grammar: located(
                "grammar",
                own.grammar.as_ref().or(top.grammar.as_ref()).or(own.facts.as_ref().map(|_| &none)),
            )?,
            start: own.start.clone().or_else(|| top.start.clone()),
            search: own.search.or(top.search),
            prefer: self.strings(own.prefer.as_ref().or(top.prefer.as_ref()), "a > b")?,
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
            readings: own.readings.or(top.readings).unwrap_or(expects(&["readings"])),
            laws: self
                .strings(own.laws.as_ref().or(top.laws.as_ref()), "connectives")?
                .iter()
                .map(|file| self.locate(file))
                .collect(),
            seeks_values: own.tree.is_some() || own.reading.is_some(),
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

    fn strings(&self, value: Option<&Spanned<toml::Value>>, example: &str) -> Result<Vec<String>, Error> {
        let Some(value) = value else { return Ok(vec![]) };
        let all = value.get_ref().as_array().map_or(std::slice::from_ref(value.get_ref()), Vec::as_slice);
        let strings: Option<Vec<String>> = all.iter().map(|one| one.as_str().map(str::to_owned)).collect();
        strings.ok_or_else(|| {
            self.source
                .error(value.span(), format!("expected a string such as \"{example}\", or a list of them"))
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
