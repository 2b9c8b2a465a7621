//! The plan as text: how each relation is kept, and each rule's joins, indexes and bound.

mod bounds;
mod cost;
mod spelling;

use super::check::Stage;
use super::executable::Plan;
use super::ids::VariantId;
use super::order::{Join, Move, Start};
use super::rule_set::{Role, Variant};
use super::spans::Obstacle;
use super::variables::{Variables, as_terms, exposed, in_order};
use crate::lang::{GOAL, Goal, GoalKind, Origin, Relation, RelationId};
pub(crate) use cost::Samples;
use cost::{Cost, Power};
use spelling::Speller;

fn big_o(power: Power) -> String {
    let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize - '0' as usize).unwrap_or(digit);
    match power {
        None => "no bound found".to_owned(),
        Some(0) => "O(1)".to_owned(),
        Some(1) => "O(n)".to_owned(),
        Some(power) => format!("O(n{})", power.to_string().chars().map(raised).collect::<String>()),
    }
}

fn both(written: Power, planned: Power) -> String {
    if written.is_none() && planned.is_none() {
        big_o(None)
    } else {
        format!("{} as written, {} as planned", big_o(written), big_o(planned))
    }
}

fn highest(powers: impl IntoIterator<Item = Power>) -> Power {
    powers.into_iter().try_fold(0, |highest, power| Some(power?.max(highest)))
}

impl Plan {
    /// `evaluator` is a line on which one runs the plan.
    pub(crate) fn explain(&self, samples: Option<&Samples<'_>>, evaluator: &str) -> String {
        Explainer::new(self, samples).text(evaluator)
    }

    /// What keeps the rules from being swept, if anything does.
    pub(crate) fn obstacle(&self) -> Option<String> {
        let Obstacle { variant, reason } = self.spans().err()?;
        let title =
            |variant: VariantId| title(self, self.variants[variant].rule, self.variants[variant].owner);
        Some(variant.map_or(reason.to_owned(), |variant| format!("{} {reason}", title(variant))))
    }

    /// Whether the work on any sentence is sure to be finite.
    pub(crate) fn has_bound(&self) -> bool {
        let explainer = Explainer::new(self, None);
        (0..self.variants.len()).all(|variant| explainer.work(variant).is_some())
    }
}

fn title(plan: &Plan, rule: Option<usize>, relation: RelationId) -> String {
    match rule {
        _ if relation == GOAL => "goal".to_owned(),
        Some(rule) => format!("rule {}", plan.program.rules[rule].figure.name),
        None => format!("table {}", plan.program.relations[relation].name),
    }
}

struct Explainer<'p> {
    plan: &'p Plan,
    cost: Cost<'p>,
    speller: Speller<'p>,
}

impl<'p> Explainer<'p> {
    fn new(plan: &'p Plan, samples: Option<&'p Samples<'p>>) -> Self {
        Self { plan, cost: bounds::bounds(plan, samples), speller: Speller { program: &plan.program } }
    }

    fn is_of_grammar(&self, relation: RelationId) -> bool {
        self.plan.layouts[relation].rank.0 == Stage::Grammar
    }

    /// The work of a variant's joins, every row that they look at included.
    fn work(&self, variant: usize) -> Power {
        let Variant { clause, relation, .. } = &self.plan.variants[variant];
        let work = |join: &Join| match join.start {
            _ if self.is_of_grammar(*relation) => Some(0),
            Start::Repeated => None,
            // A glimpse is taken to fix nothing, so the rest is gone through for each triggering row.
            _ if matches!(join.moves.first(), Some(Move::Glimpse(..))) => {
                let trigger = &clause.body[join.moves[0].goal()];
                Some(self.cost.of(clause, [trigger])? + self.cost.of(clause, &clause.body)?)
            }
            _ => self.cost.of(clause, join.moves.iter().map(|chosen| &clause.body[chosen.goal()])),
        };
        highest(self.plan.outline.schedules[variant].joins.iter().map(work))
    }

    fn text(&self, evaluator: &str) -> String {
        let plan = self.plan;
        let mut owners: Vec<_> =
            plan.outline.written.iter().map(|variant| (variant.rule, variant.relation)).collect();
        owners.dedup();
        let (mut sections, mut totals) = (String::new(), [vec![], vec![]]);
        for (rule, relation) in owners {
            let is_own = |variant: &Variant| variant.rule == rule && variant.relation == relation;
            let mut planned = vec![];
            for variant in (0..plan.variants.len()).filter(|&variant| is_own(&plan.variants[variant])) {
                self.add_with_parts(variant, &mut planned);
            }
            let title = title(plan, rule, relation);
            let bounds = if self.is_of_grammar(relation) {
                "once for each grammar".to_owned()
            } else {
                let written = plan.outline.written.iter().filter(|variant| is_own(variant));
                let written = highest(written.map(|variant| self.cost.solutions(&variant.clause)));
                let bound = highest(planned.iter().map(|&variant| self.work(variant)));
                totals.iter_mut().zip([written, bound]).for_each(|(total, power)| total.push(power));
                both(written, bound)
            };
            sections += &format!("\n{title}: {bounds}\n");
            for variant in planned {
                sections.extend(
                    plan.outline.schedules[variant].joins.iter().map(|join| self.join(variant, join)),
                );
            }
        }
        let [written, planned] = totals.map(highest);
        let kind = if plan.is_transition_system { "a transition system" } else { "a chart system" };
        let (bounds, relations) = (both(written, planned), self.relations());
        format!("{}, {kind}: {bounds}\n{evaluator}\n\n{relations}{sections}", plan.program.name)
    }

