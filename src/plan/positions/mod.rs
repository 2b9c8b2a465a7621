//! Where positions are, at any depth of a term, and what each rule does with them.
//!
//! | file | finds |
//! | --- | --- |
//! | [`network`] | the places that hold terms, and how a term passes from one to another |
//! | [`flow`] | every place that a position may get to, and its [path](paths) within the term there |
//! | [`uses`] | what is done with positions, besides matching them |
//! | [`columns`] | the columns that may hold a whole position, and those that must |
//!
//! Every plan needs the columns, and they are quick to find. The rest is found only for automata and for `explain`.

mod columns;
mod flow;
mod network;
mod paths;
mod uses;

pub(super) use columns::{PositionColumns, marked_variables, sure_columns};
use flow::Flow;
use network::{Network, Node};
use paths::Path;
pub(crate) use uses::{Misuse, Use};

use super::check::Analysis;
use super::rule_set::Facts;
use super::variables::{Variables, of_goals};
use crate::lang::{Program, RelationId};
use crate::term::{Store, Term};

/// A rule, or a helper's clause by its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Owner {
    Rule(usize),
    Clause(RelationId, usize),
}

/// What is run, besides the rules.
pub(super) struct Scope<'s> {
    /// Whether the rules' weights are.
    pub(super) weights: bool,
    /// The helpers that are, though no rule may call them.
    pub(super) helpers: &'s [bool],
    pub(super) facts: &'s Facts,
}

pub(crate) struct Positions {
    network: Network,
    flow: Flow,
    /// A rule that may match a position with a number other than 0 in the facts, and their relation.
    pub(super) numbering: Option<(usize, RelationId)>,
}

impl Positions {
    pub(super) fn new(analysis: &Analysis, scope: &Scope<'_>) -> Self {
        let mut network = Network::new(analysis, scope);
        let flow = Flow::new(std::mem::take(&mut network.wiring));
        let positions = Self { network, flow, numbering: None };
        Self { numbering: positions.numbered_by(&analysis.program.store, scope.facts), ..positions }
    }

    /// The columns of an item or a table of the sentence whose value may itself be a position.
    pub(super) fn columns(&self, relation: RelationId) -> u64 {
        let is_position = |node| self.flow.paths_at(node).any(|path| path == Path::HERE);
        let columns = self.network.columns(relation).zip(0..).filter(|_| self.network.varies[relation]);
        columns.map(|(node, column)| u64::from(is_position(node)) << column).sum()
    }

    /// Whether some column may hold a position within a larger term.
    pub(super) fn are_nested_in(&self, relation: RelationId) -> bool {
        self.network.columns(relation).any(|node| self.is_nested_at(node))
    }

    fn is_nested_at(&self, node: Node) -> bool {
        self.flow.paths_at(node).any(|path| path != Path::HERE)
    }

    /// The variables whose values may hold a position, at any depth. What a lookup in the grammar
    /// gives may be matched with one, but holds none.
    pub(super) fn holders(&self, program: &Program, owner: Owner) -> Variables {
        let nodes = self.network.variables(owner).enumerate();
        let met = nodes.filter(|&(_, node)| self.flow.reaches(node)).map(|(variable, _)| variable);
        let body = owner.clause(program).1.body.iter();
        let lookups = body.filter(|goal| goal.relation().is_some_and(|id| self.network.is_fixed[id]));
        &met.collect() - &of_goals(&program.store, lookups)
    }

    fn numbered_by(&self, store: &Store, facts: &Facts) -> Option<(usize, RelationId)> {
        facts.iter().find_map(|(relation, rows)| {
            let mut columns =
                self.network.columns(*relation).enumerate().filter(|&(_, node)| self.flow.reaches(node));
            let (_, node) =
                columns.find(|&(at, node)| rows.iter().any(|row| self.meets_number(store, node, row[at])))?;
            Some((self.rule_behind(node)?, *relation))
        })
    }

    fn meets_number(&self, store: &Store, node: Node, term: Term) -> bool {
        let is_number = |part: Term| part != Term::ZERO && store.as_int(part).is_some();
        self.flow.paths_at(node).any(|path| self.flow.paths.finds(store, term, path, &is_number))
    }

    /// A rule whose call brings a position to this place in a helper.
    fn rule_behind(&self, node: Node) -> Option<usize> {
        self.flow.callers_of(node).filter_map(|site| self.network.callers[site]).min()
    }
}
