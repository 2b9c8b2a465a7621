//! Takes a sentence or a lattice from its words to its outcome.

use std::collections::BTreeSet;
use std::sync::OnceLock;
use std::time::Duration;

use super::joining::first_message;
use super::planned::{ForFacts, Strategy};
use super::sweeping::{Evaluators, evaluators, parse_by_sweeping};
use super::weighted::{self, assure_lattice, best_first, in_beam};
use super::{
    Backtrack, Options, Outcome, Parser, Purpose, Reported, Search, Status, System, Task, Weighing, Wording,
    Workspace, reading, reports, second_pass,
};
use crate::engine::{Flow, Halt, Limit, search};
use crate::forest::Ways;
use crate::grammar::{Annotated, Grammar, Lattice, Reading};
use crate::request::Request;
use crate::source::{Error, clipped};

/// Beyond this, the cost of a proof or the exponent of its weight may have been cut off.
const GREATEST_BITS: f64 = 1e20;
/// Where the usual evaluator goes first, it gives up after this many inferences.
const FEW_INFERENCES: u64 = 250_000;
/// A search that ran out of time has this much longer to show what it found.
const GRACE: Duration = Duration::from_millis(500);

impl Parser {
    /// Fails if the grammar lacks what the system reads, or an option does not fit the system.
    pub fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let _request = Request::apart(options.limits.timeout);
        system.check_has_grammar(grammar, !options.automata)?;
        let Some(whole) = &system.whole else { return Self::for_one_kind(system, grammar, options) };
        let with_facts = Options { takes_facts: true, ..options.clone() };
        let mut parser = match Self::for_one_kind(system, grammar, options) {
            // Without the rules for facts, a preference may name none, and a fault may show before any sentence.
            Err(error) if !error.is_limit() && !options.automata => {
                Self::for_one_kind(system, grammar, &with_facts).map_err(|_| error)?
            }
            parser => parser?,
        };
        let may_need_them =
            grammar.is_absent || whole.program.rules.len() == system.analysis.program.rules.len();
        parser.for_facts = Some(Box::new(ForFacts {
            are_needed: may_need_them && whole.has_no_goal_without(grammar.is_absent, true),
            system: system.clone(),
            grammar: grammar.clone(),
            options: Options { automata: false, ..with_facts },
            parser: OnceLock::new(),
        }));
        Ok(parser)
    }

    /// The parser that is planned for this sentence's kind: with facts that the system reads, or without.
    fn suiting(&self, sentence: Option<&Annotated>) -> Result<&Self, Error> {
        let Some(ForFacts { system, grammar, options, parser, are_needed }) = self.for_facts.as_deref()
        else {
            return Ok(self);
        };
        match sentence.filter(|own| own.fault.is_some() || system.reads_facts_of(own)) {
            None if *are_needed && grammar.is_absent => Err(self.lacking_facts(sentence)),
            Some(own) if !self.options.takes_facts && own.fault.is_none() => {
                let plan = || {
                    let _request = Request::apart(options.limits.timeout);
                    Self::for_one_kind(system, grammar, options)
                };
                parser.get_or_init(plan).as_ref().map_err(Error::clone)
            }
            _ => Ok(self),
        }
    }

    fn for_one_kind(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let mut parser = match options.weighs() || options.automata {
            true => weighted::prepare(system, grammar, options)?,
            false => Self::planned(system, grammar, options)?,
        };
        if options.wants_readings() || options.keeps_terms || options.purpose == Purpose::Reader {
            parser.lawbook.add(system, grammar, options)?;
        }
        parser.notes.extend(options.unused(Task::Parse, system));
        Ok(parser)
    }

    /// Parses one sentence, whose words are separated by white space. An error is a fault in the
    /// rule file that shows only when it runs, such as a division by zero.
    pub fn parse(&self, sentence: &str) -> Result<Outcome, Error> {
        self.session().parse(sentence, self.options.exact)
    }

    /// Parses all the paths of a lattice at once. The options must have had `automata` set.
    pub fn parse_lattice(&self, lattice: &Lattice) -> Result<Outcome, Error> {
        self.session().parse_lattice(lattice)
    }

    /// A thread's working memory. Parsing many sentences with one is faster than calling [`Parser::parse`].
    pub fn session(&self) -> Session<'_> {
        Session { parser: self, work: Workspace::new(self), lenient: vec![], idle: None }
    }
}

/// A parser with one thread's working memory, which it keeps from sentence to sentence.
pub struct Session<'p> {
    parser: &'p Parser,
    /// For the last sentence's kind: with facts, or without.
    pub(crate) work: Workspace<'p>,
    /// For the second pass.
    lenient: Vec<Workspace<'p>>,
    /// Those two for the other kind.
    idle: Option<(Workspace<'p>, Vec<Workspace<'p>>)>,
}

