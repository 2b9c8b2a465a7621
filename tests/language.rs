//! What each part of the rule language means, and what an author's slips are told.

mod common;

use common::{Run, Scratch, run};
use serde_json::{Value, json};

/// Accepts any sentence, so that a test can be only about its reports.
const ANY: &str = "item done. rule done: --- done. goal done.\n";

fn run_rules(rules: &str, sentence: &str, flags: &[&str]) -> Run {
    let scratch = Scratch::new();
    let (system, grammar) =
        (scratch.file("my.rules", rules), scratch.file("my.facts", "lex(a, 1). lex(b, 2). lex(c, 2)."));
    run(&[&["parse", "-s", &system, "-g", &grammar, sentence, "--format", "json"], flags].concat())
}

fn result(rules: &str, sentence: &str, flags: &[&str]) -> Value {
    run_rules(rules, sentence, flags).json().remove(0)
}

/// The value of `X` in the first solution, or null.
fn solve(conditions: &str, helpers: &str) -> Value {
    result(&format!("{ANY}reads lex(W, N).\n{helpers}\nreport x = X if {conditions}."), "a b", &[])["reports"]
        ["x"]
        .clone()
}

#[test]
fn conditions_mean_what_the_reference_says() {
    for (conditions, expected) in [
        ("X = 2 + 3 * 4 - 7 div 2", json!(11)),
        ("X = [0.1 + 0.2, 1e-5]", json!([0.3, 1e-5])),
        ("X = Y + 1, Y = -3 mod 2", json!(2)),
        ("X = [a] ++ [b] ++ []", json!(["a", "b"])),
        ("[a, b, c] = X ++ [c]", json!(["a", "b"])),
        ("X = count{N | lex(_, N)}", json!(2)),
        ("X = sum{N | lex(_, N)}", json!(5)),
        ("X = list{N | lex(_, N)}", json!([1, 2, 2])),
        ("X = set{N | member(N, [b, 10, a, 9, b])}", json!([9, 10, "a", "b"])),
        ("X = max{W | lex(W, _)}", json!("c")),
        ("X = min{W | lex(W, 7)}", json!(null)),
        ("X = first{W | lex(W, 2)}", json!("b")),
        ("not word(_, X, _), lex(X, _)", json!("c")),
        ("(lex(X, 3) or lex(X, 2)), X != b", json!("c")),
        ("X != +_, member(X, [+f, -f])", json!("-f")),
        ("X = f(X)", json!(null)),
        ("X = {a: S, b: S}, X = {a: {n: 1}}, X = {b: {m: 2}}, X = {a: {m: 3}}", json!(null)),
        ("R = {a: S, b: S}, R = {a: {n: 1}}, R = {b: {n: X}}", json!(1)),
        ("R = np{n: sg}, feature(R, p, 3), features(R, [_ | X])", json!(["n : sg", "p : 3"])),
        ("freeze(f(A, A, _), F), freeze(f(B, B, _), F), thaw(F, f(1, X, _))", json!(1)),
        ("subsumes(f(_, _), f(A, A)), not subsumes(f(B, B), f(_, _)), unifiable(X, a), X = b", json!("b")),
        ("parts(T, f, [a, b]), parts(T, _, X)", json!(["a", "b"])),
        ("sort([c, a, c], S), reverse(S, R), nth(3, R, X), length(R, 3)", json!("a")),
        ("X = ((s \\ np) / np => t)", json!("(s\\np)/np => t")),
        ("X = 's\\np'", json!("s\\np")),
        ("abs(-3, A), min(A, 9, B), max(1, B, X)", json!(3)),
        ("X = 7 / 2", json!(3.5)),
    ] {
        assert_eq!(solve(conditions, ""), expected, "{conditions}");
    }
}

#[test]
fn helpers_are_tabled_where_that_is_safe_and_may_shadow_the_prelude() {
    let path =
        "edge(1, 2). edge(2, 1). edge(2, 3). path(A, C) if path(A, B), edge(B, C). path(A, B) if edge(A, B).";
    assert_eq!(solve("X = set{B | path(1, B)}", path), json!([1, 2, 3]));
    assert_eq!(solve("append(X, _, _), [1] ++ [2] = [1, 2]", "append(mine, 0, 0)."), json!("mine"));
}

#[test]
fn a_report_may_be_an_aggregate() {
    assert_eq!(
        result(&format!("{ANY}report words = count{{I | word(I, _, _)}}."), "a b", &[])["reports"]["words"],
        2
    );
}

