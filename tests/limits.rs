//! Mistakes and monsters: each must end with a message, in 2 GB of address space.
#![cfg(target_os = "linux")]

mod common;

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use common::{Run, Scratch, files_under};

const FORMATS: [&str; 6] = ["text", "json", "svg", "latex", "dot", "html"];

fn command(scratch: &Scratch, args: &str) -> Command {
    command_within(scratch, args, "-v 2097152")
}

/// The limit on processor time turns a hang into a failure.
fn command_within(scratch: &Scratch, args: &str, memory: &str) -> Command {
    let mut command = Command::new("sh");
    command.args([
        "-c",
        &format!("ulimit {memory}; ulimit -t 60; exec \"$@\""),
        "sh",
        env!("CARGO_BIN_EXE_chartwright"),
    ]);
    command.args(args.split_whitespace()).current_dir(scratch.path()).stdin(Stdio::null());
    command
}

/// Checks the exit status, and that standard error is short and has `message`.
fn expect(scratch: &Scratch, args: &str, code: i32, message: &str) -> Run {
    let output = command(scratch, args).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(
        output.status.code() == Some(code) && stderr.contains(message) && stderr.len() < 2000,
        "{args}: {}\n{stderr:.500}",
        output.status
    );
    Run { code, stdout, stderr }
}

/// A folder with `my.rules`, which the arguments in [`PARSE`] run.
fn with_rules(rules: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.file("my.rules", rules);
    scratch.file("my.facts", "known(a).");
    scratch
}

const PARSE: &str = "parse -s my.rules -g my.facts";

fn growing(first: &str, next: &str) -> Scratch {
    with_rules(&format!(
        "item p(X). rule init: ---- p({first}). rule grow: p(X) ---- p({next}). goal p(_) if length(9)."
    ))
}

/// The rest of the file continues the goal.
fn solving(conditions: &str, rest: &str) -> Scratch {
    with_rules(&format!("item p(X). rule init: ---- {conditions} p(X). goal p(_) {rest}"))
}

const DOUBLED: &str = ". doubled(0, X, X). doubled(N, X, Y) if N > 0, doubled(N - 1, f(X, X), Y).";

#[test]
fn ever_larger_terms_hit_a_limit_in_every_search() {
    for search in ["all", "first", "commit"] {
        let args = format!("{PARSE} a --search {search}");
        expect(&growing("z", "s(X)"), &args, 3, "rule `grow` runs away");
        // With the default limit on steps, these take seconds.
        for (first, next) in [("_", "s(X, _)"), ("{a: b}", "{f: X}"), ("[]", "X ++ [a]")] {
            expect(&growing(first, next), &format!("{args} --max-steps 1000000"), 3, "rule `grow`");
        }
    }
}

#[test]
fn a_runaway_is_shown_in_every_format_with_the_start_of_its_chart() {
    for (first, next) in [("z", "s(X, X)"), ("_", "s(X, X)"), ("{a: b}", "{l: X, r: X}"), ("z", "s(X)")] {
        let scratch = growing(first, next);
        for format in FORMATS {
            let args = format!("{PARSE} a --trace --chart --format {format} --max-term-size 100000");
            assert!(expect(&scratch, &args, 3, "--max-term-size").stdout.len() < 10 << 20);
        }
    }
    let run = expect(&growing("z", "s(X)"), &format!("{PARSE} a --chart"), 3, "the chart is cut off");
    assert!(run.stdout.contains("p(s(s(z)))"));
}

