//! `parse`, `check` and the small subcommands: flags, streams and exit statuses.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use common::{Run, Scratch, parse, parse_all, root, run, run_in};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

const AMBIGUOUS: &str = "John saw the man with the telescope";

fn english(flags: &[&str], input: &str) -> Run {
    run_in(root(), &[&["parse", "-s", "earley", "-g", "english"], flags].concat(), input)
}

#[test]
fn json_has_every_fixed_field_whatever_the_verdict() {
    let fields = "system sentence status count trees unknown_words failed_at backtracks reports stats";
    let cases: [(&[&str], _, _); 4] = [
        (&["John saw Mary"], 0, json!(["accepted", "1", [], null])),
        (&["John Mary saw"], 1, json!(["rejected", "0", [], 2])),
        (&["John saw Zelda"], 1, json!(["rejected", "0", ["Zelda"], null])),
        (&[AMBIGUOUS, "--max-items", "3"], 3, json!(["limit", null, [], null])),
    ];
    for (flags, code, expected) in cases {
        let run = english(&[flags, &["--format", "json"]].concat(), "");
        let result = &run.json()[0];
        assert_eq!(run.code, code, "{flags:?}");
        assert!(fields.split(' ').all(|field| result.get(field).is_some()), "{result}");
        assert_eq!(
            json!([result["status"], result["count"], result["unknown_words"], result["failed_at"]]),
            expected
        );
        assert!(result.get("trace").is_none());
    }
}

#[test]
fn a_trace_points_back_at_its_premises_and_a_rejection_shows_its_attempt() {
    let result = parse("cky", "english", "John saw Mary", &["--trace"]);
    let steps = result["trace"].as_array().unwrap();
    let premises = |index: usize| {
        steps[index]["premises"].as_array().unwrap().iter().map(|n| n.as_u64().unwrap() as usize)
    };
    assert!((0..steps.len()).all(|index| premises(index).all(|number| (1..=index).contains(&number))));
    assert!(premises(steps.len() - 1).any(|number| number == steps.len() - 1));

    let result = parse("shift-reduce", "english", "John saw", &["--trace"]);
    assert_eq!(result["trace"], json!([]));
    assert!(result["attempt"].to_string().contains("saw"));
    assert!(english(&["John saw", "--trace"], "").stdout.contains("The attempt that got furthest"));
}

#[test]
fn text_gives_verdict_count_and_trees_without_colour_in_a_pipe() {
    let run = english(&[AMBIGUOUS, "--trees", "5"], "");
    assert!(
        run.stdout.starts_with("accepted: 2 proofs\n") && run.stdout.contains("tree 2\n"),
        "{}",
        run.stdout
    );
    assert!(!run.stdout.contains('\x1b') && run.stderr.is_empty());
    assert_eq!(english(&["John", "Mary", "saw"], "").stdout, "rejected: stopped at word 2, “Mary”\n");
    assert_eq!(english(&["John saw Zelda"], "").stdout, "rejected: unknown word “Zelda”\n");
}

#[test]
fn typed_sentences_are_respelled_unless_exact_or_counted() {
    let run = english(&["john saw Mary."], "");
    assert!(run.code == 0 && run.stderr.contains("john"), "{}", run.stderr);
    assert_eq!(english(&["john saw Mary.", "--exact"], "").code, 1);
    let results = parse_all("earley", "english", "john slept\n0 : john slept", &[]);
    assert_eq!([&results[0]["status"], &results[1]["status"]], ["accepted", "rejected"]);
}

#[test]
fn a_batch_fails_only_on_a_missed_count() {
    assert_eq!(english(&["--input", "-"], "# comment\n\nsaw John\n1 : John slept\n0 : John").code, 0);
    let run = english(&["--input", "-"], "1 : John slept\n3 : John saw Mary\n");
    assert_eq!(run.code, 1);
    assert!(run.stderr.contains("line 2: expected 3 proofs, found 1"), "{}", run.stderr);
    assert_eq!(run.stdout.lines().count(), 2);
    assert_eq!(english(&["--input", "-", "--search", "first"], &format!("2 : {AMBIGUOUS}")).code, 0);
    assert_eq!(english(&["--input", "-", "--search", "first"], &format!("0 : {AMBIGUOUS}")).code, 1);
}

