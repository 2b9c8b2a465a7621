//! Refuses a schema that takes its input for a row of words, where it is an automaton.

use super::{
    Aggregate, Builtin, Clause, Factor, Goal, GoalKind, LENGTH, Origin, POSITION, Place, Program, RelationId,
    WORD,
};
use crate::source::Error;
use crate::term::{Store, Term, deep};

const MATCH_POSITIONS: &str =
    "a position is a state there, and can only be matched: get the next one from `word(I, W, J)`";

impl Program {
    /// A file that would work otherwise on an automaton asks through this parameter.
    pub(super) fn set_input_kind(&mut self) {
        let automaton = self.store.atom("automaton");
        for relation in self.relations.iter_mut().filter(|relation| relation.name == "input_kind") {
            relation.values.sort_by_key(|&value| value != automaton);
        }
    }

    pub(crate) fn check_for_automata(&self, weights: bool) -> Result<(), Error> {
        let factors = |rule: usize| if weights { &self.rules[rule].factors[..] } else { &[] };
        let mut weighed: Vec<_> = self.rules.iter().map(|rule| rule.clause.clone()).collect();
        for (rule, clause) in weighed.iter_mut().enumerate() {
            clause.body.extend(factors(rule).iter().flat_map(|factor| factor.body.clone()));
        }
        let clauses = self.clauses_by_rule(&weighed);
        let mut sorts = Sorts::new(self);
        let variables: Vec<_> = clauses.iter().map(|run| sorts.clause(run.relation, run.clause)).collect();
        let is_input = |id: RelationId| matches!(self.relations[id].origin, Origin::Input | Origin::Item);
        let varies = self.reaching(is_input, |_| true);
        for (run, first) in clauses.iter().zip(variables) {
            let judge = Judge { sorts: &sorts, varies: &varies, run, first };
            let own = if std::ptr::eq(run.clause, &weighed[run.rule]) { factors(run.rule) } else { &[] };
            let fault = own.iter().find_map(|factor| judge.fault_of_factor(factor)).or_else(|| judge.fault());
            if let Some((place, fault, remedy)) = fault {
                return Err(self.not_for_automata(run.rule, place, fault).help(remedy));
            }
        }
        Ok(())
    }

    pub(crate) fn not_for_automata(&self, rule: usize, place: &Place, fault: &str) -> Error {
        let (system, rule) = (&self.name, &self.rules[rule].figure.name);
        self.error(place, format!("`{system}` cannot take an automaton as its input: rule `{rule}` {fault}"))
    }

    /// The clauses that the rules run, each with the first rule that does.
    fn clauses_by_rule<'p>(&'p self, of_rules: &'p [Clause]) -> Vec<Run<'p>> {
        let (mut runs, mut is_seen) = (vec![], vec![[false; 2]; self.relations.len()]);
        for (number, rule) in self.rules.iter().enumerate() {
            let mut todo =
                vec![Run { rule: number, relation: rule.relation, clause: &of_rules[number], prunes: false }];
            while let Some(run) = todo.pop() {
                for id in
                    run.clause.body.iter().flat_map(Goal::descendants).filter_map(|(goal, _)| goal.relation())
                {
                    let prunes = run.prunes || self.relations[id].prunes;
                    if !std::mem::replace(&mut is_seen[id][usize::from(prunes)], true) {
                        let called = self.relations[id].clauses.iter();
                        todo.extend(called.map(|clause| Run { rule: number, relation: id, clause, prunes }));
                    }
                }
                runs.push(run);
            }
        }
        runs
    }
}

struct Run<'p> {
    rule: usize,
    relation: RelationId,
    clause: &'p Clause,
    /// Whether it runs for a table that only prunes.
    prunes: bool,
}

/// Sorts the places that hold terms: two are of one sort if a term can pass between them
/// (Steensgaard 1996). The positions are one such sort.
struct Sorts<'p> {
    store: &'p Store,
    parents: Vec<usize>,
    /// For a sort's root: the sort of each argument, by functor and place.
    arguments: Vec<Vec<((Term, usize), usize)>>,
    /// The sort of each relation's first column; the others follow.
    columns: Vec<usize>,
}

