//! Scores from the sentence: sums, best trees and marginals against a list of all trees.

use std::collections::BTreeMap;

use chartwright::{Annotated, Argument, Grammar, Outcome, Parser, Status, System};
use fastrand::Rng;

use super::dependency::{heads, projective_trees};
use super::{count, options, seeds};

const LABELS: [&str; 2] = ["x", "y"];

/// By the two positions and the label. A fifth of them are impossible.
fn scores(words: usize, rng: &mut Rng) -> Vec<f64> {
    let cells = (words + 1) * (words + 1) * LABELS.len();
    (0..cells).map(|_| if rng.u8(..5) == 0 { f64::NEG_INFINITY } else { 6.0 * rng.f64() - 3.0 }).collect()
}

fn decoder(system: &str, relation: &str) -> Parser {
    let mut options = options(&[], 1);
    options.marginals = Some(relation.to_owned());
    Parser::new(&System::load(system).unwrap(), &Grammar::none(), &options).unwrap()
}

fn decode(parser: &Parser, relation: &str, words: usize, scores: &[f64]) -> Outcome {
    let mut sentence = Annotated::new(vec!["a"; words]);
    let labels = LABELS.map(|label| Argument::Atom(label.to_owned()));
    sentence.add_array(relation, &[words + 1, words + 1, LABELS.len()], scores.to_vec(), &labels).unwrap();
    parser.session().parse_annotated(&sentence).unwrap()
}

/// What a list of unlabelled trees comes to, each given as its pairs of positions.
struct Listed {
    count: usize,
    sum: f64,
    best: f64,
    best_pairs: Vec<(usize, usize)>,
    marginals: Vec<f64>,
}

fn listed(trees: &[Vec<(usize, usize)>], words: usize, scores: &[f64]) -> Listed {
    let mut all =
        Listed { count: 0, sum: 0.0, best: 0.0, best_pairs: vec![], marginals: vec![0.0; scores.len()] };
    for pairs in trees {
        for labels in 0..1_usize << pairs.len() {
            let cell = |(at, &(from, to)): (usize, &(usize, usize))| {
                2 * (from * (words + 1) + to) + (labels >> at & 1)
            };
            let cells: Vec<_> = pairs.iter().enumerate().map(cell).collect();
            let weight = cells.iter().map(|&cell| scores[cell]).sum::<f64>().exp();
            all.count += usize::from(weight > 0.0);
            all.sum += weight;
            cells.iter().for_each(|&cell| all.marginals[cell] += weight);
            if weight > all.best {
                all.best = weight;
                all.best_pairs.clone_from(pairs);
            }
        }
    }
    all.marginals.iter_mut().for_each(|own| *own /= all.sum);
    all
}

fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() < tolerance, "{found} is not {expected}");
}

/// Returns whether there is a tree.
fn assert_agrees(outcome: &Outcome, all: &Listed) -> bool {
    assert_eq!(count(outcome), all.count);
    if all.count > 0 {
        assert_close(outcome.log2_probability.unwrap(), all.sum.log2(), 1e-9);
        assert_close(outcome.tree_log2_probabilities[0], all.best.log2(), 1e-9);
        let marginals = outcome.marginals_of_facts(all.marginals.len()).unwrap();
        marginals
            .iter()
            .zip(&all.marginals)
            .for_each(|(&found, &expected)| assert_close(found, expected, 1e-9));
    }
    all.count > 0
}

#[test]
fn the_dependency_parsers_agree_with_enumeration() {
    let [eisner, standard, eager] =
        ["eisner", "arc-standard", "arc-eager"].map(|name| decoder(name, "score"));
    let mut accepted = 0;
    for words in 1..=6 {
        let trees: Vec<Vec<_>> =
            projective_trees(words).into_iter().map(|own| own.into_iter().zip(1..).collect()).collect();
        for seed in seeds(4) {
            let scores = scores(words, &mut Rng::with_seed(seed));
            let all = listed(&trees, words, &scores);
            accepted += usize::from(assert_agrees(&decode(&eisner, "score", words, &scores), &all));
            let best: Vec<_> = all.best_pairs.iter().map(|&(head, _)| head).collect();
            for parser in [&eisner, &standard, &eager] {
                let outcome = decode(parser, "score", words, &scores);
                assert_eq!(outcome.trees.first().map(heads).unwrap_or_default(), best);
                outcome
                    .tree_log2_probabilities
                    .iter()
                    .for_each(|&bits| assert_close(bits, all.best.log2(), 1e-9));
            }
        }
    }
    assert!(accepted >= 20, "{accepted}");
}

