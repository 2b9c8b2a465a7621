//! Fong's probe-goal parser. The paper's other examples are suites under `snapshots/probe-goal`.

mod common;

use std::collections::BTreeSet;

use common::{Scratch, parse_all, root, run};
use serde_json::{Value, json};

const ENGLISH: &str = "probe-goal-english";
const NO_PREFERENCE: [&str; 2] = ["--set", "move-box-preference=off"];

fn parse(sentence: &str, flags: &[&str]) -> Value {
    common::parse("probe-goal", ENGLISH, sentence, flags)
}

/// The lines of each state in a `trace` or a `chart`.
fn states(steps: &Value) -> Vec<Vec<&str>> {
    steps.as_array().unwrap().iter().map(|step| step["item"].as_str().unwrap().lines().collect()).collect()
}

fn counts(grammar: &str, sentences: &[&str], flags: &[&str]) -> Vec<u32> {
    let results = parse_all("probe-goal", grammar, &sentences.join("\n"), flags);
    results.iter().map(|result| result["count"].as_str().unwrap().parse().unwrap()).collect()
}

fn extended(scratch: &Scratch, lines: &str) -> String {
    let lexicon = std::fs::read_to_string(root().join("grammars/probe-goal-english.facts")).unwrap();
    scratch.file("extended.facts", lexicon + lines)
}

#[test]
fn john_saw_mary_takes_the_nine_steps_of_figures_4_to_6() {
    let result = parse("John saw Mary", &["--trace"]);
    let below_tense = |rest: &str| format!("[c c [T John [T [T past(+)] {rest}]]]");
    let below_v = |rest: &str| below_tense(&format!("[v t(John) [v [v v*] {rest}]]"));
    let figures = [
        ("[c c _]".to_owned(), "John saw Mary", "(empty)", "(empty)"),
        ("[c c [T _ [T T _]]]".to_owned(), "John saw Mary", "(empty)", "(empty)"),
        ("[c c [T John [T T _]]]".to_owned(), "saw Mary", "John", "(empty)"),
        (below_tense("_"), "see Mary", "John", "past(+)"),
        (below_tense("[v _ [v v*/v# _]]"), "see Mary", "John", "past(+)"),
        (below_v("_"), "see Mary", "(empty)", "v*"),
        (below_v("[V V _]"), "see Mary", "(empty)", "v*"),
        (below_v("[V [V see] _]"), "Mary", "(empty)", "v*"),
        (below_v("[V [V see] Mary]"), "(empty)", "(empty)", "v*"),
    ];
    let states = states(&result["trace"]);
    assert_eq!(states.len(), figures.len());
    for (state, (tree, input, move_box, probe)) in states.iter().zip(figures) {
        assert_eq!(state[..3], [tree, format!("input: {input}"), format!("Move Box: {move_box}")]);
        assert!(state[3].starts_with(&format!("Probe Box: {probe}")), "{state:?}");
    }
    assert_eq!((states[5][4], states[8][4]), ("Agree(past(+), John)", "Agree(v*, Mary)"));
    let reports = json!({
        "case": [{"nominal": "John", "case": "nom"}, {"nominal": "Mary", "case": "acc"}],
        "probes": [
            {"probe": "past(+)", "per": 3, "num": "sg", "gen": "masc"},
            {"probe": "v*", "per": 3, "num": "sg", "gen": "fem"},
        ],
        "elementary_trees": 6, "agrees": 2, "moves": 1,
    });
    assert_eq!(result["reports"], reports);
}

#[test]
fn raising_builds_21b_and_an_inactive_probe_values_the_incomplete_ones() {
    let result = parse("several prizes are likely to be awarded", &["--trace"]);
    let states = states(&result["trace"]);
    assert_eq!(
        states.last().unwrap()[0],
        "[c c [T several prizes [T [T past(-)] [v [v be] [A [A likely] \
         [T t(prizes) [T [T Tφ] [v [v prt] [V [V award] t(prizes)]]]]]]]]]"
    );
    let agrees: Vec<_> = states.iter().filter_map(|state| state.get(4).copied()).collect();
    assert_eq!(agrees, ["Agree(past(-), prizes)", "Agree(past(-), Tφ)", "Agree(past(-), prt)"]);
    assert_eq!(result["reports"]["probes"][2], json!({"probe": "prt", "per": 3, "num": "pl", "case": "nom"}));
}

#[test]
fn move_boxes_nest_and_wh_agreement_leaves_the_probe_box_alone() {
    let result = parse("who did Bill see", &["--trace"]);
    let states = states(&result["trace"]);
    let mut boxes: Vec<_> = states.iter().map(|state| &state[2]["Move Box: ".len()..]).collect();
    boxes.dedup();
    assert_eq!(boxes, ["(empty)", "who", "Bill, who", "who", "(empty)"]);
    assert_eq!(states[1][3..], ["Probe Box: (empty)", "Agree(wh, who)"]);
}

