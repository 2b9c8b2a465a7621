//! In which order relations are derived.

use super::dependencies::{Dependencies, Edge};
use super::gaps::Gaps;
use super::levels::{Level, levels};
use crate::lang::{Origin, POSITION, Program, RelationId};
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

pub(super) fn stages(program: &Program, dependencies: &Dependencies) -> Vec<Stage> {
    let own = program.relations.iter().map(|relation| match relation.origin {
        Origin::Proof => Stage::Proof,
        Origin::Item => Stage::Chart,
        Origin::Input => Stage::Sentence,
        _ => Stage::Grammar,
    });
    let items = (0..program.relations.len()).filter(|&id| program.relations[id].origin == Origin::Item);
    let feeds_items = dependencies.reached(items, |_| true);
    let stage =
        |(stage, feeds): (Stage, bool)| if stage == Stage::Chart && !feeds { Stage::Finished } else { stage };
    dependencies.greatest(own.collect()).into_iter().zip(feeds_items).map(stage).collect()
}

/// For each member of a recursion with a negation in it, its level.
pub(super) fn within_recursions(
    program: &Program,
    dependencies: &Dependencies,
    stored: &[bool],
) -> Result<Vec<Option<Level>>, Error> {
    let (mut found, mut gaps) = (vec![None; stored.len()], None);
    for members in dependencies.components.iter().filter(|members| members.iter().any(|&id| stored[id])) {
        let mut edges =
            members.iter().flat_map(|&from| dependencies.edges[from].iter().map(move |edge| (from, edge)));
        if let Some((from, edge)) =
            edges.find(|(from, edge)| edge.is_negative && dependencies.mutual(*from, edge.to))
        {
            let gaps = gaps.get_or_insert_with(|| Gaps::new(program, stored));
            let reached = dependencies.reached([from], |_| true);
            let is_placed = reached[..=POSITION].contains(&true)
                || program.supplied_positions().any(|(id, _)| reached[id]);
            let levels = is_placed.then(|| levels(program, gaps, stored, members)).flatten();
            let levels = levels.ok_or_else(|| negative_cycle(program, from, edge))?;
            members.iter().zip(levels).for_each(|(&member, level)| found[member] = Some(level));
        }
    }
    Ok(found)
}

/// Items share a stratum wherever negation allows, so that one search can order them all. A
/// relation that `stands_alone` is derived only after all that it reads.
pub(super) fn ranks(
    program: &Program,
    dependencies: &Dependencies,
    stages: &[Stage],
    stored: &[bool],
    stands_alone: impl Fn(RelationId) -> bool,
) -> Result<Vec<Rank>, Error> {
    let mut ranks: Vec<_> = stages.iter().map(|&stage| (stage, 0)).collect();
    for members in &dependencies.components {
        let mut level = 0;
        for (from, edge) in
            members.iter().flat_map(|&from| dependencies.edges[from].iter().map(move |e| (from, e)))
        {
            let is_mutual = dependencies.mutual(from, edge.to);
            if stored[from]
                && stages[edge.to] == Stage::Proof
                && program.relations[edge.to].origin != Origin::Item
            {
                return Err(reads_proof(program, from, edge));
            } else if !is_mutual && stages[from] == stages[edge.to] {
                let is_apart = edge.is_negative || stages[from] != Stage::Chart || stands_alone(from);
                level = level.max(ranks[edge.to].1 + usize::from(is_apart));
            }
        }
        members.iter().for_each(|&member| ranks[member].1 = level);
    }
    Ok(ranks)
}

fn reads_proof(program: &Program, from: RelationId, edge: &Edge) -> Error {
    let [from, to] = [from, edge.to].map(|id| &program.relations[id].name);
    program
        .error(&edge.place, format!("`{to}` reads the finished proof, so `{from}` cannot be derived from it"))
        .help("use it in a `report`, or in a helper that is run on demand")
}

fn negative_cycle(program: &Program, reader: RelationId, edge: &Edge) -> Error {
    let [from, to] = [reader, edge.to].map(|id| &program.relations[id].name);
    let cycle = if reader == edge.to {
        format!("`{from}` depends on itself")
    } else {
        format!("`{from}` needs all of `{to}`, which depends on `{from}`")
    };
    program
        .error(&edge.place, format!("negation or aggregation through a cycle: {cycle}"))
        .help("`not` and aggregates need a relation that can be finished first, or rows at a strictly earlier position or over a shorter span, shown by `word` or by `<`")
        .help(format!("for that, no other rule for `{to}` may lead back to an earlier position either"))
}
