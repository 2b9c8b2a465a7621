//! The places that hold terms, and how a term passes from one to another. Unification goes both ways,
//! and so does every link.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::paths::{Descent, parts};
use super::{Owner, Scope};
use crate::lang::{
    Aggregate, Arithmetic, Builtin, Clause, Goal, GoalKind, LENGTH, Origin, POSITION, Place, Program,
    RelationId, WORD,
};
use crate::plan::check::{Analysis, Dependencies};
use crate::plan::variables::{of_terms, repeats};
use crate::term::{Store, Term, deep};

/// A column, a variable, or a part of a written term.
pub(super) type Node = u32;

/// A call of a helper that reads only the grammar. Callers use such a helper for unrelated terms, so
/// what one passes in comes back only to that one.
pub(super) type Site = u16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    Same,
    ToWhole(Descent),
    ToPart(Descent),
    /// A built-in makes the one of the other's parts.
    Rebuilt,
}

#[derive(Default)]
pub(super) struct Wiring {
    /// The input's columns of positions.
    pub(super) sources: Vec<Node>,
    pub(super) links: Vec<(Node, (Node, Link))>,
    /// An argument of a call, and the helper's column.
    pub(super) arguments: Vec<(Node, (Node, Site))>,
}

/// A clause that is run.
pub(super) struct Run {
    pub(super) owner: Owner,
    /// The first rule that runs it, if any does.
    pub(super) rule: Option<usize>,
    /// The ground terms in it that hold a number other than 0.
    pub(super) numbers: Vec<(Node, Term, Place)>,
}

#[derive(Default)]
pub(super) struct Network {
    pub(super) wiring: Wiring,
    /// Whether each relation depends on the input.
    pub(super) varies: Vec<bool>,
    /// Whether its rows are ground, and come from the grammar alone.
    pub(super) is_fixed: Vec<bool>,
    /// Whether one of its facts has a variable twice.
    pub(super) passes_on: Vec<bool>,
    /// In the order of the rules.
    pub(super) runs: Vec<Run>,
    /// By site, the first rule that makes the call.
    pub(super) callers: Vec<Option<usize>>,
    /// Each relation's first column, and then the end of the last one's.
    first_columns: Vec<Node>,
    variables: FxHashMap<Owner, Range<Node>>,
}

impl Owner {
    pub(super) fn clause(self, program: &Program) -> (RelationId, &Clause) {
        match self {
            Self::Rule(rule) => (program.rules[rule].relation, &program.rules[rule].clause),
            Self::Clause(helper, at) => (helper, &program.relations[helper].clauses[at]),
        }
    }
}

impl Network {
    pub(super) fn new(analysis: &Analysis, scope: &Scope<'_>) -> Self {
        let Analysis { program, dependencies, .. } = analysis;
        let mut network = Self { varies: program.varying(), first_columns: vec![0], ..Self::default() };
        network.passes_on = vec![false; program.relations.len()];
        let mut next = 0;
        for relation in &program.relations {
            next += relation.arity as Node;
            network.first_columns.push(next);
        }
        let first = &network.first_columns;
        network.wiring.sources = vec![first[WORD], first[WORD] + 2, first[LENGTH], first[POSITION]];
        let supplied =
            program.supplied_positions().map(|(relation, column)| first[relation] + column as Node);
        network.wiring.sources.extend(supplied);
        let is_called = vec![false; program.relations.len()];
        let mut builder = Builder { program, dependencies, network, next, first: 0, is_called, todo: vec![] };
        for rule in 0..program.rules.len() {
            builder.add_clause(Owner::Rule(rule), Some(rule));
            for factor in program.rules[rule].factors.iter().filter(|_| scope.weights) {
                builder.add_goals(program.rules[rule].relation, &factor.body);
            }
            builder.add_callees(Some(rule));
        }
        for helper in (0..scope.helpers.len()).filter(|&helper| scope.helpers[helper]) {
            if builder.network.varies[helper] {
                builder.call(helper);
            }
        }
        builder.add_callees(None);
        let mut has_variables = vec![false; program.relations.len()];
        for (relation, rows) in scope.facts {
            for row in rows.iter().filter(|row| !row.iter().all(|term| term.is_ground())) {
                has_variables[*relation] = true;
                builder.add_fact(*relation, row);
            }
        }
        let mut network = builder.network;
        let may_be_open = |id: RelationId| {
            has_variables[id] || network.varies[id] || program.relations[id].origin == Origin::Table
        };
        let is_open = dependencies.greatest((0..has_variables.len()).map(may_be_open).collect());
        network.is_fixed = (0..is_open.len()).map(|id| analysis.is_stored(id) && !is_open[id]).collect();
        network
    }

    pub(super) fn columns(&self, relation: RelationId) -> Range<Node> {
        self.first_columns[relation]..self.first_columns[relation + 1]
    }

    /// Empty if the clause is not run.
    pub(super) fn variables(&self, owner: Owner) -> Range<Node> {
        self.variables.get(&owner).cloned().unwrap_or_default()
    }
}

struct Builder<'p> {
    program: &'p Program,
    dependencies: &'p Dependencies,
    network: Network,
    next: Node,
    /// The first variable of the clause that is being added.
    first: Node,
    is_called: Vec<bool>,
    /// The helpers that have been called, and not yet added.
    todo: Vec<RelationId>,
}

