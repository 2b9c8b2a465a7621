//! Users' schemata on automata, with languages that have no end. `tests/reference/automata/` has finite ones.

use chartwright::{Generator, Grammar, LanguageModel, Lattice, Options, Parser, Sampling, System};

use super::common::{Scratch, run, run_in};
use super::{assert_near, best_parser, model, options, pcfg, system, weight};

fn rules(text: &str) -> System {
    System::from_source("own.rules", text).unwrap()
}

fn facts(text: &str) -> Grammar {
    Grammar::from_source("own.facts", text).unwrap()
}

const LEFT_RECURSIVE: &str = "
    S -> NP VP [0.8] | S 'too' [0.2]
    NP -> 'we' [0.5] | Det 'dogs' [0.3] | NP 'too' [0.2]
    Det -> 'the' [0.6] | [0.4]
    VP -> 'ran' [0.7] | 'saw' NP [0.3]";

#[track_caller]
fn assert_same_figures(own: (&System, &Grammar), grammar: &str, sentence: &str) {
    let wanted = model(&system("cky"), &pcfg(grammar)).surprisal(sentence).unwrap();
    let found = model(own.0, own.1).surprisal(sentence).unwrap();
    assert!(wanted.log2_probability.is_some());
    for (found, wanted) in found.log2_prefix.iter().zip(&wanted.log2_prefix) {
        assert_near(weight(*found), weight(*wanted), 1e-9, "prefix");
    }
    assert_near(found.entropy[0].unwrap(), wanted.entropy[0].unwrap(), 1e-9, "entropy");
}

#[track_caller]
fn assert_refused(system: &System, grammar: &Grammar, parts: &[&str]) {
    let error = LanguageModel::new(system, grammar, &Options::default()).unwrap_err().to_string();
    let is_explained =
        parts.iter().chain(&["cannot take an automaton", "help:"]).all(|part| error.contains(part));
    assert!(is_explained, "{parts:?} in {error}");
}

fn listed(system: &System, grammar: &Grammar, longest: usize) -> Vec<String> {
    let generator = Generator::new(system, grammar, &Options::default()).unwrap();
    let sentences = generator.sentences(longest).unwrap().map(Result::unwrap);
    sentences.map(|found| format!("{} : {}", found.count.unwrap(), found.sentence)).collect()
}

fn earley_with(prediction: &str, completion: &str) -> System {
    rules(&format!(
        "reads start(A), production(A, Body).  item edge(A, Body, Rest, I, J).
         rule scan: edge(A, Body, [terminal(W) | Rest], I, J) ---- word(J, W, K)  edge(A, Body, Rest, I, K).
         rule complete: {completion} ---- edge(A, Body, Rest, I, K).
         goal edge(S, _, [], 0, N) if start(S), length(N).
         rule predict: ---- production(A, Body), {prediction}"
    ))
}

const WAITING_FIRST: &str = "edge(A, Body, [B | Rest], I, J), edge(B, _, [], J, K)";
const WAITING_LAST: &str = "edge(B, _, [], J, K), edge(A, Body, [B | Rest], I, J)";
const PREDICTED: &str = "edge(A, Body, Body, J, J) choice Body given A.";

