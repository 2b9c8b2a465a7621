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

/// The functors that are structure until a number is needed, with their arities.
const FORMULAS: [(&str, usize); 8] =
    [("/", 2), ("-", 1), ("exp", 1), ("log", 1), ("log2", 1), ("sqrt", 1), ("pow", 2), ("decimal", 2)];

/// An integer if it is whole.
pub fn written(value: f64) -> Option<Term> {
    let is_whole = value.fract() == 0.0 && value.abs() < i64::MAX as f64;
    value.is_finite().then_some(if is_whole { Term::Int(value as i64) } else { Term::Decimal(Real(value)) })
}

fn rounded(value: f64) -> Option<Term> {
    written(format!("{value:.14e}").parse().ok()?)
}

/// The value of a number.
pub fn real(term: &Term) -> Option<f64> {
    match term {
        Term::Int(value) => Some(*value as f64),
        Term::Decimal(value) => Some(value.0),
        _ => None,
    }
}

/// Of two numbers.
pub fn order(a: &Term, b: &Term) -> Option<Ordering> {
    match (a, b) {
        (Term::Int(a), Term::Int(b)) => Some(a.cmp(b)),
        _ => real(a)?.partial_cmp(&real(b)?),
    }
}

fn formula(term: &Term) -> Option<(&str, &[Term])> {
    let Term::Compound(name, args) = term else { return None };
    FORMULAS.contains(&(name, args.len())).then_some((name, args))
}

/// Whether it is a number, or a formula of such terms.
pub fn is_numeric(term: &Term) -> bool {
    real(term).is_some() || formula(term).is_some_and(|(_, args)| args.iter().all(is_numeric))
}

/// The number that a number or a formula stands for.
pub fn value(term: &Term) -> Option<Term> {
    match unrounded(term)? {
        Term::Decimal(value) if real(term).is_none() => rounded(value.0),
        number => Some(number),
    }
}

/// Here a decimal may be whole, since it is not exact.
fn unrounded(term: &Term) -> Option<Term> {
    let Some((name, args)) = formula(term) else { return real(term).map(|_| term.clone()) };
    let args: Vec<_> = args.iter().map(unrounded).collect::<Option<_>>()?;
    let exact = match (name, &args[..]) {
        ("/", [Term::Int(a), Term::Int(b)]) if a.checked_rem(*b) == Some(0) => Some(a / b),
        ("-", [Term::Int(a)]) => Some(a.checked_neg()?),
        ("pow", [Term::Int(a), Term::Int(b)]) => u32::try_from(*b).ok().and_then(|b| a.checked_pow(b)),
        _ => None,
    };
    if let Some(exact) = exact {
        return Some(Term::Int(exact));
    }
    let args: Vec<_> = args.iter().filter_map(real).collect();
    let value = match name {
        "/" => args[0] / args[1],
        "-" => -args[0],
        "exp" => args[0].exp(),
        "log" => args[0].ln(),
        "log2" => args[0].log2(),
        "sqrt" => args[0].sqrt(),
        "pow" => args[0].powf(args[1]),
        _ => format!("{}e{}", args[0], args[1]).parse().ok()?,
    };
    let may_be_zero = name != "exp" && args[0] == 0.0 || name.starts_with("log");
    is_in_range(value, may_be_zero).then_some(Term::Decimal(Real(value)))
}

fn is_in_range(value: f64, may_be_zero: bool) -> bool {
    value.is_normal() || value == 0.0 && may_be_zero
}

/// The value of an expression.
pub fn computed(operator: &str, a: &Term, b: &Term) -> Option<Term> {
    let operands = [value(a)?, value(b)?];
    if let [Term::Int(a), Term::Int(b)] = operands {
        let value = match operator {
            "+" => a.checked_add(b),
            "-" => a.checked_sub(b),
            "*" => a.checked_mul(b),
            "div" => a.checked_div_euclid(b),
            _ => a.checked_rem_euclid(b),
        };
        return value.map(Term::Int);
    }
    let [a, b] = [real(&operands[0])?, real(&operands[1])?];
    let value = match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        _ => return None,
    };
    rounded(value).filter(|_| is_in_range(value, operator != "*" || a == 0.0 || b == 0.0))
}

/// The logarithm to base 2 of a weight, in which expressions are still to be computed. Powers, and their
/// products and quotients, cannot overflow.
pub fn log2_of(weight: &Term) -> Option<f64> {
    let number = |term: &Term| real(&value(&without_expressions(term)?)?);
    let name = if let Term::Compound(name, _) = weight { &**name } else { "" };
    let by_parts = || match (name, weight.parts()) {
        ("exp", [power]) => Some(number(power)? * std::f64::consts::LOG2_E),
        ("pow", [base, power]) => Some(log2_of(base)? * number(power)?),
        ("*", [a, b]) => Some(log2_of(a)? + log2_of(b)?),
        ("/", [a, b]) => Some(log2_of(a)? - log2_of(b)?),
        _ => None,
    };
    by_parts()
        .filter(|log2| log2.is_finite())
        .or_else(|| number(weight).filter(|value| *value >= 0.0).map(f64::log2))
}

fn without_expressions(term: &Term) -> Option<Term> {
    let Term::Compound(name, args) = term else { return Some(term.clone()) };
    match &args.iter().map(without_expressions).collect::<Option<Vec<_>>>()?[..] {
        [a, b] if ["+", "-", "*", "div", "mod"].contains(&&**name) => computed(name, a, b),
        args => Some(Term::compound(name, args)),
    }
}
