//! The limits that a user adjusts, by the same names on the command line and in a suite.

use std::time::Duration;

use serde::{Deserialize, Deserializer};

use crate::parser::Limits;
use crate::source::ReadLimits;

fn help(meaning: &str, field: fn(&Limits) -> u64) -> String {
    format!("{meaning} [default: {}]", field(&Limits::default()))
}

fn timeout_help() -> String {
    let default = Limits::default().timeout.map_or("none".to_owned(), |time| time.as_secs().to_string());
    format!("Seconds for one sentence [default: {default}]")
}

#[derive(Clone, Copy, Debug, Default, PartialEq, clap::Args, Deserialize)]
#[command(next_help_heading = "Limits")]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct LimitChoices {
    #[arg(long, value_name = "N", help = help("Items for one sentence", |l| l.items))]
    max_items: Option<u64>,
    #[arg(long, value_name = "N", help = help("Inferences for one sentence", |l| l.inferences))]
    max_inferences: Option<u64>,
    #[arg(long, value_name = "N", help = help("Steps of joins, helpers and unification", |l| l.steps))]
    max_steps: Option<u64>,
    #[arg(long, value_name = "N", help = help("Symbols in one term, tree or proof", |l| l.term_size))]
    max_term_size: Option<u64>,
    #[arg(long, value_name = "N", help = help("Depth of a helper's recursion", |l| l.depth))]
    max_depth: Option<u64>,
    #[arg(long, value_name = "MB", help = help("Memory for one sentence", |l| l.memory_mb))]
    max_memory: Option<u64>,
    #[arg(long, value_name = "N", help = help("Words in a sentence", |l| l.words))]
    max_words: Option<u64>,
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help = timeout_help())]
    #[serde(default, deserialize_with = "read_seconds")]
    timeout: Option<Duration>,
}

impl LimitChoices {
    /// The limits on time and memory hold for reading too.
    pub(crate) fn binding(&self, reading: ReadLimits) -> ReadLimits {
        ReadLimits {
            timeout: self.timeout.or(reading.timeout),
            memory_mb: self.max_memory.or(reading.memory_mb),
            ..reading
        }
    }

    /// Whether it has a limit that does not hold for reading.
    pub(crate) fn bounds_only_parsing(&self) -> bool {
        Self { timeout: None, max_memory: None, ..*self } != Self::default()
    }

    pub(crate) fn apply(&self, limits: &mut Limits) {
        limits.items = self.max_items.unwrap_or(limits.items);
        limits.inferences = self.max_inferences.unwrap_or(limits.inferences);
        limits.steps = self.max_steps.unwrap_or(limits.steps);
        limits.term_size = self.max_term_size.unwrap_or(limits.term_size);
        limits.depth = self.max_depth.unwrap_or(limits.depth);
        limits.memory_mb = self.max_memory.unwrap_or(limits.memory_mb);
        limits.words = self.max_words.unwrap_or(limits.words);
        limits.timeout = self.timeout.or(limits.timeout);
    }
}

fn duration(seconds: f64) -> Result<Duration, &'static str> {
    // Some thirty years: more would overflow the clock.
    const LONGEST: f64 = 1e9;
    if seconds > 0.0 {
        Ok(Duration::from_secs_f64(seconds.min(LONGEST)))
    } else {
        Err("expected a number of seconds above zero, such as 10 or 0.5")
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    duration(text.parse().unwrap_or(f64::NAN))
}

fn read_seconds<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Duration>, D::Error> {
    duration(f64::deserialize(deserializer)?).map(Some).map_err(serde::de::Error::custom)
}
