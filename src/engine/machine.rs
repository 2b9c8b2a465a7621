//! One thread's terms, bindings and chart, under limits: all that a query needs.

use super::batch::RowId;
use super::blame::Scene;
use super::chart::{Chart, Inference, Item, Logged, Shared};
use super::ledger::Ledger;
use super::limits::{Budget, Flow, Halt, Limit, Limits};
use crate::lang::{GOAL, Place, RelationId};
use crate::plan::{Plan, Role, VariantId};
use crate::request::count_steps;
use crate::source::Error;
use crate::term::{Bindings, Datum, Mark, Snapshot, Store, Term, Value, grown_stack};

/// A plan with all that follows from its grammar alone. Threads share it and only read it.
pub(crate) struct Compiled {
    pub(crate) plan: Plan,
    pub(super) shared: Shared,
}

impl Compiled {
    /// The rows of one of the grammar's relations or tables.
    pub(crate) fn rows(&self, relation: RelationId) -> impl Iterator<Item = &[Term]> {
        let rows = &self.shared.tables.tables[relation].rows;
        (0..rows.len()).map(|row| rows.get(RowId(row)))
    }
}

/// The unifier's place in the rows that it is going through.
pub(super) struct Scans {
    /// The row that the running rule is fired on.
    pub(super) trigger: RowId,
    /// The row that each premise of the running rule has matched.
    pub(super) premises: Vec<RowId>,
    /// A stack of the rows that open scans have yet to try.
    pub(super) untried: Vec<RowId>,
}

pub(crate) struct Machine<'a> {
    pub(crate) plan: &'a Plan,
    /// It extends `base`, and is kept from sentence to sentence.
    pub(crate) store: Store,
    /// It extends the plan's store.
    pub(super) base: &'a Store,
    pub(crate) bindings: Bindings,
    pub(crate) ledger: Ledger,
    pub(super) chart: Chart<'a>,
    pub(super) budget: Budget,
    pub(super) scans: Scans,
    /// The memory that others hold for this machine: remembered answers, and inferences on offer.
    pub(super) lent_bytes: usize,
    pub(super) reserved_bytes: usize,
    /// What the last `Halt::Fault` stands for.
    fault: Option<Error>,
}

impl<'a> Machine<'a> {
    pub(crate) fn new(compiled: &'a Compiled, limits: Limits) -> Self {
        Self::starting_from(compiled, &compiled.plan.program.store, limits)
    }

    pub(crate) fn starting_from(compiled: &'a Compiled, base: &'a Store, limits: Limits) -> Self {
        Self::with(&compiled.plan, Chart::new(&compiled.plan, Some(&compiled.shared)), base, limits)
    }

