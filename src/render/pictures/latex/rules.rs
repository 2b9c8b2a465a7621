//! A system's rules as inference figures.

use super::text::escape;
use crate::parser::System;
use crate::render::text_style::width;

/// Premises that are longer than this together stand one above another. Conditions have half the room.
const LONGEST_LINE: usize = 70;

const OPERATORS: [(&str, &str); 5] = [("!=", "≠"), ("=>", "⇒"), ("->", "→"), ("<=", "≤"), (">=", "≥")];

/// A whole document.
pub(crate) fn rules(system: &System) -> String {
    let mut body = super::heading(system.name(), system.description());
    let (goals, rules): (Vec<_>, Vec<_>) =
        system.figures().into_iter().partition(|rule| rule.conclusion.is_empty());
    if goals.is_empty() && rules.is_empty() {
        body += "This file has no inference rules.\n";
    }
    let joined =
        |terms: &[String], between| terms.iter().map(|text| term(text)).collect::<Vec<_>>().join(between);
    let is_long = |terms: &[String], most| terms.iter().map(|text| width(text)).sum::<usize>() > most;
    for rule in rules {
        body += &format!(
            "\\inference{{{}}}\n  {{{}}}\n  {{{}}}\n  {{{}}}\n\n",
            term(&rule.name),
            joined(
                &rule.premises,
                if is_long(&rule.premises, LONGEST_LINE) { " \\\\ " } else { " \\qquad " }
            ),
            term(&rule.conclusion),
            joined(
                &rule.conditions,
                if is_long(&rule.conditions, LONGEST_LINE / 2) { ", \\\\ " } else { ", " }
            ),
        );
    }
    for goal in goals {
        let provided = if goal.conditions.is_empty() { "" } else { "\\quad if " };
        let (item, conditions) = (joined(&goal.premises, ", "), joined(&goal.conditions, ", "));
        body += &format!("\\textbf{{goal}}\\quad {item}{provided}{conditions}\n\n");
    }
    super::with_macros(include_str!("inference.tex"), &body)
}

/// A term as it is written, with its variables in italics and its operators as symbols.
fn term(mut rest: &str) -> String {
    let (mut out, mut plain) = (String::new(), String::new());
    while let Some(first) = rest.chars().next() {
        let operator = OPERATORS.iter().find(|(written, _)| rest.starts_with(written));
        let (token, after) = rest.split_at(operator.map_or_else(|| token_length(rest, first), |_| 2));
        if first.is_uppercase() || first == '_' {
            out += &format!(
                "{}\\textit{{{}}}",
                spaced(&std::mem::take(&mut plain)),
                escape(&token.replace('\'', "′"))
            );
        } else if token != " " || !plain.ends_with(' ') {
            plain += operator.map_or(token, |(_, symbol)| symbol);
        }
        rest = after;
    }
    out + &spaced(&plain)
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
