//! Decides when an input is swept, and reads the result off the sweep.

use super::Purpose;
use super::{Evaluation, Limits, Outcome, Parser, Status, Workspace};
use crate::engine::{Evaluator, Flow, Input, Machine};
use crate::forest::{Packed, Proofs, Read};
use crate::lang::POSITION;
use crate::sweep::{MOST_STATES, Sweep, Sweeper, SweptForest};
use crate::weights::{Mantissa, Summed};

impl Parser {
    fn wants_chart(&self) -> bool {
        let options = &self.options;
        let default = Limits::default();
        // A sweep stores no item or inference, so it could not keep to a tighter limit on them.
        let Limits { items, inferences, steps, .. } = options.limits;
        let is_tight = items < default.items || inferences < default.inferences || steps < default.steps;
        !self.is_exhaustive()
            || options.chart
            || options.purpose == Purpose::Graph
            || options.profile
            || options.takes_facts
            || options.marginals.is_some()
            || options.evaluation >= Evaluation::Charted
            || is_tight && options.evaluation != Evaluation::Swept
    }

    /// Whether a rejection is followed by a look at the chart.
    fn wants_attempt(&self) -> bool {
        let program = &self.compiled.plan.program;
        self.options.trace
            || !program.reports.is_empty()
            || !program.remarks.is_empty()
            || self.second_pass.is_some()
    }

    pub(super) fn sweeper(&self) -> Option<&Sweeper> {
        let new = || {
            let scale = self.labelling.as_ref().map(|labelling| labelling.scale(None));
            let spans = self
                .compiled
                .plan
                .spans()
                .ok()
                .filter(|_| scale.is_none_or(|scale| scale.choices.is_some()))?;
            Sweeper::new(&self.compiled, spans, scale, &self.options.limits)
        };
        self.sweeper.get_or_init(new).as_ref()
    }
}

/// False if the input must be left to the usual evaluator.
fn sweep(work: &mut Workspace<'_>, input: &Input<'_>) -> Flow<bool> {
    let parser = work.parser;
    let is_fit = !parser.wants_chart() && input.states.len() <= MOST_STATES;
    let Some(sweeper) = is_fit.then(|| parser.sweeper()).flatten() else { return Ok(false) };
    let sweep = work.sweep.get_or_insert_with(|| {
        work.machine =
            Machine::starting_from(&parser.compiled, sweeper.store(), parser.options.limits.clone());
        work.evaluator = Evaluator::new(&parser.compiled.plan);
        Sweep::new(sweeper)
    });
    sweep.run(&mut work.machine, &mut work.evaluator, input)
}

/// Which evaluators parse a sentence.
#[derive(PartialEq, Eq)]
pub(super) enum Evaluators {
    Usual,
    /// Users have pinned which of several smallest proofs the usual evaluator finds first. It is also
    /// done with one easy sentence before the labels could be listed.
    UsualIfBrief,
    Sweep,
}

pub(super) fn evaluators(work: &Workspace<'_>, words: usize) -> Evaluators {
    let Parser { options, compiled, sweeper, .. } = work.parser;
    if work.parser.wants_chart()
        || words >= MOST_STATES
        || options.automata
        || !compiled.plan.program.cutoffs.is_empty()
    {
        return Evaluators::Usual;
    }
    let is_first = work.machine.row_count(POSITION) == 0;
    let is_worth_it = || match sweeper.get() {
        Some(sweeper) => sweeper.is_some() && work.parser.wants_proof(),
        None if is_first || work.parser.wants_proof() => {
            compiled.plan.spans().inspect_err(|_| _ = sweeper.set(None)).is_ok()
        }
        None => false,
    };
    match !options.best && options.evaluation != Evaluation::Swept && is_worth_it() {
        true => Evaluators::UsualIfBrief,
        false => Evaluators::Sweep,
    }
}

/// Fills in the outcome, unless it returns false.
pub(super) fn parse_by_sweeping(work: &mut Workspace<'_>, outcome: &mut Outcome) -> Flow<bool> {
    let parser = work.parser;
    if !sweep(work, &Input::sentence(&outcome.words))? {
        return Ok(false);
    }
    let Workspace { machine, sweep: Some(sweep), .. } = work else { return Ok(false) };
    if !sweep.is_accepted() && parser.wants_attempt() {
        return Ok(false);
    }
    let mut swept =
        Outcome { items: sweep.items, inferences: sweep.inferences(), is_swept: true, ..outcome.clone() };
    machine.reveal();
    machine.renew_budget();
    let Some(forest) = SweptForest::new(sweep, machine)? else {
        swept.count_no_proofs();
        parser.note_failure(&mut swept, sweep.furthest(machine));
        *outcome = swept;
        return Ok(true);
    };
    swept.status = Status::Accepted;
    parser.read_totals(machine, &forest, &mut swept)?;
    let proofs = parser.needs_ranking(&forest, &swept).then(|| Proofs::new(&forest, parser.ties()));
    // The usual evaluator says where a cycle gains weight.
    let Ok(proofs) = proofs.transpose() else { return Ok(false) };
    *outcome = swept;
    proofs.map(|proofs| parser.read_trees(machine, proofs, outcome)).transpose()?;
    parser.read_readings(machine, &forest, outcome).map(|()| true)
}

/// For an automaton whose arcs lead to no lower state: what each label reads, and the sums of
/// those that are wanted. `None` if it must be left to the usual evaluator.
pub(super) fn sum_by_sweeping<M: Mantissa>(
    work: &mut Workspace<'_>,
    input: &Input<'_>,
    is_wanted: impl Fn(&Read) -> bool,
) -> Flow<Option<(Vec<Read>, Summed<M>)>> {
    if !work.machine.plan.program.cutoffs.is_empty() || !sweep(work, input)? {
        return Ok(None);
    }
    let Workspace { machine, sweep: Some(sweep), .. } = work else { return Ok(None) };
    machine.renew_budget();
    let Some(forest) = SweptForest::new(sweep, machine)? else {
        return Ok(Some((vec![], Summed::nothing(0))));
    };
    let reads = forest.reads();
    let summed = forest.try_sum(machine, &reads.iter().map(is_wanted).collect::<Vec<_>>())?;
    Ok(summed.ok().map(|summed| (reads, summed)))
}
