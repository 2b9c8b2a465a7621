//! `compare`, `test`, `step` and the flags for debugging a schema.

mod common;

use std::fs;

use common::{Run, Scratch, files_under, parse, root, run, run_in};
use serde_json::{Value, json};

const AMBIGUOUS: &str = "John saw the man with the telescope";

/// Brackets a row of words in every way that the parameter allows.
const PAIRS: &str = r#"
system pairs "Binary bracketings".
parameter joins = all | left | right | most.
item span(I, J) shown "[{I}, {J}]".

rule word:
    ---- word(I, _, J)
    span(I, J)
    tree w.

rule join:
    span(I, J), span(J, K)
    ---- allowed(I, J, K)
    span(I, K)
    tree node(x, [$1, $2]).

allowed(I, J, K) if joins(all), position(I), position(J), position(K).
allowed(I, J, K) if joins(left), position(I), word(J, _, K).
allowed(I, J, K) if joins(right), word(I, _, J), position(K).
allowed(I, J, K) if joins(most), position(I), position(J), position(K), not (I = 0, J = 3, K = 7).

goal span(0, N) if length(N).
"#;

/// A transition system with one choice, of which only the second way leads on.
const FORK: &str = r#"
system fork "A fork in the road".
item at(Road, I) shown "{Road} {I}".

rule begin:
    ----
    at(start, 0).

rule wrong:
    at(start, I)
    ---- word(I, _, J)
    at(ditch, J).

rule right:
    at(start, I)
    ---- word(I, _, J)
    at(road, J).

rule walk:
    at(road, I)
    ---- word(I, _, J)
    at(road, J).

goal at(road, N) if length(N).
report way = {length: N, mean: N / 2} if length(N).
"#;

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.file("pairs.rules", PAIRS);
    scratch.file("fork.rules", FORK);
    scratch.file("a.cfg", "S -> S S | 'a'");
    scratch
}

fn compare(systems: &[&str], flags: &[&str]) -> Run {
    let systems: Vec<&str> = systems.iter().flat_map(|system| ["-s", system]).collect();
    run_in(scratch().path(), &[&["compare"], &systems[..], flags].concat(), "")
}

fn compared(systems: &[&str], words: usize, flags: &[&str]) -> Value {
    compare(systems, &[&["-g", "a.cfg", &"a ".repeat(words), "--format", "json"], flags].concat())
        .json()
        .remove(0)
}

#[test]
fn each_compared_result_is_what_parse_gives() {
    let run =
        compare(&["earley", "cky:english"], &["-g", "english", AMBIGUOUS, "--format", "json", "--trace"]);
    let comparison = &run.json()[0];
    assert_eq!(
        (run.code, &comparison["agree"], &comparison["sentence"]),
        (0, &json!(true), &json!(AMBIGUOUS))
    );
    assert_eq!(
        comparison["results"],
        json!(["earley", "cky"].map(|name| parse(name, "english", AMBIGUOUS, &["--trace"])))
    );
}

#[test]
fn equal_counts_with_different_trees_disagree() {
    let systems = ["pairs.rules,joins=left", "pairs.rules,joins=right"];
    let comparison = compared(&systems, 3, &[]);
    assert_eq!(comparison["results"][0]["count"], comparison["results"][1]["count"]);
    assert_eq!(comparison["agree"], false);
    assert_eq!(
        comparison["differences"],
        json!([{"tree": "(x w (x w w))", "found_by": systems[1], "lacking": systems[0]}])
    );
    assert_eq!(compared(&systems, 2, &[])["agree"], true);
    assert!(compare(&systems, &["-g", "a.cfg", "a a a"]).stdout.contains("joins=right found this tree"));
}

#[test]
fn whole_sets_of_trees_are_compared_and_beyond_the_limit_counts() {
    // Seven words have 132 bracketings, of which 2 × 5 split after the third word.
    let systems = ["pairs.rules", "pairs.rules,joins=most"];
    let comparison = compared(&systems, 7, &[]);
    assert_eq!([&comparison["results"][0]["count"], &comparison["results"][1]["count"]], ["132", "122"]);
    assert_eq!(comparison["differences"][0]["lacking"], systems[1]);
    let comparison = compared(&systems, 7, &["--max-trees", "50"]);
    assert_eq!((&comparison["agree"], &comparison["differences"]), (&json!(false), &json!([])));
    assert_eq!(compared(&["earley", "cky"], 30, &[])["agree"], true);
    assert!(
        compare(&["earley", "cky"], &["-g", "a.cfg", "a a a a a a a"]).stdout.contains("the same 132 trees")
    );
}

