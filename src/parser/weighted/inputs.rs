//! The automata that stand for sets of sentences, and the forests of their proofs.

use std::collections::BTreeSet;

use crate::engine::{Flow, Input, Item, Machine, search};
use crate::forest::{Forest, Read, Scale, Ways};
use crate::grammar::Lattice;
use crate::parser::prepare::first_message;
use crate::parser::{Outcome, Parser, Search, Session, Status};
use crate::source::{Error, clipped};
use crate::weights::{Mantissa, Summed, Wide};

/// A sentence, and all that begin as it does.
///
/// State k lies after k words. One more state, the sink, has a loop on any word, and word k has a
/// second arc that leads there. A proof that ends in the sink takes just one of those arcs, so the
/// arc's share of the total is the weight of that prefix.
pub(super) struct Prefixes<'w> {
    pub(super) words: &'w [String],
    /// Whether any word at all leads to the sink, and every state is final.
    pub(super) branches: bool,
}

impl<'w> Prefixes<'w> {
    /// Every sentence. The start has no loop, so that a rule may still ask for position 0.
    pub(super) fn of_nothing() -> Self {
        Self { words: &[], branches: true }
    }

    pub(super) fn sink(&self) -> u32 {
        self.words.len() as u32 + 1
    }

    pub(super) fn automaton(&self, vocabulary: &[&'w str]) -> Input<'w> {
        let (sink, words) = (self.sink(), (0..).zip(self.words.iter().map(String::as_str)));
        let mut arcs: Vec<_> = words.clone().map(|(from, word)| (from, word, from + 1)).collect();
        if !self.branches {
            arcs.extend(words.map(|(from, word)| (from, word, sink)));
        }
        for from in if self.branches { 0 } else { sink }..=sink {
            arcs.extend(vocabulary.iter().map(|&word| (from, word, sink)));
        }
        let finals = (if self.branches { 0 } else { sink - 1 }..=sink).collect();
        Input { states: (0..=sink).collect(), arcs, finals }
    }
}

impl Lattice {
    pub(in crate::parser) fn automaton(&self) -> Input<'_> {
        let arcs = self.arcs.keys().map(|(from, word, to)| (*from, word.as_str(), *to)).collect();
        Input { states: (0..self.states).collect(), arcs, finals: self.finals.keys().copied().collect() }
    }
}

fn can_be_typed(word: &str) -> bool {
    !word.is_empty() && !word.contains(char::is_whitespace)
}

impl Parser {
    fn forest(
        &self,
        machine: &mut Machine<'_>,
        root: Item,
        lattice: Option<&Lattice>,
        ways: &Ways,
    ) -> Flow<Forest> {
        let Some(labelling) = &self.labelling else { return Forest::new(machine, root) };
        let forest = Forest::labelled(machine, root, Scale { ways: Some(ways), ..labelling.scale(lattice) })?;
        if self.options.automata {
            forest.check_paths(machine)?;
        }
        Ok(forest)
    }

    /// For generation, which leaves out what cannot be typed.
    pub(super) fn note_untyped_words(&mut self) {
        let untyped = self.words().unwrap_or_default().into_iter().find(|word| !can_be_typed(word));
        let note = |word| {
            format!(
                "a word such as “{}” cannot be typed as one, so sentences that have it are left out",
                clipped(word)
            )
        };
        self.note(untyped.map(note));
    }

    pub(super) fn typed_words(&self) -> Result<Vec<&str>, Error> {
        Ok(self.words()?.into_iter().filter(|word| can_be_typed(word)).collect())
    }

