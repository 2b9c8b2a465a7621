//! Terms such as `1 / 4` and `exp(-2)`. They are plain structure, and have a value where a number is needed.

use std::f64::consts::{LN_2, LOG2_E};

use super::{Datum, Store, Term, deep};

/// A shared part is computed wherever it occurs, so a formula may have only so many symbols.
const MOST_SYMBOLS: u32 = 1 << 20;
/// The greatest score. Millions of such weights can be multiplied before a 64-bit exponent runs out.
const GREATEST_SCORE: f64 = 1e15;

/// The functor of a product within a weight, which is computed with the whole weight.
pub(crate) const PRODUCT: &str = "*";
/// The same for a sum and a difference. No file can write these: in a grammar, `1 - 2` is a pair.
pub(crate) const SUM: &str = "\0+";
pub(crate) const DIFFERENCE: &str = "\0-";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Negation,
    Sum,
    Difference,
    Product,
    Quotient,
    Exp,
    Log,
    Log2,
    Sqrt,
    Pow,
}

impl Function {
    pub(crate) fn named(name: &str, arity: usize) -> Option<Self> {
        Some(match (name, arity) {
            ("-", 1) => Self::Negation,
            (SUM, 2) => Self::Sum,
            (DIFFERENCE, 2) => Self::Difference,
            (PRODUCT, 2) => Self::Product,
            ("/", 2) => Self::Quotient,
            ("exp", 1) => Self::Exp,
            ("log", 1) => Self::Log,
            ("log2", 1) => Self::Log2,
            ("sqrt", 1) => Self::Sqrt,
            ("pow", 2) => Self::Pow,
            _ => return None,
        })
    }

    /// The result, where it is a whole number that 64 bits hold exactly.
    fn of_whole(self, a: i64, b: i64) -> Option<i64> {
        match self {
            Self::Negation => a.checked_neg(),
            Self::Sum => a.checked_add(b),
            Self::Difference => a.checked_sub(b),
            Self::Product => a.checked_mul(b),
            Self::Quotient => a.checked_div(b).filter(|quotient| quotient * b == a),
            Self::Pow => a.checked_pow(b.try_into().ok()?),
            _ => None,
        }
    }

    fn of_real(self, a: f64, b: f64) -> Result<f64, NoValue> {
        let result = match self {
            Self::Quotient if b == 0.0 => return Err(NoValue::DivisionByZero),
            Self::Pow if a == 0.0 && b < 0.0 => return Err(NoValue::DivisionByZero),
            Self::Log | Self::Log2 if a <= 0.0 => return Err(NoValue::Logarithm),
            Self::Sqrt if a < 0.0 => return Err(NoValue::Root),
            Self::Pow if a < 0.0 && b.fract() != 0.0 => return Err(NoValue::Root),
            Self::Negation => -a,
            Self::Sum => a + b,
            Self::Difference => a - b,
            Self::Product => a * b,
            Self::Quotient => a / b,
            Self::Exp => a.exp(),
            Self::Log => a.ln(),
            Self::Log2 => a.log2(),
            Self::Sqrt => a.sqrt(),
            Self::Pow => a.powf(b),
        };
        let is_lost = match self {
            Self::Exp => !result.is_normal(),
            Self::Pow => a != 0.0 && !result.is_normal(),
            Self::Product | Self::Quotient => a != 0.0 && b != 0.0 && result == 0.0,
            _ => false,
        };
        match result.is_finite() {
            false => Err(NoValue::Overflow),
            true if is_lost => Err(NoValue::Underflow),
            true => Ok(result),
        }
    }
}

/// Why a term has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoValue {
    Unbound,
    NotANumber,
    TooLong,
    DivisionByZero,
    Logarithm,
    Root,
    Overflow,
    Underflow,
    NegativeWeight,
    ExtremeScore,
}

impl NoValue {
    pub(crate) fn cause_and_remedy(self) -> (&'static str, &'static str) {
        const USE_SCORES: &str = "work with logarithms; a rule's `score` or `cost` line takes one";
        match self {
            Self::Unbound => ("arithmetic on an unbound variable", "bind it before this condition runs"),
            Self::NotANumber => (
                "arithmetic on something that is not a number",
                "test it with `number` first; for a pair, write (A, B)",
            ),
            Self::TooLong => ("this formula is too long to compute", "compute its parts with `is`"),
            Self::DivisionByZero => ("division by zero", "test the divisor first"),
            Self::Logarithm => {
                ("the logarithm of 0 or of a negative number", "test that it is above 0 first")
            }
            Self::Root => {
                ("a root or fractional power of a negative number", "test that it is at least 0 first")
            }
            Self::Overflow => ("arithmetic overflow: the result is above 1e308", USE_SCORES),
            Self::Underflow => ("arithmetic underflow: the result is too close to 0", USE_SCORES),
            Self::NegativeWeight => (
                "a weight cannot be negative",
                "weights are multiplied: give a probability, and not its logarithm; a rule's `score` line takes a logarithm",
            ),
            Self::ExtremeScore => {
                ("a score or a cost must lie between -1e15 and 1e15", "what is impossible has `weight 0`")
            }
        }
    }

