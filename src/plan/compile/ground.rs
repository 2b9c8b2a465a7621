//! Compiles the joins of rules over ground rows to ops, with the indexes that they need.

use rustc_hash::FxHashMap;

use super::ops::{Horizon, NodeId, Op, OpKind, OpTree, ROW_REGISTER, Register};
use super::steps::{Routine, StepCompiler, solved_for};
use crate::lang::{Builtin, Goal, GoalKind, Place, Program, RelationId};
use crate::plan::check::{Stage, reads};
use crate::plan::ids::{CallId, IndexId, KeyTableId, PlaceId, VariantId};
use crate::plan::meaning::Kind;
use crate::plan::order::{Join, Move, Start};
use crate::plan::rule_set::{Flow, RuleSet, Variant};
use crate::plan::variables::{Variables, as_terms, canonical, covered, has_record, in_order};
use crate::term::{Store, Term, deep};

/// A goal of a ground rule that the unifier solves, once for each input.
pub(crate) struct Call {
    pub(crate) routine: Routine,
    pub(crate) inputs: Vec<u32>,
    pub(crate) outputs: Vec<u32>,
    /// The operands, if this is `++` with both given and a variable for its result.
    pub(crate) concatenates: Option<[Term; 2]>,
    /// Whether the answers hold for every sentence.
    pub(crate) lasts: bool,
}

/// A relation's rows that match a pattern, filed by some of its variables.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct IndexSpec {
    relation: RelationId,
    /// The pattern's arguments, then the key's variables, then the payload's.
    terms: Vec<Term>,
    /// For each place in the key, whether it must be atomic.
    guarded: Vec<bool>,
}

/// The ops for a relation's rows hang from these. They are one node unless the relation is
/// joined with itself, when a batch must be filed first.
#[derive(Clone, Copy)]
struct Roots {
    filing: NodeId,
    firing: NodeId,
}

/// One path of ops under construction.
struct Path {
    at: NodeId,
    owner: VariantId,
    registers: FxHashMap<usize, Register>,
    /// The register with the row number of each goal that has been matched.
    rows: FxHashMap<usize, Register>,
}

impl Path {
    fn new(at: NodeId, owner: VariantId) -> Self {
        Self { at, owner, registers: FxHashMap::default(), rows: FxHashMap::default() }
    }

    fn bound(&self) -> Variables {
        self.registers.keys().copied().collect()
    }

    fn inputs(&self, variables: impl IntoIterator<Item = usize>) -> Vec<Register> {
        variables.into_iter().map(|variable| self.registers[&variable]).collect()
    }
}

pub(super) struct GroundCompiler<'a> {
    pub(super) steps: StepCompiler<'a>,
    pub(super) ops: OpTree,
    /// Each table's key length, and whether it is the grammar's.
    pub(super) key_tables: Vec<(usize, bool)>,
    /// `None` for one that is only a set of keys.
    pub(super) indexes: Vec<Option<IndexSpec>>,
    pub(super) calls: Vec<Call>,
    pub(super) places: Vec<Place>,
    /// Its store is with `steps`.
    program: &'a Program,
    rules: &'a RuleSet,
    roots: Vec<Roots>,
    /// By the variant, the goal and its inputs.
    known_calls: FxHashMap<(VariantId, usize, Vec<usize>), CallId>,
    /// The rows that each projection has. All its joins share the set, since two may find one row.
    projected: FxHashMap<RelationId, IndexId>,
}

impl<'a> GroundCompiler<'a> {
    pub(super) fn new(program: &'a Program, steps: StepCompiler<'a>) -> Self {
        let (rules, mut ops) = (steps.rules, OpTree::default());
        let mut joins_itself = vec![false; rules.layouts.len()];
        for body in rules.variants.iter().map(|variant| &variant.clause.body) {
            for (at, relation) in
                body.iter().enumerate().filter_map(|(at, goal)| Some((at, goal.relation()?)))
            {
                joins_itself[relation] |= body[..at].iter().any(|goal| goal.relation() == Some(relation));
            }
        }
        let roots = |joins_itself| {
            let filing = ops.root();
            Roots { filing, firing: if joins_itself { ops.root() } else { filing } }
        };
        let (roots, known_calls) = (joins_itself.into_iter().map(roots).collect(), FxHashMap::default());
        Self {
            steps,
            ops,
            key_tables: vec![],
            indexes: vec![],
            projected: FxHashMap::default(),
            calls: vec![],
            places: vec![],
            program,
            rules,
            roots,
            known_calls,
        }
    }

    pub(super) fn firing_root(&self, relation: RelationId) -> NodeId {
        self.roots[relation].firing
    }

