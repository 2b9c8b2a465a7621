//! Formulas and lambda terms in the syntax of NLTK's logic, read as the terms of `rules/lambda/`.

use super::Span;
use super::cursor::Cursor;
use crate::source::typography::{arrow, keyboard};
use crate::source::{Error, ReadLimits, Source, clipped};
use crate::term::{Datum, deep};

/// The functor around a whole meaning.
pub(super) const LOGIC: &str = "logic";

/// Each spelling of a sign; a longer one comes before its prefixes.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 23] = [
    ("<->", "<->"), ("<=>", "<->"), ("↔", "<->"), ("=>", "->"), ("==", "="), ("=", "="), ("!=", "!="),
    ("≠", "!="), ("&", "&"), ("^", "&"), ("∧", "&"), ("|", "|"), ("∨", "|"), ("-", "-"), ("!", "-"),
    ("¬", "-"), ("\\", "lambda"), ("∀", "all"), ("∃", "exists"), (".", "."), (",", ","), ("(", "("),
    (")", ")"),
];

#[rustfmt::skip]
const KEYWORDS: [(&str, &str); 11] = [
    ("all", "all"), ("forall", "all"), ("exists", "exists"), ("exist", "exists"), ("some", "exists"),
    ("iota", "iota"), ("not", "-"), ("and", "&"), ("or", "|"), ("implies", "->"), ("iff", "<->"),
];

