//! Turns the statements of a file and its imports into one program.

use std::path::Path;

use super::declare::declare;
use super::imports::{Loaded, Loader, RuleFile};
use super::lexer::{Span, Token};
use super::scope::{Namespace, Scope};
use super::syntax::{Condition, Declaration, Expr, Ranking, RuleSyntax, Statement};
use super::terms::Cursor;
use super::{
    Clause, GOAL, Goal, GoalKind, Origin, Piece, Preference, Program, Remark, Rule, RuleFigure, Shapes,
    TreeTemplate,
};
use crate::source::{Error, ReadLimits, Source, closest};
use crate::term::{Store, Term};

impl Program {
    pub(crate) fn load(name: &Path, limits: ReadLimits) -> Result<Self, Error> {
        Self::new(Loader::load(name, limits)?)
    }

    /// Whatever files the current folder has.
    pub(crate) fn bundled(name: &str) -> Result<Self, Error> {
        Self::new(Loader::bundled(name)?)
    }

    pub(crate) fn from_source(source: Source) -> Result<Self, Error> {
        Self::new(Loader::from_source(source, ReadLimits::default())?)
    }

    fn new((files, supplement): Loaded) -> Result<Self, Error> {
        Ok(Self { supplement, ..lower(files)? })
    }
}

pub(super) fn lower(files: Vec<RuleFile>) -> Result<Program, Error> {
    let (sources, files): (Vec<_>, Vec<_>) =
        files.into_iter().map(|file| (file.source, file.statements)).unzip();
    let stem = sources.last().and_then(|main| Path::new(&main.name).file_stem());
    let name = stem.unwrap_or_default().to_string_lossy().into_owned();
    let mut program = Program { name, sources, ..Program::default() };
    let namespaces = declare(&mut program, &files)?;
    let append = namespaces[0].get(&("append".into(), 3)).copied().unwrap_or_default();
    program.shapes = Shapes::new(&program, &files)?;
    let mut remarks = vec![];
    for (file, statements) in files.iter().enumerate() {
        for statement in statements {
            let mut scope = Scope::new(&mut program, &namespaces[file], append, file);
            match statement {
                Statement::System(name, description) if file + 1 == files.len() => {
                    (program.name, program.description, program.is_system) =
                        (name.clone(), description.clone(), true);
                }
                Statement::Remark(syntax, conditions) => remarks.push(scope.remark(syntax, conditions)?),
                _ => scope.statement(statement)?,
            }
        }
    }
    program.shows.sort_by_key(|(clause, _)| std::cmp::Reverse(clause.place.file));
    program.preferences.sort_by_key(|(clause, _)| std::cmp::Reverse(clause.place.file));
    program.reports.sort_by_key(|clause| std::cmp::Reverse(clause.place.file));
    // Faults are sought in the order of reading, as refusals are.
    remarks.sort_by_key(|(clause, remark)| {
        (!matches!(remark, Remark::Fault { .. })).then_some(std::cmp::Reverse(clause.place.file))
    });
    program.mark_used_inputs();
    program.set_fact_refusals_apart();
    Ok(Program { remarks, ..program })
}

/// Puts a preference from the command line before all that the program has.
pub(crate) fn read_preference(program: &mut Program, text: &str) -> Result<(), Error> {
    let source = Source::new("--prefer", text);
    let mut cursor = Cursor::new(&source, ReadLimits::default())?;
    let ranking = cursor.ranking()?;
    if *cursor.peek(0) != Token::End {
        return Err(cursor.expected("`>` or the end of the preference"));
    }
    let (file, names) = (program.sources.len(), Namespace::default());
    program.sources.push(source);
    let preference = Scope::new(program, &names, 0, file).preference(&ranking, &[])?;
    program.preferences.insert(0, preference);
    Ok(())
}

/// Rules are replaced by the outermost symbol of their names.
fn label(store: &Store, name: Term) -> Option<Term> {
    if name.is_compound() { Some(store.functor(name)) } else { name.is_ground().then_some(name) }
}

