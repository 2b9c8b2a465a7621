//! Searches the equivalent ways to group a body's lookups for the cheapest, with an e-graph.

use egg::{CostFunction, Extractor, Id, RecExpr, Rewrite, Runner, SimpleScheduler, define_language, rewrite};

define_language! {
    enum Grouping {
        "join" = Join([Id; 2]),
        Lookup(usize),
    }
}

/// The work of joins: the highest power of n first, then an estimate that counts grammar sizes.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Work {
    pub(super) degree: u32,
    pub(super) estimate: f64,
}

impl Work {
    fn and(self, other: Self) -> Self {
        Self { degree: self.degree.max(other.degree), estimate: self.estimate + other.estimate }
    }
}

/// Sets of lookups and of variables are bit sets.
pub(super) trait CostModel {
    fn variables(&self, lookup: usize) -> u128;
    /// The variables that a table for these lookups would keep, if they may be made one.
    fn kept(&self, lookups: u32) -> Option<u128>;
    fn work(&self, lookups: u32, variables: u128) -> Work;
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
struct Cost {
    work: Work,
    /// The variables that joins above this one still see.
    visible: u128,
    lookups: u32,
    drops_variables: bool,
}

struct Costs<'m, M>(&'m M);

impl<M: CostModel> CostFunction<Grouping> for Costs<'_, M> {
    type Cost = Cost;

    fn cost<C: FnMut(Id) -> Cost>(&mut self, node: &Grouping, mut cost_of: C) -> Cost {
        let (work, lookups, joined) = match node {
            Grouping::Lookup(lookup) => (Work::default(), 1 << lookup, self.0.variables(*lookup)),
            Grouping::Join(sides) => {
                let [a, b] = sides.map(&mut cost_of);
                let (lookups, joined) = (a.lookups | b.lookups, a.visible | b.visible);
                (a.work.and(b.work).and(self.0.work(lookups, joined)), lookups, joined)
            }
        };
        let visible = self.0.kept(lookups).unwrap_or(joined);
        Cost { work, visible, lookups, drops_variables: visible != joined }
    }
}

/// The least work, and the sets of lookups to make tables of for it, inner ones first.
pub(super) fn cheapest(model: &impl CostModel, lookups: usize) -> (Work, Vec<u32>) {
    let mut written = RecExpr::default();
    let first = written.add(Grouping::Lookup(0));
    (1..lookups).fold(first, |left, lookup| {
        let right = written.add(Grouping::Lookup(lookup));
        written.add(Grouping::Join([left, right]))
    });
    let laws: [Rewrite<Grouping, ()>; 2] = [
        rewrite!("commute"; "(join ?a ?b)" => "(join ?b ?a)"),
        rewrite!("associate"; "(join (join ?a ?b) ?c)" => "(join ?a (join ?b ?c))"),
    ];

    let runner = Runner::default().with_scheduler(SimpleScheduler).with_node_limit(50_000);
    // egg's clock stands still: the plan must not depend on the machine's speed, and calibrating
    // the real clock would spin for up to 200 ms at start-up.
    let runner = quanta::with_clock(&quanta::Clock::mock().0, || runner.with_expr(&written).run(&laws));
    let (best, grouping) = Extractor::new(&runner.egraph, Costs(model)).find_best(runner.roots[0]);
    let mut costs: Vec<Cost> = vec![];
    for node in grouping.as_ref() {
        costs.push(Costs(model).cost(node, |child| costs[usize::from(child)]));
    }
    let tables = costs
        .iter()
        .filter(|cost| cost.drops_variables && cost.lookups.count_ones() > 1 && cost.lookups != best.lookups);
    (best.work, tables.map(|cost| cost.lookups).collect())
}
