//! What an inference reads of an automaton.

use crate::lang::Marks;
use crate::term::{Store, Term, deep};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Arc {
    pub(crate) from: u32,
    pub(crate) word: Term,
    pub(crate) to: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Read {
    /// In the order of the rule's goals.
    pub(crate) arcs: Vec<Arc>,
    pub(crate) ends: Vec<u32>,
}

impl Read {
    /// What a rule's name has logged.
    pub(crate) fn of(store: &Store, marks: Marks, name: Term) -> Self {
        let mut read = Self::default();
        read.take_in(store, marks, store.logged_in(name));
        read
    }

    fn take_in(&mut self, store: &Store, marks: Marks, part: Term) {
        let state = |term: Term| term.as_small_int().unwrap_or(0) as u32;
        match (part.is_compound().then(|| store.functor(part)), store.args(part)) {
            (Some(mark), &[from, word, to]) if mark == marks.arc => {
                self.arcs.push(Arc { from: state(from), word, to: state(to) })
            }
            (Some(mark), &[end]) if mark == marks.end => self.ends.push(state(end)),
            (Some(Term::TUPLE), parts) => {
                parts.iter().for_each(|&part| deep(|| self.take_in(store, marks, part)))
            }
            _ => {}
        }
    }

    /// Goals may read one path in any order.
    pub(crate) fn sorted(&self) -> Self {
        let mut read = self.clone();
        read.arcs.sort_by_key(|arc| (arc.from, arc.to, arc.word.bits()));
        read
    }
}