impl Scope<'_> {
    fn statement(&mut self, statement: &Statement) -> Result<(), Error> {
        match statement {
            Statement::Search(search) => self.program.search = Some(*search),
            Statement::Declare(Declaration { head, shown: Some(template), .. }) => {
                let args = self.terms(&head.args, &mut vec![])?;
                let (pattern, pieces) = (self.compound(&head.name, &args), self.template(template)?);
                let clause = self.unchecked_clause(vec![pattern], vec![], &head.span);
                self.program.shows.push((clause, pieces));
            }
            Statement::Rule(syntax) => {
                let rule = self.rule(syntax)?;
                self.add_rule(rule, syntax)?;
            }
            Statement::Clause(head, conditions) => {
                let relation = self.relation(head)?;
                let (terms, body) = self.conclusion(&head.args.iter().collect::<Vec<_>>(), conditions)?;
                let clause = self.clause(terms, body, &head.span)?;
                self.program.relations[relation].clauses.push(clause);
            }
            Statement::Show(pattern, template, conditions) => {
                let mut body = vec![];
                let head = vec![self.term(pattern, &mut body)?];
                body.extend(self.conditions(conditions)?);
                let pieces = self.template(template)?;
                let clause = self.clause(head, body, &pattern.span)?;
                self.program.shows.push((clause, pieces));
            }
            Statement::Prefer(ranking, conditions) => {
                let preference = self.preference(ranking, conditions)?;
                self.program.preferences.push(preference);
            }
            Statement::Report(name, value, conditions) => {
                let (head, body) = self.conclusion(&[name, value], conditions)?;
                let clause = self.clause(head, body, &name.span)?;
                self.program.reports.push(clause);
            }
            Statement::Law(name, sides, conditions) => self.law(name, sides, conditions)?,
            Statement::Vocabulary(word, conditions) => {
                let (head, body) = self.conclusion(&[word], conditions)?;
                let clause = self.clause(head, body, &word.span)?;
                self.program.vocabulary.push(clause);
            }
            Statement::Refuse(message, conditions) | Statement::Limit(message, conditions) => {
                let body = self.conditions(conditions)?;
                let pieces: Vec<Piece> = self.template(message)?;
                let clause = self.clause(vec![], body, &message.span)?;
                let Program { refusals, cutoffs, .. } = &mut *self.program;
                let messages = if matches!(statement, Statement::Limit(..)) { cutoffs } else { refusals };
                messages.push((clause, pieces));
            }
            _ => {}
        }
        Ok(())
    }

    /// Terms whose expressions are computed after the conditions.
    fn conclusion(
        &mut self,
        terms: &[&Expr],
        conditions: &[Condition],
    ) -> Result<(Vec<Term>, Vec<Goal>), Error> {
        let mut body = self.conditions(conditions)?;
        let terms = terms.iter().map(|term| self.term(term, &mut body)).collect::<Result<_, _>>()?;
        Ok((terms, body))
    }

    fn preference(
        &mut self,
        ranking: &Ranking,
        conditions: &[Condition],
    ) -> Result<(Clause, Preference), Error> {
        let (terms, preference) = match ranking {
            Ranking::Chain(patterns) => (patterns.iter().collect(), Preference::Chain),
            Ranking::Key { greatest, key, pattern } => {
                (vec![pattern, key], Preference::Key { greatest: *greatest })
            }
        };
        let (head, body) = self.conclusion(&terms, conditions)?;
        let span = terms[0].span.start.min(terms[1].span.start)
            ..terms[0].span.end.max(terms[terms.len() - 1].span.end);
        Ok((self.clause(head, body, &span)?, preference))
    }

    fn rule(&mut self, syntax: &RuleSyntax) -> Result<Rule, Error> {
        let (mut body, mut computed) = (vec![], vec![]);
        for premise in &syntax.premises {
            let (kind, args) =
                (GoalKind::Premise(self.relation(premise)?), self.terms(&premise.args, &mut computed)?);
            body.push(Goal { kind, args, place: self.place(&premise.span) });
        }
        body.append(&mut computed);
        body.extend(self.conditions(&syntax.conditions)?);
        let (relation, head) = match &syntax.conclusion {
            None => (GOAL, vec![]),
            Some(item) => {
                let relation = self.relation(item)?;
                if self.program.relations[relation].origin != Origin::Item {
                    let error = self
                        .error(&item.span, format!("a rule concludes an item, and `{}` is none", item.name));
                    return Err(
                        error.help("declare it with `item`; a helper is defined by `head if conditions.`")
                    );
                }
                (relation, self.terms(&item.args, &mut body)?)
            }
        };
        let name = self.term(&syntax.name, &mut body)?;
        let factors = syntax.factors.iter().map(|factor| self.factor(factor)).collect::<Result<_, _>>()?;
        let mut tree = None;
        if let Some((value, conditions)) = &syntax.tree {
            let premises = self.premise_values(syntax.premises.len(), &value.span);
            let (value, body) = self.conclusion(&[value], conditions)?;
            tree = Some(TreeTemplate { value: value[0], body, premises });
        }
        let written = |span: &Span| self.program.written(&self.place(span));
        let figure = RuleFigure {
            name: if relation == GOAL { "goal".into() } else { written(&syntax.name.span) },
            conclusion: syntax.conclusion.as_ref().map(|item| written(&item.span)).unwrap_or_default(),
        };
        let clause = self.clause(head, body, &syntax.name.span)?;
        Ok(Rule { name, relation, clause, tree, factors, replaces_factors: None, figure })
    }

    fn add_rule(&mut self, mut rule: Rule, syntax: &RuleSyntax) -> Result<(), Error> {
        let Program { rules, store, relations, .. } = &*self.program;
        if !syntax.replaces {
            self.program.rules.push(rule);
            return Ok(());
        }
        let (name, file) = (label(store, rule.name), rule.clause.place.file);
        let namesakes: Vec<_> =
            (0..rules.len()).filter(|&old| label(store, rules[old].name) == name).collect();
        // A plain rule of this file is not replaced, and does not say where the replacement goes.
        let (own, imported): (Vec<usize>, Vec<usize>) =
            namesakes.iter().partition(|&&old| rules[old].clause.place.file == file);
        let earlier: Vec<_> =
            own.iter().copied().filter(|&old| rules[old].replaces_factors.is_some()).collect();
        let Some(&before) = earlier.last().or(imported.first()).or(own.last()) else {
            let known = rules.iter().map(|old| old.figure.name.as_str());
            let error =
                self.error(&syntax.name.span, format!("no imported rule is named `{}`", rule.figure.name));
            return Err(error.help(match closest(&rule.figure.name, known) {
                Some(known) => format!("did you mean `{known}`?"),
                None => "import the file that has it, or drop `replace` to add a rule".to_owned(),
            }));
        };
        let had_factors = |&old: &usize| rules[old].replaces_factors == Some(true);
        // A rule for a sentence's facts has its weight from those, and its replacement need not read them.
        let is_supplied = |goal: &Goal| goal.relation().is_some_and(|id| relations[id].supply.is_some());
        let has_factors =
            |&old: &usize| !rules[old].factors.is_empty() && !rules[old].clause.body.iter().any(is_supplied);
        rule.replaces_factors =
            Some(imported.iter().chain(&earlier).any(had_factors) || imported.iter().any(has_factors));
        let rules = &mut self.program.rules;
        // Several replacements in one file stand together where the first original stood.
        rules.insert(before + 1, rule);
        let after_insertion = |old: usize| old + usize::from(old > before);
        for &old in imported.iter().rev() {
            rules.remove(after_insertion(old));
        }
        Ok(())
    }
}
