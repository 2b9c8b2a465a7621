//! Makes a rule that negates its own recursion wait until the rows that it asks about are finished.
//!
//! It gets a lookup of its conclusion's positions in a gate. The engine adds a gate's rows in order,
//! each time that nothing else is left to derive.

use crate::lang::{Goal, GoalKind};
use crate::plan::check::{Analysis, Level, Measure, reads};
use crate::plan::meaning::Columns;
use crate::plan::rule_set::{Gate, Role, RuleSet};

pub(super) fn add_gates(analysis: &Analysis, rules: &mut RuleSet) {
    let mut variants = std::mem::take(&mut rules.variants);
    for variant in &mut variants {
        let Some(Level { measure, step }) = analysis.levels[variant.relation] else { continue };
        let waits = |goal: &Goal| {
            reads(std::slice::from_ref(goal)).any(|(id, is_negative, _)| {
                analysis.dependencies.mutual(variant.relation, id)
                    && (is_negative || !rules.layouts[id].stored)
            })
        };
        let Some(at) = variant.clause.body.iter().position(waits) else { continue };
        let args = match measure {
            Measure::End(end) => vec![variant.clause.head[end]],
            Measure::Span(start, end) => vec![variant.clause.head[start], variant.clause.head[end]],
        };
        let is_it =
            |gate: &&Gate| gate.step == step && analysis.dependencies.mutual(gate.member, variant.relation);
        let relation = rules.gates.iter().find(is_it).map(|gate| gate.relation).unwrap_or_else(|| {
            let rank = rules.layouts[variant.relation].rank;
            let relation = rules.add_table(Role::Table, args.len(), rank, Columns::all(args.len()));
            rules.layouts[relation].positions = (1 << args.len()) - 1;
            rules.gates.push(Gate { relation, step, member: variant.relation });
            relation
        });
        let place = variant.clause.body[at].place.clone();
        variant.clause.body.insert(at, Goal { kind: GoalKind::Call(relation), args, place });
    }
    rules.gates.sort_by_key(|gate| gate.step);
    rules.variants = variants;
}
