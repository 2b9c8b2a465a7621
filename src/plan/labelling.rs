//! Rewrites a program so that each inference logs, in its name, what it weighs and which arcs it reads.
//!
//! The other passes and the engine keep names apart and know nothing else of this.
//!
//! On a loop, alternatives that place positions differently give the same rows. So on an automaton a
//! name also logs its route: the alternative that it took at each such fork.

use rustc_hash::FxHashMap;

use super::check::Analysis;
use super::positions::{Owner, Positions};
use super::variables::{Variables, of_terms, repeats};
use crate::lang::{
    Aggregate, Builtin, Factor, Goal, GoalKind, LENGTH, MAX_ARITY, Marks, Origin, Program, Relation,
    RelationId, Rule, WORD,
};
use crate::source::Error;
use crate::term::{Term, deep};

impl Analysis {
    /// `automaton` is given if the input may be one.
    pub(crate) fn labelled(&self, weights: bool, automaton: Option<&Positions>) -> Result<Self, Error> {
        let written = &self.program;
        let drops_factors = |rule: &&Rule| rule.replaces_factors == Some(true) && rule.factors.is_empty();
        if let Some(rule) = written.rules.iter().find(drops_factors).filter(|_| weights) {
            let cause = format!("rule `{}` has no weight, and replaces a rule that has", rule.figure.name);
            let remedy = "give it the `choice` or `weight` line of that rule, or `weight 1`";
            return Err(written.error(&rule.clause.place, cause).help(remedy));
        }
        let mut program = written.clone();
        let marks = Marks::new(&mut program.store);
        let mut rules = std::mem::take(&mut program.rules);
        let forks = automaton.map(|positions| Forks::new(self, positions));
        let mut labeller = Labeller { program, marks, copies: FxHashMap::default() };
        for (number, rule) in rules.iter_mut().enumerate() {
            let mut parts = vec![];
            if let Some(forks) = &forks {
                let place = Within { forks, holders: forks.holders(Owner::Rule(number)), routes: true };
                parts = labeller.log(&place, &mut rule.clause.body, &mut rule.clause.names)?;
            }
            for factor in rule.factors.clone().into_iter().filter(|_| weights) {
                parts.push(labeller.factor(factor, rule));
            }
            if !parts.is_empty() {
                let label = labeller.joined(&parts);
                rule.name = labeller.program.store.compound(Term::LABELLED, &[rule.name, label]);
            }
        }
        let mut program = Program { rules, ..labeller.program };
        if automaton.is_some() {
            program.set_input_kind();
        }
        Self::new(program)
    }
}

/// Which helpers have something to log.
struct Forks<'a> {
    analysis: &'a Analysis,
    positions: &'a Positions,
    /// Whether each relation reads arcs.
    reads: Vec<bool>,
    /// Whether its answers come by different routes. A recursion would log routes without end, and the
    /// rows of a table must stay as they are.
    has_routes: Vec<bool>,
}

impl<'a> Forks<'a> {
    fn new(analysis: &'a Analysis, positions: &'a Positions) -> Self {
        let program = &analysis.program;
        let reads = program.reading_input();
        let mut forks = Self { analysis, positions, reads, has_routes: vec![] };
        let is_open = |id: RelationId| {
            !program.relations[id].prunes
                && !analysis.must_be_stored(id)
                && !analysis.dependencies.is_recursive(id)
        };
        let has_fork = |id: RelationId| {
            let mut clauses = program.relations[id].clauses.iter().enumerate();
            forks.is_fork(id)
                || clauses.any(|(at, clause)| {
                    let holders = forks.holders(Owner::Clause(id, at));
                    clause.body.iter().any(|goal| forks.is_forked(goal, &holders))
                })
        };
        forks.has_routes = program.reaching(|id| is_open(id) && has_fork(id), is_open);
        forks
    }

    fn holders(&self, owner: Owner) -> Variables {
        self.positions.holders(&self.analysis.program, owner)
    }

    /// Whether these goals may tie a position to another. What only prunes ties none.
    fn ties(&self, goals: &[Goal], holders: &Variables) -> bool {
        let program = &self.analysis.program;
        let mut open = goals.iter().flat_map(Goal::descendants).filter(|(_, enclosed)| !enclosed);
        open.any(|(goal, _)| {
            !goal.relation().is_some_and(|id| program.relations[id].prunes)
                && !of_terms(&program.store, &goal.args).is_disjoint(holders)
        })
    }

    fn is_forked(&self, goal: &Goal, holders: &Variables) -> bool {
        matches!(goal.kind, GoalKind::Or(_)) && self.ties(std::slice::from_ref(goal), holders)
    }

    /// Whether the helper's clauses may tie positions in different ways.
    fn is_fork(&self, helper: RelationId) -> bool {
        let Program { relations, store, .. } = &self.analysis.program;
        let clauses = &relations[helper].clauses;
        clauses.len() > 1
            && clauses.iter().enumerate().any(|(at, clause)| {
                let holders = self.holders(Owner::Clause(helper, at));
                repeats(store, &clause.head, &holders) || self.ties(&clause.body, &holders)
            })
    }
}

