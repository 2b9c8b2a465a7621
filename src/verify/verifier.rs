//! Draws grammars, has them checked, and takes the first difference.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use fastrand::Rng;

use super::cause::Cause;
use super::checks::{Check, Trial};
use super::finding::{Census, Counterexample, Discrepancy, Kind, Verdict};
use super::maker::Maker;
use super::sentences::{Sample, Words};
use super::setting::{Counts, Setting, Side};
use super::shrink::shrink;
use super::supply::Supply;
use crate::grammar::Grammar;
use crate::lang::GOAL;
use crate::parser::{Options, System};
use crate::request::{Interrupt, counting};
use crate::source::Error;
use crate::study::ordered;

/// By default, grammars are tried until they have taken so many steps, which is a few seconds.
const EFFORT: u64 = 100_000_000;
const MOST_GRAMMARS: usize = 1000;
/// The kinds of random grammar take turns within so many, and at least one such round is tried.
const ROUND: usize = 40;
/// A grammar without a sentence is drawn again so many times.
const DRAWS: usize = 6;
/// The parses that may look for a grammar's sentences: of one that is drawn, and of the user's own.
const PARSES: [usize; 2] = [60, 3000];
/// Of each grammar's accepted sentences, so many get the further checks.
const FURTHER: usize = 8;

/// As `chartwright verify`. Start from [`Verifier::new`] and set the fields that matter.
#[derive(Clone)]
#[non_exhaustive]
pub struct Verifier {
    /// One seed gives the same result each time.
    pub seed: u64,
    /// How many grammars to try. The default takes a few seconds.
    pub grammars: Option<NonZeroUsize>,
    /// How to make them. By default it is a bundled maker that suits the systems, or else their shapes.
    pub maker: Option<Maker>,
    /// In the place of a maker: a grammar that is tried as it is, and then with changes.
    pub grammar: Option<Grammar>,
    /// The start category, in the place of each grammar's own.
    pub start: Option<String>,
    /// Sentences to try on each grammar, beside those that are found.
    pub sentences: Vec<String>,
    /// `false` lets a system have more proofs of the same trees than the other.
    pub counts: bool,
    /// Whether the system must have exactly one proof of each reading. The systems are then compared by readings.
    pub normal_form: bool,
    /// By default, one for each core.
    pub threads: Option<NonZeroUsize>,
    system: Side,
    against: Option<Side>,
}

/// What one grammar gave.
type Tried = Result<(Census, Option<(Check, Grammar, Discrepancy)>), Error>;

impl Verifier {
    /// The label names the system in the result. Limits that are at their defaults become tight ones.
    pub fn new(label: &str, system: &System, options: &Options) -> Self {
        let system = Side::new(label, system, options);
        Self {
            seed: 0,
            grammars: None,
            maker: None,
            grammar: None,
            start: None,
            sentences: vec![],
            counts: true,
            normal_form: false,
            threads: None,
            system,
            against: None,
        }
    }

    /// Without this, the system is checked against itself.
    pub fn against(mut self, label: &str, system: &System, options: &Options) -> Self {
        let mut rival = Side::new(label, system, options);
        if label == self.system.label {
            rival.name_settings_unlike(&self.system);
            self.system.name_settings_unlike(&rival);
        }
        if rival.label == self.system.label {
            rival.label += " (2)";
        }
        Self { against: Some(rival), ..self }
    }

    fn setting(&self, supply: &Supply<'_>, grammar: Option<&Grammar>) -> Setting {
        let mut system = self.system.clone();
        system.options.readings |= self.normal_form;
        let unpruned = || {
            let analysis = system.system.analysis.unpruned().0?;
            Some(Side {
                label: format!("{} without what prunes", system.label),
                system: System::of(analysis),
                ..system.clone()
            })
        };
        let rival = self.against.clone().or_else(unpruned);
        let counts = match supply {
            _ if !self.counts => Counts::None,
            Supply::Made(maker) if maker.has_one_proof_each() => Counts::All,
            _ => Counts::OfCharts,
        };
        let sides = [system].into_iter().chain(rival).map(|side| side.tightened(grammar)).collect();
        Setting {
            sides,
            is_alone: self.against.is_none(),
            counts,
            is_normal_form: self.normal_form,
            start: self.start.clone(),
        }
    }

    fn systems(&self) -> Vec<&System> {
        [&self.system].into_iter().chain(&self.against).map(|side| &side.system).collect()
    }

