//! Rewrites a program so that each inference logs, in its name, what it weighs and which arcs it reads.
//!
//! The planner and the engine keep names apart and know nothing else of this. A name becomes
//! `LABELLED(Name, Parts)`, where the parts are [`Marks`], or lists and tuples of parts.

use rustc_hash::FxHashMap;

use super::{
    Aggregate, Builtin, Factor, Goal, GoalKind, LENGTH, MAX_ARITY, Origin, Program, Relation, RelationId,
    Rule, WORD,
};
use crate::source::Error;
use crate::term::{Bindings, Store, Term, deep};

/// The functors of a label's parts.
#[derive(Clone, Copy)]
pub(crate) struct Marks {
    /// Of a value.
    pub(crate) weight: Term,
    /// Of a context and a choice.
    pub(crate) choice: Term,
    /// Of the list of what a factor's conditions gave.
    pub(crate) answers: Term,
    /// Of a state, a word and a state.
    pub(crate) arc: Term,
    /// Of a final state.
    pub(crate) end: Term,
}

const ARC: &str = "\0arc";
const END: &str = "\0end";

impl Marks {
    /// Whether the functor is that of an arc or of an end.
    pub(crate) fn is_reading(store: &Store, functor: Term) -> bool {
        matches!(store.name(functor), ARC | END)
    }

    pub(crate) fn new(store: &mut Store) -> Self {
        let [weight, choice, answers, arc, end] =
            ["\0weight", "\0choice", "\0answers", ARC, END].map(|name| store.atom(name));
        Self { weight, choice, answers, arc, end }
    }
}

impl Program {
    pub(crate) fn has_choices(&self) -> bool {
        self.rules.iter().flat_map(|rule| &rule.factors).any(|factor| factor.context.is_some())
    }

    /// `is_stored` says which helpers are tables now.
    pub(crate) fn labelled(
        &self,
        weights: bool,
        arcs: bool,
        is_stored: &dyn Fn(RelationId) -> bool,
    ) -> Result<Self, Error> {
        if let Some(rule) = self.rules.iter().find(|rule| weights && rule.drops_factors) {
            let cause = format!("rule `{}` has no weight, and replaces a rule that has", rule.figure.name);
            let remedy = "give it the `choice` or `weight` line of that rule, or `weight 1`";
            return Err(self.error(&rule.clause.place, cause).help(remedy));
        }
        let mut program = self.clone();
        if arcs {
            program.set_input_kind();
        }
        let (marks, mut rules) = (Marks::new(&mut program.store), std::mem::take(&mut program.rules));
        let reads = self.reaching(|id| arcs && matches!(id, WORD | LENGTH), |relation| !relation.prunes);
        let needs_rows = &|id| is_stored(id) && self.needs_rows(id);
        let mut labeller = Labeller { program, marks, reads, needs_rows, copies: FxHashMap::default() };
        let mut labels = vec![];
        for rule in &mut rules {
            let mut parts = labeller.arcs_read(&mut rule.clause.body, &mut rule.clause.names)?;
            for factor in rule.factors.clone().into_iter().filter(|_| weights) {
                parts.push(labeller.factor(factor, rule));
            }
            labels.push(parts);
        }
        for (at, parts) in labels.iter().enumerate() {
            let rivals: Vec<_> =
                (0..rules.len()).filter(|&other| other != at && self.are_namesakes(at, other)).collect();
            if rivals.iter().chain([&at]).any(|&rule| !labels[rule].is_empty()) {
                labeller.rename(&mut rules[at], parts, !rivals.is_empty());
            }
        }
        Ok(Self { rules, ..labeller.program })
    }

    /// Whether each relation is a source, or a helper that `passes` and calls one that reaches a source.
    pub(super) fn reaching(
        &self,
        is_source: impl Fn(RelationId) -> bool,
        passes: impl Fn(&Relation) -> bool,
    ) -> Vec<bool> {
        let mut reaches: Vec<_> = (0..self.relations.len()).map(is_source).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (id, relation) in self.relations.iter().enumerate().filter(|(_, relation)| passes(relation)) {
                let mut goals =
                    relation.clauses.iter().flat_map(|clause| &clause.body).flat_map(Goal::descendants);
                if !reaches[id]
                    && goals.any(|(goal, _)| goal.relation().is_some_and(|called| reaches[called]))
                {
                    (reaches[id], has_grown) = (true, true);
                }
            }
        }
        reaches
    }

    /// Whether the relation is declared a table, or is a premise, or is recursive.
    fn needs_rows(&self, id: RelationId) -> bool {
        let is_premise = self
            .rules
            .iter()
            .flat_map(|rule| &rule.clause.body)
            .any(|goal| matches!(goal.kind, GoalKind::Premise(used) if used == id));
        let (relation, reaches) = (&self.relations[id], self.reaching(|other| other == id, |_| true));
        let mut goals = relation.clauses.iter().flat_map(|clause| &clause.body).flat_map(Goal::descendants);
        relation.origin == Origin::Table
            || is_premise
            || goals.any(|(goal, _)| goal.relation().is_some_and(|called| reaches[called]))
    }

    /// Whether two rules might make one inference. For axioms the name does not matter.
    fn are_namesakes(&self, a: usize, b: usize) -> bool {
        let (rules, mut bindings) = ([&self.rules[a], &self.rules[b]], Bindings::default());
        let [own, other] = rules.map(|rule| bindings.fresh(&self.store, rule.name));
        rules[0].relation == rules[1].relation && bindings.unifiable(&self.store, own, other)
    }
}

