//! The evaluator and the planner, against a naive evaluator, on random rule programs.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::{Scratch, parse};
use fastrand::Rng;

const WORDS: usize = 3;
const VARIABLES: usize = 5;
/// Each relation's name and arity. `e` and `f` are facts; `low` is an item that the others may negate.
const RELATIONS: [(&str, usize); 6] = [("e", 2), ("f", 3), ("low", 2), ("p", 2), ("q", 3), ("r", 1)];
const LOW: usize = 2;

/// A relation, and its arguments: variables in a rule, positions in a row.
type Literal = (usize, Vec<usize>);

struct Rule {
    premises: Vec<Literal>,
    conditions: Vec<Literal>,
    negated: Option<Literal>,
    /// The first variable must be less than the second.
    less: Option<[usize; 2]>,
    head: Literal,
}

fn random_rule(rng: &mut Rng, relation: usize, is_axiom: bool) -> Rule {
    let literal = |rng: &mut Rng, relation: usize, variables: &[usize]| {
        (relation, (0..RELATIONS[relation].1).map(|_| variables[rng.usize(..variables.len())]).collect())
    };
    let readable = if is_axiom {
        LOW
    } else if relation == LOW {
        LOW + 1
    } else {
        RELATIONS.len()
    };
    let some = |rng: &mut Rng, count| -> Vec<Literal> {
        (0..count)
            .map(|_| rng.usize(..readable))
            .collect::<Vec<_>>()
            .into_iter()
            .map(|read| literal(rng, read, &[0, 1, 2, 3, 4]))
            .collect()
    };
    let counts = if is_axiom { [0, 1] } else { [rng.usize(1..4), rng.usize(..3)] };
    let [premises, conditions] = counts.map(|count| some(rng, count));
    let bound: Vec<_> = premises.iter().chain(&conditions).flat_map(|(_, args)| args.clone()).collect();
    let negated = (relation != LOW && rng.u8(..4) == 0).then(|| literal(rng, LOW, &bound));
    let less = (rng.u8(..2) == 0).then(|| [(); 2].map(|()| bound[rng.usize(..bound.len())]));
    Rule { premises, conditions, negated, less, head: literal(rng, relation, &bound) }
}

fn spell((relation, args): &Literal, prefix: &str) -> String {
    format!(
        "{}({})",
        RELATIONS[*relation].0,
        args.iter().map(|arg| format!("{prefix}{arg}")).collect::<Vec<_>>().join(", ")
    )
}

/// With `open`, every item gets a last argument that stays a variable, which forces the unifier.
fn source(rules: &[Rule], open: bool) -> String {
    let spell = |literal: &Literal| match spell(literal, "_V") {
        text if open && literal.0 >= LOW => text.replace(')', ", _)"),
        text => text,
    };
    let mut text = "reads edge(A, B), triple(A, B, C).\nvocabulary _.\n".to_owned();
    text += "e(A, B) if edge(A, B), position(A), position(B).\nf(A, B, C) if triple(A, B, C), position(A), position(B), position(C).\n";
    (LOW..RELATIONS.len())
        .for_each(|item| text += &format!("item {}.\n", spell(&(item, (0..RELATIONS[item].1).collect()))));
    for (number, rule) in rules.iter().enumerate() {
        let tests = rule
            .negated
            .iter()
            .map(|literal| format!("not {}", spell(literal)))
            .chain(rule.less.map(|[a, b]| format!("_V{a} < _V{b}")));
        let conditions: Vec<_> = rule.conditions.iter().map(spell).chain(tests).collect();
        let premises: Vec<_> = rule.premises.iter().map(spell).collect();
        text += &format!(
            "rule r{number}: {} --- {}\n  {}.\n",
            premises.join(", "),
            conditions.join(", "),
            spell(&rule.head)
        );
    }
    text + &format!("goal {}.\n", spell(&(3, vec![0, 1])))
}

/// Each row's distinct inferences: the rule, unless it has no premises, and the premises.
type Chart = BTreeMap<Literal, BTreeSet<(Option<usize>, Vec<Literal>)>>;

/// Tries every rule under every assignment until nothing is new, `low` first.
fn naive(rules: &[Rule], facts: &[Literal]) -> Chart {
    let mut chart: Chart = facts.iter().map(|fact| (fact.clone(), [(None, vec![])].into())).collect();
    for is_low in [true, false] {
        loop {
            let before = chart.clone();
            for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| (rule.head.0 == LOW) == is_low)
            {
                for code in 0..(WORDS + 1).pow(VARIABLES as u32) {
                    let value = |variable: usize| code / (WORDS + 1).pow(variable as u32) % (WORDS + 1);
                    let row = |(relation, args): &Literal| {
                        (*relation, args.iter().map(|&arg| value(arg)).collect::<Vec<_>>())
                    };
                    let holds = |literal: &Literal| before.contains_key(&row(literal));
                    if rule.less.is_none_or(|[a, b]| value(a) < value(b))
                        && rule.premises.iter().chain(&rule.conditions).all(holds)
                        && !rule.negated.iter().any(holds)
                    {
                        let premises: Vec<_> = rule.premises.iter().map(row).collect();
                        chart
                            .entry(row(&rule.head))
                            .or_default()
                            .insert(((!premises.is_empty()).then_some(number), premises));
                    }
                }
            }
            if chart == before {
                break;
            }
        }
    }
    chart
}

