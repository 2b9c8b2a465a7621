//! The best proof: where weights exceed 1, are huge, tie, or have no sum.

use chartwright::{Options, Parser, Search};
use serde_json::{Value, json};

use super::faults::{assert_has, attempt, refused};
use super::{CHART_SYSTEMS, assert_near, options, pcfg, system, weight};

const SEARCHES: [&str; 6] = [
    "--best",
    "--best --max-items 100000",
    "--no-sum",
    "--no-sum --no-factoring",
    "--best --search first",
    "--beam 99",
];

fn best(result: &Value) -> f64 {
    weight(result["tree_log2_probabilities"][0].as_f64())
}

#[test]
fn a_gain_that_the_search_has_not_met_still_counts() {
    let files =
        [("g.pcfg", "S -> 'a' [0.5] | B [1.0]\nB -> 'a' [0.25]"), ("w", "probability('S', ['B'], 8).")];
    for search in SEARCHES {
        let run =
            attempt(&files, &format!("parse -s cky -g g.pcfg --weights w --format json {search} a"), "");
        assert_near(best(&run.json()[0]), 2.0, 1e-12, search);
    }
    for (factor, gain) in [
        ("weight 8", 8.0),
        ("weight P if n(P, _)", 8.0),
        ("weight P / Q if n(P, Q)", 4.0),
        ("weight Q * Q - 1 if n(_, Q)", 3.0),
        ("weight P if twice(P)", 16.0),
        ("weight 3 * J", 3.0),
        ("score Q if n(_, Q)", 2f64.exp()),
    ] {
        let rules = format!(
            "reads n(P, Q). item near(J). item far(J). goal near(N) if length(N).
            vocabulary W if n(_, _), W = a.
            twice(R) if n(P, _), R = P + P.
            rule direct: ---- word(0, a, J) near(J) weight 0.5.
            rule detour: ---- word(0, a, J) far(J) weight 0.25.
            rule back: far(J) ---- near(J) {factor}."
        );
        let files = [("r.rules", &rules[..]), ("g.facts", "n(8, 2).")];
        for search in SEARCHES {
            let run = attempt(&files, &format!("parse -s r.rules -g g.facts --format json {search} a"), "");
            assert_near(best(&run.json()[0]), gain / 4.0, 1e-12, factor);
        }
    }
}

#[test]
fn best_first_search_still_ends_where_no_weight_is_above_one() {
    for factor in ["weight C / T", "weight 1 - C / T", "cost C + T"] {
        let rules = format!(
            "reads n(W, C, T). item at(J, Depth). goal at(N, 3) if length(N).
            rule start: ---- word(0, a, J) at(J, 0).
            rule deeper(C): at(J, D) ---- n(_, C, T) at(J, D + 1) {factor}."
        );
        let files = [("r.rules", &rules[..]), ("g.facts", "n(a, 1, 2). n(b, 30, 40).")];
        let run = attempt(&files, "parse -s r.rules -g g.facts --best --search first --max-items 1000 a", "");
        assert_eq!((run.code, &run.stderr[..]), (0, ""), "{factor}");
    }
}

#[test]
fn huge_costs_do_not_hide_small_ones() {
    let grammar = ("g.pcfg", "S -> 'b' R [0.5] | 'c' R [0.5]\nR -> 'a' R [0.5] | 'a' [0.5]");
    let command = "parse -s earley -g g.pcfg --best --format json --lattice l";
    for cost in ["100000", "-100000"] {
        let rest: String = (1..80).map(|from| format!("{from} {} a {cost}\n", from + 1)).collect();
        for [better, worse] in [["b", "c"], ["c", "b"]] {
            let lattice = format!("0 1 {worse} 0.001\n0 1 {better}\n{rest}80");
            for search in ["all", "first"] {
                let run = attempt(&[grammar, ("l", &lattice)], &format!("{command} --search {search}"), "");
                assert_eq!(run.json()[0]["words"][0], better, "{cost} {search}");
            }
        }
    }
    for score in ["1e15", "-1e15"] {
        for [b, c, better] in [["0.5", "0.501", "c"], ["0.501", "0.5", "b"]] {
            let rules = format!(
                "item at(J). goal at(N) if length(N).
                rule start: ---- at(0) tree start.
                rule b: at(I) ---- word(I, a, J) at(J) weight {b} score {score} tree b.
                rule c: at(I) ---- word(I, a, J) at(J) weight {c} score {score} tree c."
            );
            let files = [("r.rules", &rules[..]), ("g.facts", "unread(a).")];
            let run = attempt(&files, "parse -s r.rules -g g.facts --best --format json a a a", "");
            assert_eq!(run.json()[0]["trees"][0], format!("({better})"), "{score}");
        }
    }
}

