//! Solves goals with the unifier, depth-first.
//!
//! Each solution is passed to a continuation. Whoever has an alternative to try undoes the
//! bindings; a halt undoes nothing, so the caller that asked for one solution keeps it.

use super::chart::Item;
use super::limits::{Flow, Halt, Limit};
use super::machine::Machine;
use crate::lang::RelationId;
use crate::plan::{Scan, Step};
use crate::term::{Term, Value, deep};

pub(crate) type Next<'k, 'a> = &'k mut dyn FnMut(&mut Machine<'a>) -> Flow;

impl<'a> Machine<'a> {
    /// Whether the search that gave this result stopped at a solution.
    pub(crate) fn found(solved: Flow) -> Flow<bool> {
        match solved {
            Ok(()) => Ok(false),
            Err(Halt::Found) => Ok(true),
            Err(halt) => Err(halt),
        }
    }

    /// Keeps the bindings of the first solution, if there is one.
    pub(crate) fn solve_once(&mut self, steps: &'a [Step], frame: u32) -> Flow<bool> {
        let mark = self.bindings.mark();
        let found = Self::found(self.solve(steps, frame, &mut |_| Err(Halt::Found)))?;
        if !found {
            self.bindings.undo(mark);
        }
        Ok(found)
    }

    /// Runs a rule on each of these rows of the triggering relation, as if each were the latest.
    pub(super) fn fire(
        &mut self,
        routine: usize,
        trigger: Option<u32>,
        rows: impl Iterator<Item = u32>,
    ) -> Flow {
        let (routine, variant) = &self.plan.routines[routine];
        self.budget.variant = Some(*variant);
        for row in rows {
            self.tallies[*variant].attempts += 1;
            self.trigger = row;
            trigger.into_iter().for_each(|relation| self.chart.tables[relation as usize].visible = row + 1);
            let (mark, frame) = (self.bindings.mark(), self.bindings.frame(routine.variables));
            self.solve(&routine.steps, frame, &mut |machine| machine.infer_bound(*variant, frame))?;
            self.bindings.undo(mark);
        }
        Ok(())
    }

    pub(crate) fn solve(&mut self, steps: &'a [Step], frame: u32, next: Next<'_, 'a>) -> Flow {
        if steps.is_empty() { next(self) } else { deep(|| self.solve_steps(steps, frame, next)) }
    }

    fn solve_steps(&mut self, mut steps: &'a [Step], frame: u32, next: Next<'_, 'a>) -> Flow {
        while let [step, rest @ ..] = steps {
            let holds = match step {
                Step::Builtin { builtin, args, fresh, place } => {
                    self.builtin(*builtin, args, frame, *fresh, place)?
                }
                Step::Aggregate(aggregate) => self.aggregate(aggregate, frame)?,
                Step::Not(body) => {
                    let mark = self.bindings.mark();
                    let found = self.solve_once(body, frame)?;
                    self.bindings.undo(mark);
                    !found
                }
                _ if rest.is_empty() => return self.branch(step, frame, next),
                _ => return self.branch(step, frame, &mut |machine| machine.solve(rest, frame, next)),
            };
            if !holds || !self.bindings.constraints_hold(&self.store) {
                return Ok(());
            }
            steps = rest;
        }
        next(self)
    }

    /// A step that may have several solutions.
    fn branch(&mut self, step: &'a Step, frame: u32, next: Next<'_, 'a>) -> Flow {
        match step {
            Step::Scan(scan) => self.scan(scan, frame, next),
            Step::Call { helper, args } => self.call(*helper, args, frame, next),
            Step::Or(branches) => branches.iter().try_for_each(|branch| {
                let mark = self.bindings.mark();
                self.solve(branch, frame, next)?;
                self.bindings.undo(mark);
                Ok(())
            }),
            _ => Ok(()),
        }
    }

