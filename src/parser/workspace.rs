//! One thread's working memory for a parser, and the forests that are made in it.

use std::sync::Arc;

use super::joining::first_message;
use super::{Limits, Parser, Search};
use crate::engine::{Evaluator, Flow, GivenRow, Input, Item, Machine, search};
use crate::forest::{Count, Forest, Scale, Ways};
use crate::grammar::Lattice;
use crate::plan::Plan;
use crate::request::Request;
use crate::source::Error;
use crate::sweep::Sweep;

/// An arc of an automaton, with its row in the chart.
const ARC_BYTES: usize = 64;

pub(crate) struct Workspace<'p> {
    pub(crate) parser: &'p Parser,
    pub(crate) machine: Machine<'p>,
    pub(super) evaluator: Evaluator<'p>,
    /// Once it is there, the machine starts from its terms.
    pub(super) sweep: Option<Sweep<'p>>,
    /// Those of the sentence that was last read.
    pub(super) facts: Arc<[GivenRow]>,
}

impl<'p> Workspace<'p> {
    pub(crate) fn new(parser: &'p Parser) -> Self {
        Self::within(parser, parser.options.limits.clone())
    }

    /// For work on the whole grammar.
    pub(crate) fn for_grammar(parser: &'p Parser) -> Self {
        Self::within(parser, parser.options.limits.for_grammar())
    }

    fn within(parser: &'p Parser, limits: Limits) -> Self {
        let machine = Machine::new(&parser.compiled, limits);
        Self {
            parser,
            machine,
            evaluator: Evaluator::new(&parser.compiled.plan),
            sweep: None,
            facts: Arc::default(),
        }
    }

    pub(crate) fn request(&self) -> Request {
        Request::begin(self.parser.options.limits.timeout)
    }

    /// Gives up a large chart, so that another parser has room.
    pub(crate) fn shed(&mut self) {
        self.evaluator.shed(&mut self.machine);
    }

    /// Starts on a new input, which is not to be built unless it fits.
    pub(crate) fn make_room(&mut self, arcs: usize) -> Result<(), Error> {
        self.evaluator.reset(&mut self.machine);
        let afforded = self.machine.afford(arcs.saturating_mul(ARC_BYTES));
        self.settle(afforded)
    }

    /// The forest of an item, with labels if the parser logs any.
    pub(super) fn forest(&mut self, root: Item, lattice: Option<&Lattice>, ways: &Ways) -> Flow<Forest> {
        let machine = &mut self.machine;
        let Some(labelling) = &self.parser.labelling else { return Forest::new(machine, root) };
        let forest = Forest::labelled(machine, root, Scale { ways: Some(ways), ..labelling.scale(lattice) })?;
        if self.parser.options.automata {
            forest.check_paths(machine)?;
        }
        Ok(forest)
    }

    pub(crate) fn settle<T>(&mut self, flow: Flow<T>) -> Result<T, Error> {
        flow.map_err(|halt| self.machine.error(halt))
    }

    /// After a search, fails if the rules refuse the sentence's facts.
    pub(super) fn check_facts(&mut self) -> Flow {
        if self.facts.is_empty() {
            return Ok(());
        }
        let Plan { program, queries, .. } = self.machine.plan;
        let refusal = first_message(&mut self.machine, &program.fact_refusals, &queries.fact_refusals)?;
        refusal.map_or(Ok(()), |message| {
            Err(self
                .machine
                .fail_with(Error::new(format!("`{}` refuses these facts: {message}", program.name))))
        })
    }

    /// Fails at a limit, also at one that the rules set.
    pub(crate) fn close(&mut self, automaton: &Input<'_>) -> Result<(), Error> {
        let closed = search(&mut self.machine, &mut self.evaluator, automaton, Search::All).map(drop);
        let plan = self.machine.plan;
        let cutoff = closed
            .and_then(|()| self.check_facts())
            .and_then(|()| first_message(&mut self.machine, &plan.program.cutoffs, &plan.queries.cutoffs));
        self.settle(cutoff)?.map_or(Ok(()), |message| Err(Error::new(message).into_limit()))
    }

    /// Closes the chart. `None` if no path has a proof. The language must have been assured if there is a loop.
    pub(crate) fn forest_of(&mut self, automaton: &Input<'_>) -> Result<Option<Forest>, Error> {
        let ways = self.parser.labelling.as_ref().and_then(|labelling| labelling.ways.get());
        self.forest_with(automaton, ways.unwrap_or(&Ways::Merged))
    }

    pub(crate) fn forest_with(
        &mut self,
        automaton: &Input<'_>,
        ways: &Ways,
    ) -> Result<Option<Forest>, Error> {
        let _request = self.request();
        self.close(automaton)?;
        self.machine.reveal();
        self.machine.renew_budget();
        let forest = self.machine.goal().map(|goal| self.forest(goal, None, ways)).transpose();
        self.settle(forest)
    }

    pub(crate) fn doubt(&self) -> Option<Error> {
        self.parser.labelling.as_ref()?.doubt.clone()
    }

    /// The number of a sentence's proofs.
    pub(crate) fn count_alone(&mut self, words: &[&str]) -> Result<Count, Error> {
        let forest = self.forest_of(&Input::sentence(words))?;
        self.count_of(forest)
    }

    pub(super) fn count_of(&mut self, forest: Option<Forest>) -> Result<Count, Error> {
        let count = forest.map_or(Ok(Count::Small(0)), |forest| forest.count(&mut self.machine));
        self.settle(count)
    }
}

impl std::fmt::Debug for Workspace<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Workspace").field("parser", self.parser).finish_non_exhaustive()
    }
}
