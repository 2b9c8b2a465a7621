//! `STEM.tree.forest`: a tree in the brackets of LaTeX's forest package.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Node, tex};
use crate::source::{Error, Source};

/// A tree as it is drawn.
pub(super) struct Drawn {
    pub(super) nodes: Vec<Node>,
    /// The nodes that bear each name, with their lines.
    pub(super) names: FxHashMap<String, Vec<(usize, usize)>>,
    /// Where the text after the tree begins.
    pub(super) after: usize,
}

pub(super) fn read(source: &Source, warnings: &mut Vec<Error>) -> Result<Drawn, Error> {
    let text = tex::without_comments(&source.text);
    let start = text.find("\\begin{forest}").unwrap_or(0);
    // `\Forest{…}` holds the whole tree in a group.
    let (start, end) = match (text.find("\\Forest{"), text.rfind('}')) {
        (Some(at), Some(end)) if at < end => (at + "\\Forest{".len(), end),
        _ => (start, text.len()),
    };
    let outside = tex::ungrouped(&text[start..end]).map_err(|at| unpaired_brace(source, start + at))?;
    let mut brackets =
        outside.into_iter().filter(|(_, c)| matches!(c, '[' | ']')).map(|(at, c)| (start + at, c)).peekable();
    let mut drawn = Drawn { nodes: Vec::new(), names: FxHashMap::default(), after: 0 };
    let mut open: Vec<(usize, usize)> = Vec::new();
    while let Some((at, bracket)) = brackets.next() {
        let following = at + 1..brackets.peek().map_or(end, |next| next.0);
        if bracket == '[' {
            let node = drawn.nodes.len();
            if let Some(&(mother, _)) = open.last() {
                drawn.nodes[mother].daughters.push(node);
            }
            open.push((node, at));
            drawn.nodes.push(Node::default());
            let label = drawn.options(node, source, &text, ungrouped(&text, following.clone()));
            drawn.nodes[node].label = tex::plain(label);
            drawn.nodes[node].add_loose_marks(&text[following]);
            continue;
        }
        open.pop().ok_or_else(|| unopened(source, at))?;
        let Some(&(mother, _)) = open.last() else {
            drawn.after = at + 1;
            return match brackets.next() {
                Some((next, _)) if text[following].contains('\\') && text[next..].starts_with('[') => {
                    Ok(drawn)
                }
                Some((next, ']')) => Err(unopened(source, next)),
                Some((next, _)) => Err(source
                    .error(
                        next..next + 1,
                        format!("the tree ended on line {}, and here is more", source.line_of(at)),
                    )
                    .help("a file holds one tree; look for a `]` too many")),
                None => Ok(drawn),
            };
        };
        let stray = drawn.options(mother, source, &text, following.clone());
        let from = following.start + stray.len() - stray.trim_start().len();
        let (span, stray) = (from..from + stray.trim().len(), stray.trim());
        if stray.starts_with('{') && stray.contains("\\draw") {
            let warning = source.warning(span, "a drawing inside the tree is not read as movement");
            warnings.push(warning.help("if it is movement, put it in the .move.forest file"));
        } else if !stray.starts_with('{') && stray.contains(char::is_alphanumeric) {
            let error = source.error(span, "this text belongs to no node");
            return Err(error.help("each node, a leaf too, has its own brackets: [VP [saw] [Mary]]"));
        }
    }
    Err(match open.last() {
        Some(&(_, at)) => source
            .error(at..at + 1, "this `[` is never closed")
            .help(format!("the tree lacks {} `]`, here or further in", open.len())),
        None => Error::new(format!("{} holds no tree", source.name))
            .help("write it in brackets, as for LaTeX's forest: [CP [C, empty] [TP …]]"),
    })
}

impl Drawn {
    /// Gives a node the options in `label, option, key=value`, and returns the label.
    fn options<'t>(&mut self, node: usize, source: &Source, text: &'t str, span: Range<usize>) -> &'t str {
        let (line, written) = (source.line_of(span.start), &text[span]);
        let parts = tex::between_commas(written);
        for option in parts[1..].iter().map(|part| written[part.clone()].trim().trim_end_matches(';')) {
            match option.split_once('=').map(|(key, value)| (key.trim(), value)) {
                Some(("name" | "alias" | "empty name" | "content name", name)) => {
                    let name = name.trim_matches(|c: char| c.is_whitespace() || matches!(c, '{' | '}'));
                    self.names.entry(name.to_owned()).or_default().push((node, line));
                }
                Some((key, value)) if value.trim() == "true" => self.nodes[node].marks.push(key.to_owned()),
                None if !option.is_empty() => self.nodes[node].marks.push(option.trim().to_owned()),
                _ => {}
            }
        }
        &written[parts[0].clone()]
    }
}

/// The options that mgproc reads. It finds them after any comma, whatever follows or encloses them.
const LOOSE_MARKS: [&str; 2] = ["empty", "content"];

fn has_after_comma(text: &str, word: &str) -> bool {
    text.split(',').skip(1).any(|after| after.trim_start().starts_with(word))
}

impl Node {
    fn add_loose_marks(&mut self, written: &str) {
        for mark in LOOSE_MARKS {
            if has_after_comma(written, mark) && !self.marks.iter().any(|known| known == mark) {
                self.marks.push(mark.to_owned());
            }
        }
    }
}

/// The inside of `{C, empty}`, where the braces hold mgproc's options too; any other node as it is.
fn ungrouped(text: &str, node: Range<usize>) -> Range<usize> {
    let written = text[node.clone()].trim_start();
    let inside = written.trim_end().strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let has_options = |inside: &&str| {
        let is_one_group = tex::ungrouped(inside).is_ok();
        is_one_group
            && LOOSE_MARKS.iter().chain(&["name=", "name ="]).any(|word| has_after_comma(inside, word))
    };
    let start = node.end - written.len() + 1;
    inside.filter(has_options).map_or(node, |inside| start..start + inside.len())
}

fn unopened(source: &Source, at: usize) -> Error {
    source.error(at..at + 1, "this `]` closes nothing").help("remove it, or add the `[` that is missing")
}

pub(super) fn unpaired_brace(source: &Source, at: usize) -> Error {
    source
        .error(at..at + 1, "this brace has no partner")
        .help("pair it, or write `\\{` or `\\}` for the sign")
}
