//! Parses the statements of a rule file.

use super::Search;
use super::lexer::Token;
use super::syntax::{Condition, Declaration, Expr, Form, Ranking, RuleSyntax, Statement, Test};
use super::terms::Cursor;
use crate::source::{Error, closest};

const FORMAT: u64 = 1;

#[rustfmt::skip]
const KEYWORDS: [&str; 24] = [
    "format", "system", "import", "reads", "parameter", "search", "item", "table", "rule", "goal",
    "replace", "show", "prefer", "report", "vocabulary", "refuse", "limit",
    "private", "attempt", "explain", "warn", "shape", "law", "input",
];

impl Cursor<'_> {
    pub(super) fn statements(&mut self) -> Result<Vec<Statement>, Error> {
        let mut statements = vec![];
        while *self.peek(0) != Token::End {
            let start = self.span().start;
            if !self.format_version()? {
                statements.push(self.statement()?);
            }
            self.full_stop(start)?;
        }
        Ok(statements)
    }

    /// Reads `format N` if it comes next.
    pub(super) fn format_version(&mut self) -> Result<bool, Error> {
        let ("format", &Token::Int(version)) = (self.word(0), self.peek(1)) else { return Ok(false) };
        self.advance();
        if version != FORMAT {
            let message =
                format!("this file is in format {version}, and this Chartwright reads format {FORMAT}");
            return Err(self.source.error(self.span(), message).help("install a newer Chartwright"));
        }
        self.advance();
        Ok(true)
    }

    /// A missing full stop shows only on a later line, so the error points back to its place.
    pub(super) fn full_stop(&mut self, start: usize) -> Result<(), Error> {
        if self.eat(".") {
            return Ok(());
        }
        let end = self.since(start).end;
        if self.source.text[end..self.span().start.max(end)].contains('\n') || *self.peek(0) == Token::End {
            let error = self.source.error(end..end, "expected `.` or `,` after this");
            return Err(error.help("a full stop ends each statement, and commas separate conditions"));
        }
        Err(self.expected("`.`"))
    }

    fn statement(&mut self) -> Result<Statement, Error> {
        let keyword = KEYWORDS.into_iter().find(|keyword| *keyword == self.word(0));
        let Some(keyword) = keyword.filter(|_| !matches!(self.word(1), "." | "if")) else {
            return self.clause();
        };
        let span = self.span();
        self.advance();
        Ok(match keyword {
            "system" => {
                let name = self.text("the system's name")?.text;
                let described = matches!(self.peek(0), Token::Quoted(_));
                Statement::System(name, if described { self.text("")?.text } else { String::new() })
            }
            "import" => Statement::Import(self.text("a bundled name, or a path in quotes")?),
            "reads" => Statement::Reads(self.separated(",", |cursor| {
                let optional = cursor.eat("optional");
                Ok((cursor.literal()?, optional))
            })?),
            "parameter" => {
                let name = self.text("the parameter's name")?;
                self.expect("=")?;
                Statement::Parameter(name, self.separated("|", Self::term)?)
            }
            "search" => {
                let search = Search::ALL.into_iter().find(|search| self.eat(search.name()));
                Statement::Search(search.ok_or_else(|| self.expected("`all`, `first` or `commit`"))?)
            }
            "item" | "table" => Statement::Declare(self.declaration(keyword == "item")?),
            "rule" => Statement::Rule(self.rule(false)?),
            "goal" => Statement::Rule(self.goal(span, false)?),
            "replace" if self.eat("rule") => Statement::Rule(self.rule(true)?),
            "replace" if self.eat("goal") => Statement::Rule(self.goal(span, true)?),
            "replace" => return Err(self.expected("`rule` or `goal`")),
            "show" => {
                let pattern = self.term()?;
                self.expect("as")?;
                Statement::Show(pattern, self.text("a template in quotes")?, self.optional_conditions()?)
            }
            "prefer" => Statement::Prefer(self.ranking()?, self.optional_conditions()?),
            "report" => self.report()?,
            "vocabulary" => Statement::Vocabulary(self.term()?, self.optional_conditions()?),
            "limit" => Statement::Limit(self.text("a message in quotes")?, self.optional_conditions()?),
            "private" => {
                self.expect("relations")?;
                let shared = self.eat("except").then(|| self.separated(",", |cursor| cursor.text("a name")));
                Statement::Private(shared.transpose()?.unwrap_or_default())
            }
            "attempt" | "explain" | "warn" => self.remark(keyword)?,
            "shape" => self.shape()?,
            "law" => self.law()?,
            "input" => self.input()?,
            "refuse" if self.word(1) == "at" => self.remark(keyword)?,
            "refuse" => Statement::Refuse(self.text("a message in quotes")?, self.optional_conditions()?),
            _ => return Err(self.expected("a version number")),
        })
    }

    fn clause(&mut self) -> Result<Statement, Error> {
        let word = self.word(0);
        if matches!(self.peek(0), Token::Name(_))
            && !matches!((word, self.word(1)), ("", _) | (_, "." | "if"))
        {
            let error = self.source.error(self.span(), format!("no statement starts with `{word}`"));
            return Err(error.help(match closest(word, KEYWORDS) {
                Some(keyword) => format!("did you mean `{keyword}`?"),
                None => format!("a statement is a clause, or starts with one of: {}", KEYWORDS.join(", ")),
            }));
        }
        Ok(Statement::Clause(self.literal()?, self.optional_conditions()?))
    }

    fn report(&mut self) -> Result<Statement, Error> {
        let name = self.primary()?;
        self.expect("=")?;
        let Some(kind) = self.at_aggregate() else {
            return Ok(Statement::Report(name, self.term()?, self.optional_conditions()?));
        };
        let value = Expr { span: self.span(), form: Form::Var("the report's value".into()) };
        let aggregate =
            Condition { test: self.aggregate(kind, value.clone())?, span: self.since(value.span.start) };
        Ok(Statement::Report(
            name,
            value,
            self.optional_conditions()?.into_iter().chain([aggregate]).collect(),
        ))
    }

    fn declaration(&mut self, is_item: bool) -> Result<Declaration, Error> {
        let mut declaration = Declaration {
            is_item,
            head: self.literal()?,
            shown: None,
            at: None,
            restrict: vec![],
            subsume: false,
            prunes: false,
        };
        loop {
            if self.eat("shown") {
                declaration.shown = Some(self.text("a template in quotes")?);
            } else if self.eat("at") {
                declaration.at = Some(self.primary()?);
            } else if self.eat("restrict") {
                let argument = self.primary()?;
                self.expect("to")?;
                declaration.restrict.push((argument, self.primary()?));
            } else if self.eat("subsume") {
                declaration.subsume = true;
            } else if self.eat("prunes") {
                declaration.prunes = true;
            } else {
                return Ok(declaration);
            }
        }
    }

    fn rule(&mut self, replaces: bool) -> Result<RuleSyntax, Error> {
        let name = self.primary().and_then(|name| self.expect(":").map(|()| name));
        let name = name.map_err(|error| {
            error.help("a rule starts `rule NAME:`; quote a name with symbols in it, as in '>B'")
        })?;
        self.refuse_short_line()?;
        let premises = if *self.peek(0) == Token::Line { vec![] } else { self.conditions()? };
        let as_premise = |Condition { span, test }| match test {
            Test::Holds(literal) => Ok(literal),
            _ => Err(self
                .source
                .error(span, "a test cannot be a premise")
                .help("write it beside the line, as a condition")),
        };
        let premises = premises.into_iter().map(as_premise).collect::<Result<_, _>>()?;
        if *self.peek(0) != Token::Line {
            return Err(self.expected("`,` or the inference line (three or more dashes)"));
        }
        self.advance();
        let mut conditions = self.conditions()?;
        let is_over = matches!(self.word(0), "." | "tree") || *self.peek(0) == Token::End;
        let conclusion = if !is_over && !self.at_keyword() && !self.at_factor() {
            self.literal()?
        } else if let Some(Condition { test: Test::Holds(literal), .. }) =
            conditions.pop().filter(|_| conditions.is_empty())
        {
            literal
        } else {
            let error = self.source.error(self.span(), "this rule does not have just one conclusion");
            return Err(error.help("one item stands below the line, with no comma before it"));
        };
        let (conclusion, tree, factors) = (Some(conclusion), None, vec![]);
        self.rule_end(RuleSyntax { replaces, name, premises, conditions, conclusion, tree, factors })
    }

    /// Two dashes would be read as a subtraction, and the error would be about that.
    fn refuse_short_line(&self) -> Result<(), Error> {
        let rest = (0..).take_while(|&ahead| self.word(ahead) != "." && *self.peek(ahead) != Token::End);
        if rest.clone().any(|ahead| *self.peek(ahead) == Token::Line) {
            return Ok(());
        }
        let mut pairs = rest.filter(|&ahead| self.word(ahead) == "-" && self.touches(ahead, "-"));
        let Some(at) = pairs.next().map(|ahead| self.at + ahead) else { return Ok(()) };
        let span = self.tokens[at].1.start..self.tokens[at + 1].1.end;
        Err(self.source.error(span, "this inference line is too short").help("write three or more dashes"))
    }

    fn at_keyword(&self) -> bool {
        // Released files may have an item `law` or `input` before a weight.
        let is_law = self.word(2) == ":";
        KEYWORDS.contains(&self.word(0))
            && !matches!(self.word(1), "." | "tree")
            && (self.word(0) != "law" || is_law)
            && self.word(0) != "input"
    }

    fn goal(&mut self, span: super::lexer::Span, replaces: bool) -> Result<RuleSyntax, Error> {
        let name = Expr { span, form: Form::Atom("goal".into()) };
        let premises = vec![self.literal()?];
        let conditions = self.optional_conditions()?;
        let (conclusion, tree, factors) = (None, None, vec![]);
        self.rule_end(RuleSyntax { replaces, name, premises, conditions, conclusion, tree, factors })
    }

    /// The template, with weights and choices on either side of it.
    fn rule_end(&mut self, mut rule: RuleSyntax) -> Result<RuleSyntax, Error> {
        self.factors(&mut rule.factors)?;
        rule.tree = self.tree()?;
        self.factors(&mut rule.factors)?;
        Ok(rule)
    }

    fn tree(&mut self) -> Result<Option<(Expr, Vec<Condition>)>, Error> {
        if !self.eat("tree") {
            return Ok(None);
        }
        Ok(Some((self.term()?, self.optional_conditions()?)))
    }

    pub(super) fn ranking(&mut self) -> Result<Ranking, Error> {
        if self.word(1) != ">" && matches!(self.word(0), "least" | "greatest") {
            let greatest = self.word(0) == "greatest";
            self.advance();
            let key = self.term()?;
            self.expect("in")?;
            return Ok(Ranking::Key { greatest, key, pattern: self.term()? });
        }
        let chain = self.separated(">", Self::term)?;
        if chain.len() < 2 {
            Err(self.expected("`>` and the rule that comes second"))
        } else {
            Ok(Ranking::Chain(chain))
        }
    }
}
