//! How often a proof uses each item or premise, on average by weight.

use rustc_hash::FxHashMap;

use super::{Marginal, Outcome, Workspace, reports};
use crate::engine::{Flow, Item, Machine};
use crate::forest::{Forest, Printer};
use crate::lang::{GOAL, Origin, Program, RelationId, read_term};
use crate::plan::Stage;
use crate::source::{Error, Source, clipped};
use crate::term::{Datum, Term, Value};

/// What `--marginals` asks for.
pub(super) struct Pattern {
    relations: Vec<RelationId>,
    /// `None` matches any arguments.
    term: Option<Datum>,
}

impl Pattern {
    /// The text is a term, a relation's name, or `_` for every item. A capitalised name is an atom if it
    /// `is_symbol`, unless the relation's declaration has it for a variable.
    pub(super) fn new(
        program: &Program,
        text: &str,
        is_symbol: &dyn Fn(&str) -> bool,
    ) -> Result<Self, Error> {
        let source = Source::new("--marginals", text);
        let all = || (0..program.relations.len()).filter(|&id| id != GOAL);
        let is_item = |id: &RelationId| program.relations[*id].origin == Origin::Item;
        let (name, arity) = match read_term(&source, &|_| false)? {
            Datum::Var(_) if text.trim() == "_" => {
                return Ok(Self { relations: all().filter(is_item).collect(), term: None });
            }
            Datum::Atom(name) => (name, None),
            Datum::Compound(name, arguments) => (name, Some(arguments.len())),
            _ => (text.to_owned(), None),
        };
        let is_named = |id: &RelationId| {
            let relation = &program.relations[*id];
            relation.name == name && arity.is_none_or(|arity| arity == relation.arity)
        };
        let relations: Vec<_> = all().filter(is_named).collect();
        let declared: String = relations.iter().map(|&id| declaration(program, id)).collect();
        let is_variable = |name: &str| declared.split(['(', ',', ' ', ')']).any(|own| own == name);
        let term =
            arity.map(|_| read_term(&source, &|name| is_symbol(name) && !is_variable(name))).transpose()?;
        Ok(Self { relations, term })
    }

    /// Fails unless a proof can use what it matches.
    pub(super) fn check(program: &Program, text: &str) -> Result<(), Error> {
        let goals = program.rules.iter().flat_map(|rule| &rule.clause.body);
        let premises: Vec<_> =
            goals.filter(|goal| goal.is_premise()).filter_map(|goal| goal.relation()).collect();
        let is_used = |id: &RelationId| {
            *id != GOAL && (program.relations[*id].origin == Origin::Item || premises.contains(id))
        };
        let named = Self::new(program, text, &|_| false)?.relations;
        if named.iter().any(is_used) {
            return Ok(());
        }
        let cause = match named.first() {
            Some(&id) => {
                format!("`{}` is no rule's premise, so no proof uses it", program.relations[id].name)
            }
            None => format!("`{}` is no item or premise of `{}`", clipped(text), program.name),
        };
        let mut forms: Vec<_> =
            (0..program.relations.len()).filter(is_used).map(|id| declaration(program, id)).collect();
        forms.dedup();
        Err(Error::new(cause)
            .help(format!("write a name, or a term with _ for anything: {}", forms.join(" or "))))
    }
}

fn declaration(program: &Program, id: RelationId) -> String {
    let relation = &program.relations[id];
    if relation.place.span.is_empty() { relation.name.clone() } else { program.written(&relation.place) }
}

/// Fills in the outcome's marginals, and gives those of the items that match.
pub(super) fn read(
    work: &mut Workspace<'_>,
    forest: &Forest,
    outcome: &mut Outcome,
) -> Flow<FxHashMap<Item, f64>> {
    let machine = &mut work.machine;
    let Some(text) = work.parser.options.marginals.as_ref().filter(|_| outcome.count.is_some()) else {
        return Ok(FxHashMap::default());
    };
    let Some(uses) = outcome.log2_probability.map(|_| forest.uses(machine)).transpose()? else {
        outcome.notes.push("the proofs have no sum above 0, so there are no marginals".to_owned());
        return Ok(FxHashMap::default());
    };
    let plan = machine.plan;
    let pattern = Pattern::new(&plan.program, text, &|name| machine.store.has_atom(name));
    let pattern = pattern.map_err(|error| machine.fail_with(error))?;
    let used = forest.items.iter().copied().zip(uses);
    let used: FxHashMap<_, _> = used.filter(|(item, _)| pattern.relations.contains(&item.relation)).collect();
    let mut items = matching(machine, &pattern, &used)?;
    let key = |item: &Item| &plan.program.relations[item.relation].name;
    let order = |a: &Item, b: &Item| {
        key(a).cmp(key(b)).then_with(|| machine.store.order_rows(machine.row(*a), machine.row(*b)))
    };
    items.sort_by(order);
    // Files may each have their own relation for one of the sentence's facts.
    let is_twin =
        |a: &Item, b: &Item| plan.program.relations[a.relation].supply.is_some() && order(a, b).is_eq();
    let totals = items.chunk_by(is_twin).map(|twins| {
        (twins[0], twins.iter().filter_map(|item| used.get(item)).fold(0.0, |sum, own| sum + own))
    });
    let totals: Vec<(Item, f64)> = totals.collect();
    let marginals =
        totals.iter().map(|&(item, total)| marginal(machine, item, total)).collect::<Flow<_>>()?;
    outcome.marginals = Some(marginals);
    if totals.is_empty() {
        outcome.notes.push(format!("nothing matches `{}`; write _ for anything", clipped(text)));
    }
    for given in work.facts.iter().filter(|given| pattern.relations.contains(&given.relation)) {
        let item = machine.give_data(given.relation, &given.row);
        outcome.fact_marginals.extend(used.get(&item).map(|&own| (given.number, own)));
    }
    Ok(totals.into_iter().collect())
}

/// Of the grammar's rows, only those that are used.
fn matching(machine: &mut Machine<'_>, pattern: &Pattern, used: &FxHashMap<Item, f64>) -> Flow<Vec<Item>> {
    let term: Option<Term> = pattern.term.as_ref().map(|term| machine.store.intern(term));
    let mut items = vec![];
    for &relation in &pattern.relations {
        let is_of_grammar = machine.plan.layouts[relation].rank.0 == Stage::Grammar;
        for item in machine.rows(relation).filter(|item| !is_of_grammar || used.contains_key(item)) {
            machine.tick()?;
            machine.bindings.clear();
            let matches = term.is_none_or(|term| {
                let pattern = machine.bindings.fresh(&machine.store, term);
                let item = machine.instantiate_item(item);
                machine.unify(pattern, item)
            });
            items.extend(matches.then_some(item));
        }
    }
    machine.bindings.clear();
    Ok(items)
}

fn marginal(machine: &mut Machine<'_>, item: Item, marginal: f64) -> Flow<Marginal> {
    let text = Printer::item(machine, item)?;
    machine.hold_text(&text)?;
    machine.bindings.clear();
    let whole = machine.instantiate_item(item);
    let arguments = machine.store.args(whole.term).to_vec().into_iter();
    let arguments = arguments
        .map(|term| reports::reported(machine, Value::new(term, whole.frame)))
        .collect::<Flow<_>>()?;
    Ok(Marginal { item: text, marginal, arguments })
}
