//! Formulas, in conditions and in weights.

mod common;

use std::f64::consts::{E, LN_2, LOG2_E};

use common::{Run, Scratch, run_in};
use serde_json::{Value, json};

const FACTS: &str = "c(a, 1, 4). p(third, 1 / 3). p(half, sqrt(1 / 4)). odd(s / np). odd(1 / 0).";

fn attempt(rules: &str, facts: &str, command: &str) -> Run {
    let scratch = Scratch::new();
    scratch.file("r.rules", rules);
    scratch.file("g.facts", facts);
    let command = format!("{command} -s r.rules -g g.facts");
    run_in(scratch.path(), &command.split(' ').collect::<Vec<_>>(), "")
}

/// The conditions are run by a rule, whose plan may be ground, and by a report, on the unifier.
fn solving(conditions: &str) -> Run {
    let rules = format!(
        "reads c(W, N, D), p(Name, P), odd(Term). item out(X). item done.
         rule r: ---- {conditions} out(X).  rule done: ---- done.  goal done.
         report derived = X if out(X).  report solved = X if {conditions}."
    );
    attempt(&rules, FACTS, "parse a --format json")
}

fn weighing(lines: &str) -> Run {
    let rules = format!(
        "reads c(W, N, D), p(Name, P). item s(J).
         rule r: ---- word(0, W, J), c(W, _N, _D) s(J) {lines}.
         goal s(N) if length(N)."
    );
    attempt(&rules, FACTS, "parse --best a --format json")
}

#[track_caller]
fn assert_bits(run: &Run, wanted: f64, what: &str) {
    assert_eq!(run.code, 0, "{what}: {}", run.stderr);
    let found = run.json()[0]["log2_probability"].as_f64().unwrap();
    assert!((found - wanted).abs() <= 1e-13 * wanted.abs().max(1.0), "{what}: {found}, not {wanted}");
}

#[track_caller]
fn assert_refused(run: &Run, cause: &str, what: &str) {
    let said = format!("{}{}", run.stdout, run.stderr);
    assert!(run.code == 2 && said.contains(cause) && said.contains(".rules:"), "{what}: {said}");
}

#[test]
fn a_formula_stands_for_its_value_where_a_number_is_needed() {
    for (conditions, expected) in [
        ("c(_, N, D), X = 1 - N / D", json!(0.75)),
        ("X is log2(pow(4, 3)), X = 6", json!(6)),
        ("X is pow(3, 39)", json!(4052555153018976267_i64)),
        ("X is 9007199254740993 / 1", json!(9007199254740993_i64)),
        ("X = (12 / 2) div 4", json!(1)),
        ("X is log(exp(1 + 1))", json!(2)),
        ("c(_, _, D), X is -sqrt(D) / pow(D, -1)", json!(-8)),
        ("X is P, p(half, P), number(X)", json!(0.5)),
        ("p(X, P), P > 2 / 5", json!("half")),
        ("p(X, P), 1.5 = P + 1", json!("half")),
        ("X = sum{P | p(_, P)}", json!(0.833333333333333)),
        ("0.3 / 0.1 >= 3, 0 / -1.5 >= 0, X = yes", json!("yes")),
        ("X = exp(1), not number(X)", json!("exp(1)")),
        ("Y = s / np, X is Y", json!("s/np")),
        ("3 is X", json!(3)),
    ] {
        let run = solving(conditions);
        assert_eq!(run.code, 0, "{conditions}: {}", run.stderr);
        let reports: &Value = &run.json()[0]["reports"];
        assert_eq!([&reports["derived"], &reports["solved"]], [&expected; 2], "{conditions}");
    }
}

#[test]
fn a_formula_without_a_value_is_an_error() {
    for (conditions, cause) in [
        ("c(_, N, _), X is 1 / (N - 1)", "division by zero"),
        ("odd(Y), X is Y", "division by zero"),
        ("X is pow(0, -1)", "division by zero"),
        ("X is log(0)", "logarithm"),
        ("X is sqrt(-1)", "negative number"),
        ("X is pow(-8, 1 / 3)", "negative number"),
        ("X is exp(710)", "overflow"),
        ("X is exp(-800)", "underflow"),
        ("X is 1e-300 / 1e300", "underflow"),
        ("odd(X), X < 1", "not a number"),
        ("X is 1 / np", "a number is needed"),
        ("X is exp(_Y)", "unbound"),
    ] {
        assert_refused(&solving(conditions), cause, conditions);
    }
}

#[test]
fn weights_scores_and_costs_have_any_size() {
    for (lines, bits) in [
        ("weight 1 - _N / _D", 0.75f64.log2()),
        ("weight P if p(half, P)", -1.0),
        ("weight 2 * exp(1)", (2.0 * E).log2()),
        ("score 5000", 5000.0 / LN_2),
        ("score -_D cost -1 weight 2", 1.0 - 3.0 / LN_2),
        ("cost 1e6", -1e6 / LN_2),
        ("cost 740", -740.0 / LN_2),
        ("cost (_N + _D) / P if p(third, P)", -15.0 / LN_2),
        ("weight pow(1 / _D, 4000)", -8000.0),
        ("weight pow(-2, 4000)", 4000.0),
        ("weight _D * exp(-2000) / sqrt(exp(2000))", 2.0 - 3000.0 * LOG2_E),
    ] {
        assert_bits(&weighing(lines), bits, lines);
    }
    for (lines, cause) in [
        ("weight pow(-2, 4001)", "cannot be negative"),
        ("weight exp(5000) / 0", "division by zero"),
        ("score log(_N - 1)", "logarithm"),
        ("cost 1.7e308", "must lie between"),
        ("score high", "a number is needed"),
    ] {
        assert_refused(&weighing(lines), cause, lines);
    }
}

#[test]
fn a_probability_fact_may_be_a_formula() {
    let rules = "item s. rule r: ---- s choice a given b. goal s.";
    let run = attempt(rules, "probability(b, a, exp(-2) / 4).", "parse --best a --format json");
    assert_bits(&run, -2.0 - 2.0 / LN_2, "exp(-2) / 4");
    let run = attempt(rules, "probability(b, a, exp(-2000)).", "parse --best a");
    assert!(run.code == 2 && run.stderr.contains("g.facts:1:") && run.stderr.contains("underflow"));
}

#[test]
fn score_and_cost_are_still_names() {
    let rules = "reads score(W, S). item cost. item score. item cost(C).
        rule a: ---- score(a, S) cost(S) score S.
        rule b: cost(_) ---- length(_) cost weight 2.
        rule c: cost ---- length(_) score cost 1 tree cost.
        rule d: score ---- length(0) cost.
        goal score cost 1.";
    assert_bits(&attempt(rules, "score(a, 5).", "parse --best a --format json"), 1.0 + 3.0 / LN_2, rules);
}

#[test]
fn check_warns_of_div_as_a_fraction() {
    for (weight, is_warned) in [("1 - N div D", true), ("N * (D - 1) div 2", false), ("1 - N / D", false)] {
        let rules = format!("reads c(W, N, D). item s. rule r: ---- c(_, N, D) s weight {weight}. goal s.");
        let said = attempt(&rules, "c(a, 1, 4).", "check").stdout;
        assert_eq!(said.contains("`div` rounds down"), is_warned, "{weight}: {said}");
    }
}
