//! Constraints that two terms never become equal.

use super::{Bindings, Store, Term, Value};

/// What must not all come true for two terms to stay different.
enum Difference {
    Certain,
    Impossible,
    Unless(Vec<(Value, Value)>),
}

impl Bindings {
    /// Requires `a != b`; false if they are equal already.
    pub(crate) fn differ(&mut self, store: &Store, a: Value, b: Value) -> bool {
        match self.difference(store, a, b) {
            Difference::Certain => true,
            Difference::Impossible => false,
            Difference::Unless(_) => {
                self.constraints.push((a, b));
                true
            }
        }
    }

    /// Takes on the constraints of a stored row: a list of pairs.
    pub(crate) fn assume(&mut self, store: &Store, constraints: Term, frame: u32) {
        for pair in store.elements(constraints) {
            if let &[a, b] = store.args(pair) {
                self.constraints.push((Value::new(a, frame), Value::new(b, frame)));
            }
        }
    }

    pub(crate) fn forget_constraints(&mut self) {
        self.constraints.clear();
    }

    #[inline]
    pub(crate) fn constraints_hold(&mut self, store: &Store) -> bool {
        (0..self.constraints.len()).all(|constraint| {
            let (a, b) = self.constraints[constraint];
            self.steps += 1;
            !self.identical(store, a, b)
        })
    }

    fn difference(&mut self, store: &Store, a: Value, b: Value) -> Difference {
        let mark = self.mark();
        let difference = if !self.unify(store, a, b) {
            Difference::Certain
        } else if self.trail.len() == mark.trail {
            Difference::Impossible
        } else {
            let bound =
                self.trail[mark.trail..].iter().map(|&cell| (Value::cell(cell), self.cells[cell as usize]));
            let bound: Vec<_> = bound.collect();
            // A merged record does not outlive the undo, so records are compared whole.
            let has_records = bound.iter().any(|(_, value)| value.term.is_record());
            Difference::Unless(if has_records { vec![(a, b)] } else { bound })
        };
        self.undo(mark);
        difference
    }

    /// The constraints that are still open, each as equations that must not all hold.
    pub(super) fn open_constraints(&mut self, store: &Store) -> Vec<Vec<(Value, Value)>> {
        let count = self.constraints.len();
        // Storing a constraint costs about as much as this many steps of unification.
        self.steps += 16 * count as u64;
        let open = |constraint: usize| {
            let (a, b) = self.constraints[constraint];
            match self.difference(store, a, b) {
                Difference::Unless(equations) => Some(equations),
                _ => None,
            }
        };
        (0..count).filter_map(open).collect()
    }
}
