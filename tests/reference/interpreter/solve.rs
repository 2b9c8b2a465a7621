//! Finds all the answers to a goal, in order, as a list.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::bindings::{Bindings, Row};
use super::builtins;
use super::program::{APPEND, Clause, Goal, Key, Kind, Program, Variables};
use super::term::{NIL, TUPLE, Term};

/// How sure it is that the engine reaches a faulty goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fault {
    /// It is beside a solution, where one may be all that matters.
    Possible,
    Certain,
}

pub type Answer = Result<Bindings, Fault>;

const MOST_STEPS: usize = 150_000;
const MOST_DEPTH: usize = 30;

pub struct Solver<'p> {
    pub program: &'p Program,
    /// Each stored relation's rows, in the order in which `first` and `list` see them.
    pub rows: BTreeMap<Key, Vec<Rc<Row>>>,
    /// What `not` and aggregates take the rows of their own recursion to be.
    pub assumed: BTreeMap<Key, Vec<Rc<Row>>>,
    is_enclosed: bool,
    /// The built-ins and other constructs that have had a solution.
    pub exercised: BTreeSet<&'static str>,
    steps: usize,
    depth: usize,
}

impl<'p> Solver<'p> {
    pub fn new(program: &'p Program) -> Self {
        let rows = program.relations.keys().map(|key| (key.clone(), vec![])).collect();
        Self {
            program,
            rows,
            assumed: BTreeMap::new(),
            is_enclosed: false,
            exercised: BTreeSet::new(),
            steps: 0,
            depth: 0,
        }
    }

    /// From here on nothing has an answer, and the results mean nothing.
    pub fn give_up(&mut self) {
        self.steps = MOST_STEPS;
    }

    pub fn has_given_up(&self) -> bool {
        self.steps >= MOST_STEPS
    }

    /// `base` is the variable that the clause's first stands for.
    pub fn all(&mut self, goals: &[Goal], base: usize, start: Bindings) -> Vec<Answer> {
        goals.iter().fold(vec![Ok(start)], |answers, goal| {
            let extended = |answer: Answer| match answer {
                Ok(bindings) => self.one(goal, base, bindings),
                Err(fault) => vec![Err(fault)],
            };
            answers.into_iter().flat_map(extended).collect()
        })
    }

    fn enclosed(&mut self, goals: &[Goal], base: usize, start: Bindings) -> Vec<Answer> {
        let was_enclosed = std::mem::replace(&mut self.is_enclosed, true);
        let answers = self.all(goals, base, start);
        self.is_enclosed = was_enclosed;
        answers
    }

    /// Each row that matches, with the bindings that it gives.
    pub fn matches(
        &mut self,
        relation: &str,
        args: &[Term],
        bindings: &Bindings,
    ) -> Vec<(Rc<Row>, Bindings)> {
        if self.has_given_up() {
            return vec![];
        }
        let likely =
            |row: &&Rc<Row>| !args.iter().zip(&row.args).any(|(arg, value)| bindings.clash(arg, value));
        let matched = |row: &Rc<Row>| {
            let mut bindings = bindings.clone();
            bindings.match_row(args, row).then(|| (row.clone(), bindings))
        };
        let rows = self.assumed.get(relation).filter(|_| self.is_enclosed).unwrap_or(&self.rows[relation]);
        let found: Vec<_> = rows.iter().filter(likely).filter_map(matched).collect();
        self.steps += found.len();
        found
    }

