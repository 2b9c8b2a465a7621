//! The sides of an equation: arrows, paths, symbols and semantic forms.

use super::Reader;
use super::scanner::{BOUNDED, DOWN, UP, after_blanks, after_name, after_stem};
use crate::grammar::cursor::is_word_character;
use crate::source::typography::keyboard;
use crate::source::{Error, clipped};
use crate::term::Datum;

const OPENING: [char; 6] = ['<', '⟨', '\u{3008}', '‹', '＜', '\u{F0E1}'];
const CLOSING: [char; 6] = ['>', '⟩', '\u{3009}', '›', '＞', '\u{F0F1}'];
const MOVEMENT: &str = "mark the moved constituent `/$` and the root of its domain `/root`";

fn symbol(name: String) -> Datum {
    Datum::compound("symbol", [Datum::Atom(name)])
}

fn symbol_name(datum: &Datum) -> Option<&str> {
    match datum {
        Datum::Compound(name, args) if name == "symbol" => match &args[..] {
            [Datum::Atom(name)] => Some(name),
            _ => None,
        },
        _ => None,
    }
}

impl Reader<'_> {
    /// The right side of an equation, where double quotes hold a semantic form and no comment.
    pub(super) fn value(&mut self) -> Result<Datum, Error> {
        self.cursor.take_while(|c| matches!(c, ' ' | '\t'));
        if self.cursor.peek() == Some('"') { self.semantic_form() } else { self.designator() }
    }

    pub(super) fn designator(&mut self) -> Result<Datum, Error> {
        let Some(next) = self.next()? else { return Err(self.expected("a value")) };
        let rest = &self.cursor.rest()[self.cursor.rest().chars().next().map_or(0, char::len_utf8)..];
        let is_doubled = |arrows: &[char]| arrows.contains(&next) && rest.starts_with(next);
        if BOUNDED.contains(&next) || is_doubled(&UP) || is_doubled(&DOWN) {
            return Err(self.unsupported("bounded domination metavariables are", MOVEMENT));
        }
        self.refuse_projection()?;
        if ["->", "<-", "→", "←"].iter().any(|arrow| self.cursor.rest().starts_with(arrow)) {
            return Err(self.off_path());
        }
        let designator = match next {
            '(' => self.nested(Self::path)?,
            '\'' | '`' => self.semantic_form()?,
            '%' => match self.stem()? {
                Some(stem) if self.cursor.eat('_') => self.form(stem, Vec::new(), Vec::new()),
                Some(stem) => symbol(stem),
                None => return Err(self.local_name()),
            },
            '{' => return Err(self.unsupported("sets of values are", "write `{ (^ A)=x | (^ A)=y }`")),
            '+' | '-' => {
                self.cursor.bump();
                symbol(format!("{next}{}", self.cursor.take_while(is_word_character)))
            }
            _ if UP.contains(&next) && self.cursor.bump().is_some() => Datum::atom("up"),
            _ if DOWN.contains(&next) => {
                self.first_down.get_or_insert(self.cursor.at);
                self.cursor.bump();
                Datum::atom("down")
            }
            _ => self.named_value()?,
        };
        match self.cursor.peek() {
            Some('\\' | '/')
                if symbol_name(&designator).is_none() && !self.cursor.rest().starts_with("//") =>
            {
                Err(self.unsupported("restriction is", "equate the attributes one by one"))
            }
            Some('σ' | 'φ' | 'μ') => Err(self.projection()),
            _ => Ok(designator),
        }
    }

    fn named_value(&mut self) -> Result<Datum, Error> {
        let start = self.cursor.at;
        let name = self.name("a value")?;
        if self.cursor.rest().starts_with(OPENING) {
            let error = self.error(start..self.cursor.at, "a semantic form needs quotes");
            return Err(error.help("write it as in `'love<(^ SUBJ)(^ OBJ)>'`"));
        }
        Ok(match (self.argument(&name, start)?, name.strip_suffix('_')) {
            (Some(argument), _) => argument,
            // XLE's instantiated symbol is unique as a semantic form is.
            (None, Some(stem)) => self.form(stem.to_owned(), Vec::new(), Vec::new()),
            (None, None) => symbol(name),
        })
    }

    /// Reads `%stem` if it is next, and gives the word of the entry.
    fn stem(&mut self) -> Result<Option<String>, Error> {
        let Some(rest) = after_stem(self.cursor.rest()) else { return Ok(None) };
        let span = self.cursor.at..self.cursor.source.text.len() - rest.len();
        self.cursor.at = span.end;
        let Some(stem) = self.stem.clone().or(self.is_defining.then(|| "stem".to_owned())) else {
            let error = self.error(span, "`%stem` stands for the word of an entry, and a rule has none");
            return Err(error.help("use it in an entry, or in a template that entries call"));
        };
        self.spend(stem.len(), span)?;
        Ok(Some(stem))
    }

    fn off_path(&self) -> Error {
        self.unsupported("off-path constraints are", "write an equation of its own")
    }

    /// Refuses what may follow an attribute in XLE.
    fn refuse_path_operators(&mut self) -> Result<(), Error> {
        match self.next()? {
            Some('*' | '+') => Err(self.unsupported("functional uncertainty is", MOVEMENT)),
            Some(':') => Err(self.off_path()),
            _ => Ok(()),
        }
    }

    pub(super) fn local_name(&self) -> Error {
        self.unsupported("local names are", "write the path out; a comment starts with `#`")
    }

    fn projection(&self) -> Error {
        self.unsupported("projections other than the f-structure are", "leave the equation out")
    }

    pub(super) fn refuse_projection(&self) -> Result<(), Error> {
        let rest = self.cursor.rest();
        let is_mark = after_blanks(after_name(rest))
            .strip_prefix('$')
            .is_some_and(|set| after_blanks(set).starts_with("o::"));
        if is_mark || after_name(rest).starts_with("::") { Err(self.projection()) } else { Ok(()) }
    }

    fn path(&mut self) -> Result<Datum, Error> {
        let start = self.cursor.at;
        self.cursor.bump();
        let base = self.designator()?;
        if let Some(name) = symbol_name(&base) {
            self.refuse_path_operators()?;
            let is_inside_out = self.next()?.is_some_and(|c| c != ')');
            let error = match is_inside_out {
                true => self.error(start..self.cursor.at, "inside-out paths are not supported"),
                false => self.error(start..self.cursor.at, format!("the path to `{name}` has no arrow")),
            };
            return Err(error.help("a path starts from an arrow, as in `(^ SUBJ NUM)`"));
        }
        let mut attributes = Vec::new();
        while self.next()?.is_some_and(|c| !matches!(c, ')' | '.' | '=')) {
            attributes.push(self.attribute()?);
        }
        self.close(start, ')')?;
        Ok(if attributes.is_empty() {
            base
        } else {
            Datum::compound("path", [base, Datum::list(attributes)])
        })
    }

    fn attribute(&mut self) -> Result<Datum, Error> {
        let attribute = match self.next()? {
            Some('(') => self.nested(Self::path)?,
            Some('{') => {
                let start = self.cursor.at;
                let names = self.alternatives('}', |reader| {
                    let name = reader.attribute_name()?;
                    reader.refuse_path_operators().map(|()| Datum::Atom(name))
                })?;
                if names.len() == 1 {
                    let error = self.error(start..self.cursor.at, "optional attributes are not supported");
                    return Err(error.help("write a disjunction of two equations"));
                }
                Datum::compound("any", [Datum::list(names)])
            }
            Some('$' | '∈') => {
                return Err(self.unsupported("membership within a path is", "write `! $ (^ ADJ)`"));
            }
            _ => symbol(self.attribute_name()?),
        };
        self.refuse_path_operators().map(|()| attribute)
    }

    fn attribute_name(&mut self) -> Result<String, Error> {
        self.next()?;
        let name = self.substituted_name("an attribute")?;
        let name = if name.eq_ignore_ascii_case("PRED") { "PRED".to_owned() } else { name };
        if !self.is_defining {
            self.attributes.insert(name.clone());
        }
        Ok(name)
    }

    /// A name, or the name that a template was given for it.
    pub(super) fn substituted_name(&mut self, what: &str) -> Result<String, Error> {
        if let Some(stem) = self.stem()? {
            return Ok(stem);
        }
        let start = self.cursor.at;
        let name = self.name(what)?;
        self.substitute(name, start)
    }

    fn substitute(&mut self, name: String, start: usize) -> Result<String, Error> {
        let Some(argument) = self.argument(&name, start)?.filter(|_| !self.is_defining) else {
            return Ok(name);
        };
        symbol_name(&argument).map(str::to_owned).ok_or_else(|| {
            let error = self.error(start..self.cursor.at, format!("`{name}` must be a name here"));
            error.help("give the template a name without quotes or brackets for it")
        })
    }

    /// `'seem<(^ XCOMP)>(^ SUBJ)'`
    fn semantic_form(&mut self) -> Result<Datum, Error> {
        let start = self.cursor.at;
        let quote = if self.cursor.bump().map(keyboard) == Some('"') { '"' } else { '\'' };
        let rest = self.cursor.rest();
        // An apostrophe within the name has a letter after it.
        let ends = |&(at, c): &(usize, char)| {
            let closes = keyboard(c) == quote && !rest[at + c.len_utf8()..].starts_with(is_word_character);
            closes || OPENING.contains(&c) || matches!(c, '\n' | '(')
        };
        let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
        let (written, end) = (rest[..length].trim(), self.cursor.at + length);
        self.cursor.take_while(|c| c == ' ');
        let stem = if written == "%stem" { self.stem()? } else { None };
        self.cursor.at = end;
        if stem.is_none() && written.split('%').skip(1).any(|after| after.starts_with(char::is_alphabetic)) {
            let message = format!("`{}` is taken as written, and not as a local name", clipped(written));
            self.cautions.push((
                start..end,
                message,
                "only `%stem` by itself is replaced; write the name out",
            ));
        }
        let name = stem.map_or_else(|| self.substitute(written.to_owned(), start), Ok)?;
        let (mut thematic, mut others) = (Vec::new(), Vec::new());
        if self.cursor.rest().starts_with(OPENING) {
            self.cursor.bump();
            thematic = self.functions()?;
            if !self.cursor.rest().starts_with(CLOSING) {
                return Err(self.cursor.expected("a function or `>`"));
            }
            self.cursor.bump();
            others = self.functions()?;
        }
        if name.is_empty() || !self.cursor.eat(quote) {
            let flaw = if name.is_empty() { "has no name" } else { "is not closed" };
            let error = self.error(start..self.cursor.at, format!("this semantic form {flaw}"));
            return Err(error.help("write it as in `'John'` or `'love<(^ SUBJ)(^ OBJ)>'`"));
        }
        Ok(self.form(name, thematic, others))
    }

    fn form(&mut self, name: String, thematic: Vec<Datum>, others: Vec<Datum>) -> Datum {
        self.forms += 1;
        Datum::compound(
            "form",
            [Datum::Atom(name), Datum::list(thematic), Datum::list(others), Datum::Int(self.forms)],
        )
    }

    /// The functions that a semantic form governs, each as a list of attributes.
    fn functions(&mut self) -> Result<Vec<Datum>, Error> {
        let mut functions = Vec::new();
        loop {
            self.cursor.take_while(|c| c.is_whitespace() || c == ',');
            let start = self.cursor.at;
            let is_bracketed = self.cursor.eat('(');
            self.cursor.take_while(char::is_whitespace);
            let has_arrow = !self.cursor.take_while(|c| UP.contains(&c)).is_empty();
            if !is_bracketed && !has_arrow && !self.cursor.rest().starts_with(is_word_character) {
                return Ok(functions);
            }
            let mut path = vec![self.attribute_name()?];
            while is_bracketed && self.next()?.is_some_and(is_word_character) {
                path.push(self.attribute_name()?);
            }
            if is_bracketed {
                self.close(start, ')')?;
            }
            if path != ["NULL"] {
                self.governed.extend(path.iter().filter(|_| !self.is_defining).cloned());
                functions.push(Datum::list(path.into_iter().map(Datum::Atom)));
            }
        }
    }
}
