//! Why an item is in the chart of the last parse, or why it is not.

use super::inspect::{self, smallest_proof};
use super::{Step, Workspace};
use crate::engine::{Flow, Halt, Item, Machine};
use crate::forest::Printer;
use crate::lang::{GOAL, Goal, GoalKind, Origin, RelationId, Rule, read_term};
use crate::source::{Error, Source};
use crate::term::{Term, Value};

pub(crate) struct WhyNot {
    /// The item, if it was derived after all.
    pub(crate) derived: Option<String>,
    /// Each rule that could conclude it, and what stops that rule.
    pub(crate) rules: Vec<(String, String)>,
}

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

/// `text` is a term, or an item as it is shown.
pub(crate) fn why(work: &mut Workspace<'_>, text: &str) -> Result<Vec<Step>, Error> {
    let Some(item) = find(work, text)? else {
        return Err(Error::new(format!("no item of the chart matches `{text}`"))
            .help("--why-not says what is missing"));
    };
    let machine = &mut work.machine;
    smallest_proof(machine, item)
        .and_then(|proof| inspect::trace(machine, &proof, false))
        .map_err(|halt| machine.error(halt))
}

pub(crate) fn why_not(work: &mut Workspace<'_>, text: &str) -> Result<WhyNot, Error> {
    if let Some(item) = find(work, text)? {
        let derived = Printer::item(&mut work.machine, item).map_err(|halt| work.machine.error(halt))?;
        return Ok(WhyNot { derived: Some(derived), rules: vec![] });
    }
    let (relation, pattern) = pattern(work, text)?;
    let machine = &mut work.machine;
    let rules = machine.plan.program.rules.iter().enumerate().filter(|(_, rule)| rule.relation == relation);
    let rules =
        rules.map(|(number, rule)| Ok((rule.figure.name.clone(), obstacle(machine, number, pattern)?)));
    Ok(WhyNot { derived: None, rules: rules.collect::<Flow<_>>().map_err(|halt| machine.error(halt))? })
}

fn find(work: &mut Workspace<'_>, text: &str) -> Result<Option<Item>, Error> {
    work.machine.renew_budget();
    work.machine.bindings.clear();
    let pattern = pattern(work, text);
    let wanted = without_spaces(text);
    let machine = &mut work.machine;
    for item in machine.items().collect::<Vec<_>>() {
        let is_it = match pattern {
            Ok((_, pattern)) => {
                let pattern = machine.bindings.fresh(&machine.store, pattern);
                let item = machine.instantiate_item(item);
                machine.unify(pattern, item)
            }
            Err(_) => {
                without_spaces(&Printer::item(machine, item).map_err(|halt| machine.error(halt))?) == wanted
            }
        };
        machine.bindings.clear();
        if is_it {
            return Ok(Some(item));
        }
    }
    pattern.map(|_| None)
}

fn pattern(work: &mut Workspace<'_>, text: &str) -> Result<(RelationId, Term), Error> {
    let program = &work.machine.plan.program;
    let store = &mut work.machine.store;
    let items = || {
        program
            .relations
            .iter()
            .enumerate()
            .filter(|(id, relation)| *id != GOAL && relation.origin == Origin::Item)
    };
    let forms: Vec<_> = items().map(|(_, relation)| program.written(&relation.place)).collect();
    let remedy = format!("write it as a term, with _ for anything: {}", forms.join(" or "));
    let unknown = || {
        Error::new(format!("`{text}` is not a term for an item, nor an item of this chart as it is shown"))
            .help(&remedy)
    };
    // `?1` is how a variable is shown.
    let source = Source::new("the item", &text.replace("(?", "(_").replace(" ?", " _").replace("[?", "[_"));
    let datum = read_term(&source, &|name| store.has_atom(name)).map_err(|_| unknown())?;
    let term = store.intern(&datum);
    let name = if term.is_compound() { store.functor(term) } else { term };
    let is_it = |relation: &crate::lang::Relation| {
        name.is_atom() && relation.name == store.name(name) && relation.arity == store.args(term).len()
    };
    items().find(|(_, relation)| is_it(relation)).map(|(id, _)| (id, term)).ok_or_else(unknown)
}

