//! What the planner makes of known rules.

mod common;

use common::{Scratch, parse};

#[test]
fn the_naive_bilexical_rule_is_planned_one_power_lower() {
    let scratch = Scratch::new();
    let system = scratch.file(
        "bilexical.rules",
        "reads takes(Head, Dependent).
         item span(I, H, J).
         rule word: --- word(I, _, J) span(I, I, J).
         rule right: span(I, H, J), span(J, D, K) --- word(H, A, _), word(D, B, _), takes(A, B) span(I, H, K).
         rule left: span(I, D, J), span(J, H, K) --- word(H, A, _), word(D, B, _), takes(A, B) span(I, H, K).
         goal span(0, _, N) if length(N).",
    );
    assert!(
        common::run(&["explain", "-s", &system])
            .stdout
            .starts_with("bilexical, a chart system: O(n⁵) as written, O(n⁴) as planned")
    );
    // Each of the Catalan(5) = 42 bracketings of six words has 2⁵ choices of heads.
    let grammar = scratch.file("any.facts", "takes(a, a).");
    assert_eq!(parse(&system, &grammar, "a a a a a a", &[])["count"], "1344");
}

#[test]
fn explain_gives_a_bound_only_where_there_is_one() {
    for (system, bound) in [
        ("earley", "O(n³) as planned"),
        ("cky", "O(n³) as planned"),
        ("shift-reduce", "no bound found"),
        ("fcfg-earley", "no bound found"),
    ] {
        assert!(
            common::run(&["explain", "-s", system]).stdout.lines().next().unwrap().ends_with(bound),
            "{system}"
        );
    }
}

#[test]
fn a_join_is_not_stored_ahead_of_the_filter_that_thins_it() {
    let plan = common::run(&["explain", "-s", "earley-lookahead"]).stdout;
    assert!(plan.contains("store part#2(B, J, K)") && !plan.contains("part#3"), "{plan}");
}
