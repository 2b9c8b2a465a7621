//! What a rule file can say about a rejection, and about the facts of its grammar.

mod common;

use common::{Run, Scratch, root, run, run_in};
use serde_json::{Value, json};

const PAIRS: &str = "
reads noun(Word, Number), verb(Word, Number).
item read(Number, J) at J.
rule subject: ---- word(0, W, J), noun(W, Number) read(Number, J).
rule verb: read(N, J) ---- word(J, W, K), verb(W, M), agree(N, M) read(N, K).
goal read(_, 2) if length(2).
agree(Number, Number).
";
const WORDS: &str = "noun(fish, sg).\nnoun(fish, dual).\nnoun(dog, sg).\nverb(bark, pl).\nverb(barks, sg).\n";

/// Runs a command beside `my.rules`, which is `PAIRS` and more, `my.facts` and `added.rules`.
fn with(rules: &str, added: &str, args: &[&str]) -> Run {
    let scratch = Scratch::new();
    scratch.file("my.rules", format!("{PAIRS}{rules}"));
    scratch.file("added.rules", added);
    scratch.file("my.facts", WORDS);
    run_in(scratch.path(), args, "")
}

fn result(rules: &str, added: &str, sentence: &str) -> Value {
    let args = ["parse", "-s", "my.rules", "-g", "my.facts", sentence, "--trace", "--format", "json"];
    with(rules, added, &args).json().remove(0)
}

#[test]
fn the_attempt_that_is_named_is_traced_and_explained() {
    for number in ["sg", "dual"] {
        let rules = format!(
            "attempt read(none, _). attempt read(N, _) if N = {number}.
             explain \"a subject in {{N}}\" at Step if proof_step(Step, _, read(N, _)).
             explain \"{{W}} is {{N}}\" if word(1, W, _), verb(W, N), member(_, [once, twice])."
        );
        let (rejected, line) = (result(&rules, "", "fish bark"), format!("a subject in {number}"));
        assert_eq!(rejected["explanation"], json!([line, "bark is pl"]));
        let step = json!({"rule": "subject", "item": format!("read({number}, 1)"), "premises": [], "remarks": [line]});
        assert_eq!(rejected["attempt"], json!([step]));
        assert_eq!(result(&rules, "", "fish barks")["explanation"], Value::Null);
    }
}

#[test]
fn a_second_pass_adds_to_a_rejection_and_changes_nothing() {
    let added = "import my. parameter level = 0 | 1 | 2. agree(_, _) if not level(0).
        explain \"good at level {L}\" if proved(_), level(L). report kept = second. report cause = agreement.";
    let plain = result("report kept = first.", "", "dog bark");
    let explained = result("report kept = first. explain using added trying level.", added, "dog bark");
    assert_eq!(explained["explanation"], json!(["good at level 1"]));
    assert_eq!(explained["reports"], json!({"cause": "agreement", "kept": "first"}));
    assert!(explained["missed_tree"].as_str().unwrap().contains("read"), "{explained}");
    for field in ["status", "count", "failed_at", "stats", "attempt", "trees"] {
        assert_eq!(explained[field], plain[field], "{field}");
    }
    let args = ["parse", "-s", "my.rules", "-g", "my.facts", "dog bark", "--no-second-pass"];
    assert_eq!(with("explain using added.", added, &args).stdout, "rejected: stopped at word 2, “bark”\n");
}

#[test]
fn a_second_pass_that_fails_leaves_the_rejection_standing() {
    let args = ["parse", "-s", "my.rules", "-g", "my.facts", "dog bark", "--max-items", "50"];
    for (added, cause) in [
        ("import my. rule on: read(N, J) ---- read(s(N), J).", "runs away"),
        ("explain \"x\" if nonesuch.", "unknown relation `nonesuch`"),
    ] {
        let parsed = with("explain using added.", added, &args);
        assert!(parsed.code == 1 && parsed.stdout.contains(cause), "{}", parsed.stdout);
    }
    for (rules, added, cause) in [
        ("explain using added.", "explain \"x\" if nonesuch.", "added.rules:1"),
        ("explain using added trying level.", "p.", "no parameter `level`"),
        ("explain using aded.", "", "no rule file"),
        ("attempt agree(_, _).", "", "is no item"),
        ("warn \"x\" at agree(_, _).", "", "not read from the grammar"),
        ("shape noun(Atom, Numbr).", "", "did you mean `Number`?"),
        ("shape noun(Atom).", "", "`noun/1` is not read"),
        ("shape count = sg | pl.", "", "starts with a capital"),
        ("shape Count in verb(_, _).", "", "does not say where"),
    ] {
        let checked = with(rules, added, &["check", "my.rules"]);
        assert!(checked.code == 2 && checked.stderr.contains(cause), "{rules}: {}", checked.stderr);
    }
}

