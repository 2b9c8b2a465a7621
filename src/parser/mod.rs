//! A system and a grammar made ready to parse: the library's front door.

mod conllu;
mod faults;
mod hooks;
mod inquiry;
mod inspect;
mod options;
mod outcome;
mod plan_description;
mod prepare;
mod rejection;
mod reports;
mod second_pass;
mod session;
mod stepper;
mod sweeping;
mod system;
mod task;
mod trees;
mod warnings;
mod weighted;
mod wording;

pub use crate::engine::Limits;
pub use crate::lang::Search;
pub(crate) use crate::lang::{Figure, Run};
pub(crate) use inquiry::WhyNot;
pub(crate) use inspect::MAX_STEPS_WITH_TREES;
pub use options::Options;
pub use outcome::*;
pub use prepare::Parser;
pub use session::Session;
pub(crate) use stepper::Stepper;
pub use system::System;
pub use task::Task;
pub(crate) use weighted::LEAK;
pub use weighted::{
    Generated, Generator, LanguageModel, ModelSession, NextWord, Progress, Samples, Sampling, Sentences,
    Surprisal, Trained, Training,
};
pub(crate) use wording::Wording;
