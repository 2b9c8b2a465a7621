//! Joins a system to a grammar: checks that they fit, plans the rules, and derives the grammar's tables.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::faults::faults;
use super::second_pass::SecondPass;
use super::warnings::RECOMMEND;
use super::weighted::{self, Labelling};
use super::{Options, Outcome, Search, Session, System, Task};
use crate::engine::{Compiled, Evaluator, Flow, Machine};
use crate::forest::Printer;
use crate::grammar::{Facts, Grammar, Lattice, PROBABILITY, Vocabulary};
use crate::lang::{Clause, Origin, Piece, Program, Relation, RelationId, read_preference, read_term};
use crate::plan::{self, Analysis, Inputs, Plan, Routine};
use crate::source::{Error, Source};
use crate::sweep::Sweeper;
use crate::term::{Bindings, Store, Term, Value};

/// A system with a grammar, ready to parse. Threads may share one.
pub struct Parser {
    pub(super) compiled: Compiled,
    pub(super) options: Options,
    pub(super) search: Search,
    /// `None` if any word will do.
    pub(super) vocabulary: Option<Vocabulary>,
    /// A note for rejections, on facts that may be misspelt.
    pub(super) unread: Option<String>,
    pub(super) second_pass: Option<Box<SecondPass>>,
    /// `None` unless inferences log what they weigh or read.
    pub(super) labelling: Option<Labelling>,
    pub(super) notes: Vec<String>,
    /// It is made for the first input that could be swept; `None` if none can.
    pub(super) sweeper: OnceLock<Option<Sweeper>>,
}

impl Parser {
    /// Fails if the grammar lacks what the system reads, or an option does not fit the system.
    pub fn new(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let mut parser = match options.weighs() || options.automata {
            true => weighted::prepare(system, grammar, options)?,
            false => Self::planned(system, grammar, options)?,
        };
        parser.notes.extend(options.unused(Task::Parse, system));
        Ok(parser)
    }

    pub(super) fn planned(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let compiled = compile(system, grammar, options)?;
        let program = &compiled.plan.program;
        let search = system.search(options);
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
            let mut machine = Machine::new(&compiled, options.limits.at_least_default());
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
            search,
            vocabulary,
            second_pass,
            labelling: None,
            notes: vec![],
            sweeper: OnceLock::new(),
        })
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

    /// What a user should know: that choices were taken as equally likely, that probability leaks, or that
    /// an option plays no part.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A thread's working memory. Parsing many sentences with one is faster than calling [`Parser::parse`].
    pub fn session(&self) -> Session<'_> {
        Session::new(self)
    }
}

impl std::fmt::Debug for Parser {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Parser").field("system", &self.compiled.plan.program.name).finish_non_exhaustive()
    }
}

/// Plans the rules, and derives the grammar's tables.
pub(super) fn compile(system: &System, grammar: &Grammar, options: &Options) -> Result<Compiled, Error> {
    let (analysis, facts) = join(system, Some(grammar), options)?;
    Evaluator::compile(Plan::new(analysis, facts, inputs(system, options)), &options.limits).or_else(|_| {
        let (analysis, facts) = join(system, Some(grammar), options)?;
        Evaluator::compile(
            Plan::new(analysis, facts, Inputs { cautious: true, ..inputs(system, options) }),
            &options.limits,
        )
    })
}

pub(super) fn inputs(system: &System, options: &Options) -> Inputs {
    let chooses =
        options.search.or(system.analysis.program.search).is_some_and(|search| search != Search::All);
    Inputs {
        profile: options.profile,
        unfactored: options.unplanned,
        automaton: options.automata,
        chooses,
        ..Inputs::default()
    }
}