#[test]
fn what_the_system_does_not_read_is_not_passed_over_in_silence() {
    let rules = "reads lex(W, N). item s. rule r: --- lex(a, 9) s. goal s.";
    assert!(run_rules(rules, "a", &["--start", "a"]).stderr.contains("does not read `start`"));
    let scratch = Scratch::new();
    let (system, grammar) =
        (scratch.file("my.rules", rules), scratch.file("my.facts", "lex(a, 1). lexx(b, 1)."));
    assert!(
        run(&["parse", "-s", &system, "-g", &grammar, "b"])
            .stderr
            .contains("`lexx/2`, which `my` does not read")
    );
}

#[test]
fn items_with_variables_are_equal_up_to_renaming_and_carry_their_constraints() {
    let rules = "item p(X, Y). item q(X).
        rule one: --- p(X, X). rule two: --- p(Y, Y). rule three: --- X != a p(X, _).
        rule use: p(X, b) --- word(_, X, _) q(X).
        goal q(_).";
    let result = result(rules, "a c", &["--chart"]);
    let items: Vec<_> = result["chart"].as_array().unwrap().iter().map(|step| step["item"].clone()).collect();
    assert_eq!(items, ["p(?1, ?1)", "p(?1, ?2) where ?1 ≠ a", "q(c)"]);
}

#[test]
fn restriction_and_subsumption_end_a_growing_derivation() {
    let rules =
        |parts| format!("item p(X) {parts}. rule seed: --- p(f(_)). rule grow: p(X) --- p(f(X)). goal p(_).");
    assert_eq!(result(&rules(""), "a", &["--max-items", "50"])["status"], "limit");
    assert_eq!(result(&rules("restrict X to 3"), "a", &[])["stats"]["items"], 3);
    assert_eq!(result(&rules("subsume"), "a", &[])["stats"]["items"], 1);
}

#[test]
fn premises_multiply_a_count_and_conditions_do_not() {
    let count = |rule| {
        result(&format!("reads lex(W, N). item s. rule r: {rule} s. goal s."), "a", &[])["count"].clone()
    };
    assert_eq!((count("--- lex(_, _)"), count("lex(_, _) ---")), (json!("1"), json!("3")));
}

const FORK: &str = "item at(Way, J) at J.
    parameter order = up | down.
    rule init: --- at(0, 0).
    rule go(Way): at(0, 0) --- word(0, _, J), between(1, 3, Way) at(Way, J).
    rule on: at(Way, 1) --- word(1, _, J) at(Way, J).
    rule end: at(2, 2) --- word(2, _, J) at(2, J).
    goal at(_, N) if length(N).
    prefer greatest Way in go(Way) if order(down).";

#[test]
fn a_depth_first_search_follows_preferences_and_reports_what_it_undid() {
    let first = |flags: &[&str]| {
        result(FORK, "a b c", &[&["--search", "first"], flags].concat())["backtracks"].clone()
    };
    assert_eq!(first(&[]), json!([{"word": 3, "steps": 2}]));
    assert_eq!(first(&["--prefer", "go(2) > go(_)"]), json!([]));
    assert_eq!(
        first(&["--set", "order=down", "--prefer", "go(1) > go(_)"]),
        json!([{"word": 3, "steps": 4}])
    );
    let committed = result(FORK, "a b c", &["--search", "commit"]);
    assert_eq!(
        (&committed["status"], &committed["failed_at"], &committed["count"]),
        (&json!("rejected"), &json!(3), &json!(null))
    );
    for (flags, message) in [
        (["--prefer", "og > on"], "no rule of"),
        (["--set", "order=left"], "down, up"),
        (["--set", "odor=up"], "it has: order"),
    ] {
        let run = run_rules(FORK, "a", &flags);
        assert!(run.code == 2 && run.stderr.contains(message), "{}", run.stderr);
    }
}

#[test]
fn a_system_can_refuse_a_grammar_and_own_up_to_a_limit() {
    let refused =
        run_rules(&format!("{ANY}reads lex(W, N). refuse \"{{W}} is odd\" if lex(W, 1)."), "a", &[]);
    assert!(refused.code == 2 && refused.stderr.contains("a is odd"));
    let cut = result(&format!("{ANY}limit \"cut at {{N}}\" if length(N)."), "a b", &[]);
    assert_eq!(
        (&cut["status"], &cut["limit"], &cut["count"]),
        (&json!("limit"), &json!("cut at 2"), &json!(null))
    );
}

