//! Which undeclared helpers are read as tables. All others are run on demand, however the engine runs them.

use std::collections::BTreeSet;

use super::program::{APPEND, Clause, Goal, Key, Kind, Program, Variables, variables};
use super::term::Term;
use super::waiting::{in_reading_order, solve_equations};

/// Puts every clause in reading order, and declares the helpers that are read as tables.
/// `None` if the language refuses the program.
pub fn settled(mut program: Program) -> Option<Program> {
    for clause in program.clauses.iter().filter(|clause| program.kind(&clause.relation) == Kind::Helper) {
        in_reading_order(clause, true)?;
    }
    let (fit, written) = (fit_for_tables(&program), program.clauses.clone());
    let ordered =
        program.clauses.iter().map(|clause| in_reading_order(clause, !fit.contains(&clause.relation)));
    program.clauses = ordered.collect::<Option<_>>()?;
    let premises: BTreeSet<_> =
        program.clauses.iter().flat_map(|rule| &rule.premises).map(|(key, _)| key).collect();
    if premises.iter().any(|premise| !fit.contains(*premise)) {
        return None;
    }
    let judge = Judge { program: &program, fit: &fit };
    let is_helper = |key: &Key| program.kind(key) == Kind::Helper;
    let is_recursive = |key: &Key| program.dependencies(key, |_| true).contains(key);
    let is_table =
        |key: &&Key| premises.contains(key) || is_recursive(key) && !judge.tests_its_head(key, &[]);
    let tables: Vec<Key> = fit.iter().filter(|key| is_helper(key)).filter(is_table).cloned().collect();
    let is_testing = |key: &&Key| is_helper(key) && !tables.contains(key) && judge.tests_its_head(key, &[]);
    let on_demand: Vec<Key> = fit.iter().filter(is_testing).cloned().collect();
    for (clause, written) in program.clauses.iter_mut().zip(&written) {
        if on_demand.contains(&clause.relation) {
            *clause = in_reading_order(written, true)?;
        }
    }
    for table in tables {
        program.relations.get_mut(&table)?.kind = Kind::Table;
    }
    Some(program)
}

/// The stored relations, and the helpers whose clauses can be run with no argument given, bind all
/// their arguments and build no larger term through recursion.
fn fit_for_tables(program: &Program) -> BTreeSet<Key> {
    let mut fit: BTreeSet<Key> = program.relations.keys().cloned().collect();
    loop {
        let judge = Judge { program, fit: &fit };
        let is_unfit = |clause: &&Clause| {
            program.kind(&clause.relation) == Kind::Helper
                && fit.contains(&clause.relation)
                && !judge.fits(clause)
        };
        let unfit: BTreeSet<Key> =
            program.clauses.iter().filter(is_unfit).map(|c| c.relation.clone()).collect();
        if unfit.is_empty() {
            return fit;
        }
        fit = &fit - &unfit;
    }
}

struct Judge<'a> {
    program: &'a Program,
    /// These are taken to have ground rows.
    fit: &'a BTreeSet<Key>,
}

/// The calls that are being judged: a helper, its ground arguments at the start, and a guess at those in the end.
type Open = [(Key, Vec<bool>, Vec<bool>)];

fn ground_arguments(args: &[Term], ground: &Variables) -> Vec<bool> {
    args.iter().map(|arg| arg.variables().iter().all(|variable| ground.contains(variable))).collect()
}

fn variables_where(args: &[Term], chosen: &[bool]) -> Variables {
    args.iter().zip(chosen).filter(|(_, chosen)| **chosen).flat_map(|(arg, _)| arg.variables()).collect()
}

fn call(goal: &Goal) -> Option<(Key, &[Term])> {
    match goal {
        Goal::Call(key, args) => Some((key.clone(), args)),
        Goal::Append(args) => Some((APPEND.into(), args)),
        _ => None,
    }
}

