//! `mg-cky` and `mcfg-cky` on automata, and with weights.

use std::collections::BTreeMap;
use std::fs::read_to_string;

use serde_json::Value;

use super::lexicons::{with_heads, without_heads};
use crate::common::{Scratch, parse_all, root, run, run_in, shared};
use crate::{EVERY_TREE, trees};

fn surprisals(system: &str, grammar: &str, sentences: &[&str], flags: &[&str]) -> Vec<Value> {
    let args = ["surprisal", "-s", system, "-g", grammar, "--input", "-", "--format", "json"];
    let results = run_in(root(), &[&args, flags].concat(), &sentences.join("\n")).json();
    assert_eq!(results.len(), sentences.len());
    results
}

/// A null is the logarithm of 0.
fn powers(logarithms: &Value) -> Vec<f64> {
    let all = logarithms.as_array().map_or(std::slice::from_ref(logarithms), Vec::as_slice);
    all.iter().map(|logarithm| logarithm.as_f64().map_or(0.0, f64::exp2)).collect()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

fn assert_close(ours: &[f64], expected: &[f64], context: &str) {
    let is_close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-6 * b.abs() || *b == 0.0 && a.abs() < 1e-9;
    assert!(
        ours.len() == expected.len() && ours.iter().zip(expected).all(is_close),
        "{ours:?} {expected:?} {context}"
    );
}

#[test]
fn every_value_for_the_reference_mcfgs_is_met() {
    let Some(folder) = shared("public/ccpc") else { return };
    for name in ["copy", "strauss", "jpr-fig13-humanreadable", "larsonian1"] {
        let lines = read_to_string(folder.join(format!("{name}.jsonl"))).unwrap();
        let cases: Vec<Value> = lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let sentences: Vec<_> = cases.iter().map(|case| case["sentence"].as_str().unwrap()).collect();
        let grammar = folder.join(format!("{name}.wmcfg"));
        let grammar = grammar.to_str().unwrap();
        let best = parse_all("mcfg-cky", grammar, &sentences.join("\n"), &["--best"]);
        for ((ours, best), case) in
            surprisals("mcfg-cky", grammar, &sentences, &[]).iter().zip(best).zip(&cases)
        {
            assert_close(&powers(&ours["log2_prefix"]), &numbers(&case["prefix"]), name);
            assert_close(&numbers(&ours["entropy"]), &numbers(&case["entropy"]), name);
            assert_close(&powers(&ours["log2_probability"]), &[case["probability"].as_f64().unwrap()], name);
            assert_close(
                &powers(&best["tree_log2_probabilities"][0]),
                &[case["best"].as_f64().unwrap()],
                name,
            );
        }
    }
}

/// The translation has a category for each kind of expression, so its rules are the lexicon's choices.
#[test]
fn a_lexicon_and_its_translation_learn_the_same_probabilities() {
    let Some(public) = shared("public") else { return };
    let (scratch, corpus) = (Scratch::new(), public.join("ccpc/larsonian1.train"));
    let lines = read_to_string(&corpus).unwrap();
    let sentences: Vec<_> = lines.lines().map(|line| line.split_once(' ').unwrap().1).collect();
    let pairs = [("mg-cky", "stabler/larsonian1.pl"), ("mcfg-cky", "ccpc/larsonian1.mcfg")];
    let [lexicon, translation] = pairs.map(|(system, grammar)| {
        let grammar = public.join(grammar);
        let grammar = grammar.to_str().unwrap();
        let train = ["train", "-s", system, "-g", grammar, "--input", corpus.to_str().unwrap()];
        let weights =
            scratch.file("w.weights", run(&[&train[..], &["--tolerance", "1e-12"]].concat()).stdout);
        let results = parse_all(system, grammar, &sentences.join("\n"), &["--best", "--weights", &weights]);
        results.iter().map(|result| result["log2_probability"].as_f64().unwrap()).collect::<Vec<_>>()
    });
    assert_eq!(lexicon.len(), 24);
    assert_close(&lexicon, &translation, "");
}

#[test]
fn generation_lists_what_brute_force_finds() {
    let scratch = Scratch::new();
    for sample in with_heads(5, 4).chain(without_heads(5, 2)) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        let generated =
            run(&["generate", "-s", "mg-cky", "-g", &grammar, "--max-length", "5", "--format", "json"])
                .json();
        let count = |row: &Value| {
            (row["sentence"].as_str().unwrap().to_owned(), row["count"].as_str().unwrap().parse().unwrap())
        };
        let ours: BTreeMap<String, usize> = generated.iter().map(count).collect();
        let language = sample.lexicon.sentences(5, usize::MAX).unwrap();
        let expected = language.into_iter().map(|(sentence, trees)| (sentence, trees.len())).collect();
        assert_eq!(ours, expected, "{}", sample.lexicon);
    }
}

