//! What a rule says about the weight of its inferences: `weight W` and `choice C given X`.

use super::scope::Scope;
use super::syntax::{Expr, FactorSyntax, Form};
use super::terms::Cursor;
use super::{Factor, Goal, Origin, Program, RelationId};
use crate::source::Error;

impl Program {
    /// Whether an inference can depend on an item that is no part of its proof. What `prunes` cannot.
    pub(crate) fn has_items_as_conditions(&self) -> bool {
        let is_item = |id: RelationId| self.relations[id].origin == Origin::Item;
        let reaches =
            self.reaching(|id| is_item(id) && !self.relations[id].prunes, |relation| !relation.prunes);
        let mut goals = self.rules.iter().flat_map(|rule| &rule.clause.body).flat_map(Goal::descendants);
        goals.any(|(goal, _)| {
            goal.relation().is_some_and(|id| reaches[id] && !(goal.is_premise() && is_item(id)))
        })
    }
}

impl Cursor<'_> {
    /// Before a full stop or a template, either word is an item without arguments.
    pub(super) fn at_factor(&self) -> bool {
        matches!(self.word(0), "weight" | "choice") && !matches!(self.word(1), "." | "tree")
    }

    pub(super) fn factors(&mut self, factors: &mut Vec<FactorSyntax>) -> Result<(), Error> {
        while self.at_factor() {
            let (start, is_choice) = (self.span().start, self.word(0) == "choice");
            self.advance();
            let (value, mut context) = (self.term()?, None);
            if is_choice {
                self.expect("given").map_err(|error| error.help("write `choice WHAT given CONTEXT`"))?;
                context = Some(self.term()?);
            }
            let span = self.since(start);
            factors.push(FactorSyntax { span, value, context, conditions: self.optional_conditions()? });
        }
        Ok(())
    }
}

impl Scope<'_> {
    pub(super) fn factor(&mut self, syntax: &FactorSyntax) -> Result<Factor, Error> {
        if syntax.context.is_none() {
            self.check_weight(&syntax.value)?;
        }
        let mut body: Vec<Goal> = self.conditions(&syntax.conditions)?;
        let value = self.term(&syntax.value, &mut body)?;
        let context = syntax.context.as_ref().map(|context| self.term(context, &mut body)).transpose()?;
        Ok(Factor { value, context, body, place: self.place(&syntax.span) })
    }

    fn check_weight(&self, weight: &Expr) -> Result<(), Error> {
        let is_negative = match &weight.form {
            Form::Compound(name, parts) if matches!(name.as_str(), "/" | "decimal") && parts.len() == 2 => {
                return parts.iter().try_for_each(|part| self.check_number(part));
            }
            Form::Int(value) => *value < 0,
            Form::Decimal(value) => *value < 0.0,
            _ => false,
        };
        if is_negative {
            let error = self.error(&weight.span, "a weight cannot be negative");
            return Err(error.help("weights are multiplied: give a probability, and not its logarithm"));
        }
        self.check_number(weight)
    }
}
