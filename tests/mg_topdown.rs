//! The top-down Minimalist parser, against brute force, `mg-cky` and Definition 1 of Graf et al. (2017).

mod common;
mod mg_generator;

use std::collections::BTreeSet;

use common::{Scratch, parse, parse_all, run, shared};
use mg_generator::{Kind, Sample, samples};
use serde_json::{Map, Value, json};

const EVERY_KIND: [Kind; 3] = [
    Kind { silent: false, rightward: false },
    Kind { silent: true, rightward: false },
    Kind { silent: true, rightward: true },
];

fn trees(result: &Value) -> BTreeSet<String> {
    result["trees"].as_array().unwrap().iter().map(|tree| tree.as_str().unwrap().to_owned()).collect()
}

fn random_samples(seed: u64, each_kind: usize, sentences: usize) -> impl Iterator<Item = Sample> {
    EVERY_KIND.into_iter().flat_map(move |kind| samples(seed, kind, 6, sentences).take(each_kind))
}

#[test]
fn the_shared_cases_have_the_counts_and_trees_of_mg_cky() {
    let Some(folder) = shared("cases/mg") else { return };
    let mut sentences = 0;
    for grammar in common::files_under(&folder).iter().filter(|path| path.extension().unwrap() == "mg") {
        let lines = std::fs::read_to_string(grammar.with_extension("txt")).unwrap();
        let results = |system| parse_all(system, grammar.to_str().unwrap(), &lines, &["--trees", "1000"]);
        for (ours, theirs) in results("mg-topdown").iter().zip(results("mg-cky")) {
            assert_eq!(ours["count"], ours["expected"], "{grammar:?}: {ours}");
            assert_eq!(trees(ours), trees(&theirs), "{grammar:?}");
            sentences += 1;
        }
    }
    assert_eq!(sentences, 439);
}

#[test]
fn random_lexicons_have_the_trees_that_brute_force_finds() {
    let scratch = Scratch::new();
    for sample in random_samples(6, 8, 6) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        for oracle in ["oracle=length", "oracle=chart"] {
            let results =
                parse_all("mg-topdown", &grammar, &sample.input(), &["--trees", "1000", "--set", oracle]);
            assert_eq!(results.len(), sample.sentences.len());
            for (result, expected) in results.iter().zip(sample.sentences.values()) {
                assert_eq!(result["count"], expected.len().to_string(), "{}{result}", sample.lexicon);
                assert_eq!(&trees(result), expected, "{}", sample.lexicon);
            }
        }
    }
}

#[derive(Default)]
struct Predicted {
    index: usize,
    outdex: usize,
    /// The selector comes first.
    daughters: Vec<usize>,
}

/// The place of each prediction's head in an item such as `[(3 · v), (1 : -k); (2 :: =v t), 0]`.
fn heads(item: &str) -> Vec<usize> {
    let place = |prediction: &str| prediction.strip_prefix('(')?.split(' ').next()?.parse().ok();
    item[1..].split("; ").filter_map(place).collect()
}

/// By Gorn address, the steps at which a prediction entered and left the queues that a trace shows.
fn steps_in_the_queue(trace: &[Value]) -> Value {
    let mut nodes = vec![Predicted { index: 1, ..Predicted::default() }];
    let mut queue = vec![(1, 0)];
    for (step, inference) in (1..).zip(trace).skip(1) {
        let rule = inference["rule"].as_str().unwrap();
        let (place, mother) = queue.remove(0);
        nodes[mother].outdex = step;
        for (other, _) in queue.iter_mut().filter(|(other, _)| *other > place) {
            match rule {
                "scan" => *other -= 1,
                "merge1" | "merge2" | "move1" => *other += 1,
                _ => {}
            }
        }
        let selector = if matches!(rule, "merge2") { place + 1 } else { place };
        let known = std::mem::take(&mut queue);
        for head in heads(inference["item"].as_str().unwrap()) {
            queue.push(known.iter().copied().find(|old| old.0 == head).unwrap_or_else(|| {
                let (node, daughters) = (nodes.len(), &mut nodes[mother].daughters);
                daughters.insert(if head == selector { 0 } else { daughters.len() }, node);
                nodes.push(Predicted { index: step, ..Predicted::default() });
                (head, node)
            }));
        }
    }
    let (mut steps, mut todo) = (Map::new(), vec![(String::new(), 0)]);
    while let Some((address, node)) = todo.pop() {
        let Predicted { index, outdex, mut daughters } = std::mem::take(&mut nodes[node]);
        // A derived selector is drawn on the right.
        if daughters.first().is_some_and(|&selector| !nodes[selector].daughters.is_empty()) {
            daughters.reverse();
        }
        todo.extend((1..).zip(daughters).map(|(nth, daughter)| (format!("{address}{nth}"), daughter)));
        steps.insert(address, json!([index, outdex]));
    }
    steps.into()
}

