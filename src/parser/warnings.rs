//! What is probably a slip in a grammar, in the light of the system that reads it.

mod merged_axioms;

use super::faults::{NOWHERE, faults};
use super::planned::RECOMMEND;
use super::{Options, Parser, System};
use crate::grammar::{Grammar, PROBABILITY};
use crate::lang::{Origin, Placed, Program, Relation};
use crate::request::Request;
use crate::source::{Error, closest};
use crate::term::Datum;

/// Further warnings are only counted.
const LISTED: usize = 20;

impl Parser {
    /// The facts that do not fit the system's `shape` and `warn` statements, in the file's order.
    /// `grammar` is the one that this parser was made with.
    pub fn warnings(&self, grammar: &Grammar) -> Vec<Error> {
        let mut found = self.compiled.plan.program.slips(grammar);
        let stated = faults(&self.compiled, &self.options, grammar, false);
        found.extend(stated.unwrap_or_else(|error| vec![(NOWHERE, error)]));
        listed(found)
    }

    /// A note for each parameter that has its default, where the grammar recommends another value.
    pub(crate) fn recommendations(&self, grammar: &Grammar) -> Vec<String> {
        let program = &self.compiled.plan.program;
        let is_set = |name: &str| self.options.settings.iter().any(|(set, _)| set == name);
        let facts = grammar.facts.iter().filter(|facts| (facts.relation.as_str(), facts.arity) == RECOMMEND);
        let note = |row: &Vec<Datum>| {
            let [name, value, reason] = [0, 1, 2].map(|column| spelling(&row[column]));
            let name = name.filter(|name| !is_set(name))?;
            let value = value?;
            let default = program.parameter_values(&name)?.into_iter().next()?;
            let reason = reason.map(|reason| format!(": {reason}")).unwrap_or_default();
            (default != value).then(|| format!("the grammar recommends --set {name}={value}{reason}"))
        };
        facts.flat_map(|facts| &facts.rows).filter_map(note).collect()
    }
}

impl System {
    /// All that can be said of running the system on this grammar without a sentence: warnings, and notes.
    pub(crate) fn findings(
        &self,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<(Vec<Error>, Vec<String>), Error> {
        let parser = Parser::new(self, grammar, options)?;
        let _request = Request::apart(options.limits.timeout);
        self.check_agreement(grammar, options)?;
        let mut warnings = parser.warnings(grammar);
        let mut notes = parser.recommendations(grammar);
        warnings.extend(parser.unread.map(|unread| Error::new(unread).into_warning()));
        warnings.extend(self.merged_axioms(grammar, options));
        warnings.extend(self.unmatched_weights(grammar, options));
        warnings.extend(self.unweighed_contexts(grammar, options));
        warnings.extend(self.analysis.program.rounded_weights());
        if self.has_weights() && grammar.facts.iter().any(|facts| facts.relation == PROBABILITY) {
            match Parser::new(self, grammar, &Options { best: true, weights: None, ..options.clone() }) {
                Ok(weighed) => notes.extend_from_slice(weighed.notes()),
                Err(refusal) => warnings.push(refusal.into_warning()),
            }
        }
        Ok((warnings, notes))
    }

    pub(crate) fn has_laws(&self) -> bool {
        !self.analysis.program.laws.is_empty()
    }

    /// Without a template, a system's trees are its proofs.
    pub(crate) fn has_tree_templates(&self) -> bool {
        self.analysis.program.rules.iter().any(|rule| rule.tree.is_some())
    }

    /// How many parts of the grammar's facts do not fit the system's shapes.
    pub(crate) fn misfits(&self, grammar: &Grammar) -> usize {
        grammar.written_facts().map_or(0, |written| written.misfits(&self.analysis.program.shapes).len())
    }

    /// Whether the grammar has all the facts that the system needs.
    pub(crate) fn suits(&self, grammar: &Grammar) -> bool {
        self.analysis.program.suits(grammar)
    }

    /// The first bundled system that suits the grammar and has shapes to check it against.
    pub(crate) fn bundled_for(grammar: &Grammar) -> Option<Self> {
        let programs = Self::bundled().into_iter().filter_map(|(name, _)| Program::bundled(&name).ok());
        let mut programs = programs.filter(|program| !program.shapes.is_empty() && program.suits(grammar));
        Self::new(programs.next()?, true).ok()
    }
}

fn spelling(datum: &Datum) -> Option<String> {
    match datum {
        Datum::Atom(name) => Some(name.clone()),
        Datum::Int(number) => Some(number.to_string()),
        _ => None,
    }
}

/// One warning for each place: the first found.
fn listed(mut found: Vec<Placed>) -> Vec<Error> {
    found.sort_by_key(|(offset, _)| *offset);
    found.dedup_by(|(offset, one), (other, earlier)| {
        offset == other && (*offset != NOWHERE || one.summary() == earlier.summary())
    });
    let more = found.len().saturating_sub(LISTED);
    let mut warnings: Vec<_> =
        found.into_iter().take(LISTED).map(|(_, error)| error.into_warning()).collect();
    if more > 0 {
        let last = warnings.pop();
        warnings.extend(last.map(|last| last.help(format!("there are {more} more warnings"))));
    }
    warnings
}

impl Program {
    fn suits(&self, grammar: &Grammar) -> bool {
        let mut needed =
            self.relations.iter().filter(|read| read.origin == Origin::Grammar { optional: false });
        needed.all(|read| {
            grammar.facts.iter().any(|facts| facts.relation == read.name && facts.arity == read.arity)
        })
    }

    /// The default comes first.
    pub(super) fn parameter_values(&self, name: &str) -> Option<Vec<String>> {
        let is_it = |relation: &&Relation| relation.origin == Origin::Parameter && relation.name == name;
        let values = self.relations.iter().rfind(is_it)?.values.iter();
        Some(values.map(|&value| self.store.spellings(vec![value], true).join(" ")).collect())
    }

    /// What can be found without running anything.
    fn slips(&self, grammar: &Grammar) -> Vec<Placed> {
        let Some(written) = grammar.written_facts() else { return vec![] };
        let mut found = written.stray_capitals();
        found.extend(written.misfits(&self.shapes));
        let read =
            || self.relations.iter().filter(|relation| matches!(relation.origin, Origin::Grammar { .. }));
        for facts in grammar.facts.iter().filter(|_| !self.shapes.is_empty()) {
            let name = facts.relation.as_str();
            let arity = facts.arity;
            let is_read = read().any(|relation| relation.name == name && relation.arity == arity);
            let near = closest(name, read().map(|relation| relation.name.as_str()));
            if let Some(meant) = read().find(|relation| !is_read && Some(relation.name.as_str()) == near) {
                found.extend(written.of(name, arity).map(|(number, _)| {
                    let cause = format!("`{}` does not read `{name}/{arity}`", self.name);
                    let (offset, warning) = written.error(number, None, cause);
                    (offset, warning.help(format!("did you mean `{}/{}`?", meant.name, meant.arity)))
                }));
            }
        }
        for (number, fact) in written.of(RECOMMEND.0, RECOMMEND.1) {
            let Datum::Compound(_, row) = fact else { continue };
            let Some((name, value)) = spelling(&row[0]).zip(spelling(&row[1])) else { continue };
            let values = self.parameter_values(&name).unwrap_or_default();
            if values.len() > 1 && !values.contains(&value) {
                let (offset, warning) =
                    written.error(number, Some(&value), format!("`{name}` cannot be `{value}`"));
                found.push((offset, warning.help(format!("it takes: {}", values.join(", ")))));
            }
        }
        found
    }
}
