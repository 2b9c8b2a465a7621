//! Puts a conclusion in the chart and its inference in the log, or offers them to a search.

use super::batch::{Across, BATCH, Cell, Column, Lane, RowId, Varying, across, interleave};
use super::chart::{HEADER, Inference, Item, Rows};
use super::limits::Flow;
use super::machine::Machine;
use crate::lang::RelationId;
use crate::plan::{Op, Plan, Role, RoutineId, VariantId};
use crate::term::{Term, Value};

/// An inference that has not been taken yet.
pub(crate) struct Candidate {
    pub(super) variant: VariantId,
    pub(crate) relation: RelationId,
    pub(crate) row: Box<[Term]>,
    evidence: Box<[Cell]>,
}

impl Candidate {
    pub(crate) fn inference<'c>(&'c self, plan: &'c Plan) -> Inference<'c> {
        Inference::new(plan, self.variant, &self.evidence)
    }

    pub(super) fn bytes(&self) -> usize {
        96 + 4 * (self.row.len() + self.evidence.len())
    }

    /// Whether its conclusion would add to the chart.
    pub(super) fn is_new(&self, machine: &mut Machine<'_>) -> Flow<bool> {
        let is_known = machine.chart.own.tables[self.relation].rows.find(&self.row).is_some();
        Ok(!is_known && !is_subsumed(machine, self.relation, &self.row)?)
    }
}

/// Where the inferences of items go. Those of tables are always recorded.
pub(super) enum Destination {
    Chart,
    Offer(Vec<Candidate>),
}

/// What the inner loop needs to know about a variant.
#[derive(Clone, Copy)]
struct Target<'a> {
    variant: VariantId,
    relation: RelationId,
    width: usize,
    role: Role,
    new_unless: Option<&'a [(usize, Term)]>,
}

impl Target<'_> {
    /// A row that is sure to be new is not filed, since nothing will search for it.
    #[inline(always)]
    fn add(self, rows: &mut Rows, row: &[Term]) -> RowId {
        let is_new =
            self.new_unless.is_some_and(|risks| risks.iter().all(|&(column, term)| row[column] != term));
        if is_new { rows.push(row) } else { rows.insert(row).0 }
    }

    fn record(self, machine: &mut Machine<'_>, row: &[Term], evidence: &[Cell]) -> Flow<RowId> {
        let rows = &mut machine.chart.own.tables[self.relation].rows;
        let (known, number) = (rows.len(), self.add(rows, row));
        if self.role != Role::Table {
            let entry =
                machine.chart.log.add((self.relation, rows.len()), self.variant, &[number], evidence.len());
            entry[HEADER..].copy_from_slice(evidence);
        }
        self.count_rows(machine, u64::from(number.0 == known)).map(|()| number)
    }

    fn count_inferences(self, machine: &mut Machine<'_>, count: u64) -> Flow {
        machine.budget.spend_inferences(count)?;
        machine.ledger.tallies[self.variant].inferences += count;
        machine.bindings.steps += count;
        machine.tick()
    }

    fn count_rows(self, machine: &mut Machine<'_>, count: u64) -> Flow {
        machine.ledger.tallies[self.variant].new_rows += count;
        machine.budget.spend_rows(count)
    }
}

pub(super) struct Concluder<'a> {
    targets: Vec<Target<'a>>,
    pub(super) destination: Destination,
    /// Whether the inferences of partial joins are offered too, and not recorded.
    pub(super) offers_partials: bool,
    /// Room for one inference's evidence.
    evidence: Vec<Cell>,
}