#[test]
fn tied_trees_depend_on_no_evaluator_plan_or_search() {
    for text in ["S -> S S [0.25] | 'a' [0.75]", "S -> S S S [0.25] | S T S [0.25] | 'a' [0.5]\nT -> S [1.0]"]
    {
        for name in CHART_SYSTEMS {
            for (length, trees) in [(3, 1), (5, 2), (9, 1), (13, 1), (13, 7)] {
                let found = |set: fn(Options) -> Options| {
                    let options = set(options(|options| (options.best, options.trees) = (true, trees)));
                    let outcome = Parser::new(&system(name), &pcfg(text), &options)
                        .unwrap()
                        .parse(&"a ".repeat(length));
                    outcome.unwrap().trees.iter().map(ToString::to_string).collect::<Vec<_>>()
                };
                let swept = found(Options::with_sweeping);
                assert_eq!(swept, found(Options::with_chart), "{name} {length}");
                assert_eq!(swept, found(|options| options.with_factoring(false)), "{name} {length}");
                let first = |mut options: Options| {
                    options.search = Some(Search::First);
                    options
                };
                assert!(trees > 1 || swept == found(first), "{name} {length}");
            }
        }
    }
}

#[test]
fn a_best_proof_needs_no_sum() {
    let grammar = ("g.cfg", "S -> A | B | 'a'\nA -> C\nB -> C\nC -> S");
    let weights = |back: &str| {
        format!("probability('S', [terminal(a)], 3). probability('C', ['S'], {back}). otherwise(0.2).")
    };
    for search in SEARCHES {
        let command = format!("parse -s cky -g g.cfg --weights w --format json {search} a");
        // A cycle weighs 0.2 × 0.2 times this.
        for back in ["20", "25"] {
            let run = attempt(&[grammar, ("w", &weights(back))], &command, "");
            let result = &run.json()[0];
            assert_eq!((run.code, &result["trees"]), (0, &json!(["(S a)"])), "{search}");
            assert_near(best(result), 3.0, 1e-12, search);
            assert!(result["log2_probability"].is_null());
            assert_eq!(
                run.stderr.contains("diverges"),
                !search.contains("no-sum"),
                "{search}: {}",
                run.stderr
            );
        }
        for back in ["26", "25.000000000001"] {
            refused(&[grammar, ("w", &weights(back))], &command, &["gains weight"]);
            refused(&[grammar, ("w", &weights(back))], &format!("{command} --trees 0"), &["gains weight"]);
        }
    }
    // No proof that weighs anything goes round this cycle.
    let files = [("g.cfg", "S -> A | 'a'\nA -> A | 'a'"), ("w", "probability('S', ['A'], 0). otherwise(2).")];
    assert_eq!(
        best(&attempt(&files, "parse -s cky -g g.cfg --weights w --best --format json a", "").json()[0]),
        2.0
    );
}

