//! Trees for the `forest` package.

use super::text::{escape, lines};
use crate::forest::Tree;
use crate::render::pictures::svg::arrows::{self, Arrow, Route};
use crate::render::pictures::svg::layout::Layout;

/// Beyond these, TeX runs out of stack, memory or length.
const MOST_NODES: usize = 500;
const MOST_LEVELS: usize = 60;
const WIDEST: i32 = 6000;
const PARAGRAPH: usize = 1500;

pub(super) fn tree(tree: &Tree) -> String {
    let has_arcs = !tree.dependencies.is_empty();
    if has_arcs && let Some(picture) = super::dependencies::tree(&tree.dependencies) {
        return picture;
    }
    let layout = Layout::new(tree);
    if has_arcs || tree.nodes.len() > MOST_NODES || layout.levels.len() > MOST_LEVELS || layout.width > WIDEST
    {
        return format!(
            "\\emph{{This tree of {} nodes is too large for \\TeX; -{{}}-format svg draws it.}}\n\n{{\\small {}\\par}}\n\n",
            tree.nodes.len(),
            paragraphs(&tree.to_string())
        );
    }
    let arrows = arrows::route(tree, &layout);
    let mut out = String::from("\\fit{\\begin{forest}\n");
    out += "for tree={parent anchor=south, child anchor=north, align=center, base=top, inner sep=1.5pt, fit=band}";
    let mut todo = if tree.nodes.is_empty() { vec![] } else { vec![Some((0, 0))] };
    while let Some(next) = todo.pop() {
        let Some((number, depth)) = next else {
            out.push(']');
            continue;
        };
        let node = &tree.nodes[number];
        let mut label =
            lines(&layout.nodes[number].label, if node.is_leaf { "}\\\\\\textit{" } else { "\\\\" });
        if node.is_leaf {
            label = format!("\\textit{{{label}}}");
        }
        if let Some((index, outdex)) = node.annotation {
            label = format!("\\textsuperscript{{{index}}}{label}\\textsubscript{{{outdex}}}");
        }
        out += &format!("\n{}[{{{label}}}", "  ".repeat(depth));
        if arrows.iter().any(|arrow| mentions(arrow, number)) {
            out += &format!(", name=n{number}");
        }
        todo.push(None);
        todo.extend(node.children.iter().rev().map(|&daughter| Some((daughter, depth + 1))));
    }
    out.push('\n');
    out.extend(arrows.iter().map(arrow));
    out + "\\end{forest}}\n\n"
}

fn mentions(arrow: &Arrow, node: usize) -> bool {
    [arrow.from, arrow.to].contains(&node)
        || matches!(&arrow.route, Route::Under { feet, floor, .. } if feet.contains(&node) || *floor == node)
}

fn arrow(Arrow { from, to, route }: &Arrow) -> String {
    let path = match route {
        Route::Under { feet: [start, end], floor, drop } => format!(
            "([xshift=-2pt]n{from} |- n{start}.south) -- ([xshift=-2pt,yshift=-{}pt]n{from} |- n{floor}.south) \
             -| ([xshift=2pt]n{to} |- n{end}.south)",
            drop * 2 / 3
        ),
        Route::Beside([start, leaving, arriving, end]) => {
            let side = if leaving.0 < start.0 { "west" } else { "east" };
            let pull = |to: &(i32, i32), from: &(i32, i32)| {
                format!("+({}pt,{}pt)", (to.0 - from.0) * 4 / 5, (from.1 - to.1) * 4 / 5)
            };
            format!(
                "(n{from}.{side}) .. controls {} and {} .. (n{to}.{side})",
                pull(leaving, start),
                pull(arriving, end)
            )
        }
    };
    format!("\\draw[->, dashed, shorten >=1pt, rounded corners=3pt] {path};\n")
}

/// All of a long text, in paragraphs that TeX has room for.
fn paragraphs(text: &str) -> String {
    let mut paragraphs = vec![String::new()];
    for word in text.split_inclusive(' ') {
        match paragraphs.last_mut().filter(|last| last.len() + word.len() <= PARAGRAPH) {
            Some(last) => *last += word,
            None => paragraphs.push(word.to_owned()),
        }
    }
    paragraphs.iter().map(|paragraph| escape(paragraph)).collect::<Vec<_>>().join("\\par\n")
}