    fn given_sentences(&self) -> Vec<Words> {
        self.sentences
            .iter()
            .map(|sentence| sentence.split_whitespace().map(str::to_owned).collect())
            .collect()
    }

    /// `progress` is told how many grammars are done, and how many are expected.
    pub(crate) fn verdict(&self, mut progress: impl FnMut(usize, usize) + Send) -> Result<Verdict, Error> {
        let supply = match (&self.maker, &self.grammar) {
            (Some(_), Some(_)) => {
                return Err(
                    Error::new("there is both a maker and a grammar to be changed").help("give one of them")
                );
            }
            (Some(maker), None) => Supply::Made(maker.clone()),
            (None, Some(grammar)) => Supply::Changed(grammar),
            (None, None) => Supply::suiting(&self.systems())?,
        };
        let setting = self.setting(&supply, self.grammar.as_ref());
        let mut known = self.given_sentences();
        if let Some(grammar) = &self.grammar {
            known.extend(
                Sample::new(&setting.sides, grammar, PARSES[1], &mut Rng::with_seed(self.seed)).accepted,
            );
        }
        let total = self.grammars.map_or(MOST_GRAMMARS, NonZeroUsize::get);
        let effort = if self.grammars.is_some() { u64::MAX } else { EFFORT };
        let fewest = if self.grammar.is_some() { TURNS } else { ROUND };
        let mut spent = 0;
        let mut seeds = Rng::with_seed(self.seed);
        let draws = (0..total).map(move |number| (number, seeds.fork()));
        let interrupt = Interrupt::current();
        let worker = || {
            |(number, mut random): (usize, Rng)| {
                interrupt.run(|| {
                    counting(|| try_one(&setting, &supply, &known, [number, total.min(ROUND)], &mut random))
                })
            }
        };
        let mut census = Census { unchecked: self.left_out(&supply), ..Census::default() };
        let mut last = Ok(None);
        ordered::run(
            draws,
            ordered::threads(self.threads, self.system.options.limits.memory_mb),
            worker,
            |tried| {
                let Some((tried, steps)) = tried else { return ControlFlow::Break(()) };
                last = tried.map(|(own, found)| {
                    census.add(own);
                    found
                });
                spent += steps;
                let expected = (effort as f64 / spent as f64 * census.grammars as f64) as usize;
                let expected = expected.max(fewest).clamp(census.grammars, total);
                progress(census.grammars, expected);
                if matches!(last, Ok(None)) && census.grammars < expected {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            },
        );
        Interrupt::check();
        let found = last?.map(|(check, grammar, discrepancy)| shrink(&setting, check, grammar, discrepancy));
        if found.is_none() && census.accepted == 0 {
            return Err(nothing_checked(&census, &supply));
        }
        Ok(self.finish(&setting, supply.description(), census, found))
    }

    /// What no grammar will try, with the reasons.
    fn left_out(&self, supply: &Supply<'_>) -> BTreeMap<&'static str, String> {
        let kept = if self.against.is_none() { self.system.system.analysis.unpruned().1 } else { vec![] };
        let unreached = if let Supply::Made(maker) = supply { maker.unreached() } else { vec![] };
        let reasons = [
            ("some conditions that prune", "rules take the values of variables from", kept),
            ("some of the maker's symbols", "nothing leads to", unreached),
        ];
        let reasons = reasons.into_iter().filter(|(.., names)| !names.is_empty());
        reasons.map(|(what, reason, names)| (what, format!("{reason} `{}`", names.join("`, `")))).collect()
    }

    /// Makes every check on just this grammar and the given sentences.
    pub(crate) fn replay(&self, grammar: &Grammar) -> Result<Verdict, Error> {
        let supply = Supply::suiting(&self.systems()).unwrap_or(Supply::Changed(grammar));
        let setting = self.setting(&supply, Some(grammar));
        let sentences = self.given_sentences();
        let mut trial = Trial::new(&setting, grammar);
        let checks = [Check::Proofs]
            .into_iter()
            .chain((0..TURNS).flat_map(|turn| further_checks(&setting, turn, true)));
        let found = checks.into_iter().find_map(|check| trial.run(check, &sentences));
        if found.is_none() && trial.census.cases < sentences.len() {
            return Err(Error::new(format!(
                "the case could not be checked: {}",
                trial.census.obstacle.unwrap_or_default()
            ))
            .into_limit());
        }
        let census = Census { grammars: 1, ..trial.census };
        Ok(self.finish(
            &setting,
            format!("from {}", grammar.name()),
            census,
            found.map(|found| (grammar.clone(), found)),
        ))
    }

    fn finish(
        &self,
        setting: &Setting,
        source: String,
        census: Census,
        found: Option<(Grammar, Discrepancy)>,
    ) -> Verdict {
        let program = &self.system.system.analysis.program;
        let unfired = program
            .rules
            .iter()
            .enumerate()
            .filter(|(number, rule)| rule.relation != GOAL && !census.fired.contains(number));
        let place = |rule: &crate::lang::Rule| {
            let file = &program.sources[rule.clause.place.file];
            format!("{} ({}:{})", rule.figure.name, file.name, file.line_of(rule.clause.place.span.start))
        };
        let unfired = unfired.map(|(_, rule)| place(rule)).collect();
        let counterexample = found.map(|(grammar, discrepancy)| {
            let finder = &setting.sides[discrepancy.finder];
            let has_rival = discrepancy.kind <= Kind::Count;
            let other = setting.sides.get(1 - discrepancy.finder).filter(|_| has_rival);
            let has_twins = matches!(discrepancy.kind, Kind::Count | Kind::NormalForm);
            Counterexample {
                cause: Cause::new(finder, other, &grammar, &discrepancy.words, has_twins),
                grammar: grammar.text().to_owned(),
                format: grammar.ending().to_owned(),
                found_by: finder.label.clone(),
                lacking: other.map(|side| side.label.clone()),
                discrepancy,
            }
        });
        let against = self.against.as_ref().map(|side| side.label.clone());
        Verdict {
            system: self.system.label.clone(),
            against,
            seed: self.seed,
            source,
            census,
            unfired,
            counterexample,
        }
    }
}

/// Each further check plans the rules again, so they take turns.
const TURNS: usize = 3;

fn further_checks(setting: &Setting, turn: usize, is_weighted: bool) -> Vec<Check> {
    let has_weights = setting.sides.iter().all(|side| side.system.has_weights());
    let by_value = setting.sides.iter().any(|side| side.options.wants_readings() || side.system.has_laws());
    let checks = [
        (Check::NormalForm, setting.is_normal_form),
        (Check::Weights, !setting.is_alone && has_weights && !by_value && (turn == 0 || is_weighted)),
        (Check::Meanings, !setting.is_alone && !by_value),
        (Check::Generation, setting.is_alone && turn == 0),
        (Check::Lattices, setting.is_alone && turn == 1),
        (Check::Surprisal, setting.is_alone && has_weights && turn == 2),
    ];
    checks.into_iter().filter_map(|(check, is_due)| is_due.then_some(check)).collect()
}

fn try_one(
    setting: &Setting,
    supply: &Supply<'_>,
    known: &[Words],
    [number, round]: [usize; 2],
    random: &mut Rng,
) -> Tried {
    let mut draws = 0;
    let (grammar, mut sample) = loop {
        let grammar = supply.draw([number, round], random, Some(setting))?;
        let sample = Sample::new(&setting.sides, &grammar, PARSES[0], random);
        draws += 1;
        if draws == DRAWS || !sample.accepted.is_empty() || !known.is_empty() || sample.vocabulary.is_empty()
        {
            break (grammar, sample);
        }
    };
    sample.accepted.extend_from_slice(known);
    let sentences = sample.with_near_misses(random);
    let mut trial = Trial::new(setting, &grammar);
    trial.census.grammars = 1;
    let mut found = trial.run(Check::Proofs, &sentences).map(|found| (Check::Proofs, found));
    let accepted: Vec<_> = trial.accepted.iter().take(FURTHER).cloned().collect();
    for check in further_checks(setting, number % TURNS, grammar.has_weights()) {
        if found.is_none() && !accepted.is_empty() {
            found = trial
                .run(check, if check == Check::Generation { &sentences } else { &accepted })
                .map(|found| (check, found));
        }
    }
    let census = trial.census;
    Ok((census, found.map(|(check, discrepancy)| (check, grammar, discrepancy))))
}

/// Agreement on nothing but rejections would show nothing.
fn nothing_checked(census: &Census, supply: &Supply<'_>) -> Error {
    let error = Error::new(format!(
        "nothing was verified: no sentence was accepted on any grammar {}",
        supply.description()
    ));
    let error = census
        .obstacle
        .iter()
        .fold(error, |error, obstacle| error.help(format!("the first obstacle was: {obstacle}")));
    let error =
        error.help("give a grammar with -g and some of its sentences with --input, or write a --maker");
    if census.skipped > census.cases { error.into_limit() } else { error }
}
