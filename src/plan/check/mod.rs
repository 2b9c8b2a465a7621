//! All that can be known, and checked, about a program before it meets a grammar.

mod dependencies;
mod gaps;
mod levels;
mod reading_order;
mod row_order;
mod strata;
mod tabling;

pub(super) use dependencies::{Dependencies, queries, reads};
pub(super) use levels::{Level, Measure};
use reading_order::Scheduler;
pub(super) use row_order::RowOrder;
pub(crate) use strata::{Rank, Stage};
pub(super) use tabling::Storage;

use super::variables::{Variables, of_goals, of_terms};
use crate::lang::{Clause, GOAL, Goal, GoalKind, Origin, Preference, Program, RelationId, Remark};
use crate::request::checkpoint;
use crate::source::Error;
use crate::term::Term;

#[derive(Clone)]
pub(crate) struct Analysis {
    /// Its bodies are in their reading order.
    pub(crate) program: Program,
    /// Whether each inference is a choice that moves from one item to the next.
    pub(crate) is_transition_system: bool,
    pub(super) dependencies: Dependencies,
    pub(super) storage: Vec<Storage>,
    pub(super) ranks: Vec<Rank>,
    pub(super) row_orders: Vec<RowOrder>,
    /// Set for the members of a recursion with a negation in it.
    pub(super) levels: Vec<Option<Level>>,
}

/// No rule uses more than one item, and that one is its premise.
fn is_transition_system(program: &Program, stages: &[Stage], stored: &[bool]) -> bool {
    let mut derived = program.clauses().filter(|(id, _)| stages[*id] == Stage::Chart && stored[*id]);
    derived.all(|(_, clause)| {
        let uses = reads(&clause.body).filter(|(id, ..)| stages[*id] == Stage::Chart).count();
        let is_item =
            |goal: &&Goal| matches!(goal.kind, GoalKind::Premise(id) if program.relations[id].origin == Origin::Item);
        uses <= 1 && uses == clause.body.iter().filter(is_item).count()
    })
}

fn scheduled(program: &Program, clause: &Clause, given: &[Term]) -> Result<Clause, Error> {
    checkpoint();
    let scheduler = Scheduler { program, names: &clause.names };
    let body = scheduler.schedule(&clause.body, &of_terms(&program.store, given), &clause.head)?;
    Ok(Clause { body, ..clause.clone() })
}

fn schedule_helper(program: &mut Program, id: RelationId, on_demand: bool) -> Result<(), Error> {
    let schedule = |clause: &Clause| scheduled(program, clause, if on_demand { &clause.head } else { &[] });
    program.relations[id].clauses =
        program.relations[id].clauses.iter().map(schedule).collect::<Result<_, _>>()?;
    Ok(())
}

fn schedule_statements(program: &mut Program) -> Result<(), Error> {
    for index in 0..program.rules.len() {
        let mut rule = program.rules[index].clone();
        rule.clause = scheduled(program, &rule.clause, &[])?;
        if let Some(tree) = &mut rule.tree {
            let known = [&rule.clause.head[..], &tree.premises].concat();
            let given: Variables =
                &of_goals(&program.store, &rule.clause.body) | &of_terms(&program.store, &known);
            tree.body = Scheduler { program, names: &rule.clause.names }.schedule(&tree.body, &given, &[])?;
        }
        program.rules[index] = rule;
    }
    for index in 0..program.shows.len() {
        let clause = &program.shows[index].0;
        program.shows[index].0 = scheduled(program, clause, &clause.head)?;
    }
    for index in 0..program.preferences.len() {
        let (clause, preference) = &program.preferences[index];
        let given = if *preference == Preference::Chain { &[] } else { &clause.head[..1] };
        program.preferences[index].0 = scheduled(program, clause, given)?;
    }
    for index in 0..program.questions.len() {
        let question = &program.questions[index];
        program.questions[index].clause = scheduled(program, &question.clause, question.given())?;
    }
    for index in 0..program.cutoffs.len() {
        program.cutoffs[index].0 = scheduled(program, &program.cutoffs[index].0, &[])?;
    }
    for index in 0..program.remarks.len() {
        program.remarks[index].0 = scheduled(program, &program.remarks[index].0, &[])?;
    }
    for index in 0..program.refusals.len() {
        program.refusals[index].0 = scheduled(program, &program.refusals[index].0, &[])?;
    }
    for index in 0..program.fact_refusals.len() {
        program.fact_refusals[index].0 = scheduled(program, &program.fact_refusals[index].0, &[])?;
    }
    let all = |clauses: &[Clause]| {
        clauses.iter().map(|clause| scheduled(program, clause, &[])).collect::<Result<_, _>>()
    };
    (program.reports, program.vocabulary) = (all(&program.reports)?, all(&program.vocabulary)?);
    Ok(())
}

