//! `verify` finds planted slips, and finds none between the bundled systems.

mod common;

use common::{Scratch, files_under, root, run, run_in};
use serde_json::Value;

fn verify(args: &[&str]) -> Value {
    let run = run(&[&["verify", "--format", "json"], args].concat());
    let found = run.json().remove(0);
    assert_eq!(run.code, i32::from(found["agree"] == false));
    found
}

/// A copy of the system's folder with one text changed, and the path of the system there.
fn planted(scratch: &Scratch, system: &str, old: &str, new: &str) -> String {
    let files = files_under(&root().join("rules"));
    let own = files.iter().find(|file| file.file_stem().unwrap() == system).unwrap();
    let mut changes = 0;
    for file in files.iter().filter(|file| file.parent() == own.parent()) {
        let text = std::fs::read_to_string(file).unwrap();
        changes += text.matches(old).count();
        scratch.file(file.file_name().unwrap().to_str().unwrap(), text.replace(old, new));
    }
    assert!(changes > 0, "{old}");
    scratch.path().join(own.file_name().unwrap()).to_str().unwrap().to_owned()
}

#[rustfmt::skip]
const SLIPS: [(&str, &str, &str, &[&str]); 10] = [
    ("cky", "position(I)", "word(I, _, _)", &["verdict", "trees", "count"]),
    ("earley", "-\n    dotted(A, Seen ++ [B]", "-  J < K\n    dotted(A, Seen ++ [B]", &["verdict", "trees", "count"]),
    ("left-corner", "awaited(W, I) if word(I, W, _), sought(terminal(W), I).", "", &["verdict", "trees", "count"]),
    ("cky-prefix", "    choice [] given A\n", "", &["weight"]),
    ("mg-cky", "concatenation(T, S, TS), together", "concatenation(S, T, TS), together", &["verdict", "trees", "count"]),
    ("tag-cky", "inner(Adjunction, _)), Adjunction != null,", "inner(_, _)),", &["verdict", "trees", "count"]),
    ("mg-cky", "together(Alphas, Iotas, Both), slot", "no_movers(Iotas), together(Alphas, Iotas, Both), slot", &["verdict", "trees", "count"]),
    ("earley-leo", "not (J = 0, start(B)),", "", &["verdict", "trees", "count"]),
    ("cky", "rule finish:", "rule twice: found(X, I, J) ---- production(A, [X]) found(A, I, J) tree node(A, [$1]).\nrule finish:", &["count", "weight"]),
    ("cky", "tree node(A, $1)", "tree node(A, Reversed) if reverse($1, Reversed)", &["trees"]),
];

#[test]
fn each_planted_slip_is_found_with_a_small_grammar_from_which_no_line_can_go() {
    for ((system, old, new, kinds), seed) in
        SLIPS.into_iter().flat_map(|slip| ["0", "1", "2"].map(|seed| (slip, seed)))
    {
        let scratch = Scratch::new();
        let copy = planted(&scratch, system, old, new);
        let found = verify(&["-s", &copy, "--against", system, "--seed", seed]);
        let lines: Vec<_> =
            found["grammar"].as_str().unwrap_or_else(|| panic!("{system}: {new}")).lines().collect();
        assert!(kinds.contains(&found["difference"].as_str().unwrap()) && lines.len() <= 10, "{found}");
        // `parse` is the judge here, and not `verify`.
        let differs = |lines: &[&str]| {
            let grammar = scratch.file(&format!("g.{}", found["format"].as_str().unwrap()), lines.join("\n"));
            let weighs = if found["difference"] == "weight" { "--best" } else { "--exact" };
            let [own, other] = [&copy, system].map(|system| {
                let parsed = run(&[
                    "parse",
                    "-s",
                    system,
                    "-g",
                    &grammar,
                    found["sentence"].as_str().unwrap(),
                    "--trees",
                    "20",
                    weighs,
                    "--format",
                    "json",
                ]);
                let result = (parsed.code < 2).then(|| parsed.json().remove(0))?;
                let trees = (result["count"] != "infinite" || found["difference"] == "trees")
                    .then(|| result["trees"].clone());
                Some((
                    result["count"].clone(),
                    trees,
                    result["tree_log2_probabilities"].clone(),
                    result["log2_probability"].clone(),
                ))
            });
            own != other
        };
        assert!(differs(&lines), "{found}");
        assert!((0..lines.len()).all(|at| !differs(&[&lines[..at], &lines[at + 1..]].concat())), "{found}");
    }
}