struct Labeller<'a> {
    program: Program,
    marks: Marks,
    /// Whether each of the original relations reads arcs.
    reads: Vec<bool>,
    needs_rows: &'a dyn Fn(RelationId) -> bool,
    /// For a helper that does, its copy with one more argument: the arcs.
    copies: FxHashMap<RelationId, RelationId>,
}

fn fresh(names: &mut Vec<String>) -> Term {
    names.push(String::new());
    Term::var(names.len() as u32 - 1)
}

impl Labeller<'_> {
    fn joined(&mut self, parts: &[Term]) -> Term {
        match parts {
            [] => Term::NIL,
            [only] => *only,
            _ => self.program.store.compound(Term::TUPLE, parts),
        }
    }

    /// Makes the goals give the arcs that they read, and returns the terms that stand for those.
    fn arcs_read(&mut self, body: &mut [Goal], names: &mut Vec<String>) -> Result<Vec<Term>, Error> {
        let mut parts = vec![];
        for goal in body {
            let reads = |(inner, _): (&Goal, bool)| inner.relation().is_some_and(|id| self.reads[id]);
            if !goal.descendants().into_iter().any(reads) {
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
                    *helper = deep(|| self.copy(*helper))?;
                    parts.push(fresh(names));
                    goal.args.extend(parts.last());
                }
                GoalKind::Or(branches) => {
                    let read = fresh(names);
                    for branch in branches {
                        let own = deep(|| self.arcs_read(branch, names))?;
                        let (kind, args) = (GoalKind::Builtin(Builtin::Unify), vec![read, self.joined(&own)]);
                        branch.push(Goal { kind, args, place: goal.place.clone() });
                    }
                    parts.push(read);
                }
                _ => {}
            }
        }
        Ok(parts)
    }

    fn copy(&mut self, helper: RelationId) -> Result<RelationId, Error> {
        if let Some(&copy) = self.copies.get(&helper) {
            return Ok(copy);
        }
        let (mut relation, copy) = (self.program.relations[helper].clone(), self.program.relations.len());
        if relation.arity == MAX_ARITY {
            let cause = format!("`{}` has no room for the words that it reads", relation.name);
            return Err(self
                .program
                .error(&relation.place, cause)
                .help("group some of its arguments in a term"));
        }
        let mut clauses = std::mem::take(&mut relation.clauses);
        // A helper may have finitely many answers on a sentence and not on a loop, so it is no table unless it must be.
        let is_on_demand = !(self.needs_rows)(helper);
        let origin = if is_on_demand { Origin::Helper } else { Origin::Table };
        self.program.relations.push(Relation {
            name: format!("{}′", relation.name),
            arity: relation.arity + 1,
            origin,
            is_on_demand,
            ..relation
        });
        self.copies.insert(helper, copy);
        for clause in &mut clauses {
            let parts = self.arcs_read(&mut clause.body, &mut clause.names)?;
            clause.head.push(self.joined(&parts));
        }
        self.program.relations[copy].clauses = clauses;
        Ok(copy)
    }

    /// Its conditions run in an aggregate, so that they can neither lose an inference nor add one.
    fn factor(&mut self, Factor { value, context, body, place }: Factor, rule: &mut Rule) -> Term {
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
        self.program.store.compound(self.marks.answers, &[answers])
    }

    /// Namesakes must stay so, for the planner to see that their inferences may coincide.
    fn rename(&mut self, rule: &mut Rule, parts: &[Term], has_namesake: bool) {
        let mut label = self.joined(parts);
        if has_namesake {
            let args = vec![fresh(&mut rule.clause.names), label];
            label = args[0];
            rule.clause.body.push(Goal {
                kind: GoalKind::Builtin(Builtin::Unify),
                args,
                place: rule.clause.place.clone(),
            });
        }
        rule.name = self.program.store.compound(Term::LABELLED, &[rule.name, label]);
    }
}
