//! What the targets share. An error is a fine answer; a panic, a hang or a flood of memory is a finding.

use std::hint::black_box;
use std::time::Duration;

use chartwright::{Error, Grammar, Options};

/// Prints an error too, since a span that splits a character would panic only then.
pub fn shown<T>(result: Result<T, Error>) -> Option<T> {
    result.inspect_err(|error| _ = black_box(error.to_string())).ok()
}

/// Reads a grammar, checks it, and takes its last line as a start category. The name gives the format.
pub fn read_grammar(name: &str, text: &str) {
    let Some(grammar) = shown(Grammar::from_source(name, text)) else { return };
    black_box(grammar.warnings().iter().map(Error::to_string).collect::<Vec<_>>());
    black_box(grammar.likely_cause());
    shown(grammar.with_start(text.lines().last().unwrap_or_default().trim_start_matches(['#', '%'])));
}

/// Options under which a runaway ends in a few milliseconds.
pub fn tight_options() -> Options {
    let mut options = Options::default();
    (options.trace, options.trees) = (true, 3);
    let limits = &mut options.limits;
    (limits.items, limits.inferences, limits.steps) = (300, 2000, 20_000);
    (limits.term_size, limits.depth, limits.memory_mb) = (500, 100, 64);
    limits.timeout = Some(Duration::from_secs(1));
    options
}
