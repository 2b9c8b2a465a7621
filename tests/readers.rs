//! Grammar files as people bring them: what is refused, what is warned of, and what is left alone.

mod common;

use chartwright::Grammar;
use common::{Scratch, run, run_in, shared};

fn failure(name: &str, text: &str) -> String {
    Grammar::from_source(name, text).expect_err(text).to_string()
}

fn warnings(grammar: &Grammar) -> Vec<String> {
    grammar.warnings().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_says(message: &str, parts: &[&str]) {
    for part in parts {
        assert!(message.contains(part), "no `{part}` in:\n{message}");
    }
}

#[test]
fn a_bad_production_is_named_with_its_place_and_a_remedy() {
    for (name, text, parts) in [
        ("g.cfg", "S -> A\nA 'a'", ["g.cfg:2:3", "expected `->`"]),
        ("g.cfg", "S -> A \\\n 'a", ["g.cfg:2:2", "never closed"]),
        ("g.cfg", "S -> A\n | B", ["g.cfg:2:2", "end the line before this one with `\\`"]),
        ("g.fcfg", "N' -> A", ["g.fcfg:1:2", "prime"]),
        ("g.cfg", "S -> NP VP.", ["g.cfg:1:11", "needs a production"]),
        ("g.cfg", "S -> N* .\n. -> '.'", ["g.cfg:1:7", "repeated"]),
        ("g.cfg", "A[+B] -> 'a'", ["g.cfg:1:2", ".fcfg"]),
        ("g.cfg", "'a' -> B", ["g.cfg:1:1", "expected a category"]),
        ("g.cfg", "S -> @'A", ["g.cfg:1:7", "never closed"]),
        ("g.cfg", "S -> (A) B", ["g.cfg:1:6", "optional"]),
        ("g.cfg", "S -> A -> B", ["g.cfg:1:8", "line of its own"]),
        ("g.cfg", "% a comment\nS -> A", ["g.cfg:1:1", "a comment starts with `#`"]),
        ("g.cfg", "%start S T\nS -> A", ["g.cfg:1:10", "just one category"]),
        ("g.cfg", "S -> A [0.5]", ["g.cfg:1:8", ".pcfg"]),
        ("g.cfg", "S -> A[+B]", ["g.cfg:1:7", ".fcfg"]),
        ("g.cfg", "# nothing", ["g.cfg", "no productions"]),
        ("g.pcfg", "S -> A [1.5]", ["g.pcfg:1:8", "more than 1"]),
        ("g.pcfg", "S -> A [0.1.2]", ["g.pcfg:1:8", "expected a probability"]),
        ("g.fcfg", "S -> A\nA[SEM=<DRS([x],[dog(x)])>] -> 'a'", ["g.fcfg:2:12", "boxes of DRT"]),
        ("g.fcfg", "S[SEM=<\\x dog(x)>] ->", ["g.fcfg:1:11", "`dog` is a constant"]),
        ("g.fcfg", "S[SEM=<f(a>] ->", ["g.fcfg:1:11", "expected `,` or `)`"]),
        ("g.fcfg", "S[SEM=<a b>] ->", ["g.fcfg:1:10", "expected a connective"]),
        ("g.fcfg", "S[SEM=<a] ->", ["g.fcfg:1:7", "never closed"]),
        ("g.fcfg", "S[A={a b}] ->", ["g.fcfg:1:8", "expected `,`, `+` or `}`"]),
        ("g.fcfg", "S[A='\\x4'] ->", ["g.fcfg:1:5", "not the number of a character"]),
        ("g.fcfg", "S[A=a, A=b] ->", ["g.fcfg:1:1", "`A` is given twice"]),
        ("g.fcfg", "S[A=a B=b] ->", ["g.fcfg:1:7", "commas"]),
        ("g.fcfg", "S -> A[B=b\n", ["g.fcfg:1:7", "never closed"]),
        ("g.fcfg", "S[A=(1)[B->(1)]] ->", ["g.fcfg:1:12", "contains itself"]),
        ("g.fcfg", "S[A=(1)[]] -> B[A->(1)]", ["g.fcfg:1:20", "use a variable"]),
        ("g.txt", "just words", ["cannot tell", ".mg"]),
        ("g.rules", "", ["rule file", "system"]),
    ] {
        assert_says(&failure(name, text), &[parts[0], parts[1], "\nhelp: "]);
    }
}

#[test]
fn an_unknown_feature_is_named_with_its_line() {
    for (feature, purpose) in [
        ("<=v", "head movement"),
        ("v=>", "head movement"),
        ("==>v", "affix hopping"),
        ("v<==", "affix hopping"),
        ("~n", "adjunction"),
        ("++k", "unknown"),
        ("-k!", "unknown"),
        ("epp(d)", "unknown"),
    ] {
        let named = format!("`{feature}`");
        assert_says(&failure("g.mg", &format!("a :: d\nb :: {feature} c")), &[&named, purpose, "g.mg:2:6"]);
        assert_says(
            &failure("g.pl", &format!("[a]::[d].\n[b]::[{feature},c].")),
            &[&named, purpose, "g.pl:2:7"],
        );
    }
}

#[test]
fn a_bad_entry_is_named_with_its_place() {
    for (name, text, parts) in [
        ("g.mg", "a : c", ["g.mg:1:1", "expected `::`"]),
        ("g.mg", "a ::", ["g.mg:1:1", "no features"]),
        ("g.mg", "a :: = d c", ["g.mg:1:6", "no space inside"]),
        ("g.mg", "a :: d b :: c", ["g.mg:1:10", "second `::`"]),
        ("g.mg", "%start c ?\na :: c", ["g.mg:1:10", "expected a category"]),
        ("g.mg", "[a]::[c].", ["g.mg:1:1", ".pl"]),
        ("g.pl", "[a]::[c].\n['A']>>[].", ["g.pl:2:1", "features on both sides"]),
        ("g.pl", "[a]::[C].", ["g.pl:1:7", "variable"]),
        ("g.pl", "[a]::[c]\n[b]::[c].", ["g.pl:1:9", "expected `.`"]),
        ("g.pl", ":- op(500, fx, =)\n[a]::[c].\n[b]::[c].", ["g.pl:1:1", "never ends"]),
        ("g.pl", "[a]::[c].\nlex(b, [c]).", ["g.pl:2:1", "expected a lexical entry"]),
    ] {
        assert_says(&failure(name, text), &parts);
    }
}

#[test]
fn a_short_text_cannot_stand_for_a_huge_grammar() {
    let nested = format!("S -> {}", "[A=".repeat(100_000));
    assert_says(&failure("g.fcfg", &nested), &["nested deeper than the limit of 1000"]);
    for opening in ["(", "{", "<(", "<-", "<\\x.", "<a&", "<f(a)"] {
        let (start, part) = opening.split_at(usize::from(opening.starts_with('<')));
        let text = format!("S[A={start}{}a>] ->", part.replace("f(a)", "(f)").repeat(100_000));
        assert_says(&failure("g.fcfg", &text), &["nested deeper"]);
    }
    let doubled: String = (1..60).map(|n| format!("F{n}=({n})[A->({0}), B->({0})], ", n - 1)).collect();
    assert_says(&failure("g.fcfg", &format!("S[F=(0)[], {doubled}] ->")), &["too large"]);
    let repeated = format!("{} -> {}", "S".repeat(100_000), "|".repeat(100_000));
    assert_says(&failure("g.cfg", &repeated), &["too long"]);
}

#[test]
fn each_flaw_gives_one_warning() {
    let (rejects, harmless) = (true, false);
    for (name, text, parts, is_cause) in [
        ("g.cfg", "N -> 'a'\nTop -> NP NP\nNP -> N", ["g.cfg:1:1", "reaches 1 of 3", "%start Top"], rejects),
        ("g.cfg", "NP -> 'a' | NP S\nS -> NP 'b'", ["g.cfg:1:1", "comes first", "%start S"], rejects),
        ("g.cfg", "%start s\nS -> 'a'", ["g.cfg:1:8", "start category `s`", "did you mean `S`"], rejects),
        ("g.cfg", "S -> Noun Nuon\nNoun -> 'a'", ["g.cfg:1:11", "`Nuon` is undefined", "`Noun`"], rejects),
        ("g.cfg", "S -> N\nN -> dog", ["g.cfg:2:6", "undefined", "write 'dog'"], rejects),
        ("g.cfg", "S -> 'a' | A\nA -> A 'b'", ["g.cfg:2:1", "`A` is unproductive", "recursive"], rejects),
        ("g.cfg", "S -> 'New York'", ["g.cfg:1:7", "'New York'", "each word"], rejects),
        ("g.cfg", "S -> 'a'\nB -> 'b'", ["g.cfg:2:1", "`B` is unreachable", "`S`"], harmless),
        ("g.cfg", "S -> A | 'a'\nA -> E S E\nE ->", ["g.cfg:1:6", "S → A → S", "infinite"], harmless),
        ("g.pcfg", "S -> 'a' [0.5] | 'b' [0.2]", ["g.pcfg:1:1", "`S`", "sum to 0.700"], harmless),
        ("g.fcfg", "S -> A[+B]/C", ["g.fcfg:1:6", "`A` is undefined", "production"], rejects),
        ("g.fcfg", "S -> A [+B]\nA -> 'a'", ["g.fcfg:1:6", "of their own", "remove the space"], rejects),
        ("g.mg", "a :: d -wh\nb :: =d c", ["g.mg:1:9", "licensee `-wh`", "licensor `+wh`"], rejects),
        ("g.mg", "a :: d\nb :: =d +k c", ["g.mg:2:10", "licensor `+k`", "licensee `-k`"], rejects),
        ("g.mg", "a :: d\nb :: c =d", ["g.mg:2:6", "impossible order", "after the category"], rejects),
        (
            "g.mg",
            "a :: -k d\nb :: =d +>k c",
            ["g.mg:1:6", "impossible order", "before the category"],
            rejects,
        ),
        ("g.mg", "a :: d -k\nb :: +k =d c", ["g.mg:2:6", "impossible order", "before any selector"], rejects),
        ("g.mg", "a :: c\nb :: =c", ["g.mg:2:6", "impossible order", "no category"], rejects),
        ("g.pl", "[a]::[=n,c].", ["g.pl:1:8", "`=n`", "undefined"], rejects),
        ("g.mg", "a :: c\nε :: =c c", ["g.mg:2:6", "c → c", "infinite"], harmless),
    ] {
        let grammar = Grammar::from_source(name, text).unwrap();
        let warnings = warnings(&grammar);
        assert_eq!(warnings.len(), 1, "{text}\n{}", warnings.join("\n"));
        assert_says(&warnings[0], &parts);
        let cause = grammar.likely_cause();
        assert_eq!(cause.is_some(), is_cause, "{text}");
        assert!(cause.is_none_or(|line| line.contains(name) && !line.contains('\n')));
    }
}

#[test]
fn features_that_break_a_cycle_are_no_flaw() {
    for (name, text) in
        [("g.fcfg", "S[BAR=2] -> S[BAR=1]\nS[BAR=1] -> 'a'"), ("g.mg", "a :: c -k\nε :: =c +k c")]
    {
        assert_eq!(warnings(&Grammar::from_source(name, text).unwrap()), [""; 0]);
    }
}

#[test]
fn a_long_chain_of_flaws_gives_a_few_warnings() {
    let chain: String =
        (0..50_000).map(|n| format!("A{n} -> A{} | 'a' | B{n}\n", (n + 1) % 50_000)).collect();
    let warnings = warnings(&Grammar::from_source("g.cfg", &chain).unwrap());
    assert_eq!(warnings.len(), 11);
    assert_says(&warnings[9], &["49990 more"]);
    assert_says(&warnings[10], &["A0 → A1", "… → A0"]);
}

#[test]
fn a_default_start_that_nothing_builds_is_doubted() {
    let grammar = Grammar::from_source("g.mg", "a :: =T C d\nb :: =S T").unwrap();
    assert_says(&warnings(&grammar).join("\n"), &["the start category is `C` only by default", "%start d"]);
}

#[test]
fn another_code_page_is_named() {
    let scratch = Scratch::new();
    let load = |name, bytes: &[u8]| Grammar::load(scratch.file(name, bytes));
    assert_says(&load("greek.mg", b"\xE5 :: c").unwrap_err().to_string(), &["Greek code page", "UTF-8"]);
    let cyrillic = load("russian.cfg", b"S -> '\xEA\xED\xE8\xE3\xE0'").unwrap();
    assert_says(&cyrillic.likely_cause().unwrap(), &["Windows-1252", "UTF-8"]);
    assert_eq!(load("french.cfg", b"S -> '\xE0' '\xE9t\xE9'").unwrap().likely_cause(), None);
    assert_eq!(load("norwegian.mg", "å :: c".as_bytes()).unwrap().likely_cause(), None);
}

#[test]
fn a_code_page_is_doubted_until_it_is_named() {
    let scratch = Scratch::new();
    for (name, one, other, bytes) in [
        ("gbk", "我", "跑", [&b"\xCE\xD2"[..], b"\xC5\xDC"]),
        // The first word is valid UTF-8 by chance.
        ("cp936", "什么", "好", [b"\xCA\xB2\xC3\xB4", b"\xBA\xC3"]),
        ("Shift_JIS", "表", "犬", [b"\x95\x5C", b"\x8C\xA2"]),
        ("koi8_r", "он", "да", [b"\xCF\xCE", b"\xC4\xC1"]),
    ] {
        scratch.file("g.cfg", [b"S -> '", bytes[0], b"' | '", bytes[1], b"'"].concat());
        scratch.file("list.txt", [b"1 : ", bytes[0], b"\n1 : ", bytes[1]].concat());
        let run = |args: &[&str]| run_in(scratch.path(), args, "");
        assert_says(&run(&["check", "g.cfg"]).stdout, &["--encoding", "1 warning"]);
        assert_says(&run(&["parse", "-s", "earley", "-g", "g.cfg", other]).stderr, &["--encoding"]);
        assert_eq!(run(&["check", "g.cfg", "--encoding", name]).stdout, "g.cfg: ok\n");
        let parse = ["parse", "-s", "earley", "-g", "g.cfg", "--encoding", name, "--format", "json"];
        let listed = run(&[&parse[..], &["--input", "list.txt"]].concat());
        let words: Vec<_> = listed.json().iter().map(|result| result["words"][0].clone()).collect();
        assert_eq!((listed.code, words), (0, vec![one.into(), other.into()]));
    }
    let damaged = scratch.file("g.cfg", b"S -> A\nA -> '\xCE'");
    assert_says(&run(&["check", &damaged, "--encoding", "gbk"]).stderr, &["g.cfg:2", "not text in GBK"]);
    assert_says(&run(&["check", &damaged, "--encoding", "runic"]).stderr, &["windows-1251"]);
}

#[test]
fn parse_and_compare_say_what_check_knows() {
    let scratch = Scratch::new();
    let many: String = (0..30).map(|n| format!("S -> word{n}\n")).collect();
    for (text, sentence, cause) in [
        (many.as_str(), "word25", "write 'word25'"),
        ("S -> N 'grows'\nN -> 'San Remo'", "San Remo grows", "quote each word"),
        ("N -> 'otters'\nS -> N 'swim'", "otters swim", "%start S"),
    ] {
        let grammar = scratch.file("g.cfg", text);
        for command in [&["parse", "-s", "earley"][..], &["compare", "-s", "earley", "-s", "cky"]] {
            let said = |sentence| run(&[command, &["-g", &grammar, sentence]].concat()).stderr;
            assert_eq!(said(sentence).matches(cause).count(), 1, "{}", said(sentence));
            assert!(!said("zebra").contains("at fault"));
        }
    }
}

#[test]
fn each_bundled_grammar_is_listed_with_what_it_is_and_the_systems_that_take_it() {
    let listed = run(&["grammars"]).stdout;
    for (line, name) in listed.lines().zip(Grammar::bundled()) {
        let columns: Vec<_> = line.split("  ").map(str::trim).filter(|column| !column.is_empty()).collect();
        assert!(matches!(columns[..], [own, _, systems] if own == name && systems.len() > 4), "{line}");
    }
    let line = |name: &str| listed.lines().find(|line| line.split(' ').next() == Some(name)).unwrap();
    assert_says(line("english"), &["A fragment of English ", " earley,", "cky"]);
    assert!(line("raising").contains("mg-lc") && !line("extraposition").contains("mg-lc"));
    assert_eq!(run(&["grammars", "--names"]).stdout.lines().collect::<Vec<_>>(), Grammar::bundled());
}

#[test]
fn bundled_grammars_load_by_name_and_are_sound() {
    let names = Grammar::bundled();
    assert!(names.iter().any(|name| name == "english") && names.iter().any(|name| name == "agreement"));
    for name in names.iter().map(String::as_str).chain(["english.cfg"]) {
        assert_eq!(Grammar::load(name).unwrap().likely_cause(), None, "{name}");
    }
    let failure = |name| Grammar::load(name).unwrap_err().to_string();
    assert_says(&failure("englsh"), &["did you mean `english`?"]);
    assert_says(&failure("zzzzzz"), &["no such file or bundled grammar", "agreement"]);
    assert_says(&failure("no/where.cfg"), &["no/where.cfg: no such file"]);
    assert_says(&failure("src"), &["is a folder"]);
}

#[test]
fn an_unknown_start_gets_a_suggestion() {
    let failure = |start| Grammar::load("english").unwrap().with_start(start).unwrap_err().to_string();
    assert_says(&failure("np"), &["no category `np`", "did you mean `NP`?"]);
    assert_says(&failure("Clause"), &["it has Det, N, NP"]);
    assert_says(&failure("NP VP"), &["just one category"]);
}

#[test]
fn published_grammars_are_read_without_nagging() {
    let Some(public) = shared("public") else { return };
    let sound = [
        "atis.cfg",
        "basque1.cfg",
        "spanish1.cfg",
        "spanish1.pcfg",
        "feat0.fcfg",
        "feat1.fcfg",
        "german.fcfg",
    ];
    for path in
        sound.map(|name| public.join("nltk").join(name)).into_iter().chain([public.join("stabler/mg0.pl")])
    {
        assert_eq!(warnings(&Grammar::load(path).unwrap()), [""; 0]);
    }
    assert_eq!(Grammar::load(public.join("nltk/alvey.fcfg")).unwrap().likely_cause(), None);
}

#[test]
fn a_comment_that_looks_like_a_directive_is_a_likely_cause() {
    let (mg, prolog) = ("a :: =v c\nb :: v", "[a]::[=v,c].\n[b]::[v].");
    let mcfg = "S --> T [0,0]\nT --> \"a\"";
    for (name, line, rest, meant) in [
        ("g.mg", "%directonal", mg, "`%directional`?"),
        ("g.mg", "% directional", mg, "`%directional`?"),
        ("g.mg", "%Directional", mg, "`%directional`?"),
        ("g.mg", "%strat v", mg, "`%start v`?"),
        ("g.mg", "% start c v", mg, "`%start c v`?"),
        ("g.pl", "%directonal", prolog, "`%directional`?"),
        ("g.pl", "%start v", prolog, "`startCategory('v').`?"),
        ("g.mcfg", "%start T", mcfg, "`--start T`?"),
    ] {
        let grammar = Grammar::from_source(name, &format!("{line}\n{rest}")).unwrap();
        assert_says(&grammar.likely_cause().expect(line), &[line, "is read as a comment", meant, ":1)"]);
    }
    let harmless = Grammar::from_source("g.mg", &format!("%strat c\n{mg}")).unwrap();
    assert_eq!((harmless.warnings().len(), harmless.likely_cause()), (1, None));
    for line in ["%directional", "%start c", "% start c", "% start here", "%star :: v", "% nondirectional"] {
        assert_eq!(warnings(&Grammar::from_source("g.mg", &format!("{line}\n{mg}")).unwrap()), [""; 0]);
    }
}

#[test]
fn a_rejection_names_the_flaw_of_a_ccg_or_a_tag() {
    let (featured, tag) =
        (":- S, NP\nAda => NP\nruns => S[dcl]\\NP", "N = {S, T}\nT = {a}\nS = S\nI = {x : (T a)}");
    let hiding = ":- S, NP\nAda => NP\nNP :: S/S\nruns => S\\NP";
    for (system, name, text, sentence, cause) in [
        ("ccg", "g.ccg", featured, "Ada runs", "no entry yields the start category `S`"),
        ("ccg", "g.ccg", hiding, "Ada runs", "the family `NP` hides"),
        ("ccg", "g.ccg", ":- S, NP\nAda => NP\nruns :: S\\NP", "Ada runs", "`runs` is a family"),
        ("tag-cky", "g.tag", tag, "a", "no initial tree has the root `S`"),
    ] {
        let rejected = run(&["parse", "-s", system, "-g", &Scratch::new().file(name, text), sentence]);
        assert_says(&rejected.stderr, &["note: ", cause]);
    }
    for (name, text, start) in [("g.ccg", featured, "S[dcl]"), ("g.tag", tag, "T")] {
        assert_eq!(Grammar::from_source(name, text).unwrap().with_start(start).unwrap().likely_cause(), None);
    }
}

#[test]
fn a_bad_mcfg_rule_gets_help_on_its_quotes_or_its_weight() {
    for (text, remedy) in [
        ("1 / 0 S --> \"a\"", "no denominator of 0"),
        ("S --> a", "double quotes"),
        ("S --> \"b\" \"d\"", "one pair of double quotes"),
        ("S --> A \"d\" [0,0]", "daughters or words, not both"),
    ] {
        assert_says(&failure("g.wmcfg", text), &[remedy]);
    }
}

#[test]
fn an_inference_line_of_two_dashes_is_too_short() {
    for rule in ["f(A,I,J) -- f(A,J,I)", "-- f(a,0,0)", "f(A,I,J)\n--  K is J - 1\nf(A,I,K)"] {
        let refused = run(&["check", &Scratch::new().file("my.rules", format!("rule x: {rule}."))]);
        assert_says(&(refused.stdout + &refused.stderr), &["too short", "three or more dashes"]);
    }
}
