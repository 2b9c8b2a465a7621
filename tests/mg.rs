//! The Minimalist parsers, against the figures of Hunter et al. (2019) and against brute force.

mod common;
mod mg_extensions;
mod mg_generator;

use std::collections::BTreeSet;

use common::{Scratch, parse, parse_all, run, shared};
use mg_generator::{Kind, samples};
use serde_json::{Value, json};

const ALL: [&str; 3] = ["mg-cky", "mg-lc", "mg-lc-eager"];
const LEFT_CORNER: [&str; 2] = ["mg-lc", "mg-lc-eager"];
const EVERY_TREE: [&str; 2] = ["--trees", "1000"];
const GAP: &str = "what John buys";
const FILLED_GAP: &str = "what John buys books about";

fn column<'a>(rows: &'a Value, field: &str) -> Vec<&'a Value> {
    rows.as_array().unwrap().iter().map(|row| &row[field]).collect()
}

fn trees(result: &Value) -> BTreeSet<String> {
    result["trees"].as_array().unwrap().iter().map(|tree| tree.as_str().unwrap().to_owned()).collect()
}

fn trace(system: &str, sentence: &str) -> Value {
    parse(system, "filler-gap", sentence, &["--trace"])["trace"].take()
}

fn backtracked_words(system: &str, grammar: &str, sentence: &str, flags: &[&str]) -> Vec<u64> {
    let result = parse(system, grammar, sentence, &[&["--search", "first"], flags].concat());
    assert_eq!(result["status"], "accepted");
    column(&result["backtracks"], "word").iter().map(|word| word.as_u64().unwrap()).collect()
}

#[test]
fn figure_5_has_its_steps_and_stores() {
    let trace = trace("mg-lc-eager", GAP);
    let rules = [
        "init",
        "shift",
        "lc(merge3)",
        "shift",
        "c2(mv1(lc(merge1)))",
        "shift",
        "c3(lc(merge2))",
        "c0(shift)",
    ];
    assert_eq!(column(&trace, "rule"), rules);

    let filler = "((?1, ?2) ·?3 =d ?4 ?5) ⇒ ((?1, ?2) : ?4 ?5), ((0, 1) : -wh)\n\
                  ((0, ?6) ·?7 c) ⇒ ((0, ?6) ROOT)\n\
                  where ?4 ≠ +_";
    let clause = "((1, ?1) ·?2 v), ((0, 1) : -wh) ⇒ ((0, ?1) ROOT)\n\
                  ((?3, ?4) ·?5 =d ?6 ?7) ⇒ ((?3, ?4) : ?6 ?7), ((0, 1) : -wh)\n\
                  where ?6 ≠ +_";
    let stores = [
        "((0, ?1) ·?2 c) ⇒ ((0, ?1) ROOT)",
        "((0, 1) :: d -wh)\n((0, ?1) ·?2 c) ⇒ ((0, ?1) ROOT)",
        filler,
        &format!("((1, 1) :: =v +wh c)\n{filler}"),
        clause,
        &format!("((1, 2) :: d)\n{clause}"),
        "((2, ?1) ·?2 =d =d v) ⇒ ((0, ?1) ROOT)",
        "((0, 3) ROOT)",
    ];
    assert_eq!(column(&trace, "item"), stores);
}

#[test]
fn figure_6_shares_five_steps_and_then_leaves_the_gap_open() {
    let (five, six) = (trace("mg-lc-eager", GAP), trace("mg-lc-eager", FILLED_GAP));
    assert_eq!(five.as_array().unwrap()[..6], six.as_array().unwrap()[..6]);
    let rules = ["c2(lc(merge2))", "shift", "c2(lc(merge1))", "shift", "c3(lc(merge1))", "c0(shift)"];
    assert_eq!(column(&six, "rule")[6..], rules);
    let tops: Vec<_> =
        column(&six, "item").iter().map(|item| item.as_str().unwrap().lines().next().unwrap()).collect();
    let expected = [
        "((2, ?1) : =d v), ((0, 1) : -wh) ⇒ ((0, ?1) ROOT)",
        "((2, 3) :: =d =d v)",
        "((3, ?1) ·?2 d), ((0, 1) : -wh) ⇒ ((0, ?1) ROOT)",
        "((3, 4) :: =p d)",
        "((4, ?1) ·?2 =d p) ⇒ ((0, ?1) ROOT)",
        "((0, 5) ROOT)",
    ];
    assert_eq!(tops[6..], expected);
}

