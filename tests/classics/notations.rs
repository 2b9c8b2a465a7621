//! What the readers of `.ccg` and `.tag` take, and what they say of the rest.

use chartwright::{Grammar, System};

use super::common::root;
use super::{count, options, parser, seeds};

const HEAD: &str = "N = {S, T}\nT = {a, b, c}\nS = S\n";

fn fault(name: &str, text: &str) -> String {
    Grammar::from_source(name, text).unwrap_err().to_string()
}

fn warnings(name: &str, text: &str) -> String {
    Grammar::from_source(name, text).unwrap().warnings().iter().map(ToString::to_string).collect()
}

#[test]
fn a_tag_is_read_in_each_of_its_spellings() {
    let system = System::load("tag-earley").unwrap();
    for (name, text) in [
        ("g.tag", format!("{HEAD}I = {{α1 : (S T b), α2 : (T c), α3 : (S_OA ε)}}\nA = {{β : (T_NA a T*)}}")),
        (
            "g",
            format!(
                "G = <N, T, I, A, S>\nA = {{β : (T_NA (a )(T* ))}}\nI = {{α1 : (S (T )(b )), α2 : (T (c ))}}\n{HEAD}"
            ),
        ),
        (
            "g.txt",
            "N = {\"S\", \"T\"}\r\nT = {\"a\", \"b\", \"c\", \",\"}\r\nS = \"S\"\r\n\
             I = {\"α1 : (S T b)\", \"α2 : (T c)\", \"α3 : (T , c)\"}\r\nA = {\"β : (T_NA a T*)\"}"
                .to_owned(),
        ),
        (
            "g.TAG",
            format!(
                "# A comment.\n{HEAD}I={{\n  x:(S T\n b),\n  # Another.\n  y:(T c),\n}} # A third.\nA={{z:(T_NA a T_NA*)}}"
            ),
        ),
    ] {
        let parser = parser(&system, name, &text, &options(&[], 1));
        assert_eq!(parser.parse("a c b").unwrap().trees[0].to_string(), "(S (T a (T c)) b)", "{text}");
        assert_eq!(
            ["c b", "a a c b", ""].map(|sentence| count(&parser.parse(sentence).unwrap())),
            [1, 0, 0],
            "{text}"
        );
    }
}

#[test]
fn a_faulty_tag_is_an_error_with_its_line() {
    for (trees, line, cause) in [
        ("I = {α : (S a)}\nA = {β : (T a T)}", 5, "`β` has no foot"),
        (
            "I = {α : (S a)}\nA = {β : (T a T*),\n γ : (T a S*)}",
            6,
            "the foot of `γ` is `S`, but its root is `T`",
        ),
        ("I = {α : (S a)}\nA = {β : (T T* T*)}", 5, "a second foot"),
        ("I = {α : (S a)}\nA = {β : (T (T* a))}", 5, "a foot has no daughters"),
        ("I = {α : (S a S*)}", 4, "the initial tree `α` has a foot"),
        ("I = {α : (S d)}", 4, "`d` is in neither"),
        ("I = {α : (S (a b))}", 4, "`a` is a word"),
        ("I = {α : (S_XA b)}", 4, "`S_XA` is not in `N`"),
        ("I = {α : (S T_OA)}", 4, "nothing adjoins"),
        ("I = {α : (a )}", 4, "is a word"),
        ("I = {α : (S (T a), γ : (S b)}", 4, "never closed"),
        ("I = {α : (S (T a)}\nA = {}", 4, "never closed"),
        ("I = {α : (S a))}", 4, "expected `,` or `}`"),
        ("I = {α : ()}", 4, "expected a label"),
        ("I = {α : (S a), α : (S b)}", 4, "two trees are called `α`"),
        ("I = {α : (S a)}\nI = {}", 5, "`I` is given twice"),
        ("P = {S -> a}", 4, "expected `N =`"),
    ] {
        let fault = fault("g.tag", &format!("{HEAD}{trees}\n"));
        assert!(fault.contains(cause) && fault.contains(&format!("g.tag:{line}:")), "{trees}\n{fault}");
    }
    assert!(fault("g.tag", HEAD).contains("no line for `I`"));
    assert!(fault("g.tag", "N = {S}\nT = {S}\nS = S\nI = {}").contains("in both"));
    assert!(fault("g.tag", &format!("{HEAD}I = {{α : {}", "(S ".repeat(100_000))).contains("nested deeper"));
}

