//! Sums near the point at which they diverge. The expected values are closed forms.

use chartwright::{Error, Grammar, LanguageModel, Lattice, Options, Parser, Surprisal, System, Weights};

use super::{CHART_SYSTEMS, assert_near, options, pcfg, system, weight};

/// Each system with each evaluator.
fn models(grammar: &Grammar, given: &Options) -> Vec<Result<LanguageModel, Error>> {
    let both = |name| {
        [true, false].map(|is_swept| {
            LanguageModel::new(&system(name), grammar, &given.clone().with_factoring(is_swept))
        })
    };
    CHART_SYSTEMS.into_iter().flat_map(both).collect()
}

/// Puts so many critical categories above `A0`. Each turns a total z into 1 − √(1 − z).
fn nested(levels: usize, base: &str) -> Grammar {
    let above = (1..=levels).rev().map(|at| format!("A{at} -> A{at} A{at} [0.5] | A{} [0.5]\n", at - 1));
    pcfg(&(above.collect::<String>() + base))
}

/// A half, less and plus 10 to the minus `digits`.
fn halves(digits: usize) -> [String; 2] {
    [format!("0.4{}", "9".repeat(digits - 1)), format!("0.5{}1", "0".repeat(digits - 2))]
}

fn assert_refused(grammar: &Grammar, cause: &str) {
    for model in models(grammar, &Options::default()) {
        let error = model.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_small_leak_grows_through_critical_categories() {
    for (digits, levels) in [(3, 2), (7, 3), (7, 6), (10, 1), (12, 4)] {
        let [less, more] = halves(digits);
        let step = 0.1f64.powi(digits as i32);
        let leak = (0..levels).fold(2.0 * step / (0.5 + step), |leak: f64, _| leak.sqrt());
        let grammar = nested(levels, &format!("A0 -> A0 A0 [{more}] | 'a' [{less}]"));
        for model in models(&grammar, &Options::default()) {
            let model = model.unwrap();
            assert_near(weight(model.log2_total()), 1.0 - leak, 1e-9, &more);
            assert!(model.notes()[0].contains("leaks") && model.notes().len() == 1);
            assert_near(weight(model.surprisal("a").unwrap().log2_prefix[1]), 1.0 - leak, 1e-7, &more);
        }
    }
}

#[test]
fn a_subcritical_grammar_has_a_finite_entropy() {
    for digits in [2, 4, 7, 11, 13, 14, 15] {
        let [less, more] = halves(digits);
        let step = 0.1f64.powi(digits as i32);
        let of_one_choice: f64 = [0.5 - step, 0.5 + step].iter().map(|p| -p * p.log2()).sum();
        for model in models(&pcfg(&format!("S -> S S [{less}] | 'a' [{more}]")), &Options::default()) {
            let model = model.unwrap();
            let Surprisal { entropy, entropy_reduction, .. } = model.surprisal("a").unwrap();
            // The last digits of a huge entropy could hide a fall.
            assert_eq!(entropy_reduction, [(digits < 13).then_some(0.0)], "{less}");
            assert!(model.notes().is_empty(), "{:?}", model.notes());
            // Every sentence begins with the word.
            entropy
                .iter()
                .for_each(|bits| assert_near(bits.unwrap(), of_one_choice / (2.0 * step), 1e-9, &less));
        }
    }
}

#[test]
fn a_critical_grammar_weighs_one_and_has_no_entropy() {
    for base in [
        "A0 -> A0 A0 [0.5] | 'a' [0.5]",
        "A0 -> A0 A0 A0 [0.3333333333333333] | 'a' [0.6666666666666666]",
        "A0 -> A0 A0 [0.1] | A0 'b' [0.8] | 'a' [0.1]",
        "A0 -> B B [0.4] | 'a' [0.6]\nB -> A0 A0 [0.625] | 'b' [0.375]",
        "A0 -> B A0 [0.3] | B [0.7]\nB -> B B [0.5] | 'a' [0.5]",
        "A0 -> B B [0.5] | 'a' [0.5]\nB -> B B [0.5] | C [0.5]\nC -> C C [0.4999999] | 'a' [0.5000001]",
        "A0 -> A0 A0 [0.5] | B [0.5]\nB -> B [0.999999999999] | 'a' [0.000000000001]",
    ] {
        for levels in [0, 6] {
            for model in models(&nested(levels, base), &Options::default()) {
                let model = model.unwrap_or_else(|error| panic!("{base}: {error}"));
                assert_near(weight(model.log2_total()), 1.0, 1e-14, base);
                assert_eq!(model.surprisal("a").unwrap().entropy[0], None, "{base}");
            }
        }
    }
}

#[test]
fn a_product_of_weights_may_be_critical() {
    let rules = "reads lex(W). item p(I, J). goal p(0, N) if length(N).
        rule word: ---- word(I, W, J), lex(W) p(I, J) weight 0.1 weight 0.7.
        rule join: p(I, J), p(J, K) ---- p(I, K) weight 25 / 7.";
    let system = System::from_source("r.rules", rules).unwrap();
    let model = super::model(&system, &Grammar::from_source("g.facts", "lex(a).").unwrap());
    assert_near(weight(model.log2_total()), 7.0 / 50.0, 1e-14, "the double root");
}

#[test]
fn a_sum_that_only_just_diverges_is_refused() {
    for digits in [4, 8, 12, 15] {
        let [_, more] = halves(digits);
        assert_refused(&nested(0, &format!("A0 -> A0 A0 [0.5] | 'a' [{more}]")), "diverges");
        assert_refused(&nested(2, &format!("A0 -> 'b' [0.5] | 'a' [{more}]")), "diverges");
        assert_refused(&nested(0, &format!("A0 -> A0 [0.5] | A0 'b' [{more}] | 'a' [0.5]")), "diverges");
    }
    assert_refused(&pcfg("S -> S [0.1] | S 'a' [0.2] | 'b' S [0.7] | 'a' [0.5]"), "diverges");
}

#[test]
fn a_loop_that_only_just_loses_weight_has_a_sum() {
    for digits in [6, 12, 15] {
        let grammar = pcfg(&format!("S -> S [0.{}] | 'a' [0.5]", "9".repeat(digits)));
        for is_swept in [true, false] {
            let options = options(|options| options.best = true).with_factoring(is_swept);
            let outcome = Parser::new(&system("cky"), &grammar, &options).unwrap().parse("a").unwrap();
            assert_near(weight(outcome.log2_probability), 0.5 * 10f64.powi(digits as i32), 1e-12, "the sum");
        }
    }
}

#[test]
fn what_the_digits_leave_open_is_refused() {
    assert_refused(&nested(3, "A0 -> A0 A0 [0.5000000000000001] | 'a' [0.4999999999999999]"), "cannot tell");
    let grammar = Grammar::from_source("g.cfg", "S -> S S | 'a' | 'b'").unwrap();
    let weights = Weights::from_source("w", "probability('S', [terminal(b)], 1e-40). otherwise(0.5).").ok();
    for model in models(&grammar, &options(|options| options.weights = weights)) {
        assert!(model.unwrap_err().to_string().contains("cannot tell"));
    }
    // The loop weighs 1 − 3e-15, give or take its rounding.
    let lattice = Lattice::from_source("l", "0 0 a -0.6931471805599423\n0").unwrap();
    let options = options(|options| (options.best, options.automata) = (true, true));
    let parser = Parser::new(&system("earley"), &pcfg("S -> 'a' S [0.5] | 'a' [0.5]"), &options).unwrap();
    let outcome = parser.parse_lattice(&lattice).unwrap();
    assert_eq!((outcome.log2_probability, outcome.trees[0].to_string()), (None, "(S a)".to_owned()));
}

#[test]
fn arithmetic_in_a_weight_is_exact_and_what_a_condition_has_rounded_is_not_trusted() {
    // Each level is critical: z = 2/3 + z³/3 has a double root at 1.
    let levels = "level(s, t, 2 / 3). level(t, u, 2 / 3). level(u, a, 2 / 3).";
    let total = |conditions: &str, rest: &str| {
        let rules = format!(
            "reads level(A, B, P).  item s(A, I, J).  goal s(s, 0, N) if length(N).  vocabulary a.
             rule word: ---- word(I, a, J)  s(a, I, J).
             rule one: s(B, I, J) ---- level(A, B, P)  s(A, I, J)  weight P.
             rule three: s(A, I, J), s(A, J, K), s(A, K, L) ---- level(A, _, P){conditions}  s(A, I, L)  weight {rest}."
        );
        let system = System::from_source("own.rules", &rules).unwrap();
        let grammar = Grammar::from_source("own.facts", levels).unwrap();
        LanguageModel::new(&system, &grammar, &Options::default()).map(|model| weight(model.log2_total()))
    };
    for rest in ["1 - P", "(1 - P) * 3 - P", "(0.1 + 0.2) * (2 - P - P) / 0.6"] {
        assert_near(total("", rest).unwrap(), 1.0, 1e-9, rest);
    }
    assert_near(total("", "1 - P / 2 - P / 2 - P / 2").unwrap(), 8.0 / 27.0, 1e-9, "with no rest");
    assert!(total(", Q is 1 - P", "Q").unwrap_err().to_string().contains("cannot tell"));
}
