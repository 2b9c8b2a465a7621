//! What goes beyond merge and move: head movement, adjunction, direction, and multiple context-free grammars.

mod lexicons;
mod mcfg;
mod notation;
mod weighted;

use std::path::Path;

use serde_json::Value;

use crate::common::parse_all;

/// Parses lines of the form `count : sentence`, and checks each count.
fn counted(system: &str, grammar: &Path, lines: &str, flags: &[&str]) -> Vec<Value> {
    let results = parse_all(system, grammar.to_str().unwrap(), lines, flags);
    assert_eq!(results.len(), lines.lines().count());
    for result in &results {
        assert_eq!(result["count"], result["expected"], "{system} with {}: {result}", grammar.display());
    }
    results
}
