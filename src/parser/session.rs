//! Parses a sentence and reads the result off the chart.

use super::prepare::first_message;
use super::trees::Gathered;
use super::{Backtrack, Options, Outcome, Parser, Search, Status, Wording, inspect, rejection, reports};
use crate::engine::{Evaluator, Flow, Halt, Input, Item, Limit, Machine, search};
use crate::forest::{Forest, Packed, Proof, Proofs, Ways, no_sum};
use crate::grammar::{Lattice, Reading};
use crate::lang::GOAL;
use crate::plan::Role;
use crate::source::Error;
use crate::sweep::Sweep;
use crate::weights::{NoSum, Summed, Ties};

/// A parser with one thread's working memory, which it keeps from sentence to sentence.
pub struct Session<'p> {
    pub(super) parser: &'p Parser,
    pub(super) machine: Machine<'p>,
    /// For each try of the second pass that has been needed so far.
    pub(super) lenient: Vec<Session<'p>>,
    pub(super) evaluator: Evaluator<'p>,
    /// Once it is there, the machine starts from its terms.
    pub(super) sweep: Option<Sweep<'p>>,
    /// How inferences are told apart on the present lattice.
    pub(super) ways: Ways,
}

/// Beyond this, the cost of a proof or the exponent of its weight may have been cut off.
const GREATEST_BITS: f64 = 1e20;
/// Of a search that ran away, the start is enough to show why.
const RUNAWAY_CHART_BYTES: usize = 1 << 20;

impl<'p> Session<'p> {
    pub(super) fn new(parser: &'p Parser) -> Self {
        let machine = Machine::new(&parser.compiled, parser.options.limits.clone());
        Self {
            parser,
            machine,
            evaluator: Evaluator::new(&parser.compiled.plan),
            sweep: None,
            ways: Ways::Merged,
            lenient: vec![],
        }
    }

    /// As [`Parser::parse`], but `exact` says for this sentence whether words must be spelled as
    /// the grammar has them.
    pub fn parse(&mut self, sentence: &str, exact: bool) -> Result<Outcome, Error> {
        self.parse_wording(Wording::typed(sentence, exact))
    }

    pub(crate) fn parse_wording(&mut self, wording: Wording<'_>) -> Result<Outcome, Error> {
        let reading = self.read_within_limit(wording);
        let (is_too_long, Reading { words, unknown, notes }) =
            (reading.is_none(), reading.unwrap_or_default());
        let mut outcome = Outcome { words, notes, unknown_words: unknown, ..self.blank(wording.text) };
        if is_too_long {
            self.evaluator.reset(&mut self.machine);
            return self.survive(Err(Halt::Limit(Limit::Words)), &mut outcome).map(|()| outcome);
        }
        if !outcome.unknown_words.is_empty() {
            self.evaluator.reset(&mut self.machine);
            (outcome.count, outcome.all_trees) = (Some("0".to_owned()), true);
            outcome.notes.extend(self.parser.unread.clone());
            return Ok(outcome);
        }
        match self.parse_by_sweeping(&mut outcome) {
            Ok(false) => self.run(outcome, None),
            swept => self.survive(swept.map(drop), &mut outcome).map(|()| outcome),
        }
    }

    pub(super) fn blank(&self, sentence: &str) -> Outcome {
        let options = &self.parser.options;
        Outcome {
            system: self.machine.plan.program.name.clone(),
            sentence: sentence.to_owned(),
            trace: options.trace.then(Vec::new),
            backtracks: (self.parser.search == Search::First && !options.best && !options.automata)
                .then(Vec::new),
            is_weighed: options.best,
            is_probability: self.parser.labelling.as_ref().is_some_and(|labelling| labelling.is_distribution),
            is_unsummed: !options.sum && self.parser.search == Search::All,
            has_beam: options.beam.is_some(),
            ..Outcome::default()
        }
    }

    /// Parses the lattice, or else the outcome's words.
    pub(super) fn run(&mut self, mut outcome: Outcome, lattice: Option<&Lattice>) -> Result<Outcome, Error> {
        outcome.is_probability &= lattice.is_none_or(Lattice::weighs_no_string_above_one);
        let derived = self.derive(&mut outcome, lattice);
        self.survive(derived, &mut outcome)?;
        self.tally(&mut outcome);
        self.machine.reveal();
        self.machine.renew_budget();
        let read = self.read_off(&mut outcome, lattice);
        self.survive(read, &mut outcome)?;
        let mut figures = outcome.log2_probability.iter().chain(&outcome.tree_log2_probabilities);
        if figures.any(|bits| bits.abs() > GREATEST_BITS) {
            let error =
                Error::new("a weight's logarithm is beyond 1e20, so proofs cannot be ranked or summed");
            return Err(error.help("scale the scores down; what is impossible has `weight 0`"));
        }
        if outcome.status == Status::Rejected && lattice.is_none() && !outcome.has_beam {
            self.second_pass(&mut outcome);
        }
        Ok(outcome)
    }

