//! The lines that NLTK's grammar formats share: `A -> B 'word' | C`, `%start`, comments and `\`.

use super::cursor::Cursor;
use super::{Contents, Rules, Span, Start};
use crate::source::typography::keyboard;
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

const TERMINAL: &str = "terminal";

/// What differs between the formats.
pub(super) trait Notation {
    /// Reads the category that a production rewrites. Variables are numbered anew from here.
    fn left_side(&mut self, cursor: &mut Cursor) -> Result<Datum, Error>;

    fn category(&mut self, cursor: &mut Cursor) -> Result<Datum, Error>;

    /// Reads a note on the production with this index, such as its probability, if one is next.
    fn annotation(&mut self, _cursor: &mut Cursor, _production: usize) -> Result<bool, Error> {
        Ok(false)
    }
}

/// A file's productions, with alternatives written out and repetitions still in.
pub(super) struct Productions {
    pub(super) rules: Rules,
    pub(super) start: Option<(Datum, Span)>,
    words: Vec<String>,
    /// How many more bytes of left sides may be repeated for alternatives.
    allowance: usize,
}

impl Productions {
    pub(super) fn read(source: &Source, notation: &mut impl Notation) -> Result<Self, Error> {
        let allowance = (4 << 20) + 16 * source.text.len();
        let mut all = Self { rules: Rules::default(), start: None, words: Vec::new(), allowance };
        let mut cursor = Cursor::new(source);
        while cursor.peek().is_some() {
            skip_space(&mut cursor);
            if cursor.peek() == Some('%') {
                all.start = Some(directive(&mut cursor, notation)?);
            } else if !at_line_end(&cursor) {
                all.line(&mut cursor, notation)?;
            }
            cursor.skip_line();
        }
        if all.rules.rows.is_empty() {
            let message = format!("{} has no productions", source.name);
            return Err(Error::new(message).help("write one on each line, as in `S -> NP 'sleeps'`"));
        }
        Ok(all)
    }

    pub(super) fn into_contents(self, relation: &str) -> Contents {
        let (category, start) = match self.start {
            Some((category, span)) => (category, Start::Declared(span)),
            None => (self.rules.rows[0][0].clone(), Start::Assumed),
        };
        self.rules.into_contents(relation, vec![category], start, self.words)
    }

    fn line(&mut self, cursor: &mut Cursor, notation: &mut impl Notation) -> Result<(), Error> {
        let start = cursor.at;
        if cursor.peek() == Some('|') {
            let remedy = "to go on with a production, end the line before this one with `\\`";
            return Err(cursor.expected("a category").help(remedy));
        }
        let mut left = notation.left_side(cursor)?;
        let left_span = cursor.span_from(start);
        skip_space(cursor);
        if !cursor.eat_arrow() {
            return Err(no_arrow(cursor));
        }
        loop {
            let right = self.right_side(cursor, notation)?;
            self.rules.push((left, left_span.clone()), right);
            if !cursor.eat('|') {
                return Ok(());
            }
            self.allowance = self.allowance.checked_sub(left_span.len()).ok_or_else(|| {
                let message = "this left side is too long for its number of alternatives";
                cursor.source.error(left_span.clone(), message).help("give it a short category of its own")
            })?;
            // Each alternative is a production with variables of its own.
            left = notation.left_side(&mut Cursor { source: cursor.source, at: start })?;
        }
    }

    fn right_side(
        &mut self,
        cursor: &mut Cursor,
        notation: &mut impl Notation,
    ) -> Result<(Vec<Datum>, Span), Error> {
        skip_space(cursor);
        let (start, mut body) = (cursor.at, Vec::new());
        while !at_line_end(cursor) && cursor.peek() != Some('|') {
            if matches!(cursor.peek(), Some('\'' | '"')) {
                let word = quoted(cursor)?;
                body.push(Datum::compound(TERMINAL, [Datum::atom(&word)]));
                self.words.push(word);
            } else if !notation.annotation(cursor, self.rules.rows.len())? {
                body.push(notation.category(cursor)?);
            }
            skip_space(cursor);
        }
        Ok((body, cursor.span_from(start)))
    }
}

