//! lfg-earley and its grammars. The notation's own tests are in `lfg_notation.rs`.

mod common;

use common::{Scratch, parse, parse_all, root, run};
use serde_json::{Value, json};

const SYSTEM: &str = "lfg-earley";
const ENGLISH: &str = "wh-movement";
const WHETHER: &str = "what does he wonder whether she wants";

fn counts(grammar: &str, sentences: &[&str]) -> Vec<u64> {
    let results = parse_all(SYSTEM, grammar, &sentences.join("\n"), &[]);
    let count = |result: &Value| {
        assert_eq!(result["unknown_words"], json!([]));
        result["count"].as_str().and_then(|count| count.parse().ok()).unwrap_or_else(|| panic!("{result}"))
    };
    results.iter().map(count).collect()
}

fn counts_in(text: &str, sentences: &[&str]) -> Vec<u64> {
    counts(&Scratch::new().file("g.lfg", text), sentences)
}

fn f_structure(text: &str, sentence: &str) -> Value {
    parse(SYSTEM, &Scratch::new().file("g.lfg", text), sentence, &[])["reports"]["f-structure"].clone()
}

fn english_with(changes: &[(&str, &str)]) -> String {
    let text = std::fs::read_to_string(root().join("grammars/wh-movement.lfg")).unwrap();
    changes.iter().fold(text, |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

/// A state as the paper's figures give it: the start of its dotted rule, its span, and its stacks.
type State<'a> = (&'a str, (usize, usize), [&'a str; 3]);

fn is_state(item: &str, (dotted, (from, to), [pending, consumed, moved]): State) -> bool {
    let end = format!(", {from}, {to}] pending ({pending}) consumed ({consumed}) to-be-moved ({moved})");
    item.contains(&format!("[{dotted}")) && item.ends_with(&end)
}

fn assert_passes_through(sentence: &str, states: &[State]) {
    let trace = run(&["parse", "-s", SYSTEM, "-g", ENGLISH, sentence, "--trace"]).stdout;
    let mut items = trace.lines();
    for &state in states {
        assert!(items.any(|item| is_state(item, state)), "{state:?}");
    }
}

#[test]
fn the_papers_sentences_have_one_analysis_or_none() {
    let good = [
        "who do you think Peter tried to meet",
        "who does he try to find",
        "I know who he loves",
        "who do you believe that he knows",
        "who do you think that John loves",
        "do you believe the claim that John loves Mary",
        "does he wonder whether she wants Mary",
        "which sonata is this violin easy to play on",
    ];
    assert_eq!(counts(ENGLISH, &good), [1; 8]);
    let islands = [WHETHER, "who do you believe the claim that John loves", "what do you think who did"];
    assert_eq!(counts(ENGLISH, &islands), [0; 3]);
    assert_eq!(counts(ENGLISH, &["who does he love Mary", "he love Mary", "he loves"]), [0; 3]);
}

#[test]
fn each_island_is_due_to_its_bounding_node() {
    let claim = "who do you believe the claim that John loves";
    let without = english_with(&[("WHETHER { S/bounding", "WHETHER { S")]);
    assert_eq!(counts_in(&without, &[WHETHER, claim]), [1, 0]);
    assert_eq!(counts_in(&english_with(&[("%bounding NP", "")]), &[WHETHER, claim]), [0, 1]);

    // `think` takes no question, which must not be the only thing against (6).
    let occupied = "what do you think who did";
    let any_clause = ("@(STATES think)", "@(CLAUSAL think)");
    assert_eq!(counts_in(&english_with(&[any_clause]), &[occupied, "do you think who did it"]), [0, 1]);
    let unbounded = english_with(&[any_clause, ("{ S/root/bounding |", "{ S/root |")]);
    assert_eq!(counts_in(&unbounded, &[occupied]), [1]);
    for (sentence, filler) in [(WHETHER, "NP what"), (claim, "NP who"), (occupied, "NP what")] {
        assert_eq!(parse(SYSTEM, ENGLISH, sentence, &[])["reports"]["still-pending"], json!([filler]));
    }
}

#[test]
fn bounding_is_given_in_a_rule_globally_or_as_an_exception() {
    let grammar = |directive: &str, after_if: &str, after_that: &str| {
        format!(
            "{directive}\nQ --> N/$ S/root.\nS --> 'say' {{ 'if' S{after_if} | 'that' S{after_that} }} | 'see' N.\nwho N."
        )
    };
    let sentences = ["who see", "who say if see", "who say that see"];
    assert_eq!(counts_in(&grammar("", "", ""), &sentences), [1, 1, 1]);
    assert_eq!(counts_in(&grammar("", "/bounding", ""), &sentences), [1, 0, 1]);
    assert_eq!(counts_in(&grammar("%bounding S", "", ""), &sentences), [1, 0, 0]);
    assert_eq!(counts_in(&grammar("%bounding S", "", "/nonbounding"), &sentences), [1, 0, 1]);
}

#[test]
fn bindings_nest_and_the_filler_is_the_gap() {
    let sentence = "which sonata is this violin easy to play on";
    let result = parse(SYSTEM, ENGLISH, sentence, &[]);
    let tree = result["trees"][0].as_str().unwrap();
    for part in ["(NP_1 (DET which)", "(NP_2 (DET this)", "(V play) (NP t_2) (PP (P on) (NP t_1))"] {
        assert!(tree.contains(part), "{tree}");
    }
    let whole = &result["reports"]["f-structure"];
    let play = &whole["XCOMP"]["COMP"];
    assert_eq!(play["OBJ"]["PRED"], "'violin'");
    assert_eq!(play["OBL"]["OBJ"]["PRED"], "'sonata'");

    // What the verb says of its subject shows on the filler, three positions up.
    let result = parse(SYSTEM, ENGLISH, "who do you think Mary believes loves John", &[]);
    assert_eq!(result["reports"]["f-structure"]["FOCUS"]["CASE"], "nom");
}

#[test]
fn the_trace_has_the_states_of_figure_9() {
    let who = "NP who";
    assert_passes_through(
        "I know who he loves",
        &[
            ("S' → • NP/$", (2, 2), ["", "", ""]),
            ("NP → PN •", (2, 3), ["", "", ""]),
            ("S' → NP/$ • S", (2, 3), ["", "", who]),
            ("S → • NP", (3, 3), [who, "", ""]),
            ("S → NP • VP", (3, 4), [who, "", ""]),
            ("VP → V • NP", (4, 5), [who, "", ""]),
            ("VP → V NP •", (4, 5), ["", who, ""]),
            ("S → NP VP •", (3, 5), ["", who, ""]),
            ("S' → NP/$ S •", (2, 5), ["", "", ""]),
        ],
    );
}

#[test]
fn the_trace_has_the_states_of_figure_13() {
    let who = "NP who";
    assert_passes_through(
        "who do you believe that he knows",
        &[
            ("VP → V • S'", (3, 4), [who, "", ""]),
            ("S' → • NP/$", (4, 4), [who, "", ""]),
            ("S' → NP/$ • THAT", (4, 4), ["", who, who]),
            ("S' → NP/$ THAT • S", (4, 5), ["", who, who]),
            ("S → • NP", (5, 5), [who, "", ""]),
            ("VP → V NP •", (6, 7), ["", who, ""]),
            ("S → NP VP •", (5, 7), ["", who, ""]),
            ("S' → NP/$ THAT S •", (4, 7), ["", who, ""]),
            ("VP → V S' •", (3, 7), ["", who, ""]),
            ("S' → NP/$ S •", (0, 7), ["", "", ""]),
        ],
    );
}

#[test]
fn the_failed_attempt_has_the_states_of_figure_16() {
    let (what, none) = (["NP what", "", ""], ["", "", ""]);
    assert_passes_through(
        WHETHER,
        &[
            ("S' → WHETHER • S", (4, 5), what),
            ("S → • NP", (5, 5), none),
            ("S → NP VP •", (5, 7), none),
            ("S' → WHETHER S •", (4, 7), what),
            ("S → AUX NP VP •", (1, 7), what),
        ],
    );
    let chart = run(&["parse", "-s", SYSTEM, "-g", ENGLISH, WHETHER, "--chart"]).stdout;
    let has = |state| chart.lines().any(|line| is_state(line, state));
    assert!(has(("S → • NP", (5, 5), none)) && !has(("S → • NP", (5, 5), what)));
}

#[test]
fn a_clash_stops_an_analysis_at_once() {
    let grammar = "S --> N: (^ SUBJ)=!; V 'now' 'too'.
        he N (^ PRED)='he' (^ NUM)=sg.
        run V (^ PRED)='run<SUBJ>' (^ SUBJ NUM)=pl.
        jog V (^ PRED)='jog<SUBJ>' (^ SUBJ NUM) ~= sg.
        hop V (^ PRED)='hop<SUBJ>' (^ SUBJ NUM) =c pl.
        rain V (^ PRED)='rain'.";
    let lines = "he run now too\nhe jog now too\nhe hop now too\nhe rain now too";
    let results = parse_all(SYSTEM, &Scratch::new().file("g.lfg", grammar), lines, &[]);
    assert_eq!(results.iter().map(|result| &result["failed_at"]).collect::<Vec<_>>(), [2; 4]);
}

const CLAUSES: &str = "
S  --> (NP: (^ SUBJ)=!) VP.
VP --> V (NP: (^ OBJ)=!) ('to' VP: (^ XCOMP)=!) PP*: ! $ (^ ADJ).
NP --> { N | NP PP: ! $ (^ ADJ) }.
PP --> P NP: (^ OBJ)=!.
Jo N (^ PRED)='Jo'.
it N (^ FORM)=it.
on P (^ PRED)='on<(^ OBJ)>'.
see V (^ PRED)='see<(^ SUBJ)(^ OBJ)>'.
nap V (^ PRED)='nap<(^ SUBJ)>'.
rain V (^ PRED)='rain<>(^ SUBJ)'.
seem V (^ PRED)='seem<(^ XCOMP)>(^ SUBJ)' (^ SUBJ)=(^ XCOMP SUBJ).
try V (^ PRED)='try<(^ SUBJ)(^ XCOMP)>' (^ SUBJ)=(^ XCOMP SUBJ).
";

#[test]
fn completeness_and_coherence_tell_thematic_functions_from_others() {
    let good = ["Jo nap", "it rain", "it seem to rain", "Jo seem to nap", "Jo try to see Jo"];
    assert_eq!(counts_in(CLAUSES, &good), [1; 5]);
    let incomplete = ["nap", "rain", "it nap", "Jo see", "seem to rain", "it try to rain", "Jo try to see"];
    assert_eq!(counts_in(CLAUSES, &incomplete), [0; 7]);
    assert_eq!(counts_in(CLAUSES, &["Jo nap Jo", "Jo rain", "Jo seem to rain", "Jo try to nap Jo"]), [0; 4]);
    let result = parse(SYSTEM, &Scratch::new().file("g.lfg", CLAUSES), "Jo see", &[]);
    assert_eq!(result["reports"]["ill-formed"], json!(["incomplete: 'see<SUBJ,OBJ>' lacks OBJ"]));
}

#[test]
fn left_recursive_attachment_gives_the_catalan_numbers() {
    let sentences: Vec<String> =
        (0..5).map(|phrases| format!("Jo see Jo{}", " on Jo".repeat(phrases))).collect();
    // `NP --> NP PP` and `PP*` each attach a row of phrases in one way.
    assert_eq!(
        counts_in(CLAUSES, &sentences.iter().map(String::as_str).collect::<Vec<_>>()),
        [1, 2, 5, 14, 42]
    );
}

#[test]
fn recursion_without_a_word_ends() {
    let cycle = "S --> { S: (^ F)=! | T }. T --> { S: (^ G)=! | 'a' }.";
    assert_eq!(counts_in(cycle, &["a", "a a"]), [1, 0]);
    let hidden = "S --> { E S: (^ F)=!; 'b' | E S: (^ G)=! | 'a' }. E --> e.";
    assert_eq!(counts_in(hidden, &["a b b", "b"]), [1, 0]);
    let landing = "Q --> N/$ S/root. S --> { N/$ S/root: (^ F)=! | 'v' N }. n N.";
    assert_eq!(counts_in(landing, &["n v", "n v n"]), [1, 0]);
    let null_operator = "S --> { N/$ S/root: (^ F)=! | 'v' N }. N --> e.";
    assert_eq!(counts_in(null_operator, &["v", "v v"]), [2, 0]);
    // A gap may be adjoined, though it adds no word.
    let adjoined = "Q --> P/$ V/root. V --> { V P: ! $ (^ ADJ) | 'v' }. where P.";
    assert_eq!(counts_in(adjoined, &["where v"]), [1]);
}

#[test]
fn each_use_of_a_semantic_form_is_unique() {
    let grammar = "S --> W+. dog W (^ PRED)='dog'. big W (^ SIZE)=big. up W (^ PRT)=up_.";
    assert_eq!(
        counts_in(grammar, &["dog", "dog dog", "big big dog", "up dog", "up up dog"]),
        [1, 0, 1, 1, 0]
    );
    assert_eq!(counts_in("S --> 'x'+: (^ PRED)='pro'.", &["x", "x x"]), [1, 0]);
}

#[test]
fn constraints_wait_for_the_whole_sentence_and_add_nothing() {
    let grammar = "S --> W+.
        past W (^ T)=past.  now W (^ T)=now.  needs W (^ T).  lacks W ~(^ T).
        wants W (^ T) =c past.  shuns W (^ T) ~= past.  either W { (^ T) | (^ T) ~= now }.";
    let good = ["needs past", "now needs", "lacks", "wants past", "shuns", "shuns now", "either past"];
    assert_eq!(counts_in(grammar, &good), [1; 7]);
    let bad =
        ["needs", "lacks now", "now lacks", "wants", "wants wants", "wants now", "shuns past", "past now"];
    assert_eq!(counts_in(grammar, &bad), [0; 8]);
}

#[test]
fn one_row_of_daughters_counts_once() {
    let grammar = "S --> A (B) (B). S --> A (C). S --> A B* [(B) (C)]*. a A. b B. c C.";
    assert_eq!(counts_in(grammar, &["a", "a b", "a c", "a b b b", "b"]), [1, 1, 1, 1, 0]);
    assert_eq!(counts_in("S --> 'a' (B: (^ F)=!) (B: (^ G)=!). b B (^ H)=x.", &["a b", "a b b"]), [2, 1]);
}

#[test]
fn sets_gather_members_from_every_head() {
    let grammar = "NP --> A*: ! $ (^ ADJ); N'. N' --> N A*: ! $ (^ ADJ) (! OF)=^.
        old A (^ PRED)='old'. red A (^ PRED)='red'. car N (^ PRED)='car'.";
    let last = json!({"PRED": "'old'", "OF": "the enclosing 'car'"});
    let expected = json!({"PRED": "'car'", "ADJ": [{"PRED": "'old'"}, {"PRED": "'red'"}, last]});
    assert_eq!(f_structure(grammar, "old red car old"), expected);
}

#[test]
fn attributes_distribute_over_a_coordination() {
    let grammar = format!(
        "{CLAUSES}
        VP --> VP: ! $ ^; 'or' VP: ! $ ^.
        S --> 'today': ! $ (^ ADJ) (! PRED)='today'; S.
        NP --> N: ! $ ^; 'and': (^ NUM)=pl; N: ! $ ^.
        he N (^ PRED)='he' (^ NUM)=sg (^ CASE)=nom.
        him N (^ PRED)='he' (^ NUM)=sg (^ CASE)=acc.
        meet V (^ PRED)='meet<SUBJ>' (^ SUBJ NUM) =c pl (^ SUBJ CASE) ~= acc."
    );
    let good = ["Jo nap or see Jo", "he and he meet", "Jo and he meet", "Jo see he and him"];
    assert_eq!(counts_in(&grammar, &good), [1; 4]);
    let bad = ["Jo nap or see", "it rain or nap", "he meet", "he and him meet", "Jo see Jo and it"];
    assert_eq!(counts_in(&grammar, &bad), [0; 5]);
    let conjuncts = f_structure(&grammar, "today Jo nap on Jo or nap");
    assert_eq!(
        conjuncts[1],
        json!({"PRED": "'nap<SUBJ>'", "SUBJ": {"PRED": "'Jo'"}, "ADJ": [{"PRED": "'today'"}]})
    );
    assert_eq!(conjuncts[0]["ADJ"].as_array().unwrap().len(), 2);
}

#[test]
fn the_shared_fragment_is_covered() {
    let sentences = [
        "John saw Mary",
        "Mary saw Bill",
        "the man saw the dog",
        "who did Bill see",
        "who did Bill see Mary",
    ];
    assert_eq!(counts("shared-fragment/english.lfg", &sentences), [1, 1, 1, 1, 0]);
}

#[test]
fn a_rejection_names_its_cause_and_a_filler_only_if_it_is_that() {
    let cases = [
        ("John know who he loves", "¬[(↑ SUBJ NUM)=sg (↑ SUBJ PERS)=3] is not met for “know”", None),
        ("him knows who he loves", "¬(↑ CASE) is not met for “him”: (↑ CASE) is nom", None),
        ("they knows who he loves", "pl [by (↑ NUM)=pl of “they”] and sg [by (↑ SUBJ NUM)=sg]", None),
        ("I know who he meets on the violin", "'meet<SUBJ,OBJ>' does not govern OBL", None),
        ("who knows that he loves", "'love<SUBJ,OBJ>' lacks OBJ", None),
        ("loves he Mary", "no c-structure goes on with “loves”", None),
        ("who does he love Mary", "NP who is still pending", Some("NP who")),
        (WHETHER, "S under S' is a bounding node", Some("NP what")),
        ("who do you believe the claim that John loves", "NP under VP is a bounding node", Some("NP who")),
    ];
    let results = parse_all(SYSTEM, ENGLISH, &cases.map(|case| case.0).join("\n"), &["--trace"]);
    for (result, (_, cause, filler)) in results.iter().zip(cases) {
        let [line] = &result["explanation"].as_array().unwrap()[..] else {
            panic!("{}", result["explanation"])
        };
        assert!(line.as_str().unwrap().contains(cause), "{line}");
        assert_eq!(result["reports"]["still-pending"][0].as_str(), filler, "{line}");
    }
    let steps = results[7]["attempt"].as_array().unwrap();
    let marked = steps.iter().position(|step| step["remarks"].is_array()).unwrap();
    let item = |at: usize| steps[at]["item"].as_str().unwrap();
    assert!(is_state(item(marked), ("S' → WHETHER • S", (4, 5), ["NP what", "", ""])));
    assert!(is_state(item(marked + 1), ("S → • NP", (5, 5), ["", "", ""])));
}

#[test]
fn a_clash_is_found_between_filler_and_gap_and_across_a_set() {
    let grammar = "Q --> { N/$ S/root | S }. S --> NP: (^ SUBJ)=!; V (N: (^ OBJ)=!).
        NP --> N: ! $ ^; 'and' N: ! $ ^.
        he N (^ PRED)='he' (^ CASE)=nom. him N (^ PRED)='he' (^ CASE)=acc.
        see V (^ PRED)='see<SUBJ,OBJ>' (^ SUBJ CASE)=nom (^ OBJ CASE)=acc.";
    let lines = "he he and he see\nhe and him see him";
    let results = parse_all(SYSTEM, &Scratch::new().file("g.lfg", grammar), lines, &[]);
    assert_eq!(
        results[0]["explanation"],
        json!(["N he does not fit its gap: CASE would be both nom and acc"])
    );
    assert!(results[1]["explanation"][0].as_str().unwrap().starts_with("the CASE of a set does not fit"));
}

#[test]
fn a_filler_is_not_blamed_for_a_clash_that_stands_without_movement() {
    let grammar = "Q --> { NP/$: (^ FOCUS)=!; S/root | S }. S --> NP: (^ SUBJ)=! (! CASE)=nom; V.
        him NP (^ PRED)='pro' (^ CASE)=acc. ran V (^ PRED)='run<SUBJ>'.";
    let said =
        parse(SYSTEM, &Scratch::new().file("g.lfg", grammar), "him ran", &[])["explanation"].to_string();
    assert!(said.contains("(↓ CASE)=nom fails for “him”") && !said.contains("gap"), "{said}");
}

#[test]
fn too_many_flaws_are_told_from_a_missing_c_structure() {
    let grammar = "S --> V: (^ A)=!; V: (^ B)=!; V: (^ C)=!; V: (^ D)=!; V: (^ E)=!.
        go V (^ PRED)='go<SUBJ>'.";
    let results = parse_all(SYSTEM, &Scratch::new().file("g.lfg", grammar), "go go go go go\ngo go", &[]);
    for (result, reason) in results.iter().zip(["the best analysis found has 5", "no complete c-structure"]) {
        let [line] = &result["explanation"].as_array().unwrap()[..] else { panic!("{result}") };
        assert!(line.as_str().unwrap().contains(reason), "{line}");
    }
}

#[test]
fn a_null_operator_binds_the_gap_of_a_tough_infinitive() {
    let result = parse(SYSTEM, ENGLISH, "I believe this violin to be easy to play", &[]);
    assert!(result["trees"][0].as_str().unwrap().contains("(COP be) (NP_1 e) (AP (A easy)"));
    assert_eq!(result["reports"]["f-structure"]["XCOMP"]["XCOMP"]["COMP"]["OBJ"]["PRED"], "'violin'");
}

#[test]
fn fifteen_stacked_phrases_are_counted_from_a_small_chart() {
    let grammar = Scratch::new();
    let grammar = grammar.file("g.lfg", CLAUSES);
    let result = parse(SYSTEM, &grammar, &format!("Jo see Jo{}", " on Jo".repeat(15)), &[]);
    // The sixteenth Catalan number.
    assert_eq!(result["count"], "35357670");
    assert!(result["stats"]["items"].as_u64().unwrap() < 5000, "{}", result["stats"]);
    assert_eq!(result["reports"]["f-structure"].to_string().matches("'on<OBJ>'").count(), 15);
}

#[test]
fn packing_changes_no_result() {
    let scratch = Scratch::new();
    let more = "VP --> VP: ! $ ^; 'or' VP: ! $ ^.
        NP --> A+: ! $ (^ ADJ); N.  PP --> P.
        NP --> NP REL: ! $ (^ ADJ) (! TYPE)=relative.  REL --> 'that' S: (^ TYPE) =c relative.
        S --> NP/$: (^ TOPIC)=!; 'then' S/root.
        old A { (^ PRED)='old' | (^ PRED)='former' }.
        dwell V (^ PRED)='dwell<SUBJ>' (^ ADJ).  rest V (^ PRED)='rest<SUBJ>' ~(^ ADJ).";
    let packable = scratch.file("packable.lfg", format!("{CLAUSES}{more}"));
    let inspected = scratch
        .file("inspected.lfg", format!("{CLAUSES}{more} lean V (^ PRED)='lean<SUBJ>' (^ ADJ FORM)=it."));
    let starts =
        ["Jo see Jo", "Jo nap", "Jo dwell", "Jo rest", "old Jo see it", "Jo then Jo see", "Jo then Jo nap"];
    let phrases = ["on Jo", "on Jo", "on old Jo", "on", "on it", "or nap", "that Jo nap", "that see Jo"];
    let mut random = fastrand::Rng::with_seed(15);
    let mut sentence = |_| {
        let more: Vec<_> = (0..random.usize(1..4)).map(|_| random.choice(phrases).unwrap()).collect();
        format!("{} {}\n", random.choice(starts).unwrap(), more.join(" "))
    };
    let lines: String = (0..40).map(&mut sentence).collect();
    for (grammar, lines, saves) in [(packable, &*lines, true), (inspected, "Jo see Jo on Jo on Jo", false)] {
        let [packed, whole] = ["pack-above=0", "pack-above=99"].map(|setting| {
            parse_all(SYSTEM, &grammar, lines, &["--set", setting, "--trees", "500", "--no-second-pass"])
        });
        for (packed, whole) in packed.iter().zip(&whole) {
            for field in ["status", "count", "failed_at", "trees", "reports"] {
                assert_eq!(packed[field], whole[field], "{field} of {}", whole["sentence"]);
            }
        }
        let items = |results: &[Value]| {
            results.iter().map(|result| result["stats"]["items"].as_u64().unwrap()).sum::<u64>()
        };
        assert_eq!(items(&packed) < items(&whole), saves);
    }
}
