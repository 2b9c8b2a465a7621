//! Features of a Minimalist lexicon that can never be checked.

use rustc_hash::FxHashSet;

use super::{Report, elements};
use crate::grammar::minimalist::lexicon::{ADJUNCTION, Kind, LEXICAL, features_in};
use crate::grammar::minimalist::mg;
use crate::grammar::{Format, Span};
use crate::source::{clipped, closest};
use crate::term::Datum;

/// What people write for the empty string, and the readers take for a word.
const FOR_SILENCE: [&str; 14] = [
    "eps",
    "epsilon",
    "\\epsilon",
    "\\varepsilon",
    "<eps>",
    "λ",
    "Λ",
    "lambda",
    "\\lambda",
    "Ø",
    "ø",
    "\\emptyset",
    "_",
    "ε",
];

pub(super) fn check(report: &mut Report) {
    let grammar = report.grammar;
    let entries = grammar.rows(LEXICAL).iter().zip(&grammar.layout.rules);

    let disordered = entries.clone().filter_map(|(entry, spans)| Some((impossible_order(entry)?, spans)));
    report.add(true, disordered, |(flaw, spans)| {
        let remedy =
            "write selectors and licensors first, then one category, then licensees: `=v +wh c -top`";
        grammar
            .warning(&spans.right, format!("these features are in an impossible order: {flaw}"))
            .help(remedy)
    });

    let features = entries.clone().flat_map(|(entry, spans)| features_in(&entry[1]).map(move |f| (f, spans)));
    let licensors = (&[Kind::Licensor, Kind::RightwardLicensor][..], "licensor", '+');
    let licensees = (&[Kind::Licensee][..], "licensee", '-');
    for ((kinds, title, mark), (other_kinds, other_title, other_mark)) in
        [(licensees, licensors), (licensors, licensees)]
    {
        let of = |kinds: &'static [Kind]| features.clone().filter(move |((kind, _), _)| kinds.contains(kind));
        let partners: FxHashSet<&str> = of(other_kinds).map(|((_, name), _)| name).collect();
        let mut seen = FxHashSet::default();
        let alone = of(kinds).filter(|((_, name), _)| !partners.contains(name) && seen.insert(*name));
        report.add(true, alone, |((_, name), spans)| {
            let shown = clipped(name);
            let message = format!("the {title} `{mark}{shown}` has no {other_title} `{other_mark}{shown}`");
            let warning = grammar.warning(&grammar.narrow(&spans.right, name), message);
            warning.help(match closest(name, partners.iter().copied()) {
                Some(meant) => format!("did you mean `{mark}{meant}`?"),
                None => format!("give some entry `{other_mark}{shown}`, or this one can never be used"),
            })
        });
    }

    check_adjunctions(report);
    check_words(report);
}

/// A phrase has what is left of its head's features.
fn check_adjunctions(report: &mut Report) {
    let grammar = report.grammar;
    let lists: FxHashSet<&[Datum]> = grammar.rows(LEXICAL).iter().map(|entry| elements(&entry[1])).collect();
    let adjunctions = grammar.rows(ADJUNCTION).iter().zip(&grammar.layout.adjunctions);
    let idle = adjunctions.filter_map(|(row, spans)| {
        let (adjunct, host) = (elements(&row[1]), elements(&row[2]));
        if !lists.iter().any(|list| list.ends_with(adjunct)) {
            Some(("no phrase has exactly the features of this adjunct", spans))
        } else if !lists.iter().any(|list| list.windows(host.len()).any(|part| part == host)) {
            Some(("no phrase begins with the features of this host", spans))
        } else {
            None
        }
    });
    report.add(true, idle, |(flaw, spans)| {
        let remedy = "the mark points from all of the adjunct's features to the first of its host's";
        grammar.warning(&spans.right, flaw.to_owned()).help(remedy)
    });
}

fn check_words(report: &mut Report) {
    let grammar = report.grammar;
    let entries = grammar.rows(LEXICAL).iter().zip(&grammar.layout.rules);
    // Quotes in a `.mg` file say that the words are meant as they stand.
    let written = |span: &Span| &grammar.source.text[span.clone()];
    let unquoted = entries.filter(|(_, spans)| mg::unquoted(written(&spans.left)).is_none());

    let spelled_out = unquoted.clone().filter_map(|(entry, spans)| match elements(&entry[0]) {
        [Datum::Atom(word)] if FOR_SILENCE.contains(&word.as_str()) => Some((word, spans)),
        _ => None,
    });
    report.add(true, spelled_out, |(word, spans)| {
        let message = format!("`{word}` is read as a word that is pronounced");
        grammar.warning(&spans.left, message).help("for a silent entry, write no word")
    });

    let lists = unquoted.filter(|(_, spans)| grammar.format == Format::Mg && is_list(written(&spans.left)));
    report.add(true, lists, |(_, spans)| {
        let message = format!("`{}` is read as one entry, and not as several", clipped(written(&spans.left)));
        grammar
            .warning(&spans.left, message)
            .help("give each word a line of its own, or put quotes around all")
    });
}

/// Whether words are set apart as alternatives are: `a, b` or `a | b`, but not `1,000` or `and/or`.
fn is_list(words: &str) -> bool {
    let has_letter = |part: &str| part.contains(char::is_alphabetic);
    [",", ";", "|", " / "].iter().any(|mark| words.split(mark).filter(|part| has_letter(part)).count() > 1)
}

fn impossible_order(entry: &[Datum]) -> Option<&'static str> {
    let kinds: Vec<Kind> = features_in(&entry[1]).map(|(kind, _)| kind).collect();
    let Some(category) = kinds.iter().position(|&kind| kind == Kind::Category) else {
        return Some("there is no category");
    };
    let (before, after) = (&kinds[..category], &kinds[category + 1..]);
    if after.contains(&Kind::Category) {
        Some("there is more than one category")
    } else if before.contains(&Kind::Licensee) {
        Some("a licensee comes before the category")
    } else if after.iter().any(|&kind| kind != Kind::Licensee) {
        Some("a selector or licensor comes after the category")
    } else if before.first().is_some_and(|&kind| !kind.selects()) {
        Some("a licensor comes before any selector, when nothing can move yet")
    } else if before.iter().skip(1).any(|&kind| kind == Kind::HeadSelector) {
        Some("a feature that moves a head is not the first")
    } else {
        None
    }
}