impl<'a> Concluder<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        let target = |variant: VariantId| {
            let relation = plan.variants[variant].relation;
            let (layout, new_unless) = (&plan.layouts[relation], plan.new_unless[variant].as_deref());
            Target {
                variant,
                relation,
                width: layout.arity + usize::from(!layout.is_ground),
                role: layout.role,
                new_unless,
            }
        };
        let targets = (0..plan.variants.len()).map(VariantId::new).map(target).collect();
        Self { targets, destination: Destination::Chart, offers_partials: false, evidence: vec![] }
    }

    /// Concludes a batch of inferences. The op's inputs are the row and then the evidence.
    #[inline(never)]
    pub(super) fn emit(
        &mut self,
        machine: &mut Machine<'a>,
        op: &Op,
        registers: &[Column],
        lanes: &[Lane],
    ) -> Flow {
        let (target, count) = (self.targets[op.owner], lanes.len() as u64);
        let (row, evidence) = op.inputs.split_at(target.width);
        let room = machine.budget.rows_left.min(machine.budget.inferences_left);
        if matches!(self.destination, Destination::Offer(_)) || count > room {
            let mut rows = Varying::new(registers, row);
            return lanes.iter().map(|&lane| usize::from(lane)).try_for_each(|lane| {
                self.evidence.clear();
                self.evidence.extend(evidence.iter().map(|&register| registers[register as usize][lane]));
                self.infer(machine, target, rows.row(lane))
            });
        }
        let table = &mut machine.chart.own.tables[target.relation].rows;
        let (known, mut numbers) = (table.len(), [RowId(0); BATCH]);
        let is_safe = |&(column, term): &(usize, Term)| {
            lanes.iter().all(|&lane| registers[row[column] as usize][usize::from(lane)].term() != term)
        };
        if target.new_unless.is_some_and(|risks| risks.iter().all(is_safe)) {
            numbers
                .iter_mut()
                .zip(table.push_all(row, registers, lanes))
                .for_each(|(slot, number)| *slot = RowId(number));
        } else {
            across!(registers, row, [1 2 3 4 5 6], |rows| for (number, &lane) in numbers.iter_mut().zip(lanes) {
                *number = target.add(table, rows.row(lane.into()));
            });
        }
        let (total, log) = (table.len(), &mut machine.chart.log);
        let new_rows = u64::from(total - known);
        if target.role != Role::Table && evidence.is_empty() && new_rows == count {
            log.add_axioms(target.relation, total, op.owner);
        } else if target.role != Role::Table {
            let entries =
                log.add((target.relation, total), op.owner, &numbers[..lanes.len()], evidence.len());
            interleave(entries, HEADER, evidence, registers, lanes);
        }
        target.count_inferences(machine, count)?;
        target.count_rows(machine, new_rows)
    }

    /// Concludes one inference, whose evidence is in `self`.
    fn infer(&mut self, machine: &mut Machine<'a>, target: Target<'_>, row: &[Term]) -> Flow {
        target.count_inferences(machine, 1)?;
        match &mut self.destination {
            Destination::Offer(offered)
                if target.role == Role::Item || target.role == Role::Partial && self.offers_partials =>
            {
                let Target { variant, relation, .. } = target;
                let candidate =
                    Candidate { variant, relation, row: row.into(), evidence: self.evidence[..].into() };
                machine.lent_bytes += candidate.bytes();
                offered.push(candidate);
                Ok(())
            }
            _ => target.record(machine, row, &self.evidence).map(drop),
        }
    }

    /// Adds the conclusion unless it is known. So an item's one proof is the path that reached it.
    pub(super) fn take(&self, machine: &mut Machine<'a>, candidate: Candidate) -> Flow<Option<Item>> {
        machine.tick()?;
        machine.lent_bytes -= candidate.bytes();
        if !candidate.is_new(machine)? {
            return Ok(None);
        }
        let searchable = Target { new_unless: None, ..self.targets[candidate.variant] };
        let row = searchable.record(machine, &candidate.row, &candidate.evidence)?;
        Ok(Some(Item { relation: candidate.relation, row }))
    }

    /// Logs one more inference of a conclusion that is known.
    pub(super) fn repeat(&self, machine: &mut Machine<'a>, candidate: Candidate) -> Flow {
        machine.lent_bytes -= candidate.bytes();
        let searchable = Target { new_unless: None, ..self.targets[candidate.variant] };
        searchable.record(machine, &candidate.row, &candidate.evidence).and_then(|_| machine.tick())
    }

    /// Runs a rule with the unifier on each of these rows of its trigger, as if each were the latest.
    pub(super) fn fire(
        &mut self,
        machine: &mut Machine<'a>,
        variant: VariantId,
        routine: RoutineId,
        rows: impl Iterator<Item = RowId>,
    ) -> Flow {
        let firing = &machine.plan.firings[routine];
        for row in rows {
            machine.ledger.tallies[variant].attempts += 1;
            machine.scans.trigger = row;
            firing
                .trigger
                .into_iter()
                .for_each(|relation| machine.chart.own.tables[relation].visible = row.0 + 1);
            let (mark, frame) = (machine.bindings.mark(), machine.bindings.frame(firing.routine.variables));
            machine.solve(&firing.routine.steps, frame, &mut |machine| match firing.concludes {
                true => self.infer_bound(machine, variant, frame),
                false => Ok(()),
            })?;
            machine.bindings.undo(mark);
        }
        Ok(())
    }

    fn infer_bound(&mut self, machine: &mut Machine<'a>, number: VariantId, frame: u32) -> Flow {
        let variant = &machine.plan.variants[number];
        let row = machine.conclusion(variant.relation, &variant.clause.head, frame);
        debug_assert!(
            !machine.plan.layouts[variant.relation].is_ground || row.iter().all(|term| term.is_ground())
        );
        machine.check_size(row.iter().map(|&term| u64::from(machine.store.size(term))).max().unwrap_or(0))?;
        if is_subsumed(machine, variant.relation, &row)? {
            return Ok(());
        }
        self.evidence.clear();
        if !variant.name.is_ground() {
            self.evidence.push(machine.snapshot(Value::new(variant.name, frame)).into());
        }
        self.evidence.extend(machine.scans.premises[..variant.premises.len()].iter().map(|row| Cell(row.0)));
        self.infer(machine, self.targets[number], &row)
    }
}

/// Whether another row, one without constraints, is more general than this.
fn is_subsumed(machine: &mut Machine<'_>, relation: RelationId, row: &[Term]) -> Flow<bool> {
    let Machine { plan, chart, bindings, store, scans, .. } = machine;
    let Some(trie) = plan.subsumers[relation] else { return Ok(false) };
    if chart.own.tables[relation].rows.find(row).is_some() {
        return Ok(false);
    }
    let (start, mark, frame) = (scans.untried.len(), bindings.mark(), bindings.frame(store.variables(row)));
    let keys = plan.tries[trie].paths.iter().map(|path| Value::new(row[path.column], frame));
    chart.find(trie, keys, bindings, store, &mut scans.untried);
    bindings.undo(mark);
    let weight = 1 + row.iter().map(|&term| u64::from(store.size(term))).sum::<u64>() / 4;
    bindings.steps += (scans.untried.len() - start) as u64 * weight;
    let (rows, mut image) = (&chart.own.tables[relation].rows, vec![]);
    let subsumed = scans.untried.drain(start..).any(|other| {
        let (general, constraints) = rows.get(other).split_at(plan.layouts[relation].arity);
        constraints.iter().all(|&list| list == Term::NIL) && store.subsumes(general, row, &mut image)
    });
    machine.tick().map(|()| subsumed)
}