impl Judge<'_> {
    fn fits(&self, clause: &Clause) -> bool {
        let Some(Clause { conditions, .. }) = in_reading_order(clause, false) else { return false };
        let ground_before = |at: usize| self.ground_after(&conditions[..at], Variables::new(), &[]);
        let is_aimless = |at: usize| {
            call(&conditions[at]).is_some_and(|(key, args)| {
                !self.fit.contains(&key) && !ground_arguments(args, &ground_before(at)).contains(&true)
            })
        };
        variables(&clause.head).is_subset(&ground_before(conditions.len()))
            && !(0..conditions.len()).any(is_aimless)
            && !self.grows(clause)
    }

    /// Whether a recursive clause can conclude a term that no row held.
    fn grows(&self, clause: &Clause) -> bool {
        let is_recursive = |key: &Key| self.program.dependencies(key, |_| true).contains(&clause.relation);
        let (mut held, mut held_elsewhere, mut goals) =
            (Variables::new(), Variables::new(), clause.conditions.clone());
        while let Some(goal) = goals.pop() {
            match &goal {
                Goal::Or(branches) => goals.extend(branches.concat()),
                Goal::Call(key, args) if self.fit.contains(key) => {
                    held.extend(variables(args));
                    held_elsewhere.extend(variables(args).into_iter().filter(|_| !is_recursive(key)));
                }
                _ => {}
            }
        }
        let is_old = |arg: &Term| match arg {
            Term::Var(variable) => held.contains(variable),
            _ => arg.variables().iter().all(|variable| held_elsewhere.contains(variable)),
        };
        clause.reads().iter().any(|(key, _)| is_recursive(key)) && !clause.head.iter().all(is_old)
    }

    fn ground_after(&self, goals: &[Goal], ground: Variables, open: &Open) -> Variables {
        self.ground_under(goals, ground, &mut vec![], open)
    }

    /// `equations` are those of which neither side is ground yet.
    fn ground_under(
        &self,
        goals: &[Goal],
        mut ground: Variables,
        equations: &mut Vec<[Variables; 2]>,
        open: &Open,
    ) -> Variables {
        let equation = |a: &Term, b: &Term| [a, b].map(|side| side.variables().into_iter().collect());
        for goal in goals {
            match goal {
                Goal::Call(..) | Goal::Append(_) => {
                    let (key, args) = call(goal).unwrap();
                    ground.extend(variables_where(
                        args,
                        &self.answer(&key, ground_arguments(args, &ground), open),
                    ));
                }
                Goal::Builtin("=" | "==", args) => equations.push(equation(&args[0], &args[1])),
                Goal::Builtin(name, args) => {
                    ground.extend(match (*name, &ground_arguments(args, &ground)[..]) {
                        ("sort" | "copy", [true, _]) | ("parts", [true, _, _] | [_, _, true]) => {
                            variables(args)
                        }
                        ("freeze" | "feature" | "parts", _) => variables(&args[1..2]),
                        ("characters" | "ground" | "atom" | "number" | "<" | "<=" | ">" | ">=", _) => {
                            variables(args)
                        }
                        ("+" | "-" | "*" | "div" | "mod", _) => variables(args),
                        _ => Variables::new(),
                    })
                }
                Goal::Not(_) => {}
                Goal::Or(branches) => {
                    let each = branches.iter().map(|branch| {
                        self.ground_under(branch, ground.clone(), &mut equations.clone(), open)
                    });
                    ground = each.reduce(|a, b| &a & &b).unwrap();
                }
                Goal::Aggregate { kind, result, template, body, .. } => {
                    let mut inner = equations.clone();
                    let inside = self.ground_under(body, ground.clone(), &mut inner, open);
                    if *kind == "first" {
                        ground = inside;
                        *equations = inner;
                        equations.push(equation(result, template));
                    } else if matches!(*kind, "count" | "sum")
                        || template.variables().iter().all(|v| inside.contains(v))
                    {
                        ground.extend(result.variables());
                    }
                }
            }
            solve_equations(equations, &mut ground);
        }
        ground
    }

    /// Which arguments are ground once a call has succeeded.
    fn answer(&self, key: &Key, given: Vec<bool>, open: &Open) -> Vec<bool> {
        let mut guess = vec![true; given.len()];
        if self.fit.contains(key) {
            return guess;
        }
        if let Some((.., guess)) = open.iter().find(|call| (&call.0, &call.1) == (key, &given)) {
            return guess.clone();
        }
        loop {
            let (open, mut found) =
                ([open, &[(key.clone(), given.clone(), guess.clone())]].concat(), guess.clone());
            for clause in self.program.clauses_of(key).filter_map(|clause| in_reading_order(clause, true)) {
                let ground =
                    self.ground_after(&clause.conditions, variables_where(&clause.head, &given), &open);
                found
                    .iter_mut()
                    .zip(ground_arguments(&clause.head, &ground))
                    .for_each(|(all, own)| *all &= own);
            }
            if found == guess {
                return guess;
            }
            guess = found;
        }
    }

    /// Whether some clause tests, or runs `first` over, a variable of its head that is not yet bound.
    fn tests_its_head(&self, key: &Key, callers: &[Key]) -> bool {
        let callers = [callers, std::slice::from_ref(key)].concat();
        let mut clauses = self.program.clauses_of(key);
        clauses.any(|clause| {
            self.tests(&clause.conditions, &Variables::new(), &variables(&clause.head), &callers)
        })
    }

    fn tests(&self, goals: &[Goal], given: &Variables, head: &Variables, callers: &[Key]) -> bool {
        goals.iter().enumerate().any(|(at, goal)| {
            let ground = self.ground_after(&goals[..at], given.clone(), &[]);
            let is_open = |inputs: Variables| !(&inputs & head).is_subset(&ground);
            match goal {
                Goal::Call(key, args) if self.program.kind(key) == Kind::Helper && !callers.contains(key) => {
                    is_open(variables(args)) && self.tests_its_head(key, callers)
                }
                Goal::Call(..)
                | Goal::Append(_)
                | Goal::Builtin("=" | "!=" | "+" | "-" | "*" | "div" | "mod", _) => false,
                Goal::Builtin("copy" | "freeze" | "thaw" | "sort" | "features" | "characters", args) => {
                    is_open(variables(&args[..1]))
                }
                // It takes a ground term apart, and else needs to see the name and the arguments.
                Goal::Builtin("parts", args) => {
                    !variables(&args[..1]).is_subset(&ground) && is_open(variables(args))
                }
                Goal::Or(branches) => {
                    branches.iter().any(|branch| self.tests(branch, &ground, head, callers))
                }
                Goal::Aggregate { body, .. } => is_open(body.iter().flat_map(Goal::variables).collect()),
                _ => is_open(goal.variables()),
            }
        })
    }
}
