//! The checks that are made on one grammar. Each gives the first sentence that fails it.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::finding::{Census, Discrepancy, Kind};
use super::sentences::Words;
use super::setting::{Counts, Setting, Side};
use crate::grammar::{Annotated, Grammar, Lattice};
use crate::models::LanguageModel;
use crate::parser::{Listing, Options, Outcome, Parser, Search, Session, Status, Wording};
use crate::source::Error;
use crate::study::agreement::Finding;
use crate::study::compare::{Comparison, Contest, Contestant};
use crate::study::run::Sentence;

/// Of a sentence with more trees, only the counts and so many trees are compared.
const MOST_TREES: usize = 24;
const BEST_TREES: usize = 3;
/// After so many limits on one grammar, its longer sentences are skipped too.
const MOST_LIMITS: usize = 3;
const MOST_LISTED: usize = 60;
const BITS_APART: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Check {
    /// Verdicts, trees and counts.
    Proofs,
    Weights,
    Meanings,
    NormalForm,
    Generation,
    Lattices,
    Surprisal,
}

/// An error is the reason why the check cannot be made on this grammar.
type Checked = Result<Option<Discrepancy>, Error>;

pub(super) struct Trial<'t> {
    setting: &'t Setting,
    grammar: &'t Grammar,
    pub(super) census: Census,
    /// Those that the check of proofs found a system to accept.
    pub(super) accepted: Vec<Words>,
    /// Whether it found both to give a meaning.
    has_meanings: bool,
}

impl Check {
    fn name(self) -> &'static str {
        match self {
            Self::Proofs => "proofs",
            Self::Weights => "weights",
            Self::Meanings => "meanings",
            Self::NormalForm => "the normal form",
            Self::Generation => "generation",
            Self::Lattices => "lattices",
            Self::Surprisal => "surprisal",
        }
    }
}

impl<'t> Trial<'t> {
    pub(super) fn new(setting: &'t Setting, grammar: &'t Grammar) -> Self {
        Self { setting, grammar, census: Census::default(), accepted: vec![], has_meanings: false }
    }

    pub(super) fn run(&mut self, check: Check, sentences: &[Words]) -> Option<Discrepancy> {
        let checked = match check {
            Check::Proofs => self.proofs(sentences),
            Check::Weights => self.weights(sentences),
            Check::Meanings => self.meanings(sentences),
            Check::NormalForm => self.normal_form(sentences),
            Check::Generation => self.generation(sentences),
            Check::Lattices => self.lattices(sentences),
            Check::Surprisal => self.surprisal(sentences),
        };
        checked.unwrap_or_else(|refusal| {
            if check == Check::Proofs {
                self.census.refused += 1;
                self.census.obstacle.get_or_insert(refusal.summary());
            } else {
                self.census.unchecked.insert(check.name(), refusal.summary());
            }
            None
        })
    }

    /// Goes through the sentences, of which `judge` may leave some undecided.
    fn each(
        &mut self,
        check: Check,
        sentences: &[Words],
        mut judge: impl FnMut(&Words) -> Option<Option<(Kind, String)>>,
    ) -> Checked {
        for words in sentences {
            let Some(judged) = judge(words) else { continue };
            *self.census.checked.entry(check.name()).or_default() += 1;
            if let Some((kind, summary)) = judged {
                return Ok(Some(Discrepancy { kind, words: words.clone(), summary, finder: 0, tree: None }));
            }
        }
        Ok(None)
    }

    fn parser(&self, side: &Side, change: impl FnOnce(&mut Options)) -> Result<Parser, Error> {
        let mut options = Options { trees: 0, search: Some(Search::All), ..side.plain_options() };
        change(&mut options);
        Parser::new(&side.system, self.grammar, &options)
    }

