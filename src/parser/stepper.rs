//! A parse in which the user chooses each inference.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Step, Wording, Workspace, inspect};
use crate::engine::{Evaluator, Flow, GivenRow, Guided, Input, Item, Machine};
use crate::forest::Printer;
use crate::source::Error;

/// A move goes on from the last. To undo one, the others are made again, since a chart only grows.
pub(crate) struct Stepper<'s, 'p> {
    machine: &'s mut Machine<'p>,
    evaluator: &'s mut Evaluator<'p>,
    words: Vec<String>,
    facts: Arc<[GivenRow]>,
    taken: Vec<usize>,
    /// `None` if the chart cannot be built on.
    guided: Option<Guided<'p>>,
    path: Vec<Step>,
    choices: Vec<Step>,
}

impl<'s, 'p> Stepper<'s, 'p> {
    pub(crate) fn new(work: &'s mut Workspace<'p>, wording: Wording<'_>) -> Result<Self, Error> {
        let reading = work.read(wording)?.unwrap_or_else(|| work.parser.read(wording));
        if !reading.unknown.is_empty() {
            let error = Error::new(format!("unknown words: {}", reading.unknown.join(", ")));
            return Err(reading.notes.into_iter().fold(error, Error::help));
        }
        let mut stepper = Stepper {
            machine: &mut work.machine,
            evaluator: &mut work.evaluator,
            words: reading.words,
            facts: work.facts.clone(),
            guided: None,
            taken: vec![],
            path: vec![],
            choices: vec![],
        };
        stepper.refresh()?;
        Ok(stepper)
    }

    fn refresh(&mut self) -> Result<(), Error> {
        self.advance().map_err(|halt| self.machine.error(halt))
    }

    /// Makes the last choice, or all of them if there is nothing to go on from.
    fn advance(&mut self) -> Flow {
        let machine = &mut *self.machine;
        let evaluator = &mut *self.evaluator;
        let (mut guided, left) = match self.guided.take() {
            Some(guided) => (guided, &self.taken[self.taken.len() - 1..]),
            None => {
                let input = Input { facts: self.facts.clone(), ..Input::sentence(&self.words) };
                (Guided::start(machine, evaluator, &input)?, &self.taken[..])
            }
        };
        machine.renew_budget();
        left.iter().try_for_each(|&choice| guided.choose(machine, evaluator, choice))?;
        if guided.must_finish() {
            guided.finish(machine, evaluator)?;
        }
        let mut items: Vec<_> = machine.items().collect();
        items.sort_by_key(|&item| machine.inferences(item).last());
        let numbers: FxHashMap<Item, usize> = items.into_iter().zip(0..).collect();
        self.path = inspect::chart(machine, &vec![], &FxHashMap::default(), usize::MAX, usize::MAX)?;
        self.choices.clear();
        for candidate in &guided.offered {
            let relation = candidate.relation;
            let inference = candidate.inference(machine.plan);
            let premises =
                inference.premises().filter_map(|premise| numbers.get(&premise).copied()).collect();
            let position = machine.plan.layouts[relation].reach_of(&candidate.row).unwrap_or(0);
            let rule = Printer::term(machine, inference.name)?;
            let item = Printer::row(machine, relation, &candidate.row)?;
            self.choices.push(Step { rule, item, premises, position, ..Step::default() });
        }
        self.guided = Some(guided).filter(|guided| !guided.must_finish());
        Ok(())
    }

    pub(crate) fn path(&self) -> Vec<Step> {
        self.path.clone()
    }

    /// The preferred comes first.
    pub(crate) fn choices(&self) -> Vec<Step> {
        self.choices.clone()
    }

    pub(crate) fn choose(&mut self, choice: usize) -> Result<(), Error> {
        if choice >= self.choices.len() {
            return Err(Error::new(format!("there is no choice {}", choice + 1)));
        }
        self.taken.push(choice);
        self.refresh()
    }

    /// False if there was nothing to undo.
    pub(crate) fn undo(&mut self) -> Result<bool, Error> {
        let undone = self.taken.pop().is_some();
        self.guided = None;
        self.refresh().map(|()| undone)
    }

    pub(crate) fn accepted(&self) -> bool {
        self.machine.goal().is_some()
    }

    pub(crate) fn words(&self) -> Vec<String> {
        self.words.clone()
    }
}