/// Systems that should agree. The first is the others' rival.
const FAMILIES: [&[&str]; 5] = [
    &[
        "cky",
        "cky-prefix",
        "earley",
        "earley-leo",
        "earley-lookahead",
        "left-corner",
        "shift-reduce",
        "top-down",
    ],
    &["mg-cky", "mg-lc", "mg-lc-eager", "mg-topdown", "mg-topdown,oracle=chart"],
    &["tag-cky", "tag-earley"],
    &["eisner", "arc-eager", "arc-standard"],
    &["ccg", "ccg,normal-form=eisner"],
];

#[test]
fn every_pair_of_bundled_systems_that_should_agree_does() {
    let mut seed = 0;
    for family in FAMILIES {
        for (at, system) in family.iter().enumerate() {
            for rival in &family[..at] {
                seed += 1;
                let args =
                    ["-s", system, "--against", rival, "--grammars", "32", "--seed", &seed.to_string()];
                let found =
                    verify(&[&args[..], if *rival == "ccg" { &["--normal-form"] } else { &[] }].concat());
                assert!(found["agree"] == true && found["accepted"].as_u64() > Some(25), "{found}");
            }
        }
    }
}

#[test]
fn every_bundled_system_with_a_maker_agrees_with_itself() {
    for system in FAMILIES.concat().into_iter().chain(["mcfg-cky", "fcfg-earley"]) {
        let found = verify(&["-s", system, "--grammars", "9"]);
        assert!(found["agree"] == true, "{found}");
    }
}

#[test]
fn a_false_claim_that_a_condition_only_prunes_is_found_without_a_rival() {
    let scratch = Scratch::new();
    let found = verify(&["-s", &planted(&scratch, SLIPS[2].0, SLIPS[2].1, SLIPS[2].2)]);
    assert!(found["found_by"].as_str().unwrap().ends_with("without what prunes"), "{found}");
    assert!(found["why_not"][0]["rules"][0]["reason"].as_str().unwrap().contains("awaited"));
}

/// What the condition asks for is never a part of the proof, so on an automaton another path may supply it.
#[test]
fn a_wrong_figure_on_an_automaton_is_found_without_a_rival() {
    let scratch = Scratch::new();
    let rules = "import cky. table seen(W) prunes. seen(W) if word(_, W, _).
        replace goal found(S, 0, N) if start(S), length(N), seen(W), W != a.";
    let found = verify(&["-s", &scratch.file("my.rules", rules)]);
    assert!(
        ["generation", "lattice", "surprisal"].contains(&found["difference"].as_str().unwrap_or_default()),
        "{found}"
    );
}

