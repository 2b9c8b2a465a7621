//! Turns the facts that a sentence brings into rows of the system's `input` relations.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Parser, Wording, Workspace};
use crate::engine::{GivenRow, Input};
use crate::grammar::{Annotated, Array, Reading, Rows, Supplied, TAG};
use crate::lang::{Origin, Relation, RelationId, Supply, written};
use crate::request::{Request, checkpoint};
use crate::source::{Error, clipped, closest, is_garbled};
use crate::term::Datum;

/// A fact, with its row in the chart.
const FACT_BYTES: u64 = 400;

impl Parser {
    /// A note for each relation that the user has given facts of, and the system does not read.
    pub(crate) fn unread_facts(&self, sentence: &Annotated) -> Vec<String> {
        let program = &self.compiled.plan.program;
        let stated =
            sentence.facts.iter().filter(|facts| !facts.is_offered).map(|facts| facts.relation.as_str());
        let unread: BTreeSet<_> = stated.filter(|name| !program.uses_input(name)).collect();
        let note = |name: &str| {
            let used = program.inputs().filter(|(.., supply)| supply.is_used);
            let meant = closest(name, used.map(|(_, relation, _)| relation.name.as_str()));
            let hint = meant.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default();
            format!(
                "the sentence has facts of `{}`, which `{}` does not read{hint}",
                clipped(name),
                program.name
            )
        };
        unread.into_iter().map(note).collect()
    }

    pub(super) fn lacking_facts(&self, sentence: Option<&Annotated>) -> Error {
        let program = &self.compiled.plan.program;
        let used = program.inputs().filter(|(.., supply)| supply.is_used);
        let names: BTreeSet<_> = used.map(|(_, relation, _)| relation.name.as_str()).collect();
        let names = Vec::from_iter(names).join("` or `");
        let error = Error::new(format!(
            "`{}` has nothing to go by: the sentence has no facts of `{names}`",
            program.name
        ));
        let reads_grammar =
            program.relations.iter().any(|relation| matches!(relation.origin, Origin::Grammar { .. }));
        let error = sentence.iter().flat_map(|own| self.unread_facts(own)).fold(error, Error::help);
        error.help(format!(
            "give them with --facts or --input{}",
            if reads_grammar { ", or give a --grammar" } else { "" }
        ))
    }

    fn given_rows(&self, sentence: &Annotated) -> Result<Vec<GivenRow>, Error> {
        let program = &self.compiled.plan.program;
        let read = || sentence.facts.iter().filter(|facts| program.uses_input(&facts.relation));
        let limits = &self.options.limits;
        let count: u64 = read().map(|facts| facts.rows.len() as u64).sum();
        if (count * FACT_BYTES) >> 20 > limits.memory_mb {
            let error =
                Error::new(format!("the sentence's {count} facts need more than {} MB", limits.memory_mb));
            return Err(error.help("raise --max-memory").into_limit());
        }
        let mut given = vec![];
        for (at, facts) in read().enumerate() {
            let earlier = read().take(at).filter(|own| own.relation == facts.relation);
            let first = earlier.map(|own| own.rows.len()).sum();
            let reader = Reader { parser: self, facts, words: sentence.words.len(), first };
            Request::bounding(limits.timeout, "reading the sentence's facts", || reader.add_to(&mut given))?;
        }
        Ok(given)
    }
}

impl Workspace<'_> {
    /// Takes the sentence's facts for the next input, and spells its words. `None` past the limit on words.
    pub(crate) fn read(&mut self, wording: Wording<'_>) -> Result<Option<Reading>, Error> {
        self.facts = Arc::default();
        let parser = self.parser;
        let Some(sentence) = wording.annotated else { return Ok(parser.read_within_limit(wording)) };
        sentence.fault.clone().map_or(Ok(()), Err)?;
        if sentence.words.len() as u64 > parser.options.limits.words {
            return Ok(None);
        }
        self.facts = parser.given_rows(sentence)?.into();
        // A fact at a word's number says what the word is, whether or not the grammar has it.
        let mut is_described = vec![false; sentence.words.len() + 1];
        for (id, column) in parser.compiled.plan.program.supplied_positions() {
            for given in self.facts.iter().filter(|given| given.relation == id) {
                if let Datum::Int(position) = given.row[column] {
                    is_described[position as usize] = true;
                }
            }
        }
        let mut reading = match parser.vocabulary.as_ref().filter(|_| !self.facts.is_empty()) {
            Some(vocabulary) => vocabulary.read_tokens(&sentence.words, |at| is_described[at + 1]),
            None => parser.read(wording),
        };
        reading.notes.extend(parser.unread_facts(sentence));
        // Such a word is not unknown, so nothing else would show it.
        if reading.unknown.is_empty() && sentence.words.iter().any(|word| is_garbled(word)) {
            reading.notes.push(
                "some words look like text in another code page; use UTF-8, or `--encoding`".to_owned(),
            );
        }
        Ok(Some(reading))
    }

    /// These words, with the facts that were last read.
    pub(crate) fn input<'w>(&self, words: &'w [String]) -> Input<'w> {
        Input { facts: self.facts.clone(), ..Input::sentence(words) }
    }
}

/// Reads some facts of one name.
struct Reader<'r> {
    parser: &'r Parser,
    facts: &'r Supplied,
    words: usize,
    /// The number of the first, among all of that name.
    first: usize,
}

/// A relation that takes facts with some number of arguments, and the columns that those fill.
struct Taker<'p> {
    id: RelationId,
    relation: &'p Relation,
    supply: &'p Supply,
    columns: Vec<usize>,
}