fn bracketings(from: usize, to: usize) -> Vec<Vec<(usize, usize)>> {
    let mut all = if to == from + 1 { vec![vec![(from, to)]] } else { vec![] };
    for middle in from + 1..to {
        for left in bracketings(from, middle) {
            all.extend(
                bracketings(middle, to).into_iter().map(|right| [&[(from, to)], &left[..], &right].concat()),
            );
        }
    }
    all
}

#[test]
fn the_decoder_of_spans_agrees_with_enumeration() {
    let parser = decoder("span-cky", "span");
    let mut accepted = 0;
    for words in 1..=6 {
        for seed in seeds(3) {
            let scores = scores(words, &mut Rng::with_seed(seed));
            let all = listed(&bracketings(0, words), words, &scores);
            accepted += usize::from(assert_agrees(&decode(&parser, "span", words, &scores), &all));
        }
    }
    assert!(accepted >= 12, "{accepted}");
}

#[test]
fn the_empty_label_makes_no_node() {
    let mut sentence = Annotated::from_text("a b c");
    let spans =
        "span(0, 3, s, 0). span(0, 2, '', 0). span(0, 1, x, 0). span(1, 2, '', 0). span(2, 3, '', 0).";
    sentence.add_facts(spans).unwrap();
    let outcome = decoder("span-cky", "_").session().parse_annotated(&sentence).unwrap();
    assert_eq!(outcome.trees[0].to_string(), "(s (x a) b c)");
}

#[test]
fn marginals_are_the_gradient_of_the_log_sum() {
    const STEP: f64 = 1e-4;
    for (system, relation, words) in [
        ("eisner", "score", 14),
        ("span-cky", "span", 14),
        ("arc-standard", "score", 7),
        ("arc-eager", "score", 7),
    ] {
        let parser = decoder(system, relation);
        let scores: Vec<_> =
            scores(words, &mut Rng::with_seed(1)).into_iter().map(|own| own.max(-3.0)).collect();
        let outcome = decode(&parser, relation, words, &scores);
        let marginals = outcome.marginals_of_facts(scores.len()).unwrap();
        let notable: Vec<_> = (0..scores.len()).filter(|&cell| marginals[cell] > 0.01).collect();
        for cell in Rng::with_seed(2).choose_multiple(notable, 5).into_iter().chain([0]) {
            let [below, above] = [-STEP, STEP].map(|step| {
                let mut moved = scores.clone();
                moved[cell] += step;
                decode(&parser, relation, words, &moved).log2_probability.unwrap() * 2_f64.ln()
            });
            assert_close(marginals[cell], (above - below) / (2.0 * STEP), 1e-6);
        }
    }
}

/// A proof goes round the loop k times with the chance 2⁻ᵏ⁻¹, and so once on average.
#[test]
fn an_item_on_a_cycle_is_used_more_than_once() {
    let mut options = options(&[], 1);
    options.marginals = Some("found(X, I, J)".to_owned());
    let parser = super::parser(
        &System::load("cky").unwrap(),
        "g.pcfg",
        "S -> S [0.5] | 'a' [0.5] | X [0]\nX -> 'a' [1]",
        &options,
    );
    let outcome = parser.parse("a").unwrap();
    assert_eq!(outcome.status, Status::Accepted);
    let found: BTreeMap<_, _> =
        outcome.marginals.unwrap().into_iter().map(|own| (own.item, own.marginal)).collect();
    assert_eq!(found.len(), 3);
    for (item, expected) in [("[S, 0, 1]", 2.0), ("['a', 0, 1]", 1.0), ("[X, 0, 1]", 0.0)] {
        assert_close(found[item], expected, 1e-9);
    }
}
