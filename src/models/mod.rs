//! A grammar as a language: its sentences, their surprisal, and weights learned from a corpus.

mod generate;
mod model;
mod sample;
mod surprisal;
mod train;

pub use generate::{Generated, Generator, Sentences};
pub use model::LanguageModel;
pub use sample::{Samples, Sampling};
pub use surprisal::ModelSession;
pub use train::{Progress, Trained, Training};
