//! Shows the work: traces, the chart, the forest and the profile, as plain data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ForestItem, RuleProfile, Step};
use crate::engine::{Flow, Item, Machine};
use crate::forest::{Forest, Printer, Proof, Tree, first_inference, replay};
use crate::lang::GOAL;
use crate::plan::Stage;
use crate::term::Term;
use crate::weights::Ties;

/// Trees at every step take space that is quadratic in the proof's length.
pub(crate) const MAX_STEPS_WITH_TREES: usize = 400;

const NOTABLE: f64 = 0.01;

fn rule_name(machine: &mut Machine<'_>, name: Option<Term>) -> Flow<String> {
    name.map_or(Ok("given".to_owned()), |name| Printer::term(machine, name))
}

fn step(machine: &mut Machine<'_>, item: Item, name: Option<Term>, premises: Vec<usize>) -> Flow<Step> {
    let rule = rule_name(machine, name)?;
    let position = machine.reach(item).unwrap_or(0);
    let item = Printer::item(machine, item)?;
    machine.hold_text(&rule)?;
    machine.hold_text(&item)?;
    Ok(Step { rule, item, premises, position, ..Step::default() })
}

/// The steps as they were derived, without the goal's own.
pub(super) fn trace(machine: &mut Machine<'_>, proof: &Proof, with_trees: bool) -> Flow<Vec<Step>> {
    let shown = proof.iter().filter(|step| step.item.relation != GOAL);
    let steps = shown
        .map(|shown| step(machine, shown.item, shown.rule.map(|(_, name)| name), shown.premises.clone()));
    let mut steps = steps.collect::<Flow<Vec<_>>>()?;
    if with_trees && proof.len() <= MAX_STEPS_WITH_TREES {
        let mut unfilled = steps.iter_mut();
        replay(machine, proof, true, |machine, live| {
            let trees = Tree::fragments(machine, live.tree)?;
            trees.iter().try_for_each(|tree| machine.hold(tree.bytes()))?;
            unfilled.next().into_iter().for_each(|step| step.trees.clone_from(&trees));
            Ok(())
        })?;
    }
    Ok(steps)
}

/// The items in the order of derivation, until there are `rows` of them or `bytes` of text; then
/// only those of the proof, and those with a notable marginal. Premises that are facts are left out.
pub(super) fn chart(
    machine: &mut Machine<'_>,
    proof: &Proof,
    marginals: &FxHashMap<Item, f64>,
    rows: usize,
    mut bytes: usize,
) -> Flow<Vec<Step>> {
    let mut derived: Vec<_> =
        machine.items().filter_map(|item| Some((machine.inferences(item).last()?, item))).collect();
    derived.sort_unstable_by_key(|(logged, _)| *logged);
    let proved: FxHashSet<Item> = proof.iter().map(|step| step.item).collect();
    let mut steps = vec![];
    let mut numbers = FxHashMap::default();
    for (_, item) in derived {
        let in_proof = proved.contains(&item);
        let marginal = marginals.get(&item).copied();
        let is_shown =
            in_proof || marginal.is_some_and(|own| own >= NOTABLE) || steps.len() < rows && bytes > 0;
        if let Some((name, premises)) = is_shown.then(|| first_inference(machine, item)).flatten() {
            let premises = premises.iter().filter_map(|premise| numbers.get(premise).copied()).collect();
            let step = Step {
                in_proof,
                marginal: marginal.map(f64::to_bits),
                ..step(machine, item, Some(name), premises)?
            };
            bytes = bytes.saturating_sub(step.item.len() + step.rule.len());
            numbers.insert(item, steps.len());
            steps.push(step);
        }
    }
    Ok(steps)
}

pub(super) fn forest(machine: &mut Machine<'_>, forest: &Forest) -> Flow<Vec<ForestItem>> {
    let nodes: Vec<_> = forest.steps().filter(|&node| node != 0).collect();
    let numbers: FxHashMap<u32, usize> =
        nodes.iter().enumerate().map(|(number, &node)| (node, number)).collect();
    let goals: FxHashSet<u32> =
        forest.written_inferences(machine, 0)?.into_iter().flat_map(|(_, premises)| premises).collect();
    let entry = |&node: &u32| {
        let inferences = forest.written_inferences(machine, node)?.into_iter();
        let inferences = inferences.map(|(name, premises)| {
            let rule = rule_name(machine, name)?;
            machine.hold_text(&rule)?;
            Ok((rule, premises.iter().map(|p| numbers[p]).collect()))
        });
        let inferences = inferences.collect::<Flow<_>>()?;
        let item = Printer::item(machine, forest.items[node as usize])?;
        machine.hold_text(&item)?;
        Ok(ForestItem { item, is_goal: goals.contains(&node), inferences })
    };
    nodes.iter().map(entry).collect()
}

/// A line for each rule, and for each table that is derived from the sentence.
pub(super) fn profile(machine: &Machine<'_>) -> Vec<RuleProfile> {
    let plan = machine.plan;
    let program = &machine.plan.program;
    let line = |rule: String| RuleProfile { rule, ..RuleProfile::default() };
    let mut lines: Vec<_> = program.rules.iter().map(|rule| line(rule.figure.name.clone())).collect();
    for (variant, tally) in plan.variants.iter().zip(&machine.ledger.tallies) {
        let layout = &plan.layouts[variant.relation];
        let declared = program.relations.get(variant.owner);
        let at = match (variant.rule, declared) {
            (Some(rule), _) => rule,
            (None, Some(table)) if layout.rank.0 != Stage::Grammar => {
                let name = format!("table {}", table.name);
                lines.iter().position(|known| known.rule == name).unwrap_or_else(|| {
                    lines.push(line(name));
                    lines.len() - 1
                })
            }
            (None, _) => continue,
        };
        lines[at].attempts += tally.attempts;
        lines[at].steps += tally.steps;
        if variant.relation == variant.owner {
            lines[at].inferences += tally.inferences;
            lines[at].new_items += tally.new_rows;
        }
    }
    lines
}

pub(super) fn smallest_proof(machine: &mut Machine<'_>, item: Item) -> Flow<Proof> {
    let forest = Forest::new(machine, item)?;
    Ok(forest.proofs(machine, Ties::AsFound)?.next(machine)?.unwrap_or_default())
}