#[test]
fn the_move_box_preference_blocks_24_and_26() {
    let builds_24 = |flags: &[&str]| {
        let result = parse("the sun melted the ice", &[flags, &["--chart"]].concat());
        assert_eq!(result["count"], "1");
        states(&result["chart"]).iter().any(|state| state[0].contains("[v v [V [V melt] the ice]]"))
    };
    assert!(!builds_24(&[]));
    assert!(builds_24(&NO_PREFERENCE));
    let sentences = ["Mary was given a book to", "who did John give a book to"];
    assert_eq!(counts(ENGLISH, &sentences, &[]), [0, 0]);
    assert_eq!(counts(ENGLISH, &sentences, &NO_PREFERENCE), [1, 1]);
}

#[test]
fn the_added_restrictions_can_be_lifted() {
    let sentences = ["John is likely Mary to see", "John arrived Mary"];
    assert_eq!(counts(ENGLISH, &sentences, &[]), [0, 0]);
    assert_eq!(counts(ENGLISH, &sentences, &["--set", "nesting=free"]), [1, 0]);
    assert_eq!(counts(ENGLISH, &sentences, &["--set", "verb-classes=off"]), [0, 1]);
}

#[test]
fn agreement_reaches_through_any_depth_of_raising() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut lines = vec![];
    let mut expected = vec![];
    for depth in 0..8 {
        let mut predicate = || random.choice(["likely", "supposed", "expected"]).unwrap();
        let raising: String = (0..depth).map(|_| format!("{} to be ", predicate())).collect();
        for (nominal, agreeing) in [("several prizes", "are"), ("a prize", "is")] {
            for copula in ["is", "are"] {
                lines.push(format!("{nominal} {copula} {raising}awarded"));
                lines.push(format!("there {copula} {raising}awarded {nominal}"));
                expected.extend([depth + 1, depth].map(|moves| (copula == agreeing).then_some(moves)));
            }
        }
    }
    let results = parse_all("probe-goal", ENGLISH, &lines.join("\n"), &[]);
    assert_eq!(results.len(), expected.len());
    for (result, moves) in results.iter().zip(expected) {
        assert_eq!(result["count"], if moves.is_some() { "1" } else { "0" }, "{}", result["sentence"]);
        assert_eq!(result["reports"]["moves"].as_u64(), moves, "{}", result["sentence"]);
    }
}

#[test]
fn a_lexicon_can_add_finite_complements() {
    let scratch = Scratch::new();
    let grammar = extended(
        &scratch,
        "lexical(think, 'V', [select(c, [c]), under(['v#'])]).
         spelling(think, [think]). spelling(thinks, ['past(-)': third, think]).",
    );
    let sentences = [
        "John thinks she saw Bill",
        "who does John think Mary saw",
        "who does John think saw Mary",
        "John thinks her saw Bill",
        "John thinks Mary to see Bill",
    ];
    assert_eq!(counts(&grammar, &sentences, &[]), [1, 1, 1, 0, 0]);
}

#[test]
fn slips_in_a_lexicon_are_named() {
    for (line, culprit) in [
        ("spelling(ran, ['past(+)', run]).", "`run`"),
        ("spelling(sings, ['past(-)': thrid, see]).", "`thrid`"),
        ("lexical(run, 'V', [selects('N')]).", "selects(N)"),
        ("lexical(run, 'V', [select('D')]).", "category D"),
        ("lexical(run, 'V', [under([vv])]).", "`vv`"),
        ("spelling(run, see).", "square brackets"),
    ] {
        let scratch = Scratch::new();
        let run = run(&["parse", "-s", "probe-goal", "-g", &extended(&scratch, line), "John swam"]);
        assert!(run.code == 2 && run.stderr.contains(culprit), "{line}: {}", run.stderr);
    }
}

#[test]
fn only_spelled_forms_are_words() {
    assert_eq!(parse("John prt melt epp", &[])["unknown_words"], json!(["prt", "epp"]));
}

#[test]
fn the_shared_fragment_is_covered() {
    let sentences = ["John saw Mary", "Mary saw Bill", "the man saw the dog", "who did Bill see", "John saw"];
    assert_eq!(counts("english-probe-goal", &sentences, &[]), [1, 1, 1, 1, 0]);
}

#[test]
fn the_rules_of_both_on_line_parsers_name_no_word_of_their_lexicons() {
    for (system, folder, grammar) in [
        ("probe-goal", "rules/probe-goal", ENGLISH),
        ("tree-lowering", "rules/lowering", "lowering-english"),
        ("tree-lowering", "rules/lowering", "lowering-japanese"),
    ] {
        let files = std::fs::read_dir(root().join(folder)).unwrap();
        let text: String = files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
        let mut tokens: BTreeSet<_> = text.split(|c: char| !c.is_alphabetic()).collect();
        // No comment can do without these.
        tokens.retain(|token| !["", "a", "the", "to", "in", "of", "is"].contains(&&*token.to_lowercase()));
        let results = parse_all(system, grammar, &Vec::from_iter(tokens).join("\n"), &[]);
        let known = results.iter().filter(|result| result["unknown_words"] == json!([]));
        assert_eq!(known.map(|result| &result["sentence"]).collect::<Vec<_>>(), [&Value::Null; 0]);
    }
}

