//! Reading a file within the user's limits.

use std::fmt::Display;
use std::time::Duration;

use super::Request;
use crate::source::{Error, ReadLimits, Source};

/// A limit on time that is tighter than this is meant for sentences.
const LEAST_TIME: Duration = Duration::from_millis(500);
/// About what a name or a number takes, from its token to its place in the grammar's tables.
const NAME_BYTES: u64 = 400;

impl ReadLimits {
    /// Runs a reader within the limit on time.
    pub(crate) fn bounding<T>(
        self,
        file: impl Display,
        reader: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let timeout = self.timeout.map(|timeout| timeout.max(LEAST_TIME));
        Request::bounding(timeout, &format!("reading {file}"), reader)
    }
}

impl Source {
    /// Runs a reader that makes terms of this whole text, within the limits on time and memory.
    pub(crate) fn read_within<T>(
        &self,
        limits: ReadLimits,
        reader: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        if let Some(allowed) = limits.memory_mb
            && let needed = (self.names() * NAME_BYTES) >> 20
            && needed > allowed
        {
            let cause = format!(
                "reading {} would take about {needed} MB of memory, and {allowed} MB are allowed",
                self.name
            );
            return Err(Error::new(cause).help("raise --max-memory").into_limit());
        }
        limits.bounding(&self.name, reader)
    }

    fn names(&self) -> u64 {
        let lines = self.text.lines().filter(|line| !line.trim_start().starts_with(['#', '%']));
        let names = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '.'));
        names.filter(|name| name.contains(char::is_alphanumeric)).count() as u64
    }
}
