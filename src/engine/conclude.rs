//! Puts a conclusion in the chart, and its inference in the log.

use super::limits::{Flow, Halt, Limit};
use super::machine::Machine;
use super::rows::NONE;
use super::search::Candidate;
use crate::lang::RelationId;
use crate::plan::{Plan, Role, Variant};
use crate::term::{Snapshot, Term, Value};

/// What the inner loop needs to know about a variant.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) relation: RelationId,
    pub(super) width: usize,
    role: Role,
    new_unless: Option<&'a [(usize, Term)]>,
}

impl<'a> Target<'a> {
    pub(super) fn new(plan: &Plan, variant: &'a Variant) -> Self {
        let layout = &plan.layouts[variant.relation];
        Self {
            relation: variant.relation,
            width: layout.arity + usize::from(!layout.is_ground),
            role: layout.role,
            new_unless: variant.new_unless.as_deref(),
        }
    }
}

impl Machine<'_> {
    /// `values` are the row, then the name if it varies, then the premises' row numbers.
    #[inline(always)]
    pub(super) fn infer(&mut self, variant: usize, values: &[Term]) -> Flow {
        self.budget.inferences_left =
            self.budget.inferences_left.checked_sub(1).ok_or(Halt::Limit(Limit::Inferences))?;
        self.tallies[variant].inferences += 1;
        match &mut self.deferred {
            Some(deferred) if self.targets[variant].role == Role::Item => {
                let candidate = Candidate { variant, values: values.into() };
                self.waiting_bytes += candidate.bytes();
                deferred.push(candidate);
                Ok(())
            }
            _ => {
                let is_new = self.targets[variant]
                    .new_unless
                    .is_some_and(|risks| risks.iter().all(|&(column, term)| values[column] != term));
                self.record(variant, values, is_new).map(drop)
            }
        }
    }

    /// Returns the row's number.
    #[inline(always)]
    pub(super) fn record(&mut self, variant: usize, values: &[Term], is_known_new: bool) -> Flow<u32> {
        let target = self.targets[variant];
        let (row, evidence) = values.split_at(target.width);
        let (table, log) = (&mut self.chart.tables[target.relation], &mut self.chart.log);
        let (number, is_new) =
            if is_known_new { (table.rows.push(row), true) } else { table.rows.insert(row) };
        if target.role != Role::Table {
            let at = log.len() as u32;
            let previous = if is_new {
                table.latest.push(at);
                NONE
            } else {
                std::mem::replace(&mut table.latest[number as usize], at)
            };
            log.extend([previous, variant as u32].map(Term::from_bits));
            log.extend(evidence.iter().copied());
        }
        if is_new {
            self.tallies[variant].new_rows += 1;
            self.budget.rows_left = self.budget.rows_left.checked_sub(1).ok_or(Halt::Limit(Limit::Items))?;
        }
        Ok(number)
    }

    /// The row that a rule's head stands for under the present bindings.
    pub(crate) fn conclusion(&mut self, relation: RelationId, head: &[Term], frame: u32) -> Vec<Term> {
        let restrictions =
            self.plan.program.relations.get(relation).map_or(&[][..], |declared| &declared.restrictions);
        let mut snapshot = Snapshot::constrained(&mut self.bindings, &mut self.store);
        let mut row = Vec::with_capacity(head.len() + 4);
        for (column, &term) in head.iter().enumerate() {
            row.push(match restrictions.iter().find(|(restricted, _)| *restricted == column) {
                Some((_, restriction)) => snapshot.restricted(Value::new(term, frame), restriction),
                None => snapshot.term(Value::new(term, frame)),
            });
        }
        if !self.plan.layouts[relation].is_ground {
            row.push(snapshot.constraints());
        }
        row
    }

    /// Concludes a rule that the unifier has run.
    pub(super) fn infer_bound(&mut self, number: usize, frame: u32) -> Flow {
        let variant = &self.plan.variants[number];
        let mut values = self.conclusion(variant.relation, &variant.clause.head, frame);
        self.check_size(values.iter().map(|&term| u64::from(self.store.size(term))).max().unwrap_or(0))?;
        if self.is_subsumed(variant.relation, &values)? {
            return Ok(());
        }
        if !variant.name.is_ground() {
            values.push(self.bindings.snapshot(&mut self.store, Value::new(variant.name, frame)));
        }
        values.extend(self.premise_rows[..variant.premises.len()].iter().map(|&row| Term::from_bits(row)));
        self.infer(number, &values)
    }

    /// Whether another row, one without constraints, is more general than this.
    pub(super) fn is_subsumed(&mut self, relation: RelationId, row: &[Term]) -> Flow<bool> {
        let layout = &self.plan.layouts[relation];
        let Some(trie) = layout.subsumers else { return Ok(false) };
        if self.chart.tables[relation].rows.find(row).is_some() {
            return Ok(false);
        }
        let (start, mark) = (self.candidates.len(), self.bindings.mark());
        let frame = self.bindings.frame(self.store.variables(row));
        self.find_candidates(
            trie,
            self.plan.tries[trie].paths.iter().map(|path| Value::new(row[path.column], frame)),
        );
        self.bindings.undo(mark);
        self.bindings.steps += (self.candidates.len() - start) as u64;
        let (rows, mut image) = (&self.chart.tables[relation].rows, vec![]);
        let subsumed = self.candidates.drain(start..).any(|other| {
            let (general, constraints) = rows.get(other).split_at(layout.arity);
            constraints.iter().all(|&list| list == Term::NIL) && self.store.subsumes(general, row, &mut image)
        });
        self.tick().map(|()| subsumed)
    }
}
