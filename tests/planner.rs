//! No plan changes an answer, what people naturally write is not slow, and stated bounds hold.

mod common;

use common::{Scratch, parse, parse_all, run};
use serde_json::Value;

/// Parses with the rules and facts given as text.
fn outcome(rules: &str, facts: &str, sentence: &str, flags: &[&str]) -> Value {
    let scratch = Scratch::new();
    parse(&scratch.file("my.rules", rules), &scratch.file("my.facts", facts), sentence, flags)
}

const PLANS: [&[&str]; 3] = [&[], &["--no-factoring"], &["--search", "first"]];

fn assert_status(rules: &str, sentence: &str, status: &str) {
    for flags in PLANS {
        assert_eq!(outcome(rules, "unused(y).", sentence, flags)["status"], status, "{flags:?}\n{rules}");
    }
}

/// Tests that hold of `X` while it is free, and not once it is `a`.
const HOLD_WHILE_FREE: [&str; 8] = [
    "var(X)",
    "not ground(X)",
    "not X == a",
    "unifiable(X, b)",
    "subsumes(X, b)",
    "before(X, 0)",
    "copy(X, C), C = b",
    "freeze(X, F), F != a",
];

#[test]
fn a_test_sees_a_variable_as_the_reading_order_leaves_it() {
    for test in HOLD_WHILE_FREE {
        for items in ["item open(X). item known(X).", "item known(X). item open(X)."] {
            let start = format!("{items} item out. rule k: ---- known(a). rule o: ---- open(_). goal out.");
            for rest in [
                format!("rule r: open(X) ---- {test}, known(X) out."),
                format!("rule r: open(X) ---- {test}, X = a out."),
                format!("rule r: open(X) ---- free(X), known(X) out. free(X) if {test}."),
            ] {
                assert_status(&format!("{start} {rest}"), "y", "accepted");
            }
            assert_status(&format!("{start} rule r: open(X) ---- known(X), {test} out."), "y", "rejected");
        }
    }
}

#[test]
fn a_helper_that_tests_its_argument_is_run_on_it() {
    for (body, status) in [
        ("atom(X)", "accepted"),
        ("ground(X), word(_, X, _)", "accepted"),
        ("X == y, word(_, X, _)", "accepted"),
        ("var(X), word(_, X, _)", "rejected"),
        ("X = first{X | member(X, [x, y])}", "accepted"),
    ] {
        let rules = format!("item out. h(X) if {body}. rule r: ---- word(0, W, 1), h(W) out. goal out.");
        assert_status(&rules, "y", status);
    }
}

#[test]
fn a_later_equation_does_not_reach_into_a_helper() {
    let rules = "item list(L). item out. rule l: ---- list([a, b]). goal out.
                 head(L, X) if X = first{X | member(X, L)}.
                 rule r: list(L) ---- head(L, X), X = b out.";
    assert_status(rules, "y", "rejected");
}

#[test]
fn first_and_list_take_items_in_the_standard_order_and_clauses_as_written() {
    for rules in ["rule b: ---- p(b). rule a: ---- p(a).", "rule a: ---- p(a). rule b: ---- p(b)."] {
        let rules = format!(
            "item p(X). item out. {rules} goal out. h(z). h(X) if p(X). h(c).
             rule r: ---- a = first{{X | p(X)}}, [z, a, b, c] = list{{Y | h(Y)}} out."
        );
        assert_status(&rules, "y", "accepted");
    }
}

#[test]
fn an_error_is_raised_just_where_the_reading_order_meets_it() {
    let start = "item p(X). item q(X). item out. goal out. rule p: ---- p(none). rule z: ---- p(0).";
    for (rest, is_error) in [
        ("rule r: p(X), p(Y) ---- X < Y, q(X) out.", true),
        ("rule r: p(X) ---- X < 1, X = 0 out.", true),
        ("rule r: ---- word(0, W, 1), W < 1, q(W) out. rule q: out ---- q(1).", true),
        ("rule r: p(X), p(Y), p(Z) ---- number(X), number(Y), X <= Y, Z = X out.", false),
        ("n(0). n(5). tenth(X, Y) if n(X), Y = 10 div X. rule r: ---- tenth(5, 2) out.", false),
        ("tenth(X, Y) if position(X), Y = 10 div X. rule r: ---- tenth(1, 10) out.", false),
    ] {
        let scratch = Scratch::new();
        let (system, grammar) =
            (scratch.file("my.rules", format!("{start} {rest}")), scratch.file("my.facts", "x(y)."));
        for flags in &PLANS[..2] {
            let code = run(&[&["parse", "-s", &system, "-g", &grammar, "y"], *flags].concat()).code;
            assert_eq!(code, if is_error { 2 } else { 0 }, "{flags:?}\n{rest}");
        }
    }
}

