//! One spelling for all sets of equations that have the same solutions.

use rustc_hash::FxHashMap;

use super::{Store, Term, deep};

/// Each equation binds a variable of its own, and no variable depends on itself. In the result no right
/// side holds a bound variable, and variables that are only equal to each other are paired with their least.
pub(super) fn solved(store: &mut Store, equations: &[(Term, Term)]) -> Vec<(Term, Term)> {
    let mut bound: FxHashMap<Term, Term> = equations.iter().copied().collect();
    let mut least = FxHashMap::<Term, Term>::default();
    let mut values = Substitution::new(store, &bound);
    for &(variable, _) in equations {
        let value = values.of(variable);
        if value.is_var() {
            let known = least.entry(value).or_insert(value);
            known.0 = known.0.min(variable.0);
        }
    }
    for (name, least) in least.into_iter().filter(|(name, least)| name != least) {
        match bound.insert(name, least) {
            Some(value) => bound.insert(least, value),
            None => bound.remove(&least),
        };
    }
    let mut values = Substitution::new(store, &bound);
    let equation = |(&variable, &value): (&Term, &Term)| match values.of(value) {
        value if value.is_var() && value.0 < variable.0 => (value, variable),
        value => (variable, value),
    };
    let mut solved: Vec<_> = bound.iter().map(equation).collect();
    solved.sort_by(|x, y| store.compare(x.0, y.0).then_with(|| store.compare(x.1, y.1)));
    solved
}

struct Substitution<'a> {
    store: &'a mut Store,
    bound: &'a FxHashMap<Term, Term>,
    /// Each term that has been met, with its result and whether that holds a `_`.
    known: FxHashMap<Term, (Term, bool)>,
}

impl<'a> Substitution<'a> {
    fn new(store: &'a mut Store, bound: &'a FxHashMap<Term, Term>) -> Self {
        Self { store, bound, known: FxHashMap::default() }
    }

    fn of(&mut self, term: Term) -> Term {
        self.applied(term).0
    }

    fn applied(&mut self, term: Term) -> (Term, bool) {
        if term.is_ground() || term == Term::ANY {
            return (term, term == Term::ANY);
        }
        if let Some(&known) = self.known.get(&term) {
            return known;
        }
        let result = deep(|| match self.bound.get(&term) {
            // Two copies of a `_` would no longer have to match one value, so such a variable stays.
            Some(&value) => Some(self.applied(value)).filter(|result| !result.1).unwrap_or((term, false)),
            None if term.is_var() => (term, false),
            None => {
                let args = self.store.args(term).to_vec();
                let (args, wild): (Vec<_>, Vec<_>) = args.into_iter().map(|arg| self.applied(arg)).unzip();
                (self.store.compound(self.store.functor(term), &args), wild.contains(&true))
            }
        });
        self.known.insert(term, result);
        result
    }
}
