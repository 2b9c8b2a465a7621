//! The arena in which each distinct term is stored once.

use hashbrown::HashTable;
use lasso::{Key, Rodeo, Spur};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::handle::{Kind, RESERVED};
use super::{Datum, Term, deep, hash_terms};

/// A node is its functor, arity, number of variables and size, and then its arguments.
const HEADER: usize = 4;

#[derive(Clone)]
pub(crate) struct Store {
    symbols: Rodeo<Spur, FxBuildHasher>,
    arena: Vec<Term>,
    nodes: HashTable<Term>,
    /// The feature names of records, in the order of their handles.
    shapes: Vec<Box<[Term]>>,
    shape_numbers: FxHashMap<Box<[Term]>, Term>,
}

impl Default for Store {
    fn default() -> Self {
        let mut symbols = Rodeo::with_hasher(FxBuildHasher);
        for name in RESERVED {
            symbols.get_or_intern(name);
        }
        Self {
            symbols,
            arena: vec![],
            nodes: HashTable::new(),
            shapes: vec![],
            shape_numbers: FxHashMap::default(),
        }
    }
}

fn node_args(arena: &[Term], node: Term) -> &[Term] {
    let start = node.payload() + HEADER;
    &arena[start..start + arena[node.payload() + 1].0 as usize]
}

impl Store {
    pub(crate) fn atom(&mut self, name: &str) -> Term {
        Term::new(Kind::Atom, self.symbols.get_or_intern(name).into_usize() as u32)
    }

    pub(crate) fn atoms(&self) -> impl Iterator<Item = &str> {
        self.symbols.strings()
    }

    pub(crate) fn has_atom(&self, name: &str) -> bool {
        self.symbols.contains(name)
    }

    pub(crate) fn name(&self, atom: Term) -> &str {
        Spur::try_from_usize(atom.payload()).map_or("", |key| self.symbols.resolve(&key))
    }

    pub(crate) fn int(&mut self, value: i64) -> Term {
        Term::small_int(value).unwrap_or_else(|| {
            let digits =
                [44, 22, 0].map(|shift| Term::new(Kind::SmallInt, (value >> shift) as u32 & 0x3f_ffff));
            self.compound(Term::WIDE_INT, &digits)
        })
    }

    #[inline]
    pub(crate) fn as_int(&self, term: Term) -> Option<i64> {
        term.as_small_int().or_else(|| {
            let digits = self.unpack(term, Term::WIDE_INT, 3)?;
            Some(digits.iter().fold(0, |value, digit| value << 22 | digit.payload() as i64))
        })
    }

    #[inline]
    pub(crate) fn compound(&mut self, functor: Term, args: &[Term]) -> Term {
        let hash = hash_terms(functor.0, args);
        let arena = &self.arena;
        let same = |node: &Term| arena[node.payload()] == functor && node_args(arena, *node).iter().eq(args);
        match self.nodes.find(hash, same) {
            Some(&node) => node,
            None => self.add(hash, functor, args),
        }
    }

    fn add(&mut self, hash: u64, functor: Term, args: &[Term]) -> Term {
        let ground = functor == Term::FROZEN || args.iter().all(|arg| arg.is_ground());
        let kind = match (functor.is_atom(), ground) {
            (true, true) => Kind::GroundCompound,
            (true, false) => Kind::OpenCompound,
            (false, _) => Kind::Record,
        };
        let variables = if ground { 0 } else { self.variables(args) };
        let size = args.iter().fold(1u32, |size, &arg| size.saturating_add(self.size(arg)));
        let node = Term::new(kind, self.arena.len() as u32);
        self.arena.extend([functor, Term(args.len() as u32), Term(variables), Term(size)]);
        self.arena.extend_from_slice(args);
        let arena = &self.arena;
        self.nodes
            .insert_unique(hash, node, |node| hash_terms(arena[node.payload()].0, node_args(arena, *node)));
        node
    }

    /// A record's node has its shape for a functor, and its identity after its values.
    pub(super) fn shape(&mut self, features: &[Term]) -> Term {
        if let Some(&shape) = self.shape_numbers.get(features) {
            return shape;
        }
        let shape = Term(self.shapes.len() as u32);
        self.shapes.push(features.into());
        self.shape_numbers.insert(features.into(), shape);
        shape
    }

    pub(crate) fn record(&mut self, identity: Term, mut arcs: Vec<(Term, Term)>) -> Term {
        arcs.sort_by_key(|(feature, _)| feature.0);
        let (features, mut values): (Vec<_>, Vec<_>) = arcs.into_iter().unzip();
        values.push(identity);
        let shape = self.shape(&features);
        self.compound(shape, &values)
    }

    #[inline]
    pub(crate) fn features(&self, record: Term) -> &[Term] {
        &self.shapes[self.functor(record).0 as usize]
    }

    pub(crate) fn list(&mut self, elements: &[Term], tail: Term) -> Term {
        elements.iter().rev().fold(tail, |rest, &first| self.compound(Term::CONS, &[first, rest]))
    }

