//! The built-in conditions. None of them knows anything about language.

use super::arithmetic::{Fault, compare, compute, value_of_formula};
use crate::lang::{Arithmetic, Builtin};
use crate::term::{Bindings, Store, Term, Value};

pub(super) struct Builtins<'m> {
    pub(super) store: &'m mut Store,
    pub(super) bindings: &'m mut Bindings,
    /// The most symbols that a term may have if it is to be gone through whole.
    pub(super) term_size: u64,
}

impl Builtins<'_> {
    fn unify(&mut self, a: Value, b: Value) -> bool {
        self.bindings.unify(self.store, a, b)
    }

    fn walk(&self, value: Value) -> Value {
        self.bindings.walk(self.store, value)
    }

    fn snapshot(&mut self, value: Value) -> Term {
        self.bindings.snapshot(self.store, value)
    }

    /// Unifies a value with a new copy of a stored term.
    fn unify_copy(&mut self, value: Value, term: Term) -> bool {
        let copy = self.bindings.fresh(self.store, term);
        self.unify(value, copy)
    }

    fn unify_list(&mut self, value: Value, elements: &[Value]) -> bool {
        let list = self.bindings.list(self.store, elements);
        self.unify(value, list)
    }

    fn whole_list(&mut self, list: Value) -> Result<Vec<Value>, Fault> {
        match self.bindings.elements(self.store, list) {
            (elements, end) if end.term == Term::NIL => {
                self.bindings.steps += elements.len() as u64;
                Ok(elements)
            }
            _ => Err(Fault::new("this needs a whole list", "bind the list before this condition runs")),
        }
    }

    #[inline(never)]
    pub(super) fn run(
        &mut self,
        builtin: Builtin,
        args: &[Term],
        frame: u32,
        mut fresh: u64,
    ) -> Result<bool, Fault> {
        let arg = |at: usize| Value::new(args[at], frame);
        let first = self.walk(arg(0));
        Ok(match builtin {
            Builtin::Unify => self.bindings.match_pattern(self.store, arg(0), arg(1), &mut fresh),
            Builtin::Differ => self.bindings.differ(self.store, first, arg(1)),
            Builtin::Identical => self.bindings.identical(self.store, first, arg(1)),
            Builtin::Compare(comparison) => {
                let [left, right] = [first, arg(1)].map(|value| self.bindings.operand(self.store, value));
                compare(self.store, comparison, left, right)?
            }
            Builtin::Compute(Arithmetic::Evaluate) => {
                let term = self.bindings.operand(self.store, first);
                let value = value_of_formula(self.store, term)?;
                self.unify(arg(2), value.map_or(first, Value::ground))
            }
            Builtin::Compute(operator) => {
                let [left, right] = [first, arg(1)].map(|value| self.bindings.operand(self.store, value));
                let result = compute(self.store, operator, left, right)?;
                self.unify(arg(2), Value::ground(result))
            }
            Builtin::Before | Builtin::Subsumes => {
                let terms = [first, arg(1)].map(|value| self.snapshot(value));
                match builtin {
                    Builtin::Before => self.store.order(terms[0], terms[1]).is_lt(),
                    _ => {
                        // A shared part is matched wherever it occurs.
                        let size = if terms[0].is_ground() { 1 } else { self.store.size(terms[0]).into() };
                        (size <= self.term_size).then_some(()).ok_or(Fault::TooLarge)?;
                        self.bindings.steps += size;
                        self.store.subsumes(&terms[..1], &terms[1..], &mut vec![])
                    }
                }
            }
            Builtin::Sort => {
                let mut keyed: Vec<_> =
                    self.whole_list(first)?.into_iter().map(|value| (self.snapshot(value), value)).collect();
                keyed.sort_by(|a, b| self.store.order(a.0, b.0));
                self.unify_list(arg(1), &keyed.into_iter().map(|(_, value)| value).collect::<Vec<_>>())
            }
            Builtin::Var => first.term.is_var(),
            Builtin::Ground => self.bindings.is_ground(self.store, first),
            Builtin::Atom => first.term.is_atom() && first.term != Term::NIL,
            Builtin::Number => {
                self.store.as_int(first.term).is_some() || self.store.as_decimal(first.term).is_some()
            }
            Builtin::Record => first.term.is_record(),
            Builtin::Unifiable => self.bindings.unifiable(self.store, first, arg(1)),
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
            Builtin::Feature => self.feature(first, arg(1), arg(2))?,
            Builtin::Features => first.term.is_record() && self.features(first, arg(1)),
            Builtin::Characters if first.term.is_atom() && first.term != Term::NIL => {
                let name = self.store.name(first.term).to_owned();
                self.bindings.steps += name.len() as u64;
                let characters: Vec<_> = name
                    .chars()
                    .map(|c| Value::ground(self.store.atom(c.encode_utf8(&mut [0; 4]))))
                    .collect();
                self.unify_list(arg(1), &characters)
            }
            Builtin::Characters => false,
            Builtin::Parts => self.parts(first, arg(1), arg(2))?,
        })
    }

    fn feature(&mut self, record: Value, name: Value, value: Value) -> Result<bool, Fault> {
        let name = self.walk(name).term;
        if !name.is_atom() {
            return Err(Fault::new(
                "a feature's name must be an atom",
                "to go through a record's features, use `features`",
            ));
        }
        let count = if record.term.is_record() { self.bindings.arc_count(self.store, record) } else { 0 };
        let known = (0..count)
            .map(|arc| self.bindings.arc(self.store, record, arc))
            .find(|(feature, _)| *feature == name);
        let (a, b) =
            known.map_or_else(|| (record, self.bindings.record(name, value)), |(_, known)| (known, value));
        Ok(self.unify(a, b))
    }

    fn features(&mut self, record: Value, pairs: Value) -> bool {
        let (colon, arcs) = (self.store.atom(":"), self.bindings.sorted_arcs(self.store, record));
        let pair = |(name, value)| self.bindings.compound(self.store, colon, &[Value::ground(name), value]);
        let elements: Vec<_> = arcs.into_iter().map(pair).collect();
        self.unify_list(pairs, &elements)
    }

    fn parts(&mut self, term: Value, name: Value, args: Value) -> Result<bool, Fault> {
        if term.term.is_var() {
            let (name, args) = (self.walk(name), self.whole_list(args)?);
            if !name.term.is_atom() || name.term == Term::FROZEN {
                return Err(Fault::new(
                    "`parts` needs the term, or an atom for its name",
                    "bind one of them first",
                ));
            }
            let built =
                if args.is_empty() { name } else { self.bindings.compound(self.store, name.term, &args) };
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
