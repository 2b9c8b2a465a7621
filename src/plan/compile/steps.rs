//! Compiles goals for the unifier: rules over items with variables, helpers, templates and reports.

use crate::lang::{Aggregate, Arithmetic, Builtin, Goal, GoalKind, Place, RelationId};
use crate::plan::ids::TrieId;
use crate::plan::meaning::Kind;
use crate::plan::order::{Join, Move, Start};
use crate::plan::rule_set::RuleSet;
use crate::plan::variables::{Variables, as_terms, of_goal, of_goals, of_terms};
use crate::term::{Store, Term, deep};

#[derive(Clone, Debug, Default)]
pub(crate) struct Routine {
    pub(crate) steps: Vec<Instruction>,
    pub(crate) variables: u32,
}

/// `fresh` has a bit for each variable that nothing has mentioned before the step.
#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Scan(Scan),
    Call {
        helper: RelationId,
        args: Box<[Term]>,
    },
    Builtin {
        builtin: Builtin,
        args: Box<[Term]>,
        fresh: u64,
        place: Place,
    },
    /// Arithmetic that just fails on anything but numbers.
    Solve {
        operator: Arithmetic,
        operands: [Term; 2],
        result: Term,
    },
    Not(Vec<Instruction>),
    Or(Vec<Vec<Instruction>>),
    Aggregate(Aggregation),
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregation {
    pub(crate) kind: Aggregate,
    pub(crate) result: Term,
    pub(crate) template: Term,
    /// A list of the variables that tell one solution from another.
    pub(crate) locals: Term,
    pub(crate) body: Vec<Instruction>,
    pub(crate) place: Place,
}

/// Matches the rows of a stored relation.
#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub(crate) relation: RelationId,
    pub(crate) args: Box<[Term]>,
    pub(crate) fresh: u64,
    pub(crate) trie: TrieId,
    /// What the goal has at each of the trie's paths.
    pub(crate) keys: Vec<Term>,
    /// Which premise of its rule this is.
    pub(crate) premise: Option<usize>,
    pub(crate) rows: Taken,
}

/// Which rows a scan takes. Each combination of rows is joined once, when the last of them is the trigger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Taken {
    All,
    Trigger,
    AllButTrigger,
}

/// One step into a compound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Selector {
    pub(crate) functor: Term,
    pub(crate) arity: usize,
    pub(crate) argument: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct KeyPath {
    pub(crate) column: usize,
    pub(crate) route: Vec<Selector>,
    /// The key is the whole ground term, not only its outermost symbol.
    pub(crate) exact: bool,
}

/// An index that works for rows and queries with variables: one level for each path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TrieSpec {
    pub(crate) relation: RelationId,
    pub(crate) paths: Vec<KeyPath>,
}

const MAX_PATHS: usize = 6;
/// A path gives at most two levels.
pub(crate) const MAX_TRIE_DEPTH: usize = 2 * MAX_PATHS;

fn fresh_bits(seen: &Variables) -> u64 {
    !seen.low_bits()
}

pub(super) struct StepCompiler<'a> {
    pub(super) store: &'a mut Store,
    pub(super) rules: &'a RuleSet,
    pub(super) tries: Vec<TrieSpec>,
}

/// The computation that finds the argument `unknown` of this one from the other two.
pub(super) fn solved_for(goal: &Goal, operator: Arithmetic, unknown: usize) -> (Arithmetic, [Term; 2], Term) {
    let [left, right, result] = [0, 1, 2].map(|at| goal.args[at]);
    match (operator, unknown) {
        (_, 2) => (operator, [left, right], result),
        (Arithmetic::Add, 0) => (Arithmetic::Subtract, [result, right], left),
        (Arithmetic::Add, _) => (Arithmetic::Subtract, [result, left], right),
        (_, 0) => (Arithmetic::Add, [result, right], left),
        _ => (Arithmetic::Subtract, [left, result], right),
    }
}

