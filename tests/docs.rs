//! Runs the `console` blocks of the README and the manual, and compares what they print.
//!
//! Each page has its own scratch folder. A block marked `file=NAME` is written there when it is
//! reached. A line `…` stands for any lines, and a command with no output shown is only run.
#![cfg(unix)] // The commands are written for a POSIX shell.

mod common;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use common::{Scratch, files_under, root};

#[derive(Debug, PartialEq)]
enum Action {
    Write { name: String, content: String },
    Run { line: usize, command: String, shown: Vec<String> },
}

fn actions(page: &str) -> Vec<Action> {
    let mut actions = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((_, opening)) = lines.next() {
        let info = opening.trim_start().trim_start_matches('`');
        let fence = &opening[..opening.len() - info.len()];
        if !fence.ends_with("```") {
            continue;
        }
        let margin = fence.trim_end_matches('`');
        let inside = lines.by_ref().take_while(|(_, line)| line.trim_end() != fence);
        let block: Vec<_> = inside.map(|(n, line)| (n, line.strip_prefix(margin).unwrap_or(line))).collect();
        if let Some(name) = info.split_whitespace().find_map(|word| word.strip_prefix("file=")) {
            let content = block.iter().flat_map(|(_, line)| [line, "\n"]).collect();
            actions.push(Action::Write { name: name.to_owned(), content });
        } else if info.trim() == "console" {
            actions.extend(commands(&block));
        }
    }
    actions
}

fn commands(block: &[(usize, &str)]) -> Vec<Action> {
    let mut commands = Vec::new();
    for &(line, text) in block {
        match (text.strip_prefix("$ "), commands.last_mut()) {
            (Some(command), _) => commands.push(Action::Run { line, command: command.into(), shown: vec![] }),
            (None, Some(Action::Run { command, .. })) if command.ends_with('\\') => {
                *command += &format!("\n{text}")
            }
            (None, Some(Action::Run { shown, .. })) => shown.push(text.to_owned()),
            _ => panic!("line {line}: a console block starts with `$ `"),
        }
    }
    commands
}

fn trimmed(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(str::trim_end).collect()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [gap, rest @ ..] if gap.trim() == "…" => {
            (0..=printed.len()).any(|skip| fits(rest, &printed[skip..]))
        }
        [first, rest @ ..] => printed.first() == Some(first) && fits(rest, &printed[1..]),
    }
}

fn fault(folder: &Path, command: &str, shown: &str) -> Option<String> {
    let binaries = Path::new(env!("CARGO_BIN_EXE_chartwright")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap_or_default());
    let mut shell = Command::new("sh");
    let run = shell
        .args(["-c", command])
        .env("PATH", path)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let (stdout, stderr) = (String::from_utf8_lossy(&run.stdout), String::from_utf8_lossy(&run.stderr));
    let passes = match (run.status.code(), trimmed(shown).as_slice()) {
        (Some(0), []) => true,
        (Some(1 | 3), []) => !command.contains("chartwright test"),
        (Some(0 | 1 | 3), shown) => fits(shown, &trimmed(&stdout)),
        // A page that shows an error must show its text.
        (Some(2), shown @ [_, ..]) => shown != ["…"] && fits(shown, &trimmed(&format!("{stdout}{stderr}"))),
        _ => false,
    };
    let report = || {
        format!("$ {command}\n--- shown\n{shown}\n--- printed ({})\n{stdout}--- errors\n{stderr}", run.status)
    };
    (!passes).then(report)
}

fn faults(page: &Path) -> Vec<String> {
    let scratch = Scratch::new();
    for file in ["rules", "grammars", "snapshots"].iter().flat_map(|folder| files_under(&root().join(folder)))
    {
        scratch.file(file.strip_prefix(root()).unwrap().to_str().unwrap(), std::fs::read(&file).unwrap());
    }
    let mut faults = Vec::new();
    for action in actions(&std::fs::read_to_string(page).unwrap()) {
        match action {
            Action::Write { name, content } => _ = scratch.file(&name, content),
            Action::Run { line, command, shown } => {
                let fault = fault(scratch.path(), &command, &shown.join("\n"));
                faults.extend(fault.map(|fault| format!("{}:{line}\n{fault}", page.display())));
            }
        }
    }
    faults
}

/// `PAGE=commands cargo test --test docs` runs just the pages whose path has that in it.
#[test]
fn every_command_prints_what_its_page_shows() {
    let wanted = std::env::var("PAGE").unwrap_or_default();
    let mut pages: Vec<PathBuf> = files_under(&root().join("docs"));
    pages.push(root().join("README.md"));
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    pages.retain(|page| page.strip_prefix(root()).unwrap().to_string_lossy().contains(&wanted));
    assert!(!pages.is_empty());
    let faults: Vec<String> = std::thread::scope(|scope| {
        let runs: Vec<_> = pages.iter().map(|page| scope.spawn(|| faults(page))).collect();
        runs.into_iter().flat_map(|run| run.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_page_that_is_wrong_is_caught() {
    let scratch = Scratch::new();
    let count = |block: &str| {
        let page =
            format!("```text file=a.txt\none\ntwo\n```\n```sh\n$ false\n```\n```console\n{block}\n```\n");
        faults(Path::new(&scratch.file("page.md", page))).len()
    };
    assert_eq!(count("$ cat \\\n  a.txt\none\ntwo\n$ cat a.txt\n…\ntwo\n$ chartwright systems"), 0);
    assert_eq!(count("$ cat a.txt\none\n$ cat a.txt\n…\none\n$ chartwright nonsense"), 3);
}
