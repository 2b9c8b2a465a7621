//! Turns scheduled rules into what the engine runs.

mod ground;
mod novelty;
mod ops;
mod queries;
mod steps;

pub(crate) use ground::Call;
use ground::GroundCompiler;
use ops::NodeId;
pub(crate) use ops::{Horizon, Op, OpKind, ROW_REGISTER, Register};
pub(crate) use queries::Queries;
use steps::StepCompiler;
pub(crate) use steps::{Aggregation, Instruction, MAX_TRIE_DEPTH, Routine, Scan, Selector, Taken, TrieSpec};

use super::check::Rank;
use super::executable::{Outline, Plan, Stratum};
use super::ids::{RoutineId, VariantId};
use super::order::{Schedule, Start};
use super::rule_set::{RuleSet, Variant};
use super::variables::{Variables, as_terms};
use crate::lang::{Program, RelationId, Rule};
use crate::request::checkpoint;

/// One join of a rule that needs the unifier.
pub(crate) struct Firing {
    pub(crate) routine: Routine,
    pub(crate) trigger: Option<RelationId>,
    /// If not, it runs only for the errors that it may raise.
    pub(crate) concludes: bool,
}

/// Where the ops of one stratum's untriggered joins hang.
struct Starts {
    rank: Rank,
    /// Joins under one root share ops and run interleaved, so one that keeps its order starts a new root.
    seeds: Vec<NodeId>,
    repeated: NodeId,
}

pub(super) fn compile(
    mut program: Program,
    is_transition_system: bool,
    written: Vec<Variant>,
    mut rules: RuleSet,
    schedules: Vec<Schedule>,
) -> Plan {
    let watched = watched_by_ground_rules(&program, &mut rules, &schedules);
    let novelty = |(at, schedule): (usize, &Schedule)| {
        schedule.flows.as_ref().and_then(|_| novelty::novelty(&program, &rules, VariantId::new(at)))
    };
    let new_unless = schedules.iter().enumerate().map(novelty).collect();

    // The compilers add terms to the store while they read the rest of the program.
    let mut store = std::mem::take(&mut program.store);
    let mut ground =
        GroundCompiler::new(&program, StepCompiler { store: &mut store, rules: &rules, tries: vec![] });
    let (starts, firings) = compile_joins(&mut ground, &rules, &schedules);
    let on_row = (0..rules.layouts.len()).map(|relation| ground.on_row(relation)).collect();
    let stratum = |Starts { rank, seeds, repeated }| {
        let is_member = |id: &RelationId| rules.layouts[*id].stored && rules.layouts[*id].rank == rank;
        let relations = (0..rules.layouts.len()).filter(is_member).collect();
        let gates = rules.gates.iter().map(|gate| gate.relation).filter(is_member).collect();
        Stratum {
            rank,
            relations,
            gates,
            seeds: ground.flatten(&seeds),
            repeated: ground.flatten(&[repeated]),
        }
    };
    let strata = starts.into_iter().map(stratum).collect();

    let GroundCompiler { mut steps, ops, key_tables, indexes, calls, places, .. } = ground;
    let subsumer = |id: RelationId| {
        let arity = program.relations.get(id).filter(|relation| relation.subsume)?.arity;
        Some(steps.trie(id, &as_terms(0..arity), &(0..arity).collect()).0)
    };
    let subsumers = (0..rules.layouts.len()).map(subsumer).collect();
    let (queries, tries) = (Queries::new(&mut steps, &program, &watched), steps.tries);
    Plan {
        program: Program { store, ..program },
        is_transition_system,
        facts: rules.facts,
        strata,
        layouts: rules.layouts,
        on_row,
        subsumers,
        variants: rules.variants,
        new_unless,
        registers: ops.registers as usize,
        constants: ops.constants,
        key_lengths: key_tables.iter().map(|(length, _)| *length).collect(),
        index_count: indexes.len(),
        places,
        calls,
        tries,
        firings,
        queries,
        outline: Outline { written, schedules, meaning: rules.meaning, inputs: rules.inputs },
    }
}

fn watched_by_ground_rules(
    program: &Program,
    rules: &mut RuleSet,
    schedules: &[Schedule],
) -> Vec<Option<Variables>> {
    let mut is_ground = vec![true; program.rules.len()];
    for (variant, _) in rules.variants.iter().zip(schedules).filter(|(_, schedule)| schedule.flows.is_none())
    {
        variant.rule.into_iter().for_each(|rule| is_ground[rule] = false);
    }
    let watched = |(rule, is_ground): (&Rule, bool)| {
        let concluded = [&rule.clause.head[..], &[rule.name]].concat();
        is_ground.then(|| rules.meaning.read(program, &concluded, &rule.clause.body).watched())
    };
    program.rules.iter().zip(is_ground).map(watched).collect()
}

fn compile_joins(
    ground: &mut GroundCompiler<'_>,
    rules: &RuleSet,
    schedules: &[Schedule],
) -> (Vec<Starts>, Vec<Firing>) {
    checkpoint();
    let mut ranks: Vec<_> =
        rules.layouts.iter().filter(|layout| layout.stored).map(|layout| layout.rank).collect();
    ranks.sort_unstable();
    ranks.dedup();
    let start = |&rank| Starts { rank, seeds: vec![ground.ops.root()], repeated: ground.ops.root() };
    let (mut starts, mut firings): (Vec<_>, _) = (ranks.iter().map(start).collect(), vec![]);
    for (number, (variant, schedule)) in rules.variants.iter().zip(schedules).enumerate() {
        let own = &mut starts[ranks.partition_point(|rank| *rank < rules.layouts[variant.relation].rank)];
        let (number, body) = (VariantId::new(number), &variant.clause.body);
        for join in &schedule.joins {
            let trigger = if let Start::Trigger(at) = join.start { body[at].relation() } else { None };
            let mut root = match (trigger, join.start) {
                (Some(relation), _) => ground.firing_root(relation),
                (_, Start::Repeated) => own.repeated,
                _ => {
                    own.seeds.extend(variant.keeps_order.then(|| ground.ops.root()));
                    own.seeds[own.seeds.len() - 1]
                }
            };
            if let Some(flows) = &schedule.flows {
                ground.join(number, flows, join, root);
                continue;
            }
            let routine = RoutineId::new(firings.len());
            ground.ops.descend(&mut root, OpKind::General { routine }, number, &[ROW_REGISTER], 0);
            let routine = ground.steps.join(body, variant.clause.names.len(), join);
            firings.push(Firing { routine, trigger, concludes: join.concludes });
        }
    }
    (starts, firings)
}
