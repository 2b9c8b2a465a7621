//! Terms as plain trees, and how the command shows them.

use std::cmp::Ordering;
use std::rc::Rc;

use super::numbers::{Real, order};

pub type Name = Rc<str>;

// Lists, frozen terms and tuples sort before all that a user can spell.
pub const NIL: &str = "\0nil";
pub const CONS: &str = "\0cons";
pub const FROZEN: &str = "\0frozen";
pub const TUPLE: &str = "\0tuple";
pub const TAG: &str = "*type*";
/// Wraps a variable on the right of `is`.
pub const VALUE: &str = "\0value";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Var(usize),
    Int(i64),
    /// Never whole.
    Decimal(Real),
    Atom(Name),
    Compound(Name, Rc<[Term]>),
    Record(Rc<Record>),
    /// The `_` of a disequality.
    Any,
}

/// Once variables are numbered by first occurrence, this is the order of `before`.
impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |term: &Self| match term {
            Self::Var(_) => 0,
            Self::Int(_) | Self::Decimal(_) => 1,
            Self::Atom(_) => 2,
            Self::Compound(..) => 3,
            Self::Record(_) => 4,
            Self::Any => 5,
        };
        match (self, other) {
            (Self::Var(a), Self::Var(b)) => a.cmp(b),
            (Self::Atom(a), Self::Atom(b)) => a.cmp(b),
            (Self::Compound(f, xs), Self::Compound(g, ys)) => (f, xs).cmp(&(g, ys)),
            (Self::Record(a), Self::Record(b)) => a.cmp(b),
            _ => order(self, other).unwrap_or_else(|| rank(self).cmp(&rank(other))),
        }
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Record {
    /// Sorted.
    pub names: Vec<Name>,
    pub values: Vec<Term>,
    /// A variable. Unifying the record binds it to the result.
    pub identity: usize,
}

impl Record {
    pub fn get(&self, name: &str) -> Option<&Term> {
        self.features().find(|(known, _)| &***known == name).map(|(_, value)| value)
    }

    pub fn features(&self) -> impl Iterator<Item = (&Name, &Term)> {
        self.names.iter().zip(&self.values)
    }
}

impl Term {
    pub fn atom(name: &str) -> Self {
        Self::Atom(name.into())
    }

    pub fn compound(name: &str, args: &[Self]) -> Self {
        if args.is_empty() { Self::atom(name) } else { Self::Compound(name.into(), args.into()) }
    }

    pub fn list(elements: &[Self], tail: Self) -> Self {
        elements.iter().rfold(tail, |rest, element| Self::compound(CONS, &[element.clone(), rest]))
    }

    pub fn record(identity: usize, mut features: Vec<(Name, Self)>) -> Self {
        features.sort();
        let (names, values) = features.into_iter().unzip();
        Self::Record(Rc::new(Record { names, values, identity }))
    }

    /// The terms directly inside. A frozen term is a constant, and has none.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Compound(name, args) if &**name != FROZEN => args,
            Self::Record(record) => &record.values,
            _ => &[],
        }
    }

    /// The same symbol over other parts.
    pub fn map(&self, change: impl FnMut(&Self) -> Self) -> Self {
        let parts = self.parts().iter().map(change);
        match self {
            _ if self.parts().is_empty() => self.clone(),
            Self::Compound(name, _) => Self::Compound(name.clone(), parts.collect()),
            Self::Record(record) => {
                let Record { names, identity, .. } = &**record;
                Self::Record(Rc::new(Record {
                    names: names.clone(),
                    values: parts.collect(),
                    identity: *identity,
                }))
            }
            _ => unreachable!("it has no parts"),
        }
    }

    /// The variable that this is, or that is this record's identity.
    pub fn variable(&self) -> Option<usize> {
        match self {
            Self::Var(variable) => Some(*variable),
            Self::Record(record) => Some(record.identity),
            _ => None,
        }
    }

    pub fn with_variable(&self, variable: usize) -> Self {
        match self {
            Self::Record(record) => {
                Self::Record(Rc::new(Record { identity: variable, ..(**record).clone() }))
            }
            _ => Self::Var(variable),
        }
    }

    /// In order of occurrence, with repeats and with the identities of records.
    pub fn variables(&self) -> Vec<usize> {
        self.variable().into_iter().chain(self.parts().iter().flat_map(Self::variables)).collect()
    }

    pub fn is_ground(&self) -> bool {
        self.variable().is_none() && self.parts().iter().all(Self::is_ground)
    }

    /// With `offset` added to each variable.
    pub fn shifted(&self, offset: usize) -> Self {
        if self.is_ground() {
            return self.clone();
        }
        let term = self.map(|part| part.shifted(offset));
        self.variable().map_or(term.clone(), |variable| term.with_variable(variable + offset))
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Compound(_, args) => 1 + args.iter().map(Self::size).sum::<usize>(),
            _ => 1 + self.parts().iter().map(Self::size).sum::<usize>(),
        }
    }
}

