//! `attempt`, `explain` and `warn`: what a rule file has to say about a rejection, or about a fact.

use super::scope::Scope;
use super::syntax::{Condition, Literal, RemarkSyntax, Statement};
use super::terms::Cursor;
use super::{Builtin, Clause, GOAL, Goal, GoalKind, Origin, RelationId, Remark};
use crate::source::Error;
use crate::term::Term;

impl Cursor<'_> {
    pub(super) fn remark(&mut self, keyword: &str) -> Result<Statement, Error> {
        let remark = match keyword {
            "attempt" => RemarkSyntax::Attempt(self.literal()?),
            "explain" if self.eat("using") => {
                let file = self.text("a bundled name, or a path in quotes")?;
                let parameter = self.eat("trying").then(|| self.text("a parameter's name")).transpose()?;
                return Ok(Statement::ExplainUsing(file, parameter));
            }
            "explain" => RemarkSyntax::Explain {
                message: self.text("a message in quotes")?,
                step: self.eat("at").then(|| self.term()).transpose()?,
            },
            _ => {
                let message = self.text("a message in quotes")?;
                self.expect("at").map_err(|error| error.help("a warning is about a fact: `at name(…)`"))?;
                let (fact, mut suggestion) = (self.literal()?, None);
                if self.eat("suggest") {
                    let candidates = self.term()?;
                    self.expect("for")?;
                    suggestion = Some((self.term()?, candidates));
                }
                RemarkSyntax::Fault { refuses: keyword == "refuse", message, fact, suggestion }
            }
        };
        Ok(Statement::Remark(remark, self.optional_conditions()?))
    }
}

impl Scope<'_> {
    pub(super) fn remark(
        &mut self,
        syntax: &RemarkSyntax,
        conditions: &[Condition],
    ) -> Result<(Clause, Remark), Error> {
        match syntax {
            RemarkSyntax::Attempt(item) => {
                let relation = self.relation(item)?;
                if self.program.relations[relation].origin != Origin::Item || relation == GOAL {
                    let error = self.error(&item.span, format!("`{}` is no item", item.name));
                    return Err(error.help("an attempt is the proof of an item"));
                }
                let mut body = vec![];
                let term = self.looked_up(relation, item, &mut body)?;
                body.extend(self.conditions(conditions)?);
                Ok((self.clause(vec![term], body, &item.span)?, Remark::Attempt(relation)))
            }
            RemarkSyntax::Explain { message, step } => {
                let mut body = self.conditions(conditions)?;
                let head = self.terms(step.as_slice(), &mut body)?;
                let pieces = self.template(message)?;
                Ok((self.clause(head, body, &message.span)?, Remark::Explain(pieces)))
            }
            RemarkSyntax::Fault { refuses, message, fact, suggestion } => {
                let relation = self.relation(fact)?;
                if !matches!(self.program.relations[relation].origin, Origin::Grammar { .. }) {
                    let error =
                        self.error(&fact.span, format!("`{}` is not read from the grammar", fact.name));
                    return Err(error.help("after `at` comes a fact that `reads` names"));
                }
                let mut body = vec![];
                let (term, frozen) = (self.looked_up(relation, fact, &mut body)?, self.unnamed(&fact.span));
                let (kind, place) = (GoalKind::Builtin(Builtin::Freeze), self.place(&fact.span));
                body.push(Goal { kind, args: vec![term, frozen], place });
                body.extend(self.conditions(conditions)?);
                let mut head = vec![frozen];
                if let Some((slip, candidates)) = suggestion {
                    head.extend([self.term(slip, &mut body)?, self.term(candidates, &mut body)?]);
                }
                let remark = Remark::Fault { refuses: *refuses, relation, message: self.template(message)? };
                Ok((self.clause(head, body, &message.span)?, remark))
            }
        }
    }

    /// Adds the literal to the goals, and returns it as a term.
    fn looked_up(
        &mut self,
        relation: RelationId,
        literal: &Literal,
        goals: &mut Vec<Goal>,
    ) -> Result<Term, Error> {
        let args = self.terms(&literal.args, goals)?;
        let term = self.compound(&literal.name, &args);
        goals.push(Goal { kind: GoalKind::Call(relation), args, place: self.place(&literal.span) });
        Ok(term)
    }
}