#[test]
fn mg_lc_moves_the_filler_only_after_the_gap() {
    let rules = [
        "init",
        "shift",
        "lc(merge3)",
        "shift",
        "lc(merge1)",
        "shift",
        "c3(lc(merge2))",
        "c0(shift)",
        "c0(move1)",
    ];
    assert_eq!(column(&trace("mg-lc", GAP), "rule"), rules);
}

#[test]
fn the_filled_gap_effect_follows_the_preference_in_any_order_of_entries() {
    let scratch = Scratch::new();
    let mut entries = [
        "ε :: =v +wh c",
        "ε :: =v c",
        "what :: d -wh",
        "John :: d",
        "buys :: =d =d v",
        "books :: =p d",
        "about :: =d p",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let shuffled = (0..4).map(|number| {
        rng.shuffle(&mut entries);
        scratch.file(&format!("{number}.mg"), entries.join("\n"))
    });
    for grammar in shuffled.chain(["filler-gap".to_owned()]) {
        let words = |sentence, flags| backtracked_words("mg-lc-eager", &grammar, sentence, flags);
        assert!(words(GAP, &[]).is_empty());
        assert_eq!(words(FILLED_GAP, &[]), [4]);
        assert_eq!(words(GAP, &["--prefer", "c2 > c3"]), [3]);
        assert!(!words(FILLED_GAP, &["--prefer", "c2 > c3"]).contains(&4));
    }
}

#[test]
fn figure_1_is_a_garden_path_only_if_shift_is_preferred() {
    let sentence = "when Fido scratched the vet removed the muzzle";
    let words =
        |preference| backtracked_words("shift-reduce", "late-closure", sentence, &["--prefer", preference]);
    assert_eq!(words("shift > reduce"), [6]);
    assert!(!words("reduce > shift").contains(&6));
}

#[test]
fn derivation_trees_are_those_of_figures_2_and_3() {
    let clause = |verb_phrase| format!("(move1 (merge1 ε::=v_+wh_c (merge2 John::d {verb_phrase})))");
    let figure_2 = clause("(merge3 buys::=d_=d_v what::d_-wh)");
    let figure_3 = clause("(merge1 buys::=d_=d_v (merge1 books::=p_d (merge3 about::=d_p what::d_-wh)))");
    for system in ALL {
        assert_eq!(parse(system, "filler-gap", GAP, &[])["trees"], json!([figure_2]));
        assert_eq!(parse(system, "filler-gap", FILLED_GAP, &[])["trees"], json!([figure_3]));
    }
}

#[test]
fn derived_trees_have_a_trace_wherever_a_mover_has_been() {
    let tree = "(cP (subjectP-1 (subject who)) (c' (c ε) (tP t-1 (t' (t will) (vP (v sleep) t-1)))))";
    for system in ALL {
        assert_eq!(
            parse(system, "raising", "who will sleep", &["--set", "trees=derived"])["trees"],
            json!([tree])
        );
    }
}

#[test]
fn only_the_chart_parser_moves_rightward() {
    let sentence = "a guest arrived who snores";
    let result = parse("mg-cky", "extraposition", sentence, &["--set", "trees=derived"]);
    let tree = "(cP (c' (c ε) (tP (dP (d a) (nP (n guest) t-2)) (t' (t ε) (vP (v arrived))))) \
                (relP-2 (dP-1 (d who)) (rel' (rel ε) (tP t-1 (t' (t ε) (vP (v snores)))))))";
    assert_eq!(result["trees"], json!([tree]));
    for system in LEFT_CORNER {
        let refused = run(&["parse", "-s", system, "-g", "extraposition", sentence]);
        assert_eq!(refused.code, 2);
        assert!(
            refused.stderr.contains("rightward movement (`+>ex`) is not supported"),
            "{}",
            refused.stderr
        );
    }
}

#[test]
fn another_start_category_is_honoured() {
    for system in ALL {
        assert_eq!(parse(system, "filler-gap", "books about John", &["--start", "d"])["count"], "1");
        assert_eq!(parse(system, "filler-gap", "John", &["--start", "d"])["count"], "1");
        assert_eq!(parse(system, "filler-gap", "what", &["--start", "d"])["count"], "0");
    }
}

#[test]
fn two_movers_with_one_licensee_break_the_shortest_move_constraint() {
    let scratch = Scratch::new();
    let lexicon = |second| format!("ε :: =v +k +{second} c\nv :: =d =e v\nx :: d -k\ny :: e -{second}");
    for system in ALL {
        let count =
            |second| parse(system, &scratch.file("two.mg", lexicon(second)), "y x v", &[])["count"].take();
        assert_eq!((count("w"), count("k")), (json!("1"), json!("0")));
    }
}

#[test]
fn silent_words_side_by_side_do_not_multiply_proofs() {
    let scratch = Scratch::new();
    let grammar = scratch.file("silent.mg", "ε :: =x =y =z c\nε :: x\nε :: y\nε :: z\na :: y");
    for system in ALL {
        assert_eq!(
            column(&parse_all(system, &grammar, "1 :\n1 : a\n0 : a a\n", &[]).into(), "count"),
            ["1", "1", "0"]
        );
    }
}

#[test]
fn a_silent_cycle_gives_an_infinite_count() {
    let scratch = Scratch::new();
    let grammar = scratch.file("cycle.mg", "ε :: =c c\nNew York :: c\nand :: =c =c c");
    for system in ALL {
        assert_eq!(parse(system, &grammar, "New York and New York", &[])["count"], "infinite");
        assert_eq!(parse(system, &grammar, "and New York", &[])["count"], "0");
    }
}

#[test]
fn a_pile_of_silent_words_that_needs_more_words_is_searched_to_its_end() {
    let scratch = Scratch::new();
    let grammar = scratch.file("pile.mg", "ε :: =c y\nb :: =x =y c\nε :: x\na :: c");
    for system in LEFT_CORNER {
        assert_eq!(parse(system, &grammar, "a b b b b b b", &[])["count"], "1");
        assert_eq!(parse(system, &grammar, "a b a", &[])["status"], "rejected");
    }
}

#[test]
fn a_pile_that_needs_no_words_is_a_limit_and_never_a_rejection() {
    let scratch = Scratch::new();
    let grammar = scratch.file("pile.mg", "ε :: =c y\nε :: =x =y c\nε :: x\na :: c");
    for system in LEFT_CORNER {
        let result = run(&["parse", "-s", system, "-g", &grammar, "a"]);
        assert_eq!(result.code, 3);
        assert!(result.stderr.contains("silent words pile up"), "{}", result.stderr);
        assert_eq!(parse(system, &grammar, "a", &["--search", "first"])["status"], "accepted");
    }
}

/// In a^n b^n c^n, it is plain which strings begin a sentence.
#[test]
fn a_left_corner_parser_fails_at_the_first_word_that_no_sentence_has_there() {
    let language: Vec<_> = (1..=6).map(|n| ["a ", "b ", "c "].map(|word| word.repeat(n)).concat()).collect();
    let mut strings = vec![String::new()];
    for _ in 0..6 {
        strings = strings
            .iter()
            .flat_map(|start| ["a ", "b ", "c "].map(|word| format!("{start}{word}")))
            .collect();
    }
    for system in LEFT_CORNER {
        for (string, result) in strings.iter().zip(parse_all(system, "counting", &strings.join("\n"), &[])) {
            let is_dead =
                |words: &usize| !language.iter().any(|whole| whole.starts_with(&string[..2 * words]));
            assert_eq!(result["failed_at"], json!((1..=6).find(is_dead)), "{system}: {string}");
            assert_eq!(result["status"] == "accepted", language.contains(string), "{system}: {string}");
        }
    }
}

fn agree_with_brute_force(systems: &[&str], seed: u64, kind: Kind) {
    let scratch = Scratch::new();
    for sample in samples(seed, kind, 5, 4).take(15) {
        let grammar = scratch.file("random.mg", sample.lexicon.to_string());
        for system in systems {
            let results = parse_all(system, &grammar, &sample.input(), &EVERY_TREE);
            assert_eq!(results.len(), sample.sentences.len());
            for ((sentence, expected), result) in sample.sentences.iter().zip(results) {
                let context = format!("{system} on `{sentence}` with\n{}", sample.lexicon);
                assert_eq!(result["count"], expected.len().to_string(), "{context}");
                assert_eq!(&trees(&result), expected, "{context}");
            }
        }
    }
}

#[test]
fn random_overt_lexicons_agree_with_brute_force() {
    agree_with_brute_force(&ALL, 1, Kind { silent: false, rightward: false });
}

#[test]
fn random_lexicons_with_silent_words_agree_with_brute_force() {
    agree_with_brute_force(&ALL, 2, Kind { silent: true, rightward: false });
}

#[test]
fn random_lexicons_with_rightward_movement_agree_with_brute_force() {
    agree_with_brute_force(&["mg-cky"], 3, Kind { silent: true, rightward: true });
}

#[test]
fn all_three_give_the_reference_counts_and_the_same_trees() {
    let Some(folder) = shared("cases/mg") else { return };
    let mut sentences = 0;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_none_or(|ending| ending != "mg") {
            continue;
        }
        let cases = std::fs::read_to_string(path.with_extension("txt")).unwrap();
        let lines = cases.lines().filter(|line| !line.starts_with('#'));
        let counts: Vec<_> = lines.map(|line| line.split_once(':').unwrap().0.trim()).collect();
        let [chart, plain, eager] = ALL.map(|system| {
            let results = parse_all(system, path.to_str().unwrap(), &cases, &EVERY_TREE);
            assert_eq!(column(&results.clone().into(), "count"), counts, "{system} on {}", path.display());
            results.iter().map(trees).collect::<Vec<_>>()
        });
        assert_eq!((&plain, &eager), (&chart, &chart), "{}", path.display());
        sentences += counts.len();
    }
    assert_eq!(sentences, 439);
}

