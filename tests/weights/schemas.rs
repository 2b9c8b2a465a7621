//! Rule files of a user's own.

use chartwright::{Generator, Grammar, LanguageModel, Lattice, Options, Parser, Sampling, Search, System};

use super::{assert_near, best_parser, model, options, pcfg, system, weight};

fn rules(text: &str) -> System {
    System::from_source("own.rules", text).unwrap()
}

fn facts(text: &str) -> Grammar {
    Grammar::from_source("own.facts", text).unwrap()
}

/// Head grammars (Pollard 1984): a phrase is two strings, and another can be wrapped in them.
const HEAD_GRAMMARS: &str = "
    reads start(A), rewrites(A, How).
    item phrase(A, I, J, K, L).
    rule pair:   ---- rewrites(A, pair(V, W)), word(I, V, J), word(K, W, L)  phrase(A, I, J, K, L)
                 choice pair(V, W) given A.
    rule around: phrase(B, J, K, L, M) ---- rewrites(A, around(V, B, W)), word(I, V, J), word(M, W, N)
                 phrase(A, I, K, L, N)  choice around(V, B, W) given A.
    rule wrap:   phrase(B, I, J, M, N), phrase(C, J, K, L, M) ---- rewrites(A, wrap(B, C))  phrase(A, I, K, L, N)
                 choice wrap(B, C) given A.
    goal phrase(S, 0, J, J, N) if start(S), length(N).";

/// aⁿ bⁿ cⁿ dⁿ, where n has the probability 0.75 × 0.25ⁿ⁻¹.
const FOUR_COUNTS: &str = "
    start(s).
    rewrites(s, around(a, t, d)).  probability(s, around(a, t, d), 1).
    rewrites(t, pair(b, c)).       probability(t, pair(b, c), 0.75).
    rewrites(t, wrap(s, u)).       probability(t, wrap(s, u), 1 / 4).
    rewrites(u, pair(b, c)).       probability(u, pair(b, c), 1.0).";

#[test]
fn a_formalism_that_is_not_bundled_gets_surprisal_generation_and_samples() {
    let (system, grammar) = (rules(HEAD_GRAMMARS), facts(FOUR_COUNTS));
    let model = model(&system, &grammar);
    let result = model.surprisal("a a b b c c d d").unwrap();
    let (stop, geometric) = (-0.75f64.log2(), (-0.75 * 0.75f64.log2() + 0.25 * 2.0) / 0.75);
    for (at, wanted) in [0.0, 2.0, stop, 0.0, 0.0, 0.0, 0.0, 0.0].into_iter().enumerate() {
        assert_near(result.surprisal[at].unwrap(), wanted, 1e-9, "surprisal");
        assert_near(
            result.entropy_reduction[at].unwrap(),
            if at == 2 { geometric } else { 0.0 },
            1e-9,
            "reduction",
        );
    }
    assert_eq!((model.surprisal("a a b c").unwrap().impossible_at, model.notes().len()), (Some(4), 0));
    let sentence = |n: usize| ["a ", "b ", "c ", "d "].map(|word| word.repeat(n)).concat().trim().to_owned();
    let generator = Generator::new(&system, &grammar, &Options::default()).unwrap();
    assert_eq!(
        generator.sentences(9).unwrap().map(|found| found.unwrap().sentence).collect::<Vec<_>>(),
        [sentence(1), sentence(2)]
    );
    let samples: Vec<_> = model
        .samples(&Sampling::default())
        .unwrap()
        .take(200)
        .map(|sample| sample.unwrap().sentence)
        .collect();
    assert!(
        samples.iter().all(|sample| *sample == sentence(sample.len().div_ceil(8)))
            && samples.contains(&sentence(3))
    );
}

/// Three premises and a lookup, which the planner splits into smaller joins.
const TERNARY: &str = "
    reads lexical(A, W), ternary(A, B, C, D, P).
    item found(A, I, J).
    rule word: ---- word(I, W, J), lexical(A, W)  found(A, I, J)  weight 1 - 0.5.
    rule join: found(B, I, J), found(C, J, K), found(D, K, L) ---- ternary(A, B, C, D, P)  found(A, I, L)  weight P.
    goal found(s, 0, N) if length(N).";

#[test]
fn factoring_keeps_weights() {
    let grammar = "lexical(s, a). ternary(s, s, s, s, 0.25).";
    for search in [Search::All, Search::First] {
        let options = options(|options| (options.best, options.search) = (true, Some(search)));
        let outcome =
            Parser::new(&rules(TERNARY), &facts(grammar), &options).unwrap().parse("a a a a a a a").unwrap();
        let each = 0.5f64.powi(7) * 0.25f64.powi(3);
        assert_near(outcome.tree_log2_probabilities[0].exp2(), each, 1e-12, "best");
        assert_near(
            weight(outcome.log2_probability),
            if search == Search::All { 12.0 * each } else { 0.0 },
            1e-12,
            "total",
        );
    }
    let twice = facts(&format!("{grammar} ternary(s, s, s, s, 0.125)."));
    let error = best_parser(&rules(TERNARY), &twice, 1).parse("a a a").unwrap_err().to_string();
    assert!(error.contains("two weights") && error.contains("0.125") && error.contains("0.25"), "{error}");
}

