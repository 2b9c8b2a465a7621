//! Cuts a failing case down, by deleting whatever the disagreement does not need.

use crate::engine::Engine;
use crate::generator::Case;
use crate::judge::{Disagreement, interpret, judge};

pub fn shrunk(engine: &Engine, mut found: Disagreement) -> Disagreement {
    let (mut next, mut has_shrunk) = (0, false);
    loop {
        let Some(case) = smaller(&found.case).into_iter().nth(next) else {
            if !std::mem::take(&mut has_shrunk) {
                return found;
            }
            next = 0;
            continue;
        };
        let meanings = interpret(&case);
        let is_alike = |other: &Disagreement| other.kind == found.kind && headline(other) == headline(&found);
        match judge(engine, &case, &meanings, found.setting) {
            Err(other) if is_alike(&other) => (found, has_shrunk) = (*other, true),
            _ => next += 1,
        }
    }
}

/// The start of the engine's error, so that one error does not turn into another.
fn headline(found: &Disagreement) -> Option<String> {
    found.details.split_once("error: ").map(|(_, message)| message.chars().take(12).collect())
}

fn smaller(case: &Case) -> Vec<Case> {
    let mut cases = vec![];
    let lists: [fn(&mut Case) -> &mut Vec<String>; 3] =
        [|c| &mut c.sentences, |c| &mut c.statements, |c| &mut c.facts];
    for list in lists {
        for at in (0..list(&mut case.clone()).len()).rev() {
            let mut case = case.clone();
            list(&mut case).remove(at);
            cases.push(case);
        }
    }
    for (at, statement) in case.statements.iter().enumerate().filter(|(_, statement)| statement.len() < 400) {
        for shorter in without_one_part(statement) {
            let mut case = case.clone();
            case.statements[at] = shorter;
            cases.push(case);
        }
    }
    cases
}

/// The statement without one of the parts that commas separate, at any depth.
fn without_one_part(statement: &str) -> Vec<String> {
    let edges = [", ", " if ", " ---- ", "  ", ": ", " | ", " or ", "(", "."];
    let starts = edges.iter().flat_map(|edge| statement.match_indices(edge));
    let cut = |(at, edge): (usize, &str)| {
        let (start, mut depth) = (at + edge.len(), 0);
        let ends_here = |&(offset, c): &(usize, char)| {
            depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
            depth < 0
                || depth == 0
                    && [", ", " ---- ", "  ", " or ", "."]
                        .iter()
                        .any(|end| statement[start + offset..].starts_with(end))
        };
        let end = start + statement[start..].char_indices().find(ends_here)?.0;
        let shorter = match statement[end..].strip_prefix(", ") {
            Some(rest) => format!("{}{rest}", &statement[..start]),
            None if matches!(edge, ", " | " if " | " or ") => {
                format!("{}{}", &statement[..at], &statement[end..])
            }
            None => format!("{}{}", &statement[..start], &statement[end..]),
        };
        (shorter.len() < statement.len()).then_some(shorter)
    };
    starts.filter_map(cut).collect()
}
