//! A parse in which the user chooses each inference.

use super::{Session, Step, inspect};
use crate::engine::{Flow, Machine, Strategy};
use crate::forest::Printer;
use crate::source::Error;

/// Each move runs the choices so far from the start, which makes undoing one trivial.
pub(crate) struct Stepper<'s, 'p> {
    machine: &'s mut Machine<'p>,
    words: Vec<String>,
    taken: Vec<usize>,
    path: Vec<Step>,
    choices: Vec<Step>,
}

impl<'p> Session<'p> {
    pub(crate) fn stepper(&mut self, sentence: &str, exact: bool) -> Result<Stepper<'_, 'p>, Error> {
        let reading = self.read(sentence, exact);
        if !reading.unknown.is_empty() {
            let error = Error::new(format!("unknown words: {}", reading.unknown.join(", ")));
            return Err(reading.notes.into_iter().fold(error, Error::help));
        }
        let mut stepper = Stepper {
            machine: &mut self.machine,
            words: reading.words,
            taken: vec![],
            path: vec![],
            choices: vec![],
        };
        stepper.refresh()?;
        Ok(stepper)
    }
}

impl Stepper<'_, '_> {
    fn refresh(&mut self) -> Result<(), Error> {
        self.rerun().map_err(|halt| self.machine.error(halt))
    }

    fn rerun(&mut self) -> Flow {
        let machine = &mut *self.machine;
        let offered = machine.run(&self.words, Strategy::Guided(&self.taken))?.offered;
        let mut items: Vec<_> = machine.items().collect();
        items.sort_by_key(|&item| machine.inferences(item).last());
        self.path = inspect::chart(machine, &vec![], usize::MAX, usize::MAX)?;
        self.choices.clear();
        for candidate in &offered {
            let (relation, row, inference) = machine.read_candidate(candidate);
            let premises = inference
                .premises()
                .filter_map(|premise| items.iter().position(|&item| item == premise))
                .collect();
            let (row, name, position) =
                (row.to_vec(), inference.name, machine.reach_of(relation, row).unwrap_or(0));
            let (rule, item) = (Printer::term(machine, name)?, Printer::row(machine, relation, &row)?);
            self.choices.push(Step { rule, item, premises, position, ..Step::default() });
        }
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
        self.refresh().map(|()| undone)
    }

    pub(crate) fn accepted(&self) -> bool {
        self.machine.goal().is_some()
    }

    pub(crate) fn words(&self) -> Vec<String> {
        self.words.clone()
    }
}
