//! What the notations for Minimalist lexicons share: features, and the facts that a lexicon becomes.

use rustc_hash::FxHashSet;

use crate::grammar::{Contents, Facts, Format, Grammar, RuleSpans, Rules, Span, Start};
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

pub(in crate::grammar) const LEXICAL: &str = "lexical";
pub(in crate::grammar) const ADJUNCTION: &str = "side_adjunction";

pub(in crate::grammar) const FEATURES: &str = "the features are `=x`, `x=`, `x`, `+f`, `+>f` and `-f`, \
    and for heads `=>x`, `x<=`, `x==>` and `<==x`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grammar) enum Kind {
    Selector,
    /// A selector that moves a head, or hops onto one.
    HeadSelector,
    Category,
    Licensor,
    RightwardLicensor,
    Licensee,
}

impl Kind {
    pub(in crate::grammar) fn selects(self) -> bool {
        matches!(self, Self::Selector | Self::HeadSelector)
    }
}

const SELECT: &str = "=";
const SELECT_LEFT: &str = "select-left";
const SELECT_RIGHT: &str = "select-right";

/// Each kind of feature, with the marks before and after its name and the functor of its term.
const KINDS: [(Kind, [&str; 2], &str); 12] = [
    (Kind::Selector, ["=", ""], SELECT),
    (Kind::Selector, ["=", ""], SELECT_LEFT),
    (Kind::Selector, ["", "="], SELECT_RIGHT),
    (Kind::HeadSelector, ["=>", ""], "raise-left"),
    (Kind::HeadSelector, ["⇒", ""], "raise-left"),
    (Kind::HeadSelector, ["", "<="], "raise-right"),
    (Kind::HeadSelector, ["", "⇐"], "raise-right"),
    (Kind::HeadSelector, ["", "==>"], "hop-right"),
    (Kind::HeadSelector, ["<==", ""], "hop-left"),
    (Kind::Licensor, ["+", ""], "+"),
    (Kind::RightwardLicensor, ["+>", ""], "rightward"),
    (Kind::Licensee, ["-", ""], "-"),
];

const NEEDS: &str = "lexicon_needs";
const DIRECTIONAL: &str = "directional selection";

/// The extension that a feature belongs to, by the beginning of its functor.
const EXTENSIONS: [(&str, &str); 3] =
    [("select-", DIRECTIONAL), ("raise-", "head movement"), ("hop-", "affix hopping")];

/// The feature with these marks around its name, or an error that says how to write what seems meant.
pub(in crate::grammar) fn feature(
    source: &Source,
    span: Span,
    [before, name, after]: [&str; 3],
) -> Result<Datum, Error> {
    if !name.is_empty() {
        if before.is_empty() && after.is_empty() {
            return Ok(Datum::atom(name));
        }
        if let Some(&(.., functor)) = KINDS.iter().find(|(_, marks, _)| *marks == [before, after]) {
            return Ok(Datum::compound(functor, [Datum::atom(name)]));
        }
    }
    let x = clipped(name);
    // Authors differ on which side these spellings mean, so none is guessed at.
    let remedy = match (before, after) {
        _ if name.is_empty() => None,
        ("<=" | "⇐" | "<" | ">", "") | ("" | "=", "<" | ">") | ("", "=>" | "⇒") => Some(format!(
            "for head movement, `=>{x}` raises the selected head to the left of this one, and `{x}<=` to its right"
        )),
        ("==>", "") | ("", "<==") => Some(format!(
            "for affix hopping, `{x}==>` puts this head to the right of the selected one, and `<=={x}` to its left"
        )),
        ("~" | "≈" | ">>" | "<<", "") | ("", "~" | "≈" | ">>" | "<<") => Some(format!(
            "for adjunction, give the adjunct a category `a`, and add `a >> {x}` or `{x} << a`; in Prolog, `[a]>>[{x}].`"
        )),
        _ => None,
    };
    let message = format!("unknown feature `{}`", clipped(&source.text[span.clone()]));
    Err(source.error(span, message).help(remedy.unwrap_or(format!("{FEATURES}, with no space inside"))))
}

