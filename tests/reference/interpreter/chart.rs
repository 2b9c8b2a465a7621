//! Derives the chart by running every rule on all rows until nothing is new.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigUint;

use super::bindings::{Bindings, Row};
use super::program::{Clause, GOAL, Key, Kind, Program};
use super::solve::{Fault, Solver};
use super::term::{Term, shown};

const MOST_ROWS: usize = 400;
const LARGEST_TERM: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub relation: Key,
    pub row: Rc<Row>,
}

impl Item {
    pub fn term(&self) -> Term {
        Term::compound(self.relation.split('/').next().unwrap(), &self.row.args)
    }

    pub fn shown(&self) -> String {
        shown(&self.term(), &self.row.constraints)
    }

    /// Whether `subsume` drops the other item once this one is stored.
    pub fn displaces(&self, other: &Self, program: &Program) -> bool {
        self.relation == other.relation
            && program.relations[&self.relation].subsume
            && self != other
            && self.row.subsumes(&other.row)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Inference {
    pub conclusion: Item,
    pub name: Term,
    pub premises: Vec<Item>,
    /// A numerator and a denominator.
    pub weight: (i64, i64),
}

pub struct Chart<'p> {
    pub solver: Solver<'p>,
    /// Those that conclude items.
    pub inferences: BTreeSet<Inference>,
    pub fault: Option<Fault>,
}

/// The stored relations that some item depends on, in groups that depend on each other. A group
/// follows all that it reads, and comes with whether it is recursive.
pub fn strata(program: &Program) -> Vec<(Vec<Key>, bool)> {
    let below: BTreeMap<_, _> =
        program.relations.keys().map(|key| (key, program.dependencies(key, |_| true))).collect();
    let items = || program.relations.keys().filter(|key| program.kind(key) == Kind::Item);
    let is_used = |key: &&Key| {
        program.kind(key) != Kind::Helper && items().any(|item| item == *key || below[item].contains(*key))
    };
    let mut groups: BTreeMap<(usize, BTreeSet<&Key>), Vec<Key>> = BTreeMap::new();
    for key in program.relations.keys().filter(is_used) {
        let reached: BTreeSet<_> = below[key].iter().chain([key]).collect();
        groups.entry((reached.len(), reached)).or_default().push(key.clone());
    }
    groups.into_values().map(|group| (group.clone(), below[&group[0]].contains(&group[0]))).collect()
}

impl<'p> Chart<'p> {
    /// `subsume` drops nothing here: only the rows in `dropped` are left out. `None` if the chart is too large.
    pub fn closed(
        program: &'p Program,
        strata: &[(Vec<Key>, bool)],
        words: &[&str],
        dropped: &BTreeSet<Item>,
    ) -> Option<Self> {
        let mut chart = Self { solver: Solver::new(program), inferences: BTreeSet::new(), fault: None };
        let int = |number: usize| Term::Int(number as i64);
        let words_read = words
            .iter()
            .enumerate()
            .map(|(at, word)| ("word/3", vec![int(at), Term::atom(word), int(at + 1)]));
        let positions = (0..=words.len()).map(|at| ("position/1", vec![int(at)]));
        for (relation, args) in words_read.chain(positions).chain([("length/1", vec![int(words.len())])]) {
            chart.solver.rows.get_mut(relation)?.push(Rc::new(Row {
                args,
                constraints: vec![],
                variables: 0,
            }));
        }
        for (group, is_recursive) in strata {
            chart.close(group, *is_recursive, dropped);
            for key in group.iter().filter(|key| *is_recursive || program.kind(key) == Kind::Item) {
                chart.solver.rows.get_mut(key)?.sort();
            }
        }
        (!chart.solver.has_given_up()).then_some(chart)
    }

    fn close(&mut self, group: &[Key], is_recursive: bool, dropped: &BTreeSet<Item>) {
        let (program, mut known) = (self.solver.program, dropped.clone());
        loop {
            let (before, mut round) = (known.len(), vec![]);
            for clause in program.clauses.iter().filter(|clause| group.contains(&clause.relation)) {
                let answers = self.inferences_of(clause);
                for Inference { conclusion, .. } in answers.iter().flatten() {
                    if known.insert(conclusion.clone()) {
                        self.solver.rows.get_mut(&conclusion.relation).unwrap().push(conclusion.row.clone());
                    }
                }
                round.extend(answers);
            }
            if known.len() > MOST_ROWS {
                self.solver.give_up();
            }
            // The last round has seen every row, so it has made every inference.
            if !is_recursive || known.len() == before {
                self.fault =
                    round.iter().filter_map(|answer| answer.as_ref().err().copied()).chain(self.fault).max();
                let is_kept = |Inference { conclusion, .. }: &Inference| {
                    program.kind(&conclusion.relation) == Kind::Item && !dropped.contains(conclusion)
                };
                return self.inferences.extend(round.into_iter().flatten().filter(is_kept));
            }
        }
    }

