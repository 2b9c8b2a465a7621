//! Finds axioms that become one item although their names or trees differ, as two senses of a word do.
//!
//! An item without premises counts once, so all but one of them are lost. To see them, the axioms alone
//! are run on each word of the grammar, with the name and the tree as further arguments.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Flow, Machine};
use crate::forest::Printer;
use crate::grammar::Grammar;
use crate::lang::{Aggregate, Goal, GoalKind, Origin, Program, Relation, RelationId, Rule};
use crate::parser::{Options, Parser, Search, Status, System};
use crate::plan::{Analysis, of_goals, of_terms};
use crate::source::Error;
use crate::term::Term;

/// An axiom, as the probe runs it.
struct Axiom {
    /// As it is written.
    rule: Rule,
    /// Whether it has conditions on other items. The probe takes them to hold.
    is_filtered: bool,
}

/// What one use of an axiom gives besides its item.
#[derive(Clone, Copy)]
struct Use {
    axiom: usize,
    name: Term,
    tree: Term,
}

/// The first example for two rules, and how many sentences have one.
type Findings = BTreeMap<[usize; 2], (String, usize)>;

impl System {
    /// One warning for each two rules whose axioms merge. What cannot be probed gives none.
    pub(super) fn merged_axioms(&self, grammar: &Grammar, options: &Options) -> Vec<Error> {
        let program = &self.analysis.program;
        let options = Options {
            search: Some(Search::All),
            settings: options.settings.clone(),
            limits: options.limits.clone(),
            ..Options::default()
        };
        let prepared = |with_filtered| {
            let (probe, axioms) = probe(program, with_filtered)?;
            Some((Parser::new(&Self::of(Analysis::new(probe).ok()?), grammar, &options).ok()?, axioms))
        };
        // Without its filters an axiom may lack a number that it needs.
        let Some((parser, axioms)) = prepared(true).or_else(|| prepared(false)) else { return vec![] };
        let mut session = parser.session();
        let mut findings = Findings::new();
        for words in phrases(program, grammar) {
            // A fault may be due to a filter that was left out, so it is no finding.
            let Ok(outcome) = session.parse(&words, true) else { continue };
            if outcome.status == Status::Limit
                || examine(&mut session.work.machine, &words, &axioms, &mut findings).is_err()
            {
                break;
            }
        }
        let warning = |([_, later], (example, sentences)): ([usize; 2], (String, usize))| {
            let others =
                if sentences > 1 { format!(" (and on {} more)", sentences - 1) } else { String::new() };
            let error = program.error(&axioms[later].rule.clause.place, example + &others);
            error.into_warning().help(
                "an item without premises counts once and has one tree; to keep both, write the fact that tells \
                 them apart above the line, as a premise, or put what differs in the item",
            )
        };
        findings.into_iter().map(warning).collect()
    }
}

/// The program with only its axioms, each of which concludes `(item's arguments…, axiom, name, tree)`.
/// `None` if no two uses could differ.
fn probe(program: &Program, with_filtered: bool) -> Option<(Program, Vec<Axiom>)> {
    let mut probe = Program {
        rules: vec![],
        preferences: vec![],
        reports: vec![],
        cutoffs: vec![],
        fact_refusals: vec![],
        remarks: vec![],
        supplement: None,
        ..program.clone()
    };
    let on_items = program.reaching(|id| program.relations[id].origin == Origin::Item, |_| true);
    let mut axioms = vec![];
    let mut widened = FxHashMap::default();
    for rule in program.rules.iter().filter(|rule| !rule.clause.body.iter().any(Goal::is_premise)) {
        let (filters, mut body): (Vec<_>, Vec<_>) =
            rule.clause.body.iter().cloned().partition(|goal| goal.callees().any(|id| on_items[id]));
        let of_filters = &of_goals(&program.store, &filters) - &of_goals(&program.store, &body);
        let needs_filters = !of_terms(&program.store, &rule.clause.head).is_disjoint(&of_filters);
        let is_filtered = !filters.is_empty();
        if is_filtered && (!with_filtered || needs_filters || rule.name.is_ground() && rule.tree.is_none()) {
            continue;
        }
        let tree = rule.tree.as_ref().map_or(Term::NIL, |template| template.value);
        if let Some(template) = rule.tree.as_ref().filter(|template| !template.body.is_empty()) {
            let kind = GoalKind::Aggregate(Aggregate::First, template.body.clone());
            body.push(Goal { kind, args: vec![Term::NIL; 2], place: rule.clause.place.clone() });
        }
        let relation = *widened.entry(rule.relation).or_insert_with(|| {
            let item = &program.relations[rule.relation];
            probe.relations.push(Relation { arity: item.arity + 3, subsume: false, ..item.clone() });
            probe.relations.len() - 1
        });
        let mut probing = Rule { relation, tree: None, factors: vec![], ..rule.clone() };
        probing.clause.head.extend([probe.store.int(axioms.len() as i64), rule.name, tree]);
        probing.clause.body = body;
        probe.rules.push(probing);
        axioms.push(Axiom { rule: rule.clone(), is_filtered });
    }
    let fits = probe.relations.iter().all(|relation| relation.arity <= crate::lang::MAX_ARITY);
    let may_differ = axioms.len() > widened.len()
        || axioms.iter().any(|axiom| !axiom.rule.name.is_ground() || axiom.rule.tree.is_some());
    (fits && may_differ).then_some((probe, axioms))
}

