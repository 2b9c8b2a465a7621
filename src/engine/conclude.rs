//! Puts a conclusion in the chart, and its inference in the log.

use super::batch::{Across, BATCH, Column, Lane, Varying, across, interleave};
use super::limits::{Flow, Halt, Limit};
use super::machine::Machine;
use super::rows::Rows;
use super::search::Candidate;
use crate::lang::RelationId;
use crate::plan::{Plan, Register, Role, Variant};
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
    /// The same, but filing every row where a search can find it.
    pub(super) fn searchable(self) -> Self {
        Self { new_unless: None, ..self }
    }

    #[inline(always)]
    fn add(self, rows: &mut Rows, row: &[Term]) -> u32 {
        let is_new =
            self.new_unless.is_some_and(|risks| risks.iter().all(|&(column, term)| row[column] != term));
        if is_new { rows.push(row) } else { rows.insert(row).0 }
    }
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
    /// Concludes a batch of inferences. The inputs are the row, then the name if it varies, then
    /// the premises' row numbers.
    #[inline(never)]
    pub(super) fn emit(
        &mut self,
        variant: usize,
        inputs: &[Register],
        registers: &[Column],
        lanes: &[Lane],
    ) -> Flow {
        let (target, count) = (self.targets[variant], lanes.len() as u64);
        if self.deferred.is_some() || count > self.budget.rows_left.min(self.budget.inferences_left) {
            let mut values = Varying::new(registers, inputs);
            return lanes.iter().try_for_each(|&lane| self.infer(variant, values.row(lane.into())));
        }
        let (table, (row, evidence)) =
            (&mut self.chart.tables[target.relation], inputs.split_at(target.width));
        let (known, mut numbers) = (table.rows.len(), [0; BATCH]);
        let is_safe = |&(column, term): &(usize, Term)| {
            lanes.iter().all(|&lane| registers[row[column] as usize][usize::from(lane)] != term)
        };
        if target.new_unless.is_some_and(|risks| risks.iter().all(is_safe)) {
            numbers
                .iter_mut()
                .zip(table.rows.push_all(row, registers, lanes))
                .for_each(|(slot, number)| *slot = number);
        } else {
            across!(registers, row, [1 2 3 4 5 6], |rows| for (number, &lane) in numbers.iter_mut().zip(lanes) {
                *number = target.add(&mut table.rows, rows.row(lane.into()));
            });
        }
        let new_rows = u64::from(table.rows.len() - known);
        if target.role != Role::Table && evidence.is_empty() && new_rows == count {
            table.log_axioms(&mut self.chart.log, variant);
        } else if target.role != Role::Table {
            let entries = table.log(&mut self.chart.log, variant, &numbers[..lanes.len()], evidence.len());
            interleave(entries, 2, evidence, registers, lanes);
        }
        self.count_inferences(variant, count)?;
        self.count_rows(variant, new_rows)
    }

    fn count_inferences(&mut self, variant: usize, count: u64) -> Flow {
        self.budget.inferences_left =
            self.budget.inferences_left.checked_sub(count).ok_or(Halt::Limit(Limit::Inferences))?;
        self.tallies[variant].inferences += count;
        self.bindings.steps += count;
        self.tick()
    }

    fn count_rows(&mut self, variant: usize, count: u64) -> Flow {
        self.tallies[variant].new_rows += count;
        self.budget.rows_left = self.budget.rows_left.checked_sub(count).ok_or(Halt::Limit(Limit::Items))?;
        Ok(())
    }

    /// Concludes one inference, or holds it back for a search to choose.
    fn infer(&mut self, variant: usize, values: &[Term]) -> Flow {
        self.count_inferences(variant, 1)?;
        let target = self.targets[variant];
        match &mut self.deferred {
            Some(deferred) if target.role == Role::Item => {
                let candidate = Candidate { variant, values: values.into() };
                self.waiting_bytes += candidate.bytes();
                deferred.push(candidate);
                Ok(())
            }
            _ => self.record(target, variant, values).map(drop),
        }
    }

    /// Returns the row's number.
    pub(super) fn record(&mut self, target: Target<'_>, variant: usize, values: &[Term]) -> Flow<u32> {
        let ((row, evidence), table) =
            (values.split_at(target.width), &mut self.chart.tables[target.relation]);
        let (known, number) = (table.rows.len(), target.add(&mut table.rows, row));
        if target.role != Role::Table {
            table.log(&mut self.chart.log, variant, &[number], evidence.len())[2..].copy_from_slice(evidence);
        }
        self.count_rows(variant, u64::from(number == known)).map(|()| number)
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
        let weight = 1 + row.iter().map(|&term| u64::from(self.store.size(term))).sum::<u64>() / 4;
        self.bindings.steps += (self.candidates.len() - start) as u64 * weight;
        let (rows, mut image) = (&self.chart.tables[relation].rows, vec![]);
        let subsumed = self.candidates.drain(start..).any(|other| {
            let (general, constraints) = rows.get(other).split_at(layout.arity);
            constraints.iter().all(|&list| list == Term::NIL) && self.store.subsumes(general, row, &mut image)
        });
        self.tick().map(|()| subsumed)
    }
}
