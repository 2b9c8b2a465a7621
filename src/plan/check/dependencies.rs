//! Which relations read which.

use crate::graph::{Components, reached};
use crate::lang::{Goal, Place, Program, RelationId};

#[derive(Clone)]
pub(super) struct Edge {
    pub(super) to: RelationId,
    /// Through `not` or an aggregate, so that `to` must be complete first.
    pub(super) is_negative: bool,
    pub(super) place: Place,
}

#[derive(Clone)]
pub(in crate::plan) struct Dependencies {
    pub(super) edges: Vec<Vec<Edge>>,
    /// The sets of relations that depend on each other, each after all that it reads.
    pub(super) components: Vec<Vec<RelationId>>,
    component_of: Vec<usize>,
}

/// Each relation that the goals read, and whether it must be complete first.
pub(in crate::plan) fn reads(goals: &[Goal]) -> impl Iterator<Item = (RelationId, bool, &Place)> {
    let all = goals.iter().flat_map(Goal::descendants);
    all.filter_map(|(goal, negative)| Some((goal.relation()?, negative, &goal.place)))
}

impl Dependencies {
    pub(super) fn new(program: &Program) -> Self {
        let count = program.relations.len();
        let mut edges = vec![vec![]; count];
        for (from, clause) in program.clauses() {
            let edge =
                |(to, is_negative, place): (_, _, &Place)| Edge { to, is_negative, place: place.clone() };
            edges[from].extend(reads(&clause.body).map(edge));
        }
        let components = components(&edges);
        let mut component_of = vec![0; count];
        for (number, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| component_of[member] = number);
        }
        Self { edges, components, component_of }
    }

    /// Every relation, after those that it reads but for recursion.
    pub(in crate::plan) fn in_order(&self) -> impl Iterator<Item = &RelationId> {
        self.components.iter().flatten()
    }

    /// Whether each reads the other, in one step or more.
    pub(in crate::plan) fn mutual(&self, a: RelationId, b: RelationId) -> bool {
        self.component_of[a] == self.component_of[b]
            && (a != b || self.edges[a].iter().any(|edge| self.component_of[edge.to] == self.component_of[a]))
    }

    pub(in crate::plan) fn is_recursive(&self, relation: RelationId) -> bool {
        self.mutual(relation, relation)
    }

    /// Marks the roots and what they read, going on from a relation only where `passes` says so.
    pub(in crate::plan) fn reached(
        &self,
        roots: impl IntoIterator<Item = RelationId>,
        passes: impl Fn(RelationId) -> bool,
    ) -> Vec<bool> {
        let passing = self.edges.iter().enumerate().filter(|(from, _)| passes(*from));
        let edges = passing.flat_map(|(from, edges)| edges.iter().map(move |edge| (from, edge.to)));
        reached(self.edges.len(), roots, edges)
    }

    /// For each relation, the greatest value among itself and all that it reads.
    pub(in crate::plan) fn greatest<T: Copy + Ord>(&self, mut values: Vec<T>) -> Vec<T> {
        for members in &self.components {
            let read = members.iter().flat_map(|&member| &self.edges[member]).map(|edge| edge.to);
            let greatest = read.chain(members.iter().copied()).map(|relation| values[relation]).max();
            members.iter().for_each(|&member| values[member] = greatest.unwrap_or(values[member]));
        }
        values
    }
}

fn components(edges: &[Vec<Edge>]) -> Vec<Vec<RelationId>> {
    // Node 0 reads every relation, and the relations follow it.
    let root = (1..=edges.len() as u32).collect();
    let reads = edges.iter().map(|edges| edges.iter().map(|edge| edge.to as u32 + 1).collect());
    let graph: Vec<Vec<u32>> = std::iter::once(root).chain(reads).collect();
    let components = Components::new(&graph);
    let members = |nodes: &[u32]| nodes.iter().rev().map(|&node| node as usize - 1).collect();
    components.each().filter(|nodes| nodes != &[0]).map(members).collect()
}

/// The bodies of the statements that derive nothing, and are run when their answer is wanted.
pub(in crate::plan) fn queries(program: &Program) -> impl Iterator<Item = &[Goal]> {
    let Program { rules, shows, preferences, reports, vocabulary, refusals, cutoffs, remarks, .. } = program;
    let messages =
        shows.iter().chain(refusals).chain(&program.fact_refusals).chain(cutoffs).map(|(clause, _)| clause);
    let messages = messages.chain(remarks.iter().map(|(clause, _)| clause));
    let clauses =
        messages.chain(preferences.iter().map(|(clause, _)| clause)).chain(reports).chain(vocabulary);
    let clauses = clauses.chain(program.questions.iter().map(|question| &question.clause));
    let trees = rules.iter().filter_map(|rule| rule.tree.as_ref());
    clauses.map(|clause| &clause.body[..]).chain(trees.map(|tree| &tree.body[..]))
}
