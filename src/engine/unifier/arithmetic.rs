//! Arithmetic on terms, and the faults that built-ins raise.

use std::cmp::Ordering;

use crate::lang::{Arithmetic, Comparison};
use crate::term::{NoValue, Store, Term};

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

impl From<NoValue> for Fault {
    fn from(fault: NoValue) -> Self {
        let (cause, remedy) = fault.cause_and_remedy();
        Self::new(cause, remedy)
    }
}

pub(in crate::engine) fn compute(
    store: &mut Store,
    operator: Arithmetic,
    left: Term,
    right: Term,
) -> Result<Term, Fault> {
    match (store.as_int(left), store.as_int(right)) {
        (Some(a), Some(b)) => compute_integers(store, operator, a, b),
        _ => compute_values(store, operator, left, right),
    }
}

#[inline]
fn compute_integers(store: &mut Store, operator: Arithmetic, a: i64, b: i64) -> Result<Term, Fault> {
    let result = match operator {
        Arithmetic::Evaluate | Arithmetic::Exact => Some(a),
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        _ if b == 0 => return Err(NoValue::DivisionByZero.into()),
        Arithmetic::Divide => a.checked_div_euclid(b),
        Arithmetic::Remainder => a.checked_rem_euclid(b),
    };
    let overflow = || format!("arithmetic overflow: {a} {} {b} does not fit in 64 bits", operator.symbol());
    result.map(|result| store.int(result)).ok_or_else(|| Fault::new(overflow(), "put a bound on the numbers"))
}

pub(in crate::engine) fn compare(
    store: &mut Store,
    comparison: Comparison,
    left: Term,
    right: Term,
) -> Result<bool, Fault> {
    let order = match (store.as_int(left), store.as_int(right)) {
        (Some(a), Some(b)) => a.cmp(&b),
        _ => compare_values(store, left, right)?,
    };
    Ok(match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::AtLeast => order.is_ge(),
    })
}

enum Operands {
    Integers(i64, i64),
    Decimals(f64, f64),
}

fn operands(store: &mut Store, left: Term, right: Term) -> Result<Operands, NoValue> {
    let mut number = |term| if store.as_number(term).is_some() { Ok(term) } else { store.evaluated(term) };
    let left = number(left)?;
    let right = number(right)?;
    let decimal = |term| store.as_number(term).ok_or(NoValue::NotANumber);
    Ok(match (store.as_int(left), store.as_int(right)) {
        (Some(a), Some(b)) => Operands::Integers(a, b),
        _ => Operands::Decimals(decimal(left)?, decimal(right)?),
    })
}

#[cold]
fn compare_values(store: &mut Store, left: Term, right: Term) -> Result<Ordering, Fault> {
    Ok(match operands(store, left, right)? {
        Operands::Integers(a, b) => a.cmp(&b),
        Operands::Decimals(a, b) => a.total_cmp(&b),
    })
}

#[cold]
fn compute_values(store: &mut Store, operator: Arithmetic, left: Term, right: Term) -> Result<Term, Fault> {
    match operator {
        Arithmetic::Evaluate => return Ok(value_of_formula(store, left)?.unwrap_or(left)),
        Arithmetic::Exact => return Ok(store.evaluated_exactly(left)?),
        _ => {}
    }
    match operands(store, left, right)? {
        Operands::Integers(a, b) => compute_integers(store, operator, a, b),
        Operands::Decimals(a, b) => compute_decimals(store, operator, a, b),
    }
}

/// `None` if the term is not made of numbers and functions alone.
pub(super) fn value_of_formula(store: &mut Store, term: Term) -> Result<Option<Term>, Fault> {
    match store.evaluated(term) {
        Err(NoValue::Unbound | NoValue::NotANumber) => Ok(None),
        value => Ok(Some(value?)),
    }
}

fn compute_decimals(store: &mut Store, operator: Arithmetic, a: f64, b: f64) -> Result<Term, Fault> {
    let result = match operator {
        Arithmetic::Add => a + b,
        Arithmetic::Subtract => a - b,
        Arithmetic::Multiply => a * b,
        _ => {
            return Err(Fault::new("`div` and `mod` take whole numbers", "`A / B` divides any numbers"));
        }
    };
    let overflow = || format!("arithmetic overflow: {a:?} {} {b:?} is out of range", operator.symbol());
    let is_lost = result == 0.0 && operator == Arithmetic::Multiply && a != 0.0 && b != 0.0;
    store
        .rounded(result)
        .filter(|_| !is_lost)
        .ok_or_else(|| Fault::new(overflow(), "put a bound on the numbers"))
}
