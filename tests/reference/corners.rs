//! Programs that the generator finds about once in ten thousand, and on which a plan could be told from the result.

use fastrand::Rng;

use crate::generator::Case;
use crate::judge::interpret;
use crate::{check, engine};

/// The number of items that the engine and the interpreter agree on, or `None` for an error.
#[track_caller]
fn agreed(rules: &str, facts: &[&str], sentence: &str) -> Option<usize> {
    let case = Case {
        libraries: vec![],
        statements: rules.lines().map(|line| line.trim().to_owned()).collect(),
        facts: facts.iter().map(|&fact| fact.to_owned()).collect(),
        sentences: vec![sentence.to_owned()],
    };
    let meanings = interpret(&case);
    let (_, meaning) = meanings.iter().flatten().next().expect("the interpreter settles it");
    for seed in 0..4 {
        if let Err(found) = check(&engine(), &case, &meanings, &mut Rng::with_seed(seed)) {
            panic!("{found}");
        }
    }
    meaning.most.fault.is_none().then_some(meaning.most.items.len())
}

#[test]
fn equivalent_constraints_give_one_item() {
    let rules = "item f(X, Y, Z).
        rule a: ---- (X, Y) != (Y, 1)  f(X, Y, a).
        rule b: ---- (Y, X) != (X, 1)  f(X, Y, a).
        rule c: ---- (X, Y) != (1, 1)  f(X, Y, a).
        rule d: ---- (X, Y) != (Y, Z)  f(X, Y, Z).
        rule e: ---- var(Z), var(Y), (Z, X) != (Y, Z)  f(X, Y, Z).
        rule f: ---- (X, Y) != (g(Z), Z)  f(X, Y, Z).
        rule g: ---- (Z, X) != (Y, g(Y))  f(X, Y, Z).
        goal f(1, 2, a).";
    assert_eq!(agreed(rules, &[], "a"), Some(3));
}

#[test]
fn a_constraint_keeps_its_form_from_item_to_item() {
    let rules = "reads clause(Name, Head, Words, Body).
        item f(P).
        rule zero: ---- f(_H).
        rule two: f(C) ---- B != C, clause(_R, H, _Ws, [B, C])  f(H).
        goal f(p(s)).";
    let fact = "clause(r8, p(s, [C, D]), [e(_B)], [p(s, [D, D]), p(_L, [C, 1])]).";
    assert_eq!(agreed(rules, &[fact], "a b"), Some(4));
    let rules = "reads clause(Name, Head, Words, Body).
        item f(P).
        rule zero: ---- clause(_R, H, Ws, []), ok(Ws)  f(H) weight 1 / 4.
        rule one: ---- f(_H) weight 1 / 4.
        rule two(R): f(B), f(C) ---- B != C, clause(R, H, _Ws, [B, C])  f(H) weight 1 / 4.
        ok([w(I, W, J) | _Rest]) if word(I, W, J).
        goal f(p(s)).";
    let facts = [
        "clause(r5, p(s, [A, B]), [w(A, a, B)], []).",
        "clause(r8, p(s, [A, C]), [], [p(s, [C, C]), p(s, [A, _B])]).",
    ];
    assert!(agreed(rules, &facts, "a a").is_some());
}

#[test]
fn a_row_that_nobody_asks_for_need_not_end() {
    for endless in [
        "(word(_, b, _) or concat([[b, b | T]], L), T = L)",
        "length(_), size(_, _)",
        "length(N), member(N, _)",
        "length(N), up(N)",
        "length(N), ping([N])",
    ] {
        let rules = format!(
            "size([], 0).
            size([_ | Rest], s(N)) if size(Rest, N).
            up(N) if up(s(N)).
            ping([X]) if pong(X).
            pong(X) if ping([[X]]).
            h(a) if {endless}.
            item p.
            rule r: ---- not h(c)  p.
            goal p."
        );
        assert_eq!(agreed(&rules, &[], "c"), Some(1));
    }
}

#[test]
fn a_helper_that_recurs_through_an_item_is_a_table() {
    let rules = "item p(X).
        item q(X).
        rule p: ---- p(_).
        open(X) if p(X).
        h(N) if open(N), word(N + 1, _, N), q(_).
        rule q: q(_) ---- h(_)  q(_).
        goal q(0).";
    assert_eq!(agreed(rules, &[], "b"), None);
}

#[test]
fn a_recursive_helper_that_builds_from_its_argument_is_run_on_demand() {
    let rules = "h(A, 0) if parts(_, A, [b]).
        h(A, N) if h(A, N).
        item p(X).
        item q.
        rule q: p(_) ---- h(b, 1)  q.
        goal q.";
    assert_eq!(agreed(rules, &[], "c"), Some(0));
}

#[test]
fn a_premise_may_be_bound_through_first_or_by_a_helper_that_tests() {
    let rules = "same(X, X).
        h([A]) if _ = first{T | A = first{B | same(B, T)}}, B = c.
        item p(X).
        rule r: h(L) ---- p(L).
        goal p([c]).";
    assert_eq!(agreed(rules, &[], "c"), Some(1));
    let rules = "guessed(X) if var(X), word(_, X, _).
        item p(X, Y).
        h(A, N) if p(A, _), guessed(N).
        rule start: ---- p(c, c).
        rule r: h(A, N) ---- p(N, A).
        goal p(a, a).";
    assert_eq!(agreed(rules, &[], "a"), Some(3));
}
