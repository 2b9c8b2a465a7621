//! What proofs are ranked by.

use super::Wide;

/// −log₂ of a weight, in fixed point, so that equal products tie whatever their order. It has room for
/// 10²⁰ bits: a hundred thousand of the greatest score.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cost(i128);

const FRACTION_BITS: u32 = 56;
/// A weight's cost is rounded to so many, which leaves out the rounding of the weight itself.
const KEPT_BITS: u32 = 40;
/// Four costs can be added without overflow.
const GREATEST: i128 = 1 << 124;

impl Cost {
    /// That of the weight 0, and of a node with no proof known.
    pub(crate) const INFINITE: Self = Self(GREATEST + 1);
    pub(crate) const FREE: Self = Self(0);

    fn clamped(value: i128) -> Self {
        Self(value.clamp(-GREATEST, GREATEST))
    }

    pub(crate) fn of_bits(bits: f64) -> Self {
        let kept = (bits * (1u64 << KEPT_BITS) as f64).round() as i128;
        Self::clamped(kept.saturating_mul(1 << (FRACTION_BITS - KEPT_BITS)))
    }

    pub(crate) fn of(weight: Wide) -> Self {
        Self::with_rest(weight, |rest| Self::of_bits(-rest))
    }

    /// Just above the cost of the number that the weight was rounded from.
    pub(super) fn at_least(weight: Wide) -> Self {
        Self::with_rest(weight, |rest| {
            let slack = if rest == 0.0 { 0.0 } else { 2.0 * f64::EPSILON * (1.0 + rest.abs()) };
            Self(((slack - rest) * (1u64 << FRACTION_BITS) as f64).ceil() as i128)
        })
    }

    fn with_rest(weight: Wide, of_rest: impl Fn(f64) -> Self) -> Self {
        if weight.is_zero() {
            return Self::INFINITE;
        }
        let (whole, rest) = weight.split_log2();
        Self::clamped(whole.saturating_mul(-1 << FRACTION_BITS)).plus(of_rest(rest))
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        if self.max(other) == Self::INFINITE { Self::INFINITE } else { Self::clamped(self.0 + other.0) }
    }

    /// No more than the sum, where that is in range. It is only for comparing.
    #[inline(always)]
    pub(super) fn quick_sum(first: Self, others: impl ExactSizeIterator<Item = Self>) -> Self {
        if others.len() > 3 {
            return Self(-GREATEST);
        }
        let mut sum = first.0;
        for other in others {
            sum += other.0;
        }
        Self(sum)
    }
}
