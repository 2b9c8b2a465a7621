//! Sturt's tree-lowering parser. The verdicts on the paper's examples are suites under `snapshots/lowering`.

mod common;

use std::collections::{BTreeMap, BTreeSet};

use common::{Scratch, parse_all, root, run};
use serde_json::{Value, json};

const SYSTEM: &str = "tree-lowering";
const ENGLISH: &str = "lowering-english";
const JAPANESE: &str = "lowering-japanese";
const BOTTOM_UP: [&str; 2] = ["--set", "lowering=bottom-up"];
const TOP_DOWN: [&str; 2] = ["--set", "lowering=top-down"];

fn parse(grammar: &str, sentence: &str, flags: &[&str]) -> Value {
    common::parse(SYSTEM, grammar, sentence, flags)
}

/// For each word that was attached: the tree in brackets, and the statements added.
fn steps(result: &Value) -> Vec<(&str, Vec<&str>)> {
    let steps = &result[if result["status"] == "accepted" { "trace" } else { "attempt" }];
    let items = steps.as_array().unwrap()[1..].iter().map(|step| step["item"].as_str().unwrap());
    let parts = items.map(|item| item.split_once("\nadds ").unwrap());
    parts.map(|(tree, added)| (tree, added.split(", ").collect())).collect()
}

fn extended(scratch: &Scratch, grammar: &str, lines: &str) -> String {
    let lexicon = std::fs::read_to_string(root().join(format!("grammars/{grammar}.facts"))).unwrap();
    scratch.file("extended.facts", lexicon + lines)
}

#[test]
fn hurts_lowers_the_truth_by_adding_the_statements_of_section_3_3() {
    let result = parse(ENGLISH, "John knows the truth hurts", &["--trace"]);
    let steps = steps(&result);
    assert_eq!(steps[2].1[..2], ["dom(VP,NP2)", "prec(V,NP2)"]);
    assert_eq!(steps[4].1[..3], ["dom(VP,S2)", "prec(V,S2)", "dom(S2,NP2)"]);
    assert_eq!(result["reports"]["verdict"], "unconscious-reanalysis");
}

#[test]
fn the_direction_of_search_picks_the_lowered_node() {
    let countess = "I know the man who believes the countess killed herself";
    let essay = "John ga ronbun wo kaita seito wo hometa";
    for (grammar, sentence, direction, lowered, status) in [
        (ENGLISH, countess, BOTTOM_UP, "the countess", "accepted"),
        (ENGLISH, countess, TOP_DOWN, "the man who Ø believes the countess", "rejected"),
        (JAPANESE, essay, TOP_DOWN, "ronbun wo kaita", "accepted"),
        (JAPANESE, essay, BOTTOM_UP, "kaita", "rejected"),
    ] {
        let result = parse(grammar, sentence, &direction);
        assert_eq!(result["reports"]["lowered"][0]["words"], lowered);
        assert_eq!(result["status"], status, "{sentence}");
    }
}

#[test]
fn no_search_rescues_a_conscious_garden_path() {
    let garden_paths = "while John was eating the ice cream melted
        the horse raced past the barn fell
        I know the man who believes the countess killed himself
        I saw the man with the moustache
        the lamp near the paintings of the houses that was damaged in the flood";
    for search in ["commit", "first", "all"] {
        let results = parse_all(SYSTEM, ENGLISH, garden_paths, &["--search", search]);
        let failures: Vec<_> = results.iter().map(|result| result["failed_at"].clone()).collect();
        assert_eq!(failures, [8, 7, 10, 7, 10], "{search}");
        assert!(results.iter().all(|result| result["reports"]["verdict"] == "conscious-garden-path"));
    }
}

#[test]
fn lowering_needs_a_licence_from_the_lexicon() {
    let scratch = Scratch::new();
    let lines = "entry(heard, verb(_, [object / clause])). entry(met, verb(_, [object])).
                 entry(put, verb(_, [object / clause, path])).";
    let sentences = "John heard Mary fell\nJohn met Mary fell\nJohn put Mary fell past the barn";
    let results = parse_all(SYSTEM, &extended(&scratch, ENGLISH, lines), sentences, &[]);
    assert_eq!(results[0]["reports"]["verdict"], "unconscious-reanalysis");
    assert_eq!(results[1]["failed_at"], 4);
    // The open site for the path lies outside the object, so the object is accessible.
    assert_eq!(results[2]["reports"]["lowered"], json!([{"at": 4, "node": "NP2", "words": "Mary"}]));
    assert_eq!(results[2]["status"], "accepted");
}

#[test]
fn a_node_over_an_unsaturated_site_is_not_accessible() {
    // `the man who killed` would suit `fell`, but it still lacks an object.
    let result = parse(ENGLISH, "John knows the man who killed fell", &[]);
    assert_eq!((&result["failed_at"], &result["reports"]["lowered"]), (&json!(7), &json!([])));
}

