//! Decides when an input is swept, and reads the result off the sweep.

use super::{Limits, Outcome, Parser, Search, Session, Status};
use crate::engine::{Evaluator, Flow, Input, Machine};
use crate::forest::{self, Packed, Proofs, Read};
use crate::lang::POSITION;
use crate::sweep::{MOST_STATES, Sweep, Sweeper, SweptForest};
use crate::weights::{Mantissa, Summed};

/// Where the usual evaluator goes first, it gives up after this many inferences.
const FEW_INFERENCES: u64 = 250_000;

impl Parser {
    fn wants_chart(&self) -> bool {
        let (options, default) = (&self.options, Limits::default());
        // A sweep stores no item or inference, so it could not keep to a tighter limit on them.
        let Limits { items, inferences, steps, .. } = options.limits;
        let is_tight = items < default.items || inferences < default.inferences || steps < default.steps;
        self.search != Search::All
            || options.chart
            || options.keeps_chart
            || options.forest
            || options.profile
            || options.unplanned
            || is_tight && !options.always_sweeps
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
            Sweeper::new(&self.compiled, spans, scale)
        };
        self.sweeper.get_or_init(new).as_ref()
    }
}

impl<'p> Session<'p> {
    /// False if the input must be left to the usual evaluator.
    fn sweep(&mut self, input: &Input<'_>) -> Flow<bool> {
        let parser = self.parser;
        let is_fit = !parser.wants_chart() && input.states.len() <= MOST_STATES;
        let Some(sweeper) = is_fit.then(|| parser.sweeper()).flatten() else { return Ok(false) };
        let sweep = self.sweep.get_or_insert_with(|| {
            self.machine =
                Machine::starting_from(&parser.compiled, sweeper.store(), parser.options.limits.clone());
            self.evaluator = Evaluator::new(&parser.compiled.plan);
            Sweep::new(sweeper)
        });
        sweep.run(&mut self.machine, &mut self.evaluator, input)
    }

    /// Users have pinned which of several smallest proofs the usual evaluator finds first. It is also
    /// done with one easy sentence before the labels could be listed.
    fn starts_as_usual(&self) -> bool {
        let (parser, is_first) = (self.parser, self.machine.row_count(POSITION) == 0);
        let is_worth_it = || match parser.sweeper.get() {
            Some(sweeper) => sweeper.is_some() && parser.wants_proof(),
            None if is_first || parser.wants_proof() => {
                parser.compiled.plan.spans().inspect_err(|_| _ = parser.sweeper.set(None)).is_ok()
            }
            None => false,
        };
        !parser.options.best && !parser.options.always_sweeps && is_worth_it()
    }

    /// Fills in the outcome, unless it returns false.
    pub(super) fn parse_by_sweeping(&mut self, outcome: &mut Outcome) -> Flow<bool> {
        let (parser, plan) = (self.parser, self.machine.plan);
        let options = &parser.options;
        let is_fit = !parser.wants_chart() && outcome.words.len() < MOST_STATES;
        if !is_fit || options.automata || !plan.program.cutoffs.is_empty() {
            return Ok(false);
        }
        if self.starts_as_usual() {
            self.machine.limit_inferences(FEW_INFERENCES);
            let tried = self.run(outcome.clone(), None);
            self.machine.limit_inferences(options.limits.inferences);
            match tried {
                Ok(tried) if tried.status == Status::Limit => {}
                tried => return Ok(tried.map(|tried| *outcome = tried).is_ok()),
            }
        }
        if !self.sweep(&Input::sentence(&outcome.words))? {
            return Ok(false);
        }
        let Self { machine, sweep: Some(sweep), .. } = self else { return Ok(false) };
        if !sweep.is_accepted() && parser.wants_attempt() {
            return Ok(false);
        }
        let mut swept =
            Outcome { items: sweep.items, inferences: sweep.inferences(), is_swept: true, ..outcome.clone() };
        machine.reveal();
        machine.renew_budget();
        let Some(forest) = SweptForest::new(sweep, machine)? else {
            (swept.count, swept.all_trees) = (Some("0".to_owned()), true);
            parser.note_failure(&mut swept, sweep.furthest(machine));
            *outcome = swept;
            return Ok(true);
        };
        swept.status = Status::Accepted;
        if options.sum {
            swept.count = Some(forest::count(machine, &forest, forest.components())?.to_string());
        }
        if options.best && options.sum {
            swept.take_sum(forest::sum(machine, &forest, &[])?.map_err(|(_, fault)| fault));
        }
        let proofs = parser.needs_ranking(&forest, &swept).then(|| Proofs::new(&forest, parser.ties()));
        // The usual evaluator says where a cycle gains weight.
        let Ok(proofs) = proofs.transpose() else { return Ok(false) };
        *outcome = swept;
        proofs.map(|proofs| parser.read_trees(machine, proofs, outcome)).transpose().map(|_| true)
    }

    /// For an automaton whose arcs lead to no lower state: what each label reads, and the sums of
    /// those that are wanted. `None` if it must be left to the usual evaluator.
    pub(super) fn sum_by_sweeping<M: Mantissa>(
        &mut self,
        input: &Input<'_>,
        is_wanted: impl Fn(&Read) -> bool,
    ) -> Flow<Option<(Vec<Read>, Summed<M>)>> {
        if !self.machine.plan.program.cutoffs.is_empty() || !self.sweep(input)? {
            return Ok(None);
        }
        let Self { machine, sweep: Some(sweep), .. } = self else { return Ok(None) };
        machine.renew_budget();
        let Some(forest) = SweptForest::new(sweep, machine)? else {
            return Ok(Some((vec![], Summed::nothing(0))));
        };
        let reads = forest.reads();
        let summed = forest::sum(machine, &forest, &reads.iter().map(is_wanted).collect::<Vec<_>>())?;
        Ok(summed.ok().map(|summed| (reads, summed)))
    }
}
