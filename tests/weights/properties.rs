//! Seeded random grammars, against enumeration.

use std::collections::HashMap;

use chartwright::{
    Corpus, Generator, Grammar, LanguageModel, Lattice, Options, Parser, Sampling, Search, Status, Training,
    Weights,
};

use super::enumeration::{Random, strings};
use super::{CHART_SYSTEMS, assert_near, best_parser, model, options, pcfg, system, weight};

/// Each grammar comes with the next of the chart systems.
fn grammars(seed: u64, count: usize) -> impl Iterator<Item = (Random, Grammar, &'static str)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    CHART_SYSTEMS.into_iter().cycle().take(count).map(move |name| {
        let random = Random::new(&mut rng);
        let grammar = pcfg(&random.text());
        (random, grammar, name)
    })
}

#[test]
fn the_k_best_and_the_total_are_those_of_enumeration() {
    let (mut ranked, mut cyclic) = (0, 0);
    for (random, grammar, name) in grammars(1, 40) {
        let system = system(name);
        let (parser, plain) =
            (best_parser(&system, &grammar, 6), Parser::new(&system, &grammar, &Options::default()).unwrap());
        let searches = [
            options(|options| (options.best, options.search) = (true, Some(Search::First))),
            options(|options| options.beam = Some(1000.0)),
        ];
        let searches = searches.map(|options| Parser::new(&system, &grammar, &options).unwrap());
        for sentence in strings(3) {
            let (outcome, what) =
                (parser.parse(&sentence).unwrap(), &format!("{name}, “{sentence}”\n{}", random.text()));
            assert_eq!(outcome.count, plain.parse(&sentence).unwrap().count, "{what}");
            assert_near(weight(outcome.log2_probability), random.total(&sentence), 1e-9, what);
            let found: Vec<_> = outcome
                .tree_log2_probabilities
                .iter()
                .map(|bits| bits.exp2())
                .filter(|&weight| weight >= 1e-5)
                .collect();
            let wanted = random.derivations(&sentence, 1e-5);
            assert_eq!(found.len(), wanted.len().min(6), "{what}");
            found.iter().zip(wanted).for_each(|(&found, wanted)| assert_near(found, wanted, 1e-9, what));
            for searched in searches.iter().map(|parser| parser.parse(&sentence).unwrap()) {
                let [own, best] = [&searched, &outcome]
                    .map(|outcome| weight(outcome.tree_log2_probabilities.first().copied()));
                assert_near(own, best, 1e-9, what);
                assert_eq!((searched.status, searched.fell_out_at), (outcome.status, None), "{what}");
            }
            ranked += usize::from(found.len() > 2);
            cyclic += usize::from(outcome.count.as_deref() == Some("infinite"));
        }
    }
    assert!(ranked > 40 && cyclic > 20, "{ranked} {cyclic}");
}

#[test]
fn a_narrow_beam_finds_the_best_or_says_where_it_lost_it() {
    let mut falls = 0;
    for (random, grammar, name) in grammars(2, 40) {
        let system = system(name);
        let (parser, beam) = (
            best_parser(&system, &grammar, 1),
            Parser::new(&system, &grammar, &options(|options| options.beam = Some(0.5))).unwrap(),
        );
        for sentence in strings(4).into_iter().skip(1) {
            let (exact, beamed) = (parser.parse(&sentence).unwrap(), beam.parse(&sentence).unwrap());
            let [best, found] =
                [&exact, &beamed].map(|outcome| weight(outcome.tree_log2_probabilities.first().copied()));
            let what = format!("{name}, “{sentence}”\n{}", random.text());
            assert_eq!(beamed.fell_out_at.is_some(), found < best * (1.0 - 1e-9), "{what}");
            assert!(
                found <= best * (1.0 + 1e-9)
                    && (beamed.status != Status::Rejected || exact.status == Status::Rejected),
                "{what}"
            );
            falls += usize::from(beamed.fell_out_at.is_some());
        }
    }
    assert!(falls > 20, "{falls}");
}

