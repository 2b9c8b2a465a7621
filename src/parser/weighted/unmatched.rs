//! Finds the entries of a weights file that weigh no choice.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::language::all_choices;
use crate::grammar::Grammar;
use crate::lang::written;
use crate::parser::{Options, Parser, System, Workspace};
use crate::source::{Error, clipped};
use crate::term::{Datum, Store, Term};

/// Further entries are only counted.
const LISTED: usize = 5;
const EXAMPLES: usize = 3;

impl Parser {
    pub(crate) fn note_unmatched_weights(&mut self, system: &System, grammar: &Grammar, options: &Options) {
        let options = Options { limits: options.limits.for_a_note(), ..options.clone() };
        for warning in system.unmatched_weights(grammar, &options) {
            self.note(Some(warning.summary()));
        }
    }
}

impl System {
    /// An entry matches if the grammar has a weight for its choice, or some sentence makes it. Where the
    /// choices cannot be listed within the limits, the grammar's weights alone decide, if it has any.
    pub(in crate::parser) fn unmatched_weights(&self, grammar: &Grammar, options: &Options) -> Vec<Error> {
        let Some(file) = &options.weights else { return vec![] };
        if !self.analysis.program.has_choices() {
            let cause =
                format!("no rule of `{}` makes a choice, so the weights file changes nothing", self.name());
            return vec![Error::new(cause).into_warning()];
        }
        let mut store = Store::default();
        let mut known: FxHashSet<_> = grammar.weights(&mut store).unwrap_or_default().into_keys().collect();
        let keys: Vec<_> = file
            .listed
            .iter()
            .map(|(context, choice, _)| (store.intern(context), store.intern(choice)))
            .collect();
        if keys.iter().all(|key| known.contains(key)) {
            return vec![];
        }
        let verdict = match self.choices(grammar, options) {
            Ok(contexts) => {
                for (context, choices) in contexts {
                    let context = store.intern(&context);
                    known.extend(choices.iter().map(|choice| (context, store.intern(choice))));
                }
                format!("no proof of `{}` makes", self.name())
            }
            Err(_) if known.is_empty() => return vec![],
            Err(_) => format!("{} does not list", grammar.name),
        };
        let text = |term| clipped(&written(&store.datum(term)).unwrap_or_default()).into_owned();
        let unmatched: Vec<_> = keys.iter().enumerate().filter(|(_, key)| !known.contains(key)).collect();
        let warnings = unmatched.iter().take(LISTED).map(|&(entry, &(context, choice))| {
            let cause = format!("{verdict} the choice {} given {}", text(choice), text(context));
            file.warning(entry, cause).help(examples(&known, context, text))
        });
        let more = unmatched.len().saturating_sub(LISTED);
        let rest = (more > 0).then(|| Error::new(format!("the weights file has {more} more of this kind")));
        warnings.chain(rest.map(Error::into_warning)).collect()
    }

    pub(super) fn choices(
        &self,
        grammar: &Grammar,
        options: &Options,
    ) -> Result<Vec<(Datum, Vec<Datum>)>, Error> {
        all_choices(&mut Workspace::new(&Parser::labelled(self, grammar, &options.for_automata(), true)?))
    }
}

/// Shows how the context's choices are written, or else the contexts.
fn examples(known: &FxHashSet<(Term, Term)>, context: Term, text: impl Fn(Term) -> String) -> String {
    let first = |texts: BTreeSet<String>| texts.into_iter().take(EXAMPLES).collect::<Vec<_>>().join(", ");
    let choices: BTreeSet<_> = known.iter().filter(|key| key.0 == context).map(|key| text(key.1)).collect();
    if known.is_empty() {
        "it makes none with this grammar".to_owned()
    } else if choices.is_empty() {
        format!("the contexts include {}", first(known.iter().map(|key| text(key.0)).collect()))
    } else {
        format!("the choices there include {}", first(choices))
    }
}