    fn proofs(&mut self, sentences: &[Words]) -> Checked {
        let contestant = |(side, profile): (&Side, bool)| Contestant {
            label: side.label.clone(),
            system: side.system.clone(),
            grammar: self.grammar.clone(),
            grammar_key: String::new(),
            options: Options { profile, trees: 1, ..side.options.clone() },
        };
        let contestants = self.setting.sides.iter().zip([true, false]).map(contestant).collect();
        let contest = Contest::new(contestants, MOST_TREES).map_err(|(_, error)| error)?;
        let mut runners = contest.runners();
        let mut limits = 0;
        for words in sentences {
            if limits == MOST_LIMITS {
                self.census.skipped += 1;
                continue;
            }
            let sentence = Sentence::of(Annotated::new(words));
            let comparison = contest.compare(&mut runners, &sentence);
            let rules = comparison.results[0].outcome.profile.iter().flatten().enumerate();
            self.census.fired.extend(rules.filter(|(_, rule)| rule.inferences > 0).map(|(number, _)| number));
            let found = self.discrepancy(&comparison, words);
            // Without what prunes, a system need not end.
            let needed = &comparison.results[..if self.setting.is_alone { 1 } else { 2 }];
            if found.is_none()
                && let Some(stopped) = needed.iter().find(|own| own.outcome.status == Status::Limit)
            {
                let reason = stopped.error.as_ref().map(Error::summary).or(stopped.outcome.limit.clone());
                self.census.obstacle.get_or_insert(format!(
                    "{}: {}",
                    stopped.label,
                    reason.unwrap_or_default()
                ));
                self.census.skipped += 1;
                limits += 1;
                continue;
            }
            self.census.cases += 1;
            if self.setting.is_alone
                && comparison.results.get(1).is_some_and(|own| own.outcome.status != Status::Limit)
            {
                *self.census.checked.entry("the rules without what prunes").or_default() += 1;
            }
            if comparison.results.iter().any(|own| own.outcome.status == Status::Accepted) {
                self.census.accepted += 1;
                self.accepted.push(words.clone());
            }
            self.has_meanings |= comparison.results.iter().all(|own| has_meaning(&own.outcome));
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    fn discrepancy(&mut self, comparison: &Comparison, words: &Words) -> Option<Discrepancy> {
        let results = &comparison.results;
        let found = |kind, finder, tree, summary| {
            Some(Discrepancy { kind, words: words.clone(), summary, finder, tree })
        };
        // What both fail on is the grammar's fault.
        if let Some(error) = &results[0].error
            && (self.setting.is_alone || results[1].error.is_none())
        {
            return found(Kind::Error, 0, None, format!("{} fails: {}", results[0].label, error.summary()));
        }
        let [own, other] = &results[..] else { return None };
        if let Some(error) = other.error.as_ref().filter(|_| !self.setting.is_alone && own.error.is_none()) {
            return found(Kind::Error, 1, None, format!("{} fails: {}", other.label, error.summary()));
        }
        let labels = |finder: usize| [&results[finder].label, &results[1 - finder].label];
        if !comparison.same_verdict() {
            let finder = usize::from(other.outcome.status == Status::Accepted);
            let [accepts, rejects] = labels(finder);
            let tree = results[finder].outcome.trees.first().cloned();
            return found(
                Kind::Verdict,
                finder,
                tree,
                format!("{accepts} accepts the sentence, and {rejects} rejects it"),
            );
        }
        if let Some(difference) = comparison.differences().next() {
            let [has, lacks] = labels(difference.found_by);
            let what = difference
                .meaning
                .as_ref()
                .map_or("a tree".to_owned(), |meaning| format!("the reading {meaning}"));
            return found(
                Kind::Trees,
                difference.found_by,
                Some(difference.tree.clone()),
                format!("{has} finds {what} that {lacks} lacks"),
            );
        }
        let by_value = |finding: &Finding| {
            matches!(finding, Finding::SameReadings(_) | Finding::TooManyReadings | Finding::NotShownEqual(_))
        };
        let counts = [own.outcome.count.as_ref()?, other.outcome.count.as_ref()?];
        if counts[0] == counts[1]
            || self.setting.counts == Counts::None
            || comparison.groups.iter().any(|group| by_value(&group.finding))
        {
            return None;
        }
        let size = |count: &'_ String| (count == "infinite", count.len(), count.clone());
        let finder = usize::from(size(counts[1]) > size(counts[0]));
        if self.setting.counts == Counts::OfCharts
            && self.setting.sides[finder].system.analysis.is_transition_system
        {
            self.census.has_excused_counts = true;
            return None;
        }
        let [more, fewer] = labels(finder);
        found(
            Kind::Count,
            finder,
            None,
            format!(
                "the count of {more} is {}, and that of {fewer} is {}",
                counts[finder],
                counts[1 - finder]
            ),
        )
    }

    /// Sums are compared only where the counts are equal, since a tree with two proofs weighs twice.
    fn weights(&mut self, sentences: &[Words]) -> Checked {
        let sides = &self.setting.sides;
        let weighed = |side| {
            self.parser(side, |options| {
                options.best = true;
                options.trees = BEST_TREES;
            })
        };
        let parsers = [weighed(&sides[0])?, weighed(&sides[1])?];
        let mut sessions = parsers.each_ref().map(Parser::session);
        let has_trees = sides.iter().all(|side| side.system.has_tree_templates());
        self.each(Check::Weights, sentences, |words| {
            let [own, other] = match sessions
                .each_mut()
                .map(|session| session.parse_wording(Wording::of_tokens(words)))
            {
                [Ok(own), Ok(other)] => [ended(own)?, ended(other)?],
                [Err(error), Ok(_)] if !error.is_limit() => return Some(Some(failure(&sides[0], &error))),
                [Ok(_), Err(error)] if !error.is_limit() => return Some(Some(failure(&sides[1], &error))),
                _ => return None,
            };
            let best = own
                .tree_log2_probabilities
                .iter()
                .zip(&other.tree_log2_probabilities)
                .take(if has_trees { BEST_TREES } else { 1 });
            let best = best
                .zip(["the best tree", "the second best tree", "the third best tree"])
                .map(|((&a, &b), what)| (what, [Some(a), Some(b)]));
            let sums = (own.count == other.count)
                .then_some(("the sum of all proofs", [own.log2_probability, other.log2_probability]));
            let (what, weights) = match best.chain(sums).find(|(_, [a, b])| are_apart(*a, *b)) {
                Some(apart) => apart,
                None => return Some(None),
            };
            let [a, b] = weights.map(weight);
            Some(Some((
                Kind::Weight,
                format!("{what} weighs {a} by {}, and {b} by {}", sides[0].label, sides[1].label),
            )))
        })
    }

    /// Trees are the same if they print the same, whatever they mean.
    fn meanings(&mut self, sentences: &[Words]) -> Checked {
        if !self.has_meanings {
            return Ok(None);
        }
        let sides = &self.setting.sides;
        let reading = |side| {
            self.parser(side, |options| {
                options.readings = true;
                options.trees = 1;
            })
        };
        let parsers = [reading(&sides[0])?, reading(&sides[1])?];
        let mut sessions = parsers.each_ref().map(Parser::session);
        self.each(Check::Meanings, sentences, |words| {
            let [own, other] = sessions.each_mut().map(|session| {
                let classes = parse(session, words).filter(has_meaning)?.readings?.classes;
                Some(classes.into_iter().map(|class| class.reading).collect::<BTreeSet<_>>())
            });
            let found = [own?, other?];
            Some([0, 1].into_iter().find_map(|finder| {
                let reading = found[finder].difference(&found[1 - finder]).next()?;
                let [has, lacks] = [finder, 1 - finder].map(|side| &sides[side].label);
                let others = Vec::from_iter(found[1 - finder].iter().take(3).map(String::as_str)).join("; ");
                Some((
                    Kind::Meaning,
                    format!("{has} finds the reading {reading}, and {lacks} only others: {others}"),
                ))
            }))
        })
    }

    fn normal_form(&mut self, sentences: &[Words]) -> Checked {
        let side = &self.setting.sides[0];
        let parser = self.parser(side, |options| {
            options.readings = true;
            options.laws.clone_from(&side.options.laws);
            options.trees = 1;
        })?;
        let mut session = parser.session();
        self.each(Check::NormalForm, sentences, |words| {
            let Outcome { count, readings, trees, .. } = parse(&mut session, words)?;
            // Meanings do not tell the two apart, so different analyses could share one.
            let has_word_twice = (1..words.len()).any(|at| words[..at].contains(&words[at]));
            if has_word_twice && trees.first()?.meaning_text().is_some() {
                return None;
            }
            let count = count?;
            let classes = if count == "infinite" { None } else { Some(readings?.classes) };
            let summary = match classes {
                Some(classes) if classes.len().to_string() == count => return Some(None),
                Some(classes) => format!(
                    "{} has {count} proofs, where the number of readings is {}",
                    side.label,
                    classes.len()
                ),
                None => format!("{} has infinitely many proofs", side.label),
            };
            Some(Some((Kind::NormalForm, summary)))
        })
    }

    fn generation(&mut self, sentences: &[Words]) -> Checked {
        let side = &self.setting.sides[0];
        let lister = Parser::labelled(&side.system, self.grammar, &side.options.for_automata(), false)?;
        let mut listing =
            Listing::new(&lister, lister.typed_words()?, sentences.iter().map(Vec::len).max().unwrap_or(0));
        let mut listed = FxHashMap::default();
        let whole_below = loop {
            match listing.next_counted() {
                Ok(None) => break usize::MAX,
                Ok(Some((words, count))) if listed.len() < MOST_LISTED => {
                    _ = listed.insert(words.join(" "), count.to_string())
                }
                Err(error) if !error.is_limit() => return Err(error),
                _ => break listing.length,
            }
        };
        let parser = self.parser(side, |_| {})?;
        let mut session = parser.session();
        self.each(Check::Generation, sentences, |words| {
            let generated = listed
                .get(&words.join(" "))
                .map(String::as_str)
                .or((words.len() < whole_below).then_some("0"))?;
            let parsed = parse(&mut session, words)?.count?;
            Some((parsed != generated).then(|| {
                (
                    Kind::Generation,
                    format!("`generate` gives the sentence the count {generated}, and `parse` {parsed}"),
                )
            }))
        })
    }

    /// Each sentence becomes a lattice with other words in its middle, which may also end a word early.
    fn lattices(&mut self, sentences: &[Words]) -> Checked {
        let side = &self.setting.sides[0];
        let parsers = [self.parser(side, |_| {})?, self.parser(side, |options| options.automata = true)?];
        let [mut alone, mut together] = parsers.each_ref().map(Parser::session);
        let vocabulary = parsers[0].typed_words()?;
        self.each(Check::Lattices, sentences, |words| {
            let last = words.len().checked_sub(2)? + 1;
            let middle = last / 2;
            let others: Vec<_> = vocabulary.iter().filter(|&&word| word != words[middle]).take(2).copied().collect();
            let arcs = words.iter().map(String::as_str).enumerate().chain(others.iter().map(|&word| (middle, word)));
            let text: String = arcs.map(|(at, word)| format!("{at} {} {word}\n", at + 1)).collect();
            let lattice = Lattice::from_source("the lattice", &format!("{text}{last}\n{}\n", last + 1)).ok()?;
            let found = ended(together.parse_lattice(&lattice).ok()?)?.count?;
            let mut sum = Some(0u128);
            for word in others.iter().copied().chain([words[middle].as_str()]) {
                let mut path = words.clone();
                path[middle] = word.to_owned();
                for end in [last, last + 1] {
                    let count = parse(&mut alone, &path[..end])?.count?;
                    sum = if count == "infinite" { None } else { sum.zip(Some(count.parse::<u128>().ok()?)).map(|(a, b)| a + b) };
                }
            }
            let sum = sum.map_or("infinite".to_owned(), |sum| sum.to_string());
            let summary = || {
                let choices = others.iter().map(|word| format!("“{word}”")).collect::<Vec<_>>().join(" or ");
                format!("where word {} may be {choices} too, and the last may be left out, a lattice has the count {found}, and its paths {sum}", middle + 1)
            };
            Some((sum != found).then(|| (Kind::Lattice, summary())))
        })
    }

    fn surprisal(&mut self, sentences: &[Words]) -> Checked {
        let side = &self.setting.sides[0];
        let options = Options { entropy: false, next_words: usize::MAX, ..side.plain_options() };
        let model = LanguageModel::new(&side.system, self.grammar, &options)?;
        let parser = self.parser(side, |options| options.best = true)?;
        let mut session = parser.session();
        let mut prefixes = model.session();
        self.each(Check::Surprisal, sentences, |words| {
            let result = prefixes
                .surprisal_of(Wording::of_tokens(words))
                .ok()
                .filter(|own| own.status != Status::Limit)?;
            let parsed = parse(&mut session, words).filter(|own| own.no_sum.is_none())?.log2_probability;
            if are_apart(result.log2_probability, parsed) {
                let [whole, parsed] = [result.log2_probability, parsed].map(weight);
                return Some(Some((
                    Kind::Surprisal,
                    format!("the sentence weighs {whole} by `surprisal`, and {parsed} by `parse --best`"),
                )));
            }
            let totals = result.next.iter().map(|next| next.iter().map(|next| next.probability).sum::<f64>());
            let mut possible =
                totals.zip(&result.log2_prefix).enumerate().filter(|(_, (_, prefix))| prefix.is_some());
            let leak = possible.find(|(_, (total, _))| are_apart(Some(total.log2()), Some(0.0)));
            Some(leak.map(|(passed, (total, _))| {
                (
                    Kind::Surprisal,
                    format!(
                        "after {passed} of the words, all that can come next has the probability {total:.6}"
                    ),
                )
            }))
        })
    }
}

fn has_meaning(outcome: &Outcome) -> bool {
    outcome.trees.first().is_some_and(|tree| tree.meaning_text().is_some())
}

fn ended(outcome: Outcome) -> Option<Outcome> {
    (outcome.status != Status::Limit).then_some(outcome)
}

fn parse(session: &mut Session<'_>, words: &[String]) -> Option<Outcome> {
    ended(session.parse_wording(Wording::of_tokens(words)).ok()?)
}

fn failure(side: &Side, error: &Error) -> (Kind, String) {
    (Kind::Error, format!("{} cannot weigh the sentence: {}", side.label, error.summary()))
}

fn are_apart(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a != b, |(a, b)| a != b && (a - b).abs() > BITS_APART * a.abs().clamp(1.0, 1e6))
}

fn weight(bits: Option<f64>) -> String {
    bits.map_or("0 or has no sum".to_owned(), |bits| {
        format!("{:.6e}", bits.exp2()).parse().map_or(String::new(), |own: f64| own.to_string())
    })
}
