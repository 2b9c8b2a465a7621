//! No plan may change an answer: the engine against a plain interpreter of the manual, on random programs.
//!
//! `CHARTWRIGHT_SEEDS=0..100000` chooses the programs, and `CHARTWRIGHT_BINARY` another build to test.

mod automata;
mod census;
#[path = "../common/mod.rs"]
mod common;
mod corners;
mod engine;
mod generator;
mod interpreter;
mod judge;
mod laws;
mod marginals;
mod shrink;

use std::ops::Range;

use chartwright::{Options, Search};
use fastrand::Rng;

use census::Census;
use engine::{Engine, Evaluator, Setting};
use generator::{Case, Family, elaborate, generate, supplied};
use judge::{Disagreement, LONG_SENTENCE, Meanings, Reached, interpret, judge};

const USUAL_SEEDS: Range<u64> = 0..400;
const ELABORATE_SEEDS: Range<u64> = 0..250;
const MOST_SHOWN: usize = 30;

fn engine() -> Engine {
    std::env::var_os("CHARTWRIGHT_BINARY").map_or(Engine::Library, |path| Engine::Command(path.into()))
}

fn seeds(usual: Range<u64>) -> Range<u64> {
    std::env::var("CHARTWRIGHT_SEEDS").map_or(usual, |range| {
        let (from, to) = range.split_once("..").expect("CHARTWRIGHT_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    })
}

/// Runs the case in each way, some with its statements and sentences in other orders.
fn check(
    engine: &Engine,
    case: &Case,
    meanings: &Meanings,
    rng: &mut Rng,
) -> Result<Reached, Box<Disagreement>> {
    let plain = Setting {
        search: Search::All,
        is_factored: true,
        threads: 1,
        is_weighed: false,
        evaluator: Evaluator::Chart,
    };
    let run = |case: &Case, setting| judge(engine, case, meanings, setting);
    let mut reached = run(case, plain)?;
    let Some(settled) = meanings.as_ref().filter(|_| reached.is_loaded) else { return Ok(reached) };
    let mut other = case.shuffled(rng);
    other.sentences.reverse();
    run(&other, Setting { is_factored: false, threads: 2, ..plain })?;
    if settled.iter().any(|(_, meaning)| meaning.is_transition_system) {
        // The order of the rules is that of the search, so it stays.
        run(case, Setting { search: Search::First, ..plain })?;
        run(case, Setting { search: Search::Commit, is_factored: rng.bool(), ..plain })?;
    } else {
        run(
            &case.shuffled(rng),
            Setting { search: if rng.bool() { Search::First } else { Search::Commit }, ..plain },
        )?;
    }
    for search in [Search::All, Search::First] {
        run(case, Setting { search, is_weighed: true, is_factored: rng.u8(..4) > 0, ..plain })?;
    }
    if matches!(engine, Engine::Library) {
        let sweep = Setting { evaluator: Evaluator::Sweep, ..plain };
        reached.is_swept = run(&other, sweep)?.is_swept;
        run(case, Setting { is_weighed: true, ..sweep })?;
        if reached.is_swept && rng.u8(..25) == 0 {
            let words: Vec<_> =
                (0..LONG_SENTENCE + 2).map(|_| if rng.u8(..4) == 0 { "b" } else { "a" }).collect();
            run(&Case { sentences: vec![words.join(" ")], ..case.clone() }, sweep)?;
        }
    }
    Ok(reached)
}

#[test]
fn the_engine_agrees_with_the_interpreter() {
    let usual = |seed| {
        let (family, case) = generate(seed);
        (family, if seed % 3 == 0 { case.weighed() } else { case })
    };
    agreement(USUAL_SEEDS, usual).inspect(assert_coverage);
}

#[test]
fn they_agree_on_decimals_weights_and_files() {
    agreement(ELABORATE_SEEDS, elaborate).inspect(assert_elaborate_coverage);
}

#[test]
fn they_agree_on_sentences_with_facts() {
    let least = [("accepting with facts", 80), ("changed by facts", 40), ("weighed", 40), ("swept", 5)];
    for (census, (name, least)) in
        agreement(ELABORATE_SEEDS, supplied).iter().flat_map(|own| least.map(|each| (own, each)))
    {
        assert!(census.of(name) >= least, "too few are {name}: {census:?}");
    }
}

/// Returns the census, unless other seeds than the usual ones were asked for.
fn agreement(usual: Range<u64>, generate: fn(u64) -> (Family, Case)) -> Option<Census> {
    let seeds = seeds(usual.clone());
    let engine = engine();
    let mut census = Census::default();
    let mut failures = vec![];
    for seed in seeds.clone() {
        let (family, case) = generate(seed);
        let meanings = interpret(&case);
        let checked = check(&engine, &case, &meanings, &mut Rng::with_seed(seed));
        census.count(family, &case, &meanings, checked.as_ref().copied().unwrap_or_default());
        if let Err(found) = checked {
            if failures.len() < MOST_SHOWN {
                println!("== seed {seed}: {}", shrink::shrunk(&engine, *found));
            }
            failures.push(seed);
        }
    }
    println!("{census:?}");
    assert!(failures.is_empty(), "{} disagreements, at the seeds {failures:?}", failures.len());
    (seeds == usual).then_some(census)
}

#[test]
fn the_usual_programs_reach_the_optimisations() {
    let (mut parsers, mut factored) = (0, 0);
    for (family, case) in USUAL_SEEDS.take(150).map(generate) {
        if let (Family::Spans | Family::Labels | Family::Chains, Ok((system, grammar))) =
            (family, engine::loaded(&case))
        {
            let plan = |is_factored| {
                system.explain(Some(&grammar), &Options::default().with_factoring(is_factored)).unwrap()
            };
            parsers += 1;
            factored += usize::from(plan(true) != plan(false));
        }
    }
    assert!(parsers >= 45 && factored >= 20, "{factored} of {parsers} are factored");
}

/// Agreement means little unless the programs do something.
fn assert_coverage(census: &Census) {
    let constructs =
        "= != == < <= > >= + - * div mod ++ var ground atom number record before unifiable subsumes sort copy
        freeze thaw feature features parts not or count sum min max set list first helper lookup";
    for construct in constructs.split_whitespace() {
        assert!(census.of(&format!("`{construct}`")) > 0, "no `{construct}` has a solution: {census:?}");
    }
    #[rustfmt::skip]
    let least = [
        ("with items", 280), ("accepting", 160), ("ambiguous", 80), ("cyclic", 15), ("faulty", 10), ("with open items", 30),
        ("with constraints", 1), ("subsuming", 2), ("backtracking", 20), ("accepting Mixed", 35), ("accepting Spans", 35), ("accepting Labels", 20), ("swept Spans", 12), ("swept Labels", 10), ("swept and ambiguous", 5), ("negating themselves", 8),
        ("accepting Chains", 10), ("accepting Shapes", 4), ("accepting Features", 5), ("accepting Transitions", 10),
        ("accepting Wide", 3), ("accepting Temptations", 15), ("weighed", 30),
    ];
    for (name, least) in least {
        assert!(census.of(name) >= least, "too few are {name}: {census:?}");
    }
}

fn assert_elaborate_coverage(census: &Census) {
    for mark in census::OF_WEIGHTS.iter().chain(&census::OF_FILES).chain(&census::OF_ITEMS) {
        assert!(census.of(&format!("`{mark}`")) >= 3, "too few have `{mark}`: {census:?}");
    }
    #[rustfmt::skip]
    let least = [
        ("with items", 180), ("weighed", 50), ("accepting Numbers", 25), ("swept", 10), ("with a weighed goal", 5),
        ("with weights that clash", 1), ("with weights beyond a float", 5),
    ];
    for (name, least) in least {
        assert!(census.of(name) >= least, "too few are {name}: {census:?}");
    }
}

/// Each file's first line gives the verdict, which checks the interpreter as well.
#[test]
fn known_faults_stay_mended() {
    let Some(folder) = common::shared("cases/rules") else { return };
    let cases = [
        ("type-test", "y", 1_u8),
        ("test-then-item", "y", 1),
        ("declaration-order", "y", 0),
        ("later-equation", "y", 0),
        ("guard", "y y y", 1),
        ("record-order", "q;p q", 1),
        ("wide", "y", 1),
        ("successor", "y y y y", 30),
    ];
    let mut failures = vec![];
    for (name, sentences, proofs) in cases {
        let text = std::fs::read_to_string(folder.join(name).with_extension("rules")).unwrap();
        // As it stands, `wide` accepts only the empty sentence.
        let text = text.replace("length(0)", "length(1)");
        let lines =
            text.lines().filter(|line| !line.starts_with('#')).flat_map(|line| line.split_inclusive('.'));
        let statements = lines.map(|statement| statement.trim().to_owned()).collect();
        let case = Case {
            statements,
            sentences: sentences.split(';').map(str::to_owned).collect(),
            ..Case::default()
        };
        let meanings = interpret(&case);
        let (_, last) = meanings.iter().flatten().last().expect(name);
        assert_eq!(last.most.count, Some(proofs.into()), "{name}");
        let found =
            (0..4).find_map(|seed| check(&engine(), &case, &meanings, &mut Rng::with_seed(seed)).err());
        failures.extend(found.map(|found| format!("== {name}: {found}")));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
