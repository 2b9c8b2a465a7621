//! Reported values as text, with records as attribute-value matrices.

use std::collections::HashSet;

use super::text::style::{printable, printable_lines, width};
use crate::parser::Reported;
use crate::term::deep;

/// A matrix repeats its brackets on every line, so what lies deeper is written on one line.
const DEEPEST: usize = 12;
/// A list that is longer than this on one line has a line for each element.
const LONGEST_LINE: usize = 80;

/// The value on as many lines as suit it.
pub(super) fn matrix(value: &Reported) -> String {
    Writer::default().block(value, 0).join("\n")
}

/// The value on one line.
pub(super) fn inline(value: &Reported) -> String {
    let mut out = String::new();
    Writer::default().inline(value, &mut out);
    out
}

/// Remembers the shared records, which are written in full just once.
#[derive(Clone, Default)]
struct Writer {
    written: HashSet<usize>,
}

impl Writer {
    fn block(&mut self, value: &Reported, depth: usize) -> Vec<String> {
        match value {
            Reported::Text(text) => return printable_lines(text).split('\n').map(str::to_owned).collect(),
            _ if depth > DEEPEST => {}
            Reported::Record { tag, features }
                if !features.is_empty() && tag.is_none_or(|tag| self.written.insert(tag)) =>
            {
                let names: Vec<_> = features.iter().map(|(name, _)| printable(name)).collect();
                let widest = names.iter().map(|name| width(name)).max().unwrap_or(0);
                let mut lines = Vec::new();
                for (name, (_, value)) in names.iter().zip(features) {
                    lines.extend(beside(&padded(name, widest + 2), self.block(value, depth + 1)));
                }
                let tag = tag.map_or_else(String::new, |tag| format!("#{tag} "));
                return beside(&tag, bracketed(lines));
            }
            Reported::List(values) if needs_lines(values) => {
                return values.iter().flat_map(|value| beside("- ", self.block(value, depth + 1))).collect();
            }
            _ => {}
        }
        let mut line = String::new();
        self.inline(value, &mut line);
        vec![line]
    }

    fn inline(&mut self, value: &Reported, out: &mut String) {
        match value {
            Reported::Int(number) => *out += &number.to_string(),
            Reported::Ratio(above, below) => *out += &ratio(*above, *below),
            Reported::Decimal(text) | Reported::Text(text) => *out += &printable(text),
            Reported::List(values) => self.sequence(values.iter().map(|value| (None, value)), out),
            Reported::Record { tag, features } => {
                if let Some(tag) = *tag {
                    *out += &format!("#{tag}");
                    if !self.written.insert(tag) {
                        return;
                    }
                    out.push(' ');
                }
                self.sequence(features.iter().map(|(name, value)| (Some(name.as_str()), value)), out);
            }
        }
    }

    fn sequence<'a>(
        &mut self,
        parts: impl Iterator<Item = (Option<&'a str>, &'a Reported)>,
        out: &mut String,
    ) {
        out.push('[');
        for (number, (name, value)) in parts.enumerate() {
            if number > 0 {
                *out += ", ";
            }
            if let Some(name) = name {
                *out += &format!("{}: ", printable(name));
            }
            deep(|| self.inline(value, out));
        }
        out.push(']');
    }
}

fn needs_lines(values: &[Reported]) -> bool {
    let is_number =
        |value: &Reported| matches!(value, Reported::Int(_) | Reported::Ratio(..) | Reported::Decimal(_));
    values.iter().any(|value| matches!(value, Reported::Record { .. }))
        || !values.iter().all(is_number)
            && values.iter().map(|value| width(&inline(value)) + 2).sum::<usize>() > LONGEST_LINE
}

fn ratio(above: i64, below: i64) -> String {
    if below == 0 {
        return format!("{above}/0");
    }
    let rounded = format!("{:.4}", above as f64 / below as f64);
    rounded.trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn padded(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

/// The lines with `head` before the first, and as much space before the others.
fn beside(head: &str, lines: Vec<String>) -> Vec<String> {
    let margin = " ".repeat(width(head));
    let with_margin = |(number, line)| format!("{}{line}", if number == 0 { head } else { &margin });
    lines.into_iter().enumerate().map(with_margin).collect()
}

fn bracketed(lines: Vec<String>) -> Vec<String> {
    let widest = lines.iter().map(|line| width(line)).filter(|&width| width < 400).max().unwrap_or(0);
    let with_brackets = |(number, line): (usize, &String)| {
        let (left, right) = match (number == 0, number + 1 == lines.len()) {
            (true, true) => ('[', ']'),
            (true, false) => ('⎡', '⎤'),
            (false, false) => ('⎢', '⎥'),
            (false, true) => ('⎣', '⎦'),
        };
        format!("{left}{}{right}", padded(line, widest))
    };
    lines.iter().enumerate().map(with_brackets).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn record(tag: Option<usize>, features: &[(&str, Reported)]) -> Reported {
        let features = features.iter().map(|(name, value)| (name.to_string(), value.clone())).collect();
        Reported::Record { tag, features }
    }

    #[test]
    fn a_shared_record_is_written_once() {
        let who = record(Some(1), &[("num", Reported::Int(1)), ("pred", Reported::Text("誰".into()))]);
        let clause = record(None, &[("focus", who.clone()), ("obj", who), ("p", Reported::Ratio(5, 2))]);
        let lines = [
            "⎡focus  #1 ⎡num   1 ⎤⎤",
            "⎢          ⎣pred  誰⎦⎥",
            "⎢obj    #1           ⎥",
            "⎣p      2.5          ⎦",
        ];
        assert_eq!(matrix(&clause), lines.join("\n"));
        assert_eq!(inline(&clause), "[focus: #1 [num: 1, pred: 誰], obj: #1, p: 2.5]");
    }
}