#[test]
fn across_grammars_verdicts_are_compared_and_a_limit_decides_nothing() {
    let run = compare(&["earley:a.cfg", "earley:english"], &["a", "--format", "json"]);
    assert_eq!((run.code, &run.json()[0]["agree"]), (1, &json!(false)));
    assert_eq!(
        compare(&["earley:a.cfg", "earley:english,start=Det"], &["a", "--format", "json"]).json()[0]["agree"],
        true
    );
    assert_eq!(compared(&["earley", "top-down"], 2, &["--max-items", "500"])["agree"], Value::Null);
}

#[test]
fn each_system_may_have_its_own_search_and_preferences() {
    let comparison =
        compared(&["fork.rules,search=commit", "fork.rules,search=commit,right > wrong"], 2, &[]);
    assert_eq!(
        [&comparison["results"][0]["status"], &comparison["results"][1]["status"]],
        ["rejected", "accepted"]
    );
    for (system, cause) in
        [("earley", "no grammar"), ("earley:english,fast", "`fast`"), ("earley:english,search=x", "search=x")]
    {
        let run = compare(&[system], &["a"]);
        assert!(run.code == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn proofs_stand_side_by_side_by_word() {
    let text = compare(&["earley", "fork.rules"], &["-g", "english", "John slept", "--trace"]).stdout;
    let row = |word| text.lines().rfind(|line| line.starts_with(word)).unwrap();
    assert!(row("John").contains("scan") && row("John").contains("right: road 1"), "{text}");
    assert!(row("slept").contains("scan") && row("slept").contains("walk: road 2"), "{text}");
}

const SUITE: &str = r#"
system = "../fork.rules"
grammar = "../a.cfg"
pin = ["trace", "reports", "trees", "chart"]
sentences = ["a a", "*b", "1 : a"]
"#;

fn test(scratch: &Scratch, flags: &[&str]) -> Run {
    run_in(scratch.path(), &[&["test"], flags].concat(), "")
}

fn pinned() -> Scratch {
    let scratch = scratch();
    scratch.file("suites/fork.toml", SUITE);
    scratch.file("suites/Cargo.toml", "[package]");
    let run = test(&scratch, &["suites"]);
    assert!(run.code == 1 && run.stdout.contains("missing snapshot"), "{}{}", run.stdout, run.stderr);
    assert!(!scratch.path().join("suites/fork").exists());
    let run = test(&scratch, &["suites", "--update"]);
    assert_eq!((run.code, run.stdout.matches("created suites").count()), (0, 3), "{}", run.stdout);
    scratch
}

#[test]
fn a_changed_rule_fails_with_a_diff_until_it_is_pinned() {
    let scratch = pinned();
    assert_eq!(test(&scratch, &[]).code, 0);
    scratch.file("fork.rules", FORK.replace("rule walk", "rule hike"));
    let run = test(&scratch, &["suites/fork.toml"]);
    let has = |sign, rule| run.stdout.lines().any(|line| line.starts_with(sign) && line.contains(rule));
    assert!(run.code == 1 && has('-', "walk") && has('+', "hike") && !has('+', "right"), "{}", run.stdout);
    assert!(run.stdout.contains("fork.toml:5: a a"));
    assert_eq!(test(&scratch, &["--update"]).stdout.matches("updated .").count(), 1);
    assert_eq!(run_in(root(), &["test", scratch.path().to_str().unwrap()], "").code, 0);
}

#[test]
fn an_update_puts_a_new_file_in_place_and_never_writes_into_the_old() {
    let scratch = pinned();
    let (snapshot, witness) = (scratch.path().join("suites/fork/a-a.snap"), scratch.path().join("witness"));
    fs::hard_link(&snapshot, &witness).unwrap();
    scratch.file("fork.rules", FORK.replace("rule walk", "rule hike"));
    assert_eq!(test(&scratch, &["--update"]).code, 0);
    assert!(
        fs::read_to_string(snapshot).unwrap().contains("hike")
            && fs::read_to_string(witness).unwrap().contains("walk")
    );
    assert_eq!(files_under(&scratch.path().join("suites/fork")).len(), 3);
}

#[test]
fn a_pinned_trace_does_not_depend_on_the_order_of_derivation() {
    // Of 30 proofs, each two have one tree.
    let pinned = |order: &str, ways: &str, trees: usize| {
        let scratch = Scratch::new();
        scratch.file(
            "r.rules",
            format!(
                "item p(N, Way). goal p(_, _). report way = Way if proved(p(_, Way)).
                 rule r: ---- between(0, 14, K), N = {order}, member(Way, [{ways}]) p(N, Way) tree N."
            ),
        );
        let suite =
            "system = 'r.rules'\ngrammar = 'english'\npin = ['trace', 'reports']\nsentences = ['John']";
        scratch.file("s.toml", format!("trees = {trees}\n{suite}"));
        assert_eq!(run_in(scratch.path(), &["test", "--update", "s.toml"], "").code, 0);
        std::fs::read_to_string(scratch.path().join("s/john.snap")).unwrap()
    };
    let forwards = pinned("K", "x, y", 10);
    assert!(forwards.contains("p(0, x)"), "{forwards}");
    for trees in [0, 1, 10] {
        assert_eq!(pinned("14 - K", "y, x", trees), forwards);
    }
}

#[test]
fn a_suite_may_have_a_word_processors_quotes() {
    let scratch = Scratch::new();
    scratch.file("g.cfg", "S -> \"Jo's\" 'dog' | '“hi”'");
    scratch.file(
        "s.toml",
        "system = “cky” # it’s quick\ngrammar = ‘g.cfg’\nsentences = [‘1 : Jo’s dog’, \"“hi”\", “* dog”]",
    );
    let run = run_in(scratch.path(), &["test", "s.toml"], "");
    assert!(run.code == 0 && run.stdout.contains("3 passed"), "{}{}", run.stdout, run.stderr);
}

#[test]
fn snapshots_survive_windows_line_ends() {
    let scratch = pinned();
    for file in files_under(scratch.path()) {
        fs::write(&file, format!("\u{feff}{}", fs::read_to_string(&file).unwrap().replace('\n', "\r\n")))
            .unwrap();
    }
    assert_eq!(test(&scratch, &[]).code, 0);
}

#[test]
fn stale_snapshots_are_reported_and_only_our_own_are_removed() {
    let scratch = pinned();
    let exists = |name: &str| scratch.path().join("suites/fork").join(name).exists();
    scratch.file("suites/fork/foreign.snap", "precious");
    scratch.file("suites/fork.toml", SUITE.replace("\"a a\", ", ""));
    assert_eq!(test(&scratch, &["suites", "./suites/fork.toml"]).stdout.matches("stale suites").count(), 2);
    assert_eq!(test(&scratch, &["suites/fork", "./suites", "--update"]).code, 0);
    assert!(!exists("a-a.snap") && exists("foreign.snap") && exists("a.snap"));

    scratch.file("suites/fork.toml", "sentences = [");
    assert_eq!(test(&scratch, &["--update"]).code, 2);
    assert!(exists("a.snap"));

    fs::remove_file(scratch.path().join("suites/fork.toml")).unwrap();
    scratch.file("suites/moved.toml", SUITE);
    assert!(test(&scratch, &["suites"]).stdout.contains("a.snap\nstale"));
}

#[test]
fn an_unmet_expectation_fails_and_is_not_pinned() {
    let scratch = scratch();
    let outcome = |case: &str| {
        scratch.file(
            "s.toml",
            format!("system = 'fork.rules'\ngrammar = 'a.cfg'\npin = ['trace']\n[[case]]\n{case}"),
        );
        test(&scratch, &["--update"])
    };
    for (case, problem) in [
        ("sentence = '* a'", "expected status \"rejected\", found \"accepted\""),
        ("sentence = 'b'", "unknown word “b”"),
        ("sentence = '2 : a'", "expected count \"2\", found \"1\""),
        ("sentence = 'a'\ncount = 1\nsearch = 'first'", "expected count \"1\", but the result has none"),
        ("sentence = '* a a'\nlimits.max-words = 1", "found \"limit\""),
        ("sentence = 'a'\nexpect.reports.way.mean = 1", "expected reports.way.mean 1, found 0.5"),
        ("sentence = 'a'\nexpect.reprots = {}", "the result has none"),
    ] {
        let run = outcome(case);
        assert!(run.code == 1 && run.stdout.contains(problem), "{case}: {}{}", run.stdout, run.stderr);
        assert!(!scratch.path().join("s").exists());
    }
    let run = outcome(
        "sentence = 'a a'\nsearch = 'first'\nexpect = { backtracks = [{ word = 2 }], reports.way.mean = 1 }",
    );
    assert_eq!(run.code, 0, "{}", run.stdout);
}

#[test]
fn a_faulty_suite_is_pointed_at() {
    let scratch = scratch();
    for (rest, cause) in [
        ("format = 2\nnovelty = 1", "format 2"),
        ("sentnces = ['a']", "s.toml:3:"),
        ("pin = ['tree']", "`trees`"),
        ("sentence = 'a'", "[[case]]"),
        ("[[case]]\ncount = 1", "no `sentence`"),
        ("[[case]]\nsentence = 'a'\ncount = -1", "s.toml:5:"),
        ("[[case]]\nsentence = 'a'\ncount = 1\nstatus = 'rejected'", "contradicts"),
        ("sentences = []", "no sentences"),
    ] {
        scratch.file("s.toml", format!("system = 'earley'\ngrammar = 'a.cfg'\n{rest}"));
        let run = test(&scratch, &[]);
        assert!(run.code == 2 && run.stderr.contains(cause), "{rest}: {}", run.stderr);
    }
    assert!(test(&Scratch::new(), &[]).stderr.contains("no suite"));
}

fn step(commands: &str) -> Run {
    run_in(scratch().path(), &["step", "-s", "fork.rules", "-g", "a.cfg", "a a a"], commands)
}

fn last_reply(run: &Run) -> &str {
    run.stdout.rsplit("step>").next().unwrap()
}

#[test]
fn stepping_chooses_undoes_and_runs() {
    let lost = step("run\n");
    assert!(lost.code == 1 && last_reply(&lost).contains("wrong: ditch 1\ndead end"), "{}", lost.stdout);
    let back = step("run\nundo\n");
    assert!(last_reply(&back).ends_with("  1)  wrong  ditch 1\n  2)  right  road 1\n"), "{}", back.stdout);
    let further = step("run\nundo\n2\nword\n");
    assert!(last_reply(&further).contains("a a • a\nstep 3, walk: road 2"), "{}", further.stdout);
    let done = step("run\nu\n9\nnonsense\n2\nrun\ntrace\nquit\nundo\n");
    assert!(
        done.code == 0 && done.stdout.contains("accepted") && done.stdout.ends_with("road 3\nstep> quit\n")
    );
    assert!(done.stderr.contains("from 1 to 2") && done.stderr.contains("`nonsense`"), "{}", done.stderr);
}

#[test]
fn why_why_not_and_profile_explain_a_chart() {
    let scratch = scratch();
    let fork = scratch.file("fork.rules", FORK);
    let flags = ["--why", "at(ditch, 1)", "--why-not", "at(ditch, 2)", "--profile", "--chart"];
    let result = parse(&fork, "english", "John saw Mary", &flags);
    let column = |field: &str, name: &str| {
        json!(result[field].as_array().unwrap().iter().map(|row| &row[name]).collect::<Vec<_>>())
    };
    assert_eq!(column("why", "item"), json!(["start 0", "ditch 1"]));
    let obstacle = result["why_not"]["rules"].as_array().unwrap().iter().find(|row| row["rule"] == "wrong");
    assert!(obstacle.unwrap()["reason"].as_str().unwrap().contains("word(I, _, J)"), "{obstacle:?}");
    assert_eq!(column("profile", "rule"), json!(["begin", "wrong", "right", "walk", "goal"]));
    assert_eq!(column("profile", "new_items"), json!([1, 1, 1, 2, 1]));
    assert_eq!(result["chart"].as_array().unwrap().len(), 5);
    let text = run(&[&["parse", "-s", &fork, "-g", "english", "John saw Mary"], &flags[..]].concat()).stdout;
    assert!(
        ["why at(ditch, 1)", "why not at(ditch, 2)", "new items", "⎡length  3  ⎤"]
            .iter()
            .all(|part| text.contains(part)),
        "{text}"
    );
}

#[test]
fn stepping_rejects_an_unknown_word_and_pauses_a_run_that_never_ends() {
    let step =
        |sentence| run_in(scratch().path(), &["step", "-s", "top-down", "-g", "a.cfg", sentence], "run");
    let unknown = step("a b");
    assert_eq!((unknown.code, unknown.stdout.as_str()), (1, "rejected: unknown word “b”\n"));
    assert!(step("a").stderr.contains("paused"));
}

#[test]
fn systems_without_tree_templates_are_compared_by_verdict_and_count() {
    let scratch = Scratch::new();
    let spans = |name: &str, condition: &str| {
        let rules = format!(
            "item {name}(I, J). goal {name}(0, N) if length(N). rule word: ---- word(I, _, J) {name}(I, J).
             rule pair: {name}(I, J), {name}(J, K) ---- {condition} {name}(I, K)."
        );
        scratch.file(&format!("{name}.rules"), rules)
    };
    let (one, other, fewer) = (spans("one", ""), spans("other", ""), spans("fewer", "K = J + 1"));
    let first = format!("{other},search=first");
    for (systems, agree) in [
        ([&one[..], &other], true),
        ([&one, "earley"], true),
        ([&one, &first], true),
        ([&one, &fewer], false),
    ] {
        let comparison = compared(&systems, 4, &[]);
        assert_eq!(
            (&comparison["agree"], &comparison["differences"]),
            (&json!(agree), &json!([])),
            "{systems:?}"
        );
    }
    assert!(compare(&[&one, &fewer], &["-g", "a.cfg", "a a a"]).stdout.contains("have different counts"));
}
