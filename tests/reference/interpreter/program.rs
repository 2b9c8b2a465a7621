//! A rule file with its expressions spelled out as goals.

use std::collections::{BTreeMap, BTreeSet};

use super::term::{Name, Term};

/// A name with its arity, as in `word/3`, and then its file if it is private.
pub type Key = Name;
pub type Variables = BTreeSet<usize>;

/// The item that each `goal` concludes.
pub const GOAL: &str = "goal/0";
pub const APPEND: &str = "append/3";
pub const PROBABILITY: &str = "probability/3";

#[derive(Clone, Debug)]
pub enum Goal {
    Call(Key, Vec<Term>),
    /// A built-in or an operator. An expression's value is its third argument.
    Builtin(&'static str, Vec<Term>),
    /// `Front ++ Back`, and the whole.
    Append(Vec<Term>),
    Not(Vec<Goal>),
    Or(Vec<Vec<Goal>>),
    Aggregate {
        kind: &'static str,
        result: Term,
        template: Term,
        body: Vec<Goal>,
        locals: Variables,
    },
}

/// A rule, a helper's clause or a fact. Its variables are numbered from 0.
#[derive(Clone, Debug)]
pub struct Clause {
    pub relation: Key,
    pub name: Term,
    pub head: Vec<Term>,
    pub premises: Vec<(Key, Vec<Term>)>,
    pub conditions: Vec<Goal>,
    pub factors: Vec<Factor>,
    pub variables: usize,
}

/// One line of a rule's weight.
#[derive(Clone, Debug)]
pub struct Factor {
    /// Its expressions are not spelled out.
    pub value: Term,
    /// With its context.
    pub choice: Option<Term>,
    /// They compute the terms.
    pub conditions: Vec<Goal>,
    /// Whether it is left out where they fail.
    pub is_optional: bool,
}

#[derive(Clone, Debug)]
pub enum Restriction {
    Depth(usize),
    Features(Vec<Name>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    Item,
    /// Declared so, or given by the input, the grammar or a parameter.
    Table,
    #[default]
    Helper,
}

#[derive(Clone, Debug, Default)]
pub struct Relation {
    pub kind: Kind,
    pub restrictions: Vec<(usize, Restriction)>,
    pub subsume: bool,
    /// Of an `input`: the columns that a fact may leave out, in order, with their values.
    pub defaults: Vec<(usize, Term)>,
}

#[derive(Clone, Debug)]
pub enum Preference {
    /// Names of rules, the preferred first.
    Chain(Vec<Term>),
    Key {
        greatest: bool,
        key: Term,
        pattern: Term,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub relations: BTreeMap<Key, Relation>,
    /// In written order.
    pub clauses: Vec<Clause>,
    pub preferences: Vec<Preference>,
}

pub fn variables(terms: &[Term]) -> Variables {
    terms.iter().flat_map(Term::variables).collect()
}

impl Goal {
    pub fn bodies(&self) -> &[Vec<Self>] {
        match self {
            Self::Not(body) | Self::Aggregate { body, .. } => std::slice::from_ref(body),
            Self::Or(branches) => branches,
            _ => &[],
        }
    }

    /// At any depth.
    pub fn variables(&self) -> Variables {
        let own = match self {
            Self::Call(_, args) | Self::Builtin(_, args) | Self::Append(args) => variables(args),
            Self::Aggregate { result, template, .. } => variables(&[result.clone(), template.clone()]),
            _ => Variables::new(),
        };
        self.bodies().iter().flatten().flat_map(Self::variables).chain(own).collect()
    }

    /// The relations that it reads, each with whether that is inside `not` or an aggregate.
    pub fn reads(&self) -> Vec<(Key, bool)> {
        let inner = self.bodies().iter().flatten().flat_map(Self::reads);
        match self {
            Self::Call(relation, _) => vec![(relation.clone(), false)],
            Self::Append(_) => vec![(APPEND.into(), false)],
            Self::Or(_) => inner.collect(),
            _ => inner.map(|(relation, _)| (relation, true)).collect(),
        }
    }
}

impl Clause {
    pub fn reads(&self) -> Vec<(Key, bool)> {
        let premises = self.premises.iter().map(|(relation, _)| (relation.clone(), false));
        let goals = self.conditions.iter().chain(self.factors.iter().flat_map(|factor| &factor.conditions));
        premises.chain(goals.flat_map(Goal::reads)).collect()
    }
}

impl Program {
    pub fn kind(&self, relation: &str) -> Kind {
        self.relations[relation].kind
    }

    pub fn clauses_of<'a>(&'a self, relation: &'a str) -> impl Iterator<Item = &'a Clause> {
        self.clauses.iter().filter(move |clause| &*clause.relation == relation)
    }

    /// What a relation reads, and what those read in turn as long as `through` allows.
    pub fn dependencies(&self, relation: &Key, through: impl Fn(&Key) -> bool) -> BTreeSet<Key> {
        let (mut found, mut todo) = (BTreeSet::new(), vec![relation.clone()]);
        while let Some(next) = todo.pop() {
            for (read, _) in self.clauses_of(&next).flat_map(Clause::reads) {
                if found.insert(read.clone()) && through(&read) {
                    todo.push(read);
                }
            }
        }
        found
    }
}
