//! The facts that each reader yields.

use super::cfg::treebank_categories::written_category;
use super::*;
use crate::term::TAG;

/// A record is `#identity{…}`, and a variable `?number`.
fn shown(datum: &Datum) -> String {
    let joined = |parts: &[Datum]| parts.iter().map(shown).collect::<Vec<_>>().join(", ");
    match datum {
        Datum::Atom(name) => name.clone(),
        Datum::Int(number) => format!("int {number}"),
        Datum::Var(number) => format!("?{number}"),
        Datum::Compound(name, args) => format!("{name}({})", joined(args)),
        Datum::List(elements, _) => format!("[{}]", joined(elements)),
        Datum::Record { identity, features } => {
            let feature = |(name, value): &(String, Datum)| match name.as_str() {
                TAG => shown(value),
                _ => format!("{name}: {}", shown(value)),
            };
            format!("#{identity}{{{}}}", features.iter().map(feature).collect::<Vec<_>>().join(", "))
        }
    }
}

fn facts_of(grammar: &Grammar) -> Vec<String> {
    let rows = grammar.facts.iter().flat_map(|facts| facts.rows.iter().map(move |row| (facts, row)));
    rows.map(|(facts, row)| shown(&Datum::compound(&facts.relation, row.clone()))).collect()
}

fn facts(name: &str, text: &str) -> Vec<String> {
    facts_of(&Grammar::from_source(name, text).unwrap())
}

#[test]
fn cfg_has_nltks_syntax() {
    let text =
        "# c\n  A -> 'a' | \"it's\" a \\\n  B/C^<d>-e |\n% start S\nS->A '#' '|' # note\nA -> 'a'\na -> ''";
    let expected = [
        "start(S)",
        "production(A, [terminal(a)])",
        "production(A, [terminal(it's), a, B/C^<d>-e])",
        "production(A, [])",
        "production(S, [A, terminal(#), terminal(|)])",
        "production(a, [terminal()])",
    ];
    assert_eq!(facts("g.cfg", text), expected);
    assert_eq!(Grammar::from_source("g.cfg", text).unwrap().vocabulary.unwrap(), ["a", "it's", "#", "|", ""]);
    assert_eq!(facts("g.cfg", "B -> A\nA -> 'a'")[0], "start(B)");
}

#[test]
fn pasted_symbols_are_read_and_quoted_words_are_kept() {
    let pasted = facts("g.cfg", "S → NP–SBJ ‘don’t’ | “ﬁne” | ϵ\nS –> '→' \"–\" 'ε' '’s' ‘dogs’’ 'a’");
    assert_eq!(pasted, facts("g.cfg", "S -> NP-SBJ 'don’t' | 'fine' |\nS -> '→' '–' 'ε' '’s' 'dogs’' 'a'"));
    assert!(
        pasted[4].ends_with(
            "[terminal(→), terminal(–), terminal(ε), terminal(’s), terminal(dogs’), terminal(a)])"
        )
    );
    assert_eq!(facts("g.cfg", "S -> ε\nε -> 'e'")[1], "production(S, [ε])");
    assert_eq!(facts("g.fcfg", "S[−A, B=‘x’, C=−1] → ϵ"), facts("g.fcfg", "S[-A, B=x, C=-1] ->"));
    assert_eq!(facts("g.mg", "ϵ ∷ =v’ c −wh –k"), facts("g.mg", ":: =v' c -wh -k"));
    assert_eq!(facts("g.pl", "[‘Sue’]::[=‘D’,c,−wh]."), facts("g.mg", "Sue :: =D c -wh"));
}

#[test]
fn a_token_with_a_production_is_a_category() {
    let tags = r#". , : $ # `` '' " ' % -- ( $( $[ * PRP$ -NONE- S+VP NP=2 ADVP|PRT N' @$@ S@$@, VP|<CD-,>
        NP|<''-#>^<S> VP|<NP--NONE-> (S[dcl]\NP)/NP #^QP"#;
    for (name, weight) in [("g.cfg", ""), ("g.pcfg", " [1.0]")] {
        for tag in tags.split_whitespace() {
            let text = format!("S -> {tag} A {tag}{weight} | 'b'\n{tag} -> 'w'{weight}\nA -> 'a'{weight}");
            let read = facts(name, &text);
            assert_eq!(read[1], format!("production(S, [{tag}, A, {tag}])"));
            assert_eq!(read[3], format!("production({tag}, [terminal(w)])"));
            assert_eq!(facts(name, &format!("%start {tag}\n{text}")).len(), read.len(), "{tag}");
            let started = Grammar::from_source(name, &text).unwrap().with_start(tag).unwrap();
            assert_eq!(facts_of(&started)[0], format!("start({tag})"));
        }
    }
    let tight = facts("g.pcfg", "S->PRP$[0.5]|A|PRP$|WP$ [0.5]\nPRP$->'a'");
    assert_eq!(tight[1..4], ["production(S, [PRP$])", "production(S, [A])", "production(S, [WP$])"]);
}

