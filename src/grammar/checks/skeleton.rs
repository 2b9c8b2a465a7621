//! A grammar cut down to which category is built from which.
//!
//! Features and movement only take derivations away, so what the skeleton cannot do, the grammar
//! cannot do.

use rustc_hash::{FxHashMap, FxHashSet};

use super::elements;
use crate::grammar::cfg::productions::word_of;
use crate::grammar::minimalist::lexicon::{ADJUNCTION, LEXICAL, categories_in, features_in};
use crate::grammar::{Format, Grammar, RuleSpans, fcfg};
use crate::graph::{Implications, reached};

/// An index into [`Skeleton::names`].
pub(super) type Category = usize;

pub(super) struct Rule<'a> {
    pub(super) builds: Category,
    pub(super) needs: Vec<Category>,
    pub(super) has_word: bool,
    /// Whether the skeleton leaves nothing of the rule out.
    pub(super) is_plain: bool,
    pub(super) spans: &'a RuleSpans,
}

#[derive(Default)]
pub(super) struct Skeleton<'a> {
    /// In the order of their first mention.
    pub(super) names: Vec<&'a str>,
    pub(super) numbers: FxHashMap<&'a str, Category>,
    pub(super) rules: Vec<Rule<'a>>,
    /// For each category, the indexes of the rules that build it.
    pub(super) rules_for: Vec<Vec<usize>>,
    pub(super) starts: Vec<Category>,
}

impl<'a> Skeleton<'a> {
    /// `None` if the grammar has no categories, or one whose name is left open.
    pub(super) fn of(grammar: &'a Grammar) -> Option<Self> {
        let mut skeleton = Self::default();
        match grammar.format {
            Format::Cfg | Format::Pcfg | Format::Fcfg | Format::Lfg | Format::Mcfg => {
                skeleton.add_productions(grammar)?
            }
            Format::Mg | Format::Stabler | Format::StablerPython => skeleton.add_lexicon(grammar),
            Format::Ccg | Format::Tag | Format::Facts => return None,
        }
        for row in grammar.rows("start") {
            let start = skeleton.number(fcfg::name_of(&row[0])?);
            skeleton.starts.push(start);
        }
        skeleton.rules_for = vec![Vec::new(); skeleton.names.len()];
        for (index, rule) in skeleton.rules.iter().enumerate() {
            skeleton.rules_for[rule.builds].push(index);
        }
        Some(skeleton)
    }

    fn add_productions(&mut self, grammar: &'a Grammar) -> Option<()> {
        for (row, spans) in grammar.productions().iter().zip(&grammar.layout.rules) {
            let body = elements(&row[1]);
            let categories = body.iter().filter(|symbol| word_of(symbol).is_none());
            let builds = self.number(fcfg::name_of(&row[0])?);
            let needs = categories.clone().map(|category| Some(self.number(fcfg::name_of(category)?)));
            let needs: Vec<Category> = needs.collect::<Option<_>>()?;
            let is_plain = categories.chain([&row[0]]).all(fcfg::is_bare);
            self.rules.push(Rule { builds, has_word: needs.len() < body.len(), needs, is_plain, spans });
        }
        Some(())
    }

    fn add_lexicon(&mut self, grammar: &'a Grammar) {
        let mut defined = FxHashSet::default();
        for (entry, spans) in grammar.rows(LEXICAL).iter().zip(&grammar.layout.rules) {
            let Some(category) = categories_in(&entry[1]).last() else { continue };
            defined.insert(category);
            let (builds, features) = (self.number(category), features_in(&entry[1]));
            let selectors = features.clone().filter(|feature| feature.0.selects());
            let needs: Vec<Category> = selectors.map(|(_, name)| self.number(name)).collect();
            let is_plain = features.count() == needs.len() + 1;
            self.rules.push(Rule {
                builds,
                needs,
                has_word: !elements(&entry[0]).is_empty(),
                is_plain,
                spans,
            });
        }
        for (row, spans) in grammar.rows(ADJUNCTION).iter().zip(&grammar.layout.adjunctions) {
            let category = |side| categories_in(side).next().filter(|name| defined.contains(name));
            let Some((adjunct, host)) = category(&row[1]).zip(category(&row[2])) else { continue };
            let needs = vec![self.number(host), self.number(adjunct)];
            let is_plain = row[1..].iter().all(|side| elements(side).len() == 1);
            self.rules.push(Rule { builds: needs[0], needs, has_word: false, is_plain, spans });
        }
    }

    fn number(&mut self, name: &'a str) -> Category {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }

    pub(super) fn is_defined(&self, category: Category) -> bool {
        !self.rules_for[category].is_empty()
    }

    pub(super) fn defined(&self) -> impl Iterator<Item = Category> + Clone {
        (0..self.names.len()).filter(|&category| self.is_defined(category))
    }

    /// For each category, whether it can be part of one of these.
    pub(super) fn reachable(&self, from: &[Category]) -> Vec<bool> {
        let parts = self.rules.iter().flat_map(|rule| rule.needs.iter().map(|&need| (rule.builds, need)));
        reached(self.names.len(), from.iter().copied(), parts)
    }

    /// For each category, whether the `usable` rules can finish it, taking the `given` ones as finished.
    pub(super) fn derivable(
        &self,
        usable: impl Fn(&Rule) -> bool,
        given: impl Fn(Category) -> bool,
    ) -> Vec<bool> {
        let mut finished = Implications::among(self.names.len());
        for category in (0..self.names.len()).filter(|&category| given(category)) {
            finished.add(category, []);
        }
        for rule in self.rules.iter().filter(|rule| usable(rule)) {
            finished.add(rule.builds, rule.needs.iter().copied());
        }
        finished.solve()
    }

    /// Rounds of rules that build a category from itself and no word, among the `useful` categories.
    /// Where there is any such round, at least one is found.
    pub(super) fn cycles(&self, useful: &[bool]) -> Vec<Vec<&Rule<'a>>> {
        let is_silent = |rule: &Rule| rule.is_plain && !rule.has_word;
        let nullable = self.derivable(is_silent, |_| false);
        let mut steps: Vec<Vec<(Category, &Rule)>> = vec![Vec::new(); self.names.len()];
        for rule in self.rules.iter().filter(|rule| is_silent(rule) && useful[rule.builds]) {
            let overt: Vec<Category> = rule.needs.iter().copied().filter(|&need| !nullable[need]).collect();
            let through = match overt.len() {
                0 => &rule.needs[..],
                1 => &overt[..],
                _ => &[],
            };
            steps[rule.builds].extend(through.iter().map(|&need| (need, rule)));
        }
        // Depth first: a step to a category on the path closes a round, and the rounds share no rule.
        let mut place_on_path = vec![None; self.names.len()];
        let mut cycles = Vec::new();
        for root in 0..self.names.len() {
            let mut path: Vec<&Rule> = Vec::new();
            let (mut here, mut unreported) = (root, 0);
            loop {
                place_on_path[here] = Some(path.len());
                match steps[here].pop() {
                    Some((next, rule)) => match place_on_path[next] {
                        Some(from) if from >= unreported => {
                            cycles.push([&path[from..], &[rule]].concat());
                            unreported = path.len() + 1;
                        }
                        Some(_) => {}
                        None => {
                            path.push(rule);
                            here = next;
                        }
                    },
                    None => {
                        place_on_path[here] = None;
                        unreported = unreported.min(path.len());
                        let Some(rule) = path.pop() else { break };
                        here = rule.builds;
                    }
                }
            }
        }
        cycles
    }
}
