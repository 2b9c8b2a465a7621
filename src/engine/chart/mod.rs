//! The rows of every relation, with their indexes.

mod index;
mod log;
mod pairs;
mod rows;
mod trie;

use std::sync::OnceLock;

use index::Index;
pub(super) use index::NONE;
pub(super) use log::HEADER;
use log::Log;
pub(crate) use log::{Inference, Item, Logged};
pub(super) use rows::Rows;
use trie::Trie;

use super::batch::RowId;
use crate::lang::RelationId;
use crate::plan::{Plan, Stage, TrieId};
use crate::term::{Bindings, Store, Term, Value};

#[derive(Debug, Default)]
pub(super) struct Table {
    pub(super) rows: Rows,
    /// Rows below this number have left the agenda, and only they take part in joins. So an
    /// inference is made once, when the last of its rows leaves.
    pub(super) visible: u32,
}

/// What has been derived for a grammar, or for a sentence. Each has a place for everything in the
/// plan, and leaves the other's empty.
#[derive(Debug, Default)]
pub(super) struct Tables {
    pub(super) tables: Vec<Table>,
    pub(super) keys: Vec<Rows>,
    pub(super) indexes: Vec<Index>,
}

/// The grammar's part, which threads share. A trie is built when it is first needed.
pub(super) struct Shared {
    pub(super) tables: Tables,
    tries: Vec<OnceLock<Trie>>,
}

pub(super) struct Chart<'a> {
    plan: &'a Plan,
    /// `None` in the chart that derives the grammar's part, as its own.
    shared: Option<&'a Shared>,
    pub(super) own: Tables,
    pub(super) log: Log,
    tries: Vec<Trie>,
}

impl<'a> Chart<'a> {
    pub(super) fn new(plan: &'a Plan, shared: Option<&'a Shared>) -> Self {
        let rows = plan.layouts.iter().map(|layout| Rows::new(layout.arity + usize::from(!layout.is_ground)));
        let own = Tables {
            tables: rows.map(|rows| Table { rows, visible: 0 }).collect(),
            keys: plan.key_lengths.iter().map(|&length| Rows::new(length)).collect(),
            indexes: (0..plan.index_count).map(|_| Index::default()).collect(),
        };
        let tries = plan.tries.iter().map(|_| Trie::default()).collect();
        Self { plan, shared, own, log: Log::new(plan.layouts.len()), tries }
    }

    pub(super) fn into_shared(mut self) -> Shared {
        debug_assert!(self.shared.is_none());
        self.own.indexes.iter_mut().for_each(Index::compact);
        Shared { tables: self.own, tries: self.tries.iter().map(|_| OnceLock::new()).collect() }
    }

    pub(super) fn is_of_sentence(&self) -> bool {
        self.shared.is_some()
    }

    /// The same with none of its memory.
    pub(super) fn emptied(&self) -> Self {
        Self::new(self.plan, self.shared)
    }

    #[inline(always)]
    pub(super) fn part(&self, is_of_grammar: bool) -> &Tables {
        match self.shared {
            Some(shared) if is_of_grammar => &shared.tables,
            _ => &self.own,
        }
    }

    #[inline(always)]
    fn is_of_grammar(&self, relation: RelationId) -> bool {
        self.plan.layouts[relation].rank.0 == Stage::Grammar
    }

    #[inline(always)]
    pub(super) fn table(&self, relation: RelationId) -> &Table {
        &self.part(self.is_of_grammar(relation)).tables[relation]
    }

    /// Adds a row that no rule derives. Its variables must be numbered from 0.
    pub(super) fn give(&mut self, relation: RelationId, arguments: &[Term]) -> RowId {
        let rows = &mut self.own.tables[relation].rows;
        if self.plan.layouts[relation].is_ground {
            debug_assert!(arguments.iter().all(|term| term.is_ground()));
            rows.insert(arguments).0
        } else {
            rows.insert(&[arguments, &[Term::NIL]].concat()).0
        }
    }

    /// Pushes, in order of arrival, the rows that may unify with these terms at the trie's paths.
    pub(super) fn find(
        &mut self,
        id: TrieId,
        terms: impl Iterator<Item = Value>,
        bindings: &mut Bindings,
        store: &Store,
        found: &mut Vec<RowId>,
    ) {
        let spec = &self.plan.tries[id];
        let trie = match self.shared.filter(|_| self.is_of_grammar(spec.relation)) {
            Some(shared) => shared.tries[id].get_or_init(|| {
                let mut trie = Trie::default();
                trie.catch_up(spec, &shared.tables.tables[spec.relation].rows, bindings, store);
                trie
            }),
            None => {
                self.tries[id].catch_up(spec, &self.own.tables[spec.relation].rows, bindings, store);
                &self.tries[id]
            }
        };
        trie.find(spec, terms, (bindings, store), found);
    }

    pub(super) fn clear(&mut self) {
        for table in &mut self.own.tables {
            table.rows.clear();
            table.visible = 0;
        }
        self.own.keys.iter_mut().for_each(Rows::clear);
        self.own.indexes.iter_mut().for_each(Index::clear);
        self.tries.iter_mut().for_each(Trie::clear);
        self.log.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        let rows = self.own.tables.iter().map(|table| &table.rows).chain(&self.own.keys).map(Rows::bytes);
        let searches = self.own.indexes.iter().map(Index::bytes).chain(self.tries.iter().map(Trie::bytes));
        rows.chain(searches).sum::<usize>() + self.log.bytes()
    }
}
