//! Lowers the terms and conditions of one statement, which share their variables.

use rustc_hash::FxHashMap;

use super::lexer::Span;
use super::syntax::{Condition, Expr, Form, Literal, Test, Text};
use super::{
    Arithmetic, BUILTINS, Builtin, Clause, GOAL, Goal, GoalKind, Piece, Place, Program, RelationId, template,
};
use crate::request::checkpoint;
use crate::source::{Error, closest};
use crate::term::{Datum, Term, deep};

/// What each name and arity means in a file.
pub(super) type Namespace = FxHashMap<(String, usize), RelationId>;

/// The time to plan a statement grows much faster than its length.
const MOST_GOALS: usize = 200;

fn count_goals(body: &[Goal]) -> usize {
    let inner = |goal: &Goal| match &goal.kind {
        GoalKind::Not(body) | GoalKind::Aggregate(_, body) => count_goals(body),
        // Alternatives are planned one at a time.
        GoalKind::Or(branches) => branches.iter().map(|branch| count_goals(branch)).max().unwrap_or(0),
        _ => 0,
    };
    body.len() + deep(|| body.iter().map(inner).sum::<usize>())
}

struct Variable {
    name: String,
    first: Span,
    uses: usize,
}

pub(super) struct Scope<'a> {
    pub(super) program: &'a mut Program,
    names: &'a Namespace,
    /// The prelude's, whatever the author has called `append`.
    append: RelationId,
    file: usize,
    variables: Vec<Variable>,
    numbers: FxHashMap<String, usize>,
    /// Inside a disequality, `_` means anything.
    in_disequality: bool,
}

impl<'a> Scope<'a> {
    pub(super) fn new(
        program: &'a mut Program,
        names: &'a Namespace,
        append: RelationId,
        file: usize,
    ) -> Self {
        checkpoint();
        Self {
            program,
            names,
            append,
            file,
            variables: vec![],
            numbers: FxHashMap::default(),
            in_disequality: false,
        }
    }

    pub(super) fn place(&self, span: &Span) -> Place {
        Place { file: self.file, span: span.clone() }
    }

    pub(super) fn error(&self, span: &Span, message: impl Into<String>) -> Error {
        self.program.error(&self.place(span), message)
    }

    fn fresh(&mut self, name: &str, span: &Span) -> usize {
        self.variables.push(Variable { name: name.to_owned(), first: span.clone(), uses: 0 });
        self.variables.len() - 1
    }

    pub(super) fn unnamed(&mut self, span: &Span) -> Term {
        Term::var(self.fresh("", span) as u32)
    }

    /// Brings `$1` to `$count` into scope.
    pub(super) fn premise_values(&mut self, count: usize, span: &Span) -> Vec<Term> {
        let mut declare = |n| {
            let number = self.fresh(&format!("${n}"), span);
            self.numbers.insert(format!("${n}"), number);
            Term::var(number as u32)
        };
        (1..=count).map(&mut declare).collect()
    }

    fn variable(&mut self, name: &str, span: &Span) -> Result<Term, Error> {
        let number = match self.numbers.get(name) {
            Some(&number) => number,
            None if name == "_" && self.in_disequality => return Ok(Term::ANY),
            None if name == "_" => self.fresh(name, span),
            None if name.starts_with('$') => {
                let error = self.error(span, format!("`{name}` names no premise here"));
                return Err(error
                    .help("in a `tree` template, $1 is the value of the first premise, $2 of the second"));
            }
            None => {
                let number = self.fresh(name, span);
                self.numbers.insert(name.to_owned(), number);
                number
            }
        };
        self.variables[number].uses += 1;
        Ok(Term::var(number as u32))
    }

    pub(super) fn terms(&mut self, exprs: &[Expr], goals: &mut Vec<Goal>) -> Result<Vec<Term>, Error> {
        exprs.iter().map(|expr| self.term(expr, goals)).collect()
    }

