//! Whether several systems' trees are the same, as they are printed or under laws.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::forest::Tree;
use crate::laws::Valued;
use crate::parser::Lawbook;
use crate::source::Error;
use crate::term::Datum;

/// So many chains of laws are shown for one sentence.
const MOST_CHAINS: usize = 10;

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
    /// All have values of exactly these many classes.
    SameReadings(usize),
    /// There are too many trees to list, and counts say nothing of values.
    TooManyReadings,
    /// The laws' budget ran out before this tree's value met one of the other's.
    NotShownEqual(Difference),
}

/// A tree that one system found and another did not.
pub(crate) struct Difference {
    pub(crate) tree: Tree,
    /// Its meaning, if that is what the other lacks.
    pub(crate) meaning: Option<String>,
    pub(crate) found_by: usize,
    pub(crate) lacking: usize,
}

/// How one system's value is equal to another's.
pub(crate) struct Chain<Form = String> {
    pub(crate) systems: [usize; 2],
    pub(crate) from: String,
    pub(crate) to: String,
    /// Each law, with what it gives. It is empty if they are too many.
    pub(crate) steps: Vec<(String, Form)>,
}

pub(super) struct TreeSet {
    pub(super) member: usize,
    pub(super) trees: Vec<Tree>,
    pub(super) is_complete: bool,
    pub(super) count: Option<String>,
    /// What kept all the trees from being listed, if a limit did.
    pub(super) limit: Option<String>,
}

/// For each set, a number for each of its trees, which is the same for trees that count as equal.
type Numbers = Vec<Vec<usize>>;

/// Trees are the same if they print the same: marks belong to a system, not to the analysis.
pub(super) fn by_trees(sets: &[TreeSet], sample: usize) -> Finding {
    let mut known = FxHashMap::default();
    let mut number = |tree: &Tree| {
        let next = known.len();
        *known.entry(tree.to_string()).or_insert(next)
    };
    let numbers = sets.iter().map(|set| set.trees.iter().map(&mut number).collect()).collect();
    finding(sets, &numbers, sample)
}

/// Values are meanings if every tree has one.
pub(super) fn go_by_meaning(sets: &[TreeSet]) -> bool {
    sets.iter().flat_map(|set| &set.trees).all(|tree| tree.meaning_text().is_some())
}

/// With `explains`, it also gives a chain for each value that another system has only in another form.
pub(super) fn by_values(
    sets: &[TreeSet],
    lawbook: &Lawbook,
    explains: bool,
) -> Result<(Finding, Vec<Chain<Datum>>), Error> {
    if let Some(limit) = sets.iter().find_map(|set| set.limit.as_ref()) {
        return Err(Error::new(format!("in listing the trees for their readings: {limit}")).into_limit());
    }
    lawbook.afford(sets.iter().flat_map(|set| &set.trees))?;
    let by_meaning = go_by_meaning(sets);
    let values: Vec<Vec<Valued>> =
        sets.iter().map(|set| set.trees.iter().map(|tree| tree.value(by_meaning)).collect()).collect();
    let split = |all: &[usize]| -> Numbers {
        let mut all = all.iter().copied();
        sets.iter().map(|set| all.by_ref().take(set.trees.len()).collect()).collect()
    };
    let classes = lawbook.classes(&values.iter().flatten().collect::<Vec<_>>(), false, &|_| false)?;
    let numbers = split(&classes.numbers());
    let finding = match finding(sets, &numbers, 0) {
        Finding::SameTrees(count) => Finding::SameReadings(count),
        Finding::DifferentTrees(difference) => {
            let meaning = difference.tree.meaning_text().filter(|_| by_meaning).map(str::to_owned);
            let difference = Difference { meaning, ..difference };
            if classes.is_settled {
                Finding::DifferentTrees(difference)
            } else {
                Finding::NotShownEqual(difference)
            }
        }
        Finding::SameFirstTree => Finding::SameFirstTree,
        _ => Finding::TooManyReadings,
    };
    let mut chains = vec![];
    for other in (1..sets.len()).filter(|_| explains) {
        let mut seen: FxHashSet<_> = values[other].iter().map(|value| &value.text).collect();
        let unlike = values[0].iter().zip(&numbers[0]).filter(|(from, _)| seen.insert(&from.text));
        let pairs = unlike.filter_map(|(from, class)| {
            Some([from, &values[other][numbers[other].iter().position(|own| own == class)?]])
        });
        for pair in pairs.take(MOST_CHAINS) {
            let mut classes = lawbook.classes(&pair, true, &|classes| classes[1] == 0)?;
            let steps =
                (classes.numbers()[1] == 0).then(|| classes.chain(0, 1)).flatten().unwrap_or_default();
            let steps = steps.into_iter().map(|(law, form)| (law.to_owned(), form)).collect();
            let [from, to] = pair.map(|value| value.text.clone());
            chains.push(Chain { systems: [sets[0].member, sets[other].member], from, to, steps });
        }
    }
    Ok((finding, chains))
}

fn finding(sets: &[TreeSet], numbers: &Numbers, sample: usize) -> Finding {
    let found: Vec<FxHashSet<_>> = numbers.iter().map(|own| own.iter().collect()).collect();
    for (lacking, its_own) in sets.iter().zip(&found) {
        for (other, numbers) in sets.iter().zip(numbers) {
            // A sample proves no absence, but two searches for one tree should find the same one.
            let is_telling = lacking.is_complete || lacking.count.is_none() && other.count.is_none();
            if is_telling && let Some(at) = numbers.iter().position(|number| !its_own.contains(number)) {
                let tree = other.trees[at].clone();
                return Finding::DifferentTrees(Difference {
                    tree,
                    meaning: None,
                    found_by: other.member,
                    lacking: lacking.member,
                });
            }
        }
    }
    if sets.iter().all(|set| set.is_complete) {
        return Finding::SameTrees(found[0].len());
    }
    let is_same_so_far =
        found.iter().all(|own| *own == found[0]) && sets.iter().all(|set| set.count.is_some());
    if is_same_so_far && found[0].len() < sample {
        return Finding::SameTreesSoFar(found[0].len());
    }
    let counted: Vec<&TreeSet> = sets.iter().filter(|set| set.count.is_some()).collect();
    if counted.iter().all(|set| set.is_complete) {
        Finding::SameFirstTree
    } else if counted.iter().all(|set| set.count == counted[0].count) {
        Finding::SameCounts
    } else {
        Finding::DifferentCounts
    }
}
