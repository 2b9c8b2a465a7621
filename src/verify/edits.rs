//! Changes to the text of a grammar in any notation. Whether the result is still a grammar is for its reader to say.

use std::ops::Range;

use fastrand::Rng;

/// A longer line is cut only in pieces of up to this many tokens.
const LONGEST_CUT: usize = 40;

/// Quoted strings, names, numbers, and single marks.
fn tokens(line: &str) -> Vec<Range<usize>> {
    let mut tokens = vec![];
    let mut at = 0;
    while let Some(first) = line[at..].chars().next() {
        let rest = &line[at..];
        let run = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let length = match first {
            '\'' | '"' => rest[1..].find(first).map_or(1, |end| end + 2),
            '0'..='9' => rest[..run(|c| c.is_alphanumeric() || c == '.')].trim_end_matches('.').len(),
            _ => run(char::is_alphanumeric).max(first.len_utf8()),
        };
        tokens.extend((!first.is_whitespace()).then_some(at..at + length));
        at += length;
    }
    tokens
}

fn depth_change(token: &str) -> i32 {
    i32::from(matches!(token, "(" | "[" | "{")) - i32::from(matches!(token, ")" | "]" | "}"))
}

/// The line with some tokens gone. What is left does not run together where it did not before.
fn without(line: &str, cut: Range<usize>) -> String {
    let before = &line[..cut.start];
    let after = &line[cut.end..];
    let was_spaced = before.ends_with(' ') || after.starts_with(' ');
    let is_at_edge =
        before.trim_end().ends_with(['(', '[', '{']) || after.trim_start().starts_with([')', ']', '}', ',']);
    let gap = if was_spaced && !is_at_edge { " " } else { "" };
    format!("{}{gap}{}", before.trim_end(), after.trim_start()).trim().to_owned()
}

/// The line without each run of tokens whose brackets are balanced, the longest first, and then without each pair of
/// brackets, alone or with the name that goes with it.
pub(super) fn shorter_lines(line: &str) -> Vec<String> {
    let tokens = tokens(line);
    let mut runs = vec![];
    let mut unwrapped = vec![];
    for first in 0..tokens.len() {
        let mut depth = 0;
        let mut is_one_group = depth_change(&line[tokens[first].clone()]) > 0;
        for last in first..tokens.len().min(first + LONGEST_CUT) {
            depth += depth_change(&line[tokens[last].clone()]);
            if depth < 0 {
                break;
            } else if depth > 0 {
                continue;
            }
            runs.push(tokens[first].start..tokens[last].end);
            if std::mem::take(&mut is_one_group) {
                let opened = without(line, tokens[last].clone());
                let starts = [first, first + 1]
                    .into_iter()
                    .filter(|&end| end < last - 1)
                    .map(|end| tokens[first].start..tokens[end].end);
                unwrapped.extend(
                    starts
                        .filter(|start| opened.get(start.clone()) == line.get(start.clone()))
                        .map(|start| without(&opened, start)),
                );
            }
        }
    }
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    runs.into_iter().map(|run| without(line, run)).chain(unwrapped).collect()
}

/// The text with one line dropped, cut or changed, or with a changed copy of one.
pub(super) fn changed(text: &str, random: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let content: Vec<_> = (0..lines.len())
        .filter(|&at| !lines[at].trim().is_empty() && !lines[at].starts_with(['#', '%']))
        .collect();
    let Some(&at) = random.choice(&content) else { return text.to_owned() };
    let other = &lines[content[random.usize(..content.len())]];
    let new = match random.u8(..10) {
        0 => Some(String::new()),
        1 | 2 => random.choice(shorter_lines(&lines[at])),
        _ => crossed(&lines[at], other, random),
    };
    match new {
        Some(new) if random.bool() => lines[at] = new,
        Some(new) => lines.insert(at + 1, new),
        None => {}
    }
    lines.join("\n") + "\n"
}

/// The line with one of the other's names in the place of one of its own, or beside it.
fn crossed(line: &str, other: &str, random: &mut Rng) -> Option<String> {
    let names = |line: &str| {
        let all = tokens(line).into_iter();
        all.filter(|token| {
            line[token.clone()].contains(char::is_alphanumeric) && !line[token.end..].starts_with('(')
        })
        .collect::<Vec<_>>()
    };
    let place = random.choice(names(line))?;
    let name = &other[random.choice(names(other))?];
    let start =
        if random.u8(..4) == 0 { format!("{} ", &line[..place.end]) } else { line[..place.start].to_owned() };
    Some(format!("{start}{name}{}", &line[place.end..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_between_tokens_and_keeps_its_brackets_balanced() {
        let shorter = shorter_lines("I = {x : (S_NA 'a b' (T c))} [0.25]");
        for wanted in [
            "I = {x : (S_NA (T c))} [0.25]",
            "I = {x : (S 'a b' (T c))} [0.25]",
            "I = {x : (S_NA 'a b' c)} [0.25]",
            "I = {}  [0.25]",
        ] {
            assert!(shorter.contains(&wanted.replace("  ", " ")), "{wanted}");
        }
        assert!(shorter.iter().all(|line| line.matches('(').count() == line.matches(')').count()));
        assert!(shorter.iter().all(|line| line.contains("'a b'") || !line.contains('\'')));
    }
}
