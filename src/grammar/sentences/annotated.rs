//! A sentence's words, with its tags, scores or gold arcs.

use serde_json::Value;

use crate::lang::{read_facts, written};
use crate::source::{Error, ReadLimits, Source, clipped, normalize};
use crate::term::{Datum, TUPLE, deep};

/// The relation of a word's number and its tag.
pub(crate) const TAG: &str = "tag";

/// Words that are taken as they are, with facts for the relations that a system declares as `input`.
///
/// ```
/// use chartwright::{Annotated, Grammar, Options, Parser, System};
///
/// let mut sentence = Annotated::new(["dogs", "bark"]);
/// sentence.add_facts("score(0, 2, root, 0). score(2, 1, nsubj, -1).")?;
/// let parser = Parser::new(&System::load("eisner")?, &Grammar::none(), &Options::default())?;
/// assert_eq!(parser.session().parse_annotated(&sentence)?.trees[0].to_string(), "(root (nsubj dogs) bark)");
/// # Ok::<(), chartwright::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Annotated {
    pub(crate) text: String,
    pub(crate) words: Vec<String>,
    /// Whether the words are just the text's, between its spaces.
    pub(crate) is_text: bool,
    pub(crate) facts: Vec<Supplied>,
    pub(crate) id: Option<Value>,
    /// Its lines, if it comes from CoNLL-U.
    pub(crate) block: Vec<String>,
    /// Why it could not be read.
    pub(crate) fault: Option<Error>,
}

/// Some facts of one relation.
#[derive(Clone, Debug)]
pub(crate) struct Supplied {
    pub(crate) relation: String,
    pub(crate) rows: Rows,
    /// Whether the format gives them unasked, so that a system need not read them.
    pub(crate) is_offered: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Rows {
    Listed(Vec<Vec<Datum>>),
    Array(Array),
}

/// Each cell is a fact: its indexes, and then its value.
#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub(crate) shape: Vec<usize>,
    pub(crate) values: Vec<f64>,
    /// If there are any, they stand for the last index.
    pub(crate) labels: Vec<Datum>,
}

/// An argument of a fact.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Argument {
    /// An atom, however it is spelled.
    Atom(String),
    /// A whole number, such as a position.
    Integer(i64),
    /// Any other number.
    Number(f64),
    /// `[A, B]`
    List(Vec<Self>),
    /// `(A, B)`
    Tuple(Vec<Self>),
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Listed(rows) => rows.len(),
            Self::Array(array) => array.values.len(),
        }
    }
}

impl Argument {
    fn datum(&self) -> Result<Datum, Error> {
        let all =
            |parts: &[Self]| parts.iter().map(|part| deep(|| part.datum())).collect::<Result<Vec<_>, _>>();
        Ok(match self {
            Self::Atom(name) => Datum::atom(normalize(name)),
            Self::Integer(number) => Datum::Int(*number),
            Self::Number(number) if number.is_finite() => Datum::number(*number),
            Self::Number(number) => {
                return Err(
                    Error::new(format!("a fact cannot hold {number}")).help("leave out what is impossible")
                );
            }
            Self::List(parts) => Datum::list(all(parts)?),
            Self::Tuple(parts) if parts.len() < 2 => {
                return Err(Error::new("a tuple in a fact has at least two parts").help("give a list"));
            }
            Self::Tuple(parts) => Datum::compound(TUPLE, all(parts)?),
        })
    }

    fn of(datum: &Datum) -> Self {
        let all = |parts: &[Datum]| parts.iter().map(|part| deep(|| Self::of(part))).collect();
        match datum {
            Datum::Atom(name) => Self::Atom(name.clone()),
            Datum::Int(number) => Self::Integer(*number),
            Datum::List(parts, None) => Self::List(all(parts)),
            Datum::Compound(name, parts) if name == TUPLE => Self::Tuple(all(parts)),
            _ => datum
                .as_decimal()
                .map_or_else(|| Self::Atom(written(datum).unwrap_or_default()), Self::Number),
        }
    }
}

impl Annotated {
    /// With no facts yet.
    pub fn new(words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let words: Vec<String> = words.into_iter().map(Into::into).collect();
        Self { text: words.join(" "), words, ..Self::default() }
    }

    /// The same for words that are separated by white space.
    pub fn from_text(text: &str) -> Self {
        Self { text: text.to_owned(), is_text: true, ..Self::new(normalize(text).split_whitespace()) }
    }

    /// Each token is `word/TAG`, or just a word. Either the words or the tags may have slashes of their own.
    pub(crate) fn from_tagged(text: &str, tags_have_slashes: bool) -> Self {
        let normal = normalize(text);
        let split = |token| {
            let slashes = str::match_indices(token, '/').map(|(at, _)| at);
            let mut inner = slashes.filter(|&at| at > 0 && at + 1 < token.len());
            let slash = if tags_have_slashes { inner.next() } else { inner.next_back() };
            slash.map_or((token, None), |at| (&token[..at], Some(&token[at + 1..])))
        };
        let (words, tags): (Vec<_>, Vec<_>) = normal.split_whitespace().map(split).unzip();
        let mut sentence = Self::new(words);
        sentence.add_tags(tags);
        sentence
    }

