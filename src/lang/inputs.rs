//! `input`: a relation whose facts each sentence brings.

use super::syntax::{Expr, Form, InputSyntax, Statement};
use super::terms::Cursor;
use super::{Goal, Program, Relation, RelationId, Supply};
use crate::source::Error;

impl Cursor<'_> {
    pub(super) fn input(&mut self) -> Result<Statement, Error> {
        let head = self.literal()?;
        let mut input = InputSyntax { head, positions: vec![], category: None, defaults: vec![] };
        loop {
            if self.eat("at") {
                input.positions.extend(self.separated(",", Self::primary)?);
            } else if self.eat("category") {
                input.category = Some(self.primary()?);
            } else if self.eat("default") {
                input.defaults.extend(self.separated(",", Self::default_value)?);
            } else {
                return Ok(Statement::Input(input));
            }
        }
    }

    fn default_value(&mut self) -> Result<(Expr, Expr), Error> {
        let argument = self.primary()?;
        self.expect("=").map_err(|error| error.help("write `default Argument = value`"))?;
        let value = self.term()?;
        if let Form::Var(name) = &value.form {
            let error = self.source.error(value.span.clone(), "a default is no variable");
            return Err(error.help(format!("write '{name}' for an atom")));
        }
        Ok((argument, value))
    }
}

impl Supply {
    pub(crate) fn is_position(&self, column: usize) -> bool {
        self.positions >> column & 1 == 1
    }

    /// The columns that a fact with so many arguments fills.
    pub(crate) fn columns(&self, arguments: usize) -> Option<Vec<usize>> {
        let all = 0..self.defaults.len();
        let needed = all.clone().filter(|&column| self.defaults[column].is_none());
        [all.collect::<Vec<_>>(), needed.collect()].into_iter().find(|columns| columns.len() == arguments)
    }
}

impl Program {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = (RelationId, &Relation, &Supply)> {
        let relations = self.relations.iter().enumerate();
        relations.filter_map(|(id, relation)| Some((id, relation, relation.supply.as_deref()?)))
    }

    /// Each column of an `input` that holds positions.
    pub(crate) fn supplied_positions(&self) -> impl Iterator<Item = (RelationId, usize)> {
        self.inputs().flat_map(|(id, relation, supply)| {
            (0..relation.arity).filter(|&column| supply.is_position(column)).map(move |column| (id, column))
        })
    }

    pub(crate) fn uses_input(&self, name: &str) -> bool {
        self.inputs().any(|(_, relation, supply)| supply.is_used && relation.name == name)
    }

    pub(super) fn set_fact_refusals_apart(&mut self) {
        if self.refusals.is_empty() {
            return;
        }
        let reads_facts = self.reaching(|id| self.relations[id].supply.is_some(), |_| true);
        self.fact_refusals =
            self.refusals.extract_if(.., |(clause, _)| clause.callees().any(|id| reads_facts[id])).collect();
    }

    /// A file that replaces the rules which read an input has no use for it.
    pub(super) fn mark_used_inputs(&mut self) {
        if self.inputs().next().is_none() {
            return;
        }
        let Self { rules, shows, preferences, reports, cutoffs, .. } = &*self;
        let of_rules = rules.iter().flat_map(|rule| {
            let factors = rule.factors.iter().map(|factor| &factor.body);
            factors.chain(rule.tree.iter().map(|tree| &tree.body)).chain([&rule.clause.body])
        });
        let others = shows.iter().chain(cutoffs).map(|(clause, _)| clause);
        let others = others.chain(preferences.iter().map(|(clause, _)| clause)).chain(reports);
        let goals = of_rules.chain(others.map(|clause| &clause.body)).flatten();
        let is_used = self.called_from(goals.flat_map(Goal::callees), |_| true);
        for (relation, is_used) in self.relations.iter_mut().zip(is_used) {
            relation.supply.iter_mut().for_each(|supply| supply.is_used = is_used);
        }
    }
}
