//! The value of an aggregate, from the terms that it has collected.

use super::arithmetic::{Fault, compute};
use crate::lang::{Aggregate, Arithmetic};
use crate::term::{Bindings, Store, Term, Value};

/// Each term has its own variables, and is copied.
pub(super) fn fold(
    store: &mut Store,
    bindings: &mut Bindings,
    kind: Aggregate,
    mut terms: Vec<Term>,
) -> Result<Option<Value>, Fault> {
    if !matches!(kind, Aggregate::Count | Aggregate::Sum | Aggregate::List) {
        terms.sort_by(|&a, &b| store.order(a, b));
    }
    let value = match kind {
        Aggregate::Count => Some(store.int(terms.len() as i64)),
        Aggregate::Sum => Some(
            terms.iter().try_fold(store.int(0), |sum, &term| compute(store, Arithmetic::Add, sum, term))?,
        ),
        Aggregate::Min => terms.first().copied(),
        Aggregate::Max => terms.last().copied(),
        _ if terms.iter().all(|term| term.is_ground()) => Some(store.list(&terms, Term::NIL)),
        _ => {
            let copies: Vec<_> = terms.iter().map(|&term| bindings.fresh(store, term)).collect();
            return Ok(Some(bindings.list(store, &copies)));
        }
    };
    Ok(value.map(|value| bindings.fresh(store, value)))
}
