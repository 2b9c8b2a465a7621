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
    let row = machine.store.args(pattern).to_vec();
    let obstacles = obstacles(machine, relation, &row, None).map_err(|halt| machine.error(halt))?;
    Ok(WhyNot { derived: None, rules: obstacles.into_iter().map(|own| (own.rule, own.reason)).collect() })
}

/// A relation, with arguments whose variables are numbered from 0.
pub(super) type Row = (RelationId, Vec<Term>);

/// What stops one rule from giving an item.
#[derive(Default)]
pub(super) struct Obstacle {
    pub(super) rule: String,
    pub(super) reason: String,
    /// Whether its conclusion matches, and any premises that were given.
    pub(super) is_relevant: bool,
    /// Whether nothing stops it.
    pub(super) applies: bool,
    /// The item that it needs, if that is what stops it.
    pub(super) missing: Option<Row>,
}

pub(super) fn obstacles(
    machine: &mut Machine<'_>,
    relation: RelationId,
    row: &[Term],
    premises: Option<&[Row]>,
) -> Flow<Vec<Obstacle>> {
    let rules = machine.plan.program.rules.iter().enumerate().filter(|(_, rule)| rule.relation == relation);
    rules
        .map(|(number, rule)| {
            Ok(Obstacle { rule: rule.figure.name.clone(), ..obstacle(machine, number, row, premises)? })
        })
        .collect()
}

/// The first item that unifies with these arguments.
pub(super) fn matching(machine: &mut Machine<'_>, relation: RelationId, row: &[Term]) -> Option<Item> {
    machine.rows(relation).find(|&item| {
        let pattern = machine.instantiate(relation, row);
        let item = machine.instantiate_item(item);
        let is_it = machine.unify(pattern, item);
        machine.bindings.clear();
        is_it
    })
}

fn find(work: &mut Workspace<'_>, text: &str) -> Result<Option<Item>, Error> {
    work.machine.renew_budget();
    work.machine.bindings.clear();
    let pattern = pattern(work, text);
    let machine = &mut work.machine;
    let unknown = match pattern {
        Ok((relation, pattern)) => {
            let row = machine.store.args(pattern).to_vec();
            return Ok(matching(machine, relation, &row));
        }
        Err(unknown) => unknown,
    };
    let wanted = without_spaces(text);
    for item in machine.items().collect::<Vec<_>>() {
        if without_spaces(&Printer::item(machine, item).map_err(|halt| machine.error(halt))?) == wanted {
            return Ok(Some(item));
        }
    }
    Err(unknown)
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
fn obstacle(
    machine: &mut Machine<'_>,
    number: usize,
    row: &[Term],
    premises: Option<&[Row]>,
) -> Flow<Obstacle> {
    machine.bindings.clear();
    let rule = &machine.plan.program.rules[number];
    let wanted = machine.bindings.frame(machine.store.variables(row));
    let frame = machine.bindings.frame(rule.clause.names.len() as u32);
    if !rule
        .clause
        .head
        .iter()
        .zip(row)
        .all(|(&own, &arg)| machine.unify(Value::new(own, frame), Value::new(arg, wanted)))
    {
        return Ok(Obstacle {
            reason: format!("its conclusion, {}, does not match", rule.figure.conclusion),
            ..Obstacle::default()
        });
    }
    if let Some(premises) = premises {
        let own: Vec<_> = rule.clause.body.iter().filter(|goal| goal.is_premise()).collect();
        let mut fits = |(goal, (relation, row)): (&&Goal, &Row)| {
            let given = machine.bindings.frame(machine.store.variables(row));
            let mut pairs = goal.args.iter().zip(row);
            goal.relation() == Some(*relation)
                && pairs.all(|(&own, &arg)| machine.unify(Value::new(own, frame), Value::new(arg, given)))
        };
        if own.len() != premises.len() || !own.iter().zip(premises).all(&mut fits) {
            return Ok(Obstacle::default());
        }
    }
    // A `++` in the conclusion is run backwards first, to learn which premises are needed. So are a goal's lookups.
    let plan = machine.plan;
    let mut order: Vec<_> = (0..rule.clause.body.len()).collect();
    let mut splits = |goal: &Goal| {
        matches!(goal.kind, GoalKind::Append(_))
            && machine.bindings.is_ground(&machine.store, Value::new(goal.args[2], frame))
    };
    let is_lookup = |goal: &Goal| {
        rule.relation == GOAL && matches!(goal.kind, GoalKind::Call(id) if plan.layouts[id].stored)
    };
    order.sort_by_cached_key(|&at| !splits(&rule.clause.body[at]) && !is_lookup(&rule.clause.body[at]));
    let mut furthest = None;
    let succeeded = Machine::found(attempt(machine, number, frame, &order, &mut furthest))?;
    let (reason, missing) = match furthest {
        Some((_, described)) if !succeeded => described,
        _ => (
            "it applies, but the search did not take it, or the item was restricted or subsumed".to_owned(),
            None,
        ),
    };
    Ok(Obstacle { reason, missing, is_relevant: true, applies: succeeded, ..Obstacle::default() })
}

fn attempt(
    machine: &mut Machine<'_>,
    number: usize,
    frame: u32,
    left: &[usize],
    furthest: &mut Option<(usize, Described)>,
) -> Flow {
    let (plan, [at, rest @ ..]) = (machine.plan, left) else { return Err(Halt::Found) };
    if furthest.as_ref().is_none_or(|(fewest_left, _)| left.len() < *fewest_left) {
        *furthest = Some((left.len(), describe(machine, &plan.program.rules[number], *at, frame)?));
    }
    let step = std::slice::from_ref(&plan.queries.replays[number].goals.steps[*at]);
    machine.solve(step, frame, &mut |machine| attempt(machine, number, frame, rest, furthest))
}

/// Why a goal fails, and the item that it looks for.
type Described = (String, Option<Row>);

fn describe(machine: &mut Machine<'_>, rule: &Rule, at: usize, frame: u32) -> Flow<Described> {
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
        let reason =
            format!("the {kind} {written} fails: there is no {}", Printer::row(machine, *relation, &row)?);
        return Ok((
            reason,
            (program.relations[*relation].origin == Origin::Item).then_some((*relation, row)),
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
    Ok((
        format!("{written} fails{}{}", if values.is_empty() { "" } else { " with " }, values.join(", ")),
        None,
    ))
}
