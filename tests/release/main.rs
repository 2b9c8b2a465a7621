//! What was written against release 0.1.0 keeps working.
//!
//! Every expected value here is what that release gave. The files are frozen: when a test fails,
//! mend the product. Change a value only where the release's own result was wrong.

mod api;
#[path = "../common/mod.rs"]
mod common;
mod imports;

use std::path::PathBuf;

use chartwright::{Grammar, Options, Parser, System};
use serde_json::Value;

fn files() -> PathBuf {
    common::root().join("tests/release/files")
}

#[test]
fn stored_suites_pass_unchanged() {
    let run = common::run_in(&files(), &["test", "suites"], "");
    assert!(run.code == 0 && run.stdout.contains("29 passed"), "{}{}", run.stdout, run.stderr);
}

/// The path to the first value that differs. An object may have gained fields.
fn first_change(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(field, old)| {
            let change = new.get(field).map_or(Some(" is gone".into()), |new| first_change(old, new));
            change.map(|change| format!(".{field}{change}"))
        }),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let mut pairs = old.iter().zip(new).enumerate();
            pairs.find_map(|(at, (old, new))| Some(format!("[{at}]{}", first_change(old, new)?)))
        }
        _ if old == new || old == "…" && new.is_string() || old == -1 && new.is_u64() => None,
        _ => Some(format!(" was {old} and is {new}")),
    }
}

/// Splits at the spaces that are outside single quotes.
fn arguments(line: &str) -> Vec<&str> {
    let split = |(at, part)| if at % 2 == 1 { vec![part] } else { str::split_whitespace(part).collect() };
    line.split('\'').enumerate().flat_map(split).collect()
}

#[test]
fn command_lines_give_the_same_exit_status_and_json() {
    let mut changes = vec![];
    let records: Vec<_> = include_str!("commands.txt").split("\n$ ").skip(1).collect();
    assert_eq!(records.len(), 59);
    for record in records {
        let [command, exit, objects @ ..] = &record.lines().collect::<Vec<_>>()[..] else {
            panic!("{record}")
        };
        let run = common::run_in(&files(), &arguments(command), "");
        if *exit != format!("exit {}", run.code) {
            changes.push(format!("{command}\n  gave {exit} and gives exit {}\n{}", run.code, run.stderr));
        } else if !objects.is_empty() {
            let old = objects.iter().map(|object| serde_json::from_str::<Value>(object).unwrap()).collect();
            let change = first_change(&old, &run.json().into());
            changes.extend(change.map(|change| format!("{command}\n  {change}")));
        }
    }
    assert!(changes.is_empty(), "{}", changes.join("\n"));
}

#[test]
fn a_word_that_became_a_keyword_is_still_a_name() {
    let lines = include_str!("files/keywords.txt").lines().skip(1);
    for word in lines.flat_map(str::split_whitespace) {
        let grammar =
            Grammar::from_source("words.facts", &format!("{word}({word}, {word}, {word}).")).unwrap();
        for template in
            [include_str!("files/keyword.template"), include_str!("files/keyword-helper.template")]
        {
            let system = System::from_source("words.rules", &template.replace("WORD", word)).unwrap();
            let outcome = Parser::new(&system, &grammar, &Options::default()).unwrap().parse(word).unwrap();
            assert_eq!(outcome.count.as_deref(), Some("1"), "{word}");
            assert_eq!(outcome.reports().collect::<Vec<_>>(), [(word, word.to_owned())]);
        }
    }
}
