//! The depth-first searches of a transition system.

use std::cmp::Ordering;

use super::bindings::{Bindings, subsumes};
use super::chart::{Chart, Inference, Item};
use super::program::{GOAL, Key, Kind, Preference, Program};
use super::term::{TUPLE, Term};

/// No rule uses more than one item, and that one is its premise.
pub fn is_transition_system(program: &Program) -> bool {
    let is_item = |key: &Key| program.kind(key) == Kind::Item;
    let uses_items = |key: &Key| is_item(key) || program.dependencies(key, |_| true).iter().any(is_item);
    program.clauses.iter().filter(|clause| is_item(&clause.relation)).all(|rule| {
        let uses = rule.reads().iter().filter(|(key, _)| uses_items(key)).count();
        uses <= 1 && uses == rule.premises.iter().filter(|(key, _)| is_item(key)).count()
    })
}

/// Whether the search proves the goal, and the items that it takes, in order. `chart` is closed.
/// `None` if the preferences go round in a circle, which leaves the order open.
pub fn depth_first(chart: &mut Chart<'_>, commits: bool) -> Option<(bool, Vec<Item>)> {
    let program = chart.solver.program;
    let mut rules: Vec<_> =
        program.clauses.iter().filter(|rule| program.kind(&rule.relation) == Kind::Item).collect();
    rules.sort_by_key(|rule| &*rule.relation != GOAL);
    let inferences: Vec<_> = rules.into_iter().flat_map(|rule| chart.inferences_of(rule)).flatten().collect();
    let mut search = Search { program, inferences, commits, taken: vec![], is_circular: false };
    let is_proved = search.explore(None) == Some(true);
    (!search.is_circular).then_some((is_proved, search.taken))
}

struct Search<'p> {
    program: &'p Program,
    /// The goal's first, and then in the order of the rules and their solutions.
    inferences: Vec<Inference>,
    commits: bool,
    taken: Vec<Item>,
    is_circular: bool,
}

impl Search<'_> {
    /// The verdict, if the search ends beyond this item.
    fn explore(&mut self, from: Option<&Item>) -> Option<bool> {
        let program = self.program;
        let goes_from = |inference: &&Inference| {
            inference.premises.iter().find(|premise| program.kind(&premise.relation) == Kind::Item) == from
        };
        let mut untried: Vec<_> = self.inferences.iter().filter(goes_from).cloned().collect();
        while !untried.is_empty() {
            // Whatever is preferred to the next one jumps ahead of it.
            let (mut next, mut jumps) = (0, 0);
            while let Some(better) = untried.iter().position(|other| self.is_preferred(other, &untried[next]))
            {
                (next, jumps) = (better, jumps + 1);
                if jumps > untried.len() {
                    self.is_circular = true;
                    return Some(false);
                }
            }
            let item = untried.remove(next).conclusion;
            if &*item.relation == GOAL {
                return Some(true);
            }
            if self.taken.iter().all(|known| *known != item && !known.displaces(&item, program)) {
                self.taken.push(item.clone());
                if let Some(verdict) = self.explore(Some(&item)) {
                    return Some(verdict);
                }
            }
        }
        self.commits.then_some(false)
    }

    fn is_preferred(&self, a: &Inference, b: &Inference) -> bool {
        let order = |preference| {
            let order = key(preference, a)?.cmp(&key(preference, b)?);
            Some(if matches!(preference, Preference::Key { greatest: true, .. }) {
                order.reverse()
            } else {
                order
            })
        };
        self.program.preferences.iter().filter_map(order).find(|order| order.is_ne()) == Some(Ordering::Less)
    }
}

fn key(preference: &Preference, inference: &Inference) -> Option<Term> {
    match preference {
        Preference::Chain(names) => {
            let (Term::Atom(name) | Term::Compound(name, _)) = &inference.name else { return None };
            names
                .iter()
                .position(|known| *known == Term::Atom(name.clone()))
                .map(|place| Term::Int(place as i64))
        }
        Preference::Key { key, pattern, .. } => {
            let subject = [inference.name.clone(), inference.conclusion.term()]
                .into_iter()
                .find(|s| subsumes(pattern, s))?;
            let mut bindings = Bindings::default();
            let own = bindings.renamed(&Term::compound(TUPLE, &[pattern.clone(), key.clone()]));
            let subject = bindings.renamed(&subject);
            bindings.equate(&own.parts()[0], &subject).then(|| bindings.snapshot(&own.parts()[1]))
        }
    }
}