#[test]
fn a_doubled_term_is_never_written_out() {
    for next in ["s(X, X)", "{l: X, r: X}"] {
        expect(&growing("_", next), &format!("{PARSE} a --chart"), 3, "--max-term-size");
    }
    for conditions in ["doubled(60, a, X)", "doubled(60, _, A), subsumes(A, A), X = a"] {
        expect(&solving(conditions, DOUBLED), &format!("{PARSE} a"), 3, "--max-term-size");
    }
    let report = format!("{DOUBLED} report r = X if doubled(60, a, X).");
    expect(&solving("X = a", &report), &format!("{PARSE} a"), 3, "--max-term-size");
    let restricted =
        format!("item p(X) restrict X to [f]. rule r: ---- doubled(60, a, X) p(X). goal p(_){DOUBLED}");
    expect(&with_rules(&restricted), &format!("{PARSE} a"), 3, "--max-term-size");
    for step in ["p(N) ---- N < 60 p(N + 1) tree node(s, [$1, $1])", "p(N), p(N) ---- N < 60 p(N + 1)"] {
        let rules = format!("item p(N). rule init: ---- p(0). rule step: {step}. goal p(60).");
        expect(&with_rules(&rules), &format!("{PARSE} a --trace"), 3, "--max-term-size");
    }
    let rules = "item p(N). rule init: ---- p(0). rule step: p(N), p(N) ---- N < 60 p(N + 1). goal p(0).";
    expect(&with_rules(rules), &format!("{PARSE} a --why p(60)"), 3, "--max-term-size");
}

#[test]
fn a_helper_that_loops_is_named() {
    let choices = "(known(_) or known(b)), ".repeat(40);
    for (conditions, helpers, message) in [
        ("loop(a, X)", "loop(A, f(A)) if loop(f(A), _). loop(A, A).", "helper `loop`"),
        (
            "loop(a, X)",
            &format!("reads known(W). loop(A, B) if {choices} loop(f(A), B). loop(A, A)."),
            "memory",
        ),
        ("X = count{N | nat(N)}", "nat(0). nat(N + 1) if nat(N).", "helper `nat`"),
        ("X = list{N | between(1, 1000000000000, N)}", "", "helper `between`"),
        ("X = set{L | append(L, _, _)}", "", "helper `append`"),
        ("nat(X)", "table nat(X). nat(z). nat(s(X)) if nat(X).", "table `nat`"),
    ] {
        let steps = if message == "memory" { "" } else { "--max-steps 2000000" };
        expect(&solving(conditions, &format!(". {helpers}")), &format!("{PARSE} a {steps}"), 3, message);
    }
}

#[test]
fn a_template_that_recurses_is_pointed_at() {
    for (first, shows) in [
        ("f(a)", "show f(X) as \"{Y}\" if Y = f(f(X))."),
        ("f(a)", "show f(X) as \"{Y}\" if Y = g(X). show g(X) as \"{Y}\" if Y = f(X)."),
    ] {
        expect(
            &solving(&format!("X = {first}"), &format!(".\n{shows}")),
            &format!("{PARSE} a --max-steps 5000000"),
            2,
            "my.rules:2",
        );
    }
}

#[test]
fn a_result_that_is_too_large_hits_the_limit_on_memory() {
    let scratch = solving("X = a", ". report N = N if between(1, 100000, N).");
    expect(&scratch, &format!("{PARSE} a --max-memory 150"), 0, "");
    scratch.file("pairs.cfg", "S -> S S | 'a'");
    let parse = format!("parse -s cky -g pairs.cfg {} --max-memory 20", "a ".repeat(100));
    expect(&scratch, &parse, 0, "");
    for flags in ["--trees 1000000000", "--format dot"] {
        expect(&scratch, &format!("{parse} {flags}"), 3, "memory for the result");
    }
}

