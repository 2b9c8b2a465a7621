//! A system and a grammar, planned and ready for sentences.

use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

use super::faults::faults;
use super::joining::{compile, first_message, reads};
use super::{Lawbook, Options, Search, System};
use crate::engine::{Compiled, Flow, Machine};
use crate::forest::{ChoiceWeights, Scale, Ways};
use crate::grammar::{Conventions, Grammar, Lattice, Notation, PROBABILITY, Vocabulary};
use crate::lang::{Origin, Program, RelationId, Supplement};
use crate::source::Error;
use crate::sweep::Sweeper;
use crate::term::Value;

/// A system with a grammar, ready to parse. Threads may share one.
pub struct Parser {
    pub(crate) compiled: Compiled,
    pub(crate) options: Options,
    pub(super) strategy: Strategy,
    /// `None` if any word will do.
    pub(crate) vocabulary: Option<Vocabulary>,
    /// A note for rejections, on facts that may be misspelt.
    pub(super) unread: Option<String>,
    pub(super) second_pass: Option<Box<SecondPass>>,
    /// `None` if the system has no `input`.
    pub(super) for_facts: Option<Box<ForFacts>>,
    pub(super) notation: Notation,
    pub(super) conventions: Arc<Conventions>,
    /// `None` unless inferences log what they weigh or read.
    pub(super) labelling: Option<Labelling>,
    pub(crate) lawbook: Lawbook,
    pub(crate) notes: Vec<String>,
    /// It is made for the first input that could be swept; `None` if none can.
    pub(super) sweeper: OnceLock<Option<Sweeper>>,
}

/// How a parser looks for proofs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strategy {
    Plain(Search),
    BestFirst,
    /// So many bits wide.
    Beam(f64),
}

#[derive(Default)]
pub(super) struct Labelling {
    /// `None` while choices have no weights.
    pub(super) choices: Option<ChoiceWeights>,
    /// Whether the weights are known to be probabilities.
    pub(super) is_distribution: bool,
    /// For a search by weight: whether the first proof that it finds need not be the best.
    pub(super) must_close: bool,
    /// The refusal of automata, where a condition on an item is not known to be harmless.
    pub(super) doubt: Option<Error>,
    /// Whether the rules alone show that positions cannot fall together on a loop.
    pub(super) keeps_order: bool,
    /// It is set once the automaton of all sentences is known to be parsed rightly.
    pub(super) ways: OnceLock<Ways>,
}

impl Labelling {
    pub(super) fn scale<'s>(&'s self, lattice: Option<&'s Lattice>) -> Scale<'s> {
        Scale { choices: self.choices.as_ref(), lattice, ways: None }
    }
}

/// Nothing is planned until a sentence brings facts.
pub(super) struct ForFacts {
    pub(super) system: System,
    pub(super) grammar: Grammar,
    pub(super) options: Options,
    pub(super) parser: OnceLock<Result<Parser, Error>>,
    /// Whether no sentence without facts has a proof.
    pub(super) are_needed: bool,
}

/// Nothing is planned until a sentence is rejected.
pub(super) struct SecondPass {
    pub(super) supplement: Supplement,
    pub(super) grammar: Grammar,
    pub(super) options: Options,
    pub(super) system: OnceLock<Result<(System, Vec<Try>), Error>>,
}

/// One value of the parameter after `trying`, if there is one.
pub(super) struct Try {
    pub(super) setting: Option<(String, String)>,
    pub(super) parser: OnceLock<Result<Parser, Error>>,
}

impl SecondPass {
    fn new(supplement: &Supplement, grammar: &Grammar, options: &Options) -> Self {
        let Options { prefer, settings, trace, limits, purpose, evaluation, takes_facts, .. } =
            options.clone();
        let options = Options {
            prefer,
            settings,
            trace,
            limits,
            purpose,
            evaluation,
            takes_facts,
            ..Options::default()
        };
        Self { supplement: supplement.clone(), grammar: grammar.clone(), options, system: OnceLock::new() }
    }
}

