//! Joins a system to a grammar: checks that they fit, plans the rules, and derives the grammar's tables.

use super::{Evaluation, Options, Search, System};
use crate::engine::{Compiled, Evaluator, Flow, Halt, Machine};
use crate::forest::Printer;
use crate::grammar::{Facts, Grammar};
use crate::lang::{Clause, Origin, Piece, Program, Relation, read_preference, read_term};
use crate::plan::{self, Analysis, Inputs, Plan, Routine};
use crate::request::Request;
use crate::source::{Error, Source};
use crate::term::{Bindings, Datum, Store, Term, Value};

/// Plans the rules, and derives the grammar's tables.
pub(super) fn compile(system: &System, grammar: &Grammar, options: &Options) -> Result<Compiled, Error> {
    let plan = |inputs| {
        planning(options, || {
            join(system, Some(grammar), options).map(|(analysis, facts)| Plan::new(analysis, facts, inputs))
        })
    };
    let inputs = inputs(system, options);
    Evaluator::compile(plan(inputs)?, &options.limits).or_else(|error| match Request::is_overdue() {
        true => Err(error),
        false => Evaluator::compile(plan(Inputs { cautious: true, ..inputs })?, &options.limits),
    })
}

/// Runs passes of the planner within the limit on time.
pub(super) fn planning<T>(options: &Options, passes: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    Request::bounding(options.limits.timeout, "planning the rules", passes)
}

pub(super) fn inputs(system: &System, options: &Options) -> Inputs {
    let chooses =
        options.search.or(system.analysis.program.search).is_some_and(|search| search != Search::All);
    Inputs {
        profile: options.profile,
        unfactored: options.evaluation == Evaluation::Unfactored,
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
    let mut analysis = system.analysis_for(options.takes_facts).clone();
    let program = &mut analysis.program;
    if grammar.is_some_and(|grammar| grammar.has_chosen_start) && !reads(program, "start", 1) {
        return Err(Error::new(format!(
            "`{}` does not read `start`, so a start category would change nothing",
            program.name
        )));
    }
    let mut given = parameters(program, options)?;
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
                None if grammar.is_absent || optional && !grammar.facts.iter().any(is_misspelt) => {
                    given.push((id, vec![]))
                }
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
    facts.rows.iter().map(|row| Bindings::stored_row(store, row)).collect()
}

pub(super) fn reads(program: &Program, name: &str, arity: usize) -> bool {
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

fn parameters(program: &mut Program, options: &Options) -> Result<plan::Facts, Error> {
    let ids: Vec<_> = (0..program.relations.len())
        .filter(|&id| program.relations[id].origin == Origin::Parameter)
        .collect();
    // A file whose display has changed asks through this parameter, so that users' snapshots hold.
    let snapshot = options.purpose.is_snapshot().then(|| program.store.atom("snapshot"));
    let default = |Relation { name, values, .. }: &Relation| {
        snapshot.filter(|value| name == "output_kind" && values.contains(value)).unwrap_or(values[0])
    };
    let mut given: plan::Facts =
        ids.iter().map(|&id| (id, vec![vec![default(&program.relations[id])]])).collect();
    for (name, text) in &options.settings {
        let read =
            read_term(&Source::new("--set", text), &|_| true).map(|datum| program.store.intern(&datum));
        let value = read.ok().filter(|term| term.is_ground()).unwrap_or_else(|| program.store.atom(text));
        let allowed = |at: usize| &program.relations[ids[at]].values;
        let wants_number =
            |at: usize| allowed(at).len() == 1 && program.store.as_int(allowed(at)[0]).is_some();
        let takes = |&at: &usize| match allowed(at).len() {
            1 => !wants_number(at) || program.store.as_int(value).is_some(),
            _ => allowed(at).contains(&value),
        };
        // Files may each have one of this name, and an importer's comes last.
        let mut named = (0..ids.len()).rev().filter(|&at| program.relations[ids[at]].name == *name);
        if let Some(at) = named.clone().find(takes) {
            given[at].1 = vec![vec![value]];
            continue;
        }
        let Some(at) = named.next() else {
            let names: Vec<_> = ids.iter().map(|&id| program.relations[id].name.as_str()).collect();
            let error = Error::new(format!("`{}` has no parameter `{name}`", program.name));
            return Err(error.help(if names.is_empty() {
                "it has none".to_owned()
            } else {
                format!("it has: {}", names.join(", "))
            }));
        };
        let choices = match wants_number(at) {
            true => "a number".to_owned(),
            false => program.store.spellings(allowed(at).clone(), true).join(", "),
        };
        return Err(Error::new(format!("`{name}` cannot be `{text}`")).help(format!("it takes: {choices}")));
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

/// The rest of a question's head, in up to `most` of its solutions.
pub(crate) fn ask(
    machine: &mut Machine<'_>,
    question: usize,
    given: &[Datum],
    most: usize,
) -> Result<Vec<Vec<Datum>>, Error> {
    let plan = machine.plan;
    let (inputs, outputs) = plan.program.questions[question].clause.head.split_at(given.len());
    let routine = &plan.queries.questions[question];
    machine.bindings.clear();
    machine.renew_budget();
    let frame = machine.bindings.frame(routine.variables);
    for (&variable, datum) in inputs.iter().zip(given) {
        let term = machine.store.intern(datum);
        let value = machine.bindings.fresh(&machine.store, term);
        machine.unify(Value::new(variable, frame), value);
    }
    let mut answers = vec![];
    let solved = machine.solve(&routine.steps, frame, &mut |machine| {
        let row = machine
            .bindings
            .snapshot_all(&mut machine.store, outputs.iter().map(|&term| Value::new(term, frame)));
        row.iter().try_for_each(|&term| machine.check_size(machine.store.size(term).into()))?;
        answers.push(row.into_iter().map(|term| machine.store.datum(term)).collect());
        if answers.len() < most { Ok(()) } else { Err(Halt::Found) }
    });
    Machine::found(solved).map(|_| answers).map_err(|halt| machine.error(halt))
}
