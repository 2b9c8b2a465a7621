//! Finds the contexts of choices that no weight mentions.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::grammar::Grammar;
use crate::lang::{Factor, Program, written};
use crate::parser::{Options, System};
use crate::source::{Error, clipped};
use crate::term::{Bindings, Store, Term, Value};

/// Further contexts are only counted.
const LISTED: usize = 5;

impl System {
    /// Where the choices are too many to list, only the contexts as the rules write them are compared.
    pub(in crate::parser) fn unweighed_contexts(&self, grammar: &Grammar, options: &Options) -> Vec<Error> {
        let program = &self.analysis.program;
        if !program.has_choices() {
            return vec![];
        }
        let mut store = program.store.clone();
        let otherwise = options.weights.as_ref().and_then(|file| file.otherwise);
        let Some(mentioned) = mentioned_contexts(&mut store, grammar, options) else { return vec![] };
        if mentioned.is_empty() && otherwise.is_none() {
            return vec![];
        }
        let options = Options { limits: options.limits.for_a_note(), ..options.clone() };
        let text = |store: &Store, term| written(&store.datum(term)).map(|text| clipped(&text).into_owned());
        let mut found: Vec<(Option<String>, &Factor)> = vec![];
        if let Ok(contexts) = self.choices(grammar, &options) {
            for (context, _) in contexts {
                let context = store.intern(&context);
                if !mentioned.contains(&context) {
                    let maker = choices(program).find(|&(pattern, _)| fits(&store, pattern, context));
                    found.extend(maker.map(|(_, factor)| (text(&store, context), factor)));
                }
            }
            found.sort_by(|a, b| a.0.cmp(&b.0));
        } else {
            for (pattern, factor) in choices(program) {
                if !mentioned.iter().any(|&context| fits(&store, pattern, context)) {
                    found.push((text(&store, pattern), factor));
                }
            }
        }
        let spellings: BTreeSet<_> = mentioned.iter().filter_map(|&context| text(&store, context)).collect();
        let effect = match otherwise {
            Some(weight) => format!("each of its choices weighs {weight}, by `otherwise`"),
            None => "a proof that makes a choice there is an error once weights are wanted".to_owned(),
        };
        let warning = |(context, factor): &(Option<String>, &Factor)| {
            let error = match context {
                Some(context) => program
                    .error(&factor.place, format!("no weight mentions the context {context}"))
                    .suggest(context, spellings.iter().map(String::as_str)),
                None => program.error(&factor.place, "no weight mentions a context of this form"),
            };
            error.help(format!("{effect}; give it `probability(Context, Choice, P)` facts")).into_warning()
        };
        let more = found.len().saturating_sub(LISTED);
        let rest = (more > 0).then(|| Error::new(format!("no weight mentions {more} more contexts")));
        found.iter().take(LISTED).map(warning).chain(rest.map(Error::into_warning)).collect()
    }
}

/// `None` if the grammar's weights are faulty, which is told elsewhere.
fn mentioned_contexts(store: &mut Store, grammar: &Grammar, options: &Options) -> Option<FxHashSet<Term>> {
    let listed = options.weights.iter().flat_map(|file| &file.listed);
    let mut mentioned: FxHashSet<_> = listed.map(|(context, ..)| store.intern(context)).collect();
    if options.weights.as_ref().is_none_or(|file| file.otherwise.is_none()) {
        mentioned.extend(grammar.weights(store).ok()?.into_keys().map(|(context, _)| context));
    }
    Some(mentioned)
}

/// Each `choice` line, with its context as it is written.
fn choices(program: &Program) -> impl Iterator<Item = (Term, &Factor)> {
    let factors = program.rules.iter().flat_map(|rule| &rule.factors);
    factors.filter_map(|factor| Some((factor.context?, factor)))
}

fn fits(store: &Store, pattern: Term, context: Term) -> bool {
    let mut bindings = Bindings::default();
    let pattern = bindings.fresh(store, pattern);
    bindings.unifiable(store, pattern, Value::ground(context))
}
