//! Several systems on one sentence: their verdicts, and whether their trees are the same.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::run::{Prepared, Runner, Sentence};
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::parser::{Options, Outcome, Parser, Search, Status, Step, System, Workspace};
use crate::source::Error;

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
}

pub(crate) struct Standing {
    pub(crate) label: String,
    pub(crate) outcome: Outcome,
    pub(crate) error: Option<Error>,
}

/// Systems on one grammar whose searches ended.
pub(crate) struct Group {
    /// Indexes into the results.
    pub(crate) members: Vec<usize>,
    pub(crate) finding: Finding,
}

pub(crate) enum Finding {
    /// All found exactly these many trees, and there are no others.
    SameTrees(usize),
    /// All found these many trees, and then very many proofs that gave no new one.
    SameTreesSoFar(usize),
    /// Some stopped at their first proof, and no tree of theirs is at odds with another's.
    SameFirstTree,
    /// There are too many trees to list, and the counts are equal.
    SameCounts,
    DifferentCounts,
    DifferentTrees(Difference),
    /// Some have no tree templates, so only counts are compared: whether they are equal.
    CountsAlone(bool),
}

/// A tree that one system found and another did not.
pub(crate) struct Difference {
    pub(crate) tree: Tree,
    pub(crate) found_by: usize,
    pub(crate) lacking: usize,
}

impl Contest {
    /// An error comes with the label of the contestant at fault.
    pub(crate) fn new(contestants: Vec<Contestant>, max_trees: usize) -> Result<Self, (String, Error)> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, contestant) in contestants.iter().enumerate() {
            match groups.iter_mut().find(|group| contestants[group[0]].grammar_key == contestant.grammar_key)
            {
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups.retain(|group| group.len() > 1);
        let mut entries = Vec::new();
        for (index, contestant) in contestants.into_iter().enumerate() {
            let compared =
                contestant.system.has_tree_templates() && groups.iter().any(|group| group.contains(&index));

            let usual = contestant.prepare(if compared { SAMPLE.min(max_trees) } else { 0 });
            let usual = usual.map_err(|error| (contestant.label.clone(), error))?;
            entries.push(Entry { contestant, usual, thorough: OnceLock::new() });
        }
        Ok(Self { entries, groups, max_trees })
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
        for (entry, runner) in self.entries.iter().zip(runners) {
            let run = runner.run(sentence);
            runner.work().into_iter().for_each(Workspace::shed);
            results.push(Standing {
                label: entry.contestant.label.clone(),
                outcome: run.outcome,
                error: run.error,
            });
        }
        let mut groups = Vec::new();
        for group in &self.groups {
            let ended = |&index: &usize| results[index].outcome.status != Status::Limit;
            let has_trees = |&index: &usize| self.entries[index].contestant.system.has_tree_templates();
            let members: Vec<usize> = group.iter().copied().filter(ended).filter(has_trees).collect();

            if members.len() > 1 {
                let set = |&index: &usize| self.tree_set(index, &results[index].outcome, sentence);
                let finding =
                    finding(&members.iter().map(set).collect::<Vec<_>>(), SAMPLE.min(self.max_trees));
                groups.push(Group { members, finding });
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
        Comparison { sentence: sentence.text.clone(), results, groups }
    }

    fn tree_set(&self, index: usize, outcome: &Outcome, sentence: &Sentence) -> TreeSet {
        let proofs = outcome.count.as_ref().and_then(|count| count.parse::<usize>().ok());
        let size = outcome.trees.last().map_or(0, |tree| tree.nodes.len()).max(USUAL_NODES);
        let room = self.max_trees.saturating_mul(USUAL_NODES) / size;
        if !outcome.all_trees && proofs.is_some_and(|proofs| (1..=room).contains(&proofs)) {
            let entry = &self.entries[index];
            let thorough = entry.thorough.get_or_init(|| entry.contestant.prepare(self.max_trees + 1).ok());
            let again = thorough.as_ref().map(|prepared| prepared.runner().run(sentence).outcome);
            if let Some(again) = again.filter(|again| again.all_trees) {
                return TreeSet::new(index, outcome, again.trees, true);
            }
        }
        let complete = outcome.status == Status::Rejected || outcome.all_trees && outcome.count.is_some();
        TreeSet::new(index, outcome, outcome.trees.clone(), complete)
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

struct TreeSet {
    member: usize,
    trees: Vec<Tree>,
    /// Trees are the same if they print the same: marks belong to a system, not to the analysis.
    printed: FxHashSet<String>,
    complete: bool,
    count: Option<String>,
}

impl TreeSet {
    fn new(member: usize, outcome: &Outcome, trees: Vec<Tree>, complete: bool) -> Self {
        let printed = trees.iter().map(Tree::to_string).collect();
        Self { member, trees, printed, complete, count: outcome.count.clone() }
    }
}

fn finding(sets: &[TreeSet], sample: usize) -> Finding {
    for lacking in sets {
        for other in sets.iter().filter(|other| other.member != lacking.member) {
            // A sample proves no absence, but two searches for one tree should find the same one.
            let telling = lacking.complete || lacking.count.is_none() && other.count.is_none();
            let absent = |tree: &&Tree| !lacking.printed.contains(&tree.to_string());
            if telling && let Some(tree) = other.trees.iter().find(absent) {
                let difference =
                    Difference { tree: tree.clone(), found_by: other.member, lacking: lacking.member };
                return Finding::DifferentTrees(difference);
            }
        }
    }
    if sets.iter().all(|set| set.complete) {
        return Finding::SameTrees(sets[0].printed.len());
    }
    let same_so_far = sets.iter().all(|set| set.printed == sets[0].printed && set.count.is_some());
    if same_so_far && sets[0].printed.len() < sample {
        return Finding::SameTreesSoFar(sets[0].printed.len());
    }
    let counted: Vec<&TreeSet> = sets.iter().filter(|set| set.count.is_some()).collect();
    if counted.iter().all(|set| set.complete) {
        Finding::SameFirstTree
    } else if counted.iter().all(|set| set.count == counted[0].count) {
        Finding::SameCounts
    } else {
        Finding::DifferentCounts
    }
}

impl Comparison {
    /// Whether the searches that ended gave one verdict.
    pub(crate) fn same_verdict(&self) -> bool {
        let any = |status| self.results.iter().any(|result| result.outcome.status == status);
        !(any(Status::Accepted) && any(Status::Rejected))
    }

    /// `None` if nothing differs but some search was cut short.
    pub(crate) fn agree(&self) -> Option<bool> {
        let differs = |group: &Group| {
            matches!(
                group.finding,
                Finding::DifferentCounts | Finding::DifferentTrees(_) | Finding::CountsAlone(false)
            )
        };
        if !self.same_verdict() || self.groups.iter().any(differs) {
            return Some(false);
        }
        self.results.iter().all(|result| result.outcome.status != Status::Limit).then_some(true)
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
