//! The passes from one set of rules to a cheaper one with the same meaning.

mod budget;
mod factless;
mod factor;
mod gate;
mod prune;
mod resolve;
mod select;
mod specialise;
mod unfold;

use super::check::Analysis;
use super::rule_set::{Facts, Inputs, RuleSet, Variant};

/// Also returns the variants as they were before factoring.
pub(super) fn rewrite(analysis: &mut Analysis, facts: Facts, inputs: Inputs) -> (Vec<Variant>, RuleSet) {
    let used = prune::prune(analysis, &facts);
    let mut selected = select::select(analysis, &used, facts, inputs);
    gate::add_gates(analysis, &mut selected);
    let specialised = specialise::specialise(analysis, selected);
    let unfolded = unfold::unfold(analysis, specialised);
    let written = unfolded.variants.clone();
    // Any sooner, and a rule that lost its rival would be factored, which changes the order of its proofs.
    let mut factored = factor::factor(analysis, unfolded);
    prune::prune_variants(&analysis.program, &mut factored);
    (written, factored)
}
