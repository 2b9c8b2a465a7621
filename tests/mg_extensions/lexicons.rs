//! The parsers on lexicons with head movement, affix hopping, adjunction and directional selection.

use std::collections::BTreeSet;
use std::fs::read_to_string;

use serde_json::{Value, json};

use super::counted;
use crate::common::{Scratch, files_under, parse, parse_all, run, shared};
use crate::mg_generator::{Extensions, Kind, Sample, extended_samples};
use crate::{EVERY_TREE, LEFT_CORNER, column, trees};

const SILENT: Kind = Kind { silent: true, rightward: false };
const EVERYTHING: Extensions = Extensions { direction: true, adjunction: true, heads: true };
const HEADS: Extensions = Extensions { direction: false, adjunction: false, heads: true };
const DIRECTION: Extensions = Extensions { direction: true, adjunction: false, heads: false };
const ADJUNCTION: Extensions = Extensions { direction: false, adjunction: true, heads: false };

/// `MG_LEXICONS` asks for a longer run.
fn samples(seed: u64, kind: Kind, extensions: Extensions, count: usize) -> impl Iterator<Item = Sample> {
    let count = std::env::var("MG_LEXICONS").map_or(count, |count| count.parse().unwrap());
    extended_samples(seed, kind, extensions, 5, 4).take(count)
}

pub(super) fn with_heads(seed: u64, count: usize) -> impl Iterator<Item = Sample> {
    let rightward = Kind { silent: true, rightward: true };
    samples(seed, SILENT, HEADS, count).chain(samples(seed, rightward, EVERYTHING, count))
}

pub(super) fn without_heads(seed: u64, count: usize) -> impl Iterator<Item = Sample> {
    [DIRECTION, ADJUNCTION, Extensions { heads: false, ..EVERYTHING }]
        .into_iter()
        .flat_map(move |extensions| samples(seed, SILENT, extensions, count))
}

/// Returns the names of the rules that the trees have.
fn agree_with_brute_force(
    runs: &[(&str, &[&str])],
    samples: impl Iterator<Item = Sample>,
) -> BTreeSet<String> {
    let (scratch, mut rules) = (Scratch::new(), BTreeSet::new());
    for sample in samples {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        for (system, flags) in runs {
            let results = parse_all(system, &grammar, &sample.input(), &[&EVERY_TREE, *flags].concat());
            assert_eq!(results.len(), sample.sentences.len());
            for ((sentence, expected), result) in sample.sentences.iter().zip(results) {
                let context = format!("{system} {flags:?} on `{sentence}` with\n{}", sample.lexicon);
                assert_eq!(result["count"], expected.len().to_string(), "{context}");
                assert_eq!(&trees(&result), expected, "{context}");
            }
        }
        let tokens = sample.sentences.values().flatten().flat_map(|tree| tree.split(' '));
        rules.extend(tokens.filter_map(|token| token.strip_prefix('(')).map(str::to_owned));
    }
    rules
}

const CHART_AND_TOP_DOWN: [(&str, &[&str]); 3] =
    [("mg-cky", &[]), ("mg-topdown", &[]), ("mg-topdown", &["--set", "oracle=chart"])];

#[test]
fn random_lexicons_with_head_movement_agree_with_brute_force() {
    let rules = agree_with_brute_force(&CHART_AND_TOP_DOWN, with_heads(1, 8));
    for rule in ["raise-left", "raise-right", "hop-left", "hop-right", "adjoin-left", "adjoin-right"] {
        assert!(rules.contains(rule), "{rule}");
    }
}

#[test]
fn random_lexicons_with_direction_and_adjunction_agree_with_brute_force() {
    let runs = [&CHART_AND_TOP_DOWN[..], &LEFT_CORNER.map(|system| (system, &[][..]))].concat();
    let rules = agree_with_brute_force(&runs, without_heads(2, 4));
    assert!(rules.contains("adjoin-left") && rules.contains("adjoin-right"));
}

