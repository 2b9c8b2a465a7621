//! Where the words and arcs of a dependency tree go, in any medium.

use crate::forest::Dependency;

/// An arc, by the indexes of its words. The one to a root has no head, and comes straight down.
pub(super) struct Arc {
    pub(super) head: Option<usize>,
    pub(super) dependent: usize,
    /// From 1. It is greater than that of every shorter arc that it overlaps.
    pub(super) level: usize,
}

pub(super) struct ArcLayout {
    /// The middle of each word.
    pub(super) centres: Vec<usize>,
    pub(super) arcs: Vec<Arc>,
    pub(super) levels: usize,
    pub(super) width: usize,
}

impl ArcLayout {
    /// `word_room` and `label_room` give the width that a text needs, with the space around it.
    pub(super) fn new(
        words: &[Dependency],
        word_room: impl Fn(&str) -> usize,
        label_room: impl Fn(&str) -> usize,
    ) -> Self {
        let room = |word: &Dependency| {
            word_room(&word.word).max(if word.head == 0 { word_room(&word.relation) } else { 0 })
        };
        let halves: Vec<_> = words.iter().map(|word| room(word).div_ceil(2)).collect();
        // Gap `i` runs from the middle of word `i` to that of the next.
        let mut gaps: Vec<_> = halves.windows(2).map(|pair| pair[0] + pair[1]).collect();
        let (mut heights, mut arcs) = (vec![0; gaps.len()], vec![]);
        let mut linked: Vec<_> =
            (0..words.len()).filter_map(|at| Some((words[at].head.checked_sub(1)?, at))).collect();
        linked.sort_by_key(|&(head, dependent)| head.abs_diff(dependent));
        for (head, dependent) in linked {
            let under = head.min(dependent)..head.max(dependent);
            let level = 1 + heights[under.clone()].iter().max().unwrap_or(&0);
            heights[under.clone()].fill(level);
            let lacking =
                label_room(&words[dependent].relation).saturating_sub(gaps[under.clone()].iter().sum());
            gaps[under.end - 1] += lacking;
            arcs.push(Arc { head: Some(head), dependent, level });
        }
        let level = 1 + heights.iter().max().unwrap_or(&0);
        let roots = (0..words.len()).filter(|&at| words[at].head == 0 && !words[at].relation.is_empty());
        arcs.extend(roots.map(|dependent| Arc { head: None, dependent, level }));
        let advance = |centre: &mut usize, gap: &usize| {
            *centre += gap;
            Some(*centre)
        };
        let centres: Vec<_> = halves.iter().take(1).chain(&gaps).scan(0, advance).collect();
        let width = centres.last().zip(halves.last()).map_or(0, |(centre, half)| centre + half);
        Self { levels: arcs.iter().map(|arc| arc.level).max().unwrap_or(0), centres, arcs, width }
    }

    /// Where an arc leaves its head and where it arrives. It leaves `aside` from the word's middle,
    /// which is kept for the arc that arrives there.
    pub(super) fn ends(&self, arc: &Arc, aside: usize) -> (usize, usize) {
        let to = self.centres[arc.dependent];
        match arc.head.map(|head| self.centres[head]) {
            None => (to, to),
            Some(from) if from < to => (from + aside, to),
            Some(from) => (from - aside, to),
        }
    }
}