#[test]
fn a_prediction_that_only_spares_work_needs_no_declaration() {
    let by_table = "wanted(S, 0) if start(S).  wanted(B, J) if edge(_, _, [B | _], _, J).";
    let by_item = "item wanted(A, J).  rule first: ---- start(S) wanted(S, 0).
                   rule next: edge(_, _, [B | _], _, J) ---- wanted(B, J).";
    let links = "link(A, A) if production(A, _).  link(A, C) if link(A, B), production(B, [C | _]).";
    let predictions = [
        format!("(start(A), J = 0 or edge(_, _, [A | _], _, J))  {PREDICTED}"),
        format!("wanted(A, J)  {PREDICTED} {by_table}"),
        format!("wanted(A, J)  {PREDICTED} {by_item}"),
        format!(
            "wanted(B, J), unifiable(A, B)  {PREDICTED} table wanted(A, J) restrict A to 2 subsume. {by_table}"
        ),
        format!("wanted(G, J), link(G, A)  {PREDICTED} {by_table} {links}"),
    ];
    for prediction in predictions {
        for completion in [WAITING_FIRST, WAITING_LAST] {
            let own = earley_with(&prediction, completion);
            assert_same_figures((&own, &pcfg(LEFT_RECURSIVE)), LEFT_RECURSIVE, "dogs too saw the dogs too");
        }
    }
    for (name, declared) in [("earley", "\" prunes."), ("left-corner", "sought(A, J) prunes.")] {
        let text = run(&["systems", name]).stdout;
        assert!(text.contains(declared));
        let own = rules(&text.replace(declared, &declared.replace(" prunes", "")));
        assert_same_figures((&own, &pcfg(LEFT_RECURSIVE)), LEFT_RECURSIVE, "we saw dogs too");
    }
}

