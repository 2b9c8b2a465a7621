//! The notations: what they mean, and what is said of a file that is wrong.

use chartwright::Grammar;
use serde_json::Value;

use crate::common::{Scratch, parse, run};

fn read(name: &str, text: &str) -> Grammar {
    Grammar::from_source(name, text).unwrap_or_else(|error| panic!("{error}"))
}

fn trees(name: &str, text: &str, sentence: &str) -> Value {
    let scratch = Scratch::new();
    let result = parse("mg-cky", &scratch.file(name, text), sentence, &["--trees", "9"]);
    assert_eq!(result["status"], "accepted", "{name}: {text}");
    result["trees"].clone()
}

#[test]
fn prolog_has_every_extension() {
    let mg = "%start f, c\na :: =>v c::\\x. a(x) # c\nb :: w<= v\nd :: x==> w\ne :: <==y x\nf :: z= =z y\ng :: z\n\
              z>>z # not :: an entry\nc ≪ z";
    let prolog = ":- op(500, xf, ==>).\n[a]::[=>v,c]::lambda(X, a('.', [X])). [b]::[w<=,v]. [d]::['x'==>,w].\n\
                  [e]::[<==y,x]. [f]::[z=, =z, y]. [g]::[z]. [z] >> [z]. [c]<<['z'].\n\
                  startCategory(f). startCategory(c).";
    let sentence = "b a d g g e f g g";
    let expected = trees("g.mg", mg, sentence);
    assert_eq!(trees("g.pl", prolog, sentence), expected);
    assert_eq!(trees("unnamed", prolog, sentence), expected);
}

#[test]
fn python_is_read_and_never_run() {
    let python = "\"\"\"Not this:\ng = [(['no'], [('cat', 'C')])]\n\"\"\"\nimport os\nother = [(['x'], [('cat', 'C')])]\n\
                  g= [ ([], [('sel','V'), ('pos', \"wh\"), ('cat','Q')]),  # ]\n\
                  ([u'caf\\xe9'], [('cat','D'), ('neg','wh'),]),\n (['is', \"n't\"], [('sel','D'),('cat','V')]),\n]\n\
                  start = 'Q'\nos.abort()";
    let expected = trees("g.mg", "%start Q\n:: =V +wh Q\ncafé :: D -wh\nis n't :: =D V", "café is n't");
    for name in ["g.py", "unnamed"] {
        assert_eq!(trees(name, python, "café is n't"), expected);
    }
    assert_eq!(
        read("g.py", python).notes(),
        ["the list `g` is read from g.py; its other lexicons and code are skipped"]
    );
    assert!(read("g.py", "# c\nmine = [(['a'], [('cat', 'C')])]").notes().is_empty());
}

#[test]
fn a_lexicon_is_directional_only_where_it_says_so() {
    let lexicon = "a :: =d c\nb :: d";
    trees("g.mg", &format!("% directional\n%directional, some say\n{lexicon}"), "a b");
    trees("g.mg", &format!("%directional # yes\n{lexicon}"), "b a");
    trees("g.mg", &format!("{lexicon}\nunused :: d[pl]= x"), "b a");
    trees("g.pl", "%directional\n[a]::[=d,c]. [b]::[d].", "b a");
}

#[test]
fn direction_and_meanings_get_a_note_and_no_warning() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.mg", "a::d= c::lambda x a(x)\nb::d::b");
    for args in [
        &["parse", "-s", "mg-cky", "-g", &grammar, "a b"][..],
        &["check", &grammar],
        &["metrics", "-g", &grammar, "a b"],
    ] {
        let done = run(args);
        assert_eq!(done.code, 0);
        assert!(done.stderr.contains("`x=` selects to the right and `=x` to the left"), "{}", done.stderr);
        assert!(done.stderr.contains("meanings") && !done.stdout.contains("warning"), "{}", done.stderr);
    }
}

