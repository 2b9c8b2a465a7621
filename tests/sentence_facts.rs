//! Sentences that bring facts: the formats, the declarations, and what each command does with them.

mod common;

use common::{Run, Scratch, parse, parse_all, root, run, run_in, shared};
use serde_json::json;

const BLOCKS: &str = "\
# newdoc id = one
# sent_id = a-1
# text = We can't.
1\tWe\twe\tPRON\tPRP\tCase=Nom\t2\tnsubj\t2:nsubj\t_
2-3\tcan't\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No
2\tca\tcan\tAUX\tMD\t_\t0\troot\t0:root\t_
3\tn't\tnot\tPART\tRB\t_\t2\tadvmod:neg\t2:advmod\t_
3.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t2:xcomp\t_
4\t.\t.\tPUNCT\t.\t_\t2\tpunct\t2:punct\t_

# sent_id = a-2
# text = 1 000 #
1\t1 000\t_\tNUM\t_\t_\t0\tROOT\t_\t_
2\t#\t_\tSYM\t_\t_\t1\tdep\t_\t_

";

fn piped(args: &str, input: &str) -> Run {
    run_in(root(), &args.split(' ').chain(["--input", "-"]).collect::<Vec<_>>(), input)
}

#[test]
fn conllu_comes_out_as_it_went_in() {
    for system in ["eisner", "arc-standard", "arc-eager"] {
        for input in
            [BLOCKS.to_owned(), BLOCKS.replace('\n', "\r\n"), format!("\u{FEFF}\n\n{}", BLOCKS.trim_end())]
        {
            assert_eq!(piped(&format!("parse -s {system} --format conllu"), &input).stdout, BLOCKS);
        }
    }
    let results = piped("parse -s eisner --format json", BLOCKS).json();
    assert_eq!([&results[0]["id"], &results[0]["sentence"]], ["a-1", "We can't."]);
    assert_eq!(results[1]["words"], json!(["1 000", "#"]));
}

#[test]
fn a_treebank_comes_out_as_it_went_in_but_for_the_trees_that_cross() {
    let Some(path) = shared("public/ud/en_pud.conllu") else { return };
    let given = std::fs::read_to_string(&path).unwrap();
    let found = run(&[
        "parse",
        "-s",
        "arc-eager",
        "--set",
        "oracle=static",
        "--format",
        "conllu",
        "-i",
        path.to_str().unwrap(),
    ]);
    let blocks: Vec<_> = found.stdout.trim_end().split("\n\n").zip(given.trim_end().split("\n\n")).collect();
    assert_eq!(blocks.len(), 250);
    assert!(blocks.iter().all(|(found, given)| found == given || found.contains("# status = rejected")));
}

#[test]
fn with_a_grammar_the_gold_arcs_are_not_given_away() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.facts", "root('#', 1). arc('#', '1 000', r, 1).");
    let found = piped(&format!("parse -s eisner -g {grammar} --format conllu"), BLOCKS).stdout;
    assert!(
        found.contains("# status = rejected\n1\tWe\twe\tPRON\tPRP\tCase=Nom\t_\t_\t2:nsubj\t_\n"),
        "{found}"
    );
    assert!(found.contains("1\t1 000\t_\tNUM\t_\t_\t2\tr\t_\t_\n"), "{found}");
}

#[test]
fn a_bad_line_of_conllu_costs_only_its_sentence() {
    for (old, new, cause) in [
        ("\tCase=Nom", "", "this has 9"),
        ("\t2\tnsubj", "\t7\tnsubj", "the head `7`"),
        ("\t2\tnsubj", "\t1\tnsubj", "the head `1`"),
        ("1\tWe", "5\tWe", "expected word 1"),
        ("1\tWe", "1\t", "no form"),
    ] {
        let scratch = Scratch::new();
        let file = scratch.file("t.conllu", BLOCKS.replacen(old, new, 1));
        let found = run(&["parse", "-s", "eisner", "--format", "json", "-i", &file]);
        let results = found.json();
        assert!(found.code == 2 && found.stderr.contains("t.conllu:4:"), "{}", found.stderr);
        assert!(results[0]["error"].as_str().unwrap().contains(cause), "{}", results[0]);
        assert_eq!([&results[0]["id"], &results[1]["status"]], ["a-1", "accepted"]);
    }
}