#[test]
fn a_file_imports_its_neighbours_and_bundled_files_and_replaces_their_rules() {
    let scratch = Scratch::new();
    scratch.file("parts/base.rules", "import earley.");
    let system = scratch.file("deaf.rules", "import \"parts/base\".\nreplace rule scan: dotted(A, S, [terminal(_) | R], I, J) --- word(J, _, K) dotted(A, S, R, I, K) tree [x].");
    assert_eq!(
        common::parse(&system, &scratch.file("g.cfg", "S -> 'a'\nT -> 'b'"), "b", &[])["trees"],
        json!(["(S x)"])
    );
}

#[test]
fn an_authors_slips_are_caught_before_anything_runs() {
    let slips = [
        "item p(I).\nrule r: --- wrod(I, _, _)\n  p(I).\ngoal p(_).",
        "item p(I).\nrule r: --- word(I, _)\n  p(I).\ngoal p(_).",
        "item p(I, J).\nrule r: --- word(Start, _, J)\n  p(Strat, J).\ngoal p(_, _).",
        "item p(I).\nrule r: --- position(I), not p(I)\n  p(I).\ngoal p(_).",
        "item p(I).\nrule r: --- J = I + 1, I < J\n  p(J).\ngoal p(_).",
        "item p(I).\nrule r: --- not position(I)\n  p(I).\ngoal p(_).",
        "item p(I).\nrule r: --- position(I)\n  p(I).",
        "reads production(A, Body).\nitem p.\nrule r: --- p.\ngoal p.",
        "item p(I)\nrule r: --- position(I)\n  p(I).",
        "item p(I).\nrule r: --- position(I),\n  p(I).",
        "item p(I).\nrule r: member(I, [1]) ---\n  p(I).\ngoal p(_).",
        "item p(I) shown \"{J}\".",
        "item p(I).\np(0).",
        "itme p(I).",
        "import earley.\nreplace rule predcit: --- start(S) dotted(S, [], [], 0, 0).",
        "import earlye.",
        "import my.",
        "format 2.",
        "parameter nf = on | off.\nyes if nf = on.",
        "parameter nf = on | off.\nyes if nf(true).",
        "far(N) if position(I), N is abs(I).",
    ];
    let scratch = Scratch::new();
    scratch.file("my.facts", "lex(a, 1).");
    let message = |rules: &str| {
        scratch.file("my.rules", rules);
        let run = common::run_in(scratch.path(), &["parse", "-s", "my.rules", "-g", "my.facts", "a"], "");
        assert_eq!((run.code, run.stdout.as_str()), (2, ""), "{rules}");
        run.stderr
    };
    insta::with_settings!({snapshot_path => "../snapshots/diagnostics", prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("slips", slips.map(message).join("\n"));
    });
}

#[test]
fn a_conditional_takes_every_solution_of_its_test_or_else_the_other_branch() {
    for (conditions, expected) in [
        ("X = list{Y | (if lex(W, 2) then Y = W else Y = none)}", json!(["b", "c"])),
        ("X = list{Y | (if lex(W, 3) then Y = W else Y = none)}", json!(["none"])),
        ("N = 3, (if lex(_, N) then X = some else if N > 2 then X = big else X = small)", json!("big")),
        ("X = list{W | lex(W, N), (if N > 1 then W = c)}", json!(["a", "c"])),
        ("X = list{N | member(N, [1, 2, 3]), (every lex(_, M) satisfies M <= N)}", json!([2, 3])),
        ("(every lex(_, 9) satisfies 1 > 2), X = vacuous", json!("vacuous")),
        ("(every, if or every), X = names", json!("names")),
    ] {
        assert_eq!(solve(conditions, "every. 'if'."), expected, "{conditions}");
    }
    let nested = run_rules(&format!("{ANY}p if (if (if done then done) then done)."), "a", &[]);
    assert!(nested.code == 2 && nested.stderr.contains("cannot hold another `if`"), "{}", nested.stderr);
}

#[test]
fn private_relations_meet_no_name_of_another_file() {
    let scratch = Scratch::new();
    scratch.file("library.rules", "private relations except offered. own(1). offered(X) if own(X).");
    let parse = |rules: &str| {
        let system = scratch.file("my.rules", format!("import library. {ANY}{rules}"));
        run(&["parse", "-s", &system, "-g", "english", "John", "--format", "json"])
    };
    let both = parse(
        "own(2). offered(3). report x = [Own, All] if Own = set{X | own(X)}, All = set{X | offered(X)}.",
    );
    assert_eq!(both.json()[0]["reports"]["x"], json!([[2], [1, 3]]));
    assert_eq!(parse("item own(X).").code, 0);
    assert!(parse("report x = X if own(X).").stderr.contains("unknown relation `own`"));
}
