//! A system's rules as inference figures.

use super::text::escape;
use crate::parser::{Run, System};
use crate::render::text::style::width;
use crate::source::Error;

/// Premises that are longer than this together stand one above another. Conditions have half the room.
const LONGEST_LINE: usize = 70;

const OPERATORS: [(&str, &str); 5] = [("!=", "≠"), ("=>", "⇒"), ("->", "→"), ("<=", "≤"), (">=", "≥")];

/// A whole document.
pub(crate) fn rules(system: &System) -> Result<String, Error> {
    let (mut body, mut goals) = (super::heading(system.name(), system.description()), String::new());
    let figures = system.figures()?;
    if figures.is_empty() {
        body += "This file has no inference rules.\n";
    }
    let joined =
        |terms: &[Vec<Run>], between| terms.iter().map(|runs| set(runs)).collect::<Vec<_>>().join(between);
    let is_long = |terms: &[Vec<Run>], most| terms.iter().map(|runs| length(runs)).sum::<usize>() > most;
    for rule in figures {
        let Some(conclusion) = &rule.conclusion else {
            let provided = if rule.conditions.is_empty() { "" } else { "\\quad if " };
            let (item, conditions) = (joined(&rule.premises, ", "), joined(&rule.conditions, ", "));
            goals += &format!("\\textbf{{goal}}\\quad {item}{provided}{conditions}\n\n");
            continue;
        };
        body += &format!(
            "\\inference{{{}}}\n  {{{}}}\n  {{{}}}\n  {{{}}}\n\n",
            set(&rule.name),
            joined(
                &rule.premises,
                if is_long(&rule.premises, LONGEST_LINE) { " \\\\ " } else { " \\qquad " }
            ),
            set(conclusion),
            joined(
                &rule.conditions,
                if is_long(&rule.conditions, LONGEST_LINE / 2) { ", \\\\ " } else { ", " }
            ),
        );
    }
    Ok(super::with_macros(include_str!("inference.tex"), &(body + &goals)))
}

fn length(runs: &[Run]) -> usize {
    let lengths = runs.iter().map(|run| match run {
        Run::Text(text) | Run::Variable(text) | Run::Written(text) => width(text),
        Run::Hidden(runs) => length(runs),
    });
    lengths.sum()
}

/// Variables are in italics, and what a template leaves out is a subscript.
fn set(runs: &[Run]) -> String {
    let (mut out, mut plain) = (String::new(), String::new());
    for run in runs {
        let marked = match run {
            Run::Text(text) => {
                plain += text;
                continue;
            }
            Run::Variable(name) => format!("\\textit{{{}}}", escape(&name.replace('\'', "′"))),
            Run::Written(text) => set(&tokens(text)),
            Run::Hidden(runs) => format!("\\textsubscript{{{}}}", set(runs)),
        };
        out += &(spaced(&std::mem::take(&mut plain)) + &marked);
    }
    out + &spaced(&plain)
}

/// A term as it is written, with its operators as symbols.
fn tokens(mut rest: &str) -> Vec<Run> {
    let mut runs = vec![];
    while let Some(first) = rest.chars().next() {
        let operator = OPERATORS.iter().find(|(written, _)| rest.starts_with(written));
        let (token, after) = rest.split_at(operator.map_or_else(|| token_length(rest, first), |_| 2));
        if first.is_uppercase() || first == '_' {
            runs.push(Run::Variable(token.to_owned()));
        } else if token != " " || !after.starts_with(' ') {
            runs.push(Run::Text(operator.map_or(token, |(_, symbol)| symbol).to_owned()));
        }
        rest = after;
    }
    runs
}

/// A space at the start of this text is an ordinary one, and no indentation.
fn spaced(text: &str) -> String {
    text.strip_prefix(' ').map_or_else(|| escape(text), |rest| format!(" {}", escape(rest)))
}

/// A quoted atom, a name, or one character.
fn token_length(text: &str, first: char) -> usize {
    let mut rest = text.char_indices().skip(1);
    let end = if matches!(first, '\'' | '"') {
        let mut is_escaped = false;
        let closing = rest.find(|&(_, c)| {
            let closes = c == first && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            closes
        });
        closing.map(|(at, _)| at + 1)
    } else {
        let is_name = first.is_alphanumeric() || first == '_';
        rest.find(|&(_, c)| !(is_name && (c.is_alphanumeric() || matches!(c, '_' | '\'')))).map(|(at, _)| at)
    };
    end.unwrap_or(text.len())
}
