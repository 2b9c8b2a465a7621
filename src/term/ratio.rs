//! Exact arithmetic for weights, so that `1 - P` is a third where `P` is `2 / 3`.

use super::formula::Function;
use super::{Datum, NoValue, Store, Term, deep};

/// In lowest terms, with a positive denominator.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Ratio {
    above: i128,
    below: i128,
}

impl Ratio {
    fn new(above: i128, below: i128) -> Option<Self> {
        let (mut common, mut rest) = (below.checked_abs().filter(|&below| below != 0)?, above.checked_abs()?);
        while rest != 0 {
            (common, rest) = (rest, common % rest);
        }
        Some(Self { above: above / common * below.signum(), below: below.abs() / common })
    }

    fn plus(self, other: Self) -> Option<Self> {
        let scale = Self::new(self.below, other.below)?;
        let above =
            self.above.checked_mul(scale.below)?.checked_add(other.above.checked_mul(scale.above)?)?;
        Self::new(above, self.below.checked_mul(scale.below)?)
    }

    fn times(self, other: Self) -> Option<Self> {
        Self::new(self.above.checked_mul(other.above)?, self.below.checked_mul(other.below)?)
    }

    fn negated(self) -> Self {
        Self { above: -self.above, ..self }
    }
}

impl Store {
    /// As [`Store::evaluated`], but not rounded to 15 digits. What no decimal can hold is `N / D`, if it is such a ratio.
    pub(crate) fn evaluated_exactly(&mut self, formula: Term) -> Result<Term, NoValue> {
        self.check_formula(formula)?;
        let exact = self.ratio(formula);
        let nearest = self.intern(&Datum::number(self.nearest(formula)?));
        Ok(match exact.map(|exact| [exact.above, exact.below].map(i64::try_from)) {
            Some([Ok(whole), Ok(1)]) => self.int(whole),
            Some([Ok(above), Ok(below)]) if self.ratio(nearest) != exact => {
                self.intern(&Datum::compound("/", [above, below].map(Datum::Int)))
            }
            _ => nearest,
        })
    }

    /// The ordinary number that is nearest to a checked formula's value.
    pub(super) fn nearest(&self, formula: Term) -> Result<f64, NoValue> {
        match self.function(formula).and_then(|_| self.ratio(formula)) {
            Some(Ratio { above, below }) => Ok(above as f64 / below as f64),
            None => {
                Some(self.value(formula)?.real()).filter(|value| value.is_finite()).ok_or(NoValue::Overflow)
            }
        }
    }

    /// `None` if the value is none, or needs more than 128 bits.
    fn ratio(&self, term: Term) -> Option<Ratio> {
        let Some((function, args)) = self.function(term) else {
            let (digits, exponent) =
                self.as_int(term).map(|whole| (whole, 0)).or_else(|| self.digits(term))?;
            let scale = 10i128.checked_pow(exponent.unsigned_abs().try_into().ok()?)?;
            return match exponent {
                ..0 => Ratio::new(digits.into(), scale),
                _ => Ratio::new(scale.checked_mul(digits.into())?, 1),
            };
        };
        let operand = |at: usize| deep(|| self.ratio(args[at]));
        match function {
            Function::Negation => Some(operand(0)?.negated()),
            Function::Sum => operand(0)?.plus(operand(1)?),
            Function::Difference => operand(0)?.plus(operand(1)?.negated()),
            Function::Product => operand(0)?.times(operand(1)?),
            Function::Quotient => {
                operand(0)?.times(operand(1).and_then(|by| Ratio::new(by.below, by.above))?)
            }
            Function::Exp | Function::Log | Function::Log2 | Function::Sqrt | Function::Pow => None,
        }
    }
}
