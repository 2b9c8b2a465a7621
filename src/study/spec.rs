//! A system with options of its own, written `SYSTEM[:GRAMMAR][,OPTION…]`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::run::SearchName;
use crate::grammar::Weights;
use crate::parser::Options;
use crate::source::{Error, ReadLimits};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spec {
    pub(crate) system: PathBuf,
    pub(crate) grammar: Option<PathBuf>,
    pub(crate) start: Option<String>,
    search: Option<SearchName>,
    prefer: Vec<String>,
    settings: Vec<(String, String)>,
    pub(crate) weights: Option<PathBuf>,
}

pub(crate) fn setting(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=').map(|(name, value)| (name.trim(), value.trim())) {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => Ok((name.into(), value.into())),
        _ => Err("expected NAME=VALUE"),
    }
}

impl Spec {
    pub(crate) fn read(text: &str) -> Result<Self, Error> {
        let (system, rest) = leading_path(text, &[':', ',']);
        let (grammar, rest) = rest.strip_prefix(':').map_or(("", rest), |rest| leading_path(rest, &[',']));
        let mut spec = Self {
            system: system.into(),
            grammar: (!grammar.is_empty()).then(|| grammar.into()),
            ..Self::default()
        };
        split_options(rest).try_for_each(|option| spec.add(option))?;
        Ok(spec)
    }

    /// For a system whose grammars are not its own.
    pub(crate) fn on_any_grammar(text: &str) -> Result<Self, Error> {
        let spec = Self::read(text)?;
        if spec.grammar.is_some() || spec.start.is_some() {
            let error = Error::new(format!(
                "`{text}` has a grammar or a start of its own, but both systems get the same"
            ));
            return Err(error.help("give them with -g and --start"));
        }
        Ok(spec)
    }

    fn add(&mut self, option: &str) -> Result<(), Error> {
        let unreadable = || {
            Error::new(format!("cannot read the option `{option}`")).help(
                "write search=all, search=first, search=commit, start=CATEGORY, NAME=VALUE, or 'A > B' in quotes",
            )
        };
        let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_'));
        let (name, value) = match setting(option) {
            Ok((name, value)) if is_name(&name) => (name, value),
            _ if option.contains('>') => ("prefer".to_owned(), option.to_owned()),
            _ => return Err(unreadable()),
        };
        match name.as_str() {
            "search" => self.search = Some(SearchName::from_str(&value, true).map_err(|_| unreadable())?),
            "start" => self.start = Some(value),
            // A system may have a parameter of this name.
            "weights" if Path::new(&value).is_file() => self.weights = Some(value.into()),
            "prefer" => self.prefer.push(value),
            "set" => self.settings.push(setting(&value).map_err(|_| unreadable())?),
            _ => self.settings.push((name, value)),
        }
        Ok(())
    }

    /// Its options take the place of those that it shares with others.
    pub(crate) fn options(&self, mut shared: Options, reading: ReadLimits) -> Result<Options, Error> {
        shared.search = self.search.map(Into::into).or(shared.search);
        if !self.prefer.is_empty() {
            shared.prefer.clone_from(&self.prefer);
        }
        for own in &self.settings {
            shared.settings.retain(|(name, _)| *name != own.0);
            shared.settings.push(own.clone());
        }
        if let Some(path) = &self.weights {
            shared.weights = Some(Weights::load_with(path, reading)?);
        }
        Ok(shared)
    }
}

/// Splits at the first separator, unless a later split leaves the name of a file that exists.
fn leading_path<'a>(spec: &'a str, separators: &[char]) -> (&'a str, &'a str) {
    let ends: Vec<usize> = spec.match_indices(separators).map(|(at, _)| at).chain([spec.len()]).collect();
    let end = ends.iter().rfind(|&&end| Path::new(&spec[..end]).is_file()).unwrap_or(&ends[0]);
    spec.split_at(*end)
}

/// Splits at the commas that are outside brackets, since a rule's name may be a term.
fn split_options(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |c| {
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(matches!(c, ')' | ']' | '}'));
        c == ',' && depth == 0
    };
    text.split(is_separator).map(str::trim).filter(|option| !option.is_empty())
}
