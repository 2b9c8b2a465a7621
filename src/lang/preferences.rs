//! Checks that preferences name rules that can exist.

use super::{Clause, Preference, Program};
use crate::source::Error;
use crate::term::Term;

impl Program {
    /// A rule whose name has a variable may take that part from any clause, or from the grammar's
    /// `facts`; without those, its preferences cannot be checked.
    pub(crate) fn check_preferences(&self, facts: Option<impl Iterator<Item = Term>>) -> Result<(), Error> {
        if self.preferences.is_empty() {
            return Ok(());
        }
        let mut terms: Vec<_> = self.rules.iter().map(|rule| rule.name).collect();
        if !terms.iter().all(|name| name.is_ground()) {
            let Some(facts) = facts else { return Ok(()) };
            let clauses = self.clauses().map(|(_, clause)| clause);
            let terms_of = |clause: &Clause| -> Vec<Term> {
                let goals = clause.body.iter().flat_map(|goal| goal.descendants());
                goals.flat_map(|(goal, _)| &goal.args).chain(&clause.head).copied().collect()
            };
            terms.extend(clauses.flat_map(terms_of).chain(facts));
        }
        let known = self.store.spellings(terms, true);
        for (clause, preference) in &self.preferences {
            let patterns =
                if *preference == Preference::Chain { &clause.head[..] } else { &clause.head[..1] };
            for symbol in
                patterns.iter().map(|&term| if term.is_compound() { self.store.functor(term) } else { term })
            {
                let is_known = |name: &str| {
                    known.contains(&name.to_owned()) || self.relations.iter().any(|item| item.name == name)
                };
                if let Some(name) =
                    symbol.is_atom().then(|| self.store.name(symbol)).filter(|name| !is_known(name))
                {
                    let names: Vec<_> = self
                        .rules
                        .iter()
                        .map(|rule| rule.figure.name.as_str())
                        .filter(|name| *name != "goal")
                        .collect();
                    let error = self
                        .error(&clause.place, format!("no rule of `{}` has `{name}` in its name", self.name));
                    return Err(error
                        .suggest(name, known.iter().map(String::as_str))
                        .help(format!("its rules are: {}", names.join(", "))));
                }
            }
        }
        Ok(())
    }
}
