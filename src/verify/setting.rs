//! The systems that are set against each other, with the options under which each case is brief.

use crate::grammar::Grammar;
use crate::parser::{Limits, Options, Purpose, System};

/// The tight limits are for a grammar of so many lines, and grow with a longer one.
const SMALL_GRAMMAR: u64 = 100;

#[derive(Clone)]
pub(super) struct Side {
    pub(super) label: String,
    pub(super) system: System,
    pub(super) options: Options,
}

pub(super) struct Setting {
    /// The system, and then its rival if it has one.
    pub(super) sides: Vec<Side>,
    /// Whether the rival, if any, is the system itself without what prunes.
    pub(super) is_alone: bool,
    pub(super) counts: Counts,
    pub(super) is_normal_form: bool,
    pub(super) start: Option<String>,
}

/// Whose number of proofs must be the other's, where their trees are the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counts {
    All,
    /// A transition system may build one tree in several orders.
    OfCharts,
    None,
}

impl Setting {
    /// A change to a grammar must not add to these, or a system would be blamed for the grammar's fault.
    pub(super) fn misfits(&self, grammar: &Grammar) -> usize {
        self.sides.iter().map(|side| side.system.misfits(grammar)).sum()
    }
}

impl Side {
    pub(super) fn new(label: &str, system: &System, options: &Options) -> Self {
        let Options { search, prefer, settings, weights, readings, laws, evaluation, limits, .. } =
            options.clone();
        let options = Options {
            search,
            prefer,
            settings,
            weights,
            readings,
            laws,
            evaluation,
            limits,
            exact: true,
            second_pass: false,
            purpose: Purpose::Trial,
            ..Options::default()
        };
        Self { label: label.to_owned(), system: system.clone(), options }
    }

    /// A system that does not end on some grammar should cost little. A limit that the user has set stays.
    pub(super) fn tightened(&self, grammar: Option<&Grammar>) -> Self {
        let scale = grammar.map_or(0, |grammar| grammar.text().lines().count() as u64 / SMALL_GRAMMAR).max(1);
        let default = Limits::default();
        let own = &self.options.limits;
        let tight = |own: u64, default: u64, tight: u64| if own == default { own.min(tight) } else { own };
        let limits = Limits {
            items: tight(own.items, default.items, 5000 * scale),
            inferences: tight(own.inferences, default.inferences, 50_000 * scale),
            steps: tight(own.steps, default.steps, 400_000 * scale),
            term_size: tight(own.term_size, default.term_size, 2000),
            depth: tight(own.depth, default.depth, 2000),
            binds_grammar: true,
            ..own.clone()
        };
        Self { options: Options { limits, ..self.options.clone() }, ..self.clone() }
    }

    pub(super) fn name_settings_unlike(&mut self, other: &Self) {
        let settings = self.options.settings.iter().filter(|own| !other.options.settings.contains(own));
        self.label.extend(settings.map(|(name, value)| format!(",{name}={value}")));
    }

    /// Its options without laws, for work that needs no readings.
    pub(super) fn plain_options(&self) -> Options {
        Options { readings: false, laws: vec![], ..self.options.clone() }
    }
}
