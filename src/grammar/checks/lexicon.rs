//! Features of a Minimalist lexicon that can never be checked.

use rustc_hash::FxHashSet;

use super::{Report, elements};
use crate::grammar::mg::{self, Kind};
use crate::source::{clipped, closest};
use crate::term::Datum;

pub(super) fn check(report: &mut Report) {
    let grammar = report.grammar;
    let entries = grammar.rows(mg::LEXICAL).iter().zip(&grammar.layout.rules);

    let disordered = entries.clone().filter_map(|(entry, spans)| Some((impossible_order(entry)?, spans)));
    report.add(true, disordered, |(flaw, spans)| {
        let remedy =
            "write selectors and licensors first, then one category, then licensees: `=v +wh c -top`";
        grammar
            .warning(&spans.right, format!("these features are in an impossible order: {flaw}"))
            .help(remedy)
    });

    let features = entries.clone().flat_map(|(entry, spans)| mg::features_of(entry).map(move |f| (f, spans)));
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

    let spelled_out = entries.filter_map(|(entry, spans)| match elements(&entry[0]) {
        [Datum::Atom(word)] if ["eps", "epsilon", "\\epsilon", "ɛ", "Ø", "_"].contains(&word.as_str()) => {
            Some((word, spans))
        }
        _ => None,
    });
    report.add(true, spelled_out, |(word, spans)| {
        let message = format!("`{word}` is read as a word that is pronounced");
        grammar.warning(&spans.left, message).help("for a silent entry, write no word")
    });
}

fn impossible_order(entry: &[Datum]) -> Option<&'static str> {
    let kinds: Vec<Kind> = mg::features_of(entry).map(|(kind, _)| kind).collect();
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
    } else if before.first().is_some_and(|&kind| kind != Kind::Selector) {
        Some("a licensor comes before any selector, when nothing can move yet")
    } else {
        None
    }
}