#[test]
fn a_batch_gives_the_same_bytes_on_any_number_of_threads() {
    let sentence = |n: usize| format!("John saw Mary{}\n", " in the park".repeat(n * 7 % 9));
    let input: String = (0..400).map(sentence).collect();
    let with =
        |threads| english(&["--input", "-", "--format", "json", "--trace", "--threads", threads], &input);
    let (one, many) = (with("1"), with("5"));
    assert!(one.stdout == many.stdout);
    assert!(many.json().iter().map(|result| result["sentence"].as_str().unwrap()).eq(input.lines()));
}

#[test]
fn a_limit_a_bad_line_or_a_fault_costs_only_its_sentence() {
    let statuses = |run: &Run| run.json().iter().map(|result| result["status"].clone()).collect::<Vec<_>>();
    let flags = ["--input", "-", "--format", "json", "--max-words", "3"];
    let run = english(&flags, &format!("John slept\n{AMBIGUOUS}\nMary slept"));
    assert_eq!((statuses(&run), run.code), (vec![json!("accepted"), json!("limit"), json!("accepted")], 3));

    let run = english(&flags, "John slept\nJohn\0slept\nMary slept");
    assert_eq!((statuses(&run), run.code), (vec![json!("accepted"), json!("limit"), json!("accepted")], 2));
    assert!(run.json()[1]["error"].as_str().unwrap().contains(":2"));

    let scratch = Scratch::new();
    let rules =
        "system big \"\". item n(N).\nrule big:\n--- length(L)\nn(L * 4611686018427387904).\ngoal n(_).";
    let system = scratch.file("big.rules", rules);
    let args = ["parse", "-s", &system, "-g", "english", "--input", "-", "--format", "json"];
    let run = run_in(root(), &args, "John\nJohn slept\nMary");
    assert_eq!((statuses(&run), run.code), (vec![json!("accepted"), json!("limit"), json!("accepted")], 2));
    assert!(run.stderr.contains("line 2") && run.stderr.contains("overflow"), "{}", run.stderr);
}

fn streaming() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_chartwright"));
    command.args(["parse", "-s", "earley", "-g", "english", "--input", "-", "--threads", "2"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn answers_come_while_the_input_is_open_and_a_closed_pipe_is_silent() {
    let mut child = streaming();
    let (mut input, mut output) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    for sentence in ["John slept", "Mary slept", "John saw Mary"] {
        writeln!(input, "{sentence}").unwrap();
        let mut answer = String::new();
        output.read_line(&mut answer).unwrap();
        assert!(answer.starts_with("accepted") && answer.trim_end().ends_with(sentence), "{answer}");
    }
    drop(output);
    while writeln!(input, "John slept").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), String::from_utf8(ended.stderr).unwrap()), (Some(0), String::new()));
}

/// `script` lends the command a terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_terminal_gets_colour_and_progress_unless_colour_is_refused() {
    let scratch = Scratch::new();
    let input = scratch.file("in.txt", "John slept\nMary slept");
    let command =
        format!("'{}' parse -s earley -g english --input '{input}'", env!("CARGO_BIN_EXE_chartwright"));
    let screen = |no_color| {
        let mut script = Command::new("script");
        script.args(["-qc", &command, "/dev/null"]).env("TERM", "xterm").env("NO_COLOR", no_color);
        script.output().ok().map(|output| String::from_utf8(output.stdout).unwrap())
    };
    let (Some(coloured), Some(plain)) = (screen(""), screen("1")) else {
        return writeln!(std::io::stderr(), "skipped: the program `script` is absent").unwrap();
    };
    assert!(coloured.contains("\x1b[32maccepted") && coloured.contains("0/2 sentences"), "{coloured:?}");
    assert!(plain.contains("accepted") && !plain.contains("\x1b[0m"), "{plain:?}");
}

#[test]
fn a_sentence_of_unknown_words_gets_a_short_answer() {
    let sentence: String = (0..5000).map(|number| format!("Johnn{number} ")).collect();
    let run = english(&[&sentence], "");
    assert!(run.stdout.ends_with("and 4980 more\n") && run.stdout.len() + run.stderr.len() < 3000);
}

