//! What the Rust peers share: the grammar tables and the command line.

mod grammar;

pub use grammar::{Grammar, Next};
use std::fs;

/// The result of recognising one sentence.
#[derive(Default)]
pub struct Verdict {
    pub accepted: bool,
    /// The number of distinct dotted items.
    pub items: usize,
}

/// Reads the files `GRAMMAR SENTENCES`, or exits with a message.
pub fn load_or_exit(paths: &[String]) -> (Grammar, String) {
    load(paths).unwrap_or_else(|message| {
        eprintln!("error: {message}");
        std::process::exit(2)
    })
}

/// Prints one JSON object a sentence. One with an unknown word is rejected without a chart.
pub fn report(grammar: &Grammar, sentences: &str, mut recognise: impl FnMut(&[u32]) -> Verdict) {
    let answer = |sentence: &str| {
        let words: Option<Vec<_>> =
            sentence.split_whitespace().map(|w| grammar.words.get(w).copied()).collect();
        let Verdict { accepted, items } = words.map(|words| recognise(&words)).unwrap_or_default();
        let status = if accepted { "accepted" } else { "rejected" };
        format!("{{\"status\":\"{status}\",\"dotted_items\":{items}}}\n")
    };
    print!("{}", sentences.lines().map(answer).collect::<String>());
}

fn load(paths: &[String]) -> Result<(Grammar, String), String> {
    let [grammar_path, sentences_path] = paths else {
        return Err("expected a .cfg file and a file with one sentence a line".into());
    };
    let grammar = Grammar::read(&read(grammar_path)?).map_err(|cause| format!("{grammar_path}: {cause}"))?;
    Ok((grammar, read(sentences_path)?))
}

/// Bytes that are not UTF-8 are replaced: ATIS has them only in comments.
fn read(path: &str) -> Result<String, String> {
    let bytes = fs::read(path).map_err(|cause| format!("{path}: {cause}"))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
