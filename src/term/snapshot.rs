//! Turns bound values into stored terms. Variables are numbered in order of appearance, so
//! terms that are equal up to renaming get one handle.

use super::handle::Kind;
use super::solved::solved;
use super::{Bindings, Store, Term, Value, deep};

/// What to keep of a term; the rest becomes new variables.
#[derive(Clone, Debug)]
pub(crate) enum Restriction {
    Depth(u32),
    Features(Vec<Term>),
}

/// Restricting visits a shared part wherever it occurs. After this many visits the rest is kept
/// whole, and the limit on a term's size deals with it.
const MOST_CUTS: u32 = 1 << 22;

/// One numbering of variables, shared by all the terms taken through it.
pub(crate) struct Snapshot<'a> {
    bindings: &'a mut Bindings,
    store: &'a mut Store,
    variables: u32,
    cuts: u32,
    /// The open constraints; finding them takes a traversal, so it is done first.
    constraints: Vec<Vec<(Value, Value)>>,
}

impl<'a> Snapshot<'a> {
    pub(crate) fn new(bindings: &'a mut Bindings, store: &'a mut Store) -> Self {
        bindings.new_epoch();
        Self { bindings, store, variables: 0, cuts: 0, constraints: vec![] }
    }

    /// A snapshot that will be ended by `constraints`.
    pub(crate) fn constrained(bindings: &'a mut Bindings, store: &'a mut Store) -> Self {
        let constraints = bindings.open_constraints(store);
        Self { constraints, ..Self::new(bindings, store) }
    }

    /// How many variables have been numbered.
    pub(crate) fn variables(&self) -> u32 {
        self.variables
    }

    fn new_variable(&mut self) -> Term {
        self.variables += 1;
        Term::var(self.variables - 1)
    }

    #[inline]
    pub(crate) fn term(&mut self, value: Value) -> Term {
        if value.term.is_ground() || value.term == Term::ANY { value.term } else { self.open_term(value) }
    }

    fn open_term(&mut self, value: Value) -> Term {
        self.bindings.steps += 1;
        if value.term.is(Kind::OpenCompound) {
            return deep(|| self.rebuild(value, Self::term, None));
        }
        let cell = self.bindings.cell_of(self.store, value);
        if let Some(term) = self.bindings.note(cell) {
            return term;
        }
        let term = match self.bindings.cells[cell as usize] {
            Value::UNBOUND if value.term.is_var() => self.new_variable(),
            Value::UNBOUND if value.term.is(Kind::Record) => deep(|| {
                let identity = self.new_variable();
                self.rebuild(value, Self::term, Some(identity))
            }),
            Value::UNBOUND => deep(|| self.merged(value)),
            bound if bound.term.is_ground() => bound.term,
            bound => deep(|| self.term(bound)),
        };
        self.bindings.set_note(cell, term);
        term
    }

    /// The same node over new arguments. A record's identity takes the place of its last one.
    #[inline]
    fn rebuild(
        &mut self,
        value: Value,
        mut part: impl FnMut(&mut Self, Value) -> Term,
        identity: Option<Term>,
    ) -> Term {
        let start = self.bindings.scratch.len();
        self.bindings.scratch.extend_from_slice(self.store.args(value.term));
        let end = self.bindings.scratch.len() - usize::from(identity.is_some());
        for slot in start..end {
            let arg = Value::new(self.bindings.scratch[slot], value.frame);
            self.bindings.scratch[slot] = part(self, arg);
        }
        if let Some(identity) = identity {
            self.bindings.scratch[end] = identity;
        }
        let term = self.store.compound(self.store.functor(value.term), &self.bindings.scratch[start..]);
        self.bindings.scratch.truncate(start);
        term
    }

    fn merged(&mut self, record: Value) -> Term {
        let identity = self.new_variable();
        let count = self.bindings.arc_count(self.store, record);
        let (mut features, mut values) = (Vec::with_capacity(count), Vec::with_capacity(count + 1));
        for arc in 0..count {
            let (feature, value) = self.bindings.arc(self.store, record, arc);
            features.push(feature);
            values.push(self.term(value));
        }
        values.push(identity);
        let shape = self.store.shape(&features);
        self.store.compound(shape, &values)
    }

    pub(crate) fn restricted(&mut self, value: Value, restriction: &Restriction) -> Term {
        match restriction {
            Restriction::Depth(depth) => self.cut(value, *depth, None),
            Restriction::Features(kept) => self.cut(value, u32::MAX, Some(kept)),
        }
    }

