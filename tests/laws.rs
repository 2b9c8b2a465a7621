//! Readings and laws, in `parse`, `compare` and suites.

mod common;

use common::{Scratch, parse, run, run_in};
use serde_json::{Value, json};

const SWAP: &str = "law swap: node(L, [A, B]) = node(L, [B, A]).";
const REGROUP: &str = "law regroup: node(L, [node(L, [A, B]), C]) = node(L, [A, node(L, [B, C])]).";

fn readings(laws: &str, grammar: &str, sentence: &str, flags: &[&str]) -> Value {
    let scratch = Scratch::new();
    let laws = scratch.file("my.rules", laws);
    parse("cky", &scratch.file("g.cfg", grammar), sentence, &[&["--laws", &laws], flags].concat())
}

fn sizes(result: &Value) -> Vec<u64> {
    result["readings"].as_array().unwrap().iter().map(|class| class["trees"].as_u64().unwrap()).collect()
}

/// The numbers of Wedderburn and Etherington, and of Catalan.
#[test]
fn binary_trees_fall_into_the_known_numbers_of_classes() {
    for (words, classes, trees) in
        [(2, 1, 1), (3, 1, 2), (4, 2, 5), (5, 3, 14), (6, 6, 42), (7, 11, 132), (8, 23, 429)]
    {
        let sentence = "a ".repeat(words);
        let swapped = sizes(&readings(SWAP, "S -> S S | 'a'", &sentence, &[]));
        assert_eq!((swapped.len(), swapped.iter().sum()), (classes, trees));
        assert_eq!(sizes(&readings(REGROUP, "S -> S S | 'a'", &sentence, &["--best"])), [trees]);
    }
}

#[test]
fn a_class_is_shown_in_its_smallest_form() {
    let result = readings(
        "import unary-chains. import empty-nodes.",
        "S -> A | B E\nA -> 'a'\nB -> A\nE ->",
        "a",
        &[],
    );
    assert_eq!(result["readings"], json!([{"reading": "(S a)", "trees": 2}]));
}

#[test]
fn past_the_budget_values_are_not_shown_equal_and_never_different() {
    let scratch = Scratch::new();
    scratch.file("one.cfg", "S -> A\nA -> 'a'");
    scratch.file("two.cfg", "S -> A | B\nA -> 'a'\nB -> 'a'");
    // This law gives ever larger terms, and joins no two trees.
    scratch.file("endless.rules", "law spin: node(L, [X]) = node(up(L), [down(X)]).");
    let at = |args: &str| run_in(scratch.path(), &args.split(' ').collect::<Vec<_>>(), "");
    let parsed = at("parse -s cky -g two.cfg a --laws endless.rules --format json").json().remove(0);
    assert_eq!((sizes(&parsed), &parsed["readings_settled"]), (vec![1, 1], &json!(false)));
    let compare = "compare -s cky:one.cfg -s cky:two.cfg a --laws endless.rules";
    assert!(at(compare).stdout.contains("not shown equal"));
    assert_eq!(at(&format!("{compare} --format json")).json()[0]["agree"], Value::Null);
}

#[test]
fn readings_that_cannot_all_be_listed_are_refused() {
    assert_eq!(readings(SWAP, "S -> S | 'a'", "a", &[])["readings"], Value::Null);
    assert_eq!(readings(SWAP, "S -> S S | 'a'", "a a a", &["--search", "first"])["readings"], Value::Null);
    let huge = readings(SWAP, "S -> S S | 'a'", &"a ".repeat(30), &["--max-steps", "2000000"]);
    assert_eq!((&huge["status"], &huge["readings"]), (&json!("limit"), &Value::Null));
    assert_eq!(readings(SWAP, "S -> 'a' 'a'", "a", &[])["readings"], json!([]));
}

const CONJUNCTS: &str = ":- S\np => S {rain}\nq => S {snow}\nr => S {hail}\nand => (S\\S)/S {\\B A.(A & B)}";
const BACKWARDS: &str = "%start S\nS[SEM=<?c & (?b & ?a)>] -> P[SEM=?a] 'and' P[SEM=?b] 'and' P[SEM=?c]
P[SEM=<rain>] -> 'p'\nP[SEM=<snow>] -> 'q'\nP[SEM=<hail>] -> 'r'";