/// The text of a term under its constraints, where no `show` applies.
pub fn shown(term: &Term, constraints: &[(Term, Term)]) -> String {
    let mut printer = Printer::default();
    // The first pass finds the shared records, which the second marks from their first occurrence.
    printer.constrained(term, constraints);
    let is_shared = |record: &usize| printer.records.iter().filter(|other| *other == record).count() > 1;
    let mut shared = vec![];
    for record in printer.records.iter().filter(|record| is_shared(record)) {
        number(&mut shared, *record);
    }
    Printer { shared, ..Printer::default() }.constrained(term, constraints)
}

/// The place of a value in a list, to which it is added if it is new.
pub fn number<T: Copy + PartialEq>(seen: &mut Vec<T>, value: T) -> usize {
    seen.iter().position(|&known| known == value).unwrap_or_else(|| {
        seen.push(value);
        seen.len() - 1
    })
}

#[derive(Default)]
struct Printer {
    variables: Vec<usize>,
    records: Vec<usize>,
    shared: Vec<usize>,
    thawed: usize,
}

impl Printer {
    fn constrained(&mut self, term: &Term, constraints: &[(Term, Term)]) -> String {
        let text = self.term(term);
        let pairs: Vec<_> = constraints.iter().map(|(a, b)| self.term(a) + " ≠ " + &self.term(b)).collect();
        if pairs.is_empty() { text } else { format!("{text} where {}", pairs.join(", ")) }
    }

    fn joined(&mut self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term)).collect::<Vec<_>>().join(", ")
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Any => "_".into(),
            Term::Var(variable) => format!("?{}", number(&mut self.variables, *variable) + 1),
            Term::Int(value) => value.to_string(),
            Term::Decimal(value) => format!("{:?}", value.0),
            Term::Atom(name) if &**name == NIL => "[]".into(),
            Term::Atom(name) => name.replace('\0', ""),
            Term::Record(record) => self.record(record),
            Term::Compound(name, args) => match (&**name, &args[..]) {
                (FROZEN, [inner]) => {
                    self.thawed += 1;
                    self.term(&inner.shifted(self.thawed << 20))
                }
                (CONS, [_, _]) => self.list(term),
                (":", [left, right]) => self.operand(left) + " : " + &self.term(right),
                ("/", [left, right]) => self.tight(left) + "/" + &self.tight(right),
                ("-", [only]) => format!("-{}", self.tight(only)),
                (TUPLE, _) => format!("({})", self.joined(args)),
                _ => format!("{}({})", name.replace('\0', ""), self.joined(args)),
            },
        }
    }

    fn operand(&mut self, term: &Term) -> String {
        match term {
            Term::Compound(name, args) if &**name == FROZEN && is_pair(&args[0]) => {
                format!("({})", self.term(term))
            }
            _ if is_pair(term) => format!("({})", self.term(term)),
            _ => self.term(term),
        }
    }

    /// An operand that no operator may stand in without brackets.
    fn tight(&mut self, term: &Term) -> String {
        match term {
            Term::Compound(name, args) if &**name == "/" && args.len() == 2 => {
                format!("({})", self.term(term))
            }
            _ => self.operand(term),
        }
    }

    fn list(&mut self, mut rest: &Term) -> String {
        let mut elements = vec![];
        while let (Term::Compound(name, _), [first, tail]) = (rest, rest.parts())
            && &**name == CONS
        {
            elements.push(first.clone());
            rest = tail;
        }
        let elements = self.joined(&elements);
        if *rest == Term::atom(NIL) {
            format!("[{elements}]")
        } else {
            format!("[{elements} | {}]", self.term(rest))
        }
    }

    fn record(&mut self, record: &Record) -> String {
        let place = self.shared.iter().position(|&shared| shared == record.identity);
        let mut text = place.map(|place| format!("#{}", place + 1)).unwrap_or_default();
        let is_repeat = self.records.contains(&record.identity);
        self.records.push(record.identity);
        if is_repeat {
            return text;
        }
        if let Some(tag) = record.get(TAG) {
            text += if place.is_some() { ":" } else { "" };
            text += &self.operand(tag);
            if record.names.len() == 1 {
                return text;
            }
        }
        let features = record.features().filter(|(name, _)| &***name != TAG);
        let features: Vec<_> = features
            .map(|(name, value)| self.term(&Term::Atom(name.clone())) + "=" + &self.term(value))
            .collect();
        format!("{text}[{}]", features.join(","))
    }
}

fn is_pair(term: &Term) -> bool {
    matches!(term, Term::Compound(name, args) if &**name == ":" && args.len() == 2)
}