#[test]
fn a_rejection_names_the_agree_that_failed_and_traces_it() {
    for (sentence, agree, features) in [
        ("him swam", "Agree(past(+), him)", ["case(nom)", "case(acc)"]),
        ("they sees Mary", "Agree(past(-), they)", ["num(sg)", "num(pl)"]),
        ("John saw we", "Agree(v*, we)", ["case(acc)", "case(nom)"]),
        ("there are likely to arrive a man", "Agree(past(-), man)", ["num(pl)", "num(sg)"]),
        ("there seemed to arrive I", "Agree(past(+), I)", ["per(3)", "per(1)"]),
    ] {
        let result = parse(sentence, &["--trace"]);
        let [line] = &result["explanation"].as_array().unwrap()[..] else { panic!("{result}") };
        let text = line.as_str().unwrap();
        assert!(text.starts_with(agree) && features.iter().all(|feature| text.contains(feature)), "{text}");
        let steps = result["attempt"].as_array().unwrap();
        let marked = steps.iter().find(|step| step["remarks"] == json!([line])).unwrap();
        assert!(marked["item"].as_str().unwrap().ends_with(&format!("{agree} fails")), "{marked}");
    }
    let attempt = parse("him swam", &["--trace"]);
    assert!(
        states(&attempt["attempt"]).last().unwrap()[0].ends_with("[v t(him) [v [v v#] [V [V swim]]]]]]]")
    );
}

#[test]
fn other_rejections_have_their_own_reasons() {
    let cases = [
        ("John to see Mary", "“John” is left without Case"),
        ("John saw who", "“who” keeps its uninterpretable wh"),
        ("there saw Mary", "bears no theta role"),
        ("who Bill saw", "needs an auxiliary fronted"),
        ("a prizes arrived", "“a” has num(sg), but “prizes” has num(pl)"),
        ("John saw", "the complement of see"),
        ("Mary was given a book to", "(16) fills specifier-P with t(Mary)"),
        ("John arrived Mary", "(16) fills the complement of arrive with t(John)"),
        ("John is a man", "(16) allows only t(John) as the complement of be"),
        ("John did who see", "Agree(wh, John) fails"),
    ];
    let results = parse_all("probe-goal", ENGLISH, &cases.map(|case| case.0).join("\n"), &[]);
    for (result, (_, reason)) in results.iter().zip(cases) {
        assert!(result["explanation"].to_string().contains(reason), "{result}");
    }
}

#[test]
fn a_sentence_without_a_wh_word_is_explained_as_a_declarative() {
    let lines = "John is a man\nJohn is Mary\nhe is him\nJohn did Mary";
    let results = parse_all("probe-goal", ENGLISH, lines, &[]);
    for (result, word) in results.iter().zip(["a", "Mary", "him", "Mary"]) {
        let said = result["explanation"].to_string();
        assert!(said.contains(&format!("“{word}” cannot fill")) && !said.contains("Agree(wh"), "{said}");
    }
}

#[test]
fn an_open_head_and_unaccusative_v_print_differently() {
    let result = parse("John arrived", &["--chart"]);
    let lowest: Vec<_> = states(&result["chart"]).into_iter().map(|state| state[0]).collect();
    for v in ["[v v _]]]]", "[v [v v] _]]]]"] {
        assert_eq!(lowest.iter().filter(|tree| tree.ends_with(v)).count(), 1, "{v}: {lowest:?}");
    }
}

#[test]
fn a_lexicon_can_add_embedded_questions_modals_and_prepositions() {
    let scratch = Scratch::new();
    let grammar = extended(
        &scratch,
        "lexical(wonder, 'V', [select(c, ['c(wh)']), under(['v#'])]).
         spelling(wonder, [wonder]). spelling(wonders, ['past(-)': third, wonder]).
         lexical(will, 'T', [select(v), value(case(nom)), per(_), num(_), gen(_), epp]).
         spelling(will, [will]). spelling(can, ['past(-)']).
         lexical(on, 'P', [select('N'), spec(select('N')), value(case(acc)), per(_), num(_), gen(_)]).
         spelling(on, [on]).",
    );
    let good = [
        "John wonders who Mary saw",
        "who wonders who saw Mary",
        "John will be seen",
        "who can John be likely to see",
        "a book is on the ice",
        "what is there",
        "John wonders what there will be",
    ];
    assert_eq!(counts(&grammar, &good, &[]), [1; 7]);
    let bad = [
        "John wonders who did Mary see",
        "who does John wonder Mary saw",
        "John wonders Mary saw Bill",
        "who Mary saw",
        "John did be seen",
        "who did John be likely to see",
        "a book is to Mary",
        "what is",
    ];
    assert_eq!(counts(&grammar, &bad, &[]), [0; 8]);
}
