//! Conditions on all the solutions of other conditions.

use rustc_hash::FxHashSet;

use super::limits::{Flow, Halt, Limit};
use super::machine::Machine;
use crate::lang::{Aggregate, Arithmetic};
use crate::plan::Aggregation;
use crate::term::{Term, Value};

impl<'a> Machine<'a> {
    /// Solutions that are gathered take room as items do.
    pub(crate) fn check_collected(&self, count: usize) -> Flow {
        if count as u64 > self.limits.items { Err(Halt::Limit(Limit::Items)) } else { Ok(()) }
    }

    #[inline(never)]
    pub(super) fn aggregate(&mut self, aggregation: &'a Aggregation, frame: u32) -> Flow<bool> {
        let Aggregation { kind, body, place, .. } = aggregation;
        let [result, template] =
            [aggregation.result, aggregation.template].map(|term| Value::new(term, frame));
        if *kind == Aggregate::First {
            return Ok(self.solve_once(body, frame)? && self.unify(result, template));
        }
        let mut terms = self.collect(aggregation, frame)?;
        if !matches!(kind, Aggregate::Count | Aggregate::Sum | Aggregate::List) {
            terms.sort_by(|&a, &b| self.store.compare(a, b));
        }
        let value = match kind {
            Aggregate::Count => Some(self.store.int(terms.len() as i64)),
            Aggregate::Sum => {
                let zero = self.store.int(0);
                Some(
                    terms
                        .iter()
                        .try_fold(zero, |sum, &term| self.compute(Arithmetic::Add, sum, term, place))?,
                )
            }
            Aggregate::Min => terms.first().copied(),
            Aggregate::Max => terms.last().copied(),
            _ if terms.iter().all(|term| term.is_ground()) => Some(self.store.list(&terms, Term::NIL)),
            _ => {
                let copies: Vec<_> =
                    terms.iter().map(|&term| self.bindings.fresh(&self.store, term)).collect();
                let list = self.bindings.list(&mut self.store, &copies);
                return Ok(self.unify(result, list));
            }
        };
        Ok(value.is_some_and(|value| self.unify_copy(result, value)))
    }

    fn collect(&mut self, aggregation: &'a Aggregation, frame: u32) -> Flow<Vec<Term>> {
        let (mark, mut seen, mut terms) = (self.bindings.mark(), FxHashSet::default(), vec![]);
        let keeps_repeats = matches!(aggregation.kind, Aggregate::Sum | Aggregate::List);
        self.solve(&aggregation.body, frame, &mut |machine| {
            let term = machine.snapshot(Value::new(aggregation.template, frame));
            let solution =
                if keeps_repeats { machine.snapshot(Value::new(aggregation.locals, frame)) } else { term };
            if seen.insert(solution) {
                terms.push(term);
            }
            machine.check_collected(terms.len())
        })?;
        self.bindings.undo(mark);
        Ok(terms)
    }
}
