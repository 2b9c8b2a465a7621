use crate::lang::Program;
use crate::plan::check::Analysis;
use crate::plan::rewrite::rewrite;
use crate::plan::rule_set::Inputs;
use crate::source::Source;

/// For the last condition of a rule: the variables that it watches, and whether it can fail.
fn effect(conditions: &str) -> (String, bool) {
    let text = format!(
        "item open(X). item span(I, J). item name(X). item out.
         rule a: ---- open(_).  rule b: ---- word(I, _, J) span(I, J).  rule c: ---- name(a).
         rule d: span(I, J) ---- span(I, J + 1).
         is_atom(X) if atom(X).  through(X, _) if is_atom(X).  half(X, Y) if Y = 10 div X.
         rule tested: ---- {conditions} out."
    );
    let mut analysis =
        Analysis::new(Program::from_source(Source::new("test.rules", &text)).unwrap()).unwrap();
    let clause = analysis.program.rules.last().unwrap().clause.clone();
    let (_, mut rules) = rewrite(&mut analysis, vec![], Inputs::default());
    let effect = rules.meaning.read(&analysis.program, &[], &clause.body).effects.pop().unwrap();
    (effect.watched.iter().map(|variable| clause.names[variable].as_str()).collect(), effect.can_fail)
}

#[test]
fn a_test_watches_what_is_not_ground_yet_and_all_that_shares_with_it() {
    for (conditions, watched) in [
        ("open(_X), atom(_X)", "_X"),
        ("name(_X), atom(_X)", ""),
        ("open(_X), _Y = f(_X, _Z), var(_Z)", "_X_Y_Z"),
        ("open(_X), open(_Y), through(_X, _Y)", "_X"),
        ("open(_X), not (name(_X), name(_Local))", "_X"),
        ("open(_X), _N = count{_Y | name(_Y)}", ""),
        ("open(_X), _X != a", ""),
    ] {
        assert_eq!(effect(conditions).0, watched, "{conditions}");
    }
}

#[test]
fn arithmetic_can_fail_unless_its_operands_are_known_numbers() {
    for (conditions, can_fail) in [
        ("span(_I, _J), _I < _J", false),
        ("span(_I, _J), _K = _I + _J", false),
        ("span(_I, _J), _K = _I * _J", true),
        ("name(_X), _X < 1", true),
        ("name(_X), number(_X), _X < 1", false),
        ("span(_I, _), half(_I, _)", true),
    ] {
        assert_eq!(effect(conditions).1, can_fail, "{conditions}");
    }
}
