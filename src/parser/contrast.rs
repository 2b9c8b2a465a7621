//! What two systems' charts of one sentence say of a difference between them.

use rustc_hash::FxHashMap;

use super::inquiry::{Obstacle, Row, WhyNot, matching, obstacles};
use super::trees::{identity, tree};
use super::{Step, Workspace, inspect};
use crate::engine::{Flow, Machine};
use crate::forest::{Forest, Printer};
use crate::lang::GOAL;
use crate::term::Datum;
use crate::weights::Ties;

/// The search for what is missing goes down through so many items.
const MOST_ITEMS: usize = 4;
const MOST_PROOFS: usize = 200;

/// An item of one machine, as another can look for it.
type Written = (String, Vec<Datum>);

struct Inference {
    /// For a person.
    shown: String,
    conclusion: Written,
    premises: Vec<Written>,
}

/// What the other lacks, each with the rules that could give it. If the two have items of one form, that is the first
/// inference of the finder's proofs that it cannot make. Otherwise it is its goal, and the items that it lacks for that.
pub(crate) fn why_lacking(
    finder: &mut Workspace<'_>,
    other: &mut Workspace<'_>,
) -> Flow<Vec<(String, WhyNot)>> {
    let inferences = inferences(&mut finder.machine)?;
    let machine = &mut other.machine;
    machine.renew_budget();
    let rows: Option<Vec<_>> = inferences.iter().map(|own| own.rows(machine)).collect();
    for (inference, ((relation, row), premises)) in inferences.iter().zip(rows.unwrap_or_default()) {
        let obstacles = obstacles(machine, relation, &row, Some(&premises))?;
        let is_lacking =
            obstacles.iter().any(|own| own.is_relevant) || matching(machine, relation, &row).is_none();
        if is_lacking && !obstacles.iter().any(|own| own.applies) {
            return Ok(vec![(inference.shown.clone(), why_not(obstacles))]);
        }
    }
    let mut todo: Vec<Row> = machine.goal().is_none().then(|| (GOAL, vec![])).into_iter().collect();
    let mut found = vec![];
    while let Some((relation, row)) = todo.get(found.len()).filter(|_| found.len() < MOST_ITEMS).cloned() {
        let shown =
            if relation == GOAL { "the goal".to_owned() } else { Printer::row(machine, relation, &row)? };
        let obstacles = obstacles(machine, relation, &row, None)?;
        // An item with variables could be anything, so its lack says little.
        for missing in obstacles.iter().filter_map(|own| own.missing.as_ref()) {
            let is_telling =
                relation == GOAL || missing.1.iter().filter(|term| !term.is_ground()).count() <= 1;
            todo.extend((is_telling && !todo.contains(missing)).then(|| missing.clone()));
        }
        found.push((shown, why_not(obstacles)));
    }
    Ok(found)
}

fn why_not(obstacles: Vec<Obstacle>) -> WhyNot {
    let relevant = obstacles.into_iter().filter(|own| own.is_relevant);
    WhyNot { derived: None, rules: relevant.map(|own| (own.rule, own.reason)).collect() }
}

impl Inference {
    /// `None` unless the machine has all its relations.
    fn rows(&self, machine: &mut Machine<'_>) -> Option<(Row, Vec<Row>)> {
        let relations = &machine.plan.program.relations;
        let mut row = |(name, row): &Written| {
            let relation = relations.iter().rposition(|own| own.name == *name && own.arity == row.len())?;
            Some((relation, machine.store.intern_all(row)))
        };
        Some((row(&self.conclusion)?, self.premises.iter().map(row).collect::<Option<_>>()?))
    }
}

/// Those that a goal rests on, each after those of its premises.
fn inferences(machine: &mut Machine<'_>) -> Flow<Vec<Inference>> {
    let Some(goal) = machine.goal() else { return Ok(vec![]) };
    machine.renew_budget();
    let forest = Forest::new(machine, goal)?;
    let written = |machine: &Machine<'_>, node: u32| {
        let item = forest.items[node as usize];
        let relation = &machine.plan.program.relations[item.relation];
        (
            relation.name.clone(),
            machine.row(item)[..relation.arity].iter().map(|&term| machine.store.datum(term)).collect(),
        )
    };
    let mut found = vec![];
    for node in forest.steps().filter(|&node| node != 0) {
        for (name, premises) in forest.written_inferences(machine, node)? {
            let Some(name) = name else { continue };
            let items = [node].into_iter().chain(premises.iter().copied());
            let items = items
                .map(|own| Printer::item(machine, forest.items[own as usize]))
                .collect::<Flow<Vec<_>>>()?;
            let from = if premises.is_empty() {
                String::new()
            } else {
                format!(" from {}", items[1..].join(" and "))
            };
            found.push(Inference {
                shown: format!("{} by {}{from}", items[0], Printer::term(machine, name)?),
                conclusion: written(machine, node),
                premises: premises.iter().map(|&own| written(machine, own)).collect(),
            });
        }
    }
    Ok(found)
}

/// The two smallest proofs that have one tree or one meaning, or none.
pub(crate) fn twin_proofs(work: &mut Workspace<'_>) -> Flow<Vec<Vec<Step>>> {
    let machine = &mut work.machine;
    let Some(goal) = machine.goal() else { return Ok(vec![]) };
    machine.renew_budget();
    let forest = Forest::new(machine, goal)?;
    let mut proofs = forest.proofs(machine, Ties::AsFound)?;
    let mut seen = FxHashMap::default();
    while seen.len() < MOST_PROOFS
        && let Some(proof) = proofs.next(machine)?
    {
        let tree = tree(machine, &proof, false)?;
        let steps = inspect::trace(machine, &proof, false)?;
        if let Some(earlier) =
            seen.insert(tree.meaning_text().map_or_else(|| identity(&tree), str::to_owned), steps.clone())
        {
            return Ok(vec![earlier, steps]);
        }
    }
    Ok(vec![])
}
