//! Reads a result off a chart or a forest.

use rustc_hash::FxHashMap;

use super::Purpose;
use super::inspect::{self, smallest_proof};
use super::trees::Gathered;
use super::{LEAK, Options, Outcome, Parser, Readings, Status, Workspace, marginals, rejection, reports};
use crate::engine::{Flow, Item, Machine};
use crate::forest::{Forest, Packed, Proof, Proofs, Ways, count, no_sum};
use crate::grammar::Lattice;
use crate::lang::GOAL;
use crate::plan::Role;
use crate::weights::{Summed, Ties};

/// Of a search that ran away, the start is enough to show why.
const RUNAWAY_CHART_BYTES: usize = 1 << 20;

pub(super) fn tally(work: &Workspace<'_>, outcome: &mut Outcome) {
    let plan = work.machine.plan;
    for (variant, tally) in plan.variants.iter().zip(&work.machine.ledger.tallies) {
        if variant.relation != GOAL && plan.layouts[variant.relation].role == Role::Item {
            outcome.items += tally.new_rows;
            outcome.inferences += tally.inferences;
        }
    }
    outcome.profile = work.parser.options.profile.then(|| inspect::profile(&work.machine));
}

pub(super) fn read_off(
    work: &mut Workspace<'_>,
    outcome: &mut Outcome,
    lattice: Option<&Lattice>,
    ways: &Ways,
) -> Flow {
    let mut marginals = FxHashMap::default();
    let first = match work.machine.goal() {
        Some(goal) => {
            let forest = work.forest(goal, lattice, ways)?;
            work.parser.read_totals(&mut work.machine, &forest, outcome)?;
            marginals = marginals::read(work, &forest, outcome)?;
            read_proofs(work, &forest, outcome, lattice)?
        }
        None if outcome.status == Status::Rejected => read_failure(work, outcome).map(|()| vec![])?,
        None => vec![],
    };
    if work.parser.options.chart {
        let bytes = if outcome.status == Status::Limit { RUNAWAY_CHART_BYTES } else { usize::MAX };
        let chart =
            inspect::chart(&mut work.machine, &first, &marginals, work.parser.options.chart_rows, bytes)?;
        if chart.len() < work.parser.options.chart_rows.min(work.machine.items().count()) {
            outcome.notes.push(format!("the chart is cut off after {} items", chart.len()));
        }
        outcome.chart = Some(chart);
    }
    Ok(())
}

/// Returns the first proof, if it was needed.
fn read_proofs(
    work: &mut Workspace<'_>,
    forest: &Forest,
    outcome: &mut Outcome,
    lattice: Option<&Lattice>,
) -> Flow<Proof> {
    let machine = &mut work.machine;
    let options = &work.parser.options;
    if options.purpose == Purpose::Graph {
        outcome.forest = Some(inspect::forest(machine, forest)?);
    }
    if !work.parser.needs_ranking(forest, outcome) {
        return Ok(vec![]);
    }
    let proofs = forest.proofs(machine, work.parser.ties())?;
    let first = work.parser.read_trees(machine, proofs, outcome)?;
    work.parser.read_readings(machine, forest, outcome)?;
    if lattice.is_some() && !first.is_empty() {
        let (words, states): (_, Vec<_>) = forest.path(machine, &first).into_iter().unzip();
        outcome.words = words;
        for step in outcome.trace.iter_mut().flatten() {
            step.position = states.iter().position(|&state| state == step.position).map_or(0, |at| at + 1);
        }
    }
    Ok(first)
}

fn read_failure(work: &mut Workspace<'_>, outcome: &mut Outcome) -> Flow {
    let machine = &mut work.machine;
    let options = &work.parser.options;
    let passed = machine.furthest();
    work.parser.note_failure(outcome, passed);
    let program = &machine.plan.program;
    if !options.trace && program.reports.is_empty() && program.remarks.is_empty() {
        return Ok(());
    }
    let chosen = rejection::attempt(machine)?;
    outcome.attempt_explains = chosen.is_some();
    let attempt = match chosen {
        Some(chosen) => chosen,
        None => best_attempt(machine, passed).map_or(Ok(vec![]), |item| smallest_proof(machine, item))?,
    };
    if options.trace {
        outcome.attempt = inspect::trace(machine, &attempt, options.purpose == Purpose::Page)?;
    }
    outcome.reports = reports::read(machine, &attempt)?;
    outcome.explain(rejection::reasons(machine)?, options.purpose.explains());
    Ok(())
}

impl Parser {
    pub(super) fn wants_proof(&self) -> bool {
        let Options { trees, sample, trace, chart, .. } = self.options;
        trees.max(sample) > 0
            || self.options.wants_readings()
            || trace
            || chart
            || !self.compiled.plan.program.reports.is_empty()
    }

