//! Looks for a small grammar and a sentence on which a system differs from another, or from itself.
//!
//! Nothing here knows a formalism. A grammar is a text, which a rule file makes and which is changed token by token.

mod cause;
mod checks;
mod edits;
mod finding;
mod maker;
mod sentences;
mod setting;
mod shrink;
mod supply;
mod verifier;

pub(crate) use cause::Cause;
pub(crate) use finding::{Census, Counterexample, Verdict};
pub use maker::Maker;
pub use verifier::Verifier;
