//! The formats: how each is recognised, and which reader it goes to.

use super::minimalist::{mg, stabler_prolog, stabler_python};
use super::{Contents, Grammar, ccg, cfg, facts, fcfg, lfg, mcfg, tag};
use crate::lang::WrittenFacts;
use crate::source::typography::{arrow, keyboard};
use crate::source::{Error, ReadLimits, Source};
use crate::term::Datum;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    Cfg,
    Pcfg,
    Fcfg,
    Lfg,
    Mg,
    Stabler,
    StablerPython,
    Mcfg,
    Ccg,
    Tag,
    Facts,
}

pub(super) const ENDINGS: [(&str, Format); 12] = [
    ("cfg", Format::Cfg),
    ("pcfg", Format::Pcfg),
    ("fcfg", Format::Fcfg),
    ("lfg", Format::Lfg),
    ("mg", Format::Mg),
    ("pl", Format::Stabler),
    ("py", Format::StablerPython),
    ("mcfg", Format::Mcfg),
    ("wmcfg", Format::Mcfg),
    ("ccg", Format::Ccg),
    ("tag", Format::Tag),
    ("facts", Format::Facts),
];

impl Format {
    pub(super) fn read(self, source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
        match self {
            Self::Cfg => cfg::read(source, false),
            Self::Pcfg => cfg::read(source, true),
            Self::Fcfg => fcfg::read(source, limits),
            Self::Lfg => lfg::read(source, limits),
            Self::Mg => mg::read(source),
            Self::Stabler => stabler_prolog::read(source),
            Self::StablerPython => stabler_python::read(source),
            Self::Mcfg => mcfg::read(source),
            Self::Ccg => ccg::read(source, limits),
            Self::Tag => tag::read(source, limits),
            Self::Facts => facts::read(source, limits),
        }
    }

    pub(super) fn is_lexicon(self) -> bool {
        matches!(self, Self::Mg | Self::Stabler | Self::StablerPython)
    }

    /// Reads a text that is one category.
    pub(super) fn category(self, written: &Source, limits: ReadLimits) -> Result<Datum, Error> {
        match self {
            Self::Cfg | Self::Pcfg => cfg::category(written),
            Self::Fcfg => fcfg::category(written, limits),
            Self::Lfg => lfg::category(written, limits),
            Self::Mg | Self::Stabler | Self::StablerPython => Ok(mg::category(&written.text)),
            Self::Mcfg => Ok(mcfg::category(&written.text)),
            Self::Ccg => ccg::category(written, limits),
            Self::Tag => Ok(Datum::atom(&written.text)),
            Self::Facts => facts::category(written),
        }
    }

    pub(super) fn of(source: &Source) -> Result<Self, Error> {
        let name = source.name.to_ascii_lowercase();
        if name.ends_with(".rules") {
            let message = format!("{} is a rule file, not a grammar", source.name);
            return Err(Error::new(message).help("give it as the system"));
        }
        // Some editors add `.txt` to whatever name they are given.
        let by_ending = Self::by_ending(name.strip_suffix(".txt").unwrap_or(&name));
        by_ending.or_else(|| Self::by_content(&source.text)).ok_or_else(|| {
            let endings = ENDINGS.map(|(ending, _)| format!(".{ending}")).join(", ");
            Error::new(format!("cannot tell what kind of grammar {} is", source.name))
                .help("it has no line like `S -> NP VP` or `sleeps :: =d v`")
                .help(format!("the formats are {endings}"))
        })
    }

    pub(super) fn by_ending(name: &str) -> Option<Self> {
        let (_, ending) = name.rsplit_once('.')?;
        ENDINGS.iter().find(|(known, _)| known.eq_ignore_ascii_case(ending)).map(|&(_, format)| format)
    }

    /// The first line that looks like any format decides, but for the kinds of production.
    fn by_content(text: &str) -> Option<Self> {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.starts_with(['#', '%']));
        let all = lines.clone();
        if all.clone().any(ccg::is_recognised) {
            return Some(Self::Ccg);
        }
        if all.clone().any(tag::is_recognised) {
            return Some(Self::Tag);
        }
        if all.clone().any(|line| lfg::is_recognised(&unquoted(line))) {
            return Some(Self::Lfg);
        }
        if all.clone().any(stabler_python::is_recognised) {
            return Some(Self::StablerPython);
        }
        if all.clone().any(|line| mcfg::is_recognised(&unquoted(line))) {
            return Some(Self::Mcfg);
        }
        let family = lines.find_map(|line| {
            let entry = line.split_once("::").or(line.split_once('∷')).filter(|_| !line.contains("::="));
            let is_list = |text: &str| text.trim_start().starts_with('[');
            if line.starts_with(":-") || line.starts_with("startCategory(") {
                Some(Self::Stabler)
            } else if is_fact(line) {
                Some(Self::Facts)
            } else if has_arrow(&unquoted(line)) {
                Some(Self::Cfg)
            } else {
                entry.map(
                    |(left, right)| if is_list(left) && is_list(right) { Self::Stabler } else { Self::Mg },
                )
            }
        })?;
        if family != Self::Cfg {
            return Some(family);
        }
        let kind = all.map(unquoted).find_map(|line| match line.split_once('[') {
            Some((_, inside)) if inside.trim_start().starts_with(|c: char| c == '.' || c.is_numeric()) => {
                Some(Self::Pcfg)
            }
            Some(_) => Some(Self::Fcfg),
            None => line.contains("/?").then_some(Self::Fcfg),
        });
        Some(kind.unwrap_or(Self::Cfg))
    }
}

fn is_fact(line: &str) -> bool {
    let after_name = line.trim_start_matches(|c: char| c.is_alphanumeric() || matches!(c, '_' | '-'));
    let goes_on = line.contains(").") || line.ends_with([',', '(', '[']);
    line.starts_with(char::is_lowercase) && after_name.starts_with('(') && goes_on
}

fn has_arrow(line: &str) -> bool {
    line.char_indices().any(|(at, _)| arrow(&line[at..]).is_some())
}

/// The line without its quoted words and its comment.
fn unquoted(line: &str) -> String {
    let mut quote = None;
    let outside = line.chars().filter(|&c| {
        match (quote, keyboard(c)) {
            (None, mark @ ('\'' | '"')) => quote = Some(mark),
            (None, _) => return true,
            (Some(open), mark) if open == mark => quote = None,
            (Some(_), _) => {}
        }
        false
    });
    outside.take_while(|&c| !matches!(c, '#' | '%')).collect()
}

impl Grammar {
    /// `None` unless it was read from a file of plain facts.
    pub(crate) fn written_facts(&self) -> Option<WrittenFacts<'_>> {
        (self.format == Format::Facts).then(|| WrittenFacts::new(&self.source, self.limits))
    }
}

/// How a grammar's file writes a category.
#[derive(Clone, Copy)]
pub(crate) struct Notation(Format, ReadLimits);

impl Notation {
    pub(crate) fn of(grammar: &Grammar) -> Self {
        Self(grammar.format, grammar.limits)
    }

    pub(crate) fn category(self, text: &str) -> Result<Datum, Error> {
        self.0.category(&Source::new("the category", text), self.1)
    }
}
