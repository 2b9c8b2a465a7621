//! What the commands do, as calls: for programs and bindings that want the same answers and documents.
//!
//! A [`Job`] answers sentences, and an [`Answer`] is rendered in any [`Format`] that its command has. Its
//! JSON is the command's, with the same promise of stability.
//!
//! ```
//! use chartwright::workbench::{Entry, Format, Input, Job};
//! use chartwright::{Grammar, Options, System};
//!
//! let english = Grammar::load("english")?;
//! let entry = |name| System::load(name).map(|system| Entry::new(name, &system, &english, &Options::default()));
//! let job = Job::compare(vec![entry("earley")?, entry("cky")?], false, 10_000)?;
//! let answer = job.worker().answer(&Input::Text("John saw Mary".into()));
//! assert!(answer.render(Format::Text)?.contains("The systems agree."));
//! # Ok::<(), chartwright::Error>(())
//! ```

mod answer;
pub(crate) mod cases;
mod check;
mod documents;
mod evaluation;
mod format;
mod job;
mod loader;
mod meter;
mod suite;
mod verify;

pub use answer::Answer;
pub(crate) use answer::Content;
pub(crate) use check::Inspection;
pub(crate) use documents::{Piece, Spacing, View};
pub use evaluation::{Evaluation, Gold};
pub use format::Format;
pub(crate) use job::Remark;
pub use job::{Entry, Input, Job, Worker};
pub use loader::Loader;
pub use meter::Meter;
pub use suite::Suite;

pub use crate::verify::{Maker, Verifier};