#[test]
fn one_step_can_make_two_moves() {
    let scratch = Scratch::new();
    let grammar = scratch.file("two.mg", "v :: =d =e v\nx :: d -k\ny :: e -w\nc :: =v +k +w c");
    let trace = parse("mg-lc-eager", &grammar, "y x c v", &["--trace"])["trace"].take();
    assert!(column(&trace, "rule").contains(&&json!("c3(mv1(mv1(lc(merge1))))")), "{trace}");
}

#[test]
fn a_gap_deep_in_a_lexicon_with_coordination_is_found() {
    let Some(lexicon) = shared("cases/mg/coordination.mg") else { return };
    let sentence = "what Aca knows Bibi knows knows Aca likes Aca";
    for system in ALL {
        assert_eq!(parse(system, lexicon.to_str().unwrap(), sentence, &[])["count"], "1");
    }
}

#[test]
fn foresight_of_the_length_keeps_the_trees_and_fails_earlier() {
    let flags = ["--set", "foresight=length"];
    for system in LEFT_CORNER {
        assert_eq!(parse(system, "counting", "a a b b c c", &flags)["count"], "1");
        assert_eq!(parse(system, "counting", "a a a a", &[])["failed_at"], Value::Null);
        assert!(parse(system, "counting", "a a a a", &flags)["failed_at"].is_number());
    }
}

#[test]
fn stablers_lexicon_is_parsed_alike_by_all_three() {
    let Some(lexicon) = shared("public/stabler/mg0.pl") else { return };
    let sentence = "Sue knows the king knows which beer John prefers";
    let results = ALL.map(|system| parse(system, lexicon.to_str().unwrap(), sentence, &[]));
    assert!(results.iter().all(|result| result["count"] == "1" && result["trees"] == results[0]["trees"]));
}
