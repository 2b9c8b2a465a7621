//! Plain terms in the rule language's syntax: `.facts` files, and terms on the command line.

use super::lexer::{Span, Token};
use super::syntax::{Expr, Form};
use super::terms::Cursor;
use crate::source::{Error, ReadLimits, Source};
use crate::term::{Datum, TUPLE, deep};

/// Each fact's relation and arguments, in the file's order.
pub(crate) fn read_facts(source: &Source, limits: ReadLimits) -> Result<Vec<(String, Vec<Datum>)>, Error> {
    Ok(read_placed_facts(source, limits)?.into_iter().map(|(_, name, args)| (name, args)).collect())
}

/// The same, each after its place.
pub(crate) fn read_placed_facts(
    source: &Source,
    limits: ReadLimits,
) -> Result<Vec<(Span, String, Vec<Datum>)>, Error> {
    let (mut cursor, mut facts) = (Cursor::new(source, limits)?, vec![]);
    while *cursor.peek(0) != Token::End {
        let start = cursor.span().start;
        if !cursor.format_version()? {
            let fact = cursor.literal()?;
            let mut reader = Reader { source, is_symbol: &|_| false, variables: vec![] };
            facts.push((fact.span.clone(), fact.name, reader.data(&fact.args)?));
            reader.refuse_stray_capital()?;
        }
        if cursor.word(0) == "if" {
            let error = source.error(cursor.span(), "a grammar holds only facts");
            return Err(error.help("move this clause to the rule file"));
        }
        cursor.full_stop(start)?;
    }
    Ok(facts)
}

/// A capitalised name that `is_symbol` knows is taken for that atom, as a user would mean it.
pub(crate) fn read_term(source: &Source, is_symbol: &dyn Fn(&str) -> bool) -> Result<Datum, Error> {
    let mut cursor = Cursor::new(source, ReadLimits::default())?;
    let term = cursor.term()?;
    cursor.eat(".");
    if *cursor.peek(0) != Token::End {
        return Err(cursor.expected("the end of the term"));
    }
    Reader { source, is_symbol, variables: vec![] }.datum(&term)
}

pub(super) fn plain(source: &Source, term: &Expr) -> Result<Datum, Error> {
    Reader { source, is_symbol: &|_| false, variables: vec![] }.datum(term)
}

struct Reader<'a> {
    source: &'a Source,
    is_symbol: &'a dyn Fn(&str) -> bool,
    /// Each variable's name, first occurrence and number of occurrences.
    variables: Vec<(&'a str, &'a Expr, usize)>,
}

impl<'a> Reader<'a> {
    fn variable(&mut self, name: &'a str, at: &'a Expr) -> u32 {
        let known =
            if name == "_" { None } else { self.variables.iter().position(|(known, ..)| *known == name) };
        let number = known.unwrap_or_else(|| {
            self.variables.push((name, at, 0));
            self.variables.len() - 1
        });
        self.variables[number].2 += 1;
        number as u32
    }

    /// An unquoted `John` or `NP` would match everything, and silently.
    fn refuse_stray_capital(&self) -> Result<(), Error> {
        match self.variables.iter().find(|(name, _, uses)| *uses == 1 && !name.starts_with('_')) {
            None => Ok(()),
            Some((name, at, _)) => Err(self
                .source
                .error(at.span.clone(), format!("`{name}` is a variable, and is used only once"))
                .help(format!("write '{name}' for an atom, or _ for a variable that matches anything"))),
        }
    }

    fn data(&mut self, terms: &'a [Expr]) -> Result<Vec<Datum>, Error> {
        terms.iter().map(|term| self.datum(term)).collect()
    }

    fn datum(&mut self, term: &'a Expr) -> Result<Datum, Error> {
        deep(|| {
            Ok(match &term.form {
                Form::Atom(name) => Datum::atom(name),
                Form::Int(value) => Datum::Int(*value),
                Form::Decimal(value) => Datum::number(*value),
                Form::Var(name) if name != "_" && (self.is_symbol)(name) => Datum::atom(name),
                Form::Var(name) => Datum::Var(self.variable(name, term)),
                Form::Compound(name, args) => Datum::compound(name, self.data(args)?),
                Form::Tuple(parts) => Datum::compound(TUPLE, self.data(parts)?),
                Form::List(elements, tail) => {
                    let elements = self.data(elements)?;
                    Datum::List(
                        elements,
                        tail.as_ref().map(|tail| self.datum(tail).map(Box::new)).transpose()?,
                    )
                }
                Form::Record(features) => {
                    let identity = self.variable("_", term);
                    let features =
                        features.iter().map(|(name, value)| Ok((name.clone(), self.datum(value)?)));
                    Datum::Record { identity, features: features.collect::<Result<_, Error>>()? }
                }
                Form::Computed(..) => {
                    let error = self.source.error(term.span.clone(), "nothing is computed here");
                    return Err(
                        error.help("write the value itself; put commas between the elements of a list")
                    );
                }
            })
        })
    }
}
