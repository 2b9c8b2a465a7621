//! `(if … then … else …)` and `(every … satisfies …)`, which stand for conditions with `or` and `not`.

use super::lexer::Token;
use super::syntax::{Condition, Test};
use super::terms::Cursor;
use crate::source::Error;

impl Cursor<'_> {
    /// What stands in brackets. Anywhere else `if` and `every` are names.
    pub(super) fn group(&mut self) -> Result<Vec<Condition>, Error> {
        let start = self.span().start;
        let is_followed = match self.peek(1) {
            Token::Symbol(symbol) => matches!(*symbol, "(" | "[" | "{"),
            _ => !matches!(self.word(1), "or" | "is" | "div" | "mod"),
        };
        let test = if is_followed && self.eat("if") {
            self.conditional()?
        } else if is_followed && self.eat("every") {
            let mut cases = self.conditions()?;
            self.expect("satisfies")?;
            let demand = self.span().start;
            cases.push(Condition { test: Test::Not(self.conditions()?), span: self.since(demand) });
            Test::Not(cases)
        } else {
            return self.conditions();
        };
        Ok(vec![Condition { span: self.since(start), test }])
    }

    /// `C, T or not C, E`. The variables that only `C` and `T` have are local to that `not`.
    fn conditional(&mut self) -> Result<Test, Error> {
        let (start, first) = (self.span().start, self.at);
        let mut holds = self.conditions()?;
        let (span, test) = (self.since(start), first..self.at);
        // The test is read twice, so nesting would double the work at each level.
        if self.tokens[test.clone()].windows(2).any(opens_conditional) {
            let error = self.source.error(span, "the test of an `if` cannot hold another `if`");
            return Err(error.help("move the inner one to a helper"));
        }
        self.expect("then")?;
        holds.extend(self.conditions()?);
        let end = self.at;

        let is_inside = |(token, _): &&(Token, _)| *token != Token::Symbol(".");
        let before = self.tokens[..first].iter().rev().take_while(is_inside);
        let outside: Vec<_> =
            before.chain(self.tokens[end..].iter().take_while(is_inside)).cloned().collect();
        let written = self.tokens[test.clone()].to_vec();
        for (token, _) in &mut self.tokens[test.clone()] {
            let is_local = !outside.iter().any(|(other, _)| other == token);
            if let Token::Var(name) = token
                && is_local
                && name != "_"
                && !name.starts_with('$')
            {
                *name = format!("_{name} {first}");
            }
        }
        self.at = first;
        let mut fails = vec![Condition { span, test: Test::Not(self.conditions()?) }];
        self.tokens[test].clone_from_slice(&written);
        self.at = end;

        if self.eat("else") {
            fails.extend(self.nested(Self::group)?);
        }
        Ok(Test::Or(vec![holds, fails]))
    }
}

fn opens_conditional<T>(pair: &[(Token, T)]) -> bool {
    matches!(pair, [(Token::Symbol("("), _), (Token::Name(name), _)] if name == "if")
}
