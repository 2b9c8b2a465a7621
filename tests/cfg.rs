//! The context-free systems, against published counts and a brute-force counter.

mod common;

use std::collections::{BTreeSet, HashMap};

use chartwright::{Grammar, Options, Outcome, Parser, Search, Status, System};
use common::{parse, run, shared};

const CHART_SYSTEMS: [&str; 4] = ["earley", "earley-lookahead", "cky", "left-corner"];
const STACK_MACHINES: [&str; 2] = ["top-down", "shift-reduce"];

fn counts(
    system: &str,
    grammar: &std::path::Path,
    sentences: &std::path::Path,
    flags: &[&str],
) -> (i32, Vec<serde_json::Value>) {
    let [grammar, sentences] = [grammar, sentences].map(|path| path.to_str().unwrap());
    let run =
        run(&[&["parse", "-s", system, "-g", grammar, "--input", sentences, "--format", "json"], flags]
            .concat());
    (run.code, run.json())
}

fn expected_counts(sentences: &std::path::Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&std::fs::read(sentences).unwrap()).into_owned();
    text.lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| Some(line.split_once(':')?.0.trim().to_owned()))
        .collect()
}

#[test]
fn the_chart_systems_give_the_published_atis_counts() {
    let Some(folder) = shared("public/nltk") else { return };
    let (grammar, sentences) = (folder.join("atis.cfg"), folder.join("atis_sentences.txt"));
    let expected = expected_counts(&sentences);
    assert_eq!(expected.iter().map(|count| count.parse::<u64>().unwrap()).sum::<u64>(), 92_125);
    for system in CHART_SYSTEMS {
        let (code, results) = counts(system, &grammar, &sentences, &[]);
        assert_eq!(
            results.iter().map(|result| result["count"].as_str().unwrap()).collect::<Vec<_>>(),
            expected,
            "{system}"
        );
        assert_eq!(results.iter().filter(|result| result["unknown_words"][0].is_string()).count(), 4);
        assert_eq!(code, 0);
        if system == "earley" {
            assert_eq!(
                results.iter().map(|result| result["stats"]["items"].as_u64().unwrap()).sum::<u64>(),
                4_568_127
            );
        }
    }
}

#[test]
fn every_system_gives_the_enumerated_counts_or_says_limit() {
    let Some(folder) = shared("cases/cfg") else { return };
    let grammars = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    for grammar in grammars.filter(|path| path.extension().unwrap() == "cfg") {
        let sentences = grammar.with_extension("txt");
        for system in CHART_SYSTEMS.into_iter().chain(STACK_MACHINES) {
            let (_, results) =
                counts(system, &grammar, &sentences, &["--max-items", "30000", "--trees", "0"]);
            let expected = expected_counts(&sentences);
            assert_eq!(results.len(), expected.len());
            for (result, count) in results.iter().zip(expected) {
                let may_stop = STACK_MACHINES.contains(&system) && result["status"] == "limit";
                assert!(may_stop || result["count"] == count, "{system}, {grammar:?}: {result}");
            }
        }
    }
}

/// Categories are 0 to 2, and the words `a` and `b` are 3 and 4.
type Productions = BTreeSet<(usize, Vec<usize>)>;
const SYMBOLS: [&str; 5] = ["S", "A", "B", "'a'", "'b'"];

/// Counts trees by height, with no chart: a count that still grows past the greatest height
/// that a tree without a repeated constituent can have is infinite.
fn brute_force(productions: &Productions, words: &[usize]) -> String {
    type Counts = HashMap<(usize, usize, usize), u64>;
    fn ways(body: &[usize], from: usize, to: usize, counts: &Counts) -> u64 {
        let [first, rest @ ..] = body else { return u64::from(from == to) };
        let split = |middle| {
            counts
                .get(&(*first, from, middle))
                .map_or(0, |count| count.saturating_mul(ways(rest, middle, to, counts)))
        };
        (from..=to).map(split).fold(0, u64::saturating_add)
    }
    let leaves: Counts = words.iter().enumerate().map(|(at, &word)| ((word, at, at + 1), 1)).collect();
    let (mut counts, height, mut totals) = (leaves.clone(), 3 * (words.len() + 1) + 1, vec![]);
    for _ in 0..3 * height {
        let mut taller = leaves.clone();
        for (category, body) in productions {
            for (from, to) in (0..=words.len()).flat_map(|to| (0..=to).map(move |from| (from, to))) {
                let count = taller.entry((*category, from, to)).or_default();
                *count = count.saturating_add(ways(body, from, to, &counts));
            }
        }
        counts = taller;
        totals.push(counts.get(&(0, 0, words.len())).copied().unwrap_or(0));
    }
    let last = totals[totals.len() - 1];
    if last == totals[height] && last != u64::MAX { last.to_string() } else { "infinite".to_owned() }
}

fn tree_set(outcome: &Outcome) -> BTreeSet<String> {
    outcome.trees.iter().map(ToString::to_string).collect()
}

