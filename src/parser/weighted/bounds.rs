//! Finds out, before any search, whether an inference may weigh more than 1.
//!
//! Best-first search stops with inferences unmade, so it cannot learn that from those that it meets.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lang::{Arithmetic, Builtin, Clause, Factor, Goal, GoalKind, Origin, Program, RelationId};
use crate::plan::Facts;
use crate::term::{Datum, Store, Term, Weight, deep};

/// With more combinations of values, a weight is taken to have no bound.
const MOST_ROWS: usize = 1 << 20;
const DEEPEST_CALL: usize = 32;

/// False only if it is sure. No choice weighs more than `greatest_choice`.
pub(super) fn may_gain(program: &Program, facts: Facts, greatest_choice: f64) -> bool {
    let mut values =
        Values { program, store: program.store.clone(), facts: facts.into_iter().collect(), calls: vec![] };
    program.rules.iter().any(|rule| {
        let bits = rule.factors.iter().map(|factor| {
            let bits = match factor.context {
                Some(_) => Some(greatest_choice.log2()),
                None => values.greatest_bits(&rule.clause, factor),
            };
            bits.map(|bits| if factor.is_optional { bits.max(0.0) } else { bits })
        });
        bits.sum::<Option<f64>>().is_none_or(|bits| bits > 0.0)
    })
}

/// Lists all the values that terms can take, and perhaps more. `None` always means that they are not known.
struct Values<'p> {
    program: &'p Program,
    store: Store,
    facts: FxHashMap<RelationId, Vec<Vec<Term>>>,
    /// The relations that are being listed.
    calls: Vec<RelationId>,
}

/// Some variables of a body, and the values that they may have together.
struct Table {
    variables: Vec<usize>,
    rows: Vec<Vec<Term>>,
}

