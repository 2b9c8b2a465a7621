//! The built-in conditions. Throughout, `None` is a fault in the rule file.

use super::bindings::{Bindings, subsumes};
pub use super::numbers::computed;
use super::numbers::{is_numeric, order, real, value};
use super::term::{FROZEN, NIL, Term, VALUE};

fn list(elements: &[Term]) -> Term {
    Term::list(elements, Term::atom(NIL))
}

pub fn holds(name: &str, args: &[Term], bindings: &mut Bindings) -> Option<bool> {
    let args: Vec<_> = args.iter().map(|arg| bindings.resolved(arg)).collect();
    Some(match (name, &args[..]) {
        ("=", [a, Term::Compound(name, held)]) if &**name == VALUE => {
            bindings.equate(a, &if is_numeric(&held[0]) { value(&held[0])? } else { held[0].clone() })
        }
        ("=", [a, b]) => bindings.equate(a, b),
        ("!=", [a, b]) => bindings.differ(a, b),
        ("==", [a, b]) => a == b,
        ("<", [a, b]) => order(&value(a)?, &value(b)?)?.is_lt(),
        ("<=", [a, b]) => order(&value(a)?, &value(b)?)?.is_le(),
        (">", [a, b]) => order(&value(a)?, &value(b)?)?.is_gt(),
        (">=", [a, b]) => order(&value(a)?, &value(b)?)?.is_ge(),
        ("+" | "-" | "*" | "div" | "mod", [a, b, result]) => bindings.equate(result, &computed(name, a, b)?),
        ("var", [term]) => matches!(term, Term::Var(_)),
        ("ground", [term]) => term.is_ground(),
        ("atom", [term]) => matches!(term, Term::Atom(name) if &**name != NIL),
        ("number", [term]) => real(term).is_some(),
        ("record", [term]) => matches!(term, Term::Record(_)),
        ("before", [a, b]) => bindings.snapshot(a) < bindings.snapshot(b),
        ("unifiable", [a, b]) => bindings.clone().equate(a, b),
        ("subsumes", [a, b]) => subsumes(&bindings.snapshot(a), &bindings.snapshot(b)),
        ("sort", [unsorted, sorted]) => {
            let mut elements = bindings.elements(unsorted)?;
            elements.sort_by_key(|element| bindings.snapshot(element));
            bindings.equate(sorted, &list(&elements))
        }
        ("copy", [term, copy]) => {
            let renamed = bindings.renamed(&bindings.snapshot(term));
            bindings.equate(copy, &renamed)
        }
        ("freeze", [term, frozen]) if term.is_ground() => bindings.equate(frozen, term),
        ("freeze", [term, frozen]) => {
            bindings.equate(frozen, &Term::compound(FROZEN, &[bindings.snapshot(term)]))
        }
        ("thaw", [Term::Compound(name, inner), copy]) if &**name == FROZEN => {
            let renamed = bindings.renamed(&inner[0]);
            bindings.equate(copy, &renamed)
        }
        ("thaw", [term, same]) => bindings.equate(term, same),
        ("feature", [record, Term::Atom(feature), value]) => {
            let with_feature = Term::record(bindings.fresh(1), vec![(feature.clone(), value.clone())]);
            bindings.equate(record, &with_feature)
        }
        ("features", [Term::Record(record), pairs]) => {
            let pair = |(name, value): (&_, &Term)| {
                Term::compound(":", &[Term::Atom(Clone::clone(name)), value.clone()])
            };
            bindings.equate(pairs, &list(&record.features().map(pair).collect::<Vec<_>>()))
        }
        ("characters", [Term::Atom(name), characters]) if &**name != NIL => bindings.equate(
            characters,
            &list(&name.chars().map(|own| Term::atom(&own.to_string())).collect::<Vec<_>>()),
        ),
        ("characters", _) | ("features", _) | ("parts", [Term::Record(_), ..]) => false,
        ("parts", [built @ Term::Var(_), Term::Atom(functor), parts]) => {
            bindings.equate(built, &Term::compound(functor, &bindings.elements(parts)?))
        }
        ("parts", [Term::Var(_), ..]) => return None,
        ("parts", [term, functor, parts]) => {
            let own = match term {
                Term::Compound(name, _) if &**name != FROZEN => Term::Atom(name.clone()),
                _ => term.clone(),
            };
            bindings.equate(functor, &own) && bindings.equate(parts, &list(term.parts()))
        }
        _ => return None,
    })
}
