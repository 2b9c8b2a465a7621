//! Values from other programs, and closed forms.

use chartwright::{Grammar, LanguageModel, Parser, Search, Treebank};
use serde_json::Value;

use super::common::{files_under, shared};
use super::{CHART_SYSTEMS, assert_near, best_parser, model, options, pcfg, system, weight};

fn records(path: &std::path::Path) -> Vec<Value> {
    std::fs::read_to_string(path).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn numbers(list: &Value) -> Vec<Option<f64>> {
    list.as_array().unwrap().iter().map(Value::as_f64).collect()
}

#[test]
fn every_chart_system_gives_the_reference_values() {
    let Some(folder) = shared("cases/weighted") else { return };
    let grammars: Vec<_> =
        files_under(&folder).into_iter().filter(|path| path.extension().unwrap() == "pcfg").collect();
    assert!(grammars.len() >= 11);
    for (path, name) in grammars.iter().flat_map(|path| CHART_SYSTEMS.map(|name| (path, name))) {
        let (system, grammar) = (system(name), Grammar::load(path).unwrap());
        let (parser, model) = (best_parser(&system, &grammar, 1), model(&system, &grammar));
        let first = options(|options| (options.best, options.search) = (true, Some(Search::First)));
        let first = Parser::new(&system, &grammar, &first).unwrap();
        for record in records(&path.with_extension("jsonl")) {
            let sentence = record["sentence"].as_str().unwrap();
            let what = &format!("{name}, {path:?}, {sentence}");
            let [total, best] = ["probability", "best"].map(|field| record[field].as_f64().unwrap());
            let (outcome, result) = (parser.parse(sentence).unwrap(), model.surprisal(sentence).unwrap());
            assert_near(weight(outcome.log2_probability), total, 1e-6, what);
            assert_near(weight(result.log2_probability), total, 1e-6, what);
            for outcome in [outcome, first.parse(sentence).unwrap()] {
                assert_near(weight(outcome.tree_log2_probabilities.first().copied()), best, 1e-6, what);
            }
            let (prefixes, entropies) = (numbers(&record["prefix"]), numbers(&record["entropy"]));
            assert_eq!((result.log2_prefix.len(), result.entropy.len()), (prefixes.len(), entropies.len()));
            for (found, wanted) in result.log2_prefix.into_iter().zip(prefixes) {
                assert_near(weight(found), wanted.unwrap(), 1e-6, what);
            }
            for (found, wanted) in result.entropy.into_iter().zip(entropies) {
                assert_near(found.unwrap_or(-1.0), wanted.unwrap_or(-1.0), 1e-6, what);
            }
        }
    }
}

/// `TREEBANK_SENTENCES=21` checks them all.
#[test]
fn a_treebank_grammar_gives_the_reference_values() {
    let Some(folder) = shared("public/treebank") else { return };
    let count = std::env::var("TREEBANK_SENTENCES").map_or(2, |count| count.parse().unwrap());
    let grammar = Grammar::load(folder.join("wsj.pcfg")).unwrap();
    for system in ["earley", "cky"].map(system) {
        let model =
            LanguageModel::new(&system, &grammar, &options(|options| options.entropy = false)).unwrap();
        let parser = best_parser(&system, &grammar, 1);
        for record in records(&folder.join("wsj.jsonl")).into_iter().take(count) {
            let sentence = record["sentence"].as_str().unwrap();
            let (outcome, result) = (parser.parse(sentence).unwrap(), model.surprisal(sentence).unwrap());
            let found = [
                outcome.log2_probability,
                result.log2_probability,
                outcome.tree_log2_probabilities.first().copied(),
            ];
            let wanted =
                ["log2_probability", "log2_probability", "log2_best"].map(|field| record[field].as_f64());
            let (found, wanted) = (
                [&found[..], &result.surprisal].concat(),
                [&wanted[..], &numbers(&record["surprisal"])].concat(),
            );
            let is_near = |(found, wanted): (&Option<f64>, &Option<f64>)| {
                found.is_some_and(|found| (found - wanted.unwrap()).abs() < 1e-4)
            };
            assert!(
                found.len() == wanted.len() && found.iter().zip(&wanted).all(is_near),
                "{sentence}: {found:?} {:?}",
                result.limit
            );
        }
    }
}

#[test]
fn the_grammar_of_a_treebank_parses_its_own_sentence() {
    let Some(folder) = shared("public/treebank") else { return };
    for drops in [false, true] {
        let mut treebank = Treebank::default();
        (treebank.drop_traces, treebank.drop_function_tags) = (drops, drops);
        for path in files_under(&folder).iter().filter(|path| path.extension().unwrap() == "mrg") {
            treebank.add_file(path).unwrap();
        }
        let text = treebank.pcfg().unwrap();
        assert_eq!((text.contains("-NONE-"), text.contains("NP-SBJ")), (!drops, !drops));
        let sentence = "Mr. Vinken is chairman of Elsevier N.V. , the Dutch publishing group .";
        let outcome = best_parser(&system("cky"), &pcfg(&text), 1).parse(sentence).unwrap();
        assert!(outcome.log2_probability.is_some() && outcome.trees[0].to_string().starts_with("(TOP (S "));
    }
}

#[test]
fn a_critical_grammar_sums_to_one_and_has_no_entropy() {
    let nested =
        "S -> S S [0.5] | A [0.5]\nA -> A A [0.5] | B [0.5]\nB -> B B B [0.25] | 'a' [0.5] | B [0.25]";
    for (name, text) in
        CHART_SYSTEMS.into_iter().flat_map(|name| [(name, "S -> S S [0.5] | 'a' [0.5]"), (name, nested)])
    {
        let model = model(&system(name), &pcfg(text));
        assert_near(weight(model.log2_total()), 1.0, 1e-6, name);
        assert_eq!(model.surprisal("a a").unwrap().entropy, [None; 3]);
        assert!(
            model.notes().len() == 1 && model.notes()[0].contains("entropy diverges"),
            "{:?}",
            model.notes()
        );
    }
    // Half of the sentences are `a`, and an eighth are `a a`.
    let result = model(&system("earley"), &pcfg("S -> S S [0.5] | 'a' [0.5]")).surprisal("a a a").unwrap();
    result
        .log2_prefix
        .into_iter()
        .zip([1.0, 1.0, 0.5, 0.375])
        .for_each(|(found, wanted)| assert_near(weight(found), wanted, 1e-6, "prefix"));
    // A prefix that leaves the critical part behind has an entropy again.
    let result = model(
        &system("cky"),
        &pcfg("T -> S [0.5] | 'b' [0.25] | 'b' 'b' [0.25]\nS -> S S [0.5] | 'a' [0.5]"),
    )
    .surprisal("b")
    .unwrap();
    assert_eq!(result.entropy[0], None);
    assert_near(result.entropy[1].unwrap(), 1.0, 1e-9, "entropy");
}

#[test]
fn two_thousand_words_do_not_underflow() {
    let (grammar, sentence) =
        (pcfg("S -> S W [0.5] | W [0.5]\nW -> 'a' [0.001] | 'b' [0.999]"), "a ".repeat(2000));
    let (system, each) = (system("earley"), 0.0005f64.log2());
    let outcome = best_parser(&system, &grammar, 1).parse(&sentence).unwrap();
    let result = model(&system, &grammar).surprisal(&sentence).unwrap();
    for bits in [outcome.log2_probability, Some(outcome.tree_log2_probabilities[0]), result.log2_probability]
    {
        assert_near(bits.unwrap(), 2000.0 * each, 1e-12, "total");
    }
    assert_near(result.surprisal[1999].unwrap(), -each, 1e-9, "surprisal");
    assert_near(result.entropy[2000].unwrap(), result.entropy[1].unwrap(), 1e-7, "entropy");
}