impl Values<'_> {
    fn greatest_bits(&mut self, clause: &Clause, factor: &Factor) -> Option<f64> {
        let body: Vec<_> = clause.body.iter().chain(&factor.body).collect();
        let rows = self.of_terms(&[factor.value], &body)?;
        // What is no weight is an error wherever it is met.
        let bits = rows.iter().filter_map(|row| match self.store.as_wide_weight(row[0]).ok()? {
            Weight::Plain(weight) => Some(weight.log2()),
            Weight::Log2(bits) => Some(bits),
        });
        Some(bits.fold(f64::NEG_INFINITY, f64::max))
    }

    fn of_terms(&mut self, terms: &[Term], body: &[&Goal]) -> Option<Vec<Vec<Term>>> {
        let mut wanted = self.variables(terms);
        // What a wanted value is computed from is wanted too.
        let mut at = 0;
        while let Some(&variable) = wanted.get(at) {
            for operands in body.iter().filter_map(|goal| operands(goal, variable)) {
                let new = self.variables(operands).into_iter().filter(|own| !wanted.contains(own));
                wanted.extend(new.collect::<Vec<_>>());
            }
            at += 1;
        }
        let mut table = Table { variables: vec![], rows: vec![vec![]] };
        for goal in body {
            self.look_up(goal, &wanted, &mut table);
        }
        while body.iter().any(|goal| self.compute(goal, &wanted, &mut table).is_some()) {}
        let rows = table.rows.iter();
        rows.map(|row| terms.iter().map(|&term| self.filled(term, &table.variables, row)).collect()).collect()
    }

    fn variables(&self, terms: &[Term]) -> Vec<usize> {
        let mut found = vec![];
        terms.iter().for_each(|&term| self.store.collect_variables(term, &mut found));
        found
    }

    /// Adds the wanted variables that the goal binds. They come from one row, so they go together.
    fn look_up(&mut self, goal: &Goal, wanted: &[usize], table: &mut Table) -> Option<()> {
        let is_new = |variable: &usize| wanted.contains(variable) && !table.variables.contains(variable);
        let (columns, variables): (Vec<_>, Vec<_>) = (goal.args.iter().enumerate())
            .filter_map(|(column, arg)| Some((column, arg.as_var().filter(is_new)?)))
            .unzip();
        let found = self.of_columns(goal.relation().filter(|_| !columns.is_empty())?, &columns)?;
        (found.len().saturating_mul(table.rows.len()) <= MOST_ROWS).then_some(())?;
        table.variables.extend(variables);
        table.rows = table
            .rows
            .iter()
            .flat_map(|row| found.iter().map(move |more| [&row[..], more].concat()))
            .collect();
        Some(())
    }

    fn of_columns(&mut self, id: RelationId, columns: &[usize]) -> Option<FxHashSet<Vec<Term>>> {
        let program = self.program;
        let chosen = |row: &[Term]| columns.iter().map(|&column| row[column]).collect::<Vec<_>>();
        if let Some(rows) = self.facts.get(&id) {
            let ground = |row: Vec<Term>| row.iter().all(|term| term.is_ground()).then_some(row);
            return rows.iter().map(|row| ground(chosen(row))).collect();
        }
        let relation = &program.relations[id];
        let is_derived = matches!(relation.origin, Origin::Item | Origin::Table | Origin::Helper);
        if !is_derived || self.calls.contains(&id) || self.calls.len() == DEEPEST_CALL {
            return None;
        }
        let rules = program.rules.iter().filter(|rule| rule.relation == id).map(|rule| &rule.clause);
        self.calls.push(id);
        let found: Option<Vec<_>> = (relation.clauses.iter().chain(rules))
            .map(|clause| self.of_terms(&chosen(&clause.head), &clause.body.iter().collect::<Vec<_>>()))
            .collect();
        self.calls.pop();
        Some(found?.into_iter().flatten().collect())
    }

    /// Adds the wanted variable that the goal computes from those in the table.
    fn compute(&mut self, goal: &Goal, wanted: &[usize], table: &mut Table) -> Option<()> {
        let mut lacking = wanted.iter().filter(|variable| !table.variables.contains(variable));
        let (variable, operands) = lacking.find_map(|&own| Some((own, operands(goal, own)?)))?;
        self.variables(operands).iter().all(|own| table.variables.contains(own)).then_some(())?;
        let result = |row: &Vec<Term>| {
            let first = self.filled(operands[0], &table.variables, row)?;
            let GoalKind::Builtin(Builtin::Compute(operator)) = goal.kind else { return Some(first) };
            let second = self.filled(operands[1], &table.variables, row)?;
            self.computed(operator, [first, second])
        };
        let results: Vec<_> = table.rows.iter().map(result).collect::<Option<_>>()?;
        table.variables.push(variable);
        table.rows.iter_mut().zip(results).for_each(|(row, result)| row.push(result));
        Some(())
    }

    fn computed(&mut self, operator: Arithmetic, operands: [Term; 2]) -> Option<Term> {
        let [a, b] = operands.map(|operand| {
            let value = self.store.evaluated(operand).ok()?;
            self.store.as_number(value)
        });
        let result = match operator {
            Arithmetic::Add => a? + b?,
            Arithmetic::Subtract => a? - b?,
            Arithmetic::Multiply => a? * b?,
            Arithmetic::Evaluate => a?,
            Arithmetic::Exact => return self.store.evaluated_exactly(operands[0]).ok(),
            Arithmetic::Divide | Arithmetic::Remainder => return None,
        };
        result.is_finite().then(|| self.store.intern(&Datum::number(result)))
    }

    fn filled(&mut self, term: Term, variables: &[usize], row: &[Term]) -> Option<Term> {
        if term.is_ground() {
            return Some(term);
        }
        if !term.is_compound() {
            return Some(row[variables.iter().position(|&own| Some(own) == term.as_var())?]);
        }
        let args = self.store.args(term).to_vec().into_iter();
        let args: Vec<_> =
            args.map(|arg| deep(|| self.filled(arg, variables, row))).collect::<Option<_>>()?;
        Some(self.store.compound(self.store.functor(term), &args))
    }
}

/// What the goal computes the variable from, if it does.
fn operands(goal: &Goal, variable: usize) -> Option<&[Term]> {
    let is_it = |at: usize| goal.args[at].as_var() == Some(variable);
    match goal.kind {
        GoalKind::Builtin(Builtin::Compute(_)) if is_it(2) => Some(&goal.args[..2]),
        GoalKind::Builtin(Builtin::Unify) if is_it(0) => Some(&goal.args[1..]),
        GoalKind::Builtin(Builtin::Unify) if is_it(1) => Some(&goal.args[..1]),
        _ => None,
    }
}
