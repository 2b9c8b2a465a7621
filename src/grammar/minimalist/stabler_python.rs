//! Minimalist lexicons in Stabler's Python notation, `.py`: `g = [(['the'], [('sel','N'), ('cat','D')])]`.
//!
//! Only literals are read. Nothing is run, so code that would change the lexicon is an error.

use super::lexicon::{self, Lexicon};
use crate::grammar::cursor::{Cursor, is_word_character};
use crate::grammar::{Contents, Span, string_literals};
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

const FORM: &str = "a lexicon is written `g = [(['the'], [('sel','N'), ('cat','D')]), …]`";
const NEVER_RUN: &str = "the file is never run, so write each value out";
const USUAL_NAME: &str = "g";

/// Each type of feature, with the mark that `.mg` puts before its name.
const TYPES: [(&str, &str); 4] = [("sel", "="), ("cat", ""), ("pos", "+"), ("neg", "-")];

/// What may follow a list's name in a statement that changes it.
const CHANGES: [&str; 8] = ["+=", "[", ".append", ".extend", ".insert", ".remove", ".pop", ".clear"];

/// A statement that begins with a name.
struct Statement<'a> {
    name: &'a str,
    span: Span,
    /// Whether it is at the left margin.
    is_outermost: bool,
    /// Where the value begins, if this is `name = value`.
    value: Option<usize>,
}

pub(in crate::grammar) fn is_recognised(line: &str) -> bool {
    let plain: String = line.chars().filter(|c| !c.is_whitespace()).collect();
    let plain = plain.replace('"', "'");
    TYPES.iter().any(|(name, _)| plain.contains(&format!("],[('{name}','")))
}

pub(in crate::grammar) fn read(source: &Source) -> Result<Contents, Error> {
    let statements = statements(source)?;
    let lexicons: Vec<_> = statements.iter().filter(|statement| is_lexicon(source, statement)).collect();
    let chosen = lexicons.iter().find(|lexicon| lexicon.name == USUAL_NAME).or(lexicons.first());
    let Some(&&Statement { name, ref span, value: Some(at), .. }) = chosen else {
        return Err(
            Error::new(format!("{} assigns no list of lexical entries to a name", source.name)).help(FORM)
        );
    };
    let is_change = |other: &&Statement| {
        let after = source.text[other.span.end..].trim_start_matches(' ');
        let is_rebound = other.is_outermost && other.value.is_some();
        other.name == name
            && other.span.start > span.start
            && (is_rebound || CHANGES.iter().any(|change| after.starts_with(change)))
    };
    if let Some(change) = statements.iter().find(is_change) {
        let message = format!("this would change `{}`, but the file is read and never run", clipped(name));
        return Err(source.error(change.span.clone(), message).help("write every entry in one list"));
    }
    let mut lexicon = Lexicon::default();
    let cursor = &mut Cursor { source, at };
    sequence(cursor, |cursor| entry(cursor, &mut lexicon))?;
    end_of_statement(cursor)?;

    let start = statements.iter().rev().find(|statement| statement.name == "start" && statement.is_outermost);
    let is_literal = |&at: &usize| matches!(Cursor { source, at }.peek(), Some('\'' | '"' | '[' | '('));
    if let Some(at) = start.and_then(|start| start.value).filter(is_literal) {
        cursor.at = at;
        let located = |cursor: &mut Cursor| Ok((cursor.at, string(cursor)?, cursor.at));
        let starts = if matches!(cursor.peek(), Some('[' | '(')) {
            sequence(cursor, located)?.0
        } else {
            vec![located(cursor)?]
        };
        lexicon.starts = starts.into_iter().map(|(from, name, to)| (name, from..to)).collect();
        end_of_statement(cursor)?;
    }
    if statements.len() > 1 + usize::from(!lexicon.starts.is_empty()) {
        let others = if lexicons.len() > 1 { "its other lexicons and code are" } else { "its other code is" };
        lexicon.remarks.push(format!(
            "the list `{}` is read from {}; {others} skipped",
            clipped(name),
            source.name
        ));
    }
    lexicon.into_contents(source)
}

fn statements(source: &Source) -> Result<Vec<Statement<'_>>, Error> {
    let (cursor, mut statements, mut depth) = (&mut Cursor::new(source), Vec::new(), 0usize);
    while let Some(next) = cursor.peek() {
        let start = cursor.at;
        match next {
            '#' => cursor.skip_line(),
            '\'' | '"' => skip_string(cursor)?,
            _ if is_word_character(next) => {
                let name = cursor.take_while(is_word_character);
                let before = source.text[..start].trim_end_matches([' ', '\t']);
                if depth == 0 && (before.is_empty() || before.ends_with(['\n', ';', ':'])) {
                    let is_outermost =
                        before.len() == start && !before.ends_with(':') || before.ends_with(';');
                    let span = start..cursor.at;
                    cursor.take_while(|c| matches!(c, ' ' | '\t'));
                    let assigns = cursor.eat('=') && !cursor.eat('=');
                    let mut ahead = Cursor { source, at: cursor.at };
                    skip_layout(&mut ahead);
                    statements.push(Statement {
                        name,
                        span,
                        is_outermost,
                        value: assigns.then_some(ahead.at),
                    });
                }
            }
            _ => {
                depth =
                    (depth + usize::from("([{".contains(next))).saturating_sub(")]}".contains(next).into());
                cursor.bump();
            }
        }
    }
    Ok(statements)
}

