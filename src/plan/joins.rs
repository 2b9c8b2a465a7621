//! Compiles a rule over ground rows to ops: one join order, with its indexes, for each trigger.

use rustc_hash::FxHashMap;

use super::executable::{Call, Role, Variant};
use super::ops::{Horizon, OpKind, ROW_REGISTER, Register};
use super::planner::Planner;
use super::strata::{Stage, reads};
use super::variables::{Variables, as_terms, covered, exposed, in_order, of_goal, of_goals, of_terms};
use crate::lang::{Builtin, Goal, GoalKind, RelationId, WORD};
use crate::term::{Term, deep};

/// A relation's rows that match a pattern, filed by some of its variables.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct IndexSpec {
    pub(super) relation: RelationId,
    /// The pattern's arguments, then the key's variables, then the payload's.
    terms: Vec<Term>,
    key_length: usize,
    /// The places in the key that must be atomic.
    guarded: Vec<bool>,
}

/// What a goal is given and what it must give, going by the order in which the rule is written.
#[derive(Clone)]
pub(super) struct Flow {
    inputs: Variables,
    outputs: Variables,
}

/// One plan under construction.
struct Join {
    at: usize,
    registers: FxHashMap<usize, Register>,
    /// The register with the row number of each goal that has been matched.
    rows: FxHashMap<usize, Register>,
}

impl Join {
    fn new(at: usize) -> Self {
        Self { at, registers: FxHashMap::default(), rows: FxHashMap::default() }
    }

    fn bound(&self) -> Variables {
        self.registers.keys().copied().collect()
    }

    fn inputs(&self, variables: impl IntoIterator<Item = usize>) -> Vec<Register> {
        variables.into_iter().map(|variable| self.registers[&variable]).collect()
    }
}

pub(super) fn has_record(store: &crate::term::Store, term: Term) -> bool {
    !term.is_ground()
        && (term.is_record()
            || term == Term::ANY
            || deep(|| store.args(term).iter().any(|&arg| has_record(store, arg))))
}

