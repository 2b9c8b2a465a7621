//! No option is ignored without a word: each either changes a command's work, or is named.

use chartwright::{Corpus, Generator, LanguageModel, Options, Training};

use super::faults::attempt;
use super::{options, pcfg, system};

const GRAMMAR: &str = "S -> 'a' S [0.5] | 'a' [0.5]";

/// With the name that a note or an error has for it.
const FLAGS: [(&str, &str); 7] = [
    ("--search first", "search"),
    ("--prefer scan>predict", "prefer"),
    ("--exact", "exact"),
    ("--weights w", "weights"),
    ("--no-second-pass", "second"),
    ("--max-words 9", "max_words|a limit"),
    ("--no-factoring", "factoring"),
];

#[test]
fn each_command_uses_or_names_each_shared_flag() {
    let files = [("g.pcfg", GRAMMAR), ("w", "otherwise(0.25)."), ("c", "a a"), ("t", "(S a)")];
    for (command, used) in [
        ("parse a", "search exact second max_words factoring"),
        ("parse --search=first a", "prefer exact second max_words factoring"),
        ("parse --best a", "search exact weights second max_words factoring"),
        ("compare -s cky a", "search exact second max_words factoring"),
        ("surprisal a", "exact weights max_words factoring"),
        ("generate --max-length 2", "factoring"),
        ("generate --sample 2", "weights factoring"),
        ("train -i c", "exact weights factoring"),
        ("step a", "prefer exact factoring"),
        ("explain", "search prefer factoring"),
        ("check", "search weights max_words factoring"),
        ("train --treebank t", ""),
    ] {
        let pair = if command.contains("treebank") { "" } else { " -s earley -g g.pcfg" };
        for (flag, names) in FLAGS {
            let run = attempt(&files, &format!("{command}{pair} {flag}"), "");
            let is_used = names.split('|').any(|name| used.split(' ').any(|own| own == name));
            let is_named = names.split('|').any(|name| run.stderr.contains(name));
            assert_ne!(is_used, is_named, "{command} {flag}: {}", run.stderr);
        }
    }
}

#[test]
fn a_flag_that_another_overrules_is_named() {
    for (flags, name) in [
        ("--beam 5 --search all", "`search`"),
        ("--best --search first --trees 2", "`trees`"),
        ("--best --search first --prefer scan>predict", "`prefer`"),
        ("--threads 2", "--threads"),
        ("--format dot --profile", "--profile"),
        ("--format svg --chart", "--chart"),
    ] {
        let run = attempt(&[("g.pcfg", GRAMMAR)], &format!("parse -s earley -g g.pcfg {flags} a"), "");
        assert!(run.code == 0 && run.stderr.contains(name), "{flags}: {}", run.stderr);
    }
}

#[test]
fn the_library_names_an_option_that_plays_no_part() {
    let earley = system("earley");
    let grammar = pcfg(GRAMMAR);
    let corpus = Corpus::from_sentences([("a", 1.0)]);
    for (given, count) in [(Options::default(), 0), (options(|options| options.beam = Some(3.0)), 1)] {
        for notes in [
            LanguageModel::new(&earley, &grammar, &given).unwrap().notes(),
            Generator::new(&earley, &grammar, &given).unwrap().notes(),
            &Training::default().run(&earley, &grammar, &corpus, &given, |_| {}).unwrap().notes,
        ] {
            assert!(notes.len() == count && notes.iter().all(|note| note.contains("`beam`")), "{notes:?}");
        }
    }
}
