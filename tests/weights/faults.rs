//! Bad input, as a user meets it.

use super::common::{Run, Scratch, run_in};

pub(super) fn attempt(files: &[(&str, &str)], command: &str, input: &str) -> Run {
    let scratch = Scratch::new();
    for (name, text) in files {
        scratch.file(name, text);
    }
    run_in(scratch.path(), &command.split(' ').collect::<Vec<_>>(), input)
}

#[track_caller]
pub(super) fn refused(files: &[(&str, &str)], command: &str, parts: &[&str]) {
    let run = attempt(files, command, "");
    assert!(
        run.code == 2 && parts.iter().all(|part| run.stderr.contains(part)),
        "{command}: {} {}{}",
        run.code,
        run.stdout,
        run.stderr
    );
    assert!(run.stdout.is_empty() && run.stderr.contains("help:"), "{command}: {}{}", run.stdout, run.stderr);
}

#[test]
fn a_bad_weight_in_a_grammar_is_an_error_with_its_line() {
    for command in ["parse --best -s cky -g g.pcfg a", "surprisal -s earley -g g.pcfg a"] {
        refused(&[("g.pcfg", "S -> 'a' [0.5]\nS -> 'b' [-0.5]")], command, &["g.pcfg:2:"]);
        refused(&[("g.pcfg", "S -> 'a' [0.5]\nS -> 'b'")], command, &["g.pcfg:2:", "no probability"]);
        refused(
            &[("g.pcfg", "S -> 'b' [0.5]\nS -> 'a' [0.2] | 'a' [0.3]")],
            command,
            &["g.pcfg:2:", "twice"],
        );
    }
    assert_eq!(attempt(&[("g.pcfg", "S -> 'a' [0.5]\nS -> 'b'")], "parse -s cky -g g.pcfg b", "").code, 0);
    let facts = "start(s). production(s, [terminal(a)]).\nprobability(s, [terminal(a)], -0.5).";
    refused(&[("g.facts", facts)], "parse --best -s cky -g g.facts a", &["g.facts:2:", "negative"]);
}

#[test]
fn a_bad_weights_file_is_an_error_with_its_line() {
    for (text, parts) in [
        ("\nprobability('S', [terminal(a)], -1).", &["w:2:", "negative"][..]),
        ("\nprobability('S', [terminal(a)], high).", &["w:2:", "must be a number"]),
        ("\nprobability('S', [terminal(a)], 1 / 0).", &["w:2:", "must be a number"]),
        ("\nprobability('S', [terminal(a)]).", &["w:2:", "expected `probability("]),
        ("probability(_, [], 1).", &["w:1:", "no variables"]),
        ("otherwise(1).\notherwise(0).", &["w:2:", "line 1"]),
        ("# nothing", &["has no weights"]),
        ("probability('S', [terminal(b)], 1).", &["[terminal(a)] given 'S' has no weight", "cky.rules:"]),
    ] {
        refused(
            &[("g.cfg", "S -> 'a' | 'b'"), ("w", text)],
            "parse --best -s cky -g g.cfg --weights w a",
            parts,
        );
    }
}

#[test]
fn a_bad_weight_in_a_rule_is_an_error_with_its_line() {
    let start = "reads cost(W, P). item at(J). goal at(N) if length(N).\n";
    for (rules, parts) in [
        ("rule r: ---- word(0, a, J) at(J) weight -0.5.", &["r.rules:2:", "negative"][..]),
        ("rule r: ---- word(0, a, J) at(J) weight much.", &["r.rules:2:", "a number is needed"]),
        ("rule r: ---- word(0, a, J) at(J) choice a.", &["r.rules:2:", "`given`"]),
        ("rule r: ---- word(0, a, J), cost(b, P) at(J) weight P.", &["r.rules:2:", "-2", "negative"]),
        ("rule r: ---- word(0, a, J) at(J) weight P if cost(c, P).", &["r.rules:2:", "missing"]),
        ("rule r: ---- word(0, a, J) at(J) weight P if cost(a, P).", &["r.rules:2:", "both 0.25 and 0.5"]),
        ("rule r: ---- word(0, a, J) at(J) choice f(_) given a.", &["r.rules:2:", "holds a variable"]),
        ("rule r: ---- word(0, a, J) at(J).", &["no rule of `r` has a weight"]),
        (
            "rule one: ---- word(0, a, J) at(J) weight 0.5.\nrule other: ---- word(0, a, J) at(J).",
            &["two weights", "0.5 by rule `one` (r.rules:2)", "1 by rule `other` (r.rules:3)"],
        ),
    ] {
        let files = [
            ("r.rules", &format!("{start}{rules}")[..]),
            ("g.facts", "cost(a, 0.5). cost(a, 0.25). cost(b, -2)."),
        ];
        refused(&files, "parse --best -s r.rules -g g.facts a", parts);
    }
    let replaced = "import earley.\nreplace rule predict: ---- production(B, Body), position(J) dotted(B, [], Body, J, J).";
    refused(
        &[("r.rules", replaced)],
        "parse --best -s r.rules -g garden-path the",
        &["r.rules:2:", "replaces a rule that has"],
    );
}