    /// In reading order.
    pub fn inferences_of(&mut self, clause: &Clause) -> Vec<Result<Inference, Fault>> {
        let mut start = Bindings::default();
        start.fresh(clause.variables);
        let mut matches = vec![(vec![], start)];
        for (relation, args) in &clause.premises {
            let extended = |(premises, bindings): (Vec<Item>, Bindings)| {
                let with = move |(row, found)| {
                    ([&premises[..], &[Item { relation: relation.clone(), row }]].concat(), found)
                };
                self.solver.matches(relation, args, &bindings).into_iter().map(with)
            };
            matches = matches.into_iter().flat_map(extended).collect();
        }
        let (restrictions, mut inferences) =
            (&self.solver.program.relations[&clause.relation].restrictions, vec![]);
        for (premises, bindings) in matches {
            for answer in self.solver.all(&clause.conditions, 0, bindings) {
                inferences.push(answer.map(|found| {
                    let row = Rc::new(found.row(&clause.head, restrictions));
                    if row.args.iter().any(|arg| arg.size() > LARGEST_TERM) {
                        self.solver.give_up();
                    }
                    let conclusion = Item { relation: clause.relation.clone(), row };
                    Inference {
                        conclusion,
                        name: found.snapshot(&clause.name),
                        premises: premises.clone(),
                        weight: self.weight(clause, found),
                    }
                }));
            }
        }
        inferences
    }

    /// It gives up on a weight that is no ratio.
    fn weight(&mut self, clause: &Clause, solution: Bindings) -> (i64, i64) {
        let Some((ratio, conditions)) = &clause.weight else { return (1, 1) };
        if let [Ok(found)] = &self.solver.all(conditions, 0, solution)[..]
            && let &[Term::Int(numerator), Term::Int(denominator @ 1..)] = found.resolved(ratio).parts()
        {
            return (numerator, denominator);
        }
        self.solver.give_up();
        (1, 1)
    }

    /// The rows of all stored relations.
    pub fn rows(&self) -> impl Iterator<Item = Item> {
        let of = |(key, rows): (&Key, &Vec<Rc<Row>>)| {
            rows.iter().map(|row| Item { relation: key.clone(), row: row.clone() }).collect::<Vec<_>>()
        };
        self.solver.rows.iter().flat_map(of)
    }

    /// Without the goal.
    pub fn items(&self) -> impl Iterator<Item = Item> {
        self.rows()
            .filter(|item| self.solver.program.kind(&item.relation) == Kind::Item && &*item.relation != GOAL)
    }

    /// The number of proofs of the goal; `None` is infinite.
    pub fn count(&self) -> Option<BigUint> {
        let mut ways: Ways<'_> = BTreeMap::new();
        for Inference { conclusion, name, premises, .. } in &self.inferences {
            ways.entry(conclusion).or_default().insert(((!premises.is_empty()).then_some(name), premises));
        }
        let goal = ways.keys().find(|item| &*item.relation == GOAL);
        goal.map_or(Some(BigUint::ZERO), |goal| proofs(goal, &ways, &mut BTreeMap::new()))
    }
}

/// Each item's distinct inferences: the name, unless there are no premises, and the premises.
type Ways<'c> = BTreeMap<&'c Item, BTreeSet<(Option<&'c Term>, &'c Vec<Item>)>>;

fn proofs<'c>(
    item: &'c Item,
    ways: &Ways<'c>,
    known: &mut BTreeMap<&'c Item, Option<BigUint>>,
) -> Option<BigUint> {
    let Some(own) = ways.get(item) else { return Some(1_u8.into()) };
    if let Some(count) = known.get(item) {
        return count.clone();
    }
    // Whoever meets this entry is on a cycle.
    known.insert(item, None);
    let product = |(_, premises): &(_, &'c Vec<Item>)| {
        premises.iter().map(|premise| proofs(premise, ways, known)).product::<Option<BigUint>>()
    };
    let total: Option<BigUint> = own.iter().map(product).sum();
    known.insert(item, total.clone());
    total
}