    pub(super) fn add_tags<'t>(&mut self, tags: impl IntoIterator<Item = Option<&'t str>>) {
        for (number, tag) in (1..).zip(tags) {
            tag.into_iter().for_each(|tag| self.push(TAG, vec![Datum::Int(number), Datum::atom(tag)], false));
        }
    }

    pub(super) fn push(&mut self, relation: &str, row: Vec<Datum>, is_offered: bool) {
        match self.facts.iter_mut().rfind(|own| own.relation == relation) {
            Some(Supplied { rows: Rows::Listed(rows), is_offered: own, .. }) if *own == is_offered => {
                rows.push(row)
            }
            _ => self.facts.push(Supplied {
                relation: relation.to_owned(),
                rows: Rows::Listed(vec![row]),
                is_offered,
            }),
        }
    }

    /// Adds the facts of a text that is written as a `.facts` file is.
    pub fn add_facts(&mut self, text: &str) -> Result<(), Error> {
        self.add_source(&Source::new("the facts", text), ReadLimits::default())
    }

    pub(crate) fn add_source(&mut self, source: &Source, limits: ReadLimits) -> Result<(), Error> {
        let facts = source.read_within(limits, || read_facts(source, limits))?;
        facts.into_iter().for_each(|(relation, row)| self.push(&relation, row, false));
        Ok(())
    }

    /// Adds one fact.
    pub fn add_fact(&mut self, relation: &str, arguments: &[Argument]) -> Result<(), Error> {
        self.push(relation, arguments.iter().map(Argument::datum).collect::<Result<_, _>>()?, false);
        Ok(())
    }

    /// Adds a fact for each cell but those of −∞: its indexes, and then its value. The last index varies fastest,
    /// and `labels`, if there are any, stand for it. An axis for a position has a cell for each position from 0, or
    /// for each word from 1.
    pub fn add_array(
        &mut self,
        relation: &str,
        shape: &[usize],
        values: Vec<f64>,
        labels: &[Argument],
    ) -> Result<(), Error> {
        let fault = |cause: String| Error::new(format!("the array for `{}` {cause}", clipped(relation)));
        if shape.iter().try_fold(1_usize, |cells, &axis| cells.checked_mul(axis)) != Some(values.len()) {
            return Err(fault(format!("has {} values, and the shape {shape:?}", values.len())));
        }
        if !labels.is_empty() && shape.last() != Some(&labels.len()) {
            let error = fault(format!("has the shape {shape:?}, and {} labels", labels.len()));
            return Err(error.help("give one for each index of the last axis"));
        }
        if let Some(value) = values.iter().find(|&&value| value.is_nan() || value == f64::INFINITY) {
            return Err(
                fault(format!("holds {value}")).help("a score is a number, or -inf for what is impossible")
            );
        }
        let labels = labels.iter().map(Argument::datum).collect::<Result<_, _>>()?;
        let rows = Rows::Array(Array { shape: shape.to_vec(), values, labels });
        self.facts.push(Supplied { relation: relation.to_owned(), rows, is_offered: false });
        Ok(())
    }

    /// Drops the facts of a relation.
    pub fn remove(&mut self, relation: &str) {
        self.facts.retain(|facts| facts.relation != relation);
    }

    /// Results repeat it.
    pub fn set_id(&mut self, id: impl Into<String>) {
        self.id = Some(id.into().into());
    }

    /// Its `id` or `sent_id`. One that is no string is given as JSON.
    pub fn id(&self) -> Option<String> {
        self.id.as_ref().map(|id| id.as_str().map_or_else(|| id.to_string(), str::to_owned))
    }

    /// The sentence as it was typed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The words.
    pub fn words(&self) -> &[String] {
        &self.words
    }

    /// The facts that are in no array. A term that is no [`Argument`] is given as the atom of its text.
    pub fn facts(&self) -> impl Iterator<Item = (&str, Vec<Argument>)> {
        self.facts.iter().flat_map(|facts| {
            let rows = if let Rows::Listed(rows) = &facts.rows { &rows[..] } else { &[] };
            rows.iter().map(|row| (facts.relation.as_str(), row.iter().map(Argument::of).collect()))
        })
    }

    /// That of the relation's array, if its facts are one.
    pub fn shape(&self, relation: &str) -> Option<&[usize]> {
        match &self.facts.iter().find(|facts| facts.relation == relation)?.rows {
            Rows::Array(array) => Some(&array.shape),
            Rows::Listed(_) => None,
        }
    }

    /// Why it could not be read from its file. Parsing it gives this error.
    pub fn error(&self) -> Option<&Error> {
        self.fault.as_ref()
    }

    pub(crate) fn unreadable(fault: Error) -> Self {
        Self { fault: Some(fault), ..Self::default() }
    }
}
