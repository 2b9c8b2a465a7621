//! Conditions that are well formed but can never do what their author meant.

use super::scope::Scope;
use super::syntax::{Expr, Form, Literal};
use super::{Origin, RelationId};
use crate::source::Error;
use crate::term::{Function, Term, deep};

impl Scope<'_> {
    fn is_parameter(&self, expr: &Expr) -> Option<String> {
        let Form::Atom(name) = &expr.form else { return None };
        self.program
            .relations
            .iter()
            .any(|relation| relation.origin == Origin::Parameter && relation.name == *name)
            .then(|| name.clone())
    }

    fn parameter_as_value(&self, expr: &Expr, name: &str) -> Error {
        let error =
            self.error(&expr.span, format!("`{name}` here is a plain atom, not the parameter's value"));
        error.help(format!("a parameter is a relation: write the condition {name}(Value)"))
    }

    pub(super) fn check_number(&self, expr: &Expr) -> Result<(), Error> {
        if matches!(expr.form, Form::Int(_) | Form::Decimal(_) | Form::Var(_) | Form::Computed(Some(_), _)) {
            return Ok(());
        }
        if let Form::Compound(name, parts) = &expr.form
            && (Function::named(name, parts.len()).is_some() || name == "decimal" && parts.len() == 2)
        {
            return parts.iter().try_for_each(|part| deep(|| self.check_number(part)));
        }
        if let Some(name) = self.is_parameter(expr) {
            return Err(self.parameter_as_value(expr, &name));
        }
        Err(self.error(&expr.span, "this is a term, where a number is needed").help(
            "arithmetic has + - * / div mod, exp(X), log(X), log2(X), sqrt(X) and pow(X, Y); \
             abs(X, Y), min(A, B, M) and max(A, B, M) are conditions",
        ))
    }

    /// `order = up` mirrors `--set`, but compares two atoms.
    pub(super) fn check_equation(&self, left: &Expr, right: &Expr) -> Result<(), Error> {
        let is_constant = |expr: &Expr| matches!(expr.form, Form::Atom(_) | Form::Int(_) | Form::Decimal(_));
        match self.is_parameter(left).filter(|_| is_constant(right)) {
            Some(name) => Err(self.parameter_as_value(left, &name)),
            None => Ok(()),
        }
    }

    pub(super) fn check_parameter_value(
        &self,
        relation: RelationId,
        literal: &Literal,
        args: &[Term],
    ) -> Result<(), Error> {
        let values = &self.program.relations[relation].values;
        if values.len() < 2 || !args[0].is_ground() || values.contains(&args[0]) {
            return Ok(());
        }
        let error = self.error(&literal.args[0].span, format!("`{}` never has this value", literal.name));
        Err(error
            .help(format!("it takes: {}", self.program.store.spellings(values.clone(), true).join(", "))))
    }
}