/// Each atom of the grammar and the rules, and each list of atoms, which may be an entry of several words.
fn phrases(program: &Program, grammar: &Grammar) -> Vec<String> {
    let mut store = program.store.clone();
    let mut terms: Vec<_> =
        grammar.facts.iter().flat_map(|facts| &facts.rows).flat_map(|row| store.intern_all(row)).collect();
    for (_, clause) in program.clauses() {
        let goals = clause.body.iter().flat_map(Goal::descendants);
        terms.extend(goals.flat_map(|(goal, _)| &goal.args).chain(&clause.head));
    }
    let words = store.spellings(terms.clone(), false).into_iter().map(|word| vec![word]);
    let list = |term: Term| {
        store.elements(term).map(|word| word.is_atom().then(|| store.name(word).to_owned())).collect()
    };
    let mut lists: Vec<Vec<String>> =
        terms.into_iter().filter_map(list).filter(|words: &Vec<_>| words.len() > 1).collect();
    lists.sort_unstable();
    lists.dedup();
    let known: Option<FxHashSet<&String>> = grammar.vocabulary.as_ref().map(|words| words.iter().collect());
    let is_known = |words: &Vec<String>| {
        known.as_ref().is_none_or(|known| words.iter().all(|word| known.contains(word)))
    };
    words.chain(lists).filter(is_known).map(|words| words.join(" ")).collect()
}

/// Looks at the chart of one phrase.
fn examine(machine: &mut Machine<'_>, words: &str, axioms: &[Axiom], findings: &mut Findings) -> Flow {
    let (mut uses, mut found_here) = (FxHashMap::<_, Vec<Use>>::default(), FxHashSet::default());
    for item in machine.items().collect::<Vec<_>>() {
        let row = machine.row(item);
        let own = machine.plan.program.relations[item.relation].arity - 3;
        let args = row[..own].to_vec();
        let [axiom, name, tree] = [0, 1, 2].map(|column| row[own + column]);
        let this = Use { axiom: machine.store.as_int(axiom).unwrap_or_default() as usize, name, tree };
        let constraints = row.get(own + 3).copied().unwrap_or(Term::NIL);
        let earlier = uses.entry((item.relation, args.clone(), constraints)).or_default();
        if let Some(&other) = earlier.iter().find(|&&other| are_rivals(other, this, axioms)) {
            let rules = [other.axiom.min(this.axiom), other.axiom.max(this.axiom)];
            if found_here.insert(rules) {
                let example =
                    example(machine, words, axioms[this.axiom].rule.relation, &args, [other, this])?;
                findings.entry(rules).or_insert((example, 0)).1 += 1;
            }
        }
        earlier.push(this);
    }
    Ok(())
}

/// A prediction that repeats another axiom under its own name is no second reading.
fn are_rivals(a: Use, b: Use, axioms: &[Axiom]) -> bool {
    let names_count = a.axiom == b.axiom || !(axioms[a.axiom].is_filtered || axioms[b.axiom].is_filtered);
    a.tree != b.tree || a.name != b.name && names_count
}

fn example(
    machine: &mut Machine<'_>,
    words: &str,
    relation: RelationId,
    args: &[Term],
    [a, b]: [Use; 2],
) -> Flow<String> {
    let (what, terms) =
        if a.name == b.name { ("trees", [a.tree, b.tree]) } else { ("names", [a.name, b.name]) };
    let a = Printer::term(machine, terms[0])?;
    let b = Printer::term(machine, terms[1])?;
    let item = Printer::row(machine, relation, args)?;
    Ok(format!("axioms with the {what} `{a}` and `{b}` become the one item `{item}`, on “{words}”"))
}