impl<'p> Sorts<'p> {
    fn new(program: &'p Program) -> Self {
        let mut sorts = Self { store: &program.store, parents: vec![], arguments: vec![], columns: vec![] };
        sorts.columns = program.relations.iter().map(|relation| sorts.add(relation.arity)).collect();
        for column in [sorts.columns[WORD] + 2, sorts.columns[LENGTH], sorts.columns[POSITION]] {
            sorts.merge(sorts.columns[WORD], column);
        }
        sorts
    }

    fn add(&mut self, count: usize) -> usize {
        let first = self.parents.len();
        self.parents.extend(first..first + count);
        self.arguments.resize(first + count, vec![]);
        first
    }

    fn root(&self, mut sort: usize) -> usize {
        while self.parents[sort] != sort {
            sort = self.parents[sort];
        }
        sort
    }

    fn is_position(&self, sort: usize) -> bool {
        self.root(sort) == self.root(self.columns[WORD])
    }

    fn argument(&self, sort: usize, key: (Term, usize)) -> Option<usize> {
        self.arguments[self.root(sort)].iter().find(|(known, _)| *known == key).map(|(_, inner)| *inner)
    }

    fn merge(&mut self, a: usize, b: usize) {
        let mut todo = vec![(a, b)];
        while let Some((a, b)) = todo.pop() {
            let (kept, gone) = (self.root(a).min(self.root(b)), self.root(a).max(self.root(b)));
            self.parents[gone] = kept;
            for (key, inner) in if kept == gone { vec![] } else { std::mem::take(&mut self.arguments[gone]) }
            {
                match self.argument(kept, key) {
                    Some(known) => todo.push((known, inner)),
                    None => self.arguments[kept].push((key, inner)),
                }
            }
        }
    }

    /// `first` is the sort of the clause's first variable.
    fn put(&mut self, sort: usize, term: Term, first: usize) {
        if let Some(variable) = term.as_var() {
            self.merge(sort, first + variable);
        } else if !term.is_ground() {
            for (at, &arg) in self.store.args(term).iter().enumerate() {
                let key = (self.store.functor(term), at);
                let inner = self.argument(sort, key).unwrap_or_else(|| {
                    let (root, inner) = (self.root(sort), self.add(1));
                    self.arguments[root].push((key, inner));
                    inner
                });
                deep(|| self.put(inner, arg, first));
            }
        }
    }

    /// Returns the sort of its first variable.
    fn clause(&mut self, relation: RelationId, clause: &Clause) -> usize {
        let first = self.add(clause.names.len());
        let goals = clause
            .body
            .iter()
            .flat_map(Goal::descendants)
            .map(|(goal, _)| (goal.relation(), Some(&goal.kind), &goal.args));
        for (relation, kind, args) in goals.chain([(Some(relation), None, &clause.head)]) {
            let is_equation = matches!(
                kind,
                Some(GoalKind::Builtin(
                    Builtin::Unify | Builtin::Copy | Builtin::Freeze | Builtin::Thaw | Builtin::Sort
                )) | Some(GoalKind::Aggregate(Aggregate::First | Aggregate::Min | Aggregate::Max, _))
            );
            let shared = is_equation.then(|| self.add(1));
            for (at, &arg) in args.iter().enumerate() {
                if let Some(sort) = relation.map(|id| self.columns[id] + at).or(shared) {
                    self.put(sort, arg, first);
                }
            }
        }
        first
    }

    /// Whether the term has a number other than 0 where a position goes.
    fn numbers_a_position(&self, sort: usize, term: Term) -> bool {
        let mut args = self.store.args(term).iter().enumerate();
        self.store.as_int(term).is_some_and(|number| number != 0 && self.is_position(sort))
            || args.any(|(at, &arg)| {
                let inner = self.argument(sort, (self.store.functor(term), at));
                inner.is_some_and(|inner| deep(|| self.numbers_a_position(inner, arg)))
            })
    }
}

struct Judge<'j> {
    sorts: &'j Sorts<'j>,
    /// Whether each relation depends on the input.
    varies: &'j [bool],
    run: &'j Run<'j>,
    first: usize,
}

