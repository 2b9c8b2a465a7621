//! Derives the chart by running every rule on all rows until nothing is new.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigUint;

use super::bindings::{Bindings, Row};
use super::program::{Clause, GOAL, Key, Kind, Program};
use super::solve::{Fault, Solver};
use super::term::{Term, shown};
use super::weights::Weight;

const MOST_ROWS: usize = 400;
const MOST_GUESSES: usize = 16;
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
    /// `None` if it is faulty.
    pub weight: Option<Weight>,
}

pub struct Chart<'p> {
    pub solver: Solver<'p>,
    /// Those that conclude items.
    pub inferences: BTreeSet<Inference>,
    pub fault: Option<Fault>,
}

/// What running some rules once gives.
type Round = Vec<Result<Inference, Fault>>;

/// Stored relations that depend on each other.
pub struct Stratum {
    pub members: Vec<Key>,
    pub is_recursive: bool,
    /// Whether the recursion passes through `not` or an aggregate.
    pub negates_itself: bool,
}

/// The strata that some item depends on, each after all that it reads.
pub fn strata(program: &Program) -> Vec<Stratum> {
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
    let stratum = |members: Vec<Key>| {
        let is_mutual = |key: &Key| below[key].contains(&members[0]) && below[&members[0]].contains(key);
        let mut reads =
            program.clauses.iter().filter(|clause| is_mutual(&clause.relation)).flat_map(Clause::reads);
        let negates_itself = reads.any(|(key, is_enclosed)| is_enclosed && is_mutual(&key));
        Stratum { is_recursive: is_mutual(&members[0]), negates_itself, members }
    };
    groups.into_values().map(stratum).collect()
}

impl<'p> Chart<'p> {
    /// `subsume` drops nothing here: only the rows in `dropped` are left out. `None` if the chart is too large.
    pub fn closed(
        program: &'p Program,
        strata: &[Stratum],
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
        for stratum in strata {
            let last_round = chart.settle(stratum, dropped);
            chart.fault = last_round
                .iter()
                .filter_map(|answer| answer.as_ref().err().copied())
                .chain(chart.fault)
                .max();
            let is_kept = |Inference { conclusion, .. }: &Inference| {
                program.kind(&conclusion.relation) == Kind::Item && !dropped.contains(conclusion)
            };
            chart.inferences.extend(last_round.into_iter().flatten().filter(is_kept));
        }
        (!chart.solver.has_given_up()).then_some(chart)
    }

    /// Where a stratum negates itself, it is closed under a guess at its rows, until the guess comes
    /// true. If rows negate only earlier ones, each guess is right for one more position than the last.
    fn settle(&mut self, stratum: &Stratum, dropped: &BTreeSet<Item>) -> Round {
        if !stratum.negates_itself {
            return self.close(stratum, dropped);
        }
        for _ in 0..MOST_GUESSES {
            let rows = self.solver.rows.iter_mut().filter(|(key, _)| stratum.members.contains(key));
            self.solver.assumed = rows.map(|(key, rows)| (key.clone(), std::mem::take(rows))).collect();
            let last_round = self.close(stratum, dropped);
            if self.solver.assumed.iter().all(|(key, rows)| self.solver.rows[key] == *rows) {
                return last_round;
            }
        }
        self.solver.give_up();
        vec![]
    }

    /// Returns the last round, which has seen every row and so has made every inference.
    fn close(&mut self, stratum: &Stratum, dropped: &BTreeSet<Item>) -> Round {
        let (program, mut known) = (self.solver.program, dropped.clone());
        loop {
            let (before, mut round) = (known.len(), vec![]);
            for clause in program.clauses.iter().filter(|clause| stratum.members.contains(&clause.relation)) {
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
            if !stratum.is_recursive || known.len() == before {
                for key in stratum
                    .members
                    .iter()
                    .filter(|key| stratum.is_recursive || program.kind(key) == Kind::Item)
                {
                    self.solver.rows.get_mut(key).unwrap().sort();
                }
                return round;
            }
        }
    }

    /// In reading order.
    pub fn inferences_of(&mut self, clause: &Clause) -> Round {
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
                        weight: Weight::of(&clause.factors, &found, &mut self.solver),
                    }
                }));
            }
        }
        inferences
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
