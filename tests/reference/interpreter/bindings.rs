//! Substitutions and disequalities. Nothing is ever undone: whoever has alternatives makes copies.

use super::program::Restriction;
use super::term::{NIL, TAG, TUPLE, Term, number};

#[derive(Clone, Default)]
pub struct Bindings {
    cells: Vec<Option<Term>>,
    constraints: Vec<(Term, Term)>,
}

/// An item or a table's row, with its variables numbered by first occurrence.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub args: Vec<Term>,
    pub constraints: Vec<(Term, Term)>,
    pub variables: usize,
}

impl Row {
    /// A row with constraints subsumes nothing.
    pub fn subsumes(&self, other: &Self) -> bool {
        let [general, specific] = [self, other].map(|row| Term::compound(TUPLE, &row.args));
        self.constraints.is_empty() && subsumes(&general, &specific)
    }
}

/// Of two snapshots, whether unifying them adds nothing to the second.
pub fn subsumes(general: &Term, specific: &Term) -> bool {
    let mut bindings = Bindings::default();
    let [general, copy] = [general, specific].map(|term| bindings.renamed(term));
    bindings.unify(&general, &copy) && bindings.snapshot(&copy) == *specific
}

impl Bindings {
    /// Makes new variables, and returns the first.
    pub fn fresh(&mut self, count: usize) -> usize {
        self.cells.resize(self.cells.len() + count, None);
        self.cells.len() - count
    }

    /// A snapshot with new variables.
    pub fn renamed(&mut self, term: &Term) -> Term {
        term.shifted(self.fresh(term.variables().into_iter().max().map_or(0, |last| last + 1)))
    }

    pub fn walk<'a>(&'a self, term: &'a Term) -> &'a Term {
        term.variable()
            .and_then(|variable| self.cells[variable].as_ref())
            .map_or(term, |value| self.walk(value))
    }

    /// With every binding applied.
    pub fn resolved(&self, term: &Term) -> Term {
        if term.is_ground() { term.clone() } else { self.walk(term).map(|part| self.resolved(part)) }
    }

    /// The same for all terms that are equal up to renaming.
    pub fn snapshot(&self, term: &Term) -> Term {
        numbered(&self.resolved(term), &mut vec![])
    }

    /// The elements, if the list is whole.
    pub fn elements(&self, list: &Term) -> Option<Vec<Term>> {
        match self.walk(list) {
            Term::Atom(name) if &**name == NIL => Some(vec![]),
            Term::Compound(name, args) if &**name == super::term::CONS && args.len() == 2 => {
                Some([vec![args[0].clone()], self.elements(&args[1])?].concat())
            }
            _ => None,
        }
    }

    fn is_inside(&self, variable: usize, term: &Term) -> bool {
        let holds =
            |part| self.walk(part).variable() == Some(variable) || self.is_inside(variable, self.walk(part));
        term.parts().iter().any(holds)
    }

    /// Unifies, and checks the constraints.
    pub fn equate(&mut self, a: &Term, b: &Term) -> bool {
        self.unify(a, b) && self.is_consistent()
    }

    /// Ignores the constraints. Of two variables it binds the newer.
    fn unify(&mut self, a: &Term, b: &Term) -> bool {
        let (a, b) = (self.walk(a).clone(), self.walk(b).clone());
        match (&a, &b) {
            _ if a.variable().is_some() && a.variable() == b.variable() => true,
            (Term::Var(x), Term::Var(y)) => self.bind(*x.max(y), Term::Var(*x.min(y))),
            (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                !self.is_inside(*variable, value) && self.bind(*variable, value.clone())
            }
            (Term::Record(left), Term::Record(right)) => {
                if self.is_inside(left.identity, &b) || self.is_inside(right.identity, &a) {
                    return false;
                }
                let agree = left.features().all(|(name, x)| right.get(name).is_none_or(|y| self.unify(x, y)));
                let features =
                    left.features().chain(right.features().filter(|(name, _)| left.get(name).is_none()));
                let union =
                    Term::record(self.fresh(1), features.map(|(f, v)| (f.clone(), v.clone())).collect());
                agree && self.bind(left.identity, union.clone()) && self.bind(right.identity, union)
            }
            (Term::Compound(f, xs), Term::Compound(g, ys)) if !a.parts().is_empty() => {
                f == g && xs.len() == ys.len() && xs.iter().zip(ys.iter()).all(|(x, y)| self.unify(x, y))
            }
            _ => a == b,
        }
    }

