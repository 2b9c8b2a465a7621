//! Finds the decimal or the ratio that an ordinary number stands for: 0.1 is a tenth, and not a bit more.

use super::{Double, Mantissa, Wide};

/// Two ratios with such denominators are much further apart than two ordinary numbers.
const GREATEST_DENOMINATOR: f64 = 1e6;
/// A decimal with so few digits is no rounded ratio. Any with the most is the only one for its number.
const FEW_DIGITS: usize = 10;
const MOST_DIGITS: usize = 15;

impl Wide {
    /// `None` if it has too many digits to be anything but rounded, or looks like a ratio that was.
    pub(super) fn as_written(self) -> Option<Wide<Double>> {
        let value = Some(self.value()).filter(|value| value.is_normal())?;
        let (digits, decimal) = decimal(&format!("{value:e}"))?;
        if digits <= FEW_DIGITS {
            return Some(decimal);
        }
        let is_exact = || digits <= MOST_DIGITS && !is_rounded_ratio(value);
        ratio(value, GREATEST_DENOMINATOR, 0.0).or_else(|| is_exact().then_some(decimal))
    }

    /// The product of two weights. It is rounded only once, so that it too can be read as written.
    pub(crate) fn times_as_written(self, other: Self) -> Self {
        let is_plain = self.value() == 1.0 || other.value() == 1.0;
        let exact = || Some(Wide::rounded(self.as_written()? * other.as_written()?));
        (!is_plain).then(exact).flatten().unwrap_or(self * other)
    }
}

/// As 0.333333333333333 is, which a rule's arithmetic makes of a third.
fn is_rounded_ratio(value: f64) -> bool {
    let near = ratio(value, GREATEST_DENOMINATOR / 10.0, 1e-14).map(|near| <Wide>::rounded(near).value());
    near.and_then(|near| decimal(&format!("{near:e}"))).is_some_and(|(digits, _)| digits > MOST_DIGITS)
}

/// The simplest number that agrees with this one in about so many digits.
pub(super) fn round_number(value: f64, digits: usize) -> Option<Wide<Double>> {
    let value = Some(value).filter(|value| value.is_normal() && *value > 0.0)?;
    let ratio = ratio(value, GREATEST_DENOMINATOR / 10.0, 0.5 * 0.1f64.powi(digits as i32));
    ratio.or_else(|| Some(decimal(&format!("{value:.*e}", digits - 1))?.1))
}

/// The number of digits and the value of a numeral such as `1.25e-3`.
fn decimal(numeral: &str) -> Option<(usize, Wide<Double>)> {
    let (mantissa, power) = numeral.split_once('e')?;
    let digits = mantissa.replace('.', "");
    let digits = digits.trim_end_matches('0');
    let power = power.parse::<i32>().ok()? + 1 - digits.len() as i32;
    let scale = (0..power.abs()).fold(Wide::one(), |scale, _| scale * Wide::new(10.0));
    let whole = Wide::of(Double::of_whole(digits.parse().ok()?));
    Some((digits.len(), whole * if power < 0 { scale.inverse() } else { scale }))
}

/// The first convergent of the continued fraction that is off by no more than this share.
fn ratio(value: f64, greatest_denominator: f64, share: f64) -> Option<Wide<Double>> {
    let mut rest = value;
    let mut earlier = [0.0, 1.0];
    let mut last = [1.0, 0.0];
    loop {
        let next @ [above, below] = [0, 1].map(|at| rest.floor() * last[at] + earlier[at]);
        if below > greatest_denominator || above > greatest_denominator * 1e3 {
            return None;
        }
        if (above / below - value).abs() <= share * value {
            return Some(Wide::of(Double::new(above).times(Double::new(below).inverse())));
        }
        earlier = std::mem::replace(&mut last, next);
        rest = rest.fract().recip();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weight_is_read_to_thirty_digits() {
        for (above, below) in [(1.0, 10.0), (1.0, 3.0), (4999999.0, 1e7), (617.0, 39832.0), (7.0, 1e22)] {
            let read = Wide::new(above / below).as_written().unwrap();
            let lack = read * Wide::new(below) - Wide::new(above);
            assert!(lack.value().abs() < 1e-30 * above, "{above} / {below}");
        }
        assert!(Wide::new(0.1 + 0.2).as_written().is_none());
        assert_eq!(Wide::new(0.1).times_as_written(Wide::new(0.7)).value(), 0.07);
    }
}