#[test]
fn odd_words_stay_text_and_tables_line_up() {
    let scratch = Scratch::new();
    let words = ["<script>", "$x_1$", "a&b", "\"", "\\input", "(", "=1+1", "太郎が", "x\u{323}\u{301}y"];
    let quoted: Vec<String> = words.iter().map(|word| format!("'{word}'")).collect();
    let grammar = scratch.file("odd.cfg", format!("S -> W S | W\nW -> {}", quoted.join(" | ")));
    let sentence = words.join(" ");
    let tree = parse("earley", &grammar, &sentence, &[])["trees"][0].as_str().unwrap().to_owned();
    assert!(words.iter().all(|word| tree.contains(&format!("(W {})", word.replace('(', "-LRB-")))), "{tree}");

    let table = run(&["parse", "-s", "earley", "-g", &grammar, &sentence, "--trace", "--trees", "0"]).stdout;
    let item_columns: Vec<usize> =
        table.lines().filter_map(|line| Some(line[..line.find('[')?].width())).collect();
    assert!(
        item_columns.len() > words.len() && item_columns.iter().all(|&at| at == item_columns[0]),
        "{table}"
    );
}

#[test]
fn a_very_deep_tree_is_printed_in_linear_space() {
    let scratch = Scratch::new();
    let grammar = scratch.file("list.cfg", "S -> S 'a' | 'a'");
    let run = run(&["parse", "-s", "earley", "-g", &grammar, &"a ".repeat(10_000)]);
    assert_eq!((run.code, run.stdout.matches("(S").count()), (0, 10_000), "{}", run.stderr);
    assert!(run.stdout.len() < 100_000);
}

#[test]
fn a_rejection_mentions_the_likely_flaw_of_the_grammar() {
    let scratch = Scratch::new();
    let grammar = scratch.file("slip.cfg", "S -> NP Vp\nNP -> 'John'\nVP -> 'left'");
    let run = run(&["parse", "-s", "earley", "-g", &grammar, "John left"]);
    assert!(run.code == 1 && run.stderr.contains("Vp"), "{}", run.stderr);
    assert_eq!(english(&["John Mary"], "").stderr, "");
}

#[test]
fn bad_usage_prints_nothing_but_an_error() {
    let cases: [(&[&str], _); 9] = [
        (&["--input", env!("CARGO_BIN_EXE_chartwright")], "binary"),
        (&[], "SENTENCE"),
        (&["John", "--input", "-"], "cannot be used with"),
        (&["--input", "nowhere.txt"], "nowhere.txt"),
        (&["John", "--set", "oops"], "NAME=VALUE"),
        (&["John", "--set", "oops=1"], "oops"),
        (&["John", "--start", "XP"], "XP"),
        (&["John", "--timeout", "nan"], "seconds"),
        (&["--input", "-", "--threads", "0"], "--threads"),
    ];
    for (flags, cause) in cases {
        let run = english(flags, "");
        assert!(
            run.code == 2 && run.stdout.is_empty() && run.stderr.contains(cause),
            "{flags:?}: {}",
            run.stderr
        );
    }
}

#[test]
fn check_takes_every_kind_of_file_and_goes_on_after_an_error() {
    let scratch = Scratch::new();
    scratch.file("bad.rules", "system bad \"\". item a(X).\nrule r:\n--- b(X)\na(X).\ngoal a(_).");
    scratch.file("aimless.rules", "system aimless \"\". item a(X).\nrule r:\n---\na(1).");
    scratch.file("rules.txt", run(&["systems", "earley"]).stdout);
    scratch.file("slip.cfg", "S -> NP Vp\nNP -> 'John'");
    scratch.file("words.mg", "John :: c");
    scratch.file("suite.toml", "system = 'cky'\ngrammar = 'slip.cfg'\nsentences = ['* John']");
    let check = |args: &[&str]| run_in(scratch.path(), &[&["check"], args].concat(), "");
    let run = check(&["rules.txt", "slip.cfg", "suite.toml", "cky", "english"]);
    assert_eq!((run.code, run.stdout.matches(": ok\n").count()), (0, 4), "{}{}", run.stdout, run.stderr);
    assert!(run.stdout.contains("slip.cfg:1:"));
    let run = check(&["bad.rules", "english"]);
    assert!(
        run.code == 2 && run.stderr.contains("bad.rules:3:") && run.stdout == "english: ok\n",
        "{}",
        run.stderr
    );
    assert!(check(&["erley"]).stderr.contains("`earley`"));
    assert!(check(&["aimless.rules"]).stderr.contains("goal"));
    assert!(check(&["earley", "-g", "words.mg"]).stderr.contains("production"));
}

