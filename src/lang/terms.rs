//! Parses terms, and holds the cursor that the other parsers share.

use super::Arithmetic;
use super::lexer::{Span, Token, tokens};
use super::syntax::{Expr, Form, Literal, Text};
use crate::request::checkpoint;
use crate::source::{Error, ReadLimits, Source};
use crate::term::{TAG, deep};

pub(super) struct Cursor<'a> {
    pub(super) source: &'a Source,
    pub(super) tokens: Vec<(Token, Span)>,
    pub(super) at: usize,
    depth: usize,
    max_depth: usize,
}

const PREFIX_STRENGTH: u8 = 6;

/// How tightly an infix operator binds, and whether it groups to the right.
pub(crate) fn operator_strength(operator: &str) -> Option<(u8, bool)> {
    Some(match operator {
        "=>" | "->" => (1, true),
        ":" | "::" => (2, true),
        "++" => (3, true),
        "+" | "-" => (4, false),
        "*" | "div" | "mod" | "/" | "\\" => (5, false),
        _ => return None,
    })
}

fn apply(operator: &str, left: Expr, right: Expr) -> Expr {
    let span = left.span.start..right.span.end;
    let arithmetic = Arithmetic::ALL.into_iter().find(|arithmetic| arithmetic.symbol() == operator);
    let form = if arithmetic.is_some() || operator == "++" {
        Form::Computed(arithmetic, Box::new([left, right]))
    } else {
        Form::Compound(operator.to_owned(), vec![left, right])
    };
    Expr { span, form }
}

impl<'a> Cursor<'a> {
    pub(super) fn new(source: &'a Source, limits: ReadLimits) -> Result<Self, Error> {
        Ok(Self { source, tokens: tokens(source)?, at: 0, depth: 0, max_depth: limits.deepest() })
    }

    pub(super) fn peek(&self, ahead: usize) -> &Token {
        self.tokens.get(self.at + ahead).map_or(&Token::End, |(token, _)| token)
    }

    /// The spelling of a symbol or an unquoted name that is not a functor.
    pub(super) fn word(&self, ahead: usize) -> &str {
        match self.peek(ahead) {
            Token::Symbol(symbol) => symbol,
            Token::Name(name) if !self.touches(ahead, "(") => name,
            _ => "",
        }
    }

    /// Whether `symbol` follows the token with no space between.
    pub(super) fn touches(&self, ahead: usize, symbol: &str) -> bool {
        matches!(self.peek(ahead + 1), Token::Symbol(next) if *next == symbol)
            && self.tokens[self.at + ahead].1.end == self.tokens[self.at + ahead + 1].1.start
    }

    pub(super) fn span(&self) -> Span {
        self.tokens[self.at].1.clone()
    }

    /// From `start` to the end of the last token taken.
    pub(super) fn since(&self, start: usize) -> Span {
        start..self.tokens[self.at.saturating_sub(1)].1.end.max(start)
    }

    pub(super) fn advance(&mut self) {
        self.at = (self.at + 1).min(self.tokens.len() - 1);
    }

    pub(super) fn eat(&mut self, word: &str) -> bool {
        let found = self.word(0) == word;
        if found {
            self.advance();
        }
        found
    }

