//! All that can be known, and checked, about a program before it meets a grammar.

use super::schedule::Scheduler;
use super::strata::{Dependencies, Rank, Stage, reads};
use super::tabling::stored_relations;
use super::variables::{Variables, of_goals, of_terms};
use crate::lang::{Clause, GOAL, Goal, Origin, Preference, Program, RelationId};
use crate::source::Error;
use crate::term::Term;

#[derive(Clone)]
pub(crate) struct Analysis {
    /// Its bodies are in the order in which they run.
    pub(crate) program: Program,
    pub(super) dependencies: Dependencies,
    pub(super) stored: Vec<bool>,
    pub(super) ranks: Vec<Rank>,
}

fn scheduled(program: &Program, clause: &Clause, given: &[Term]) -> Result<Clause, Error> {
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
    for index in 0..program.cutoffs.len() {
        program.cutoffs[index].0 = scheduled(program, &program.cutoffs[index].0, &[])?;
    }
    for index in 0..program.refusals.len() {
        program.refusals[index].0 = scheduled(program, &program.refusals[index].0, &[])?;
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
        let stages = dependencies.stages(&program);
        for id in 0..stages.len() {
            schedule_helper(&mut program, id, true)?;
        }
        let stored = stored_relations(&program, &dependencies, &stages);
        for id in (0..stages.len()).filter(|&id| stored[id]) {
            schedule_helper(&mut program, id, false)?;
        }
        schedule_statements(&mut program)?;
        let ranks = dependencies.ranks(&program, &stages, &stored)?;
        let analysis = Self { program, dependencies, stored, ranks };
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

    fn check_premises(&self) -> Result<(), Error> {
        let premises =
            self.program.rules.iter().flat_map(|rule| &rule.clause.body).filter(|goal| goal.is_premise());
        for (goal, relation) in premises.filter_map(|goal| Some((goal, goal.relation()?))) {
            if !self.stored[relation] {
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
        for clause in
            self.program.vocabulary.iter().chain(self.program.refusals.iter().map(|(clause, _)| clause))
        {
            if let Some((_, _, place)) =
                reads(&clause.body).find(|(id, ..)| self.ranks[*id].0 != Stage::Grammar)
            {
                let error = self.program.error(place, "this depends on the sentence");
                return Err(error.help("`vocabulary` and `refuse` look at the grammar alone"));
            }
        }
        Ok(())
    }

    /// A clause with an argument too few would otherwise define a new relation that nothing calls.
    fn check_definitions(&self) -> Result<(), Error> {
        let (relations, live) = (&self.program.relations, self.live());
        for (id, helper) in
            relations.iter().enumerate().filter(|(id, r)| r.origin == Origin::Helper && !live[*id])
        {
            let is_called =
                (0..relations.len()).any(|other| other != id && self.dependencies.depends(other, id));
            let is_namesake = |other: &RelationId| {
                let same_file = relations[*other].place.file == helper.place.file;
                live[*other] && same_file && helper.place.file > 0 && relations[*other].name == helper.name
            };
            if let Some(other) =
                (0..relations.len()).find(is_namesake).filter(|_| !is_called && self.program.is_system)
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

    /// Whether anything that the user can see depends on each relation.
    pub(super) fn live(&self) -> Vec<bool> {
        let Program { rules, shows, preferences, reports, vocabulary, refusals, cutoffs, relations, .. } =
            &self.program;
        let clauses = shows
            .iter()
            .chain(refusals)
            .chain(cutoffs)
            .map(|(clause, _)| clause)
            .chain(preferences.iter().map(|(clause, _)| clause));
        let bodies = clauses.chain(reports).chain(vocabulary).map(|clause| &clause.body);
        let bodies: Vec<&Vec<Goal>> =
            bodies.chain(rules.iter().filter_map(|rule| Some(&rule.tree.as_ref()?.body))).collect();
        let items = (0..relations.len()).filter(|&id| relations[id].origin == Origin::Item);
        let roots: Vec<_> =
            bodies.into_iter().flat_map(|body| reads(body).map(|(id, ..)| id)).chain(items).collect();
        (0..relations.len()).map(|id| roots.iter().any(|&root| self.dependencies.reaches(root, id))).collect()
    }
}