/// Earley's parser and, last, a left-corner one. Each has another way to write an item or a prediction.
const SPELLINGS: [&str; 10] = [
    "item d(A, R, I, J).
     rule first: ---- start(S), production(S, Body)  d(S, Body, 0, 0)  choice Body given S.
     rule predict: ---- d(_, [B | _], _, J), production(B, Body)  d(B, Body, J, J)  choice Body given B.
     rule scan: d(A, [terminal(W) | R], I, J) ---- word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, [B | R], I, J), d(C, [], J, K) ---- B == C  d(A, R, I, K).
     goal d(S, [], 0, N) if start(S), length(N).",
    "item d(A, Body, Dot, I, J).
     rule first: ---- start(S), production(S, Body)  d(S, Body, 0, 0, 0)  choice Body given S.
     rule predict: ---- d(_, Own, D, _, J), nth(D + 1, Own, B), production(B, Body)  d(B, Body, 0, J, J)  choice Body given B.
     rule scan: d(A, Body, D, I, J) ---- nth(D + 1, Body, terminal(W)), word(J, W, K)  d(A, Body, D + 1, I, K).
     rule complete: d(A, Body, D, I, J), d(B, Own, L, J, K) ---- nth(D + 1, Body, B), length(Own, L)  d(A, Body, D + 1, I, K).
     goal d(S, Body, L, 0, N) if start(S), length(N), length(Body, L).",
    "item d(A, R, I, J).  next([B | _], B).  advance([B | R], B, R).
     rule predict: ---- (d(_, R, _, J), next(R, B) or start(B), J = 0), production(B, Body)  d(B, Body, J, J)  choice Body given B.
     rule scan: d(A, Q, I, J) ---- advance(Q, terminal(W), R), word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, Q, I, J), d(B, [], J, K) ---- advance(Q, B, R)  d(A, R, I, K).
     goal d(S, [], 0, N) if start(S), length(N).",
    "item d(A, R, I, J).  wanted(S, 0) if start(S).  wanted(B, J) if d(_, R, _, J), nth(1, R, B).
     rule predict: ---- wanted(A, J), production(A, Body)  d(A, Body, J, J)  choice Body given A.
     rule scan: d(A, [terminal(W) | R], I, J) ---- word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, [B | R], I, J), d(B, [], J, K) ---- d(A, R, I, K).
     goal d(S, [], 0, N) if start(S), length(N).",
    "item d(A, R, Span).  wanted(S, 0) if start(S).  wanted(B, J) if d(_, [B | _], span(_, J)).
     join(span(I, J), span(J, K), span(I, K)).
     rule predict: ---- wanted(A, J), production(A, Body)  d(A, Body, span(J, J))  choice Body given A.
     rule scan: d(A, [terminal(W) | R], X) ---- word(J, W, K), join(X, span(J, K), Z)  d(A, R, Z).
     rule complete: d(A, [B | R], X), d(B, [], Y) ---- join(X, Y, Z)  d(A, R, Z).
     goal d(S, [], span(0, N)) if start(S), length(N).",
    "item d(A, R, Span).  wanted(S, 0) if start(S).  wanted(B, J) if d(_, [B | _], {to: J}).
     rule predict: ---- wanted(A, J), production(A, Body)  d(A, Body, {from: J, to: J})  choice Body given A.
     rule scan: d(A, [terminal(W) | R], {from: I, to: J}) ---- word(J, W, K)  d(A, R, {from: I, to: K}).
     rule complete: d(A, [B | R], {from: I, to: J}), d(B, [], {from: J, to: K}) ---- d(A, R, {from: I, to: K}).
     goal d(S, [], {from: 0, to: N}) if start(S), length(N).",
    "item d(A, R, I, J).  wanted(S, 0) if start(S).  wanted(B, J) if d(_, [B | _], _, J).
     predictable(A, Body, J) if wanted(A, J), production(A, Body).
     rule predict: ---- predictable(A, Body, J)  d(A, Body, J, J)  choice Body given A.
     rule scan: d(A, [terminal(W) | R], I, J) ---- word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, [B | R], I, J), d(B, [], J, K) ---- d(A, R, I, K).
     goal d(S, [], 0, N) if start(S), length(N).",
    "item d(A, R, I, J).
     rule last: ---- start(S), length(N)  d(top, [S], N, N).
     rule predict: ---- d(_, [B | _], I, _), production(B, Body), reverse(Body, R)  d(B, R, I, I)  choice Body given B.
     rule scan: d(A, [terminal(W) | R], J, K) ---- word(I, W, J)  d(A, R, I, K).
     rule complete: d(A, [B | R], J, K), d(B, [], I, J) ---- d(A, R, I, K).
     goal d(top, [], 0, _).",
    "item d(A, R, I, J).
     rule first: ---- start(S)  d(top, [S], 0, 0).
     rule predict: ---- d(_, [B | _], _, J), production(B, Body)  d(B, Body, J, J)  choice Body given B.
     rule scan: d(A, [terminal(W) | R], I, J) ---- word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, [B | R], I, J), d(B, [], J, K) ---- d(_, [A | _], _, I)  d(A, R, I, K).
     rule top: d(top, [B], I, J), d(B, [], J, K) ---- d(top, [], I, K).
     goal d(top, [], 0, N) if length(N).",
    "item d(A, R, I, J).  corner(A, A) if production(A, _).  corner(A, C) if corner(A, B), production(B, [C | _]).
     wanted(S, 0) if start(S).  wanted(B, J) if d(_, [B | _], _, J).  fits(A, J) if wanted(B, J), corner(B, A).
     rule word: ---- word(I, W, J), production(A, [terminal(W) | R]), fits(A, I)  d(A, R, I, J)  choice [terminal(W) | R] given A.
     rule empty: ---- production(A, []), fits(A, I)  d(A, [], I, I)  choice [] given A.
     rule project: d(B, [], I, J) ---- production(A, [B | R]), fits(A, I)  d(A, R, I, J)  choice [B | R] given A.
     rule scan: d(A, [terminal(W) | R], I, J) ---- word(J, W, K)  d(A, R, I, K).
     rule complete: d(A, [B | R], I, J), d(B, [], J, K) ---- d(A, R, I, K).
     goal d(S, [], 0, N) if start(S), length(N).",
];

fn spelled(text: &str) -> System {
    rules(&format!("reads start(A), production(A, Body).  {text}"))
}

#[test]
fn a_prediction_is_proved_harmless_however_the_items_are_written() {
    for text in SPELLINGS {
        assert_same_figures((&spelled(text), &pcfg(LEFT_RECURSIVE)), LEFT_RECURSIVE, "dogs too saw the dogs");
    }
}

