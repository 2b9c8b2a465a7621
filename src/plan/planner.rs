//! Runs the planning passes.

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::executable::{Call, Layout, Plan, Role, Stratum, Variant};
use super::groundness::{Groundness, all_columns};
use super::joins::IndexSpec;
use super::ops::{OpKind, OpTree, ROW_REGISTER};
use super::steps::{Routine, TrieSpec};
use super::strata::{Rank, Stage, reads};
use super::{positions, unfold};
use crate::lang::{GOAL, Goal, GoalKind, LENGTH, Origin, POSITION, Place, Program, RelationId, WORD};
use crate::term::{Bindings, Store, Term, Value};

pub(crate) struct FactSummary {
    pub(crate) rows: usize,
    pub(crate) ground_columns: u64,
    pub(crate) atomic_columns: u64,
}

/// What the planner is told about the grammar and the run.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(crate) facts: FxHashMap<RelationId, FactSummary>,
    pub(crate) profile: bool,
    pub(crate) unfactored: bool,
}

/// The ops for a relation's rows hang from these. They are one node unless the relation is
/// joined with itself, when a batch must be filed first.
#[derive(Clone, Copy)]
pub(super) struct Roots {
    pub(super) filing: usize,
    pub(super) firing: usize,
}

/// What makes two joins the same: their stratum, the kinds of their goals, which
/// columns are kept atomic, and their terms.
type JoinShape = (Rank, Vec<String>, Vec<bool>, Vec<Term>);

pub(super) struct Planner<'a> {
    pub(super) analysis: Analysis,
    pub(super) inputs: &'a Inputs,
    pub(super) groundness: Groundness,
    pub(super) positions: Vec<u64>,
    pub(super) layouts: Vec<Layout>,
    pub(super) variants: Vec<Variant>,
    pub(super) intermediates: FxHashMap<JoinShape, RelationId>,
    pub(super) ops: OpTree,
    pub(super) roots: Vec<Roots>,
    pub(super) key_tables: Vec<(usize, bool)>,
    pub(super) indexes: Vec<Option<IndexSpec>>,
    pub(super) tries: Vec<TrieSpec>,
    pub(super) calls: Vec<Call>,
    pub(super) places: Vec<Place>,
    routines: Vec<(Routine, usize)>,
}

impl Plan {
    pub(crate) fn new(analysis: Analysis, inputs: &Inputs) -> Self {
        let mut planner = Planner::new(analysis, inputs);
        let is_transition_system = planner.is_transition_system();
        let written = planner.variants.clone();
        let strata = planner.plan_rules();
        let queries = planner.queries();
        Self {
            program: planner.analysis.program,
            layouts: planner.layouts,
            variants: planner.variants,
            written,
            strata,
            registers: planner.ops.registers as usize,
            constants: planner.ops.constants,
            key_lengths: planner.key_tables.iter().map(|(length, _)| *length).collect(),
            index_count: planner.indexes.len(),
            tries: planner.tries,
            calls: planner.calls,
            routines: planner.routines,
            places: planner.places,
            queries,
            is_transition_system,
        }
    }
}

/// The rules, and the clauses of the tables that something needs.
fn written_variants(analysis: &Analysis) -> Vec<Variant> {
    let (program, live) = (&analysis.program, analysis.live());
    let rules = program
        .rules
        .iter()
        .enumerate()
        .map(|(at, rule)| Variant::new(Some(at), rule.relation, rule.name, rule.clause.clone()));
    let tables = (0..live.len()).filter(|&id| live[id] && analysis.stored[id]);
    let clauses = tables.flat_map(|id| {
        program.relations[id].clauses.iter().map(move |c| Variant::new(None, id, Term::NIL, c.clone()))
    });
    rules.chain(clauses).collect()
}

fn infer_groundness(analysis: &Analysis, inputs: &Inputs, variants: &[Variant]) -> Groundness {
    let assumed = |(id, relation): (RelationId, &crate::lang::Relation)| {
        let given = inputs.facts.get(&id).map_or(all_columns(relation.arity), |facts| facts.ground_columns);
        let restricted = relation.restrictions.iter().fold(0, |columns, (column, _)| columns | 1 << column);
        analysis.stored[id].then_some(if relation.origin == Origin::Proof { 0 } else { given & !restricted })
    };
    let mut groundness =
        Groundness::new(analysis.program.relations.iter().enumerate().map(assumed).collect());
    groundness.infer(
        &analysis.program,
        &variants.iter().map(|variant| (variant.relation, &variant.clause)).collect::<Vec<_>>(),
    );
    groundness
}