#[test]
fn records_sort_by_spelling_whatever_came_before() {
    let scratch = Scratch::new();
    let system = scratch.file(
        "my.rules",
        "item out. goal out. two(A, B, X, Y, R) if feature(R, A, X), feature(R, B, Y).
         rule r: ---- word(0, A, 1), word(1, B, 2), two(A, B, 1, 2, R), two(A, B, 2, 1, S), before(R, S) out.",
    );
    for lines in ["p q\n", "q\np q\n"] {
        let results = parse_all(&system, &scratch.file("my.facts", "x(y)."), lines, &["--threads", "1"]);
        assert_eq!(results.last().unwrap()["status"], "accepted");
    }
}

#[test]
fn a_rule_may_pass_on_more_variables_than_a_relation_has_columns() {
    let [atoms, variables] =
        ["c", "X"].map(|stem| (0..70).map(|at| format!("{stem}{at}")).collect::<Vec<_>>().join(", "));
    let rules = format!(
        "item p(T, U). item q(T). rule p: ---- p(f({atoms}), u).
         rule q: ---- p(f({variables}), _), length(1) q(g({variables})). goal q(g({atoms}))."
    );
    assert_status(&rules, "y", "accepted");
}

/// Eisner's (1996) parser over word numbers, so that neighbours are found by `K + 1`.
const SUCCESSOR: &str = "
    item right(I, J). item left(I, J). item to_right(I, J). item to_left(I, J). item root(H).
    rule a: ---- word(I, _, _) right(I, I).
    rule b: ---- word(I, _, _) left(I, I).
    rule c: right(I, K), left(K + 1, J) ---- to_right(I, J).
    rule d: right(I, K), left(K + 1, J) ---- to_left(I, J).
    rule e: to_right(I, K), right(K, J) ---- right(I, J).
    rule f: left(I, K), to_left(K, J) ---- left(I, J).
    rule g: left(0, H), right(H, N - 1) ---- length(N) root(H).
    goal root(_).";

/// The grammar's facts say how positions are shared.
const SHAPED: &str = "
    reads joins(Name, Whole, Arcs, Parts). item found(Phrase).
    rule leaf(R): ---- joins(R, Whole, Arcs, []), heard(Arcs) found(Whole).
    rule pair(R): found(A), found(B) ---- joins(R, Whole, Arcs, [A, B]), heard(Arcs) found(Whole).
    heard([]).
    heard([arc(I, W, J) | Arcs]) if word(I, W, J), heard(Arcs).
    goal found(s([0, N])) if length(N).";
const SHAPES: &str =
    "joins(word, s([I, J]), [arc(I, a, J)], []).  joins(two, s([I, K]), [], [s([I, J]), s([J, K])]).";

/// Vijay-Shanker and Joshi's (1985) recogniser for the one auxiliary tree (s s* s), with `no` for no foot.
const ADJOINING: &str = "
    item node(Side, I, J, K, L).
    one(no, no, J, K, J, K).
    one(J, K, no, no, J, K) if J != no.
    rule word: ---- word(I, _, L) node(bottom, I, no, no, L).
    rule foot: ---- position(J), position(K), J < K node(bottom, J, J, K, K).
    rule skip: node(bottom, I, J, K, L) ---- node(top, I, J, K, L).
    rule join: node(top, I, J, K, M), node(top, M, J', K', L) ---- one(J, K, J', K', P, Q) node(bottom, I, P, Q, L).
    rule adjoin: node(top, I, J, K, L), node(bottom, J, P, Q, K) ---- node(top, I, P, Q, L).
    goal node(top, 0, no, no, N) if length(N).";

