//! What the rules alone show about whether a schema gives on an automaton what it gives on each path.
//!
//! | file | finds out |
//! | --- | --- |
//! | this one | whether positions are only matched, and the input only read |
//! | [`conditions`], [`scenes`], [`entailment`] | whether a proof meets the conditions on items by its own items |
//! | [`evident`] | whether it is evident that positions cannot fall together on a loop |

mod conditions;
mod entailment;
mod evident;
mod scenes;

use super::check::Analysis;
use super::positions::{Misuse, Positions, Scope, Use};
use super::rule_set::Facts;
use crate::lang::{Goal, Place, Program};
use crate::source::Error;

const MATCH_POSITIONS: &str =
    "a position is a state there, and can only be matched: get the next one from `word(I, W, J)`";

impl Program {
    /// A file that would work otherwise on an automaton asks through this parameter.
    pub(super) fn set_input_kind(&mut self) {
        let automaton = self.store.atom("automaton");
        for relation in self.relations.iter_mut().filter(|relation| relation.name == "input_kind") {
            relation.values.sort_by_key(|&value| value != automaton);
        }
    }

    /// A template is filled in after the proof is found, and could take a word of another path.
    pub(crate) fn check_templates_on_automata(&self) -> Result<(), Error> {
        let varies = self.varying();
        for (number, rule) in self.rules.iter().enumerate() {
            let mut goals = rule.tree.iter().flat_map(|template| &template.body);
            if let Some(goal) = goals.find(|goal| goal.callees().any(|id| varies[id])) {
                let fault = "has the input or an item in the conditions of its tree";
                let error = self.not_for_automata(number, &goal.place, fault);
                return Err(error.help("look it up among the rule's own conditions, or ask for `--trees 0`"));
            }
        }
        Ok(())
    }

    pub(crate) fn not_for_automata(&self, rule: usize, place: &Place, fault: &str) -> Error {
        let rule = &self.rules[rule].figure.name;
        self.error(
            place,
            format!("`{}` cannot take an automaton as its input: rule `{rule}` {fault}", self.name),
        )
    }
}

impl Analysis {
    /// Whether all that the rules derive from a sentence, they derive with 0 for each position from a loop over all words.
    pub(crate) fn only_matches_positions(&self, facts: &Facts) -> bool {
        let positions = Positions::new(self, &Scope { weights: false, helpers: &self.live(|_| true), facts });
        positions.numbering.is_none()
            && positions.uses(&self.program, false).iter().all(|used| used.misuse == Misuse::Peek)
    }

    /// Fails if a rule takes its input for a row of words.
    pub(crate) fn positions_on_automata(&self, facts: &Facts, weights: bool) -> Result<Positions, Error> {
        let program = &self.program;
        let scope = Scope { weights, helpers: &[], facts };
        let positions = Positions::new(self, &scope);
        if let Some((rule, relation)) = positions.numbering {
            let fault =
                format!("names a position by a number that `{}` has", program.relations[relation].name);
            let error = program.not_for_automata(rule, &program.rules[rule].clause.place, &fault);
            return Err(error.help(MATCH_POSITIONS));
        }
        match positions.uses(program, weights).into_iter().min_by_key(|used| used.rule) {
            None => Ok(positions),
            Some(Use { misuse, rule, place }) => {
                let (fault, remedy) = described(misuse);
                Err(program.not_for_automata(rule.unwrap_or(0), &place, fault).help(remedy))
            }
        }
    }
}

impl super::Plan {
    /// A row from one path would drop the proofs of another.
    pub(crate) fn check_subsumption_on_automata(&self) -> Result<(), Error> {
        let drops_proofs = |goal: &&Goal| {
            let premise = goal.relation().filter(|_| goal.is_premise());
            premise.is_some_and(|id| self.program.relations[id].subsume && !self.layouts[id].is_ground)
        };
        for (number, rule) in self.program.rules.iter().enumerate() {
            if let Some(goal) = rule.clause.body.iter().find(drops_proofs) {
                let error = self.program.not_for_automata(
                    number,
                    &goal.place,
                    "has a premise that `subsume` may drop",
                );
                return Err(
                    error.help("another path's item could take its place; use `subsume` only for conditions")
                );
            }
        }
        Ok(())
    }
}

/// What a rule does, and the remedy.
fn described(misuse: Misuse) -> (&'static str, &'static str) {
    match misuse {
        Misuse::Arithmetic => ("does arithmetic on a position", MATCH_POSITIONS),
        Misuse::Comparison => ("compares positions", MATCH_POSITIONS),
        Misuse::Numbering => ("names a position by its number", MATCH_POSITIONS),
        Misuse::PositionInWeight => ("has a position in its weight", MATCH_POSITIONS),
        Misuse::InputInWeight => (
            "has the input or an item in the conditions of a weight",
            "look it up among the rule's own conditions",
        ),
        Misuse::Survey => (
            "has the input or an item inside `not` or an aggregate",
            "that would look at all paths at once; say what must hold instead",
        ),
        Misuse::Peek => (
            "looks at a word without reading it",
            "the word may lie on another path; if that only spares work, look in a `table … prunes`",
        ),
    }
}
