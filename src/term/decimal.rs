//! Numbers with a fraction. Each has one spelling, so equal numbers are one term.

use super::handle::DECIMAL;
use super::{Datum, Store, Term};

/// So many digits survive arithmetic, which makes `0.1 + 0.2` equal to `0.3`.
const SIGNIFICANT: usize = 15;

impl Datum {
    /// The shortest decimal that reads as this value, which is finite. One without a fraction is a whole number.
    pub(crate) fn number(value: f64) -> Self {
        if value.fract() == 0.0 && value.abs() < i64::MAX as f64 {
            return Self::Int(value as i64);
        }
        let written = format!("{value:e}");
        let (mantissa, power) = written.split_once('e').unwrap_or_default();
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let exponent = power.parse::<i64>().unwrap_or_default() - fraction.len() as i64;
        let digits = [whole, fraction].concat().parse().unwrap_or_default();
        Self::compound(DECIMAL, [Self::Int(digits), Self::Int(exponent)])
    }

    /// The inverse, for a number with a fraction.
    pub(crate) fn as_decimal(&self) -> Option<f64> {
        let Self::Compound(name, parts) = self else { return None };
        let [Self::Int(digits), Self::Int(exponent)] = parts[..] else { return None };
        (name == DECIMAL).then(|| scaled((digits, exponent)))?
    }
}

fn scaled((digits, exponent): (i64, i64)) -> Option<f64> {
    format!("{digits}e{exponent}").parse().ok()
}

impl Store {
    /// The value of a number that has a fraction, or is too large to be a whole number.
    pub(crate) fn as_decimal(&self, term: Term) -> Option<f64> {
        self.unpack(term, Term::DECIMAL, 2).and_then(|_| scaled(self.digits(term)?))
    }

    /// The value of any number. Grammars give theirs as `decimal(Digits, Exponent)`.
    pub(crate) fn as_number(&self, term: Term) -> Option<f64> {
        self.as_int(term).map(|whole| whole as f64).or_else(|| scaled(self.digits(term)?))
    }

    /// A decimal's digits and exponent, in either form.
    pub(super) fn digits(&self, term: Term) -> Option<(i64, i64)> {
        let functor = term.is_compound().then(|| self.functor(term))?;
        let &[digits, exponent] = self.args(term) else { return None };
        (functor == Term::DECIMAL || self.name(functor) == "decimal").then_some(())?;
        self.as_int(digits).zip(self.as_int(exponent))
    }

    /// The result of arithmetic on decimals; `None` if it overflowed.
    pub(crate) fn rounded(&mut self, value: f64) -> Option<Term> {
        let rounded: f64 = format!("{value:.*e}", SIGNIFICANT - 1).parse().ok()?;
        rounded.is_finite().then(|| self.intern(&Datum::number(rounded)))
    }

    /// A whole number or a decimal, as a rule file would write it.
    pub(crate) fn numeral(&self, term: Term) -> Option<String> {
        self.as_int(term)
            .map(|whole| whole.to_string())
            .or_else(|| Some(format!("{:?}", self.as_decimal(term)?)))
    }
}