fn assert_steps_are_index_and_outdex(grammar: &str, sentence: &str) {
    let parsed = parse("mg-topdown", grammar, sentence, &["--trace"]);
    let measured = run(&["metrics", "-g", grammar, sentence, "--format", "json"]).json();
    let same = measured.iter().find(|measured| measured["tree"] == parsed["trees"][0]).unwrap();
    assert_eq!(steps_in_the_queue(parsed["trace"].as_array().unwrap()), same["nodes"], "{parsed}");
}

#[test]
fn the_parser_predicts_and_finishes_each_node_at_its_index_and_outdex() {
    assert_steps_are_index_and_outdex("topicalization", "John the girl likes");
    assert_steps_are_index_and_outdex("korean-wh", "uywon-i kongkyekha -n kica-ka silswu-lul siinhayssta");
    assert_steps_are_index_and_outdex("english-promotion", "the boy disappeared who the man saw");
    let (scratch, mut checked) = (Scratch::new(), 0);
    for sample in random_samples(7, 8, 3) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        for (sentence, _) in sample.sentences.iter().filter(|(_, trees)| (1..5).contains(&trees.len())) {
            assert_steps_are_index_and_outdex(&grammar, sentence);
            checked += 1;
        }
    }
    assert!(checked >= 40, "{checked}");
}

#[test]
fn left_recursion_ends_and_has_catalan_counts() {
    let scratch = Scratch::new();
    let grammar = scratch.file("and.mg", "a :: c\nand :: =c =c c\n");
    let results =
        parse_all("mg-topdown", &grammar, "a and a and a and a and a and a\na and a and\nand a\n", &[]);
    let field = |name| results.iter().map(|result| result[name].clone()).collect::<Value>();
    assert_eq!(field("count"), json!(["42", "0", "0"]));
    assert_eq!(field("failed_at"), json!([null, null, 1]));
}

#[test]
fn only_a_sentence_of_a_lexicon_that_piles_up_silent_words_is_a_limit() {
    let scratch = Scratch::new();
    let cycle = scratch.file("cycle.mg", "a :: c\nε :: =c c\n");
    assert_eq!(parse("mg-topdown", &cycle, "a", &[])["count"], "infinite");
    let pile = scratch.file("pile.mg", "%start c\na :: c\nε :: d\nε :: =d =c c\n");
    let piled = parse("mg-topdown", &pile, "a", &[]);
    assert_eq!((&piled["status"], &piled["count"]), (&json!("limit"), &Value::Null));
    assert!(piled["limit"].as_str().unwrap().contains("silent words pile up"));
    assert_eq!(parse("mg-topdown", &pile, "a", &["--search", "first"])["status"], "accepted");
    assert_eq!(parse("mg-topdown", &pile, "a a", &[])["status"], "rejected");
}

#[test]
fn the_chart_oracle_makes_no_wrong_guess_in_the_running_example() {
    let result =
        parse("mg-topdown", "topicalization", "John the girl likes", &["--set", "oracle=chart", "--trace"]);
    assert_eq!((result["trace"].as_array().unwrap().len(), &result["stats"]["items"]), (17, &json!(17)));
}