#[test]
fn a_normal_form_that_keeps_two_derivations_is_found() {
    let found = verify(&["-s", "ccg", "--normal-form"]);
    assert_eq!(found["difference"], "normal_form");
    assert_eq!(found["proofs"].as_array().unwrap().len(), 2);
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_threads() {
    let on = |threads, seed| {
        verify(&[
            "-s",
            "earley",
            "--against",
            "cky",
            "--grammars",
            "12",
            "--threads",
            threads,
            "--seed",
            seed,
        ])
    };
    assert_eq!(on("1", "5"), on("3", "5"));
    assert_ne!(on("1", "5")["cases"], on("1", "6")["cases"]);
}

#[test]
fn a_rule_that_never_fires_is_named() {
    let scratch = Scratch::new();
    let system =
        scratch.file("my.rules", "import cky.\nrule idle: found(none, I, J) ---- found(some, I, J).");
    let found = verify(&["-s", &system, "--against", "cky", "--grammars", "20"]);
    assert_eq!(found["unfired"], serde_json::json!([format!("idle ({system}:2)")]));
}

const CATEGORIAL: &str = "reads start(C), lex(W, C). item span(C, I, J).
    rule word: lex(W, C) ---- word(I, W, J) span(C, I, J).
    rule forward: span(A / B, I, J), span(B, J, K) ---- span(A, I, K).
    rule backward: span(B, I, J), span(A \\ B, J, K) ---- span(A, I, K).
    goal span(S, 0, N) if start(S), length(N).";

#[test]
fn a_formalism_without_a_maker_goes_by_its_shapes_or_by_a_grammar() {
    let scratch = Scratch::new();
    let wrong = CATEGORIAL.replace("span(B, I, J), span(A \\ B, J, K)", "span(B, J, K), span(A \\ B, I, J)");
    let right = scratch.file("right.rules", CATEGORIAL);
    let plain = scratch.file("wrong.rules", &wrong);
    let refused = run(&["verify", "-s", &plain, "--against", &right]);
    assert!(refused.code == 2 && refused.stderr.contains("-g"));

    let shaped = scratch.file(
        "shaped.rules",
        wrong + "shape start(Atom). shape lex(Atom, C). shape C = Atom | C / C | C \\ C.",
    );
    assert_eq!(verify(&["-s", &shaped, "--against", &right])["format"], "facts");

    // This grammar does not use the wrong rule, but a changed one does.
    let grammar =
        scratch.file("g.facts", "start(s).\nlex(go, s / np).\nlex(home, np).\nlex(fast, vp \\ vp).\n");
    let found = verify(&["-s", &plain, "--against", &right, "-g", &grammar]);
    assert!(found["agree"] == false && found["grammars"].as_u64() > Some(1), "{found}");
}

#[test]
fn nothing_is_said_to_agree_where_nothing_was_accepted() {
    let scratch = Scratch::new();
    let never = scratch.file("my.rules", "import cky. replace goal found(none, 0, N) if length(N).");
    let run = run(&["verify", "-s", &never, "--grammars", "5"]);
    assert!(run.code == 2 && run.stderr.contains("nothing was verified"), "{}", run.stderr);
}

#[test]
fn a_faulty_maker_is_an_error_that_says_what_is_wrong() {
    let scratch = Scratch::new();
    for (maker, message) in [
        ("becomes(g, 1, []).", "grammar_kind"),
        ("grammar_kind(g, txt). becomes(g, 1, []).", "ending"),
        ("grammar_kind(g, cfg). becomes(g, 1, [g, g]).", "does not end"),
        ("grammar_kind(g, cfg). becomes(g, often, [x]).", "weight"),
        ("grammar_kind(g, cfg). becomes(g, 1, [line(['S', '=', a])]).", "made this grammar"),
    ] {
        let run = run(&["verify", "-s", "cky", "--maker", &scratch.file("maker.rules", maker)]);
        assert!(run.code == 2 && run.stderr.contains(message), "{maker}: {}", run.stderr);
    }
}

#[test]
fn a_saved_case_fails_until_the_slip_is_mended() {
    for (system, old, new, _) in [SLIPS[0], SLIPS[3]] {
        let scratch = Scratch::new();
        let copy = planted(&scratch, system, old, new);
        let before = "system = 'mg-cky'\ngrammar = 'filler-gap'\nset = { trees = 'derived' }\nsentences = ['what John buys'] # mine\n";
        let suite = scratch.file("suites/mine.toml", before);
        for _ in 0..2 {
            assert_eq!(run(&["verify", "-s", &copy, "--against", system, "--save", &suite]).code, 1);
        }
        assert!(std::fs::read_to_string(&suite).unwrap().starts_with(before));
        let test = || run_in(&scratch.path().join("suites"), &["test", "mine.toml"], "").stdout;
        assert!(test().contains("1 passed, 1 failed"), "{}", test());
        planted(&scratch, system, old, old);
        assert!(test().contains("2 passed, 0 failed"), "{}", test());
    }
}

#[test]
fn a_wrong_meaning_of_the_right_tree_is_found() {
    let scratch = Scratch::new();
    let rules = run(&["systems", "ccg"]).stdout.replace("[backward(compose)]", "[forward(compose)]");
    let found = verify(&["-s", &scratch.file("my.rules", rules), "--against", "ccg"]);
    assert_eq!(found["difference"], "meaning", "{found}");
}

#[test]
fn shrinking_keeps_the_shapes_of_the_facts() {
    let scratch = Scratch::new();
    let rules = "import eisner.
        replace rule link-right(R): right(H, W, J), left(J, D, V) ---- governs(W, V, R, _) rightward(H, W, D, V)
            weight 1 tree [dependency(H : W, R, D : V) | $1 ++ $2].";
    let found = verify(&["-s", &scratch.file("my.rules", rules), "--against", "eisner"]);
    assert_eq!(found["difference"], "weight", "{found}");
    let grammar = scratch.file("my.facts", found["grammar"].as_str().unwrap());
    assert!(!run(&["parse", "-s", "eisner", "-g", &grammar, "a"]).stderr.contains("warning"), "{found}");
}

#[test]
fn what_could_not_be_tried_is_named() {
    let scratch = Scratch::new();
    let maker = "import random. grammar_kind(g, cfg).
        becomes(g, 1, [line(['S', '->', '\"a\"']), prodd]). becomes(prod, 1, [line(['S', '->', 'S', 'S'])]).";
    let maker = scratch.file("maker.rules", maker.replace(", prodd]", ", maybe(prodd, 0)]"));
    assert!(
        run(&["verify", "-s", "cky", "--maker", &maker, "--grammars", "1"])
            .stdout
            .contains("nothing leads to `prod`")
    );
    assert!(run(&["verify", "-s", "fcfg-earley", "--grammars", "1"]).stdout.contains("from `predicted`"));
}
