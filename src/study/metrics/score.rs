//! A metric's value. Lower is easier.

use std::cmp::Ordering;
use std::fmt;

use crate::parser::Reported;

#[derive(Clone, Debug)]
pub(crate) enum Score {
    /// A numerator over a denominator above 0, so that averages compare exactly.
    Number(i64, i64),
    List(Vec<Score>),
}

impl Score {
    pub(super) fn new(value: &Reported) -> Option<Self> {
        match value {
            Reported::Int(number) => Some(Self::Number(*number, 1)),
            Reported::Ratio(above, below) => Some(Self::Number(*above, *below)),
            Reported::List(values) => values.iter().map(Self::new).collect::<Option<_>>().map(Self::List),
            Reported::Decimal(_) | Reported::Text(_) | Reported::Record { .. } => None,
        }
    }

    /// Lists compare at their first difference, and else by length. A number and a list do not compare.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (&Self::Number(a, b), &Self::Number(c, d)) => {
                Some((i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))))
            }
            (Self::List(these), Self::List(those)) => {
                let mut orders = these.iter().zip(those).map(|(this, that)| this.compare(that));
                orders
                    .find(|&order| order != Some(Ordering::Equal))
                    .unwrap_or(Some(these.len().cmp(&those.len())))
            }
            _ => None,
        }
    }

    pub(crate) fn whole(&self) -> Option<i64> {
        match *self {
            Self::Number(above, below) if above % below == 0 => Some(above / below),
            _ => None,
        }
    }
}

/// To two decimal places; `{:#}` gives them all.
impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.whole()) {
            (_, Some(whole)) => write!(f, "{whole}"),
            (&Self::Number(above, below), _) if f.alternate() => write!(f, "{}", above as f64 / below as f64),
            (&Self::Number(above, below), _) => {
                let rounded = format!("{:.2}", above as f64 / below as f64);
                f.write_str(rounded.strip_suffix('0').unwrap_or(&rounded))
            }
            (Self::List(scores), _) => {
                f.write_str("[")?;
                for (at, score) in scores.iter().enumerate() {
                    f.write_str(if at == 0 { "" } else { ", " })?;
                    score.fmt(f)?;
                }
                f.write_str("]")
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_compare_exactly_and_lists_as_in_a_dictionary() {
        let big = 1 << 60;
        assert_eq!(Score::Number(big + 1, big).compare(&Score::Number(1, 1)), Some(Ordering::Greater));
        assert_eq!(Score::Number(14, 6).compare(&Score::Number(7, 3)), Some(Ordering::Equal));
        let list = |numbers: &[i64]| Score::List(numbers.iter().map(|&n| Score::Number(n, 1)).collect());
        assert_eq!(list(&[10, 8, 8, 8, 5]).compare(&list(&[10, 8, 8, 5])), Some(Ordering::Greater));
        assert_eq!(list(&[8]).compare(&list(&[8, 3])), Some(Ordering::Less));
        assert_eq!(list(&[]).compare(&Score::Number(0, 1)), None);
    }
}
