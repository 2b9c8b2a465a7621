//! The lines that NLTK's grammar formats share: `A -> B 'word' | C`, `%start`, comments and `\`.

use crate::grammar::cursor::Cursor;
use crate::grammar::{Contents, Rules, Span, Start, string_literals};
use crate::source::typography::keyboard;
use crate::source::{Error, Source, clipped};
use crate::term::Datum;

const TERMINAL: &str = "terminal";

/// What differs between the formats.
pub(in crate::grammar) trait Notation {
    /// Reads the category that a production rewrites. Variables are numbered anew from here.
    fn left_side(&mut self, cursor: &mut Cursor) -> Result<Datum, Error>;

    fn category(&mut self, cursor: &mut Cursor) -> Result<Datum, Error>;

    /// Reads a category whose end is known.
    fn whole_category(&mut self, source: &Source, span: Span) -> Result<Datum, Error> {
        let mut cursor = Cursor { source, at: span.start };
        let category = self.left_side(&mut cursor)?;
        if cursor.at != span.end {
            return Err(cursor.expected("nothing after the start category").help("name just one category"));
        }
        Ok(category)
    }

    /// Whether a production starts here, though it may look like a comment or a directive.
    fn starts_production(&self, _cursor: &Cursor) -> bool {
        false
    }

    /// Reads a category of the production with this index that may look like something else.
    fn unusual_category(&mut self, _cursor: &mut Cursor, _production: usize) -> Option<Datum> {
        None
    }

    /// Reads a note on the production with this index, such as its probability, if one is next.
    fn annotation(&mut self, _cursor: &mut Cursor, _production: usize) -> Result<bool, Error> {
        Ok(false)
    }
}

/// A file's productions, with alternatives written out and repetitions still in.
pub(in crate::grammar) struct Productions {
    pub(in crate::grammar) rules: Rules,
    pub(in crate::grammar) start: Option<(Datum, Span)>,
    words: Vec<String>,
    /// The number of productions that a printed grammar says it has.
    announced: Option<(usize, Span)>,
    /// How many more bytes of left sides may be repeated for alternatives.
    allowance: usize,
}

impl Productions {
    pub(in crate::grammar) fn read(source: &Source, notation: &mut impl Notation) -> Result<Self, Error> {
        let allowance = (4 << 20) + 16 * source.text.len();
        let mut all =
            Self { rules: Rules::default(), start: None, words: Vec::new(), announced: None, allowance };
        let mut cursor = Cursor::new(source);
        while cursor.peek().is_some() {
            skip_space(&mut cursor);
            if notation.starts_production(&cursor) {
                all.line(&mut cursor, notation)?;
            } else if let Some((count, start)) = header(cursor.rest()) {
                all.announced = Some((count, cursor.at..cursor.at + start.end + 1));
                let written = cursor.at + start.start..cursor.at + start.end;
                all.start = Some((notation.whole_category(source, written.clone())?, written));
            } else if cursor.peek() == Some('%') {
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

    pub(in crate::grammar) fn into_contents(self, relation: &str) -> Contents {
        let (category, start) = match self.start {
            Some((category, span)) => (category, Start::Declared(span)),
            None => (self.rules.rows[0][0].clone(), Start::Assumed),
        };
        let found = self.rules.rows.len();
        let mut contents = self.rules.into_contents(relation, vec![category], start, self.words);
        if let Some((count, span)) = self.announced.filter(|&(count, _)| count > found) {
            let message = format!("the file has only {found} of the {count} productions that it announces");
            contents.layout.cautions.push((span, message, "copy the rest, or correct the number"));
        }
        contents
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
        loop {
            if let Some(category) = notation.unusual_category(cursor, self.rules.rows.len()) {
                body.push(category);
            } else if at_line_end(cursor) || cursor.peek() == Some('|') {
                break;
            } else if let Some(word) = word(cursor)? {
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

/// Of the line with which NLTK begins to print a grammar: the number of productions, and where
/// the start category is.
pub(super) fn header(text: &str) -> Option<(usize, Span)> {
    let rest = text.strip_prefix("Grammar with ")?.lines().next()?;
    let (count, start) = rest.split_once(" productions (start state = ")?;
    let from = "Grammar with ".len() + rest.len() - start.len();
    Some((count.parse().ok()?, from..from + start.trim_end().strip_suffix(')')?.len()))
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
pub(in crate::grammar) fn only_category(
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
        Some('\'') => "a quote starts a word, so write a category with a prime as `Nbar` or `@\"N'\"`",
        _ if cursor.rest().starts_with(":: ") => "a Minimalist lexicon needs the ending `.mg`",
        _ => "a production has one category, an arrow and its right side: `S -> NP 'sleeps'`",
    })
}

/// Skips spaces, and line ends that a backslash hides.
#[inline]
pub(in crate::grammar) fn skip_space(cursor: &mut Cursor) {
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

/// Reads a word if one is next.
fn word(cursor: &mut Cursor) -> Result<Option<String>, Error> {
    if matches!(cursor.peek(), Some('\'' | '"')) {
        return with_both_quotes(cursor).map_or_else(|| quoted(cursor), Ok).map(Some);
    }
    string_literals::quoted_word(cursor)
}

/// Reads a word that has both kinds of quote, which only Python's escapes can write: `'"d\'or"'`.
fn with_both_quotes(cursor: &mut Cursor) -> Option<String> {
    let rest = cursor.rest();
    let first_close = 1 + rest.get(1..)?.find([rest.chars().next()?, '\n'])?;
    if !rest[..first_close].ends_with('\\') {
        return None;
    }
    let (word, length) = string_literals::literal(rest, false).ok()?;
    let stands_alone = rest[length..].chars().next().is_none_or(char::is_whitespace);
    let is_one_word = stands_alone && !word.contains(char::is_whitespace);
    (is_one_word && word.contains('\'') && word.contains('"')).then(|| {
        cursor.at += length;
        word
    })
}

/// Reads a word in quotes, which has no escapes.
pub(in crate::grammar) fn quoted(cursor: &mut Cursor) -> Result<String, Error> {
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
pub(in crate::grammar) fn word_of(symbol: &Datum) -> Option<&str> {
    match symbol {
        Datum::Compound(name, args) if name == TERMINAL => match &args[..] {
            [Datum::Atom(word)] => Some(word),
            _ => None,
        },
        _ => None,
    }
}

/// Takes a lone `ε` for an empty right side, unless the grammar has it as a category.
pub(in crate::grammar) fn drop_epsilons(rules: &mut Rules, is_epsilon: impl Fn(&Datum) -> bool) {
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
