//! Feature grammars, against NLTK's trees, published counts, and their context-free expansions.

mod common;

use chartwright::{Grammar, Options, Parser, System};
use common::{Scratch, files_under, parse, parse_all, run, shared};
use serde_json::{Value, json};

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

/// The formula with each bound variable named by the order of its binder.
fn with_standard_names(formula: &str) -> String {
    let (mut names, mut is_binding) = (Vec::<&str>::new(), false);
    let pieces = formula.split_inclusive(|c: char| !c.is_alphanumeric()).map(|piece| {
        let (name, sign) = piece.split_at(piece.trim_end_matches(|c: char| !c.is_alphanumeric()).len());
        names.extend(is_binding.then_some(name));
        is_binding = (is_binding || sign == "\\" || ["all", "exists"].contains(&name)) && sign != ".";
        names.iter().rposition(|&bound| bound == name).map_or(piece.to_owned(), |at| format!("#{at}{sign}"))
    });
    pieces.collect()
}

fn readings(result: &Value) -> Vec<&str> {
    let captions = result["captions"].as_array().into_iter().flatten();
    let mut readings: Vec<_> = captions.map(|captions| captions["semantics"].as_str().unwrap()).collect();
    readings.sort_unstable();
    readings
}

fn meaning(grammar: &str, sentence: &str, flags: &[&str]) -> Value {
    parse("fcfg-earley", &Scratch::new().file("g.fcfg", grammar), sentence, flags)
}

#[test]
fn the_nltk_book_semantics_give_nltks_counts_and_readings() {
    let Some(folder) = shared("public/nltk/semantics") else { return };
    let (mut sentences, mut formulas) = (0, 0);
    for path in files_under(&folder).iter().filter(|path| path.extension().unwrap() == "jsonl") {
        let text = std::fs::read_to_string(path).unwrap();
        let cases: Vec<Value> = text.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let lines: String =
            cases.iter().map(|case| format!("{}\n", case["sentence"].as_str().unwrap())).collect();
        let results = parse_all("fcfg-earley", path.with_extension("fcfg").to_str().unwrap(), &lines, &[]);
        for (case, result) in cases.iter().zip(results) {
            assert_eq!(result["count"], case["count"].to_string(), "{case}");
            sentences += 1;
            if let Some(expected) = case["readings"][0].as_str() {
                let ours = result["reports"]["semantics"].as_str().unwrap();
                assert_eq!(with_standard_names(ours), with_standard_names(expected));
                formulas += 1;
            }
        }
    }
    assert_eq!((sentences, formulas), (46, 11));
}

#[test]
fn reduction_captures_nothing_and_its_result_is_in_nltks_syntax() {
    for (function, argument, reading) in [
        (r"\x y.see(x,y)", "y", r"\x.see(y,x)"),
        (r"\x y.see(x,y)", "x", r"\y.see(x,y)"),
        (r"\P.all x.P(x)", r"\y.exists x.see(y,x)", "all x.exists y.see(x,y)"),
        (r"\x.\x.x", "ann", r"\x.x"),
        (r"\P x.P(P(x))", r"\P x.P(P(x))", r"\P x.P(P(P(P(x))))"),
        (r"\P.ann", r"(\P.P(P))(\P.P(P))", "ann"),
        (r"\P.exists e.(P(e) & e != e1)", "run", "exists e.(run(e) & -(e = e1))"),
        (r"\P x.P(x)", r"\P.P(ann)", r"\P.P(ann)"),
        (r"\P.P(ann)", "x", r"((\F.F(ann))(x))"),
        (r"\x.(x = bo)", "iota y.dog(y)", "((iota x.dog(x)) = bo)"),
        ("λP.∀x.(P(x) → ¬cat(x))", "dog", "all x.(dog(x) -> -cat(x))"),
    ] {
        let grammar = format!("S[sem=<?f({argument})>] -> F[sem=?f] 'b'\nF[sem=<{function}>] -> 'a'");
        assert_eq!(meaning(&grammar, "a b", &[])["reports"]["semantics"], reading);
    }
    let old =
        "S[SEM=<app(?f, ?a)>] -> A[SEM=?a] F[SEM=?f]\nA[SEM=<ann>] -> 'a'\nF[SEM=<\\x. \\\n run(x)>] -> 'b'";
    assert_eq!(readings(&meaning(old, "a b", &[])), ["run(ann)"]);
}

#[test]
fn a_term_without_a_normal_form_ends_in_a_limit() {
    for term in [r"\P.P(P)", r"\P.f(P(P))", r"\P.P(P,P)"] {
        let grammar = format!("S[SEM=<?a(?a)>] -> A[SEM=?a]\nA[SEM=<{term}>] -> 'a'");
        let result = meaning(&grammar, "a", &["--trees", "0", "--max-depth", "5000"]);
        assert_eq!((&result["status"], &result["count"]), (&json!("limit"), &Value::Null), "{term}");
    }
}

const ATTACHMENT: &str = "%start NP
    NP[SEM=<?p(?a, ?b)>] -> NP[SEM=?a] P[SEM=?p] NP[SEM=?b]
    NP[SEM=<cat>] -> 'cats'
    P[SEM=<on>] -> 'on'
";