fn directive(cursor: &mut Cursor, notation: &mut impl Notation) -> Result<(Datum, Span), Error> {
    let start = cursor.at;
    cursor.bump();
    skip_space(cursor);
    let name = cursor.take_while(|c| !c.is_whitespace());
    if !name.eq_ignore_ascii_case("start") {
        let error = cursor.source.error(start..cursor.at, format!("unknown directive `%{}`", clipped(name)));
        return Err(error.help("the only directive is `%start CATEGORY`; a comment starts with `#`"));
    }
    skip_space(cursor);
    only_category(cursor, notation)
}

/// Reads a category that has the rest of its line to itself.
pub(super) fn only_category(
    cursor: &mut Cursor,
    notation: &mut impl Notation,
) -> Result<(Datum, Span), Error> {
    let start = cursor.at;
    let category = notation.left_side(cursor)?;
    let span = cursor.span_from(start);
    skip_space(cursor);
    if !at_line_end(cursor) {
        return Err(cursor.expected("nothing after the start category").help("name just one category"));
    }
    Ok((category, span))
}

fn no_arrow(cursor: &Cursor) -> Error {
    cursor.expected("`->`").help(match cursor.peek() {
        Some('[') => "features belong in a `.fcfg` file, with no space before their `[`",
        Some('\'') => "a quote starts a word, so a category cannot have a prime: write `Nbar` for N'",
        _ if cursor.rest().starts_with(":: ") => "a Minimalist lexicon needs the ending `.mg`",
        _ => "a production has one category, an arrow and its right side: `S -> NP 'sleeps'`",
    })
}

/// Skips spaces, and line ends that a backslash hides.
#[inline]
pub(super) fn skip_space(cursor: &mut Cursor) {
    let is_blank = |c| matches!(c, ' ' | '\t');
    loop {
        match cursor.peek() {
            Some(' ' | '\t') => cursor.at += 1,
            Some('\\')
                if cursor.rest()[1..].trim_start_matches(is_blank).chars().take(1).all(|c| c == '\n') =>
            {
                cursor.skip_line();
            }
            _ => return,
        }
    }
}

fn at_line_end(cursor: &Cursor) -> bool {
    matches!(cursor.peek(), None | Some('\n' | '#'))
}

/// Reads a word in quotes, which has no escapes.
pub(super) fn quoted(cursor: &mut Cursor) -> Result<String, Error> {
    let start = cursor.at;
    let open = cursor.bump().unwrap_or('\'');
    let is_straight = open.is_ascii();
    let mut word = String::new();
    // Where a word that opens with a straight quote ends, if no straight quote closes it.
    let mut curly_close = None;
    loop {
        if cursor.peek() == Some('\\') {
            let before = cursor.at;
            skip_space(cursor);
            if cursor.at > before {
                word.truncate(word.trim_end().len());
                word.push(' ');
            }
        }
        let Some(next) = cursor.bump().filter(|&next| next != '\n') else { break };
        // A curly apostrophe within a word, as in ‘don’t’, looks just like the closing quote.
        let closes = keyboard(next) == keyboard(open)
            && cursor.peek().is_none_or(|after| after.is_whitespace() || "|[],#\\".contains(after));
        if if is_straight { next == open } else { closes } {
            return Ok(word);
        }
        if closes && curly_close.is_none() {
            curly_close = Some((word.clone(), cursor.at));
        }
        word.push(next);
    }
    let (word, end) = curly_close.ok_or_else(|| {
        let error = cursor.source.error(start..cursor.at, "this quote is never closed");
        error.help("put a word that has an apostrophe in double quotes: \"don't\"")
    })?;
    cursor.at = end;
    Ok(word)
}

/// The word, if this symbol of a right side is one.
pub(super) fn word_of(symbol: &Datum) -> Option<&str> {
    match symbol {
        Datum::Compound(name, args) if name == TERMINAL => match &args[..] {
            [Datum::Atom(word)] => Some(word),
            _ => None,
        },
        _ => None,
    }
}

/// Takes a lone `ε` for an empty right side, unless the grammar has it as a category.
pub(super) fn drop_epsilons(rules: &mut Rules, is_epsilon: impl Fn(&Datum) -> bool) {
    if rules.rows.iter().any(|row| is_epsilon(&row[0])) {
        return;
    }
    for row in &mut rules.rows {
        if let Datum::List(body, _) = &mut row[1]
            && matches!(&body[..], [only] if is_epsilon(only))
        {
            body.clear();
        }
    }
}