#[test]
fn no_sum_gives_the_trees_and_nothing_else() {
    let files = [
        ("g.pcfg", "S -> S S [0.75] | 'a' [0.25]"),
        (
            "s.toml",
            "system = 'cky'\ngrammar = 'g.pcfg'\nsum = false\n[[case]]\nsentence = 'a'\nexpect = { count = nan, tree_log2_probabilities = [-2] }",
        ),
    ];
    for flags in ["-s cky", "-s earley --no-factoring"] {
        let run = attempt(
            &files,
            &format!("parse {flags} -g g.pcfg --best --no-sum --trees 5 --format json a a a"),
            "",
        );
        let result = &run.json()[0];
        assert!(result["count"].is_null() && result["log2_probability"].is_null() && run.stderr.is_empty());
        assert_eq!(result["trees"].as_array().unwrap().len(), 2);
        assert_near(best(result), 9.0 / 1024.0, 1e-12, flags);
    }
    let run = attempt(&files, "compare -s cky -s earley -g g.pcfg --no-sum --format json a a a", "");
    assert!(run.json()[0]["agree"] == true && run.json()[0]["results"][0]["count"].is_null());
    assert_eq!(attempt(&files, "test s.toml", "").code, 0);
}

#[test]
fn only_a_probability_is_called_one() {
    let many: String = (0..2000).map(|at| format!("S -> 'w{at}' [0.0005]\n")).collect();
    let files = [
        ("proper.pcfg", "S -> 'a' [0.5] | 'b' [0.5]"),
        ("heavy.pcfg", "S -> 'a' [0.5] | 'b' [0.75]"),
        ("endless.pcfg", "S -> 'a' [0.5] | S S [0.75]"),
        ("many.pcfg", &many),
        ("too-many.pcfg", &format!("{many}S -> 'a' [0.5]")),
        ("twice", "0 1 a\n0 2 a\n1\n2"),
    ];
    for (command, name) in [
        ("parse --best -s cky -g proper.pcfg a", "probability"),
        ("parse --no-sum -s cky -g proper.pcfg a", "probability"),
        ("parse --best --search first -s top-down -g garden-path the horse fell", "probability"),
        ("parse --best -s cky -g many.pcfg w7", "probability"),
        ("surprisal -s cky -g proper.pcfg a", "probability"),
        ("parse --best -s cky -g heavy.pcfg a", "weight"),
        ("parse --best -s cky -g heavy.pcfg --format svg a", "weight"),
        ("parse --no-sum -s cky -g heavy.pcfg a", "weight"),
        ("parse --best -s cky -g endless.pcfg a", "weight"),
        ("parse --best -s cky -g too-many.pcfg a", "weight"),
        ("parse --best -s cky -g proper.pcfg --lattice twice", "weight"),
        ("parse --best -s arc-standard -g telescope John saw Mary", "weight"),
        ("surprisal -s cky -g heavy.pcfg a", "weight"),
    ] {
        let said = attempt(&files, command, "").stdout;
        let names: Vec<_> = said.split("log2 ").skip(1).collect();
        assert!(!names.is_empty() && names.iter().all(|rest| rest.starts_with(name)), "{command}: {said}");
    }
}

#[test]
fn a_snapshot_that_calls_a_weight_a_probability_still_passes() {
    let suite = "system = 'cky'\ngrammar = 'g.pcfg'\nbest = true\npin = ['reports']\nsentences = ['a']";
    for (bits, code) in [("-1.0000", 0), ("-2.0000", 1)] {
        let pinned = format!(
            "---\ndescription: pinned by chartwright test\n---\na\naccepted: 1 proof, log2 probability {bits}\n"
        );
        let files = [("g.pcfg", "S -> 'a' [0.5] | 'b' [0.75]"), ("s.toml", suite), ("s/a.snap", &pinned)];
        assert_eq!(attempt(&files, "test s.toml", "").code, code);
    }
}

#[test]
fn training_starts_from_the_weights_as_they_are_given() {
    let files = [("g.cfg", "S -> S S | 'a'"), ("cycle.cfg", "S -> S | 'a'"), ("w", "otherwise(4).")];
    let run = attempt(&files, "train -s cky -g g.cfg --weights w -i -", "a a a");
    // Two proofs of five choices; the next rounds have 2 × 0.4² × 0.6³.
    assert_has(
        &run.stderr,
        &["round 1: log2 likelihood 11.0000", "round 3: log2 likelihood -3.8548", "more than 1"],
    );
    let run = attempt(&files, "train -s cky -g cycle.cfg --weights w -i -", "a");
    assert_has(&run.stderr, &["round 1: log2 likelihood 0.0000", "were scaled"]);
}