impl Session<'_> {
    /// As [`Parser::parse`], but `exact` says for this sentence whether words must be spelled as
    /// the grammar has them.
    pub fn parse(&mut self, sentence: &str, exact: bool) -> Result<Outcome, Error> {
        self.parse_wording(Wording::typed(sentence, exact))
    }

    /// Parses words that bring facts of their own. A fact that does not fit its declaration is an error.
    pub fn parse_annotated(&mut self, sentence: &Annotated) -> Result<Outcome, Error> {
        Ok(Outcome { annotated: Some(sentence.clone().into()), ..self.parse_wording(Wording::of(sentence))? })
    }

    /// Takes up the working memory for this kind of sentence.
    pub(crate) fn turn_to(&mut self, sentence: Option<&Annotated>) -> Result<(), Error> {
        let parser = self.parser.suiting(sentence)?;
        if !std::ptr::eq(parser, self.work.parser) {
            self.work.shed();
            let (work, lenient) = self.idle.get_or_insert_with(|| (Workspace::new(parser), vec![]));
            std::mem::swap(work, &mut self.work);
            std::mem::swap(lenient, &mut self.lenient);
        }
        Ok(())
    }

    pub(crate) fn parse_wording(&mut self, wording: Wording<'_>) -> Result<Outcome, Error> {
        self.turn_to(wording.annotated)?;
        let _request = self.work.request();
        let mut reading = self.work.read(wording)?;
        let typed = reading.as_mut().and_then(|own| own.typed.take());
        let mut outcome = self.parse_words(wording.text, reading)?;
        let of_plan = self.work.parser.notes.iter().filter(|note| !self.parser.notes.contains(note));
        outcome.notes.extend(of_plan.cloned());
        if self.parser.for_facts.as_ref().is_some_and(|facts| facts.are_needed) && self.work.facts.is_empty()
        {
            outcome.notes.push(self.parser.lacking_facts(None).summary());
        }
        if let Some(pass) = &self.work.parser.second_pass
            && outcome.status == Status::Rejected
            && outcome.unknown_words.is_empty()
            && outcome.weighing != Weighing::Beam
        {
            second_pass::explain(pass, &mut self.lenient, wording, &mut outcome);
        }
        outcome.restore(&self.parser.conventions, typed);
        Ok(outcome)
    }

    fn parse_words(&mut self, text: &str, reading: Option<Reading>) -> Result<Outcome, Error> {
        let mut outcome = self.blank(text);
        let Some(Reading { words, unknown, notes, .. }) = reading else {
            self.work.evaluator.reset(&mut self.work.machine);
            return self.survive(Err(Halt::Limit(Limit::Words)), &mut outcome).map(|()| outcome);
        };
        outcome = Outcome { words, notes, unknown_words: unknown, ..outcome };
        if !outcome.unknown_words.is_empty() {
            self.work.evaluator.reset(&mut self.work.machine);
            outcome.notes.extend(self.work.parser.unread.clone());
            outcome.count_no_proofs();
            return Ok(outcome);
        }
        let evaluators = evaluators(&self.work, outcome.words.len());
        if evaluators == Evaluators::UsualIfBrief {
            self.work.machine.limit_inferences(FEW_INFERENCES);
            let tried = self.run(outcome.clone(), None, &Ways::Merged);
            self.work.machine.limit_inferences(self.work.parser.options.limits.inferences);
            if Request::is_overdue() || !tried.as_ref().is_ok_and(|tried| tried.status == Status::Limit) {
                return tried;
            }
        }
        match evaluators {
            Evaluators::Usual => self.run(outcome, None, &Ways::Merged),
            _ => match parse_by_sweeping(&mut self.work, &mut outcome) {
                Ok(false) => self.run(outcome, None, &Ways::Merged),
                swept => self.survive(swept.map(drop), &mut outcome).map(|()| outcome),
            },
        }
    }

    /// As [`Parser::parse_lattice`].
    pub fn parse_lattice(&mut self, lattice: &Lattice) -> Result<Outcome, Error> {
        self.turn_to(None)?;
        let _request = self.work.request();
        let parser = self.work.parser;
        if !parser.options.automata {
            return Err(Error::new("this parser takes only sentences").help("set `automata` in its options"));
        }
        let words: BTreeSet<_> = lattice.arcs.keys().map(|(_, word, _)| word).collect();
        let known = parser.vocabulary.as_ref().map(|vocabulary| vocabulary.sorted());
        let mut unknown = words
            .into_iter()
            .filter(|word| known.is_some_and(|known| known.binary_search(word).is_err()))
            .peekable();
        if let Some(word) = unknown.peek().filter(|_| parser.conventions.has_classes) {
            let error = Error::new(format!(
                "`{}` is not in the grammar, and a lattice's words get no classes",
                clipped(word)
            ));
            return Err(error.help("write its class in the lattice; `parse` shows it for a sentence"));
        }
        let mut notes: Vec<_> = unknown
            .map(|word| format!("`{}` is not in the grammar, so no path with it has a proof", clipped(word)))
            .collect();
        if parser.strategy == Strategy::BestFirst && lattice.has_negative_cost() {
            let cause = "has a negative cost, so the first proof need not be the best, and all are sought";
            notes.insert(0, format!("{} {cause}", lattice.name));
        }
        let outcome = Outcome { is_lattice: true, notes, ..self.blank(&lattice.name) };
        match assure_lattice(&mut self.work, lattice) {
            Ok(ways) => {
                let mut outcome = self.run(outcome, Some(lattice), &ways)?;
                outcome.restore(&parser.conventions, None);
                Ok(outcome)
            }
            Err(error) if error.is_limit() => {
                Ok(Outcome { status: Status::Limit, limit: Some(error.summary()), ..outcome })
            }
            Err(error) => Err(error),
        }
    }

    /// The reports of a file that has only tables and reports over its grammar's facts.
    pub(crate) fn evaluate(&mut self) -> Result<Vec<(String, Reported)>, Error> {
        let work = &mut self.work;
        work.evaluator.reset(&mut work.machine);
        let reports = reports::read(&mut work.machine, &vec![]);
        work.settle(reports)
    }

    fn blank(&self, sentence: &str) -> Outcome {
        let parser = self.work.parser;
        let options = &parser.options;
        Outcome {
            system: parser.compiled.plan.program.name.clone(),
            sentence: sentence.to_owned(),
            trace: options.trace.then(Vec::new),
            backtracks: (parser.strategy == Strategy::Plain(Search::First) && !options.automata)
                .then(Vec::new),
            wants_readings: options.wants_readings(),
            wants_marginals: options.marginals.is_some(),
            weighing: match parser.strategy {
                _ if !options.best => Weighing::Unweighed,
                Strategy::Beam(_) => Weighing::Beam,
                Strategy::Plain(Search::All) if !options.sum => Weighing::Unsummed,
                _ => Weighing::Best,
            },
            is_probability: parser.labelling.as_ref().is_some_and(|labelling| labelling.is_distribution),
            ..Outcome::default()
        }
    }

    /// Parses the lattice, or else the outcome's words, with the usual evaluator.
    fn run(
        &mut self,
        mut outcome: Outcome,
        lattice: Option<&Lattice>,
        ways: &Ways,
    ) -> Result<Outcome, Error> {
        outcome.is_probability &= lattice.is_none_or(Lattice::weighs_no_string_above_one);
        let derived = self.derive(&mut outcome, lattice);
        self.survive(derived, &mut outcome)?;
        reading::tally(&self.work, &mut outcome);
        let grace =
            (outcome.status == Status::Limit && Request::is_overdue()).then(|| Request::apart(Some(GRACE)));
        self.work.machine.reveal();
        self.work.machine.renew_budget();
        let read = reading::read_off(&mut self.work, &mut outcome, lattice, ways);
        drop(grace);
        self.survive(read, &mut outcome)?;
        let mut figures = outcome.log2_probability.iter().chain(&outcome.tree_log2_probabilities);
        if figures.any(|bits| bits.abs() > GREATEST_BITS) {
            let error =
                Error::new("a weight's logarithm is beyond 1e20, so proofs cannot be ranked or summed");
            return Err(error.help("scale the scores down; what is impossible has `weight 0`"));
        }
        Ok(outcome)
    }

    /// A limit is a result, not an error.
    fn survive(&mut self, flow: Flow, outcome: &mut Outcome) -> Result<(), Error> {
        let Err(Halt::Limit(limit)) = flow else { return self.work.settle(flow) };
        outcome.limit.get_or_insert_with(|| self.work.machine.describe(limit));
        outcome.status = Status::Limit;
        outcome.count = None;
        outcome.failed_at = None;
        outcome.all_trees = false;
        outcome.readings = None;
        outcome.marginals = None;
        Ok(())
    }

    fn derive(&mut self, outcome: &mut Outcome, lattice: Option<&Lattice>) -> Flow {
        let work = &mut self.work;
        let input = lattice.map_or_else(|| work.input(&outcome.words), Lattice::automaton);
        match work.parser.strategy {
            Strategy::Plain(kind) => {
                let searched = search(&mut work.machine, &mut work.evaluator, &input, kind)?;
                if let Some(backtracks) = &mut outcome.backtracks {
                    backtracks.extend(
                        searched.backtracks().into_iter().map(|(word, steps)| Backtrack { word, steps }),
                    );
                }
            }
            Strategy::BestFirst => outcome.notes.extend(best_first(work, &input, lattice)?),
            Strategy::Beam(bits) => {
                let beamed = in_beam(work, &input, bits)?;
                outcome.fell_out_at = beamed.fell_out_at;
                outcome.limit = beamed.limit;
                outcome.notes.extend(beamed.notes);
            }
        }
        work.check_facts()?;
        let plan = work.machine.plan;
        let is_proved = work.machine.goal().is_some();
        if outcome.limit.is_none() && (!is_proved || work.parser.is_exhaustive()) {
            outcome.limit = first_message(&mut work.machine, &plan.program.cutoffs, &plan.queries.cutoffs)?;
        }
        if outcome.limit.is_some() {
            outcome.status = Status::Limit;
        } else if is_proved {
            outcome.status = Status::Accepted;
        } else if work.parser.strategy != Strategy::Plain(Search::Commit) || !plan.is_transition_system {
            outcome.count_no_proofs();
        }
        Ok(())
    }
}

impl std::fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("parser", self.work.parser).finish_non_exhaustive()
    }
}
