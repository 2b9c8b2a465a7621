//! Several systems on one sentence: their verdicts, and whether their trees are the same.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::agreement::{Chain, Difference, Finding, TreeSet, by_trees, by_values, go_by_meaning};
use super::run::{Prepared, Runner, Sentence};
use crate::grammar::Grammar;
use crate::parser::{Lawbook, Options, Outcome, Parser, Search, Status, Step, System, Workspace, shown};
use crate::source::Error;
use crate::term::Datum;

/// Trees drawn at the first go. Most sentences have no more, and an infinite forest gets no more.
const SAMPLE: usize = 32;
/// A larger tree counts as several, so that the limit on trees bounds their memory.
const USUAL_NODES: usize = 200;

/// A system with its grammar and options.
pub(crate) struct Contestant {
    pub(crate) label: String,
    pub(crate) system: System,
    pub(crate) grammar: Grammar,
    /// Equal for contestants whose trees are to be compared.
    pub(crate) grammar_key: String,
    pub(crate) options: Options,
}

/// The contestants, ready to parse.
pub(crate) struct Contest {
    entries: Vec<Entry>,
    /// The entries that share a grammar, where there are at least two.
    groups: Vec<Vec<usize>>,
    max_trees: usize,
    /// If there is one, values are compared, whatever the grammars.
    lawbook: Option<Lawbook>,
    why_equal: bool,
}

struct Entry {
    contestant: Contestant,
    usual: Prepared,
    /// Draws up to `max_trees`, and is made only if some sentence needs it.
    thorough: OnceLock<Option<Prepared>>,
}

pub(crate) struct Comparison {
    pub(crate) sentence: String,
    pub(crate) results: Vec<Standing>,
    pub(crate) groups: Vec<Group>,
    pub(crate) chains: Vec<Chain>,
}

pub(crate) struct Standing {
    pub(crate) label: String,
    pub(crate) outcome: Outcome,
    pub(crate) error: Option<Error>,
}

/// Systems whose searches ended, and whose trees or counts are compared.
pub(crate) struct Group {
    /// Indexes into the results.
    pub(crate) members: Vec<usize>,
    pub(crate) finding: Finding,
}

