//! A parser whose inferences log what they weigh and what they read.

use std::sync::OnceLock;

use super::inputs::Prefixes;
use crate::forest::{ChoiceWeights, Scale, Ways};
use crate::grammar::{Grammar, Lattice};
use crate::parser::prepare::join;
use crate::parser::{Options, Parser, System};
use crate::plan::{Analysis, Proviso};
use crate::source::Error;

#[derive(Default)]
pub(in crate::parser) struct Labelling {
    /// `None` while choices have no weights.
    pub(super) choices: Option<ChoiceWeights>,
    /// Whether the weights are known to be probabilities.
    pub(in crate::parser) is_distribution: bool,
    /// For a search by weight: whether an inference may weigh more than 1.
    pub(super) may_gain: bool,
    /// The refusal of automata, where a condition on an item is not known to be harmless.
    pub(super) doubt: Option<Error>,
    /// Whether the rules alone show that positions cannot fall together on a loop.
    pub(super) keeps_order: bool,
    /// It is set once the automaton of all sentences is known to be parsed rightly.
    pub(super) ways: OnceLock<Ways>,
}

impl Labelling {
    pub(in crate::parser) fn scale<'s>(&'s self, lattice: Option<&'s Lattice>) -> Scale<'s> {
        Scale { choices: self.choices.as_ref(), lattice, ways: None }
    }
}

impl Parser {
    /// Its choices have no weights yet.
    pub(super) fn labelled(
        system: &System,
        grammar: &Grammar,
        options: &Options,
        weights: bool,
    ) -> Result<Self, Error> {
        let mut positions = None;
        if options.automata {
            let (analysis, facts) = join(system, Some(grammar), options)?;
            positions = Some(analysis.positions_on_automata(&facts, weights)?);
        }
        let analysis = system.analysis.labelled(weights, positions.as_ref())?;
        let parser = Self::planned(&System { analysis }, grammar, options)?;
        let mut doubt = None;
        if let Some(positions) = &positions {
            parser.compiled.plan.check_subsumption_on_automata()?;
            doubt = match system.analysis.show_conditions_harmless(&parser.compiled.plan, positions) {
                Ok(provisos) => provisos.into_iter().find_map(|proviso| parser.unmet(proviso, grammar)),
                Err(doubt) => Some(doubt),
            };
        }
        let keeps_order =
            positions.is_some_and(|positions| parser.compiled.plan.evidently_keeps_order(&positions));
        Ok(Self { labelling: Some(Labelling { doubt, keeps_order, ..Labelling::default() }), ..parser })
    }

    /// The proviso's doubt, unless the grammar is seen to meet it.
    fn unmet(&self, Proviso { program, doubt }: Proviso, grammar: &Grammar) -> Option<Error> {
        let Options { settings, limits, .. } = self.options.clone();
        let needs_chart = !program.rules.is_empty();
        let options = Options { settings, limits, automata: needs_chart, ..Options::default() };
        let tried = Analysis::new(program).and_then(|analysis| {
            let parser = Self::planned(&System { analysis }, grammar, &options)?;
            match needs_chart {
                true => parser.session().close(&Prefixes::of_nothing().automaton(&self.words()?)),
                false => Ok(()),
            }
        });
        tried.err().map(|_| doubt)
    }
}
