//! A marginal is how fast the logarithm of the sum grows with a bonus for each use of the item.

use chartwright::{Options, Parser};

use crate::engine::{loaded, parsed};
use crate::generator::supplied;
use crate::interpreter::Interpreter;

#[test]
fn marginals_agree_with_the_interpreter_s_differences() {
    let mut fractions = 0;
    for seed in crate::seeds(0..300) {
        let (_, case) = supplied(seed);
        let interpreter =
            Interpreter::new(&case.files(), &case.grammar()).filter(|_| case.libraries.is_empty());
        let (Some(interpreter), Ok((system, grammar))) = (interpreter, loaded(&case)) else { continue };
        for sentence in &case.sentences {
            for (relation, item, expected) in interpreter.marginals(sentence).unwrap_or_default() {
                let mut options = Options::default();
                options.marginals = Some(relation);
                options.trees = 0;
                // Whether a fault is due is for the other tests to say.
                let outcome = Parser::new(&system, &grammar, &options)
                    .and_then(|parser| parsed(&mut parser.session(), sentence));
                let Ok(outcome) = outcome else { continue };
                let marginals = outcome.marginals.unwrap_or_else(|| panic!("seed {seed} has none"));
                let found = marginals.iter().find(|own| own.item == item).map_or(0.0, |own| own.marginal);
                assert!(
                    (found - expected).abs() < 1e-5 * expected.max(1.0),
                    "seed {seed}: {item} has {found}, not {expected}"
                );
                fractions += usize::from((expected - expected.round()).abs() > 0.01);
            }
        }
    }
    assert!(fractions >= 60, "only {fractions} are fractions");
}