/// The kernel counts the bytes: a command that takes twice its limit, beside a little for itself, aborts.
#[test]
fn every_command_keeps_to_its_memory() {
    const MEGABYTES: usize = 20;
    let scratch = growing("z", "s(X)");
    let words = |count: usize, weight: &str| {
        (0..count).map(|word| format!("W -> 'w{word}' {weight}\n")).collect::<String>()
    };
    scratch.file("words.pcfg", "S -> S W [0.5] | W [0.5]\n".to_owned() + &words(10_000, "[0.0001]"));
    scratch.file("words.txt", "w1 ".repeat(10_000));
    scratch.file("wide.cfg", format!("S ->{}\n{}", " W".repeat(200), words(4000, "")));
    scratch.file("large.cfg", words(300_000, ""));
    scratch.file("pairs.pcfg", "S -> S S [0.4] | 'a' [0.6]");
    scratch.file("long.txt", "a ".repeat(400));
    scratch.file("my.toml", "system = 'my.rules'\ngrammar = 'my.facts'\nsentences = ['a']");
    scratch.file(
        "tables.rules",
        "table n(X). n(0). n(X + 1) if n(X). item p(X). rule r: ---- n(X) p(X). goal p(0).",
    );
    for (args, code) in [
        ("parse -s cky -g large.cfg w1", 3),
        ("parse -s cky -g pairs.pcfg -i long.txt --threads 1", 3),
        ("compare -s cky -s earley -s left-corner -g pairs.pcfg -i long.txt --threads 1", 3),
        ("surprisal -s earley -g words.pcfg --next 1 -i words.txt --threads 1", 3),
        ("surprisal -s arc-standard -g telescope I", 3),
        ("generate -s cky -g wide.cfg --max-length 200", 3),
        ("generate -s arc-standard -g telescope --sample 1", 3),
        ("train -s cky -g pairs.pcfg -i long.txt", 3),
        ("metrics -s my.rules -g my.facts a", 3),
        ("step -s tables.rules -g my.facts a", 3),
        ("check -s tables.rules -g my.facts", 3),
        ("explain -s cky -g large.cfg", 3),
        ("test my.toml", 1),
    ] {
        let args = format!("{args} --max-memory {MEGABYTES}");
        let output =
            command_within(&scratch, &args, &format!("-d {}", (2 * MEGABYTES + 20) << 10)).output().unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() == Some(code) && said.contains(&format!("{MEGABYTES} MB")),
            "{args}: {said:.500}"
        );
    }
}

#[test]
fn overflow_an_import_cycle_and_an_endless_body_are_errors() {
    expect(&growing("2", "X * X"), &format!("{PARSE} a"), 2, "arithmetic overflow");
    let scratch = with_rules("import other.");
    scratch.file("other.rules", "import my. item p(X).");
    expect(&scratch, &format!("{PARSE} a"), 2, "import cycle");
    let premises = vec!["p(X)"; 5000].join(", ");
    let scratch = with_rules(&format!("item p(X). rule long: {premises} ---- p(X). goal p(_)."));
    expect(&scratch, &format!("{PARSE} a"), 2, "more than 200 premises");
    let scratch = solving(&format!("X = a, {} X = a", "not ".repeat(900)), ".");
    expect(&scratch, &format!("{PARSE} a"), 2, "more than 200 premises");
}

#[test]
fn long_lists_and_many_clauses_and_arrows_are_no_mistake() {
    let atoms: Vec<_> = (0..50_000).map(|n| format!("a{n}")).collect();
    let list = solving(&format!("X = [{}]", atoms.join(", ")), ".");
    assert!(expect(&list, &format!("{PARSE} a"), 0, "").stdout.contains("a49999]"));
    let clauses: String = atoms[..5000].iter().map(|atom| format!(" q({atom}).")).collect();
    assert!(
        expect(&solving("q(X)", &format!(".{clauses}")), &format!("{PARSE} a"), 0, "")
            .stdout
            .contains("5000")
    );
    let tree = |id| {
        format!("tree node(s, L) if L = list{{leaf(N, [from({id}), to({id})]) | between(1, 50000, N)}}.")
    };
    expect(&solving("X = a", &tree("N")), &format!("{PARSE} a"), 0, "");
    expect(&solving("X = a", &tree("same")), &format!("{PARSE} a"), 3, "--max-term-size");
}

