//! Whether each proof on an automaton is one proof of one path.
//!
//! | file | does |
//! | --- | --- |
//! | [`reading`] | reads the arcs of an inference off its name |
//! | [`rises`] | checks that a proof reads as many arcs into each state as out of it |
//! | [`lifts`] | sets each inference beside its copies on the doubled automaton, which show the order of its words |
//! | [`covering`] | checks that every proof has one copy for each of its words |
//! | [`ways`] | finds out which inferences that look alike on a loop are one inference on a sentence |
//! | [`word_order`] | gives the sentence of a proof that was drawn |

mod covering;
mod lifts;
mod reading;
mod rises;
mod ways;
mod word_order;

pub(crate) use lifts::{Lifts, doubled, is_far};
pub(crate) use reading::{Arc, Read};
pub(crate) use ways::Ways;
pub(crate) use word_order::Drawn;
