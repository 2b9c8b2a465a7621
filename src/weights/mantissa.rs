//! The numbers that sums are made in: ordinary ones, precise ones, and either with a derivative.

/// What a [`Wide`](super::Wide) scales.
pub(crate) trait Mantissa: Copy {
    /// The same with twice the digits.
    type Precise: Mantissa;
    /// The share by which one operation may be off.
    const EPSILON: f64;
    const HAS_DERIVATIVE: bool = false;

    /// A constant.
    fn new(value: f64) -> Self;
    /// A weight whose natural logarithm is given.
    fn weight(value: Double, logarithm: f64) -> Self;
    fn rounded(precise: Self::Precise) -> Self;
    fn value(self) -> f64;
    fn magnitude(self) -> f64;
    /// The factor is a power of 2, or its negative.
    fn scaled(self, factor: f64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn inverse(self) -> Self;

    /// The same value, where its derivative is infinite.
    fn critical(self) -> Self {
        self
    }

    fn is_critical(self) -> bool {
        false
    }

    /// The same derivative, with the value 0.
    fn derivative(self) -> Self {
        Self::new(0.0)
    }
}

#[rustfmt::skip]
impl Mantissa for f64 {
    type Precise = Double;
    const EPSILON: f64 = f64::EPSILON;

    #[inline] fn new(value: f64) -> Self { value }
    #[inline] fn weight(value: Double, _: f64) -> Self { value.value() }
    #[inline] fn rounded(precise: Double) -> Self { precise.value() }
    #[inline] fn value(self) -> f64 { self }
    #[inline] fn magnitude(self) -> f64 { self.abs() }
    #[inline] fn scaled(self, factor: f64) -> Self { self * factor }
    #[inline] fn plus(self, other: Self) -> Self { self + other }
    #[inline] fn times(self, other: Self) -> Self { self * other }
    #[inline] fn inverse(self) -> Self { self.recip() }
}

/// Over a set of proofs, Σ p and Σ p ln p: the expectation semiring (Li and Eisner 2009).
/// The second is NaN if it diverges.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dual<R = f64>(pub(super) R, pub(super) R);

#[rustfmt::skip]
impl<R: Mantissa> Mantissa for Dual<R> {
    type Precise = Dual<R::Precise>;
    const EPSILON: f64 = R::EPSILON;
    const HAS_DERIVATIVE: bool = true;

    #[inline] fn new(value: f64) -> Self { Self(R::new(value), R::new(0.0)) }
    #[inline] fn rounded(precise: Self::Precise) -> Self { Self(R::rounded(precise.0), R::rounded(precise.1)) }
    #[inline] fn value(self) -> f64 { self.0.value() }
    #[inline] fn magnitude(self) -> f64 { self.0.magnitude().max(self.1.magnitude()) }
    #[inline] fn scaled(self, factor: f64) -> Self { Self(self.0.scaled(factor), self.1.scaled(factor)) }
    #[inline] fn plus(self, other: Self) -> Self { Self(self.0.plus(other.0), self.1.plus(other.1)) }
    #[inline] fn critical(self) -> Self { Self(self.0, R::new(f64::NAN)) }
    #[inline] fn is_critical(self) -> bool { self.1.value().is_nan() }
    #[inline] fn derivative(self) -> Self { Self(R::new(0.0), self.1) }

    #[inline]
    fn weight(value: Double, logarithm: f64) -> Self {
        let value = R::weight(value, logarithm);
        Self(value, value.times(R::new(logarithm)))
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        Self(self.0.times(other.0), self.0.times(other.1).plus(self.1.times(other.0)))
    }

    #[inline]
    fn inverse(self) -> Self {
        let inverse = self.0.inverse();
        Self(inverse, self.1.times(inverse).times(inverse).scaled(-1.0))
    }
}

/// About 32 digits, as the sum of two ordinary numbers (Dekker 1971).
/// The second part is at most half of the first's last digit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Double(f64, f64);

impl Double {
    /// Exact.
    fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let taken = high - a;
        Self(high, (a - (high - taken)) + (b - taken))
    }

    /// Exact.
    pub(super) fn of_whole(whole: u64) -> Self {
        Self::sum((whole >> 32 << 32) as f64, f64::from(whole as u32))
    }

    /// What the nearest ordinary number leaves out, as a share of it.
    pub(super) fn excess(self) -> f64 {
        if self.1 == 0.0 { 0.0 } else { self.1 / self.0 }
    }
}

impl Mantissa for Double {
    type Precise = Self;
    const EPSILON: f64 = f64::EPSILON * f64::EPSILON * 2.0;

    fn new(value: f64) -> Self {
        Self(value, 0.0)
    }

    fn weight(value: Double, _: f64) -> Self {
        value
    }

    fn rounded(precise: Self) -> Self {
        precise
    }

    fn value(self) -> f64 {
        self.0
    }

    fn magnitude(self) -> f64 {
        self.0.abs()
    }

    fn scaled(self, factor: f64) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    fn plus(self, other: Self) -> Self {
        let high = Self::sum(self.0, other.0);
        let low = Self::sum(self.1, other.1);
        let most = Self::sum(high.0, high.1 + low.0);
        Self::sum(most.0, most.1 + low.1)
    }

    fn times(self, other: Self) -> Self {
        let high = self.0 * other.0;
        Self::sum(high, self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0))
    }

    fn inverse(self) -> Self {
        let guess = Self::new(self.0.recip());
        let lack = Self::new(1.0).plus(self.times(guess).scaled(-1.0));
        guess.plus(guess.times(lack.plus(lack.times(lack))))
    }
}
