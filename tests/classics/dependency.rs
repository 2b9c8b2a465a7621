//! The dependency parsers against a list of all ways to give each word a head.

use std::collections::BTreeSet;

use chartwright::{System, Tree};
use fastrand::Rng;

use super::common::{Scratch, parse, run, run_in};
use super::{count, options, parser, seeds, sequences};

const SYSTEMS: [&str; 3] = ["eisner", "arc-standard", "arc-eager"];

/// The heads, from 1, of each projective tree with one root.
pub fn projective_trees(words: usize) -> BTreeSet<Vec<usize>> {
    let is_tree = |heads: &Vec<usize>| {
        let is_above = |head, word| {
            std::iter::successors(Some(word), |&word: &usize| Some(heads[word.checked_sub(1)?]))
                .take(words + 1)
                .any(|at| at == head)
        };
        let is_projective = |(word, &head): (usize, &usize)| {
            (head.min(word) + 1..head.max(word)).all(|at| is_above(head, at))
        };
        heads.iter().filter(|&&head| head == 0).count() == 1
            && (1..=words).all(|word| is_above(0, word))
            && (1..).zip(heads).all(is_projective)
    };
    sequences(&(0..=words).collect::<Vec<_>>(), words).into_iter().filter(is_tree).collect()
}

pub fn heads(tree: &Tree) -> Vec<usize> {
    tree.dependencies().iter().map(|word| word.head).collect()
}

#[test]
fn all_arcs_give_every_projective_tree() {
    for name in SYSTEMS {
        let parser =
            parser(&System::load(name).unwrap(), "g.facts", "root(_, 1). arc(_, _, 1).", &options(&[], 1000));
        for (words, trees) in (1..).zip([1, 2, 7, 30, 143]) {
            let outcome = parser.parse(&"a ".repeat(words)).unwrap();
            assert_eq!(outcome.trees.len(), trees, "{name}");
            assert_eq!(
                outcome.trees.iter().map(heads).collect::<BTreeSet<_>>(),
                projective_trees(words),
                "{name}"
            );
            assert!(name != "eisner" || count(&outcome) == trees);
        }
    }
}

#[test]
fn the_best_tree_is_the_heaviest_of_all() {
    let (systems, trees) = (SYSTEMS.map(|name| System::load(name).unwrap()), projective_trees(5));
    let (mut options, mut accepted) = (options(&[], 1), 0);
    options.best = true;
    for seed in seeds(12) {
        let rng = &mut Rng::with_seed(seed);
        // By the head, or 0 for the root, and the dependent. An arc of weight 0 is left out.
        let weights = [(); 5].map(|()| [(); 5].map(|()| rng.u32(..60).saturating_sub(12)));
        let mut text = String::from("root(nothing, 1).");
        for (head, word) in (0..5).flat_map(|head| (1..5).map(move |word| (head, word))) {
            text += &match (head, weights[head][word]) {
                (_, 0) => String::new(),
                (0, weight) => format!(" root(w{word}, {weight})."),
                (_, weight) => format!(" arc(w{head}, w{word}, {weight})."),
            };
        }
        let parsers = systems.each_ref().map(|system| parser(system, "g.facts", &text, &options));
        for _ in 0..4 {
            let words = [0, 1, 2, 3, 4, 5].map(|at| if at == 0 { 0 } else { rng.usize(1..5) });
            let weight = |heads: &Vec<usize>| {
                (1..).zip(heads).map(|(at, &head)| weights[words[head]][words[at]]).product::<u32>()
            };
            let (best, total) = (
                trees.iter().map(weight).max().unwrap(),
                trees.iter().map(|heads| f64::from(weight(heads))).sum::<f64>(),
            );
            let sentence: String = words[1..].iter().map(|word| format!("w{word} ")).collect();
            for (name, parser) in SYSTEMS.iter().zip(&parsers) {
                let outcome = parser.parse(&sentence).unwrap();
                assert_eq!(
                    outcome.trees.first().map_or(0, |tree| weight(&heads(tree))),
                    best,
                    "{name}, {sentence}\n{text}"
                );
                if *name == "eisner" && best > 0 {
                    assert!(
                        (outcome.log2_probability.unwrap() - total.log2()).abs() < 1e-9,
                        "{sentence}\n{text}"
                    );
                    accepted += 1;
                }
            }
        }
    }
    assert!(accepted > 30, "{accepted}");
}

