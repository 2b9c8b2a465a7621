//! Minimalist lexicons, `.mg`, and the features that Stabler's notation shares with them.

use rustc_hash::FxHashSet;

use super::cursor::{Cursor, is_word_character};
use super::{Contents, Format, Rules, Span, Start};
use crate::source::typography::{is_epsilon, keyboard, on_keyboard};
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

pub(super) const LEXICAL: &str = "lexical";

const FEATURES: &str = "the features are `=x`, `x`, `+f`, `+>f` and `-f`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Selector,
    Category,
    Licensor,
    RightwardLicensor,
    Licensee,
}

/// Each kind of feature, with the mark before its name and the functor of its term.
const KINDS: [(Kind, &str, &str); 4] = [
    (Kind::Selector, "=", "="),
    (Kind::Licensor, "+", "+"),
    (Kind::RightwardLicensor, "+>", "rightward"),
    (Kind::Licensee, "-", "-"),
];

/// The feature with these marks around its name, or an error that says what the marks are for.
pub(super) fn feature(source: &Source, span: Span, [before, name, after]: [&str; 3]) -> Result<Datum, Error> {
    if !name.is_empty() && after.is_empty() {
        if before.is_empty() {
            return Ok(Datum::atom(name));
        }
        if let Some(&(_, _, functor)) = KINDS.iter().find(|(_, mark, _)| *mark == before) {
            return Ok(Datum::compound(functor, [Datum::atom(name)]));
        }
    }
    let written = clipped(&source.text[span.clone()]);
    let purpose = match (before, after) {
        _ if name.is_empty() => None,
        ("=>" | "<=" | "⇒" | "⇐", "") | ("", "<=" | "=>") | ("=", "<" | ">") => Some("head movement"),
        ("==>" | "<==", "") | ("", "==>" | "<==") => Some("affix hopping"),
        ("~" | "≈" | ">>" | "<<", "") | ("", "~" | "≈" | ">>" | "<<") => Some("adjunction"),
        ("", "=") => Some("selection to one side"),
        _ => None,
    };
    let message = match purpose {
        Some(purpose) => format!("the feature `{written}` is for {purpose}, which is not supported"),
        None => format!("unknown feature `{written}`"),
    };
    Err(source.error(span, message).help(format!("{FEATURES}, with no space inside")))
}

/// The kind and the name of a feature that [`feature`] made.
pub(super) fn parts(feature: &Datum) -> Option<(Kind, &str)> {
    match feature {
        Datum::Atom(name) => Some((Kind::Category, name)),
        Datum::Compound(functor, args) => {
            let (kind, ..) = KINDS.iter().find(|(.., known)| known == functor)?;
            Some((*kind, parts(args.first()?)?.1))
        }
        _ => None,
    }
}

pub(super) fn features_of(entry: &[Datum]) -> impl Iterator<Item = (Kind, &str)> + Clone {
    let features = if let Datum::List(features, _) = &entry[1] { &features[..] } else { &[] };
    features.iter().filter_map(parts)
}

/// The entries of a file in either notation.
#[derive(Default)]
pub(super) struct Lexicon {
    rules: Rules,
    words: Vec<String>,
    pub(super) starts: Vec<(String, Span)>,
}

impl Lexicon {
    pub(super) fn add(&mut self, (words, span): (Vec<String>, Span), features: (Vec<Datum>, Span)) {
        self.rules.push((Datum::list(words.iter().map(Datum::atom)), span), features);
        self.words.extend(words);
    }

    fn named(&self, kind: Kind) -> FxHashSet<&str> {
        let features = self.rules.rows.iter().flat_map(|entry| features_of(entry));
        features.filter(|feature| feature.0 == kind).map(|(_, name)| name).collect()
    }

    /// The usual name of a clause, or else the one category that is selected by no other.
    fn default_start(&self) -> Option<Datum> {
        let categories = self.named(Kind::Category);
        let mut tops = categories.clone();
        for entry in &self.rules.rows {
            let own = features_of(entry).find(|feature| feature.0 == Kind::Category).map(|(_, name)| name);
            for (_, name) in features_of(entry).filter(|feature| feature.0 == Kind::Selector) {
                if own != Some(name) {
                    tops.remove(name);
                }
            }
        }
        let usual = ["c", "C"].into_iter().find(|name| categories.contains(name));
        usual.or(tops.iter().next().copied().filter(|_| tops.len() == 1)).map(Datum::atom)
    }

    pub(super) fn into_contents(self, source: &Source) -> Result<Contents, Error> {
        if self.rules.rows.is_empty() {
            let remedy = "write them as `sleeps :: =d v`, or in a `.pl` file as `[sleeps]::[=d,v].`";
            return Err(Error::new(format!("{} has no lexical entries", source.name)).help(remedy));
        }
        let (starts, start) = match self.starts.first() {
            Some((_, span)) => (
                self.starts.iter().map(|(name, _)| Datum::atom(name)).collect(),
                Start::Declared(span.clone()),
            ),
            None => (self.default_start().into_iter().collect(), Start::Assumed),
        };
        Ok(self.rules.into_contents(LEXICAL, starts, start, self.words))
    }
}

pub(super) fn no_start(file: &str, format: Format) -> Error {
    let line = if format == Format::Stabler { "startCategory(CATEGORY)." } else { "%start CATEGORY" };
    Error::new(format!("{file} names no start category, and has no category `c` or `C`"))
        .help(format!("add the line `{line}`"))
}

pub(super) fn category(written: &str) -> Datum {
    Datum::Atom(on_keyboard(unquoted(written).unwrap_or(written)))
}