    pub(super) fn flatten(&mut self, roots: &[NodeId]) -> Vec<Op> {
        let mut ops = vec![];
        roots.iter().for_each(|&root| self.ops.flatten(root, &mut ops));
        ops
    }

    pub(super) fn on_row(&mut self, relation: RelationId) -> Vec<Op> {
        let Roots { filing, firing } = self.roots[relation];
        self.flatten(&[filing, firing][..1 + usize::from(filing != firing)])
    }

    fn store(&self) -> &Store {
        self.steps.store
    }

    fn variant(&self, path: &Path) -> &'a Variant {
        &self.rules.variants[path.owner]
    }

    /// Adds the join under `root`. A trigger is matched by the row in the registers.
    pub(super) fn join(&mut self, number: VariantId, flows: &[Flow], join: &Join, root: NodeId) {
        let path = &mut Path::new(root, number);
        let (body, mut moves) = (&self.variant(path).clause.body, &join.moves[..]);
        let trigger = if let Start::Trigger(at) = join.start { Some(at) } else { None };
        if let Some(trigger) = trigger {
            debug_assert!(matches!(moves[0], Move::Run(first) if first == trigger));
            moves = &moves[1..];
            self.match_row(path, &body[trigger].args);
            path.rows.insert(trigger, ROW_REGISTER);
            let guarded = &path.bound() & &self.unproven(path, &body[trigger]);
            self.guard(path, guarded);
        }
        if self.rules.inputs.profile {
            self.op(path, OpKind::Attempt, &[], 0);
        }
        for (place, chosen) in moves.iter().enumerate() {
            match *chosen {
                Move::Solve { goal, unknown } => self.arithmetic(path, &body[goal], unknown, None),
                Move::Run(at) | Move::Glimpse(at, _) => match self.rules.stored_relation(&body[at]) {
                    Some(relation) => self.lookup(path, relation, at, trigger, place == 0),
                    None => self.test(path, at, &flows[at]),
                },
            }
        }
        if join.concludes {
            self.emit(path);
        }
    }

    fn op(&mut self, path: &mut Path, kind: OpKind, inputs: &[Register], outputs: usize) -> Register {
        self.ops.descend(&mut path.at, kind, path.owner, inputs, outputs)
    }

    /// The variables that the rule needs to be atomic, where this goal does not show that they are.
    fn unproven(&self, path: &Path, goal: &Goal) -> Variables {
        &self.variant(path).atomic - self.rules.meaning.shown_by(self.store(), [goal]).of(Kind::Atomic)
    }

    fn guard(&mut self, path: &mut Path, variables: impl IntoIterator<Item = usize>) {
        for register in path.inputs(variables) {
            self.op(path, OpKind::Atomic, &[register], 0);
        }
    }

    fn match_row(&mut self, path: &mut Path, pattern: &[Term]) {
        for (column, &term) in pattern.iter().enumerate() {
            self.match_term(path, term, column as Register);
        }
    }

    fn match_term(&mut self, path: &mut Path, pattern: Term, from: Register) {
        if let Some(variable) = pattern.as_var().filter(|variable| !path.registers.contains_key(variable)) {
            path.registers.insert(variable, from);
        } else if pattern.is_var() || pattern.is_ground() {
            let expected = self.build(path, pattern);
            self.op(path, OpKind::Same, &[from, expected], 0);
        } else {
            let (functor, args) = (self.store().functor(pattern), self.store().args(pattern).to_vec());
            let to = self.op(path, OpKind::Unpack { functor }, &[from], args.len());
            deep(|| args.iter().zip(to..).for_each(|(&arg, register)| self.match_term(path, arg, register)));
        }
    }

    fn build(&mut self, path: &mut Path, term: Term) -> Register {
        if let Some(variable) = term.as_var() {
            return path.registers[&variable];
        }
        if term.is_ground() {
            return self.ops.constant(term);
        }
        let (functor, args) = (self.store().functor(term), self.store().args(term).to_vec());
        let args = deep(|| self.build_all(path, &args));
        self.op(path, OpKind::Build { functor }, &args, 1)
    }

    fn build_all(&mut self, path: &mut Path, terms: &[Term]) -> Vec<Register> {
        terms.iter().map(|&term| self.build(path, term)).collect()
    }

    fn key_table(&mut self, relation: RelationId, length: usize) -> KeyTableId {
        let table = (length, self.rules.layouts[relation].rank.0 == Stage::Grammar);
        KeyTableId::new(self.key_tables.iter().position(|known| *known == table).unwrap_or_else(|| {
            self.key_tables.push(table);
            self.key_tables.len() - 1
        }))
    }

    fn is_shared(&self, path: &Path, relation: RelationId) -> bool {
        let is_of_grammar = |relation: RelationId| self.rules.layouts[relation].rank.0 == Stage::Grammar;
        is_of_grammar(relation) && !is_of_grammar(self.variant(path).relation)
    }

    /// The index for a goal, with the ops that keep it filled.
    fn index(
        &mut self,
        owner: VariantId,
        (relation, args): (RelationId, &[Term]),
        key: &[usize],
        payload: &[usize],
        atomic: &Variables,
    ) -> IndexId {
        let guarded = key.iter().map(|&variable| atomic.contains(variable)).collect();
        let filed = as_terms(key.iter().chain(payload).copied());
        let spec = Some(IndexSpec {
            relation,
            terms: canonical(self.steps.store, &[args, &filed].concat()),
            guarded,
        });
        if let Some(known) = self.indexes.iter().position(|known| *known == spec) {
            return IndexId::new(known);
        }
        let (index, path) =
            (IndexId::new(self.indexes.len()), &mut Path::new(self.roots[relation].filing, owner));
        self.indexes.push(spec);
        self.match_row(path, args);
        self.guard(path, key.iter().copied().filter(|&variable| atomic.contains(variable)));
        let (keys, key) = (self.key_table(relation, key.len()), path.inputs(key.iter().copied()));
        let mut inputs = vec![self.op(path, OpKind::AddKey { keys }, &key, 1), ROW_REGISTER];
        inputs.extend(path.inputs(payload.iter().copied()));
        self.op(path, OpKind::Insert { index }, &inputs, 0);
        index
    }

    fn lookup(
        &mut self,
        path: &mut Path,
        relation: RelationId,
        at: usize,
        trigger: Option<usize>,
        is_first: bool,
    ) {
        let variant = self.variant(path);
        let goal = &variant.clause.body[at];
        let is_bound = |variable: &usize| path.registers.contains_key(variable);
        let key: Vec<_> = in_order(self.store(), &goal.args).into_iter().filter(is_bound).collect();
        let payload: Vec<_> = variant
            .needed_outside(self.store(), &[at])
            .into_iter()
            .filter(|variable| !is_bound(variable))
            .collect();
        let index =
            self.index(path.owner, (relation, &goal.args), &key, &payload, &self.unproven(path, goal));
        let (keys, shared) = (self.key_table(relation, key.len()), self.is_shared(path, relation));
        // The partner's key is most often the one that this row is filed under, so the op is shared.
        let is_partner = is_first && trigger.is_some() && self.rules.is_growing(relation, variant.relation);
        let find = if is_partner { OpKind::AddKey { keys } } else { OpKind::FindKey { keys, shared } };
        let key = self.op(path, find, &path.inputs(key), 1);
        let (horizon, inputs) = match trigger.filter(|&t| variant.clause.body[t].relation() == Some(relation))
        {
            None => (Horizon::All, vec![key]),
            Some(t) if at < t => (Horizon::BeforeTrigger, vec![key, ROW_REGISTER]),
            Some(_) => (Horizon::UpToTrigger, vec![key, ROW_REGISTER]),
        };
        let first_only = payload.is_empty() && !goal.is_premise();
        let row =
            self.op(path, OpKind::Lookup { index, shared, horizon, first_only }, &inputs, 1 + payload.len());
        path.rows.insert(at, row);
        path.registers.extend(payload.into_iter().zip(row + 1..));
    }

    fn test(&mut self, path: &mut Path, at: usize, flow: &Flow) {
        let goal = &self.variant(path).clause.body[at];
        let is_plain = goal.args.iter().all(|&arg| !has_record(self.store(), arg));
        let given =
            [0, 1].map(|at| goal.args.get(at).is_some_and(|&arg| covered(self.store(), arg, &flow.inputs)));
        match (&goal.kind, given.map(|is_given| is_plain && is_given)) {
            (GoalKind::Builtin(Builtin::Unify), [true, _] | [_, true]) => {
                let known = usize::from(!given[0]);
                let value = self.build(path, goal.args[known]);
                self.match_term(path, goal.args[1 - known], value);
            }
            (GoalKind::Builtin(Builtin::Differ), [true, true]) => {
                let operands = self.build_all(path, &goal.args);
                self.op(path, OpKind::Differ, &operands, 0);
            }
            (GoalKind::Builtin(Builtin::Compare(_) | Builtin::Compute(_)), [true, true]) => {
                self.places.push(goal.place.clone());
                self.arithmetic(path, goal, 2, Some(PlaceId::new(self.places.len() - 1)));
            }
            (GoalKind::Not(body), _) if self.absent(path, body, flow) => {}
            _ => self.call(path, at, flow),
        }
    }

    fn arithmetic(&mut self, path: &mut Path, goal: &Goal, unknown: usize, place: Option<PlaceId>) {
        if let GoalKind::Builtin(Builtin::Compute(operator)) = goal.kind {
            let (operator, operands, pattern) = solved_for(goal, operator, unknown);
            let operands = self.build_all(path, &operands);
            let result = self.op(path, OpKind::Compute(operator, place), &operands, 1);
            self.match_term(path, pattern, result);
        } else if let GoalKind::Builtin(Builtin::Compare(comparison)) = goal.kind {
            let operands = self.build_all(path, &goal.args);
            self.op(path, OpKind::Compare(comparison, place), &operands, 0);
        }
    }

    /// Compiles the negation of one ground table, if that is what this is.
    fn absent(&mut self, path: &mut Path, body: &[Goal], flow: &Flow) -> bool {
        let [goal] = body else { return false };
        let is_plain = goal.args.iter().all(|&arg| !has_record(self.store(), arg));
        let stored = self.rules.stored_relation(goal);
        let Some(relation) = stored.filter(|&id| is_plain && self.rules.layouts[id].is_ground) else {
            return false;
        };
        let key: Vec<_> = in_order(self.store(), &goal.args)
            .into_iter()
            .filter(|variable| flow.inputs.contains(*variable))
            .collect();
        let index = self.index(path.owner, (relation, &goal.args), &key, &[], &Variables::new());
        let (keys, shared) = (self.key_table(relation, key.len()), self.is_shared(path, relation));
        self.op(path, OpKind::Absent { keys, index, shared }, &path.inputs(key), 0);
        true
    }

    fn call(&mut self, path: &mut Path, at: usize, flow: &Flow) {
        let inputs = &flow.inputs | &(&flow.optional & &path.bound());
        let (outputs, key) = (&flow.outputs - &inputs, (path.owner, at, inputs.iter().collect()));
        let call = self.known_calls.get(&key).copied().unwrap_or_else(|| {
            let call = self.new_call(self.variant(path), at, &inputs, &outputs);
            self.calls.push(call);
            CallId::new(self.calls.len() - 1)
        });
        self.known_calls.insert(key, call);
        let to = self.op(path, OpKind::Call { call }, &path.inputs(inputs), outputs.len());
        for (output, register) in as_terms(outputs).into_iter().zip(to..) {
            self.match_term(path, output, register);
        }
    }

    fn new_call(&mut self, variant: &Variant, at: usize, inputs: &Variables, outputs: &Variables) -> Call {
        let body = &variant.clause.body[at..=at];
        let (Goal { kind, args, .. }, store) = (&body[0], self.store());
        let is_forward = matches!(kind, GoalKind::Append(_))
            && args[2].as_var().is_some_and(|result| outputs.contains(result))
            && args[..2]
                .iter()
                .all(|&operand| covered(store, operand, inputs) && !has_record(store, operand));
        let numbers = |variables: &Variables| variables.iter().map(|variable| variable as u32).collect();
        Call {
            routine: self.steps.routine(body, variant.clause.names.len(), inputs),
            inputs: numbers(inputs),
            outputs: numbers(outputs),
            concatenates: is_forward.then(|| [args[0], args[1]]),
            lasts: reads(body).all(|(relation, ..)| self.rules.layouts[relation].rank.0 == Stage::Grammar),
        }
    }

    fn emit(&mut self, path: &mut Path) {
        let &Variant { relation, name, ref clause, .. } = self.variant(path);
        let mut inputs = self.build_all(path, &clause.head);
        if self.rules.is_projection(self.program, relation) {
            let keys = self.key_table(relation, inputs.len());
            let index = *self.projected.entry(relation).or_insert_with(|| {
                self.indexes.push(None);
                IndexId::new(self.indexes.len() - 1)
            });
            let key = self.op(path, OpKind::AddKey { keys }, &inputs, 1);
            self.op(path, OpKind::Once { index }, &[key], 0);
        }
        if !self.rules.layouts[relation].is_ground {
            inputs.push(self.ops.constant(Term::NIL));
        }
        if !name.is_ground() {
            inputs.push(self.build(path, name));
        }
        let premises = clause.body.iter().enumerate().filter(|(_, goal)| goal.is_premise());
        inputs.extend(premises.map(|(at, _)| path.rows[&at]));
        self.op(path, OpKind::Emit, &inputs, 0);
    }
}
