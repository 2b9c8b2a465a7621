//! A program without the conditions that, by `prunes`, only spare work.

use std::collections::BTreeSet;

use super::check::Analysis;
use super::positions::sure_columns;
use super::variables::{Variables, of_goal, of_goals, of_terms};
use crate::lang::{Builtin, Goal, GoalKind, POSITION};
use crate::term::Term;

impl Analysis {
    /// `None` if no such condition can go. One stays if the rule has no other way to bind a variable that it
    /// needs, and the names of those are given too.
    pub(crate) fn unpruned(&self) -> (Option<Self>, Vec<String>) {
        let stored: Vec<_> = (0..self.program.relations.len()).map(|id| self.is_stored(id)).collect();
        let mut dropping = Dropping {
            analysis: self,
            positions: sure_columns(&self.program, &stored),
            has_dropped: false,
            kept: BTreeSet::new(),
        };
        let mut program = self.program.clone();
        let store = &self.program.store;
        for rule in &mut program.rules {
            let mut terms = [&rule.clause.head[..], &[rule.name]].concat();
            terms.extend(rule.tree.iter().map(|tree| tree.value));
            terms.extend(
                rule.factors.iter().flat_map(|factor| [factor.value].into_iter().chain(factor.context)),
            );
            let goals = rule
                .tree
                .iter()
                .flat_map(|tree| &tree.body)
                .chain(rule.factors.iter().flat_map(|factor| &factor.body));
            let outside = &of_terms(store, &terms) | &of_goals(store, goals);
            rule.clause.body = dropping.body(&rule.clause.body, Variables::new(), &outside);
        }
        // A helper that is negated somewhere would come to forbid more.
        let bodies = self.program.clauses().flat_map(|(_, clause)| &clause.body).flat_map(Goal::descendants);
        let negated = bodies.filter(|(_, is_enclosed)| *is_enclosed).filter_map(|(goal, _)| goal.relation());
        let is_negated = self.program.called_from(negated, |_| true);
        let helpers = program
            .relations
            .iter_mut()
            .zip(is_negated)
            .filter(|(helper, is_negated)| !helper.prunes && !is_negated);
        for clause in helpers.flat_map(|(helper, _)| &mut helper.clauses) {
            clause.body = dropping.body(&clause.body, Variables::new(), &of_terms(store, &clause.head));
        }
        (dropping.has_dropped.then(|| Self::new(program).ok()).flatten(), dropping.kept.into_iter().collect())
    }
}

struct Dropping<'a> {
    analysis: &'a Analysis,
    /// By relation, the columns that hold nothing but positions.
    positions: Vec<u64>,
    has_dropped: bool,
    kept: BTreeSet<String>,
}

impl Dropping<'_> {
    fn body(&mut self, goals: &[Goal], mut bound: Variables, outside: &Variables) -> Vec<Goal> {
        let store = &self.analysis.program.store;
        let mut kept = vec![];
        for (at, goal) in goals.iter().enumerate() {
            let later = &goals[at + 1..];
            let mut own =
                self.replacement(goal, &bound, later, outside).unwrap_or_else(|| vec![goal.clone()]);
            if let [Goal { kind: GoalKind::Or(branches), .. }] = &mut own[..] {
                let outside = outside | &of_goals(store, later);
                branches.iter_mut().for_each(|branch| *branch = self.body(branch, bound.clone(), &outside));
            }
            bound.extend(of_goals(store, &own));
            kept.extend(own);
        }
        kept
    }

    /// What takes the place of a condition that prunes: any position, for each that it would have bound.
    fn replacement(
        &mut self,
        goal: &Goal,
        bound: &Variables,
        later: &[Goal],
        outside: &Variables,
    ) -> Option<Vec<Goal>> {
        let program = &self.analysis.program;
        let GoalKind::Call(relation) = goal.kind else { return None };
        program.relations[relation].prunes.then_some(())?;
        let mut positions = vec![];
        for variable in (&of_goal(&program.store, goal) - bound).iter() {
            let term = Term::var(variable as u32);
            let is_position = (0..goal.args.len())
                .any(|column| goal.args[column] == term && self.positions[relation] >> column & 1 == 1);
            let mut uses =
                later.iter().filter(|own| of_goal(&program.store, own).contains(variable)).peekable();
            let is_looked_up = |own: &&Goal| {
                own.relation().is_some_and(|id| self.analysis.is_stored(id) && !program.relations[id].prunes)
            };
            if uses.peek().is_some_and(is_looked_up) {
                continue;
            }
            if outside.contains(variable)
                || uses.any(|own| !matches!(own.kind, GoalKind::Builtin(Builtin::Unifiable)))
            {
                if !is_position {
                    self.kept.insert(program.relations[relation].name.clone());
                    return None;
                }
                positions.push(Goal {
                    kind: GoalKind::Call(POSITION),
                    args: vec![term],
                    place: goal.place.clone(),
                });
            }
        }
        self.has_dropped = true;
        Some(positions)
    }
}
