//! Cuts a failing case down, by deleting whatever the disagreement does not need.

use crate::engine::Engine;
use crate::generator::Case;
use crate::judge::{Disagreement, interpret, judge};

pub fn shrunk(engine: &Engine, found: Disagreement) -> Disagreement {
    let again = |found: &Disagreement, case: Case| {
        let other = judge(engine, &case, &interpret(&case), found.setting).err()?;
        (other.kind == found.kind && headline(&other) == headline(found)).then_some(*other)
    };
    smallest(found, |found| smaller(&found.case), again)
}

/// Takes one of the `smaller` inputs after another, as long as the fault is found `again`.
pub fn smallest<Found, Input>(
    mut found: Found,
    smaller: impl Fn(&Found) -> Vec<Input>,
    again: impl Fn(&Found, Input) -> Option<Found>,
) -> Found {
    let mut next = 0;
    let mut has_shrunk = false;
    loop {
        match smaller(&found).into_iter().nth(next).map(|input| again(&found, input)) {
            Some(Some(other)) => {
                found = other;
                has_shrunk = true;
            }
            Some(None) => next += 1,
            None if std::mem::take(&mut has_shrunk) => next = 0,
            None => return found,
        }
    }
}

/// The start of the engine's error, so that one error does not turn into another.
fn headline(found: &Disagreement) -> Option<String> {
    found.details.split_once("error: ").map(|(_, message)| message.chars().take(12).collect())
}

pub fn smaller(case: &Case) -> Vec<Case> {
    let mut cases = vec![];
    let mut change = |list: usize, edit: &dyn Fn(&mut Vec<String>)| {
        let mut case = case.clone();
        edit(lists(&mut case).swap_remove(list));
        cases.push(case);
    };
    let mut whole = case.clone();
    let originals = lists(&mut whole);
    for (list, lines) in originals.iter().enumerate() {
        for at in (0..lines.len()).rev() {
            change(list, &|lines| _ = lines.remove(at));
        }
    }
    for (list, statements) in originals.iter().enumerate().take(originals.len() - 1).skip(1) {
        for (at, statement) in statements.iter().enumerate().filter(|(_, statement)| statement.len() < 400) {
            for shorter in without_one_part(statement) {
                change(list, &|lines| lines[at].clone_from(&shorter));
            }
        }
    }
    cases
}

/// The sentences, the statements of each file, and the facts.
fn lists(case: &mut Case) -> Vec<&mut Vec<String>> {
    [&mut case.sentences, &mut case.statements]
        .into_iter()
        .chain(&mut case.libraries)
        .chain([&mut case.facts])
        .collect()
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
