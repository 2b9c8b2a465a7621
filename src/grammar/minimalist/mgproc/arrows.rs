//! `STEM.move.forest`: movement as TikZ paths, `\draw[move={wh}] (source) to (target);`.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::forest::{Drawn, unpaired_brace};
use super::{gorn, tex};
use crate::source::{Error, Source, clipped};

const FORM: &str = "write an arrow as `\\draw[move={f}] (source) to (target);`";

/// The arrows in the text from `start` on, in the order written.
pub(super) fn read(
    source: &Source,
    start: usize,
    tree: &Drawn,
    warnings: &mut Vec<Error>,
) -> Result<Vec<(usize, usize)>, Error> {
    let text = tex::without_comments(&source.text);
    let mut arrows = Vec::new();
    for span in statements(&text, start) {
        let written = &text[span.clone()];
        let is_path = written.starts_with("\\draw") || written.starts_with("\\path");
        if !is_path {
            if !written.starts_with('\\') && written.contains(char::is_alphanumeric) {
                return Err(source.error(span, "this is not a TikZ command").help(FORM));
            }
            continue;
        }
        let points = points(written).map_err(|at| unpaired_brace(source, span.start + at))?;
        let [first, .., last] = &points[..] else {
            if written.contains("move") {
                return Err(source.error(span, "this arrow lacks a source or a target").help(FORM));
            }
            warnings.push(source.warning(span, "this drawing joins no two nodes, and is skipped").help(FORM));
            continue;
        };
        let mut end = |point: &Range<usize>| {
            node(source, span.start + point.start..span.start + point.end, tree, warnings)
        };
        let (from, to) = (end(first)?, end(last)?);
        if from == to {
            return Err(source.error(span, "this arrow ends where it starts").help(FORM));
        }
        arrows.push((from, to));
    }
    Ok(arrows)
}

/// mgproc knows no comments in a file of arrows.
pub(super) fn commented_out(source: &Source) -> Vec<Error> {
    let kept = tex::without_comments(&source.text);
    let hidden = source.text.match_indices("\\draw").filter(|&(at, _)| kept.as_bytes()[at] == b' ');
    let arrows = hidden.filter(|&(at, _)| {
        source.text[at..].split(['(', '\n']).take(1).any(|options| options.contains("move"))
    });
    let warnings = arrows.take(10).map(|(at, draw)| {
        let message =
            "this arrow is commented out, but mgproc counts it, so its numbers will differ from these";
        source.warning(at..at + draw.len(), message).help("delete the line, or remove its `%`")
    });
    warnings.collect()
}

pub(super) fn each_once(mut arrows: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let mut seen = FxHashSet::default();
    arrows.retain(|&arrow| seen.insert(arrow));
    arrows
}

/// A statement ends at a `;` outside braces or, where that was forgotten, at the next path.
fn statements(text: &str, start: usize) -> Vec<Range<usize>> {
    let (mut cuts, mut depth) = (vec![start], 0_usize);
    for (at, c) in tex::unescaped(&text[start..]).map(|(at, c)| (start + at, c)) {
        match c {
            '{' => depth += 1,
            '}' => depth = depth.saturating_sub(1),
            ';' if depth == 0 => cuts.push(at + 1),
            '\\' if ["\\draw", "\\path", "\\end{"].iter().any(|command| text[at..].starts_with(command)) => {
                depth = 0;
                cuts.push(at);
            }
            _ => {}
        }
    }
    cuts.push(text.len());
    let trimmed = |cut: &[usize]| {
        let from = cut[1] - text[cut[0]..cut[1]].trim_start().len();
        from..from + text[from..cut[1]].trim_end_matches(|c: char| c.is_whitespace()).len()
    };
    cuts.windows(2).map(trimmed).collect()
}

/// The insides of the round brackets that the path passes through: not those in its options,
/// its control points, its relative steps or its labels.
fn points(path: &str) -> Result<Vec<Range<usize>>, usize> {
    let path = path.trim_end_matches(|c: char| c == '}' || c.is_whitespace());
    let outside = tex::ungrouped(path).or_else(|at| tex::ungrouped(&format!("{path}}}")).map_err(|_| at))?;
    let (mut points, mut before) = (Vec::new(), String::new());
    let (mut round, mut square, mut start) = (0_usize, 0_usize, 0);
    for (at, c) in outside {
        match c {
            '[' if round == 0 => square += 1,
            ']' if round == 0 => square = square.saturating_sub(1),
            _ if square > 0 => {}
            '(' => {
                start = if round == 0 { at + 1 } else { start };
                round += 1;
            }
            ')' if round == 1 => {
                let lead = std::mem::take(&mut before);
                let asides = ["+", "controls", "and", "at", "circle", "ellipse", "arc"];
                let names_label =
                    lead.ends_with("node") && path[at + 1..].trim_start().starts_with(['{', '[', 'a']);
                if !names_label && !asides.iter().any(|aside| lead.ends_with(aside)) {
                    points.push(start..at);
                }
                round = 0;
            }
            ')' => round = round.saturating_sub(1),
            _ if round == 0 && !c.is_whitespace() => before.push(c),
            _ => {}
        }
    }
    Ok(points)
}

/// The node at a point such as `DP1`, `DP1.south west`, `[xshift=1em]DP1` or `$(DP1)+(0,1)$`.
fn node(
    source: &Source,
    span: Range<usize>,
    tree: &Drawn,
    warnings: &mut Vec<Error>,
) -> Result<usize, Error> {
    let point = &source.text[span.clone()];
    let point = point.split_once('(').map_or(point, |(_, inner)| inner.split(')').next().unwrap_or(inner));
    let point = point.rsplit(']').next().unwrap_or(point).trim();
    let name =
        if tree.names.contains_key(point) { point } else { point.split('.').next().unwrap_or(point).trim() };
    if let Some(bearers @ [.., (last, line)]) = tree.names.get(name).map(Vec::as_slice) {
        if let Some((_, other)) = bearers.iter().find(|bearer| bearer.0 != *last) {
            let cause = format!(
                "`{}` names two nodes, on line {other} and on line {line} of the tree",
                clipped(name)
            );
            warnings.push(source.warning(span, cause).help("the later one counts; rename one of the two"));
        }
        return Ok(*last);
    }
    // mgproc calls a node without a name `t` and its address.
    let address = name.strip_prefix('t').unwrap_or(name);
    if let (false, true, &[node]) =
        (name.is_empty(), gorn::is_address(address), &gorn::nodes_at(&tree.nodes, address)[..])
    {
        return Ok(node);
    }
    let error = source.error(span, format!("the tree has no node named `{}`", clipped(name)));
    Err(error
        .suggest(name, tree.names.keys().map(String::as_str))
        .help("name a node in the tree's file: [DP, name=subject …]"))
}
