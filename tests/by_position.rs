//! `not` and aggregates over items that end earlier, or span less.

mod common;

use common::{Scratch, parse_all, run};
use serde_json::Value;

fn outcomes(rules: &str, sentences: &[String], flags: &[&str]) -> Vec<Value> {
    let scratch = Scratch::new();
    parse_all(&scratch.file("my.rules", rules), &scratch.file("my.facts", ""), &sentences.join("\n"), flags)
}

/// A player takes the first word, or both outer words if they are alike, and loses who has no move.
const GAME: &str = "item wins(I, J).
    rule left: ---- word(I, _, K), position(J), K <= J, not wins(K, J) wins(I, J).
    rule both: ---- word(I, W, K), word(L, W, J), K <= L, not wins(K, L) wins(I, J).
    goal wins(0, N) if length(N).";

fn wins(words: &[&str]) -> bool {
    match words {
        [] => false,
        [first, inner @ .., last] if first == last && !wins(inner) => true,
        [_, rest @ ..] => !wins(rest),
    }
}

#[test]
fn negation_over_shorter_spans_plays_a_game_as_minimax_does() {
    let spell = |bits: u32| (0..bits.ilog2()).map(|at| ["a", "b"][(bits >> at & 1) as usize]).collect();
    let games: Vec<Vec<_>> = (2..256).map(spell).collect();
    let sentences: Vec<_> = games.iter().map(|words| words.join(" ")).collect();
    for flags in [&[][..], &["--no-factoring"], &["--search", "first"]] {
        let found = outcomes(GAME, &sentences, flags);
        assert_eq!(found.len(), games.len());
        for (words, outcome) in games.iter().zip(found) {
            assert_eq!(outcome["status"] == "accepted", wins(words), "{words:?} {flags:?}");
        }
    }
}

#[test]
fn an_item_without_a_rule_does_not_upset_the_order() {
    let rules = format!("{GAME} item never(I, J). rule dead: never(I, J) ---- wins(I, J).");
    let found = outcomes(&rules, &["a".into(), "a b".into()], &[]);
    assert_eq!([&found[0]["status"], &found[1]["status"]], ["accepted", "rejected"]);
}

#[test]
fn a_sum_over_earlier_positions_gives_the_fibonacci_numbers() {
    let rules = "item ways(J, N).
        rule start: ---- ways(0, 1).
        rule next: ---- word(_, _, J), N = sum{M | ways(I, M), I < J, J - I <= 2} ways(J, N).
        goal ways(N, _) if length(N).
        report ways = M if length(N), ways(N, M).";
    let found = outcomes(rules, &["a ".repeat(10), "a ".repeat(30)], &[]);
    assert_eq!([&found[0]["reports"]["ways"], &found[1]["reports"]["ways"]], [89, 1_346_269]);
}

#[test]
fn a_negation_that_may_not_be_earlier_is_refused() {
    for body in [
        "word(_, _, J), not kept(J)",
        "word(J, _, I), not kept(I)",
        "position(I), position(J), I <= J, not kept(I)",
    ] {
        let scratch = Scratch::new();
        let rules = format!(
            "item kept(J). rule back: kept(J) ---- word(I, _, J) kept(I). rule r: ---- {body} kept(J). goal kept(0)."
        );
        let refused = run(&["explain", "-s", &scratch.file("my.rules", rules)]);
        assert!(
            refused.code == 2 && refused.stderr.contains("strictly earlier"),
            "{body}: {}",
            refused.stderr
        );
    }
}

#[test]
fn the_bound_counts_every_span() {
    let scratch = Scratch::new();
    let plan = run(&["explain", "-s", &scratch.file("my.rules", GAME)]).stdout;
    assert!(plan.lines().next().unwrap().contains("O(n²) as written"), "{plan}");
}