    fn bind(&mut self, variable: usize, value: Term) -> bool {
        self.cells[variable] = Some(value);
        true
    }

    /// Unifies the arguments with a new copy of the row, and takes on its constraints.
    pub fn match_row(&mut self, args: &[Term], row: &Row) -> bool {
        let offset = self.fresh(row.variables);
        self.constraints.extend(row.constraints.iter().map(|(a, b)| (a.shifted(offset), b.shifted(offset))));
        args.iter().zip(&row.args).all(|(arg, value)| self.unify(arg, &value.shifted(offset)))
            && self.is_consistent()
    }

    /// A quick test that spares a copy: the two have different symbols somewhere.
    pub fn clash(&self, term: &Term, stored: &Term) -> bool {
        match (self.walk(term), stored) {
            (a, b) if a.variable().is_some() || b.variable().is_some() => false,
            (a @ Term::Compound(f, _), b @ Term::Compound(g, _)) => {
                f != g || a.parts().iter().zip(b.parts()).any(|(x, y)| self.clash(x, y))
            }
            (a, b) => a != b,
        }
    }

    pub fn differ(&mut self, a: &Term, b: &Term) -> bool {
        self.constraints.push((a.clone(), b.clone()));
        self.is_consistent()
    }

    fn is_consistent(&self) -> bool {
        self.constraints
            .iter()
            .all(|(a, b)| self.needed_to_equate(a, b).is_none_or(|needed| !needed.is_empty()))
    }

    /// The bindings that would make the two equal, if any can. A `_` takes any value for free.
    fn needed_to_equate(&self, a: &Term, b: &Term) -> Option<Vec<(Term, Term)>> {
        let (mut trial, own) = (Self { cells: self.cells.clone(), constraints: vec![] }, self.cells.len());
        let [a, b] = [a, b].map(|term| trial.without_wildcards(term));
        if !trial.unify(&a, &b) {
            return None;
        }
        let bound = (0..own).filter(|&cell| self.cells[cell].is_none() && trial.cells[cell].is_some());
        Some(
            bound
                .map(Term::Var)
                .map(|cell| (cell.clone(), with_wildcards(&trial.resolved(&cell), own)))
                .collect(),
        )
    }

    fn without_wildcards(&mut self, term: &Term) -> Term {
        if *term == Term::Any {
            Term::Var(self.fresh(1))
        } else {
            term.map(|part| self.without_wildcards(part))
        }
    }

