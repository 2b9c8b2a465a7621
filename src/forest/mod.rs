//! The packed proofs: counts, trees and traces.

mod tree;

pub use tree::Tree;
pub(crate) use tree::TreeNode;