    /// The grammar's words, sorted.
    pub(super) fn words(&self) -> Result<Vec<&str>, Error> {
        self.vocabulary
            .as_ref()
            .map(|vocabulary| vocabulary.sorted().iter().map(String::as_str).collect())
            .ok_or_else(|| {
                let error = Error::new(format!(
                    "`{}` takes any word, so its sentences cannot be listed",
                    self.compiled.plan.program.name
                ));
                error.help("say which words there are, with `vocabulary W if …`")
            })
    }
}

impl Session<'_> {
    /// As [`Parser::parse_lattice`].
    pub fn parse_lattice(&mut self, lattice: &Lattice) -> Result<Outcome, Error> {
        if !self.parser.options.automata {
            return Err(Error::new("this parser takes only sentences").help("set `automata` in its options"));
        }
        let words: BTreeSet<_> = lattice.arcs.keys().map(|(_, word, _)| word).collect();
        let known = self.parser.vocabulary.as_ref().map(|vocabulary| vocabulary.sorted());
        let unknown =
            words.into_iter().filter(|word| known.is_some_and(|known| known.binary_search(word).is_err()));
        let mut notes: Vec<_> = unknown
            .map(|word| format!("`{}` is not in the grammar, so no path with it has a proof", clipped(word)))
            .collect();
        if self.parser.options.best && self.parser.search == Search::First && lattice.has_negative_cost() {
            let cause = "has a negative cost, so the first proof need not be the best, and all are sought";
            notes.insert(0, format!("{} {cause}", lattice.name));
        }
        let outcome = Outcome { is_lattice: true, notes, ..self.blank(&lattice.name) };
        match self.assure_lattice(lattice) {
            Ok(ways) => self.ways = ways,
            Err(error) if error.is_limit() => {
                return Ok(Outcome { status: Status::Limit, limit: Some(error.summary()), ..outcome });
            }
            Err(error) => return Err(error),
        }
        self.run(outcome, Some(lattice))
    }

    /// The forest of all sentences.
    pub(super) fn forest_of_language(&mut self) -> Result<Option<Forest>, Error> {
        self.assure_language()?;
        self.forest_of(&Prefixes::of_nothing().automaton(&self.parser.words()?))
    }

    /// Closes the chart. `None` if no path has a proof. The language must have been assured if there is a loop.
    pub(super) fn forest_of(&mut self, automaton: &Input<'_>) -> Result<Option<Forest>, Error> {
        let ways = self.parser.labelling.as_ref().and_then(|labelling| labelling.ways.get());
        self.forest_with(automaton, ways.unwrap_or(&Ways::Merged))
    }

    /// Fails at a limit, also at one that the rules set.
    pub(super) fn close(&mut self, automaton: &Input<'_>) -> Result<(), Error> {
        let closed = search(&mut self.machine, &mut self.evaluator, automaton, Search::All).map(drop);
        let plan = self.machine.plan;
        let cutoff = closed
            .and_then(|()| first_message(&mut self.machine, &plan.program.cutoffs, &plan.queries.cutoffs));
        self.settle(cutoff)?.map_or(Ok(()), |message| Err(Error::new(message).into_limit()))
    }

    pub(super) fn forest_with(
        &mut self,
        automaton: &Input<'_>,
        ways: &Ways,
    ) -> Result<Option<Forest>, Error> {
        self.close(automaton)?;
        self.machine.reveal();
        self.machine.renew_budget();
        let forest = self
            .machine
            .goal()
            .map(|goal| self.parser.forest(&mut self.machine, goal, None, ways))
            .transpose();
        self.settle(forest)
    }

    /// The forest of an item, with labels if this parser logs any.
    pub(in crate::parser) fn forest(&mut self, root: Item, lattice: Option<&Lattice>) -> Flow<Forest> {
        let ways = if lattice.is_some() { &self.ways } else { &Ways::Merged };
        self.parser.forest(&mut self.machine, root, lattice, ways)
    }

    pub(super) fn settle<T>(&mut self, flow: Flow<T>) -> Result<T, Error> {
        flow.map_err(|halt| self.machine.error(halt))
    }

    /// What each label of the automaton's forest reads, and the sums of those that are wanted. No
    /// arc may lead to a lower state.
    pub(super) fn sum_over<M: Mantissa>(
        &mut self,
        automaton: &Input<'_>,
        is_wanted: impl Fn(&Read) -> bool,
    ) -> Result<(Vec<Read>, Summed<M>), Error> {
        let swept = self.sum_by_sweeping(automaton, &is_wanted);
        if let Some(swept) = self.settle(swept)? {
            return Ok(swept);
        }
        let Some(forest) = self.forest_of(automaton)? else { return Ok((vec![], Summed::nothing(0))) };
        let wanted: Vec<_> = forest.labels.iter().map(|label| is_wanted(&label.read)).collect();
        let summed = forest.sum(&mut self.machine, &wanted);
        Ok((forest.labels.into_iter().map(|label| label.read).collect(), self.settle(summed)?))
    }

    /// The weight of all the proofs of all sentences.
    pub(super) fn whole_language<M: Mantissa>(&mut self) -> Result<Wide<M>, Error> {
        self.assure_language()?;
        Ok(self.sum_over(&Prefixes::of_nothing().automaton(&self.parser.words()?), |_| false)?.1.total)
    }
}
