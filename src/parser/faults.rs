//! Runs the statements that find fault with a fact, `warn` and `refuse … at`, and finds the fact's line.

use rustc_hash::FxHashMap;

use super::Options;
use super::rejection::remarks;
use crate::engine::{Compiled, Flow, Halt, Machine};
use crate::forest::Printer;
use crate::grammar::Grammar;
use crate::lang::{Placed, Relation, RelationId, Remark};
use crate::source::{Error, closest};
use crate::term::{Term, Value};

/// The offset of a fact that has no line, because a reader made it.
pub(super) const NOWHERE: usize = usize::MAX;

struct Fault {
    relation: RelationId,
    fact: Term,
    message: String,
    slip: Option<String>,
    meant: Option<String>,
}

/// The first refusal if `refuses`, and else all the warnings.
pub(super) fn faults(
    compiled: &Compiled,
    options: &Options,
    grammar: &Grammar,
    refuses: bool,
) -> Result<Vec<Placed>, Error> {
    let program = &compiled.plan.program;
    if !program.remarks.iter().any(|(_, remark)| matches!(remark, Remark::Fault { .. })) {
        return Ok(vec![]);
    }
    let mut machine = Machine::new(compiled, options.limits.for_grammar());
    let mut found = vec![];
    Machine::found(find(&mut machine, refuses, &mut found)).map_err(|halt| machine.error(halt))?;
    let written = if found.is_empty() { None } else { grammar.written_facts() };
    let mut numbers = FxHashMap::default();
    let place = |Fault { relation, fact, mut message, slip, meant }| {
        let numbers = numbers.entry(relation).or_insert_with(|| {
            let Relation { name, arity, .. } = &program.relations[relation];
            let mut numbers = FxHashMap::default();
            for (number, fact) in written.iter().flat_map(|written| written.of(name, *arity)) {
                machine.bindings.clear();
                let term = machine.store.intern(&fact);
                let fact = machine.bindings.fresh(&machine.store, term);
                numbers.entry(machine.snapshot(fact)).or_insert(number);
            }
            numbers
        });
        if refuses {
            message = format!("`{}` cannot parse with {}: {message}", program.name, grammar.name);
        }
        let (offset, error) = match written.as_ref().zip(numbers.get(&fact)) {
            Some((written, &number)) => written.error(number, slip.as_deref(), message),
            None => (NOWHERE, Error::new(message)),
        };
        (offset, meant.iter().fold(error, |error, meant| error.help(format!("did you mean `{meant}`?"))))
    };
    Ok(found.into_iter().map(place).collect())
}

fn find(machine: &mut Machine<'_>, refusals: bool, found: &mut Vec<Fault>) -> Flow {
    for (remark, clause, routine) in remarks(machine.plan) {
        let &Remark::Fault { refuses, relation, ref message } = remark else { continue };
        if refuses != refusals {
            continue;
        }
        machine.bindings.clear();
        let frame = machine.bindings.frame(routine.variables);
        machine.solve(&routine.steps, frame, &mut |machine| {
            let mut slip = None;
            let mut meant = None;
            if let [_, culprit, candidates] = clause.head[..] {
                let culprit = Printer::text(machine, Value::new(culprit, frame))?;
                let (candidates, end) =
                    machine.bindings.elements(&machine.store, Value::new(candidates, frame));
                let candidates = candidates.into_iter().map(|candidate| Printer::text(machine, candidate));
                let candidates = candidates.collect::<Flow<Vec<_>>>()?;
                meant = closest(&culprit, candidates.iter().map(String::as_str)).map(str::to_owned);
                slip = Some(culprit);
                // An open list allows for new values, so only a near miss is a slip.
                if meant.is_none() && end.term.is_var() {
                    return Ok(());
                }
            }
            let message = Printer::print(machine, |printer| printer.fill(message, frame))?;
            machine.hold_text(&message)?;
            let frozen = machine.snapshot(Value::new(clause.head[0], frame));
            let fact = machine.store.unpack(frozen, Term::FROZEN, 1).map_or(frozen, |inside| inside[0]);
            found.push(Fault { relation, fact, message, slip, meant });
            if refuses { Err(Halt::Found) } else { Ok(()) }
        })?;
    }
    Ok(())
}