/// The labels of a bracketed tree by Gorn address, each with whether it is a leaf.
fn labels(tree: &str) -> Vec<(String, String, bool)> {
    let (mut path, mut labels) = (Vec::<usize>::new(), Vec::new());
    for token in tree.split(' ') {
        path.last_mut().into_iter().for_each(|nth| *nth += 1);
        let label = token.trim_matches(['(', ')']).to_owned();
        labels.push((path.iter().map(usize::to_string).collect(), label, !token.starts_with('(')));
        path.extend(token.starts_with('(').then_some(0));
        path.truncate(path.len() - token.matches(')').count());
    }
    labels
}

#[test]
fn a_derived_tree_has_the_words_in_order() {
    let scratch = Scratch::new();
    for sample in with_heads(3, 6).chain(without_heads(3, 2)) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        let results =
            parse_all("mg-cky", &grammar, &sample.input(), &["--trees", "20", "--set", "trees=derived"]);
        for ((sentence, derivations), result) in sample.sentences.iter().zip(results) {
            assert_eq!(trees(&result).is_empty(), derivations.is_empty());
            for tree in trees(&result) {
                let leaves = labels(&tree).into_iter().filter(|node| node.2).map(|node| node.1);
                let words: Vec<_> = leaves.filter(|leaf| leaf != "ε" && !leaf.starts_with("t-")).collect();
                assert_eq!(&words.join(" "), sentence, "{tree} with\n{}", sample.lexicon);
            }
        }
    }
}

/// `metrics` reads the order off a finished tree, and `mg-topdown` finds it with places.
#[test]
fn each_node_is_finished_by_the_top_down_parser_at_its_outdex() {
    let (scratch, mut checked) = (Scratch::new(), 0);
    for sample in with_heads(4, 6).chain(without_heads(4, 2)) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        let has_few_nodes = |trees: &BTreeSet<String>| (1..4).contains(&trees.len());
        let few = sample.sentences.iter().filter(|(_, trees)| has_few_nodes(trees));
        let Some((sentence, _)) = few.max_by_key(|(sentence, _)| sentence.len()) else { continue };
        let parsed = parse("mg-topdown", &grammar, sentence, &["--trace"]);
        let all = run(&["metrics", "-g", &grammar, sentence, "--format", "json"]).json();
        let measured = all.iter().find(|measured| measured["tree"] == parsed["trees"][0]).unwrap();
        let context = format!("{measured} with\n{}", sample.lexicon);
        let words: Vec<_> =
            column(&measured["load"], "word").iter().map(|word| word.as_str().unwrap()).collect();
        assert_eq!(&words.join(" "), sentence, "{context}");
        for (address, label, is_leaf) in labels(measured["tree"].as_str().unwrap()) {
            let outdex = measured["nodes"][&address][1].as_u64().unwrap() as usize;
            let (before, step) = (&parsed["trace"][outdex - 2], &parsed["trace"][outdex - 1]);
            match label.split_once("::") {
                Some((_, features)) => {
                    let first = before["item"].as_str().unwrap().split(';').next().unwrap();
                    assert!(
                        first.contains(&format!(" {})", features.replace('_', " "))),
                        "{first}: {context}"
                    );
                    assert_eq!(step["rule"], "scan", "{context}");
                }
                None => assert_eq!((&step["rule"], is_leaf), (&json!(label), false), "{context}"),
            }
        }
        checked += 1;
    }
    assert!(checked >= 12, "{checked}");
}

#[test]
fn a_head_that_moves_is_no_mover_to_the_metrics() {
    let measured =
        run(&["metrics", "-g", "inflection", "what have -s Kim eat -en", "--format", "json"]).json();
    assert_eq!(measured[0]["metrics"]["Movers"], 2);
}

#[test]
fn a_derived_tree_shows_where_each_head_went() {
    let tree = "(cP (c (finite-3 (aux-2 have) (finite -s)) (c ε)) (finiteP (subjectP-4 (subject Kim)) \
                (finite' (finite t-3) (auxP (aux t-2) (perfectP (perfect (v-1 sleep) (perfect -en)) \
                (vP (v t-1) t-4))))))";
    for system in ["mg-cky", "mg-topdown"] {
        let result = parse(system, "inflection", "have -s Kim sleep -en", &["--set", "trees=derived"]);
        assert_eq!(result["trees"], json!([tree]));
    }
}