    fn one(&mut self, goal: &Goal, base: usize, mut bindings: Bindings) -> Vec<Answer> {
        self.steps += 1;
        let shifted = |args: &[Term]| args.iter().map(|arg| arg.shifted(base)).collect::<Vec<_>>();
        let (construct, answers) = match goal {
            _ if self.has_given_up() => return vec![],
            Goal::Call(relation, args) if self.program.kind(relation) == Kind::Helper => {
                ("helper", excused(self.call(relation, &shifted(args), &bindings)))
            }
            Goal::Call(relation, args) => (
                "lookup",
                self.matches(relation, &shifted(args), &bindings)
                    .into_iter()
                    .map(|(_, found)| Ok(found))
                    .collect(),
            ),
            Goal::Append(args) => ("++", self.call(APPEND, &shifted(args), &bindings)),
            Goal::Builtin(name, args) => {
                (*name, outcome(builtins::holds(name, &shifted(args), &mut bindings), bindings))
            }
            Goal::Or(branches) => (
                "or",
                excused(
                    branches.iter().flat_map(|branch| self.all(branch, base, bindings.clone())).collect(),
                ),
            ),
            Goal::Not(body) => {
                let (solutions, mut faults): (Vec<_>, Vec<_>) =
                    excused(self.enclosed(body, base, bindings.clone())).into_iter().partition(Result::is_ok);
                faults.extend(solutions.is_empty().then_some(Ok(bindings)));
                ("not", faults)
            }
            Goal::Aggregate { kind: "first", result, template, body, .. } => {
                let mut answers = self.enclosed(body, base, bindings);
                if let Some(first) = answers.iter().position(Result::is_ok) {
                    answers.truncate(first + 1);
                    let mut found = answers.remove(first).expect("a solution");
                    let holds = found.equate(&result.shifted(base), &template.shifted(base));
                    answers.extend(outcome(Some(holds), found));
                }
                ("first", answers)
            }
            Goal::Aggregate { kind, result, template, body, locals } => {
                let (solutions, mut answers): (Vec<_>, Vec<_>) =
                    self.enclosed(body, base, bindings.clone()).into_iter().partition(Result::is_ok);
                let terms =
                    collected(kind, &template.shifted(base), locals, base, solutions.into_iter().flatten());
                let holds = aggregated(kind, terms, &mut bindings)
                    .map(|value| value.is_some_and(|value| bindings.equate(&result.shifted(base), &value)));
                answers.extend(outcome(holds, bindings));
                (*kind, answers)
            }
        };
        self.exercised.extend(answers.iter().any(Result::is_ok).then_some(construct));
        answers
    }

    fn call(&mut self, helper: &str, args: &[Term], bindings: &Bindings) -> Vec<Answer> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            self.give_up();
        }
        let program = self.program;
        let run = |clause: &Clause| {
            let mut bindings = bindings.clone();
            let base = bindings.fresh(clause.variables);
            let fits =
                args.iter().zip(&clause.head).all(|(arg, own)| bindings.equate(arg, &own.shifted(base)));
            if fits { self.all(&clause.conditions, base, bindings) } else { vec![] }
        };
        let answers = program.clauses_of(helper).flat_map(run).collect();
        self.depth -= 1;
        answers
    }
}

/// `None` is a fault.
fn outcome(holds: Option<bool>, bindings: Bindings) -> Vec<Answer> {
    match holds {
        Some(true) => vec![Ok(bindings)],
        Some(false) => vec![],
        None => vec![Err(Fault::Certain)],
    }
}

/// Where there is a solution, the engine may stop short of the faults.
fn excused(answers: Vec<Answer>) -> Vec<Answer> {
    let is_solved = answers.iter().any(Result::is_ok);
    answers
        .into_iter()
        .map(|answer| answer.map_err(|fault| if is_solved { Fault::Possible } else { fault }))
        .collect()
}

/// A snapshot of the template for each distinct value of it, or for each distinct solution.
fn collected(
    kind: &str,
    template: &Term,
    locals: &Variables,
    base: usize,
    solutions: impl Iterator<Item = Bindings>,
) -> Vec<Term> {
    let locals: Vec<_> = locals.iter().map(|local| Term::Var(base + local)).collect();
    let identity =
        if matches!(kind, "list" | "sum") { Term::compound(TUPLE, &locals) } else { template.clone() };
    let mut seen = BTreeSet::new();
    solutions
        .filter(|found| seen.insert(found.snapshot(&identity)))
        .map(|found| found.snapshot(template))
        .collect()
}

/// `None` is a fault, and `Some(None)` a failure.
fn aggregated(kind: &str, mut terms: Vec<Term>, bindings: &mut Bindings) -> Option<Option<Term>> {
    if !matches!(kind, "list" | "sum") {
        terms.sort();
    }
    let copies: Vec<_> = terms.iter().map(|term| bindings.renamed(term)).collect();
    Some(match kind {
        "count" => Some(Term::Int(copies.len() as i64)),
        "sum" => Some(copies.iter().try_fold(Term::Int(0), |sum, term| builtins::computed("+", &sum, term))?),
        "min" => copies.first().cloned(),
        "max" => copies.last().cloned(),
        _ => Some(Term::list(&copies, Term::atom(NIL))),
    })
}