/// How far an operator reaches, from least to most. It takes in the operators that come before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    LambdaOrNot,
    Application,
    Equality,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Whole,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Token<'a> {
    Sign(&'static str),
    Name(&'a str),
    End,
}

/// A term with its depth.
type Term = (Datum, usize);

/// Reads the formula that fills this span, as `logic(Term)`. `placeholder` may give a term for a
/// name that starts with `?` or `@`; otherwise that is a constant.
pub(super) fn read(
    source: &Source,
    span: Span,
    limits: ReadLimits,
    placeholder: &mut dyn FnMut(&str) -> Option<Datum>,
) -> Result<Datum, Error> {
    if let Some(at) = source.text[span.clone()].find('[').map(|at| span.start + at) {
        let error = source.error(at..at + 1, "the boxes of DRT are not supported");
        return Err(error.help("write a formula of predicate logic, such as `exists x.dog(x)`"));
    }
    let cursor = Cursor { source, at: span.start };
    let nesting = limits.deepest();
    let mut reader = Reader { cursor, end: span.end, nesting, open: 0, bound: Vec::new(), placeholder };
    let (term, _) = reader.term(Reach::Whole)?;
    match reader.peek().0 {
        Token::End => Ok(Datum::compound(LOGIC, [term])),
        _ => Err(reader.expected("a connective or the end of the formula")),
    }
}

/// A text that is one formula.
pub(crate) fn formula(text: &str) -> Result<Datum, Error> {
    let source = Source::new("the formula", text);
    read(&source, 0..source.text.len(), ReadLimits::default(), &mut |_| None)
}

struct Reader<'a, 'p> {
    cursor: Cursor<'a>,
    end: usize,
    nesting: usize,
    open: usize,
    /// The variables in scope, innermost last.
    bound: Vec<&'a str>,
    placeholder: &'p mut dyn FnMut(&str) -> Option<Datum>,
}

impl<'a> Reader<'a, '_> {
    fn term(&mut self, reach: Reach) -> Result<Term, Error> {
        self.open += 1;
        self.within_limit(self.open)?;
        let mut term = deep(|| self.operand())?;
        while let (Token::Sign(sign), span) = self.peek() {
            let own = match sign {
                "(" => Reach::Application,
                "=" | "!=" => Reach::Equality,
                "&" => Reach::And,
                "|" => Reach::Or,
                "->" => Reach::Implies,
                "<->" => Reach::Iff,
                _ => break,
            };
            if own >= reach {
                break;
            }
            if sign == "(" {
                term = self.arguments(term)?;
                continue;
            }
            self.cursor.at = span.end;
            let right = self.term(own)?;
            term = self.node("connect", &[if sign == "!=" { "=" } else { sign }], [term, right])?;
            if sign == "!=" {
                term = self.node("negate", &[], [term])?;
            }
        }
        self.open -= 1;
        Ok(term)
    }

    fn operand(&mut self) -> Result<Term, Error> {
        match self.peek() {
            (Token::Name(name), span) => {
                self.cursor.at = span.end;
                let named = (self.named(name), 1);
                if self.peek().0 == Token::Sign("(") { self.arguments(named) } else { Ok(named) }
            }
            (Token::Sign(binder @ ("lambda" | "all" | "exists" | "iota")), span) => {
                self.cursor.at = span.end;
                self.binding(binder)
            }
            _ if self.eat("-") => {
                let negated = self.term(Reach::LambdaOrNot)?;
                self.node("negate", &[], [negated])
            }
            _ if self.eat("(") => {
                let inside = self.term(Reach::Whole)?;
                if self.eat(")") { Ok(inside) } else { Err(self.expected("`)`")) }
            }
            _ => Err(self.expected("a formula")),
        }
    }

    fn named(&mut self, name: &str) -> Datum {
        if let Some(index) = self.bound.iter().rev().position(|&bound| bound == name) {
            return Datum::compound("bound", [Datum::Int(index as i64 + 1)]);
        }
        if sort(name).is_some() {
            let (letter, digits) = name.split_at(1);
            let number = digits.parse().ok().filter(|_| !digits.starts_with('0'));
            return Datum::compound(
                "free",
                [Datum::atom(letter), number.map_or(Datum::atom(digits), Datum::Int)],
            );
        }
        let given = name.starts_with(['?', '@']).then(|| (self.placeholder)(name)).flatten();
        given.unwrap_or_else(|| Datum::atom(name))
    }

    /// Reads `(a, b)` after a function.
    fn arguments(&mut self, mut function: Term) -> Result<Term, Error> {
        self.eat("(");
        loop {
            let argument = self.term(Reach::Whole)?;
            function = self.node("apply", &[], [function, argument])?;
            if self.eat(")") {
                return Ok(function);
            } else if !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
        }
    }

    /// Reads `x y.body` after a binder.
    fn binding(&mut self, binder: &str) -> Result<Term, Error> {
        let mut sorts = Vec::new();
        while let (Token::Name(name), span) = self.peek() {
            sorts.push(sort(name).ok_or_else(|| {
                let message = format!("`{}` is a constant, and cannot be bound", clipped(name));
                let remedy = "a variable is one letter, perhaps with digits; a full stop ends the variables";
                self.cursor.source.error(span.clone(), message).help(remedy)
            })?);
            self.bound.push(name);
            self.within_limit(self.bound.len())?;
            self.cursor.at = span.end;
        }
        if sorts.is_empty() {
            return Err(self.expected("a variable"));
        }
        self.eat(".");
        let body = self.term(if binder == "lambda" { Reach::LambdaOrNot } else { Reach::Quantifier })?;
        self.bound.truncate(self.bound.len() - sorts.len());
        sorts.into_iter().rev().try_fold(body, |body, sort| self.node("bind", &[binder, sort], [body]))
    }

    fn node<const N: usize>(&self, name: &str, atoms: &[&str], parts: [Term; N]) -> Result<Term, Error> {
        let depth = 1 + parts.iter().map(|part| part.1).max().unwrap_or(0);
        self.within_limit(depth)?;
        let args = atoms.iter().map(|&atom| Datum::atom(atom)).chain(parts.map(|part| part.0));
        Ok((Datum::Compound(name.to_owned(), args.collect()), depth))
    }

    fn within_limit(&self, depth: usize) -> Result<(), Error> {
        if depth <= self.nesting {
            return Ok(());
        }
        let message = format!("this formula is nested deeper than the limit of {}", self.nesting);
        Err(self.cursor.source.error(self.peek().1, message).help(ReadLimits::nesting_help()))
    }

    fn eat(&mut self, sign: &'static str) -> bool {
        let (token, span) = self.peek();
        if token == Token::Sign(sign) {
            self.cursor.at = span.end;
        }
        token == Token::Sign(sign)
    }

    fn peek(&self) -> (Token<'a>, Span) {
        let mut rest = self.cursor.source.text[self.cursor.at..self.end].trim_start();
        // A backslash at the end of a line only continues it.
        while let Some(next) =
            rest.strip_prefix('\\').and_then(|rest| rest.trim_start_matches([' ', '\t']).strip_prefix('\n'))
        {
            rest = next.trim_start();
        }
        let start = self.end - rest.len();
        let lambda =
            rest.strip_prefix('λ').filter(|after| after.starts_with(|c: char| c.is_ascii_alphabetic()));
        if let Some((sign, length)) = sign(rest).or(lambda.map(|_| ("lambda", 'λ'.len_utf8()))) {
            return (Token::Sign(sign), start..start + length);
        }
        let end = rest.char_indices().find(|&(at, c)| c.is_whitespace() || sign(&rest[at..]).is_some());
        let name = &rest[..end.map_or(rest.len(), |(at, _)| at)];
        let token = match KEYWORDS.iter().find(|(keyword, _)| *keyword == name) {
            Some((_, sign)) => Token::Sign(sign),
            None if name.is_empty() => Token::End,
            None => Token::Name(name),
        };
        (token, start..start + name.len())
    }

    fn expected(&self, what: &str) -> Error {
        let (token, span) = self.peek();
        let found = match token {
            Token::End => "the end of the formula".to_owned(),
            _ => format!("`{}`", clipped(&self.cursor.source.text[span.clone()])),
        };
        let error = self.cursor.source.error(span, format!("expected {what}, found {found}"));
        error.help("write a formula as NLTK does: `\\P.all x.(dog(x) -> P(x))`")
    }
}

/// The sign that starts the text, and its length in bytes.
fn sign(text: &str) -> Option<(&'static str, usize)> {
    let listed = || SIGNS.iter().find(|(spelling, _)| text.starts_with(spelling));
    let dash = || text.chars().next().filter(|&c| keyboard(c) == '-').map(|c| ("-", c.len_utf8()));
    let implies = arrow(text).map(|length| ("->", length));
    implies.or_else(|| listed().map(|&(spelling, sign)| (sign, spelling.len()))).or_else(dash)
}

/// What a name ranges over, if it is a variable's: one letter, and any digits.
fn sort(name: &str) -> Option<&'static str> {
    let (letter, digits) = name.as_bytes().split_first()?;
    let sort = match letter {
        b'e' => "event",
        b'a'..=b'z' => "individual",
        b'A'..=b'Z' => "function",
        _ => return None,
    };
    digits.iter().all(u8::is_ascii_digit).then_some(sort)
}
