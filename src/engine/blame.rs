//! What the user is told when a limit is hit.

use super::batch::RowId;
use super::chart::Chart;
use super::ledger::{Ledger, Tally};
use super::limits::{Budget, Limit};
use crate::lang::{RelationId, WORD};
use crate::plan::{Plan, VariantId};
use crate::term::{Store, Term};

/// A search that has stopped.
pub(super) struct Scene<'s> {
    pub(super) plan: &'s Plan,
    pub(super) store: &'s Store,
    pub(super) ledger: &'s Ledger,
    pub(super) chart: &'s Chart<'s>,
    pub(super) budget: &'s Budget,
}

impl Scene<'_> {
    pub(super) fn describe(&self, limit: Limit) -> String {
        let limits = &self.budget.limits;
        let (passed, flag) = match limit {
            Limit::Items => (format!("more than {} items", limits.items), "max-items"),
            Limit::Inferences => (format!("more than {} inferences", limits.inferences), "max-inferences"),
            Limit::Steps => (format!("more than {} steps", limits.steps), "max-steps"),
            Limit::TermSize => {
                (format!("a term or tree of more than {} symbols", limits.term_size), "max-term-size")
            }
            Limit::Depth => (format!("more than {} nested helper calls", limits.depth), "max-depth"),
            Limit::Memory => (format!("more than {} MB of memory", limits.memory_mb), "max-memory"),
            Limit::Words => {
                return format!(
                    "the sentence has more than {} words; --max-words raises the limit",
                    limits.words
                );
            }
            Limit::Time => {
                (format!("more than {} seconds", limits.timeout.unwrap_or_default().as_secs_f64()), "timeout")
            }
        };
        if limit == Limit::Memory && self.budget.is_mostly_result() {
            return format!("stopped at {passed} for the result; ask for less of it, or raise --{flag}");
        }
        let (variant, helper) = self.culprits(limit);
        let culprit = match (
            helper.map(|id| format!("helper `{}`", self.name(id))),
            variant.map(|id| self.title(id)),
        ) {
            (Some(helper), Some(rule)) => format!("{helper}, called from {rule},"),
            (Some(culprit), None) | (None, Some(culprit)) => culprit,
            (None, None) => return format!("stopped at {passed}; if it does end, --{flag} raises the limit"),
        };
        let grows = variant.map(|at| &self.plan.variants[at]).is_some_and(|variant| {
            // The sentence's end stops a rule that reads a word each time.
            variant.clause.body.iter().all(|goal| goal.relation() != Some(WORD))
                && self.grows(variant.relation)
        });
        let is_finite =
            helper.is_none() && self.chart.is_of_sentence() && variant.is_some() && self.plan.has_bound();
        match (limit, is_finite, grows) {
            (Limit::TermSize | Limit::Depth, _, false) | (Limit::TermSize | Limit::Depth, true, _) => {
                format!(
                    "stopped at {passed}: {culprit} got that far; if it does end, --{flag} raises the limit"
                )
            }
            (_, true, _) => {
                format!(
                    "stopped at {passed}: the search is finite, and {culprit} did most of the work; raise --{flag}"
                )
            }
            (_, _, true) => {
                format!("stopped at {passed}: {culprit} runs away; if it does end, --{flag} raises the limit")
            }
            _ => format!("stopped at {passed}: {culprit} did most of the work; --{flag} raises the limit"),
        }
    }

    /// For a limit on one computation, what was running; for a total, what added most to it.
    fn culprits(&self, limit: Limit) -> (Option<VariantId>, Option<RelationId>) {
        let (Ledger { tallies, running, helper, .. }, variants) = (self.ledger, &self.plan.variants);
        let owner =
            |at: usize| (variants[at].rule, variants[at].rule.is_none().then_some(variants[at].owner));
        let total = |at: usize, of: fn(&Tally) -> u64| {
            (0..variants.len())
                .filter(|&other| owner(other) == owner(at))
                .map(|other| of(&tallies[other]))
                .sum::<u64>()
        };
        let measure: fn(&Tally) -> u64 = match limit {
            Limit::Items | Limit::Memory => |tally| tally.new_rows,
            Limit::Inferences => |tally| tally.inferences,
            _ => |tally| tally.steps,
        };
        // A rule's last variant is its own, and not a partial join.
        let busiest = (0..variants.len()).max_by_key(|&at| total(at, measure)).filter(|_| running.is_some());
        let is_local = match limit {
            Limit::TermSize | Limit::Depth => true,
            Limit::Memory | Limit::Items => {
                busiest.is_none_or(|at| total(at, measure) < self.budget.limits.items.min(2000) / 10)
            }
            _ => false,
        };
        let variant = if is_local { *running } else { busiest.map(VariantId::new) };
        let is_in_helper = limit == Limit::Depth
            || limit == Limit::Steps
                && variant.is_none_or(|at| total(at.index(), |tally| tally.inferences) < 1000);
        (variant, helper.filter(|_| is_in_helper))
    }

    /// Whether the relation's later rows hold larger terms or numbers than its first ones, and get
    /// no further into the sentence for it.
    fn grows(&self, relation: RelationId) -> bool {
        let rows = &self.chart.table(relation).rows;
        let size =
            |&term: &Term| self.store.as_int(term).map_or(self.store.size(term).into(), i64::unsigned_abs);
        let extent = |numbers: std::ops::Range<u32>| {
            numbers.map(|number| rows.get(RowId(number))).fold((0, None), |(largest, furthest), row| {
                let largest = row.iter().map(size).fold(0, u64::saturating_add).max(largest);
                (largest, self.plan.layouts[relation].reach_of(row).max(furthest))
            })
        };
        let (early, late) = (extent(0..rows.len().div_ceil(16)), extent(rows.len() / 2..rows.len()));
        late.0 > early.0 && late.1 <= early.1
    }

    fn name(&self, relation: RelationId) -> &str {
        self.plan.program.relations.get(relation).map_or("", |relation| &relation.name)
    }

    fn title(&self, variant: VariantId) -> String {
        match self.plan.variants[variant].rule {
            Some(rule) => format!("rule `{}`", self.plan.program.rules[rule].figure.name),
            None => format!("table `{}`", self.name(self.plan.variants[variant].owner)),
        }
    }
}
