//! Makes a counterexample smaller, until no line, token or word can go.

use rustc_hash::FxHashSet;

use super::checks::{Check, Trial};
use super::edits::shorter_lines;
use super::finding::{Discrepancy, Kind};
use super::sentences::Words;
use super::setting::Setting;
use super::supply::read;
use crate::grammar::Grammar;
use crate::request::checkpoint;

/// Only a very large grammar needs more.
const MOST_TRIALS: usize = 3000;
/// A statement may run over so many lines.
const LONGEST_STATEMENT: usize = 6;

struct Shrinker<'s> {
    setting: &'s Setting,
    check: Check,
    grammar: Grammar,
    discrepancy: Discrepancy,
    /// The texts that fail with the present sentence.
    tried: FxHashSet<String>,
    trials: usize,
}

pub(super) fn shrink(
    setting: &Setting,
    check: Check,
    grammar: Grammar,
    discrepancy: Discrepancy,
) -> (Grammar, Discrepancy) {
    let mut shrinker =
        Shrinker { setting, check, grammar, discrepancy, tried: FxHashSet::default(), trials: 0 };
    loop {
        let before = shrinker.size();
        shrinker.drop_lines();
        shrinker.cut_lines();
        shrinker.attempt(&shrinker.lines());
        if shrinker.size() == before {
            return (shrinker.grammar, shrinker.discrepancy);
        }
    }
}

impl Shrinker<'_> {
    fn size(&self) -> (usize, usize) {
        (self.grammar.text().len(), self.discrepancy.words.len())
    }

    fn lines(&self) -> Vec<String> {
        self.grammar.text().lines().map(str::to_owned).collect()
    }

    fn drop_lines(&mut self) {
        let halves = std::iter::successors(Some(self.lines().len() / 2), |size| Some(size / 2));
        let sizes: Vec<_> = halves
            .take_while(|&size| size > LONGEST_STATEMENT)
            .chain((1..=LONGEST_STATEMENT).rev())
            .collect();
        for size in sizes {
            let mut lines = self.lines();
            let mut at = 0;
            while at + size <= lines.len() {
                let rest = [&lines[..at], &lines[at + size..]].concat();
                if self.attempt(&rest) {
                    lines = rest;
                } else {
                    at += if size > LONGEST_STATEMENT { size } else { 1 };
                }
            }
        }
    }

    fn cut_lines(&mut self) {
        let mut lines = self.lines();
        for at in 0..lines.len() {
            let with = |lines: &[String], line| [&lines[..at], &[line], &lines[at + 1..]].concat();
            while let Some(shorter) = shorter_lines(&lines[at])
                .into_iter()
                .map(|line| with(&lines, line))
                .find(|own| self.attempt(own))
            {
                lines = shorter;
            }
        }
    }

    /// Takes these lines for the grammar if they still show a difference, on the sentence or on a part of it.
    fn attempt(&mut self, lines: &[String]) -> bool {
        checkpoint();
        let text: String =
            lines.iter().filter(|line| !line.is_empty()).map(|line| format!("{line}\n")).collect();
        if self.trials == MOST_TRIALS || !self.tried.insert(text.clone()) {
            return false;
        }
        let Ok(grammar) = read(&text, self.grammar.ending(), self.setting.start.as_deref()) else {
            return false;
        };
        if self.setting.misfits(&grammar) > self.setting.misfits(&self.grammar) {
            return false;
        }
        self.trials += 1;
        let mut trial = Trial::new(self.setting, &grammar);
        let sentences = parts(&self.discrepancy.words);
        // A difference in weight or meaning may come of a plainer one, which a limit had hidden on the larger grammar.
        let plainer = matches!(self.check, Check::Weights | Check::Meanings).then_some(Check::Proofs);
        let mut checks = plainer.into_iter().chain([self.check]);
        let Some((check, found)) = checks.find_map(|check| Some((check, trial.run(check, &sentences)?)))
        else {
            return false;
        };
        // A slip that gives a wrong answer should not be traded for one that gives none.
        if found.kind == Kind::Error && self.discrepancy.kind != Kind::Error {
            return false;
        }
        if found.words != self.discrepancy.words || check != self.check {
            self.tried.clear();
        }
        self.check = check;
        self.grammar = grammar;
        self.discrepancy = found;
        true
    }
}

/// The sentence without each run of its words and without each two, the shortest first, and then itself.
fn parts(words: &Words) -> Vec<Words> {
    let pairs = (0..words.len()).flat_map(|first| (first..words.len()).map(move |last| (first, last)));
    let without = |is_gone: &dyn Fn(usize) -> bool| {
        (0..words.len()).filter(|&at| !is_gone(at)).map(|at| words[at].clone()).collect::<Words>()
    };
    let shorter = pairs.flat_map(|(first, last)| {
        [without(&|at| (first..=last).contains(&at)), without(&|at| at == first || at == last)]
    });
    let mut parts: Vec<_> = shorter.chain([words.clone()]).collect();
    parts.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
    parts.dedup();
    parts
}