impl StepCompiler<'_> {
    pub(super) fn routine(&mut self, body: &[Goal], variables: usize, given: &Variables) -> Routine {
        Routine { steps: self.steps(body, &mut given.clone()), variables: variables as u32 }
    }

    /// One join of a rule that has this many variables.
    pub(super) fn join(&mut self, body: &[Goal], variables: usize, join: &Join) -> Routine {
        let trigger = if let Start::Trigger(at) = join.start { Some(at) } else { None };
        let (mut seen, mut routine) =
            (Variables::new(), Routine { steps: vec![], variables: variables as u32 });
        for chosen in &join.moves {
            let at = chosen.goal();
            let mut goal = body[at].clone();
            if let Move::Glimpse(_, taken) = chosen {
                goal.args = self.hiding(&goal.args, taken, variables);
                routine.variables *= 2;
            }
            let mut step = self.step(&goal, &mut seen);
            match (&mut step, chosen, &goal.kind) {
                (Instruction::Scan(scan), ..) => {
                    scan.premise =
                        goal.is_premise().then(|| body[..at].iter().filter(|goal| goal.is_premise()).count());
                    scan.rows =
                        match trigger.filter(|&trigger| body[trigger].relation() == Some(scan.relation)) {
                            Some(trigger) if at == trigger => Taken::Trigger,
                            Some(trigger) if at < trigger => Taken::AllButTrigger,
                            _ => Taken::All,
                        };
                }
                (_, &Move::Solve { unknown, .. }, &GoalKind::Builtin(Builtin::Compute(operator))) => {
                    let (operator, operands, result) = solved_for(&goal, operator, unknown);
                    step = Instruction::Solve { operator, operands, result };
                }
                _ => {}
            }
            routine.steps.push(step);
        }
        routine
    }

    /// The terms with a new variable, `offset` further on, for each that is not `taken`.
    fn hiding(&mut self, terms: &[Term], taken: &Variables, offset: usize) -> Vec<Term> {
        let hidden = |&term: &Term| match term.as_var() {
            Some(variable) if !taken.contains(variable) => Term::var((variable + offset) as u32),
            _ if term.is_var() || term.is_ground() => term,
            _ => {
                let args = self.store.args(term).to_vec();
                let args = deep(|| self.hiding(&args, taken, offset));
                self.store.compound(self.store.functor(term), &args)
            }
        };
        terms.iter().map(hidden).collect()
    }

    fn steps(&mut self, body: &[Goal], seen: &mut Variables) -> Vec<Instruction> {
        deep(|| body.iter().map(|goal| self.step(goal, seen)).collect())
    }

    fn step(&mut self, goal: &Goal, seen: &mut Variables) -> Instruction {
        let (args, fresh, place) = (Box::from(&goal.args[..]), fresh_bits(seen), goal.place.clone());
        let step = match &goal.kind {
            &(GoalKind::Premise(relation) | GoalKind::Call(relation) | GoalKind::Append(relation)) => {
                if self.rules.layouts[relation].stored {
                    let (trie, keys) = self.trie(relation, &args, seen);
                    Instruction::Scan(Scan {
                        relation,
                        args,
                        fresh,
                        trie,
                        keys,
                        premise: None,
                        rows: Taken::All,
                    })
                } else {
                    Instruction::Call { helper: relation, args }
                }
            }
            GoalKind::Builtin(Builtin::Unify) => {
                // The side with new variables is the pattern. One that both sides have is not fresh.
                let [left, right] = [0, 1].map(|side| of_terms(self.store, &args[side..=side]));
                let (args, subject) = if left.is_subset(seen) {
                    ([args[1], args[0]], left)
                } else {
                    ([args[0], args[1]], right)
                };
                Instruction::Builtin {
                    builtin: Builtin::Unify,
                    args: args.into(),
                    fresh: fresh & fresh_bits(&subject),
                    place,
                }
            }
            GoalKind::Builtin(builtin) => Instruction::Builtin { builtin: *builtin, args, fresh, place },
            GoalKind::Not(body) => return Instruction::Not(self.steps(body, &mut seen.clone())),
            GoalKind::Or(branches) => {
                Instruction::Or(branches.iter().map(|branch| self.steps(branch, &mut seen.clone())).collect())
            }
            GoalKind::Aggregate(kind, body) => {
                let locals = as_terms(&of_goals(self.store, body) - seen);
                let locals = self.store.list(&locals, Term::NIL);
                let body = self.steps(body, &mut seen.clone());
                let step = Instruction::Aggregate(Aggregation {
                    kind: *kind,
                    result: args[0],
                    template: args[1],
                    locals,
                    body,
                    place,
                });
                if *kind != Aggregate::First {
                    seen.extend(of_terms(self.store, &args[..1]));
                    return step;
                }
                step
            }
        };
        seen.extend(of_goal(self.store, goal));
        step
    }

    /// Keys on every constant, record and known variable of the pattern, ground columns first.
    pub(super) fn trie(
        &mut self,
        relation: RelationId,
        args: &[Term],
        seen: &Variables,
    ) -> (TrieId, Vec<Term>) {
        let store = &*self.store;
        let is_ground = |column: usize| {
            self.rules.meaning.columns(relation).is_some_and(|columns| columns.has(Kind::Ground, column))
        };
        let mut todo: Vec<_> =
            args.iter().enumerate().rev().map(|(column, &term)| (column, vec![], term)).collect();
        let mut keyed = vec![];
        while let Some((column, route, term)) = todo.pop().filter(|_| keyed.len() < MAX_PATHS) {
            if term.is_compound() && !term.is_ground() {
                let (functor, parts) = (store.functor(term), store.args(term));
                let step =
                    |argument| [&route[..], &[Selector { functor, arity: parts.len(), argument }]].concat();
                todo.extend(
                    parts.iter().enumerate().rev().map(|(argument, &part)| (column, step(argument), part)),
                );
            } else if term.as_var().is_none_or(|variable| seen.contains(variable)) {
                keyed.push((KeyPath { column, route, exact: false }, term));
            }
        }
        keyed.sort_by_key(|(path, _)| !is_ground(path.column));
        let may_be_compound = |(path, term): &&(KeyPath, Term)| {
            let is_position = self.rules.layouts[relation].positions >> path.column & 1 == 1;
            is_ground(path.column) && !is_position && (term.is_var() || term.is_compound())
        };
        let exact = keyed
            .iter()
            .filter(may_be_compound)
            .map(|(path, term)| (KeyPath { exact: true, ..path.clone() }, *term));
        keyed.extend(exact.collect::<Vec<_>>());
        let (paths, keys) = keyed.into_iter().unzip();
        let spec = TrieSpec { relation, paths };
        let trie = self.tries.iter().position(|known| *known == spec).unwrap_or_else(|| {
            self.tries.push(spec);
            self.tries.len() - 1
        });
        (TrieId::new(trie), keys)
    }
}
