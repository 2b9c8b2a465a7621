//! What a depth-first search has undone, word by word.

/// What was undone while the search had got just so far into the sentence.
#[derive(Clone, Copy, Default)]
struct Undone {
    steps: u64,
    reached_back: bool,
}

/// What a search leaves besides its chart.
pub(crate) struct Searched {
    undone: Vec<Undone>,
    furthest: usize,
}

impl Searched {
    pub(super) fn new(words: usize) -> Self {
        Self { undone: vec![Undone::default(); words + 1], furthest: 0 }
    }

    /// Notes that an item has got this far. Returns the position, within the sentence.
    pub(super) fn reach(&mut self, position: usize) -> usize {
        let reached = position.min(self.undone.len() - 1);
        self.furthest = self.furthest.max(reached);
        reached
    }

    /// Charges the undoing of a step, which went from one position to another, to the word that
    /// the search is stuck at. At the end of the input that is the last word.
    pub(super) fn undo(&mut self, from: usize, to: usize) {
        let at_end = self.furthest + 1 == self.undone.len();
        let undone = &mut self.undone[self.furthest];
        undone.steps += 1;
        undone.reached_back |= if at_end { to < self.furthest } else { from < self.furthest };
    }

    /// Each word (from 1) that made the search go back over an earlier one, with the steps undone.
    pub(crate) fn backtracks(&self) -> Vec<(usize, u64)> {
        let mut backtracks: Vec<(usize, u64)> = vec![];
        for (position, undone) in self.undone.iter().enumerate().filter(|(_, undone)| undone.reached_back) {
            match backtracks.last_mut() {
                Some((word, steps)) if *word + 1 == self.undone.len() => *steps += undone.steps,
                _ => backtracks.push(((position + 1).min(self.undone.len() - 1), undone.steps)),
            }
        }
        backtracks
    }
}
