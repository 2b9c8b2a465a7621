//! What a parse gives back, as plain data.

use std::sync::Arc;

use crate::forest::Tree;
use crate::grammar::Annotated;
use crate::weights::NoSum;

/// A total that is further from 1 gets a note.
pub(crate) const LEAK: f64 = 1e-6;

/// The verdict on a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// A goal was proved.
    Accepted,
    /// The search ended without a proof.
    #[default]
    Rejected,
    /// The search was cut short.
    Limit,
}

impl Status {
    /// As JSON has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Accepted => "accepted",
            Self::Rejected => "rejected",
            Self::Limit => "limit",
        }
    }
}

/// The result of parsing one sentence.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The system's name.
    pub system: String,
    /// The sentence as it was given.
    pub sentence: String,
    /// The words that were parsed.
    pub words: Vec<String>,
    /// The verdict.
    pub status: Status,
    /// The number of proofs in decimal, or `infinite`; `None` unless the search was exhaustive.
    pub count: Option<String>,
    /// Distinct trees: the likeliest first if proofs were weighed, and else the smallest.
    pub trees: Vec<Tree>,
    /// Words that the grammar lacks.
    pub unknown_words: Vec<String>,
    /// When rejected: the first word (from 1) that no item got past.
    pub failed_at: Option<usize>,
    /// When rejected: why, in the system's own words. Empty if it does not say.
    pub explanation: Vec<String>,
    /// When rejected: an analysis that the system missed, and found in its search for an explanation.
    pub missed_tree: Option<Tree>,
    /// Which limit was hit, the rule that ran away, and the remedy.
    pub limit: Option<String>,
    /// The first proof, if a trace was asked for. Empty when there is none.
    pub trace: Option<Vec<Step>>,
    /// With a depth-first search: the words that made the parser undo earlier work.
    pub backtracks: Option<Vec<Backtrack>>,
    /// How many items were derived.
    pub items: u64,
    /// How many inferences were made.
    pub inferences: u64,
    /// If proofs were weighed and the search was exhaustive: log₂ of their sum, unless that is 0 or
    /// there is no finite sum. It is a probability only if the weights are.
    pub log2_probability: Option<f64>,
    /// If proofs were weighed: for each tree, log₂ of the weight of its best proof.
    pub tree_log2_probabilities: Vec<f64>,
    /// With a beam: the word (from 1) at which it dropped the analysis that would have been the best.
    pub fell_out_at: Option<usize>,
    /// If they were asked for. `None` also if not all trees can be listed: after a limit, with a search that stops
    /// early, or with infinitely many proofs.
    pub readings: Option<Readings>,
    /// If they were asked for, in the order of their arguments. `None` also after a limit, and where the proofs
    /// have no sum above 0.
    pub marginals: Option<Vec<Marginal>>,
    /// If the grammar has classes of words: for each word, its class or the treebank's spelling, unless it is
    /// in the grammar as it was typed. `words` are then the typed ones.
    pub classes: Option<Vec<Option<String>>>,
    pub(crate) wants_marginals: bool,
    /// For the sentence's facts that the marginals are of: each one's number, and a part of its marginal.
    pub(crate) fact_marginals: Vec<(usize, f64)>,
    /// What the sentence came with.
    pub(crate) annotated: Option<Arc<Annotated>>,
    pub(crate) wants_readings: bool,
    /// Their number, where it was found unasked.
    pub(crate) reading_count: Option<usize>,
    pub(crate) weighing: Weighing,
    /// Whether its weights are known to be probabilities.
    pub(crate) is_probability: bool,
    /// Why its proofs have no sum.
    pub(crate) no_sum: Option<NoSum>,
    pub(crate) is_lattice: bool,
    /// On request, in a study.
    pub(crate) surprisal: Option<Surprisal>,
    /// The system's named values, read off the first proof.
    pub(crate) reports: Vec<(String, Reported)>,
    /// Whether `trees` holds every tree that there is.
    pub(crate) all_trees: bool,
    /// The number of steps in the first proof.
    pub(crate) proof_length: Option<usize>,
    /// With a trace but no proof: the steps that explain why, or else those that got furthest.
    pub(crate) attempt: Vec<Step>,
    /// Whether the system chose the attempt.
    pub(crate) attempt_explains: bool,
    /// On request: every item in the order of derivation, with its first inference.
    pub(crate) chart: Option<Vec<Step>>,
    /// On request: the items that a goal rests on, with all their inferences.
    pub(crate) forest: Option<Vec<ForestItem>>,
    /// On request: what each rule did.
    pub(crate) profile: Option<Vec<RuleProfile>>,
    /// Whether it comes from the fast evaluator.
    pub(crate) is_swept: bool,
    /// Remarks for standard error: respelled words, suggestions.
    pub(crate) notes: Vec<String>,
}

/// An item or a premise, with how often a proof uses it, on average by weight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marginal {
    /// As the system shows it.
    pub item: String,
    /// Where no proof uses it twice, this is the probability that a proof has it.
    pub marginal: f64,
    pub(crate) arguments: Vec<Reported>,
}

impl Marginal {
    /// Each as text.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        self.arguments.iter().map(Reported::text)
    }
}

/// A sentence's trees, grouped by their values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Readings {
    /// Those with the most trees come first.
    pub classes: Vec<Reading>,
    /// `false` if the laws' budget ran out, so that some of the classes may yet be equal.
    pub is_settled: bool,
}