#[test]
fn json_lines_are_exact_and_their_ids_are_repeated() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.pcfg", "S -> '1988' ':' N [1]\nN -> 'year' [0.5] | 'New York' [0.5]");
    let lines = r#"{"sentence": "1988 : year", "id": 7, "source": "mine"}
        {"words": ["1988", ":", ["New York", "N"]], "id": {"item": "b"}}
        {"sentence": "1988 : Year."}"#;
    let results = parse_all("earley", &grammar, lines, &[]);
    assert_eq!(results.iter().map(|own| &own["count"]).collect::<Vec<_>>(), ["1", "1", "0"]);
    assert_eq!([&results[0]["id"], &results[1]["id"]], [&json!(7), &json!({"item": "b"})]);
    assert!(results[2].get("id").is_none() && results[2]["unknown_words"][0] == "Year.");
    let first = lines.lines().next().unwrap();
    assert_eq!(
        piped(&format!("compare -s cky -s earley -g {grammar} --format json"), first).json()[0]["id"],
        7
    );
    let surprisal = piped(&format!("surprisal -s earley -g {grammar} --format json"), first).json();
    assert_eq!([&surprisal[0]["id"], &surprisal[0]["surprisal"]], [&json!(7), &json!([0.0, 0.0, 1.0])]);
    let plain = piped(&format!("surprisal -s earley -g {grammar}"), "1988 : year\n1988 : year");
    assert_eq!(plain.stderr.matches("`1988 :` is read as a number of proofs").count(), 1, "{}", plain.stderr);
}

