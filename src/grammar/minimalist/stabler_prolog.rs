//! Minimalist lexicons in Stabler's Prolog notation, `.pl`: `[which]::[='N','D',-wh].`

use super::lexicon::{self, ADJUNCTION_MARKS, Lexicon};
use crate::grammar::cursor::{Cursor, is_word_character};
use crate::grammar::{Contents, Span};
use crate::source::typography::{keyboard, on_keyboard};
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

const CLAUSES: &str =
    "a lexicon has clauses such as `[the]::[='N','D'].`, `['A']>>['N'].` and `startCategory('C').`";

pub(in crate::grammar) fn read(source: &Source) -> Result<Contents, Error> {
    let mut lexicon = Lexicon::default();
    let cursor = &mut Cursor::new(source);
    loop {
        skip_layout(cursor)?;
        if cursor.peek().is_none() {
            return lexicon.into_contents(source);
        }
        if cursor.eat_str(":-") || cursor.eat_str("?-") {
            // A directive only tells Prolog how to read the file.
            skip_to_full_stop(cursor, cursor.at - 2..cursor.at, "directive")?;
        } else if cursor.eat_str("startCategory") {
            expect(cursor, '(')?;
            let start = cursor.at;
            lexicon.starts.push((atom(cursor)?, start..cursor.at));
            expect(cursor, ')')?;
        } else if cursor.peek() == Some('[') {
            if !adjunction(cursor, &mut lexicon)? {
                entry(cursor, &mut lexicon)?;
                lexicon.has_meanings |= skip_meaning(cursor)?;
            }
        } else {
            return Err(cursor.expected("a lexical entry").help(CLAUSES));
        }
        expect(cursor, '.')?;
    }
}

/// Reads the clause if it is one such as `[a]>>[n]`.
fn adjunction(cursor: &mut Cursor, lexicon: &mut Lexicon) -> Result<bool, Error> {
    // What the first list holds is known only from the mark that follows it.
    let ahead = &mut Cursor { source: cursor.source, at: cursor.at };
    while !matches!(ahead.peek(), None | Some(']')) {
        match ahead.peek() {
            Some('\'' | '"') => drop(quoted(ahead)?),
            _ => drop(ahead.bump()),
        }
        skip_layout(ahead)?;
    }
    ahead.bump();
    skip_layout(ahead)?;
    let Some((_, side)) = ADJUNCTION_MARKS.into_iter().find(|(mark, _)| ahead.eat_str(mark)) else {
        return Ok(false);
    };
    let before = list(cursor, feature)?;
    cursor.at = ahead.at;
    skip_layout(cursor)?;
    let after = list(cursor, feature)?;
    lexicon.add_adjunction(cursor.source, before, side, after).map(|()| true)
}

fn entry(cursor: &mut Cursor, lexicon: &mut Lexicon) -> Result<(), Error> {
    let (words, span) = list(cursor, atom)?;
    skip_layout(cursor)?;
    if !cursor.eat_str("::") && !cursor.eat('∷') {
        return Err(cursor.expected("`::`").help(CLAUSES));
    }
    skip_layout(cursor)?;
    let features = list(cursor, feature)?;
    lexicon.add(cursor.source, (&words, span), features)
}

/// Skips a third field, `::sleep(X)`, if there is one.
fn skip_meaning(cursor: &mut Cursor) -> Result<bool, Error> {
    let end = cursor.at;
    skip_layout(cursor)?;
    let start = cursor.at;
    if cursor.eat_str("::") || cursor.eat('∷') {
        return skip_to_full_stop(cursor, start..cursor.at, "meaning").map(|()| true);
    }
    cursor.at = end;
    Ok(false)
}

fn list<T>(
    cursor: &mut Cursor,
    element: fn(&mut Cursor) -> Result<T, Error>,
) -> Result<(Vec<T>, Span), Error> {
    let (start, mut elements) = (cursor.at, Vec::new());
    expect(cursor, '[')?;
    while !cursor.eat(']') {
        if !elements.is_empty() && !cursor.eat(',') {
            return Err(cursor.expected("`,` or `]`").help(CLAUSES));
        }
        skip_layout(cursor)?;
        elements.push(element(cursor)?);
        skip_layout(cursor)?;
    }
    Ok((elements, start..cursor.at))
}