/// `None` is infinite: the row rests on one whose count is still being taken.
fn count(chart: &Chart, row: &Literal, known: &mut BTreeMap<Literal, Option<u128>>) -> Option<u128> {
    if let Some(&count) = known.get(row) {
        return count;
    }
    known.insert(row.clone(), None);
    let proofs = |(_, premises): &(_, Vec<Literal>)| {
        premises.iter().map(|premise| count(chart, premise, known)).product::<Option<u128>>()
    };
    let total = chart[row].iter().map(proofs).sum();
    known.insert(row.clone(), total);
    total
}

#[test]
fn planned_unplanned_and_unifying_runs_agree_with_a_naive_evaluator() {
    let (mut rng, scratch, mut ambiguous, mut factored) = (Rng::with_seed(2), Scratch::new(), 0, 0);
    for _ in 0..150 {
        let facts: Vec<Literal> =
            (0..22).map(|at| (at % 2, (0..2 + at % 2).map(|_| rng.usize(..=WORDS)).collect())).collect();
        let mut rules: Vec<_> =
            (LOW..RELATIONS.len()).map(|item| random_rule(&mut rng, item, true)).collect();
        rules.extend([LOW, 3, 3, 4, 5].map(|item| random_rule(&mut rng, item, false)));
        let chart = naive(&rules, &facts);
        let total: Option<u128> =
            chart.keys().filter(|row| row.0 == 3).map(|row| count(&chart, row, &mut BTreeMap::new())).sum();
        let items: BTreeSet<_> = chart.keys().filter(|row| row.0 >= LOW).map(|row| spell(row, "")).collect();
        ambiguous += usize::from(total.is_some_and(|total| total > 16));
        let lines =
            facts.iter().map(|fact| spell(fact, "").replace("e(", "edge(").replace("f(", "triple(") + ".\n");
        let grammar = scratch.file("random.facts", lines.collect::<String>());
        for (open, flags) in [(false, &[][..]), (false, &["--no-factoring"]), (true, &[])] {
            let (text, flags) = (source(&rules, open), [flags, &["--chart", "--trace"]].concat());
            let system = scratch.file("random.rules", &text);
            let result = parse(&system, &grammar, "x x x", &flags);
            assert_eq!(
                result["count"],
                total.map_or("infinite".to_owned(), |total| total.to_string()),
                "{flags:?}\n{text}"
            );
            let shown = |step: &serde_json::Value| step["item"].as_str().unwrap().replace(", ?1", "");
            assert_eq!(
                result["chart"].as_array().unwrap().iter().map(shown).collect::<BTreeSet<_>>(),
                items,
                "{flags:?}\n{text}"
            );
            let trace = result["trace"].as_array().cloned().unwrap_or_default();
            for step in trace.iter().filter(|step| step["rule"] != "given") {
                let premises = step["premises"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|at| shown(&trace[at.as_u64().unwrap() as usize - 1]));
                let (premises, (_, inferences)) = (
                    premises.collect::<Vec<_>>(),
                    chart.iter().find(|(row, _)| spell(row, "") == shown(step)).unwrap(),
                );
                let is_step = |(rule, rows): &(Option<usize>, Vec<Literal>)| {
                    rule.is_none_or(|rule| step["rule"] == format!("r{rule}"))
                        && rows.iter().map(|row| spell(row, "")).eq(premises.clone())
                };
                assert!(inferences.iter().any(is_step), "{step} is no inference of\n{text}");
            }
            if !open && flags.len() == 2 {
                factored +=
                    usize::from(common::run(&["explain", "-s", &system]).stdout.contains("look up part#"));
            }
        }
    }
    assert!(ambiguous > 10 && factored > 50, "{ambiguous} ambiguous, {factored} factored");
}

#[test]
fn the_naive_bilexical_rule_is_planned_one_power_lower() {
    let scratch = Scratch::new();
    let system = scratch.file(
        "bilexical.rules",
        "reads takes(Head, Dependent).
         item span(I, H, J).
         rule word: --- word(I, _, J) span(I, I, J).
         rule right: span(I, H, J), span(J, D, K) --- word(H, A, _), word(D, B, _), takes(A, B) span(I, H, K).
         rule left: span(I, D, J), span(J, H, K) --- word(H, A, _), word(D, B, _), takes(A, B) span(I, H, K).
         goal span(0, _, N) if length(N).",
    );
    assert!(
        common::run(&["explain", "-s", &system])
            .stdout
            .starts_with("bilexical, a chart system: O(n⁵) as written, O(n⁴) as planned")
    );
    // Each of the Catalan(5) = 42 bracketings of six words has 2⁵ choices of heads.
    let grammar = scratch.file("any.facts", "takes(a, a).");
    assert_eq!(parse(&system, &grammar, "a a a a a a", &[])["count"], "1344");
}

#[test]
fn explain_gives_a_bound_only_where_there_is_one() {
    for (system, bound) in [
        ("earley", "O(n³) as planned"),
        ("cky", "O(n³) as planned"),
        ("shift-reduce", "no bound found"),
        ("fcfg-earley", "no bound found"),
    ] {
        assert!(
            common::run(&["explain", "-s", system]).stdout.lines().next().unwrap().ends_with(bound),
            "{system}"
        );
    }
}

#[test]
fn a_join_is_not_stored_ahead_of_the_filter_that_thins_it() {
    let plan = common::run(&["explain", "-s", "earley-lookahead"]).stdout;
    assert!(plan.contains("store part#2(B, J, K)") && !plan.contains("part#3"), "{plan}");
}
