//! Minimalist lexicons, `.mg`: `which :: =n d -wh`.

use super::lexicon::{ADJUNCTION_MARKS, FEATURES, Features, Kind, Lexicon, feature, parts};
use crate::grammar::cursor::{Cursor, is_word_character};
use crate::grammar::{Contents, Span};
use crate::source::typography::{is_epsilon, keyboard, on_keyboard};
use crate::source::{Error, Source};
use crate::term::Datum;

pub(in crate::grammar) fn category(written: &str) -> Datum {
    Datum::Atom(on_keyboard(unquoted(written).unwrap_or(written)))
}

pub(in crate::grammar) fn read(source: &Source) -> Result<Contents, Error> {
    let mut lexicon = Lexicon::default();
    // `% start c` is a directive as it is in NLTK, but `% start here` is a comment.
    let mut spaced_starts = Vec::new();
    let mut cursor = Cursor::new(source);
    while cursor.peek().is_some() {
        skip_blanks(&mut cursor);
        if cursor.eat('%') {
            let spaced = skip_blanks(&mut cursor);
            if cursor.take_while(is_word_character).eq_ignore_ascii_case("start") {
                match (start_directive(&mut cursor), spaced) {
                    (starts, false) => lexicon.starts.extend(starts?),
                    (Ok(start), true) if start.len() == 1 => spaced_starts.extend(start),
                    (_, true) => {}
                }
            }
        } else if !at_line_end(&cursor) && !adjunction(&mut cursor, &mut lexicon)? {
            entry(&mut cursor, &mut lexicon)?;
            lexicon.has_meanings |= !at_line_end(&cursor);
        }
        cursor.skip_line();
    }
    if lexicon.starts.is_empty() {
        let categories = lexicon.categories();
        spaced_starts.retain(|(name, _)| categories.contains(name.as_str()));
        lexicon.starts = spaced_starts;
    }
    lexicon.into_contents(source)
}

fn start_directive(cursor: &mut Cursor) -> Result<Vec<(String, Span)>, Error> {
    let mut starts = Vec::new();
    skip_blanks(cursor);
    while starts.is_empty() || !at_line_end(cursor) {
        let start = cursor.at;
        let name = name(cursor);
        if name.is_empty() {
            return Err(cursor
                .expected("a category")
                .help("write it as `%start c`, or `%start c q` for several"));
        }
        starts.push((name, start..cursor.at));
        skip_separators(cursor);
    }
    Ok(starts)
}

/// The place and the length of the first `::` in a text.
fn colons(text: &str) -> Option<(usize, usize)> {
    ["::", "∷"].into_iter().filter_map(|mark| Some((text.find(mark)?, mark.len()))).min()
}

/// The rest of the line, up to its comment.
fn uncommented<'a>(cursor: &Cursor<'a>) -> &'a str {
    cursor.rest().split(['\n', '#', '%']).next().unwrap_or_default()
}

/// Reads the line if it is one such as `a >> n`.
fn adjunction(cursor: &mut Cursor, lexicon: &mut Lexicon) -> Result<bool, Error> {
    let (start, line) = (cursor.at, uncommented(cursor));
    let marks = ADJUNCTION_MARKS.into_iter().filter_map(|(mark, side)| Some((line.find(mark)?, mark, side)));
    let is_entry = colons(line).is_some() || matches!(cursor.peek(), Some('\'' | '"'));
    let Some((at, mark, side)) = marks.min_by_key(|found| found.0).filter(|_| !is_entry) else {
        return Ok(false);
    };
    if line.starts_with('[') {
        return Err(in_prolog(cursor.source, start..start + line.trim_end().len(), "adjunction"));
    }
    let before = features(cursor, start + at)?;
    cursor.at = start + at + mark.len();
    let after = features(cursor, start + line.len())?;
    lexicon.add_adjunction(cursor.source, before, side, after).map(|()| true)
}

fn in_prolog(source: &Source, span: Span, what: &str) -> Error {
    source
        .error(span, format!("this {what} is in Stabler's Prolog notation"))
        .help("give the file the ending `.pl`")
}