    fn call(&mut self, helper: RelationId, args: &[Term], caller: u32, next: Next<'_, 'a>) -> Flow {
        self.budget.helper = Some(helper);
        if self.depth >= self.limits.depth {
            return Err(Halt::Limit(Limit::Depth));
        }
        let mark = self.bindings.mark();
        for (clause, routine) in
            self.plan.program.relations[helper].clauses.iter().zip(&self.plan.queries.helpers[helper])
        {
            self.tick()?;
            if clause
                .head
                .iter()
                .zip(args)
                .any(|(&parameter, &arg)| self.clashes(parameter, Value::new(arg, caller)))
            {
                continue;
            }
            let frame = self.bindings.frame(routine.variables);
            let matches =
                self.bindings.match_row(&self.store, (&clause.head, frame), (args, caller), u64::MAX);
            if matches && self.bindings.constraints_hold(&self.store) {
                self.depth += 1;
                let solved = self.solve(&routine.steps, frame, next);
                self.depth -= 1;
                solved?;
            }
            self.bindings.undo(mark);
        }
        Ok(())
    }

    /// Whether the outermost symbols differ, which rules a clause out before it is given a frame.
    #[inline(always)]
    fn clashes(&self, parameter: Term, argument: Value) -> bool {
        if parameter.is_var() {
            return false;
        }
        let argument = self.walk(argument).term;
        match (parameter.is_compound(), argument.is_compound()) {
            (true, true) => self.store.functor(parameter) != self.store.functor(argument),
            _ => {
                parameter != argument
                    && !argument.is_var()
                    && !(parameter.is_record() && argument.is_record())
            }
        }
    }

    fn scan(&mut self, scan: &'a Scan, frame: u32, next: Next<'_, 'a>) -> Flow {
        let trigger = self.trigger;
        if scan.is_trigger {
            return self.try_row(scan, trigger, frame, next);
        }
        let (start, visible) = (self.candidates.len(), self.table(scan.relation).visible);
        self.find_candidates(scan.trie, scan.keys.iter().map(|&key| Value::new(key, frame)));
        let solved = (start..self.candidates.len()).try_for_each(|at| match self.candidates[at] {
            row if row >= visible || (scan.skip_trigger && row == trigger) => Ok(()),
            row => self.try_row(scan, row, frame, next),
        });
        self.candidates.truncate(start);
        solved
    }

    fn try_row(&mut self, scan: &'a Scan, number: u32, frame: u32, next: Next<'_, 'a>) -> Flow {
        self.tick()?;
        let mark = self.bindings.mark();
        let chart =
            self.shared.filter(|_| self.is_shared(scan.relation)).map_or(&self.chart, |shared| &shared.chart);
        let row = chart.tables[scan.relation].rows.get(number);
        let own = self.bindings.frame(self.store.variables(row));
        let matches = self.bindings.match_row(&self.store, (&scan.args, frame), (row, own), scan.fresh);
        if matches {
            row.get(scan.args.len())
                .into_iter()
                .for_each(|&constraints| self.bindings.assume(&self.store, constraints, own));
            if self.bindings.constraints_hold(&self.store) {
                scan.premise.into_iter().for_each(|premise| self.premise_rows[premise] = number);
                next(self)?;
            }
        }
        self.bindings.undo(mark);
        Ok(())
    }

    /// A new use of a row, as a term named for its relation.
    pub(crate) fn instantiate(&mut self, relation: RelationId, row: &[Term]) -> Value {
        let declared = &self.plan.program.relations[relation];
        let functor = self.store.atom(&declared.name);
        let term =
            if declared.arity == 0 { functor } else { self.store.compound(functor, &row[..declared.arity]) };
        Value::new(term, self.bindings.frame(self.store.variables(row)))
    }

    pub(crate) fn instantiate_item(&mut self, item: Item) -> Value {
        let row = self.row(item).to_vec();
        self.instantiate(item.relation, &row)
    }

    /// Unifies a pattern with a term only if that binds nothing in the term. `since` was taken
    /// after the term's frame was made and before the pattern's.
    pub(crate) fn matches(&mut self, pattern: Value, subject: Value, since: crate::term::Mark) -> bool {
        self.bindings.unify(&self.store, pattern, subject) && !self.bindings.bound_older(since)
    }
}
