//! How to parse, and what to give back.

use super::{Limits, Search};
use crate::grammar::Weights;
use crate::laws::Laws;

/// The choices of a run. Start from [`Options::default`] and set the fields that matter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The search; `None` takes the system's own default.
    pub search: Option<Search>,
    /// Preferences such as `c2 > c3`. They override the system's, and earlier ones override later ones.
    pub prefer: Vec<String>,
    /// Values for the system's parameters, by name.
    pub settings: Vec<(String, String)>,
    /// How many distinct trees to give at most.
    pub trees: usize,
    /// Whether to give the first proof.
    pub trace: bool,
    /// Whether a rendered `workbench::Answer` has every item that was derived.
    pub chart: bool,
    /// Whether it has each rule's attempts, inferences and new items.
    pub profile: bool,
    /// Whether words must be spelled just as the grammar has them.
    pub exact: bool,
    /// Whether a rejected sentence is parsed again for an explanation, where the system asks for that.
    pub second_pass: bool,
    /// When to give up on a sentence.
    pub limits: Limits,
    /// Whether to weigh the proofs: the likeliest trees come first, and [`Search::First`] is best-first.
    pub best: bool,
    /// Goes word by word, and drops an analysis that falls so many bits behind the best. It implies `best`.
    pub beam: Option<f64>,
    /// `false` asks for the best trees alone, with no count and no sum. That implies `best`.
    pub sum: bool,
    /// Weights for the system's choices, in the place of the grammar's.
    pub weights: Option<Weights>,
    /// Whether the parser is to take [lattices](crate::Parser::parse_lattice) as well as sentences.
    pub automata: bool,
    /// Whether a [`LanguageModel`](crate::LanguageModel) gives entropy beside surprisal.
    pub entropy: bool,
    /// How many of the likeliest next words it lists after each word.
    pub next_words: usize,
    /// Whether to group all the trees by their values, as [`Outcome::readings`](crate::Outcome::readings).
    pub readings: bool,
    /// Laws under which values are equal, beside the system's own. Any of them implies `readings`.
    pub laws: Vec<Laws>,
    /// Whether a comparison goes by values, and says which laws make them equal.
    pub why_equal: bool,
    /// Asks for [`Outcome::marginals`](crate::Outcome::marginals) of what matches this: a relation's name, a term, or
    /// `_` for every item. It implies `best`.
    pub marginals: Option<String>,
    /// Whether the rules are planned for a sentence with facts.
    pub(crate) takes_facts: bool,
    /// Whether trees keep the terms that laws act on.
    pub(crate) keeps_terms: bool,
    /// Whether a study adds each word's surprisal to a sentence's outcome.
    pub(crate) surprisal: bool,
    /// If greater than `trees`, further trees follow those, which stay as they would be.
    pub(crate) sample: usize,
    /// The chart is cut to this many items, besides those of the first proof.
    pub(crate) chart_rows: usize,
    pub(crate) purpose: Purpose,
    pub(crate) evaluation: Evaluation,
}

/// What an outcome is for, where that changes what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Answer,
    /// A person reads it, and is told the number of readings where that is cheap.
    Reader,
    /// Proofs of one weight are taken in the order found, as released snapshots show them. Those of one size go
    /// by their spelling, so that no plan shows. Unless it `explains`, the attempt is traced without the explanation.
    Snapshot {
        explains: bool,
    },
    /// It is one of many, whose notes nobody reads.
    Trial,
    /// Each step of the trace has its trees.
    Page,
    /// It has the whole forest.
    Graph,
}

impl Purpose {
    pub(super) fn is_snapshot(self) -> bool {
        matches!(self, Self::Snapshot { .. })
    }

    pub(super) fn explains(self) -> bool {
        self != Self::Snapshot { explains: false }
    }
}

/// Which evaluator may run. A later one overrules an earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evaluation {
    Fastest,
    /// Sweeps whatever the limits, and takes proofs from the sweep however small it is.
    Swept,
    /// The chart is to be asked about afterwards.
    Charted,
    /// Runs each rule as one join, as it is written.
    Unfactored,
}

impl Options {
    pub(crate) fn wants_readings(&self) -> bool {
        self.readings || !self.laws.is_empty()
    }

    /// Whether `best` is set or implied.
    pub(crate) fn weighs(&self) -> bool {
        self.best || self.beam.is_some() || !self.sum || self.marginals.is_some()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            search: None,
            prefer: vec![],
            settings: vec![],
            trees: 1,
            trace: false,
            exact: false,
            second_pass: true,
            limits: Limits::default(),
            best: false,
            beam: None,
            sum: true,
            weights: None,
            automata: false,
            entropy: true,
            next_words: 0,
            readings: false,
            laws: vec![],
            why_equal: false,
            marginals: None,
            takes_facts: false,
            keeps_terms: false,
            surprisal: false,
            sample: 0,
            chart: false,
            chart_rows: usize::MAX,
            profile: false,
            purpose: Purpose::Answer,
            evaluation: Evaluation::Fastest,
        }
    }
}