#[test]
fn a_sum_that_diverges_is_an_error() {
    for text in [
        "S -> S [1.0] | 'a' [0.5]",
        "S -> A [0.7] | S [0.3] | 'a' [0.1]\nA -> S [1.0]",
        "S -> 'a' E [1.0]\nE -> E E [0.6] | [0.6]",
    ] {
        refused(&[("g.pcfg", text)], "surprisal -s earley -g g.pcfg a", &["diverges"]);
    }
    let files = [("g.pcfg", "S -> S S [0.51] | 'a' [0.5]")];
    refused(&files, "surprisal -s cky -g g.pcfg a", &["diverges"]);
    assert_eq!(attempt(&files, "parse --best -s cky -g g.pcfg a a", "").code, 0);
    // Nothing with any weight goes round this cycle.
    let run = attempt(
        &[("g.pcfg", "S -> A [0.5] | 'a' [0.5]\nA -> A [1.0] | 'a' [0]")],
        "surprisal -s cky -g g.pcfg --format json a",
        "",
    );
    assert_eq!(run.json()[0]["log2_probability"], -1.0);
}

#[test]
fn a_leak_and_a_lack_of_weights_get_a_note() {
    for command in ["surprisal -s earley", "parse --best -s cky"] {
        let run = attempt(&[("g.pcfg", "S -> S S [0.6] | 'a' [0.4]")], &format!("{command} -g g.pcfg a"), "");
        assert!(
            run.code == 0 && run.stderr.contains("leaks") && run.stderr.contains("0.666667"),
            "{}",
            run.stderr
        );
        let run = attempt(
            &[("g.cfg", "S -> 'a' | 'b' | 'c' | 'd'")],
            &format!("{command} -g g.cfg --format json a"),
            "",
        );
        assert!(
            run.json()[0]["log2_probability"] == -2.0 && run.stderr.contains("equally likely"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn in_a_batch_a_fault_costs_only_its_sentence() {
    let grammar = "S -> A [0.5] | 'b' 'b' [0.5]\nA -> A [1.0] | 'a' [0.5]";
    let files = [("g.pcfg", grammar), ("w", "probability('A', ['A'], 2).")];
    let run =
        attempt(&files, "parse --best -s earley --weights w -g g.pcfg --input - --format json", "a\nb b\n");
    assert!(
        run.code == 2
            && run.json()[0]["log2_probability"].is_null()
            && run.json()[1]["log2_probability"] == -1.0,
        "{}",
        run.stdout
    );
    let run = attempt(
        &[],
        "surprisal -s cky -g garden-path --input - --format json",
        "the the horse\nthe zebra fell\nthe horse\nthe horse fell\n",
    );
    let seen: Vec<_> =
        run.json().iter().map(|result| format!("{} {}", result["status"], result["impossible_at"])).collect();
    assert_eq!(seen, ["\"rejected\" 2", "\"rejected\" 2", "\"rejected\" null", "\"accepted\" null"]);
    assert_eq!((run.code, run.json()[1]["surprisal"].to_string()), (0, "[0.0,null,null]".to_owned()));
}

#[test]
fn a_bad_lattice_or_tree_is_an_error_with_its_line() {
    for (text, parts) in [
        ("0 1 the\nx 2 horse\n2", &["l:2:", "number of a state"][..]),
        ("0 1 the\n1 2 horse cheap\n2", &["l:2:", "expected a cost"]),
        ("0 1 the nan\n1", &["l:1:", "expected a cost"]),
        ("0 1 the le 0.5\n1", &["l:1:", "fstproject"]),
        ("0 1 <eps>\n1 0 <eps>\n1", &["cycle"]),
        ("0 1 the", &["no final state"]),
        ("", &["no final state"]),
    ] {
        refused(&[("l", text)], "parse -s earley -g garden-path --lattice l", parts);
    }
    for (text, parts) in [
        ("(S (NP a)\n(VP b)", &["t:1:", "never closed"][..]),
        ("(S a)\n(S b))", &["t:2:", "closes nothing"]),
        ("( (S a)\n( (S b) )", &["t:2:", "no label"]),
        ("John left", &["t:1:", "outside"]),
        ("", &["no trees"]),
    ] {
        refused(&[("t", text)], "train --treebank t", parts);
    }
    refused(
        &[("c", "the horse fell\n-3 the horse fell")],
        "train -s cky -g garden-path --input c",
        &["c:2:", "frequency"],
    );
    refused(
        &[("c", "fell the horse")],
        "train -s cky -g garden-path --input c",
        &["no sentence to learn from", "line 1"],
    );
}

const JOINS: &str = "reads lex(W). item p(I, J).
rule word: ---- word(I, W, J), lex(W) p(I, J) weight 0.5.
rule join: p(I, J), p(J, K) ---- p(I, K)";

#[track_caller]
pub(super) fn assert_has(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{parts:?} in {text}");
}

#[test]
fn positions_in_weights_give_the_right_sum_or_ask_for_weights() {
    let rules = |factor| format!("{JOINS} {factor}. goal p(0, N) if length(N).");
    let command = "parse -s r.rules -g g.facts --best --format json a a a";
    for factor in ["choice J - I given K - I", "choice J given K"] {
        refused(
            &[("r.rules", &rules(factor)), ("g.facts", "lex(a).")],
            command,
            &["position", "give weights"],
        );
    }
    let weights = "lex(a). probability(2, 1, 1). probability(3, 1, 0.25). probability(3, 2, 0.5).";
    for (factor, facts, joins) in
        [("choice J - I given K - I", weights, 0.75), ("weight 1 / (K - I)", "lex(a).", 2.0 / 6.0)]
    {
        let run = attempt(&[("r.rules", &rules(factor)), ("g.facts", facts)], command, "");
        assert_eq!(run.stderr, "");
        super::assert_near(
            super::weight(run.json()[0]["log2_probability"].as_f64()),
            joins / 8.0,
            1e-9,
            factor,
        );
    }
}

#[test]
fn a_search_for_trees_that_gives_up_says_so() {
    let rules = format!(
        "{JOINS} weight 0.5. item s(I, J). goal s(0, N) if length(N).
        rule literal: p(I, J) ---- s(I, J) tree literal weight 0.9.
        rule idiom: p(I, J) ---- s(I, J) tree idiom weight 0.1."
    );
    for (flags, words, gives_up) in [
        ("--best --trees 2", 10, true),
        ("--trees 3", 10, true),
        ("--trees 3", 4, false),
        ("--best", 10, false),
    ] {
        let command = format!("parse -s r.rules -g g.facts {flags}{}", " a".repeat(words));
        let run = attempt(&[("r.rules", &rules), ("g.facts", "lex(a).")], &command, "");
        assert_eq!((run.code, run.stderr.contains("gave up")), (0, gives_up), "{command}: {}", run.stderr);
        assert!(!run.stdout.contains("gave up"));
    }
}

#[test]
fn a_weight_for_no_choice_is_pointed_out() {
    let weights = "probability('S', [terminal(a)], 0.5).\nprobability('S', [b], 0.5). otherwise(0.5).";
    let files = [("g.cfg", "S -> 'a' | 'b'"), ("g.pcfg", "S -> 'a' [0.5] | 'b' [0.5]"), ("w", weights)];
    for grammar in ["g.cfg", "g.pcfg"] {
        for command in ["check", "parse --best a", "surprisal a"] {
            let run = attempt(&files, &format!("{command} -s cky -g {grammar} --weights w"), "");
            let said = run.stdout + &run.stderr;
            assert_has(&said, &["the choice [b] given 'S'", "w:2", "[terminal(b)]"]);
            assert!(run.code == 0 && !said.contains("w:1"), "{said}");
        }
    }
}

#[test]
fn a_search_that_weights_of_zero_stop_says_so() {
    let files = [("g.pcfg", "S -> 'a' [1.0] | 'b' [0]")];
    for search in ["--search first", "--beam 10"] {
        let run = |word| attempt(&files, &format!("parse -s earley -g g.pcfg --best {search} {word}"), "");
        assert_has(&run("b").stderr, &["weigh 0"]);
        assert_eq!(run("a").stderr, "");
    }
}

#[test]
fn a_lattice_may_have_infinite_and_negative_costs() {
    let parse = |lattice, flags| {
        let command = format!("parse -s earley -g garden-path --lattice l --format json{flags}");
        attempt(&[("l", lattice)], &command, "")
    };
    let infinite = "0 1 the\n1 2 horse Infinity\n1 2 barn\n2 3 fell\n3";
    for (flags, trees) in [(" --trees 5", 2), (" --trees 5 --best", 1)] {
        let result = &parse(infinite, flags).json()[0];
        assert!(result["count"] == "2" && result["trees"].as_array().unwrap().len() == trees, "{result}");
    }
    assert_eq!(parse("0 1 the\n1 2 horse\n2 3 fell\n3 Infinity", "").code, 1);
    // The path that is best in the end is far behind until then.
    let run =
        parse("0 1 the\n1 2 horse\n2 3 fell\n3\n1 4 barn 20\n4 5 fell\n5 -30", " --best --search first");
    assert_eq!(run.json()[0]["words"][1], "barn");
    assert_has(&run.stderr, &["l has a negative cost"]);
}

#[test]
fn a_repeated_production_with_a_probability_gets_a_warning() {
    let run = attempt(&[("g.pcfg", "S -> 'a' [0.5]\nS -> 'a' [0.5]")], "check g.pcfg", "");
    assert_has(&run.stdout, &["given twice", "g.pcfg:2:", "1 warning"]);
}

#[test]
fn a_bad_weight_that_a_rule_looks_up_points_to_the_grammar() {
    for (facts, part) in [
        ("root(saw, 1). arc(saw, we, -0.5).", "look for -0.5 among its facts"),
        ("root(saw, 1). arc(saw, we, 0.5). arc(_, _, 0.1).", "two of the grammar's facts"),
    ] {
        refused(&[("g.facts", facts)], "parse -s eisner -g g.facts --best we saw", &[part]);
    }
}