/// Reads up to the line's end, its comment or the entry's meaning.
fn entry(cursor: &mut Cursor, lexicon: &mut Lexicon) -> Result<(), Error> {
    let (source, start) = (cursor.source, cursor.at);
    let line = cursor.rest().split('\n').next().unwrap_or_default();
    let line_span = start..start + line.trim_end().len();
    let Some((mut length, mark)) = colons(line) else {
        let error = source.error(line_span, "expected `::` between a word and its features");
        return Err(error.help(if line.contains("->") || line.contains('→') {
            "a context-free grammar needs the ending `.cfg`"
        } else {
            "write an entry as `sleeps :: =d v`; a comment starts with `#` or `%`"
        }));
    };
    // In `a::: x` the word is `a:`.
    while line[length..].starts_with(":::") {
        length += 1;
    }
    let written = line[..length].trim_end();
    cursor.at += length + mark;
    skip_blanks(cursor);
    if written.starts_with('[') && cursor.peek() == Some('[') {
        return Err(in_prolog(source, line_span, "entry"));
    }
    let rest = uncommented(cursor);
    let meaning = colons(rest);
    let end = cursor.at + meaning.map_or(rest.len(), |(at, _)| at);
    let (features, mut span) = features(cursor, end)?;
    // The word of a second entry reads as a second category.
    let categories = features.iter().filter_map(parts).filter(|feature| feature.0 == Kind::Category);
    if let Some((_, mark)) = meaning.filter(|_| categories.count() > 1) {
        let error = source.error(end..end + mark, "a second `::` on one line");
        return Err(error.help("put each entry on a line of its own"));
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
    if features.is_empty() {
        span = line_span;
    }
    lexicon.add(source, (&[words], start..start + written.len()), (features, span))
}

/// The features from here to the offset `end`.
fn features(cursor: &mut Cursor, end: usize) -> Result<Features, Error> {
    skip_blanks(cursor);
    let (first, mut features) = (cursor.at, Vec::new());
    while cursor.at < end {
        let start = cursor.at;
        let token = cursor.source.text[start..end].split(|c: char| c.is_whitespace() || c == ',').next();
        let token_end = start + token.map_or(0, str::len);
        if token_end == start {
            return Err(cursor.expected("a feature").help(FEATURES));
        }
        let marks = cursor.source.text[start..token_end].split(is_word_character).next().unwrap_or_default();
        cursor.at += marks.len();
        let name = if cursor.at < token_end { name(cursor) } else { String::new() };
        let after = on_keyboard(&cursor.source.text[cursor.at..token_end]);
        features.push(feature(cursor.source, start..token_end, [&on_keyboard(marks), &name, &after])?);
        cursor.at = token_end;
        skip_separators(cursor);
    }
    Ok((features, cursor.span_from(first)))
}

/// Reads a name such as `d`, `v*`, `T'`, `agr-o`, `d.pl` or `d[pl]`.
fn name(cursor: &mut Cursor) -> String {
    let start = cursor.at;
    let mut end = start;
    while !cursor.take_while(is_word_character).is_empty() {
        cursor.take_while(|c| matches!(c, '\'' | '*' | '°'));
        end = cursor.at;
        let _ = cursor.eat('-') || cursor.eat('.');
    }
    cursor.at = end;
    while end > start && cursor.eat('[') {
        cursor.take_while(|c| is_word_character(c) || matches!(c, '+' | '-' | '.'));
        if cursor.eat(']') {
            end = cursor.at;
        }
    }
    cursor.at = end;
    on_keyboard(&cursor.source.text[start..end])
}

/// The inside of a text that has quotes around it.
pub(in crate::grammar) fn unquoted(text: &str) -> Option<&str> {
    ['\'', '"'].into_iter().find_map(|quote| {
        let is_quote = |c| keyboard(c) == quote;
        text.strip_prefix(is_quote)?.strip_suffix(is_quote)
    })
}

fn skip_blanks(cursor: &mut Cursor) -> bool {
    !cursor.take_while(|c| matches!(c, ' ' | '\t')).is_empty()
}

fn skip_separators(cursor: &mut Cursor) {
    cursor.take_while(|c| matches!(c, ' ' | '\t' | ','));
}

fn at_line_end(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some('\n' | '#' | '%'))
}
