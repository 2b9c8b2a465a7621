//! Splits a rule file into tokens.

use std::ops::Range;

use crate::request::checkpoint;
use crate::source::{Error, Source};

pub(super) type Span = Range<usize>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Name(String),
    Quoted(String),
    Var(String),
    /// Unsigned: a minus sign is a token of its own.
    Int(u64),
    Decimal(f64),
    Symbol(&'static str),
    /// The inference line.
    Line,
    End,
}

/// Each spelling and the symbol that it stands for; a longer one comes before its prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("==", "=="), ("=>", "=>"), ("=<", "<="), ("<=", "<="), (">=", ">="), ("!=", "!="), ("\\=", "!="),
    ("->", "->"), ("::", "::"), ("++", "++"), ("≠", "!="), ("≤", "<="), ("≥", ">="), ("→", "->"),
    ("⇒", "=>"), ("−", "-"), ("–", "-"), ("=", "="), ("<", "<"), (">", ">"), (":", ":"), ("+", "+"),
    ("-", "-"), ("*", "*"), ("/", "/"), ("\\", "\\"), ("(", "("), (")", ")"), ("[", "["), ("]", "]"),
    ("{", "{"), ("}", "}"), (",", ","), ("|", "|"), (".", "."), (";", ";"),
];

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || unicode_normalization::char::is_combining_mark(c)
}

fn run_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}

/// A hyphen between two letters or digits is part of an atom: `top-down`.
fn atom_length(text: &str) -> usize {
    let mut length = run_length(text, is_name_part);
    while let Some(more) =
        text[length..].strip_prefix('-').filter(|more| more.starts_with(char::is_alphanumeric))
    {
        length += 1 + run_length(more, is_name_part);
    }
    length
}

/// A word processor turns `---` into a long dash, so those count for more than one.
fn line_length(text: &str) -> Option<usize> {
    let length = run_length(text, |c| matches!(c, '-' | '–' | '−' | '—' | '─' | '―'));
    let weight: usize = text[..length].chars().map(|c| if matches!(c, '—' | '―') { 3 } else { 1 }).sum();
    (weight >= 3).then_some(length)
}

fn quoted(source: &Source, start: usize, open: char) -> Result<(Token, usize), Error> {
    let closers: &[char] = match open {
        '\'' => &['\''],
        '"' => &['"'],
        '‘' | '’' => &['’', '‘'],
        _ => &['”', '“'],
    };
    let mut text = String::new();
    let mut chars = source.text[start..].char_indices().skip(1).peekable();
    while let Some((offset, c)) = chars.next() {
        match c {
            '\n' | '\0' => break,
            _ if closers.contains(&c) => return Ok((Token::Quoted(text), offset + c.len_utf8())),
            // Any other backslash stands for itself, as in 's\np'.
            '\\' => text.push(
                chars
                    .next_if(|(_, next)| matches!(next, '\\' | '\'' | '"'))
                    .map_or(c, |(_, escaped)| escaped),
            ),
            _ => text.push(c),
        }
    }
    let error = source.error(start..start + open.len_utf8(), "this quote is never closed");
    Err(error.help("close it on the same line; write \\' or \\\" for a quote inside"))
}

/// `12`, `0.25` or `1e-5`.
fn number(source: &Source, start: usize) -> Result<(Token, usize), Error> {
    let rest = &source.text[start..];
    let mut length = run_length(rest, is_name_part);
    let goes_on = |length: usize, marks: &[char]| {
        let more =
            rest[length..].strip_prefix(marks).filter(|more| more.starts_with(|c: char| c.is_ascii_digit()));
        more.map_or(0, |more| 1 + run_length(more, is_name_part))
    };
    length += goes_on(length, &['.']);
    if rest[..length].ends_with(['e', 'E']) {
        length += goes_on(length, &['-', '+']);
    }
    let written = &rest[..length];
    let (token, kind) = if written.contains(['.', 'e', 'E']) {
        let is_zero =
            written.split(['e', 'E']).take(1).all(|digits| digits.trim_matches(['0', '.']).is_empty());
        let value = written.parse().ok().filter(|value: &f64| value.is_normal() || is_zero);
        (value.map(Token::Decimal), "a decimal number between 1e-307 and 1e308")
    } else {
        (written.parse().ok().map(Token::Int), "a 64-bit whole number")
    };
    token.map(|token| (token, length)).ok_or_else(|| {
        source
            .error(start..start + length, format!("this is not {kind}"))
            .help("put it in quotes to make it an atom")
    })
}

fn token_at(source: &Source, start: usize, first: char) -> Result<(Token, usize), Error> {
    checkpoint();
    let rest = &source.text[start..];
    if let Some(length) = line_length(rest) {
        return Ok((Token::Line, length));
    }
    if first.is_uppercase() || first == '_' || first == '$' {
        let length = first.len_utf8() + run_length(&rest[first.len_utf8()..], is_name_part);
        let length = length + run_length(&rest[length..], |c| matches!(c, '\'' | '′' | '’'));
        return Ok((Token::Var(rest[..length].replace(['′', '’'], "'")), length));
    }
    if first.is_alphabetic() {
        let length = atom_length(rest);
        return Ok((Token::Name(rest[..length].to_owned()), length));
    }
    if first.is_ascii_digit() {
        return number(source, start);
    }
    if matches!(first, '\'' | '"' | '‘' | '’' | '“' | '”') {
        return quoted(source, start, first);
    }
    if rest.strip_prefix(":-").is_some_and(|more| more.starts_with(char::is_whitespace)) {
        return Ok((Token::Name("if".into()), 2));
    }
    if rest.starts_with("\\+ ") {
        return Ok((Token::Name("not".into()), 2));
    }
    match SYMBOLS
        .iter()
        .find(|(spelling, _)| spelling.as_bytes()[0] == rest.as_bytes()[0] && rest.starts_with(spelling))
    {
        Some((spelling, symbol)) => Ok((Token::Symbol(symbol), spelling.len())),
        None => Err(source
            .error(
                start..start + first.len_utf8(),
                format!("unexpected character `{}`", first.escape_debug()),
            )
            .help("an atom with such characters goes in quotes")),
    }
}

pub(super) fn tokens(source: &Source) -> Result<Vec<(Token, Span)>, Error> {
    let (mut tokens, mut at) = (Vec::<(Token, Span)>::new(), 0);
    while let Some(first) = source.text[at..].chars().next() {
        if first.is_whitespace() {
            at += first.len_utf8();
        } else if first == '#' || first == '%' {
            at += run_length(&source.text[at..], |c| c != '\n');
        } else {
            let (token, length) = token_at(source, at, first)?;
            tokens.push((token, at..at + length));
            at += length;
        }
    }
    let end = tokens.last().map_or(0, |(_, span)| span.end);
    tokens.push((Token::End, end..end));
    Ok(tokens)
}
