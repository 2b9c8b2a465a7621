//! A parser whose inferences log what they weigh and what they read.

use crate::forest::{ChoiceWeights, Scale};
use crate::grammar::{Grammar, Lattice};
use crate::parser::{Options, Parser, System};
use crate::plan::Analysis;
use crate::source::Error;

#[derive(Default)]
pub(in crate::parser) struct Labelling {
    /// `None` while choices have no weights.
    pub(super) choices: Option<ChoiceWeights>,
    /// Whether the weights are known to be probabilities.
    pub(in crate::parser) is_distribution: bool,
    /// For a search by weight: whether an inference may weigh more than 1.
    pub(super) may_gain: bool,
}

impl Labelling {
    pub(in crate::parser) fn scale<'s>(&'s self, lattice: Option<&'s Lattice>) -> Scale<'s> {
        Scale { choices: self.choices.as_ref(), lattice }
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
        let analysis = &system.analysis;
        if options.automata {
            analysis.program.check_for_automata(weights)?;
        }
        let program = analysis.program.labelled(weights, options.automata, &|id| analysis.is_stored(id))?;
        let parser = Self::planned(&System { analysis: Analysis::new(program)? }, grammar, options)?;
        Ok(Self { labelling: Some(Labelling::default()), ..parser })
    }
}