    /// The goals that compute the term's expressions are added to `goals`.
    pub(super) fn term(&mut self, expr: &Expr, goals: &mut Vec<Goal>) -> Result<Term, Error> {
        deep(|| match &expr.form {
            Form::Atom(name) => Ok(self.program.store.atom(name)),
            Form::Int(value) => Ok(self.program.store.int(*value)),
            Form::Decimal(value) => Ok(self.program.store.intern(&Datum::number(*value))),
            Form::Var(name) => self.variable(name, &expr.span),
            Form::Compound(name, args) => {
                let args = self.terms(args, goals)?;
                Ok(self.compound(name, &args))
            }
            Form::Tuple(parts) => {
                self.terms(parts, goals).map(|parts| self.program.store.compound(Term::TUPLE, &parts))
            }
            Form::List(elements, tail) => {
                let elements = self.terms(elements, goals)?;
                let tail = tail.as_ref().map_or(Ok(Term::NIL), |tail| self.term(tail, goals))?;
                Ok(self.program.store.list(&elements, tail))
            }
            Form::Record(features) => {
                let identity = self.unnamed(&expr.span);
                let arcs = features
                    .iter()
                    .map(|(name, value)| Ok((self.program.store.atom(name), self.term(value, goals)?)));
                let arcs = arcs.collect::<Result<_, Error>>()?;
                Ok(self.program.store.record(identity, arcs))
            }
            Form::Computed(..) => {
                let result = self.unnamed(&expr.span);
                self.equate(result, expr, goals).map(|()| result)
            }
        })
    }

    /// With no arguments it is an atom.
    pub(super) fn compound(&mut self, name: &str, args: &[Term]) -> Term {
        let functor = self.program.store.atom(name);
        if args.is_empty() { functor } else { self.program.store.compound(functor, args) }
    }

    /// Adds the goals of `result = expr`.
    fn equate(&mut self, result: Term, expr: &Expr, goals: &mut Vec<Goal>) -> Result<(), Error> {
        let in_disequality = std::mem::take(&mut self.in_disequality);
        let (kind, mut args) = match &expr.form {
            Form::Computed(None, operands) => {
                (GoalKind::Append(self.append), self.terms(&operands[..], goals)?)
            }
            Form::Computed(Some(operator), operands) => {
                operands.iter().try_for_each(|operand| self.check_number(operand))?;
                (GoalKind::Builtin(Builtin::Compute(*operator)), self.terms(&operands[..], goals)?)
            }
            _ => (GoalKind::Builtin(Builtin::Unify), vec![self.term(expr, goals)?]),
        };
        self.in_disequality = in_disequality;
        args.push(result);
        goals.push(Goal { kind, args, place: self.place(&expr.span) });
        Ok(())
    }

    pub(super) fn relation(&self, literal: &Literal) -> Result<RelationId, Error> {
        let Literal { span, name, args } = literal;
        if let Some(&relation) = self.names.get(&(name.clone(), args.len())) {
            return Ok(relation);
        }
        let relations = self
            .names
            .iter()
            .filter(|(_, relation)| **relation != GOAL)
            .map(|((name, arity), _)| (name.as_str(), *arity));
        let known: Vec<_> = relations.chain(BUILTINS.map(|(name, arity, _)| (name, arity))).collect();
        let mut arities: Vec<_> =
            known.iter().filter(|(known, _)| known == name).map(|(_, arity)| *arity).collect();
        arities.sort_unstable();
        arities.dedup();
        if arities.contains(&args.len()) {
            return Err(self
                .error(span, format!("`{name}` is a built-in test"))
                .help("write it beside the line, as a condition"));
        }
        if !arities.is_empty() {
            let plural = if arities == [1] { "" } else { "s" };
            let arities = arities.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
            let error =
                self.error(span, format!("`{name}` takes {arities} argument{plural}, not {}", args.len()));
            return Err(error.help("write _ for an argument that does not matter"));
        }
        Err(self.error(span, format!("unknown relation `{name}`")).help(
            match closest(name, known.iter().map(|(name, _)| *name)) {
                Some(known) => format!("did you mean `{known}`?"),
                None => "declare it with `item` or `reads`, or define it by clauses".to_owned(),
            },
        ))
    }

    pub(super) fn conditions(&mut self, conditions: &[Condition]) -> Result<Vec<Goal>, Error> {
        let mut goals = vec![];
        for condition in conditions {
            deep(|| self.condition(condition, &mut goals))?;
        }
        Ok(goals)
    }

