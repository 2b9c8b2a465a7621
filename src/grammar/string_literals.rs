//! Strings as Python writes them, and `@"…"` and `@@"…"`, which make a name and a word of any text.

use std::str::Chars;

use super::cursor::Cursor;
use crate::source::Error;

/// The value of the literal that starts the text, from its opening quote, and its length in bytes.
/// An error is the cause.
pub(super) fn literal(text: &str, is_raw: bool) -> Result<(String, usize), &'static str> {
    let quote = ["'''", "\"\"\"", "'", "\""].into_iter().find(|quote| text.starts_with(quote));
    let quote = quote.ok_or("expected a straight quote")?;
    let mut rest = text[quote.len()..].chars();
    while !rest.as_str().starts_with(quote) {
        match rest.next() {
            None | Some('\n') => return Err("this quote is never closed"),
            Some('\\') => _ = rest.next(),
            Some(_) => {}
        }
    }
    let end = text.len() - rest.as_str().len();
    let inside = &text[quote.len()..end];
    Ok((if is_raw { inside.to_owned() } else { unescaped(inside)? }, end + quote.len()))
}

/// As in Python, a backslash that begins no escape stands for itself.
pub(super) fn unescaped(text: &str) -> Result<String, &'static str> {
    let (mut rest, mut value) = (text.chars(), String::new());
    while let Some(next) = rest.next() {
        if next != '\\' {
            value.push(next);
            continue;
        }
        let octal = rest.clone().take(3).take_while(|c| c.is_digit(8)).count();
        if octal > 0 {
            value.push(code(&mut rest, octal, 8)?);
            continue;
        }
        match rest.next() {
            Some(same @ ('\\' | '\'' | '"')) => value.push(same),
            Some('a') => value.push('\x07'),
            Some('b') => value.push('\x08'),
            Some('t') => value.push('\t'),
            Some('n') => value.push('\n'),
            Some('v') => value.push('\x0B'),
            Some('f') => value.push('\x0C'),
            Some('r') => value.push('\r'),
            Some('x') => value.push(code(&mut rest, 2, 16)?),
            Some('u') => value.push(code(&mut rest, 4, 16)?),
            Some('U') => value.push(code(&mut rest, 8, 16)?),
            Some('N') => return Err("a character's name, `\\N{…}`, is not supported"),
            // NLTK joins continued lines with one space before it reads them.
            Some('\n') => {
                value.truncate(value.trim_end().len());
                value.push(' ');
                rest = rest.as_str().trim_start().chars();
            }
            other => value.extend(['\\'].into_iter().chain(other)),
        }
    }
    Ok(value)
}

fn code(rest: &mut Chars, digits: usize, radix: u32) -> Result<char, &'static str> {
    let number = (0..digits).try_fold(0, |number, _| Some(number * radix + rest.next()?.to_digit(radix)?));
    number.and_then(char::from_u32).ok_or("an escape here is not the number of a character")
}

/// Reads the literal whose opening quote is next.
pub(super) fn string(cursor: &mut Cursor, is_raw: bool) -> Result<String, Error> {
    let (value, length) = literal(cursor.rest(), is_raw).map_err(|cause| {
        let remedy = "write `\\\\` for a backslash, `\\'` for a quote, and any other character as itself";
        cursor.source.error(cursor.at..cursor.at + 1, cause).help(remedy)
    })?;
    cursor.at += length;
    Ok(value)
}

pub(super) fn is_quoted_name(text: &str) -> bool {
    text.starts_with("@\"") || text.starts_with("@'")
}

/// Reads `@"name"` if it is next.
pub(super) fn quoted_name(cursor: &mut Cursor) -> Result<Option<String>, Error> {
    if !is_quoted_name(cursor.rest()) {
        return Ok(None);
    }
    cursor.bump();
    string(cursor, false).map(Some)
}

/// Reads `@@"word"` if it is next.
pub(super) fn quoted_word(cursor: &mut Cursor) -> Result<Option<String>, Error> {
    if !cursor.rest().strip_prefix('@').is_some_and(is_quoted_name) {
        return Ok(None);
    }
    cursor.bump();
    quoted_name(cursor)
}

/// A literal that [`literal`] reads as this text, even after a file's text has been normalized.
pub(super) fn written(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '\\' | '"' => format!("\\{c}"),
        _ if c.is_ascii_graphic() || c == ' ' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