    pub(super) fn with(plan: &'a Plan, chart: Chart<'a>, base: &'a Store, limits: Limits) -> Self {
        let premises = plan.variants.iter().map(|variant| variant.premises.len()).max().unwrap_or(0);
        Self {
            plan,
            store: base.clone(),
            base,
            bindings: Bindings::default(),
            ledger: Ledger::new(plan.variants.len()),
            chart,
            budget: Budget::new(limits),
            scans: Scans { trigger: RowId(0), premises: vec![RowId(0); premises], untried: vec![] },
            lent_bytes: 0,
            reserved_bytes: 0,
            fault: None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.chart.bytes() + self.store.bytes() + self.bindings.bytes() + self.lent_bytes
    }

    /// Forgets the sentence, but not its terms.
    pub(super) fn clear(&mut self) {
        self.chart.clear();
        self.bindings.clear();
        self.scans.untried.clear();
        self.renew_budget();
        self.ledger = Ledger::new(self.plan.variants.len());
    }

    // Limits and errors.

    pub(crate) fn limits(&self) -> &Limits {
        &self.budget.limits
    }

    /// It holds from the next allowance on.
    pub(crate) fn limit_inferences(&mut self, most: u64) {
        self.budget.limits.inferences = most;
    }

    /// Starts a new allowance of work, of which none is a rule's. The deadline is the request's.
    pub(crate) fn renew_budget(&mut self) {
        self.charge(None);
        count_steps(self.bindings.steps);
        self.budget = Budget::new(self.limits().clone());
        (self.bindings.steps, self.ledger.helper) = (0, None);
    }

    /// The steps from now on are this variant's.
    #[inline(always)]
    pub(super) fn charge(&mut self, variant: Option<VariantId>) {
        self.ledger.switch(variant, self.bindings.steps);
    }

    #[inline(always)]
    pub(crate) fn tick(&mut self) -> Flow {
        self.bindings.steps += 1;
        if self.bindings.steps < self.budget.next_check { Ok(()) } else { self.check_budget() }
    }

    /// Work that counts no steps calls this now and then.
    #[cold]
    pub(crate) fn check_budget(&mut self) -> Flow {
        let is_out_of_handles =
            self.store.is_full() || self.chart.log.is_full() || self.bindings.bytes() > 1 << 34;
        let bytes =
            if is_out_of_handles { usize::MAX } else { self.bytes() + self.reserved_bytes + grown_stack() };
        self.budget.check(self.bindings.steps, bytes)
    }

    /// Takes account of memory that the result needs until it is printed.
    pub(crate) fn hold(&mut self, bytes: usize) -> Flow {
        self.budget.hold(bytes).and_then(|()| self.tick())
    }

    /// Takes account of memory that outlasts the sentence, beside this machine.
    pub(crate) fn reserve(&mut self, bytes: usize) {
        self.reserved_bytes += bytes;
    }

    /// Fails if there is no room for so much more, for a while.
    pub(crate) fn afford(&mut self, bytes: usize) -> Flow {
        self.check_budget()?;
        if self.budget.has_room_for(bytes) { Ok(()) } else { Err(Halt::Limit(Limit::Memory)) }
    }

    /// As [`Machine::hold`], for a row or a node with this text. It allows for the copies that laying it out makes.
    pub(crate) fn hold_text(&mut self, text: &str) -> Flow {
        self.hold(300 + 5 * text.len())
    }

    pub(crate) fn check_size(&self, size: u64) -> Flow {
        if size > self.limits().term_size { Err(Halt::Limit(Limit::TermSize)) } else { Ok(()) }
    }

    /// A symbol may take 16 bytes on average.
    pub(crate) fn check_text(&self, bytes: usize) -> Flow {
        self.check_size(bytes as u64 / 16)
    }

    /// Solutions that are gathered take room as items do.
    pub(crate) fn check_collected(&self, count: usize) -> Flow {
        if count as u64 > self.limits().items { Err(Halt::Limit(Limit::Items)) } else { Ok(()) }
    }

    pub(crate) fn fail(&mut self, place: &Place, cause: impl Into<String>, remedy: &str) -> Halt {
        self.fail_with(self.plan.program.error(place, cause).help(remedy))
    }

    pub(crate) fn fail_with(&mut self, fault: Error) -> Halt {
        self.fault = Some(fault);
        Halt::Fault
    }

    /// The error for a halt that nothing can recover from.
    pub(crate) fn error(&mut self, halt: Halt) -> Error {
        match halt {
            Halt::Limit(limit) => Error::new(self.describe(limit)).into_limit(),
            _ => self.fault.take().unwrap_or_else(|| Error::new("the evaluator stopped without a cause")),
        }
    }

    pub(crate) fn describe(&mut self, limit: Limit) -> String {
        self.charge(self.ledger.running);
        let Self { plan, store, ledger, chart, budget, .. } = self;
        Scene { plan, store, ledger, chart, budget }.describe(limit)
    }

    // Terms.

    pub(crate) fn unify(&mut self, a: Value, b: Value) -> bool {
        self.bindings.unify(&self.store, a, b)
    }

    pub(crate) fn walk(&self, value: Value) -> Value {
        self.bindings.walk(&self.store, value)
    }

    pub(crate) fn snapshot(&mut self, value: Value) -> Term {
        self.bindings.snapshot(&mut self.store, value)
    }

    /// Unifies a pattern with a term only if that binds nothing in the term. `since` was taken
    /// after the term's frame was made and before the pattern's.
    pub(crate) fn matches(&mut self, pattern: Value, subject: Value, since: Mark) -> bool {
        self.unify(pattern, subject) && !self.bindings.bound_older(since)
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

    /// The row that a rule's head stands for under the present bindings.
    pub(crate) fn conclusion(&mut self, relation: RelationId, head: &[Term], frame: u32) -> Vec<Term> {
        let restrictions =
            self.plan.program.relations.get(relation).map_or(&[][..], |declared| &declared.restrictions);
        let mut snapshot = Snapshot::constrained(&mut self.bindings, &mut self.store);
        let mut row = Vec::with_capacity(head.len() + 1);
        for (column, &term) in head.iter().enumerate() {
            row.push(match restrictions.iter().find(|(restricted, _)| *restricted == column) {
                Some((_, restriction)) => snapshot.restricted(Value::new(term, frame), restriction),
                None => snapshot.term(Value::new(term, frame)),
            });
        }
        if !self.plan.layouts[relation].is_ground {
            row.push(snapshot.constraints());
        }
        row
    }

    // The chart.

    /// The arguments, and then the constraints if the relation can have any.
    pub(crate) fn row(&self, item: Item) -> &[Term] {
        self.chart.table(item.relation).rows.get(item.row)
    }

    pub(crate) fn row_count(&self, relation: RelationId) -> u32 {
        self.chart.table(relation).rows.len()
    }

    /// In order of arrival.
    pub(crate) fn rows(&self, relation: RelationId) -> impl Iterator<Item = Item> + use<> {
        (0..self.row_count(relation)).map(move |row| Item { relation, row: RowId(row) })
    }

    /// The row whose premises are the goal items, if there are any.
    pub(crate) fn goal(&self) -> Option<Item> {
        self.rows(GOAL).next()
    }

    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        let relations =
            (0..self.plan.layouts.len()).filter(|&id| id != GOAL && self.plan.layouts[id].role == Role::Item);
        relations.flat_map(|relation| self.rows(relation))
    }

    /// How many words the item has got past, if it says.
    pub(crate) fn reach(&self, item: Item) -> Option<usize> {
        self.plan.layouts[item.relation].reach_of(self.row(item))
    }

    /// The most words that any item has got past.
    pub(crate) fn furthest(&self) -> usize {
        let items = self
            .plan
            .layouts
            .iter()
            .zip(&self.chart.own.tables)
            .filter(|(layout, _)| layout.role == Role::Item);
        let columns = items.flat_map(|(layout, table)| {
            (0..layout.arity)
                .filter(|column| layout.reach >> column & 1 == 1)
                .map(|column| table.rows.column(column))
        });
        let furthest = columns.filter_map(|terms| terms.filter_map(Term::as_small_int).max()).max();
        furthest.map_or(0, |furthest| furthest.max(0) as usize)
    }

    /// The latest comes first.
    pub(crate) fn inferences(&self, item: Item) -> impl Iterator<Item = Logged> {
        self.chart.log.of(item)
    }

    pub(crate) fn inference(&self, at: Logged) -> Inference<'_> {
        self.chart.log.read(self.plan, at)
    }

    /// Adds a row that no rule derives. Its variables must be numbered from 0.
    pub(crate) fn give(&mut self, relation: RelationId, arguments: &[Term]) -> Item {
        Item { relation, row: self.chart.give(relation, arguments) }
    }

    /// The same for terms that are not stored yet. A row that is there already is only found.
    pub(crate) fn give_data(&mut self, relation: RelationId, arguments: &[Datum]) -> Item {
        let row = Bindings::stored_row(&mut self.store, arguments);
        self.give(relation, &row)
    }

    /// Lets queries see every row, whether or not it left the agenda.
    pub(crate) fn reveal(&mut self) {
        self.chart.own.tables.iter_mut().for_each(|table| table.visible = table.rows.len());
    }
}
