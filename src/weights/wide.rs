//! Floating-point numbers with an exponent of their own, so that no product underflows.

use std::f64::consts::LN_2;
use std::ops::{Add, AddAssign, Mul, Sub};

use super::{Double, Dual, Mantissa};

const UNIT_BITS: f64 = 256.0;
const UNIT: f64 = f64::from_bits((1023 + 256) << 52);
const LARGEST: f64 = f64::from_bits((1023 + 128) << 52);

/// `mantissa` × 2^(256 × `exponent`). The steps are so wide that most sums need no shift.
///
/// The mantissa's magnitude is between 2^-128 and 2^128, or it is 0 and the exponent is the least.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wide<M = f64> {
    mantissa: M,
    exponent: i64,
}

impl<M: Mantissa> Wide<M> {
    #[inline]
    pub(crate) fn zero() -> Self {
        Self { mantissa: M::new(0.0), exponent: i64::MIN }
    }

    #[inline]
    pub(crate) fn one() -> Self {
        Self { mantissa: M::new(1.0), exponent: 0 }
    }

    /// The value must be finite.
    pub(crate) fn new(value: f64) -> Self {
        Self::of(M::new(value))
    }

    pub(super) fn of(mantissa: M) -> Self {
        Self::normal(mantissa, 0)
    }

    pub(super) fn rounded(precise: Wide<M::Precise>) -> Self {
        Self::normal(M::rounded(precise.mantissa), precise.exponent)
    }

    pub(super) fn derivative(self) -> Self {
        Self::normal(self.mantissa.derivative(), self.exponent)
    }

    #[inline]
    fn normal(mantissa: M, exponent: i64) -> Self {
        let magnitude = mantissa.magnitude();
        if (LARGEST.recip()..=LARGEST).contains(&magnitude) {
            Self { mantissa, exponent }
        } else if magnitude == 0.0 {
            Self::zero()
        } else {
            Self::shifted(mantissa, exponent)
        }
    }

    #[cold]
    fn shifted(mantissa: M, exponent: i64) -> Self {
        match mantissa.magnitude() {
            magnitude if !magnitude.is_finite() => Self { mantissa, exponent },
            ..1.0 => Self::normal(mantissa.scaled(UNIT), exponent.saturating_sub(1)),
            _ => Self::normal(mantissa.scaled(UNIT.recip()), exponent.saturating_add(1)),
        }
    }

    #[inline]
    pub(crate) fn is_zero(self) -> bool {
        self.mantissa.magnitude() == 0.0
    }

    /// Adds the product of the factors, at most three. The sum must be [`settled`](Self::settled) before any other use.
    #[inline(always)]
    pub(super) fn add_product(&mut self, first: Self, others: impl Iterator<Item = Self>) {
        let Self { mut mantissa, mut exponent } = first;
        for factor in others {
            (mantissa, exponent) =
                (mantissa.times(factor.mantissa), exponent.saturating_add(factor.exponent));
        }
        if exponent == self.exponent {
            self.mantissa = self.mantissa.plus(mantissa);
        } else if self.exponent == i64::MIN {
            *self = Self { mantissa, exponent };
        } else {
            *self = self.settled() + Self::normal(mantissa, exponent);
        }
    }

    #[inline(always)]
    pub(super) fn settled(self) -> Self {
        Self::normal(self.mantissa, self.exponent)
    }

    pub(crate) fn inverse(self) -> Self {
        Self::normal(self.mantissa.inverse(), self.exponent.saturating_neg())
    }

    pub(super) fn is_critical(self) -> bool {
        self.mantissa.is_critical()
    }

    pub(super) fn critical(self) -> Self {
        Self { mantissa: self.mantissa.critical(), ..self }
    }

    /// The nearest ordinary number, which may be 0 or infinite.
    pub(crate) fn value(self) -> f64 {
        let half = (UNIT_BITS / 2.0 * self.exponent.clamp(-7, 7) as f64).exp2();
        self.mantissa.value() * half * half
    }

    /// `None` for 0.
    pub(crate) fn log2(self) -> Option<f64> {
        let value = self.mantissa.value();
        (value > 0.0).then(|| value.log2() + UNIT_BITS * self.exponent as f64)
    }

