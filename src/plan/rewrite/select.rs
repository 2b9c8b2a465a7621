//! Chooses what is derived for a grammar: the rules, and the tables that something needs.

use crate::lang::{Clause, LENGTH, Origin, Program, Relation, RelationId, Supply, WORD};
use crate::plan::check::{Analysis, RowOrder, Stage, Storage, reads};
use crate::plan::meaning::{Columns, Kind, Meaning};
use crate::plan::positions::PositionColumns;
use crate::plan::rule_set::{Facts, Inputs, Layout, Role, RuleSet, Variant};
use crate::plan::variables::of_terms;
use crate::term::Term;

/// `used` says which of the rules to take.
pub(super) fn select(analysis: &Analysis, used: &[bool], facts: Facts, inputs: Inputs) -> RuleSet {
    let (program, live) = (&analysis.program, analysis.live(|rule| used[rule]));
    let mut stored: Vec<_> = (0..live.len()).map(|id| analysis.is_stored(id)).collect();
    let positions = PositionColumns::new(analysis);
    loop {
        let variants = variants(analysis, used, inputs, |id| live[id] && stored[id]);
        let mut rules = RuleSet {
            layouts: layouts(analysis, &stored, &positions, &facts, inputs),
            variants,
            facts: vec![],
            gates: vec![],
            meaning: Meaning::default(),
            inputs,
        };
        infer_kinds(program, &mut rules, &facts);
        let mut is_settled = true;
        for &id in analysis.dependencies.in_order() {
            if analysis.storage[id] == Storage::Finite
                && live[id]
                && stored[id]
                && !may_store(program, &mut rules, id)
            {
                (stored[id], is_settled) = (false, false);
                rules.meaning.run_on_demand(id, &[]);
            }
        }
        if is_settled {
            return RuleSet { facts, ..rules };
        }
    }
}

/// Whether a finite helper's table gives just what running it on demand would, errors and limits included.
/// The grammar's tables are simply tried, since an error there shows before any sentence is read.
fn may_store(program: &Program, rules: &mut RuleSet, helper: RelationId) -> bool {
    let is_tried = rules.layouts[helper].rank.0 == Stage::Grammar;
    program.relations[helper].clauses.iter().all(|Clause { head, body, .. }| {
        let reading = rules.meaning.read(program, head, body);
        let is_risky = match is_tried {
            true => {
                rules.inputs.cautious
                    && (reading.can_fail() || reads(body).any(|(id, ..)| !rules.meaning.is_stored(id)))
            }
            false => reading.can_fail() || reading.may_not_end,
        };
        !is_risky && reading.watched().is_disjoint(&of_terms(&program.store, head))
    })
}

fn variants(
    analysis: &Analysis,
    used: &[bool],
    inputs: Inputs,
    is_derived: impl Fn(RelationId) -> bool,
) -> Vec<Variant> {
    let program = &analysis.program;
    let rules = program.rules.iter().enumerate().filter(|(at, _)| used[*at]).map(|(at, rule)| Variant {
        keeps_order: analysis.is_transition_system && inputs.chooses,
        ..Variant::new(Some(at), rule.relation, rule.name, rule.clause.clone())
    });
    let tables = (0..program.relations.len()).filter(|&id| is_derived(id)).flat_map(|id| {
        program.relations[id].clauses.iter().map(move |clause| Variant {
            keeps_order: analysis.row_orders[id] == RowOrder::Written
                || analysis.row_orders[id] == RowOrder::Chosen && inputs.chooses,
            ..Variant::new(None, id, Term::NIL, clause.clone())
        })
    });
    rules.chain(tables).collect()
}

fn layouts(
    analysis: &Analysis,
    stored: &[bool],
    positions: &PositionColumns,
    facts: &Facts,
    inputs: Inputs,
) -> Vec<Layout> {
    let program = &analysis.program;
    let ranks = analysis.ranks.iter().zip(stored).map(|(&rank, stored)| stored.then_some(rank));
    let latest = analysis.dependencies.greatest(ranks.collect());
    let layout = |(id, relation): (RelationId, &Relation)| Layout {
        role: if relation.origin == Origin::Item { Role::Item } else { Role::Table },
        arity: relation.arity,
        stored: stored[id],
        is_ground: false,
        rank: analysis.ranks[id],
        reach: relation.at.map_or(positions.of_words[id], |column| 1 << column),
        is_sorted: analysis.row_orders[id] == RowOrder::Sorted,
        positions: positions.all[id],
        latest: latest[id],
        is_finite: analysis.is_stored(id),
        size: (id == LENGTH && !inputs.automaton).then_some(1),
    };
    let mut layouts: Vec<_> = program.relations.iter().enumerate().map(layout).collect();
    facts.iter().for_each(|(id, rows)| layouts[*id].size = Some(rows.len()));
    layouts
}

/// Finds afresh what the columns hold, and so which relations are ground.
pub(super) fn infer_kinds(program: &Program, rules: &mut RuleSet, facts: &Facts) {
    let assumed = |(id, layout): (RelationId, &Layout)| {
        let (all, declared) = (Columns::all(layout.arity), program.relations.get(id));
        layout.stored.then(|| match declared.map(|relation| (relation.origin, &relation.restrictions)) {
            _ if id == WORD => all.except(0b010).with(&[Kind::Ground, Kind::Atomic], 0b010),
            Some((Origin::Input, _)) => program.relations[id].supply.as_deref().map_or(all, supplied),
            Some((Origin::Proof, _)) => Columns::default(),
            Some((Origin::Grammar { .. }, _)) => Columns::ground(layout.arity),
            Some((_, restricted)) => {
                all.except(restricted.iter().fold(0, |bits, (column, _)| bits | 1 << column))
            }
            None => all,
        })
    };
    let mut columns: Vec<_> = rules.layouts.iter().enumerate().map(assumed).collect();
    for (id, rows) in facts {
        columns[*id] = Some(Columns::of_rows(&program.store, rules.layouts[*id].arity, rows));
    }
    rules.meaning = Meaning::new(columns);
    rules.meaning.infer(program, rules.variants.iter().map(|variant| (variant.relation, &variant.clause)));
    for (id, layout) in rules.layouts.iter_mut().enumerate() {
        let ground = rules.meaning.columns(id).map_or(0, |columns| columns.of(Kind::Ground));
        layout.is_ground = ground.count_ones() as usize == layout.arity;
    }
}

/// A fact that does not fit these is refused as it is read.
fn supplied(supply: &Supply) -> Columns {
    let ground =
        Columns::ground(supply.defaults.len()).except(supply.category.map_or(0, |column| 1 << column));
    ground.with(&[Kind::Atomic, Kind::Number, Kind::Small], supply.positions)
}
