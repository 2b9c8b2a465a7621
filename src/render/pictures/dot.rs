//! The packed forest, for Graphviz: a box for each item, and a name for each inference.

use super::markup::{shortened, visible};
use crate::parser::Outcome;
use crate::render::text::style::printable_lines;

/// Graphviz reads no string longer than 16,384 bytes.
const LONGEST_LABEL: usize = 2000;

pub(super) fn document(body: &str) -> String {
    format!(
        "digraph forest {{
  graph [rankdir=BT, fontname=\"Helvetica\", labeljust=l, labelloc=b, color=\"#d5dae1\", ranksep=0.25];
  node [shape=box, style=rounded, fontname=\"Helvetica\", fontsize=11, height=0.3];
  edge [arrowsize=0.6, color=\"#66707e\"];
{body}}}
"
    )
}

pub(super) fn forest(outcome: &Outcome, verdict: &str, sentence: usize) -> String {
    let words = shortened(&outcome.sentence, LONGEST_LABEL / 2);
    let title = label(&format!("{}\n{}, {verdict}", visible(&words), outcome.system));
    let mut out = format!("  subgraph cluster_{sentence} {{\n    label={title};\n");
    let forest = outcome.forest.as_deref().unwrap_or_default();
    if forest.is_empty() {
        // A cluster with no node is not drawn.
        out += &format!("    s{sentence} [shape=plaintext, label=\"no proof\"];\n");
    }
    for (number, item) in forest.iter().enumerate() {
        let node = format!("s{sentence}_{number}");
        let goal = if item.is_goal { ", peripheries=2" } else { "" };
        let packed =
            if item.inferences.len() > 1 { ", style=\"rounded,filled\", fillcolor=\"#fff1c2\"" } else { "" };
        out += &format!("    {node} [label={}{goal}{packed}];\n", label(&item.item));
        for (way, (rule, premises)) in item.inferences.iter().enumerate() {
            out +=
                &format!("    {node}_{way} [shape=plain, fontcolor=\"#1f5fbf\", label={}];\n", label(rule));
            for premise in premises {
                out += &format!("    s{sentence}_{premise} -> {node}_{way} [arrowhead=none];\n");
            }
            out += &format!("    {node}_{way} -> {node};\n");
        }
    }
    out + "  }\n"
}

/// A quoted string. Several lines are set flush left.
fn label(text: &str) -> String {
    let text = printable_lines(&shortened(text, LONGEST_LABEL));
    // Graphviz decodes entities even in a plain string.
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    if text.contains('\n') { format!("\"{}\\l\"", text.replace('\n', "\\l")) } else { format!("\"{text}\"") }
}
