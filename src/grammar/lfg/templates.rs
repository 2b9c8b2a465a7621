//! Templates, `TRANS(P) = …`, and their calls, `@(TRANS love)`. A call reads the template's text again.

use super::Reader;
use super::scanner::{after_blanks, after_name};
use crate::grammar::Span;
use crate::source::{Error, clipped};
use crate::term::Datum;

#[derive(Clone)]
pub(super) struct Template {
    parameters: Vec<String>,
    body: Span,
    indentation: usize,
}

/// What a parameter stands for, and how much text that is.
pub(super) type Argument = (Datum, usize);

impl Reader<'_> {
    pub(super) fn template(&mut self) -> Result<(), Error> {
        let start = self.cursor.at;
        let name = self.category()?;
        let name_span = start..self.cursor.at;
        let mut parameters = Vec::new();
        if self.eat('(')? {
            while !self.eat(')')? {
                parameters.push(self.name("a parameter")?);
                self.eat(',')?;
            }
        }
        self.eat('=')?;
        let body = self.cursor.at;
        self.arguments = parameters.iter().map(|name| (name.clone(), (Datum::atom("up"), 0))).collect();
        self.is_defining = true;
        self.equations()?;
        self.is_defining = false;
        self.arguments.clear();
        let template =
            Template { parameters, body: body..self.cursor.at, indentation: self.statement_indentation };
        self.end("an equation").map_err(|error| {
            error.help("a template holds equations; macros for daughters are not supported")
        })?;
        match self.templates.insert(name.clone(), template) {
            Some(earlier) if earlier.body.start != body => {
                let line = self.cursor.source.line_of(earlier.body.start);
                let message = format!("the template `{}` is already defined on line {line}", clipped(&name));
                Err(self.error(name_span, message).help("rename or remove one of them"))
            }
            _ => Ok(()),
        }
    }

    /// Whether an equation starts here with a parameter, as in `P = !`.
    pub(super) fn at_parameter(&self) -> bool {
        let rest = self.cursor.rest();
        let after = after_name(rest);
        self.arguments.contains_key(&rest[..rest.len() - after.len()])
            && after_blanks(after).starts_with(['=', '$', '∈'])
    }

    pub(super) fn argument(&mut self, name: &str, start: usize) -> Result<Option<Datum>, Error> {
        let Some((argument, size)) = self.arguments.get(name).cloned() else { return Ok(None) };
        self.spend(size, start..self.cursor.at)?;
        Ok(Some(argument))
    }

    pub(super) fn call(&mut self) -> Result<Vec<Datum>, Error> {
        let start = self.cursor.at;
        self.cursor.bump();
        let is_bracketed = self.cursor.eat('(');
        let name = self.substituted_name("the name of a template")?;
        let mut arguments = Vec::new();
        // The textbooks write `@TRANS(love)`.
        let opens = |rest: &str| rest.strip_prefix('(').is_some_and(|inside| after_name(inside) != inside);
        if is_bracketed || (opens(self.cursor.rest()) && self.cursor.eat('(')) {
            while self.next()?.is_some_and(|c| !matches!(c, ')' | '.')) {
                let (from, allowance) = (self.cursor.at, self.allowance);
                let argument = self.designator()?;
                arguments.push((argument, self.cursor.at - from + allowance - self.allowance));
                self.eat(',')?;
            }
            self.close(start, ')')?;
        }
        if self.is_defining || !self.knows_templates {
            return Ok(Vec::new());
        }
        self.expand(name, arguments, start..self.cursor.at)
    }

    fn expand(&mut self, name: String, arguments: Vec<Argument>, span: Span) -> Result<Vec<Datum>, Error> {
        let shown = clipped(&name).into_owned();
        let Some(template) = self.templates.get(&name).cloned() else {
            let error = self.error(span, format!("there is no template `{shown}`"));
            return Err(error.suggest(&name, self.templates.keys().map(String::as_str)));
        };
        if template.parameters.len() != arguments.len() {
            let message =
                format!("`{shown}` has {} parameters, not {}", template.parameters.len(), arguments.len());
            let line = self.cursor.source.line_of(template.body.start);
            return Err(self.error(span, message).help(format!("it is defined on line {line}")));
        }
        if self.calls.contains(&name) {
            let error = self.error(span, format!("the template `{shown}` calls itself"));
            return Err(error.help("a template is written out where it is called, so it cannot be recursive"));
        }
        self.spend(template.body.len(), span)?;
        self.calls.push(name);
        let arguments = template.parameters.into_iter().zip(arguments).collect();
        let outer = (
            std::mem::replace(&mut self.arguments, arguments),
            std::mem::replace(&mut self.statement_indentation, template.indentation),
            std::mem::take(&mut self.is_in_rule),
        );
        let equations = self.elsewhere(template.body.start, |reader| reader.nested(Self::equations));
        (self.arguments, self.statement_indentation, self.is_in_rule) = outer;
        self.calls.pop();
        equations
    }
}