#[test]
fn words_that_a_helper_reads_are_told_apart_on_a_lattice() {
    let system = rules(
        "reads entry(Words).  item at(J).
         spells([], J, J).
         spells([W | Words], I, K) if word(I, W, J), spells(Words, J, K).
         phrase(I, J) if entry(Words), position(I), spells(Words, I, J).
         rule start: ---- at(0).
         rule read: at(I) ---- (phrase(I, J) or word(I, c, J))  at(J).
         goal at(N) if length(N).",
    );
    let lattice =
        Lattice::from_source("l.fst", "0 1 a 1\n0 2 a 2\n0 2 b\n1 3 b\n2 3 b\n2 3 a\n0 3 c 4\n3").unwrap();
    let options = options(|options| (options.automata, options.best) = (true, true));
    let outcome = Parser::new(&system, &facts("entry([a, b]). entry([b, a]). entry([c])."), &options)
        .unwrap()
        .parse_lattice(&lattice)
        .unwrap();
    // Two paths spell `a b`, one `b a`, and one `c`, which the rule has two ways to read.
    assert_eq!((outcome.count.as_deref(), outcome.words.join(" ")), (Some("4"), "b a".to_owned()));
    assert_near(
        weight(outcome.log2_probability),
        [1.0, 2.0, 0.0, 4.0f64].iter().map(|cost| (-cost).exp()).sum(),
        1e-12,
        "total",
    );
}

#[test]
fn a_lattice_may_have_a_cycle() {
    let options = options(|options| (options.automata, options.best) = (true, true));
    let parser = Parser::new(&system("earley"), &pcfg("S -> 'a' S [0.5] | 'b' [0.5]"), &options).unwrap();
    let outcome = parser
        .parse_lattice(&Lattice::from_source("l.fst", &format!("0 0 a {}\n0 1 b\n1", 2f64.ln())).unwrap())
        .unwrap();
    assert_eq!(outcome.count.as_deref(), Some("infinite"));
    assert_near(weight(outcome.log2_probability), 0.5 / (1.0 - 0.25), 1e-12, "total");
}

#[test]
fn a_schema_that_is_not_right_on_an_automaton_is_refused() {
    for (rule, cause) in [
        ("at(I) ---- word(I, a, _J), K = I + 1  at(K)", "looks at a word without reading it"),
        ("at(I) ---- word(I, a, J), J = I + 1  at(J)", "arithmetic on a position"),
        ("at(I) ---- word(I, a, J)  at(J)  weight 1 / (J - I)", "arithmetic on a position"),
        ("at(I) ---- word(I, a, J)  at(J)  weight 1 if later(span(I, J))", "compares positions"),
        ("at(I) ---- word(I, a, J)  at(J)  weight 1 / J", "a position in its weight"),
        ("at(I) ---- word(I, a, J)  at(J)  weight 1 if length(J)", "in the conditions of a weight"),
        ("at(I) ---- word(I, a, J), later(span(I, J))  at(J)", "compares positions"),
        ("at(I) ---- word(I, a, J), I != J  at(J)", "compares positions"),
        ("at(I) ---- word(I, a, J), not I = J  at(J)", "compares positions"),
        ("at(I) ---- word(I, a, J), not word(I, b, J)  at(J)", "inside `not`"),
        ("at(I) ---- word(I, a, J), not length(I)  at(J)", "inside `not`"),
        ("at(I) ---- word(I, a, J), 1 = count{W | word(I, W, J)}  at(J)", "an aggregate"),
        ("at(1) ---- word(1, a, J)  at(J)", "by its number"),
        ("at(I) ---- word(I, a, J), word(J, a, K), position(K)  at(J)", "just once"),
        ("at(_I) ---- position(J)  at(J)", "just once"),
    ] {
        let text = format!(
            "item at(J).  later(span(I, J)) if I < J.  vocabulary a.
             rule start: ---- at(0) weight 0.1.  rule odd: {rule} weight 0.1.  goal at(N) if length(N).
             rule last: at(I) ---- word(I, a, J) at(J) weight 0.1."
        );
        let error = LanguageModel::new(&rules(&text), &facts(""), &Options::default())
            .and_then(|model| model.surprisal("a a a"))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains("cannot take an automaton") && error.contains(cause) && error.contains("`odd`"),
            "{rule}: {error}"
        );
        assert!(best_parser(&rules(&text), &facts(""), 1).parse("a").is_ok());
    }
}