impl<'a> Planner<'a> {
    pub(super) fn new(analysis: Analysis, inputs: &'a Inputs) -> Self {
        let variants = written_variants(&analysis);
        let groundness = infer_groundness(&analysis, inputs, &variants);
        let reach = positions::flow(&analysis.program, &[(WORD, 0b101)]);
        let layout = |(id, relation): (RelationId, &crate::lang::Relation)| {
            let ground_columns = groundness.columns[id].unwrap_or(0);
            let is_single = id == LENGTH || relation.origin == Origin::Parameter;
            Layout {
                role: if relation.origin == Origin::Item { Role::Item } else { Role::Table },
                arity: relation.arity,
                stored: analysis.stored[id],
                is_ground: ground_columns == all_columns(relation.arity),
                rank: analysis.ranks[id],
                reach: relation.at.map_or(reach[id], |column| 1 << column),
                subsumers: None,
                on_row: vec![],
                ground_columns,
                atomic_columns: 0,
                size: if is_single { Some(1) } else { inputs.facts.get(&id).map(|facts| facts.rows) },
            }
        };
        Self {
            layouts: analysis.program.relations.iter().enumerate().map(layout).collect(),
            positions: positions::flow(&analysis.program, &[(WORD, 0b101), (LENGTH, 1), (POSITION, 1)]),
            analysis,
            inputs,
            groundness,
            variants,
            intermediates: FxHashMap::default(),
            ops: OpTree::default(),
            roots: vec![],
            key_tables: vec![],
            indexes: vec![],
            tries: vec![],
            calls: vec![],
            places: vec![],
            routines: vec![],
        }
    }

    pub(super) fn store(&self) -> &Store {
        &self.analysis.program.store
    }

    /// The terms with their variables numbered in order of appearance.
    pub(super) fn canonical(&mut self, terms: &[Term]) -> Vec<Term> {
        let mut bindings = Bindings::default();
        let frame = bindings.frame(self.store().variables(terms));
        bindings
            .snapshot_all(&mut self.analysis.program.store, terms.iter().map(|&term| Value::new(term, frame)))
    }

    pub(super) fn add_layout(&mut self, role: Role, arity: usize, rank: Rank) -> RelationId {
        let ground_columns = all_columns(arity);
        let (stored, is_ground, on_row) = (true, true, vec![]);
        self.layouts.push(Layout {
            role,
            arity,
            stored,
            is_ground,
            rank,
            reach: 0,
            subsumers: None,
            on_row,
            ground_columns,
            atomic_columns: 0,
            size: None,
        });
        self.groundness.columns.push(Some(ground_columns));
        self.positions.push(0);
        self.layouts.len() - 1
    }

    /// Whether `relation` may still gain rows while the rules for `reader` run.
    pub(super) fn is_growing(&self, relation: RelationId, reader: RelationId) -> bool {
        let rank = self.layouts[reader].rank;
        let is_reached =
            |id: RelationId| self.analysis.stored[id] && self.analysis.dependencies.depends(relation, id);
        match self.layouts[relation].stored {
            true => self.layouts[relation].rank == rank,
            false => {
                (0..self.analysis.stored.len()).any(|id| self.layouts[id].rank == rank && is_reached(id))
            }
        }
    }

    fn is_transition_system(&self) -> bool {
        let on_chart = |relation: RelationId| self.layouts[relation].rank.0 == Stage::Chart;
        self.variants.iter().filter(|variant| on_chart(variant.relation)).all(|variant| {
            let uses = reads(&variant.clause.body).filter(|(relation, ..)| on_chart(*relation)).count();
            let is_item = |goal: &&Goal| matches!(goal.kind, GoalKind::Premise(id) if self.layouts[id].role == Role::Item);
            uses <= 1 && uses == variant.clause.body.iter().filter(is_item).count()
        })
    }

    /// The goals that trigger the rule; `None` if it reads its own stratum in some other way too.
    fn triggers(&self, variant: &Variant) -> Option<Vec<usize>> {
        let body = &variant.clause.body;
        let is_trigger = |at: &usize| {
            self.stored_relation(&body[*at]).is_some_and(|id| self.is_growing(id, variant.relation))
        };
        let triggers: Vec<_> = (0..body.len()).filter(is_trigger).collect();
        (reads(body).filter(|(id, ..)| self.is_growing(*id, variant.relation)).count() == triggers.len())
            .then_some(triggers)
    }

