//! `law NAME: LEFT = RIGHT if CONDITIONS`: two forms of a finished value that count as equal.

use std::collections::BTreeSet;

use super::scope::Scope;
use super::syntax::{Condition, Expr, Form, Statement, Text};
use super::terms::Cursor;
use super::{Goal, Law, Question};
use crate::source::Error;
use crate::term::Term;

impl Cursor<'_> {
    pub(super) fn law(&mut self) -> Result<Statement, Error> {
        let form = |error: Error| error.help("write `law NAME: LEFT = RIGHT.`");
        let name = self.text("the law's name").map_err(form)?;
        self.expect(":").map_err(form)?;
        let left = self.term()?;
        self.expect("=").map_err(form)?;
        Ok(Statement::Law(name, [left, self.term()?], self.optional_conditions()?))
    }
}

impl Scope<'_> {
    pub(super) fn law(
        &mut self,
        name: &Text,
        sides: &[Expr; 2],
        conditions: &[Condition],
    ) -> Result<(), Error> {
        self.check_is_plain(sides)?;
        let terms = self.terms(sides, &mut vec![])?;
        let body = self.conditions(conditions)?;
        let mut clause = self.clause(terms.clone(), body, &name.span)?;
        let in_body = self
            .variables_of(clause.body.iter().flat_map(Goal::descendants).flat_map(|(goal, _)| &goal.args));
        let tested: BTreeSet<_> = &self.variables_of(&terms) & &in_body;
        let can_lead = |&[from, to]: &[Term; 2]| {
            !from.is_var() && (&self.variables_of([&to]) | &tested).is_subset(&self.variables_of([&from]))
        };
        let directions: Vec<_> =
            [[terms[0], terms[1]], [terms[1], terms[0]]].into_iter().filter(can_lead).collect();
        if directions.is_empty() {
            let error = self.error(&name.span, "neither side of this law says what the other is");
            return Err(
                error.help("one side must have all the variables of the other, and be more than a variable")
            );
        }
        let question = (!clause.body.is_empty()).then_some(self.program.questions.len());
        if question.is_some() {
            clause.head = tested.iter().map(|&variable| Term::var(variable as u32)).collect();
            self.program.questions.push(Question { given: tested.len(), clause });
        }
        self.program.laws.push(Law { name: name.text.clone(), directions, question });
        Ok(())
    }

    fn variables_of<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> BTreeSet<usize> {
        let mut variables = BTreeSet::new();
        terms.into_iter().for_each(|&term| self.program.store.collect_variables(term, &mut variables));
        variables
    }

    fn check_is_plain(&self, sides: &[Expr; 2]) -> Result<(), Error> {
        let mut todo: Vec<_> = sides.iter().collect();
        while let Some(part) = todo.pop() {
            let (cause, remedy) = match part.form {
                Form::Computed(..) => {
                    ("nothing is computed in a law", "write a list as [First | Rest], and a sum as '+'(A, B)")
                }
                Form::Record(_) => {
                    ("a law cannot look into a record", "write a label in quotes, as it is shown")
                }
                _ => {
                    todo.extend(part.parts());
                    continue;
                }
            };
            return Err(self.error(&part.span, cause).help(remedy));
        }
        Ok(())
    }
}
