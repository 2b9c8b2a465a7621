//! Terms as the nodes of an e-graph, and back.

use egg::{Id, Language};
use rustc_hash::FxHashMap;

use crate::term::{Datum, deep};

/// The functor of a label's text and its term, which are one value.
pub(super) const ALIAS: &str = "\0alias";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Atom(String),
    Int(i64),
    /// One that a value still holds. It is equal only to itself.
    Var(u32),
    /// Stands for anything, where a law's own sides are added.
    Arbitrary(u32),
    Functor(String),
    Cons,
    Nil,
    Record(Vec<String>),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    symbol: u32,
    parts: Vec<Id>,
}

impl Language for Node {
    type Discriminant = u32;

    fn discriminant(&self) -> u32 {
        self.symbol
    }

    fn matches(&self, other: &Self) -> bool {
        self.symbol == other.symbol && self.parts.len() == other.parts.len()
    }

    fn children(&self) -> &[Id] {
        &self.parts
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.parts
    }
}

/// Numbered as they are met, so that nothing depends on other runs or threads.
#[derive(Default)]
pub(super) struct Symbols {
    all: Vec<Symbol>,
    numbers: FxHashMap<Symbol, u32>,
}

/// Goes through a term from its leaves up.
pub(super) fn fold(datum: &Datum, add: &mut impl FnMut(Symbol, Vec<Id>) -> Id) -> Id {
    let (symbol, parts): (_, Vec<_>) = match datum {
        Datum::Atom(name) => (Symbol::Atom(name.clone()), vec![]),
        Datum::Int(number) => (Symbol::Int(*number), vec![]),
        Datum::Var(number) => (Symbol::Var(*number), vec![]),
        Datum::Compound(name, parts) => (Symbol::Functor(name.clone()), parts.iter().collect()),
        Datum::Record { features, .. } => {
            let mut features: Vec<_> = features.iter().collect();
            features.sort_by_key(|(name, _)| name);
            let (names, values) = features.into_iter().map(|(name, value)| (name.clone(), value)).unzip();
            (Symbol::Record(names), values)
        }
        Datum::List(elements, tail) => {
            let end = match tail {
                Some(tail) => deep(|| fold(tail, add)),
                None => add(Symbol::Nil, vec![]),
            };
            return elements.iter().rfold(end, |rest, first| {
                let first = deep(|| fold(first, add));
                add(Symbol::Cons, vec![first, rest])
            });
        }
    };
    let parts = parts.into_iter().map(|part| deep(|| fold(part, add))).collect();
    add(symbol, parts)
}

impl Symbols {
    pub(super) fn node(&mut self, symbol: Symbol, parts: Vec<Id>) -> Node {
        let number = *self.numbers.entry(symbol).or_insert_with_key(|symbol| {
            self.all.push(symbol.clone());
            self.all.len() as u32 - 1
        });
        Node { symbol: number, parts }
    }

    pub(super) fn of(&self, node: &Node) -> &Symbol {
        &self.all[node.symbol as usize]
    }

    /// `records` counts those made so far, whose identities are the odd variables.
    pub(super) fn datum(&self, node: &Node, mut parts: Vec<Datum>, records: &mut u32) -> Datum {
        match self.of(node) {
            Symbol::Atom(name) => Datum::atom(name),
            Symbol::Int(number) => Datum::Int(*number),
            Symbol::Var(number) | Symbol::Arbitrary(number) => Datum::Var(2 * number),
            Symbol::Functor(name) => Datum::compound(name, parts),
            Symbol::Nil => Datum::list([]),
            Symbol::Cons => match parts.pop() {
                Some(Datum::List(rest, tail)) => Datum::List([parts, rest].concat(), tail),
                tail => Datum::List(parts, tail.map(Box::new)),
            },
            Symbol::Record(names) => {
                *records += 1;
                Datum::Record {
                    identity: 2 * *records - 1,
                    features: names.iter().cloned().zip(parts).collect(),
                }
            }
        }
    }
}