#[test]
fn loose_ends_get_a_warning() {
    let found = warnings("g.tag", &format!("{HEAD}I = {{α : (S_OA T)}}\nA = {{β : (T_NA a T*)}}"));
    for cause in [
        "no auxiliary tree has the root `S`",
        "no initial tree has the root `T`",
        "no node can take the tree `β`",
    ] {
        assert!(found.contains(cause), "{found}");
    }
    let found = warnings("g.ccg", ":- S, NP\nF :: NP {f}\nit => F[sg]\nis => S[dcl]\\NP {is}");
    for cause in
        ["meaning of a family", "`F` is a family", "`it` has no meaning", "no entry yields the start"]
    {
        assert!(found.contains(cause), "{found}");
    }
}

#[test]
fn a_ccg_is_read_in_each_of_its_spellings() {
    let system = System::load("ccg").unwrap();
    for (name, text) in [
        ("g.ccg", ":- S, NP\nV :: S\\NP\n, => NP\n-> => V"),
        ("g", "  :- S # The start.\r\n:-NP\r\n,=>NP\r\n-> --> ( S \\ NP )  # A verb."),
    ] {
        let parser = parser(&system, name, text, &options(&[], 1));
        assert_eq!(parser.parse(", ->").unwrap().trees[0].to_string(), r"(S (NP ,) (S\NP ->))");
    }
    let grammar = Grammar::from_source("g.ccg", ":- S, NP\nis => S[b,a]\\NP").unwrap();
    assert!(grammar.clone().with_start("VP").unwrap_err().to_string().contains("no category `VP`"));
    let parser =
        chartwright::Parser::new(&system, &grammar.with_start(r"S[a,b]\NP").unwrap(), &options(&[], 1));
    assert_eq!(count(&parser.unwrap().parse("is").unwrap()), 1);
}

#[test]
fn a_faulty_ccg_is_an_error_with_its_line() {
    let doubling: String = (0..40).map(|at| format!("F{} :: F{at}/F{at}\n", at + 1)).collect();
    for (entries, line, cause) in [
        ("a => NPP", 2, "did you mean `NP`"),
        ("a => Det\nDet :: NP", 2, "neither a primitive category nor a family"),
        ("a NP", 2, "expected `=>` or `::`"),
        ("a =>", 2, "expected a category"),
        ("a => (S/NP", 2, "expected a slash or `)`"),
        ("a => S | NP", 2, "a line of its own"),
        ("a => NP[sg", 2, "expected `,` or `]`"),
        ("a => NP {a\nb => NP {b}", 2, "never closed"),
        ("\na => NP {\\x.}", 3, "expected"),
        (":- S/NP", 2, "expected a comma"),
        (&format!("a => {}", "(".repeat(100_000)), 2, "more than 500 parts"),
        (&format!("F0 :: S\n{doubling}"), 11, "more than 500 parts"),
    ] {
        let fault = fault("g.ccg", &format!(":- S, NP\n{entries}\n"));
        assert!(fault.contains(cause) && fault.contains(&format!("g.ccg:{line}:")), "{fault}");
    }
    assert!(fault("g.ccg", ":- S").contains("no entries"));
    assert!(fault("g.ccg", "").contains("no primitive categories"));
}

#[test]
fn a_damaged_file_is_read_or_refused_with_its_name() {
    let pieces: Vec<_> =
        "( ) { } [ ] \" , : * # / \\ . _ = \n ∗ ε “ → ⇒ ∅ é \u{a0} \u{2028} _OA var :: => :-"
            .split(' ')
            .collect();
    for name in ["coordination.ccg", "dutch.tag"] {
        let whole: Vec<_> =
            std::fs::read_to_string(root().join("grammars").join(name)).unwrap().chars().collect();
        for seed in seeds(500) {
            let (rng, mut text) = (&mut fastrand::Rng::with_seed(seed), whole.clone());
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..=text.len());
                let end = text.len().min(at + [0, 0, 1, 4, 1000][rng.usize(..5)]);
                text.splice(at..end, pieces[rng.usize(..pieces.len())].chars());
            }
            let said = Grammar::from_source(name, &text.iter().collect::<String>())
                .map_or_else(|error| vec![error], |read| read.warnings());
            assert!(said.iter().all(|message| message.to_string().contains(name)), "seed {seed}: {said:?}");
        }
    }
}