#[test]
fn a_bad_line_of_json_costs_only_its_sentence() {
    let with = |facts: &str| json!({"sentence": "a", "facts": facts}).to_string();
    let faults = [
        (r#"{"sentence": "a""#.to_owned(), "no JSON"),
        ("[1]".to_owned(), "no JSON object"),
        (r#"{"text": "a"}"#.to_owned(), "neither"),
        (r#"{"words": [1]}"#.to_owned(), "no list of strings"),
        (r#"{"sentence": "a", "fact": ""}"#.to_owned(), "did you mean `facts`"),
        (r#"{"sentence": "a", "facts": []}"#.to_owned(), "`facts` is no string"),
        (with("score(0, 1, root, 0)"), "in the facts"),
        (with("score(0, 2, root, 0)."), "no position"),
        (with("score(-1, 1, root, 0)."), "no position"),
        (with("score(0, 1, root, high)."), "`high` does not have the shape `Number`"),
        (with("score(0, 1, _, 0)."), "no variable"),
        (with("score(0, 1, root, -inf)."), "leave out a fact"),
        (with("score(0, 1, 1). score(0, 1, 2)."), "the arc dep from 0 to 1 has two scores"),
        (r#"{"sentence": "a", "tags": ["N", "V"]}"#.to_owned(), "for each word"),
        (with("score(0, 1)."), "does not take 2 arguments"),
        (with("scores(0, 1, 0)."), "did you mean `score`"),
    ];
    let good = with("score(0, 1, -1).");
    let lines: String = faults.iter().map(|(line, _)| format!("{good}\n{line}\n")).collect();
    let found = piped("parse -s eisner --format json", &lines);
    assert_eq!(found.code, 2);
    let results = found.json();
    assert_eq!(results.len(), 2 * faults.len());
    for (pair, (_, cause)) in results.chunks(2).zip(faults) {
        assert_eq!(pair[0]["trees"][0], "(dep a)");
        assert!(pair[1]["error"].as_str().unwrap().contains(cause), "{}", pair[1]);
    }
}

#[test]
fn an_automaton_refuses_facts_and_takes_the_system_without_them() {
    let tagged = run(&["surprisal", "-s", "earley", "-g", "garden-path", "--tagged", "the horse/N fell"]);
    assert!(tagged.code == 2 && tagged.stderr.contains("cannot keep to facts of `tag`"), "{}", tagged.stderr);
    let block = "1\tthe\t_\tDET\t_\t_\t_\t_\t_\t_\n";
    let offered = piped("surprisal -s earley -g garden-path --format json", block);
    assert!(offered.json()[0]["surprisal"][0] == 0.0 && offered.stderr.contains("by the words alone"));
    let listed = run(&["generate", "-s", "eisner", "--max-length", "2"]);
    assert!(listed.code == 2 && listed.stderr.contains("needs a grammar"), "{}", listed.stderr);
}

#[test]
fn training_keeps_to_the_tags() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> N | V\nN -> 'a'\nV -> 'a'");
    let corpus =
        ["N", "N", "N", "V"].map(|tag| json!({"words": [["a", tag]]}).to_string()).join("\n") + "\n{oops";
    let trained = piped(&format!("train -s cky -g {grammar}"), &corpus);
    assert!(
        trained.stdout.contains("probability('S', ['N'], 0.75)."),
        "{}{}",
        trained.stdout,
        trained.stderr
    );
    assert!(trained.stderr.contains("line 5 is left out"), "{}", trained.stderr);
}

#[test]
fn a_token_is_split_at_its_last_slash() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> N '/' N\nN -> 'x'");
    assert_eq!(
        parse("cky", &grammar, "1/2/N / and/or/N", &["--tagged"])["trees"][0],
        "(S (N 1/2) / (N and/or))"
    );
    assert_eq!(parse_all("cky", &grammar, "1 : a/N / x", &["--tagged"])[0]["words"], json!(["a", "/", "x"]));
}

#[test]
fn facts_that_nothing_reads_get_one_note() {
    let scratch = Scratch::new();
    let rules =
        "import earley. replace rule scan: dotted(A, Seen, [terminal(W) | Rest], I, J) ---- word(J, W, K)
        dotted(A, Seen ++ [terminal(W)], Rest, I, K).";
    let system = scratch.file("my.rules", rules);
    let found = piped(
        &format!("parse -s {system} -g english --tagged --best --format json"),
        "John/NP saw Mary\nMary/V saw John",
    );
    assert!(found.json().iter().all(|own| own["count"] == "1"));
    assert_eq!(
        found.stderr.matches("facts of `tag`, which `my` does not read").count(),
        1,
        "{}",
        found.stderr
    );
}

#[test]
fn an_importer_keeps_the_names_that_bundled_files_take_from_a_sentence() {
    let scratch = Scratch::new();
    let own =
        "tag(a, b, c). score(a, b, c, d). gold(a, b, c). parameter oracle = on | none. parameter tags = 1.
        report own = (T, S, G, O, N) if tag(T, _, _), score(S, _, _, _), gold(G, _, _), oracle(O), tags(N).";
    for (system, grammar) in [("earley", "english"), ("arc-eager", "telescope"), ("eisner", "telescope")] {
        let file = scratch.file("my.rules", format!("import {system}. {own}"));
        let found = parse(&file, grammar, "John saw Mary", &["--set", "oracle=none", "--set", "tags=3"]);
        assert_eq!([&found["count"], &found["reports"]["own"]], ["1", "(a, a, a, none, 3)"]);
    }
}

#[test]
fn a_faulty_declaration_is_an_error_at_its_line() {
    let scratch = Scratch::new();
    for (statement, cause) in [
        ("input word(I, W, J).", "has `word` already"),
        ("input mark(J) at K.", "not an argument"),
        ("input mark(1).", "names its arguments"),
        ("input mark(J, X) default X = Y.", "no variable"),
        ("input mark(J). mark(1).", "already part of the input"),
        ("input mark(J). vocabulary W if mark(W).", "depends on the sentence"),
    ] {
        let checked = run(&["check", &scratch.file("my.rules", format!("\n{statement}"))]);
        assert!(
            checked.code == 2 && checked.stderr.contains(cause) && checked.stderr.contains(":2:"),
            "{}",
            checked.stderr
        );
    }
}

#[test]
fn marginals_are_refused_where_they_would_be_no_such_thing() {
    for (flags, cause) in [
        ("production", "no rule's premise"),
        ("fond(_, _, _)", "found(X, I, J)"),
        ("found(_, _)", "no item or premise"),
        ("_ --search first", "sum of all proofs"),
        ("_ --beam 3", "sum of all proofs"),
        ("_ --no-sum", "sum of all proofs"),
        ("_ --format svg", "no marginals"),
    ] {
        let flags = if flags.contains("(") { vec![flags] } else { flags.split(' ').collect() };
        let found =
            run(&[&["parse", "-s", "cky", "-g", "garden-path", "the horse fell", "--marginals"], &flags[..]]
                .concat());
        assert!(found.code == 2 && found.stderr.contains(cause), "{}", found.stderr);
    }
    let scratch = Scratch::new();
    let rules = scratch.file("my.rules", "item a. rule r: ---- a. rule s: a ---- a weight 1. goal a.");
    let diverging = run(&["parse", "-s", &rules, "--marginals", "_", "--format", "json", "x"]);
    assert!(diverging.json()[0]["marginals"].is_null() && diverging.stderr.contains("no marginals"));
}

#[test]
fn the_page_s_chart_is_shaded() {
    let args = ["parse", "-s", "cky", "-g", "english", "--marginals", "found", "--format", "html"];
    let page = run(&[&args[..], &["I saw the man with the telescope"]].concat()).stdout;
    let shares: std::collections::BTreeSet<_> =
        page.split("--share: ").skip(1).map(|rest| &rest[..5]).collect();
    assert!(shares.len() == 4 && shares.contains("0.000") && shares.contains("1.000"), "{shares:?}");
}

#[test]
fn a_suite_and_a_deduction_by_hand_take_facts() {
    let scratch = Scratch::new();
    let suite = r#"
        [[case]]
        system = "arc-standard"
        set = { oracle = "static" }
        sentence = "1 : the dog saw the dog"
        facts = "gold(2, 1). gold(3, 2). gold(0, 3). gold(5, 4). gold(3, 5)."
        [[case]]
        system = "cky"
        grammar = "english"
        tagged = true
        sentence = "* John saw/Det Mary""#;
    assert!(run(&["test", &scratch.file("s.toml", suite)]).stdout.contains("2 passed"));
    let facts = scratch.file("s.facts", "gold(0, 1, root).");
    let stepped = run_in(root(), &["step", "-s", "arc-eager", "--facts", &facts, "go"], "run\n");
    assert!(stepped.stdout.contains("[root →go:1] []"), "{}{}", stepped.stdout, stepped.stderr);
}

#[test]
fn facts_that_would_be_misread_are_refused() {
    for (system, facts, cause) in [
        ("earley -g english", "tag(0, 'NP'). tag(1, 'V').", "numbered from 1"),
        ("cky -g english", "tag(1, 'NP', 1). tag(1, 'NP', 2).", "two scores"),
        ("ccg -g english.ccg", "tag(0, 'NP').", "numbered from 1"),
        ("ccg -g english.ccg", "tag(1, 'NP', 1). tag(1, '(NP)', 2).", "two scores"),
        ("span-cky", "span(0, 1, 1). span(0, 1, 2).", "two scores"),
        (
            "arc-eager --set oracle=static",
            "gold(0, 1). gold(1, 2). gold(0, 2).",
            "2 gold arcs lead to word 2",
        ),
    ] {
        let line = json!({"sentence": "John saw", "facts": facts}).to_string();
        let found = piped(&format!("parse -s {system}"), &line);
        assert!(found.code == 2 && found.stderr.contains(cause), "{system}: {}", found.stderr);
    }
}

#[test]
fn tags_may_be_a_list_of_their_own() {
    let line = r#"{"words": ["Zelda", "saw", "Mary"], "tags": ["NP", null, "NP"]}"#;
    let found = piped("parse -s cky -g english --format json", line).json();
    assert_eq!(found[0]["trees"][0], "(S (NP Zelda) (VP (V saw) (NP Mary)))");
    assert!(run(&["parse", "-s", "cky", "-g", "english", "John/NP"]).stderr.contains("add --tagged"));
}

#[test]
fn a_legacy_code_page_is_noticed_though_no_grammar_lacks_the_words() {
    let scratch = Scratch::new();
    let file = scratch.file("s.conllu", b"1\t\xEA\xED\xE8\xE3\xE0\t_\t_\t_\t_\t0\troot\t_\t_\n");
    assert!(run(&["parse", "-s", "eisner", "-i", &file]).stderr.contains("another code page"));
    assert!(
        run(&["parse", "-s", "eisner", "-i", &file, "--encoding", "windows-1251"]).stdout.contains("книга")
    );
}