impl Builder<'_> {
    fn call(&mut self, helper: RelationId) {
        if !std::mem::replace(&mut self.is_called[helper], true) {
            self.todo.push(helper);
        }
    }

    fn add_callees(&mut self, rule: Option<usize>) {
        while let Some(helper) = self.todo.pop() {
            for at in 0..self.program.relations[helper].clauses.len() {
                self.add_clause(Owner::Clause(helper, at), rule);
            }
        }
    }

    fn add_clause(&mut self, owner: Owner, rule: Option<usize>) {
        let (relation, clause) = owner.clause(self.program);
        self.first = self.next;
        self.next += clause.names.len() as Node;
        self.network.variables.insert(owner, self.first..self.next);
        self.network.runs.push(Run { owner, rule, numbers: vec![] });
        self.add_goals(relation, &clause.body);
        for (column, &term) in self.network.columns(relation).zip(&clause.head) {
            self.put(column, term, &clause.place);
        }
    }

    /// A variable that a fact has twice passes a term on.
    fn add_fact(&mut self, relation: RelationId, row: &[Term]) {
        let store = &self.program.store;
        if repeats(store, row, &of_terms(store, row)) {
            self.network.passes_on[relation] = true;
            self.first = self.next;
            self.next += store.variables(row);
            for (column, &term) in self.network.columns(relation).zip(row) {
                self.put(column, term, &self.program.relations[relation].place);
            }
        }
    }

    fn add_goals(&mut self, reader: RelationId, goals: &[Goal]) {
        for goal in goals {
            self.add_goal(reader, goal);
            goal.bodies().iter().for_each(|body| deep(|| self.add_goals(reader, body)));
        }
    }

    fn add_goal(&mut self, reader: RelationId, goal: &Goal) {
        use Builtin::*;
        let mut join = |from: usize, to: usize, link: Link| {
            let [from, to] = [from, to].map(|at| self.node(goal.args[at], &goal.place));
            self.link(from, to, link);
        };
        let element = Descent::to_element();
        match goal.kind {
            GoalKind::Premise(helper) | GoalKind::Call(helper) | GoalKind::Append(helper) => {
                self.add_call(reader, helper, goal)
            }
            GoalKind::Builtin(Unify | Identical | Unifiable | Subsumes | Copy | Freeze | Thaw | Sort)
            | GoalKind::Aggregate(Aggregate::First | Aggregate::Min | Aggregate::Max, _) => {
                join(0, 1, Link::Same)
            }
            GoalKind::Aggregate(Aggregate::Set | Aggregate::List, _) => join(0, 1, Link::ToPart(element)),
            GoalKind::Builtin(Compute(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Evaluate))
                if goal.args[1].is_ground() =>
            {
                join(0, 2, Link::Same)
            }
            GoalKind::Builtin(Feature) if goal.args[1].is_atom() => {
                join(0, 2, Link::ToPart(Descent::to_feature(goal.args[1])))
            }
            GoalKind::Builtin(Feature | Features | Parts) => join(0, goal.args.len() - 1, Link::Rebuilt),
            _ => {}
        }
    }

    fn add_call(&mut self, reader: RelationId, helper: RelationId, goal: &Goal) {
        self.call(helper);
        let is_shared = self.network.varies[helper] || self.dependencies.mutual(reader, helper);
        let site = Site::try_from(self.network.callers.len()).ok().filter(|_| !is_shared);
        let rule = self.network.runs.last().and_then(|run| run.rule);
        self.network.callers.extend(site.map(|_| rule));
        for (column, &term) in self.network.columns(helper).zip(&goal.args) {
            match site {
                Some(site) => {
                    let argument = self.node(term, &goal.place);
                    self.network.wiring.arguments.push((argument, (column, site)));
                }
                None => self.put(column, term, &goal.place),
            }
        }
    }

    fn link(&mut self, from: Node, to: Node, link: Link) {
        let back = match link {
            Link::ToWhole(descent) => Link::ToPart(descent),
            Link::ToPart(descent) => Link::ToWhole(descent),
            same => same,
        };
        self.network.wiring.links.extend([(from, (to, link)), (to, (from, back))]);
    }

    fn node(&mut self, term: Term, place: &Place) -> Node {
        term.as_var().map(|variable| self.first + variable as Node).unwrap_or_else(|| {
            let node = self.next;
            self.next += 1;
            self.put(node, term, place);
            node
        })
    }

    /// Takes in that the term stands at this node.
    fn put(&mut self, node: Node, term: Term, place: &Place) {
        let store = &self.program.store;
        if let Some(variable) = term.as_var() {
            self.link(node, self.first + variable as Node, Link::Same);
        } else if !term.is_ground() {
            for (descent, part) in parts(store, term) {
                match descent {
                    Some(descent) => {
                        let inner = deep(|| self.node(part, place));
                        self.link(node, inner, Link::ToPart(descent));
                    }
                    None => deep(|| self.put(node, part, place)),
                }
            }
        } else if let Some(run) = self.network.runs.last_mut().filter(|_| has_number(store, term)) {
            run.numbers.push((node, term, place.clone()));
        }
    }
}

fn has_number(store: &Store, term: Term) -> bool {
    term != Term::ZERO && store.as_int(term).is_some()
        || parts(store, term).any(|(_, part)| deep(|| has_number(store, part)))
}
