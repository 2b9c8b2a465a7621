//! What the commands print.

use serde_json::json;

use super::common::{Scratch, parse, root, run, run_in};

const PATH: &str = "the horse raced past the barn fell";

#[test]
fn a_beam_loses_the_garden_path_and_says_where() {
    for system in ["earley", "top-down"] {
        let lost = parse(system, "garden-path", PATH, &["--beam", "5"]);
        assert_eq!(
            (&lost["status"], &lost["fell_out_at"], &lost["count"]),
            (&json!("limit"), &json!(3), &json!(null)),
            "{system}"
        );
        // At `raced` the participle is 0.9 × 0.6 × 0.5 against 0.1 × 0.2 × 0.1, or 7.08 bits, behind.
        assert_eq!(parse(system, "garden-path", PATH, &["--beam", "7"])["status"], "limit");
        let kept = parse(system, "garden-path", PATH, &["--beam", "7.1"]);
        assert_eq!((&kept["status"], &kept["fell_out_at"]), (&json!("accepted"), &json!(null)), "{system}");
    }
}

#[test]
fn best_first_search_stops_early_and_shows_plain_names() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.pcfg", "S -> 'a' S [0.6] | 'a' [0.399] | S S [0.001]");
    let [all, first] = ["all", "first"].map(|search| {
        parse("earley", &grammar, &"a ".repeat(12), &["--best", "--search", search, "--trace"])
    });
    assert_eq!((&all["trees"], &all["trace"]), (&first["trees"], &first["trace"]));
    assert_eq!(first["trace"][0]["rule"], "init");
    assert!(first["stats"]["inferences"].as_u64() < all["stats"]["inferences"].as_u64());
}

#[test]
fn csv_has_a_row_for_each_word_and_keeps_words_as_text() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.pcfg", "S -> '=1+1' ',' '-ed' [0.5] | '<b>&' [0.5]");
    let args = ["surprisal", "-s", "cky", "-g", &grammar, "--input", "-", "--format"];
    let printed = |format| run_in(root(), &[&args[..], &[format]].concat(), "=1+1 , -ed\n\n<b>& ,\n").stdout;
    let rows = [
        "sentence_id,position,word,surprisal,entropy,entropy_reduction,log2_prefix",
        "1,1,'=1+1,1.0,0.0,1.0,-1.0",
        "1,2,\",\",0.0,0.0,0.0,-1.0",
        "1,3,-ed,0.0,0.0,0.0,-1.0",
        "3,1,<b>&,1.0,0.0,1.0,-1.0",
        "3,2,\",\",,,,",
    ];
    assert_eq!(printed("csv").lines().collect::<Vec<_>>(), rows);
    let svg = printed("svg");
    assert!(roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some("<b>&")));
    assert!(printed("html").contains("&lt;b&gt;&amp;") && !printed("html").contains("<b>&"));
}

#[test]
fn what_generate_prints_is_what_input_reads() {
    for (system, grammar) in [("cky", "english"), ("mg-cky", "filler-gap"), ("fcfg-earley", "agreement")] {
        let listed = run(&["generate", "-s", system, "-g", grammar, "--max-length", "4"]);
        assert!(listed.code == 0 && !listed.stdout.is_empty(), "{system}: {}", listed.stderr);
        let checked = run_in(root(), &["parse", "-s", system, "-g", grammar, "--input", "-"], &listed.stdout);
        let lines = listed.stdout.lines().count();
        assert!(
            checked.code == 0 && checked.stderr.contains(&format!("{lines} of {lines} expected")),
            "{system}: {}",
            checked.stderr
        );
    }
    let sample = |seed| {
        run(&["generate", "-s", "earley", "-g", "garden-path", "--sample", "20", "--seed", seed]).stdout
    };
    assert!(sample("1") == sample("1") && sample("1") != sample("2") && sample("1").lines().count() == 20);
}

#[test]
fn generation_ends_with_a_finite_language() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> 'a' | T T T T T\nT -> 'b' 'b' 'b' 'b'");
    let listed = run(&["generate", "-s", "earley", "-g", &grammar, "--max-length", "1000000000"]);
    assert_eq!((listed.code, listed.stdout), (0, format!("1 : a\n1 :{}\n", " b".repeat(20))));
}

