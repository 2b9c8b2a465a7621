//! Puts inferences in order of preference.

use std::collections::VecDeque;

use crate::engine::conclude::Candidate;
use crate::engine::limits::Flow;
use crate::engine::machine::Machine;
use crate::lang::{GOAL, Preference};
use crate::term::{Term, Value};

/// A candidate's key under each preference that applies to it.
type Standing = Vec<Option<Term>>;

/// The goal goes first, then the rules as written; whatever is preferred to the next one jumps ahead of it.
pub(super) fn rank(machine: &mut Machine<'_>, mut candidates: Vec<Candidate>) -> Flow<Vec<Candidate>> {
    let variants = &machine.plan.variants;
    candidates.sort_by_key(|candidate| {
        let (variant, is_in_order) = (&variants[candidate.variant], machine.plan.is_transition_system);
        (variant.relation != GOAL, variant.rule, is_in_order.then_some(candidate.variant))
    });
    if candidates.len() < 2 || machine.plan.program.preferences.is_empty() {
        return Ok(candidates);
    }
    let mut classes: Vec<(Standing, VecDeque<(usize, Candidate)>)> = vec![];
    for (place, candidate) in candidates.into_iter().enumerate() {
        let preferences = 0..machine.plan.program.preferences.len();
        let standing =
            preferences.map(|preference| key(machine, preference, &candidate)).collect::<Flow<Standing>>()?;
        match classes.iter_mut().find(|(known, _)| *known == standing) {
            Some((_, members)) => members.push_back((place, candidate)),
            None => classes.push((standing, [(place, candidate)].into())),
        }
    }
    let mut ranked = vec![];
    while !classes.is_empty() {
        classes.sort_by_key(|(_, members)| members.front().map(|(place, _)| *place));
        let mut best = 0;
        // Preferences that go round in a circle must not do so for ever.
        for _ in 1..classes.len() {
            machine.tick()?;
            let Some(better) = classes.iter().position(|(other, _)| beats(machine, other, &classes[best].0))
            else {
                break;
            };
            best = better;
        }
        ranked.extend(classes[best].1.pop_front().map(|(_, candidate)| candidate));
        classes.retain(|(_, members)| !members.is_empty());
    }
    Ok(ranked)
}

/// The first preference that tells the two apart decides.
fn beats(machine: &Machine<'_>, a: &Standing, b: &Standing) -> bool {
    let mut verdicts =
        a.iter().zip(b).zip(&machine.plan.program.preferences).filter_map(|((a, b), (_, preference))| {
            let order = Some(machine.store.order((*a)?, (*b)?)).filter(|order| order.is_ne())?;
            Some(order.is_gt() == (*preference == Preference::Key { greatest: true }))
        });
    verdicts.next().unwrap_or(false)
}

fn key(machine: &mut Machine<'_>, preference: usize, candidate: &Candidate) -> Flow<Option<Term>> {
    let (clause, kind) = &machine.plan.program.preferences[preference];
    let routine = &machine.plan.queries.preferences[preference];
    let (name, start) =
        (machine.store.unlabelled(candidate.inference(machine.plan).name), machine.bindings.mark());
    let subjects = [
        machine.bindings.fresh(&machine.store, name),
        machine.instantiate(candidate.relation, &candidate.row),
    ];
    let (mark, mut key) = (machine.bindings.mark(), None);
    let chosen =
        if *kind == Preference::Chain { outermost_mention(machine, name, &clause.head) } else { None };
    let patterns = if *kind == Preference::Chain { &clause.head[..] } else { &clause.head[..1] };
    'search: for (place, &pattern) in patterns.iter().enumerate() {
        for subject in subjects {
            machine.bindings.undo(mark);
            let frame = machine.bindings.frame(routine.variables);
            let applies = chosen == Some(place) || machine.matches(Value::new(pattern, frame), subject, mark);
            if applies && machine.solve_once(&routine.steps, frame)? {
                let is_chain = *kind == Preference::Chain;
                key = Some(if is_chain {
                    machine.store.int(place as i64)
                } else {
                    machine.snapshot(Value::new(clause.head[1], frame))
                });
                break 'search;
            }
        }
    }
    machine.bindings.undo(start);
    Ok(key)
}

/// Which of the atoms comes first in the name, reading from the outside in.
fn outermost_mention(machine: &Machine<'_>, name: Term, atoms: &[Term]) -> Option<usize> {
    let mut todo = VecDeque::from([name]);
    while let Some(term) = todo.pop_front() {
        let symbol = if term.is_compound() { machine.store.functor(term) } else { term };
        if let Some(place) = atoms.iter().position(|&atom| atom == symbol && atom.is_ground()) {
            return Some(place);
        }
        todo.extend(machine.store.args(term));
    }
    None
}
