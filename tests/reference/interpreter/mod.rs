//! docs/language.md as a program: no index, no plan, and no code in common with the engine.

mod bindings;
mod builtins;
mod chart;
mod files;
mod helpers;
mod numbers;
mod program;
mod read;
mod search;
mod solve;
mod term;
mod waiting;
mod weights;

use std::collections::BTreeSet;

use num_bigint::BigUint;

use chart::{Chart, Item, Stratum};
use program::{Clause, Key, Program};
pub use solve::Fault;
pub use weights::{Unweighed, Weighing};

pub struct Interpreter {
    program: Program,
    strata: Vec<Stratum>,
}

/// A closed chart, with its items as the command shows them.
#[derive(Clone)]
pub struct Closure {
    /// Sorted.
    pub items: Vec<String>,
    /// `None` is infinite.
    pub count: Option<BigUint>,
    pub fault: Option<Fault>,
}

/// What a system says of one sentence. Which specific rows `subsume` keeps depends on the order of
/// derivation, so the chart lies between two bounds. Without `subsume` they are the same.
pub struct Meaning {
    pub least: Closure,
    pub most: Closure,
    /// Each inference of the greater chart: the rule, the conclusion and the premises.
    pub inferences: BTreeSet<(String, String, Vec<String>)>,
    /// Pairs of items, of which the second must not be stored after the first.
    pub subsumptions: Vec<(String, String)>,
    pub is_transition_system: bool,
    /// Then the engine may refuse the program, unless it can prove that rows negate only earlier ones.
    pub negates_itself: bool,
    /// For a transition system, under `first` and then `commit`: the verdict, and the items in order.
    pub searches: Option<[(bool, Vec<String>); 2]>,
    /// If the rules have weights.
    pub weights: Option<Result<Weighing, Unweighed>>,
    /// The logarithm of the greatest weight of an inference, in a proof or not. `None` if one is in doubt.
    pub greatest_weight: Option<f64>,
    /// The built-ins and other constructs that had a solution.
    pub exercised: BTreeSet<&'static str>,
}

impl Interpreter {
    /// `files` has each one's name and text, the system's first. `None` if they are no program.
    pub fn new(files: &[(String, String)], facts: &str) -> Option<Self> {
        let program = helpers::settled(files::program(files, facts)?)?;
        Some(Self { strata: chart::strata(&program), program })
    }

    /// `None` if the chart is too large, or the language leaves it open.
    pub fn meaning(&self, sentence: &str) -> Option<Meaning> {
        if let Some((words, facts)) = sentence.split_once(" | ") {
            return self.with_facts(facts)?.meaning(words);
        }
        let (program, words) = (&self.program, sentence.split_whitespace().collect::<Vec<_>>());
        let mut most = Chart::closed(program, &self.strata, &words, &BTreeSet::new())?;
        let rows: Vec<_> = most.rows().filter(|item| program.relations[&item.relation].subsume).collect();
        let pairs = rows.iter().flat_map(|general| rows.iter().map(move |specific| (general, specific)));
        let pairs: Vec<_> =
            pairs.filter(|(general, specific)| general.displaces(specific, program)).collect();
        let dropped: BTreeSet<Item> = pairs.iter().map(|(_, specific)| (*specific).clone()).collect();
        let mut bounds = [closure(&most), closure(&most)];
        if !dropped.is_empty() {
            let least = Chart::closed(program, &self.strata, &words, &dropped)?;
            // More rows give more items, unless they are negated or aggregated.
            if self.enclosed().iter().any(|key| least.solver.rows[key] != most.solver.rows[key]) {
                return None;
            }
            bounds[0] = closure(&least);
        }
        let is_transition_system = search::is_transition_system(program);
        // The order in which a search meets the rows of a recursive table is not fixed.
        let is_recursive_table = |stratum: &Stratum| {
            stratum.is_recursive
                && stratum.members.iter().any(|key| program.kind(key) == program::Kind::Table)
        };
        let has_choices = is_transition_system
            && !self.strata.iter().any(is_recursive_table)
            && dropped.iter().all(|row| program.kind(&row.relation) == program::Kind::Item);
        let mut searched = |commits| {
            let (is_proved, taken) = search::depth_first(&mut most, commits)?;
            Some((is_proved, taken.iter().map(Item::shown).collect()))
        };
        let searches = has_choices.then(|| Some([searched(false)?, searched(true)?])).flatten();
        let inferences = most.inferences.iter().map(|inference| {
            let premises = inference.premises.iter().map(Item::shown).collect();
            (term::shown(&inference.name, &[]), inference.conclusion.shown(), premises)
        });
        let inferences = inferences.collect();
        let subsumptions =
            pairs.iter().map(|(general, specific)| (general.shown(), specific.shown())).collect();
        let (exercised, [least, most_closure]) = (most.solver.exercised.clone(), bounds);
        let is_weighed = program.clauses.iter().any(|clause| !clause.factors.is_empty());
        let weights = (is_weighed && dropped.is_empty()).then(|| weights::weighing(&most));
        let negates_itself = self.strata.iter().any(|stratum| stratum.negates_itself);
        let meaning = Meaning {
            negates_itself,
            weights,
            greatest_weight: weights::greatest(&most),
            least,
            most: most_closure,
            inferences,
            subsumptions,
            is_transition_system,
            searches,
            exercised,
        };
        (!most.solver.has_given_up()).then_some(meaning)
    }