    /// Reads the count and the sum. The sum is given only beside a count, since that says that all proofs were found.
    pub(super) fn read_totals(
        &self,
        machine: &mut Machine<'_>,
        forest: &impl Packed,
        outcome: &mut Outcome,
    ) -> Flow {
        if self.options.sum && self.is_exhaustive() && outcome.status == Status::Accepted {
            outcome.count = Some(count(machine, forest.graph(), forest.components())?.to_string());
        }
        if !self.options.sum || !self.options.best {
            return Ok(());
        }
        match forest.try_sum::<f64>(machine, &[])? {
            Ok(Summed { total, .. }) => {
                outcome.is_probability &= total.value() <= 1.0 + LEAK;
                outcome.log2_probability = total.log2().filter(|_| outcome.count.is_some());
            }
            Err((_, fault)) => {
                outcome.notes.push(format!("{}, so only the best proofs have a weight", no_sum(fault).0));
                outcome.is_probability = false;
                outcome.no_sum = Some(fault);
            }
        }
        Ok(())
    }

    /// Without a finite sum, only the ranking shows whether a cycle gains weight.
    pub(super) fn needs_ranking(&self, forest: &impl Packed, outcome: &Outcome) -> bool {
        self.wants_proof()
            || (outcome.no_sum.is_some() || !self.options.sum) && forest.components().is_cyclic()
    }

    pub(super) fn ties(&self) -> Ties {
        match &self.options {
            options if !options.best || options.purpose.is_snapshot() => Ties::AsFound,
            options if options.trees.max(options.sample) <= 1 => Ties::BestByLot,
            _ => Ties::ByLot,
        }
    }

    /// Reads the trees, the trace and the reports. Returns the first proof, if it was needed.
    pub(super) fn read_trees(
        &self,
        machine: &mut Machine<'_>,
        mut proofs: Proofs<'_, impl Packed>,
        outcome: &mut Outcome,
    ) -> Flow<Proof> {
        let options = &self.options;
        let is_exhaustive = self.is_exhaustive() && outcome.status == Status::Accepted;
        let wanted = options.trees.max(options.sample);
        if !self.wants_proof() {
            return Ok(vec![]);
        }
        let Some(mut first) = proofs.next(machine)? else { return Ok(vec![]) };
        if wanted > 0 || self.is_canonical() {
            let mut gathered = Gathered::new(first, self);
            let is_whole = gathered.gather(machine, &mut proofs);
            outcome.notes.extend(gathered.shortfall(options.trees));
            let weights;
            (first, (outcome.trees, weights)) = gathered.finish();
            outcome.tree_log2_probabilities = if options.best { weights } else { vec![] };
            let is_whole = is_whole? && self.ties() != Ties::BestByLot;
            outcome.all_trees =
                (is_whole || outcome.count.as_deref() == Some("1")) && is_exhaustive && wanted > 0;
        }
        outcome.is_probability &= outcome.tree_log2_probabilities.iter().all(|&bits| bits <= LEAK);
        outcome.proof_length = Some(first.len() - 1);
        if options.trace {
            outcome.trace = Some(inspect::trace(machine, &first, options.purpose == Purpose::Page)?);
        }
        outcome.reports = reports::read(machine, &first)?;
        Ok(first)
    }

    /// `passed` is the most words that any item has got past.
    pub(super) fn note_failure(&self, outcome: &mut Outcome, passed: usize) {
        outcome.notes.extend(self.unread.clone());
        let has_positions =
            self.compiled.plan.layouts.iter().any(|layout| layout.role == Role::Item && layout.reach != 0);
        outcome.failed_at = (has_positions && passed < outcome.words.len()).then_some(passed + 1);
    }
}

impl Outcome {
    pub(super) fn count_no_proofs(&mut self) {
        self.count = Some("0".to_owned());
        self.all_trees = true;
        self.marginals = self.wants_marginals.then(Vec::new);
        self.readings = self.wants_readings.then_some(Readings { classes: vec![], is_settled: true });
    }
}

/// Of the items that got furthest, the last; in a chart, the one that covers the most.
fn best_attempt(machine: &Machine<'_>, passed: usize) -> Option<Item> {
    let start = |item: Item| {
        let columns = machine.plan.layouts[item.relation].reach;
        let positions = machine.row(item).iter().enumerate().filter(|(column, _)| columns >> column & 1 == 1);
        positions.filter_map(|(_, term)| term.as_small_int()).min()
    };
    let furthest = machine.items().filter(|&item| machine.reach(item).unwrap_or(0) == passed);
    furthest.max_by_key(|&item| (std::cmp::Reverse(start(item)), machine.inferences(item).last()))
}