impl Parser {
    pub(super) fn planned(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let compiled = compile(system, grammar, options)?;
        let program = &compiled.plan.program;

        if let Some((_, refusal)) = faults(&compiled, options, grammar, true)?.pop() {
            return Err(refusal);
        }
        let second_pass = program
            .supplement
            .as_ref()
            .filter(|_| options.second_pass)
            .map(|file| Box::new(SecondPass::new(file, grammar, options)));
        let mut declared = None;
        if !program.refusals.is_empty() || !program.vocabulary.is_empty() {
            let mut machine = Machine::new(&compiled, options.limits.for_grammar());
            if let Some(message) =
                first_message(&mut machine, &program.refusals, &compiled.plan.queries.refusals)
                    .map_err(|halt| machine.error(halt))?
            {
                return Err(Error::new(format!(
                    "`{}` cannot parse with {}: {message}",
                    program.name, grammar.name
                )));
            }
            declared = Some(declared_words(&mut machine).map_err(|halt| machine.error(halt))?);
        }
        let vocabulary = match (declared.filter(|_| !program.vocabulary.is_empty()), &grammar.vocabulary) {
            _ if grammar.is_absent && program.vocabulary.iter().all(|clause| !clause.body.is_empty()) => None,
            (Some(words), _) => words.map(Vocabulary::new),
            (None, Some(words)) => Some(Vocabulary::new(words)),
            (None, None) => {
                let is_read =
                    |id: &RelationId| matches!(program.relations[*id].origin, Origin::Grammar { .. });
                let read: Vec<_> = (0..program.relations.len()).filter(is_read).collect();
                let terms = read.iter().flat_map(|&id| compiled.rows(id).flatten().copied());
                (!read.is_empty()).then(|| Vocabulary::new(program.store.spellings(terms.collect(), false)))
            }
        };
        Ok(Self {
            unread: unread(program, grammar),
            compiled,
            options: options.clone(),
            strategy: Strategy::Plain(system.search(options)),
            vocabulary: vocabulary.map(|own| own.following(&grammar.conventions)),
            conventions: grammar.conventions.clone(),
            second_pass,
            for_facts: None,
            notation: Notation::of(grammar),
            labelling: None,
            lawbook: Lawbook::default(),
            notes: vec![],
            sweeper: OnceLock::new(),
        })
    }

    /// Whether the spelling of proofs chooses among those of one size. Best-first search leaves too few of them.
    pub(super) fn is_canonical(&self) -> bool {
        self.options.purpose.is_snapshot() && self.strategy != Strategy::BestFirst
    }

    /// Whether it finds every proof.
    pub(super) fn is_exhaustive(&self) -> bool {
        self.strategy == Strategy::Plain(Search::All)
    }

    pub(crate) fn note(&mut self, note: Option<String>) {
        self.notes.extend(note);
    }

    /// What a user should know: that choices were taken as equally likely, that probability leaks, or that
    /// an option plays no part.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").field("system", &self.compiled.plan.program.name).finish_non_exhaustive()
    }
}

/// The fact by which a grammar asks for a parameter's value: `recommend(Name, Value, Reason)`.
pub(super) const RECOMMEND: (&str, usize) = ("recommend", 3);

/// Only a grammar of plain facts chooses its relations' names, and so can get one wrong.
fn unread(program: &Program, grammar: &Grammar) -> Option<String> {
    let unread = grammar
        .facts
        .iter()
        .filter(|facts| (facts.relation.as_str(), facts.arity) != RECOMMEND)
        .filter(|facts| grammar.vocabulary.is_none() && !reads(program, &facts.relation, facts.arity));
    let unread = unread
        .filter(|facts| (facts.relation.as_str(), facts.arity) != (PROBABILITY, 3) || !program.has_choices());
    let names: Vec<_> = unread.map(|facts| format!("`{}/{}`", facts.relation, facts.arity)).collect();
    (!names.is_empty())
        .then(|| format!("the grammar has {}, which `{}` does not read", names.join(", "), program.name))
}

/// `None` if the vocabulary holds a variable, which any word matches.
fn declared_words(machine: &mut Machine<'_>) -> Flow<Option<BTreeSet<String>>> {
    let (plan, mut words) = (machine.plan, Some(BTreeSet::new()));
    for (clause, routine) in plan.program.vocabulary.iter().zip(&plan.queries.vocabulary) {
        let frame = machine.bindings.frame(routine.variables);
        machine.solve(&routine.steps, frame, &mut |machine| {
            match (machine.walk(Value::new(clause.head[0], frame)).term, &mut words) {
                (word, _) if word.is_var() => words = None,
                (word, Some(words)) if word.is_atom() => words.extend([machine.store.name(word).to_owned()]),
                _ => {}
            }
            Ok(())
        })?;
    }
    Ok(words)
}