    /// For one sentence, its facts are as a grammar's.
    fn with_facts(&self, facts: &str) -> Option<Self> {
        let mut program = self.program.clone();
        for mut fact in read::file(facts)?.program.clauses {
            let name = fact.relation.split('/').next()?;
            let (key, relation) =
                self.program.relations.iter().find(|(key, _)| key.split('/').next() == Some(name))?;
            if *key != fact.relation {
                relation.defaults.iter().for_each(|(column, value)| fact.head.insert(*column, value.clone()));
            }
            program.clauses.push(Clause { relation: key.clone(), ..fact });
        }
        Some(Self { strata: chart::strata(&program), program })
    }

    /// A few premises, each with its relation's name, its text, and how often a proof uses it on average.
    pub fn marginals(&self, sentence: &str) -> Option<Vec<(String, String, f64)>> {
        const STEP: f64 = 1e-4;
        if let Some((words, facts)) = sentence.split_once(" | ") {
            return self.with_facts(facts)?.marginals(words);
        }
        let meaning =
            self.meaning(sentence).filter(|own| own.most.fault.is_none() && own.subsumptions.is_empty())?;
        meaning.weights?.ok().filter(|all| all.total.abs() < 1000.0)?;
        let words: Vec<_> = sentence.split_whitespace().collect();
        let chart = Chart::closed(&self.program, &self.strata, &words, &BTreeSet::new())?;
        let premises: BTreeSet<_> =
            chart.inferences.iter().flat_map(|inference| &inference.premises).collect();
        let marginal = |premise: &Item| {
            let total =
                |bonus| weights::weighing_with(&chart, &|own| if own == premise { bonus } else { 0.0 }).ok();
            let name = premise.relation.split('/').next()?.to_owned();
            Some((name, premise.shown(), (total(STEP)?.total - total(-STEP)?.total) / (2.0 * STEP)))
        };
        premises.iter().rev().step_by(premises.len().div_ceil(4).max(1)).map(|own| marginal(own)).collect()
    }

    /// The count and the weights alone, for a program without `subsume`. `None` if the chart is too
    /// large, a condition is faulty, or the proofs are infinitely many.
    pub fn proofs(&self, words: &[&str]) -> Option<(BigUint, Result<Weighing, Unweighed>)> {
        let chart = Chart::closed(&self.program, &self.strata, words, &BTreeSet::new())?;
        chart.count().filter(|_| chart.fault.is_none()).map(|count| (count, weights::weighing(&chart)))
    }

    /// The relations that are read inside `not` or an aggregate, also through helpers.
    fn enclosed(&self) -> BTreeSet<Key> {
        let is_helper = |key: &Key| self.program.kind(key) == program::Kind::Helper;
        let reads = self.program.clauses.iter().flat_map(Clause::reads);
        let direct: BTreeSet<Key> =
            reads.filter_map(|(key, is_enclosed)| is_enclosed.then_some(key)).collect();
        let indirect = direct
            .iter()
            .filter(|key| is_helper(key))
            .flat_map(|key| self.program.dependencies(key, is_helper));
        &indirect.collect() | &direct
    }
}

fn closure(chart: &Chart<'_>) -> Closure {
    let mut items: Vec<_> = chart.items().map(|item| item.shown()).collect();
    items.sort();
    Closure { items, count: chart.count(), fault: chart.fault }
}