fn feature(cursor: &mut Cursor) -> Result<Datum, Error> {
    let start = cursor.at;
    let is_mark = |c: char| !is_word_character(c) && !c.is_whitespace() && !"'\"()[],%".contains(c);
    let before = on_keyboard(cursor.take_while(is_mark));
    skip_layout(cursor)?;
    let bracketed = cursor.eat('(');
    let name = on_keyboard(&atom(cursor)?);
    if bracketed {
        expect(cursor, ')')?;
    }
    let mut end = cursor.at;
    skip_layout(cursor)?;
    let mut after = on_keyboard(cursor.take_while(is_mark));
    if cursor.peek() == Some('(') {
        after += cursor.take_while(|c| !matches!(c, ')' | '\n'));
        cursor.eat(')');
    }
    if !after.is_empty() {
        end = cursor.at;
    }
    lexicon::feature(cursor.source, start..end, [&before, &name, &after])
}

fn atom(cursor: &mut Cursor) -> Result<String, Error> {
    let start = cursor.at;
    if matches!(cursor.peek(), Some('\'' | '"')) {
        return quoted(cursor);
    }
    match cursor.take_while(is_word_character) {
        "" => Err(cursor.expected("a name").help("put quotes around one that is not all letters and digits")),
        name if name.starts_with(|c: char| c.is_uppercase() || c == '_') => {
            let name = clipped(name);
            let error = cursor.source.error(start..cursor.at, format!("in Prolog, `{name}` is a variable"));
            Err(error.help(format!("write `'{name}'`")))
        }
        name => Ok(name.to_owned()),
    }
}

fn quoted(cursor: &mut Cursor) -> Result<String, Error> {
    let (start, mut text) = (cursor.at, String::new());
    let open = cursor.bump().unwrap_or('\'');
    let quote = keyboard(open);
    loop {
        match cursor.bump() {
            None | Some('\n') => {
                let error = cursor.source.error(start..cursor.at, "this quote is never closed");
                return Err(error.help("double an apostrophe inside quotes: 'don''t'"));
            }
            Some('\\') if matches!(cursor.peek(), Some('\\' | '\'' | '"')) => text.extend(cursor.bump()),
            Some('\\') => {
                let error = cursor.source.error(cursor.at - 1..cursor.at + 1, "this escape is not supported");
                return Err(error.help("write the character itself, or `\\\\` for a backslash"));
            }
            // Between straight quotes a curly one is a letter, and so it is in the middle of a word.
            Some(next) if next == open || !open.is_ascii() && keyboard(next) == quote => {
                if cursor.eat(quote) {
                    text.push(quote);
                } else if !next.is_ascii() && cursor.peek().is_some_and(is_word_character) {
                    text.push(next);
                } else {
                    return Ok(text);
                }
            }
            Some(next) => text.push(next),
        }
    }
}

/// Takes one mark and the layout around it.
fn expect(cursor: &mut Cursor, mark: char) -> Result<(), Error> {
    let end = cursor.at;
    skip_layout(cursor)?;
    if cursor.eat(mark) {
        return skip_layout(cursor);
    }
    // What is missing belongs after the last thing read, which may be lines ago.
    let error = cursor.source.error(end..end, format!("expected `{mark}`"));
    Err(error.help(CLAUSES))
}

fn skip_layout(cursor: &mut Cursor) -> Result<(), Error> {
    loop {
        cursor.take_while(char::is_whitespace);
        if cursor.peek() == Some('%') {
            cursor.skip_line();
        } else if cursor.eat_str("/*") {
            let unclosed = || cursor.source.error(cursor.at - 2..cursor.at, "this comment is never closed");
            cursor.at += cursor.rest().find("*/").ok_or_else(|| unclosed().help("end it with `*/`"))? + 2;
        } else {
            return Ok(());
        }
    }
}

fn skip_to_full_stop(cursor: &mut Cursor, opening: Span, what: &str) -> Result<(), Error> {
    loop {
        skip_layout(cursor)?;
        let mut ahead = cursor.rest().chars().map(keyboard);
        match (ahead.next(), ahead.next()) {
            (Some('.'), None | Some(' ' | '\t' | '\n' | '%')) => return Ok(()),
            (Some('\'' | '"'), _) => drop(quoted(cursor)?),
            // Without this, a forgotten full stop would silently cost the next entry.
            (Some(']'), _) if ends_left_side(cursor.rest()[1..].trim_start()) => break,
            (Some(_), _) => drop(cursor.bump()),
            (None, _) => break,
        }
    }
    Err(cursor.source.error(opening, format!("this {what} never ends")).help("end it with a full stop"))
}

fn ends_left_side(after: &str) -> bool {
    let is_before_list =
        |mark| after.strip_prefix(mark).is_some_and(|rest| rest.trim_start().starts_with('['));
    after.starts_with("::") || ADJUNCTION_MARKS.into_iter().any(|(mark, _)| is_before_list(mark))
}
