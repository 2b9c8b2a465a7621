//! The packed proofs: counts, trees and traces.

mod count;
mod display;
mod packed;
mod proofs;
mod replay;
mod tree;
mod tree_value;

pub(crate) use display::Printer;
pub(crate) use packed::{Forest, first_inference};
pub(crate) use proofs::{Proof, Proofs};
pub(crate) use replay::replay;
pub use tree::Tree;
pub(crate) use tree_value::{proof_as_tree, read_tree};