#[test]
fn every_format_has_the_explanation_as_text() {
    let rules = "explain \"a <b> & c_d\" at 1.";
    for (format, text) in [
        ("text", "✗ a <b> & c_d"),
        ("html", "<p class=\"notice\">a &lt;b&gt; &amp; c_d</p>"),
        ("svg", "a &lt;b&gt; &amp; c_d"),
        ("latex", "\\& c\\_d"),
    ] {
        let parsed =
            with(rules, "", &["parse", "-s", "my.rules", "-g", "my.facts", "dog bark", "--format", format]);
        assert!(parsed.stdout.contains(text), "{format}: {}", parsed.stdout);
    }
}

#[test]
fn an_edited_copy_of_a_system_is_explained_by_its_own_rules() {
    let scratch = Scratch::new();
    let edited = run(&["systems", "tree-lowering"])
        .stdout
        .replace("lowering_kind(S, N, lower-for", "unused(S, N, lower-for");
    let verdict = |system: &str| {
        common::parse(system, "lowering-english", "I saw the man with the moustache", &[])["reports"]["verdict"].clone()
    };
    assert_eq!(verdict(&scratch.file("mine.rules", edited)), "no-analysis");
    // Names that the second pass has for itself.
    let importer = "import tree-lowering. item viable(A, B). reached(a, b). choice(a, b, c, d, e, f).";
    assert_eq!(verdict(&scratch.file("importer.rules", importer)), "conscious-garden-path");
}

/// The warnings for some facts, each on one line.
fn warnings(rules: &str, facts: &str) -> Vec<String> {
    let system = format!("reads f(X), optional g(X). item done. rule done: --- done. goal done. {rules}");
    let system = chartwright::System::from_source("my.rules", &system).unwrap();
    let grammar = chartwright::Grammar::from_source("my.facts", facts).unwrap();
    let parser = chartwright::Parser::new(&system, &grammar, &Default::default()).unwrap();
    parser.warnings(&grammar).iter().map(|warning| warning.to_string().replace('\n', " ")).collect()
}

#[test]
fn each_kind_of_shape_takes_what_fits_and_names_what_does_not() {
    for (shapes, good, bad, cause) in [
        ("shape f(S). shape S = left | right.", "f(left).", "f(rihgt).", "did you mean `right`?"),
        ("shape f(S). shape S = a. shape S = T. shape T = S | 3.", "f(a). f(3).", "f(4).", "it may be: a, 3"),
        ("shape f([Number]).", "f([]). f([1, 2]).", "f([1, two]).", "`two` does not have the shape `Number`"),
        ("shape f([Atom]).", "f([a]).", "f(a).", "expected a list"),
        ("shape f([Atom | [Number]]).", "f([a]). f([a, 1, 2]).", "f([a, 1, b]).", "`b`"),
        ("shape f((Atom, _)).", "f((a, [b])).", "f((1, b)).", "`1`"),
        ("shape f({per: Number, num: Atom}).", "f({num: sg}).", "f({nmu: sg}).", "did you mean `num`?"),
        ("shape f({per: Number}).", "f({}).", "f({per: third}).", "`third`"),
        ("shape f(C). shape C = a | 'N' | C / C.", "f(a).", "f(N/N).", "write 'N' for an atom"),
        ("shape f(S). shape S = Atom | Variable.", "f(_).", "f(3).", "an atom, a variable"),
        ("shape f(D). shape D in g([has(D)]).", "g([x, has(head)]). f(head).", "f(x).", "as in g([has(D)])"),
        ("shape f('D'(Atom)). shape D in g(D).", "g(num). f(num(sg)).", "f(nm(sg)).", "`nm(sg)`"),
        ("shape f(a(Atom)). shape f(a(Number)).", "f(a(1)). f(a(b)).", "f(a([])).", "`[]`"),
        ("shape f(_).", "f(a). other(b).", "f(a, b).", "did you mean `f/1`?"),
        ("warn \"{X} is odd\" at f(p(_, X)) if 1 = X mod 2.", "f(p(_, 2)).", "f(p(_, 3)).", "3 is odd"),
        (
            "warn \"new\" at f(X) suggest [person | _] for X if X != person.",
            "f(thing).",
            "f(persn).",
            "`person`?",
        ),
        (
            "parameter way = up | down.",
            "f(a). recommend(way, down, why).",
            "recommend(way, dwn, why).",
            "up, down",
        ),
        ("", "f(np / n). f(X / X). f(_N / _N). g(N / N).", "f(N / N).", "did you mean `n`"),
    ] {
        assert_eq!(warnings(shapes, good), [""; 0], "{shapes}");
        let found = warnings(shapes, &format!("{good}\n{bad}"));
        let is_right = |warning: &String| warning.contains(cause) && warning.contains("my.facts:2:");
        assert!(found.first().is_some_and(is_right), "{shapes}: {found:?}");
    }
}