#[test]
fn a_fault_is_named_with_its_place() {
    for (name, text, place, cause) in [
        ("g.mg", "a :: c\n>> c", "2:1", "features on both sides"),
        ("g.mg", "a :: c\na >> b >> c", "2:8", "unknown feature `>>`"),
        ("g.mg", "a :: c\n[a]>>[c].", "2:1", "Prolog notation"),
        ("g.mg", "a :: ~n", "1:6", "`a >> n` or `n << a`"),
        ("g.pl", "[a]::[c].\n[A]>>[c].", "2:2", "variable"),
        ("g.pl", "[a]::[c]::m\n[b]::[c].", "1:9", "meaning never ends"),
        ("g.pl", ":- op(1, fx, =)\n[a]>>[c].\n[a]::[c].", "1:1", "directive never ends"),
        ("g.py", "g = [(['a'], [('adj', 'N')])]", "1:15", "unknown type of feature `adj`"),
        ("g.py", "g = [(['a'], [('cat', N)])]", "1:23", "never run"),
        ("g.py", "g = [(['a'], [('cat', 'C')])] + more", "1:31", "never run"),
        ("g.py", "g = [(['a'], [('cat', 'C')])]\ng.append(b)", "2:1", "would change `g`"),
        ("g.py", "g = [(['a'], [('cat', 'C')])]\nfor b in more:\n  g += [b]", "3:3", "would change `g`"),
        ("g.py", "g = [(['a'], [('cat', 'C')], 'x')]", "1:30", "end of a pair"),
        ("g.py", "g = [(['a'], [])]", "1:14", "no features"),
        ("g.mcfg", "S --> A B", "1:10", "the rule's strings"),
        ("g.mcfg", "S --> A [1,0]", "1:10", "no daughter 1"),
        ("g.mcfg", "S --> A [0,0;0,1]\nA --> \"a\"", "1:7", "`A` has no part 1"),
        ("g.mcfg", "S --> A [0,0;0,0]\nA --> \"a\"", "1:14", "used twice"),
        ("g.mcfg", "S --> A A [0,0]\nA --> \"a\"", "1:7", "part 0 of daughter 1, `A`, is not used"),
        ("g.mcfg", "S --> \"a\"\nS --> S S [0,0][1,0]", "2:7", "is 2 here, but 1"),
        ("g.mcfg", "S --> \"a\" \"b\"", "1:11", "the end of the rule"),
        ("g.mcfg", "S --> \"a\" (* c\nS --> \"b\"", "1:11", "never closed"),
        ("g.wmcfg", "1 / 0 S --> \"a\"", "1:1", "no weight"),
        ("g.wmcfg", "-1 / 2 S --> \"a\"", "1:1", "no weight"),
        ("g.wmcfg", "1 / 2 S --> \"a\"\nS --> \"b\"", "2:1", "has no weight"),
        ("g.wmcfg", "1 / 2 S --> \"\"\n1 / 3 S --> \" \"", "2:7", "different weights"),
    ] {
        let error = Grammar::from_source(name, text).unwrap_err().to_string();
        assert!(
            [&format!("{name}:{place}"), cause, "\nhelp: "].iter().all(|part| error.contains(part)),
            "{error}"
        );
    }
}

#[test]
fn check_finds_what_was_probably_not_meant() {
    for (name, text, expected) in [
        ("g.mg", "a :: =d c\nAda, Bo :: d", Some("`Ada, Bo` is read as one entry")),
        ("g.mg", "a :: =d c\nAda | Bo :: d", Some("`Ada | Bo` is read as one entry")),
        ("g.mg", "a :: =d c\n\"Ada, Bo\" :: d\n1,000 :: d\n, :: d\nand/or :: d", None),
        ("g.mg", "λ :: =d c\na :: d", Some("`λ` is read as a word")),
        ("g.mg", "a :: d\nb :: =d =>d c", Some("a feature that moves a head is not the first")),
        ("g.mg", "a :: c\nb :: x -k\nε :: =x +k c\nx >> c", Some("exactly the features of this adjunct")),
        ("g.mg", "a :: c\nc >> n", Some("the features of this host")),
        ("g.mg", "a :: s\nε :: x\nx >> s", Some("s → s adds no word")),
        ("g.mg", "a :: s\nb :: x\ns << x", None),
        ("g.mcfg", "T --> \"a\"", Some("nothing has the start category `S`")),
        ("g.mcfg", "S --> Noun [0,0]\nnoun --> \"a\"", Some("`Noun` is undefined")),
        ("g.wmcfg", "1/3 S --> \"a\"\n0.25 S --> \"b\"", Some("sum to 0.583")),
        ("unnamed", "(* c *)\n1 / 1 S[+R] -> 2 [0,0] # c\n1 2 → \"a\"\n1 S-->S[+R][0,0;Epsilon]", None),
    ] {
        let warnings: Vec<_> = read(name, text).warnings().iter().map(ToString::to_string).collect();
        match expected {
            Some(part) => {
                assert!(warnings.iter().any(|warning| warning.contains(part)), "{text}: {warnings:?}")
            }
            None => assert_eq!(warnings, [""; 0], "{text}"),
        }
    }
    assert_eq!(trees("g.mg", "ɛ :: =d c\na :: d", "a"), trees("g.mg", "ε :: =d c\na :: d", "a"));
}
