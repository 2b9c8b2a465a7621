//! The `.lfg` notation: its spellings, its errors and its warnings.

mod common;

use chartwright::Grammar;
use common::{Scratch, parse, parse_all, root};
use serde_json::{Value, json};

const PLAIN: &str = "S --> NP: (^ SUBJ)=!; VP: ^=! (^ TENSE).
VP --> V (NP: (^ OBJ)=! (! CASE) ~= nom) ADV*: ! $ (^ ADJ).
NP --> { N' | PN }.
N' --> N. # one comment
// another
he PN * (^ PRED)='he' (^ CASE)=nom.
fish N * (^ PRED)='fish'; V * (^ PRED)='fish<(^ SUBJ)>'.
eats V * { (^ PRED)='eat<(^ SUBJ)(^ OBJ)>' | (^ PRED)='eat<(^ SUBJ)>' } (^ TENSE)=pres (^ SUBJ CASE) =c nom.
now ADV * (^ PRED)='now'.
";

const PRINTED: &str = "S → NP: (↑ SUBJ) = ↓  VP: ↑ = ↓, (↑ TENSE)
VP → V: ↑=↓ (NP): (↑OBJ)=↓; (↓ CASE) ≠ nom; ADV∗: ↓ ∈ (↑ ADJ)
NP → N′ | PN
N’ –> N
he: PN, (↑ PRED) = ‘he’
        (↑ CASE) = nom
fish: N, (↑ PRED) = “fish”
fish: V, (↑ PRED) = ‘fish〈(↑ SUBJ)〉’
eats: V, (↑ PRED) = ‘eat ⟨SUBJ, OBJ⟩’ (↑ TENSE) = pres (↑ SUBJ CASE) =c nom
eats: V, (↑ PRED) = `eat‹↑SUBJ›' (↑ TENSE) = pres (↑ SUBJ CASE) =_c nom
ADV -> ‘now’: (↑ pred) = ‘now’";

const XLE: &str = r#"DEMO ENGLISH CONFIG (1.0)
  ROOTCAT S.
  FILES .
  RULES (DEMO ENGLISH).
  GOVERNABLERELATIONS SUBJ OBJ OBL-?+.
  EPSILON e.
----
DEMO ENGLISH RULES (1.0)
NP --> { N' | PN }. "a comment,
                     over two lines"
N' --> N.
S --> e: (^ TENSE); "subject"
NP: (^ SUBJ)=!;
VP.
VP --> V { NP: (^ OBJ)=! ~[(! CASE)=nom] } [ADV: @(IN (^ ADJ))]*.
----
DEMO ENGLISH TEMPLATES (1.0)
IN(SET) = ! $ SET.
PRED(P) = (^ PRED)='P'.
INTRANS(P) = (^ PRED)='P<(^ SUBJ)>'.
OPT-TRANS(P) = { (^ PRED)='P<(^ SUBJ)(^ OBJ)>'
               | @(INTRANS P) }.
SET(A V) = (^ A)=V.
----
DEMO ENGLISH LEXICON (1.0)
he PN * @(PRED he) @(SET CASE nom).
fish N * @PRED(fish);
     V * @(INTRANS fish).
eats V * @(OPT-TRANS eat) @(SET TENSE pres) (^ SUBJ CASE)=c nom.
now ADV * @(PRED now).
----
"#;

fn results(name: &str, text: impl AsRef<[u8]>) -> Vec<Value> {
    let lines = "he eats fish now now\nhe eats\nhe eats he\nfish eats\nhe fish";
    let all = parse_all("lfg-earley", &Scratch::new().file(name, text), lines, &[]);
    all.iter()
        .map(|result| json!([result["count"], result["trees"], result["reports"]["f-structure"]]))
        .collect()
}

fn failure(text: &str) -> String {
    Grammar::from_source("g.lfg", text).expect_err(text).to_string()
}

fn warnings(text: &str) -> Vec<String> {
    Grammar::from_source("g.lfg", text).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn every_spelling_means_the_same() {
    let plain = results("g.lfg", PLAIN);
    assert_eq!(plain.iter().map(|result| &result[0]).collect::<Vec<_>>(), ["1", "1", "0", "0", "0"]);
    assert_eq!(plain[0][2]["ADJ"], json!([{"PRED": "'now'"}, {"PRED": "'now'"}]));
    assert_eq!(results("printed.txt", PRINTED), plain);
    assert_eq!(results("xle", XLE), plain);
    let windows = format!("\u{FEFF}{}", PRINTED.replace('\n', "\r\n").replace(' ', "\u{A0}"));
    assert_eq!(
        results("G.LFG", windows.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()),
        plain
    );
}

#[test]
fn an_attribute_may_be_named_by_a_value_or_by_a_choice() {
    let grammar = "VP --> V (N: (^ {OBJ | OBJ2})=!) PP*: (^ (! PCASE))=!.
        VP --> N: (^ (^ ROLE))=!; V: (^ ROLE)=OBJ2.
        PP --> P N: (^ OBJ)=!.
        hand V (^ PRED)='hand<(^ OBJ2)(^ TO OBJ)>'.  drop V (^ PRED)='drop<(^ OBJ2)>'.
        to P (^ PCASE)=TO.  toys N (^ PRED)='toy'.  Jo N (^ PRED)='Jo'.";
    let lines = "hand toys to Jo\ntoys drop\nhand toys\ndrop toys to Jo\nhand toys to Jo to Jo";
    let all = parse_all("lfg-earley", &Scratch::new().file("g.lfg", grammar), lines, &[]);
    assert_eq!(all.iter().map(|result| &result["count"]).collect::<Vec<_>>(), ["1", "1", "0", "0", "0"]);
    assert_eq!(all[0]["reports"]["f-structure"]["TO"], json!({"PCASE": "TO", "OBJ": {"PRED": "'Jo'"}}));
}

#[test]
fn the_stem_is_the_word_of_the_entry() {
    let grammar =
        "S --> N: (^ SUBJ)=!; V.\nNAME(P) = (^ PRED)='P' (^ %stem)=+.\nVERB = (^ PRED)='%stem<SUBJ>'.
Ada N * @(NAME\n  %stem).\nruns V * @VERB (^ FORM)=%stem (^ KEY)=%stem_.";
    let result = parse("lfg-earley", &Scratch::new().file("g.lfg", grammar), "Ada runs", &[]);
    let subject = json!({"Ada": "+", "PRED": "'Ada'"});
    let expected = json!({"FORM": "runs", "KEY": "'runs'", "PRED": "'runs<SUBJ>'", "SUBJ": subject});
    assert_eq!(result["reports"]["f-structure"], expected);
    let other = Grammar::from_source("g.lfg", "S --> N.\nAda N * (^ PRED)='%name'.").unwrap();
    assert!(other.notes()[0].contains("`%name` is taken as written"));
}

#[test]
fn sections_that_are_not_used_are_skipped_with_a_note() {
    let sections = "TOY ENGLISH MORPHOLOGY (1.0)\nTOKENIZE:\nP!basic.fst \"unclosed\n----\n\
        TOY ENGLISH FEATURES (2.1)\nNUM: -> $ {sg pl}.\nTOY ENGLISH RULES (1.0)\n";
    let scratch = Scratch::new();
    let path = scratch.file("g.lfg", format!("{sections}{PLAIN}----\nMORPHOLOGY\nANALYZE:"));
    let said = common::run(&["parse", "-s", "lfg-earley", "-g", &path, "he eats fish"]);
    assert_eq!(said.code, 0, "{}", said.stderr);
    for note in ["MORPHOLOGY section is skipped, up to line 3", "FEATURES section is skipped, up to line 6"] {
        assert!(said.stderr.contains(note), "{}", said.stderr);
    }
    assert!(failure(&format!("{sections}S --> N.\ndog N XLE.")).contains("XLE's morphology"));
}

#[test]
fn the_start_may_be_any_category() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.lfg", PLAIN);
    assert_eq!(parse("lfg-earley", &grammar, "fish", &["--start", "N’"])["trees"], json!(["(N' (N fish))"]));
    assert_eq!(parse("lfg-earley", &grammar, "he", &["--start", "PN"])["trees"], json!(["(PN he)"]));
    assert!(Grammar::load(&grammar).unwrap().with_start("AP").is_err());
}

#[test]
fn a_fault_is_named_with_its_line() {
    let faults = [
        ("A --> B: (^ COMP* OBJ)=!.", "functional uncertainty is not supported"),
        ("A --> B: (^ {COMP|XCOMP}+ OBJ)=!.", "functional uncertainty is not supported"),
        ("a A ((OBJ ^) TENSE)=past.", "inside-out paths are not supported"),
        ("A --> B: (SUBJ ^).", "inside-out paths are not supported"),
        ("A --> B: (^ COMP: (-> T))=!.", "off-path constraints are not supported"),
        ("A --> e: ↑=⇑.", "bounded domination metavariables are not supported"),
        ("A --> B: (^ {SUBJ: ~(-> WH); | OBJ})=!.", "off-path constraints are not supported"),
        ("A --> B: (^ (COMP : (<- T)) OBJ)=!.", "off-path constraints are not supported"),
        ("A --> B: (^ F)=(-> T).", "off-path constraints are not supported"),
        ("A --> B: (^ {XCOMP* | COMP})=!.", "functional uncertainty is not supported"),
        ("A --> B: (^ PRED)='%stem'.", "a rule has none"),
        ("a A (^ F)=%stems.", "local names are not supported"),
        ("a A (^ F)=%x.", "local names are not supported"),
        ("a A (s::^ F)=x.", "projections other than the f-structure are not supported"),
        ("A --> B: ^=! Mark $ o::*.", "projections other than the f-structure are not supported"),
        ("A --> B: ^\\OBJ=!.", "restriction is not supported"),
        ("A --> B: ^ << !.", "subsumption, precedence and scope are not supported"),
        ("a A (^ F) $ {x y}.", "sets of values are not supported"),
        ("a A (^ OBJ)-->(^ SUBJ).", "lexical rules"),
        ("a A XLE (^ F)=x.", "XLE's morphology"),
        ("A --> B[fin].", "complex categories are not supported"),
        ("A --> B, C.", "free order"),
        ("A --> B @MACRO.", "macros for daughters are not supported"),
        ("   (↑ SUBJ)=↓  ↑=↓", "this equation belongs to no daughter"),
        ("A --> B (^ SUBJ)=!.", "this equation belongs to no daughter"),
        ("A --> B: SUBJ=!.", "expected an equation"),
        ("A --> \"b\" C.", "could be a word or a comment"),
        ("A --> B/$ C.", "has no root node"),
        ("A --> B/$ (C/root).", "has no root node"),
        ("A --> B/rot.", "unknown mark `/rot`"),
        ("A --> B/bounding/nonbounding.", "contradicts"),
        ("A --> E*. E --> (B) e.", "repeated for ever"),
        ("A --> .", "expected a daughter"),
        ("A --> (B C.", "never closed"),
        ("a A (^ F=x.", "expected `)`"),
        ("a A (^ F)=.", "expected a value"),
        ("a A (^ F)=!.", "has no daughter for `!`"),
        ("a A (^ PRED)='a<(^ SUBJ)>.", "is not closed"),
        ("a A (^ PRED)=a<SUBJ>.", "needs quotes"),
        ("a A @(TRANS a).", "there is no template `TRANS`"),
        ("T(P) = (^ F)=P. a A @T.", "has 1 parameters, not 0"),
        ("T = @U. U = @T. a A @T.", "calls itself"),
        ("%bound S", "unknown directive `%bound`"),
    ];
    for (line, cause) in faults {
        let message = failure(&format!("S --> A\n{line}\n"));
        assert!(message.contains(cause) && message.contains("g.lfg:2:"), "{line}\n{message}");
    }
}

#[test]
fn small_files_cannot_grow_without_bound() {
    for opening in ["S --> (", "S --> [", "a A {", "a A ~", "a A (^ F)=("] {
        let (start, bracket) = opening.split_at(opening.len() - 1);
        assert!(
            failure(&format!("{start}{}", bracket.repeat(100_000))).contains("nested deeper"),
            "{opening}"
        );
    }
    let doubling = |line: &dyn Fn(usize) -> String| (0..60).map(line).collect::<String>();
    let calls = doubling(&|level| format!("T{level} = @T{0} @T{0}.\n", level + 1));
    assert!(failure(&format!("S --> A: @T0.\n{calls}T60 = (^ F)=x.")).contains("grow too large"));
    let arguments = doubling(&|level| format!("T{level}(P) = @(T{} (P (P F))).\n", level + 1));
    assert!(failure(&format!("S --> A: @(T0 ^).\n{arguments}T60(P) = P=!.")).contains("grow too large"));
}

#[test]
fn a_damaged_file_never_panics() {
    for text in [PLAIN, PRINTED, XLE] {
        let mut errors = 0;
        for (at, c) in text.char_indices() {
            let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
            for damaged in [before.to_owned(), format!("{before}{after}"), format!("{before}↓{after}")] {
                match Grammar::from_source("g.lfg", &damaged) {
                    Ok(grammar) => drop(grammar.warnings()),
                    Err(error) => errors += usize::from(error.to_string().contains("g.lfg")),
                }
            }
        }
        assert!(errors > 100);
    }
}

#[test]
fn check_finds_loose_categories() {
    let found =
        warnings("%bounding Np\nS --> NP (whether) VP*.\nNP --> N.\nVP --> VP NP.\nAP --> N.\ndog N.");
    let expected =
        ["`whether` is undefined", "`VP` is unproductive", "`AP` is unreachable", "`Np` is in no rule"];
    assert_eq!(found.len(), expected.len(), "{found:?}");
    for (warning, (cause, line)) in found.iter().zip(expected.into_iter().zip([2, 4, 5, 1])) {
        assert!(warning.contains(cause) && warning.contains(&format!("g.lfg:{line}:")), "{warning}");
    }
    assert!(warnings("NP --> N.\nS --> NP V.\ndog N.\nruns V.")[0].contains("add `%start S`"));
    let english = std::fs::read_to_string(root().join("grammars/wh-movement.lfg")).unwrap();
    for clean in [PLAIN, PRINTED, XLE, &english] {
        assert_eq!(warnings(clean), [""; 0]);
    }
}