impl<'j> Judge<'j> {
    /// A place, what is done there, and a remedy.
    fn fault(&self) -> Option<(&'j Place, &'static str, &'static str)> {
        let Run { relation, clause, .. } = *self.run;
        let mut goals = clause.body.iter().flat_map(Goal::descendants);
        let in_body = goals.find_map(|(goal, enclosed)| {
            self.fault_of(goal, enclosed).map(|(fault, remedy)| (&goal.place, fault, remedy))
        });
        in_body.or_else(|| {
            self.has_number(relation, &clause.head).then_some((
                &clause.place,
                "names a position by its number",
                MATCH_POSITIONS,
            ))
        })
    }

    /// A weight is found apart from the path that its inference reads.
    fn fault_of_factor(&self, factor: &'j Factor) -> Option<(&'j Place, &'static str, &'static str)> {
        let mut variables = vec![];
        for term in factor.context.into_iter().chain([factor.value]) {
            self.sorts.store.collect_variables(term, &mut variables);
        }
        let mut goals = factor.body.iter().flat_map(Goal::descendants);
        if goals.any(|(goal, _)| self.reads_input(std::slice::from_ref(goal))) {
            let remedy = "look it up among the rule's own conditions";
            return Some((&factor.place, "has the input or an item in the conditions of a weight", remedy));
        }
        let has_position = variables.iter().any(|variable| self.sorts.is_position(self.first + variable));
        has_position.then_some((&factor.place, "has a position in its weight", MATCH_POSITIONS))
    }

    fn has_number(&self, relation: RelationId, args: &[Term]) -> bool {
        (self.sorts.columns[relation]..)
            .zip(args)
            .any(|(sort, &arg)| self.sorts.numbers_a_position(sort, arg))
    }

    fn fault_of(&self, goal: &Goal, enclosed: bool) -> Option<(&'static str, &'static str)> {
        let is_position =
            |arg: &Term| arg.as_var().is_some_and(|variable| self.sorts.is_position(self.first + variable));
        let is_unused =
            |arg: Term| arg.as_var().is_some_and(|variable| self.run.clause.names[variable].starts_with('_'));
        let on_positions = goal.args.iter().any(is_position);
        let is_numbered =
            goal.args.iter().any(|&arg| self.sorts.store.as_int(arg).is_some_and(|number| number != 0));
        match (&goal.kind, goal.relation()) {
            (_, Some(id)) if enclosed && self.varies[id] => Some((
                "has the input or an item inside `not` or an aggregate",
                "that would look at all paths at once; say what must hold instead",
            )),
            (GoalKind::Builtin(Builtin::Compute(_)), _) if on_positions => {
                Some(("does arithmetic on a position", MATCH_POSITIONS))
            }
            (
                GoalKind::Builtin(
                    Builtin::Compare(_) | Builtin::Differ | Builtin::Identical | Builtin::Before,
                ),
                _,
            )
            | (
                GoalKind::Aggregate(Aggregate::Min | Aggregate::Max | Aggregate::Sum | Aggregate::Count, _),
                _,
            ) if on_positions => Some(("compares positions", MATCH_POSITIONS)),
            (GoalKind::Builtin(Builtin::Unify), _) if on_positions && is_numbered => {
                Some(("names a position by its number", MATCH_POSITIONS))
            }
            (_, Some(id)) if self.has_number(id, &goal.args) => {
                Some(("names a position by its number", MATCH_POSITIONS))
            }
            (GoalKind::Not(body), _)
                if body.iter().flat_map(|inner| &inner.args).any(is_position) && !self.reads_input(body) =>
            {
                Some(("compares positions", MATCH_POSITIONS))
            }
            (_, Some(WORD)) if !self.run.prunes && (is_unused(goal.args[0]) || is_unused(goal.args[2])) => {
                Some((
                    "looks at a word without reading it",
                    "the word may lie on another path; if that only spares work, look in a `table … prunes`",
                ))
            }
            _ => None,
        }
    }

    fn reads_input(&self, body: &[Goal]) -> bool {
        body.iter().any(|goal| goal.relation().is_some_and(|id| self.varies[id]))
    }
}
