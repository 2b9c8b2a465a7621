//! Unification, with the occurs check made once the terms are known to match.

use rustc_hash::FxHashSet;

use super::handle::Kind;
use super::{Bindings, Store, Term, Value, deep};

/// After this many pairs, unification remembers those it has seen. That keeps it finite on
/// the cycles that the occurs check will refuse, and polynomial on heavily shared terms.
const PAIRS_BEFORE_REMEMBERING: u64 = 2000;

/// Small enough to recurse on without watching the stack.
const SMALL_PATTERN: u32 = 100;

const ENTERED: Term = Term::NIL;
const FINISHED: Term = Term::CONS;

impl Bindings {
    /// On failure some bindings may remain: the caller undoes to its mark.
    #[inline]
    pub(crate) fn unify(&mut self, store: &Store, a: Value, b: Value) -> bool {
        let trail = self.trail.len();
        self.unify_unchecked(store, a, b) && (self.trail.len() == trail || self.acyclic_since(store, trail))
    }

    /// Matches patterns with terms one by one. Each side comes with its frame.
    #[inline(always)]
    pub(crate) fn match_row(
        &mut self,
        store: &Store,
        (patterns, own): (&[Term], u32),
        (terms, other): (&[Term], u32),
        mut fresh: u64,
    ) -> bool {
        patterns.iter().zip(terms).all(|(&pattern, &term)| {
            self.match_pattern(store, Value::new(pattern, own), Value::new(term, other), &mut fresh)
        })
    }

    /// Unifies a pattern with a value. `fresh` has a bit for each variable of the pattern that
    /// nothing refers to yet: binding one of those needs no occurs check.
    #[inline(always)]
    pub(crate) fn match_pattern(
        &mut self,
        store: &Store,
        pattern: Value,
        value: Value,
        fresh: &mut u64,
    ) -> bool {
        if let Some(variable) = pattern.term.as_var().filter(|&v| v < 64 && *fresh >> v & 1 == 1) {
            *fresh &= !(1 << variable);
            // Walked first, or an argument handed down a recursion would grow a chain of variables.
            self.bind(pattern.frame + variable as u32, self.walk(store, value));
            return true;
        }
        self.match_bound(store, pattern, value, fresh)
    }

    #[inline(never)]
    fn match_bound(&mut self, store: &Store, pattern: Value, value: Value, fresh: &mut u64) -> bool {
        let value = self.walk(store, value);
        if pattern.term.is_ground() && value.term.is_ground() {
            return pattern.term == value.term;
        }
        if pattern.term.is(Kind::OpenCompound)
            && !value.term.is_var()
            && store.size(pattern.term) < SMALL_PATTERN
        {
            let parts = store.args(pattern.term);
            let Some(others) = store.unpack(value.term, store.functor(pattern.term), parts.len()) else {
                return false;
            };
            return parts.iter().zip(others).all(|(&part, &other)| {
                self.match_pattern(
                    store,
                    Value::new(part, pattern.frame),
                    Value::new(other, value.frame),
                    fresh,
                )
            });
        }
        if !pattern.term.is_ground() && !pattern.term.is_var() {
            *fresh = 0;
        }
        self.unify(store, pattern, value)
    }

    #[inline]
    fn unify_unchecked(&mut self, store: &Store, a: Value, b: Value) -> bool {
        let (a, b) = (self.walk(store, a), self.walk(store, b));
        if a.term.is_ground() && b.term.is_ground() {
            return a.term == b.term;
        }
        self.pairs.clear();
        self.unify_walked(store, a, b) && (self.pairs.is_empty() || self.unify_pairs(store))
    }

    fn unify_pairs(&mut self, store: &Store) -> bool {
        let (start, mut seen) = (self.steps, FxHashSet::default());
        while let Some((a, b)) = self.pairs.pop() {
            self.steps += 1;
            let (a, b) = (self.walk(store, a), self.walk(store, b));
            let repeated = self.steps - start > PAIRS_BEFORE_REMEMBERING && !seen.insert((a, b));
            if !repeated && !self.unify_walked(store, a, b) {
                return false;
            }
        }
        true
    }

    /// Unifies the outermost symbols, and leaves the parts in `pairs`.
    #[inline]
    fn unify_walked(&mut self, store: &Store, a: Value, b: Value) -> bool {
        if a.term.is_ground() && b.term.is_ground() {
            return a.term == b.term;
        }
        if a == b || a.term == Term::ANY || b.term == Term::ANY {
            return true;
        }
        // Of two variables the younger is bound, so that matching a pattern leaves its subject alone.
        if a.term.is_var() && !(b.term.is_var() && b.frame > a.frame) {
            self.bind(a.frame, b);
            return true;
        }
        if b.term.is_var() {
            self.bind(b.frame, a);
            return true;
        }
        if a.term.is_record() && b.term.is_record() {
            return self.unify_records(store, a, b);
        }
        if !a.term.is_compound() {
            return false;
        }
        let left = store.args(a.term);
        let Some(right) = store.unpack(b.term, store.functor(a.term), left.len()) else { return false };
        for (&x, &y) in left.iter().zip(right).rev() {
            if !(x.is_ground() && y.is_ground()) {
                self.pairs.push((Value::new(x, a.frame), Value::new(y, b.frame)));
            } else if x != y {
                return false;
            }
        }
        true
    }

    /// Any new cycle passes through a cell that was bound to a structure.
    #[inline]
    fn acyclic_since(&mut self, store: &Store, trail: usize) -> bool {
        let is_structure = |cell: &u32| {
            let term = self.cells[*cell as usize].term;
            !term.is_ground() && !term.is_var()
        };
        let Some(first) = self.trail[trail..].iter().position(is_structure) else { return true };
        self.new_epoch();
        (trail + first..self.trail.len()).all(|entry| self.acyclic(store, Value::cell(self.trail[entry]), 0))
    }

    fn acyclic(&mut self, store: &Store, value: Value, depth: u32) -> bool {
        self.steps += 1;
        // Looking at the stack costs as much as a step, so it is done only now and then.
        let below = |bindings: &mut Self, part: Value| match depth % 64 {
            _ if part.term.is_ground() || part.term == Term::ANY => true,
            63 => deep(|| bindings.acyclic(store, part, depth + 1)),
            _ => bindings.acyclic(store, part, depth + 1),
        };
        if value.term.is(Kind::OpenCompound) {
            return store.args(value.term).iter().all(|&arg| below(self, Value::new(arg, value.frame)));
        }
        let cell = self.cell_of(store, value);
        let bound = self.cells[cell as usize];
        // An unbound cell counts as ground.
        if bound.term.is_ground() && value.term.is_var() {
            return true;
        }
        if let Some(note) = self.note(cell) {
            return note == FINISHED;
        }
        self.set_note(cell, ENTERED);
        let acyclic = match bound {
            Value::UNBOUND => {
                (0..self.arc_count(store, value)).all(|arc| below(self, self.arc(store, value, arc).1))
            }
            bound => below(self, bound),
        };
        self.set_note(cell, FINISHED);
        acyclic
    }

    pub(crate) fn unifiable(&mut self, store: &Store, a: Value, b: Value) -> bool {
        let mark = self.mark();
        let unifiable = self.unify(store, a, b) && self.constraints_hold(store);
        self.undo(mark);
        unifiable
    }

    /// Whether the two are equal without any further binding.
    pub(crate) fn identical(&mut self, store: &Store, a: Value, b: Value) -> bool {
        let mark = self.mark();
        let identical = self.unify_unchecked(store, a, b) && self.trail.len() == mark.trail;
        self.undo(mark);
        identical
    }
}
