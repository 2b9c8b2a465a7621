//! Feature grammars, against NLTK's trees, published counts, and their context-free expansions.

mod common;

use chartwright::{Grammar, Options, Parser, System};
use common::{Scratch, parse, run, shared};
use serde_json::json;

/// The trees are those of NLTK's `FeatureChartParser`, with its labels in our spelling.
#[test]
fn the_nltk_book_grammars_give_nltks_trees() {
    let Some(folder) = shared("public/nltk") else { return };
    for (grammar, sentence, trees) in [
        (
            "feat0",
            "children walk",
            json!([
                "(S (NP[NUM=pl] (N[NUM=pl] children)) (VP[NUM=pl,TENSE=pres] (IV[NUM=pl,TENSE=pres] walk)))"
            ]),
        ),
        (
            "feat0",
            "the dogs saw Kim",
            json!([
                "(S (NP[NUM=pl] (Det the) (N[NUM=pl] dogs)) (VP[NUM=?1,TENSE=past] (TV[TENSE=past] saw) (NP[NUM=sg] (PropN[NUM=sg] Kim))))"
            ]),
        ),
        ("feat0", "this dogs walk", json!([])),
        (
            "feat1",
            "who do you claim that you like",
            json!([
                "(S[-INV] (NP[+WH] who) (S[+INV]/NP (V[+AUX] do) (NP[-WH] you) (VP/NP (V[-AUX,SUBCAT=clause] claim) (SBar/NP (Comp that) (S[-INV]/NP (NP[-WH] you) (VP/NP (V[-AUX,SUBCAT=trans] like) (NP/NP)))))))"
            ]),
        ),
        (
            "feat1",
            "rarely do you sing",
            json!([
                "(S[-INV] (Adv[+NEG] rarely) (S[+INV] (V[+AUX] do) (NP[-WH] you) (VP (V[-AUX,SUBCAT=intrans] sing))))"
            ]),
        ),
        ("feat1", "you like", json!([])),
        (
            "german",
            "ich folge den Katzen",
            json!([
                "(S (NP[AGR=[NUM=sg,PER=1],CASE=nom] (PRO[AGR=[NUM=sg,PER=1],CASE=nom] ich)) (VP[AGR=[NUM=sg,PER=1]] (TV[AGR=[NUM=sg,PER=1],OBJCASE=dat] folge) (NP[AGR=[GND=fem,NUM=pl,PER=3],CASE=dat] (Det[AGR=[NUM=pl,PER=3],CASE=dat] den) (N[AGR=[GND=fem,NUM=pl,PER=3]] Katzen))))"
            ]),
        ),
        ("german", "ich folge die Katze", json!([])),
    ] {
        let result = parse(
            "fcfg-earley",
            folder.join(format!("{grammar}.fcfg")).to_str().unwrap(),
            sentence,
            &["--trees", "9"],
        );
        assert_eq!(result["count"], trees.as_array().unwrap().len().to_string(), "{sentence}");
        assert_eq!(result["trees"], trees, "{sentence}");
    }
}

#[test]
fn alvey_gives_its_published_counts() {
    let Some(folder) = shared("public/nltk") else { return };
    let [grammar, sentences] =
        ["alvey.fcfg", "alvey_sentences.txt"].map(|name| folder.join(name).to_str().unwrap().to_owned());
    let results =
        run(&["parse", "-s", "fcfg-earley", "-g", &grammar, "--input", &sentences, "--format", "json"])
            .json();
    assert!(results.iter().all(|result| result["count"] == result["expected"]));
    assert_eq!(
        (
            results.len(),
            results.iter().map(|result| result["count"].as_str().unwrap().parse::<u32>().unwrap()).sum()
        ),
        (129, 210)
    );
}

#[test]
fn two_productions_that_give_one_tree_count_once() {
    let scratch = Scratch::new();
    assert_eq!(
        parse("fcfg-earley", &scratch.file("g.fcfg", "S -> A[F=1] | A[G=2]\nA -> 'a'"), "a", &[])["count"],
        "1"
    );
}

#[test]
fn prediction_ends_where_features_would_grow_downwards() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.fcfg", "S -> T[N=0]\nT[N=?n] -> T[N=[S=?n]] 'b'\nT[N=[S=[S=0]]] -> 'a'");
    assert_eq!(
        ["a b", "a b b", "a b b b"]
            .map(|sentence| parse("fcfg-earley", &grammar, sentence, &[])["count"].clone()),
        ["0", "1", "0"]
    );
}

/// With a feature of two values, a grammar is a context-free one in which each variable is spelled out.
#[test]
fn random_feature_grammars_agree_with_their_expansions() {
    let systems = ["fcfg-earley", "earley"].map(|name| System::load(name).unwrap());
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..100 {
        let mut rules =
            vec!["S -> A[F=?x]".to_owned(), "A[F=0] -> 'a'".to_owned(), "B[F=1] -> 'b'".to_owned()];
        for _ in 0..6 {
            let category = |rng: &mut fastrand::Rng, values: &[&str]| {
                format!("{}[F={}]", ["A", "B"][rng.usize(..2)], values[rng.usize(..values.len())])
            };
            let symbol = |rng: &mut fastrand::Rng| {
                if rng.u8(..3) == 0 {
                    ["'a'", "'b'"][rng.usize(..2)].to_owned()
                } else {
                    category(rng, &["0", "1", "?x", "?x"])
                }
            };
            let body = (0..[0, 1, 2, 2, 2, 3][rng.usize(..6)])
                .map(|_| symbol(&mut rng))
                .collect::<Vec<_>>()
                .join(" ");
            // A mother takes only values that its daughters fix, so that every label is ground.
            rules.push(format!(
                "{} -> {body}",
                category(&mut rng, if body.contains('?') { &["0", "1", "?x"] } else { &["0", "1"] })
            ));
        }
        let text = rules.join("\n");
        let expanded =
            ["0", "1"].map(|value| text.replace("?x", value).replace("[F=", "").replace(']', "")).join("\n");
        let grammars = [("g.fcfg", &text), ("g.cfg", &expanded)]
            .map(|(name, text)| Grammar::from_source(name, text).unwrap());
        let parsers = [0, 1].map(|at| Parser::new(&systems[at], &grammars[at], &Options::default()).unwrap());
        for length in [0, 1, 2, 2, 3, 3, 4] {
            let sentence = (0..length).map(|_| ["a", "b"][rng.usize(..2)]).collect::<Vec<_>>().join(" ");
            let [ours, expected] = [0, 1].map(|at| parsers[at].parse(&sentence).unwrap().count.unwrap());
            assert_eq!(ours, expected, "`{sentence}` with\n{text}");
            accepted += usize::from(ours != "0");
        }
    }
    assert!(accepted > 150, "{accepted}");
}
