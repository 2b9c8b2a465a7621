//! Joins a rule file, those that it imports, the prelude and a grammar into one program.

use std::collections::BTreeSet;

use super::program::{Clause, GOAL, Goal, Key, Kind, PROBABILITY, Program, Relation};
use super::read::{self, File};
use super::term::Term;

const BUILT_IN: &str = "reads word(I, W, J), length(N), position(I). item goal.";
const PRELUDE: &str = include_str!("../../../rules/prelude.rules");

/// `files` has each one's name and text, the system's first.
pub fn program(files: &[(String, String)], facts: &str) -> Option<Program> {
    let mut joiner = Joiner { files, program: Program::default(), read: BTreeSet::new() };
    joiner.program.relations.insert(PROBABILITY.into(), Relation::default());
    joiner.add(read::file(BUILT_IN)?)?;
    joiner.add(read::file(PRELUDE)?)?;
    joiner.import(&files[0].0)?;
    joiner.add(read::file(facts)?)?;
    let program = joiner.program;
    let is_known = |(relation, _): &(Key, bool)| program.relations.contains_key(relation);
    program.clauses.iter().all(|clause| clause.reads().iter().all(is_known)).then_some(program)
}

struct Joiner<'f> {
    files: &'f [(String, String)],
    program: Program,
    read: BTreeSet<String>,
}

impl Joiner<'_> {
    fn import(&mut self, name: &str) -> Option<()> {
        if !self.read.insert(name.to_owned()) {
            return Some(());
        }
        let (_, text) = self.files.iter().find(|(own, _)| own == name)?;
        let mut file = read::file(text)?;
        file.imports.iter().try_for_each(|imported| self.import(imported))?;
        hide_private_relations(&mut file, name);
        self.add(file)
    }

    fn add(&mut self, file: File) -> Option<()> {
        for (key, relation) in file.program.relations {
            if relation.kind != Kind::Helper || !self.program.relations.contains_key(&key) {
                self.program.relations.insert(key, relation);
            }
        }
        let replacements: Vec<_> = file.replacements.iter().map(|&at| &file.program.clauses[at]).collect();
        let imported = std::mem::take(&mut self.program.clauses);
        if !replacements.iter().all(|new| imported.iter().any(|old| replaces(new, old))) {
            return None;
        }
        let mut unplaced = replacements.clone();
        for old in imported {
            self.program.clauses.extend(unplaced.extract_if(.., |new| replaces(new, &old)).cloned());
            self.program.clauses.extend((!replacements.iter().any(|new| replaces(new, &old))).then_some(old));
        }
        let own = file.program.clauses.iter().enumerate().filter(|(at, _)| !file.replacements.contains(at));
        self.program.clauses.extend(own.map(|(_, clause)| clause.clone()));
        self.program.preferences.extend(file.program.preferences);
        Some(())
    }
}

fn replaces(new: &Clause, old: &Clause) -> bool {
    let name = |clause: &Clause| match &clause.name {
        Term::Atom(name) | Term::Compound(name, _) => Some((&*clause.relation == GOAL, name.clone())),
        _ => None,
    };
    name(new) == name(old)
}

/// A private relation's key ends in the name of its file.
fn hide_private_relations(file: &mut File, file_name: &str) {
    let Some(shared) = &file.shared else { return };
    let is_private =
        |key: &&Key| &***key != GOAL && !shared.iter().any(|name| key.starts_with(&format!("{name}/")));
    let private: BTreeSet<Key> = file.program.relations.keys().filter(is_private).cloned().collect();
    let hide = |key: &mut Key| {
        if private.contains(key) {
            *key = format!("{key}/{file_name}").into();
        }
    };
    for (mut key, relation) in std::mem::take(&mut file.program.relations) {
        hide(&mut key);
        file.program.relations.insert(key, relation);
    }
    for clause in &mut file.program.clauses {
        hide(&mut clause.relation);
        clause.premises.iter_mut().for_each(|(key, _)| hide(key));
        rename_calls(&mut clause.conditions, &hide);
        clause.factors.iter_mut().for_each(|factor| rename_calls(&mut factor.conditions, &hide));
    }
}

fn rename_calls(goals: &mut [Goal], rename: &impl Fn(&mut Key)) {
    for goal in goals {
        match goal {
            Goal::Call(key, _) => rename(key),
            Goal::Not(body) | Goal::Aggregate { body, .. } => rename_calls(body, rename),
            Goal::Or(branches) => branches.iter_mut().for_each(|branch| rename_calls(branch, rename)),
            _ => {}
        }
    }
}
