//! Numbers of about 32 digits, each the sum of two ordinary ones (Dekker 1971).

use super::Mantissa;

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
