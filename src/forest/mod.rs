//! The packed proofs: counts, trees and traces.

mod count;
mod dependencies;
mod display;
mod distinct;
mod inference_labels;
mod lots;
mod metered;
mod packed;
mod paths;
mod premises;
mod proofs;
mod replay;
mod tree;
mod tree_value;
mod weighed;

pub(crate) use count::{Count, count};
pub(crate) use display::Printer;
pub(crate) use inference_labels::{ChoiceWeights, Labels, Scale};
pub(crate) use metered::metered;
pub(crate) use packed::{Forest, Packed};
pub(crate) use paths::{Arc, Drawn, Lifts, Read, Ways, doubled, is_far};
pub(crate) use premises::first_inference;
pub(crate) use proofs::{Proof, Proofs, cost};
pub(crate) use replay::replay;
pub use tree::{Dependency, Tree};
pub(crate) use tree_value::{proof_as_tree, read_tree};
pub(crate) use weighed::no_sum;