#[test]
fn eisner_is_cubic_and_takes_an_automaton() {
    let explained = run(&["explain", "-s", "eisner", "-g", "telescope"]).stdout;
    assert!(explained.lines().next().unwrap().ends_with("O(n³) as planned"), "{explained}");
    let scratch = Scratch::new();
    let grammar = scratch.file("g.facts", "root(a, 1). arc(a, a, 1).");
    let listed = run(&["generate", "-s", "eisner", "-g", &grammar, "--max-length", "4"]);
    assert_eq!(listed.stdout, "1 : a\n2 : a a\n7 : a a a\n30 : a a a a\n", "{}", listed.stderr);
}

#[test]
fn conllu_has_a_block_for_each_sentence() {
    let arguments = ["parse", "-s", "eisner", "-g", "telescope", "--input", "-", "--format", "conllu"];
    let printed = run_in(super::common::root(), &arguments, "I saw Mary\nthe Mary\n");
    let expected = "# text = I saw Mary\n1|I|_|_|_|_|2|nsubj|_|_\n2|saw|_|_|_|_|0|root|_|_\n3|Mary|_|_|_|_|2|obj|_|_\n\n\
                    # text = the Mary\n# status = rejected\n1|the|_|_|_|_|_|_|_|_\n2|Mary|_|_|_|_|_|_|_|_\n\n";
    assert_eq!(printed.stdout, expected.replace('|', "\t"));
    let refused = run(&["parse", "-s", "earley", "-g", "english", "--format", "conllu", "John saw Mary"]);
    assert!(refused.code == 2 && refused.stderr.contains("no dependency tree"), "{}", refused.stderr);
}

#[test]
fn a_relation_may_have_a_subtype() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.facts", "root(dog, 1). arc(dog, my, nmod:poss, 1).");
    let printed = run(&["parse", "-s", "eisner", "-g", &grammar, "--format", "conllu", "my dog"]);
    assert!(printed.stdout.contains("\t2\tnmod:poss\t") && printed.stderr.is_empty(), "{}", printed.stderr);
}

#[test]
fn arcs_may_cross_and_their_words_stay_text() {
    let rules = "item all. rule any: ---- all. goal all tree [dependency(0, root, 2 : '<b>'), dependency(2 : '<b>', x, 4 : d),
        dependency(2 : '<b>', '%', 3 : '$'), dependency(3 : '$', '&', 1 : 太郎)].";
    let scratch = Scratch::new();
    let (system, grammar) = (scratch.file("s.rules", rules), scratch.file("g.facts", "none(0)."));
    let printed = |format| run(&["parse", "-s", &system, "-g", &grammar, "--format", format, "a"]).stdout;
    let heads = parse(&system, &grammar, "a", &[])["dependencies"][0].as_array().unwrap().clone();
    assert_eq!(heads.iter().map(|word| word["head"].as_u64().unwrap()).collect::<Vec<_>>(), [3, 0, 2, 2]);
    assert!(printed("text").contains('┼'), "{}", printed("text"));
    let svg = printed("svg");
    let svg = roxmltree::Document::parse(&svg).unwrap();
    assert_eq!(svg.descendants().filter(|node| node.attribute("class") == Some("arc")).count(), 4);
    assert!(svg.descendants().any(|node| node.text() == Some("<b>")));
    assert!(
        [r"\textit{\$}", r"\footnotesize \%", r"\footnotesize \&"]
            .iter()
            .all(|text| printed("latex").contains(text))
    );
}