#[test]
fn sentences_that_run_away_at_once_cost_only_themselves() {
    let scratch = with_rules(
        "item p(W). item shut(X). item open(X).
         rule init: ---- word(0, W, _) p(W).
         rule ground: p(ground) ---- between(1, 3000, N) shut(N).
         rule open: p(open) ---- between(1, 3000, N) open(f(N, _)).
         rule pair: shut(A), shut(B) ---- shut((A, B)).
         rule pair: open(A), open(B) ---- open((A, B)).
         goal p(fine).",
    );
    scratch.file("list.txt", "ground\nopen\nfine\nopen\nground\nfine\n");
    for search in ["all", "first"] {
        let args = format!(
            "{PARSE} --input list.txt --threads 2 --format json --search {search} --max-memory 16 --max-steps 5000000"
        );
        let statuses: Vec<_> =
            expect(&scratch, &args, 3, "line 5").json().iter().map(|line| line["status"].clone()).collect();
        assert_eq!(statuses, ["limit", "limit", "accepted", "limit", "limit", "accepted"]);
    }
}

/// A file of each format, with brackets of this depth.
fn nested(depth: usize) -> Vec<(&'static str, String)> {
    let nest =
        |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
    let rules = |body: String| format!("item p(X). rule r: ---- X = a, {body} p(X). goal p(_).");
    vec![
        ("list.rules", rules(format!("_ = {}", nest("[", "", "]")))),
        ("record.rules", rules(format!("_ = {}", nest("{a: ", "b", "}")))),
        ("group.rules", rules(nest("(", "X = a", ")"))),
        ("not.rules", rules(nest("not ", "X = a", ""))),
        ("g.facts", format!("known({}).", nest("f(", "a", ")"))),
        ("g.fcfg", format!("S{} -> 'a'", nest("[F=", "a", "]"))),
        ("optional.lfg", format!("S --> {}.\na A.", nest("(", "A", ")"))),
        ("choice.lfg", format!("S --> A.\na A {}.", nest("{", "(^ A)=b", "}"))),
        ("path.lfg", format!("S --> A.\na A {}=b.", nest("(", "^", " A)"))),
        ("not.lfg", format!("S --> A.\na A {}.", nest("~", "(^ A)", ""))),
        ("g.cfg", format!("S -> {}", nest("(", "'a'", ")"))),
        ("g.pcfg", format!("S -> 'a' {}", nest("[", "1", "]"))),
        ("g.mg", format!("a :: {}", nest("[", "c", "]"))),
        ("g.pl", format!("[a]::{}.", nest("[", "c", "]"))),
        ("suite.toml", format!("prefer = {}", nest("[", "", "]"))),
        ("open.tree.forest", nest("[a ", "", "")),
        ("c.compare", nest("[", "", "]")),
    ]
}

#[test]
fn a_hundred_thousand_brackets_are_refused_in_every_format_whatever_the_limit() {
    let scratch = Scratch::new();
    for (name, text) in nested(100_000) {
        scratch.file(name, text);
        for flags in ["", "--max-nesting 1000000"] {
            expect(&scratch, &format!("check {name} {flags}"), 2, &format!("{name}:"));
        }
    }
}

#[test]
fn the_deepest_nesting_that_is_allowed_runs() {
    let scratch = with_rules("item p(X). rule r: ---- p(a). goal p(_).");
    for (name, text) in nested(4990) {
        let pair = match name.split_once('.').unwrap().1 {
            "rules" if name != "not.rules" => format!("-s {name} -g my.facts"),
            "facts" => format!("-s my.rules -g {name}"),
            "fcfg" => format!("-s fcfg-earley -g {name}"),
            "lfg" if name != "path.lfg" => format!("-s lfg-earley -g {name}"),
            _ => continue,
        };
        scratch.file(name, text);
        expect(&scratch, &format!("parse {pair} a"), 2, "--max-nesting");
        let status = command(&scratch, &format!("parse {pair} a --max-nesting 5000 --max-steps 1000000"))
            .output()
            .unwrap()
            .status;
        assert!(matches!(status.code(), Some(0 | 1 | 3)), "{name}: {status}");
    }
}

#[test]
fn a_binary_or_oversized_file_is_refused_wherever_it_is_given() {
    let scratch = Scratch::new();
    let junk: Vec<u8> = (0..5000u32).map(|n| (n * n % 251) as u8).collect();
    for ending in
        ["rules", "cfg", "pcfg", "fcfg", "mg", "pl", "lfg", "facts", "toml", "tree.forest", "compare"]
    {
        scratch.file(&format!("junk.{ending}"), &junk);
        expect(&scratch, &format!("check junk.{ending}"), 2, "binary");
    }
    expect(&scratch, "parse -s earley -g english --input junk.cfg", 2, "binary");
    expect(&scratch, "parse -s earley -g /dev/zero a", 2, "--max-file-size");
}

