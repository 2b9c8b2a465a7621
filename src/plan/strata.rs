//! What depends on what, and so in which order relations are derived.

use datafrog::{Iteration, Relation};

use crate::lang::{Goal, Origin, Place, Program, RelationId};
use crate::source::Error;

/// When a relation can be derived.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Stage {
    /// Once for a grammar.
    Grammar,
    /// Once for a sentence, before any item.
    Sentence,
    /// With the items.
    Chart,
    /// From the finished chart.
    Finished,
    /// From the first proof.
    Proof,
}

/// A stage and a level within it: a stratum.
pub(crate) type Rank = (Stage, usize);

#[derive(Clone)]
struct Edge {
    from: RelationId,
    to: RelationId,
    negative: bool,
    place: Place,
}

#[derive(Clone)]
pub(super) struct Dependencies {
    edges: Vec<Edge>,
    /// The transitive closure, as (dependency, dependent).
    closure: Vec<(RelationId, RelationId)>,
}

/// Each relation that the goals read, and whether it must be complete first.
pub(super) fn reads(goals: &[Goal]) -> impl Iterator<Item = (RelationId, bool, &Place)> {
    let all = goals.iter().flat_map(Goal::descendants);
    all.filter_map(|(goal, negative)| Some((goal.relation()?, negative, &goal.place)))
}

impl Dependencies {
    pub(super) fn new(program: &Program) -> Self {
        let mut edges = vec![];
        for (from, clause) in program.clauses() {
            edges.extend(reads(&clause.body).map(|(to, negative, place)| Edge {
                from,
                to,
                negative,
                place: place.clone(),
            }));
        }
        let direct = Relation::from_iter(edges.iter().map(|edge| (edge.from, edge.to)));
        let mut iteration = Iteration::new();
        let closure = iteration.variable::<(RelationId, RelationId)>("closure");
        closure.extend(direct.iter().map(|&(from, to)| (to, from)));
        while iteration.changed() {
            closure.from_join(&closure, &direct, |_, &dependent, &further| (further, dependent));
        }
        Self { edges, closure: closure.complete().elements }
    }

    /// In one step or more.
    pub(super) fn depends(&self, from: RelationId, on: RelationId) -> bool {
        self.closure.binary_search(&(on, from)).is_ok()
    }

    /// In any number of steps.
    pub(super) fn reaches(&self, from: RelationId, to: RelationId) -> bool {
        from == to || self.depends(from, to)
    }

    pub(super) fn mutual(&self, a: RelationId, b: RelationId) -> bool {
        self.depends(a, b) && self.depends(b, a)
    }

    pub(super) fn stages(&self, program: &Program) -> Vec<Stage> {
        let all = || 0..program.relations.len();
        let of = |origin| all().filter(|&id| program.relations[id].origin == origin).collect::<Vec<_>>();
        let (proof, items, input) = (of(Origin::Proof), of(Origin::Item), of(Origin::Input));
        let stage = |id| {
            let needs = |others: &[RelationId]| others.iter().any(|&other| self.reaches(id, other));
            match () {
                () if needs(&proof) => Stage::Proof,
                () if needs(&items) && items.iter().any(|&item| self.reaches(item, id)) => Stage::Chart,
                () if needs(&items) => Stage::Finished,
                () if needs(&input) => Stage::Sentence,
                () => Stage::Grammar,
            }
        };
        all().map(stage).collect()
    }

    /// Items share a stratum wherever negation allows, so that one search can order them all.
    pub(super) fn ranks(
        &self,
        program: &Program,
        stages: &[Stage],
        stored: &[bool],
    ) -> Result<Vec<Rank>, Error> {
        for edge in &self.edges {
            self.check(program, edge, stages, stored)?;
        }
        let steps = Relation::from_iter(
            self.edges.iter().filter(|edge| stages[edge.from] == stages[edge.to]).map(|edge| {
                let apart =
                    !self.mutual(edge.from, edge.to) && (edge.negative || stages[edge.from] != Stage::Chart);
                (edge.to, (edge.from, usize::from(apart)))
            }),
        );
        let mut iteration = Iteration::new();
        let at_least = iteration.variable::<(RelationId, usize)>("level");
        at_least.extend((0..stages.len()).map(|id| (id, 0)));
        while iteration.changed() {
            at_least.from_join(&at_least, &steps, |_, level, &(from, step)| (from, level + step));
        }
        let mut ranks: Vec<_> = stages.iter().map(|&stage| (stage, 0)).collect();
        at_least.complete().iter().for_each(|&(id, level)| ranks[id].1 = level);
        Ok(ranks)
    }

    fn check(&self, program: &Program, edge: &Edge, stages: &[Stage], stored: &[bool]) -> Result<(), Error> {
        let [from, to] = [edge.from, edge.to].map(|id| &program.relations[id].name);
        if stored[edge.from]
            && stages[edge.to] == Stage::Proof
            && program.relations[edge.to].origin != Origin::Item
        {
            let error = program.error(
                &edge.place,
                format!("`{to}` reads the finished proof, so `{from}` cannot be derived from it"),
            );
            return Err(error.help("use it in a `report`, or in a helper that is run on demand"));
        }
        if edge.negative
            && self.mutual(edge.from, edge.to)
            && (0..stored.len()).any(|id| stored[id] && self.mutual(id, edge.from))
        {
            let cycle = if edge.from == edge.to {
                format!("`{from}` depends on itself")
            } else {
                format!("`{from}` needs all of `{to}`, which depends on `{from}`")
            };
            let error =
                program.error(&edge.place, format!("negation or aggregation through a cycle: {cycle}"));
            return Err(error.help("`not` and aggregates need a relation that can be finished first"));
        }
        Ok(())
    }
}