impl Contest {
    /// An error comes with the label of the contestant at fault.
    pub(crate) fn new(mut contestants: Vec<Contestant>, max_trees: usize) -> Result<Self, (String, Error)> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, contestant) in contestants.iter().enumerate() {
            match groups.iter_mut().find(|group| contestants[group[0]].grammar_key == contestant.grammar_key)
            {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups.retain(|group| group.len() > 1);
        let why_equal = contestants.iter().any(|own| own.options.why_equal);
        let by_value =
            why_equal || contestants.iter().any(|own| own.options.wants_readings() || own.system.has_laws());
        let mut lawbook = by_value.then(Lawbook::default);
        for Contestant { label, system, grammar, options, .. } in &mut contestants {
            let Some(lawbook) = &mut lawbook else { break };
            lawbook.add(system, grammar, options).map_err(|error| (label.clone(), error))?;
            *options = Options {
                readings: false,
                laws: vec![],
                why_equal: false,
                keeps_terms: true,
                ..options.clone()
            };
        }
        let mut entries = Vec::new();
        for (index, contestant) in contestants.into_iter().enumerate() {
            let compared = contestant.system.has_tree_templates()
                && (by_value || groups.iter().any(|group| group.contains(&index)));

            let usual = contestant.prepare(if compared { SAMPLE.min(max_trees) } else { 0 });
            let usual = usual.map_err(|error| (contestant.label.clone(), error))?;
            entries.push(Entry { contestant, usual, thorough: OnceLock::new() });
        }
        Ok(Self { entries, groups, max_trees, lawbook, why_equal })
    }

    /// What a user should know of the weights, each remark once.
    pub(crate) fn notes(&self) -> BTreeSet<&String> {
        self.entries.iter().flat_map(|entry| entry.usual.notes()).collect()
    }

    pub(crate) fn parsers(&self) -> impl Iterator<Item = (&Parser, &Grammar)> {
        self.entries.iter().filter_map(|entry| Some((entry.usual.parser()?, &entry.contestant.grammar)))
    }

    pub(crate) fn contestants(&self) -> impl Iterator<Item = &Contestant> {
        self.entries.iter().map(|entry| &entry.contestant)
    }

    /// What one thread needs to call [`Self::compare`].
    pub(crate) fn runners(&self) -> Vec<Runner<'_>> {
        self.entries.iter().map(|entry| entry.usual.runner()).collect()
    }

    pub(crate) fn compare(&self, runners: &mut [Runner<'_>], sentence: &Sentence) -> Comparison {
        let mut results = Vec::new();
        for (entry, runner) in self.entries.iter().zip(&mut *runners) {
            let run = runner.run(sentence);
            runner.work().into_iter().for_each(Workspace::shed);
            results.push(Standing {
                label: entry.contestant.label.clone(),
                outcome: run.outcome,
                error: run.error,
            });
        }
        let mut groups = Vec::new();
        let mut chains = Vec::new();
        let has_trees = |&index: &usize| self.entries[index].contestant.system.has_tree_templates();
        let sets = |members: &[usize], results: &[Standing]| -> Vec<_> {
            let ended =
                members.iter().copied().filter(|&index| results[index].outcome.status != Status::Limit);
            let members: Vec<_> = ended.filter(has_trees).collect();
            members
                .iter()
                .filter(|_| members.len() > 1)
                .map(|&index| self.tree_set(index, &results[index].outcome, sentence))
                .collect()
        };
        let members = |sets: &[TreeSet]| sets.iter().map(|set| set.member).collect();
        if let Some(lawbook) = &self.lawbook
            && let sets @ [first, ..] = &sets(&Vec::from_iter(0..results.len()), &results)[..]
        {
            let found = by_values(sets, lawbook, self.why_equal).and_then(|(finding, found)| {
                let written = found
                    .into_iter()
                    .map(|chain| written(chain, &mut runners[first.member], go_by_meaning(sets)));
                chains = written.collect::<Result<_, _>>()?;
                Ok(finding)
            });
            match found {
                Ok(finding) => groups.push(Group { members: members(sets), finding }),
                Err(error) => results[first.member].stop(error),
            }
        }
        for group in &self.groups {
            if self.lawbook.is_none()
                && let sets @ [_, ..] = &sets(group, &results)[..]
            {
                groups.push(Group {
                    members: members(sets),
                    finding: by_trees(sets, SAMPLE.min(self.max_trees)),
                });
            }
            let count = |index: usize| results[index].outcome.count.as_ref();
            let members: Vec<usize> = group.iter().copied().filter(|&index| count(index).is_some()).collect();
            if members.len() > 1 && !members.iter().all(has_trees) {
                let finding =
                    Finding::CountsAlone(members.iter().all(|&index| count(index) == count(members[0])));
                groups.push(Group { members, finding });
            }
        }
        for (entry, result) in self.entries.iter().zip(&mut results) {
            result.outcome.trees.truncate(entry.contestant.options.trees);
        }
        Comparison { sentence: sentence.text.clone(), results, groups, chains }
    }

    fn tree_set(&self, index: usize, outcome: &Outcome, sentence: &Sentence) -> TreeSet {
        let set = |trees, is_complete| TreeSet {
            member: index,
            trees,
            is_complete,
            count: outcome.count.clone(),
            limit: None,
        };
        let mut limit = None;
        let proofs = outcome.count.as_ref().and_then(|count| count.parse::<usize>().ok());
        let size = outcome.trees.last().map_or(0, |tree| tree.nodes.len()).max(USUAL_NODES);
        let room = self.max_trees.saturating_mul(USUAL_NODES) / size;
        if !outcome.all_trees && proofs.is_some_and(|proofs| (1..=room).contains(&proofs)) {
            let entry = &self.entries[index];
            let thorough = entry.thorough.get_or_init(|| entry.contestant.prepare(self.max_trees + 1).ok());
            let again = thorough.as_ref().map(|prepared| prepared.runner().run(sentence).outcome);
            limit = again.as_ref().and_then(|again| again.limit.clone());
            if let Some(again) = again.filter(|again| again.all_trees) {
                return set(again.trees, true);
            }
        }
        let complete = outcome.status == Status::Rejected || outcome.all_trees && outcome.count.is_some();
        TreeSet { limit, ..set(outcome.trees.clone(), complete) }
    }
}