    /// The variant goes after the partial joins that it rests on.
    fn add_with_parts(&self, variant: usize, listed: &mut Vec<usize>) {
        let (variants, declared) = (&self.plan.variants, self.plan.program.relations.len());
        if !listed.contains(&variant) {
            let parts =
                variants[variant].clause.body.iter().filter_map(Goal::relation).filter(|&id| id >= declared);
            for part in
                parts.filter_map(|relation| variants.iter().position(|part| part.relation == relation))
            {
                self.add_with_parts(part, listed);
            }
            listed.push(variant);
        }
    }

    fn relations(&self) -> String {
        let plan = self.plan;
        let line = |(id, relation): (RelationId, &Relation)| {
            let layout = &plan.layouts[id];
            let kind = match (relation.origin, layout.rank.0) {
                (Origin::Grammar { .. }, _) => "facts of the grammar",
                (Origin::Input, _)
                    if plan.program.clauses().any(|(_, own)| own.callees().any(|read| read == id)) =>
                {
                    "facts of the sentence"
                }
                (Origin::Helper, _) if relation.clauses.is_empty() && relation.is_on_demand => {
                    return String::new();
                }
                (Origin::Parameter, _) => "parameter",
                (Origin::Item, _) => "item",
                _ if !layout.stored => {
                    return format!("  {}/{}: helper, run on demand\n", relation.name, relation.arity);
                }
                _ if plan.variants.iter().all(|variant| variant.relation != id) => return String::new(),
                (_, Stage::Grammar) => "table, derived once for each grammar",
                (_, Stage::Sentence) => "table, derived from the sentence",
                (_, Stage::Chart) => "table, derived with the items",
                _ => "table, derived from the finished chart",
            };
            let is_bounded = self.is_of_grammar(id) || self.cost.samples.is_some() && layout.is_ground;
            let open =
                (0..layout.arity).filter(|&column| !is_bounded && self.cost.columns[id][column].is_none());
            let open: Vec<_> = open.map(|column| (column + 1).to_string()).collect();
            let growth = if open.is_empty() {
                String::new()
            } else {
                format!("; no bound found on argument {}", open.join(", "))
            };
            let variables = if layout.is_ground { "" } else { ", with variables" };
            format!("  {}/{}: {kind}{variables}{growth}\n", relation.name, relation.arity)
        };
        plan.program
            .relations
            .iter()
            .enumerate()
            .filter(|(_, relation)| relation.place.file > 0)
            .map(line)
            .collect()
    }

    fn join(&self, variant: usize, join: &Join) -> String {
        let (program, Variant { relation, clause, .. }) = (&self.plan.program, &self.plan.variants[variant]);
        let how = if self.plan.outline.schedules[variant].flows.is_some() { "" } else { ", by unification" };
        let mut text = match join.start {
            Start::Seed => format!("  at the start{how}:\n"),
            Start::Repeated => format!("  until nothing is new{how}:\n"),
            Start::Trigger(_) => String::new(),
        };
        let mut bound = Variables::new();
        for (step, chosen) in join.moves.iter().enumerate() {
            let (at, goal) = (chosen.goal(), &clause.body[chosen.goal()]);
            let key =
                in_order(&program.store, &goal.args).into_iter().filter(|variable| bound.contains(*variable));
            let key = self.speller.spell_all(&as_terms(key), &clause.names);
            text += &match goal.relation().filter(|_| !matches!(goal.kind, GoalKind::Append(_))) {
                Some(relation) => match self.speller.literal(relation, &goal.args, &clause.names) {
                    literal if join.start == Start::Trigger(at) && step == 0 => {
                        format!("  for each new {literal}{how}:\n")
                    }
                    literal if join.start == Start::Trigger(at) => format!("    match the new {literal}\n"),
                    literal if !self.plan.layouts[relation].stored => format!("    call {literal}\n"),
                    literal if key.is_empty() => format!("    take each {literal}\n"),
                    literal => format!("    look up {literal} in an index on {key}\n"),
                },
                None if matches!(chosen, Move::Solve { unknown: 0 | 1, .. }) => {
                    format!("    work back from {}\n", program.written(&goal.place))
                }
                None => format!("    evaluate {}\n", program.written(&goal.place)),
            };
            bound.extend(if let Move::Glimpse(_, taken) = chosen {
                taken.clone()
            } else {
                exposed(&program.store, goal)
            });
        }
        let verb = if self.plan.layouts[*relation].role == Role::Item { "conclude" } else { "store" };
        match join.concludes {
            true => {
                text + &format!(
                    "    {verb} {}\n",
                    self.speller.literal(*relation, &clause.head, &clause.names)
                )
            }
            false => text + "    stop: this was only to find errors\n",
        }
    }
}