#[test]
fn check_reads_drawn_trees_and_what_a_compare_file_names() {
    let scratch = Scratch::new();
    scratch.file("trees/good.tree.forest", "[S [a] [b]]");
    scratch.file("trees/bad.tree.forest", "[S [a] [b]");
    scratch.file("good.compare", "one; ; good; topicalization: John the girl likes");
    scratch.file("bad.compare", "one; ; good; good\ntwo; ; good; bad");
    let check =
        |args: &[&str]| run_in(scratch.path(), &[&["check", "--tree-dir", "trees"], args].concat(), "");
    let run = check(&["trees/good.tree.forest", "trees/good", "good.compare"]);
    assert_eq!((run.code, run.stdout.matches(": ok\n").count()), (0, 3), "{}", run.stderr);
    assert!(check(&["trees/bad.tree.forest"]).stderr.contains("bad.tree.forest:1"));
    let run = check(&["bad.compare"]);
    assert!(run.code == 2 && run.stderr.contains("bad.compare:2"), "{}", run.stderr);
}

#[test]
fn a_copy_of_each_bundled_system_gives_its_answer_in_an_empty_folder() {
    for name in run(&["systems"]).stdout.lines().filter_map(|line| line.split(' ').next()) {
        let grammar = match name.split('-').next().unwrap() {
            "mg" => "english.mg",
            "mcfg" => "english.mcfg",
            "ccg" => "english.ccg",
            "tag" => "english.tag",
            "eisner" | "arc" => "english-dependencies",
            "lfg" => "english.lfg",
            "fcfg" => "english.fcfg",
            "probe" => "english-probe-goal",
            "tree" => "english-lowering",
            _ => "shared-fragment/english.cfg",
        };
        let scratch = Scratch::new();
        scratch.file(
            "spans.facts",
            "span(0, 1, 0). span(1, 2, 0). span(2, 3, 0). span(1, 3, 0). span(0, 3, 0).",
        );
        let parse = |system: &str| {
            let given = if name == "span-cky" { ["--facts", "spans.facts"] } else { ["-g", grammar] };
            run_in(
                scratch.path(),
                &["parse", "-s", system, given[0], given[1], "--trace", "John saw Mary"],
                "",
            )
        };
        let bundled = parse(name);
        assert_eq!(bundled.code, 0, "{name}: {}", bundled.stderr);
        for copy in ["elsewhere/mine.rules", &format!("{name}.rules")] {
            scratch.file(copy, run(&["systems", name]).stdout);
            assert_eq!(parse(copy).stdout, bundled.stdout, "{name} as {copy}");
        }
    }
}

#[test]
fn copies_of_bundled_files_run_anywhere_and_every_bundled_name_passes_check() {
    let scratch = Scratch::new();
    scratch.file("mine.rules", run(&["systems", "earley-lookahead"]).stdout);
    scratch.file("mine.cfg", run(&["grammars", "english"]).stdout);
    assert_eq!(
        run_in(scratch.path(), &["parse", "-s", "mine.rules", "-g", "mine.cfg", AMBIGUOUS], "").code,
        0
    );

    let listed = run(&["systems"]).stdout + &run(&["grammars"]).stdout;
    let names: Vec<&str> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
    assert!(names.contains(&"earley") && names.contains(&"english"));
    let checked = run_in(scratch.path(), &[&["check"], &names[..]].concat(), "");
    assert_eq!(checked.code, 0, "{}", checked.stderr);
    assert!(run(&["systems", "early"]).stderr.contains("earley"));
}

#[test]
fn every_subcommand_has_examples_a_section_in_the_man_page_and_completions() {
    let (help, man, script) =
        (run(&["--help"]).stdout, run(&["man"]).stdout, run(&["completions", "bash"]).stdout);
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> = listed
        .filter_map(|line| line.split(' ').nth(2))
        .filter(|name| !["", "help"].contains(name))
        .collect();
    assert!(names.len() >= 10, "{help}");
    for name in names {
        assert!(run(&[name, "--help"]).stdout.contains(&format!("  chartwright {name}")), "{name}");
        assert!(
            man.contains(&format!("CHARTWRIGHT {}", name.to_uppercase())) && script.contains(name),
            "{name}"
        );
    }
}

