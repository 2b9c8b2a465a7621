//! A parser whose inferences log what they weigh and what they read.

use super::prefixes::Prefixes;
use crate::grammar::Grammar;
use crate::parser::joining::join;
use crate::parser::planned::Labelling;
use crate::parser::{Options, Parser, System, Workspace};
use crate::plan::{Analysis, Proviso};
use crate::source::Error;

impl Parser {
    /// Its choices have no weights yet.
    pub(crate) fn labelled(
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
                true => Workspace::new(&parser).close(&Prefixes::of_nothing().automaton(&self.words()?)),
                false => Ok(()),
            }
        });
        tried.err().map(|_| doubt)
    }
}