/// A class of equal values. A tree's value is its `semantics` if it has one, and else the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Its smallest form: a meaning as the system shows it, or a tree in brackets.
    pub reading: String,
    /// The number of distinct trees that have it.
    pub trees: usize,
}

/// How proofs were weighed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Weighing {
    #[default]
    Unweighed,
    Best,
    /// All proofs were sought, but no count and no sum.
    Unsummed,
    Beam,
}

impl Outcome {
    /// Where marginals were asked of a relation that the sentence gives so many facts of: those of the facts, in the
    /// order in which they were added. Each cell of an array counts.
    pub fn marginals_of_facts(&self, count: usize) -> Option<Vec<f64>> {
        let mut marginals = vec![0.0; count];
        for &(number, part) in &self.fact_marginals {
            *marginals.get_mut(number)? += part;
        }
        (self.marginals.is_some() && self.status == Status::Accepted).then_some(marginals)
    }

    /// The system's named values, read off the first proof, each as text.
    pub fn reports(&self) -> impl Iterator<Item = (&str, String)> {
        self.reports.iter().map(|(name, value)| (name.as_str(), value.text()))
    }
}

/// One inference of a proof or a chart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The rule's name.
    pub rule: String,
    /// The conclusion as the system shows it, perhaps on several lines.
    pub item: String,
    /// The premises, as indexes (from 0) of earlier steps.
    pub premises: Vec<usize>,
    /// How many words the item has got past.
    pub(crate) position: usize,
    /// In an attempt: the lines of the explanation that are about this step.
    pub(crate) remarks: Vec<String>,
    /// In a chart: whether the first proof uses this item.
    pub(crate) in_proof: bool,
    /// In a chart: the bits of its marginal, if that was asked for.
    pub(crate) marginal: Option<u64>,
    /// In a trace, on request: the trees as far as this step has built them.
    pub(crate) trees: Vec<Tree>,
}

/// The work that one word made a depth-first search undo.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Backtrack {
    /// The word, from 1.
    pub word: usize,
    /// How many steps were undone.
    pub steps: u64,
}

/// What each word of a sentence does to a reader's expectations. All figures are in bits, and one
/// that does not exist, as after an impossible word, is `None`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Surprisal {
    /// The system's name.
    pub system: String,
    /// The sentence as it was given.
    pub sentence: String,
    /// The words that were parsed.
    pub words: Vec<String>,
    /// Accepted if the whole sentence has a weight above 0.
    pub status: Status,
    /// log₂ of the weight of all the sentence's proofs.
    pub log2_probability: Option<f64>,
    /// After 0 to n words: log₂ of the weight of the sentences that begin with them.
    pub log2_prefix: Vec<Option<f64>>,
    /// For words 1 to n: the fall in `log2_prefix`.
    pub surprisal: Vec<Option<f64>>,
    /// After 0 to n words: the entropy of those sentences' proofs (Hale 2006). Empty unless it was asked for.
    pub entropy: Vec<Option<f64>>,
    /// For words 1 to n: the fall in `entropy`, or 0. Empty unless that was asked for.
    pub entropy_reduction: Vec<Option<f64>>,
    /// After 0 to n words: what is likeliest to come next. Empty unless it was asked for.
    pub next: Vec<Vec<NextWord>>,
    /// The first word (from 1) that no sentence has after those before it.
    pub impossible_at: Option<usize>,
    /// Words that the grammar lacks.
    pub unknown_words: Vec<String>,
    /// Which limit was hit, and the remedy.
    pub limit: Option<String>,
    /// Remarks for the user: respelled words, suggestions.
    pub notes: Vec<String>,
    /// As [`Outcome::classes`].
    pub classes: Option<Vec<Option<String>>>,
    pub(crate) id: Option<serde_json::Value>,
}

/// One way to go on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct NextWord {
    /// `None` is the end of the sentence.
    pub word: Option<String>,
    /// Given the words before it.
    pub probability: f64,
}

/// The value of a report.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reported {
    Int(i64),
    /// The term `N / D` over two numbers.
    Ratio(i64, i64),
    /// The numeral of a number with a fraction.
    Decimal(String),
    Text(String),
    List(Vec<Reported>),
    /// A feature structure, sorted by feature. A shared one is given in full wherever it
    /// occurs, with the same tag (from 1).
    Record {
        tag: Option<usize>,
        features: Vec<(String, Reported)>,
    },
}

impl Reported {
    fn text(&self) -> String {
        match self {
            Self::Int(number) => number.to_string(),
            Self::Ratio(numerator, denominator) => format!("{numerator}/{denominator}"),
            Self::Decimal(text) | Self::Text(text) => text.clone(),
            Self::List(elements) => {
                format!("[{}]", elements.iter().map(Self::text).collect::<Vec<_>>().join(", "))
            }
            Self::Record { tag, features } => {
                let features: Vec<_> =
                    features.iter().map(|(name, value)| format!("{name}: {}", value.text())).collect();
                format!("{}{{{}}}", tag.map(|tag| format!("#{tag}")).unwrap_or_default(), features.join(", "))
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ForestItem {
    pub(crate) item: String,
    pub(crate) is_goal: bool,
    /// Each inference's rule, and its premises as indexes into the forest.
    pub(crate) inferences: Vec<(String, Vec<usize>)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct RuleProfile {
    pub(crate) rule: String,
    pub(crate) attempts: u64,
    pub(crate) inferences: u64,
    pub(crate) new_items: u64,
    /// The work of its joins, helpers and unification.
    pub(crate) steps: u64,
}