    /// The row that these arguments stand for, with the constraints that are still open on it.
    pub fn row(&self, args: &[Term], restrictions: &[(usize, Restriction)]) -> Row {
        let mut cutter = Cutter { next: self.cells.len(), records: vec![] };
        let mut seen = vec![];
        let column = |(column, arg)| {
            let restriction = restrictions.iter().find(|(restricted, _)| *restricted == column);
            let (depth, kept) = match restriction {
                None => (usize::MAX, None),
                Some((_, Restriction::Depth(depth))) => (*depth, None),
                Some((_, Restriction::Features(kept))) => (usize::MAX, Some(&kept[..])),
            };
            numbered(&cutter.cut(&self.resolved(arg), depth, kept), &mut seen)
        };
        let args = args.iter().enumerate().map(column).collect();
        let open = |(a, b): &(Term, Term)| {
            let mut needed = self.needed_to_equate(a, b)?;
            // That two records become one cannot be said of their parts.
            if needed.iter().any(|(_, value)| matches!(value, Term::Record(_))) {
                needed = vec![(self.resolved(a), self.resolved(b))];
            }
            let mut all = seen.clone();
            let mut equations: Vec<_> = needed
                .iter()
                .map(|(a, b)| (numbered(&cutter.as_cut(a), &mut all), numbered(&cutter.as_cut(b), &mut all)))
                .collect();
            name_by_least(&mut equations);
            equations.sort();
            let (left, right): (Vec<_>, Vec<_>) = equations.into_iter().unzip();
            let side =
                |terms: &[Term]| if let [only] = terms { only.clone() } else { Term::compound(TUPLE, terms) };
            (all.len() == seen.len()).then(|| (side(&left), side(&right)))
        };
        let mut constraints: Vec<_> = self.constraints.iter().filter_map(open).collect();
        constraints.sort();
        constraints.dedup();
        Row { args, constraints, variables: seen.len() }
    }
}

/// Variables that are only equal to each other all go by the least of them, which stands on the left.
fn name_by_least(equations: &mut [(Term, Term)]) {
    fn swapped(term: &Term, a: &Term, b: &Term) -> Term {
        match term {
            _ if term == a => b.clone(),
            _ if term == b => a.clone(),
            _ => term.map(|part| swapped(part, a, b)),
        }
    }
    let are_variables = |(a, b): &(Term, Term)| matches!((a, b), (Term::Var(_), Term::Var(_)));
    while let Some((least, name)) =
        equations.iter().find(|pair| are_variables(pair) && pair.0 < pair.1).cloned()
    {
        for (a, b) in equations.iter_mut() {
            *a = swapped(a, &least, &name);
            *b = swapped(b, &least, &name);
        }
    }
    for (a, b) in equations.iter_mut().filter(|(a, b)| matches!(b, Term::Var(_)) && b < a) {
        std::mem::swap(a, b);
    }
}

fn with_wildcards(term: &Term, first: usize) -> Term {
    match term {
        Term::Var(variable) if *variable >= first => Term::Any,
        _ => term.map(|part| with_wildcards(part, first)),
    }
}

fn numbered(term: &Term, seen: &mut Vec<usize>) -> Term {
    if term.is_ground() {
        return term.clone();
    }
    let own = term.variable().map(|variable| number(seen, variable));
    let term = term.map(|part| numbered(part, seen));
    own.map_or(term.clone(), |own| term.with_variable(own))
}

/// Applies `restrict` to resolved terms.
struct Cutter {
    /// The next new variable.
    next: usize,
    /// A shared record is cut once, where it first occurs.
    records: Vec<Term>,
}

impl Cutter {
    fn cut(&mut self, term: &Term, depth: usize, kept: Option<&[super::term::Name]>) -> Term {
        match term {
            _ if depth == 0 => {
                self.next += 1;
                Term::Var(self.next - 1)
            }
            Term::Record(record) => self.known(term).unwrap_or_else(|| {
                let features = record.features().filter_map(|(name, value)| match &**name {
                    TAG => Some((name.clone(), value.clone())),
                    _ if depth == 1 || kept.is_some_and(|kept| !kept.contains(name)) => None,
                    _ => Some((name.clone(), self.cut(value, depth - 1, kept))),
                });
                let cut = Term::record(record.identity, features.collect());
                self.records.push(cut.clone());
                cut
            }),
            _ => term.map(|part| self.cut(part, depth - 1, kept)),
        }
    }

    fn known(&self, term: &Term) -> Option<Term> {
        self.records.iter().find(|record| record.variable() == term.variable()).cloned()
    }

    /// With its records as the row has them.
    fn as_cut(&self, term: &Term) -> Term {
        self.known(term).unwrap_or_else(|| term.map(|part| self.as_cut(part)))
    }
}
