//! The index for rows and queries that may hold variables.
//!
//! Each level branches on the symbol at one path. A row with a variable there goes down a wild
//! branch that every query follows; a query with a variable there follows every branch.

use rustc_hash::FxHashMap;

use super::rows::Rows;
use crate::engine::batch::RowId;
use crate::plan::{MAX_TRIE_DEPTH, Selector, TrieSpec};
use crate::term::{Bindings, Store, Term, Value, hash_terms};

/// `None` is wild.
type Key = Option<u32>;

#[derive(Debug, Default)]
pub(super) struct Trie {
    branches: FxHashMap<(u32, Key), u32>,
    /// Each node's children; at the last level, its rows.
    below: Vec<Vec<u32>>,
    filed: u32,
}

/// Terms that can unify have equal keys, unless one is wild. A list goes by its first element too.
fn key(bindings: &Bindings, store: &Store, value: Value, exact: bool) -> Key {
    let mut value = bindings.walk(store, value);
    if exact {
        return value.term.is_ground().then_some(value.term.bits());
    }
    let mut salt = 0;
    if let Some(&[first, _]) = store.unpack(value.term, Term::CONS, 2) {
        (value, salt) = (bindings.walk(store, Value::new(first, value.frame)), 1);
    }
    if value.term.is_record() {
        (value, salt) = (bindings.tag(store, value)?, salt + 2);
    }
    match value.term {
        term if term.is_var() || term.is_record() => None,
        term if term.is_compound() => Some(hash_terms(salt + 4, &[store.functor(term)]) as u32),
        term => Some(term.bits() ^ salt << 24),
    }
}

/// The term at the end of a route, or a variable on the way; `None` if the row has another shape.
fn follow(store: &Store, term: Term, route: &[Selector]) -> Option<Term> {
    route.iter().try_fold(term, |term, step| match term.is_var() {
        true => Some(term),
        false => store.unpack(term, step.functor, step.arity).map(|args| args[step.argument]),
    })
}

impl Trie {
    /// Files the rows that have come since the last call.
    pub(super) fn catch_up(&mut self, spec: &TrieSpec, rows: &Rows, bindings: &mut Bindings, store: &Store) {
        self.below.resize(self.below.len().max(1), vec![]);
        for number in self.filed..rows.len() {
            let (row, mark) = (rows.get(RowId(number)), bindings.mark());
            let frame = bindings.frame(store.variables(row));
            let leaf = spec.paths.iter().try_fold(0, |node, path| {
                let term = follow(store, row[path.column], &path.route)?;
                let key = key(bindings, store, Value::new(term, frame), path.exact);
                Some(*self.branches.entry((node, key)).or_insert_with(|| {
                    let child = self.below.len() as u32;
                    self.below[node as usize].push(child);
                    self.below.push(vec![]);
                    child
                }))
            });
            leaf.into_iter().for_each(|leaf| self.below[leaf as usize].push(number));
            bindings.undo(mark);
        }
        self.filed = rows.len();
    }

    /// Pushes, in order of arrival, the rows that may unify with these terms at the trie's paths.
    pub(super) fn find(
        &self,
        spec: &TrieSpec,
        terms: impl Iterator<Item = Value>,
        (bindings, store): (&Bindings, &Store),
        found: &mut Vec<RowId>,
    ) {
        let (start, mut keys) = (found.len(), [None; MAX_TRIE_DEPTH]);
        for ((slot, path), value) in keys.iter_mut().zip(&spec.paths).zip(terms) {
            *slot = key(bindings, store, value, path.exact);
        }
        self.gather(0, &keys[..spec.paths.len()], found);
        found[start..].sort_unstable();
    }

    fn gather(&self, node: u32, keys: &[Key], found: &mut Vec<RowId>) {
        match keys {
            [] => found.extend(self.below[node as usize].iter().copied().map(RowId)),
            [None, rest @ ..] => {
                self.below[node as usize].iter().for_each(|&child| self.gather(child, rest, found))
            }
            [key, rest @ ..] => {
                let children = [*key, None].into_iter().filter_map(|key| self.branches.get(&(node, key)));
                children.for_each(|&child| self.gather(child, rest, found));
            }
        }
    }

    pub(super) fn clear(&mut self) {
        self.branches.clear();
        self.below.clear();
        self.filed = 0;
    }

    pub(super) fn bytes(&self) -> usize {
        20 * self.branches.capacity() + 56 * self.below.len() + 8 * self.filed as usize
    }
}
