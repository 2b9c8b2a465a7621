//! Goals and terms as a rule file would write them.

use crate::lang::{Program, RelationId, operator_strength};
use crate::term::{Term, deep};

pub(super) struct Speller<'p> {
    pub(super) program: &'p Program,
}

impl Speller<'_> {
    pub(super) fn name(&self, relation: RelationId) -> String {
        let declared = &self.program.relations;
        declared.get(relation).map_or_else(
            || format!("part#{}", relation + 1 - declared.len()),
            |relation| relation.name.clone(),
        )
    }

    pub(super) fn literal(&self, relation: RelationId, args: &[Term], names: &[String]) -> String {
        if args.is_empty() {
            self.name(relation)
        } else {
            format!("{}({})", self.name(relation), self.spell_all(args, names))
        }
    }

    pub(super) fn spell_all(&self, terms: &[Term], names: &[String]) -> String {
        deep(|| terms.iter().map(|&term| self.spell(term, names)).collect::<Vec<_>>().join(", "))
    }

    fn spell(&self, term: Term, names: &[String]) -> String {
        let store = &self.program.store;
        if let Some(variable) = term.as_var() {
            return if names[variable].is_empty() { format!("_{variable}") } else { names[variable].clone() };
        }
        if !store.is_structure(term) {
            let plain = if term == Term::NIL {
                "[]"
            } else if term.is_atom() {
                store.name(term)
            } else {
                "{…}"
            };
            return store.numeral(term).unwrap_or_else(|| plain.to_owned());
        }
        match (store.functor(term), store.name(store.functor(term)), store.args(term)) {
            (Term::CONS, ..) => {
                let elements: Vec<_> = store.elements(term).collect();
                let tail = elements.iter().fold(term, |list, _| store.args(list)[1]);
                let tail =
                    if tail == Term::NIL { String::new() } else { format!(" | {}", self.spell(tail, names)) };
                format!("[{}{tail}]", self.spell_all(&elements, names))
            }
            (Term::TUPLE, _, parts) => format!("({})", self.spell_all(parts, names)),
            (_, name @ ("=" | "+" | "-"), operand @ [_]) => {
                format!("{name}{}", self.spell_all(operand, names))
            }
            (_, name, [left, right]) if operator_strength(name).is_some() => {
                format!("({} {name} {})", self.spell_all(&[*left], names), self.spell_all(&[*right], names))
            }
            (_, name, args) => format!("{name}({})", self.spell_all(args, names)),
        }
    }
}