/// The system with the run's preferences, and the facts that it reads.
pub(super) fn join(
    system: &System,
    grammar: Option<&Grammar>,
    options: &Options,
) -> Result<(Analysis, plan::Facts), Error> {
    let mut analysis = system.analysis.clone();
    let program = &mut analysis.program;
    if grammar.is_some_and(|grammar| grammar.has_chosen_start) && !reads(program, "start", 1) {
        return Err(Error::new(format!(
            "`{}` does not read `start`, so a start category would change nothing",
            program.name
        )));
    }
    let mut given = parameters(program, &options.settings)?;
    for id in 0..program.relations.len() {
        if let (Origin::Grammar { optional }, Some(grammar)) = (program.relations[id].origin, grammar) {
            let relation = &program.relations[id];
            // The name with a number of arguments that the system does not read is more likely a slip.
            let is_misspelt = |facts: &Facts| {
                facts.relation == relation.name && !reads(program, &facts.relation, facts.arity)
            };
            match grammar
                .facts
                .iter()
                .find(|facts| facts.relation == relation.name && facts.arity == relation.arity)
            {
                Some(facts) => given.push((id, intern(&mut program.store, facts))),
                None if optional && !grammar.facts.iter().any(is_misspelt) => given.push((id, vec![])),
                None => return Err(lacking(program, relation, grammar)),
            }
        }
    }
    options.prefer.iter().rev().try_for_each(|preference| read_preference(program, preference))?;
    program.check_preferences(
        grammar.map(|_| given.iter().flat_map(|(_, rows)| rows.iter().flatten().copied())),
    )?;
    Ok((analysis, given))
}

fn intern(store: &mut Store, facts: &Facts) -> Vec<Vec<Term>> {
    let mut bindings = Bindings::default();
    let row = |data: &Vec<_>| {
        let row = store.intern_all(data);
        if row.iter().all(|term| term.is_ground()) {
            return row;
        }
        bindings.clear();
        let frame = bindings.frame(store.variables(&row));
        bindings.snapshot_all(store, row.into_iter().map(|term| Value::new(term, frame)))
    };
    facts.rows.iter().map(row).collect()
}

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

fn reads(program: &Program, name: &str, arity: usize) -> bool {
    program.relations.iter().any(|relation| {
        matches!(relation.origin, Origin::Grammar { .. }) && relation.name == name && relation.arity == arity
    })
}

fn lacking(program: &Program, relation: &Relation, grammar: &Grammar) -> Error {
    let has: Vec<_> =
        grammar.facts.iter().map(|facts| format!("{}/{}", facts.relation, facts.arity)).collect();
    let message = format!(
        "`{}` reads `{}/{}`, which {} lacks",
        program.name, relation.name, relation.arity, grammar.name
    );
    let has = if has.is_empty() { "nothing".to_owned() } else { has.join(", ") };
    program.error(&relation.place, message).help(format!(
        "the grammar has {has}; use a system and a grammar of one formalism, or read it as `optional`"
    ))
}

fn parameters(program: &mut Program, settings: &[(String, String)]) -> Result<plan::Facts, Error> {
    let ids: Vec<_> = (0..program.relations.len())
        .filter(|&id| program.relations[id].origin == Origin::Parameter)
        .collect();
    let mut given: plan::Facts =
        ids.iter().map(|&id| (id, vec![program.relations[id].values[..1].to_vec()])).collect();
    for (name, text) in settings {
        let Some(at) = ids.iter().position(|&id| program.relations[id].name == *name) else {
            let names: Vec<_> = ids.iter().map(|&id| program.relations[id].name.as_str()).collect();
            let error = Error::new(format!("`{}` has no parameter `{name}`", program.name));
            return Err(error.help(if names.is_empty() {
                "it has none".to_owned()
            } else {
                format!("it has: {}", names.join(", "))
            }));
        };
        let read =
            read_term(&Source::new("--set", text), &|_| true).map(|datum| program.store.intern(&datum));
        let value = read.ok().filter(|term| term.is_ground()).unwrap_or_else(|| program.store.atom(text));
        let allowed = &program.relations[ids[at]].values;
        let wants_number = allowed.len() == 1 && program.store.as_int(allowed[0]).is_some();
        if (allowed.len() > 1 && !allowed.contains(&value))
            || (wants_number && program.store.as_int(value).is_none())
        {
            let choices = if wants_number {
                "a number".to_owned()
            } else {
                program.store.spellings(allowed.clone(), true).join(", ")
            };
            return Err(
                Error::new(format!("`{name}` cannot be `{text}`")).help(format!("it takes: {choices}"))
            );
        }
        given[at].1 = vec![vec![value]];
    }
    Ok(given)
}

/// The text of the first of these statements whose conditions hold.
pub(super) fn first_message<'a>(
    machine: &mut Machine<'a>,
    statements: &[(Clause, Vec<Piece>)],
    routines: &'a [Routine],
) -> Flow<Option<String>> {
    for ((_, pieces), routine) in statements.iter().zip(routines) {
        let frame = machine.bindings.frame(routine.variables);
        if machine.solve_once(&routine.steps, frame)? {
            return Printer::print(machine, |printer| printer.fill(pieces, frame)).map(Some);
        }
    }
    Ok(None)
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