#[test]
fn alternatives_that_begin_alike_are_tried_once_and_warnings_are_counted() {
    let deep = format!("f({}b{}).", "s(".repeat(60), ")".repeat(60));
    assert_eq!(warnings("shape f(S). shape S = a | s(S) | s(S) | s(T). shape T = S.", &deep).len(), 1);
    let many =
        warnings("shape f(Atom).", &(0..30).map(|number| format!("f({number}).\n")).collect::<String>());
    assert!(many.len() == 20 && many[19].contains("10 more"), "{many:?}");
}

#[test]
fn a_slip_in_a_bundled_lexicon_gets_a_warning_with_its_line() {
    let (agree, lower) = (("probe-goal", "probe-goal-english"), ("tree-lowering", "lowering-english"));
    for ((system, grammar), fact, cause) in [
        (agree, "determiner(those, [nm(pl)]).", "did you mean `num`?"),
        (agree, "lexical(swim, 'VV', [under(['v#'])]).", "did you mean `V`?"),
        (agree, "lexical('Sue', 'N', [per(3), num(sg), gen(fem)]).", "add case(_)"),
        (agree, "lexical(cats, 'N', [per(3), num(plur), gen(neut), case(_)]).", "`plur` is no value of num"),
        (agree, "lexical(cats, 'N', [per(3), gen(neut), case(_)]).", "has no num(…)"),
        (agree, "lexical(thee, 'N', [per(2), num(sg), gen(masc), case(ac)]).", "did you mean `acc`?"),
        (agree, "lexical(run, 'V', [under(['v#'])]).", "no word spells `run`"),
        (agree, "tense_support([dose]).", "did you mean `does`?"),
        (agree, "speling(ran, ['past(+)', swim]).", "did you mean `spelling/2`?"),
        (lower, "entry(cat, noun(sing, neut, thing, [])).", "did you mean `sg`?"),
        (lower, "entry(cat, noun(sg, thing, neut, [])).", "`thing` is no value of gen"),
        (lower, "entry(hammer, noun(sg, neut, instrumnet, [])).", "did you mean `instrument`?"),
        (lower, "entry(sleeps, verb({per: 3, nmu: sg}, [])).", "did you mean `num`?"),
        (lower, "entry(sleeps, verb(sg, [])).", "`sg` is no value of agr"),
        (lower, "argument(place, _, ppp).", "did you mean `pp`?"),
        (lower, "argument(place, _, pp: {prepp: in}).", "did you mean `prep`?"),
        (lower, "projection(late, pp -> [left(nq), p -> [lex]]).", "nothing can fill this left site"),
    ] {
        let lexicon = std::fs::read_to_string(root().join(format!("grammars/{grammar}.facts"))).unwrap();
        let scratch = Scratch::new();
        let (file, line) =
            (scratch.file("slip.facts", format!("{lexicon}{fact}")), lexicon.lines().count() + 1);
        let parsed = run(&["parse", "-s", system, "-g", &file, "John saw Mary"]);
        let says = |text: &str| text.contains(cause) && text.contains(&format!("slip.facts:{line}:"));
        assert!(parsed.code == 0 && says(&parsed.stderr), "{fact}\n{}", parsed.stderr);
        assert!(says(&run(&["check", system, "-g", &file]).stdout), "{fact}");
    }
}

#[test]
fn check_finds_the_system_for_a_lexicon_and_nothing_in_the_bundled_ones() {
    let names = [
        "probe-goal-english",
        "english-probe-goal",
        "lowering-english",
        "lowering-japanese",
        "english-lowering",
    ];
    let checked = run(&[&["check"], &names[..]].concat());
    assert_eq!(checked.stdout, names.map(|name| format!("{name}: ok\n")).concat());

    let scratch = Scratch::new();
    let lexicon = std::fs::read_to_string(root().join("grammars/lowering-english.facts")).unwrap();
    let new = "entry(cat, noun(sg, neut, animal, [])). entry(on, preposition(on, _)).";
    let file =
        scratch.file("slip.facts", format!("{lexicon}{new} entry(cats, noun(plur, neut, thing, []))."));
    assert!(run(&["check", &file]).stdout.ends_with("slip.facts: 1 warning\n"));
    let categorial = scratch.file("ccg.facts", "lex(dog, n). lex(big, N/N).");
    assert!(run(&["check", &categorial]).stdout.contains("`N` is a variable"));
    assert!(with("shape noun(Atom, sg).", "", &["check", "my.facts", "my.rules"]).stdout.contains("`dual`"));
}

#[test]
fn a_recommended_parameter_is_noted_unless_it_is_set() {
    let notes = |flags: &[&str]| {
        run(&[&["parse", "-s", "tree-lowering", "-g", "lowering-japanese", "John ga kaita"], flags].concat())
            .stderr
    };
    assert!(notes(&[]).contains("--set lowering=top-down: section 4.2"));
    assert_eq!(notes(&["--set", "lowering=bottom-up"]), "");
}