#[test]
fn a_rule_may_ask_for_the_first_position() {
    let system = rules(
        "item at(J).  vocabulary W if member(W, [a, 'A']).
         rule capital: ---- word(0, 'A', J)  at(J).
         rule small: at(I) ---- word(I, a, J)  at(J)  weight 0.25.
         rule capital: at(0) ---- word(0, 'A', J)  at(J)  weight 0.25.
         goal at(N) if length(N)  weight 0.75.",
    );
    let model = model(&system, &facts(""));
    assert_near(weight(model.log2_total()), 1.0, 1e-12, "total");
    let samples: Vec<_> = model
        .samples(&Sampling::default())
        .unwrap()
        .take(100)
        .map(|sample| sample.unwrap().sentence)
        .collect();
    assert!(
        samples.iter().all(|sample| sample.rfind('A') == Some(0)) && samples.contains(&"A a".to_owned()),
        "{samples:?}"
    );
}

#[test]
fn a_file_can_ask_what_kind_of_input_it_has() {
    let system = rules(
        "parameter input_kind = sentence | automaton.  item done.
         rule r: ---- word(0, a, N), length(N) done.  goal done.  report kind = K if input_kind(K).",
    );
    for (automata, kind) in [(false, "sentence"), (true, "automaton")] {
        let parser =
            Parser::new(&system, &facts(""), &options(|options| options.automata = automata)).unwrap();
        assert_eq!(parser.parse("a").unwrap().reports().next(), Some(("kind", kind.to_owned())));
    }
}

#[test]
fn arithmetic_on_other_numbers_is_fine_on_an_automaton() {
    let system = rules(
        "item at(Depth, J).  vocabulary a.
         rule start: ---- at(0, 0).
         rule read: at(D, I) ---- D < 3, word(I, a, J)  at(D + 1, J)  weight 0.5.
         goal at(D, N) if length(N)  weight P if (D < 3, P = 0.5 or D = 3, P = 1).",
    );
    let result = model(&system, &facts("")).surprisal("a a a a").unwrap();
    assert_eq!(result.log2_prefix, [Some(0.0), Some(-1.0), Some(-2.0), Some(-3.0), None]);
}

#[test]
fn stack_machines_find_the_best_parse_first_even_where_they_cannot_end() {
    let grammar = pcfg("S -> S 'a' [0.3] | 'a' S [0.2] | 'a' [0.5]");
    for name in ["top-down", "shift-reduce"] {
        for options in [
            options(|options| (options.best, options.search) = (true, Some(Search::First))),
            options(|options| options.beam = Some(8.0)),
        ] {
            let outcome = Parser::new(&system(name), &grammar, &options).unwrap().parse("a a a").unwrap();
            assert_eq!(outcome.trees[0].to_string(), "(S (S (S a) a) a)");
            assert_near(outcome.tree_log2_probabilities[0].exp2(), 0.045, 1e-12, name);
        }
    }
}

#[test]
fn best_first_search_waits_for_a_light_item_that_is_a_condition() {
    for condition in ["c", "met"] {
        let system = rules(&format!(
            "item c.  item p(X).  met if c.  goal p(_).
             rule c: ---- c weight 1 / 4.  rule a: ---- p(a) weight 1 / 3.  rule b: ---- {condition} p(b) weight 1 / 2."
        ));
        let options = options(|options| (options.best, options.search) = (true, Some(Search::First)));
        assert_eq!(
            Parser::new(&system, &facts(""), &options).unwrap().parse("").unwrap().tree_log2_probabilities,
            [-1.0]
        );
    }
}

#[test]
fn decimals_are_numbers() {
    let system = rules(
        "item done.  rule r: ---- done.  goal done.  reads probability(A, Body, P).
         report sum = 0.1 + 0.2.  report whole = 2.5 * 4.  report small = 1e-7 * -1.5.
         report order = L if sort([1, 0.5, a, -0.25, 1.5, 2.0], L).
         report same = yes if 0.1 + 0.2 = 0.30, 2.0 = 2, 0.5 < 1, number(0.5).
         report likely = A if probability(A, _, P), P > 0.5.
         report total = sum{P | probability(_, _, P)}.",
    );
    let outcome = Parser::new(&system, &pcfg("S -> A [0.25]\nA -> 'a' [0.625]"), &Options::default())
        .unwrap()
        .parse("")
        .unwrap();
    let reports: Vec<_> = outcome.reports().map(|(_, value)| value).collect();
    assert_eq!(reports, ["0.3", "10", "-1.5e-7", "[-0.25, 0.5, 1, 1.5, 2, a]", "yes", "A", "0.875"]);
}