impl<'r> Reader<'r> {
    fn add_to(&self, given: &mut Vec<GivenRow>) -> Result<(), Error> {
        let rows = match &self.facts.rows {
            Rows::Listed(rows) => rows,
            Rows::Array(array) => {
                let takers = self.takers(array.shape.len() + 1)?;
                return takers.iter().try_for_each(|taker| self.add_array(taker, array, given));
            }
        };
        for (number, row) in rows.iter().enumerate() {
            for taker in self.takers(row.len())? {
                self.add_row(self.row(&taker, number, row.clone())?, given);
            }
        }
        Ok(())
    }

    /// A treebank's tag stands for each of the grammar's annotations of it.
    fn add_row(&self, own: GivenRow, given: &mut Vec<GivenRow>) {
        let categories = match own.row.get(1) {
            Some(Datum::Atom(tag)) if self.facts.relation == TAG => {
                self.parser.conventions.categories_of(tag)
            }
            _ => None,
        };
        let Some(categories) = categories else { return given.push(own) };
        given.extend(categories.iter().map(|category| {
            let mut row = own.row.clone();
            row[1] = Datum::atom(category);
            GivenRow { row, ..own }
        }));
    }

    /// Each file may have its own.
    fn takers(&self, arguments: usize) -> Result<Vec<Taker<'r>>, Error> {
        let program = &self.parser.compiled.plan.program;
        let named = || program.inputs().filter(|(_, relation, _)| relation.name == self.facts.relation);
        let takers = named().filter_map(|(id, relation, supply)| {
            Some(Taker { id, relation, supply, columns: supply.columns(arguments)? })
        });
        let takers: Vec<_> = takers.collect();
        let Some((_, relation, _)) = named().last().filter(|_| takers.is_empty()) else { return Ok(takers) };
        let error = Error::new(format!("`{}` does not take {arguments} arguments", relation.name));
        let error = error.help(format!("`{}` reads {}", program.name, program.written(&relation.place)));
        Err(match self.facts.rows {
            Rows::Array(_) => error.help("an array has an axis for each argument but the last"),
            Rows::Listed(_) => error,
        })
    }

    fn add_array(&self, taker: &Taker<'_>, array: &Array, given: &mut Vec<GivenRow>) -> Result<(), Error> {
        let mut lowest = vec![];
        for (axis, (&length, &column)) in array.shape.iter().zip(&taker.columns).enumerate() {
            let is_position = taker.supply.is_position(column);
            if is_position && length != self.words && length != self.words + 1 {
                let cause =
                    format!("axis {axis} of the array for `{}` has {length} cells", taker.relation.name);
                let remedy = format!(
                    "give {} for the positions from 0, or {} for the words",
                    self.words + 1,
                    self.words
                );
                return Err(Error::new(cause).help(remedy));
            }
            lowest.push(usize::from(is_position && length == self.words));
        }
        for (number, &value) in array.values.iter().enumerate().filter(|(_, value)| value.is_finite()) {
            let mut row = vec![Datum::number(value)];
            let mut rest = number;
            for (length, lowest) in array.shape.iter().zip(&lowest).rev() {
                let label = array.labels.get(rest % length).filter(|_| row.len() == 1).cloned();
                row.push(label.unwrap_or(Datum::Int((rest % length + lowest) as i64)));
                rest /= length;
            }
            row.reverse();
            self.add_row(self.row(taker, number, row)?, given);
        }
        Ok(())
    }

    fn row(&self, taker: &Taker<'_>, number: usize, arguments: Vec<Datum>) -> Result<GivenRow, Error> {
        checkpoint();
        let Taker { id, relation, supply, columns } = taker;
        let mut arguments = arguments.into_iter();
        let filled = supply.defaults.iter().enumerate().filter_map(|(column, default)| {
            if columns.contains(&column) { arguments.next() } else { default.clone() }
        });
        let mut row: Vec<_> = filled.collect();
        let fault = |row: &[Datum], cause: Error| {
            let fact = written(&Datum::compound(&relation.name, row))
                .unwrap_or_else(|| format!("of `{}`", relation.name));
            cause
                .remedies()
                .iter()
                .fold(Error::new(format!("in the fact {}: {}", clipped(&fact), cause.message())), Error::help)
        };
        self.check(taker, &row).map_err(|cause| fault(&row, cause))?;
        if let Some(column) = supply.category
            && let Datum::Atom(text) = &row[column]
        {
            row[column] = self.parser.notation.category(text).map_err(|cause| fault(&row, cause))?;
        }
        Ok(GivenRow { relation: *id, row, number: self.first + number })
    }

    fn check(&self, Taker { relation, supply, .. }: &Taker<'_>, row: &[Datum]) -> Result<(), Error> {
        if !row.iter().all(Datum::is_ground) {
            let error = Error::new("a sentence's fact holds no variable and no record");
            return Err(error.help("quote an atom that starts with a capital"));
        }
        let is_position =
            |datum: &Datum| matches!(*datum, Datum::Int(at) if (0..=self.words as i64).contains(&at));
        if let Some(column) =
            (0..row.len()).find(|&column| supply.is_position(column) && !is_position(&row[column]))
        {
            let error = Error::new(format!("argument {} is no position of this sentence", column + 1));
            return Err(error.help(format!("its words are 1 to {}, and 0 stands before them", self.words)));
        }
        let is_infinite = |datum: &Datum| written(datum).is_some_and(|text| text == "-inf");
        self.parser.compiled.plan.program.shapes.check_input(&relation.name, row).map_err(|error| {
            let infinite = Error::new("`-inf` is no number here").help("leave out a fact that is impossible");
            if row.iter().any(is_infinite) { infinite } else { error }
        })
    }
}
