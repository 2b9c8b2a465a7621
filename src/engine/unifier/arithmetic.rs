//! Arithmetic on terms, and the faults that built-ins raise.

use crate::lang::{Arithmetic, Comparison};
use crate::term::{Store, Term};

pub(in crate::engine) enum Fault {
    TooLarge,
    /// Its cause and remedy, boxed so that a result without one stays small.
    Error(Box<(String, &'static str)>),
}

impl Fault {
    #[cold]
    pub(super) fn new(cause: impl Into<String>, remedy: &'static str) -> Self {
        Self::Error(Box::new((cause.into(), remedy)))
    }
}

#[inline]
fn number(store: &Store, term: Term) -> Result<f64, Fault> {
    store.as_number(term).ok_or_else(|| match term.is_var() {
        true => Fault::new("arithmetic on an unbound variable", "bind it before this condition runs"),
        false => Fault::new(
            "arithmetic on something that is not a number",
            "test it with `number` first; for a pair, write (A, B)",
        ),
    })
}

pub(in crate::engine) fn compute(
    store: &mut Store,
    operator: Arithmetic,
    left: Term,
    right: Term,
) -> Result<Term, Fault> {
    let (Some(a), Some(b)) = (store.as_int(left), store.as_int(right)) else {
        return compute_decimals(store, operator, left, right);
    };
    let result = match operator {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        _ if b == 0 => return Err(Fault::new("division by zero", "test the divisor first")),
        Arithmetic::Divide => a.checked_div_euclid(b),
        Arithmetic::Remainder => a.checked_rem_euclid(b),
    };
    let overflow = || format!("arithmetic overflow: {a} {} {b} does not fit in 64 bits", operator.symbol());
    result.map(|result| store.int(result)).ok_or_else(|| Fault::new(overflow(), "put a bound on the numbers"))
}

pub(in crate::engine) fn compare(
    store: &Store,
    comparison: Comparison,
    left: Term,
    right: Term,
) -> Result<bool, Fault> {
    let order = match (store.as_int(left), store.as_int(right)) {
        (Some(a), Some(b)) => a.cmp(&b),
        _ => number(store, left)?.total_cmp(&number(store, right)?),
    };
    Ok(match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    })
}

#[cold]
fn compute_decimals(store: &mut Store, operator: Arithmetic, left: Term, right: Term) -> Result<Term, Fault> {
    let (a, b) = (number(store, left)?, number(store, right)?);
    let result = match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        _ => {
            return Err(Fault::new("`div` and `mod` take whole numbers", "a weight may be a ratio, `A / B`"));
        }
    };
    let overflow = || format!("arithmetic overflow: {a:?} {} {b:?} is out of range", operator.symbol());
    let is_lost = result == 0.0 && operator == Arithmetic::Multiply && a != 0.0 && b != 0.0;
    store
        .rounded(result)
        .filter(|_| !is_lost)
        .ok_or_else(|| Fault::new(overflow(), "put a bound on the numbers"))
}