    fn condition(&mut self, condition: &Condition, goals: &mut Vec<Goal>) -> Result<(), Error> {
        let (kind, args) = match &condition.test {
            Test::Holds(literal) => {
                let builtin = BUILTINS
                    .iter()
                    .find(|(name, arity, _)| *name == literal.name && *arity == literal.args.len());
                let kind = match builtin {
                    Some(&(name, arity, builtin)) if !self.names.contains_key(&(name.into(), arity)) => {
                        GoalKind::Builtin(builtin)
                    }
                    _ => GoalKind::Call(self.relation(literal)?),
                };
                let args = self.terms(&literal.args, goals)?;
                if let GoalKind::Call(relation) = kind {
                    self.check_parameter_value(relation, literal, &args)?;
                }
                (kind, args)
            }
            Test::Is(left, right) if matches!(right.form, Form::Var(_) | Form::Compound(..)) => {
                self.check_number(right)?;
                let result = self.term(left, goals)?;
                let operand = self.term(right, goals)?;
                let (operator, neutral) = match right.form {
                    Form::Var(_) => (Arithmetic::Evaluate, 0),
                    _ => (Arithmetic::Multiply, 1),
                };
                (
                    GoalKind::Builtin(Builtin::Compute(operator)),
                    vec![operand, self.program.store.int(neutral), result],
                )
            }
            Test::Infix(Builtin::Unify, left, right) | Test::Is(left, right) => {
                if matches!(condition.test, Test::Is(..)) {
                    self.check_number(right)?;
                }
                self.check_equation(left, right)?;
                let (plain, other) =
                    if matches!(left.form, Form::Computed(..)) { (right, left) } else { (left, right) };
                let plain = self.term(plain, goals)?;
                self.equate(plain, other, goals)?;
                if let Some(goal) = goals.last_mut() {
                    goal.place.span = condition.span.clone();
                }
                return Ok(());
            }
            Test::Infix(builtin, left, right) => {
                self.check_equation(left, right)?;
                if matches!(builtin, Builtin::Compare(_)) {
                    [left, right].into_iter().try_for_each(|side| self.check_number(side))?;
                }
                self.in_disequality = *builtin == Builtin::Differ;
                let args = vec![self.term(left, goals)?, self.term(right, goals)?];
                self.in_disequality = false;
                (GoalKind::Builtin(*builtin), args)
            }
            Test::Not(body) => (GoalKind::Not(self.conditions(body)?), vec![]),
            Test::Or(branches) => (
                GoalKind::Or(
                    branches.iter().map(|branch| self.conditions(branch)).collect::<Result<_, _>>()?,
                ),
                vec![],
            ),
            Test::Aggregate { result, kind, template, body } => {
                let (result, mut body) = (self.term(result, goals)?, self.conditions(body)?);
                let template = self.term(template, &mut body)?;
                (GoalKind::Aggregate(*kind, body), vec![result, template])
            }
        };
        goals.push(Goal { kind, args, place: self.place(&condition.span) });
        Ok(())
    }

    pub(super) fn template(&mut self, Text { span, text }: &Text) -> Result<Vec<Piece>, Error> {
        let pieces = template::pieces(text, |name| {
            let number = *self.numbers.get(name)?;
            self.variables[number].uses += 1;
            Some(Term::var(number as u32))
        });
        pieces
            .map_err(|cause| self.error(span, cause).help("a slot is {Variable}; write {{ and }} for braces"))
    }

    /// Ends the statement. A variable that is used once is most often a misspelling.
    pub(super) fn clause(&mut self, head: Vec<Term>, body: Vec<Goal>, span: &Span) -> Result<Clause, Error> {
        if count_goals(&body) > MOST_GOALS {
            let error = self
                .error(span, format!("this has more than {MOST_GOALS} premises, conditions and expressions"));
            return Err(error.help("move some of them to helpers"));
        }
        let is_named =
            |variable: &&Variable| !variable.name.is_empty() && !variable.name.starts_with(['_', '$']);
        let Some(Variable { name, first, .. }) =
            self.variables.iter().filter(is_named).find(|variable| variable.uses == 1)
        else {
            return Ok(self.unchecked_clause(head, body, span));
        };
        let others = self
            .variables
            .iter()
            .filter(is_named)
            .map(|other| other.name.as_str())
            .filter(|other| other != name);
        let error = self.error(first, format!("the variable `{name}` is used only once"));
        Err(error.help(match closest(name, others).filter(|_| name.len() > 2) {
            Some(other) => format!("did you mean `{other}`? If not, write _ or _{name}"),
            None => format!("write _ or _{name} if its value does not matter, or '{name}' for an atom"),
        }))
    }

    pub(super) fn unchecked_clause(&self, head: Vec<Term>, body: Vec<Goal>, span: &Span) -> Clause {
        let names = self.variables.iter().map(|variable| variable.name.clone()).collect();
        Clause { head, body, names, place: self.place(span) }
    }
}
