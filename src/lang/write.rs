//! Writes a term so that it reads back as itself.

use super::operator_strength;
use crate::term::{Datum, Store, TUPLE, deep};

/// `None` if the term holds a variable or a record.
pub(crate) fn written(datum: &Datum) -> Option<String> {
    let all = |data: &[Datum]| Some(data.iter().map(written).collect::<Option<Vec<_>>>()?.join(", "));
    deep(|| match datum {
        Datum::Atom(name) => Some(atom(name)),
        Datum::Int(number) => Some(number.to_string()),
        Datum::Var(_) | Datum::Record { .. } => None,
        Datum::List(elements, None) => Some(format!("[{}]", all(elements)?)),
        Datum::List(elements, Some(tail)) => Some(format!("[{} | {}]", all(elements)?, written(tail)?)),
        Datum::Compound(name, args) => match (name.as_str(), &args[..]) {
            (TUPLE, _) => Some(format!("({})", all(args)?)),
            ("=" | "+" | "-", [Datum::Atom(operand)]) => Some(format!("{name}{}", atom(operand))),
            (":" | "::" | "->" | "=>" | "/" | "\\", [left, right]) => {
                Some(format!("{} {name} {}", operand(left)?, operand(right)?))
            }
            _ if name.starts_with('\0') => {
                let mut store = Store::default();
                let term = store.intern(datum);
                store.numeral(term)
            }
            _ => Some(format!("{}({})", atom(name), all(args)?)),
        },
    })
}

fn operand(datum: &Datum) -> Option<String> {
    let is_infix =
        matches!(datum, Datum::Compound(name, args) if args.len() == 2 && operator_strength(name).is_some());
    written(datum).map(|text| if is_infix { format!("({text})") } else { text })
}

fn atom(name: &str) -> String {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_plain { name.to_owned() } else { format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'")) }
}

#[cfg(test)]
mod tests {
    use super::super::read_term;
    use super::*;
    use crate::source::Source;

    #[test]
    fn a_term_reads_back_as_itself() {
        let text = r"f([=d, +'Wh', -k, '-'(3), -3 | x], ((a : b) : c, s \ (np / '3')), 'it\'s \\', 'é x'(0.25, 1e-30), '+'(1, 2), [])";
        let datum = read_term(&Source::new("", text), &|_| false).unwrap();
        assert_eq!(written(&datum).unwrap(), text);
        let mut store = Store::default();
        let term = store.intern(&datum);
        assert_eq!(store.datum(term), datum);
        assert_eq!(written(&Datum::list([Datum::Var(0)])), None);
    }
}
