//! Every command keeps to its `--timeout`, by a clock that goes by work.

use std::path::Path;

use super::run_command;
use crate::request::counted::looks;

/// Each look at the clock takes a second, and a look is due after a fixed amount of work.
const TIMEOUT: u64 = 120;

/// The helper does not end in any reasonable time, on whichever evaluator.
const SLOW: &str = "reads lex(W). item s(I, J).
    busy(W) if atom(W), between(1, 90000, A), between(1, 90000, B), A * B < 0.
    rule w: ---- word(I, W, J), lex(W), not busy(W)  s(I, J) choice W given s.
    goal s(0, N) if length(N).";

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| line(number) + "\n").collect()
}

fn write_inputs(folder: &Path) {
    let many_rules =
        numbered(3000, |n| format!("rule r{n}: p(a{n}, I), p(b, J) ---- word(I, _, J) p(c{n}, J)."));
    let files = [
        ("slow.rules", SLOW.to_owned()),
        ("one.facts", "lex(a). probability(s, a, 1).".to_owned()),
        ("one.mrg", "(S a)".to_owned()),
        ("corpus.txt", "a".to_owned()),
        ("slow.toml", "system = 'slow.rules'\ngrammar = 'one.facts'\nsentences = ['a']".to_owned()),
        ("long.pcfg", "S -> 'a' S [0.9999999] | 'a' [0.0000001]".to_owned()),
        ("many.rules", format!("item p(X, I). goal p(_, 0).\n{many_rules}")),
        ("large.cfg", numbered(20_000, |n| format!("S -> 'w{n}'"))),
        ("large.weights", numbered(5000, |n| format!("probability(s, w{n}, 0)."))),
        ("large.fst", numbered(20_000, |n| format!("{n} {} a\n{n}", n + 1))),
        ("large.mrg", numbered(5000, |n| format!("(S (N w{n}))"))),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.join(name), text).unwrap());
}

#[test]
fn no_command_spends_its_time_twice_or_works_on_without_looking() {
    let folder = tempfile::tempdir().unwrap();
    write_inputs(folder.path());
    let searching = [
        "parse a",
        "parse a --trees 0",
        "parse a --best",
        "parse a --beam 5",
        "parse a --search first",
        "compare a",
        "surprisal a",
        "generate --max-length 2",
        "generate --sample 1",
        "train -i corpus.txt",
        "evaluate --treebank one.mrg",
        "step a",
        "metrics a",
    ];
    let others = [
        "test slow.toml",
        "generate -s cky -g long.pcfg --sample 1 --max-length 100000",
        "explain -s many.rules",
        "check many.rules",
        "parse -s earley -g large.cfg a",
        "parse -s slow.rules -g one.facts --best --weights large.weights a",
        "parse -s earley -g english --lattice large.fst",
        "train --treebank large.mrg",
    ];
    let searching = searching.map(|command| format!("{command} -s slow.rules -g one.facts"));
    for command in searching.iter().map(String::as_str).chain(others) {
        let line = format!("chartwright {command} --timeout {TIMEOUT}");
        let located =
            |word: &str| Some(folder.path().join(word)).filter(|file| file.is_file()).unwrap_or(word.into());
        let (exit, looks) = looks(|| run_command(line.split(' ').map(|word| located(word).into()).collect()));
        assert_eq!(exit, if command.starts_with("test") { 1 } else { 3 }, "{command}");
        assert!((TIMEOUT..2 * TIMEOUT).contains(&looks), "{command}: {looks}");
    }
}
