//! How a system's rules are run, and what they cost.

use super::joining::{inputs, join, planning};
use super::{Limits, Options, Parser, Search, System};
use crate::engine::{Evaluator, Input, Machine, search};
use crate::grammar::Grammar;
use crate::plan::{Plan, Samples};
use crate::source::Error;
use crate::sweep::MOST_STATES;

impl System {
    /// What `chartwright explain` prints. Without a grammar, its facts are taken to be ground and many.
    pub fn explain(&self, grammar: Option<&Grammar>, options: &Options) -> Result<String, Error> {
        planning(options, || self.describe_plan(grammar, options))
    }

    fn describe_plan(&self, grammar: Option<&Grammar>, options: &Options) -> Result<String, Error> {
        let (analysis, facts) = join(self, grammar, options)?;
        let plan = Plan::new(analysis, facts, inputs(self, options));
        let parser = grammar.and_then(|grammar| Parser::new(self, grammar, options).ok());
        let evaluator = match (plan.obstacle(), &parser) {
            (Some(obstacle), _) => format!("The general evaluator runs it: {obstacle}."),
            _ if self.search(options) != Search::All => {
                "The general evaluator runs it: the search is not `all`.".into()
            }
            _ if options.takes_facts => "The general evaluator runs it: the sentence brings facts.".into(),
            (_, Some(parser)) if parser.sweeper().is_none() => {
                "The general evaluator runs it: its labels are too many to list, or two rules may make one inference.".into()
            }
            _ => format!("The fast evaluator sweeps it, on up to {} words.", MOST_STATES - 1),
        };
        let only_matches = || {
            join(self, grammar, options)
                .is_ok_and(|(analysis, facts)| analysis.only_matches_positions(&facts))
        };
        let parser = parser.filter(|parser| {
            !plan.has_bound() && !options.takes_facts && parser.vocabulary.is_some() && only_matches()
        });
        let sampled = parser.and_then(|parser| explain_by_sampling(&parser, &evaluator));
        let caveat = match grammar {
            Some(_) => "",
            None => {
                "\nThis takes the grammar's facts to hold no variables. With -g, it plans for a real grammar, \
                 and finds bounds that depend on one.\n"
            }
        };
        Ok(sampled.unwrap_or_else(|| plan.explain(None, &evaluator)) + caveat)
    }
}

/// Parses a loop over all words. If that ends, its rows show how many positions a term can hold.
fn explain_by_sampling(parser: &Parser, evaluator: &str) -> Option<String> {
    let plan = &parser.compiled.plan;
    // The reserved atoms are among them, and stand for any word that no fact has.
    let arcs = plan.program.store.atoms().map(|word| (0, word, 0)).collect();
    let input = Input::automaton(vec![0], arcs, vec![0]);
    let Limits { memory_mb, timeout, .. } = parser.options.limits;
    let limits = Limits {
        items: 500_000,
        steps: 20_000_000,
        term_size: 10_000,
        memory_mb,
        timeout,
        ..Limits::default()
    };
    let mut machine = Machine::new(&parser.compiled, limits);
    search(&mut machine, &mut Evaluator::new(plan), &input, Search::All).ok()?;
    let rows = (0..plan.layouts.len()).map(|id| machine.rows(id).map(|item| machine.row(item)).collect());
    Some(plan.explain(Some(&Samples { store: &machine.store, rows: rows.collect() }), evaluator))
}