    /// A limit is a result, not an error.
    fn survive(&mut self, flow: Flow, outcome: &mut Outcome) -> Result<(), Error> {
        match flow {
            Ok(()) => {}
            Err(Halt::Limit(limit)) => {
                outcome.limit.get_or_insert_with(|| self.machine.describe(limit));
                (outcome.status, outcome.count, outcome.failed_at, outcome.all_trees) =
                    (Status::Limit, None, None, false);
            }
            Err(halt) => return Err(self.machine.error(halt)),
        }
        Ok(())
    }

    fn derive(&mut self, outcome: &mut Outcome, lattice: Option<&Lattice>) -> Flow {
        let input = lattice.map_or_else(|| Input::sentence(&outcome.words), Lattice::automaton);
        if self.parser.options.best && self.parser.search == Search::First {
            let beamed = self.search_by_weight(&input, lattice)?;
            (outcome.fell_out_at, outcome.limit) = (beamed.fell_out_at, beamed.limit);
            outcome.notes.extend(beamed.notes);
        } else {
            let searched = search(&mut self.machine, &mut self.evaluator, &input, self.parser.search)?;
            if let Some(backtracks) = &mut outcome.backtracks {
                backtracks
                    .extend(searched.backtracks().into_iter().map(|(word, steps)| Backtrack { word, steps }));
            }
        }
        let (plan, is_proved) = (self.machine.plan, self.machine.goal().is_some());
        if outcome.limit.is_none() && (!is_proved || self.parser.search == Search::All) {
            outcome.limit = first_message(&mut self.machine, &plan.program.cutoffs, &plan.queries.cutoffs)?;
        }
        if outcome.limit.is_some() {
            outcome.status = Status::Limit;
        } else if is_proved {
            outcome.status = Status::Accepted;
        } else if self.parser.search != Search::Commit || !self.machine.plan.is_transition_system {
            (outcome.count, outcome.all_trees) = (Some("0".to_owned()), true);
        }
        Ok(())
    }

    fn tally(&self, outcome: &mut Outcome) {
        let plan = self.machine.plan;
        for (variant, tally) in plan.variants.iter().zip(&self.machine.ledger.tallies) {
            if variant.relation != GOAL && plan.layouts[variant.relation].role == Role::Item {
                outcome.items += tally.new_rows;
                outcome.inferences += tally.inferences;
            }
        }
        outcome.profile = self.parser.options.profile.then(|| inspect::profile(&self.machine));
    }

    fn read_off(&mut self, outcome: &mut Outcome, lattice: Option<&Lattice>) -> Flow {
        let first = match self.machine.goal() {
            Some(goal) => self.read_proofs(goal, outcome, lattice)?,
            None if outcome.status == Status::Rejected => self.read_failure(outcome).map(|()| vec![])?,
            None => vec![],
        };
        if self.parser.options.chart {
            let bytes = if outcome.status == Status::Limit { RUNAWAY_CHART_BYTES } else { usize::MAX };
            let chart = inspect::chart(&mut self.machine, &first, self.parser.options.chart_rows, bytes)?;
            if chart.len() < self.parser.options.chart_rows.min(self.machine.items().count()) {
                outcome.notes.push(format!("the chart is cut off after {} items", chart.len()));
            }
            outcome.chart = Some(chart);
        }
        Ok(())
    }