#[test]
fn the_manual_states_the_default_of_every_limit() {
    let manual = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let help = run(&["parse", "-h"]).stdout;
    let limits: Vec<&str> =
        help.split("Limits:").nth(1).unwrap().split("\n\n").next().unwrap().split(" --").skip(1).collect();
    let limits: Vec<_> = limits.iter().filter_map(|limit| Some((limit.split_once(" <")?.0, limit))).collect();
    assert!(limits.len() >= 10, "{help}");
    for (flag, _) in limits {
        let default = help.split(&format!("--{flag} <")).nth(1).unwrap().split("[default:").nth(1).unwrap();
        let default = default.split(']').next().unwrap().trim();
        let row = manual.lines().find(|line| line.starts_with(&format!("| `--{flag} "))).expect(flag);
        assert!(row.replace(',', "").ends_with(&format!("| {default} |")), "{row} should say {default}");
    }
}

/// What `check -s -g` prints, which must end in success.
fn checked(rules: &str, (name, grammar): (&str, &str)) -> String {
    let scratch = Scratch::new();
    let run = run(&["check", "-s", &scratch.file("mine.rules", rules), "-g", &scratch.file(name, grammar)]);
    assert_eq!(run.code, 0, "{}", run.stderr);
    run.stdout
}

#[test]
fn check_prints_the_notes_that_parse_would() {
    let rules = "reads noun(W). item it. rule it: ---- word(0, W, 1), noun(W) it. goal it.";
    assert!(checked(rules, ("g.facts", "noun(cat). nuon(dog).")).contains("the grammar has `nuon/1`"));
    let flawed = checked("import earley.", ("g.cfg", "S -> 'a' | 'a' Lost"));
    assert!(flawed.contains("Lost") && flawed.ends_with("g.cfg: 1 warning\n"), "{flawed}");
}

#[test]
fn check_warns_where_two_axioms_become_one_item() {
    let facts = "sense([bank], n, shore). sense([bank], n, lender). sense([bank], v, tilt).
                 sense([hot, dog], v, food). sense([hot, dog], v, pet).";
    let one = "word(I, W, J), sense([W], C, S)";
    let cases = [
        (format!("rule lex: ---- {one} found(C, I, J) tree S."), "trees `shore` and `lender`"),
        (format!("rule lex(S): ---- {one} found(C, I, J)."), "names `lex(shore)` and `lex(lender)`"),
        (format!("rule lex: ---- {one} found(C, I, J) tree T if T = [S]."), "`[shore]` and `[lender]`"),
        (
            format!("rule lex: ---- found(C, _, I), {one} found(C, I, J) tree S."),
            "`found(n, 0, 1)`, on “bank”",
        ),
        (
            format!(
                "rule a: ---- {one}, S = shore found(C, I, J). rule b: ---- {one}, S = lender found(C, I, J)."
            ),
            "names `a` and `b`",
        ),
        (
            "rule lex: ---- word(I, V, J), word(J, W, K), sense([V, W], C, S) found(C, I, K) tree S.".into(),
            "on “hot dog”",
        ),
        (format!("rule lex: ---- {one} found(C, I, J) tree W if ground(S)."), "mine.rules: ok"),
        (format!("rule lex: ---- {one} found(C: S, I, J) tree S."), "mine.rules: ok"),
        ("rule lex: sense([W], C, S) ---- word(I, W, J) found(C, I, J) tree S.".into(), "mine.rules: ok"),
    ];
    for (rules, expected) in cases {
        let rules = format!("reads sense(Words, C, S). item found(C, I, J). goal found(_, 0, _). {rules}");
        let printed = checked(&rules, ("g.facts", facts));
        assert!(printed.contains(expected), "{rules}\n{printed}");
    }
}

#[test]
fn no_bundled_system_merges_axioms_on_a_bundled_grammar() {
    let names = |command| {
        run(&[command])
            .stdout
            .lines()
            .map(|line| line.split(' ').next().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    let systems =
        names("systems").into_iter().flat_map(|system| ["-s".to_owned(), system]).collect::<Vec<_>>();
    let mut passed = 0;
    // One grammar of each kind. A system that cannot read it is an error, which goes to standard error.
    for grammar in "english agreement filler-gap wh-movement lowering-english probe-goal-english".split(' ') {
        let args = ["check", "-g", grammar].into_iter().chain(systems.iter().map(String::as_str));
        let printed = run(&args.collect::<Vec<_>>()).stdout;
        assert!(!printed.contains("become the one item"), "{printed}");
        passed += printed.matches(": ok").count();
    }
    assert!(passed >= 14, "{passed}");
}