pub(super) fn read(source: &Source) -> Result<Contents, Error> {
    let mut lexicon = Lexicon::default();
    // `% start c` is a directive as it is in NLTK, but `% start here` is a comment.
    let mut spaced_starts = Vec::new();
    let mut cursor = Cursor::new(source);
    while cursor.peek().is_some() {
        skip_blanks(&mut cursor);
        let line = cursor.at;
        if cursor.eat('%') {
            let spaced = skip_blanks(&mut cursor);
            if cursor.take_while(is_word_character).eq_ignore_ascii_case("start") {
                match (start_directive(&mut cursor), spaced) {
                    (start, false) => lexicon.starts.push(start?),
                    (start, true) => spaced_starts.extend(start.ok()),
                }
            }
        } else if !at_line_end(&cursor) {
            entry(&mut cursor, line, &mut lexicon)?;
        }
        cursor.skip_line();
    }
    if lexicon.starts.is_empty() {
        let categories = lexicon.named(Kind::Category);
        spaced_starts.retain(|(name, _)| categories.contains(name.as_str()));
        lexicon.starts = spaced_starts;
    }
    if let Some((_, span)) = lexicon.starts.iter().find(|(name, _)| *name != lexicon.starts[0].0) {
        return Err(source.error(span.clone(), "a second start category").help("keep one `%start` line"));
    }
    lexicon.into_contents(source)
}

fn start_directive(cursor: &mut Cursor) -> Result<(String, Span), Error> {
    skip_blanks(cursor);
    let start = cursor.at;
    let name = name(cursor);
    let span = start..cursor.at;
    skip_blanks(cursor);
    if name.is_empty() || !at_line_end(cursor) {
        let what = if name.is_empty() { "a category" } else { "nothing after the start category" };
        return Err(cursor.expected(what).help("write it as `%start c`"));
    }
    Ok((name, span))
}

fn entry(cursor: &mut Cursor, start: usize, lexicon: &mut Lexicon) -> Result<(), Error> {
    let source = cursor.source;
    let line = cursor.rest().split('\n').next().unwrap_or_default();
    let line_span = start..start + line.trim_end().len();
    let separator = ["::", "∷"].into_iter().filter_map(|mark| Some((line.find(mark)?, mark))).min();
    let Some((mut length, mark)) = separator else {
        let has_arrow = line.contains("->") || line.contains('→');
        let error = source.error(line_span, "expected `::` between a word and its features");
        return Err(error.help(match () {
            () if line.contains(">>") || line.contains("<<") => "adjunction is not supported",
            () if has_arrow => "a context-free grammar needs the ending `.cfg`",
            () => "write an entry as `sleeps :: =d v`; a comment starts with `#` or `%`",
        }));
    };
    // In `a::: x` the word is `a:`.
    while line[length..].starts_with(":::") {
        length += 1;
    }
    let written = line[..length].trim_end();
    cursor.at += length + mark.len();
    skip_blanks(cursor);
    if written.starts_with('[') && cursor.peek() == Some('[') {
        let error = source.error(line_span, "this entry is in Stabler's Prolog notation");
        return Err(error.help("give the file the ending `.pl`"));
    }
    let (first, mut features) = (cursor.at, Vec::new());
    while !at_line_end(cursor) {
        features.push(written_feature(cursor)?);
        cursor.take_while(|c| matches!(c, ' ' | '\t' | ','));
    }
    if features.is_empty() {
        return Err(source
            .error(line_span, "this entry has no features")
            .help("give it at least a category"));
    }
    if written == "å" && source.is_guessed {
        let message =
            "this file is not Unicode, and this byte is `å` in Latin-1 but `ε` in the Greek code page";
        return Err(source.error(start..start + written.len(), message).help("save the file as UTF-8"));
    }
    let words = match unquoted(written) {
        None if is_epsilon(written) || ["∅", "[]"].contains(&written) => "",
        inside => inside.unwrap_or(written),
    };
    let words = words.split_whitespace().map(str::to_owned).collect();
    lexicon.add((words, start..start + written.len()), (features, cursor.span_from(first)));
    Ok(())
}

fn written_feature(cursor: &mut Cursor) -> Result<Datum, Error> {
    let start = cursor.at;
    let inside = |c: char| !c.is_whitespace() && !matches!(c, ',' | '#' | '%');
    let before = on_keyboard(cursor.take_while(|c| inside(c) && !is_word_character(c)));
    let name = name(cursor);
    let after = on_keyboard(cursor.take_while(inside));
    if ["::", "∷"].contains(&before.as_str()) || after.starts_with("::") {
        let error = cursor.source.error(start..cursor.at, "a second `::` on one line");
        return Err(error.help("put each entry on a line of its own"));
    }
    if cursor.at == start {
        return Err(cursor.expected("a feature").help(FEATURES));
    }
    feature(cursor.source, start..cursor.at, [&before, &name, &after])
}

/// Reads a name such as `d`, `v*`, `T'`, `agr-o` or `d.pl`.
fn name(cursor: &mut Cursor) -> String {
    let start = cursor.at;
    let mut end = start;
    while !cursor.take_while(is_word_character).is_empty() {
        cursor.take_while(|c| matches!(c, '\'' | '*' | '°'));
        end = cursor.at;
        let _ = cursor.eat('-') || cursor.eat('.');
    }
    cursor.at = end;
    on_keyboard(&cursor.source.text[start..end])
}

/// The inside of a text that has quotes around it.
fn unquoted(text: &str) -> Option<&str> {
    ['\'', '"'].into_iter().find_map(|quote| {
        let is_quote = |c| keyboard(c) == quote;
        text.strip_prefix(is_quote)?.strip_suffix(is_quote)
    })
}

fn skip_blanks(cursor: &mut Cursor) -> bool {
    !cursor.take_while(|c| matches!(c, ' ' | '\t')).is_empty()
}

fn at_line_end(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some('\n' | '#' | '%'))
}
