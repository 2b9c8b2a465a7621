#![no_main]

use std::sync::LazyLock;

use chartwright::{Grammar, Lattice, Parser, System};
use chartwright_fuzz::{shown, tight_options};

static PARSER: LazyLock<Parser> = LazyLock::new(|| {
    let grammar = Grammar::from_source("g.pcfg", "S -> S S [0.2] | 'a' [0.4] | 'the' [0.2] | [0.2]").unwrap();
    let mut options = tight_options();
    (options.best, options.automata) = (true, true);
    Parser::new(&System::load("cky").unwrap(), &grammar, &options).unwrap()
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Some(lattice) = shown(Lattice::from_source("l.fst", text)) {
        shown(PARSER.parse_lattice(&lattice));
    }
});