/// Whether the value begins as `[([`, with brackets of either kind.
fn is_lexicon(source: &Source, statement: &Statement) -> bool {
    statement.value.filter(|_| statement.is_outermost).is_some_and(|at| {
        let cursor = &mut Cursor { source, at };
        (0..3).all(|_| {
            skip_layout(cursor);
            cursor.eat('[') || cursor.eat('(')
        })
    })
}

fn entry(cursor: &mut Cursor, lexicon: &mut Lexicon) -> Result<(), Error> {
    let ((words, span), features) =
        pair(cursor, |cursor| sequence(cursor, string), |cursor| sequence(cursor, feature))?;
    lexicon.add(cursor.source, (&words, span), features)
}

fn feature(cursor: &mut Cursor) -> Result<Datum, Error> {
    let start = cursor.at;
    let (kind, name) = pair(cursor, string, string)?;
    let Some((_, mark)) = TYPES.iter().find(|(known, _)| *known == kind) else {
        let error =
            cursor.source.error(start..cursor.at, format!("unknown type of feature `{}`", clipped(&kind)));
        return Err(
            error.help("the types are `sel`, `cat`, `pos` and `neg`; `.mg` and `.pl` files have more")
        );
    };
    lexicon::feature(cursor.source, start..cursor.at, [mark, &name, ""])
}

fn pair<A, B>(
    cursor: &mut Cursor,
    first: impl Fn(&mut Cursor) -> Result<A, Error>,
    second: impl Fn(&mut Cursor) -> Result<B, Error>,
) -> Result<(A, B), Error> {
    let (mut a, mut b) = (None, None);
    let (_, span) = sequence(cursor, |cursor| match (&a, &b) {
        (None, _) => first(cursor).map(|value| a = Some(value)),
        (_, None) => second(cursor).map(|value| b = Some(value)),
        _ => Err(cursor.expected("the end of a pair").help(FORM)),
    })?;
    a.zip(b).ok_or_else(|| cursor.source.error(span, "expected a pair").help(FORM))
}

/// A list or a tuple.
fn sequence<T>(
    cursor: &mut Cursor,
    mut element: impl FnMut(&mut Cursor) -> Result<T, Error>,
) -> Result<(Vec<T>, Span), Error> {
    let (start, mut elements) = (cursor.at, Vec::new());
    let Some((_, close)) = [('[', ']'), ('(', ')')].into_iter().find(|&(open, _)| cursor.eat(open)) else {
        return Err(cursor.expected("`[` or `(`").help(FORM));
    };
    skip_layout(cursor);
    while !cursor.eat(close) {
        elements.push(element(cursor)?);
        skip_layout(cursor);
        if !cursor.eat(',') && cursor.peek() != Some(close) {
            return Err(cursor.expected(&format!("`,` or `{close}`")).help(FORM));
        }
        skip_layout(cursor);
    }
    Ok((elements, start..cursor.at))
}

fn string(cursor: &mut Cursor) -> Result<String, Error> {
    let start = cursor.at;
    let is_raw = !cursor.eat('u') && cursor.eat('r');
    if matches!(cursor.peek(), Some('\'' | '"')) {
        return string_literals::string(cursor, is_raw);
    }
    cursor.at = start;
    Err(cursor.expected("a string in quotes").help(NEVER_RUN))
}

/// Unlike one in a lexicon, this string may run over several lines.
fn skip_string(cursor: &mut Cursor) -> Result<(), Error> {
    let start = cursor.at;
    let Some(quote) = ["'''", "\"\"\"", "'", "\""].into_iter().find(|quote| cursor.eat_str(quote)) else {
        cursor.bump();
        return Ok(());
    };
    while !cursor.eat_str(quote) {
        match cursor.bump() {
            Some('\\') => drop(cursor.bump()),
            Some(next) if next != '\n' || quote.len() > 1 => {}
            _ => return Err(never_closed(cursor, start)),
        }
    }
    Ok(())
}

fn never_closed(cursor: &Cursor, start: usize) -> Error {
    let error = cursor.source.error(cursor.span_from(start), "this quote is never closed");
    error.help("put a word with an apostrophe in double quotes: \"don't\"")
}

fn skip_layout(cursor: &mut Cursor) {
    cursor.take_while(char::is_whitespace);
    while cursor.peek() == Some('#') || cursor.rest().starts_with("\\\n") {
        cursor.skip_line();
        cursor.take_while(char::is_whitespace);
    }
}

fn end_of_statement(cursor: &mut Cursor) -> Result<(), Error> {
    cursor.take_while(|c| matches!(c, ' ' | '\t' | ';'));
    match cursor.peek() {
        None | Some('\n' | '#') => Ok(()),
        _ => Err(cursor.expected("the end of the line").help(NEVER_RUN)),
    }
}
