//! The plan as text: how each relation is kept, and each rule's joins, indexes and bound.

use super::bounds::Bounds;
use super::executable::{Plan, Role, Variant};
use super::strata::Stage;
use super::variables::{Variables, exposed, in_order};
use crate::lang::{GOAL, Goal, GoalKind, Origin, RelationId, operator_strength};
use crate::term::{Term, deep};

fn big_o(power: Option<u32>) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize).unwrap_or(digit);
    match power {
        None => "no bound found".to_owned(),
        Some(0) => "O(1)".to_owned(),
        Some(1) => "O(n)".to_owned(),
        Some(power) => format!("O(n{})", power.to_string().chars().map(raised).collect::<String>()),
    }
}

fn both(written: Option<u32>, planned: Option<u32>) -> String {
    if written.is_none() && planned.is_none() {
        big_o(None)
    } else {
        format!("{} as written, {} as planned", big_o(written), big_o(planned))
    }
}

fn highest(powers: impl IntoIterator<Item = Option<u32>>) -> Option<u32> {
    powers.into_iter().try_fold(0, |highest, power| Some(power?.max(highest)))
}

impl Plan {
    pub(crate) fn explain(&self) -> String {
        let [as_written, as_planned] = [&self.written, &self.variants]
            .map(|variants| Bounds::new(&self.program.store, &self.layouts, variants));
        let mut owners: Vec<_> =
            self.written.iter().map(|variant| (variant.rule, variant.relation)).collect();
        owners.dedup();
        let (mut sections, mut totals) = (String::new(), [vec![], vec![]]);
        for (rule, relation) in owners {
            let is_own = |variant: &&Variant| variant.rule == rule && variant.relation == relation;
            let planned: Vec<_> =
                self.variants.iter().filter(is_own).flat_map(|variant| self.with_parts(variant)).collect();
            let written =
                highest(self.written.iter().filter(is_own).map(|variant| as_written.of(&variant.clause)));
            let bound = highest(planned.iter().map(|variant| as_planned.of(&variant.clause))).or(written);
            totals.iter_mut().zip([written, bound]).for_each(|(total, power)| total.push(power));
            let title = match rule {
                _ if relation == GOAL => "goal".to_owned(),
                Some(rule) => format!("rule {}", self.program.rules[rule].figure.name),
                None => format!("table {}", self.name(relation)),
            };
            let bounds = if self.layouts[relation].rank.0 == Stage::Grammar {
                "once for each grammar".to_owned()
            } else {
                both(written, bound)
            };
            sections += &format!("\n{title}: {bounds}\n");
            sections.extend(
                planned
                    .into_iter()
                    .flat_map(|variant| variant.orders.iter().map(|order| self.describe(variant, order))),
            );
        }
        let [written, planned] = totals.map(highest);
        let kind = if self.is_transition_system { "a transition system" } else { "a chart system" };
        format!(
            "{}, {kind}: {}\n\n{}{sections}",
            self.program.name,
            both(written, planned),
            self.relations(&as_written)
        )
    }

    /// The variant, after the partial joins that it rests on.
    fn with_parts<'p>(&'p self, variant: &'p Variant) -> Vec<&'p Variant> {
        let parts = variant
            .clause
            .body
            .iter()
            .filter_map(Goal::relation)
            .filter(|&relation| relation >= self.program.relations.len());
        let parts = parts.filter_map(|relation| self.variants.iter().find(|part| part.relation == relation));
        parts.flat_map(|part| self.with_parts(part)).chain([variant]).collect()
    }

    fn relations(&self, bounds: &Bounds<'_>) -> String {
        let line = |(id, relation): (RelationId, &crate::lang::Relation)| {
            let layout = &self.layouts[id];
            let kind = match (relation.origin, layout.rank.0) {
                (Origin::Grammar { .. }, _) => "facts of the grammar",
                (Origin::Parameter, _) => "parameter",
                (Origin::Item, _) => "item",
                _ if !layout.stored => {
                    return format!("  {}/{}: helper, run on demand\n", relation.name, relation.arity);
                }
                _ if self.written.iter().all(|variant| variant.relation != id) => return String::new(),
                (_, Stage::Grammar) => "table, derived once for each grammar",
                (_, Stage::Sentence) => "table, derived from the sentence",
                (_, Stage::Chart) => "table, derived with the items",
                _ => "table, derived from the finished chart",
            };
            let open: Vec<_> = bounds.unbounded(id).map(|column| (column + 1).to_string()).collect();
            let growth = if open.is_empty() {
                String::new()
            } else {
                format!("; no bound found on argument {}", open.join(", "))
            };
            let variables = if layout.is_ground { "" } else { ", with variables" };
            format!("  {}/{}: {kind}{variables}{growth}\n", relation.name, relation.arity)
        };
        self.program
            .relations
            .iter()
            .enumerate()
            .filter(|(_, relation)| relation.place.file > 0)
            .map(line)
            .collect()
    }

