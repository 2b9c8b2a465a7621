//! Decimals, and arithmetic. Throughout, `None` is a fault in the rule file.

use std::cmp::Ordering;

use super::term::Term;

/// A float that can be sorted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Real(pub f64);

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

/// The number with 15 digits, which is an integer if it is whole.
pub fn decimal(value: f64) -> Option<Term> {
    let value: f64 = format!("{value:.14e}").parse().ok().filter(|value: &f64| value.is_finite())?;
    let is_whole = value.fract() == 0.0 && value.abs() < i64::MAX as f64;
    Some(if is_whole { Term::Int(value as i64) } else { Term::Decimal(Real(value)) })
}

/// The value of a number or a ratio.
pub fn real(term: &Term) -> Option<f64> {
    match (term, term.parts()) {
        (Term::Int(value), _) => Some(*value as f64),
        (Term::Decimal(value), _) => Some(value.0),
        (Term::Compound(name, _), [above, below]) if &**name == "/" => {
            Some(real(above)? / real(below)?).filter(|value| value.is_finite())
        }
        _ => None,
    }
}
