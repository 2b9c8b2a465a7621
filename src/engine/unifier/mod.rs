//! Solves goals with the unifier, depth-first.
//!
//! Each solution is passed to a continuation. Whoever has an alternative to try undoes the
//! bindings; a halt undoes nothing, so the caller that asked for one solution keeps it.

mod aggregates;
pub(super) mod arithmetic;
mod builtins;

use arithmetic::Fault;
use builtins::Builtins;
use rustc_hash::FxHashSet;

use super::batch::RowId;
use super::limits::{Flow, Halt, Limit};
use super::machine::Machine;
use crate::lang::{Aggregate, Place, RelationId};
use crate::plan::{Aggregation, Instruction, Scan, Taken};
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
    pub(crate) fn solve_once(&mut self, steps: &'a [Instruction], frame: u32) -> Flow<bool> {
        let mark = self.bindings.mark();
        let found = Self::found(self.solve(steps, frame, &mut |_| Err(Halt::Found)))?;
        if !found {
            self.bindings.undo(mark);
        }
        Ok(found)
    }

    pub(crate) fn solve(&mut self, steps: &'a [Instruction], frame: u32, next: Next<'_, 'a>) -> Flow {
        if steps.is_empty() { next(self) } else { deep(|| self.solve_steps(steps, frame, next)) }
    }

    fn solve_steps(&mut self, mut steps: &'a [Instruction], frame: u32, next: Next<'_, 'a>) -> Flow {
        while let [step, rest @ ..] = steps {
            let holds = match step {
                Instruction::Builtin { builtin, args, fresh, place } => {
                    self.tick()?;
                    let term_size = self.limits().term_size;
                    let mut builtins =
                        Builtins { store: &mut self.store, bindings: &mut self.bindings, term_size };
                    builtins.run(*builtin, args, frame, *fresh).map_err(|fault| self.raise(fault, place))?
                }
                Instruction::Solve { operator, operands, result } => {
                    let [left, right] = operands
                        .map(|operand| self.bindings.operand(&mut self.store, Value::new(operand, frame)));
                    arithmetic::compute(&mut self.store, *operator, left, right)
                        .is_ok_and(|value| self.unify(Value::new(*result, frame), Value::ground(value)))
                }
                Instruction::Aggregate(aggregate) => self.aggregate(aggregate, frame)?,
                Instruction::Not(body) => {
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
    fn branch(&mut self, step: &'a Instruction, frame: u32, next: Next<'_, 'a>) -> Flow {
        match step {
            Instruction::Scan(scan) => self.scan(scan, frame, next),
            Instruction::Call { helper, args } => self.call(*helper, args, frame, next),
            Instruction::Or(branches) => branches.iter().try_for_each(|branch| {
                let mark = self.bindings.mark();
                self.solve(branch, frame, next)?;
                self.bindings.undo(mark);
                Ok(())
            }),
            _ => Ok(()),
        }
    }

    fn call(&mut self, helper: RelationId, args: &[Term], caller: u32, next: Next<'_, 'a>) -> Flow {
        self.ledger.helper = Some(helper);
        if self.budget.depth >= self.limits().depth {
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
                self.budget.depth += 1;
                let solved = self.solve(&routine.steps, frame, next);
                self.budget.depth -= 1;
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
        let trigger = self.scans.trigger;
        if scan.rows == Taken::Trigger {
            return self.try_row(scan, trigger, frame, next);
        }
        let (start, visible) = (self.scans.untried.len(), self.chart.table(scan.relation).visible);
        let keys = scan.keys.iter().map(|&key| Value::new(key, frame));
        self.chart.find(scan.trie, keys, &mut self.bindings, &self.store, &mut self.scans.untried);
        if self.plan.layouts[scan.relation].is_sorted {
            let (rows, untried) = (&self.chart.table(scan.relation).rows, &mut self.scans.untried[start..]);
            self.bindings.steps += untried.len() as u64;
            untried.sort_by(|&a, &b| self.store.order_rows(rows.get(a), rows.get(b)));
        }
        let solved = (start..self.scans.untried.len()).try_for_each(|at| match self.scans.untried[at] {
            row if row.0 >= visible || (scan.rows == Taken::AllButTrigger && row == trigger) => Ok(()),
            row => self.try_row(scan, row, frame, next),
        });
        self.scans.untried.truncate(start);
        solved
    }

    fn try_row(&mut self, scan: &'a Scan, number: RowId, frame: u32, next: Next<'_, 'a>) -> Flow {
        self.tick()?;
        let (mark, row) = (self.bindings.mark(), self.chart.table(scan.relation).rows.get(number));
        let own = self.bindings.frame(self.store.variables(row));
        let matches = self.bindings.match_row(&self.store, (&scan.args, frame), (row, own), scan.fresh);
        if matches {
            row.get(scan.args.len())
                .into_iter()
                .for_each(|&constraints| self.bindings.assume(&self.store, constraints, own));
            if self.bindings.constraints_hold(&self.store) {
                scan.premise.into_iter().for_each(|premise| self.scans.premises[premise] = number);
                next(self)?;
            }
        }
        self.bindings.undo(mark);
        Ok(())
    }

    #[inline(never)]
    fn aggregate(&mut self, aggregation: &'a Aggregation, frame: u32) -> Flow<bool> {
        let Aggregation { kind, body, place, .. } = aggregation;
        let [result, template] =
            [aggregation.result, aggregation.template].map(|term| Value::new(term, frame));
        let value = match kind {
            Aggregate::First => self.solve_once(body, frame)?.then_some(template),
            _ => {
                let terms = self.collect(aggregation, frame)?;
                aggregates::fold(&mut self.store, &mut self.bindings, *kind, terms)
                    .map_err(|fault| self.raise(fault, place))?
            }
        };
        Ok(value.is_some_and(|value| self.unify(result, value)))
    }

    fn collect(&mut self, aggregation: &'a Aggregation, frame: u32) -> Flow<Vec<Term>> {
        let (mark, mut seen, mut terms) = (self.bindings.mark(), FxHashSet::default(), vec![]);
        let keeps_repeats = matches!(aggregation.kind, Aggregate::Sum | Aggregate::List);
        self.solve(&aggregation.body, frame, &mut |machine| {
            let term = machine.snapshot(Value::new(aggregation.template, frame));
            let solution =
                if keeps_repeats { machine.snapshot(Value::new(aggregation.locals, frame)) } else { term };
            if seen.insert(solution) {
                terms.push(term);
            }
            machine.check_collected(terms.len())
        })?;
        self.bindings.undo(mark);
        Ok(terms)
    }

    #[cold]
    pub(super) fn raise(&mut self, fault: Fault, place: &Place) -> Halt {
        match fault {
            Fault::TooLarge => Halt::Limit(Limit::TermSize),
            Fault::Error(error) => self.fail(place, error.0, error.1),
        }
    }
}