#[test]
fn a_lattice_is_the_sum_of_its_paths() {
    let (mut rng, mut accepted) = (fastrand::Rng::with_seed(3), 0);
    for (random, grammar, name) in grammars(3, 60) {
        // The states are numbered against the flow, and arcs may be empty or parallel.
        let mut arcs = vec![(4, 3, "a", 0.5)];
        for _ in 0..8 {
            let from = rng.usize(1..5);
            arcs.push((
                from,
                rng.usize(from.max(2) - 2..from),
                ["a", "b", "a", "b", "<eps>"][rng.usize(..5)],
                rng.f64(),
            ));
        }
        let finals = [(0, 0.25), (rng.usize(1..5), 1.0)];
        let lines = arcs.iter().map(|(from, to, word, cost)| format!("{from} {to} {word} {cost}\n"));
        let text: String =
            lines.chain(finals.iter().map(|(state, cost)| format!("{state} {cost}\n"))).collect();
        let (mut paths, mut todo) = (vec![], vec![(4, String::new(), 0.0f64)]);
        while let Some((state, words, cost)) = todo.pop() {
            paths.extend(
                finals.iter().filter(|end| end.0 == state).map(|end| (words.clone(), (-cost - end.1).exp())),
            );
            todo.extend(
                arcs.iter()
                    .filter(|arc| arc.0 == state)
                    .map(|arc| (arc.1, format!("{words} {}", arc.2.replace("<eps>", "")), cost + arc.3)),
            );
        }
        let (system, what) = (system(name), &format!("{name}\n{}{text}", random.text()));
        let parser = best_parser(&system, &grammar, 1);
        let (mut total, mut best, mut count) = (0.0, 0.0f64, Some(0));
        for (sentence, own) in paths {
            let outcome = parser.parse(&sentence).unwrap();
            total += own * weight(outcome.log2_probability);
            best = best.max(own * weight(outcome.tree_log2_probabilities.first().copied()));
            count = count.zip(outcome.count.unwrap().parse::<u64>().ok()).map(|(sum, own)| sum + own);
        }
        let [counted, weighed, first] = [(false, Search::All), (true, Search::All), (true, Search::First)]
            .map(|(best, search)| {
                let options = options(|options| {
                    (options.automata, options.best, options.search) = (true, best, Some(search))
                });
                Parser::new(&system, &grammar, &options)
                    .unwrap()
                    .parse_lattice(&Lattice::from_source("test.fst", &text).unwrap())
                    .unwrap()
            });
        assert_eq!(
            [&counted.count, &weighed.count],
            [&Some(count.map_or("infinite".to_owned(), |count| count.to_string())); 2],
            "{what}"
        );
        assert_near(weight(weighed.log2_probability), total, 1e-9, what);
        [weighed, first].iter().for_each(|outcome| {
            assert_near(weight(outcome.tree_log2_probabilities.first().copied()), best, 1e-9, what)
        });
        accepted += usize::from(total > 0.0);
    }
    assert!(accepted > 40, "{accepted}");
}

#[test]
fn generation_lists_what_brute_force_finds() {
    let mut listed = 0;
    for (random, grammar, name) in grammars(4, 32) {
        let generator = Generator::new(&system(name), &grammar, &Options::default()).unwrap();
        let found = generator
            .sentences(4)
            .unwrap()
            .map(|generated| generated.map(|generated| (generated.count.unwrap(), generated.sentence)));
        let wanted = strings(4)
            .into_iter()
            .map(|sentence| (random.count(&sentence), sentence))
            .filter(|(count, _)| count != "0");
        let wanted: Vec<_> = wanted.collect();
        assert_eq!(found.collect::<Result<Vec<_>, _>>().unwrap(), wanted, "{name}\n{}", random.text());
        listed += wanted.len();
    }
    assert!(listed > 150, "{listed}");
}

