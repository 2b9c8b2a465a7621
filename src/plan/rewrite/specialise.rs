//! Specialises a rule to the facts with variables that give it its shape.
//!
//! A fact such as `joins(r, f(I, K), [f(I, J), f(J, K)])` says which positions a rule's premises
//! share. Facts that differ only in their ground parts have one shape. Each shape gets a variant of
//! the rule, and its ground parts a table, so that the rule runs on ground rows and is indexed.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::resolve::{Resolver, equality};
use super::select::infer_kinds;
use crate::lang::{Builtin, Clause, Goal, GoalKind, MAX_ARITY, Program, RelationId};
use crate::plan::check::{Analysis, Dependencies, Stage};
use crate::plan::meaning::Columns;
use crate::plan::rule_set::{Role, RuleSet};
use crate::plan::variables::{as_terms, contains, has_record};
use crate::term::{Store, Term};

const MOST_SHAPES: usize = 1000;
/// Larger facts are data, not shapes.
const LARGEST_FACT: u32 = 400;

/// The rules are left as they were unless all the specialised ones come out ground.
pub(super) fn specialise(analysis: &mut Analysis, rules: RuleSet) -> RuleSet {
    let (program, dependencies) = (&mut analysis.program, &analysis.dependencies);
    let is_plain = |&term: &Term| {
        term.is_ground() || program.store.size(term) < LARGEST_FACT && !has_record(&program.store, term)
    };
    let open: Vec<_> = (rules.facts.iter())
        .filter(|(id, rows)| !rules.layouts[*id].is_ground && rows.iter().flatten().all(is_plain))
        .collect();
    if open.is_empty() || analysis.is_transition_system && rules.inputs.chooses {
        return rules;
    }
    let mut tried = rules.clone();
    let definitions: FxHashMap<_, _> =
        (open.into_iter()).filter_map(|(id, rows)| Some((*id, shapes(program, &mut tried, rows)?))).collect();
    let mut facts = std::mem::take(&mut tried.facts);
    let mut resolver = Resolver { program, rules: &mut tried, budget: Budget::for_one_pass() };
    let mut changed = vec![];
    for variant in std::mem::take(&mut resolver.rules.variants) {
        let by_facts = |goal: &Goal| matches!(goal.kind, GoalKind::Call(id) if definitions.contains_key(&id));
        if variant.keeps_order || !variant.clause.body.iter().any(by_facts) {
            resolver.rules.variants.push(variant);
            continue;
        }
        let parts = resolver.resolve_all(variant, 4 * MOST_SHAPES, |resolver, _, goal| match goal.kind {
            GoalKind::Call(id) if by_facts(goal) => definitions.get(&id).cloned(),
            GoalKind::Builtin(Builtin::Unify) => Some(vec![equality()]),
            GoalKind::Call(id) | GoalKind::Append(id) if !resolver.rules.layouts[id].stored => {
                ends(resolver.program, dependencies, id, &goal.args)
                    .then(|| resolver.program.relations[id].clauses.clone())
            }
            _ => None,
        });
        changed.extend(parts.iter().cloned());
        resolver.rules.variants.extend(parts);
    }
    infer_kinds(program, &mut tried, &facts);
    std::mem::swap(&mut tried.facts, &mut facts);
    let is_ground = changed.iter().all(|variant| tried.is_ground(program, variant));
    if is_ground && !changed.is_empty() { tried } else { rules }
}

/// Whether writing this call out comes to an end: it recurses only on a part of a term that is spelled out.
fn ends(program: &Program, dependencies: &Dependencies, helper: RelationId, args: &[Term]) -> bool {
    let descends = |column: usize| {
        program.relations[helper].clauses.iter().all(|Clause { head, body, .. }| {
            let calls = body.iter().flat_map(Goal::descendants);
            calls.filter(|(goal, _)| goal.relation().is_some_and(|id| dependencies.mutual(helper, id))).all(
                |(goal, _)| {
                    goal.relation() == Some(helper)
                        && goal.args[column] != head[column]
                        && contains(&program.store, head[column], goal.args[column])
                },
            )
        })
    };
    !dependencies.is_recursive(helper)
        || (0..args.len()).any(|column| !args[column].is_var() && descends(column))
}

/// A clause for each shape that the rows have, with a table of their ground parts for its body.
fn shapes(program: &mut Program, rules: &mut RuleSet, rows: &[Vec<Term>]) -> Option<Vec<Clause>> {
    let store = &mut program.store;
    let (mut numbers, mut groups) = (FxHashMap::default(), Vec::<(&[Term], Vec<Vec<Term>>)>::new());
    for row in rows {
        let mut parts = vec![];
        let shape = replace_ground(store, row, &mut |part| {
            parts.push(part);
            Term::TAG
        });
        let number = *numbers.entry(shape).or_insert(groups.len());
        groups.extend((number == groups.len()).then(|| (&row[..], vec![])));
        groups[number].1.push(parts);
    }
    (groups.len() <= MOST_SHAPES).then_some(())?;
    let clause = |(row, table): (&[Term], Vec<Vec<Term>>)| {
        let varying: Vec<_> =
            (0..table[0].len()).filter(|&at| table.iter().any(|parts| parts[at] != table[0][at])).collect();
        (varying.len() <= MAX_ARITY).then_some(())?;
        let (first, mut places) = (store.variables(row) as usize, 0..);
        let head = replace_ground(store, row, &mut |part| {
            let column = places.next().and_then(|at| varying.binary_search(&at).ok());
            column.map_or(part, |column| Term::var((first + column) as u32))
        });
        let mut body = vec![];
        if !varying.is_empty() {
            let table: Vec<Vec<_>> =
                table.iter().map(|parts| varying.iter().map(|&at| parts[at]).collect()).collect();
            let columns = Columns::of_rows(store, varying.len(), &table);
            let relation = rules.add_table(Role::Table, varying.len(), (Stage::Grammar, 0), columns);
            rules.layouts[relation].size = Some(table.len());
            rules.facts.push((relation, table));
            let args = as_terms(first..first + varying.len());
            body.push(Goal { kind: GoalKind::Call(relation), args, place: Default::default() });
        }
        Some(Clause { head, body, names: vec![String::new(); first + varying.len()], ..Clause::default() })
    };
    groups.into_iter().map(clause).collect()
}

/// The terms with each largest ground part replaced, but for the `[]` that gives a list its length.
fn replace_ground(store: &mut Store, terms: &[Term], replace: &mut impl FnMut(Term) -> Term) -> Vec<Term> {
    let replaced = |&term: &Term| match term {
        _ if term == Term::NIL || term.is_var() => term,
        _ if term.is_ground() => replace(term),
        _ => {
            let args = store.args(term).to_vec();
            let args = replace_ground(store, &args, replace);
            store.compound(store.functor(term), &args)
        }
    };
    terms.iter().map(replaced).collect()
}
