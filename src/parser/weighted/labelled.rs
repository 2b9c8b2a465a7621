//! A parser whose inferences log what they weigh and what they read.

use super::prefixes::Prefixes;
use crate::grammar::Grammar;
use crate::lang::Program;
use crate::parser::joining::{join, planning};
use crate::parser::planned::Labelling;
use crate::parser::{Options, Parser, System, Workspace};
use crate::plan::Analysis;
use crate::request::Request;
use crate::source::Error;

impl Parser {
    /// Its choices have no weights yet.
    pub(crate) fn labelled(
        system: &System,
        grammar: &Grammar,
        options: &Options,
        weights: bool,
    ) -> Result<Self, Error> {
        planning(options, || Self::label_and_plan(system, grammar, options, weights))
    }

    /// For automata, but with no proof that conditions on items only spare work. So it may list too many sentences.
    pub(crate) fn unassured(system: &System, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        planning(options, || {
            let (analysis, facts) = join(system, Some(grammar), options)?;
            let analysis =
                system.analysis.labelled(false, Some(&analysis.positions_on_automata(&facts, false)?))?;
            Ok(Self {
                labelling: Some(Labelling::default()),
                ..Self::planned(&System::of(analysis), grammar, options)?
            })
        })
    }

    fn label_and_plan(
        system: &System,
        grammar: &Grammar,
        options: &Options,
        weights: bool,
    ) -> Result<Self, Error> {
        system.check_has_grammar(grammar, !options.automata)?;
        let mut positions = None;
        if options.automata {
            let (analysis, facts) = join(system, Some(grammar), options)?;
            positions = Some(analysis.positions_on_automata(&facts, weights)?);
        }
        let analysis = system.analysis_for(options.takes_facts).labelled(weights, positions.as_ref())?;
        let parser = Self::planned(&System::of(analysis), grammar, options)?;
        let mut doubt = None;
        if let Some(positions) = &positions {
            parser.compiled.plan.check_subsumption_on_automata()?;
            let trial = |program| parser.try_out(program, grammar);
            doubt = system.analysis.show_conditions_harmless(&parser.compiled.plan, positions, &trial).err();
            if doubt.is_some() && Request::is_overdue() {
                let cause = "ran out of time in showing that the conditions on items only spare work";
                return Err(Error::new(cause)
                    .help("raise --timeout, or declare them with `prunes`")
                    .into_limit());
            }
        }
        let keeps_order =
            positions.is_some_and(|positions| parser.compiled.plan.evidently_keeps_order(&positions));
        Ok(Self { labelling: Some(Labelling { doubt, keeps_order, ..Labelling::default() }), ..parser })
    }

    /// Fails if the program refuses the grammar, or reaches a limit on all sentences.
    fn try_out(&self, program: Program, grammar: &Grammar) -> Result<(), Error> {
        let Options { settings, limits, .. } = self.options.clone();
        let needs_chart = !program.rules.is_empty();
        let options = Options { settings, limits, automata: needs_chart, ..Options::default() };
        let parser = Self::planned(&System::of(Analysis::new(program)?), grammar, &options)?;
        match needs_chart {
            true => Workspace::new(&parser).close(&Prefixes::of_nothing().automaton(&self.words()?)),
            false => Ok(()),
        }
    }
}
