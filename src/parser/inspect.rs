//! Shows the work: traces, the chart, the forest and the profile, as plain data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ForestItem, RuleProfile, Step};
use crate::engine::{Flow, Item, Machine};
use crate::forest::{Forest, Printer, Proof, Tree, first_inference, replay};
use crate::lang::GOAL;
use crate::plan::{Role, Stage};
use crate::term::Term;

/// Trees at every step take space that is quadratic in the proof's length.
const MAX_STEPS_WITH_TREES: usize = 400;

fn rule_name(machine: &mut Machine<'_>, name: Option<Term>) -> Flow<String> {
    name.map_or(Ok("given".to_owned()), |name| Printer::term(machine, name))
}

fn step(machine: &mut Machine<'_>, item: Item, name: Option<Term>, premises: Vec<usize>) -> Flow<Step> {
    let (rule, position) = (rule_name(machine, name)?, machine.reach(item).unwrap_or(0));
    let item = Printer::item(machine, item)?;
    // Text takes time and room too, so the limit on steps bounds it.
    machine.bindings.steps += item.len() as u64 / 2;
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
            unfilled.next().into_iter().for_each(|step| step.trees.clone_from(&trees));
            Ok(())
        })?;
    }
    Ok(steps)
}

/// Every item in the order of derivation. Premises that are facts are left out.
pub(super) fn chart(machine: &mut Machine<'_>, proof: &Proof, rows: usize) -> Flow<Vec<Step>> {
    let mut derived: Vec<_> =
        machine.items().filter_map(|item| Some((first_inference(machine, item)?, item))).collect();
    derived.sort_by_key(|((logged, ..), _)| *logged);
    let (proved, mut place): (FxHashSet<Item>, _) = (proof.iter().map(|step| step.item).collect(), 0..);
    derived.retain(|(_, item)| place.next() < Some(rows) || proved.contains(item));
    let numbers: FxHashMap<Item, usize> =
        derived.iter().enumerate().map(|(number, (_, item))| (*item, number)).collect();

    let entry = |((_, name, premises), item): ((u32, Term, Vec<Item>), Item)| {
        let premises = premises.iter().filter_map(|premise| numbers.get(premise).copied()).collect();
        Ok(Step { in_proof: proved.contains(&item), ..step(machine, item, Some(name), premises)? })
    };
    derived.into_iter().map(entry).collect()
}

pub(super) fn forest(machine: &mut Machine<'_>, forest: &Forest) -> Flow<Vec<ForestItem>> {
    let nodes: Vec<_> = forest.steps().filter(|&node| node != 0).collect();
    let numbers: FxHashMap<u32, usize> =
        nodes.iter().enumerate().map(|(number, &node)| (node, number)).collect();
    let goals: FxHashSet<u32> =
        forest.written_inferences(machine, 0).into_iter().flat_map(|(_, premises)| premises).collect();
    let entry = |&node: &u32| {
        let inferences = forest.written_inferences(machine, node).into_iter();
        let inferences = inferences.map(|(name, premises)| {
            Ok((rule_name(machine, name)?, premises.iter().map(|p| numbers[p]).collect()))
        });
        let inferences = inferences.collect::<Flow<_>>()?;
        Ok(ForestItem {
            item: Printer::item(machine, forest.items[node as usize])?,
            is_goal: goals.contains(&node),
            inferences,
        })
    };
    nodes.iter().map(entry).collect()
}

/// A line for each rule, and for each table that is derived from the sentence.
pub(super) fn profile(machine: &Machine<'_>) -> Vec<RuleProfile> {
    let (plan, program) = (machine.plan, &machine.plan.program);
    let line = |rule: String| RuleProfile { rule, ..RuleProfile::default() };
    let mut lines: Vec<_> = program.rules.iter().map(|rule| line(rule.figure.name.clone())).collect();
    for (variant, tally) in plan.variants.iter().zip(&machine.tallies) {
        let (layout, declared) = (&plan.layouts[variant.relation], program.relations.get(variant.relation));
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
        if layout.role == Role::Item || variant.rule.is_none() {
            lines[at].inferences += tally.inferences;
            lines[at].new_items += tally.new_rows;
        }
    }
    lines
}