    /// Returns the first proof, if it was needed.
    fn read_proofs(&mut self, goal: Item, outcome: &mut Outcome, lattice: Option<&Lattice>) -> Flow<Proof> {
        let forest = self.forest(goal, lattice)?;
        let (machine, options) = (&mut self.machine, &self.parser.options);
        let is_exhaustive = self.parser.search == Search::All && outcome.status == Status::Accepted;
        if is_exhaustive && options.sum {
            outcome.count = Some(forest.count(machine)?.to_string());
        }
        if options.best && options.sum {
            let summed = forest.try_sum(machine, &[])?;
            outcome.take_sum(summed.map_err(|(_, fault)| fault));
        }
        if options.forest {
            outcome.forest = Some(inspect::forest(machine, &forest)?);
        }
        if !self.parser.needs_ranking(&forest, outcome) {
            return Ok(vec![]);
        }
        let proofs = forest.proofs(machine, self.parser.ties())?;
        let first = self.parser.read_trees(machine, proofs, outcome)?;
        if lattice.is_some() && !first.is_empty() {
            let (words, states): (_, Vec<_>) = forest.path(machine, &first).into_iter().unzip();
            outcome.words = words;
            for step in outcome.trace.iter_mut().flatten() {
                step.position =
                    states.iter().position(|&state| state == step.position).map_or(0, |at| at + 1);
            }
        }
        Ok(first)
    }

    fn read_failure(&mut self, outcome: &mut Outcome) -> Flow {
        let (machine, options) = (&mut self.machine, &self.parser.options);
        let passed = machine.furthest();
        self.parser.note_failure(outcome, passed);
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
            outcome.attempt = inspect::trace(machine, &attempt, options.step_trees)?;
        }
        outcome.reports = reports::read(machine, &attempt)?;
        outcome.explain(rejection::reasons(machine)?, !options.plain_attempt);
        Ok(())
    }

    /// The reports of a file that has only tables and reports over its grammar's facts.
    pub(crate) fn evaluate(&mut self) -> Result<Vec<(String, super::Reported)>, Error> {
        self.evaluator.reset(&mut self.machine);
        reports::read(&mut self.machine, &vec![]).map_err(|halt| self.machine.error(halt))
    }
}

impl Parser {
    pub(super) fn wants_proof(&self) -> bool {
        let Options { trees, sample, trace, chart, .. } = self.options;
        trees.max(sample) > 0 || trace || chart || !self.compiled.plan.program.reports.is_empty()
    }

    /// Without a finite sum, only the ranking shows whether a cycle gains weight.
    pub(super) fn needs_ranking(&self, forest: &impl Packed, outcome: &Outcome) -> bool {
        self.wants_proof()
            || (outcome.no_sum.is_some() || !self.options.sum) && forest.components().is_cyclic()
    }

    pub(super) fn ties(&self) -> Ties {
        match &self.options {
            Options { best: false, .. } | Options { ties_as_found: true, .. } => Ties::AsFound,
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
        let (options, is_exhaustive) =
            (&self.options, self.search == Search::All && outcome.status == Status::Accepted);
        let wanted = options.trees.max(options.sample);
        if !self.wants_proof() {
            return Ok(vec![]);
        }
        let Some(mut first) = proofs.next(machine)? else { return Ok(vec![]) };
        if wanted > 0 || options.canonical {
            let mut gathered = Gathered::new(first, options);
            let is_whole = gathered.gather(machine, &mut proofs);
            outcome.notes.extend(gathered.shortfall(options.trees));
            let weights;
            (first, (outcome.trees, weights)) = gathered.finish();
            outcome.tree_log2_probabilities = if options.best { weights } else { vec![] };
            let is_whole = is_whole? && self.ties() != Ties::BestByLot;
            outcome.all_trees =
                (is_whole || outcome.count.as_deref() == Some("1")) && is_exhaustive && wanted > 0;
        }
        outcome.is_probability &= outcome.tree_log2_probabilities.iter().all(|&bits| bits <= super::LEAK);
        outcome.proof_length = Some(first.len() - 1);
        if options.trace {
            outcome.trace = Some(inspect::trace(machine, &first, options.step_trees)?);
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
    /// The sum is given only beside a count, since that says that all the proofs were found.
    pub(super) fn take_sum(&mut self, summed: Result<Summed<f64>, NoSum>) {
        match summed {
            Ok(summed) => {
                self.is_probability &= summed.total.value() <= 1.0 + super::LEAK;
                self.log2_probability = summed.total.log2().filter(|_| self.count.is_some());
            }
            Err(fault) => {
                self.notes.push(format!("{}, so only the best proofs have a weight", no_sum(fault).0));
                self.is_probability = false;
                self.no_sum = Some(fault);
            }
        }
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

pub(super) fn smallest_proof(machine: &mut Machine<'_>, item: Item) -> Flow<Proof> {
    let forest = Forest::new(machine, item)?;
    Ok(forest.proofs(machine, Ties::AsFound)?.next(machine)?.unwrap_or_default())
}

impl std::fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Session").field("parser", self.parser).finish_non_exhaustive()
    }
}