    /// This as a share of the whole, which must not be 0.
    pub(crate) fn share_of(self, whole: Self) -> f64 {
        (self * whole.inverse()).value()
    }
}

impl Wide {
    pub(crate) fn from_log2(bits: f64) -> Self {
        if bits == f64::NEG_INFINITY {
            return Self::zero();
        }
        let exponent = (bits / UNIT_BITS).round();
        Self::normal((bits - exponent * UNIT_BITS).exp2(), exponent as i64)
    }

    /// log₂ as a whole number and a rest, which keeps its digits however large the two are together.
    pub(super) fn split_log2(self) -> (i128, f64) {
        (UNIT_BITS as i128 * i128::from(self.exponent), self.mantissa.log2())
    }

    pub(super) fn widened(self) -> Wide<Double> {
        Wide { mantissa: Double::new(self.mantissa), exponent: self.exponent }
    }

    /// The same as the weight of one inference, in another kind of sum.
    pub(crate) fn lifted<M: Mantissa>(self) -> Wide<M> {
        self.widened().lifted()
    }
}

impl Wide<Double> {
    pub(super) fn lifted<M: Mantissa>(self) -> Wide<M> {
        let logarithm = self.log2().unwrap_or(0.0) * LN_2 + self.mantissa.excess();
        Wide::normal(M::weight(self.mantissa, logarithm), self.exponent)
    }

    pub(super) fn constant<M: Mantissa>(self) -> Wide<M> {
        Wide::normal(M::weight(self.mantissa, 0.0), self.exponent)
    }
}

impl Wide<Dual> {
    /// In bits, of the proofs that this sums, with their weights normalised. `None` if there are
    /// none, or if it is infinite.
    pub(crate) fn entropy(self) -> Option<f64> {
        let Dual(total, weighted) = self.mantissa;
        let bits = self.log2().filter(|_| weighted.is_finite())?;
        let entropy = bits - weighted / total / LN_2;
        // The two terms cancel where there is one proof, but for their rounding.
        Some(if entropy > 1e-12 * bits.abs().max(1.0) { entropy } else { 0.0 })
    }
}

impl<M: Mantissa> Add for Wide<M> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (high, low) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        match high.exponent.abs_diff(low.exponent) {
            0 => Self::normal(high.mantissa.plus(low.mantissa), high.exponent),
            1 => Self::normal(high.mantissa.plus(low.mantissa.scaled(UNIT.recip())), high.exponent),
            _ => high,
        }
    }
}

impl<M: Mantissa> AddAssign for Wide<M> {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<M: Mantissa> Sub for Wide<M> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { mantissa: other.mantissa.scaled(-1.0), ..other })
    }
}

impl<M: Mantissa> Mul for Wide<M> {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::normal(self.mantissa.times(other.mantissa), self.exponent.saturating_add(other.exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_products_keep_their_digits() {
        let power = |base: f64| (0..5000).fold(Wide::<f64>::one(), |product, _| product * Wide::new(base));
        let (tiny, huge) = (power(1e-200), power(1e200));
        assert!((tiny.log2().unwrap() / (-1e6 * 10f64.log2()) - 1.0).abs() < 1e-14);
        assert!(((tiny * huge).value() - 1.0).abs() < 1e-11);
        assert!((tiny.share_of(tiny + tiny + tiny) - 1.0 / 3.0).abs() < 1e-15);
        assert_eq!(((tiny + Wide::one()).value(), tiny.value(), (tiny - tiny).log2()), (1.0, 0.0, None));
    }

    #[test]
    fn neighbouring_exponents_add_exactly() {
        let sum = Wide::from_log2(-127.0) + Wide::from_log2(-129.0);
        assert_eq!(sum.value(), 1.25 * (-127f64).exp2());
    }

    #[test]
    fn a_dual_sum_gives_the_entropy() {
        let [a, b] = [-3000.0, -3001.0].map(|bits| Wide::from_log2(bits).lifted::<Dual>());
        assert!(((a + b + b).entropy().unwrap() - 1.5).abs() < 1e-9);
        assert_eq!((a * b).entropy(), Some(0.0));
    }
}
