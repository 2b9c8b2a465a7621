//! What is legal in a grammar, but makes people think that the parser is broken.

mod categories;
mod directives;
mod lexicon;
mod skeleton;

use super::cfg::productions::word_of;
use super::minimalist::lexicon::{LEXICAL, categories_in};
use super::{CATEGORY, Format, Grammar, Span, Start, cfg, fcfg, tag};
use crate::source::{Error, clipped, code_page_help, garbled_among};
use crate::term::Datum;
use skeleton::Skeleton;

/// How many findings of one kind are listed.
const LISTED: usize = 10;
/// How many of one kind are searched for a word.
const SEARCHED: usize = 1000;

/// A place, a cause and a remedy.
type Remark = (Span, String, &'static str);

pub(super) struct Finding {
    pub(super) warning: Error,
    /// Whether the flaw is a likely reason for a good sentence to be rejected.
    pub(super) rejects: bool,
}

/// The findings so far, with the likeliest causes of a rejection first.
struct Report<'a> {
    grammar: &'a Grammar,
    findings: Vec<Finding>,
    /// How many flaws of one kind are described.
    listed: usize,
}

impl<'a> Report<'a> {
    fn new(grammar: &'a Grammar, listed: usize) -> Self {
        Self { grammar, findings: Vec::new(), listed }
    }

    /// Adds the flaws of one kind, describing only the first few.
    fn add<T>(&mut self, rejects: bool, flaws: impl IntoIterator<Item = T>, describe: impl Fn(T) -> Error) {
        let mut flaws = flaws.into_iter().fuse();
        let mut warnings: Vec<Error> = flaws.by_ref().take(self.listed).map(describe).collect();
        if let more @ 1.. = flaws.count() {
            let last = warnings.pop();
            warnings.extend(last.map(|last| last.help(format!("there are {more} more of this kind"))));
        }
        self.findings.extend(warnings.into_iter().map(|warning| Finding { warning, rejects }));
    }

    /// Adds what a reader has remarked.
    fn remarks(&mut self, rejects: bool, remarks: impl IntoIterator<Item = &'a Remark>) {
        let grammar = self.grammar;
        self.add(rejects, remarks, |(span, message, remedy)| {
            grammar.warning(span, message.clone()).help(*remedy)
        });
    }
}

impl Grammar {
    fn warning(&self, span: &Span, message: String) -> Error {
        self.source.warning(span.clone(), message)
    }

    /// The place within a span where this symbol stands by itself, or else the whole span.
    fn narrow(&self, span: &Span, symbol: &str) -> Span {
        let text = &self.source.text[span.clone()];
        let is_part = |c: char| c.is_alphanumeric() || c == '_';
        let mut places = text.match_indices(symbol).map(|(at, _)| at..at + symbol.len());
        let alone =
            places.find(|at| !text[..at.start].ends_with(is_part) && !text[at.end..].starts_with(is_part));
        alone.map_or(span.clone(), |at| span.start + at.start..span.start + at.end)
    }

    /// Whether a remark is that nothing builds the start or a node, in a format that has no skeleton.
    fn is_gap(&self, (span, _, remedy): &Remark) -> bool {
        let is_at_start = matches!(&self.layout.start, Start::Declared(start) if start == span);
        matches!(self.format, Format::Ccg | Format::Tag) && (is_at_start || *remedy == tag::ADD_TREE)
    }

    fn productions(&self) -> &[Vec<Datum>] {
        match self.format {
            Format::Lfg | Format::Mcfg => &self.layout.outline,
            Format::Fcfg => self.rows(fcfg::PRODUCTION),
            _ => self.rows(cfg::PRODUCTION),
        }
    }
}

pub(super) fn findings(grammar: &Grammar) -> Vec<Finding> {
    all_findings(Report::new(grammar, LISTED))
}

/// The wrong code page, or else the first flaw that points at one of the words.
pub(super) fn cause_of_unknown(grammar: &Grammar, words: &[&str]) -> Option<Error> {
    let mut report = Report::new(grammar, SEARCHED);
    check_code_page(&mut report);
    if let Some(garbled) = report.findings.pop().filter(|_| !words.is_empty()) {
        return Some(garbled.warning);
    }
    let text = grammar.source.text.to_lowercase();
    let words: Vec<String> =
        words.iter().map(|word| word.to_lowercase()).filter(|word| text.contains(word)).collect();
    if words.is_empty() {
        return None;
    }
    let is_about = |warning: &Error| {
        let marked = warning.marked().to_lowercase();
        let mut tokens = marked.split(|c: char| c.is_whitespace() || matches!(c, ',' | '|' | '/'));
        tokens.any(|token| words.iter().any(|word| word == token || word == token.trim_matches(['\'', '"'])))
    };
    all_findings(report).into_iter().map(|finding| finding.warning).find(is_about)
}