/// The kind and the name of a feature that [`feature`] made.
pub(in crate::grammar) fn parts(feature: &Datum) -> Option<(Kind, &str)> {
    match feature {
        Datum::Atom(name) => Some((Kind::Category, name)),
        Datum::Compound(functor, args) => {
            let (kind, ..) = KINDS.iter().find(|(.., known)| known == functor)?;
            Some((*kind, parts(args.first()?)?.1))
        }
        _ => None,
    }
}

pub(in crate::grammar) fn features_in(list: &Datum) -> impl Iterator<Item = (Kind, &str)> + Clone {
    let features = if let Datum::List(features, _) = list { &features[..] } else { &[] };
    features.iter().filter_map(parts)
}

pub(in crate::grammar) fn categories_in(list: &Datum) -> impl Iterator<Item = &str> {
    features_in(list).filter(|feature| feature.0 == Kind::Category).map(|(_, name)| name)
}

/// The side of its host that an adjunct takes.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Left,
    Right,
}

pub(super) const ADJUNCTION_MARKS: [(&str, Side); 4] =
    [(">>", Side::Left), ("≫", Side::Left), ("<<", Side::Right), ("≪", Side::Right)];

/// Features, and where they are written.
pub(in crate::grammar) type Features = (Vec<Datum>, Span);

/// The entries and adjunctions of a file in any notation.
#[derive(Default)]
pub(super) struct Lexicon {
    entries: Rules,
    adjunctions: Vec<(Vec<Datum>, Span)>,
    words: Vec<String>,
    pub(in crate::grammar) starts: Vec<(String, Span)>,
    pub(in crate::grammar) has_meanings: bool,
    pub(in crate::grammar) remarks: Vec<String>,
}

impl Lexicon {
    /// A sentence is split at spaces, so a word with a space in it is several.
    pub(in crate::grammar) fn add(
        &mut self,
        source: &Source,
        (words, span): (&[impl AsRef<str>], Span),
        features: Features,
    ) -> Result<(), Error> {
        if features.0.is_empty() {
            let error = source.error(features.1, "this entry has no features");
            return Err(error.help("give it at least a category"));
        }
        let words = words.iter().flat_map(|word| word.as_ref().split_whitespace());
        self.entries.push((Datum::list(words.clone().map(Datum::atom)), span), features);
        self.words.extend(words.map(str::to_owned));
        Ok(())
    }

    /// Takes the features before and after the mark, which points from the adjunct to the host.
    pub(super) fn add_adjunction(
        &mut self,
        source: &Source,
        before: Features,
        side: Side,
        after: Features,
    ) -> Result<(), Error> {
        let span = before.1.start..after.1.end;
        if before.0.is_empty() || after.0.is_empty() {
            let error = source.error(span, "an adjunction needs features on both sides");
            return Err(error.help("`a >> n` puts an `a` before an `n`, and `v << p` puts a `p` after a `v`"));
        }
        let (side, adjunct, host) = match side {
            Side::Left => ("left", before.0, after.0),
            Side::Right => ("right", after.0, before.0),
        };
        let row = vec![Datum::atom(side), Datum::List(adjunct, None), Datum::List(host, None)];
        self.adjunctions.push((row, span));
        Ok(())
    }

    pub(in crate::grammar) fn categories(&self) -> FxHashSet<&str> {
        self.entries.rows.iter().flat_map(|entry| categories_in(&entry[1])).collect()
    }

    /// The usual name of a clause, or else the one category that is part of no other.
    fn default_start(&self) -> Option<Datum> {
        let categories = self.categories();
        let mut tops = categories.clone();
        let selected = self.entries.rows.iter().flat_map(|entry| {
            let selectors = features_in(&entry[1]).filter(|feature| feature.0.selects());
            selectors.map(|(_, name)| (name, categories_in(&entry[1]).next()))
        });
        let adjoined = self
            .adjunctions
            .iter()
            .filter_map(|(row, _)| Some((categories_in(&row[1]).next()?, categories_in(&row[2]).next())));
        for (part, _) in selected.chain(adjoined).filter(|&(part, whole)| whole != Some(part)) {
            tops.remove(part);
        }
        let usual = ["c", "C"].into_iter().find(|name| categories.contains(name));
        usual.or(tops.iter().next().copied().filter(|_| tops.len() == 1)).map(Datum::atom)
    }