/// The clause that is being rewritten.
struct Within<'a> {
    forks: &'a Forks<'a>,
    holders: Variables,
    routes: bool,
}

impl Within<'_> {
    fn logs(&self, relation: RelationId) -> bool {
        self.forks.reads[relation] || self.routes && self.forks.has_routes[relation]
    }
}

struct Labeller {
    program: Program,
    marks: Marks,
    /// For a helper, and whether it logs routes: its copy with one more argument, for what it logs.
    copies: FxHashMap<(RelationId, bool), RelationId>,
}

fn fresh(names: &mut Vec<String>) -> Term {
    names.push(String::new());
    Term::var(names.len() as u32 - 1)
}

impl Labeller {
    fn joined(&mut self, parts: &[Term]) -> Term {
        match parts {
            [] => Term::NIL,
            [only] => *only,
            _ => self.program.store.compound(Term::TUPLE, parts),
        }
    }

    /// Makes the goals give their arcs and routes, and returns the terms that stand for those.
    fn log(
        &mut self,
        within: &Within<'_>,
        body: &mut [Goal],
        names: &mut Vec<String>,
    ) -> Result<Vec<Term>, Error> {
        let mut parts = vec![];
        for goal in body {
            let is_fork = within.routes && within.forks.is_forked(goal, &within.holders);
            if !is_fork && !goal.callees().any(|id| within.logs(id)) {
                continue;
            }
            match &mut goal.kind {
                GoalKind::Premise(WORD) | GoalKind::Call(WORD) => {
                    parts.push(self.program.store.compound(self.marks.arc, &goal.args))
                }
                GoalKind::Premise(LENGTH) | GoalKind::Call(LENGTH) => {
                    parts.push(self.program.store.compound(self.marks.end, &goal.args))
                }
                GoalKind::Premise(helper) | GoalKind::Call(helper) => {
                    *helper = deep(|| self.copy(within, *helper))?;
                    parts.push(fresh(names));
                    goal.args.extend(parts.last());
                }
                GoalKind::Or(branches) => {
                    let logged = fresh(names);
                    for (route, branch) in (0..).zip(branches) {
                        let mut own = deep(|| self.log(within, branch, names))?;
                        own.extend(is_fork.then(|| self.program.store.int(route)));
                        let args = vec![logged, self.joined(&own)];
                        branch.push(Goal {
                            kind: GoalKind::Builtin(Builtin::Unify),
                            args,
                            place: goal.place.clone(),
                        });
                    }
                    parts.push(logged);
                }
                _ => {}
            }
        }
        Ok(parts)
    }

    fn copy(&mut self, caller: &Within<'_>, helper: RelationId) -> Result<RelationId, Error> {
        let forks = caller.forks;
        // A helper may have finitely many answers on a sentence and not on a loop, so it is no table unless it must be.
        let is_on_demand = !forks.analysis.must_be_stored(helper);
        let routes = caller.routes && is_on_demand;
        if let Some(&copy) = self.copies.get(&(helper, routes)) {
            return Ok(copy);
        }
        let mut relation = self.program.relations[helper].clone();
        if relation.arity == MAX_ARITY {
            let cause = format!("`{}` has no room for the words that it reads", relation.name);
            let error = self.program.error(&relation.place, cause);
            return Err(error.help("group some of its arguments in a term"));
        }
        let mut clauses = std::mem::take(&mut relation.clauses);
        let copy = self.program.relations.len();
        self.program.relations.push(Relation {
            name: format!("{}′", relation.name),
            arity: relation.arity + 1,
            origin: if is_on_demand { Origin::Helper } else { Origin::Table },
            is_on_demand,
            ..relation
        });
        self.copies.insert((helper, routes), copy);
        let is_fork = routes && forks.is_fork(helper);
        for (at, clause) in clauses.iter_mut().enumerate() {
            let within = Within { forks, holders: forks.holders(Owner::Clause(helper, at)), routes };
            let mut parts = self.log(&within, &mut clause.body, &mut clause.names)?;
            parts.extend(is_fork.then(|| self.program.store.int(at as i64)));
            clause.head.push(self.joined(&parts));
        }
        self.program.relations[copy].clauses = clauses;
        Ok(copy)
    }

    /// Its conditions run in an aggregate, so that they can neither lose an inference nor add one.
    fn factor(
        &mut self,
        Factor { value, context, body, is_optional, place }: Factor,
        rule: &mut Rule,
    ) -> Term {
        let part = match context {
            Some(context) => self.program.store.compound(self.marks.choice, &[context, value]),
            None => self.program.store.compound(self.marks.weight, &[value]),
        };
        if body.is_empty() {
            return part;
        }
        let answers = fresh(&mut rule.clause.names);
        rule.clause.body.push(Goal {
            kind: GoalKind::Aggregate(Aggregate::Set, body),
            args: vec![answers, part],
            place,
        });
        self.program
            .store
            .compound(if is_optional { self.marks.perhaps } else { self.marks.answers }, &[answers])
    }
}