#[test]
fn a_trace_shows_the_words_of_its_path_through_a_lattice() {
    let lattice = "0 5 the\n5 2 horse 0.2\n5 7 barn 1.7\n7 3 raced\n2 3 fell 1.2\n3";
    let args = ["parse", "-s", "earley", "-g", "garden-path", "--lattice", "-", "--best", "--trace"];
    let printed = run_in(root(), &args, lattice).stdout;
    let scans = printed
        .lines()
        .filter(|line| line.contains(" scan "))
        .filter_map(|line| line.split_whitespace().nth(1));
    assert_eq!(scans.collect::<Vec<_>>(), ["the", "horse", "fell"], "{printed}");
}

#[test]
fn a_treebank_gives_relative_frequencies() {
    let scratch = Scratch::new();
    let trees = "*x* a notice\n( (S (NP-SBJ-1 (PRP$ it's)) (VP (V ran) (S (NP (-NONE- *-1)))) (. .)) )\n((S (NP=2 (-LRB- -LRB-)) (VP (V ran))))";
    let file = scratch.file("t.mrg", trees);
    let printed = |flags: &[&str]| run(&[&["train", "--treebank", &file], flags].concat()).stdout;
    let both = [
        "TOP -> S [1]",
        "-LRB- -> '-LRB-' [1]",
        ". -> '.' [1]",
        "NP -> -LRB- [0.5]",
        "NP -> PRP$ [0.5]",
        "PRP$ -> \"it's\" [1]",
        "S -> NP VP [0.5]",
        "S -> NP VP . [0.5]",
        "V -> 'ran' [1]",
        "VP -> V [1]",
    ];
    assert_eq!(printed(&["--drop-traces", "--drop-function-tags"]).lines().collect::<Vec<_>>(), both);
    assert!(
        printed(&["--drop-traces"]).contains("S -> NP-SBJ VP . [0.5]")
            && printed(&[]).contains("-NONE- -> '*-1' [1]")
    );
}

#[test]
fn a_leading_number_is_a_frequency_unless_it_may_be_a_word() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.cfg", "S -> '3' 'a' | 'a' | 'b'");
    let trained = |corpus| run_in(root(), &["train", "-s", "earley", "-g", &grammar, "--input", "-"], corpus);
    assert!(trained("3 a\n1 b").stdout.contains("probability('S', [terminal(a)], 0.75)."));
    assert!(trained("3 a\nb").stdout.contains("probability('S', [terminal('3'), terminal(a)], 0.5)."));
    let run = trained("4 a\nb\nb b");
    assert!(
        run.stdout.contains("[terminal(a)], 0.8).") && run.stderr.contains("line 3 is left out"),
        "{}",
        run.stderr
    );
}

#[test]
fn a_suite_notices_a_changed_weight() {
    let scratch = Scratch::new();
    let suite = "system = 'cky'\ngrammar = 'g.cfg'\nweights = 'g.weights'\n\
        [[case]]\nsentence = 'a'\nexpect.log2_probability = -1.737\n\
        [[case]]\nsentence = 'a b'\nstatus = 'rejected'\nexpect.surprisal = [1.74, nan]\n\
        [[case]]\nsentence = 'a'\nbest = true\npin = ['trees', 'surprisal']";
    let suite = scratch.file("s.toml", suite);
    scratch.file("g.cfg", "S -> 'a' | 'b'");
    let tested = |weight: &str, flags: &[&str]| {
        scratch.file("g.weights", format!("probability('S', [terminal(a)], {weight}). otherwise(0.7)."));
        run(&[&["test", &suite], flags].concat())
    };
    let first = tested("0.3", &["--update"]);
    assert_eq!((first.code, tested("0.300000001", &[]).code), (0, 0), "{}{}", first.stdout, first.stderr);
    let changed = tested("0.31", &[]);
    assert!(changed.code == 1 && changed.stdout.contains("0 passed, 3 failed"), "{}", changed.stdout);
}
