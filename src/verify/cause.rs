//! What a counterexample's charts say of its cause.

use super::setting::Side;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::parser::{Evaluation, Options, Parser, Step, WhyNot, Wording, twin_proofs, why_lacking};

#[derive(Default)]
pub(crate) struct Cause {
    /// Items that the one side lacks, each with what stops its rules. The first is the goal, or an item of the other.
    pub(crate) lacking: Vec<(String, WhyNot)>,
    /// Two proofs of one tree, by the side that has more.
    pub(crate) twins: Vec<Vec<Step>>,
    /// The first tree of the side that has less.
    pub(crate) other_tree: Option<Tree>,
}

impl Cause {
    /// It holds what can be found within the limits.
    pub(super) fn new(
        finder: &Side,
        other: Option<&Side>,
        grammar: &Grammar,
        words: &[String],
        has_twins: bool,
    ) -> Self {
        let parser = |side: &Side| {
            let options = Options { evaluation: Evaluation::Charted, trees: 1, ..side.plain_options() };
            Parser::new(&side.system, grammar, &options).ok()
        };
        let parsers = [parser(finder), other.and_then(parser)];
        let [finder, other] = parsers.each_ref().map(|parser| {
            let mut session = parser.as_ref()?.session();
            let outcome = session.parse_wording(Wording::of_tokens(words)).ok()?;
            outcome.unknown_words.is_empty().then_some((session, outcome.trees))
        });
        let Some((mut finder, _)) = finder else { return Self::default() };
        let twins = has_twins.then(|| twin_proofs(&mut finder.work).ok()).flatten().unwrap_or_default();
        let (other, trees) = other.filter(|_| twins.is_empty()).unzip();
        let lacking = other
            .and_then(|mut other| why_lacking(&mut finder.work, &mut other.work).ok())
            .unwrap_or_default();
        Self { lacking, twins, other_tree: trees.into_iter().flatten().next() }
    }
}
