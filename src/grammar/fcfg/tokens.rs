//! The pieces of a feature structure that can be read without knowing its variables.

use crate::grammar::cfg::productions::{quoted, skip_space};
use crate::grammar::cursor::{Cursor, is_word_character};
use crate::grammar::string_literals;
use crate::source::Error;
use crate::source::typography::arrow;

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
    let start = ahead.at;
    if !matches!(string_literals::quoted_name(&mut ahead), Ok(Some(_))) {
        feature_name(&mut ahead);
    }
    let is_unnamed = ahead.at == start;
    skip_space(&mut ahead);
    is_unnamed || !(ahead.eat('=') || ahead.eat_arrow())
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

/// Whether the value that is next is a structure: `(1)agr[…]`, `[…]` or `@"name"`.
pub(super) fn is_structure(cursor: &Cursor) -> bool {
    let mut ahead = Cursor { source: cursor.source, at: cursor.at };
    let is_labelled = label(&mut ahead).is_some();
    let is_quoted = string_literals::is_quoted_name(ahead.rest());
    let is_named = !prefix(&mut ahead).is_empty();
    is_quoted || is_labelled && is_named || ahead.peek() == Some('[')
}

/// Reads a value in quotes, which is a Python string unless a quote is curly.
pub(super) fn string(cursor: &mut Cursor, is_raw: bool) -> Result<String, Error> {
    let start = cursor.at;
    // Unlike Python's, a raw string may end in a backslash, where the value plainly ends there.
    let mut ahead = Cursor { source: cursor.source, at: start };
    if is_raw
        && let Ok(text) = quoted(&mut ahead)
        && ahead.rest().trim_start_matches([' ', '\t']).starts_with([',', ']'])
    {
        cursor.at = ahead.at;
        return Ok(text);
    }
    string_literals::string(cursor, is_raw).or_else(|error| {
        let text = quoted(cursor)?;
        let is_curly = |quote: Option<char>| quote.is_some_and(|quote| !quote.is_ascii());
        let written = &cursor.source.text[start..cursor.at];
        let is_pasted = is_curly(written.chars().next()) || is_curly(written.chars().next_back());
        if is_pasted { Ok(text) } else { Err(error) }
    })
}
