//! Random facts that fit the declared shapes.

use fastrand::Rng;

use super::shapes::{ANYTHING, ATOM, INTEGER, NUMBER, VARIABLE, WEIGHT};
use super::syntax::{Alternative, Expr, Form};
use super::{Shapes, written};
use crate::term::{Datum, TUPLE};

/// So few atoms stand for words and categories alike, so that facts meet.
const ATOMS: [&str; 3] = ["a", "b", "c"];
/// Below this depth an alternative without parts is taken, if there is one.
const USUAL_DEPTH: usize = 2;
const GREATEST_DEPTH: usize = 12;

struct Drawing<'d> {
    shapes: &'d Shapes,
    random: &'d mut Rng,
    atoms: &'d [&'d str],
}

impl Shapes {
    /// The text of a `.facts` file.
    pub(crate) fn random_facts(&self, random: &mut Rng) -> String {
        let atoms = &ATOMS[..random.usize(2..=ATOMS.len())];
        let mut drawing = Drawing { shapes: self, random, atoms };
        let name = |alternative: &Alternative| alternative.written.split('(').next().map(str::to_owned);
        let declaring = self.named.values().flatten().filter(|own| own.declares);
        let unshaped = declaring.filter(|own| self.facts.iter().all(|fact| name(fact) != name(own)));
        let mut lines = vec![];
        for Alternative { pattern, .. } in self.facts.iter().chain(unshaped) {
            let count = drawing.random.usize(1..=1 + 2 * pattern.parts().len());
            for line in (0..count).filter_map(|_| drawing.text(pattern, 0)) {
                lines.extend((!lines.contains(&line)).then_some(line));
            }
        }
        lines.iter().map(|line| format!("{line}.\n")).collect()
    }
}

impl Drawing<'_> {
    fn text(&mut self, pattern: &Expr, depth: usize) -> Option<String> {
        let all = |own: &mut Self, parts: &[Expr]| {
            parts.iter().map(|part| own.text(part, depth)).collect::<Option<Vec<_>>>()
        };
        Some(match &pattern.form {
            Form::Atom(name) => written(&Datum::atom(name))?,
            Form::Int(number) => number.to_string(),
            Form::Decimal(number) => format!("{number:?}"),
            Form::Var(name) => self.named(name, depth)?,
            Form::Compound(name, parts) => {
                let functor = if self.shapes.named.contains_key(name) {
                    self.named(name, depth)?.trim_matches('\'').to_owned()
                } else {
                    name.clone()
                };
                compound(&functor, &all(self, parts)?)?
            }
            Form::Tuple(parts) => compound(TUPLE, &all(self, parts)?)?,
            Form::List(each, None) if each.len() == 1 => {
                let elements = (0..self.random.usize(..=3)).map(|_| self.text(&each[0], depth + 1));
                format!("[{}]", elements.collect::<Option<Vec<_>>>()?.join(", "))
            }
            Form::List(front, rest) => {
                let rest = rest.as_ref().map_or(Some(String::new()), |rest| self.text(rest, depth))?;
                let more = rest
                    .strip_prefix('[')
                    .and_then(|inside| inside.strip_suffix(']'))
                    .unwrap_or(&rest)
                    .to_owned();
                format!(
                    "[{}]",
                    all(self, front)?
                        .into_iter()
                        .chain((!more.is_empty()).then_some(more))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Form::Record(features) => {
                let chosen: Vec<_> = features.iter().filter(|_| self.random.bool()).collect();
                let pairs = chosen.into_iter().map(|(name, value)| {
                    Some(format!("{}: {}", written(&Datum::atom(name))?, self.text(value, depth + 1)?))
                });
                format!("{{{}}}", pairs.collect::<Option<Vec<_>>>()?.join(", "))
            }
            Form::Computed(..) => return None,
        })
    }

    fn named(&mut self, name: &str, depth: usize) -> Option<String> {
        let alternatives = self.shapes.named.get(name).filter(|_| !self.shapes.built_in.contains(&name));
        let values = match (name, alternatives) {
            (_, Some(alternatives)) if depth < GREATEST_DEPTH => {
                let is_plain = |own: &&Alternative| own.declares || own.pattern.parts().is_empty();
                let must_end = depth >= USUAL_DEPTH || self.random.u8(..3) == 0;
                let plain: Vec<_> = alternatives.iter().filter(is_plain).filter(|_| must_end).collect();
                let chosen = self.random.choice(plain).or_else(|| self.random.choice(alternatives))?;
                if !chosen.declares {
                    return self.text(&chosen.pattern, depth + 1);
                }
                self.atoms
            }
            (ATOM | ANYTHING, None) => self.atoms,
            (NUMBER | INTEGER, None) => &["0", "1", "2"],
            (WEIGHT, None) => &["0.25", "0.5", "1"],
            (VARIABLE, None) => &["_"],
            _ => return None,
        };
        self.random.choice(values).map(|&value| value.to_owned())
    }
}

/// The parts are text already. An operand that has a space is put in brackets.
fn compound(functor: &str, parts: &[String]) -> Option<String> {
    const SLOT: &str = "zzslot";
    let frame = written(&Datum::compound(functor, vec![Datum::atom(SLOT); parts.len()]))?;
    let is_operator = !frame.ends_with(')');
    let filled = parts
        .iter()
        .map(|part| if is_operator && part.contains(' ') { format!("({part})") } else { part.clone() });
    Some(
        frame
            .split(SLOT)
            .zip(filled.chain([String::new()]))
            .map(|(between, part)| format!("{between}{part}"))
            .collect(),
    )
}