#[test]
fn a_condition_that_the_premises_have_met_is_harmless() {
    let coarse_to_fine = spelled(
        "item coarse(A, I, J).  item fine(A, I, J).  goal fine(S, 0, N) if start(S), length(N).
         rule word: ---- word(I, W, J), production(A, [terminal(W)])  coarse(A, I, J).
         rule pair: coarse(B, I, J), coarse(C, J, K) ---- production(A, [B, C])  coarse(A, I, K).
         rule fine_word: ---- word(I, W, J), production(A, [terminal(W)]), coarse(A, I, J)  fine(A, I, J)  choice [terminal(W)] given A.
         rule fine_pair: fine(B, I, J), fine(C, J, K) ---- production(A, [B, C]), coarse(A, I, K)  fine(A, I, K)  choice [B, C] given A.",
    );
    let grammar = "S -> S S [0.25] | 'a' [0.5] | 'b' [0.25]";
    assert_same_figures((&coarse_to_fine, &pcfg(grammar)), grammar, "a b a");
}

#[test]
fn what_a_proof_leaves_open_is_tried_on_the_chart() {
    // Only a rule's first two daughters are predicted, or only those of a phrase that is initial, or empty so far.
    let early = spelled(&SPELLINGS[1].replace("nth(D + 1, Own, B),", "nth(D + 1, Own, B), D < 2,"));
    assert_same_figures((&early, &pcfg(LEFT_RECURSIVE)), LEFT_RECURSIVE, "we saw dogs");
    let long = pcfg("S -> 'a' 'a' S [0.3] | 'c' S [0.3] | 'b' [0.4]");
    assert_refused(&early, &long, &["`predict`", "another path"]);
    let joined = SPELLINGS[4]
        .replace("span(_, J)).", "Span), early(Span, J).  early(span(J, J), J).  early(span(0, J), J).");
    assert_refused(&spelled(&joined), &long, &["`predict`", "another path"]);
}

#[test]
fn a_prediction_that_rules_proofs_out_is_refused_or_tried_on_each_sentence() {
    // Only a mother that is no VP predicts, so an object needs another NP to be wanted in its place.
    let own = earley_with(
        &format!("(start(A), J = 0 or edge(M, _, [A | _], _, J), M != 'VP')  {PREDICTED}"),
        WAITING_FIRST,
    );
    let grammar = "S -> 'x' NP [0.3] | VP [0.3] | S 'x' [0.4] \n VP -> 'y' NP [1.0] \n NP -> 'n' [1.0]";
    assert_refused(&own, &pcfg(grammar), &["`predict`", "another path", "prunes"]);
    assert_eq!(listed(&own, &pcfg(grammar), 3), ["1 : x n", "1 : x n x"]);
    let parser = Parser::new(&own, &pcfg(grammar), &options(|options| options.automata = true)).unwrap();
    let count =
        |text| parser.parse_lattice(&Lattice::from_source("l.fst", text).unwrap()).map(|found| found.count);
    assert_eq!(count("0 1 x\n0 2 y\n1 3 n\n2 3 n\n3").unwrap().as_deref(), Some("1"));
    assert!(count("0 1 x\n0 1 y\n1 2 n\n2").unwrap_err().to_string().contains("another path"));
    let harmless = "S -> 'x' NP [0.5] | NP NP [0.5] \n NP -> 'n' [1.0]";
    assert_same_figures((&own, &pcfg(harmless)), harmless, "x n");
}

const DIRECTIONS: &str = "
    reads lexical(A, W), phrase(A, Head, Other, Side).  item found(A, I, J).
    rule word: ---- word(I, W, J), lexical(A, W)  found(A, I, J)  choice W given A.
    rule empty: ---- lexical(A, []), position(I)  found(A, I, I)  choice [] given A.
    goal found(s, 0, N) if length(N).
    beside(right, (I, J), (J, K), (I, K)).  beside(left, (J, K), (I, J), (I, K)).
    rule join: found(H, I, J), found(O, K, L) ---- phrase(A, H, O, Side), ";