    pub(super) fn expect(&mut self, word: &str) -> Result<(), Error> {
        if self.eat(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Error {
        let found = match self.peek(0) {
            Token::End => "the end of the text".to_owned(),
            Token::Line => "an inference line".to_owned(),
            _ => format!("`{}`", self.source.text[self.span()].chars().take(40).collect::<String>()),
        };
        let error = self.source.error(self.span(), format!("expected {what}, found {found}"));
        match self.word(0) {
            "(" => error
                .help("a functor starts in lower case or is quoted, and no space stands before its bracket"),
            ";" => error.help("write `or` between alternatives"),
            _ => error,
        }
    }

    /// Parses one level deeper.
    pub(super) fn nested<T>(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let depth = self.depth;
        self.descend()?;
        let parsed = deep(|| parse(self));
        self.depth = depth;
        parsed
    }

    fn descend(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth <= self.max_depth {
            return Ok(());
        }
        let error =
            self.source.error(self.span(), format!("this is nested more than {} deep", self.max_depth));
        Err(error.help(ReadLimits::nesting_help()))
    }

    pub(super) fn separated<T>(
        &mut self,
        separator: &str,
        mut parse: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut parsed = vec![parse(self)?];
        while self.eat(separator) {
            parsed.push(parse(self)?);
        }
        Ok(parsed)
    }

    /// A name, or anything in quotes.
    pub(super) fn text(&mut self, what: &str) -> Result<Text, Error> {
        let (Token::Name(text) | Token::Quoted(text)) = self.peek(0) else { return Err(self.expected(what)) };
        let text = Text { span: self.span(), text: text.clone() };
        self.advance();
        Ok(text)
    }

    pub(super) fn literal(&mut self) -> Result<Literal, Error> {
        let term = self.primary()?;
        self.as_literal(term)
    }

    pub(super) fn as_literal(&self, Expr { span, form }: Expr) -> Result<Literal, Error> {
        match form {
            Form::Atom(name) => Ok(Literal { span, name, args: vec![] }),
            Form::Compound(name, args) => Ok(Literal { span, name, args }),
            _ => Err(self
                .source
                .error(span, "expected a relation here")
                .help("write `name(Argument, …)`, with the name in lower case")),
        }
    }

    pub(super) fn term(&mut self) -> Result<Expr, Error> {
        self.term_above(0)
    }

    fn term_above(&mut self, weakest: u8) -> Result<Expr, Error> {
        self.nested(|cursor| {
            let mut left = cursor.primary()?;
            while let Some((strength, groups_right)) =
                operator_strength(cursor.word(0)).filter(|(s, _)| *s >= weakest)
            {
                let operator = cursor.word(0).to_owned();
                cursor.descend()?;
                cursor.advance();
                let right = cursor.term_above(strength + u8::from(!groups_right))?;
                left = apply(&operator, left, right);
            }
            Ok(left)
        })
    }

    pub(super) fn primary(&mut self) -> Result<Expr, Error> {
        checkpoint();
        let start = self.span().start;
        let (applied, tagged) = (self.touches(0, "("), self.touches(0, "{"));
        let token = self.peek(0).clone();
        if !matches!(
            token,
            Token::Name(_) | Token::Quoted(_) | Token::Var(_) | Token::Int(_) | Token::Decimal(_)
        ) && !matches!(self.word(0), "(" | "[" | "{" | "=" | "+" | "-")
        {
            return Err(self.expected("a term"));
        }
        self.advance();
        let form = match token {
            Token::Name(name) | Token::Quoted(name) if applied => {
                self.advance();
                Form::Compound(name, self.terms_until(")")?)
            }
            Token::Name(name) | Token::Quoted(name) if tagged => {
                self.tagged_record(start, Form::Atom(name))?
            }
            Token::Name(name) | Token::Quoted(name) => Form::Atom(name),
            Token::Var(name) if tagged => self.tagged_record(start, Form::Var(name))?,
            Token::Var(name) => Form::Var(name),
            Token::Int(value) => self.number(start, i128::from(value))?,
            Token::Decimal(value) => Form::Decimal(value),
            Token::Symbol("(") => match <[Expr; 1]>::try_from(self.terms_until(")")?) {
                Ok([only]) => only.form,
                Err(parts) => Form::Tuple(parts),
            },
            Token::Symbol("[") => self.list()?,
            Token::Symbol("{") => self.record(vec![])?,
            Token::Symbol(prefix) => match *self.peek(0) {
                Token::Int(value) if prefix == "-" => {
                    self.advance();
                    self.number(start, -i128::from(value))?
                }
                Token::Decimal(value) if prefix == "-" => {
                    self.advance();
                    Form::Decimal(-value)
                }
                _ => Form::Compound(prefix.to_owned(), vec![self.term_above(PREFIX_STRENGTH)?]),
            },
            Token::Line | Token::End => return Err(self.expected("a term")),
        };
        Ok(Expr { span: self.since(start), form })
    }

    fn number(&self, start: usize, value: i128) -> Result<Form, Error> {
        let too_large = |_| self.source.error(self.since(start), "this number does not fit in 64 bits");
        value.try_into().map(Form::Int).map_err(too_large)
    }

    fn terms_until(&mut self, close: &str) -> Result<Vec<Expr>, Error> {
        let terms = self.separated(",", Self::term)?;
        if self.eat(close) { Ok(terms) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }

    fn list(&mut self) -> Result<Form, Error> {
        let elements = if self.word(0) == "]" { vec![] } else { self.separated(",", Self::term)? };
        let tail = if self.eat("|") { Some(Box::new(self.term()?)) } else { None };
        if self.eat("]") { Ok(Form::List(elements, tail)) } else { Err(self.expected("`,` or `]`")) }
    }

    fn tagged_record(&mut self, start: usize, tag: Form) -> Result<Form, Error> {
        let tag = Expr { span: self.since(start), form: tag };
        self.advance();
        self.record(vec![(TAG.to_owned(), tag)])
    }

    fn record(&mut self, mut features: Vec<(String, Expr)>) -> Result<Form, Error> {
        let mut more = self.word(0) != "}";
        while more {
            let Text { span, text } = self.text("a feature name").map_err(|error| {
                error.help("a record is `{name: Value, …}`; an aggregate stands alone after `=`, as in `N = count{X | p(X)}`")
            })?;
            if features.iter().any(|(name, _)| *name == text) {
                return Err(self.source.error(span, format!("the feature `{text}` is given twice")));
            }
            self.expect(":")?;
            features.push((text, self.term()?));
            more = self.eat(",");
        }
        self.expect("}")?;
        Ok(Form::Record(features))
    }
}