impl Planner<'_> {
    pub(super) fn stored_relation(&self, goal: &Goal) -> Option<RelationId> {
        goal.relation().filter(|&relation| self.layouts[relation].stored)
    }

    /// The flow through each goal, if every value that passes between goals is ground.
    pub(super) fn ground_flows(&mut self, variant: &Variant) -> Option<Vec<Flow>> {
        let (program, clause) = (&self.analysis.program, &variant.clause);
        let concluded = [&clause.head[..], &[variant.name]].concat();
        let (mut bound, mut flows) = (Variables::new(), vec![]);
        let declared = program.relations.get(variant.relation);
        if declared.is_some_and(|relation| relation.subsume || !relation.restrictions.is_empty()) {
            return None;
        }
        for (at, goal) in clause.body.iter().enumerate() {
            let own = of_goal(&program.store, goal);
            let ground = match self.stored_relation(goal) {
                Some(id)
                    if !self.layouts[id].is_ground
                        || goal.args.iter().any(|&arg| has_record(&program.store, arg)) =>
                {
                    return None;
                }
                Some(_) => own.clone(),
                None => self.groundness.after(program, std::slice::from_ref(goal), &bound),
            };
            let later = clause.body[at + 1..].iter();
            let needed = &of_goals(&program.store, later) | &of_terms(&program.store, &concluded);
            let visible = if matches!(goal.kind, GoalKind::Not(_)) {
                Variables::new()
            } else {
                exposed(&program.store, goal)
            };
            let outputs = &(&visible & &needed) - &bound;
            outputs.is_subset(&ground).then_some(())?;
            flows.push(Flow { inputs: &own & &bound, outputs: outputs.clone() });
            bound.extend(outputs);
        }
        concluded.iter().all(|&term| covered(&program.store, term, &bound)).then_some(flows)
    }

    /// Adds the plan under `root`. With a trigger, that goal is matched by the row in the registers.
    pub(super) fn compile_join(
        &mut self,
        number: usize,
        flows: &[Flow],
        trigger: Option<usize>,
        root: usize,
    ) {
        let (variant, mut join) = (self.variants[number].clone(), Join::new(root));
        let body = &variant.clause.body;
        let mut order: Vec<_> = trigger.into_iter().collect();
        if let Some(trigger) = trigger {
            self.match_row(&mut join, &body[trigger].args);
            join.rows.insert(trigger, ROW_REGISTER);
            let guarded = &join.bound() & &self.unproven(&variant, &body[trigger]);
            self.guard(&mut join, guarded);
        }
        if self.inputs.profile {
            self.op(&mut join, OpKind::Attempt { variant: number as u32 }, &[], 0);
        }
        while let Some(next) = self.next_goal(body, flows, &order, &join.bound()) {
            match self.stored_relation(&body[next]) {
                Some(_) => self.lookup(&mut join, &variant, next, trigger, order.len() == 1),
                None => self.test(&mut join, number, next, &flows[next]),
            }
            order.push(next);
        }
        self.emit(&mut join, number);
        self.variants[number].orders.push((trigger.is_some(), order));
    }

    /// Tests keep their written order, since one may guard the next. Lookups may go first.
    fn next_goal(&self, body: &[Goal], flows: &[Flow], done: &[usize], bound: &Variables) -> Option<usize> {
        let left: Vec<_> = (0..body.len()).filter(|at| !done.contains(at)).collect();
        let is_lookup = |at: &usize| self.stored_relation(&body[*at]).is_some();
        let is_disequality = |at: &usize| {
            matches!(body[*at].kind, GoalKind::Builtin(Builtin::Differ)) && flows[*at].inputs.is_subset(bound)
        };
        let first = *left.first()?;
        if let Some(test) =
            left.iter().copied().find(is_disequality).or(Some(first).filter(|first| !is_lookup(first)))
        {
            return Some(test);
        }
        let cost = |at: usize| {
            let (goal, own) = (&body[at], of_terms(self.store(), &body[at].args));
            let free = (&own - bound).len();
            let is_one_word = goal.relation() == Some(WORD)
                && [0, 2].iter().any(|&end| covered(self.store(), goal.args[end], bound));
            let is_single = goal.relation().is_some_and(|relation| self.layouts[relation].size == Some(1));
            let class = if free == 0 {
                0
            } else if is_one_word || is_single {
                1
            } else if free < own.len() {
                2
            } else {
                3
            };
            let is_behind_test = left.iter().any(|earlier| *earlier < at && !is_lookup(earlier));
            (class, is_behind_test, std::cmp::Reverse(own.len() - free), at)
        };
        left.iter().copied().filter(is_lookup).min_by_key(|&at| cost(at))
    }

    fn op(&mut self, join: &mut Join, kind: OpKind, inputs: &[Register], outputs: usize) -> Register {
        self.ops.descend(&mut join.at, kind, inputs, outputs)
    }

    /// The variables that the rule needs to be atomic, where this goal does not show that they are.
    fn unproven(&self, variant: &Variant, goal: &Goal) -> Variables {
        &variant.atomic - &self.atomic_variables(std::slice::from_ref(goal))
    }

    fn guard(&mut self, join: &mut Join, variables: impl IntoIterator<Item = usize>) {
        for register in join.inputs(variables) {
            self.op(join, OpKind::Atomic, &[register], 0);
        }
    }

    fn match_row(&mut self, join: &mut Join, pattern: &[Term]) {
        for (column, &term) in pattern.iter().enumerate() {
            self.match_term(join, term, column as Register);
        }
    }

    fn match_term(&mut self, join: &mut Join, pattern: Term, from: Register) {
        if let Some(variable) = pattern.as_var().filter(|variable| !join.registers.contains_key(variable)) {
            join.registers.insert(variable, from);
        } else if pattern.is_var() || pattern.is_ground() {
            let expected = self.build(join, pattern);
            self.op(join, OpKind::Same, &[from, expected], 0);
        } else {
            let (functor, args) = (self.store().functor(pattern), self.store().args(pattern).to_vec());
            let to = self.op(join, OpKind::Unpack { functor }, &[from], args.len());
            deep(|| args.iter().zip(to..).for_each(|(&arg, register)| self.match_term(join, arg, register)));
        }
    }

    fn build(&mut self, join: &mut Join, term: Term) -> Register {
        if let Some(variable) = term.as_var() {
            return join.registers[&variable];
        }
        if term.is_ground() {
            return self.ops.constant(term);
        }
        let (functor, args) = (self.store().functor(term), self.store().args(term).to_vec());
        let args = deep(|| self.build_all(join, &args));
        self.op(join, OpKind::Build { functor }, &args, 1)
    }

    fn build_all(&mut self, join: &mut Join, terms: &[Term]) -> Vec<Register> {
        terms.iter().map(|&term| self.build(join, term)).collect()
    }

    fn key_table(&mut self, relation: RelationId, length: usize) -> u32 {
        let table = (length, self.layouts[relation].rank.0 == Stage::Grammar);
        let known = self.key_tables.iter().position(|known| *known == table);
        known.unwrap_or_else(|| {
            self.key_tables.push(table);
            self.key_tables.len() - 1
        }) as u32
    }

    fn is_shared(&self, relation: RelationId, reader: RelationId) -> bool {
        self.layouts[relation].rank.0 == Stage::Grammar && self.layouts[reader].rank.0 != Stage::Grammar
    }

    /// The index for a goal, with the ops that keep it filled.
    fn index(
        &mut self,
        relation: RelationId,
        args: &[Term],
        key: &[usize],
        payload: &[usize],
        atomic: &Variables,
    ) -> u32 {
        let guarded = key.iter().map(|&variable| atomic.contains(variable)).collect();
        let filed = as_terms(key.iter().chain(payload).copied());
        let spec = Some(IndexSpec {
            relation,
            terms: self.canonical(&[args, &filed].concat()),
            key_length: key.len(),
            guarded,
        });
        if let Some(known) = self.indexes.iter().position(|known| *known == spec) {
            return known as u32;
        }
        let (index, mut join) = (self.indexes.len() as u32, Join::new(self.roots[relation].filing));
        self.indexes.push(spec);
        self.match_row(&mut join, args);
        self.guard(&mut join, key.iter().copied().filter(|&variable| atomic.contains(variable)));
        let (keys, key) = (self.key_table(relation, key.len()), join.inputs(key.iter().copied()));
        let mut inputs = vec![self.op(&mut join, OpKind::AddKey { keys }, &key, 1), ROW_REGISTER];
        inputs.extend(join.inputs(payload.iter().copied()));
        self.op(&mut join, OpKind::Insert { index }, &inputs, 0);
        index
    }

    fn lookup(
        &mut self,
        join: &mut Join,
        variant: &Variant,
        at: usize,
        trigger: Option<usize>,
        is_first: bool,
    ) {
        let goal = &variant.clause.body[at];
        let Some(relation) = goal.relation() else { return };
        let is_bound = |variable: &usize| join.registers.contains_key(variable);
        let key: Vec<_> = in_order(self.store(), &goal.args).into_iter().filter(is_bound).collect();
        let payload: Vec<_> =
            self.needed_outside(variant, &[at]).into_iter().filter(|variable| !is_bound(variable)).collect();
        let (index, keys) = (
            self.index(relation, &goal.args, &key, &payload, &self.unproven(variant, goal)),
            self.key_table(relation, key.len()),
        );
        let shared = self.is_shared(relation, variant.relation);
        // The partner's key is most often the one that this row is filed under, so the op is shared.
        let is_partner = is_first && trigger.is_some() && self.is_growing(relation, variant.relation);
        let find = if is_partner { OpKind::AddKey { keys } } else { OpKind::FindKey { keys, shared } };
        let key = self.op(join, find, &join.inputs(key), 1);
        let (horizon, inputs) = match trigger.filter(|&t| variant.clause.body[t].relation() == Some(relation))
        {
            None => (Horizon::All, vec![key]),
            Some(t) => {
                (if at < t { Horizon::BeforeTrigger } else { Horizon::UpToTrigger }, vec![key, ROW_REGISTER])
            }
        };
        let first_only = payload.is_empty() && !goal.is_premise();
        let row =
            self.op(join, OpKind::Lookup { index, shared, horizon, first_only }, &inputs, 1 + payload.len());
        join.rows.insert(at, row);
        join.registers.extend(payload.into_iter().zip(row + 1..));
    }

    fn test(&mut self, join: &mut Join, variant: usize, at: usize, flow: &Flow) {
        let (goal, reader) =
            (self.variants[variant].clause.body[at].clone(), self.variants[variant].relation);
        let is_given = |planner: &Self, arg: usize| {
            covered(planner.store(), goal.args[arg], &flow.inputs)
                && !has_record(planner.store(), goal.args[arg])
        };
        let is_plain = goal.args.iter().all(|&arg| !has_record(self.store(), arg));
        let place = self.places.len() as u32;
        self.places.push(goal.place.clone());
        match &goal.kind {
            GoalKind::Builtin(Builtin::Unify) if is_plain && (is_given(self, 0) || is_given(self, 1)) => {
                let given = usize::from(!is_given(self, 0));
                let value = self.build(join, goal.args[given]);
                self.match_term(join, goal.args[1 - given], value);
            }
            GoalKind::Builtin(builtin @ (Builtin::Differ | Builtin::Compare(_) | Builtin::Compute(_)))
                if is_plain && is_given(self, 0) && is_given(self, 1) =>
            {
                let kind = match builtin {
                    Builtin::Compare(comparison) => OpKind::Compare(*comparison, place),
                    Builtin::Compute(arithmetic) => OpKind::Compute(*arithmetic, place),
                    _ => OpKind::Differ,
                };
                let operands = self.build_all(join, &goal.args[..2]);
                let result = self.op(join, kind, &operands, 1);
                goal.args.get(2).into_iter().for_each(|&pattern| self.match_term(join, pattern, result));
            }
            GoalKind::Not(body) if self.absent(join, body, reader, flow) => {}
            _ => self.call(join, variant, at, flow),
        }
    }

    /// Compiles the negation of one ground table, if that is what this is.
    fn absent(&mut self, join: &mut Join, body: &[Goal], reader: RelationId, flow: &Flow) -> bool {
        let [goal] = body else { return false };
        let is_plain = goal.args.iter().all(|&arg| !has_record(self.store(), arg));
        let Some(relation) = self.stored_relation(goal).filter(|&id| is_plain && self.layouts[id].is_ground)
        else {
            return false;
        };
        let key: Vec<_> = in_order(self.store(), &goal.args)
            .into_iter()
            .filter(|variable| flow.inputs.contains(*variable))
            .collect();
        let (index, keys) = (
            self.index(relation, &goal.args, &key, &[], &Variables::new()),
            self.key_table(relation, key.len()),
        );
        self.op(
            join,
            OpKind::Absent { keys, index, shared: self.is_shared(relation, reader) },
            &join.inputs(key),
            0,
        );
        true
    }

    fn call(&mut self, join: &mut Join, variant: usize, at: usize, flow: &Flow) {
        let known = self.calls.iter().position(|call| call.goal == (variant, at));
        let call = known.unwrap_or_else(|| {
            let mut clause = self.variants[variant].clause.clone();
            clause.body = vec![clause.body.swap_remove(at)];
            let lasts =
                reads(&clause.body).all(|(relation, ..)| self.layouts[relation].rank.0 == Stage::Grammar);
            let routine = self.routine(&clause.body, clause.names.len(), &flow.inputs);
            let [inputs, outputs] =
                [&flow.inputs, &flow.outputs].map(|variables| variables.iter().map(|v| v as u32).collect());
            let Goal { kind, args, .. } = &clause.body[0];
            let is_forward = matches!(kind, GoalKind::Append(_))
                && args[2].as_var().is_some_and(|result| flow.outputs.contains(result))
                && args[..2].iter().all(|&operand| {
                    covered(self.store(), operand, &flow.inputs) && !has_record(self.store(), operand)
                });
            self.calls.push(Call {
                goal: (variant, at),
                concatenates: is_forward.then(|| [args[0], args[1]]),
                routine,
                inputs,
                outputs,
                lasts,
            });
            self.calls.len() - 1
        });
        let inputs = join.inputs(flow.inputs.iter());
        let to = self.op(join, OpKind::Call { call: call as u32 }, &inputs, flow.outputs.len());
        for (output, register) in as_terms(flow.outputs.iter()).into_iter().zip(to..) {
            self.match_term(join, output, register);
        }
    }

    fn emit(&mut self, join: &mut Join, number: usize) {
        let Variant { relation, name, clause, .. } = self.variants[number].clone();
        let mut inputs = self.build_all(join, &clause.head);
        let is_projection =
            relation >= self.analysis.program.relations.len() && self.layouts[relation].role == Role::Table;
        if is_projection {
            let (keys, index) = (self.key_table(relation, inputs.len()), self.indexes.len() as u32);
            self.indexes.push(None);
            let key = self.op(join, OpKind::AddKey { keys }, &inputs, 1);
            self.op(join, OpKind::Once { index }, &[key], 0);
        }
        if !self.layouts[relation].is_ground {
            inputs.push(self.ops.constant(Term::NIL));
        }
        if !name.is_ground() {
            inputs.push(self.build(join, name));
        }
        inputs.extend(
            clause
                .body
                .iter()
                .enumerate()
                .filter(|(_, goal)| goal.is_premise())
                .map(|(at, _)| join.rows[&at]),
        );
        self.op(join, OpKind::Emit { variant: number as u32 }, &inputs, 0);
    }
}
