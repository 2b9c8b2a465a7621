//! Dependency trees for TikZ, which `forest` loads.

use super::text::escape;
use crate::forest::Dependency;
use crate::render::pictures::svg::dependencies::{ASIDE, LEVEL, label, layout};

/// Beyond this, TeX cannot measure the picture.
const LARGEST: usize = 12_000;

/// `None` if the tree is too large.
pub(super) fn tree(words: &[Dependency]) -> Option<String> {
    let layout = layout(words);
    if layout.width.max(layout.levels * LEVEL) > LARGEST {
        return None;
    }
    let mut out =
        String::from("\\fit{\\begin{tikzpicture}[x=.75pt, y=.75pt, >=latex, rounded corners=3pt]\n");
    for (centre, word) in layout.centres.iter().zip(words) {
        out += &format!(
            "\\node[anchor=base] at ({centre},-14) {{\\textit{{{}}}}};\n",
            escape(&label(&word.word))
        );
    }
    for arc in &layout.arcs {
        let ((from, to), top) = (layout.ends(arc, ASIDE), arc.level * LEVEL);
        let relation = escape(&label(&words[arc.dependent].relation));
        let node = format!("node[above, inner sep=1.5pt] {{\\footnotesize {relation}}}");
        out += &match arc.head {
            None => format!("\\draw[->] ({to},{top}) {node} -- ({to},0);\n"),
            Some(_) => {
                format!("\\draw[->] ({from},0) -- ({from},{top}) -- {node} ({to},{top}) -- ({to},0);\n")
            }
        };
    }
    Some(out + "\\end{tikzpicture}}\n\n")
}