impl Analysis {
    pub(crate) fn new(mut program: Program) -> Result<Self, Error> {
        let dependencies = Dependencies::new(&program);
        let stages = strata::stages(&program, &dependencies);
        for id in 0..stages.len() {
            schedule_helper(&mut program, id, true)?;
        }
        let storage = tabling::storage(&program, &dependencies, &stages);
        let stored: Vec<_> = storage.iter().map(|&storage| storage != Storage::OnDemand).collect();
        for id in (0..stages.len()).filter(|&id| stored[id]) {
            schedule_helper(&mut program, id, false)?;
        }
        schedule_statements(&mut program)?;
        let is_transition_system = is_transition_system(&program, &stages, &stored);
        let rules = program.rules.iter().filter(|_| is_transition_system);
        let choices =
            rules.flat_map(|rule| reads(&rule.clause.body)).filter(|(_, is_negative, _)| !is_negative);
        let row_orders = row_order::row_orders(&program, &dependencies, &stored, choices.map(|(id, ..)| id));
        let levels = strata::within_recursions(&program, &dependencies, &stored)?;
        let stands_alone =
            |id: RelationId| levels[id].is_some() || stored[id] && row_orders[id] == RowOrder::Written;
        let ranks = strata::ranks(&program, &dependencies, &stages, &stored, stands_alone)?;
        let analysis =
            Self { program, is_transition_system, dependencies, storage, ranks, row_orders, levels };
        analysis.check_premises()?;
        analysis.check_grammar_statements()?;
        analysis.check_definitions()?;
        Ok(analysis)
    }

    pub(crate) fn require_goal(&self) -> Result<(), Error> {
        if self.program.rules.iter().any(|rule| rule.relation == GOAL) {
            return Ok(());
        }
        let main = &self.program.sources[self.program.sources.len() - 1];
        let end = main.text.trim_end().len();
        let error =
            main.error(end..end, format!("`{}` has no goal, so it accepts nothing", self.program.name));
        Err(error.help("add `goal ITEM if CONDITIONS.`, or import a system that has one"))
    }

    /// Whether the relation can be derived as rows, with no argument given.
    pub(crate) fn is_stored(&self, relation: RelationId) -> bool {
        self.storage[relation] != Storage::OnDemand
    }

    pub(super) fn must_be_stored(&self, relation: RelationId) -> bool {
        self.storage[relation] == Storage::Stored
    }

    fn check_premises(&self) -> Result<(), Error> {
        let premises =
            self.program.rules.iter().flat_map(|rule| &rule.clause.body).filter(|goal| goal.is_premise());
        for (goal, relation) in premises.filter_map(|goal| Some((goal, goal.relation()?))) {
            if !self.is_stored(relation) {
                let name = &self.program.relations[relation].name;
                let error = self
                    .program
                    .error(&goal.place, format!("`{name}` is run on demand, so it cannot be a premise"));
                return Err(error
                    .help("write it beside the line as a condition, or declare it with `item` or `table`"));
            }
        }
        Ok(())
    }

    fn check_grammar_statements(&self) -> Result<(), Error> {
        let Program { vocabulary, refusals, remarks, questions, .. } = &self.program;
        let faults = remarks.iter().filter(|(_, remark)| matches!(remark, Remark::Fault { .. }));
        let clauses = refusals.iter().map(|(clause, _)| clause).chain(faults.map(|(clause, _)| clause));
        for clause in
            vocabulary.iter().chain(clauses).chain(questions.iter().map(|question| &question.clause))
        {
            if let Some((_, _, place)) =
                reads(&clause.body).find(|(id, ..)| self.ranks[*id].0 != Stage::Grammar)
            {
                let error = self.program.error(place, "this depends on the sentence");
                return Err(error.help("`vocabulary`, `refuse`, `warn` and `law` look at the grammar alone"));
            }
        }
        let mut read = self.program.fact_refusals.iter().flat_map(|(clause, _)| reads(&clause.body));
        if let Some((_, _, place)) = read.find(|(id, ..)| self.ranks[*id].0 > Stage::Sentence) {
            let error = self.program.error(place, "this depends on items");
            return Err(error.help("`refuse` looks at the grammar, the words and their facts; try `explain`"));
        }
        Ok(())
    }

    /// A clause with an argument too few would otherwise define a new relation that nothing calls.
    fn check_definitions(&self) -> Result<(), Error> {
        let (relations, live) = (&self.program.relations, self.live(|_| true));
        for (id, helper) in
            relations.iter().enumerate().filter(|(id, r)| r.origin == Origin::Helper && !live[*id])
        {
            let is_called = || {
                let others = self.dependencies.edges.iter().enumerate().filter(|(other, _)| *other != id);
                others.flat_map(|(_, edges)| edges).any(|edge| edge.to == id)
            };
            let is_namesake = |other: &RelationId| {
                let same_file = relations[*other].place.file == helper.place.file;
                live[*other] && same_file && helper.place.file > 0 && relations[*other].name == helper.name
            };
            if let Some(other) =
                (0..relations.len()).find(is_namesake).filter(|_| self.program.is_system && !is_called())
            {
                let message = format!(
                    "`{}` takes {} arguments where it is used, not {}",
                    helper.name, relations[other].arity, helper.arity
                );
                return Err(self
                    .program
                    .error(&helper.place, message)
                    .help("mend this clause, or give it another name"));
            }
        }
        Ok(())
    }

    /// Whether anything that the user can see depends on each relation, if only these rules are used.
    pub(super) fn live(&self, is_used: impl Fn(usize) -> bool) -> Vec<bool> {
        let Program { relations, rules, .. } = &self.program;
        let used = (0..rules.len()).filter(|&rule| is_used(rule)).map(|rule| &rules[rule].clause.body[..]);
        let read = used.chain(queries(&self.program)).flatten().flat_map(Goal::callees);
        let items = (0..relations.len()).filter(|&id| relations[id].origin == Origin::Item);
        self.program.called_from(items.chain(read), |_| true)
    }
}