fn chain(premises: usize, as_table: bool) -> String {
    let spans = (0..premises).map(|at| format!("p(P{at}, P{})", at + 1)).collect::<Vec<_>>().join(", ");
    match as_table {
        true => format!(
            "table p(I, J). item ok. p(I, J) if word(I, _, J). p(P0, P{premises}) if {spans}.
             rule ok: ---- length(N), p(0, N) ok. goal ok."
        ),
        false => format!(
            "item p(I, J). rule w: ---- word(I, _, J) p(I, J). rule r: {spans} ---- p(P0, P{premises}).
             goal p(0, N) if length(N)."
        ),
    }
}

/// The power that `explain` states for the plan.
fn stated_power(system: &str, grammar: &str, flags: &[&str]) -> Option<u32> {
    let text = run(&[&["explain", "-s", system, "-g", grammar], flags].concat()).stdout;
    let bound = text.lines().next()?.strip_suffix(") as planned")?.rsplit("O(").next()?;
    let digits = bound.chars().filter_map(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c));
    Some(
        digits
            .map(|digit| digit as u32)
            .reduce(|number, digit| 10 * number + digit)
            .unwrap_or((bound == "n").into()),
    )
}

fn counted_steps(system: &str, grammar: &str, words: usize, flags: &[&str]) -> f64 {
    let result =
        parse(system, grammar, &"a ".repeat(words), &[&["--profile", "--trees", "0"], flags].concat());
    result["profile"].as_array().unwrap().iter().map(|rule| rule["steps"].as_f64().unwrap()).sum()
}

#[test]
fn each_stated_bound_is_the_expected_one_and_holds_of_the_counted_work() {
    let scratch = Scratch::new();
    let facts = scratch.file("shapes.facts", SHAPES);
    let catalan = scratch.file("catalan.cfg", "S -> S S | 'a'");
    let lexicon = scratch.file("copy.mg", "%start c\na :: c\na :: =c =c c\na :: c -f\na :: =c +f c\n");
    let own = |name: &str, text: &str| scratch.file(&format!("{name}.rules"), text);
    let unfactored = &["--no-factoring"][..];
    for (system, grammar, flags, power, words) in [
        (own("successor", SUCCESSOR), &facts, &[][..], 3, 24),
        (own("shaped", SHAPED), &facts, &[], 3, 24),
        (own("adjoining", ADJOINING), &facts, &[], 6, 7),
        (own("chain", &chain(8, false)), &facts, &[], 3, 64),
        (own("long-chain", &chain(30, false)), &facts, &[], 3, 200),
        (own("short-chain", &chain(3, false)), &facts, unfactored, 4, 24),
        (own("table", &chain(4, true)), &facts, &[], 3, 32),
        ("earley".into(), &catalan, &[], 3, 24),
        ("cky".into(), &catalan, &[], 3, 24),
        // At worst, two phrases that lie apart and each have a mover.
        ("mg-cky".into(), &lexicon, &[], 8, 6),
    ] {
        assert_eq!(stated_power(&system, grammar, flags), Some(power), "{system}");
        let [small, large] = [words, 2 * words].map(|words| counted_steps(&system, grammar, words, flags));
        // Lower terms with a negative sign make the first doublings a little steeper.
        assert!((large / small).log2() < f64::from(power) + 0.5, "{system}: {small} steps, then {large}");
    }
}

#[test]
fn no_bound_is_stated_where_a_helper_hides_work() {
    let scratch = Scratch::new();
    let facts = scratch.file("any.facts", "x(a).");
    for conditions in [
        "length(N), between(0, N, X), between(0, N, Y)",
        "L = list{I | position(I)}, member(X, L), member(Y, L)",
        "position(X), Y = count{(I, J) | position(I), position(J), I < X}",
    ] {
        let system = scratch
            .file("my.rules", format!("item p(X, Y). rule r: ---- {conditions} p(X, Y). goal p(0, _)."));
        let [small, large] = [30, 60].map(|words| counted_steps(&system, &facts, words, &[]));
        let measured = (large / small).log2();
        assert!(
            measured > 1.5
                && stated_power(&system, &facts, &[]).is_none_or(|power| f64::from(power) > measured - 0.2)
        );
    }
}

