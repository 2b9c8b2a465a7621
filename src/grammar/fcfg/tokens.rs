//! The pieces of a feature structure that can be read without knowing its variables.

use crate::grammar::cursor::{Cursor, is_word_character};
use crate::grammar::productions::{quoted, skip_space};
use crate::source::typography::arrow;
use crate::source::{Error, clipped};

/// Reads `[part, part]`, where a comma may follow the last part too.
pub(super) fn bracketed(
    cursor: &mut Cursor,
    mut part: impl FnMut(&mut Cursor) -> Result<(), Error>,
) -> Result<(), Error> {
    let open = cursor.at;
    cursor.bump();
    let mut separated = true;
    loop {
        skip_space(cursor);
        match cursor.peek() {
            Some(']') => {
                cursor.bump();
                return Ok(());
            }
            None | Some('\n') => {
                let error = cursor.source.error(open..open + 1, "this bracket is never closed");
                return Err(error.help("add `]`, or end the line with `\\` to go on in the next"));
            }
            _ if separated => part(cursor)?,
            _ => {
                let remedy = "put commas between features, and quotes around a value with unusual characters";
                return Err(cursor.expected("`,` or `]`").help(remedy));
            }
        }
        skip_space(cursor);
        separated = cursor.eat(',');
    }
}

/// Whether the bracket that is next holds values, as in `[a, b]`, and no features.
pub(super) fn is_list(cursor: &Cursor) -> bool {
    let mut ahead = Cursor { source: cursor.source, at: cursor.at + 1 };
    skip_space(&mut ahead);
    if matches!(ahead.peek(), Some('+' | '-' | ']')) {
        return arrow(ahead.rest()).is_some();
    }
    let name = feature_name(&mut ahead);
    skip_space(&mut ahead);
    name.is_empty() || !(ahead.eat('=') || ahead.eat_arrow())
}

pub(super) fn feature_name<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    cursor.take_while(|c| {
        !matches!(
            c,
            ' ' | '\t' | '\n' | '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ',' | '→'
        )
    })
}

/// Reads `(1)` if it is next, and gives its digits.
pub(super) fn label<'a>(cursor: &mut Cursor<'a>) -> Option<&'a str> {
    let inside = cursor.rest().strip_prefix('(')?;
    let digits = &inside[..inside.find(|c: char| !c.is_ascii_digit())?];
    if digits.is_empty() || !inside[digits.len()..].starts_with(')') {
        return None;
    }
    cursor.at += digits.len() + 2;
    skip_space(cursor);
    Some(digits)
}

/// Reads a name, a number or a `?variable`, stopping before an arrow.
pub(super) fn prefix<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let (start, rest) = (cursor.at, cursor.rest());
    cursor.eat('?');
    loop {
        cursor.take_while(is_word_character);
        if cursor.peek() != Some('-') || arrow(cursor.rest()).is_some() {
            break;
        }
        cursor.bump();
    }
    if &rest[..cursor.at - start] == "?" {
        cursor.at = start;
    }
    &rest[..cursor.at - start]
}

/// Reads a value in quotes, which has Python's escapes unless it is `raw`.
pub(super) fn string(cursor: &mut Cursor, raw: bool) -> Result<String, Error> {
    let start = cursor.at;
    let plain = quoted(cursor)?;
    if raw || !plain.contains('\\') {
        return Ok(plain);
    }
    cursor.at = start;
    let (open, mut text) = (cursor.bump(), String::new());
    let source = cursor.source;
    let bad =
        |end| source.error(start..end, "cannot read the escapes in this value").help("write `\\\\` for `\\`");
    loop {
        match cursor.bump() {
            next if next == open => return Ok(text),
            None | Some('\n') => return Err(bad(cursor.at)),
            Some('\\') => match cursor.bump() {
                Some(same @ ('\\' | '\'' | '"')) => text.push(same),
                Some('n') => text.push('\n'),
                Some('t') => text.push('\t'),
                Some(kind @ ('x' | 'u')) => {
                    let digits = cursor.rest().get(..if kind == 'x' { 2 } else { 4 }).unwrap_or_default();
                    let code = u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
                    text.push(code.ok_or_else(|| bad(cursor.at))?);
                    cursor.at += digits.len();
                }
                _ => return Err(bad(cursor.at)),
            },
            Some(other) => text.push(other),
        }
    }
}

pub(super) fn unsupported_value(mut cursor: Cursor, feature: &str) -> Error {
    let start = cursor.at;
    let (kind, close) = match cursor.peek() {
        Some('<') => ("a lambda term", '>'),
        Some('{') => ("a set", '}'),
        Some('(') => ("a tuple", ')'),
        _ => return cursor.expected("a value").help("write `NUM=sg`, `NUM=?n`, `AGR=[…]`, `+WH` or `-WH`"),
    };
    // The arrow of an implication does not close a lambda term.
    while cursor.peek().is_some_and(|c| c != '\n') && (cursor.eat_arrow() || cursor.bump() != Some(close)) {}
    let written = clipped(&cursor.source.text[start..cursor.at]);
    let message = format!("`{}={written}` has {kind} as its value, which is not supported", clipped(feature));
    let remedy = "leave the feature out, or make its value a name or a feature structure";
    cursor.source.error(start..cursor.at, message).help(remedy)
}