#[test]
fn slips_in_a_lexicon_are_named() {
    for (line, cause) in [
        ("entry(cat, noun(sg)).", "no `projection`"),
        ("entry(met, verb(_, [objekt])).", "`argument`"),
        ("entry(ago, late). projection(late, pp -> [right(np), p -> [lex]]).", "out of order"),
    ] {
        let scratch = Scratch::new();
        let run = run(&["parse", "-s", SYSTEM, "-g", &extended(&scratch, ENGLISH, line), "John fell"]);
        assert!(run.code == 2 && run.stderr.contains(cause), "{line}: {}", run.stderr);
    }
}

#[test]
fn the_shared_fragment_is_covered() {
    let sentences = "John saw Mary\nMary saw Bill\nthe man saw the dog\nJohn saw";
    let results = parse_all(SYSTEM, "english-lowering", sentences, &[]);
    let statuses: Vec<_> = results.iter().map(|result| result["status"].clone()).collect();
    assert_eq!(statuses, ["accepted", "accepted", "accepted", "rejected"]);
}

type Relation<'a> = BTreeSet<(&'a str, &'a str)>;

/// Proper dominance and precedence, closed under transitivity and inheritance.
fn closure<'a>(statements: &[&'a str]) -> (Relation<'a>, Relation<'a>) {
    let stated = |name: &'static str| {
        statements.iter().filter_map(move |&text| text.strip_prefix(name)?.strip_suffix(')')?.split_once(','))
    };
    let mut dom: Relation = stated("dom(").collect();
    close_transitively(&mut dom);
    let below =
        |node: &'a str| dom.iter().filter(move |pair| pair.0 == node).map(|pair| pair.1).chain([node]);
    let mut prec: Relation = stated("prec(")
        .flat_map(|(x, y)| below(x).flat_map(move |a| below(y).map(move |b| (a, b))))
        .collect();
    close_transitively(&mut prec);
    (dom, prec)
}

fn close_transitively<'a>(relation: &mut Relation<'a>) {
    for middle in relation.iter().map(|pair| pair.1).collect::<BTreeSet<_>>() {
        let before: Vec<_> = relation.iter().filter(|pair| pair.1 == middle).map(|pair| pair.0).collect();
        let after: Vec<_> = relation.iter().filter(|pair| pair.0 == middle).map(|pair| pair.1).collect();
        relation.extend(before.iter().flat_map(|&x| after.iter().map(move |&y| (x, y))));
    }
}

/// The two relations as they hold in a bracketed tree.
fn relations_in(tree: &str) -> (Relation<'_>, Relation<'_>) {
    let (mut dom, mut prec, mut open, mut closed) = (Relation::new(), Relation::new(), vec![], vec![]);
    for token in tree.split(' ') {
        let node = token.trim_matches(['[', ']']);
        dom.extend(open.iter().map(|&above| (above, node)));
        prec.extend(closed.iter().map(|&earlier| (earlier, node)));
        if token.starts_with('[') { &mut open } else { &mut closed }.push(node);
        closed.extend(open.drain(open.len() - token.matches(']').count()..));
    }
    (dom, prec)
}

/// Sentences share their beginnings, so `checked` holds the descriptions that have passed already.
fn check_conditions_on_trees(result: &Value, checked: &mut BTreeSet<String>) {
    let mut description = vec![];
    for (tree, added) in steps(result) {
        let context = format!("{}: {tree}", result["sentence"]);
        assert!(added.iter().all(|statement| !description.contains(statement)), "{context}");
        description.extend(added);
        if !checked.insert(description.concat() + tree) {
            continue;
        }
        let (dom, prec) = closure(&description);
        let mut ancestors: BTreeMap<&str, usize> = dom.iter().map(|pair| (pair.0, 0)).collect();
        dom.iter().for_each(|pair| *ancestors.entry(pair.1).or_default() += 1);
        assert_eq!(ancestors.values().filter(|&&count| count == 0).count(), 1, "one root: {context}");
        for (&x, &y) in ancestors.keys().flat_map(|x| ancestors.keys().map(move |y| (x, y))) {
            let holding = [&dom, &prec].into_iter().flat_map(|r| [r.contains(&(x, y)), r.contains(&(y, x))]);
            assert_eq!(holding.filter(|&holds| holds).count(), usize::from(x != y), "{x}, {y}: {context}");
        }
        // So nothing that an earlier word asserted has been withdrawn or overridden.
        assert!((dom, prec) == relations_in(tree), "the statements so far describe the tree: {context}");
    }
}

