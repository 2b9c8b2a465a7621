//! Routes for movement arrows that keep clear of the labels.

use super::layout::Layout;
use crate::forest::Tree;

pub(super) type Point = (i32, i32);

/// With more arrows than this, curves take a fixed shape instead of searching for a clear way.
const MOST_SEARCHED: usize = 100;
const BETWEEN_LANES: i32 = 10;

pub(crate) struct Arrow {
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) route: Route,
}

pub(crate) enum Route {
    /// Down from one subtree, along under everything between, and up to the other.
    Under {
        /// The lowest node of each end's subtree.
        feet: [usize; 2],
        /// The lowest node on the way, and how far below it the arrow runs.
        floor: usize,
        drop: i32,
    },
    /// Between a node and one that dominates it: a Bézier curve, from its source to its target.
    Beside([Point; 4]),
}

pub(crate) fn route(tree: &Tree, layout: &Layout) -> Vec<Arrow> {
    let mut ends = tree.arrows.clone();
    ends.retain(|&(from, to)| from != to && from.max(to) < layout.nodes.len());
    // Short arrows go first, and so lie inside long ones.
    ends.sort_by_key(|&(from, to)| ((layout.nodes[from].x - layout.nodes[to].x).abs(), from, to));
    ends.dedup();
    let (searches, mut lanes) = (ends.len() <= MOST_SEARCHED, vec![]);
    let arrow = |(from, to)| {
        let route = if layout.dominates(to, from) {
            Route::Beside(beside(layout, from, to, searches))
        } else if layout.dominates(from, to) {
            let [a, b, c, d] = beside(layout, to, from, searches);
            Route::Beside([d, c, b, a])
        } else {
            under(layout, from, to, &mut lanes)
        };
        Arrow { from, to, route }
    };
    ends.into_iter().map(arrow).collect()
}

/// `lanes` holds the left end, right end and height of the arrows so far.
fn under(layout: &Layout, from: usize, to: usize, lanes: &mut Vec<(i32, i32, i32)>) -> Route {
    let (nodes, floor) = (&layout.nodes, layout.lowest(from, to));
    let (left, right) = (nodes[from].x.min(nodes[to].x), nodes[from].x.max(nodes[to].x));
    let crossed = lanes.iter().filter(|lane| lane.0 < right && left < lane.1);
    let y = crossed.map(|lane| lane.2 + BETWEEN_LANES).fold(nodes[floor].bottom + 20, i32::max);
    lanes.push((left, right, y));
    Route::Under { feet: [from, to].map(|end| layout.lowest(end, end)), floor, drop: y - nodes[floor].bottom }
}

/// The best of some curves that leave the lower node and come to the upper one from the side.
fn beside(layout: &Layout, lower: usize, upper: usize, searches: bool) -> [Point; 4] {
    let (lower, upper) = (&layout.nodes[lower], &layout.nodes[upper]);
    let distance = f64::from(lower.x - upper.x).hypot(f64::from(lower.top - upper.top)).max(90.0);
    // The pulls on the curve are in hundredths of the distance, so long and short ones are equally round.
    let curve = |side: i32, pulls: [i32; 3]| {
        let [leaving, dip, arriving] = pulls.map(|pull| (f64::from(pull) * distance / 100.0) as i32);
        let start = (lower.x + side * (lower.reach + 3), (lower.top + lower.bottom) / 2 + 3);
        let end = (upper.x + side * (upper.reach + 4), (upper.top + upper.bottom) / 2 - 1);
        [start, (start.0 + side * leaving, start.1 + dip), (end.0 + side * arriving, end.1), end]
    };
    if !searches {
        return curve(-1, [50, 0, 50]);
    }
    let mut curves = vec![];
    for side in [-1, 1] {
        for leaving in [15, 30, 50, 75, 105, 140] {
            for dip in [-30, -12, 0, 15, 40] {
                curves.extend([40, 55, 75, 100, 130].map(|arriving| curve(side, [leaving, dip, arriving])));
            }
        }
    }
    curves.into_iter().min_by_key(|curve| cost(layout, curve)).unwrap_or_default()
}

pub(super) fn points(curve: &[Point; 4]) -> impl Iterator<Item = Point> {
    const SAMPLES: i32 = 64;
    (0..=SAMPLES).map(move |sample| {
        let t = f64::from(sample) / f64::from(SAMPLES);
        let s = 1.0 - t;
        let weights = [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t];
        let along = |part: fn(&Point) -> i32| {
            curve.iter().zip(weights).map(|(point, weight)| f64::from(part(point)) * weight).sum::<f64>()
                as i32
        };
        (along(|point| point.0), along(|point| point.1))
    })
}

/// The curve's length, where a stretch inside the tree counts for more, and one over a label for much more.
fn cost(layout: &Layout, curve: &[Point; 4]) -> i64 {
    let nodes = &layout.nodes;
    let stretch = |(before, (x, y)): (Point, Point)| {
        let depth = layout.levels.partition_point(|level| nodes[level[0]].top - 4 <= y).saturating_sub(1);
        let level = &layout.levels[depth];
        let next = level.partition_point(|&node| nodes[node].x + nodes[node].reach + 2 < x);
        let is_on = |&node: &usize| nodes[node].x - nodes[node].reach - 2 <= x && y <= nodes[node].bottom + 3;
        let below = layout.levels.get(depth + 1).filter(|_| y > nodes[level[0]].bottom).unwrap_or(level);
        let is_inside =
            y < layout.height && (nodes[below[0]].x..=nodes[below[below.len() - 1]].x).contains(&x);
        let weight = match level.get(next) {
            Some(node) if is_on(node) => 120.0,
            _ if is_inside => 14.0,
            _ => 1.0,
        };
        weight * (f64::from(x - before.0).powi(2) + f64::from(y - before.1).powi(2)).sqrt()
    };
    points(curve).zip(points(curve).skip(1)).map(stretch).sum::<f64>() as i64
}