#[test]
fn a_huge_sentence_costs_only_itself() {
    let scratch = Scratch::new();
    let unknown: String = (0..1_000_000).map(|n| format!("w{n} ")).collect();
    scratch.file("list.txt", format!("{}\n{unknown}\nJohn saw Mary\n", "John ".repeat(1_000_000)));
    for format in FORMATS {
        expect(
            &scratch,
            &format!("parse -s earley -g english --input list.txt --format {format}"),
            3,
            "--max-words",
        );
    }
    expect(&scratch, "compare -s earley -s cky -g english --input list.txt", 3, "--max-words");
    // An operating system takes no million arguments.
    expect(&scratch, &format!("parse -s earley -g english {}", "I ".repeat(100_001)), 3, "--max-words");
}

#[test]
fn a_tree_ten_thousand_deep_is_counted_and_printed_in_every_format() {
    let scratch = Scratch::new();
    let words = "a ".repeat(10_000);
    for (rules, sentence) in [("S 'a'", format!("b {words}")), ("'a' S", format!("{words} b"))] {
        scratch.file("deep.cfg", format!("S -> {rules} | 'b'"));
        for format in FORMATS {
            let run =
                expect(&scratch, &format!("parse -s earley -g deep.cfg {sentence} --format {format}"), 0, "");
            assert!(run.stdout.matches('S').count() > 10_000, "{format}");
            assert!(
                run.stdout.contains(if format == "json" { "\"count\":\"1\"" } else { "1 proof" }),
                "{format}"
            );
        }
    }
}

#[test]
fn a_closed_pipe_is_silent() {
    let scratch = Scratch::new();
    scratch.file("pairs.cfg", "S -> S S | 'a'");
    for format in FORMATS {
        let args =
            format!("parse -s cky -g pairs.cfg {} --chart --trees 300 --format {format}", "a ".repeat(30));
        let mut child =
            command(&scratch, &args).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        let said = String::from_utf8(output.stderr).unwrap();
        let said = said.replace("note: --chart plays no part in this --format\n", "");
        assert_eq!((output.status.code(), &said[..]), (Some(0), ""), "{format}");
    }
}

#[test]
fn an_interrupted_update_leaves_every_snapshot_whole() {
    let scratch = Scratch::new();
    let sentences: Vec<_> = (1..=100).map(|length| "a ".repeat(length)).collect();
    scratch.file(
        "suite.toml",
        format!("system = 'earley'\ngrammar = 'g.cfg'\npin = ['trace']\nsentences = {sentences:?}"),
    );
    let snapshots = || {
        let files = files_under(&scratch.path().join("suite")).into_iter();
        let pinned = files.filter(|file| file.extension().is_some_and(|ending| ending == "snap"));
        pinned.map(|file| std::fs::read_to_string(file).unwrap()).collect::<Vec<_>>()
    };
    let [new, old] = ["New", "Old"].map(|start| {
        scratch.file("g.cfg", format!("{start} -> {start} 'a' | 'a'"));
        expect(&scratch, "test --update suite.toml", 0, "");
        snapshots()
    });
    scratch.file("g.cfg", "New -> New 'a' | 'a'");
    let mut child = command(&scratch, "test --update suite.toml").stdout(Stdio::null()).spawn().unwrap();
    let deadline = Instant::now() + Duration::from_secs(120);
    while snapshots() == old && Instant::now() < deadline {}
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).output().unwrap();
    child.wait().unwrap();
    let left = snapshots();
    assert!(left.len() == 100 && left != old);
    assert!((0..100).all(|at| left[at] == old[at] || left[at] == new[at]));
    expect(&scratch, "test --update suite.toml", 0, "");
    assert_eq!(snapshots(), new);
}