    /// The same, where a weight was needed.
    pub(crate) fn of_weight(self) -> (String, &'static str) {
        let (cause, remedy) = self.cause_and_remedy();
        let spellings = "write it as `0.25`, `1e-5`, `1 / 4` or `exp(-2)`";
        match self {
            Self::Unbound | Self::NotANumber => ("a weight must be a number".into(), spellings),
            Self::DivisionByZero | Self::Logarithm | Self::Root => {
                (format!("a weight must be a number, and this has {cause}"), spellings)
            }
            _ => (cause.into(), remedy),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Number {
    Whole(i64),
    Real(f64),
}

impl Number {
    pub(super) fn real(self) -> f64 {
        match self {
            Self::Whole(value) => value as f64,
            Self::Real(value) => value,
        }
    }
}

/// A weight of any size.
pub(crate) enum Weight {
    Plain(f64),
    Log2(f64),
}

/// A number as its sign, and the logarithm to base 2 of its magnitude, which is infinite only for 0.
struct Logarithmic {
    is_negative: bool,
    bits: f64,
}

impl Store {
    /// The number that a term stands for. A formula's keeps 15 digits.
    pub(crate) fn evaluated(&mut self, term: Term) -> Result<Term, NoValue> {
        if let Some(number) = self.as_number(term) {
            let is_spelled_out = self.is_structure(term) && number.is_finite();
            return Ok(if is_spelled_out { self.intern(&Datum::number(number)) } else { term });
        }
        self.check_formula(term)?;
        match self.value(term)? {
            Number::Whole(value) => Ok(self.int(value)),
            Number::Real(value) => self.rounded(value).ok_or(NoValue::Overflow),
        }
    }

    /// A weight that an ordinary number can hold.
    pub(crate) fn as_weight(&self, term: Term) -> Result<f64, NoValue> {
        self.check_formula(term)?;
        match self.nearest(term)? {
            ..0.0 => Err(NoValue::NegativeWeight),
            weight => Ok(weight.abs()),
        }
    }

    pub(crate) fn as_wide_weight(&self, term: Term) -> Result<Weight, NoValue> {
        match self.as_weight(term) {
            Err(NoValue::Overflow | NoValue::Underflow) => {}
            Ok(weight) if weight.is_subnormal() => {}
            weight => return weight.map(Weight::Plain),
        }
        match self.logarithmic(term)? {
            Logarithmic { bits: f64::NEG_INFINITY, .. } => Ok(Weight::Plain(0.0)),
            Logarithmic { is_negative: true, .. } => Err(NoValue::NegativeWeight),
            Logarithmic { bits, .. } => Ok(Weight::Log2(bits)),
        }
    }

    pub(super) fn function(&self, term: Term) -> Option<(Function, &[Term])> {
        let name = term.is_compound().then(|| self.name(self.functor(term)))?;
        let args = self.args(term);
        Some((Function::named(name, args.len())?, args))
    }

    /// Fails unless the term is made of numbers and functions alone.
    pub(super) fn check_formula(&self, term: Term) -> Result<(), NoValue> {
        match self.function(term) {
            Some(_) if self.size(term) > MOST_SYMBOLS => Err(NoValue::TooLong),
            Some((_, args)) => args.iter().try_for_each(|&arg| deep(|| self.check_formula(arg))),
            None if term.is_var() => Err(NoValue::Unbound),
            None => self.as_number(term).map(drop).ok_or(NoValue::NotANumber),
        }
    }

    pub(super) fn value(&self, term: Term) -> Result<Number, NoValue> {
        let Some((function, args)) = self.function(term) else {
            let whole = self.as_int(term).map(Number::Whole);
            return whole.or_else(|| self.as_number(term).map(Number::Real)).ok_or(NoValue::NotANumber);
        };
        let first = deep(|| self.value(args[0]))?;
        let second = args.get(1).map_or(Ok(first), |&arg| deep(|| self.value(arg)))?;
        if let (Number::Whole(a), Number::Whole(b)) = (first, second)
            && let Some(result) = function.of_whole(a, b)
        {
            return Ok(Number::Whole(result));
        }
        function.of_real(first.real(), second.real()).map(Number::Real)
    }

    fn logarithmic(&self, term: Term) -> Result<Logarithmic, NoValue> {
        let part = |part: Term| deep(|| self.logarithmic(part));
        let plain = |value: f64| Logarithmic { is_negative: value < 0.0, bits: value.abs().log2() };
        let result = match self.function(term) {
            Some((Function::Exp, &[power])) => {
                Logarithmic { is_negative: false, bits: (self.value(power)?.real() * LOG2_E).max(f64::MIN) }
            }
            Some((Function::Negation, &[operand])) => {
                let operand = part(operand)?;
                Logarithmic { is_negative: !operand.is_negative, ..operand }
            }
            Some((function @ (Function::Product | Function::Quotient), &[a, b])) => {
                let a = part(a)?;
                let b = part(b)?;
                let bits = match function {
                    Function::Product => a.bits + b.bits,
                    _ if b.bits == f64::NEG_INFINITY => return Err(NoValue::DivisionByZero),
                    _ => a.bits - b.bits,
                };
                Logarithmic { is_negative: a.is_negative != b.is_negative, bits }
            }
            Some((Function::Sqrt, &[base])) => part(base)?.raised(0.5)?,
            Some((Function::Pow, &[base, power])) => part(base)?.raised(self.value(power)?.real())?,
            _ => plain(self.value(term)?.real()),
        };
        let is_zero = result.bits == f64::NEG_INFINITY;
        match is_zero || result.bits.abs() * LN_2 <= GREATEST_SCORE * (1.0 + 1e-12) {
            true => Ok(result),
            false => Err(NoValue::ExtremeScore),
        }
    }
}

impl Logarithmic {
    fn raised(self, power: f64) -> Result<Self, NoValue> {
        let sign = match self.bits {
            f64::NEG_INFINITY => 0.0,
            _ if self.is_negative => -1.0,
            _ => 1.0,
        };
        let sign = Function::Pow.of_real(sign, power)?;
        let bits = match self.bits {
            f64::NEG_INFINITY => sign.log2(),
            bits => (bits * power).max(f64::MIN),
        };
        Ok(Self { is_negative: sign < 0.0, bits })
    }
}
