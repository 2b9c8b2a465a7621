//! Labels, and a list for each, all in one allocation.

use std::ops::{Index, Range};

use crate::plan::ids;

ids! {
    /// A relation, and a row of it without its positions.
    Label,
}

pub(super) struct Lists<T> {
    /// Where each list starts, and where the last one ends.
    starts: Vec<u32>,
    pub(super) entries: Vec<T>,
}

impl<T> Lists<T> {
    /// Entries with one label keep their order.
    pub(super) fn new(labels: usize, mut entries: Vec<T>, label_of: impl Fn(&T) -> Label) -> Self {
        if !entries.is_sorted_by_key(&label_of) {
            entries.sort_by_key(&label_of);
        }
        let mut starts = vec![0; labels + 1];
        entries.iter().for_each(|entry| starts[label_of(entry).index() + 1] += 1);
        (1..=labels).for_each(|label| starts[label] += starts[label - 1]);
        Self { starts, entries }
    }

    #[inline(always)]
    pub(super) fn range(&self, label: Label) -> Range<usize> {
        self.starts[label.index()] as usize..self.starts[label.index() + 1] as usize
    }
}

impl<T> Index<Label> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, label: Label) -> &[T] {
        &self.entries[self.range(label)]
    }
}