#[test]
fn specialised_and_computed_joins_count_right() {
    // The numbers of projective dependency trees with one root, and the Catalan numbers.
    for (words, trees, bracketings) in [(3, "7", "2"), (4, "30", "5"), (5, "143", "14")] {
        assert_eq!(outcome(SUCCESSOR, SHAPES, &"a ".repeat(words), &[])["count"], trees);
        assert_eq!(outcome(SHAPED, SHAPES, &"a ".repeat(words), &[])["count"], bracketings);
    }
    // Fuss and Catalan's number of trees with three nodes of eight daughters each.
    assert_eq!(outcome(&chain(8, false), SHAPES, &"a ".repeat(22), &[])["count"], "92");
}

#[test]
fn a_limit_names_the_rule_that_scans_and_tells_a_finite_search_from_a_runaway() {
    let scanning = "item p(I, J). item q(I).
        rule cheap: ---- position(I), position(J) p(I, J).
        rule scanning: p(I, J), p(K, L) ---- I * J = K * L + 1000000 q(I).
        goal q(_).";
    let message =
        outcome(scanning, "x(a).", &"a ".repeat(40), &["--max-steps", "500000"])["limit"].to_string();
    assert!(
        message.contains("finite, and rule `scanning` did") && message.contains("--max-steps"),
        "{message}"
    );
    let counting = "item p(N). rule zero: ---- p(0). rule next: p(N) ---- p(N + 1). goal p(-1).";
    let message = outcome(counting, "x(a).", "a", &["--max-items", "5000"])["limit"].to_string();
    assert!(message.contains("rule `next` runs away"), "{message}");
    let subsets = "item v(S, J). rule first: ---- position(J) v([], J).
        rule more: v(S, J) ---- word(J, _, K), (T = S or T = [J | S]) v(T, K). goal v(_, N) if length(N).";
    let message = outcome(subsets, "x(a).", &"a ".repeat(20), &["--max-items", "5000"])["limit"].to_string();
    assert!(message.contains("rule `more` did most of the work"), "{message}");
}

#[test]
fn a_row_that_two_joins_of_a_projection_find_is_stored_once() {
    let rules =
        "reads lexical(W, A), binary(A, B, C). item one(A, I, J). item point(A, J). goal one(b, 0, _).
        rule word: ---- word(I, W, J), lexical(W, A)  one(A, I, J).
        rule point(A): ---- one(_, _, J), one(_, J, K), binary(_, _, B), binary(a, B, A)  point(A, K).";
    let facts = "lexical(a, b). lexical(a, a). binary(b, a, b). binary(c, a, c). binary(a, b, b).";
    let chart = outcome(rules, facts, "a a", &["--chart"])["chart"].to_string();
    assert_eq!(chart.matches("point(b, 2)").count(), 1, "{chart}");
}

fn first_chart(rules: &str, sentence: &str) -> Vec<Value> {
    let result =
        outcome(&format!("{rules} vocabulary _."), "x.", sentence, &["--search", "first", "--chart"]);
    result["chart"].as_array().unwrap().iter().map(|step| step["item"].clone()).collect()
}

#[test]
fn a_search_that_has_stopped_negates_no_unfinished_item() {
    let rules = "item done. item p. item no_p. goal done.
        rule done: ---- done.  rule p: ---- p.  rule no_p: ---- not p  no_p.";
    assert_eq!(first_chart(rules, "a"), ["done"]);
}

#[test]
fn a_word_as_the_only_premise_keeps_the_order_of_the_solutions() {
    let rules = "item p(N, J). goal p(1, _). rule r: word(I, _, J) ---- min(1, I, N) p(N, J).";
    assert_eq!(first_chart(rules, "a a"), ["p(0, 1)", "p(1, 2)"]);
}

#[test]
fn thousands_of_chained_helpers_are_planned() {
    let helpers: String = (0..3000).map(|at| format!("h{at}(X) if h{}(X).\n", at + 1)).collect();
    let rules = format!("item out. {helpers} h3000(y). rule r: ---- word(0, W, 1), h0(W) out. goal out.");
    assert_eq!(outcome(&rules, "x(y).", "y", &[])["status"], "accepted");
}