    fn describe(&self, variant: &Variant, (is_triggered, order): &(bool, Vec<usize>)) -> String {
        let (store, clause) = (&self.program.store, &variant.clause);
        let how = if variant.is_ground { "" } else { ", by unification" };
        let (mut text, mut bound) =
            (if *is_triggered { String::new() } else { format!("  at the start{how}:\n") }, Variables::new());
        for (step, goal) in order.iter().map(|&at| &clause.body[at]).enumerate() {
            let known = in_order(store, &goal.args).into_iter().filter(|variable| bound.contains(*variable));
            let key = known
                .map(|variable| self.spell(Term::var(variable as u32), &clause.names))
                .collect::<Vec<_>>()
                .join(", ");
            text += &match (
                goal.relation().filter(|_| !matches!(goal.kind, GoalKind::Append(_))),
                &goal.args[..],
            ) {
                (Some(relation), args) => match self.literal(relation, args, &clause.names) {
                    literal if step == 0 && *is_triggered => format!("  for each new {literal}{how}:\n"),
                    literal if !self.layouts[relation].stored => format!("    call {literal}\n"),
                    literal if key.is_empty() => format!("    take each {literal}\n"),
                    literal => format!("    look up {literal} in an index on {key}\n"),
                },
                (None, _) => format!("    evaluate {}\n", self.program.written(&goal.place)),
            };
            bound.extend(exposed(store, goal));
        }
        let verb = if self.layouts[variant.relation].role == Role::Item { "conclude" } else { "store" };
        text + &format!("    {verb} {}\n", self.literal(variant.relation, &clause.head, &clause.names))
    }

    fn name(&self, relation: RelationId) -> String {
        let declared = &self.program.relations;
        declared.get(relation).map_or_else(
            || format!("part#{}", relation + 1 - declared.len()),
            |relation| relation.name.clone(),
        )
    }

    fn literal(&self, relation: RelationId, args: &[Term], names: &[String]) -> String {
        if args.is_empty() {
            self.name(relation)
        } else {
            format!("{}({})", self.name(relation), self.spell_all(args, names))
        }
    }

    fn spell_all(&self, terms: &[Term], names: &[String]) -> String {
        deep(|| terms.iter().map(|&term| self.spell(term, names)).collect::<Vec<_>>().join(", "))
    }

    fn spell(&self, term: Term, names: &[String]) -> String {
        let store = &self.program.store;
        if let Some(variable) = term.as_var() {
            return if names[variable].is_empty() { format!("_{variable}") } else { names[variable].clone() };
        }
        if !store.is_structure(term) {
            let plain = if term == Term::NIL {
                "[]"
            } else if term.is_atom() {
                store.name(term)
            } else {
                "{…}"
            };
            return store.as_int(term).map_or_else(|| plain.to_owned(), |number| number.to_string());
        }
        match (store.functor(term), store.name(store.functor(term)), store.args(term)) {
            (Term::CONS, ..) => {
                let elements: Vec<_> = store.elements(term).collect();
                let tail = elements.iter().fold(term, |list, _| store.args(list)[1]);
                let tail =
                    if tail == Term::NIL { String::new() } else { format!(" | {}", self.spell(tail, names)) };
                format!("[{}{tail}]", self.spell_all(&elements, names))
            }
            (Term::TUPLE, _, parts) => format!("({})", self.spell_all(parts, names)),
            (_, name @ ("=" | "+" | "-"), operand @ [_]) => {
                format!("{name}{}", self.spell_all(operand, names))
            }
            (_, name, [left, right]) if operator_strength(name).is_some() => {
                format!("({} {name} {})", self.spell_all(&[*left], names), self.spell_all(&[*right], names))
            }
            (_, name, args) => format!("{name}({})", self.spell_all(args, names)),
        }
    }
}
