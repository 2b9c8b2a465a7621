//! Weights: best parses, lattices, surprisal, training and generation.

#[path = "../common/mod.rs"]
mod common;
#[path = "../mg_generator/mod.rs"]
mod mg_generator;

mod automata;
mod best;
mod commands;
mod critical;
mod enumeration;
mod faults;
mod minimalist;
mod options;
mod properties;
mod published;
mod schemas;

use chartwright::{Grammar, LanguageModel, Options, Parser, System};

const CHART_SYSTEMS: [&str; 4] = ["earley", "earley-lookahead", "cky", "left-corner"];

fn system(name: &str) -> System {
    System::load(name).unwrap()
}

fn pcfg(text: &str) -> Grammar {
    Grammar::from_source("test.pcfg", text).unwrap()
}

fn options(set: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    set(&mut options);
    options
}

fn best_parser(system: &System, grammar: &Grammar, trees: usize) -> Parser {
    Parser::new(system, grammar, &options(|options| (options.best, options.trees) = (true, trees))).unwrap()
}

fn model(system: &System, grammar: &Grammar) -> LanguageModel {
    LanguageModel::new(system, grammar, &Options::default()).unwrap()
}

/// The weight that a logarithm stands for, where none is 0.
fn weight(bits: Option<f64>) -> f64 {
    bits.map_or(0.0, f64::exp2)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, share: f64, what: &str) {
    assert!((found - wanted).abs() <= share * wanted.abs() + 1e-14, "{what}: found {found}, wanted {wanted}");
}