#[test]
fn on_random_grammars_the_systems_agree_with_brute_force_and_each_other() {
    let systems: Vec<_> =
        CHART_SYSTEMS.into_iter().chain(STACK_MACHINES).map(|name| System::load(name).unwrap()).collect();
    let (mut rng, mut seen) = (fastrand::Rng::with_seed(1), HashMap::<&str, usize>::new());
    let mut options = Options::default();
    (options.trees, options.limits.items) = (12, 1500);
    for _ in 0..120 {
        let mut production = |category| {
            (category, (0..[0, 1, 1, 1, 2, 2, 2, 3][rng.usize(..8)]).map(|_| rng.usize(..5)).collect())
        };
        let productions: Productions = [0, 0, 0, 1, 1, 2, 2]
            .map(&mut production)
            .into_iter()
            .chain([(1, vec![3]), (2, vec![4])])
            .collect();
        let line = |(category, body): &(usize, Vec<usize>)| {
            format!(
                "{} -> {}\n",
                SYMBOLS[*category],
                body.iter().map(|&s| SYMBOLS[s]).collect::<Vec<_>>().join(" ")
            )
        };
        let text: String = productions.iter().map(line).collect();
        let grammar = Grammar::from_source("random.cfg", &text).unwrap();
        let parsers: Vec<_> =
            systems.iter().map(|system| Parser::new(system, &grammar, &options).unwrap()).collect();
        for length in [0, 1, 2, 3, 4] {
            let words: Vec<_> = (0..length).map(|_| rng.usize(3..5)).collect();
            let sentence =
                words.iter().map(|&word| SYMBOLS[word].trim_matches('\'')).collect::<Vec<_>>().join(" ");
            let (count, earley) = (brute_force(&productions, &words), parsers[0].parse(&sentence).unwrap());
            *seen
                .entry(["0", "1", "infinite"].into_iter().find(|kind| *kind == count).unwrap_or("many"))
                .or_default() += 1;
            for outcome in parsers.iter().map(|parser| parser.parse(&sentence).unwrap()) {
                let context = format!("{} on `{sentence}` with\n{text}", outcome.system);
                if outcome.status == Status::Limit && STACK_MACHINES.contains(&&*outcome.system) {
                    continue;
                }
                assert_eq!(outcome.count.as_ref(), Some(&count), "{context}");
                assert_eq!(outcome.trees.len(), count.parse().unwrap_or(12).min(12), "{context}");
                assert!(outcome.trees.len() == 12 || tree_set(&outcome) == tree_set(&earley), "{context}");
                assert!(
                    outcome.system != "earley-lookahead" || outcome.failed_at == earley.failed_at,
                    "{context}"
                );
            }
        }
    }
    assert!(seen.len() == 4 && seen.values().all(|&cases| cases > 20), "{seen:?}");
}

#[test]
fn an_infinite_forest_gives_its_smallest_trees_first() {
    let scratch = common::Scratch::new();
    let grammar = scratch.file("loop.cfg", "S -> S | 'a'");
    for system in CHART_SYSTEMS {
        let result = parse(system, &grammar, "a", &["--trees", "3"]);
        assert_eq!(result["count"], "infinite");
        assert_eq!(result["trees"], serde_json::json!(["(S a)", "(S (S a))", "(S (S (S a)))"]), "{system}");
    }
}

#[test]
fn a_stack_machine_that_cannot_end_names_its_rule() {
    let scratch = common::Scratch::new();
    for (system, rule, text) in
        [("top-down", "predict", "S -> S 'a' | 'a'"), ("shift-reduce", "reduce", "S -> E S 'a' | 'a'\nE ->")]
    {
        let run = run(&[
            "parse",
            "-s",
            system,
            "-g",
            &scratch.file("runaway.cfg", text),
            "a a",
            "--max-items",
            "20000",
        ]);
        assert_eq!(run.code, 3);
        assert!((run.stdout + &run.stderr).contains(&format!("rule `{rule}` runs away")));
    }
}

#[test]
fn every_search_finds_a_proof_with_a_chart_system() {
    let grammar = Grammar::load("english").unwrap();
    for (system, search) in
        CHART_SYSTEMS.into_iter().flat_map(|system| [(system, Search::First), (system, Search::Commit)])
    {
        let mut options = Options::default();
        options.search = Some(search);
        let parser = Parser::new(&System::load(system).unwrap(), &grammar, &options).unwrap();
        let outcome = parser.parse("I saw the man with the telescope").unwrap();
        assert_eq!(
            (outcome.status, outcome.count, outcome.trees.len()),
            (Status::Accepted, None, 1),
            "{system}"
        );
        assert!(outcome.backtracks.unwrap_or_default().is_empty());
        assert_eq!(parser.parse("I saw the").unwrap().status, Status::Rejected);
    }
}

#[test]
fn earley_fits_beside_its_figure() {
    let source = std::fs::read_to_string(common::root().join("rules/cfg/earley.rules")).unwrap();
    assert!(source.lines().filter(|line| !line.trim_start().starts_with('#')).count() <= 40);
}