    /// The elements of a list, as far as it is one.
    pub(crate) fn elements(&self, mut list: Term) -> impl Iterator<Item = Term> {
        std::iter::from_fn(move || {
            let cell = self.unpack(list, Term::CONS, 2)?;
            list = cell[1];
            Some(cell[0])
        })
    }

    /// Whether the term is a compound to the user: a wide number, a decimal and a frozen term are not.
    pub(crate) fn is_structure(&self, term: Term) -> bool {
        term.is_compound() && !matches!(self.functor(term), Term::WIDE_INT | Term::DECIMAL | Term::FROZEN)
    }

    /// What a rule's name has logged; `[]` if nothing.
    pub(crate) fn logged_in(&self, name: Term) -> Term {
        self.unpack(name, Term::LABELLED, 2).map_or(Term::NIL, |parts| parts[1])
    }

    /// The name of a rule as it is written.
    #[inline]
    pub(crate) fn unlabelled(&self, name: Term) -> Term {
        self.unpack(name, Term::LABELLED, 2).map_or(name, |parts| parts[0])
    }

    /// The functor of a compound.
    #[inline]
    pub(crate) fn functor(&self, node: Term) -> Term {
        self.arena[node.payload()]
    }

    /// The arguments of a compound or record; nothing for any other term.
    #[inline]
    pub(crate) fn args(&self, term: Term) -> &[Term] {
        if term.is_compound() || term.is(Kind::Record) { node_args(&self.arena, term) } else { &[] }
    }

    /// The arguments, if the term has this functor and arity.
    #[inline]
    pub(crate) fn unpack(&self, term: Term, functor: Term, arity: usize) -> Option<&[Term]> {
        if !term.is_compound() {
            return None;
        }
        let node = self.arena.get(term.payload()..term.payload() + HEADER + arity)?;
        ((node[0] == functor) & (node[1].0 as usize == arity)).then(|| &node[HEADER..])
    }

    /// One more than the highest variable number in these terms: the size of their frame.
    #[inline]
    pub(crate) fn variables(&self, terms: &[Term]) -> u32 {
        let of = |term: &Term| match *term {
            term if term.is_ground() || term == Term::ANY => 0,
            term if term.is_var() => term.payload() as u32 + 1,
            term => self.arena[term.payload() + 2].0,
        };
        terms.iter().map(of).max().unwrap_or(0)
    }

    /// The number of symbols that the term has when written out.
    #[inline]
    pub(crate) fn size(&self, term: Term) -> u32 {
        if term.is_compound() || term.is(Kind::Record) { self.arena[term.payload() + 3].0 } else { 1 }
    }

    /// Appends each occurrence of a variable, from left to right.
    #[inline]
    pub(crate) fn collect_variables(&self, term: Term, found: &mut impl Extend<usize>) {
        if term.is_var() {
            found.extend(term.as_var());
        } else if !term.is_ground() {
            deep(|| self.args(term).iter().for_each(|&arg| self.collect_variables(arg, found)));
        }
    }

    /// The distinct atoms and numbers in the terms, and their functors if asked, sorted.
    pub(crate) fn spellings(&self, mut todo: Vec<Term>, with_functors: bool) -> Vec<String> {
        let (mut seen, mut names) = (rustc_hash::FxHashSet::default(), vec![]);
        while let Some(term) = todo.pop() {
            if !seen.insert(term) {
                continue;
            }
            if term.is_atom() && term.payload() >= RESERVED.len() {
                names.push(self.name(term).to_owned());
            }
            if let Some(numeral) = self.numeral(term) {
                names.extend(with_functors.then_some(numeral));
                continue;
            }
            todo.extend(
                self.args(term)
                    .iter()
                    .copied()
                    .chain((with_functors && term.is_compound()).then(|| self.functor(term))),
            );
        }
        names.sort_unstable();
        names
    }

    pub(crate) fn bytes(&self) -> usize {
        4 * self.arena.capacity() + 5 * self.nodes.capacity()
    }

    /// Whether handles are about to run out.
    pub(crate) fn is_full(&self) -> bool {
        self.arena.len() > 400 << 20
    }

    pub(crate) fn intern(&mut self, datum: &Datum) -> Term {
        match datum {
            Datum::Atom(name) => self.atom(name),
            Datum::Int(value) => self.int(*value),
            Datum::Var(number) => Term::var(*number),
            Datum::Compound(name, args) => {
                let (functor, args) = (self.atom(name), self.intern_all(args));
                self.compound(functor, &args)
            }
            Datum::List(elements, tail) => {
                let elements = self.intern_all(elements);
                let tail = tail.as_ref().map_or(Term::NIL, |tail| deep(|| self.intern(tail)));
                self.list(&elements, tail)
            }
            Datum::Record { identity, features } => {
                let arcs = deep(|| {
                    features.iter().map(|(name, value)| (self.atom(name), self.intern(value))).collect()
                });
                self.record(Term::var(*identity), arcs)
            }
        }
    }

    pub(crate) fn intern_all(&mut self, data: &[Datum]) -> Vec<Term> {
        deep(|| data.iter().map(|datum| self.intern(datum)).collect())
    }
}