#[test]
fn ways_to_order_the_same_premises_stay_apart_on_a_loop() {
    let grammar = "lexical(s, n). lexical(m, a). phrase(s, s, m, left). phrase(s, s, m, right).
                   probability(s, n, 0.5). probability(m, a, 1). probability(s, left, 0.25). probability(s, right, 0.25).";
    let written_out = "S -> 'n' [0.5] | 'a' S [0.25] | S 'a' [0.25]";
    for placing in [
        "(Side = right, J = K, X = I, Y = L or Side = left, L = I, X = K, Y = J)",
        "beside(Side, (I, J), (K, L), (X, Y))",
    ] {
        let own = rules(&format!("{DIRECTIONS} {placing}  found(A, X, Y)  choice Side given A."));
        assert_same_figures((&own, &facts(grammar)), written_out, "a a n a");
        let model = model(&own, &facts(grammar));
        let samples =
            model.samples(&Sampling::default()).unwrap().take(100).map(|sample| sample.unwrap().sentence);
        let samples: Vec<_> = samples.collect();
        assert!(["a n", "n a"].iter().all(|wanted| samples.iter().any(|sample| sample == wanted)));
        // Where both are empty, the two ways are one inference.
        let empty = format!(
            "{grammar} lexical(s, []). lexical(m, []). probability(s, [], 0.1). probability(m, [], 0.1)."
        );
        assert_refused(&own, &facts(&empty), &["`join`", "differ only in their positions"]);
    }
}

#[test]
fn a_span_that_must_be_empty_is_not_met_by_a_loop() {
    let own = rules(
        "item run(I, J).  item done(J).  vocabulary W if member(W, [a, b]).
         rule none: ---- position(I)  run(I, I)  weight 0.5.
         rule more: run(I, J) ---- word(J, a, K)  run(I, K)  weight 0.5.
         rule gap: run(J, J) ---- word(0, b, J)  done(J).
         goal done(N) if length(N).",
    );
    assert_refused(&own, &facts(""), &["`gap`", "two positions to be the same"]);
    assert_eq!(listed(&own, &facts(""), 3), ["1 : b"]);
}

#[test]
fn a_lattice_that_comes_back_to_its_start_is_past_position_0() {
    let own = rules(
        "item at(J).  vocabulary _.  rule start: ---- at(0).  goal at(N) if length(N).
         rule any: at(I) ---- word(I, a, J)  at(J)  weight 0.5.
         rule first: at(0) ---- word(0, b, J)  at(J)  weight 0.25.",
    );
    let options = options(|options| (options.automata, options.best) = (true, true));
    let lattice = Lattice::from_source("l.fst", "0 0 a\n0 0 b\n0").unwrap();
    let outcome = Parser::new(&own, &facts(""), &options).unwrap().parse_lattice(&lattice).unwrap();
    // a*, and b a*.
    assert_near(weight(outcome.log2_probability), 2.0 + 0.25 * 2.0, 1e-12, "total");
}

fn machine_with(test: &str) -> System {
    rules(&format!(
        "reads barred(X), same(X, Y).  item at(Span).  vocabulary a.
         rule start: ---- at(s(0, 0)).  goal at(s(_, N)) if length(N)  weight 0.5.
         rule step: at(S) ---- S = s(_, J), word(J, a, K), T = s(J, K), {test}  at(T)  weight 0.5.
         is_empty(s(I, I)).  among(X, [X | _]).  among(X, [_ | Xs]) if among(X, Xs)."
    ))
}

