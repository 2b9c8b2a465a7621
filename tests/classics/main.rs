//! The classic schemata, each against a brute-force method that shares nothing with it.

#[path = "../common/mod.rs"]
mod common;

mod ccg;
mod dependency;
mod leo;
mod notations;
mod oracle;
mod scores;
mod tag;
mod tags;

use chartwright::{Grammar, Options, Outcome, Parser, System};

/// `ROUNDS=50` tries fifty times as many grammars.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn options(settings: &[(&str, &str)], trees: usize) -> Options {
    let mut options = Options::default();
    options.settings = settings.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    options.trees = trees;
    options
}

/// `name` gives the grammar's format.
fn parser(system: &System, name: &str, grammar: &str, options: &Options) -> Parser {
    let read = Grammar::from_source(name, grammar).unwrap_or_else(|error| panic!("{error}\n{grammar}"));
    Parser::new(system, &read, options).unwrap_or_else(|error| panic!("{error}\n{grammar}"))
}

fn count(outcome: &Outcome) -> usize {
    outcome.count.as_deref().and_then(|count| count.parse().ok()).unwrap_or_else(|| panic!("{outcome:?}"))
}

/// Every sequence of these choices, of this length.
fn sequences<T: Clone>(choices: &[T], length: usize) -> Vec<Vec<T>> {
    let extend = |front: &Vec<T>| {
        choices.iter().map(|last| [front.clone(), vec![last.clone()]].concat()).collect::<Vec<_>>()
    };
    (0..length).fold(vec![vec![]], |shorter, _| shorter.iter().flat_map(extend).collect())
}