/// On the loop that ends a prefix, all positions coincide. Each choice weighs a half, and a derivation
/// has one for each node and one for its start.
#[test]
fn the_prefixes_of_a_finite_language_weigh_what_its_sentences_do() {
    let scratch = Scratch::new();
    let lexicon = "a :: =d v\nε :: =d v\nb :: d\nε :: d\nc :: d -k\nε :: v -k\n\
                   d :: =>v t\nε :: v<= =d t\ne :: v==> t\nb :: <==v t\nε :: v==> +k t\n\
                   e :: t==> c\na :: <==t +k c\nε :: =>t c\nf :: t<= +k c";
    let (grammar, weights) = (scratch.file("g.mg", lexicon), scratch.file("half.weights", "otherwise(0.5)."));
    let generated = run(&["generate", "-s", "mg-cky", "-g", &grammar, "--max-length", "7"]).stdout;
    let weighed = |result: &Value| {
        let weight = |tree: &String| 0.5f64.powi(tree.split(' ').count() as i32 + 1);
        (result["sentence"].as_str().unwrap().to_owned(), trees(result).iter().map(weight).sum::<f64>())
    };
    let language: Vec<_> =
        parse_all("mg-cky", &grammar, &generated, &EVERY_TREE).iter().map(weighed).collect();
    let sentences = language.iter().map(|(sentence, _)| sentence.as_str());
    let some: Vec<_> = sentences.filter(|sentence| !sentence.is_empty()).step_by(5).collect();
    assert!(some.len() > 10, "{generated}");
    for (sentence, ours) in some.iter().zip(surprisals("mg-cky", &grammar, &some, &["--weights", &weights])) {
        // A word is a letter and a space.
        let prefixes =
            (0..=sentence.len().div_ceil(2)).map(|words| &sentence[..(2 * words).saturating_sub(1)]);
        let weight = |prefix| language.iter().filter(|row| row.0.starts_with(prefix)).map(|row| row.1).sum();
        assert_close(&powers(&ours["log2_prefix"]), &prefixes.map(weight).collect::<Vec<f64>>(), sentence);
    }
}

/// A `c` with l adjuncts on its left and r on its right has C(l + r, l) derivations of 2(l + r) + 2 choices.
#[test]
fn adjuncts_on_both_sides_are_told_apart_on_a_loop() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.mg", "n :: c\na :: x\nx >> c\nc << x");
    let weights = scratch.file("half.weights", "otherwise(0.5).");
    let ours = surprisals("mg-cky", &grammar, &["n a"], &["--weights", &weights]).remove(0);
    assert_close(&powers(&ours["log2_prefix"]), &[1.0 / 2.0, 1.0 / 3.0, 1.0 / 12.0], "");
}

#[test]
fn a_rule_of_three_daughters_is_weighed_once() {
    let ours = surprisals("mcfg-cky", "cross-serial", &["Jan Piet zag zwemmen"], &[]).remove(0);
    assert_close(&powers(&ours["log2_prefix"]), &[1.0, 1.0 / 3.0, 1.0 / 9.0, 1.0 / 12.0, 1.0 / 12.0], "");
}