#[test]
fn positions_are_seen_at_any_depth() {
    let grammar = facts("barred(s(1, 2)). same(X, X).");
    for (test, fault) in [
        ("before(S, T)", "compares"),
        ("S != T", "compares"),
        ("{span: S} = R, {span: T} = Q, not subsumes(R, Q)", "compares"),
        ("not is_empty(T)", "compares"),
        ("not among(T, [S])", "compares"),
        ("not same(S, T)", "compares"),
        ("2 = count{X | among(X, [S, T])}", "compares"),
        ("sort([S, T], [S, T])", "compares"),
        ("parts(T, _, Ends), last(Ends, L), L > 0", "compares"),
        ("same(T, U), U = s(_, L), L > 0", "compares"),
        ("not barred(T)", "a number that `barred` has"),
        ("T = s(_, 3)", "by its number"),
    ] {
        assert_refused(&machine_with(test), &grammar, &["`step`", fault]);
    }
    for test in ["T != none", "not among(other(_), [S, T])", "among(N, [1, 2]), N < 2, among(T, [T])"] {
        let own = machine_with(test);
        assert_same_figures((&own, &facts("barred(x). same(x, x).")), "S -> 'a' S [0.5] | [0.5]", "a a");
    }
}

#[test]
fn two_choices_of_one_weight_are_not_one_inference() {
    let scratch = Scratch::new();
    let schema = "reads sense(W, S).  item at(J).  goal at(N) if length(N).
                  rule word: ---- word(0, W, J), sense(W, S), TEST  at(J)  choice S given W.";
    scratch.file("plain.rules", schema.replace("TEST", "atom(S)"));
    scratch.file("counting.rules", schema.replace("TEST", "J < 5"));
    let grammar = "sense(bank, shore). sense(bank, lender). probability(bank, shore, 0.5). probability(bank, lender, 0.5).";
    scratch.file("g.facts", grammar);
    for command in [
        "parse --best bank -s plain.rules",
        "surprisal bank -s plain.rules",
        "check -s plain.rules",
        "check -s counting.rules",
    ] {
        let run = run_in(scratch.path(), &format!("{command} -g g.facts").split(' ').collect::<Vec<_>>(), "");
        let parts = ["two weights", "shore given bank", "lender given bank"];
        assert!(
            run.code == 2 && parts.iter().all(|part| run.stderr.contains(part)),
            "{command}: {}",
            run.stderr
        );
    }
    let own = rules(&schema.replace("TEST", "atom(S)"));
    let unweighed = Parser::new(&own, &facts(grammar), &Options::default()).unwrap();
    assert_eq!(unweighed.parse("bank").unwrap().count.as_deref(), Some("1"));
    assert!(best_parser(&own, &facts(grammar), 1).parse("bank").is_err());
}

#[test]
fn samples_and_lists_leave_out_the_same_words() {
    let grammar = pcfg("S -> 'Los Angeles' [0.5] | 'Lima' [0.5]");
    assert_eq!(listed(&system("cky"), &grammar, 2), ["1 : Lima"]);
    let model = LanguageModel::for_sampling(&system("cky"), &grammar, &Options::default()).unwrap();
    assert!(
        model
            .samples(&Sampling::default())
            .unwrap()
            .take(20)
            .all(|sample| sample.unwrap().sentence == "Lima")
    );
    assert!(model.notes().iter().any(|note| note.contains("Los Angeles")));
}

#[test]
fn a_tree_takes_no_word_from_another_path() {
    let own = rules(
        "item at(J).  vocabulary _.  goal at(N) if length(N).
         rule only: ---- word(0, b, J)  at(J)  tree W if word(0, W, J).",
    );
    let parser = Parser::new(&own, &facts(""), &options(|options| options.automata = true)).unwrap();
    let parse = |text| parser.parse_lattice(&Lattice::from_source("l.fst", text).unwrap());
    assert_eq!(parse("0 1 b\n1").unwrap().trees[0].to_string(), "(b)");
    assert!(parse("0 1 a\n0 1 b\n1").unwrap_err().to_string().contains("conditions of its tree"));
}