/// Grows sentences by random phrases, keeping those that the parser gets through, and checks every try.
fn explore(grammar: &str, phrases: &[&str], direction: &[&str], rules: &mut BTreeSet<String>) {
    let mut random = fastrand::Rng::with_seed(1995);
    let (mut prefixes, mut checked) = (vec![String::new()], BTreeSet::new());
    for _ in 0..5 {
        let mut grow =
            || format!("{} {}", random.choice(&prefixes).unwrap(), random.choice(phrases).unwrap());
        let sentences: BTreeSet<_> = (0..30).map(|_| grow()).collect();
        let lines = sentences.into_iter().collect::<Vec<_>>().join("\n");
        let results = parse_all(
            SYSTEM,
            grammar,
            &lines,
            &[direction, &["--trace", "--search", "all", "--no-second-pass"]].concat(),
        );
        for result in &results {
            check_conditions_on_trees(result, &mut checked);
            assert_eq!(result["stats"]["items"], steps(result).len() + 1, "one path: {}", result["sentence"]);
            let taken = ["trace", "attempt"].iter().filter_map(|field| result[field].as_array()).flatten();
            rules.extend(
                taken.map(|step| step["rule"].as_str().unwrap().split('(').next().unwrap().to_owned()),
            );
        }
        let alive = results.iter().filter(|result| result["failed_at"].is_null());
        prefixes = alive.map(|result| result["sentence"].as_str().unwrap().to_owned()).collect();
    }
}

#[test]
fn descriptions_only_grow_and_meet_the_conditions_on_trees() {
    let english = "John|the man|the ice cream|John knows|knows|believes Mary|saw|hurts|fell|was eating|\
                   raced|who|that|while|with the telescope|near the neat lamps|herself";
    let japanese =
        "John ga|seito ga|ronbun wo|yuuzin wo|kaisya de|seito ni|kaita|kaita seito wo|kita|watasita";
    let mut rules = BTreeSet::new();
    for (grammar, phrases) in [(ENGLISH, english), (JAPANESE, japanese)] {
        for direction in [BOTTOM_UP, TOP_DOWN] {
            explore(grammar, &phrases.split('|').collect::<Vec<_>>(), &direction, &mut rules);
        }
    }
    let all =
        ["left-attachment", "lower", "lower-and-rebuild", "lower-for-modifier", "right-attachment", "start"];
    assert_eq!(Vec::from_iter(rules), all);
}

#[test]
fn a_garden_path_has_an_analysis_and_a_wrong_choice() {
    for (sentence, choice, analysis) in [
        (
            "while John was eating the ice cream melted",
            "word 5, “the”",
            "(VP (V eating))))) (S (NP (Det the)",
        ),
        (
            "the horse raced past the barn fell",
            "word 3, “raced”",
            "(S (NP (NP (Det the) (Nbar (N horse))) (VP (V raced)",
        ),
        ("I saw the man with the moustache", "word 5, “with”", "(Nbar (Nbar (N man)) (PP (P with)"),
    ] {
        let result = parse(ENGLISH, sentence, &[]);
        assert!(result["explanation"][0].as_str().unwrap().contains(choice), "{result}");
        assert!(result["missed_tree"].as_str().unwrap().contains(analysis), "{result}");
    }
    // What one direction of search misses is what the other finds.
    let countess = "I know the man who believes the countess killed himself";
    assert_eq!(
        parse(ENGLISH, countess, &BOTTOM_UP)["missed_tree"],
        parse(ENGLISH, countess, &TOP_DOWN)["trees"][0]
    );
}

#[test]
fn a_string_without_an_analysis_is_no_garden_path() {
    let long = format!("John killed the man{} the", " near the barn".repeat(8));
    let strings = ["fell the the", "John knows", "neat lamps fell", "John killed herself", &long];
    for result in parse_all(SYSTEM, ENGLISH, &strings.join("\n"), &[]) {
        assert_eq!(
            (&result["reports"]["verdict"], &result["missed_tree"]),
            (&json!("no-analysis"), &Value::Null)
        );
    }
}

#[test]
fn right_edges_give_the_verdicts_of_a_search_through_whole_descriptions() {
    let scratch = Scratch::new();
    let exhaustive = scratch.file(
        "exhaustive.rules",
        "import tree-lowering.
         rule any: parsed(D, _, J) ---- word(J, W, K), projections(W, Projections),
             (attach(_, D, Projections, D', Added) or lower(_, D, Projections, D', Added)) parsed(D', Added, K).",
    );
    let starts = ["John knows", "while John was eating", "I saw the man", "the horse raced", "the lamps"];
    let phrases = "the man|the ice cream|believes Mary|hurts|fell|melted|raced|that was damaged|who fell|\
                   with the moustache|near the lamp|past the barn|killed herself";
    let (phrases, mut random) = (phrases.split('|').collect::<Vec<_>>(), fastrand::Rng::with_seed(17));
    let mut sentence = || {
        let [first, second] = [0; 2].map(|_| random.choice(&phrases).unwrap());
        format!("{} {first} {second}\n", random.choice(starts).unwrap())
    };
    let lines: String = (0..80).map(|_| sentence()).collect();
    let found = parse_all(&exhaustive, ENGLISH, &lines, &["--search", "first", "--no-second-pass"]);
    let mut verdicts = BTreeSet::new();
    for (result, found) in parse_all(SYSTEM, ENGLISH, &lines, &[]).iter().zip(found) {
        let verdict = result["reports"]["verdict"].as_str().unwrap();
        assert_eq!(verdict == "no-analysis", found["status"] == "rejected", "{result}");
        verdicts.insert(verdict.to_owned());
    }
    assert_eq!(verdicts.len(), 4);
}