fn all_findings(mut report: Report) -> Vec<Finding> {
    let grammar = report.grammar;
    check_code_page(&mut report);
    let skeleton = Skeleton::of(grammar);
    if let Some(skeleton) = &skeleton {
        directives::check(&mut report, skeleton);
    }
    let (gaps, oddities): (Vec<_>, Vec<_>) =
        grammar.layout.oddities.iter().partition(|it| grammar.is_gap(it));
    report.remarks(true, gaps);
    let start_is_doubtful =
        skeleton.as_ref().is_some_and(|skeleton| categories::check_start(&mut report, skeleton));
    match grammar.format {
        Format::Cfg | Format::Pcfg | Format::Fcfg => check_productions(&mut report),
        Format::Mg | Format::Stabler | Format::StablerPython => lexicon::check(&mut report),
        Format::Lfg | Format::Mcfg | Format::Ccg | Format::Tag | Format::Facts => {}
    }
    if let Some(skeleton) = &skeleton {
        categories::check(&mut report, skeleton, start_is_doubtful);
    }
    report.remarks(false, &grammar.layout.cautions);
    report.remarks(false, oddities);
    report.findings
}

pub(super) fn cautions(grammar: &Grammar) -> Vec<Error> {
    let mut report = Report::new(grammar, LISTED);
    report.remarks(false, &grammar.layout.cautions);
    report.findings.into_iter().map(|finding| finding.warning).collect()
}

fn check_code_page(report: &mut Report) {
    let grammar = report.grammar;
    let garbled = match &grammar.vocabulary {
        _ if !grammar.source.is_guessed => None,
        Some(words) => garbled_among(words.iter().map(String::as_str)),
        None => garbled_among(grammar.source.text.split(|c: char| c.is_ascii() && !c.is_alphanumeric())),
    };
    report.add(true, garbled, |word| {
        let message =
            format!("the file is not Unicode, and read as Windows-1252 it has the word `{}`", clipped(word));
        let span = grammar.narrow(&(0..grammar.source.text.len()), word);
        grammar.warning(&span, message).help(code_page_help(word))
    });
}

fn check_productions(report: &mut Report) {
    let grammar = report.grammar;
    let rules = grammar.productions().iter().zip(&grammar.layout.rules);
    let symbols = rules.flat_map(|(row, spans)| elements(&row[1]).iter().map(move |symbol| (symbol, spans)));
    let words = symbols.clone().filter_map(|(symbol, spans)| Some((word_of(symbol)?, spans)));
    let unmatchable = words.filter(|(word, _)| word.is_empty() || word.contains(char::is_whitespace));
    report.add(true, unmatchable, |(word, spans)| {
        let message = format!("no word of a sentence can be '{}'", clipped(word));
        grammar.warning(&grammar.narrow(&spans.right, word), message).help(match word.trim() {
            "" => "for an empty right side, write nothing",
            _ => "sentences are split at spaces, so quote each word by itself",
        })
    });
    let rules = grammar.productions().iter().zip(&grammar.layout.rules);
    let detached = rules.filter(|(row, _)| fcfg::has_detached_features(elements(&row[1])));
    report.add(true, detached, |(_, spans)| {
        let message = "features after a space are a category of their own".to_owned();
        grammar.warning(&spans.right, message).help("remove the space before `[`")
    });
}

fn elements(list: &Datum) -> &[Datum] {
    if let Datum::List(elements, _) = list { elements } else { &[] }
}

/// Fails if nothing in the grammar can be of this category.
pub(super) fn known_category(grammar: &Grammar, category: &Datum) -> Result<(), Error> {
    let Some(name) = fcfg::name_of(category) else { return Ok(()) };
    let mut known = Vec::new();
    match grammar.format {
        Format::Mg | Format::Stabler | Format::StablerPython => {
            let features = grammar.rows(LEXICAL).iter().map(|entry| &entry[1]);
            known.extend(features.flat_map(categories_in));
        }
        Format::Cfg | Format::Pcfg | Format::Fcfg | Format::Lfg | Format::Mcfg => {
            // A left side without a name can be any category.
            known.extend(grammar.productions().iter().map(|row| fcfg::name_of(&row[0]).unwrap_or(name)));
        }
        Format::Ccg | Format::Tag => {
            known.extend(grammar.rows(CATEGORY).iter().filter_map(|row| fcfg::name_of(&row[0])));
        }
        Format::Facts => {
            let mut pending: Vec<&Datum> =
                grammar.facts.iter().flat_map(|facts| &facts.rows).flatten().collect();
            while let Some(datum) = pending.pop() {
                match datum {
                    Datum::Atom(name) => known.push(name),
                    Datum::Compound(_, parts) | Datum::List(parts, _) => pending.extend(parts),
                    Datum::Record { features, .. } => pending.extend(features.iter().map(|(_, value)| value)),
                    Datum::Int(_) | Datum::Var(_) => {}
                }
            }
        }
    }
    if known.contains(&name) {
        return Ok(());
    }
    known.sort_unstable();
    known.dedup();
    let error = Error::new(format!("{} has no category `{}` to start from", grammar.name, clipped(name)));
    Err(match crate::source::closest(name, known.iter().copied()) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => {
            let more = if known.len() > 2 * LISTED { ", …" } else { "" };
            known.truncate(2 * LISTED);
            error.help(format!("it has {}{more}", known.join(", ")))
        }
    })
}