#[test]
fn a_prefix_weighs_what_its_continuations_do() {
    for (random, grammar, name) in grammars(5, 16) {
        let model =
            LanguageModel::new(&system(name), &grammar, &options(|options| options.next_words = 3)).unwrap();
        for sentence in strings(2) {
            let (result, what) =
                (model.surprisal(&sentence).unwrap(), &format!("{name}, “{sentence}”\n{}", random.text()));
            let prefix = |word: &str| {
                weight(*model.surprisal(&format!("{sentence} {word}")).unwrap().log2_prefix.last().unwrap())
            };
            let (own, end) = (prefix(""), random.total(&sentence));
            assert_near(end + prefix("a") + prefix("b"), own, 1e-9, what);
            let next = result.next.last().unwrap();
            assert_near(next.iter().map(|next| next.probability).sum(), f64::from(own > 0.0), 1e-9, what);
            next.iter().for_each(|next| {
                assert_near(next.probability * own, next.word.as_deref().map_or(end, prefix), 1e-9, what)
            });
            assert!(next.is_sorted_by(|a, b| a.probability >= b.probability - 1e-6));
        }
    }
}

#[test]
fn samples_come_as_often_as_they_should() {
    const DRAWS: usize = 4000;
    for (random, grammar, name) in grammars(6, 8) {
        let (model, mut seen) = (model(&system(name), &grammar), HashMap::<String, f64>::new());
        for sample in model.samples(&Sampling::default()).unwrap().take(DRAWS) {
            let sample = sample.unwrap();
            assert!(
                sample.count.is_some_and(|count| count != "0"),
                "{name}, “{}”\n{}",
                sample.sentence,
                random.text()
            );
            *seen.entry(sample.sentence).or_default() += 1.0;
        }
        for sentence in strings(3) {
            let expected = DRAWS as f64 * random.total(&sentence) / weight(model.log2_total());
            let found = seen.get(&sentence).copied().unwrap_or(0.0);
            assert!(
                (found - expected).abs() <= 4.5 * expected.sqrt() + 1.0,
                "{name}, “{sentence}”: {found}, {expected}\n{}",
                random.text()
            );
        }
    }
}

#[test]
fn the_likelihood_never_falls_in_training() {
    let mut risen = 0;
    for (random, grammar, name) in grammars(7, 24) {
        let corpus: Vec<_> = strings(3)
            .into_iter()
            .filter(|sentence| random.total(sentence) > 0.0)
            .zip([3.0, 1.0, 2.5].into_iter().cycle())
            .collect();
        let mut training = Training::default();
        training.rounds = 12;
        let train = |name| {
            training
                .run(
                    &system(name),
                    &grammar,
                    &Corpus::from_sentences(corpus.clone()),
                    &Options::default(),
                    |_| {},
                )
                .unwrap()
        };
        let (trained, what) = (train(name), &format!("{name}\n{}", random.text()));
        let rounds = &trained.log2_likelihoods;
        assert_near(
            rounds[0],
            corpus.iter().map(|(sentence, times)| times * random.total(sentence).log2()).sum(),
            1e-9,
            what,
        );
        rounds
            .iter()
            .zip(train("earley").log2_likelihoods)
            .for_each(|(&own, other)| assert_near(own, other, 1e-7, what));
        let file = Weights::from_source("test.weights", &trained.weights.to_string()).unwrap();
        let parser = Parser::new(
            &system("cky"),
            &grammar,
            &options(|options| (options.best, options.weights) = (true, Some(file))),
        )
        .unwrap();
        let last = corpus
            .iter()
            .map(|(sentence, times)| times * parser.parse(sentence).unwrap().log2_probability.unwrap())
            .sum();
        assert!(
            [&rounds[..], &[last]].concat().is_sorted_by(|a, b| *a <= b + 1e-9),
            "{rounds:?} {last} {what}"
        );
        risen += usize::from(rounds.len() > 2 && rounds[2] > rounds[1] + 1e-3);
    }
    assert!(risen > 8, "{risen}");
}
