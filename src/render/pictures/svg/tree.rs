//! A tree, with its movement arrows, indexes and outdexes.

use super::arrows::{self, Arrow, Point, Route};
use super::drawing::{Anchor, Drawing, Font, GREY, RED, YELLOW};
use super::layout::{Layout, Placed};
use crate::forest::Tree;

const MARGIN: i32 = 5;
const ARROW_STYLE: &str = " class=\"arrow\" stroke-width=\"1.2\" stroke-dasharray=\"4 3\"";

/// `marked` says which nodes are highlighted, and may be empty.
pub(crate) fn draw(tree: &Tree, marked: &[bool]) -> Drawing {
    if !tree.dependencies.is_empty() {
        return super::dependencies::draw(&tree.dependencies);
    }
    let layout = Layout::new(tree);
    let (mut drawing, mut branches) = (Drawing::default(), String::new());
    for (number, node) in layout.nodes.iter().enumerate() {
        for daughter in tree.children(number).iter().map(|&daughter| &layout.nodes[daughter]) {
            branches += &format!("M{} {}L{} {}", node.x, node.bottom + 1, daughter.x, daughter.top - 1);
        }
        if marked.get(number) == Some(&true) {
            let size = (2 * node.reach + 8, node.bottom - node.top);
            drawing.rectangle((node.x - node.reach - 4, node.top), size, YELLOW);
        }
    }
    drawing.stroke(&branches, GREY, "");
    let mut corners = vec![(0, 0), (layout.width, layout.height)];
    for arrow in arrows::route(tree, &layout) {
        corners.extend(draw_arrow(&mut drawing, &layout, &arrow));
    }
    for (placed, node) in layout.nodes.iter().zip(&tree.nodes) {
        let font = if node.is_leaf { Font::WORD } else { Font::PLAIN };
        drawing.text((placed.x, placed.top), Anchor::Middle, &placed.label, font);
        if let Some((index, outdex)) = node.annotation {
            let half = font.width(&placed.label) / 2 + 2;
            drawing.text((placed.x - half, placed.top - 3), Anchor::End, &index.to_string(), Font::SMALL);
            drawing.text(
                (placed.x + half, placed.bottom - 11),
                Anchor::Start,
                &outdex.to_string(),
                Font::SMALL,
            );
        }
    }
    let (left, top) =
        corners.iter().fold((0, 0), |least, point| (point.0.min(least.0), point.1.min(least.1)));
    let (right, bottom) =
        corners.iter().fold((0, 0), |most, point| (point.0.max(most.0), point.1.max(most.1)));
    let mut whole = Drawing::new(right - left + 2 * MARGIN, bottom - top + 2 * MARGIN);
    whole.place(&drawing, (MARGIN - left, MARGIN - top));
    whole
}

/// Returns points that the drawing must hold.
fn draw_arrow(drawing: &mut Drawing, layout: &Layout, arrow: &Arrow) -> Vec<Point> {
    match &arrow.route {
        Route::Beside(curve @ [a, b, c, d]) => {
            let path = format!("M{} {}C{} {} {} {} {} {}", a.0, a.1, b.0, b.1, c.0, c.1, d.0, d.1);
            drawing.stroke(&path, RED, ARROW_STYLE);
            head(drawing, *c, *d);
            arrows::points(curve).collect()
        }
        Route::Under { feet, floor, drop } => {
            let (from, to) = (&layout.nodes[arrow.from], &layout.nodes[arrow.to]);
            let [start, end] = feet.map(|foot| layout.nodes[foot].bottom + 3);
            bracket(drawing, from, arrow.from, start);
            bracket(drawing, to, arrow.to, end);
            // The ends lean towards each other, so that the links of a chain stay apart.
            let way = (to.x - from.x).signum();
            let (x, far, y) = (from.x + 3 * way, to.x - 3 * way, layout.nodes[*floor].bottom + drop);
            let turn = 6 * way;
            let path =
                format!("M{x} {start}V{}q0 6 {turn} 6H{}q{turn} 0 {turn} -6V{}", y - 6, far - turn, end + 4);
            drawing.stroke(&path, RED, ARROW_STYLE);
            head(drawing, (far, y), (far, end));
            vec![(x, y)]
        }
    }
}

/// Shows that an arrow ends at a whole phrase, and not at the word above it.
fn bracket(drawing: &mut Drawing, node: &Placed, number: usize, y: i32) {
    if node.end > number + 1 {
        drawing.stroke(
            &format!("M{} {}v4h{}v-4", node.x - node.band.0, y - 4, node.band.0 + node.band.1),
            RED,
            "",
        );
    }
}

fn head(drawing: &mut Drawing, behind: Point, (x, y): Point) {
    let angle = f64::from(y - behind.1).atan2(f64::from(x - behind.0)).to_degrees().round();
    drawing.add(format_args!(
        "<path d=\"M0 0l-8 -3.5v7z\" fill=\"{RED}\" transform=\"translate({x} {y}) rotate({angle})\"/>"
    ));
}