#[test]
fn the_shared_cases_have_their_counts_and_the_same_trees_top_down() {
    let Some(folder) = shared("cases/head-movement") else { return };
    let mut sentences = 0;
    for grammar in files_under(&folder).iter().filter(|path| path.extension().unwrap() == "mg") {
        let lines = read_to_string(grammar.with_extension("txt")).unwrap();
        let [chart, top_down] = ["mg-cky", "mg-topdown"].map(|system| {
            counted(system, grammar, &lines, &EVERY_TREE).iter().map(trees).collect::<Vec<_>>()
        });
        assert_eq!(chart, top_down);
        sentences += chart.len();
    }
    assert_eq!(sentences, 153);
}

#[test]
fn hales_lexicon_has_its_counts() {
    let Some(public) = shared("public") else { return };
    let lexicon = public.join("stabler/larsonian1.pl");
    let lines = read_to_string(public.join("ccpc/larsonian1.txt")).unwrap();
    let chart = counted("mg-cky", &lexicon, &lines, &EVERY_TREE);
    assert_eq!(chart.len(), 36);
    let some: Vec<_> = lines.lines().skip(3).step_by(4).collect();
    let top_down =
        counted("mg-topdown", &lexicon, &some.join("\n"), &["--trees", "9", "--set", "oracle=chart"]);
    assert!(chart.iter().skip(3).step_by(4).map(trees).eq(top_down.iter().map(trees)));
}

#[test]
fn a_large_lexicon_with_silent_adjuncts_gives_an_infinite_count() {
    let Some(lexicon) = shared("public/ccpc/alice.pl") else { return };
    counted("mg-cky", &lexicon, "infinite : she fell", &[]);
}

#[test]
fn a_silent_entry_is_in_the_chart_once_for_each_fate_of_its_head() {
    let chart = parse("mg-cky", "inflection", "Kim often eat -s ripe figs", &["--chart"])["chart"].take();
    let is_silent_entry = |item: &&Value| item.to_string().contains(":: =t c");
    assert_eq!(chart.as_array().unwrap().iter().filter(is_silent_entry).count(), 1);
}

#[test]
fn a_silent_adjunct_gives_an_infinite_count() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.mg", "a :: c\nε :: x\nx >> c");
    for system in ["mg-cky", "mg-topdown"] {
        counted(system, grammar.as_ref(), "infinite : a\n0 : a a", &[]);
    }
}

#[test]
fn every_start_category_is_accepted() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.mg", "%start c q\n%start f\na :: c\na :: q\nb :: f\nd :: =c d\nε :: f");
    for system in ["mg-cky", "mg-topdown", "mg-lc", "mg-lc-eager"] {
        counted(system, grammar.as_ref(), "2 : a\n1 : b\n0 : d a\n1 :", &[]);
    }
}

#[test]
fn a_system_names_the_extension_that_it_lacks() {
    let scratch = Scratch::new();
    let refusal = |system: &str, lexicon: &str| {
        let refused = run(&["parse", "-s", system, "-g", &scratch.file("g.mg", lexicon), "a"]);
        assert_eq!(refused.code, 2, "{system} with {lexicon}");
        refused.stderr
    };
    for system in LEFT_CORNER {
        assert!(refusal(system, "a :: v\nε :: =>v c").contains("head movement is not supported"));
        assert!(refusal(system, "a :: v\nε :: v==> c").contains("affix hopping is not supported"));
    }
    let early = "a :: d -k\nε :: =d +k c\nb :: x\nx >> +k c";
    assert!(refusal("mg-lc-eager", early).contains("adjunction before `+k`"));
    for system in ["mg-cky", "mg-topdown", "mg-lc"] {
        counted(system, scratch.file("early.mg", early).as_ref(), "1 : a b\n0 : b a", &[]);
    }
    let table_1 = "system mine \"\".\nimport merge-and-move.\nitem x.\nrule x: --- x.\ngoal x.";
    let table_1 = scratch.file("mine.rules", table_1);
    assert!(refusal(&table_1, "a :: c\nc >> c").contains("adjunction is not supported"));
}