/// The steps as the first system shows them.
fn written(chain: Chain<Datum>, runner: &mut Runner<'_>, is_meaning: bool) -> Result<Chain, Error> {
    let Chain { systems, from, to, steps } = chain;
    let work = runner.work()?;
    work.machine.renew_budget();
    let steps = steps
        .into_iter()
        .map(|(law, form)| Ok((law, shown(&mut work.machine, &form, is_meaning)?)))
        .collect();
    Ok(Chain { systems, from, to, steps: work.settle(steps)? })
}

impl Standing {
    fn stop(&mut self, error: Error) {
        self.outcome.status = Status::Limit;
        self.outcome.limit = error.is_limit().then(|| error.summary());
        self.error = (!error.is_limit()).then_some(error);
    }
}

impl Contestant {
    /// Asks those that have weights and find every proof.
    pub(crate) fn ask_for_surprisal(contestants: &mut [Self]) -> Result<(), Error> {
        for Self { system, options, .. } in contestants.iter_mut() {
            options.surprisal = system.has_weights() && system.search(options) == Search::All;
        }
        if contestants.iter().any(|contestant| contestant.options.surprisal) {
            return Ok(());
        }
        Err(Error::new("none of these systems can give surprisal")
            .help("add one that has weights and finds every proof, such as `-s earley` or `-s mg-cky`"))
    }

    fn prepare(&self, at_least: usize) -> Result<Prepared, Error> {
        let mut options = self.options.clone();
        // Without counts, further trees could not show that two sets are the same.
        options.sample = if options.sum { at_least } else { 0 };
        Prepared::new(&self.system, &self.grammar, &options)
    }
}

impl Comparison {
    /// Whether the searches that ended gave one verdict.
    pub(crate) fn same_verdict(&self) -> bool {
        let any = |status| self.results.iter().any(|result| result.outcome.status == status);
        !(any(Status::Accepted) && any(Status::Rejected))
    }

    /// `None` if nothing differs but some search was cut short, or some values were not shown equal.
    pub(crate) fn agree(&self) -> Option<bool> {
        let differs = |group: &Group| {
            matches!(
                group.finding,
                Finding::DifferentCounts | Finding::DifferentTrees(_) | Finding::CountsAlone(false)
            )
        };
        let is_open =
            |group: &Group| matches!(group.finding, Finding::TooManyReadings | Finding::NotShownEqual(_));
        if !self.same_verdict() || self.groups.iter().any(differs) {
            return Some(false);
        }
        (!self.is_cut_short() && !self.groups.iter().any(is_open)).then_some(true)
    }

    pub(crate) fn is_cut_short(&self) -> bool {
        self.results.iter().any(|result| result.outcome.status == Status::Limit)
    }

    pub(crate) fn differences(&self) -> impl Iterator<Item = &Difference> {
        self.groups.iter().filter_map(|group| match &group.finding {
            Finding::DifferentTrees(difference) => Some(difference),
            _ => None,
        })
    }
}

/// A proof cut into stretches: the first is before any word, and the rest are by the word last passed.
pub(crate) fn steps_by_word(outcome: &Outcome) -> Vec<Vec<(usize, &Step)>> {
    let steps = outcome.trace.as_ref().filter(|trace| !trace.is_empty()).unwrap_or(&outcome.attempt);
    let mut stretches = vec![Vec::new(); outcome.words.len() + 1];
    let mut passed = 0;
    for (number, step) in steps.iter().enumerate() {
        passed = step.position.clamp(passed, outcome.words.len());
        stretches[passed].push((number, step));
    }
    stretches
}