    fn rewrite(&mut self, written: &Variant) {
        let mut rewritten = vec![];
        for variant in unfold::split_alternatives(written, |id| self.is_growing(id, written.relation)) {
            let reads_ground = variant
                .clause
                .body
                .iter()
                .all(|goal| self.stored_relation(goal).is_none_or(|id| self.layouts[id].is_ground));
            let mut parts = if reads_ground {
                unfold::unfold(&mut self.analysis, &variant)
            } else {
                vec![variant.clone()]
            };
            if !parts.iter().all(|part| self.ground_flows(part).is_some()) {
                parts = vec![variant];
            }
            rewritten.extend(parts);
        }
        let is_alone = rewritten.len() == 1 && !self.has_namesake(written);
        for mut variant in rewritten {
            variant.atomic = self.atomic_variables(&variant.clause.body);
            if !self.inputs.unfactored && self.triggers(&variant).is_some() {
                self.factor(&mut variant, is_alone);
            }
            self.variants.push(variant);
        }
    }

    /// Whether another rule can conclude the same relation under the same name.
    fn has_namesake(&self, written: &Variant) -> bool {
        let Program { rules, store, .. } = &self.analysis.program;
        let mut bindings = Bindings::default();
        let mut rivals = rules
            .iter()
            .enumerate()
            .filter(|(at, rule)| Some(*at) != written.rule && rule.relation == written.relation);
        rivals.any(|(_, rule)| {
            let [own, other] = [written.name, rule.name].map(|name| bindings.fresh(store, name));
            bindings.unifiable(store, own, other)
        })
    }

    fn joins_itself(&self, relation: RelationId) -> bool {
        self.variants.iter().any(|variant| {
            variant.clause.body.iter().filter(|goal| goal.relation() == Some(relation)).count() > 1
        })
    }

    pub(super) fn plan_rules(&mut self) -> Vec<Stratum> {
        self.infer_atomic_columns();
        for written in std::mem::take(&mut self.variants) {
            self.rewrite(&written);
        }
        for relation in 0..self.layouts.len() {
            let filing = self.ops.root();
            let firing = if self.joins_itself(relation) { self.ops.root() } else { filing };
            self.roots.push(Roots { filing, firing });
        }
        let mut ranks: Vec<_> =
            self.layouts.iter().filter(|layout| layout.stored).map(|layout| layout.rank).collect();
        ranks.sort_unstable();
        ranks.dedup();
        let starts: Vec<_> = ranks.iter().map(|_| [self.ops.root(), self.ops.root()]).collect();
        for number in 0..self.variants.len() {
            let rank = self.layouts[self.variants[number].relation].rank;
            self.compile(number, starts[ranks.partition_point(|other| *other < rank)]);
        }
        for number in 0..self.variants.len() {
            self.variants[number].new_unless = self.novelty(number);
        }
        for relation in 0..self.layouts.len() {
            let Roots { filing, firing } = self.roots[relation];
            for root in [filing].into_iter().chain((firing != filing).then_some(firing)) {
                self.ops.flatten(root, &mut self.layouts[relation].on_row);
            }
        }
        let stratum = |(rank, roots): (Rank, [usize; 2])| {
            let [seeds, repeated] = roots.map(|root| {
                let mut ops = vec![];
                self.ops.flatten(root, &mut ops);
                ops
            });
            let is_member = |id: &RelationId| self.layouts[*id].stored && self.layouts[*id].rank == rank;
            Stratum { rank, relations: (0..self.layouts.len()).filter(is_member).collect(), seeds, repeated }
        };
        ranks.into_iter().zip(starts).map(stratum).collect()
    }

    fn compile(&mut self, number: usize, [seeds, repeated]: [usize; 2]) {
        let variant = self.variants[number].clone();
        let body = &variant.clause.body;
        let triggers = self.triggers(&variant);
        let flows = triggers.as_ref().and_then(|_| self.ground_flows(&variant));
        self.variants[number].premises =
            body.iter().filter(|goal| goal.is_premise()).filter_map(Goal::relation).collect();
        self.variants[number].is_ground = flows.is_some();
        let root_of = |at: usize| self.roots[body[at].relation().unwrap_or(GOAL)].firing;
        let plans: Vec<_> = match triggers {
            None => vec![(None, repeated)],
            Some(triggers) if triggers.is_empty() => vec![(None, seeds)],
            Some(triggers) => triggers.into_iter().map(|at| (Some(at), root_of(at))).collect(),
        };
        for (trigger, mut root) in plans {
            if let Some(flows) = &flows {
                self.compile_join(number, flows, trigger, root);
                continue;
            }
            let (routine, order) = self.rule_routine(body, variant.clause.names.len(), trigger);
            let relation = trigger.and_then(|at| body[at].relation()).map(|relation| relation as u32);
            self.ops.descend(
                &mut root,
                OpKind::General { routine: self.routines.len() as u32, trigger: relation },
                &[ROW_REGISTER],
                0,
            );
            self.routines.push((routine, number));
            self.variants[number].orders.push((trigger.is_some(), order));
        }
    }
}