#[test]
fn a_ccg_and_a_feature_grammar_agree_on_their_meanings_under_laws() {
    let scratch = Scratch::new();
    let ccg = scratch.file("g.ccg", CONJUNCTS);
    let systems =
        [format!("ccg:{ccg},type-raising=off"), format!("fcfg-earley:{}", scratch.file("g.fcfg", BACKWARDS))];
    let compared = |flags: &[&str]| {
        let args = ["compare", "-s", &systems[0], "-s", &systems[1], "p and q and r", "--format", "json"];
        run(&[&args, flags].concat()).json().remove(0)
    };
    assert_eq!(compared(&[])["agree"], true);
    assert_eq!(compared(&["--readings"])["differences"][0]["reading"], "(hail & snow & rain)");
    let equal = compared(&["--laws", "connectives", "--why-equal"]);
    assert_eq!(equal["agree"], true);
    let steps = equal["equalities"][0]["steps"].as_array().unwrap();
    assert!(steps.iter().any(|step| step["law"] == "swap-and"));
    assert_eq!(steps.last().unwrap()["value"], "(hail & snow & rain)");

    scratch.file("s.toml", "system = 'ccg'\ngrammar = 'g.ccg'\nlaws = 'connectives'
        [[case]]\nsentence = 'p and q'\nreading = 'snow & --rain'\nexpect.readings = [{ reading = '(rain & snow)' }]
        [[case]]\nsentence = 'p and q'\nreading = 'snow | rain'
        [[case]]\nsentence = 'p and q'\nreading = 'snow & rain'\nlaws = []
        [[case]]\nsystem = 'cky'\ngrammar = 'english'\nsentence = 'John saw Mary'\nlaws = 'binarisation'
        tree = '(S (NP John) (@S (VP (V saw) (NP Mary))))'");
    let results: Vec<_> = run_in(scratch.path(), &["test", "s.toml", "--format", "json"], "")
        .json()
        .iter()
        .map(|case| case["result"].clone())
        .collect();
    assert_eq!(results, ["passed", "failed", "failed", "passed"]);
}

#[test]
fn the_laws_for_trees_leave_a_real_ambiguity_apart() {
    let grammar =
        "S -> A 'c' | 'a' B | @\"@S\" E | 'a' 'b' 'c'\n@\"@S\" -> A 'c' | 'a' S|<b-c>\nS|<b-c> -> 'b' 'c'
        A -> 'a' 'b' | C\nC -> 'a' E 'b'\nB -> 'b' 'c'\nE ->";
    let result =
        readings("import binarisation. import unary-chains. import empty-nodes.", grammar, "a b c", &[]);
    let expected = [("(S (A a b) c)", 4), ("(S a b c)", 2), ("(S a (B b c))", 1)];
    assert_eq!(
        result["readings"],
        Value::from_iter(expected.map(|(reading, trees)| json!({"reading": reading, "trees": trees})))
    );
    assert_eq!(result["readings_settled"], true);
}

#[test]
fn laws_see_values_that_are_no_nodes_and_labels_that_are_terms() {
    let scratch = Scratch::new();
    let rules = |tree: &str, law: &str| {
        let rules = format!(
            "item s(I, J). rule w: ---- word(I, W, J) s(I, J) tree W.
            rule c: s(I, J), s(J, K) ---- s(I, K) tree {tree}. goal s(0, N) if length(N). law own: {law}."
        );
        sizes(&parse(
            &scratch.file("my.rules", rules),
            &scratch.file("g.facts", ""),
            "a a a a",
            &["--readings"],
        ))
    };
    assert_eq!(rules("pair($1, $2)", "pair(A, B) = pair(B, A)"), [4, 1]);
    assert_eq!(rules("node(x / y, [$1, $2])", "node(X / Y, [A, B]) = node(X / Y, [B, A])"), [4, 1]);
    assert_eq!(rules("node(x / y, [$1, $2], [mark])", "node('x/y', [A, B]) = node('x/y', [B, A])"), [4, 1]);
}

#[test]
fn a_law_that_cannot_be_used_is_an_error_at_its_line() {
    let scratch = Scratch::new();
    for (law, message) in [
        ("law a: f(_) = g(_).", "neither side"),
        ("law a: f(A, B) = A ++ B.", "nothing is computed"),
        ("law a: f({n: A}) = A.", "record"),
        ("law a: f(A) = A if word(_, A, _).", "depends on the sentence"),
        ("law f(A) = A.", "law NAME"),
    ] {
        let checked = run(&["check", &scratch.file("my.rules", format!("\n{law}"))]);
        assert!(
            checked.code == 2 && checked.stderr.contains(message) && checked.stderr.contains("my.rules:2"),
            "{}",
            checked.stderr
        );
    }
    let released = "item law. rule r: ---- length(_) law weight 2. goal law.";
    assert_eq!(run(&["check", &scratch.file("old.rules", released)]).code, 0);
}

#[test]
fn a_law_that_matches_nothing_is_noted() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> S S | 'a'");
    let is_noted = |laws: &str| {
        let laws = scratch.file("my.rules", laws);
        run(&["parse", "-s", "cky", "-g", &grammar, "--laws", &laws, "a a a"]).stderr.contains("no law has")
    };
    assert!(is_noted(&SWAP.replace("node", "nod")) && !is_noted(SWAP));
}

#[test]
fn a_comparison_of_readings_stops_at_the_limit_on_memory() {
    let scratch = Scratch::new();
    let [grammar, laws] =
        [("g.cfg", "S -> S S | 'a'"), ("my.rules", SWAP)].map(|(name, text)| scratch.file(name, text));
    for megabytes in ["10", "30"] {
        let flags = ["-g", &grammar, "--laws", &laws, "--max-memory", megabytes, "a a a a a a a a a a"];
        let stopped = run(&[&["compare", "-s", "cky", "-s", "earley"], &flags[..]].concat());
        assert!(stopped.code == 3 && stopped.stderr.contains("--max-memory"), "{}", stopped.stderr);
    }
}
