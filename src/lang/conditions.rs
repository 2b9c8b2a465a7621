//! Parses conditions.

use super::lexer::Token;
use super::syntax::{Condition, Expr, Test};
use super::terms::{Cursor, operator_strength};
use super::{Aggregate, Builtin, Comparison};
use crate::source::Error;

fn relation(operator: &str) -> Option<Builtin> {
    Some(match operator {
        "=" | "is" => Builtin::Unify,
        "!=" => Builtin::Differ,
        "==" => Builtin::Identical,
        _ => {
            Builtin::Compare(Comparison::ALL.into_iter().find(|comparison| comparison.symbol() == operator)?)
        }
    })
}

impl Cursor<'_> {
    /// `if CONDITIONS`, or nothing.
    pub(super) fn optional_conditions(&mut self) -> Result<Vec<Condition>, Error> {
        if self.eat("if") { self.conditions() } else { Ok(vec![]) }
    }

    pub(super) fn conditions(&mut self) -> Result<Vec<Condition>, Error> {
        let start = self.span().start;
        let conjunction = |cursor: &mut Self| cursor.separated(",", |cursor| cursor.nested(Self::condition));
        let mut branches: Vec<Vec<_>> = self
            .separated("or", conjunction)?
            .into_iter()
            .map(|parts| parts.into_iter().flatten().collect())
            .collect();
        if branches.len() == 1 {
            return Ok(branches.remove(0));
        }
        Ok(vec![Condition { span: self.since(start), test: Test::Or(branches) }])
    }

    /// One condition, or several in brackets.
    fn condition(&mut self) -> Result<Vec<Condition>, Error> {
        let start = self.span().start;
        let test = if matches!(self.peek(0), Token::Name(name) if name == "not") {
            self.advance();
            Test::Not(self.nested(Self::condition)?)
        } else if self.at_group() {
            self.advance();
            let group = self.group()?;
            return self.expect(")").map(|()| group);
        } else {
            let left = self.term()?;
            match relation(self.word(0)) {
                Some(builtin) => self.infix_condition(builtin, left)?,
                None => Test::Holds(self.as_literal(left)?),
            }
        };
        Ok(vec![Condition { span: self.since(start), test }])
    }

    /// A bracket opens a group of conditions unless an operator follows it, which makes it a term.
    fn at_group(&self) -> bool {
        let mut open = 0;
        for ahead in 0.. {
            match self.peek(ahead) {
                Token::Symbol("(") => open += 1,
                _ if open == 0 => {
                    return ahead > 0
                        && relation(self.word(ahead)).is_none()
                        && operator_strength(self.word(ahead)).is_none();
                }
                Token::Symbol(")") => open -= 1,
                Token::End | Token::Symbol(".") => break,
                _ => {}
            }
        }
        true
    }

    fn infix_condition(&mut self, builtin: Builtin, left: Expr) -> Result<Test, Error> {
        let is_arithmetic = self.word(0) == "is";
        self.advance();
        if let Some(kind) = self.at_aggregate().filter(|_| builtin == Builtin::Unify) {
            return self.aggregate(kind, left);
        }
        let right = self.term()?;
        Ok(if is_arithmetic { Test::Is(left, right) } else { Test::Infix(builtin, left, right) })
    }

    pub(super) fn at_aggregate(&self) -> Option<Aggregate> {
        Aggregate::ALL
            .into_iter()
            .find(|kind| kind.name() == self.word(0) && self.peek(1) == &Token::Symbol("{"))
    }

    pub(super) fn aggregate(&mut self, kind: Aggregate, result: Expr) -> Result<Test, Error> {
        self.advance();
        self.advance();
        let template = self.term()?;
        self.expect("|")
            .map_err(|error| error.help(format!("write {}{{What | Conditions}}", kind.name())))?;
        let body = self.conditions()?;
        self.expect("}")?;
        Ok(Test::Aggregate { result, kind, template, body })
    }
}
