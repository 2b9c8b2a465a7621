//! What each built-in needs and gives. This is the only place in the planner that knows.

use super::kinds::{Columns, Kind, Known};
use crate::lang::{Arithmetic, Builtin, Goal, GoalKind};
use crate::plan::variables::{Variables, exposed, of_terms};
use crate::term::{Store, Term};

/// A `Small` number may be moved by this much any number of times that a search can afford.
const SMALL_STEP: i64 = 1 << 10;

pub(super) const INTEGER: [Kind; 3] = [Kind::Ground, Kind::Number, Kind::Small];
pub(super) const NUMBER: [Kind; 2] = [Kind::Ground, Kind::Number];

/// The variables that a goal gives a value, or shows to have one.
pub(in crate::plan) fn bound_by(store: &Store, goal: &Goal) -> Variables {
    use Builtin::*;
    match goal.kind {
        GoalKind::Builtin(Differ | Identical | Var | Unifiable | Subsumes | Before) => Variables::new(),
        GoalKind::Builtin(Copy | Freeze | Thaw | Sort | Characters) => of_terms(store, &goal.args[1..]),
        _ => exposed(store, goal),
    }
}

/// The arguments whose being bound further could change the answer, or turn an error into one.
pub(super) fn watched(builtin: Builtin, args: &[Term]) -> &[Term] {
    use Builtin::*;
    match builtin {
        Unify | Differ => &[],
        Identical | Before | Subsumes | Unifiable | Compare(_) | Compute(_) => &args[..2],
        Var | Ground | Atom | Number | Record | Copy | Freeze | Thaw | Sort | Features | Characters => {
            &args[..1]
        }
        Feature => &args[1..2],
        Parts => args,
    }
}

/// Whether the built-in can raise an error where this much is known.
pub(in crate::plan) fn can_fail(store: &Store, builtin: Builtin, args: &[Term], known: &Known) -> bool {
    let both = |kind| args[..2].iter().all(|&operand| known.has(store, kind, operand));
    match builtin {
        Builtin::Compare(_) => !both(Kind::Number),
        Builtin::Compute(Arithmetic::Add | Arithmetic::Subtract) => !both(Kind::Small),
        Builtin::Compute(Arithmetic::Divide | Arithmetic::Remainder) => {
            !both(Kind::Small) || args[1].as_small_int().is_none_or(|divisor| divisor == 0)
        }
        Builtin::Compute(Arithmetic::Evaluate) => {
            !known.has(store, Kind::Atomic, args[0]) && !both(Kind::Number)
        }
        Builtin::Compute(Arithmetic::Multiply | Arithmetic::Exact) | Builtin::Sort => true,
        Builtin::Feature => !args[1].is_atom(),
        Builtin::Parts => !known.has(store, Kind::Ground, args[0]),
        _ => false,
    }
}

/// What holds of the arguments once the built-in has succeeded.
pub(super) fn gives(builtin: Builtin, args: &[Term], given: Columns) -> Columns {
    let nothing = Columns::default();
    let is_step = |at: usize| args[at].as_small_int().is_some_and(|step| step.abs() <= SMALL_STEP);
    match builtin {
        Builtin::Compute(Arithmetic::Evaluate) => given.spread(0, 0b100),
        Builtin::Compute(Arithmetic::Exact) => Columns::ground(3),
        Builtin::Compute(operator) => {
            let stays_small = given.of(Kind::Small) & 0b11 == 0b11
                && match operator {
                    Arithmetic::Add | Arithmetic::Subtract => is_step(0) || is_step(1),
                    Arithmetic::Divide | Arithmetic::Remainder => true,
                    Arithmetic::Multiply | Arithmetic::Evaluate | Arithmetic::Exact => false,
                };
            nothing.with(&NUMBER, 0b111).with(&INTEGER, u64::from(stays_small) << 2)
        }
        Builtin::Compare(_) | Builtin::Number => nothing.with(&NUMBER, 0b11),
        Builtin::Atom => nothing.with(&[Kind::Ground, Kind::Atomic], 0b1),
        Builtin::Characters => Columns::ground(2),
        Builtin::Ground => Columns::ground(1),
        Builtin::Sort | Builtin::Copy if given.has(Kind::Ground, 0) => Columns::ground(2),
        Builtin::Parts if given.has(Kind::Ground, 0) || given.has(Kind::Ground, 2) => Columns::ground(3),
        Builtin::Freeze | Builtin::Feature | Builtin::Parts => nothing.with(&[Kind::Ground], 0b10),
        _ => nothing,
    }
}