#[test]
fn a_pound_is_a_tag_only_where_the_file_shows_it() {
    let (clear, unclear) = (0, 1);
    for (name, text, body, cautions) in [
        ("g.cfg", "Q -> # C # a price\n# -> '#'\n# C -> 'd'", "[#, C]", clear),
        ("g.pcfg", "Q -> # C [1.0]", "[#, C]", clear),
        ("g.pcfg", "Q -> C [1.0] # C [0.5]\n# -> '#' [1.0]", "[C]", clear),
        ("g.cfg", "Q -> C # a number\n# -> is an arrow", "[C]", clear),
        ("g.cfg", "Q -> C #P\n#P -> 'p'", "[C]", clear),
        ("g.cfg", "Q -> C # | C C", "[C]", clear),
        ("g.cfg", "Q -> # C", "[]", unclear),
        ("g.cfg", "Q -> # CD\n# -> '#'\nQ -> # C", "[]", unclear),
    ] {
        let grammar = Grammar::from_source(name, &format!("{text}\nC -> 'c'")).unwrap();
        assert_eq!(facts_of(&grammar)[1], format!("production(Q, {body})"), "{text}");
        assert_eq!(grammar.layout.cautions.len(), cautions, "{text}");
    }
}

#[test]
fn a_grammar_is_read_as_nltk_prints_it() {
    let printed = "Grammar with 2 productions (start state = S+VP)\n    A -> '\"d\\'or' '\\'\n    S+VP -> A";
    assert_eq!(facts("g", printed)[..2], ["start(S+VP)", r#"production(A, [terminal("d'or), terminal(\)])"#]);
    let cut = Grammar::from_source("g.cfg", &printed.replace('2', "3")).unwrap();
    assert!(cut.warnings()[0].to_string().contains("only 2 of the 3"));
    let features = "Grammar with 2 productions (start state = S[])\n    A[] -> 'a'\n    S[] -> A[]";
    assert_eq!(facts("g", features), facts("g.fcfg", "%start S\nA -> 'a'\nS -> A"));
}

#[test]
fn any_name_can_be_written_as_a_category() {
    let pieces = "a B ε é e\u{301} ﬁ – ’ # | \\ ' \" @ % [ ] 1 . - > → = + \n \t \u{A0} \u{200B} start";
    let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..20_000 {
        let name: String = (0..random.usize(..4)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let written = written_category(&name);
        let text = format!("S -> {written} [0.5]\nS -> {written} S 'a' [0.5]\n{written} -> 'w' [1.0]");
        let expected = [
            format!("production(S, [{name}])"),
            format!("production(S, [{name}, S, terminal(a)])"),
            format!("production({name}, [terminal(w)])"),
        ];
        assert_eq!(facts("g.pcfg", &text)[1..4], expected, "{text}");
    }
}

#[test]
fn probabilities_are_exact_decimals() {
    let all = facts("g.pcfg", "S -> A [0.250] | [.75] | 'b'\nA -> 'a' [1.0] | A A [1e-05]");
    let expected = [
        "probability(S, [A], decimal(int 25, int -2))",
        "probability(S, [], decimal(int 75, int -2))",
        "probability(S, [terminal(b)], decimal(int 0, int 0))",
        "probability(A, [terminal(a)], decimal(int 1, int 0))",
        "probability(A, [A, A], decimal(int 1, int -5))",
    ];
    assert_eq!(all[..6], facts("g.cfg", "S -> A | | 'b'\nA -> 'a' | A A"));
    assert_eq!(all[6..], expected);
}

#[test]
fn fcfg_has_nltks_values() {
    for (production, expected) in [
        ("S[N=?n] -> A[N=?n, M=?m] 'w'", "#0{S, N: ?1}, [#2{A, M: ?3, N: ?1}, terminal(w)]"),
        ("S[+A, -B, C=True, D=3, E='3', ] ->", "#0{S, A: +, B: -, C: +, D: int 3, E: 3}, []"),
        ("S[A=t[B=[]], C=[a, ?x]] ->", "#0{S, A: #1{t, B: #2{}}, C: [a, ?3]}, []"),
        ("S[A=(1)[N=sg], B->(1)] ->", "#0{S, A: #1{N: sg}, B: #1{N: sg}}, []"),
        ("S[-I]/?x -> V/NP[+W]", "/(#0{S, I: -}, #2{?1}), [/(#3{V}, #4{NP, W: +})]"),
        ("S[*slash*=NP] -> [*type*=V] ?x", "/(#0{S}, #1{NP}), [#2{V}, #4{?3}]"),
        (r"S[A='+', B='it\'s', C=u'\u00e9'] ->", "#0{S, A: '+', B: it's, C: é}, []"),
        (
            "S[A=1, B=1, C=0] -> X[+A, C=?c, D=?c] Y[-D]",
            "#0{S, A: +, B: int 1, C: -}, [#1{X, A: +, C: ?2, D: ?2}, #3{Y, D: -}]",
        ),
    ] {
        assert_eq!(facts("g.fcfg", production)[1..], [format!("feature_production({expected})")]);
    }
}

#[test]
fn fcfg_alternatives_have_their_own_variables_and_count_once() {
    let expected = [
        "start(#0{S, A: ?1})",
        "feature_production(#0{S, A: ?1}, [#2{B, C: ?3}])",
        "feature_production(#0{S, A: ?1}, [#2{B, C: ?1}])",
    ];
    assert_eq!(facts("g.fcfg", "S[A=?a] -> B[C=?c] | B[C=?a]\nS[A=?z] -> B[C=?z]"), expected);
}

#[test]
fn both_lexicon_notations_give_the_same_facts() {
    let expected = [
        "start(T)",
        "lexical([], [=(v*), +(wh), rightward(x), T])",
        "lexical([New, York], [d, -(k)])",
        "lexical([isn't], [c])",
    ];
    let mg = "% start here\n%start T # top\nε :: =v* +wh +>x T\n:: =v* +wh +>x T % again\nNew York::d -k\nisn't :: c";
    let prolog = ":- op(500, xfy, ::). /* c */\n[]::[= 'v*', +(wh), +>x, 'T']. ['New','York'] ::\n[d,-k].
                  ['isn''t']::[c]. % c\nstartCategory('T').";
    assert_eq!(facts("g.mg", mg), expected);
    assert_eq!(facts("g.pl", prolog), expected);
}

#[test]
fn a_lexicon_has_a_default_start_or_needs_one() {
    assert_eq!(facts("g.mg", "a :: =C v\nb :: C")[0], "start(C)");
    assert_eq!(facts("g.mg", "a :: d\nb :: =d s\nc :: =s s")[0], "start(s)");
    assert_eq!(facts("g.mg", "% start d\na :: d\nb :: =d c")[0], "start(d)");
    let read = |start| Grammar::read(Source::new("g.mg", "a :: x\nb :: y"), ReadLimits::default(), start);
    assert!(read(None).unwrap_err().to_string().contains("%start"));
    assert_eq!(facts_of(&read(Some("y")).unwrap())[0], "start(y)");
}

#[test]
fn plain_facts_are_grouped_by_name_and_arity() {
    let text = "start(s). lex(a, 'NP'). lex(b). lex(c, s / np). lex(a, 'NP').";
    let grammar = Grammar::from_source("g.facts", text).unwrap();
    assert_eq!(facts_of(&grammar), ["start(s)", "lex(a, NP)", "lex(c, /(s, np))", "lex(b)"]);
    let start = |category| grammar.clone().with_start(category).map(|grammar| facts_of(&grammar).remove(0));
    assert_eq!(start("NP").unwrap(), "start(NP)");
    assert_eq!(start("s/np").unwrap(), "start(/(s, np))");
    assert!(start("zzz").is_err());
}

#[test]
fn a_start_is_given_in_the_formats_notation() {
    let start =
        |name, category| facts_of(&Grammar::load(name).unwrap().with_start(category).unwrap()).remove(0);
    assert_eq!(start("english", " NP "), "start(NP)");
    assert_eq!(start("agreement", "NP[CASE=acc]"), "start(#0{NP, CASE: acc})");
}

#[test]
fn a_format_is_known_by_its_content() {
    for (ending, text) in [
        ("cfg", "# a :: b [c]\nS -> '[' S/NP \"::\""),
        ("pcfg", "S -> 'a' [1.0]"),
        ("fcfg", "S -> A\nA[+B] -> 'a'"),
        ("fcfg", "S/?x → A/?x"),
        ("mg", "% a -> b\n's :: =d +>f c"),
        ("facts", "% c\nrule(s -> [np]).\nentry(a :: b)."),
        ("pl", "% c\n[a]::[c]."),
    ] {
        let expected = facts(&format!("g.{ending}"), text);
        for name in ["g", "g.TXT", &format!("G.{}", ending.to_uppercase()), &format!("g.{ending}.txt")] {
            assert_eq!(facts(name, text), expected, "{name}");
        }
    }
}

#[test]
fn the_deepest_nesting_fits_in_the_stack() {
    let read = |depth| {
        let text = format!("S -> (1)A{}[]{}", "[F=".repeat(depth), "]".repeat(depth));
        Grammar::read(
            Source::new("g.fcfg", &text),
            ReadLimits { nesting: usize::MAX, ..Default::default() },
            None,
        )
    };
    let deepest = read(4999).unwrap();
    assert!(deepest.clone().facts[1].rows == deepest.facts[1].rows);
    assert!(read(5000).unwrap_err().to_string().contains("limit of 5000"));
}

#[test]
fn damaged_grammars_are_read_or_refused_without_a_panic() {
    let samples = [
        ("g.pcfg", "%start S\nS -> A 'b' [0.5] | \\\n \"é\" [.5]\nA -> [1e0]"),
        ("g.fcfg", "S[A=(1)[B=?x, +C], D->(1), E='\\u00e9', F=[1, b]]/?y -> A[G=t[]] 'w' | ε"),
        ("g.fcfg", "S[M=<\\x.(?a(x) -> -p(@x))>, T=({?b+c}, (/))] -> @'A'[M=?a, T=[U=?b]]\nA[M=<é>] ->"),
        ("g.pcfg", "Grammar with 2 productions (start state = S$)\n S$ -> # S|<''> [1]\n # -> '\"\\'' [1]"),
        ("g.mg", "%start c\nε :: =v +wh +>x c # c\n‘a b’ :: =c v -wh"),
        ("g.pl", ":- op(1, fx, =).\n/* c */ ['a''b']::[='V',+(wh),c]. startCategory(c)."),
        ("g.mg", "%start c q\né::d[a]= =>v c::m\na -k >> n\nv≪p # c"),
        ("g.pl", "[a]::[v==>,z=]::m('.'). ['A']>>[n,-k]. [v]<<[p].\nstartCategory(c)."),
        ("g.py", "'''d'''\ng = [([u'é\\n'], [('sel','N'), ('cat','C')])] # c\nstart = ['C']\nf(g)"),
        ("g.wmcfg", "1 / 2 S --> A[+é] B [0,0;1,0][0,1] (* c *)\n.5 B → \"b c\"\n1 A[+é] -> B B [0,0][1,0]"),
    ];
    let marks: Vec<char> = "[]()'\"‘’\\\n |=+-−>≫→:∷?/%#.,;<é019*".chars().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut read = 0;
    for (name, sample) in samples.into_iter().cycle().take(40_000) {
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..=text.len());
            match random.u8(..7) {
                0 => text.truncate(at),
                1..4 => text.insert(at, marks[random.usize(..marks.len())]),
                _ => drop(text.drain(at..text.len().min(at + 2))),
            }
        }
        let name = if random.u8(..4) == 0 { "g" } else { name };
        match Grammar::from_source(name, &String::from_iter(text)) {
            Ok(grammar) => {
                assert!(
                    grammar.warnings().iter().all(|warning| warning.to_string().starts_with("warning: "))
                );
                read += 1;
            }
            Err(error) => assert!(error.to_string().starts_with("error: ")),
        }
    }
    assert!(read > 4000, "{read}");
}

#[test]
fn any_text_can_be_a_word() {
    for name in ["g.cfg", "g.fcfg"] {
        let grammar = Grammar::from_source(name, r#"S -> @@"a\nb" @@'\ufb01' @@"" 'c'"#).unwrap();
        assert_eq!(grammar.vocabulary.unwrap(), ["a\nb", "\u{FB01}", "", "c"]);
    }
    assert_eq!(Vocabulary::new(["\u{FB01}n"]).read("\u{FB01}n", true).words, ["\u{FB01}n"]);
}

#[test]
fn a_treebank_takes_nodes_of_any_spelling() {
    let mut treebank = Treebank::default();
    let nodes = [("", Some(1)), ("a (b)", Some(3)), ("(", None), ("New\u{A0}York", None), ("E", Some(0))];
    treebank.add_nodes(nodes).unwrap();
    let read = facts("t.pcfg", &treebank.pcfg().unwrap());
    let expected = [
        "start(TOP)",
        "production(TOP, [a (b)])",
        "production(E, [])",
        "production(a (b), [terminal((), terminal(New\u{A0}York), E])",
    ];
    assert_eq!(read[..4], expected);
    assert!(treebank.add_nodes([("word", None)]).is_err());
    assert!(treebank.add_nodes([("S", Some(2)), ("word", None)]).is_err());
}
