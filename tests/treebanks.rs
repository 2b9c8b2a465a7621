//! Grammars that are read off a treebank with annotation and classes of words, and `evaluate`.

mod common;

use std::collections::BTreeMap;

use chartwright::{Annotated, Grammar, LanguageModel, Options, Parser, System, Treebank};
use common::{Scratch, parse, run, shared};
use fastrand::Rng;
use serde_json::json;

const TREES: &str = "
    (S (NP (DT the) (JJ old) (NN dog)) (VP (VBZ does) (RB n't) (VP (VB bark))) (. .))
    (S (`` ``) (NP (PRP$ my) (NN cat)) ('' '') (VP (VBZ sees) (NP (DT the) (NN dog))) (. .))";

fn trained(trees: &str, parent: bool, markov: Option<usize>, unknown_words: bool) -> String {
    let mut treebank = Treebank::default();
    (treebank.parent, treebank.markov, treebank.unknown_words) = (parent, markov, unknown_words);
    treebank.add_source("t.mrg", trees).unwrap();
    treebank.pcfg().unwrap()
}

fn best(grammar: &str, trees: usize) -> Parser {
    let mut options = Options::default();
    (options.best, options.trees) = (true, trees);
    let grammar = Grammar::from_source("t.pcfg", grammar).unwrap();
    Parser::new(&System::load("cky-prefix").unwrap(), &grammar, &options).unwrap()
}

/// Its labels look like annotations, and a label may be both a tag and a phrase.
fn random_tree(rng: &mut Rng, depth: usize, words: &mut Vec<String>) -> String {
    let label = rng.choice(["A", "A^B", "B<A>", ",", "_COMMA_", "-L-", "A/B", "TOP"]).unwrap();
    if depth == 0 || rng.u8(..3) == 0 {
        words.push(rng.choice(["a", "a", "a", "b", "Cs", "4"]).unwrap().to_owned());
        return format!("({label} {})", words[words.len() - 1]);
    }
    let daughters: Vec<_> = (0..rng.usize(2..=3)).map(|_| random_tree(rng, depth - 1, words)).collect();
    format!("({label} {})", daughters.join(" "))
}

#[test]
fn an_annotated_grammar_is_a_distribution_and_derives_each_of_its_trees_once() {
    let mut checked = 0;
    for seed in 0..24 {
        let rng = &mut Rng::with_seed(seed);
        let mut sentences = vec![vec![]; 12];
        let trees: Vec<_> =
            sentences.iter_mut().map(|words| format!("(S {})", random_tree(rng, 2, words))).collect();
        let markov = [None, Some(0), Some(1), Some(2)][seed as usize % 4];
        let text = trained(&trees.concat(), seed % 3 > 0, markov, seed % 3 < 2);
        let grammar = Grammar::from_source("t.pcfg", &text).unwrap();
        let model = LanguageModel::new(&System::load("cky").unwrap(), &grammar, &Options::default()).unwrap();
        assert!(model.log2_total().unwrap().abs() < 1e-9, "{text}");
        let [counter, lister] = [0, 500].map(|trees| best(&text, trees));
        for (tree, words) in trees.iter().zip(&sentences).filter(|(_, words)| words.len() <= 3) {
            let sentence = Annotated::new(words);
            let count = counter.session().parse_annotated(&sentence).unwrap().count.unwrap();
            // Markovisation may let a phrase be its own only daughter.
            if let Ok(count @ ..=500) = count.parse::<usize>() {
                let outcome = lister.session().parse_annotated(&sentence).unwrap();
                let found: std::collections::BTreeSet<_> =
                    outcome.trees.iter().map(ToString::to_string).collect();
                assert!(found.contains(tree) && found.len() == count, "{tree}\n{text}");
                checked += 1;
            }
        }
    }
    assert!(checked > 60, "{checked}");
}

#[test]
fn markovised_daughters_have_the_probability_of_a_chain_from_left_to_right() {
    let seen = ["abc", "abbd", "cb", "abd", "b"];
    let tree = |daughters: &str| {
        format!("(S {})", daughters.chars().map(|c| format!("(T{c} {c})")).collect::<String>())
    };
    for order in 1..=2 {
        let padded = |daughters: &str| format!("{}{daughters}$", "^".repeat(order)).into_bytes();
        let mut counts = BTreeMap::<Vec<u8>, f64>::new();
        for window in seen.map(padded).iter().flat_map(|own| own.windows(order + 1)) {
            *counts.entry(window.to_vec()).or_default() += 1.0;
            *counts.entry(window[..order].to_vec()).or_default() += 1.0;
        }
        let parser = best(&trained(&seen.map(tree).concat(), false, Some(order), false), 1);
        for daughters in ["abc", "abbd", "b", "cb", "cbd", "abbbc", "abcb", "ab", "d"] {
            let share = |window: &[u8]| counts.get(window).map_or(0.0, |own| own / counts[&window[..order]]);
            let expected: f64 = padded(daughters).windows(order + 1).map(share).product();
            let outcome = parser.session().parse_annotated(&Annotated::new(daughters.chars())).unwrap();
            assert!(
                (outcome.log2_probability.map_or(0.0, f64::exp2) - expected).abs() < 1e-12,
                "{daughters}"
            );
        }
    }
}

#[test]
fn parent_annotation_conditions_a_phrase_on_its_mother() {
    let text = trained(TREES, true, None, false);
    assert!(
        text.contains("NP^S -> DT^NP JJ^NP NN^NP [0.5]\n") && text.contains("NP^VP -> DT^NP NN^NP [1]\n"),
        "{text}"
    );
}

#[test]
fn every_command_splits_and_classifies_and_shows_what_was_typed() {
    let scratch = Scratch::new();
    let grammar = scratch.file("t.pcfg", trained(TREES, true, Some(1), true));
    let sentence = "“my Dog” doesn’t bark.";
    let found = parse("earley", &grammar, sentence, &["--best", "--exact"]);
    assert_eq!(
        found["trees"][0],
        "(S (`` “) (NP (PRP$ my) (NN Dog)) ('' ”) (VP (VBZ does) (RB n’t) (VP (VB bark))) (. .))"
    );
    assert_eq!(found["classes"], json!(["``", null, "<unk>", "''", null, "n't", null, null]));
    let surprisal = |format| run(&["surprisal", "-s", "cky", "-g", &grammar, "--format", format, sentence]);
    let figures = surprisal("json").json().remove(0);
    assert_eq!([&figures["words"], &figures["classes"]], [&found["words"], &found["classes"]]);
    assert!(
        (figures["log2_probability"].as_f64().unwrap() - found["log2_probability"].as_f64().unwrap()).abs()
            < 1e-9
    );
    for format in ["text", "csv"] {
        assert!(surprisal(format).stdout.lines().any(|row| row.contains("Dog") && row.ends_with("<unk>")));
    }
    let line = json!({"sentence": sentence}).to_string();
    assert_eq!(common::parse_all("cky", &grammar, &line, &[])[0]["words"], found["words"]);
    let tagged = parse("cky", &grammar, "my/PRP$ wug/NN sees/VBZ the zib/NN ./.", &["--tagged", "--best"]);
    assert_eq!(
        tagged["trees"][0],
        "(S (NP (PRP$ my) (NN wug)) (VP (VBZ sees) (NP (DT the) (NN zib))) (. .))"
    );
    let faulty = scratch.file("f.pcfg", "\n## chartwright: anotated\nS -> 'a' [1]");
    let refused = run(&["parse", "-s", "cky", "-g", &faulty, "a"]);
    assert!(
        refused.code == 2 && refused.stderr.contains("f.pcfg:2") && refused.stderr.contains("`annotated`?")
    );
}

#[test]
fn the_rare_words_teach_which_endings_tell_a_tag() {
    let stems = "tal pel kor vis sun mar lok hap rin tep".split(' ');
    let trees: String = stems
        .map(|stem| format!("(S (N {stem}ssa) (V {stem}vat)) (S (V {stem}ivat) (N {stem}issa))"))
        .collect();
    let parser = best(&trained(&trees, false, None, true), 1);
    for expected in ["(S (N zussa) (V zuvat))", "(S (V zuvat) (N zussa))"] {
        let words = if expected.starts_with("(S (N") { "zussa zuvat" } else { "zuvat zussa" };
        assert_eq!(parser.parse(words).unwrap().trees[0].to_string(), expected);
    }
}

#[test]
fn brackets_are_scored_as_evalb_does() {
    let scratch = Scratch::new();
    let parsed = "( (S (NP (NP (N a))) (VP (V b) (ADVP (R c)) (, ,)) (X (. .))) )";
    let grammar = scratch.file("g.pcfg", "TOP -> S [1]\nS -> NP VP X [1]\nNP -> NP=2 [1]\nVP -> V ADVP , [1]\nADVP -> R [1]\nX -> . [1]\nNP=2 -> N [1]\nN -> 'a' [1]\nV -> 'b' [1]\nR -> 'c' [1]\n, -> ',' [1]\n. -> '.' [1]");
    let scores = |gold: &str| {
        let gold = scratch.file("gold.mrg", gold);
        let found = run(&[
            "evaluate",
            "-s",
            "cky",
            "-g",
            &grammar,
            "--treebank",
            &gold,
            "--drop-traces",
            "--format",
            "json",
        ]);
        let found = found.json().remove(0);
        ["precision", "recall", "f1", "parsed"].map(|field| found[field].as_f64().unwrap().round())
    };
    let rooted = scratch.file("root.mrg", "(ROOT (N a) (-NONE- b))");
    let notes = run(&["evaluate", "-s", "cky", "-g", &grammar, "--treebank", &rooted]).stderr;
    assert!(notes.contains("`ROOT` counts") && notes.contains("--drop-traces"), "{notes}");
    assert_eq!(scores(parsed), [100.0, 100.0, 100.0, 1.0]);
    // Of the five that are found, the second NP is wrong. The gold tree has ZP besides.
    let other = "( (S (NP-SBJ (Q a)) (VP (ZP (V b) (NP (-NONE- *))) (PRT (R c))) (, ,) (. .)) )";
    assert_eq!(scores(other), [80.0, 80.0, 80.0, 1.0]);
    assert_eq!(scores(&format!("{other} (S (NP (N b)) (VP (V a)))")), [80.0, 50.0, 62.0, 1.0]);
}

#[test]
fn attachments_are_scored_without_showing_the_parser_the_gold_arcs() {
    let scratch = Scratch::new();
    let grammar =
        scratch.file("g.facts", "root(b, 1). arc(b, a, nmod, 1). arc(b, c, obj, 1). arc(b, d, obj, 1).");
    let line = |(number, (word, head, relation))| {
        format!("{number}\t{word}\t_\t_\t_\t_\t{head}\t{relation}\t_\t_\n")
    };
    let block: String = (1..)
        .zip([("a", 2, "nmod:poss"), ("b", 0, "root"), ("c", 2, "obl"), ("d", 3, "obj")])
        .map(line)
        .collect();
    let gold = scratch.file("gold.conllu", format!("{block}\n{}", line((1, ("a", 0, "root")))));
    let found = run(&["evaluate", "-s", "eisner", "-g", &grammar, "--treebank", &gold, "--format", "json"]);
    assert_eq!(found.json()[0], json!({"sentences": 2, "parsed": 1, "limited": 0, "uas": 60.0, "las": 40.0}));
    assert_eq!(run(&["evaluate", "-s", "eisner", "--treebank", &gold]).code, 2);
}

#[test]
fn a_grammar_from_a_few_files_of_the_penn_treebank_parses_them_again() {
    let Some(file) = shared("public/treebank/wsj_0003.mrg") else { return };
    let trees = ["--treebank", file.to_str().unwrap(), "--drop-traces", "--drop-function-tags"];
    let text = run(&[&["train", "--parent", "--markov", "2", "--unknown-words"], &trees[..]].concat()).stdout;
    let scratch = Scratch::new();
    let grammar = scratch.file("g.pcfg", text);
    let found =
        run(&[&["evaluate", "-s", "cky-prefix", "-g", &grammar, "--format", "json"], &trees[..]].concat());
    let found = found.json().remove(0);
    assert!(found["parsed"] == found["sentences"] && found["f1"].as_f64().unwrap() > 85.0, "{found}");
}
