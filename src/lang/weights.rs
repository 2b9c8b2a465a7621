//! What a rule says about the weight of its inferences: `weight W`, `score S`, `cost C` and `choice C given X`.

use super::scope::Scope;
use super::syntax::{Expr, FactorSyntax, Form};
use super::terms::Cursor;
use super::{Arithmetic, Builtin, Factor, Goal, GoalKind, Program};
use crate::source::Error;
use crate::term::{DIFFERENCE, NoValue, PRODUCT, SUM, deep};

impl Program {
    /// A warning for each `div` in a weight that is probably meant as a fraction.
    pub(crate) fn rounded_weights(&self) -> impl Iterator<Item = Error> {
        let weights = self.rules.iter().flat_map(|rule| &rule.factors).filter(|line| line.context.is_none());
        let goals = weights.flat_map(|weight| &weight.body);
        let is_rounded = |goal: &&Goal| {
            // Halving and the like are meant to give a whole number.
            matches!(goal.kind, GoalKind::Builtin(Builtin::Compute(Arithmetic::Divide)))
                && (goal.args[1].is_var() || goal.args[0].is_ground())
        };
        goals.filter(is_rounded).map(|goal| {
            let warning = self.error(&goal.place, "`div` rounds down, so `1 div 4` is 0").into_warning();
            warning.help("in a weight, write `/` to divide")
        })
    }
}

const FACTORS: [&str; 4] = ["weight", "choice", "score", "cost"];

fn applied(function: &str, argument: Expr) -> Expr {
    Expr { span: argument.span.clone(), form: Form::Compound(function.into(), vec![argument]) }
}

impl Cursor<'_> {
    /// Before a full stop, a template or another factor, such a word is an item without arguments.
    pub(super) fn at_factor(&self) -> bool {
        match (self.word(0), self.word(1)) {
            (_, "." | "tree") => false,
            ("score" | "cost", next) => !FACTORS.contains(&next),
            (word, _) => FACTORS.contains(&word),
        }
    }

    pub(super) fn factors(&mut self, factors: &mut Vec<FactorSyntax>) -> Result<(), Error> {
        while self.at_factor() {
            let start = self.span().start;
            let keyword = self.word(0).to_owned();
            self.advance();
            let mut value = self.term()?;
            let mut context = None;
            match keyword.as_str() {
                "choice" => {
                    self.expect("given").map_err(|error| error.help("write `choice WHAT given CONTEXT`"))?;
                    context = Some(self.term()?);
                }
                "score" => value = applied("exp", value),
                "cost" => value = applied("exp", applied("-", value)),
                _ => {}
            }
            let span = self.since(start);
            let is_optional = self.eat("when");
            let conditions = if is_optional { self.conditions()? } else { self.optional_conditions()? };
            factors.push(FactorSyntax { span, value, context, conditions, is_optional });
        }
        Ok(())
    }
}

/// Whether the weight is a power, or a product or quotient with one, and so may be of any size.
fn has_power(weight: &Expr) -> bool {
    let in_a_part = || weight.parts().into_iter().any(|part| deep(|| has_power(part)));
    match &weight.form {
        Form::Compound(name, _) => matches!(name.as_str(), "exp" | "pow") || in_a_part(),
        Form::Computed(Some(Arithmetic::Multiply), _) => in_a_part(),
        _ => false,
    }
}

/// Makes a formula of a sum, a difference or a product.
fn defer(expr: &mut Expr) -> bool {
    let Form::Computed(Some(operator), operands) = &expr.form else { return false };
    let functor = match operator {
        Arithmetic::Add => SUM,
        Arithmetic::Subtract => DIFFERENCE,
        Arithmetic::Multiply => PRODUCT,
        _ => return false,
    };
    expr.form = Form::Compound(functor.into(), operands.to_vec());
    true
}

fn defer_all(expr: &mut Expr) {
    defer(expr);
    if let Form::Compound(_, parts) = &mut expr.form {
        parts.iter_mut().for_each(|part| deep(|| defer_all(part)));
    }
}

/// Leaves the products of powers to be computed with the whole weight, and has each other expression
/// computed in one step, so that nothing is rounded on the way.
fn keep_exact(weight: &mut Expr) {
    let is_power = has_power(weight);
    if defer(weight) && !is_power {
        defer_all(weight);
        let unused = Expr { span: weight.span.clone(), form: Form::Int(0) };
        weight.form = Form::Computed(Some(Arithmetic::Exact), Box::new([weight.clone(), unused]));
    } else if let Form::Compound(_, parts) = &mut weight.form {
        parts.iter_mut().for_each(|part| deep(|| keep_exact(part)));
    }
}

impl Scope<'_> {
    pub(super) fn factor(&mut self, syntax: &FactorSyntax) -> Result<Factor, Error> {
        let mut value = syntax.value.clone();
        if syntax.context.is_none() {
            self.check_weight(&value)?;
            keep_exact(&mut value);
        }
        let mut body: Vec<Goal> = self.conditions(&syntax.conditions)?;
        let value = self.term(&value, &mut body)?;
        let context = syntax.context.as_ref().map(|context| self.term(context, &mut body)).transpose()?;
        Ok(Factor { value, context, body, is_optional: syntax.is_optional, place: self.place(&syntax.span) })
    }

    fn check_weight(&self, weight: &Expr) -> Result<(), Error> {
        if matches!(weight.form, Form::Int(..0) | Form::Decimal(..0.0)) {
            let (cause, remedy) = NoValue::NegativeWeight.cause_and_remedy();
            return Err(self.error(&weight.span, cause).help(remedy));
        }
        self.check_number(weight)
    }
}
