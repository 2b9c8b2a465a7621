//! Plain terms in the rule language's syntax, `.facts`.

use rustc_hash::FxHashMap;

use super::{Contents, Facts, Layout};
use crate::lang::{read_facts, read_term};
use crate::source::{Error, ReadLimits, Source};
use crate::term::Datum;

pub(super) fn read(source: &Source, limits: ReadLimits) -> Result<Contents, Error> {
    let mut places = FxHashMap::default();
    let mut relations = Vec::new();
    for (name, row) in read_facts(source, limits)? {
        let place = *places.entry((name, row.len())).or_insert_with_key(|relation| {
            relations.push((relation.clone(), Vec::new()));
            relations.len() - 1
        });
        relations[place].1.push(row);
    }
    let facts = relations.into_iter().map(|((name, arity), rows)| Facts::new(&name, arity, rows)).collect();
    Ok(Contents { facts, vocabulary: None, layout: Layout::default() })
}

/// A capitalised name is an atom here: a variable would make any category the start.
pub(super) fn category(written: &Source) -> Result<Datum, Error> {
    read_term(written, &|_| true)
}