    /// In a directional lexicon, each `=x` selects to the left.
    fn direct_selectors(&mut self, source: &Source) {
        let rows = self.entries.rows.iter_mut().chain(self.adjunctions.iter_mut().map(|(row, _)| row));
        let lists = rows.flat_map(|row| &mut row[1..]);
        let features = lists.filter_map(|list| if let Datum::List(all, _) = list { Some(all) } else { None });
        let functors: Vec<_> = features
            .flatten()
            .filter_map(
                |feature| if let Datum::Compound(functor, _) = feature { Some(functor) } else { None },
            )
            .collect();
        let is_directive = |line: &str| {
            let directive = line.split('#').next().unwrap_or_default().trim().strip_prefix('%');
            directive.and_then(|rest| rest.split('%').next()).map(str::trim_end) == Some("directional")
        };
        if functors.iter().any(|functor| *functor == SELECT_RIGHT) || source.text.lines().any(is_directive) {
            for functor in functors.into_iter().filter(|functor| *functor == SELECT) {
                *functor = SELECT_LEFT.into();
            }
            let meaning = "`x=` selects to the right and `=x` to the left";
            self.remarks.push(format!("{} is read as directional: {meaning}", source.name));
        }
    }

    /// What a system must have beyond merge and move.
    fn needs(&self) -> impl Iterator<Item = &'static str> {
        let lists = self.entries.rows.iter().filter_map(|entry| match &entry[1] {
            Datum::List(features, _) => Some(features),
            _ => None,
        });
        let by_feature = lists.flatten().filter_map(|feature| {
            let Datum::Compound(functor, _) = feature else { return None };
            EXTENSIONS.iter().find(|(prefix, _)| functor.starts_with(prefix)).map(|&(_, extension)| extension)
        });
        by_feature.chain(self.adjunctions.first().map(|_| "adjunction"))
    }

    pub(in crate::grammar) fn into_contents(mut self, source: &Source) -> Result<Contents, Error> {
        if self.entries.rows.is_empty() {
            let remedy = "write them as `sleeps :: =d v`, or in a `.pl` file as `[sleeps]::[=d,v].`";
            return Err(Error::new(format!("{} has no lexical entries", source.name)).help(remedy));
        }
        self.direct_selectors(source);
        if self.has_meanings {
            self.remarks.push(format!("{} has meanings after a second `::`, which are skipped", source.name));
        }
        let (starts, start) = match self.starts.first() {
            Some((_, span)) => (
                self.starts.iter().map(|(name, _)| Datum::atom(name)).collect(),
                Start::Declared(span.clone()),
            ),
            None => (self.default_start().into_iter().collect(), Start::Assumed),
        };
        let needs = self.needs().map(|extension| vec![Datum::atom(extension)]).collect();
        let mut contents = self.entries.into_contents(LEXICAL, starts, start, self.words);
        let mut seen = FxHashSet::default();
        self.adjunctions.retain(|(row, _)| seen.insert(row.clone()));
        let (rows, spans): (_, Vec<Span>) = self.adjunctions.into_iter().unzip();
        contents.facts.push(Facts::new(ADJUNCTION, 3, rows));
        contents.facts.push(Facts::new(NEEDS, 1, needs));
        contents.layout.adjunctions =
            spans.into_iter().map(|span| RuleSpans { left: span.clone(), right: span }).collect();
        contents.layout.remarks = self.remarks;
        Ok(contents)
    }
}

pub(in crate::grammar) fn is_directional(grammar: &Grammar) -> bool {
    grammar.rows(NEEDS).contains(&vec![Datum::atom(DIRECTIONAL)])
}

pub(in crate::grammar) fn no_start(file: &str, format: Format) -> Error {
    let line = match format {
        Format::Stabler => "startCategory(CATEGORY).",
        Format::StablerPython => "start = 'CATEGORY'",
        _ => "%start CATEGORY",
    };
    Error::new(format!("{file} names no start category, and has no category `c` or `C`"))
        .help(format!("add the line `{line}`, or give `--start`"))
}
