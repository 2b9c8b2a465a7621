//! The fast evaluator gives what the usual one does, and goes by a file's shape alone.

mod common;

use chartwright::{Grammar, Options, Outcome, Parser, System};
use common::{Scratch, run};

const SYSTEMS: [&str; 4] = ["earley", "earley-lookahead", "cky", "cky-prefix"];

/// With empty rules, cycles, and categories that have many productions.
fn random_grammar(rng: &mut fastrand::Rng) -> String {
    let mut productions = vec!["S -> A B".to_owned(), "A -> 'a'".to_owned(), "B -> 'b'".to_owned()];
    for _ in 0..rng.usize(2..16) {
        let body = (0..[0, 1, 2, 2, 2, 2, 3, 3][rng.usize(..8)])
            .map(|_| ["S", "A", "B", "'a'", "'b'"][rng.usize(..5)]);
        let body = body.collect::<Vec<_>>().join(" ");
        let production = format!("{} -> {body}", ["S", "S", "A", "B"][rng.usize(..4)]);
        if !productions.contains(&production) {
            productions.push(production);
        }
    }
    productions.iter().map(|production| format!("{production} [0.0{}]\n", rng.usize(1..7))).collect()
}

fn both(system: &System, grammar: &Grammar, best: bool) -> [Parser; 2] {
    let mut options = Options::default();
    (options.best, options.trees) = (best, 3);
    [options.clone().with_sweeping(), options.with_chart()]
        .map(|options| Parser::new(system, grammar, &options).unwrap())
}

fn figures(outcome: &Outcome) -> impl PartialEq + std::fmt::Debug {
    let weights = outcome.log2_probability.iter().chain(&outcome.tree_log2_probabilities);
    let weights: Vec<_> = weights.map(|bits| format!("{bits:.7}")).collect();
    let counts = (outcome.count.clone(), outcome.items, outcome.inferences, outcome.trees.len());
    (outcome.status, outcome.failed_at, counts, weights)
}

#[test]
fn both_evaluators_agree_on_random_grammars() {
    let (mut rng, mut finite, mut cyclic) = (fastrand::Rng::with_seed(1), 0, 0);
    for (round, system) in
        SYSTEMS.map(|name| System::load(name).unwrap()).iter().cycle().take(100).enumerate()
    {
        let text = random_grammar(&mut rng);
        let parsers = both(system, &Grammar::from_source("g.pcfg", &text).unwrap(), round % 3 == 0);
        let mut sessions = [parsers[0].session(), parsers[1].session()];
        for length in (0..8).chain(0..8) {
            let sentence: String = (0..length).map(|_| ["a ", "b "][rng.usize(..2)]).collect();
            let [swept, usual] = [0, 1].map(|at| sessions[at].parse(&sentence, true).unwrap());
            assert!(swept.is_swept() && !usual.is_swept(), "{}\n{text}", system.name());
            assert_eq!(figures(&swept), figures(&usual), "{}, “{sentence}”\n{text}", system.name());
            let count = swept.count.unwrap();
            finite += usize::from(count.parse().is_ok_and(|count: u64| count > 1));
            cyclic += usize::from(count == "infinite");
        }
    }
    assert!(finite > 50 && cyclic > 50, "{finite} {cyclic}");
}

#[test]
fn a_row_that_derives_itself_is_counted_once() {
    let rules = "reads production(A, Body). item p(A, I, J).
        rule word: ---- word(I, W, J) p(terminal(W), I, J).
        rule empty: ---- production(A, []), position(I) p(A, I, I).
        rule pair: p(B, I, J), p(C, J, K) ---- production(A, [B, C]) p(A, I, K).
        goal p('S', 0, N) if length(N).";
    let grammar = Grammar::from_source("g.cfg", "S -> S E | 'a' E | S S\nE -> | E E").unwrap();
    let [swept, usual] = both(&System::from_source("my.rules", rules).unwrap(), &grammar, false)
        .map(|parser| parser.parse("a a a").unwrap());
    assert!(swept.is_swept());
    assert_eq!(figures(&swept), figures(&usual));
}

#[test]
fn of_two_axioms_for_one_item_the_first_derived_gives_the_tree() {
    let rules = "item p(I, J). vocabulary _. goal p(N, N) if length(N).
        rule late: ---- p(_, J) p(J, J) tree late.
        rule early: ---- position(I) p(I, I) tree early.";
    let (system, grammar) = (System::from_source("my.rules", rules), Grammar::from_source("g.facts", "x."));
    let [swept, usual] =
        both(&system.unwrap(), &grammar.unwrap(), false).map(|parser| parser.parse("a").unwrap().trees);
    assert!(swept == usual && usual[0].to_string().contains("early"), "{swept:?}");
}

#[test]
fn every_width_of_a_set_of_positions_gives_the_catalan_number() {
    let grammar = Grammar::from_source("g.cfg", "S -> S S | 'a'").unwrap();
    let [parser, _] = both(&System::load("cky-prefix").unwrap(), &grammar, false);
    for words in [63u32, 64, 65, 127, 128] {
        let catalan =
            (1..words).fold(num_bigint::BigUint::from(1u32), |last, n| last * (4 * n - 2) / (n + 1));
        let outcome = parser.parse(&"a ".repeat(words as usize)).unwrap();
        assert_eq!((outcome.is_swept(), outcome.count), (words < 128, Some(catalan.to_string())));
    }
}

#[test]
fn explain_names_the_evaluator_and_the_rule_that_prevents_the_fast_one() {
    let rules = "item span(To, Tag, From).
        rule leaf: ---- word(I, W, J) span(J, W, I).
        rule pair: span(K, x, J), span(J, T, I) ---- span(K, T, I).
        goal span(N, x, 0) if length(N).";
    let scratch = Scratch::new();
    let second_line = |more: &str| {
        let plan = run(&["explain", "-s", &scratch.file("my.rules", format!("{rules} {more}"))]).stdout;
        plan.lines().nth(1).unwrap().to_owned()
    };
    assert!(second_line("").starts_with("The fast evaluator"), "{}", second_line(""));
    let gapped = second_line("rule gap: span(J, x, I), span(L, y, K) ---- J < K span(L, x, I).");
    assert!(gapped.starts_with("The general evaluator") && gapped.contains("rule gap"), "{gapped}");
}