    fn cut(&mut self, value: Value, depth: u32, kept: Option<&[Term]>) -> Term {
        self.bindings.steps += 1;
        let value = self.bindings.walk(self.store, value);
        if depth == 0 {
            return self.new_variable();
        }
        if value.term.is_record() {
            // All occurrences of a record must agree, so the first, by spelling, decides what is kept.
            let cell = self.bindings.cell_of(self.store, value);
            let term = self.bindings.note(cell).unwrap_or_else(|| {
                let (identity, arcs) = (self.new_variable(), self.bindings.sorted_arcs(self.store, value));
                let cut = |(feature, part)| match feature {
                    Term::TAG => Some((feature, self.cut(part, 1, kept))),
                    _ if depth == 1 || kept.is_some_and(|kept| !kept.contains(&feature)) => None,
                    _ => Some((feature, deep(|| self.cut(part, depth - 1, kept)))),
                };
                let arcs = arcs.into_iter().filter_map(cut).collect();
                self.store.record(identity, arcs)
            });
            self.bindings.set_note(cell, term);
            return term;
        }
        self.cuts += 1;
        if !self.store.is_structure(value.term) || self.cuts > MOST_CUTS {
            return self.term(value);
        }
        deep(|| self.rebuild(value, |snapshot, part| snapshot.cut(part, depth - 1, kept), None))
    }

    /// The open constraints on the variables seen so far, as a sorted list of pairs. One that
    /// mentions any other variable can always be met, and is dropped.
    pub(crate) fn constraints(mut self) -> Term {
        let (known, mut pairs) = (self.variables, vec![]);
        for equations in std::mem::take(&mut self.constraints) {
            let mut sides: Vec<_> =
                equations.into_iter().map(|(a, b)| (self.term(a), self.term(b))).collect();
            match &mut sides[..] {
                [(a, b)] if b.is_var() && self.store.compare(*b, *a).is_lt() => std::mem::swap(a, b),
                [_] => {}
                _ => sides = solved(self.store, &sides),
            }
            let (left, right): (Vec<_>, Vec<_>) = sides.into_iter().unzip();
            let pair = [left, right].map(|side| match side[..] {
                [only] => only,
                _ => self.store.compound(Term::TUPLE, &side),
            });
            if self.store.variables(&pair) <= known {
                pairs.push(self.store.compound(Term::TUPLE, &pair));
            }
        }
        pairs.sort_by(|&a, &b| self.store.compare(a, b));
        pairs.dedup();
        self.store.list(&pairs, Term::NIL)
    }
}

impl Bindings {
    /// The stored form of one value.
    pub(crate) fn snapshot(&mut self, store: &mut Store, value: Value) -> Term {
        Snapshot::new(self, store).term(value)
    }

    /// The stored form of a value that is most often a number, and else may be a formula.
    #[inline]
    pub(crate) fn operand(&mut self, store: &mut Store, value: Value) -> Term {
        let value = self.walk(store, value);
        if value.term.is_ground() { value.term } else { self.snapshot(store, value) }
    }

    /// The terms, with their variables numbered in order of appearance.
    pub(crate) fn stored_row(store: &mut Store, data: &[super::Datum]) -> Vec<Term> {
        let row = store.intern_all(data);
        if row.iter().all(|term| term.is_ground()) {
            return row;
        }
        let mut bindings = Self::default();
        let frame = bindings.frame(store.variables(&row));
        bindings.snapshot_all(store, row.into_iter().map(|term| Value::new(term, frame)))
    }

    pub(crate) fn snapshot_all(
        &mut self,
        store: &mut Store,
        values: impl IntoIterator<Item = Value>,
    ) -> Vec<Term> {
        let mut snapshot = Snapshot::new(self, store);
        values.into_iter().map(|value| snapshot.term(value)).collect()
    }

    /// Whether the value holds no variable and no record. It stops at the first.
    pub(crate) fn is_ground(&mut self, store: &Store, value: Value) -> bool {
        self.new_epoch();
        let mut todo = vec![value];
        while let Some(value) = todo.pop() {
            self.steps += 1;
            if value.term.as_var().is_some() {
                let cell = self.cell_of(store, value);
                if self.note(cell).is_some() {
                    continue;
                }
                self.set_note(cell, Term::NIL);
            }
            let value = self.walk(store, value);
            if value.term.is(Kind::OpenCompound) {
                todo.extend(store.args(value.term).iter().map(|&arg| Value::new(arg, value.frame)));
            } else if !value.term.is_ground() {
                return false;
            }
        }
        true
    }
}