/// The furthest goal of the rule that any attempt reaches, as the first such attempt finds it.
fn obstacle(machine: &mut Machine<'_>, number: usize, pattern: Term) -> Flow<String> {
    machine.bindings.clear();
    let rule = &machine.plan.program.rules[number];
    let wanted = machine.bindings.fresh(&machine.store, pattern);
    let frame = machine.bindings.frame(rule.clause.names.len() as u32);
    let args = machine.store.args(pattern).to_vec();
    if !rule
        .clause
        .head
        .iter()
        .zip(args)
        .all(|(&own, arg)| machine.unify(Value::new(own, frame), Value::new(arg, wanted.frame)))
    {
        return Ok(format!("its conclusion, {}, does not match", rule.figure.conclusion));
    }
    // A `++` in the conclusion is run backwards first, to learn which premises are needed.
    let mut order: Vec<_> = (0..rule.clause.body.len()).collect();
    let mut splits = |goal: &Goal| {
        matches!(goal.kind, GoalKind::Append(_))
            && machine.bindings.is_ground(&machine.store, Value::new(goal.args[2], frame))
    };
    order.sort_by_cached_key(|&at| !splits(&rule.clause.body[at]));
    let mut furthest = None;
    let succeeded = Machine::found(attempt(machine, number, frame, &order, &mut furthest))?;
    Ok(match furthest {
        Some((_, reason)) if !succeeded => reason,
        _ => "it applies, but the search did not take it, or the item was restricted or subsumed".to_owned(),
    })
}

fn attempt(
    machine: &mut Machine<'_>,
    number: usize,
    frame: u32,
    left: &[usize],
    furthest: &mut Option<(usize, String)>,
) -> Flow {
    let (plan, [at, rest @ ..]) = (machine.plan, left) else { return Err(Halt::Found) };
    if furthest.as_ref().is_none_or(|(fewest_left, _)| left.len() < *fewest_left) {
        *furthest = Some((left.len(), describe(machine, &plan.program.rules[number], *at, frame)?));
    }
    let step = std::slice::from_ref(&plan.queries.replays[number].goals.steps[*at]);
    machine.solve(step, frame, &mut |machine| attempt(machine, number, frame, rest, furthest))
}

fn describe(machine: &mut Machine<'_>, rule: &Rule, at: usize, frame: u32) -> Flow<String> {
    let program = &machine.plan.program;
    let goal = &rule.clause.body[at];
    let written = program.written(&goal.place);
    if let (GoalKind::Premise(relation) | GoalKind::Call(relation), is_premise) =
        (&goal.kind, goal.is_premise())
    {
        let row = machine
            .bindings
            .snapshot_all(&mut machine.store, goal.args.iter().map(|&arg| Value::new(arg, frame)));
        let kind = if is_premise { "premise" } else { "condition" };
        return Ok(format!(
            "the {kind} {written} fails: there is no {}",
            Printer::row(machine, *relation, &row)?
        ));
    }
    let mut variables = vec![];
    let mut values = vec![];
    goal.descendants()
        .flat_map(|(goal, _)| &goal.args)
        .for_each(|&arg| machine.store.collect_variables(arg, &mut variables));
    for variable in variables {
        let name = &rule.clause.names[variable];
        let value = machine.walk(Value::new(Term::var(variable as u32), frame));
        let shown = format!(
            "{} = {}",
            if name.is_empty() { "its value" } else { name },
            Printer::text(machine, value)?
        );
        if !value.term.is_var() && !values.contains(&shown) {
            values.push(shown);
        }
    }
    Ok(format!("{written} fails{}{}", if values.is_empty() { "" } else { " with " }, values.join(", ")))
}
