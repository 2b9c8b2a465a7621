//! The search tree of a transition system. Time runs to the right through the words; the proof is
//! the top line, and the branches that came to nothing hang below it.

use super::drawing::{Anchor, BLUE, Drawing, Font, RED};
use crate::parser::Step;
use crate::render::pictures::markup::shortened;

/// If the rules' names would make the tree wider than this, it has only dots.
const WIDEST_WITH_NAMES: i32 = 1500;
const SLOT: i32 = 16;
const HEADING: i32 = 30;
const NAME: Font = Font { size: 10, ..Font::SMALL };

/// Whether each item follows from just one other, back to the start of the sentence.
pub(crate) fn is_tree(chart: &[Step]) -> bool {
    let is_node = |step: &Step| step.premises.len() == 1 || step.premises.is_empty() && step.position <= 1;
    chart.iter().all(is_node) && chart.iter().any(|step| !step.premises.is_empty())
}

/// For a chart that [`is_tree`]. Dead ends are known only if it is the whole of a search that ended.
pub(crate) fn draw(chart: &[Step], words: &[String], is_whole: bool) -> Drawing {
    let mother = |item: usize| chart[item].premises.first().copied().filter(|&mother| mother < item);
    let mothers: Vec<_> = (0..chart.len()).map(mother).collect();
    let (slots, bands) = slots(chart, &mothers, words.len());
    let (lanes, is_end) = lanes(chart, &mothers, &slots);
    let names: Vec<_> = chart.iter().map(|step| shortened(&step.rule, 24)).collect();
    let mut widths = vec![SLOT; bands[bands.len() - 1]];
    for (name, &slot) in names.iter().zip(&slots) {
        widths[slot] = widths[slot].max(NAME.width(name) + 8);
    }
    let has_names = widths.iter().sum::<i32>() <= WIDEST_WITH_NAMES;
    if !has_names {
        let roomy = WIDEST_WITH_NAMES * 2 / 3 / widths.len() as i32;
        widths.fill(roomy.clamp(SLOT, 2 * SLOT));
    }
    let lane_height = if has_names { 27 } else { 15 };
    let height = HEADING + (lanes.iter().max().unwrap_or(&0) + 1) * lane_height + 12;
    let (mut drawing, middles) = columns(words, &bands, &widths, height);
    let place = |item: usize| (middles[slots[item]], HEADING + (lanes[item] + 1) * lane_height - 4);
    let mut paths = [String::new(), String::new()];
    for (item, step) in chart.iter().enumerate() {
        let (x, y) = place(item);
        paths[usize::from(step.in_proof)] += &match mothers[item].map(place) {
            Some((from_x, from_y)) if from_y != y => format!("M{from_x} {from_y}V{}q0 6 6 6H{x}", y - 6),
            Some((from_x, _)) => format!("M{from_x} {y}H{x}"),
            None => String::new(),
        };
    }
    drawing.stroke(&paths[0], RED, " opacity=\".55\"");
    drawing.stroke(&paths[1], BLUE, " stroke-width=\"2.5\"");
    for (item, step) in chart.iter().enumerate() {
        let (x, y) = place(item);
        if has_names {
            drawing.text((x, y - 19), Anchor::Middle, &names[item], NAME);
        }
        let kind = if step.in_proof { "kept" } else { "abandoned" };
        let cross = format!("<path d=\"M{} {}l8 8m0 -8l-8 8\"/>", x - 4, y - 4);
        let (end, cross) =
            if is_whole && is_end[item] && !step.in_proof { (" end", &cross[..]) } else { ("", "") };
        drawing.add(format_args!(
            "<g class=\"{kind}{end}\" data-item=\"{item}\"><circle cx=\"{x}\" cy=\"{y}\" r=\"4\"/>{cross}</g>"
        ));
    }
    drawing
}

/// Each item's column, and the first column of each word's band. A last number ends the last band.
fn slots(chart: &[Step], mothers: &[Option<usize>], words: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut places, mut bands) = (Vec::<(usize, usize)>::new(), vec![0; words + 2]);
    for (step, mother) in chart.iter().zip(mothers) {
        let position = step.position.min(words);
        let (band, within) = match mother.map(|mother| places[mother]) {
            Some((band, within)) if band >= position => (band, within + 1),
            _ => (position, 0),
        };
        bands[band + 1] = bands[band + 1].max(within + 1);
        places.push((band, within));
    }
    for band in 1..bands.len() {
        bands[band] = bands[band - 1] + bands[band].max(1);
    }
    (places.iter().map(|(band, within)| bands[*band] + within).collect(), bands)
}

/// Each item's row, such that no lines cross, and whether nothing was derived from it.
fn lanes(chart: &[Step], mothers: &[Option<usize>], slots: &[usize]) -> (Vec<i32>, Vec<bool>) {
    // The heir carries on in its mother's lane: it is in the proof, or else it gets furthest.
    let (mut daughters, mut furthest, mut branches) = (vec![vec![]; chart.len()], slots.to_vec(), vec![]);
    for item in (0..chart.len()).rev() {
        daughters[item].sort_by_key(|&daughter: &usize| (chart[daughter].in_proof, furthest[daughter]));
        furthest[item] = daughters[item].last().map_or(slots[item], |&heir| furthest[heir]);
        mothers[item].map_or(&mut branches, |mother| &mut daughters[mother]).push(item);
    }
    branches.sort_by_key(|&root| (chart[root].in_proof, furthest[root]));
    let mut lanes = vec![0; chart.len()];
    let mut free = vec![0; slots.iter().max().map_or(0, |last| last + 1)];
    // Later branches are placed first, so that earlier ones pass under them.
    while let Some(first) = branches.pop() {
        let fork = mothers[first].map_or(slots[first], |mother| slots[mother] + 1);
        let below_mother = mothers[first].map_or(0, |mother| lanes[mother] + 1);
        let taken = &mut free[fork.saturating_sub(1)..=furthest[first]];
        let lane = taken.iter().copied().fold(below_mother, i32::max);
        taken.fill(lane + 1);
        let mut next = Some(first);
        while let Some(item) = next {
            lanes[item] = lane;
            next = daughters[item].split_last().map(|(&heir, others)| {
                branches.extend(others);
                heir
            });
        }
    }
    (lanes, daughters.iter().map(Vec::is_empty).collect())
}

/// The words' bands, and the middle of each column.
fn columns(words: &[String], bands: &[usize], widths: &[i32], height: i32) -> (Drawing, Vec<i32>) {
    let (mut drawing, mut middles) = (Drawing::new(0, height), vec![]);
    for (band, word) in [""].into_iter().chain(words.iter().map(String::as_str)).enumerate() {
        let (word, left) = (shortened(word, 30), drawing.width);
        let mut right = left + 4;
        for width in &widths[bands[band]..bands[band + 1]] {
            middles.push(right + width / 2);
            right += width;
        }
        drawing.width = (right + 4).max(left + Font::WORD.width(&word) + 16);
        if band % 2 == 1 {
            drawing.rectangle((left, 0), (drawing.width - left, height), "#f2f4f7");
        }
        drawing.text((left + 8, 5), Anchor::Start, &word, Font::WORD);
    }
    (drawing, middles)
}
