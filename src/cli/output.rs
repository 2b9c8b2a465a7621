//! Standard output and standard error, which may be terminals, files or pipes that close early.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;

use crate::grammar::Grammar;
use crate::render::text::style::{Style, printable};
use crate::source::Error;
use crate::workbench::Remark;

/// Standard output. Once a write has failed, later ones do nothing.
pub(super) struct Output {
    pub(super) style: Style,
    failure: Option<io::Error>,
}

impl Output {
    pub(super) fn new() -> Self {
        let mut style = Style::PLAIN;
        if io::stdout().is_terminal() {
            let variable = |name| std::env::var_os(name).unwrap_or_default();
            style.colour = variable("NO_COLOR").is_empty() && variable("TERM") != "dumb";
            let size = terminal_size::terminal_size_of(io::stdout());
            style.columns = size.map_or(80, |(columns, _)| columns.0.into());
        }
        Self { style, failure: None }
    }

    pub(super) fn print(&mut self, text: impl AsRef<[u8]>) {
        if self.is_open() {
            let mut stdout = io::stdout().lock();
            self.failure = stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).err();
        }
    }

    pub(super) fn line(&mut self, text: impl Display) {
        self.print(format!("{text}\n"));
    }

    /// Whether anyone is still reading.
    pub(super) fn is_open(&self) -> bool {
        self.failure.is_none()
    }

    /// A reader that left early is no error. A full disk is.
    pub(super) fn finish(&self) -> Result<(), Error> {
        match &self.failure {
            Some(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::new(format!("cannot write the output: {cause}")))
            }
            _ => Ok(()),
        }
    }
}

/// A line on standard error. If that is closed, there is nowhere to say so.
pub(super) fn note(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints what is said of a grammar, but only once where several systems load it.
fn note_once(lines: impl Iterator<Item = String>) {
    static PRINTED: Mutex<Vec<String>> = Mutex::new(Vec::new());
    let Ok(mut printed) = PRINTED.lock() else { return };
    for line in lines {
        if !printed.contains(&line) {
            note(&line);
            printed.push(line);
        }
    }
}

pub(super) fn note_on_reading(grammar: &Grammar) {
    note_once(grammar.notes().iter().map(|line| format!("note: {line}")));
}

pub(super) fn advise(remark: &Remark) {
    note_once(std::iter::once(match remark {
        Remark::Warning(warning) => format!("{warning}\n"),
        Remark::Note(text) => format!("note: {}", printable(text)),
    }));
}