#[test]
fn each_tree_has_its_own_reading() {
    let result = meaning(ATTACHMENT, "cats on cats on cats", &["--trees", "9"]);
    assert_eq!(readings(&result), ["on(cat,on(cat,cat))", "on(on(cat,cat),cat)"]);
    assert_eq!(result["reports"]["semantics"], result["captions"][0]["semantics"]);
    let scratch = Scratch::new();
    let grammar = scratch.file("g.fcfg", ATTACHMENT);
    for format in ["text", "svg", "html", "latex"] {
        let args = ["parse", "-s", "fcfg-earley", "-g", &grammar, "--trees", "9", "cats on cats on cats"];
        let shown = run(&[&args[..], &["--format", format]].concat()).stdout;
        assert_eq!(shown.matches("semantics").count(), 2, "{shown}");
    }
}

/// The counts are Catalan's C(30), and that times 2^30.
#[test]
fn a_meaning_that_nothing_tests_keeps_the_chart_packed() {
    let sentence = format!("cats{}", " on cats".repeat(30));
    let nested = ATTACHMENT.replace("SEM=", "SEM=[CORE=").replace(']', "]]");
    let tested_elsewhere = format!("{ATTACHMENT}NP[SEM=<odd>] -> P[SEM=<under>] 'cats'");
    let two_ways = format!(
        "{}NP[SEM=<?a | ?b>] -> NP[SEM=?a] P NP[SEM=?b]",
        ATTACHMENT.replace("?p(?a, ?b)", "?a & ?b")
    );
    for (grammar, count) in [
        (ATTACHMENT, 3_814_986_502_092_304_u128),
        (&nested, 3_814_986_502_092_304),
        (&tested_elsewhere, 3_814_986_502_092_304),
        (&two_ways, 3_814_986_502_092_304 << 30),
    ] {
        assert_eq!(meaning(grammar, &sentence, &["--max-items", "100000"])["count"], count.to_string());
    }
}

#[test]
fn a_meaning_that_is_tested_is_compared_once_reduced() {
    let start = ["--start", "NP[SEM=<on(cat, on(cat, cat))>]"];
    assert_eq!(meaning(ATTACHMENT, "cats on cats on cats", &start)["count"], "1");
    let same = r"S -> A[SEM=?x] A[SEM=?x]
        A[SEM=<\x.run(x)>] -> 'runs'
        A[SEM=<\y.?v(y)>] -> 'does' A[SEM=?v]
        A[SEM=<walk>] -> 'walks'";
    assert_eq!(
        ["runs does runs", "runs does walks"].map(|words| meaning(same, words, &[])["count"].clone()),
        ["1", "0"]
    );
}

#[test]
fn tuples_sets_and_addresses_are_computed() {
    let grammar = "S[SEM=[ALL=(?a + and + ?b), SET={?c + ?d}, PAIR=(?a, (1))]] -> A[T=?a, S=?c] A[T=?b, S=?d]
        A[T=(p, 'q r'), S={n, m}] -> 'a'
        A[T=<@x>, S={<bo(dog, @x)>}] -> 'b'";
    let reading = |sentence| meaning(grammar, sentence, &[])["reports"]["semantics"].clone();
    let expected =
        json!({"ALL": ["p", "q r", "and", "p", "q r"], "PAIR": [["p", "q r"], [1]], "SET": ["m", "n"]});
    assert_eq!(reading("a a"), expected);
    let expected =
        json!({"ALL": ["z1", "and", "z2"], "PAIR": ["z1", [1]], "SET": ["bo(dog,z1)", "bo(dog,z2)"]});
    assert_eq!(reading("b b"), expected);
}

#[test]
fn a_start_from_outside_equates_truths_and_numbers_too() {
    for (grammar, start) in
        [("S[F=1] -> 'a'\nS[-F] -> 'b'", "S[F=1]"), ("S[F=1] -> 'a'\nS[F=0] -> 'b'", "S[+F]")]
    {
        assert_eq!(
            ["a", "b"].map(|word| meaning(grammar, word, &["--start", start])["count"].clone()),
            ["1", "0"]
        );
    }
}

#[test]
fn any_name_can_be_quoted_and_values_have_pythons_escapes() {
    let grammar = r#"@"PRP$"[@"a b"=?x] -> @'.'[+@"-", F=?x]/@""
        @"."[@"-"=True, F=@"t t"[G='\101\x41\u0041\U00000041\d\'', H=r'\n\', I='''a'b''']]/@"" -> 'a'"#;
    let result = meaning(grammar, "a", &[]);
    let tree = result["trees"][0].as_str().unwrap();
    assert!(tree.starts_with(r"(PRP$[a_b=t_t[G=AAAA\d',H=\n\,I=a'b]] (.[+-,F="), "{tree}");
}

#[test]
fn what_nltk_would_not_match_gets_a_note() {
    for (text, note) in [
        ("S -> [F=a] 'b'\nA[F=a] -> 'a'", "NLTK's parsers never try"),
        ("S -> ?x\nA -> 'a'", "NLTK's parsers never try"),
        ("S -> A[SEM=<run(?x)>]\nA[SEM=<run(ann)>] -> 'a'", "equals no other"),
    ] {
        let scratch = Scratch::new();
        let said = run(&["parse", "-s", "fcfg-earley", "-g", &scratch.file("g.fcfg", text), "a"]);
        assert!(said.stderr.contains(note) && said.stderr.contains("g.fcfg:1"), "{}", said.stderr);
        assert!(note != "equals no other" || said.code == 1);
    }
}
