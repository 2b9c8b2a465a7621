//! The laws of unification, on seeded random terms.

use super::*;

const VARIABLES: u32 = 3;

fn random_term(rng: &mut fastrand::Rng, store: &mut Store, identities: &mut u32, depth: u32) -> Term {
    match rng.u32(..if depth == 0 { 3 } else { 7 }) {
        0 => store.atom(["a", "b"][rng.usize(..2)]),
        1 | 2 => Term::var(rng.u32(..VARIABLES)),
        3 | 4 => {
            let args = [(); 2].map(|()| random_term(rng, store, identities, depth - 1));
            let functor = store.atom("f");
            store.compound(functor, &args)
        }
        _ => {
            let mut arcs = vec![];
            for name in ["x", "y", "z"] {
                if rng.bool() {
                    arcs.push((store.atom(name), random_term(rng, store, identities, depth - 1)));
                }
            }
            *identities += 1;
            store.record(Term::var(*identities - 1), arcs)
        }
    }
}

/// Calls `law` on triples of terms that share their variables.
fn for_triples(mut law: impl FnMut(&mut Store, [Term; 3])) {
    let (mut rng, mut store) = (fastrand::Rng::with_seed(7), Store::default());
    for _ in 0..20_000 {
        let mut identities = VARIABLES;
        let terms = [(); 3].map(|()| random_term(&mut rng, &mut store, &mut identities, 3));
        law(&mut store, terms);
    }
}

/// All the terms after unifying the given pairs, or `None` on a clash.
fn solve(store: &mut Store, terms: [Term; 3], pairs: &[(usize, usize)]) -> Option<Vec<Term>> {
    let mut bindings = Bindings::default();
    bindings.frame(store.variables(&terms));
    let values = terms.map(Value::ground);
    let unified = pairs.iter().all(|&(a, b)| bindings.unify(store, values[a], values[b]));
    unified.then(|| bindings.snapshot_all(store, values))
}

#[test]
fn unification_commutes_associates_and_is_idempotent() {
    let mut unified = 0;
    for_triples(|store, terms| {
        let once = solve(store, terms, &[(0, 1)]);
        assert_eq!(once, solve(store, terms, &[(1, 0)]));
        assert_eq!(once, solve(store, terms, &[(0, 1), (0, 1)]));
        assert_eq!(solve(store, terms, &[(0, 1), (1, 2)]), solve(store, terms, &[(2, 1), (0, 2)]));
        assert_eq!(solve(store, terms, &[(0, 0)]), solve(store, terms, &[]));
        unified += usize::from(once.is_some());
    });
    assert!((4000..16_000).contains(&unified), "{unified}");
}

#[test]
fn the_unifier_makes_both_equal_and_is_most_general() {
    for_triples(|store, terms| {
        let Some(two) = solve(store, terms, &[(0, 1)]) else { return };
        assert_eq!(two[0], two[1]);
        assert!(store.subsumes(&terms, &two, &mut vec![]));
        if let Some(three) = solve(store, terms, &[(0, 2), (1, 2)]) {
            assert!(store.subsumes(&two, &three, &mut vec![]));
            assert_eq!(store.subsumes(&three, &two, &mut vec![]), two == three);
        }
    });
}

#[test]
fn a_disequality_fails_exactly_when_the_terms_become_identical() {
    for_triples(|store, terms| {
        let Some(after) = solve(store, terms, &[(1, 2)]) else { return };
        let mut bindings = Bindings::default();
        bindings.frame(store.variables(&terms));
        let [a, b, c] = terms.map(Value::ground);
        let holds =
            bindings.differ(store, a, b) && bindings.unify(store, b, c) && bindings.constraints_hold(store);
        assert_eq!(holds, after[0] != after[1]);
    });
}

#[test]
fn a_restricted_term_subsumes_the_original() {
    for_triples(|store, terms| {
        let mut bindings = Bindings::default();
        let value = bindings.fresh(store, terms[0]);
        for restriction in [Restriction::Depth(2), Restriction::Features(vec![store.atom("y")])] {
            let cut = Snapshot::new(&mut bindings, store).restricted(value, &restriction);
            assert!(store.subsumes(&[cut], &terms[..1], &mut vec![]));
        }
    });
}

#[test]
fn nothing_contains_itself() {
    let mut store = Store::default();
    let (f, x) = (store.atom("f"), Term::var(0));
    let compound = store.compound(f, &[x]);
    let record = store.record(Term::var(1), vec![(f, x)]);
    let empty = store.record(Term::var(2), vec![]);
    assert_eq!(solve(&mut store, [x, compound, x], &[(0, 1)]), None);
    assert_eq!(solve(&mut store, [x, empty, record], &[(0, 1), (1, 2)]), None);
}

#[test]
fn every_integer_survives_the_store() {
    let mut store = Store::default();
    for value in [0, -1, (1 << 28) - 1, 1 << 28, -(1 << 28) - 1, i64::MAX, i64::MIN] {
        let term = store.int(value);
        assert_eq!(store.as_int(term), Some(value));
    }
}
