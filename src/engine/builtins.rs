//! The built-in conditions. None of them knows anything about language.

use super::limits::Flow;
use super::machine::Machine;
use crate::lang::{Arithmetic, Builtin, Comparison, Place};
use crate::term::{Term, Value};

impl Machine<'_> {
    #[inline]
    pub(super) fn number(&mut self, term: Term, place: &Place) -> Flow<i64> {
        self.store.as_int(term).ok_or_else(|| match term.is_var() {
            true => {
                self.fail(place, "arithmetic on an unbound variable", "bind it before this condition runs")
            }
            false => self.fail(
                place,
                "arithmetic on something that is not a number",
                "test it with `number` first; for a pair, write (A, B)",
            ),
        })
    }

    #[inline(never)]
    pub(super) fn compute(
        &mut self,
        operator: Arithmetic,
        left: Term,
        right: Term,
        place: &Place,
    ) -> Flow<Term> {
        let (a, b) = (self.number(left, place)?, self.number(right, place)?);
        let result = match operator {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            _ if b == 0 => return Err(self.fail(place, "division by zero", "test the divisor first")),
            Arithmetic::Divide => a.checked_div_euclid(b),
            Arithmetic::Remainder => a.checked_rem_euclid(b),
        };
        let overflow =
            || format!("arithmetic overflow: {a} {} {b} does not fit in 64 bits", operator.symbol());
        result
            .map(|result| self.store.int(result))
            .ok_or_else(|| self.fail(place, overflow(), "put a bound on the numbers"))
    }

    #[inline(never)]
    pub(super) fn compare(
        &mut self,
        comparison: Comparison,
        left: Term,
        right: Term,
        place: &Place,
    ) -> Flow<bool> {
        let order = self.number(left, place)?.cmp(&self.number(right, place)?);
        Ok(match comparison {
            Comparison::Less => order.is_lt(),
            Comparison::AtMost => order.is_le(),
            Comparison::Greater => order.is_gt(),
            Comparison::AtLeast => order.is_ge(),
        })
    }

    pub(crate) fn unify(&mut self, a: Value, b: Value) -> bool {
        self.bindings.unify(&self.store, a, b)
    }

    pub(crate) fn walk(&self, value: Value) -> Value {
        self.bindings.walk(&self.store, value)
    }

    pub(crate) fn snapshot(&mut self, value: Value) -> Term {
        self.bindings.snapshot(&mut self.store, value)
    }

    /// Unifies a value with a new copy of a stored term.
    pub(super) fn unify_copy(&mut self, value: Value, term: Term) -> bool {
        let copy = self.bindings.fresh(&self.store, term);
        self.unify(value, copy)
    }

    fn unify_list(&mut self, value: Value, elements: &[Value]) -> bool {
        let list = self.bindings.list(&mut self.store, elements);
        self.unify(value, list)
    }

    fn whole_list(&mut self, list: Value, place: &Place) -> Flow<Vec<Value>> {
        match self.bindings.elements(&self.store, list) {
            (elements, end) if end.term == Term::NIL => {
                self.bindings.steps += elements.len() as u64;
                Ok(elements)
            }
            _ => Err(self.fail(place, "this needs a whole list", "bind the list before this condition runs")),
        }
    }

    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        builtin: Builtin,
        args: &[Term],
        frame: u32,
        mut fresh: u64,
        place: &Place,
    ) -> Flow<bool> {
        self.tick()?;
        let arg = |at: usize| Value::new(args[at], frame);
        let first = self.walk(arg(0));
        Ok(match builtin {
            Builtin::Unify => self.bindings.match_pattern(&self.store, arg(0), arg(1), &mut fresh),
            Builtin::Differ => self.bindings.differ(&self.store, first, arg(1)),
            Builtin::Identical => self.bindings.identical(&self.store, first, arg(1)),
            Builtin::Compare(comparison) => {
                self.compare(comparison, first.term, self.walk(arg(1)).term, place)?
            }
            Builtin::Compute(operator) => {
                let result = self.compute(operator, first.term, self.walk(arg(1)).term, place)?;
                self.unify(arg(2), Value::ground(result))
            }
            Builtin::Before | Builtin::Subsumes => {
                let terms = [first, arg(1)].map(|value| self.snapshot(value));
                match builtin {
                    Builtin::Before => self.store.compare(terms[0], terms[1]).is_lt(),
                    _ => {
                        // A shared part is matched wherever it occurs.
                        let size = if terms[0].is_ground() { 1 } else { self.store.size(terms[0]).into() };
                        self.check_size(size)?;
                        self.bindings.steps += size;
                        self.store.subsumes(&terms[..1], &terms[1..], &mut vec![])
                    }
                }
            }
            Builtin::Sort => {
                let mut keyed: Vec<_> = self
                    .whole_list(first, place)?
                    .into_iter()
                    .map(|value| (self.snapshot(value), value))
                    .collect();
                keyed.sort_by(|a, b| self.store.compare(a.0, b.0));
                self.unify_list(arg(1), &keyed.into_iter().map(|(_, value)| value).collect::<Vec<_>>())
            }
            Builtin::Var => first.term.is_var(),
            Builtin::Ground => self.bindings.is_ground(&self.store, first),
            Builtin::Atom => first.term.is_atom() && first.term != Term::NIL,
            Builtin::Number => self.store.as_int(first.term).is_some(),
            Builtin::Record => first.term.is_record(),
            Builtin::Unifiable => self.bindings.unifiable(&self.store, first, arg(1)),
            Builtin::Copy => {
                let term = self.snapshot(first);
                self.unify_copy(arg(1), term)
            }
            Builtin::Freeze => {
                let term = self.snapshot(first);
                let frozen = if term.is_ground() { term } else { self.store.compound(Term::FROZEN, &[term]) };
                self.unify(arg(1), Value::ground(frozen))
            }
            Builtin::Thaw => match self.store.unpack(first.term, Term::FROZEN, 1) {
                Some(&[term]) => self.unify_copy(arg(1), term),
                _ => self.unify(arg(1), first),
            },
            Builtin::Feature => self.feature(first, arg(1), arg(2), place)?,
            Builtin::Features => first.term.is_record() && self.features(first, arg(1)),
            Builtin::Parts => self.parts(first, arg(1), arg(2), place)?,
        })
    }

    fn feature(&mut self, record: Value, name: Value, value: Value, place: &Place) -> Flow<bool> {
        let name = self.walk(name).term;
        if !name.is_atom() {
            return Err(self.fail(
                place,
                "a feature's name must be an atom",
                "to go through a record's features, use `features`",
            ));
        }
        let count = if record.term.is_record() { self.bindings.arc_count(&self.store, record) } else { 0 };
        let known = (0..count)
            .map(|arc| self.bindings.arc(&self.store, record, arc))
            .find(|(feature, _)| *feature == name);
        let (a, b) =
            known.map_or_else(|| (record, self.bindings.record(name, value)), |(_, known)| (known, value));
        Ok(self.unify(a, b))
    }

    fn features(&mut self, record: Value, pairs: Value) -> bool {
        let (colon, arcs) = (self.store.atom(":"), self.bindings.sorted_arcs(&self.store, record));
        let pair =
            |(name, value)| self.bindings.compound(&mut self.store, colon, &[Value::ground(name), value]);
        let elements: Vec<_> = arcs.into_iter().map(pair).collect();
        self.unify_list(pairs, &elements)
    }

    fn parts(&mut self, term: Value, name: Value, args: Value, place: &Place) -> Flow<bool> {
        if term.term.is_var() {
            let (name, args) = (self.walk(name), self.whole_list(args, place)?);
            if !name.term.is_atom() || name.term == Term::FROZEN {
                return Err(self.fail(
                    place,
                    "`parts` needs the term, or an atom for its name",
                    "bind one of them first",
                ));
            }
            let built = if args.is_empty() {
                name
            } else {
                self.bindings.compound(&mut self.store, name.term, &args)
            };
            return Ok(self.unify(term, built));
        }
        if !self.store.is_structure(term.term) {
            return Ok(!term.term.is_record() && self.unify(name, term) && self.unify_list(args, &[]));
        }
        let parts: Vec<_> =
            self.store.args(term.term).iter().map(|&part| Value::new(part, term.frame)).collect();
        Ok(self.unify(name, Value::ground(self.store.functor(term.term))) && self.unify_list(args, &parts))
    }
}
