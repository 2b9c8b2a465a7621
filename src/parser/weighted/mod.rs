//! Parsers whose inferences are labelled with weights, with arcs or with both, and all that they are for.

mod agreement;
mod assurance;
mod bounds;
mod generate;
mod inputs;
mod labelled;
mod model;
mod prepare;
mod sample;
mod search;
mod surprisal;
mod train;
mod unmatched;
mod unweighed;

pub use generate::{Generated, Generator, Sentences};
pub(super) use labelled::Labelling;
pub use model::{LanguageModel, ModelSession};
pub(crate) use prepare::LEAK;
pub(super) use prepare::prepare;
pub use sample::{Samples, Sampling};
pub use surprisal::{NextWord, Surprisal};
pub use train::{Progress, Trained, Training};
