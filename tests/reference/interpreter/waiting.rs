//! The reading order: left to right, but a goal that needs a variable waits for one that binds it.

use super::program::{Clause, Goal, Variables, variables};
use super::term::Term;

const ON_NUMBERS: [&str; 9] = ["+", "-", "*", "div", "mod", "<", "<=", ">", ">="];

/// What holds at one point of a body.
#[derive(Clone, Default)]
struct Point {
    bound: Variables,
    /// Equations of which neither side is bound yet.
    equations: Vec<[Variables; 2]>,
    /// What any goal so far could have touched. The other variables of an aggregate are its own.
    met: Variables,
}

/// The clause in reading order, or `None` if the language refuses it.
pub fn in_reading_order(clause: &Clause, is_head_bound: bool) -> Option<Clause> {
    let head = variables(&clause.head);
    let mut given: Variables = clause.premises.iter().flat_map(|(_, args)| variables(args)).collect();
    given.extend(head.iter().filter(|_| is_head_bound));
    let only_enclosed = &(&head - &given) - &all_visible(&clause.conditions);
    if clause.conditions.iter().any(|goal| !goal.variables().is_disjoint(&only_enclosed)) {
        return None;
    }
    let start = Point { bound: given.clone(), equations: vec![], met: given.clone() };
    Some(Clause { conditions: ordered(&clause.conditions, &given, start)?, ..clause.clone() })
}

/// The variables that are not enclosed by `not` or by a collecting aggregate.
fn visible(goal: &Goal) -> Variables {
    match goal {
        Goal::Not(_) => Variables::new(),
        Goal::Or(branches) => branches.iter().flat_map(|branch| all_visible(branch)).collect(),
        Goal::Aggregate { kind: "first", result, template, body, .. } => {
            &all_visible(body) | &variables(&[result.clone(), template.clone()])
        }
        Goal::Aggregate { result, .. } => result.variables().into_iter().collect(),
        _ => goal.variables(),
    }
}

fn all_visible(goals: &[Goal]) -> Variables {
    goals.iter().flat_map(visible).collect()
}

fn ordered(goals: &[Goal], outer: &Variables, mut point: Point) -> Option<Vec<Goal>> {
    let shared = outer | &all_visible(goals);
    let (mut waiting, mut done) = (goals.to_vec(), vec![]);
    while !waiting.is_empty() {
        let ready = waiting.iter().position(|goal| is_ready(goal, &shared, &point.bound));
        // When all wait, the first runs as it is; but arithmetic never does.
        let next = ready.or_else(|| waiting.iter().position(|goal| has_its_numbers(goal, &point.bound)))?;
        let goal = with_ordered_bodies(waiting.remove(next), &shared, &point)?;
        point.pass(&goal);
        done.push(goal);
    }
    Some(done)
}

fn with_ordered_bodies(goal: Goal, shared: &Variables, point: &Point) -> Option<Goal> {
    let order = |body: &Vec<Goal>| ordered(body, shared, point.clone());
    Some(match goal {
        Goal::Not(body) => Goal::Not(order(&body)?),
        Goal::Or(branches) => Goal::Or(branches.iter().map(order).collect::<Option<_>>()?),
        Goal::Aggregate { kind, result, template, body, .. } => {
            let locals = &body.iter().flat_map(Goal::variables).collect() - &point.met;
            Goal::Aggregate { kind, result, template, body: order(&body)?, locals }
        }
        _ => goal,
    })
}

fn has_its_numbers(goal: &Goal, bound: &Variables) -> bool {
    match goal {
        Goal::Builtin(name, args) if ON_NUMBERS.contains(name) => variables(&args[..2]).is_subset(bound),
        _ => true,
    }
}

fn is_ready(goal: &Goal, shared: &Variables, bound: &Variables) -> bool {
    let is_bound = |term: &Term| term.variables().iter().all(|variable| bound.contains(variable));
    let has_all_shared = |inner: Variables| (&inner & shared).is_subset(bound);
    match goal {
        Goal::Append(args) => is_bound(&args[0]) || is_bound(&args[2]),
        Goal::Or(_) | Goal::Aggregate { kind: "first", .. } => goal.bodies().iter().all(|body| {
            let by_the_end = bound | &all_visible(body);
            ordered(body, shared, Point { bound: bound.clone(), ..Point::default() }).is_some()
                && body
                    .iter()
                    .all(|inner| !matches!(inner, Goal::Not(_)) || is_ready(inner, shared, &by_the_end))
        }),
        Goal::Not(_) => has_all_shared(goal.variables()),
        Goal::Aggregate { template, body, .. } => {
            has_all_shared(body.iter().flat_map(Goal::variables).chain(template.variables()).collect())
        }
        _ => has_its_numbers(goal, bound),
    }
}

impl Point {
    fn pass(&mut self, goal: &Goal) {
        self.met.extend(visible(goal));
        match goal {
            Goal::Builtin("=", args) => self.equations.push([variables(&args[..1]), variables(&args[1..])]),
            Goal::Builtin("!=" | "==" | "var" | "unifiable" | "subsumes" | "before", _) => {}
            Goal::Builtin("copy" | "freeze" | "thaw" | "sort" | "characters", args) => {
                self.bound.extend(args[1].variables())
            }
            _ => self.bound.extend(visible(goal)),
        }
        solve_equations(&mut self.equations, &mut self.bound);
    }
}

/// Where one side of an equation is known, so is the other.
pub fn solve_equations(equations: &mut Vec<[Variables; 2]>, known: &mut Variables) {
    while let Some(solved) = equations.iter().position(|sides| sides.iter().any(|side| side.is_subset(known)))
    {
        known.extend(equations.remove(solved).into_iter().flatten());
    }
}
