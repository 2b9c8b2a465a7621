//! Variable bindings with an undo trail.
//!
//! Terms are never copied to rename them apart. A stored term numbers its variables from 0, and
//! each use of it gets a frame of new cells: variable `i` of a use is cell `frame + i`.

use super::handle::Kind;
use super::{Store, Term};

/// One use of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Value {
    pub(crate) term: Term,
    pub(crate) frame: u32,
}

impl Value {
    pub(super) const UNBOUND: Self = Self { term: Term::new(Kind::Unbound, 0), frame: 0 };

    #[inline]
    pub(crate) fn new(term: Term, frame: u32) -> Self {
        Self { term, frame }
    }

    pub(crate) fn ground(term: Term) -> Self {
        Self { term, frame: 0 }
    }

    /// The variable that is this cell.
    #[inline]
    pub(crate) fn cell(cell: u32) -> Self {
        Self { term: Term::var(0), frame: cell }
    }
}

/// A state that the bindings can be taken back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub(super) cells: usize,
    pub(super) trail: usize,
    merged: usize,
    arcs: usize,
    constraints: usize,
}

/// A record that exists only in the bindings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Merged {
    pub(super) identity: u32,
    pub(super) start: usize,
    pub(super) len: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Bindings {
    pub(super) cells: Vec<Value>,
    pub(super) trail: Vec<u32>,
    pub(super) merged: Vec<Merged>,
    pub(super) arcs: Vec<(Term, Value)>,
    /// Pairs that must never become equal.
    pub(super) constraints: Vec<(Value, Value)>,
    /// What the current traversal has noted about each cell; older epochs count as blank.
    notes: Vec<(u32, Term)>,
    epoch: u32,
    pub(super) pairs: Vec<(Value, Value)>,
    pub(super) scratch: Vec<Term>,
    /// A measure of the work done, for limits.
    pub(crate) steps: u64,
}

impl Bindings {
    /// Makes a frame of unbound cells.
    #[inline]
    pub(crate) fn frame(&mut self, size: u32) -> u32 {
        let frame = self.cells.len();
        self.cells.resize(frame + size as usize, Value::UNBOUND);
        frame as u32
    }

    /// A new use of a stored term.
    pub(crate) fn fresh(&mut self, store: &Store, term: Term) -> Value {
        Value::new(term, self.frame(store.variables(&[term])))
    }

    /// A compound of values from any frames.
    pub(crate) fn compound(&mut self, store: &mut Store, functor: Term, args: &[Value]) -> Value {
        let frame = self.cells.len() as u32;
        self.cells.extend_from_slice(args);
        let holes: Vec<_> = (0..args.len() as u32).map(Term::var).collect();
        Value::new(store.compound(functor, &holes), frame)
    }

    pub(crate) fn list(&mut self, store: &mut Store, elements: &[Value]) -> Value {
        let nil = Value::ground(Term::NIL);
        elements.iter().rev().fold(nil, |rest, &first| self.compound(store, Term::CONS, &[first, rest]))
    }

    /// The elements of a list, and whatever ends it.
    pub(crate) fn elements(&self, store: &Store, list: Value) -> (Vec<Value>, Value) {
        let (mut elements, mut rest) = (vec![], self.walk(store, list));
        while let Some(&[first, tail]) = store.unpack(rest.term, Term::CONS, 2) {
            elements.push(Value::new(first, rest.frame));
            rest = self.walk(store, Value::new(tail, rest.frame));
        }
        (elements, rest)
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len(),
            trail: self.trail.len(),
            merged: self.merged.len(),
            arcs: self.arcs.len(),
            constraints: self.constraints.len(),
        }
    }

    #[inline]
    pub(crate) fn undo(&mut self, mark: Mark) {
        for &cell in &self.trail[mark.trail..] {
            self.cells[cell as usize] = Value::UNBOUND;
        }
        self.trail.truncate(mark.trail);
        self.cells.truncate(mark.cells);
        self.merged.truncate(mark.merged);
        self.arcs.truncate(mark.arcs);
        self.constraints.truncate(mark.constraints);
    }

    /// Undoes what has been done to the variables older than the mark, and keeps the newer cells.
    pub(crate) fn unbind_older(&mut self, mark: Mark) {
        for cell in self.trail.drain(mark.trail..).filter(|&cell| (cell as usize) < mark.cells) {
            self.cells[cell as usize] = Value::UNBOUND;
        }
        self.constraints.truncate(mark.constraints);
    }

    pub(crate) fn clear(&mut self) {
        self.undo(Mark { cells: 0, trail: 0, merged: 0, arcs: 0, constraints: 0 });
    }

    /// Whether a variable that is older than the mark has been bound since.
    pub(crate) fn bound_older(&self, mark: Mark) -> bool {
        self.trail[mark.trail..].iter().any(|&cell| (cell as usize) < mark.cells)
    }

    pub(crate) fn bytes(&self) -> usize {
        8 * (self.cells.capacity() + self.notes.capacity())
            + 4 * self.trail.capacity()
            + 12 * self.arcs.capacity()
    }

    /// Binds an unbound cell, with no occurs check.
    #[inline]
    pub(crate) fn bind(&mut self, cell: u32, value: Value) {
        self.cells[cell as usize] = value;
        self.trail.push(cell);
    }

    /// Follows bindings to the value's outermost symbol. An unbound variable comes back as its cell.
    #[inline(always)]
    pub(crate) fn walk(&self, store: &Store, mut value: Value) -> Value {
        while let Some(variable) = value.term.as_var() {
            let cell = value.frame + variable as u32;
            value = self.cells[cell as usize];
            if value.term == Value::UNBOUND.term {
                return Value::cell(cell);
            }
        }
        if value.term.is_record() { self.forwarded(store, value) } else { value }
    }

    /// The record that this one has been merged into, if any.
    #[inline(never)]
    fn forwarded(&self, store: &Store, mut record: Value) -> Value {
        loop {
            match self.cells[self.cell_of(store, record) as usize] {
                Value::UNBOUND => return record,
                merged => record = merged,
            }
        }
    }

    /// The cell of a variable, or the cell that is a record's identity.
    #[inline]
    pub(crate) fn cell_of(&self, store: &Store, value: Value) -> u32 {
        if value.term.is_var() {
            value.frame + value.term.payload() as u32
        } else if value.term.is(Kind::Merged) {
            self.merged[value.frame as usize].identity
        } else {
            value.frame + store.args(value.term).last().map_or(0, |identity| identity.payload() as u32)
        }
    }

    /// Forgets all notes, for a new traversal.
    pub(super) fn new_epoch(&mut self) {
        if self.epoch == u32::MAX {
            self.notes.clear();
            self.epoch = 0;
        }
        self.epoch += 1;
        if self.notes.len() < self.cells.len() {
            self.notes.resize(self.cells.len(), (0, Term::NIL));
        }
    }

    #[inline]
    pub(super) fn note(&self, cell: u32) -> Option<Term> {
        let (epoch, note) = self.notes[cell as usize];
        (epoch == self.epoch).then_some(note)
    }

    #[inline]
    pub(super) fn set_note(&mut self, cell: u32, note: Term) {
        self.notes[cell as usize] = (self.epoch, note);
    }
}
