//! `mcfg-cky`, against brute force and against the lexicon that a grammar was translated from.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use serde_json::json;

use super::counted;
use crate::common::{Scratch, parse, shared};

const MAX_WORDS: usize = 6;
const CATEGORIES: [&str; 5] = ["S", "A", "B", "X", "Y"];

type Strings = Vec<String>;

#[derive(PartialEq)]
enum Body {
    Words(&'static str),
    /// The daughters, and for each string its parts.
    Recipe(Vec<usize>, Vec<Vec<(usize, usize)>>),
}

/// A word is one letter.
fn spaced(letters: &str) -> String {
    letters.chars().map(String::from).collect::<Vec<_>>().join(" ")
}

fn random_grammar(rng: &mut Rng) -> Vec<(usize, Body)> {
    let fan_outs = [1, rng.usize(1..=3), rng.usize(2..=4), 1, 1];
    let mut rules: Vec<_> = [(3, "a"), (4, "b"), (rng.usize(3..5), ["", "", "ab", "c"][rng.usize(..4)])]
        .map(|(mother, words)| (mother, Body::Words(words)))
        .into();
    for mother in [0, 0, 1, 1, 2, 2, rng.usize(..3)] {
        let daughters: Vec<_> = (0..rng.usize(1..=4)).map(|_| rng.usize(..8).min(rng.usize(3..5))).collect();
        let of = |(nth, &daughter): (usize, &usize)| (0..fan_outs[daughter]).map(move |part| (nth, part));
        let mut parts: Vec<_> = daughters.iter().enumerate().flat_map(of).collect();
        rng.shuffle(&mut parts);
        let mut recipe = vec![vec![]; fan_outs[mother]];
        parts.into_iter().for_each(|part| recipe[rng.usize(..fan_outs[mother])].push(part));
        let rule = (mother, Body::Recipe(daughters, recipe));
        if !rules.contains(&rule) {
            rules.push(rule);
        }
    }
    rules
}

fn written(rules: &[(usize, Body)]) -> String {
    let mut text = String::new();
    for (mother, body) in rules {
        write!(text, "{} -->", CATEGORIES[*mother]).unwrap();
        match body {
            Body::Words(words) => write!(text, " \"{}\"", spaced(words)).unwrap(),
            Body::Recipe(daughters, recipe) => {
                daughters.iter().for_each(|&daughter| write!(text, " {}", CATEGORIES[daughter]).unwrap());
                for parts in recipe {
                    let parts: Vec<_> =
                        parts.iter().map(|(daughter, part)| format!("{daughter},{part}")).collect();
                    write!(text, " [{}]", parts.join(";")).unwrap();
                }
            }
        }
        text.push('\n');
    }
    text
}

/// Each short sentence with its number of derivations, found by height, unless they never stop growing.
fn language(rules: &[(usize, Body)]) -> Option<BTreeMap<Strings, u64>> {
    let mut lower = vec![BTreeMap::<Strings, u64>::new(); CATEGORIES.len()];
    for _height in 0..12 {
        let mut higher = vec![BTreeMap::new(); CATEGORIES.len()];
        for (mother, body) in rules {
            let mut add = |strings, count| *higher[*mother].entry(strings).or_default() += count;
            let (daughters, recipe) = match body {
                Body::Words(words) => {
                    add(vec![words.to_string()], 1);
                    continue;
                }
                Body::Recipe(daughters, recipe) => (daughters, recipe),
            };
            let mut choices = vec![(Vec::<&Strings>::new(), 1)];
            for &daughter in daughters {
                let longer = choices.iter().flat_map(|(chosen, count)| {
                    lower[daughter]
                        .iter()
                        .map(move |(next, ways)| ([chosen, &[next][..]].concat(), count * ways))
                });
                let words =
                    |chosen: &[&Strings]| chosen.iter().copied().flatten().map(String::len).sum::<usize>();
                choices = longer.filter(|(chosen, _)| words(chosen) <= MAX_WORDS).collect();
            }
            for (chosen, count) in choices {
                let string =
                    |parts: &Vec<(usize, usize)>| parts.iter().map(|&(d, p)| &*chosen[d][p]).collect();
                add(recipe.iter().map(string).collect(), count);
            }
        }
        if higher == lower {
            return Some(higher.swap_remove(0));
        }
        higher.iter().all(|found| found.values().sum::<u64>() < 1000).then_some(())?;
        lower = higher;
    }
    None
}

#[test]
fn random_grammars_agree_with_brute_force() {
    let (scratch, mut rng) = (Scratch::new(), Rng::with_seed(1));
    let grammars = std::iter::repeat_with(|| random_grammar(&mut rng)).filter_map(|rules| {
        let language = language(&rules).filter(|language| language.len() >= 6)?;
        Some((written(&rules), language))
    });
    for (text, language) in grammars.take(40) {
        // The reverse of a sentence is often none.
        let sentences = language
            .keys()
            .take(30)
            .flat_map(|strings| [strings[0].clone(), strings[0].chars().rev().collect()]);
        let line = |letters: String| {
            format!("{} : {}", language.get(&vec![letters.clone()]).unwrap_or(&0), spaced(&letters))
        };
        let lines: Vec<_> = sentences.map(line).collect();
        println!("{text}");
        counted("mcfg-cky", scratch.file("random.mcfg", &text).as_ref(), &lines.join("\n"), &[]);
    }
}

#[test]
fn the_translation_of_hales_lexicon_has_its_counts() {
    let Some(folder) = shared("public/ccpc") else { return };
    let lines = std::fs::read_to_string(folder.join("larsonian1.txt")).unwrap();
    assert_eq!(counted("mcfg-cky", &folder.join("larsonian1.mcfg"), &lines, &[]).len(), 36);
}

#[test]
fn a_tree_has_all_the_daughters_of_a_long_rule() {
    let tree =
        "(S (N Jan) (Finite zag) (Cluster (N Piet) (Raiser helpen) (Cluster (N Marie) (Verb zwemmen))))";
    assert_eq!(
        parse("mcfg-cky", "cross-serial", "Jan Piet Marie zag helpen zwemmen", &[])["trees"],
        json!([tree])
    );
}

#[test]
fn rules_that_differ_only_in_their_recipes_count_apart() {
    let scratch = Scratch::new();
    let text =
        "S --> A E [0,0;1,0]\nS --> A E [1,0;0,0]\nS --> E [0,0]\nA --> \"a\"\nE --> \" \"\nE --> \"\"";
    counted("mcfg-cky", scratch.file("g.mcfg", text).as_ref(), "2 : a\n1 :\n0 : a a", &[]);
    let cyclic = scratch.file("cyclic.mcfg", format!("{text}\nE --> E E [0,0;1,0]"));
    counted("mcfg-cky", cyclic.as_ref(), "infinite : a", &[]);
}

#[test]
fn a_start_of_several_strings_has_them_in_order() {
    let lines = "1 : Piet Marie laten zwemmen\n0 : laten zwemmen Piet Marie";
    counted("mcfg-cky", "cross-serial".as_ref(), lines, &["--start", "Cluster"]);
}

/// Without an index on the joints, each of the 60²/2 spans would be tried with every other.
#[test]
fn daughters_are_found_by_where_they_meet() {
    let scratch = Scratch::new();
    let grammar = scratch.file("g.mcfg", "S --> S S [0,0;1,0]\nS --> \"a\"");
    let flags = ["--trees", "0", "--max-steps", "20000000"];
    assert_eq!(parse("mcfg-cky", &grammar, &"a ".repeat(60), &flags)["status"], "accepted");
}
