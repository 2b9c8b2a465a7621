//! Random Minimalist lexicons, in which a phrase's words need not be adjacent or in order.

use chartwright::{Generator, Grammar, LanguageModel, Options, Sampling};

use super::mg_generator::{Extensions, Kind, Sample, extended_samples};
use super::{assert_near, best_parser, options, system, weight};

const LONGEST: usize = 4;

/// Each comes with its whole language up to that length.
fn lexicons(seed: u64) -> impl Iterator<Item = (Grammar, Sample)> {
    let all = Extensions { direction: true, adjunction: true, heads: true };
    let kinds = [
        (Extensions::default(), 4),
        (Extensions { heads: false, ..all }, 2),
        (Extensions { adjunction: false, ..all }, 2),
    ];
    let samples = kinds.into_iter().flat_map(move |(extensions, count)| {
        extended_samples(seed, Kind { silent: true, rightward: false }, extensions, LONGEST, 10_000)
            .take(count)
    });
    samples.map(|sample| (Grammar::from_source("test.mg", &sample.lexicon.to_string()).unwrap(), sample))
}

#[test]
fn generation_lists_what_brute_force_finds() {
    let system = system("mg-cky");
    for (grammar, Sample { lexicon, sentences }) in lexicons(1) {
        let generator = Generator::new(&system, &grammar, &Options::default()).unwrap();
        // Brute force leaves out the empty sentence.
        let listed = generator
            .sentences(LONGEST)
            .unwrap()
            .map(Result::unwrap)
            .filter(|found| !found.sentence.is_empty());
        let mut found: Vec<_> = listed.map(|found| (found.sentence, found.count.unwrap())).collect();
        found.sort();
        let wanted = sentences.iter().filter(|(_, trees)| !trees.is_empty());
        assert_eq!(
            found,
            wanted.map(|(sentence, trees)| (sentence.clone(), trees.len().to_string())).collect::<Vec<_>>(),
            "{lexicon}"
        );
    }
}

/// On the sink's loop all positions coincide. Proofs that fell together there would be missed in the shorter prefix.
#[test]
fn a_prefix_weighs_what_its_continuations_do() {
    let system = system("mg-cky");
    for (grammar, Sample { lexicon, sentences }) in lexicons(2) {
        let model = LanguageModel::new(
            &system,
            &grammar,
            &options(|options| (options.next_words, options.limits.timeout) = (100, None)),
        )
        .unwrap();
        let (parser, what) = (best_parser(&system, &grammar, 0), &lexicon.to_string());
        for (sentence, _) in sentences.iter().filter(|(_, trees)| !trees.is_empty()).take(1) {
            let result = model.surprisal(sentence).unwrap();
            assert_near(
                weight(result.log2_probability),
                weight(parser.parse(sentence).unwrap().log2_probability),
                1e-9,
                what,
            );
            result.next.iter().for_each(|next| {
                assert_near(next.iter().map(|next| next.probability).sum(), 1.0, 1e-6, what)
            });
        }
        let mut sampling = Sampling::default();
        sampling.max_length = LONGEST;
        for sample in model.samples(&sampling).unwrap().take(20) {
            let sentence = sample.unwrap().sentence;
            assert!(
                sentence.is_empty() || sentences.get(&sentence).is_some_and(|trees| !trees.is_empty()),
                "{sentence}\n{what}"
            );
        }
    }
}

#[test]
fn a_relative_clause_gets_its_surprisals_within_the_limits() {
    let (system, grammar) = (system("mg-cky"), Grammar::load("english-promotion").unwrap());
    let sentence = "the reporter who attacked the senator admitted the error";
    let result = LanguageModel::new(&system, &grammar, &options(|options| options.limits.timeout = None))
        .unwrap()
        .surprisal(sentence)
        .unwrap();
    let total = best_parser(&system, &grammar, 0).parse(sentence).unwrap().log2_probability;
    assert_near(weight(result.log2_probability) / weight(total), 1.0, 1e-9, "total");
}
