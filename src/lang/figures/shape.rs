//! Terms as they are written, with named variables and with their expressions left standing.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::lang::syntax::{Expr, Form, Literal};
use crate::term::deep;

pub(super) const ANONYMOUS: &str = "_";
const APPEND: &str = "++";

pub(super) type Bindings = FxHashMap<String, Rc<Shape>>;

pub(super) enum Shape {
    Variable(String),
    /// Or a number.
    Atom(String),
    /// A tuple has an empty name, and an expression that of its operator.
    Compound(String, Vec<Rc<Shape>>),
    /// The elements, and the tail if it is not `[]`.
    List(Vec<Rc<Shape>>, Option<Rc<Shape>>),
    Record(Vec<(String, Rc<Shape>)>),
}

impl Shape {
    pub(super) fn of(expr: &Expr) -> Rc<Self> {
        Self::under(expr, &Bindings::default())
    }

    pub(super) fn of_literal(Literal { name, args, .. }: &Literal) -> Rc<Self> {
        Rc::new(match args.is_empty() {
            true => Self::Atom(name.clone()),
            false => Self::Compound(name.clone(), args.iter().map(Self::of).collect()),
        })
    }

    /// With the bound variables replaced.
    pub(super) fn under(expr: &Expr, bindings: &Bindings) -> Rc<Self> {
        let one = |expr: &Expr| deep(|| Self::under(expr, bindings));
        let all = |exprs: &[Expr]| exprs.iter().map(one).collect();
        Rc::new(match &expr.form {
            Form::Var(name) => match bindings.get(name) {
                Some(value) => return value.clone(),
                None => Self::Variable(name.clone()),
            },
            Form::Atom(name) => Self::Atom(name.clone()),
            Form::Int(number) => Self::Atom(number.to_string()),
            Form::Decimal(number) => Self::Atom(number.to_string()),
            Form::Compound(name, args) => Self::Compound(name.clone(), all(args)),
            Form::Tuple(parts) => Self::Compound(String::new(), all(parts)),
            Form::Computed(operator, operands) => Self::Compound(
                operator.map_or(APPEND, |operator| operator.symbol()).to_owned(),
                all(&**operands),
            ),
            Form::List(elements, tail) => Self::List(all(elements), tail.as_deref().map(one)),
            Form::Record(features) => {
                Self::Record(features.iter().map(|(name, value)| (name.clone(), one(value))).collect())
            }
        })
    }

    /// Whether every term of the subject's shape matches this pattern. Each variable of the pattern is
    /// listed with what it stands for.
    pub(super) fn matches(&self, subject: &Rc<Self>, found: &mut Vec<(String, Rc<Self>)>) -> bool {
        let mut all = |patterns: &[Rc<Self>], subjects: &[Rc<Self>]| {
            patterns.iter().zip(subjects).all(|(pattern, subject)| deep(|| pattern.matches(subject, found)))
        };
        match (self, &**subject) {
            (Self::Variable(name), _) => {
                let is_new = name == ANONYMOUS || found.iter().all(|(known, _)| known != name);
                found.push((name.clone(), subject.clone()));
                is_new
            }
            (Self::Atom(a), Self::Atom(b)) => a == b,
            (Self::Compound(a, these), Self::Compound(b, those)) => {
                a == b && these.len() == those.len() && all(these, those)
            }
            (Self::List(these, None), Self::List(those, None)) => {
                these.len() == those.len() && all(these, those)
            }
            (Self::List(these, Some(rest)), Self::List(those, tail)) if these.len() <= those.len() => {
                let others = Rc::new(Self::List(those[these.len()..].to_vec(), tail.clone()));
                all(these, those) && rest.matches(&others, found)
            }
            _ => false,
        }
    }

    /// What a list shows in a slot: its elements, and any variable for a stretch of them. At most
    /// `budget` terms are looked at.
    pub(super) fn stretches(self: &Rc<Self>, budget: &mut usize) -> Vec<Rc<Self>> {
        let (mut found, mut todo) = (vec![], vec![self.clone()]);
        while let Some(shape) = todo.pop().filter(|_| *budget > 0) {
            *budget -= 1;
            match &*shape {
                Self::List(elements, tail) => {
                    found.extend(elements.iter().cloned());
                    todo.extend(tail.clone());
                }
                Self::Compound(name, operands) if name == APPEND => {
                    todo.extend(operands.iter().rev().cloned())
                }
                _ => found.push(shape),
            }
        }
        found
    }
}
