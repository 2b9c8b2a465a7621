//! Runs the command as a user would.
#![allow(dead_code)] // Each test binary uses its own part of this.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Standard output, read as one JSON object a line.
    pub fn json(&self) -> Vec<Value> {
        assert!(!self.stdout.is_empty(), "no output; exit {}: {}", self.code, self.stderr);
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn run(args: &[&str]) -> Run {
    run_in(root(), args, "")
}

pub fn run_in(folder: &Path, args: &[&str], input: &str) -> Run {
    let mut child = Command::new(env!("CARGO_BIN_EXE_chartwright"))
        .args(args)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // The command may exit without reading its input.
        scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
        child.wait_with_output().unwrap()
    });
    Run {
        code: output.status.code().expect("killed by a signal"),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// The JSON result for one sentence.
pub fn parse(system: &str, grammar: &str, sentence: &str, flags: &[&str]) -> Value {
    let args = ["parse", "-s", system, "-g", grammar, sentence, "--format", "json"];
    run(&[&args, flags].concat()).json().remove(0)
}

/// The JSON results for a list of sentences.
pub fn parse_all(system: &str, grammar: &str, lines: &str, flags: &[&str]) -> Vec<Value> {
    let args = ["parse", "-s", system, "-g", grammar, "--input", "-", "--format", "json"];
    run_in(root(), &[&args, flags].concat(), lines).json()
}

/// A folder of files that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Writes a file and returns its path.
    pub fn file(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, content).unwrap();
        path.to_str().unwrap().to_owned()
    }
}

/// A path in the reference data beside the checkout, or `None` (and a notice) where there is none.
pub fn shared(path: &str) -> Option<PathBuf> {
    let folder = root().join("../shared");
    if folder.is_dir() {
        return Some(folder.join(path));
    }
    assert!(std::env::var_os("CHARTWRIGHT_REQUIRE_SHARED").is_none(), "../shared is missing");
    // Written past the test harness, which would swallow the notice of a passing test.
    #[allow(clippy::explicit_write)]
    writeln!(std::io::stderr(), "skipped: ../shared/{path} is absent").unwrap();
    None
}

/// Every file in a folder and its subfolders, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}
